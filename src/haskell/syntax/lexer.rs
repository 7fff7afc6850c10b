//! The lexer (Report §2), written by hand since extensions and white space decide what a token is.

use unicode_ident::{is_xid_continue, is_xid_start};

use super::token::{Tag, Token};
use super::{Extension, Extensions, preprocess};
use crate::source::{Name, Names, Span};

#[derive(Default)]
pub(super) struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    /// Where a `{-` is never closed.
    pub open_comment: Option<Span>,
    /// Whether a line of code is meant for the C preprocessor.
    pub has_directive: bool,
}

pub(super) fn lex(text: &str, start: usize, extensions: Extensions, names: &mut Names) -> Lexed {
    let lexed =
        Lexed { tokens: Vec::with_capacity((text.len() - start).min(1 << 22) / 2), ..Lexed::default() };
    let last_quote_end = if extensions.has(Extension::QuasiQuotes) { text.rfind("|]") } else { None };
    let (measured, braces) = ((start, 1), Vec::new());
    let mut lexer = Lexer {
        text,
        at: start,
        extensions,
        names,
        lexed,
        starts_line: true,
        measured,
        braces,
        last_quote_end,
    };
    lexer.run();
    lexer.lexed
}

/// The length of the nested comment that `text` starts with, if it is closed.
pub(super) fn comment_length(text: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 2, 1_usize);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"{-" => (at, depth) = (at + 2, depth + 1),
            b"-}" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

fn is_symbol(c: char) -> bool {
    match c {
        '!' | '#' | '$' | '%' | '&' | '*' | '+' | '.' | '/' | '<' | '=' | '>' | '?' | '@' | '\\' | '^'
        | '|' | '-' | '~' | ':' => true,
        _ => !c.is_ascii() && !c.is_alphanumeric() && !c.is_whitespace() && !c.is_control(),
    }
}

fn starts_word(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_' || !c.is_ascii() && is_xid_start(c)
}

/// By byte, and false for all that is not ASCII.
const CONTINUES_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
        byte += 1;
    }
    table
};

fn continues_word(c: char) -> bool {
    if c.is_ascii() { CONTINUES_WORD[c as usize] } else { is_xid_continue(c) || c.is_numeric() }
}

struct Lexer<'t> {
    text: &'t str,
    at: usize,
    extensions: Extensions,
    names: &'t mut Names,
    lexed: Lexed,
    starts_line: bool,
    /// An offset on the current line, and its column.
    measured: (usize, u32),
    /// The tokens that are unclosed `{`.
    braces: Vec<usize>,
    last_quote_end: Option<usize>,
}

