//! A checked module: all that the report and the editor read.

use std::path::PathBuf;
use std::sync::Arc;

use super::interface::{Interface, Standing};
use super::language::{Exports, Header, Language};
use super::parsed::File;
use crate::core::print::{Printer, Style};
use crate::core::{Global, Program, TermId};
use crate::diagnostic::Diagnostic;
use crate::elab::{self, Fact, Known, Unknown};
use crate::haskell;
use crate::kernel::Rejection;
use crate::source::{Decoded, Flaw, Span, Text, deep};

pub(crate) struct Module {
    /// From [`super::identify`].
    pub path: PathBuf,
    /// What its importers' stores call it: the text of its path.
    pub key: String,
    pub language: Language,
    /// It has every hole, but every body only if the [goal](super::Goal) keeps the core.
    pub program: Program,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    /// If some errors were left out as following from others, the starts of all.
    pub error_places: Vec<u32>,
    /// An editor has those of a quiet body only in a [view](Module::view).
    pub unknowns: Vec<Unknown>,
    pub kind_holes: Vec<Span>,
    /// With [`super::Goal::Facts`] those of the whole text. An editor takes them from a [view](Module::view).
    pub facts: Vec<Fact>,
    /// The whole text, or in a view of a `.lac` module what covers the declarations that it has the facts of.
    pub focus: Span,
    pub verdict: Verdict,
    /// If not, it is only an interface, and has no diagnostics.
    pub is_finished: bool,
    /// What it is a view of.
    pub viewed: Option<Arc<Module>>,
    pub(super) source: Arc<Decoded>,
    /// Absent if its interface crashed.
    pub(super) reading: Option<Arc<(Header, Exports)>>,
    pub(super) prelude: Option<Prelude>,
    /// Only for an editor.
    pub(super) resumption: Option<Resumption>,
    /// In source order. They are dropped last, so that it is they that drop a long chain of modules.
    pub imports: Vec<Import>,
}

/// The prelude is checked only when it is asked for.
pub(super) type Prelude = fn() -> &'static Arc<Module>;

/// What it takes to go on from a module: with its bodies for their facts, or with its next text.
pub(super) struct Resumption {
    pub interface: Arc<Interface>,
    /// One for each of the interface's units.
    pub standings: Vec<Standing>,
    /// It goes with the module's program.
    pub known: Arc<Known>,
    /// The bodies that were kept, which the kernel is yet to see.
    pub defined: Vec<(Global, TermId)>,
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
#[derive(Clone)]
pub(crate) enum Verdict {
    Verified,
    /// An editor has its diagnostics first, and then asks [`super::Workspace::verify`].
    Deferred,
    Rejected(Rejection),
    /// With the message of the panic.
    Crashed(String),
}

impl Module {
    /// One that has nothing to say yet.
    pub(super) fn new(file: &File, program: Program, imports: Vec<Import>) -> Module {
        Module {
            path: file.path.clone(),
            key: file.path.to_string_lossy().into_owned(),
            language: file.language,
            program,
            diagnostics: Vec::new(),
            error_places: Vec::new(),
            unknowns: Vec::new(),
            kind_holes: Vec::new(),
            facts: Vec::new(),
            focus: Span::new(0, file.source.text.as_str().len()),
            imports,
            verdict: Verdict::Deferred,
            is_finished: false,
            viewed: None,
            source: file.source.clone(),
            reading: None,
            prelude: None,
            resumption: None,
        }
    }

    /// One that says the same, and has no facts.
    pub(super) fn with_program(&self, program: Program) -> Module {
        let file = File { path: self.path.clone(), language: self.language, source: self.source.clone() };
        Module {
            diagnostics: self.diagnostics.clone(),
            error_places: self.error_places.clone(),
            unknowns: self.unknowns.clone(),
            kind_holes: self.kind_holes.clone(),
            verdict: self.verdict.clone(),
            is_finished: self.is_finished,
            reading: self.reading.clone(),
            prelude: self.prelude,
            ..Module::new(&file, program, self.imports.clone())
        }
    }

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

    pub fn printer_as_written(&self) -> Printer<'_> {
        self.printer().without_marks(self.text().as_str())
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
        self.imports
            .iter()
            .map(|it| (&it.name, &it.supply))
            .eq(imports.iter().map(|it| (&it.name, &it.supply)))
    }

    pub(super) fn hole_names(&self) -> impl Iterator<Item = Option<&str>> {
        let store = &self.program.store;
        store.holes.iter().map(|(_, hole)| hole.name.map(|name| store.text(name)))
    }

    pub(crate) fn exports(&self) -> Option<&Exports> {
        self.reading.as_deref().map(|(_, exports)| exports)
    }

    pub(crate) fn as_source(&self) -> elab::Source<'_> {
        elab::Source { key: &self.key, program: &self.program }
    }
}

impl Drop for Import {
    /// A chain of imports is as long as the user likes.
    fn drop(&mut self) {
        deep(|| self.supply = Supply::Missing);
    }
}

impl haskell::Checked for Module {
    fn source(&self) -> elab::Source<'_> {
        self.as_source()
    }

    fn haskell_exports(&self) -> Option<&haskell::Exports> {
        if let Exports::Haskell(exports) = self.exports()? { Some(exports) } else { None }
    }
}

impl Supply {
    pub(super) fn for_haskell(&self) -> haskell::Supply {
        match self {
            Supply::Module(module) => haskell::Supply::Module(module.clone()),
            Supply::Missing => haskell::Supply::Missing,
            Supply::Unreadable(why) => haskell::Supply::Unreadable(why.clone()),
            Supply::Cycle(_) => haskell::Supply::Cycle,
        }
    }

    pub(super) fn of(module: &Arc<Module>) -> Supply {
        if module.reading.is_none() {
            Supply::Unreadable("checking it failed".to_owned())
        } else if module.source.flaw == Some(Flaw::TooLarge) {
            Supply::Unreadable("it is too large".to_owned())
        } else {
            Supply::Module(module.clone())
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
