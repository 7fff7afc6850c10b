//! Files, imports and the pipeline: parse, resolve imports, elaborate, verify. It prints nothing.
//!
//! A [`Workspace`] finds the modules that some paths need, checks those that have changed, and hands
//! out each as an immutable [`Module`]. Each file here imports only those that are listed before it:
//!
//! | files | job |
//! | --- | --- |
//! | [`settings`], [`schedule`], [`language`], [`parsed`] | what is asked for, the order of modules, and a file's tree |
//! | [`facts`], [`interface`], [`bodies`], [`edits`], [`reach`] | an interface, its bodies, and what an edit costs |
//! | [`module`], [`lac`], [`encoding`], [`pipeline`], [`prelude`](mod@prelude) | one module, from its text to a verdict |
//! | [`workspace`], [`revisit`], [`query`], [`paths`] | many modules over time, and questions about one |
//! | [`report`], [`checker`] | the library's types |

mod bodies;
mod checker;
mod edits;
mod encoding;
pub(crate) mod entry;
mod facts;
mod interface;
mod lac;
pub(crate) mod language;
mod module;
mod parsed;
pub(crate) mod paths;
mod pipeline;
mod prelude;
mod query;
mod reach;
pub(crate) mod report;
mod revisit;
mod schedule;
mod settings;
mod workspace;

pub(crate) use crate::source::{describe, guard, identify, in_parallel};
pub use checker::Checker;
pub(crate) use language::Language;
pub(crate) use module::{Import, Module, Supply, Verdict};
pub(crate) use prelude::prelude;
pub(crate) use query::Subject;
pub(crate) use report::Report;
pub(crate) use revisit::Focus;
pub(crate) use settings::{Goal, Settings};
pub(crate) use workspace::{Progress, Workspace};

#[cfg(test)]
mod tests;
