//! The module of a session: the text of the loaded file, with the entered declarations after it.

use std::path::{Path, PathBuf};

use crate::diagnostic::Code;
use crate::driver::report::RunError;
use crate::driver::{Checker, Language, Report};

/// Where the module is taken to be while no file is loaded.
const NAMELESS: &str = "<repl>";

pub(super) struct Session<'s> {
    pub checker: &'s mut Checker,
    pub report: Report,
    file: Option<PathBuf>,
    /// What has been declared since the file was loaded.
    entered: Vec<String>,
}

impl<'s> Session<'s> {
    pub fn new(checker: &'s mut Checker) -> Session<'s> {
        Session { report: checker.check_text(NAMELESS, ""), checker, file: None, entered: Vec::new() }
    }

    fn path(&self) -> PathBuf {
        self.file.clone().unwrap_or_else(|| NAMELESS.into())
    }

    /// Without a path it reads the same file again, and keeps what was entered. A failure changes nothing.
    pub fn load(&mut self, new: Option<&Path>) -> Result<(), String> {
        let path = new.or(self.file.as_deref()).ok_or("no file is loaded; see `:help`")?.to_owned();
        if Language::of(&path) == Some(Language::Haskell) {
            return Err(format!("cannot load {}: {}", path.display(), RunError::Haskell));
        }
        self.checker.close(self.path());
        self.report = self
            .checker
            .check_file(&path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        self.file = Some(path);
        for text in std::mem::take(&mut self.entered).into_iter().filter(|_| new.is_none()) {
            self.declare(&text);
        }
        Ok(())
    }

    /// The report on the new text, and whether that is kept. Only a syntax error keeps it out.
    pub fn declare(&mut self, entry: &str) -> (Report, bool) {
        let mut earlier = self.report.text().to_owned() + "\n";
        let mut entered = self.check(&earlier, entry);
        let replaced = self.replaced_by(&entered);
        if !replaced.is_empty() {
            // Blanks keep the lines and columns of all that stays.
            for extent in replaced {
                let blank = |byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' };
                let blanks: String = earlier[extent.clone()].bytes().map(blank).collect();
                earlier.replace_range(extent, &blanks);
            }
            entered = self.check(&earlier, entry);
        }
        let is_kept = entered.faults().iter().all(|fault| fault.code != Code::Syntax);
        if is_kept {
            self.report = entered.scope().clone();
            self.entered.push(entry.to_owned());
        }
        (entered, is_kept)
    }

    fn check(&mut self, earlier: &str, entry: &str) -> Report {
        self.checker.check_text(self.path(), format!("{earlier}{entry}")).tail("<input>", earlier.len())
    }

    /// The earlier declarations that a new one has the name of, or whose instance it overlaps.
    fn replaced_by(&self, entered: &Report) -> Vec<std::ops::Range<usize>> {
        let program = &self.report.module.program;
        let extents = || program.declarations.iter().map(|&global| program.store.globals[global].extent);
        let clashes =
            entered.faults().iter().filter(|fault| matches!(fault.code, Code::Duplicate | Code::Overlap));
        let firsts = clashes.flat_map(|fault| &fault.related).map(|&(span, _)| span);
        firsts.filter_map(|span| Some(extents().find(|extent| extent.encloses(span))?.range())).collect()
    }
}
