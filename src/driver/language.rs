//! What the pipeline asks of a language: to parse a file, and to find a module.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::settings::Settings;
use crate::core::{Global, Namespace};
use crate::diagnostic::Diagnostic;
use crate::haskell;
use crate::source::{Files, Name, Names};
use crate::syntax::{ast, lac};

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
#[derive(Default)]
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
pub(crate) enum Header {
    Lac,
    Haskell(Box<haskell::Header>),
}

impl Header {
    /// Whether the same declaration means the same under both, given the same imports. Their texts differ only
    /// in `lines`.
    pub fn reads_like(&self, other: &Header, lines: [&[u8]; 2]) -> bool {
        match (self, other) {
            (Header::Lac, Header::Lac) => true,
            (Header::Haskell(own), Header::Haskell(other)) => own.reads_like(other, lines),
            _ => false,
        }
    }
}

/// What importers may see of a module.
pub(crate) enum Exports {
    /// Its declarations by name, indexed when it is first imported.
    Lac(OnceLock<FxHashMap<(Namespace, Name), Global>>),
    Haskell(Box<haskell::Exports>),
}

impl Environment {
    pub(super) fn context(&self) -> haskell::Context<'_> {
        let Settings { include, extensions, skip_terms, .. } = &self.settings;
        let (files, packages) = (&self.files, &self.haskell);
        haskell::Context { files, packages, include, extensions, terms: !skip_terms }
    }

    pub fn parse<'a>(&self, language: Language, input: Input<'_, 'a>) -> (ast::Module<'a>, Header) {
        match language {
            Language::Lac => {
                (lac::parse_module(input.text, input.bump, input.names, input.diagnostics), Header::Lac)
            }
            Language::Haskell => {
                let Input { path, text, bump, names, diagnostics } = input;
                let (tree, header) = haskell::parse(self.context(), path, text, bump, names, diagnostics);
                (tree, Header::Haskell(Box::new(header)))
            }
        }
    }

    /// Parses `input.text[start..]` as a kind or type of the module with this header.
    pub fn parse_type<'a>(&self, header: &Header, input: Input<'_, 'a>, start: usize) -> ast::Type<'a> {
        match header {
            Header::Lac => lac::parse_type(input.text, start, input.bump, input.names, input.diagnostics),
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
            Header::Lac => locate_lac(self, importer, module),
            Header::Haskell(header) => haskell::locate(self.context(), header, importer, index),
        }
    }
}

fn locate_lac(environment: &Environment, importer: &Path, module: &str) -> Option<PathBuf> {
    let (file, top) = (file_name(module), module.split('.').next()?);
    // `Data/Vec.lac` calls its neighbour `Data.Nat`, as everyone else does.
    let roots = importer.ancestors().skip(1).filter(|folder| folder.ends_with(top)).filter_map(Path::parent);
    let included = environment.settings.include.iter().map(PathBuf::as_path);
    let mut folders = importer.parent().into_iter().chain(included).chain(roots);
    folders.find_map(|folder| environment.files.find(&folder.join(&file)))
}

pub(super) fn file_name(module: &str) -> String {
    module.replace('.', "/") + ".lac"
}
