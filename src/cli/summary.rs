//! The lines that end a check.

use std::io;

use codespan_reporting::term::termcolor::Color;

use rustc_hash::FxHashMap;

use super::{Sink, harmless};
use crate::diagnostic::count;
use crate::driver::Report;
use crate::haskell::{self, Checked};

/// How many of the unread packages are named.
const BLAMED: usize = 5;

#[derive(Default)]
pub(super) struct Summary {
    files: usize,
    errors: usize,
    warnings: usize,
    holes: usize,
    unknowns: usize,
    unverified: usize,
    sight: Sight,
}

/// How much of the Haskell could be seen.
#[derive(Default)]
struct Sight {
    resolved: usize,
    unknowns: usize,
    /// The unknowns that each unread package or module accounts for.
    blamed: FxHashMap<String, usize>,
}

impl Sight {
    fn add(&mut self, report: &Report) {
        let Some(exports) = report.module.haskell_exports() else { return };
        self.resolved += exports.resolved_names();
        self.unknowns += report.unseen().len();
        for name in report.unseen().iter().filter_map(|unknown| haskell::blamed(&unknown.reason)) {
            *self.blamed.entry(name.to_owned()).or_default() += 1;
        }
    }

    fn write(&self, sink: &mut Sink<'_>) -> io::Result<()> {
        if self.unknowns == 0 {
            return Ok(());
        }
        // It is rounded down, so that it never says 100%.
        let names = self.resolved + self.unknowns;
        let tenths = self.resolved * 1000 / names;
        let share = format!("{}.{}% of {}", tenths / 10, tenths % 10, count(names, "name"));
        writeln!(sink.out, "resolved {share}; `--unknowns` lists the rest")?;
        if self.blamed.is_empty() {
            return Ok(());
        }
        let mut blamed: Vec<_> = self.blamed.iter().collect();
        blamed.sort_by_key(|&(name, cost)| (std::cmp::Reverse(cost), name));
        let mut parts: Vec<_> =
            blamed.iter().take(BLAMED).map(|(name, cost)| format!("{name} ({cost})")).collect();
        parts.extend((blamed.len() > BLAMED).then(|| format!("and {} more", blamed.len() - BLAMED)));
        writeln!(sink.out, "not read: {}", harmless::line(&parts.join(", ")))?;
        writeln!(sink.out, "supply their sources with `cabal build --only-download`, or with `--include DIR`")
    }
}

impl Summary {
    pub fn add(&mut self, report: &Report) {
        let errors = report.module.error_count();
        self.files += 1;
        self.errors += errors;
        self.warnings += report.faults().len() - errors;
        self.holes += report.open_holes().len();
        self.unknowns += report.unseen().len();
        self.unverified += usize::from(report.verdict().is_err());
        self.sight.add(report);
    }

    pub fn write(&self, sink: &mut Sink<'_>) -> io::Result<()> {
        if self.files == 0 {
            return Ok(());
        }
        self.sight.write(sink)?;
        let mut parts = vec![count(self.errors, "error")];
        parts.extend((self.warnings > 0).then(|| count(self.warnings, "warning")));
        parts.push(count(self.holes, "hole"));
        parts.extend((self.unknowns > 0).then(|| count(self.unknowns, "unknown")));
        let verdict = match self.unverified {
            0 => "core verified".to_owned(),
            unverified => format!("core NOT verified in {}", count(unverified, "file")),
        };
        let color = if self.errors + self.unverified > 0 { Color::Red } else { Color::Green };
        sink.paint(color, format_args!("checked {}", count(self.files, "file")))?;
        writeln!(sink.out, ": {}; {verdict}", parts.join(", "))
    }
}
