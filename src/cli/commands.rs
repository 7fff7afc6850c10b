//! Each command: check what was named, and write the reports.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::arguments::{Command, Format, Options};
use super::summary::Summary;
use super::{Console, Sink, Status, harmless, json, listing, messages, progress, repl};
use crate::diagnostic::count;
use crate::driver::paths::{self, STDIN};
use crate::driver::{self, Checker, Language, Module, Report, Subject, describe};
use crate::source::Decoded;

/// How many reports are rendered side by side before they are written.
const BATCH: usize = 64;

/// One run of a command other than `lsp`.
pub(super) struct Run<'r> {
    pub command: Command,
    pub options: &'r Options,
    pub checker: &'r mut Checker,
    pub console: &'r mut Console,
}

impl Run<'_> {
    pub fn execute(&mut self) -> io::Result<()> {
        let (command, options) = (self.command, self.options);
        let reports = match command {
            Command::Run => return self.run(),
            Command::Repl => return repl::run(self.checker, options, self.console),
            Command::Kind => self.query(Subject::Type).into_iter().collect(),
            Command::Type => self.query(Subject::Term).into_iter().collect(),
            Command::Elaborate => self.check_one(&options.operands[0]).into_iter().collect(),
            _ => self.check(paths::expand(&options.operands)),
        };
        for report in &reports {
            self.judge(report);
        }
        self.write(&reports)?;
        self.console.out.flush()?;
        self.mention_unnamed_errors(&reports);
        if command == Command::Check && options.format != Format::Json {
            let mut summary = Summary::default();
            reports.iter().for_each(|report| summary.add(report));
            summary.write(&mut self.console.stdout())?;
        }
        // The process is about to end, which frees memory faster than dropping it.
        std::mem::forget(reports);
        Ok(())
    }

    /// Where text with no file name is taken to be: here, and in Haskell if an extension is given.
    fn nameless(&self) -> PathBuf {
        if self.options.settings.extensions.is_empty() { "<stdin>.lac" } else { "<stdin>.hs" }.into()
    }

    fn check(&mut self, found: Vec<Result<PathBuf, String>>) -> Vec<Report> {
        let (nameless, mut files) = (self.nameless(), Vec::new());
        for path in found {
            match path {
                Ok(path) if path == Path::new(STDIN) => match Decoded::read(io::stdin().lock(), 0) {
                    Ok(source) => {
                        self.checker.workspace.set_overlay(&nameless, source);
                        files.push(nameless.clone());
                    }
                    Err(error) => self
                        .console
                        .fail(Status::Usage, &format!("cannot read standard input: {}", describe(&error))),
                },
                Ok(path) => files.push(path),
                Err(complaint) => self.console.fail(Status::Usage, &complaint),
            }
        }
        let progress = self.checker.workspace.progress();
        let results = progress::show_during(&progress, || self.checker.check_files(&files));
        let mut reports = Vec::with_capacity(results.len());
        for (result, path) in results.into_iter().zip(files) {
            match result {
                Ok(report) if path == nameless => {
                    reports.push(Report::new("<stdin>".to_owned(), report.module))
                }
                Ok(report) => reports.push(report),
                Err(error) => {
                    self.console.fail(Status::Usage, &format!("cannot read {}: {error}", path.display()))
                }
            }
        }
        let fragments = paths::fragments(&reports.iter().map(|report| &*report.module).collect::<Vec<_>>());
        reports.retain(|report| !fragments.contains(&report.module.path));
        reports
    }

    pub fn check_one(&mut self, path: &Path) -> Option<Report> {
        self.check(vec![Ok(path.to_owned())]).pop()
    }

    fn query(&mut self, subject: Subject) -> Option<Report> {
        let options = self.options;
        let Some(text) = options.operands[0].to_str() else {
            self.console.fail(Status::Usage, "the argument is not valid UTF-8");
            return None;
        };
        let scope = match &options.scope {
            Some(path) => self.check_one(path)?,
            None => self.checker.check_text(self.nameless(), ""),
        };
        Some(self.checker.query(&scope, subject, text, options.against.as_deref()))
    }

    pub fn judge(&mut self, report: &Report) {
        if let Err(error) = report.verdict() {
            self.console.bug(report.name(), &error.to_string());
        }
        if report.has_errors() || self.options.deny_holes && !report.open_holes().is_empty() {
            self.console.status = self.console.status.max(Status::Errors);
        }
    }

    fn write(&mut self, reports: &[Report]) -> io::Result<()> {
        let view = View { command: self.command, options: self.options, is_one_of_many: reports.len() > 1 };
        let colored = self.console.stdout().colored;
        let render = |report: &Report| {
            let mut out = Vec::new();
            driver::guard(|| view.results(&mut Sink { out: &mut out, colored }, report))
                .map(|written| written.map(|()| out))
        };
        for batch in reports.chunks(BATCH) {
            let rendered = match batch {
                // One report alone may be huge, so it is written as it is made.
                [only] => {
                    self.write_diagnostics(only)?;
                    let written = driver::guard(|| view.results(&mut self.console.stdout(), only));
                    vec![written.map(|written| written.map(|()| Vec::new()))]
                }
                _ => driver::in_parallel(batch.iter().collect(), render),
            };
            for (report, rendered) in batch.iter().zip(rendered) {
                if batch.len() > 1 {
                    self.write_diagnostics(report)?;
                }
                match rendered {
                    Ok(bytes) => self.console.out.write_all(&bytes?)?,
                    Err(message) => self.console.bug(report.name(), &format!("printing stopped: {message}")),
                }
            }
        }
        Ok(())
    }

    /// A command whose result is not the diagnostics puts them on standard error.
    pub fn write_diagnostics(&mut self, report: &Report) -> io::Result<()> {
        let options = self.options;
        if self.command == Command::Check || options.format == Format::Json {
            return Ok(());
        }
        let denied = if options.deny_holes { report.open_holes() } else { Vec::new() };
        if !(denied.is_empty() && report.faults().is_empty()) {
            self.console.out.flush()?;
            self.console.with_stderr(|sink| messages::write(sink, report, &denied, options));
        }
        Ok(())
    }

    /// Errors in a `.lac` module that was only imported, or only gave a scope, would otherwise go unseen.
    pub fn mention_unnamed_errors(&mut self, reports: &[Report]) {
        let named = reports.iter().filter(|report| report.query().is_none());
        let mut seen: FxHashSet<&str> = named.map(|report| report.module.key.as_str()).collect();
        let mut pending: Vec<&Module> = Vec::new();
        for report in reports.iter().rev() {
            pending.push(&report.scope().module);
            pending.extend(report.module.dependencies().map(|module| &**module));
        }
        let here = std::env::current_dir().unwrap_or_default();
        while let Some(module) = pending.pop() {
            if module.language == Language::Lac && seen.insert(&module.key) {
                pending.extend(module.dependencies().map(|module| &**module));
                let path = module.path.strip_prefix(&here).unwrap_or(&module.path).display();
                let finished = self.checker.workspace.module(&module.key).map_or(module, |it| &**it);
                if let errors @ 1.. = finished.error_count() {
                    self.console.note(&format!(
                        "{path} has {}, which `lacuna check` on it shows",
                        count(errors, "error")
                    ));
                }
            }
        }
    }
}

