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
mod variants;

pub(super) use operators::Meaning;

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
    /// Reads the tokens in hand, and then again if they have an error.
    #[inline]
    pub(super) fn with_mending<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> T {
        let (errors, previous, in_gap) = (self.diagnostics.len(), self.previous, self.in_gap);
        let result = read(self);
        if self.diagnostics.len() == errors || self.too_deep {
            return result;
        }
        self.diagnostics.truncate(errors);
        for (position, lexeme) in std::mem::take(&mut self.split_lexemes) {
            self.lexemes[position] = lexeme;
        }
        (self.position, self.token) = (0, self.lexemes[0].token);
        (self.previous, self.in_gap, self.is_cut_off) = (previous, in_gap, false);
        self.uses = Default::default();
        self.is_mending = true;
        let result = read(self);
        self.is_mending = false;
        result
    }

    /// Reports a habit. It leaves no gap, so a slip beside it is still reported.
    #[cold]
    pub(super) fn habit(&mut self, span: Span, message: &str, help: &str, replacement: Option<&str>) {
        let (help, replacement) =
            ((!help.is_empty()).then(|| help.to_owned()), replacement.map(String::from));
        let error = Diagnostic {
            help,
            replacement,
            reach: Reach::Repeats,
            ..Diagnostic::new(Code::Syntax, span, message)
        };
        self.diagnostics.extend((!self.too_deep).then_some(error));
    }

    /// Reports a form that is read with an empty hole. Each keeps an error of its own, which accounts for that hole.
    fn unread(&mut self, span: Span, message: &str, help: &str) {
        self.diagnostics
            .extend((!self.too_deep).then(|| Diagnostic::new(Code::Syntax, span, message).help(help)));
    }

    /// Has a token read as another from now on.
    fn retag(&mut self, position: usize, token: Token) {
        self.lexemes[position].token = token;
        self.token = self.lexemes[self.position].token;
    }

    fn token_at(&self, position: usize) -> Token {
        self.lexemes.get(position).map_or(Token::Stop, |lexeme| lexeme.token)
    }

    fn is_word_at(&self, position: usize, word: &str) -> bool {
        self.token_at(position) == Token::Lower && self.slice(self.lexemes[position].span) == word
    }

    /// Whether nothing stands between this token and the next.
    fn is_joined(&self, position: usize) -> bool {
        self.token_at(position + 1) != Token::Stop
            && self.lexemes[position].span.end == self.lexemes[position + 1].span.start
    }

    /// The first position from `start` on, outside brackets, that `is_end` accepts or that ends the enclosure.
    /// It looks only so far, which keeps the reading of any text linear.
    fn find_near(&mut self, start: usize, is_end: impl Fn(&Self, usize) -> bool) -> usize {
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
