//! All that waits for the end of a dependency group.
//!
//! While a group is walked, a place where two types are not simply the same leaves an obligation, and a
//! constraint leaves an empty slot. The solver works on both. At the end every variable has its value, and each
//! place gets the cast, coercion, dictionary or mark that the core needs.

mod demands;
mod obligations;
mod session;
mod wanted;
mod zonk;

pub(super) use demands::Asked;
pub(super) use obligations::{Obligation, Site};
pub(super) use session::Session;
