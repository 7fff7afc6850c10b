//! What the line editor asks: how a word may go on, and whether the input is complete.

use std::cell::Cell;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper, Result};

use super::COMMANDS;
use crate::driver::{Report, entry};

pub(super) struct Editing {
    scope: Report,
    /// What has been typed, while that is not complete.
    pub unfinished: Cell<Option<String>>,
}

impl Editing {
    pub fn new(scope: Report) -> Editing {
        Editing { scope, unfinished: Cell::default() }
    }
}

impl Completer for Editing {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, context: &Context<'_>) -> Result<(usize, Vec<Pair>)> {
        let before = &line[..at];
        let (start, mut names) = match before.split_once(' ') {
            Some((command, _)) if command.len() > 1 && ":load".starts_with(command) => {
                return FilenameCompleter::new().complete(line, at, context);
            }
            None if before.starts_with(':') => (0, COMMANDS.map(str::to_owned).to_vec()),
            _ => {
                let stem =
                    before.trim_end_matches(|it: char| it.is_alphanumeric() || matches!(it, '_' | '\''));
                (stem.len(), entry::names_in_scope(&self.scope))
            }
        };
        names.retain(|name| name.starts_with(&before[start..]));
        names.sort_unstable();
        names.dedup();
        Ok((start, names.into_iter().map(|name| Pair { display: name.clone(), replacement: name }).collect()))
    }
}

impl Validator for Editing {
    fn validate(&self, context: &mut ValidationContext<'_>) -> Result<ValidationResult> {
        let input = context.input();
        let goes_on =
            !input.trim_start().starts_with(':') && !input.ends_with('\n') && entry::classify(input).1;
        self.unfinished.set(goes_on.then(|| input.to_owned()));
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Hinter for Editing {
    type Hint = String;
}

impl Highlighter for Editing {}

impl Helper for Editing {}
