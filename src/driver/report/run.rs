//! Running a term in the scope of a module, and what came of it as plain data.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::{InternalError, Report, Span};
use crate::core::{Global, Namespace};
use crate::diagnostic::count;
use crate::driver::module::Supply;
use crate::driver::query::{Query, Subject};
use crate::driver::{Checker, Language, Module, Settings, Workspace, guard, lac, prelude};
use crate::eval::{self, Fault, Limits, Outcome, Source, Stop, Stopped};
use crate::source::{self, Decoded, Text};

/// What came of running a term.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The report on the term itself, with its type and its diagnostics.
    #[serde(skip)]
    pub term: Report,
    /// The result as a `.lac` term on one line. There is none if the run was stopped.
    pub result: Option<String>,
    /// Whether the result is too long, and ends in `...`.
    pub cut: bool,
    /// The holes that the run reached, in the order in which it first did. A name has an entry for each place.
    pub reached: Vec<Reached>,
    /// What went wrong, once for each place. What stopped the run is last.
    pub failures: Vec<Failure>,
}

/// A hole that a [`Run`] reached.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reached {
    /// With its sigil.
    pub name: String,
    /// Where it is.
    #[serde(flatten)]
    pub place: Location,
    /// How many times it was reached.
    pub count: u64,
    /// The variables in scope, outermost first, for each of the first few times.
    pub visits: Vec<Vec<Binding>>,
}

/// A variable and its value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Binding {
    /// The variable.
    pub name: String,
    /// Its value as a term, which is cut if it is long.
    pub value: String,
}

/// Something that went wrong in a [`Run`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// What sort of failure it is, such as `failed-cast` or `limit`.
    pub code: &'static str,
    /// One line that makes sense with no source beside it.
    pub message: String,
    /// Where it happened.
    #[serde(flatten)]
    pub place: Location,
    /// Whether it is a part of the result, or the reason that there is none.
    pub in_result: bool,
}

/// A stretch of the term, of its module, or of a module that is imported.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The file, or `<term>`.
    pub path: String,
    /// Where in it.
    pub span: Span,
    #[serde(skip)]
    pub(crate) source: (Report, source::Span),
}

/// Why a term cannot be run at all. It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunError {
    /// The module is Haskell, which is checked and never run.
    Haskell,
    /// A bug in lacuna.
    Internal(InternalError),
}

impl fmt::Display for RunError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RunError::Haskell => formatter.write_str("lacuna checks Haskell, but runs only .lac programs"),
            RunError::Internal(error) => error.fmt(formatter),
        }
    }
}

impl std::error::Error for RunError {}

impl Reached {
    /// A line for each visit that has variables, and `...` if there were more.
    pub(crate) fn scopes(&self) -> Vec<String> {
        let binding = |Binding { name, value }: &Binding| format!("{name} = {value}");
        let line = |visit: &Vec<Binding>| visit.iter().map(binding).collect::<Vec<_>>().join(", ");
        let mut lines: Vec<String> = self.visits.iter().filter(|visit| !visit.is_empty()).map(line).collect();
        if !lines.is_empty() && self.count > self.visits.len() as u64 {
            lines.push("...".to_owned());
        }
        lines
    }
}

impl Run {
    /// Whether a failure is in the result, or the run was stopped. Holes are no failures.
    pub fn has_failed(&self) -> bool {
        self.failures.iter().any(|failure| failure.in_result)
    }
}

impl Checker {
    /// Runs a term in the scope of a `.lac` module. Holes and errors in either stay in the result.
    ///
    /// ```
    /// let mut checker = lacuna::Checker::new();
    /// let module = checker.check_text("pay.lac", "def scale (n : Int) : Int = n * 10 + ?bonus");
    /// let run = checker.run(&module, "map scale [1, 2]", lacuna::Limits::default()).unwrap();
    /// assert_eq!(run.result.unwrap(), "[10 + ?bonus, 20 + ?bonus]");
    /// assert_eq!(run.reached[0].visits[1][0].value, "2");
    /// ```
    ///
    /// # Errors
    ///
    /// If the module is Haskell, or lacuna has a bug.
    pub fn run(&self, scope: &Report, term: &str, limits: Limits) -> Result<Run, RunError> {
        self.run_until(scope, term, limits, &AtomicBool::new(false))
    }

    /// As [`run`](Checker::run), but it stops soon after another thread sets `interrupt`.
    ///
    /// # Errors
    ///
    /// If the module is Haskell, or lacuna has a bug.
    pub fn run_until(
        &self,
        scope: &Report,
        term: &str,
        limits: Limits,
        interrupt: &AtomicBool,
    ) -> Result<Run, RunError> {
        if scope.module.language != Language::Lac {
            return Err(RunError::Haskell);
        }
        let term = self.query(scope, Subject::Term, term, None);
        term.verdict().map_err(RunError::Internal)?;
        let main = term.query().and_then(|query| query.global).expect("only a crash leaves no declaration");
        term.run(main, limits, interrupt).map_err(RunError::Internal)
    }
}

