//! Checking a text, and the corpus as a source of texts.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::generate::{LIBRARY, edits};
use super::runner::{Failure, Outcome};
use crate::core::Global;
use crate::driver::{Checker, Goal, Report, Settings};
use crate::source::Span;
use crate::syntax::{TokenClass, lac};

/// A program, and the path that says its language and where its imports are.
#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
}

impl From<String> for Source {
    fn from(text: String) -> Source {
        Source { path: corpus_folder().join("Generated.lac"), text }
    }
}

thread_local! {
    /// Without and with facts. They are kept, so that imports are checked only once.
    static CHECKERS: RefCell<[Checker; 2]> = RefCell::new([Goal::Core, Goal::Facts].map(|goal| {
        let mut checker = Checker::with(Settings { goal, ..Settings::default() });
        checker.check_text(corpus_folder().join("Library.lac"), LIBRARY);
        checker
    }));
}

impl Source {
    pub fn with_text(&self, text: String) -> Source {
        Source { path: self.path.clone(), text }
    }

    pub fn replace(&self, span: Span, with: &str) -> Source {
        self.with_text([&self.text[..span.start as usize], with, &self.text[span.end as usize..]].concat())
    }

    /// The report, if the kernel accepts the core.
    pub fn verified(&self) -> Outcome<Report> {
        self.check(false)
    }

    pub fn verified_with_facts(&self) -> Outcome<Report> {
        self.check(true)
    }

    /// The places to edit. A program that the kernel rejects has none.
    pub fn phrases(&self) -> Vec<(Span, char)> {
        self.verified_with_facts().map_or(Vec::new(), |report| edits::phrases(&report))
    }

    fn check(&self, record_facts: bool) -> Outcome<Report> {
        let report = CHECKERS.with_borrow_mut(|checkers| {
            let checker = &mut checkers[usize::from(record_facts)];
            let report = checker.check_text(&self.path, self.text.as_str());
            checker.close(&self.path);
            report
        });
        report.verdict().map(|()| report).map_err(|error| Failure::new(error.to_string()))
    }

    /// The report, if it has no errors. `what` says which program should have none.
    pub fn error_free(&self, what: &str) -> Outcome<Report> {
        let report = self.verified()?;
        match report.faults().iter().find(|fault| fault.code.is_error()) {
            Some(error) => {
                let place = &report.text()[error.span.range()];
                Err(Failure::new(format!("{what} has an error: {}", error.message))
                    .detail(format!("at: {place}")))
            }
            None => Ok(report),
        }
    }

    /// As `.lac` reads them, comments apart.
    pub fn tokens(&self) -> Vec<Span> {
        let tokens = lac::tokens(&self.text).filter(|(_, class)| !matches!(class, TokenClass::Comment));
        tokens.map(|(span, _)| span).collect()
    }
}

/// The declaration with this name.
pub fn declared(report: &Report, name: &str) -> Global {
    let program = &report.module.program;
    let is_named = |&global: &Global| program.store.text(program.store.globals[global].name) == name;
    program.declarations.iter().copied().find(is_named).expect("the program declares it")
}

fn corpus_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus")
}

pub fn both_corpora() -> Vec<Source> {
    [corpus("lac"), corpus("hs")].concat()
}

/// The programs of the corpus with this extension.
pub fn corpus(extension: &str) -> Vec<Source> {
    let walk = ignore::WalkBuilder::new(corpus_folder())
        .standard_filters(false)
        .sort_by_file_path(Path::cmp)
        .build();
    let paths = walk.map(|entry| entry.expect("the corpus can be read").into_path());
    let read = |path: PathBuf| Some(Source { text: std::fs::read_to_string(&path).ok()?, path });
    let sources: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|e| e == extension)).filter_map(read).collect();
    assert!(!sources.is_empty(), "the corpus has no .{extension} files");
    sources
}
