//! The lexer (Report §2), written by hand since extensions and white space decide what a token is.

mod brackets;
mod characters;
mod escapes;
mod literals;

pub(super) use brackets::Pairing;
pub(crate) use characters::starts_variable;
use characters::{CONTINUES_WORD, continues_word, is_capital, is_symbol, starts_word};
pub(super) use escapes::respelled;
pub(super) use literals::quoted_length;

use super::token::{Sign, Spacing, Tag, Tags, Token, tags};
use super::{Extension, Extensions, pragmas, preprocess};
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
    let mut lexer = Lexer {
        text,
        at: start,
        extensions,
        names,
        lexed,
        starts_line: true,
        measured: (start, 1),
        pairing: Pairing::default(),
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

struct Lexer<'t> {
    text: &'t str,
    at: usize,
    extensions: Extensions,
    names: &'t mut Names,
    lexed: Lexed,
    starts_line: bool,
    /// An offset on the current line, and its column.
    measured: (usize, u32),
    pairing: Pairing,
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
                b'0'..=b'9' => self.number(self.at),
                b'"' => self.string(),
                b'\'' => self.char_or_tick(),
                b'(' => self.open_paren(),
                b')' => self.close(Tag::CloseParen, 1),
                b'[' => self.open_bracket(),
                b']' => self.close(Tag::CloseBracket, 1),
                b',' => self.mark(Tag::Comma, 1),
                b';' => self.mark(Tag::Semicolon, 1),
                b'`' => self.mark(Tag::Backtick, 1),
                b'{' if self.rest().starts_with("{-") => self.comment(),
                b'{' => self.open(Tag::OpenBrace, 1),
                b'}' => self.close(Tag::CloseBrace, 1),
                b'#' if self.measured == (self.at, 1) && self.is_directive() => self.skip_line(),
                _ => match self.peek() {
                    c if is_symbol(c) => self.symbol(),
                    c if starts_word(c) => self.word(),
                    c if c.is_whitespace() || c == '\u{feff}' => self.at += c.len_utf8(),
                    c @ '⟦' => self.open(Tag::OpenQuote, c.len_utf8()),
                    c @ '⟧' => self.close(Tag::CloseQuote, c.len_utf8()),
                    c @ '⦇' => self.open(Tag::OpenBanana, c.len_utf8()),
                    c @ '⦈' => self.close(Tag::CloseBanana, c.len_utf8()),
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
    fn push(&mut self, tag: Tag, start: usize, qualifier: Option<Name>, name: Name) -> &mut Token {
        let starts_line = std::mem::take(&mut self.starts_line);
        let matters = starts_line || self.last_tag().may_open_block();
        let (column, span) = (if matters { self.column(start) } else { 0 }, Span::new(start, self.at));
        self.pairing.pass_column(column);
        let (sign, spacing, index) = (Sign::Plain, Spacing::Loose, self.lexed.tokens.len());
        self.lexed.tokens.push(Token {
            tag,
            sign,
            spacing,
            starts_line,
            column,
            partner: 0,
            qualifier,
            name,
            span,
        });
        &mut self.lexed.tokens[index]
    }

    #[inline]
    fn last_tag(&self) -> Tag {
        self.lexed.tokens.last().map_or(Tag::End, |last| last.tag)
    }

    /// Whether a name, a literal or a bracket ends just at `offset`.
    fn follows_closely(&self, offset: usize) -> bool {
        const ENDS_ATOM: Tags = Tags::CLOSERS
            .and(tags!(Variable | Constructor | Forall | Underscore | Label | CloseBrace | QuasiQuote))
            .and(tags!(Number | Fraction | String | Char | Primitive));
        self.lexed
            .tokens
            .last()
            .is_some_and(|last| last.span.end as usize == offset && ENDS_ATOM.has(last.tag))
    }

    fn mark(&mut self, tag: Tag, length: usize) {
        self.at += length;
        self.push(tag, self.at - length, None, Name::ANONYMOUS);
    }

    #[inline(always)]
    fn named(&mut self, tag: Tag, start: usize, name_start: usize) -> &mut Token {
        let qualifier = (name_start > start).then(|| self.names.intern(&self.text[start..name_start - 1]));
        let name = self.names.intern(&self.text[name_start..self.at]);
        self.push(tag, start, qualifier, name)
    }

    #[inline(never)]
    fn comment(&mut self) {
        const TOKENS: [&str; 6] = ["SOURCE", "SCC", "OVERLAPPING", "OVERLAPPABLE", "OVERLAPS", "INCOHERENT"];
        let (start, rest) = (self.at, self.rest());
        let length = pragmas::length(rest);
        self.at += length.unwrap_or(rest.len());
        let keyword = length.and(pragmas::keyword(rest)).unwrap_or_default();
        if let Some(keyword) = TOKENS.iter().find(|known| known.eq_ignore_ascii_case(keyword)) {
            let name = self.names.intern(keyword);
            self.push(Tag::Pragma, start, None, name);
            return;
        }
        // A macro may give `{-# INLINE f #-}; f = g`. The pragma is a declaration, so the line is indented as that is.
        if self.starts_line && !keyword.is_empty() && self.rest().trim_start_matches(' ').starts_with(';') {
            self.at += self.rest().find(';').map_or(0, |semicolon| semicolon + 1);
            self.push(Tag::Semicolon, start, None, Name::ANONYMOUS);
            return;
        }
        self.lexed.open_comment = length.is_none().then(|| Span::new(start, start + 2));
        self.lexed.comments.push(Span::new(start, self.at));
    }

    /// A name, with the module that qualifies it.
    #[inline]
    fn word(&mut self) {
        let start = self.at;
        loop {
            let (name_start, capital) = (self.at, is_capital(self.peek()));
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
                        let sign = if c == ':' { Sign::Constructor } else { Sign::Plain };
                        self.named(Tag::Operator, start, name_start).sign = sign;
                        return;
                    }
                    _ => self.at -= 1,
                }
            }
            if self.peek() == '#' && self.extensions.has(Extension::MagicHash) {
                self.skip_while(|c| c == '#');
            }
            let word = &self.text.as_bytes()[name_start..self.at];
            match if capital { Tag::Constructor } else { Tag::of_word(word) } {
                tag @ (Tag::Constructor | Tag::Variable | Tag::Forall) => self.named(tag, start, name_start),
                tag if !self.is_reserved(tag) => self.named(Tag::Variable, start, name_start),
                tag if name_start == start => self.push(tag, start, None, Name::ANONYMOUS),
                tag @ (Tag::Do | Tag::Mdo) => self.named(tag, start, name_start),
                _ => self.named(Tag::Variable, start, name_start),
            };
            return;
        }
    }

    /// Whether the word just taken is the keyword that it is spelled as.
    fn is_reserved(&self, keyword: Tag) -> bool {
        let (has, next) = (|extension| self.extensions.has(extension), || self.rest().trim_start());
        match keyword {
            // Before GHC 9.4, `\cases -> e` binds a variable.
            Tag::Cases => {
                self.last_tag() == Tag::Backslash && has(Extension::LambdaCase) && !next().starts_with("->")
            }
            Tag::Foreign => {
                has(Extension::ForeignFunctionInterface)
                    || next().starts_with("import")
                    || next().starts_with("export")
            }
            Tag::Mdo => has(Extension::RecursiveDo),
            Tag::Proc => has(Extension::Arrows),
            Tag::Rec => has(Extension::RecursiveDo) || has(Extension::Arrows),
            Tag::Static => has(Extension::StaticPointers),
            Tag::Transform => has(Extension::TransformListComp),
            _ => true,
        }
    }

    #[inline(never)]
    fn symbol(&mut self) {
        let start = self.at;
        let is_taken = match self.peek() {
            '#' => self.close_with_symbol() || self.label(),
            '|' => self.close_with_symbol(),
            '-' => self.negative_number(),
            _ => false,
        };
        if is_taken {
            return;
        }
        self.skip_while(is_symbol);
        let symbol = &self.text[start..self.at];
        if symbol.len() >= 2 && symbol.bytes().all(|byte| byte == b'-') {
            self.at = start;
            return self.skip_line();
        }
        // In `(#|#)` the last `#` closes the bracket.
        if self.peek() == ')' && symbol.len() > 1 && symbol.trim_start_matches('|') == "#" {
            let is_unboxed = |&open: &usize| self.lexed.tokens[open].tag == Tag::OpenUnboxed;
            self.at -= usize::from(self.pairing.brackets.last().is_some_and(is_unboxed));
        }
        match Tag::of_symbol(symbol) {
            tag @ (Tag::Operator | Tag::Colon) => {
                let spacing = match self.peek() {
                    c if !continues_word(c) && !matches!(c, '(' | '[' | '"' | '⟦') => Spacing::Loose,
                    _ if self.follows_closely(start) => Spacing::Tight,
                    _ => Spacing::Prefix,
                };
                let token = self.named(tag, start, start);
                (token.sign, token.spacing) = (Sign::of_operator(symbol.as_bytes()), spacing);
            }
            tag => _ = self.push(tag, start, None, Name::ANONYMOUS),
        }
    }

    /// Takes `#name` or `#"name"`, if that is next.
    fn label(&mut self) -> bool {
        let (start, rest) = (self.at, &self.rest()[1..]);
        if !self.extensions.has(Extension::OverloadedLabels) {
            return false;
        }
        let (text, length) = if rest.starts_with('"') {
            quoted_length(rest, 1).map_or(("", 0), |(length, _)| (&rest[1..length - 1], length))
        } else {
            let length = rest.find(|c| !continues_word(c)).unwrap_or(rest.len());
            (&rest[..length], length)
        };
        if length > 0 {
            self.at += 1 + length;
            let name = self.names.intern(text);
            self.push(Tag::Label, start, None, name);
        }
        length > 0
    }
}