impl<'t> Lexer<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    #[inline(always)]
    fn peek(&self) -> char {
        match self.text.as_bytes().get(self.at) {
            Some(&byte) if byte.is_ascii() => char::from(byte),
            _ => self.peek_wide(),
        }
    }

    #[cold]
    fn peek_wide(&self) -> char {
        self.rest().chars().next().unwrap_or('\0')
    }

    #[inline]
    fn skip_while(&mut self, belongs: impl Fn(char) -> bool) {
        while let c = self.peek()
            && belongs(c)
        {
            self.at += c.len_utf8();
        }
    }

    fn skip_line(&mut self) {
        let start = self.at;
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        self.lexed.comments.push(Span::new(start, self.at));
    }

    fn run(&mut self) {
        while let Some(&byte) = self.text.as_bytes().get(self.at) {
            match byte {
                b' ' | b'\t' | b'\r' | 0xb | 0xc => self.at += 1,
                b'\n' => {
                    self.at += 1;
                    (self.starts_line, self.measured) = (true, (self.at, 1));
                }
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(),
                b'0'..=b'9' => self.number(),
                b'"' => self.string(),
                b'\'' => self.char_or_tick(),
                b'(' if self.opens_unboxed() => self.mark(Tag::OpenUnboxed, 2),
                b'(' => self.mark(Tag::OpenParen, 1),
                b')' => self.mark(Tag::CloseParen, 1),
                b'[' => match self.quasi_quote_length() {
                    Some(length) => self.mark(Tag::QuasiQuote, length),
                    None => self.mark(Tag::OpenBracket, 1),
                },
                b']' => self.mark(Tag::CloseBracket, 1),
                b',' => self.mark(Tag::Comma, 1),
                b';' => self.mark(Tag::Semicolon, 1),
                b'`' => self.mark(Tag::Backtick, 1),
                b'{' if self.rest().starts_with("{-") => self.comment(),
                b'{' => {
                    self.braces.push(self.lexed.tokens.len());
                    self.mark(Tag::OpenBrace, 1);
                }
                b'}' => {
                    if let Some(open) = self.braces.pop() {
                        self.lexed.tokens[open].partner = (self.lexed.tokens.len() - open) as u32;
                    }
                    self.mark(Tag::CloseBrace, 1);
                }
                b'#' if self.measured == (self.at, 1) && self.is_directive() => self.skip_line(),
                _ => match self.peek() {
                    c if starts_word(c) => self.word(),
                    c if c.is_whitespace() || c == '\u{feff}' => self.at += c.len_utf8(),
                    c if is_symbol(c) => self.symbol(),
                    c => self.mark(Tag::Other, c.len_utf8()),
                },
            }
        }
    }

    fn is_directive(&mut self) -> bool {
        let found = preprocess::directive(self.rest()).is_some();
        self.lexed.has_directive |= found;
        found || self.rest().starts_with("#!")
    }

    /// Tab stops are 8 columns apart.
    #[inline(never)]
    fn column(&mut self, offset: usize) -> u32 {
        let (from, column) = self.measured;
        let column = self.text[from..offset].bytes().fold(column, |column, byte| match byte {
            b'\n' => 1,
            b'\t' => column + 8 - (column - 1) % 8,
            0x80..0xc0 => column,
            _ => column + 1,
        });
        self.measured = (offset, column);
        column
    }

    #[inline(always)]
    fn push(&mut self, tag: Tag, start: usize, qualifier: Option<Name>, name: Name) {
        let starts_line = std::mem::take(&mut self.starts_line);
        let matters = starts_line || self.lexed.tokens.last().is_some_and(|last| last.tag.opens_block());
        let (column, span) = (if matters { self.column(start) } else { 0 }, Span::new(start, self.at));
        let is_prefix = tag == Tag::Operator && self.is_prefix(start);
        self.lexed.tokens.push(Token {
            tag,
            starts_line,
            is_prefix,
            column,
            partner: 0,
            qualifier,
            name,
            span,
        });
    }

    #[inline(never)]
    fn is_prefix(&self, start: usize) -> bool {
        let closes = |c: char| continues_word(c) || matches!(c, ')' | ']' | '}' | '"');
        let before = &self.text[..start];
        let opens = continues_word(self.peek()) || matches!(self.peek(), '(' | '[' | '"');
        opens && (before.ends_with("-}") || !before.ends_with(closes))
    }

    fn mark(&mut self, tag: Tag, length: usize) {
        self.at += length;
        self.push(tag, self.at - length, None, Name::ANONYMOUS);
    }

    #[inline(always)]
    fn named(&mut self, tag: Tag, start: usize, name_start: usize) {
        let qualifier = (name_start > start).then(|| self.names.intern(&self.text[start..name_start - 1]));
        let name = self.names.intern(&self.text[name_start..self.at]);
        self.push(tag, start, qualifier, name);
    }

    #[inline(never)]
    fn comment(&mut self) {
        let Some(length) = comment_length(self.rest()) else {
            self.lexed.open_comment = Some(Span::new(self.at, self.at + 2));
            self.lexed.comments.push(Span::new(self.at, self.text.len()));
            self.at = self.text.len();
            return;
        };
        let pragma = self.rest()[..length].strip_prefix("{-#").and_then(|rest| rest.strip_suffix("#-}"));
        if pragma.is_some_and(|pragma| pragma.trim().eq_ignore_ascii_case("SOURCE")) {
            return self.mark(Tag::SourcePragma, length);
        }
        self.lexed.comments.push(Span::new(self.at, self.at + length));
        self.at += length;
    }

    /// A name, with the module that qualifies it.
    #[inline]
    fn word(&mut self) {
        let start = self.at;
        loop {
            let (name_start, capital) = (self.at, self.peek().is_uppercase());
            let rest = &self.text.as_bytes()[self.at..];
            self.at += rest.iter().take_while(|&&byte| CONTINUES_WORD[usize::from(byte)]).count();
            if !self.peek().is_ascii() {
                self.skip_while(continues_word);
            }
            if capital && self.peek() == '.' {
                self.at += 1;
                match self.peek() {
                    c if starts_word(c) => continue,
                    c if is_symbol(c) => {
                        let name_start = self.at;
                        self.skip_while(is_symbol);
                        return self.named(Tag::Operator, start, name_start);
                    }
                    _ => self.at -= 1,
                }
            }
            if self.peek() == '#' && self.extensions.has(Extension::MagicHash) {
                self.skip_while(|c| c == '#');
            }
            let word = &self.text.as_bytes()[name_start..self.at];
            let after_lambda = || self.lexed.tokens.last().is_some_and(|last| last.tag == Tag::Backslash);
            return match if capital { Tag::Constructor } else { Tag::of_word(word) } {
                Tag::TermKeyword if after_lambda() => {
                    self.push(Tag::BlockKeyword, start, None, Name::ANONYMOUS)
                }
                tag @ (Tag::Constructor | Tag::Variable | Tag::Forall) => self.named(tag, start, name_start),
                tag => self.push(tag, start, None, Name::ANONYMOUS),
            };
        }
    }

    #[inline(never)]
    fn symbol(&mut self) {
        let start = self.at;
        if self.rest().starts_with("#)") && self.extensions.has(Extension::UnboxedTuples) {
            return self.mark(Tag::CloseUnboxed, 2);
        }
        self.skip_while(is_symbol);
        let symbol = &self.text[start..self.at];
        if symbol.len() >= 2 && symbol.bytes().all(|byte| byte == b'-') {
            self.at = start;
            return self.skip_line();
        }
        // In `(#|#)` the last `#` closes the bracket.
        if symbol.trim_start_matches('|') == "#" && symbol.len() > 1 && self.peek() == ')' {
            let opened = self.lexed.tokens.last().is_some_and(|last| last.tag == Tag::OpenUnboxed);
            self.at -= usize::from(opened);
        }
        match Tag::of_symbol(symbol) {
            tag @ (Tag::Operator | Tag::Colon) => self.named(tag, start, start),
            tag => self.push(tag, start, None, Name::ANONYMOUS),
        }
    }

    /// `(#.)` is an operator in parentheses, where `(##)` and `(#|#)` are unboxed.
    fn opens_unboxed(&self) -> bool {
        self.extensions.has(Extension::UnboxedTuples)
            && self.rest().strip_prefix("(#").is_some_and(|rest| {
                !rest.starts_with(is_symbol) || rest.trim_start_matches(['|', ' ']).starts_with("#)")
            })
    }

    fn quasi_quote_length(&self) -> Option<usize> {
        let (last_end, rest) = (self.last_quote_end?, &self.rest()[1..]);
        let quoter = &rest[..rest.find(|c| !continues_word(c) && c != '.')?];
        let body = rest[quoter.len()..].strip_prefix('|')?;
        let body_start = self.text.len() - body.len();
        let is_variable =
            quoter.rsplit('.').next()?.starts_with(|c: char| starts_word(c) && !c.is_uppercase());
        let is_code =
            matches!(quoter, "d" | "e" | "p" | "t") && self.extensions.has(Extension::TemplateHaskell);
        if !is_variable || is_code || last_end < body_start {
            return None;
        }
        Some(body_start + body.find("|]")? + 2 - self.at)
    }

    fn number(&mut self) {
        let start = self.at;
        self.skip_while(|c| c.is_ascii_alphanumeric() || c == '_');
        self.named(Tag::Number, start, start);
    }

    fn literal(&mut self, tag: Tag, length: usize, quotes: usize) {
        let name = self.names.intern(&self.rest()[quotes..length - quotes]);
        self.at += length;
        self.push(tag, self.at - length, None, name);
    }

    #[inline(never)]
    fn string(&mut self) {
        let bytes = self.rest().as_bytes();
        let multiline = bytes.starts_with(b"\"\"\"") && self.extensions.has(Extension::MultilineStrings);
        let (quotes, mut length) = if multiline { (&bytes[..3], 3) } else { (&bytes[..1], 1) };
        while !bytes[length..].starts_with(quotes) {
            length += match bytes[length..] {
                [] => return self.mark(Tag::Other, length),
                [b'\n', ..] if !multiline => return self.mark(Tag::Other, length),
                [b'\\', b'^', b'\\', ..] => 3,
                [b'\\', b'"' | b'\\', ..] => 2,
                // A gap runs to the next backslash.
                [b'\\', ref rest @ ..] => match rest.iter().position(|byte| !byte.is_ascii_whitespace()) {
                    Some(blank) if rest[blank] == b'\\' => blank + 2,
                    _ => 1,
                },
                _ => 1,
            };
        }
        self.literal(Tag::String, length + quotes.len(), quotes.len());
    }

    fn char_or_tick(&mut self) {
        let mut chars = self.rest().char_indices().skip(1);
        let closing = match chars.next() {
            Some((_, '\\')) => {
                chars.skip(1).take(10).take_while(|(_, c)| *c != '\n').find(|(_, c)| *c == '\'')
            }
            Some((_, '\'' | '\n')) => None,
            _ => chars.next().filter(|(_, c)| *c == '\''),
        };
        match closing {
            Some((offset, _)) => self.literal(Tag::Char, offset + 1, 1),
            None => self.mark(Tag::Tick, 1),
        }
    }
}
