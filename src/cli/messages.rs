//! Errors, warnings and holes for people: over the source, or one to a line.

use std::io;

use codespan_reporting::diagnostic::{Diagnostic as Rendered, Label, LabelStyle, Severity};
use codespan_reporting::term::termcolor::{Ansi, Color};
use codespan_reporting::term::{self, Chars, Config};

use super::arguments::{Format, Options};
use super::excerpt::{CONTEXT_LINES, Excerpts};
use super::{Sink, harmless};
use crate::diagnostic::Diagnostic;
use crate::driver::Report;
use crate::driver::report::{Fits, Hole, OpenHole, Sort};
use crate::elab::{Fit, Unknown};
use crate::source::Span;

/// The most other places that one message points at.
const SHOWN_RELATED: usize = 8;
/// The most variables that a hole lists under its source.
const SHOWN_VARIABLES: usize = 12;

pub(super) struct Message<'r> {
    pub severity: Severity,
    pub code: &'static str,
    pub text: String,
    pub span: Span,
    pub label: &'r str,
    pub related: &'r [(Span, String)],
    pub notes: Vec<String>,
}

/// Writes the report's diagnostics and the holes in `open_holes`, together in source order.
pub(super) fn write(
    sink: &mut Sink<'_>,
    report: &Report,
    open_holes: &[OpenHole],
    options: &Options,
) -> io::Result<()> {
    let (mut faults, mut open_holes) = (report.faults().iter().peekable(), open_holes.iter().peekable());
    let fits = if options.fits { report.fits() } else { Fits::default() };
    let mut unknowns = report.unseen().iter().filter(|_| options.unknowns).peekable();
    loop {
        let next_hole = open_holes.peek().map_or(u32::MAX, |open| open.span.start);
        let next_note = unknowns.peek().map_or(next_hole, |unknown| unknown.span.start.min(next_hole));
        let message = if let Some(fault) = faults.next_if(|fault| fault.span.start <= next_note) {
            of_fault(fault)
        } else if let Some(unknown) = unknowns.next_if(|unknown| unknown.span.start <= next_hole) {
            of_unknown(unknown)
        } else if let Some(&open) = open_holes.next() {
            of_open_hole(report, open, options).with_fits(open.hole.and_then(|it| fits.get(&it)), options)
        } else {
            return Ok(());
        };
        write_one(sink, report, message, options.format)?;
    }
}

pub(super) fn write_one(
    sink: &mut Sink<'_>,
    report: &Report,
    message: Message<'_>,
    format: Format,
) -> io::Result<()> {
    match format {
        Format::Short => short(sink, report, &message),
        _ => rich(sink, report, message),
    }
}

fn of_fault(fault: &Diagnostic) -> Message<'_> {
    Message {
        severity: if fault.code.is_error() { Severity::Error } else { Severity::Warning },
        code: fault.code.as_str(),
        text: fault.message.clone(),
        span: fault.span,
        label: fault.label.as_deref().unwrap_or_default(),
        related: &fault.related[..fault.related.len().min(SHOWN_RELATED)],
        notes: fault.help.iter().map(|help| format!("help: {}", harmless::lines(help))).collect(),
    }
}

fn of_unknown(unknown: &Unknown) -> Message<'static> {
    let (text, span) = (unknown.reason.clone(), unknown.span);
    Message {
        severity: Severity::Note,
        code: "unknown",
        text,
        span,
        label: "",
        related: &[],
        notes: Vec::new(),
    }
}

fn of_open_hole(report: &Report, open: OpenHole, options: &Options) -> Message<'static> {
    let severity = if options.deny_holes { Severity::Error } else { Severity::Note };
    let (text, label, notes) = match open.hole.map(|hole| report.hole_as_written(hole)) {
        None if let Some(cause) = report.cause(open) => (cause, "", Vec::new()),
        None => ("a kind is left open".to_owned(), "taken as KHole", Vec::new()),
        Some(hole) => {
            let label = match hole.sort {
                Sort::Type => "a type of this kind goes here",
                Sort::Term => "a term of this type goes here",
                Sort::Coercion => "a coercion that proves this goes here",
            };
            let text = format!("{} {} {}", hole.name, report.module.style().colon(), hole.expected);
            let notes = scope_note(&hole, report.module.style().colon()).into_iter().collect();
            match report.cause(open) {
                Some(cause) => (format!("{cause}: {text}"), "", notes),
                None => (text, label, notes),
            }
        }
    };
    Message { severity, code: "hole", text, span: open.span, label, related: &[], notes }
}