impl Workspace {
    /// Runs the `main` of a module that was checked without keeping its core, by checking it once more.
    /// There is no run if the text, with that of its imports, has more than `most_bytes`.
    pub fn run_main(&self, module: &Arc<Module>, most_bytes: usize, limits: Limits) -> Option<Run> {
        let main = |module: &Module| lac::find(module, Namespace::Term, "main");
        main(module)?;
        let mut texts = Report::new(String::new(), Arc::clone(module)).with_imports();
        texts.pop();
        (texts.iter().map(|report| report.text().len()).sum::<usize>() <= most_bytes).then_some(())?;
        let include = self.environment.settings.include.clone();
        let mut checker = Checker::with(Settings { include, ..Settings::default() });
        for Report { module, .. } in &texts {
            let latest = self.module(&module.key).unwrap_or(module);
            checker
                .workspace
                .set_overlay(&module.path, Decoded::from_buffer(latest.text().as_str().to_owned()));
        }
        let report = checker.check_file(&module.path).ok()?;
        report.run(main(&report.module)?, limits, &AtomicBool::new(false)).ok()
    }
}

impl Report {
    /// Runs a definition of a module that has its whole core, as have its imports.
    pub(crate) fn run(
        &self,
        main: Global,
        limits: Limits,
        interrupt: &AtomicBool,
    ) -> Result<Run, InternalError> {
        let modules = self.with_imports();
        modules.iter().try_for_each(Report::verdict)?;
        let sources = sources(&modules);
        let Outcome { result, holes, failures } = guard(|| eval::run(&sources, main, limits, interrupt))
            .map_err(|message| InternalError(format!("running stopped: {message}")))?;
        let locate = |eval::Place { module, span }| {
            let report = if modules[module].covers(span) { &modules[module] } else { self.scope() };
            Location { path: report.name.clone(), span: report.span(span), source: (report.clone(), span) }
        };
        let scope = |visit: Vec<_>| visit.into_iter().map(|(name, value)| Binding { name, value }).collect();
        let reached = holes.into_iter().map(|eval::Reached { name, place, count, visits }| Reached {
            name,
            place: locate(place),
            count,
            visits: visits.into_iter().map(scope).collect(),
        });
        let failures = failures.into_iter().map(|eval::Failure { fault, message, place, is_in_result }| {
            Failure { code: code(fault), message, place: locate(place), in_result: is_in_result }
        });
        let stopped = result.as_ref().err().map(|stopped| Failure {
            code: if stopped.stop == Stop::Interrupted { "interrupted" } else { "limit" },
            message: why_stopped(stopped, limits),
            place: locate(stopped.place),
            in_result: true,
        });
        let (reached, failures) = (reached.collect(), failures.chain(stopped).collect());
        let cut = result.as_ref().is_ok_and(|shown| shown.is_cut);
        Ok(Run { term: self.clone(), result: result.ok().map(|shown| shown.text), cut, reached, failures })
    }

    /// This report, one for each module that it imports however indirectly, and one for the prelude.
    pub(crate) fn with_imports(&self) -> Vec<Report> {
        let here = std::env::current_dir().unwrap_or_default();
        let report = |module: &Arc<Module>| {
            let path: &Path = module.path.strip_prefix(&here).unwrap_or(&module.path);
            Report::new(path.display().to_string(), Arc::clone(module))
        };
        let (mut reports, mut seen, mut next) = (vec![self.clone()], FxHashSet::default(), 0);
        while let Some(importer) = reports.get(next).map(|report| Arc::clone(&report.module)) {
            reports
                .extend(importer.dependencies().filter(|module| seen.insert(module.key.clone())).map(report));
            next += 1;
        }
        reports.push(report(prelude()));
        reports
    }

    /// Reports on the text from `start` on, as if it stood alone under `name`.
    pub(crate) fn tail(&self, name: &str, start: usize) -> Report {
        let text = Text::new(self.text()[start..].to_owned());
        let query =
            Query { subject: Subject::Term, is_analysis: false, text, start: start as u32, global: None };
        Report { name: name.to_owned(), query: Some(Arc::new((query, self.clone()))), ..self.clone() }
    }
}

/// The first module is the one that is run. Any other goes by the name of its first import.
fn sources<'m>(modules: &'m [Report]) -> Vec<Source<'m>> {
    let mut names = FxHashMap::default();
    for (position, Report { module, .. }) in modules.iter().enumerate() {
        for import in &module.imports {
            if let Supply::Module(imported) = &import.supply {
                names.entry(&imported.key).or_insert((&*import.name, position == 0));
            }
        }
    }
    let source = |Report { module, .. }: &'m Report| {
        let (name, is_imported) = names.get(&module.key).copied().unwrap_or((lac::PRELUDE, false));
        Source {
            key: &module.key,
            program: &module.program,
            name,
            is_imported,
            is_prelude: Arc::ptr_eq(module, prelude()),
        }
    };
    modules.iter().map(source).collect()
}

fn code(fault: Fault) -> &'static str {
    match fault {
        Fault::Cast => "failed-cast",
        Fault::Match => "failed-match",
        Fault::Error => "error-call",
        Fault::DivisionByZero | Fault::NotFinite => "arithmetic",
        Fault::FunctionAsKey => "function-key",
        Fault::WrongShape => "wrong-shape",
    }
}

fn why_stopped(Stopped { stop, name, .. }: &Stopped, limits: Limits) -> String {
    let subject = name.as_ref().map_or("the term".to_owned(), |name| format!("`{name}`"));
    match stop {
        Stop::Steps => format!("{subject} is still running after {}", count(limits.steps as usize, "step")),
        Stop::Memory => format!("{subject} needs more than {} MB of memory", limits.memory >> 20),
        Stop::Circular => format!("{subject} needs a value in order to compute that same value"),
        Stop::TooLarge => format!("{subject} has too many variables in one function to be run"),
        Stop::Interrupted => format!("{subject} was interrupted"),
    }
}
