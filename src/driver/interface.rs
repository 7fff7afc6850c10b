//! A module's interface, with the place of each body that it leaves for later.

use std::sync::Arc;

use super::facts::Facts;
use super::language::{Exports, Header};
use super::parsed::{File, OwnedTree};
use crate::core::{Global, Program};
use crate::diagnostic::Diagnostic;
use crate::elab::{Known, Unknown};
use crate::source::Span;
use crate::syntax::lac::Placing;

#[derive(Clone)]
pub(super) struct Interface {
    pub file: File,
    pub reading: Arc<(Header, Exports)>,
    /// Frozen.
    pub program: Program,
    pub known: Arc<Known>,
    pub remarks: Remarks,
    pub facts: Facts,
    /// In source order.
    pub units: Vec<Unit>,
    /// Where each declaration starts.
    pub starts: Vec<u32>,
    /// Absent if the bodies are to be read from the text.
    pub tree: Option<Arc<OwnedTree>>,
    /// How many [edits](super::edits) have left something behind in its store.
    pub amendments: u32,
    /// What it was before a signature was last replaced.
    pub unamended: Option<Arc<Interface>>,
}

/// All that is said about a text, but for its holes.
#[derive(Clone, Default)]
pub(super) struct Remarks {
    /// All that the parser said.
    pub syntax_errors: Vec<Diagnostic>,
    pub diagnostics: Vec<Diagnostic>,
    pub unknowns: Vec<Unknown>,
    pub kind_holes: Vec<Span>,
    pub crash: Option<String>,
}

/// One body.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub global: Global,
    /// The index of the declaration that holds it.
    pub declaration: u32,
    pub placing: Placing,
}

/// What is known of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Unchecked,
    /// It has at most unknowns to report and the kernel has accepted it, so nothing of it is kept.
    Quiet,
    /// As quiet, but nobody has looked for gaps in it.
    QuietForNow,
    /// It is elaborated in the module's own store.
    Kept,
}

impl Interface {
    pub fn text(&self) -> &str {
        self.file.source.text.as_str()
    }

    /// From the start of declaration number `first` to the start of the one after `last`.
    pub fn stretch(&self, first: usize, last: usize) -> Span {
        let start_of = |index: usize| self.starts.get(index).map_or(self.text().len() as u32, |&start| start);
        // Haskell makes several declarations of one.
        let next = (last + 1..).find(|&next| next >= self.starts.len() || start_of(next) > start_of(last));
        Span { start: start_of(first), end: start_of(next.unwrap_or(last)) }
    }

    pub fn stretch_of(&self, unit: &Unit) -> Span {
        self.stretch(unit.declaration as usize, unit.declaration as usize)
    }
}
