//! Numbers and text.

use super::parser::Parser;
use super::token::Token;
use crate::core::Literal;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Name, Span};

impl Parser<'_, '_> {
    pub(super) fn at_negative_number(&self) -> bool {
        self.at(Token::Minus) && matches!(self.peek(1), Token::Int | Token::Float)
    }

    /// Takes the number, text or symbol in hand. A number may have a sign.
    pub(super) fn literal(&mut self) -> Literal {
        let negative = self.eat(Token::Minus);
        let (token, text) = (self.token, self.token_text());
        let digits = match token {
            Token::Ticked => return Literal::Symbol(self.take_after_sigil().name),
            Token::Text | Token::UnclosedText => return Literal::Text(self.text_literal()),
            Token::Int => &text[text.bytes().position(|digit| digit != b'0').unwrap_or(text.len() - 1)..],
            _ => text,
        };
        self.advance();
        let name = if negative && digits != "0" {
            self.names.intern(&format!("-{digits}"))
        } else {
            self.names.intern(digits)
        };
        if token == Token::Int { Literal::Int(name) } else { Literal::Float(name) }
    }

    /// Takes an integer that is known at the type level, with its sign. `None` if it is too large.
    pub(super) fn small_integer(&mut self) -> Option<i64> {
        let first = self.span();
        let sign = if self.eat(Token::Minus) { -1 } else { 1 };
        let digits = self.token_text().parse::<i128>().ok();
        self.advance();
        let value = digits.and_then(|digits| i64::try_from(sign * digits).ok());
        if value.is_none() {
            let message = format!("{} is past the limit of 64 bits", self.quoted(self.since(first)));
            self.report(Diagnostic::new(Code::Limit, self.since(first), message));
        }
        value
    }

    /// The number after `nth` or `#super`.
    pub(super) fn index(&mut self) -> Option<u32> {
        if !self.at(Token::Int) {
            self.missing("a number");
            return None;
        }
        self.small_integer().map(|index| u32::try_from(index).unwrap_or(u32::MAX))
    }

    /// What stands between the quotes, mended so that it can be printed between quotes again.
    pub(super) fn text_literal(&mut self) -> Name {
        let is_closed = self.at(Token::Text);
        let span = self.advance();
        let inside = Span { start: span.start + 1, end: span.end - u32::from(is_closed) };
        let text = self.slice(inside);
        if !is_closed {
            let error =
                Diagnostic::new(Code::Syntax, self.gap_span(), "expected `\"` before the end of the line");
            self.report(error.related(Span { end: inside.start, ..span }, "to close this text"));
        }
        let (mut mended, mut copied, mut at) = (String::new(), 0, 0);
        while let Some(offset) = text[at..].find('\\') {
            at += offset + 1;
            match escape_length(&text[at..]) {
                Some(length) => at += length,
                None => {
                    let end = at + text[at..].chars().next().map_or(0, char::len_utf8);
                    let start = inside.start as usize;
                    self.bad_escape(Span::new(start + at - 1, start + end));
                    mended += &text[copied..at];
                    mended.push('\\');
                    copied = at;
                }
            }
        }
        if copied == 0 { self.names.intern(text) } else { self.names.intern(&(mended + &text[copied..])) }
    }

    fn bad_escape(&mut self, span: Span) {
        let error = Diagnostic::new(Code::Syntax, span, format!("{} is not an escape", self.quoted(span)));
        self.report(
            error.help(r#"the escapes are `\n`, `\r`, `\t`, `\0`, `\\`, `\"`, `\'` and `\u{1F600}`"#),
        );
    }
}

/// The length of the escape that follows a backslash.
fn escape_length(rest: &str) -> Option<usize> {
    if rest.starts_with(['n', 'r', 't', '0', '\\', '"', '\'']) {
        return Some(1);
    }
    let inside = rest.strip_prefix("u{")?;
    let (digits, after) = inside.split_at(inside.find(|c: char| !c.is_ascii_hexdigit())?);
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    after.starts_with('}').then_some(digits.len() + "u{}".len())
}
