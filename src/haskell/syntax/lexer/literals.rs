//! Numerals, characters and strings (Report §2.5 and §2.6), each named by its text as written.

use super::Lexer;
use super::characters::{continues_word, is_capital};
use super::escapes::{escape_length, escape_or_gap};
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::token::{Sign, Tag};

/// The length of the string that `text` starts with, which opens with that many `quotes`, and whether all in
/// it is allowed. One that is not closed gives its length as the error.
pub(in crate::haskell::syntax) fn quoted_length(text: &str, quotes: usize) -> Result<(usize, bool), usize> {
    let (bytes, mut length, mut is_sound) = (text.as_bytes(), quotes, true);
    loop {
        length += match bytes[length..] {
            [] => return Err(length),
            [b'\n', ..] if quotes == 1 => return Err(length),
            [b'"', ..] if bytes[length..].starts_with(&bytes[..quotes]) => {
                return Ok((length + quotes, is_sound));
            }
            [b'\\', ref rest @ ..] => {
                let escape = escape_or_gap(rest).map(|(length, _)| length);
                is_sound &= escape.is_some();
                1 + escape.unwrap_or(0)
            }
            [byte, ..] => {
                is_sound &= byte != b'\t' || quotes > 1;
                1
            }
        };
    }
}

impl Lexer<'_> {
    /// Takes `prefix` bytes and then digits, which underscores may part, if there is a digit.
    fn digits(&mut self, prefix: usize, radix: u32) -> bool {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        for (at, &byte) in bytes.iter().enumerate().skip(start + prefix) {
            match byte {
                b'_' => {}
                _ if char::from(byte).is_digit(radix) => self.at = at + 1,
                _ => break,
            }
        }
        self.at > start
    }

    /// A numeral, which starts earlier if it has a sign.
    pub(super) fn number(&mut self, start: usize) {
        let radix = match self.rest().as_bytes() {
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', b'o' | b'O', ..] => 8,
            [b'0', b'b' | b'B', ..] => 2,
            _ => 10,
        };
        let radix = if radix != 10 && self.digits(2, radix) { radix } else { 10 };
        self.digits(0, radix);
        let whole = self.at;
        if radix == 10 || radix == 16 && self.extensions.has(Extension::HexFloatLiterals) {
            if self.peek() == '.' && !self.rest().starts_with("._") {
                self.digits(1, radix);
            }
            let marks = if radix == 10 { ['e', 'E'] } else { ['p', 'P'] };
            if let Some(exponent) = self.rest().trim_start_matches('_').strip_prefix(marks) {
                let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
                self.digits(self.rest().len() - unsigned.len(), 10);
            }
        }
        self.literal(if self.at == whole { Tag::Number } else { Tag::Fraction }, start, true);
    }

    /// Takes the `-` that is next as the sign of a numeral, where an extension makes it one.
    pub(super) fn negative_number(&mut self) -> bool {
        let (start, digits) = (self.at, &self.rest()[1..]);
        if !digits.starts_with(|c: char| c.is_ascii_digit()) || self.follows_closely(start) {
            return false;
        }
        let is_unboxed = self.extensions.has(Extension::MagicHash)
            && digits.trim_start_matches(|c| continues_word(c) || c == '.').starts_with('#');
        let is_signed = is_unboxed || self.extensions.has(Extension::NegativeLiterals);
        if is_signed {
            self.at += 1;
            self.number(start);
        }
        is_signed
    }

    fn literal(&mut self, mut tag: Tag, start: usize, is_sound: bool) {
        if self.peek() == '#' {
            if self.extensions.has(Extension::ExtendedLiterals) && self.rest()[1..].starts_with(is_capital) {
                (tag, self.at) = (Tag::Primitive, self.at + 1);
                self.skip_while(continues_word);
            } else if self.extensions.has(Extension::MagicHash) {
                (tag, self.at) = (Tag::Primitive, self.at + 1 + usize::from(self.rest().starts_with("##")));
            }
        }
        let name = self.names.intern(&self.text[start..self.at]);
        self.push(tag, start, None, name).sign = if is_sound { Sign::Plain } else { Sign::Flawed };
    }

    #[inline(never)]
    pub(super) fn string(&mut self) {
        let is_multiline =
            self.rest().starts_with("\"\"\"") && self.extensions.has(Extension::MultilineStrings);
        match quoted_length(self.rest(), if is_multiline { 3 } else { 1 }) {
            Ok((length, is_sound)) => {
                self.at += length;
                self.literal(Tag::String, self.at - length, is_sound);
            }
            Err(length) => self.mark(Tag::UnclosedString, length),
        }
    }

    pub(super) fn char_or_tick(&mut self) {
        let rest = self.rest();
        let mut chars = rest.char_indices().skip(1);
        let closing = match chars.next() {
            Some((_, '\\')) => {
                chars.skip(1).take(16).take_while(|(_, c)| *c != '\n').find(|(_, c)| *c == '\'')
            }
            Some((_, '\'' | '\n')) => None,
            _ => chars.next().filter(|(_, c)| *c == '\''),
        };
        let Some((offset, _)) = closing else { return self.mark(Tag::Tick, 1) };
        let is_sound = match &rest.as_bytes()[1..offset] {
            b"\t" | b"\\&" => false,
            [b'\\', escape @ ..] => escape_length(escape) == Some(escape.len()),
            _ => true,
        };
        self.at += offset + 1;
        self.literal(Tag::Char, self.at - offset - 1, is_sound);
    }
}
