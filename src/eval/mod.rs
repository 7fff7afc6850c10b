//! Runs a verified core, by value and around its holes, as in Hazelnut Live (Omar, Voysey, Chugh and
//! Hammer, 2019).
//!
//! What cannot go on is a value too: a hole, a `val`, a failed cast or match, `error`. An operation that
//! meets such a *stuck* value becomes one itself, and all else goes on around it. So `map scale [1, 2]` may
//! give `[10 + ?bonus, 20 + ?bonus]`, whose length is still 2.
//!
//! [`compile`] turns the definitions that can be reached into instructions. The [`machine`] has an inner
//! loop for the usual case of each, and knows of stuck values only once that case has failed, so a finished
//! program pays nothing for them. [`show`] reads the result back as a term.

mod casts;
mod code;
mod compile;
mod findings;
mod heap;
mod image;
mod layout;
mod machine;
mod parts;
mod primitive;
mod show;
mod value;

use std::sync::atomic::AtomicBool;

use crate::core::{Global, Program};
use crate::source::{Name, Span};
use heap::Heap;
use image::Image;
use machine::Machine;

/// How many times the values around one hole are kept.
const SHOWN_VISITS: u64 = 3;
/// An address has 32 bits, and the heap may be some times as large as what is live in it.
const MOST_MEMORY: u64 = 8 << 30;

/// One module of the program that is run.
#[derive(Clone, Copy)]
pub(crate) struct Source<'p> {
    /// What its importers' stores call it.
    pub key: &'p str,
    pub program: &'p Program,
    /// The name that it is imported by.
    pub name: &'p str,
    /// Whether the first module imports it directly, and so sees its names.
    pub is_imported: bool,
    /// Its `val`s are the primitives.
    pub is_prelude: bool,
}

/// How much a run may take. Change the fields of the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// A step is one call, or about as much work in a primitive.
    pub steps: u64,
    /// The bytes of the values in use and of the stack.
    pub memory: usize,
    /// The bytes of the printed result, past which it is cut.
    pub output: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: 1_000_000_000, memory: 512 << 20, output: 100_000 }
    }
}

/// Why a stuck value is a failure, and does not just wait for a hole or a `val`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    Cast,
    Match,
    Error,
    DivisionByZero,
    NotFinite,
    FunctionAsKey,
    /// A value got past a cast that could not be checked, or an axiom lied.
    WrongShape,
}

/// Why a run has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Steps,
    Memory,
    /// A definition that is no function needs its own value.
    Circular,
    /// One function has too many variables.
    TooLarge,
    Interrupted,
}

/// A span in the module at this position among the sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub module: usize,
    pub span: Span,
}

pub(crate) struct Outcome {
    pub result: Result<Shown, Stopped>,
    /// In the order in which they were first reached. So too the failures.
    pub holes: Vec<Reached>,
    pub failures: Vec<Failure>,
}

pub(crate) struct Shown {
    pub text: String,
    pub is_cut: bool,
}

pub(crate) struct Stopped {
    pub stop: Stop,
    /// The definition that was running, unless that is a query, and where it is declared.
    pub name: Option<String>,
    pub place: Place,
}

pub(crate) struct Reached {
    pub name: String,
    pub place: Place,
    pub count: u64,
    /// The variables in scope and their values, for each of the first few times.
    pub visits: Vec<Vec<(String, String)>>,
}

pub(crate) struct Failure {
    pub fault: Fault,
    pub message: String,
    pub place: Place,
    pub is_in_result: bool,
}

/// Runs the definition `main` of the first source. The others are all that it imports, however indirectly.
pub(crate) fn run(
    sources: &[Source<'_>],
    main: Global,
    mut limits: Limits,
    interrupt: &AtomicBool,
) -> Outcome {
    limits.memory = (limits.memory as u64).min(MOST_MEMORY) as usize;
    let (mut image, mut heap) = (Image::new(sources), Heap::new());
    let (result, log) = match compile::compile(&mut image, &mut heap, (0, main)) {
        Err(culprit) => (Err((Stop::TooLarge, culprit)), Default::default()),
        Ok(entries) => {
            let mut machine = Machine::new(&mut image, &mut heap, entries, limits, interrupt);
            (machine.run().map_err(|stop| (stop, machine.culprit().unwrap_or((0, main)))), machine.log)
        }
    };
    let view = show::View { image: &image, heap: &heap };
    let failures = view.failures(&log, result.ok());
    let result = result.map(|value| view.show(value, limits.output)).map_err(|(stop, (module, global))| {
        let info = &image.store(module).globals[global];
        let name = (info.name != Name::QUERY).then(|| image.name((module, global)).to_owned());
        Stopped { stop, name, place: Place { module, span: info.span } }
    });
    Outcome { result, holes: view.holes(&log), failures }
}
