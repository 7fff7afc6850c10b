//! A bidirectional elaborator with gradual holes.
//!
//! lacuna gives every program a meaning, finished or not. Text goes in. Out come an explicit core, the hole
//! context Δ and diagnostics, and a small kernel then checks the core again. It reads its own language,
//! `.lac`, and Haskell.
//!
//! ```
//! let report = lacuna::check(
//!     "def double (n : Int) : Int = n + ?rest
//!      def wrong : Int = True",
//! );
//!
//! let hole = report.holes().next().unwrap();
//! assert_eq!((hole.name.as_str(), hole.expected.as_str()), ("?rest", "Int"));
//! assert_eq!(hole.scope[0].name, "n");
//!
//! let error = report.diagnostics().next().unwrap();
//! assert_eq!((error.code, error.span.start.line), ("type-mismatch", 2));
//!
//! // An unfinished and faulty program has a core too, and the kernel accepts it.
//! assert!(report.core().contains("def double"));
//! assert!(report.verdict().is_ok());
//! ```
//!
//! [`check`] takes one text. A [`Checker`] takes files, follows imports, and answers questions about one type
//! or term. Both give a [`Report`].

mod cli;
mod core;
mod diagnostic;
mod driver;
mod elab;
mod eval;
mod haskell;
pub mod ide;
mod kernel;
mod lsp;
mod solve;
mod source;
mod syntax;

#[doc(hidden)]
pub use cli::run_command_line;
pub use driver::Checker;
pub use driver::report::{
    Answer, Assumption, Binding, Declaration, Diagnostic, Failure, Hole, HoleForm, HoleOrigin, InternalError,
    Location, Position, Reached, Remark, Report, Run, RunError, Severity, Sort, Span, Unknown, Variable,
};
pub use eval::Limits;

/// Checks the text of one `.lac` module, whose imports are looked for in the current folder.
pub fn check(text: &str) -> Report {
    Checker::new().check_text("<text>", text)
}

#[cfg(test)]
#[path = "../tests/properties/mod.rs"]
mod properties;

#[cfg(any(test, fuzzing))]
#[path = "../tests/properties/parsers.rs"]
pub mod parsers;
