//! What only some declarations have: labels, roles, dependencies and the like.

use super::Global;
use crate::source::Name;

/// Positions count type arguments from 0, and leave kind arguments out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Details {
    /// Of a record constructor or pattern synonym: one for each field.
    pub labels: Vec<Name>,
    /// Of a field's selector: its label, and the data type or pattern synonym that has it. The selector
    /// has another name than its label if an earlier one has taken that.
    pub selects: Option<(Name, Global)>,
    /// Of a constructor: its type has the representation of its one field.
    pub is_newtype: bool,
    /// Of a record constructor: the positions of its strict fields.
    pub strict: Vec<u32>,
    /// Of a constructor of a data instance: it has no signature, so a match on it refines no type.
    pub is_plain: bool,
    /// Of a data type: it is a data family, whose constructors its instances declare.
    pub is_open: bool,
    /// Of a data type. A parameter that has none is nominal.
    pub roles: Vec<Role>,
    /// Of a class.
    pub dependencies: Vec<Dependency>,
    /// Of a class: it has one more, in which a kind takes part.
    pub hides_dependency: bool,
    /// Of a family: the arguments that its result decides.
    pub injective: Vec<u32>,
    /// Of a class: its associated families.
    pub associated: Vec<Global>,
    /// Of an associated family: the equation for an instance that has none. Of a method: its default, of
    /// type `forall a. C a => t`, which is the method itself unless a `default` signature changes `t`.
    pub default: Option<Global>,
    /// Of an instance.
    pub overlap: Overlap,
    /// Of an instance whose class comes from an unread module: the name of that, then those of its types.
    pub unread: Vec<Name>,
    pub pattern: Option<PatternSynonym>,
}

/// When `T a` has the representation of `T b`. A later role asks for more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Phantom,
    Representational,
    Nominal,
}

/// The arguments at `from` decide those at `to`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dependency {
    pub from: Vec<u32>,
    pub to: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Overlap {
    /// A more specific instance may take its place.
    pub yields: bool,
    /// It may take the place of a less specific one.
    pub overrides: bool,
    /// It may be chosen, or passed over, before the types are known.
    pub is_incoherent: bool,
}

/// A term of type `forall a. required => forall b. provided => fields -> t` that is a pattern too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PatternSynonym {
    /// How many binders and constraints make up `forall a. required =>`.
    pub outer: u32,
    pub fields: u32,
    /// It may stand in a term.
    pub builds: bool,
}
