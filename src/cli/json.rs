//! A report as one line of JSON. Fields may be added, never changed.

use std::cell::RefCell;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::harmless;
use crate::driver::Report;
use crate::driver::report::{Answer, Diagnostic, Fits, Hole, Run};

const VERSION: usize = 1;

/// What only some commands and options add.
#[derive(Serialize)]
pub(super) struct Extras<'r> {
    #[serde(flatten)]
    pub answer: Option<Answer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub derivation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub run: Option<Ran<'r>>,
}

/// A term that was run, and what came of it.
#[derive(Serialize)]
pub(super) struct Ran<'r> {
    term: &'r str,
    classifier: Option<String>,
    diagnostics: Vec<Diagnostic>,
    #[serde(flatten)]
    run: &'r Run,
}

impl Ran<'_> {
    pub fn of(run: &Run) -> Ran<'_> {
        let (term, classifier) = (run.term.text(), run.term.answer().map(|answer| answer.classifier));
        Ran { term, classifier, diagnostics: run.term.diagnostics().collect(), run }
    }
}

#[derive(Serialize)]
struct Line<'r, Declarations, Holes, KindHoles, Unknowns, Assumptions, Diagnostics> {
    version: usize,
    path: &'r str,
    verified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    internal_error: Option<String>,
    declarations: Declarations,
    holes: Holes,
    kind_holes: KindHoles,
    unknowns: Unknowns,
    assumptions: Assumptions,
    diagnostics: Diagnostics,
    #[serde(flatten)]
    extras: Extras<'r>,
}

#[derive(Serialize)]
struct Entry<'r> {
    #[serde(flatten)]
    hole: Hole,
    #[serde(skip_serializing_if = "Option::is_none")]
    fits: Option<Vec<Fit<'r>>>,
}

#[derive(Serialize)]
struct Fit<'r> {
    text: &'r str,
    name: &'r str,
    classifier: &'r str,
}

pub(super) fn report(
    out: &mut dyn Write,
    report: &Report,
    fits: &Fits,
    extras: Extras<'_>,
) -> io::Result<()> {
    let entry = |hole| Entry {
        hole: report.hole(hole),
        fits: fits.get(&hole).map(|fits| {
            fits.iter()
                .map(|fit| Fit { text: &fit.text, name: &fit.name, classifier: &fit.classifier })
                .collect()
        }),
    };
    let line = Line {
        version: VERSION,
        path: report.name(),
        verified: report.verdict().is_ok(),
        internal_error: report.verdict().err().map(|error| error.to_string()),
        declarations: Streamed::new(report.declarations()),
        holes: Streamed::new(report.delta().into_iter().map(entry)),
        kind_holes: Streamed::new(report.kind_holes()),
        unknowns: Streamed::new(report.unknowns()),
        assumptions: Streamed::new(report.assumptions()),
        diagnostics: Streamed::new(report.diagnostics()),
        extras,
    };
    line.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, Harmless))?;
    out.write_all(b"\n")
}

/// A list whose items are written as they are made, so that no report is ever held whole.
struct Streamed<I>(RefCell<I>);

impl<I> Streamed<I> {
    fn new(items: I) -> Self {
        Streamed(RefCell::new(items))
    }
}

impl<I: Iterator<Item: Serialize>> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&mut *self.0.borrow_mut())
    }
}

/// Escapes the control characters that JSON itself lets through.
struct Harmless;

impl serde_json::ser::Formatter for Harmless {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, mut rest: &str) -> io::Result<()> {
        while let Some((at, control)) =
            rest.char_indices().find(|&(_, character)| harmless::is_control(character))
        {
            write!(out, "{}\\u{:04x}", &rest[..at], control as u32)?;
            rest = &rest[at + control.len_utf8()..];
        }
        out.write_all(rest.as_bytes())
    }
}