/// What a command prints of each report on standard output.
struct View<'v> {
    command: Command,
    options: &'v Options,
    is_one_of_many: bool,
}

impl View<'_> {
    fn results(&self, sink: &mut Sink<'_>, report: &Report) -> io::Result<()> {
        let format = self.options.format;
        match self.command {
            _ if format == Format::Json => {
                let has_core = self.command == Command::Elaborate || self.command.is_query();
                let (answer, core) = (report.answer(), has_core.then(|| report.core()));
                let fits = if self.options.fits { report.fits() } else { Default::default() };
                json::report(
                    sink.out,
                    report,
                    &fits,
                    json::Extras { answer, core, derivation: self.derivation(report), run: None },
                )
            }
            Command::Elaborate => listing::core(sink.out, report, format),
            Command::Outline => listing::outline(sink.out, report, format, self.is_one_of_many),
            Command::Kind | Command::Type => match self.derivation(report) {
                // LaTeX stands alone, so that it can be sent to a file.
                Some(latex) if self.options.latex => write!(sink.out, "{}", harmless::lines(&latex)),
                derivation => {
                    listing::answer(sink.out, report, format)?;
                    derivation.map_or(Ok(()), |tree| write!(sink.out, "\n{}", harmless::lines(&tree)))
                }
            },
            Command::Check | Command::Run | Command::Repl | Command::Lsp => {
                messages::write(sink, report, &report.open_holes(), self.options)
            }
        }
    }

    fn derivation(&self, report: &Report) -> Option<String> {
        let derivation = self.options.explain.then(|| report.derivation())??;
        Some(if self.options.latex { derivation.latex() } else { derivation.text() })
    }
}
