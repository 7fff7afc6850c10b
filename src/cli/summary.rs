//! The line that ends a check.

use std::io;

use codespan_reporting::term::termcolor::Color;

use super::Sink;
use crate::diagnostic::count;
use crate::driver::Report;

#[derive(Default)]
pub(super) struct Summary {
    files: usize,
    errors: usize,
    warnings: usize,
    holes: usize,
    unknowns: usize,
    unverified: usize,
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
    }

    pub fn write(&self, sink: &mut Sink<'_>) -> io::Result<()> {
        if self.files == 0 {
            return Ok(());
        }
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
