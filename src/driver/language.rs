//! What the pipeline asks of a language: to parse a file, to find a module, and to supply imports.

use std::path::{Path, PathBuf};

use bumpalo::Bump;

use super::{Import, Module, Settings, Supply, haskell, lac};
use crate::diagnostic::Diagnostic;
use crate::elab::{Elaborated, Purpose, Source};
use crate::source::{Files, Names};
use crate::syntax::ast;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    Lac,
    Haskell,
}

impl Language {
    /// The language that a file's name declares.
    pub fn of(path: &Path) -> Option<Language> {
        let is_lac = path.extension()? == "lac";
        if is_lac { Some(Language::Lac) } else { haskell::is_module(path).then_some(Language::Haskell) }
    }

    /// Whether a file's name says that its code stands among prose.
    pub fn is_literate(path: &Path) -> bool {
        haskell::is_literate(path)
    }
}

/// What a workspace knows apart from its modules. Threads share it.
pub(crate) struct Environment {
    pub settings: Settings,
    pub files: Files,
    pub haskell: haskell::Packages,
}

/// A text to parse, and where the results go.
pub(crate) struct Input<'i, 'a> {
    pub path: &'i Path,
    pub text: &'i str,
    pub bump: &'a Bump,
    pub names: &'i mut Names,
    pub diagnostics: &'i mut Vec<Diagnostic>,
}

/// What parsing learns beyond the tree.
pub(super) enum Header {
    Lac,
    Haskell(haskell::Header),
}

impl Header {
    /// Whether the same declaration means the same under both, given the same imports.
    pub fn reads_like(&self, other: &Header) -> bool {
        match (self, other) {
            (Header::Lac, Header::Lac) => true,
            (Header::Haskell(own), Header::Haskell(other)) => own.reads_like(other),
            _ => false,
        }
    }
}

/// A parsed module whose imports have been checked.
pub(crate) struct Unit<'u> {
    pub key: &'u str,
    pub tree: &'u ast::Module<'u>,
    pub names: Names,
    /// One for each of the tree's imports, in the same order.
    pub imports: &'u [Import],
    pub purpose: Purpose,
}

/// What importers may see of a module.
pub(crate) enum Exports {
    Lac(lac::Exports),
    Haskell(Box<haskell::Exports>),
}

impl Supply {
    fn for_haskell(&self) -> haskell::Supply {
        match self {
            Supply::Module(module) => haskell::Supply::Module(module.clone()),
            Supply::Missing => haskell::Supply::Missing,
            Supply::Unreadable(why) => haskell::Supply::Unreadable(why.clone()),
            Supply::Cycle(_) => haskell::Supply::Cycle,
        }
    }
}

impl haskell::Checked for Module {
    fn source(&self) -> Source<'_> {
        self.as_source()
    }

    fn haskell_exports(&self) -> Option<&haskell::Exports> {
        if let Exports::Haskell(exports) = self.exports()? { Some(exports) } else { None }
    }
}

impl Environment {
    fn context(&self) -> haskell::Context<'_> {
        let Settings { include, extensions, skip_terms, .. } = &self.settings;
        let (files, packages) = (&self.files, &self.haskell);
        haskell::Context { files, packages, include, extensions, terms: !skip_terms }
    }

    pub fn parse<'a>(&self, language: Language, input: Input<'_, 'a>) -> (ast::Module<'a>, Header) {
        match language {
            Language::Lac => (lac::parse(input), Header::Lac),
            Language::Haskell => {
                let Input { path, text, bump, names, diagnostics } = input;
                let (tree, header) = haskell::parse(self.context(), path, text, bump, names, diagnostics);
                (tree, Header::Haskell(header))
            }
        }
    }

    /// Parses `input.text[start..]` as a kind or type of the module with this header.
    pub fn parse_type<'a>(&self, header: &Header, input: Input<'_, 'a>, start: usize) -> ast::Type<'a> {
        match header {
            Header::Lac => lac::parse_type(input, start),
            Header::Haskell(header) => {
                haskell::parse_type(header, input.text, start, input.bump, input.names, input.diagnostics)
            }
        }
    }

    /// The identity of the file that `importer` means by `module`, its import number `index`. It is asked
    /// anew on every check.
    pub(super) fn locate(
        &self,
        header: &Header,
        importer: &Path,
        index: usize,
        module: &str,
    ) -> Option<PathBuf> {
        match header {
            Header::Lac => lac::locate(self, importer, module),
            Header::Haskell(header) => haskell::locate(self.context(), header, importer, index),
        }
    }

    /// Elaborates in the scope that the imports give, and reports those that failed.
    pub fn elaborate(&self, header: &Header, unit: Unit<'_>) -> (Elaborated, Exports) {
        match header {
            Header::Lac => (lac::elaborate(unit), Exports::Lac(lac::Exports::default())),
            Header::Haskell(header) => {
                let Unit { key, tree, names, imports, purpose } = unit;
                let supplies = imports.iter().map(|import| import.supply.for_haskell()).collect();
                let (elaborated, exports) = haskell::elaborate(header, key, tree, names, supplies, purpose);
                (elaborated, Exports::Haskell(Box::new(exports)))
            }
        }
    }
}
