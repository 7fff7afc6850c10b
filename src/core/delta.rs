//! The hole context Δ, and the local scopes that its entries point into.

use super::arena::handle;
use super::{Local, Ty, Types, Var};
use crate::source::{Name, Span};

handle! {
    /// An entry of Δ.
    HoleId
}
handle! {
    /// A local scope: its newest binding, and through that all the others.
    ScopeId
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct HoleInfo {
    /// With its sigil. Holes without one are numbered in source order once the module is done.
    pub name: Option<Name>,
    /// Its first occurrence.
    pub span: Span,
    pub sort: HoleSort,
    pub form: HoleForm,
    /// The kind of a type hole, or the type of a term or coercion hole.
    pub classifier: Ty,
    /// The variables that `classifier` may mention, local aliases apart. Each occurrence says what
    /// stands for them.
    pub parameters: Types,
    pub scope: Option<ScopeId>,
    /// The method that it stands for, in an instance that leaves that out.
    pub method: Option<Name>,
    /// It stands where an error that is reported elsewhere leaves nothing to write.
    pub follows_error: bool,
    /// The key of the module whose Δ it belongs to, if that is not this one.
    pub imported: Option<Name>,
}

impl HoleInfo {
    /// Whether a non-empty hole is the user's own, and no mark around an error.
    pub fn is_bracketed_in(&self, source: &str) -> bool {
        source.get(self.span.range()).is_some_and(|text| text.ends_with("|)") || text.ends_with('⦈'))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HoleSort {
    Type,
    /// Patterns too.
    Term,
    Coercion,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HoleForm {
    Empty,
    /// Written `(| |)`, or the mark around an error.
    NonEmpty,
    /// A name that is not in scope or cannot stand here: non-empty, though its inside has no classifier.
    Unbound(Name),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    /// What the binding is called here. A variable may go by two names.
    pub name: Name,
    pub binding: Binding,
    pub outer: Option<ScopeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binding {
    Type(Var),
    Term(Local),
}
