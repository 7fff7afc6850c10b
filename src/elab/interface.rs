//! What the elaborator takes from other modules, and what it gives back.

use super::{Body, Known};
use crate::core::{Adoptions, Global, Identity, Local, Namespace, Program, ScopeId, Store, TermId, Ty, Var};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// The names that a module's imports and prelude supply. The module's own declarations hide them.
///
/// [`super::imported::Imported`] says what each question means. The answers given here suit a language with
/// no qualifiers, import lists or table of libraries.
pub(crate) trait Imports: Sync {
    fn lookup(&self, namespace: Namespace, qualifier: Option<&str>, name: &str) -> Lookup<'_>;

    /// Every unqualified name that `lookup` finds, for suggestions.
    fn names(&self, namespace: Namespace) -> Vec<&str>;

    /// Those of the terms among them that start with this byte.
    fn terms_starting(&self, initial: u8) -> Vec<&str> {
        self.names(Namespace::Term)
            .into_iter()
            .filter(|name| name.as_bytes().starts_with(&[initial]))
            .collect()
    }

    /// The modules imported directly, whose instances are in force.
    fn modules(&self) -> Vec<Source<'_>>;

    /// Every module in source that the imports lead to, whether or not its instances are among [`Imports::modules`].
    fn reached(&self) -> Vec<Source<'_>> {
        self.modules()
    }

    /// Whether an import could not be read, so that any instance may exist.
    fn is_incomplete(&self) -> bool;

    /// Whether the only import that may supply unseen names is one whose list has this name.
    fn is_spelled_out(&self, _name: &str) -> bool {
        false
    }

    /// Whether the module itself may declare more than is written in it.
    fn may_declare_unseen(&self) -> bool {
        false
    }

    /// A use of a top-level name has been resolved here.
    fn note_use(&self, _name: Span) {}

    fn standard(&self, namespace: Namespace, name: &str) -> Lookup<'_> {
        self.lookup(namespace, None, name)
    }

    fn is_own_qualifier(&self, _qualifier: &str) -> bool {
        false
    }

    fn names_under(&self, _: Namespace, _qualifier: &str) -> Vec<&str> {
        Vec::new()
    }

    fn rivals(&self, _: Namespace, _name: &str) -> Vec<String> {
        Vec::new()
    }

    fn fields(&self, _qualifier: Option<&str>, _label: &str) -> (Vec<Foreign<'_>>, bool) {
        (Vec::new(), self.is_incomplete())
    }

    /// Those that are in force beside the instances of [`Imports::modules`].
    fn instances(&self, _owner: Identity<'_>, _head: Option<Identity<'_>>) -> Vec<Foreign<'_>> {
        Vec::new()
    }

    fn unseen_instances(&self, _mentioned: &[Identity<'_>]) -> Option<String> {
        self.is_incomplete().then(|| "it may come from a module that could not be imported".to_owned())
    }

    fn may_differ_by_version(&self, _declaration: Identity<'_>) -> bool {
        false
    }

    fn may_have_member(&self, _owner: Identity<'_>, _name: &str) -> bool {
        false
    }

    fn is_visible(&self, _term: Identity<'_>, _name: &str) -> bool {
        true
    }

    fn import_for(&self, _: Namespace, _qualifier: Option<&str>, _name: &str) -> Option<String> {
        None
    }

    fn qualifier_for(&self, _: Namespace, _name: &str) -> Option<String> {
        None
    }
}

/// A declaration that is yet to be copied into the importer's store.
#[derive(Clone, Copy)]
pub(crate) enum Foreign<'m> {
    Declared(Source<'m>, Global),
    /// An entry of a table, and the function that declares it.
    Tabled(fn(&mut Adoptions, &mut Store, u32) -> Global, u32),
}

/// An elaborated module.
#[derive(Clone, Copy)]
pub(crate) struct Source<'m> {
    /// The same for every importer, and different for every module.
    pub key: &'m str,
    pub program: &'m Program,
}

pub(crate) enum Lookup<'m> {
    Found(Source<'m>, Global),
    Foreign(Foreign<'m>),
    /// The qualifier names this very module.
    Own,
    /// These modules each supply something different by that name.
    Ambiguous(Vec<String>),
    /// It may exist, but cannot be seen, for this reason.
    Unknown(String),
    /// Nothing shows that it exists, but something unread might supply any name.
    Excused(String),
    Missing,
}

/// What is wanted of a module.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Core,
    CoreAndFacts,
}

pub(crate) struct Elaborated {
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
    /// What could not be seen and was taken as KHole or the unknown type. It is no error and no hole.
    pub unknowns: Vec<Unknown>,
    /// Where a kind is written `?`. KHole has no entry in Δ.
    pub kind_holes: Vec<Span>,
    /// Empty unless asked for.
    pub facts: Vec<Fact>,
    /// What the first definition that panicked said. Each such has lost its term, and no more.
    pub crash: Option<String>,
    /// The bodies that an interface leaves for later, in source order, and what it takes to go on with them.
    pub bodies: Vec<Body>,
    pub known: Known,
    /// The terms of the bodies, for [`Store::define_bodies`].
    pub defined: Vec<(Global, TermId)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub span: Span,
    pub reason: String,
}

/// What the elaborator learned about one node of the surface tree. All editor features read these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fact {
    pub span: Span,
    pub subject: Subject,
    /// The kind or type that it has by itself.
    pub found: Ty,
    /// The kind or type that its place asks for.
    pub expected: Option<Ty>,
    pub scope: Option<ScopeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    /// A kind, with its core.
    Kind(Ty),
    /// A type, with its core.
    Type(Ty),
    Term,
    Pattern,
    Coercion,
    /// A name that refers to something. The node that it is has a fact of its own too.
    Use(Target),
    /// A name where it is bound, and whether its kind or type is written there.
    Binder {
        target: Target,
        annotated: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Global(Global),
    Var(Var),
    Local(Local),
}
