//! Files, imports and the pipeline: parse, resolve imports, elaborate, verify. It prints nothing.
//!
//! A [`Workspace`] finds the modules that some paths need, checks those that have changed, and hands
//! out each as an immutable [`Module`]. What differs between `.lac` and Haskell is in [`language`].

mod checker;
mod encoding;
mod lac;
pub(crate) mod language;
mod module;
pub(crate) mod paths;
mod pipeline;
mod query;
pub(crate) mod report;
mod revisit;
mod schedule;
mod workspace;

use crate::haskell;
pub(crate) use crate::source::{describe, identify};
pub use checker::Checker;
pub(crate) use lac::prelude;
pub(crate) use language::Language;
pub(crate) use module::{Import, Module, Supply, Verdict};
pub(crate) use pipeline::guard;
pub(crate) use query::Subject;
pub(crate) use report::Report;
pub(crate) use schedule::map as in_parallel;
pub(crate) use workspace::{Progress, Settings, Workspace};

#[cfg(test)]
mod tests;
