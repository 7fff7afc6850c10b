//! A checked module: all that the report and the editor read.

use std::path::PathBuf;
use std::sync::Arc;

use super::Language;
use super::language::{Exports, Header};
use crate::core::Program;
use crate::core::print::{Printer, Style};
use crate::diagnostic::Diagnostic;
use crate::elab::{self, Fact, Unknown};
use crate::kernel::Rejection;
use crate::source::{Decoded, Span, Text, deep};

pub(crate) struct Module {
    /// From [`super::identify`].
    pub path: PathBuf,
    /// What its importers' stores call it: the text of its path.
    pub key: String,
    pub language: Language,
    pub program: Program,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    pub unknowns: Vec<Unknown>,
    pub kind_holes: Vec<Span>,
    /// Empty unless [`super::Settings::record_facts`] is on.
    pub facts: Vec<Fact>,
    /// In source order.
    pub imports: Vec<Import>,
    pub verdict: Verdict,
    pub(super) source: Arc<Decoded>,
    /// Absent if checking crashed.
    pub(super) interface: Option<(Header, Exports)>,
}

/// One `import`, and what came of it.
#[derive(Clone)]
pub(crate) struct Import {
    /// The dotted name.
    pub name: String,
    pub span: Span,
    pub supply: Supply,
}

#[derive(Clone)]
pub(crate) enum Supply {
    Module(Arc<Module>),
    /// No file has that name.
    Missing,
    /// The file is there but is of no use, for this reason.
    Unreadable(String),
    /// The module at this path leads back to the importer. A `.lac` cycle is cut at every import on it,
    /// and a Haskell cycle at only as many as it takes.
    Cycle(PathBuf),
}

/// Whether the core stands. The last two are bugs of ours.
pub(crate) enum Verdict {
    Verified,
    /// See [`super::Settings::defer_kernel`].
    Deferred,
    Rejected(Rejection),
    /// With the message of the panic.
    Crashed(String),
}

impl Module {
    pub fn text(&self) -> &Text {
        &self.source.text
    }

    /// How its kinds and types print.
    pub fn style(&self) -> Style {
        Style { haskell: self.language == Language::Haskell }
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.program.store, self.style())
    }

    pub fn error_count(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.code.is_error()).count()
    }

    /// The modules that it imports directly.
    pub fn dependencies(&self) -> impl Iterator<Item = &Arc<Module>> {
        self.imports.iter().filter_map(|import| match &import.supply {
            Supply::Module(module) => Some(module),
            _ => None,
        })
    }

    pub(super) fn has_imports(&self, imports: &[Import]) -> bool {
        self.imports.iter().map(|import| &import.supply).eq(imports.iter().map(|import| &import.supply))
    }

    pub(crate) fn exports(&self) -> Option<&Exports> {
        self.interface.as_ref().map(|(_, exports)| exports)
    }

    pub(crate) fn as_source(&self) -> elab::Source<'_> {
        elab::Source { key: &self.key, program: &self.program }
    }
}

impl Drop for Module {
    /// A chain of imports is as long as the user likes.
    fn drop(&mut self) {
        if !self.imports.is_empty() {
            deep(|| self.imports.clear());
        }
    }
}

impl PartialEq for Supply {
    fn eq(&self, other: &Supply) -> bool {
        match (self, other) {
            (Supply::Module(a), Supply::Module(b)) => Arc::ptr_eq(a, b),
            (Supply::Missing, Supply::Missing) => true,
            (Supply::Unreadable(a), Supply::Unreadable(b)) => a == b,
            (Supply::Cycle(a), Supply::Cycle(b)) => a == b,
            _ => false,
        }
    }
}
