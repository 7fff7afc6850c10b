//! The explicit core: kinds, types, terms, coercions and Δ, with substitution, reduction and printing.
//!
//! Everything lives in the arenas of one [`Program`] and is named by a small index. Kinds and types
//! share one hash-consed node type, so equal ones are usually the same index.

mod adopt;
mod apart;
mod arena;
mod build;
mod built_in;
mod built_in_classes;
mod circular;
mod compare;
mod constructor;
mod context;
mod delta;
mod details;
mod families;
mod gaps;
mod global;
mod identity;
mod lift;
mod linear;
mod matcher;
mod parcel;
pub(crate) mod print;
mod reduce;
mod relate;
mod roles;
mod store;
mod substitute;
mod summary;
mod synonym;
mod table;
mod term;
mod termination;
mod ty;
mod walk;

pub(crate) use adopt::Adoptions;
pub(crate) use apart::{Doubt, Truth};
pub(crate) use arena::{Arena, Slice, Sparse};
pub(crate) use built_in_classes::{BuiltInClasses, Derivation};
pub(crate) use circular::circular_superclass;
pub(crate) use compare::{Comparison, compare};
pub(crate) use constructor::{Constructors, Opened, Shape};
pub(crate) use context::{Cache, Context, FUEL, Memo, Plain};
pub(crate) use delta::*;
pub(crate) use details::{Dependency, Details, Overlap, PatternSynonym, Role};
pub(crate) use families::{Families, Flaw};
pub(crate) use gaps::TermsMark;
pub(crate) use global::*;
pub(crate) use identity::{Identity, InstanceIndex};
pub(crate) use lift::{Lift, Refusal};
pub(crate) use linear::Arithmetic;
pub(crate) use parcel::Parcel;
pub(crate) use reduce::Reduce;
pub(crate) use relate::Relate;
pub(crate) use roles::{infer_roles, roles_to_raise};
pub(crate) use store::Store;
pub(crate) use substitute::{Substitute, Substitution};
pub(crate) use term::*;
pub(crate) use termination::endless_families;
pub(crate) use ty::*;
pub(crate) use walk::Part;

/// One elaborated module.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub store: Store,
    pub terms: Terms,
    /// All that the module itself declares, in source order, each member after its owner.
    pub declarations: Vec<Global>,
    /// The instances in force, imported ones too.
    pub instances: Vec<Global>,
    pub poly_kinds: bool,
}

impl Program {
    /// A program that declares nothing itself.
    pub fn of(store: Store) -> Program {
        Program { store, terms: Terms::default(), declarations: vec![], instances: vec![], poly_kinds: false }
    }
}
