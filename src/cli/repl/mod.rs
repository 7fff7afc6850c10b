//! `lacuna repl`: terms are run, and declarations are added to the loaded file's.

mod editing;
mod session;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::arguments::Options;
use super::{Console, Status, harmless, messages, run};
use crate::diagnostic::count;
use crate::driver::entry::{self, Entry};
use crate::driver::{Checker, Report, Subject};
use editing::Editing;
use session::Session;

/// Each can be shortened to any start of its name.
const COMMANDS: [&str; 6] = [":type", ":kind", ":load", ":reload", ":help", ":quit"];

const HELP: &str = "\
TERM           Run a term
DECLARATION    Add a declaration, in place of any with the same name
:type TERM     Show the type of a term
:kind TYPE     Show the kind of a type
:load FILE     Load a file, and forget what was declared here
:reload        Read the file and its imports again
:quit          Leave, as Ctrl-D does

Input that is not complete goes on in the next line, and an empty line ends it. Ctrl-C stops a run.
";

static INTERRUPT: AtomicBool = AtomicBool::new(false);

struct Repl<'r> {
    session: Session<'r>,
    options: &'r Options,
    console: &'r mut Console,
}

pub(super) fn run(checker: &mut Checker, options: &Options, console: &mut Console) -> io::Result<()> {
    let is_interactive = io::stdin().is_terminal();
    if is_interactive {
        ctrlc::set_handler(|| INTERRUPT.store(true, Ordering::Relaxed)).map_err(io::Error::other)?;
        writeln!(console.out, "lacuna {}. Type :help for help.", env!("CARGO_PKG_VERSION"))?;
    }
    let mut repl = Repl { session: Session::new(checker), options, console };
    if let Some(path) = options.operands.first()
        && !repl.load(Some(path))?
    {
        repl.console.status = Status::Usage;
        return Ok(());
    }
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List).build();
    let mut editor = Editor::<Editing, FileHistory>::with_config(config).map_err(io::Error::other)?;
    // A session works without its history, so a failure to read or write that is let pass.
    let history = history_path().filter(|_| is_interactive);
    history.as_ref().map(|path| editor.load_history(path));
    loop {
        repl.console.out.flush()?;
        editor.set_helper(Some(Editing::new(repl.session.report.clone())));
        let line = match editor.readline(if is_interactive { "> " } else { "" }) {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => {
                if let Some(rest) = editor.helper().and_then(|editing| editing.unfinished.take())
                    && !is_interactive
                {
                    repl.answer(rest.trim())?;
                }
                break;
            }
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                repl.complain("the line is not valid UTF-8");
                continue;
            }
            Err(error) => {
                repl.console.fail(Status::Usage, &format!("cannot read the input: {error}"));
                break;
            }
        };
        if let Some(path) = &history {
            path.parent().map(std::fs::create_dir_all);
            _ = editor.append_history(path);
        }
        if !repl.answer(line.trim())? {
            break;
        }
    }
    Ok(())
}

fn history_path() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("lacuna/history"))
}

impl Repl<'_> {
    /// Says whether the session goes on.
    fn answer(&mut self, line: &str) -> io::Result<bool> {
        if !line.starts_with(':') {
            match entry::classify(line).0 {
                Entry::Nothing => {}
                Entry::Term => self.evaluate(line)?,
                Entry::Declarations => self.declare(line)?,
            }
            return Ok(true);
        }
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match (COMMANDS.into_iter().find(|command| word.len() > 1 && command.starts_with(word)), rest.trim())
        {
            (Some(":quit"), _) => return Ok(false),
            (Some(":help"), _) => self.console.out.write_all(HELP.as_bytes())?,
            (Some(":reload"), _) => _ = self.load(None)?,
            (Some(command), "") => self.complain(&format!("`{command}` needs an argument; see `:help`")),
            (Some(":load"), path) => _ = self.load(Some(Path::new(path)))?,
            (Some(":type"), term) => self.classify(Subject::Term, term)?,
            (Some(_), ty) => self.classify(Subject::Type, ty)?,
            (None, _) => self.complain(&format!("unknown command `{word}`; see `:help`")),
        }
        Ok(true)
    }

    /// A mistake in one line is no failure of the session.
    fn complain(&mut self, message: &str) {
        self.console.fail(Status::Success, message);
    }

    fn diagnose(&mut self, report: &Report) -> io::Result<()> {
        self.console.out.flush()?;
        if let Err(error) = report.verdict() {
            self.console.bug(report.name(), &error.to_string());
        }
        self.console.with_stderr(|sink| messages::write(sink, report, &[], self.options));
        Ok(())
    }

    fn load(&mut self, path: Option<&Path>) -> io::Result<bool> {
        if let Err(complaint) = self.session.load(path) {
            self.complain(&complaint);
            return Ok(false);
        }
        let report = self.session.report.clone();
        self.diagnose(&report)?;
        let (errors, holes) =
            (count(report.module.error_count(), "error"), count(report.open_holes().len(), "hole"));
        writeln!(self.console.out, "loaded {}: {errors}, {holes}", harmless::line(report.name()))?;
        Ok(true)
    }

    fn evaluate(&mut self, term: &str) -> io::Result<()> {
        INTERRUPT.store(false, Ordering::Relaxed);
        let Session { checker, report, .. } = &self.session;
        match checker.run_until(report, term, self.options.limits, &INTERRUPT) {
            Ok(run) => {
                self.diagnose(&run.term)?;
                run::write(self.console, &run, self.options)?;
            }
            Err(error) => run::refuse(self.console, report.name(), &error),
        }
        Ok(())
    }

    fn declare(&mut self, text: &str) -> io::Result<()> {
        let errors = self.session.report.module.error_count();
        let (entered, is_kept) = self.session.declare(text);
        self.diagnose(&entered)?;
        if !is_kept {
            self.console.note("what cannot be read is not declared");
            return Ok(());
        }
        let own = entered.faults().iter().filter(|fault| fault.code.is_error()).count();
        if let broken @ 1.. = (entered.module.error_count() - own).saturating_sub(errors) {
            self.console.note(&format!(
                "this makes {} in earlier declarations; see `:reload`",
                count(broken, "error")
            ));
        }
        let start = entered.scope().text().len() - entered.text().len();
        let mut declared = entered.scope().declarations().filter(|it| it.span.start.offset >= start);
        declared.try_for_each(|it| {
            writeln!(
                self.console.out,
                "{}",
                harmless::line(&format!("{} {} : {}", it.form, it.name, it.classifier))
            )
        })
    }

    fn classify(&mut self, subject: Subject, text: &str) -> io::Result<()> {
        let report = self.session.checker.query(&self.session.report, subject, text, None);
        self.diagnose(&report)?;
        let Some(answer) = report.answer() else { return Ok(()) };
        let holes = report.holes().map(|hole| format!("{} : {}", hole.name, hole.expected));
        let mut lines = [format!("{text} : {}", answer.classifier)].into_iter().chain(holes);
        lines.try_for_each(|line| writeln!(self.console.out, "{}", harmless::lines(&line)))
    }
}
