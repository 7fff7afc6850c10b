//! `lacuna run`: the result, and below it the holes that were reached and what failed.

use std::io::{self, Write};

use codespan_reporting::diagnostic::Severity;

use super::arguments::{Format, Options};
use super::commands::Run as Command;
use super::json::{self, Extras, Ran};
use super::messages::{self, Message};
use super::{Console, Sink, Status, harmless};
use crate::diagnostic::count;
use crate::driver::report::{Failure, Location, Reached, Report, Run, RunError};

impl Command<'_> {
    pub(super) fn run(&mut self) -> io::Result<()> {
        let (options, path) = (self.options, &self.options.operands[0]);
        let Some(term) = options.operands.get(1).map_or(Some("main"), |term| term.to_str()) else {
            self.console.fail(Status::Usage, "the term is not valid UTF-8");
            return Ok(());
        };
        let Some(scope) = self.check_one(path) else { return Ok(()) };
        let run = match self.checker.run(&scope, term, options.limits) {
            Ok(run) => run,
            Err(error) => {
                refuse(self.console, scope.name(), &error);
                return Ok(());
            }
        };
        self.judge(&scope);
        self.write_diagnostics(&scope)?;
        self.mention_unnamed_errors(std::slice::from_ref(&scope));
        if options.operands.len() == 1 && run.term.diagnostics().any(|fault| fault.code == "unbound-name") {
            let advice = "define one, or give the term to run after the file";
            self.console.fail(Status::Usage, &format!("{} has no `main`; {advice}", scope.name()));
            return Ok(());
        }
        self.judge(&run.term);
        self.write_diagnostics(&run.term)?;
        if run.has_failed() || scope.with_imports().iter().any(Report::has_errors) {
            self.console.status = self.console.status.max(Status::Errors);
        }
        match options.format {
            Format::Json => {
                let extras = Extras { answer: None, core: None, derivation: None, run: Some(Ran::of(&run)) };
                json::report(&mut self.console.out, &scope, &Default::default(), extras)
            }
            _ => write(self.console, &run, options),
        }
    }
}

pub(super) fn refuse(console: &mut Console, name: &str, error: &RunError) {
    match error {
        RunError::Internal(bug) => console.bug(name, &bug.to_string()),
        _ => console.fail(Status::Usage, &format!("cannot run {name}: {error}")),
    }
}

/// Without a result, all goes to standard error.
pub(super) fn write(console: &mut Console, run: &Run, options: &Options) -> io::Result<()> {
    let Some(result) = &run.result else {
        console.out.flush()?;
        console.with_stderr(|sink| findings(sink, run, options.format));
        return Ok(());
    };
    writeln!(console.out, "{}", harmless::line(result))?;
    if options.format == Format::Human && !(run.reached.is_empty() && run.failures.is_empty()) {
        writeln!(console.out)?;
    }
    findings(&mut console.stdout(), run, options.format)?;
    if run.cut {
        console.out.flush()?;
        console.note(&format!(
            "the result is cut at {}; `--max-output` sets that",
            count(options.limits.output, "byte")
        ));
    }
    Ok(())
}

fn findings(sink: &mut Sink<'_>, run: &Run, format: Format) -> io::Result<()> {
    let holes = run.reached.iter().map(|hole| (&hole.place, of_hole(hole, format)));
    let failures = run.failures.iter().map(|failure| (&failure.place, of_failure(failure, run)));
    holes
        .chain(failures)
        .try_for_each(|(place, message)| messages::write_one(sink, &place.source.0, message, format))
}

fn message(severity: Severity, code: &'static str, text: String, place: &Location) -> Message<'static> {
    Message { severity, code, text, span: place.source.1, label: "", related: &[], notes: Vec::new() }
}

fn of_hole(hole: &Reached, format: Format) -> Message<'static> {
    let text = format!("{} was reached {}", hole.name, count(hole.count as usize, "time"));
    let (mut message, scopes) = (message(Severity::Note, "reached", text, &hole.place), hole.scopes());
    match format {
        _ if scopes.is_empty() => {}
        Format::Short => message.text += &format!(", with {}", scopes.join("; ")),
        _ => message.notes.push(format!("with {}", harmless::lines(&scopes.join("\n     ")))),
    }
    message
}

fn of_failure(failure: &Failure, run: &Run) -> Message<'static> {
    let severity = if failure.in_result { Severity::Error } else { Severity::Warning };
    let mut message = message(severity, failure.code, failure.message.clone(), &failure.place);
    message.notes.extend(
        match failure.code {
            "limit" => Some("help: `--max-steps` and `--max-memory` set the limits of a run"),
            "wrong-shape" => {
                Some("help: it got past a cast to a type variable, which cannot be checked, or a false axiom")
            }
            _ if !failure.in_result && run.result.is_some() => Some("the result does not depend on it"),
            _ => None,
        }
        .map(str::to_owned),
    );
    message
}