impl Message<'_> {
    fn with_fits(mut self, fits: Option<&Vec<Fit>>, options: &Options) -> Self {
        let Some(fits) = fits else { return self };
        let texts: Vec<_> = fits.iter().map(|fit| harmless::line(&fit.text).into_owned()).collect();
        match options.format {
            Format::Short if fits.is_empty() => self.text += "; no name fits",
            Format::Short => self.text += &format!("; fits: {}", texts.join(", ")),
            _ if fits.is_empty() => self.notes.push("no name in scope fits".to_owned()),
            _ => {
                let width = texts.iter().map(|text| text.chars().count()).max().unwrap_or(0);
                let line =
                    |(text, fit): (_, &Fit)| format!("{text:width$}  -- {}", harmless::line(&fit.classifier));
                let lines: Vec<_> = texts.iter().zip(fits).map(line).collect();
                self.notes.push(format!("fits: {}", lines.join("\n      ")));
            }
        }
        self
    }
}

fn scope_note(hole: &Hole, colon: &str) -> Option<String> {
    let shown = &hole.scope[hole.scope.len().saturating_sub(SHOWN_VARIABLES)..];
    let dots = (hole.scope_elided || shown.len() < hole.scope.len()).then(|| "...".to_owned());
    let variables = shown.iter().map(|variable| format!("{} {colon} {}", variable.name, variable.classifier));
    let lines: Vec<String> =
        dots.into_iter().chain(variables).map(|line| harmless::line(&line).into_owned()).collect();
    (!lines.is_empty()).then(|| format!("in scope: {}", lines.join("\n          ")))
}

/// `path:line:column: severity[code]: message`
fn short(sink: &mut Sink<'_>, report: &Report, message: &Message<'_>) -> io::Result<()> {
    let (severity, color) = match message.severity {
        Severity::Error => ("error", Color::Red),
        Severity::Warning => ("warning", Color::Yellow),
        _ => ("note", Color::Green),
    };
    let start = report.span(message.span).start;
    write!(sink.out, "{}:{}:{}: ", harmless::line(report.name()), start.line, start.column)?;
    sink.paint(color, format_args!("{severity}[{}]", message.code))?;
    writeln!(sink.out, ": {}", harmless::line(&message.text))
}

fn rich(sink: &mut Sink<'_>, report: &Report, message: Message<'_>) -> io::Result<()> {
    let Message { severity, code, text, span, label, related, notes } = message;
    let related = related.iter().map(|(span, text)| (LabelStyle::Secondary, *span, text.as_str()));
    let labels: Vec<_> = std::iter::once((LabelStyle::Primary, span, label)).chain(related).collect();
    let places: Vec<_> = labels.iter().map(|&(_, span, _)| report.place(span)).collect();
    let (excerpts, ranges) = Excerpts::of(&places);
    let label =
        |((style, _, text), (file, range))| Label::new(style, file, range).with_message(harmless::line(text));
    let rendered = Rendered::new(severity)
        .with_code(code)
        .with_message(harmless::line(&text))
        .with_labels_iter(labels.into_iter().zip(ranges).map(label))
        .with_notes(notes);
    let config = Config {
        chars: Chars::ascii(),
        start_context_lines: CONTEXT_LINES as usize,
        end_context_lines: CONTEXT_LINES as usize,
        ..Config::default()
    };
    // The renderer writes a character at a time, which a vector takes fastest.
    let mut buffer = Vec::with_capacity(512);
    let written = match sink.colored {
        true => term::emit_to_write_style(&mut Ansi::new(&mut buffer), &config, &excerpts, &rendered),
        false => term::emit_to_io_write(&mut buffer, &config, &excerpts, &rendered),
    };
    written.map_err(io::Error::other)?;
    // The renderer leaves blanks at the ends of some lines.
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', &buffer) {
        sink.out.write_all(buffer[start..end].trim_ascii_end())?;
        sink.out.write_all(b"\n")?;
        start = end + 1;
    }
    sink.out.write_all(&buffer[start..])
}
