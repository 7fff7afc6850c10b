//! The library's way in: text or paths go in, and reports come out.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use super::query::Subject;
use super::{Module, Report, Settings, Workspace, paths};
use crate::source::Decoded;

/// Checks `.lac` and Haskell modules, with all that they import.
///
/// It keeps its results, so checking again costs only what has changed. A file's language is that of its
/// name: Haskell for `.hs`, `.lhs` and their boot files, and otherwise `.lac`.
///
/// ```
/// let mut checker = lacuna::Checker::new();
/// checker.check_text("Shapes.lac", "data Shape = Circle Int | Square ?side");
/// let report = checker.check_text("Main.lac", "import Shapes\ndef unit = Circle 1");
/// assert_eq!(report.declarations().next().unwrap().classifier, "Shape");
///
/// let answer = checker.kind_of(&report, "List Shape", None).answer().unwrap();
/// assert_eq!(answer.principal.as_deref(), Some("S(List Shape)"));
/// ```
pub struct Checker {
    pub(crate) workspace: Workspace,
}

impl Checker {
    /// Looks for imports beside the importing file, and in a Haskell package's source folders.
    pub fn new() -> Checker {
        Checker::with(Settings::default())
    }

    pub(crate) fn with(settings: Settings) -> Checker {
        Checker { workspace: Workspace::new(settings) }
    }

    /// Also looks for imports under `folder`.
    #[must_use]
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Checker {
        self.workspace.configure(|settings| settings.include.push(folder.into()));
        self
    }

    /// Turns on a Haskell extension or edition, such as `DataKinds` or `Haskell2010`.
    #[must_use]
    pub fn extension(mut self, name: impl Into<String>) -> Checker {
        self.workspace.configure(|settings| settings.extensions.push(name.into()));
        self
    }

    /// Checks only the types and signatures of Haskell modules, and leaves their terms unread.
    #[must_use]
    pub fn skip_terms(mut self) -> Checker {
        self.workspace.configure(|settings| settings.skip_terms = true);
        self
    }

    /// Checks `text` as the content of `path`, which need not exist. From now on the text wins over the
    /// disk, for modules that import it too.
    pub fn check_text(&mut self, path: impl AsRef<Path>, text: impl Into<String>) -> Report {
        self.check_source(path.as_ref(), Decoded::from_bytes(text.into().into_bytes()))
    }

    /// Takes back what [`check_text`](Checker::check_text) gave for `path`, and forgets its result.
    pub fn close(&mut self, path: impl AsRef<Path>) {
        self.workspace.remove_overlay(path.as_ref());
    }

    /// Checks one file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read. Whatever is wrong with its content is in the report.
    pub fn check_file(&mut self, path: impl AsRef<Path>) -> io::Result<Report> {
        self.check_files(&[path]).remove(0)
    }

    /// Checks several files, in parallel where their imports allow it. The results are in the same order.
    pub fn check_files(&mut self, paths: &[impl AsRef<Path>]) -> Vec<io::Result<Report>> {
        let modules = self.workspace.check(paths).into_iter().zip(paths);
        let mut reports: Vec<io::Result<Report>> = modules
            .map(|(module, path)| Ok(Report::new(path.as_ref().display().to_string(), module?)))
            .collect();
        self.warn_of_projects(&mut reports.iter_mut().flatten().collect::<Vec<_>>());
        reports
    }

    /// What cannot be read of a project is told once, in the first report on one of its files.
    fn warn_of_projects(&self, reports: &mut [&mut Report]) {
        let modules: Vec<&Module> = reports.iter().map(|report| &*report.module).collect();
        let fragments = paths::fragments(&modules);
        let files: Vec<&Path> = modules.iter().map(|module| &*module.path).collect();
        let warnings = self.workspace.environment.haskell.warnings(&files, &fragments);
        reports.iter_mut().zip(warnings).for_each(|(report, warnings)| report.warn(warnings));
    }

    /// Synthesizes the kind of a type in the scope of a module, or analyzes the type `against` a kind.
    pub fn kind_of(&self, scope: &Report, ty: &str, against: Option<&str>) -> Report {
        self.query(scope, Subject::Type, ty, against)
    }

    /// Synthesizes the type of a term in the scope of a module, or analyzes the term `against` a type.
    /// The term is written as in `.lac`, whatever the language of the module.
    pub fn type_of(&self, scope: &Report, term: &str, against: Option<&str>) -> Report {
        self.query(scope, Subject::Term, term, against)
    }

    pub(crate) fn query(
        &self,
        scope: &Report,
        subject: Subject,
        text: &str,
        against: Option<&str>,
    ) -> Report {
        let scope = scope.scope();
        let (module, query) = self.workspace.query(&scope.module, subject, text, against);
        Report::of_query(scope.clone(), module, query)
    }

    pub(crate) fn check_source(&mut self, path: &Path, source: Decoded) -> Report {
        self.workspace.set_overlay(path, source);
        self.check_file(path).expect("an overlay can always be read")
    }
}

impl Default for Checker {
    fn default() -> Checker {
        Checker::new()
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Checker").finish_non_exhaustive()
    }
}
