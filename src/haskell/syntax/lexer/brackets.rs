//! Brackets of every sort, and the pairing that lets the parser look past them in one step.

use super::Lexer;
use super::characters::{continues_word, is_symbol, starts_variable};
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::token::{Tag, Tags, Token};

/// The positions of the tokens that are open.
#[derive(Default)]
pub(in crate::haskell::syntax) struct Pairing {
    braces: Vec<usize>,
    pub(super) brackets: Vec<usize>,
}

impl Pairing {
    /// Pairs tokens that have been edited.
    pub fn redo(tokens: &mut [Token]) {
        let mut pairing = Pairing::default();
        for at in 0..tokens.len() {
            tokens[at].partner = 0;
            pairing.pass_column(tokens[at].column);
            match tokens[at].tag {
                tag if tag == Tag::OpenBrace || Tags::OPENERS.has(tag) => pairing.open(tag, at),
                tag if tag == Tag::CloseBrace || Tags::CLOSERS.has(tag) => {
                    pairing.close(tag, &mut tokens[..=at])
                }
                _ => {}
            }
        }
    }

    /// In the first column a new declaration starts, so no bracket that is still open will be closed.
    #[inline(always)]
    pub(super) fn pass_column(&mut self, column: u32) {
        if column == 1 && self.braces.is_empty() {
            self.brackets.clear();
        }
    }

    fn open(&mut self, tag: Tag, at: usize) {
        if tag == Tag::OpenBrace { self.braces.push(at) } else { self.brackets.push(at) }
    }

    /// The last token closes. It may pass over one bracket of another sort, which is then never closed.
    fn close(&mut self, tag: Tag, tokens: &mut [Token]) {
        let opener = if tag == Tag::CloseBrace {
            self.braces.pop()
        } else {
            let passed =
                self.brackets.iter().rev().take(2).position(|&open| tokens[open].tag.closer() == tag);
            passed.and_then(|passed| self.brackets.drain(self.brackets.len() - passed - 1..).next())
        };
        if let Some(opener) = opener {
            tokens[opener].partner = (tokens.len() - 1 - opener) as u32;
        }
    }
}

impl Lexer<'_> {
    pub(super) fn open(&mut self, tag: Tag, length: usize) {
        self.mark(tag, length);
        self.pairing.open(tag, self.lexed.tokens.len() - 1);
    }

    pub(super) fn close(&mut self, tag: Tag, length: usize) {
        self.mark(tag, length);
        self.pairing.close(tag, &mut self.lexed.tokens);
    }

    /// `(#.)` and `(||)` are operators in parentheses, where `(##)` and `(#|#)` are unboxed.
    pub(super) fn open_paren(&mut self) {
        let rest = &self.rest()[1..];
        if let Some(rest) = rest.strip_prefix('#')
            && self.extensions.has(Extension::UnboxedTuples)
            && (!rest.starts_with(is_symbol) || rest.trim_start_matches(['|', ' ']).starts_with("#)"))
        {
            self.open(Tag::OpenUnboxed, 2);
        } else if let Some(rest) = rest.strip_prefix('|')
            && self.extensions.has(Extension::Arrows)
            && !rest.starts_with(is_symbol)
        {
            self.open(Tag::OpenBanana, 2);
        } else {
            self.open(Tag::OpenParen, 1);
        }
    }

    pub(super) fn open_bracket(&mut self) {
        if self.extensions.has(Extension::TemplateHaskell) {
            match self.rest().as_bytes()[1..] {
                [b'e', b'|', b'|', ..] => return self.open(Tag::OpenQuote, 4),
                [b'|', b'|', ..] | [b'e', b'|', ..] => return self.open(Tag::OpenQuote, 3),
                [b'|', ..] => return self.open(Tag::OpenQuote, 2),
                [b'd', b'|', ..] => return self.open(Tag::OpenDeclarations, 3),
                [b't' | b'p', b'|', ..] => {
                    let letter = self.names.intern(&self.rest()[1..2]);
                    self.open(Tag::OpenQuote, 3);
                    return self.lexed.tokens.last_mut().into_iter().for_each(|quote| quote.name = letter);
                }
                _ => {}
            }
        }
        match self.quasi_quote_length() {
            Some(length) => self.mark(Tag::QuasiQuote, length),
            None => self.open(Tag::OpenBracket, 1),
        }
    }

    /// Takes a closing bracket that starts with a symbol, if one is next.
    pub(super) fn close_with_symbol(&mut self) -> bool {
        let (tag, length, extension) = match self.rest().as_bytes() {
            [b'#', b')', ..] => (Tag::CloseUnboxed, 2, Extension::UnboxedTuples),
            [b'|', b']', ..] => (Tag::CloseQuote, 2, Extension::TemplateHaskell),
            [b'|', b'|', b']', ..] => (Tag::CloseQuote, 3, Extension::TemplateHaskell),
            [b'|', b')', ..] => (Tag::CloseBanana, 2, Extension::Arrows),
            _ => return false,
        };
        if self.extensions.has(extension) {
            self.close(tag, length);
        }
        self.extensions.has(extension)
    }

    fn quasi_quote_length(&self) -> Option<usize> {
        let (last_end, rest) = (self.last_quote_end?, &self.rest()[1..]);
        let quoter = &rest[..rest.find(|c| !continues_word(c) && c != '.')?];
        let body = rest[quoter.len()..].strip_prefix('|')?;
        let body_start = self.text.len() - body.len();
        if !quoter.rsplit('.').next()?.starts_with(starts_variable) || last_end < body_start {
            return None;
        }
        Some(body_start + body.find("|]")? + 2 - self.at)
    }
}
