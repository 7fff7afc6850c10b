//! The habits of Haskell and OCaml. Each gets one error a file, with its mend, and is then read as what it means.
//!
//! Many are also good `.lac` up to a point: `match x with` starts as an application. So a declaration is first read
//! by the grammar alone, and only one that has an error is read again, with [`Parser::is_mending`] set.

mod arms;
mod clauses;
mod declarations;
mod layout;
mod operators;
mod terms;
mod types;
mod unbound;
mod variants;

pub(super) use operators::Meaning;
pub(crate) use unbound::explain_unbound;

use super::parser::Parser;
use super::token::Token;
use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::source::Span;

/// Whose definition is in hand. Where a token has two readings, that language's comes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Own,
    /// `(x : xs)` is a list.
    Haskell,
    /// `x |> f` is an application.
    Ml,
}

impl Parser<'_, '_> {
    /// Reports a habit. It leaves no gap, so a slip beside it is still reported.
    #[cold]
    pub(super) fn habit(&mut self, span: Span, message: &str, help: &str, replacement: Option<&str>) {
        self.reaching_habit(Self::habit_error(span, message, help, replacement), Reach::Repeats);
    }

    /// Reports a habit that cannot be read as what it means, so that other diagnostics follow from it.
    fn reaching_habit(&mut self, habit: Diagnostic, reach: Reach) {
        self.diagnostics.extend((!self.too_deep).then_some(Diagnostic { reach, ..habit }));
    }

    pub(super) fn habit_error(
        span: Span,
        message: &str,
        help: &str,
        replacement: Option<&str>,
    ) -> Diagnostic {
        let (help, replacement) =
            ((!help.is_empty()).then(|| help.to_owned()), replacement.map(String::from));
        Diagnostic {
            help,
            replacement,
            reach: Reach::Repeats,
            ..Diagnostic::new(Code::Syntax, span, message)
        }
    }

    /// Has a token read as another from now on.
    fn retag(&mut self, position: usize, token: Token) {
        self.lexemes[position].token = token;
        self.token = self.lexemes[self.position].token;
    }

    pub(super) fn token_at(&self, position: usize) -> Token {
        self.lexemes.get(position).map_or(Token::Stop, |lexeme| lexeme.token)
    }

    fn is_word_at(&self, position: usize, word: &str) -> bool {
        self.token_at(position) == Token::Lower && self.slice(self.lexemes[position].span) == word
    }

    /// Whether nothing stands between this token and the next.
    pub(super) fn is_joined(&self, position: usize) -> bool {
        self.token_at(position + 1) != Token::Stop
            && self.lexemes[position].span.end == self.lexemes[position + 1].span.start
    }

    /// The first position from `start` on, outside brackets, that `is_end` accepts or that ends the enclosure.
    /// It looks only so far, which keeps the reading of any text linear.
    pub(super) fn find_near(&mut self, start: usize, is_end: impl Fn(&Self, usize) -> bool) -> usize {
        const NEAR: usize = 64;
        let mut position = start.min(self.lexemes.len() - 1);
        for _ in 0..NEAR {
            let token = self.token_at(position);
            if token == Token::Stop || token.is_closer() || is_end(self, position) {
                break;
            }
            position = self.after_group(position);
        }
        position
    }
}
