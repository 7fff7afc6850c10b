//! What `elaborate`, `outline`, `kind` and `type` print for people.

use std::io::{self, Write};

use super::arguments::Format;
use super::harmless;
use crate::diagnostic::count;
use crate::driver::Report;
use crate::driver::report::{Declaration, Hole, HoleForm};

/// The core, then Δ and the verdict as comments, so that the whole reads back as a program.
pub(super) fn core(out: &mut dyn Write, report: &Report, format: Format) -> io::Result<()> {
    let core = report.core();
    if !core.is_empty() {
        writeln!(out, "{}\n", harmless::lines(core.trim_end()))?;
    }
    delta(out, report, format, "-- ")?;
    match report.verdict() {
        Ok(()) => writeln!(out, "-- The kernel verified this core."),
        Err(_) => writeln!(out, "-- The kernel did NOT verify this core."),
    }
}

pub(super) fn answer(out: &mut dyn Write, report: &Report, format: Format) -> io::Result<()> {
    let Some(answer) = report.answer() else { return Ok(()) };
    match &answer.principal {
        Some(principal) => writeln!(out, "kind: {}", harmless::line(principal))?,
        None => writeln!(out, "type: {}", harmless::line(&answer.classifier))?,
    }
    writeln!(out, "core: {}", harmless::lines(report.core().trim_end()).replace('\n', "\n      "))?;
    delta(out, report, format, "")
}

/// Each hole on a line that starts with `prefix`, and in the human format its scope below it.
fn delta(out: &mut dyn Write, report: &Report, format: Format, prefix: &str) -> io::Result<()> {
    let colon = report.module.style().colon();
    for Hole { name, sort, form, expected, scope, scope_elided, span, .. } in report.holes() {
        let (form, at) = (if form == HoleForm::Empty { "" } else { "non-empty " }, span.start);
        let entry = format!("{name} {colon} {expected}  ({form}{sort} hole at {}:{})", at.line, at.column);
        writeln!(out, "{prefix}{}", harmless::line(&entry))?;
        if format == Format::Short {
            continue;
        }
        if scope_elided {
            writeln!(out, "{prefix}    ...")?;
        }
        for variable in scope {
            let entry = format!("{} {colon} {}", variable.name, variable.classifier);
            writeln!(out, "{prefix}    {}", harmless::line(&entry))?;
        }
    }
    Ok(())
}

/// `with_heading` names the file first, as is needed among several.
pub(super) fn outline(
    out: &mut dyn Write,
    report: &Report,
    format: Format,
    with_heading: bool,
) -> io::Result<()> {
    let (path, colon) = (harmless::line(report.name()), report.module.style().colon());
    if with_heading && format == Format::Human {
        writeln!(out, "-- {path}")?;
    }
    for Declaration { name, form, classifier, arity, span, .. } in report.declarations() {
        let is_operator = !name.starts_with(|first: char| first == '_' || first.is_alphabetic());
        let entry = if is_operator {
            format!("({name}) {colon} {classifier}")
        } else {
            format!("{name} {colon} {classifier}")
        };
        let entry = harmless::line(&entry);
        match (format, form, arity) {
            (Format::Short, ..) => {
                writeln!(out, "{path}:{}:{}: {form} {entry}", span.start.line, span.start.column)
            }
            (_, "constructor" | "method", _) => writeln!(out, "  {entry}"),
            (_, _, Some(arity @ 1..)) => {
                writeln!(out, "{form} {entry}  -- takes {}", count(arity, "argument"))
            }
            _ => writeln!(out, "{form} {entry}"),
        }?;
    }
    Ok(())
}
