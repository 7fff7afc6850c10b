//! Kinds and types.
//!
//! They share one node type, as they share one grammar: an arrow kind is a [`Node::Arrow`], and the
//! promoted kind `List Ty` is `List` applied to [`Node::Star`]. The kernel tells them apart.
//!
//! Variables are named, each by its own [`Var`], whose kind is kept in the store. Substitution
//! renames the binders that it passes under, so it cannot capture.

use super::arena::handle;
use super::{Global, HoleId};
use crate::source::{Name, Span};

handle! {
    /// A hash-consed kind or type.
    Ty
}
handle! {
    /// A hash-consed list of kinds or types.
    Types
}
handle! {
    /// A hash-consed list of distinct labels, in the order written.
    Labels
}
handle! {
    /// A kind or type variable. A later variable has a greater handle.
    Var
}

/// A [`Ty`] that is a kind.
pub(crate) type Kind = Ty;

impl Var {
    /// No variable is older.
    pub const FIRST: Var = Var::at(0);
    pub const LAST: Var = Var::at(u32::MAX as usize);
}

impl Types {
    pub const EMPTY: Types = Types::at(0);
}

/// A unification variable. None is left in a finished core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Meta(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantifier {
    Forall,
    Exists,
    /// `fun a -> t`
    Lambda,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub(crate) enum Node {
    /// `Kind`, which classifies kind variables and stands nowhere else.
    Sort,
    /// The kind `Ty`.
    Star,
    Constraint,
    KHole,
    /// The singleton kind `S(τ : κ)`.
    Single(Ty, Kind),

    Var(Var),
    /// A data type, class, family or alias.
    Con(Global),
    /// A data constructor as a type.
    Promoted(Global),
    /// `f t`, where `t` may be a vector.
    Apply(Ty, Ty),
    /// `f @k`
    Instantiate(Ty, Kind),
    /// A function type or an arrow kind. Either side of a function type may be a vector.
    Arrow(Ty, Ty),
    /// `constraint => body`
    Constrained(Ty, Ty),
    /// Binds one variable, or a vector of any other number. The list holds [`Node::Var`]s.
    Bind(Quantifier, Types, Ty),
    /// Never of length one.
    Vector(Types),
    Record(Labels, Types),
    Variant(Labels, Types),
    Int(i64),
    /// A literal that takes part in no arithmetic: its text as written, and the data type of its kind.
    Literal(Name, Global),

    /// An entry of Δ, what stands for each of its parameters here, and the inside of a non-empty hole.
    Hole(HoleId, Types, Option<Ty>),
    /// The unknown type, which has no entry.
    Unknown,
    /// `(t : k)`: a kind cast, or an ascription of a singleton kind.
    Cast(Ty, Kind),

    Meta(Meta),
    /// A declaration or hole that may yet gain kind arguments when its group is generalized. None is
    /// left in a finished core.
    Pending(Ty),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct VarInfo {
    pub name: Name,
    /// Where it is bound. Empty if the elaborator made it up.
    pub span: Span,
    /// [`Ty::SORT`] for a kind variable, and a singleton for a local alias.
    pub kind: Kind,
    /// Its kind is written `?`, which may be a singleton, so it is consistent with any type.
    pub may_be_singleton: bool,
    /// No text binds or mentions it, so a Haskell `@` skips it.
    pub is_inferred: bool,
}

/// One argument in a spine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    Type(Ty),
    Kind(Kind),
}

impl Argument {
    pub fn value(self) -> Ty {
        let (Argument::Type(value) | Argument::Kind(value)) = self;
        value
    }
}

pub(crate) type Arguments = smallvec::SmallVec<[Argument; 4]>;
pub(crate) type TyVec = smallvec::SmallVec<[Ty; 4]>;
pub(crate) type Vars = smallvec::SmallVec<[Var; 4]>;
