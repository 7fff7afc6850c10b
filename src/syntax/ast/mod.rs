//! The surface tree that both `.lac` and Haskell parse into, allocated in a bump arena.
//!
//! Kinds and types share one grammar. A gap in the text is a [`Hole`], so the tree has no error nodes.
//!
//! The tree is the largest thing in memory, so a kind, type or term is three words: its span, its form, and
//! one pointer to all its parts.

mod declarations;
mod matches;
mod rules;
mod terms;
mod types;
mod walk;

pub(crate) use declarations::*;
pub(crate) use matches::{Chain, Clause, Fields, Guard, Label, Opaque, Operand, Side};
pub(crate) use rules::{Defaulting, Liberties, Liberty, LocalGeneralization, Quiet, TermRules};
pub(crate) use terms::*;
pub(crate) use types::*;
pub(crate) use walk::Syntax;

use crate::core::Namespace;
use crate::core::print::Style;
use crate::source::{Name, Span};

/// A slice behind one word.
pub(crate) type List<'a, T> = &'a &'a [T];

const _: () = assert!(size_of::<Type<'_>>() <= 24 && size_of::<Expr<'_>>() <= 24);

/// A name where it is written. A bound name that is missing, `_` or a hole is [`Name::ANONYMOUS`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ident {
    pub name: Name,
    pub span: Span,
}

/// `?`, `?name`, `(| inside |)`, `?name(| inside |)`, or a gap that the parser has reported.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hole<'a, T> {
    /// The name with its sigil: `?todo`, `?1`, or Haskell's `_todo`.
    pub name: Option<Name>,
    /// `?name#[a := t]` says what the variables of the hole's first scope stand for here.
    pub substitution: &'a [(Ident, Type<'a>)],
    /// Empty for an empty hole. Only a pattern hole holds more than one.
    pub inside: &'a [T],
}

impl<T> Hole<'_, T> {
    pub const EMPTY: Self = Hole { name: None, substitution: &[], inside: &[] };
}

/// One file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Module<'a> {
    pub options: Options,
    pub imports: Vec<Import<'a>>,
    /// A Haskell module's export list. Without one, all that the module declares is exported.
    pub exports: Option<&'a [Export<'a>]>,
    pub declarations: Vec<Declaration<'a>>,
    /// Where a declaration ends inside an open bracket, in ascending order.
    pub cut_offs: Vec<u32>,
}

/// Everything in which one module's rules differ from another's. The default is plain `.lac`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Options {
    /// Unsolved kinds are generalized, where the default is `Ty`.
    pub poly_kinds: bool,
    /// Only a standalone kind signature allows polymorphic recursion; annotating every parameter does not.
    pub only_standalone_signatures: bool,
    /// The free lower-case names of a signature are quantified, where the default is an error.
    pub implicit_quantification: bool,
    /// No type function stands for a variable, so `f a` can be taken apart, and be a family's pattern.
    pub first_order: bool,
    /// Instances may overlap. That is a fault only at a use that cannot choose between them.
    pub overlapping_instances: bool,
    /// `a ~ b` has kind `Constraint`, where the default is `Ty`.
    pub equality_is_constraint: bool,
    /// No name is built in, not even `Int` or `Ty`: all come from imports.
    pub no_built_in_names: bool,
    /// What lies past the calculus is KHole, where the default is an error.
    pub unknown_past_calculus: bool,
    pub terms: TermRules,
    /// How messages spell kinds and types, and which language's advice they give.
    pub style: Style,
}

/// `import Data.Vec`, with Haskell's qualification and lists.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Import<'a> {
    /// The whole dotted name.
    pub module: Ident,
    pub qualified: bool,
    pub alias: Option<Name>,
    pub hiding: bool,
    pub items: Option<&'a [Item<'a>]>,
}

/// `x`, `T`, `T(..)` or `T(A, b)` in an import or export list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Item<'a> {
    /// `Term` for a variable, a value's operator and `pattern P`, and `Type` after `type`. A bare `T` or `(:+:)`
    /// has none: it is a type, but after `hiding` a constructor too.
    pub namespace: Option<Namespace>,
    pub qualifier: Option<Name>,
    pub name: Ident,
    pub all_members: bool,
    /// Beside `..`, these are the pattern synonyms that are bundled with it.
    pub members: &'a [Ident],
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Export<'a> {
    Item(Item<'a>),
    Module(Ident),
}
