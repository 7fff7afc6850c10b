//! Standard output and standard error, with colour, and the exit status so far.

use std::fmt;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use codespan_reporting::term::termcolor::{self, Ansi, ColorSpec, WriteColor};

use super::arguments::Color;
use super::harmless;

/// The exit status. The greatest that applies wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Success,
    Errors,
    Usage,
    Bug,
}

pub(super) struct Console {
    pub out: BufWriter<StdoutLock<'static>>,
    pub color: Color,
    pub status: Status,
}

/// Somewhere to write, and whether to do so in colour.
pub(super) struct Sink<'s> {
    pub out: &'s mut dyn Write,
    pub colored: bool,
}

impl Console {
    pub fn new() -> Console {
        let out = BufWriter::with_capacity(64 * 1024, io::stdout().lock());
        Console { out, color: Color::Auto, status: Status::Success }
    }

    pub fn stdout(&mut self) -> Sink<'_> {
        Sink { colored: self.is_colored(&io::stdout()), out: &mut self.out }
    }

    /// A failure to write there is let pass, as there is nowhere left to report it.
    pub fn with_stderr(&self, write: impl FnOnce(&mut Sink<'_>) -> io::Result<()>) {
        let mut out = BufWriter::new(io::stderr().lock());
        _ = write(&mut Sink { out: &mut out, colored: self.is_colored(&io::stderr()) });
    }

    pub fn fail(&mut self, status: Status, message: &str) {
        self.status = self.status.max(status);
        self.say(termcolor::Color::Red, "error", message);
    }

    pub fn bug(&mut self, name: &str, message: &str) {
        self.fail(Status::Bug, &format!("{name}: {message} (this is a bug in lacuna)"));
    }

    pub fn note(&self, message: &str) {
        self.say(termcolor::Color::Green, "note", message);
    }

    fn say(&self, color: termcolor::Color, severity: &str, message: &str) {
        self.with_stderr(|sink| {
            sink.paint(color, format_args!("{severity}"))?;
            writeln!(sink.out, ": {}", harmless::line(message))
        });
    }

    fn is_colored(&self, stream: &impl IsTerminal) -> bool {
        match self.color {
            Color::Always => true,
            Color::Never => false,
            Color::Auto => {
                stream.is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
            }
        }
    }
}

impl Sink<'_> {
    pub fn paint(&mut self, color: termcolor::Color, text: fmt::Arguments<'_>) -> io::Result<()> {
        if !self.colored {
            return self.out.write_fmt(text);
        }
        let mut out = Ansi::new(&mut *self.out);
        out.set_color(ColorSpec::new().set_fg(Some(color)).set_bold(true).set_intense(true))?;
        out.write_fmt(text)?;
        out.reset()
    }
}
