//! Unification, and all that is put off until the end of a dependency group.
//!
//! Solving has two stages. While a group is being walked, unification solves variables and finds most
//! errors, and wherever two types are not simply the same it leaves an obligation. At the end every
//! variable has its value, and the same unifier runs once more on each obligation to write the cast or
//! coercion that the core needs. So the order of constraints never decides what the core is.

mod arithmetic;
mod congruence;
mod demands;
mod dictionaries;
mod generalize;
mod givens;
mod matching;
mod metas;
mod obligations;
mod quick;
mod rewrite;
mod session;
mod solution;
mod unify;
mod zonk;

pub(super) use demands::{Labelled, Row};
pub(super) use dictionaries::{Instances, SEARCH_DEPTH, SEARCH_SIZE, Unmet};
pub(super) use givens::{GivensId, Vagueness};
pub(super) use matching::HeadIndex;
pub(super) use metas::Metas;
pub(super) use obligations::{Obligation, Site};
pub(super) use session::{Match, Session};
pub(super) use unify::{Clash, Proof};
