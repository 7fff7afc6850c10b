//! Text to tokens. Nothing that is left open here reaches past the next declaration.

use logos::Logos;
use unicode_ident::is_xid_start;

use super::token::Token;
use crate::source::Span;
use crate::syntax::is_word;

#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme {
    pub token: Token,
    pub span: Span,
}

pub(super) struct Lexer<'t> {
    automaton: logos::Lexer<'t, Token>,
    /// Where comments open that never close, found together so that the text is searched once.
    unclosed_comments: Vec<usize>,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, start: usize) -> Lexer<'t> {
        let mut automaton = Token::lexer(text);
        automaton.bump(start);
        Lexer { automaton, unclosed_comments: Vec::new() }
    }

    /// Goes on at a later offset, where a token starts.
    pub fn skip_to(&mut self, offset: usize) {
        self.automaton.bump(offset - self.automaton.span().end);
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) {
        let rest = self.automaton.remainder();
        self.automaton.bump(rest.find(|c| !wanted(c)).unwrap_or(rest.len()));
    }

    fn next_is(&self, wanted: impl Fn(char) -> bool) -> bool {
        self.automaton.remainder().starts_with(wanted)
    }

    #[inline]
    fn next_is_ascii(&self) -> bool {
        self.automaton.remainder().as_bytes().first().is_none_or(u8::is_ascii)
    }

    #[inline]
    fn ends_plainly(&self) -> bool {
        self.automaton
            .remainder()
            .as_bytes()
            .first()
            .is_none_or(|&next| next.is_ascii() && next != b'#' && next != b'*')
    }

    /// A name may end in its module: `T#"Data.Vec"`.
    fn with_module(&mut self, token: Token) -> Token {
        if let (Token::Lower | Token::Upper | Token::Ticked, Some(rest)) =
            (token, self.automaton.remainder().strip_prefix("#\""))
            && let Some(after) = rest.trim_start_matches(|c| is_word(c) || c == '.').strip_prefix('"')
        {
            self.automaton.bump(self.automaton.remainder().len() - after.len());
        }
        token
    }

    /// Takes the rest of a token that the automaton has only begun, or may have.
    #[inline(never)]
    fn finish(&mut self, mut begun: Result<Token, ()>) -> Option<Token> {
        Some(loop {
            break match begun {
                Ok(Token::Text) => self.text(),
                Ok(Token::BlockComment) => self.block_comment(),
                Ok(Token::Percent) if self.next_is(is_space) => Token::Invalid,
                Ok(Token::ForeignComment) if self.automaton.slice() == "/*" => {
                    self.starred_comment("*/").unwrap_or(Token::Invalid)
                }
                Ok(Token::OpenParen) if self.at_starred_words() => {
                    self.starred_comment("*)").unwrap_or(Token::OpenParen)
                }
                Ok(comment @ (Token::LineComment | Token::ForeignComment)) => {
                    let rest = self.automaton.remainder().as_bytes();
                    self.automaton.bump(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
                    comment
                }
                Ok(Token::Int | Token::Float) if self.next_is(|c| c == '_' || c.is_ascii_alphabetic()) => {
                    self.take_while(is_word);
                    Token::Invalid
                }
                Ok(token) if !self.next_is_ascii() && self.next_is(is_word) => self.extend(token),
                Ok(token) => token,
                Err(()) => match self.foreign() {
                    Some(token) => token,
                    None => {
                        begun = self.automaton.next()?;
                        continue;
                    }
                },
            };
        })
    }

    fn text(&mut self) -> Token {
        let (length, token) = text_length(self.automaton.remainder().as_bytes());
        self.automaton.bump(length);
        token
    }

    /// After `(`, whether `*` and a word follow, as they do in no type.
    fn at_starred_words(&self) -> bool {
        let after = self.automaton.remainder().strip_prefix('*');
        after.is_some_and(|after| {
            after.trim_start_matches(['*', ' ', '\n', '\r']).starts_with(char::is_alphabetic)
        })
    }

    /// Takes the rest of another language's comment, if its end is near. That of `(*)` is none.
    #[cold]
    fn starred_comment(&mut self, closer: &str) -> Option<Token> {
        const LONGEST: usize = 2000;
        let rest = self.automaton.remainder();
        let length = rest[..rest.floor_char_boundary(LONGEST)].find(closer)?;
        let (opened, closed) = (rest[..length].matches('(').count(), rest[..length].matches(')').count());
        (opened == closed && !rest[..length].ends_with('(')).then(|| {
            self.automaton.bump(length + closer.len());
            Token::ForeignComment
        })
    }

    fn block_comment(&mut self) -> Token {
        let (text, span) = (self.automaton.source(), self.automaton.span());
        if self.unclosed_comments.binary_search(&span.start).is_err() {
            let (mut open, mut at) = (vec![span.start], span.end);
            while let Some(pair) = text.as_bytes().get(at..at + 2) {
                match pair {
                    b"{-" => open.push(at),
                    b"-}" => drop(open.pop()),
                    _ => at -= 1,
                }
                at += 2;
                if open.is_empty() {
                    self.automaton.bump(at - span.end);
                    return Token::BlockComment;
                }
            }
            self.unclosed_comments = open;
        }
        let rest = self.automaton.remainder();
        let next_declaration = rest.match_indices(is_line_break).map(|(at, _)| at).find(|&at| {
            let mut line = Token::lexer(&rest[at + 1..]);
            line.remainder().starts_with(char::is_lowercase)
                && matches!(line.next(), Some(Ok(token)) if token == Token::Type || token.always_starts_declaration())
        });
        self.automaton.bump(next_declaration.unwrap_or(rest.len()));
        Token::UnclosedComment
    }

    /// A token that the automaton has no rule for. `None` for white space.
    #[cold]
    fn foreign(&mut self) -> Option<Token> {
        let first = self.automaton.slice().chars().next()?;
        let token = match first {
            _ if is_space(first) => return None,
            // `λx` and `λα` are functions, but `λόγος` is a name.
            'λ' if self.automaton.remainder().chars().take(2).filter(|&c| is_foreign_letter(c)).count()
                < 2 =>
            {
                return Some(Token::Fun);
            }
            '\'' if self.next_is(is_xid_start) => Token::Ticked,
            '`' if self.next_is(is_xid_start) => Token::Label,
            _ if is_xid_start(first) => name_token(first),
            _ => {
                self.take_while(|c| {
                    !c.is_ascii() && !is_space(c) && !is_xid_start(c) && !"⦇⦈∀∃→⇒".contains(c)
                });
                return Some(Token::Invalid);
            }
        };
        self.take_while(is_word);
        Some(token)
    }

    /// Extends an ASCII word that goes on in another script.
    #[cold]
    fn extend(&mut self, token: Token) -> Token {
        use Token::*;
        let extended = match token {
            Upper | Ticked | Label | NamedHole => token,
            Hole => NamedHole,
            Lower | Underscore => Lower,
            _ if token.is_keyword() && self.automaton.slice().is_ascii() => Lower,
            _ => return token,
        };
        self.take_while(is_word);
        extended
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    #[inline(always)]
    fn next(&mut self) -> Option<Lexeme> {
        // Most tokens follow one space, which is cheaper to pass here than in the automaton.
        self.automaton.bump(usize::from(self.automaton.remainder().as_bytes().first() == Some(&b' ')));
        let token = match self.automaton.next()? {
            Ok(token) if token.is_whole() && self.ends_plainly() => token,
            first => self.finish(first).map(|token| self.with_module(token))?,
        };
        let span = self.automaton.span();
        Some(Lexeme { token, span: Span::new(span.start, span.end) })
    }
}

/// How much of what follows an opening quote belongs to its token, and which token that is.
pub(super) fn text_length(rest: &[u8]) -> (usize, Token) {
    let mut length = 0;
    loop {
        match rest[length..] {
            [] | [b'\n' | b'\r', ..] => return (length, Token::UnclosedText),
            [b'"', ..] => return (length + 1, Token::Text),
            [b'\\', b'"' | b'\\', ..] => length += 2,
            _ => length += 1,
        }
    }
}

pub(super) fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

/// A byte-order mark or a zero-width space can be pasted in unseen.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

#[inline]
fn is_foreign_letter(c: char) -> bool {
    !c.is_ascii() && is_word(c)
}

fn name_token(first: char) -> Token {
    if first.is_uppercase() { Token::Upper } else { Token::Lower }
}
