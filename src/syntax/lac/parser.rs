//! The parser's state, and its cursor over the tokens of one declaration.

use std::cell::OnceCell;

use bumpalo::Bump;

use super::foreign::Dialect;
use super::holes::HasHoles;
use super::lexer::{Lexeme, Lexer, is_line_break};
use super::recursion::Uses;
use super::token::Token;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Name, Names, Span};
use crate::syntax::ast::{Ident, List};

/// Room for the tokens of most declarations.
const USUAL_LEXEMES: usize = 64;

/// What the innermost bracket allows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Enclosure {
    /// `t : k` is an ascription.
    Parentheses,
    /// A class or instance head, where `{` starts the body.
    Head,
    /// `>` ends the variant, and is no comparison.
    Variant,
    /// `name :` starts the next field or constructor.
    Other,
}

pub(super) struct Parser<'a, 'p> {
    pub text: &'p str,
    pub bump: &'a Bump,
    pub names: &'p mut Names,
    pub diagnostics: &'p mut Vec<Diagnostic>,

    pub lexer: Lexer<'p>,
    /// Read already, but part of a later declaration.
    pub carried: Vec<Lexeme>,
    /// The declaration in hand, and then [`Token::Stop`].
    pub lexemes: Vec<Lexeme>,
    pub position: usize,
    /// How many of them end in a signature that had no error, which one in the body casts no doubt on.
    pub sound_lexemes: usize,
    /// The token at `position`.
    pub token: Token,
    /// The last token that was taken or skipped.
    pub previous: Span,
    /// For each bracket, the position of its partner. Filled in at the first error.
    pub partners: Vec<Option<u32>>,
    pub has_paired_all: bool,
    /// No token has been taken since the last error, so the next would be about the same gap.
    pub in_gap: bool,
    pub enclosure: Enclosure,
    /// Outside any term, so other declarations see what is read.
    pub is_in_head: bool,
    /// Within a member of a `let rec` and no bracket of its own, so `and` may start the next.
    pub is_in_group: bool,
    pub uses: Uses<'p>,
    pub depth: u32,
    /// The declaration in hand went past the nesting limit.
    pub too_deep: bool,
    /// The declaration in hand ended inside an open bracket.
    pub is_cut_off: bool,
    /// How many `end`s are due.
    pub open_cases: u32,

    /// The declaration in hand has an error, and is being read again for [other languages' habits](super::foreign).
    pub is_mending: bool,
    pub dialect: Dialect,
    /// Each `>=` that was read as two tokens, as it was.
    pub split_lexemes: Vec<(usize, Lexeme)>,
    pub is_deriving_a_name: OnceCell<bool>,
}

impl<'a, 'p> Parser<'a, 'p> {
    pub fn new(
        text: &'p str,
        start: usize,
        bump: &'a Bump,
        names: &'p mut Names,
        diagnostics: &'p mut Vec<Diagnostic>,
    ) -> Parser<'a, 'p> {
        Parser {
            text,
            bump,
            names,
            diagnostics,

            lexer: Lexer::new(text, start),
            carried: Vec::new(),
            lexemes: Vec::new(),
            position: 0,
            sound_lexemes: 0,
            token: Token::Stop,
            previous: Span::new(start, start),
            partners: Vec::new(),
            has_paired_all: true,
            in_gap: false,
            enclosure: Enclosure::Other,
            is_in_head: false,
            is_in_group: false,
            uses: Uses::default(),
            depth: 0,
            too_deep: false,
            is_cut_off: false,
            open_cases: 0,

            is_mending: false,
            dialect: Dialect::Own,
            split_lexemes: Vec::new(),
            is_deriving_a_name: OnceCell::new(),
        }
    }

    #[inline(always)]
    pub fn lex(&mut self) -> Option<Lexeme> {
        loop {
            let lexeme = self.lexer.next()?;
            match lexeme.token {
                Token::LineComment | Token::BlockComment => {}
                Token::UnclosedComment => {
                    let opener = Span { end: lexeme.span.start + 2, ..lexeme.span };
                    let error = Diagnostic::new(Code::Syntax, opener, "this comment is never closed");
                    self.diagnostics.push(error.help("close it with `-}`; comments nest"));
                }
                Token::ForeignComment => {
                    let opener = Span { end: lexeme.span.start + 2, ..lexeme.span };
                    let line = (self.slice(opener) == "//").then_some("--");
                    let message = format!(
                        "a comment starts with `{}`, not `{}`",
                        line.unwrap_or("{-"),
                        self.slice(opener)
                    );
                    self.habit(opener, &message, "", line);
                }
                Token::Invalid if self.slice(lexeme.span) == "\\" => {
                    self.habit(lexeme.span, "a function starts with `fun`, not `\\`", "", Some("fun "));
                    return Some(Lexeme { token: Token::Fun, ..lexeme });
                }
                Token::Option if self.follows_a_type(lexeme.span) => {
                    let help = "a value that may be absent has the type `Maybe a`";
                    self.habit(lexeme.span, "`option` is a keyword, and no type", help, None);
                    return Some(Lexeme { token: Token::Lower, ..lexeme });
                }
                _ => return Some(lexeme),
            }
        }
    }

    /// Whether the `option` at `span` stands as in OCaml's `int option`.
    #[cold]
    fn follows_a_type(&self, span: Span) -> bool {
        let (before, after) =
            (&self.text[..span.start as usize], self.text[span.end as usize..].trim_start());
        before.trim_end_matches(' ').ends_with(|last: char| last.is_alphanumeric() || last == ')')
            && !["poly_kinds", "--", "{-"].iter().any(|next| after.starts_with(next))
    }

    /// Reads the tokens up to the next that must start a declaration. False at the end of the text.
    pub fn load_declaration(&mut self) -> bool {
        self.lexemes.clear();
        self.lexemes.reserve(USUAL_LEXEMES);
        self.too_deep = false;
        self.lexemes.append(&mut self.carried);
        // A `type` in the first column that no `in` has followed yet.
        let mut undecided = None;
        let mut cut = None;
        if let [_, .., last] = self.lexemes[..] {
            self.watch(last, self.lexemes.len() - 1, &mut undecided, &mut cut);
        }
        while cut.is_none() {
            let Some(lexeme) = self.lex() else { break };
            if lexeme.token.is_keyword() && !self.lexemes.is_empty() {
                self.watch(lexeme, self.lexemes.len(), &mut undecided, &mut cut);
            }
            self.lexemes.push(lexeme);
        }
        if let Some(cut) = cut.or(undecided) {
            self.carried.extend(self.lexemes.drain(cut..));
        }
        self.start_over();
        self.token != Token::Stop
    }

    /// Decides whether the keyword at `position` shows where the declaration ends.
    fn watch(&self, lexeme: Lexeme, position: usize, undecided: &mut Option<usize>, cut: &mut Option<usize>) {
        match lexeme.token {
            Token::In => *undecided = None,
            token if token.always_starts_declaration() => *cut = undecided.or(Some(position)),
            Token::Type | Token::Let if undecided.is_some() => *cut = *undecided,
            Token::Type if self.is_in_first_column(lexeme.span) => *undecided = Some(position),
            _ => {}
        }
    }

    /// Parses all that is left of the text as one `what`.
    pub fn whole<T: HasHoles<'a>>(&mut self, what: &str, parse: impl Fn(&mut Self) -> T) -> T {
        while let Some(lexeme) = self.lex() {
            self.lexemes.push(lexeme);
        }
        self.start_over();
        self.with_mending(|p| {
            let result = p.part(&parse);
            if !p.at(Token::Stop) {
                p.unexpected(&format!("the end of the {what}"));
            }
            result
        })
    }

    pub fn start_over(&mut self) {
        let end = self.lexemes.last().map_or(self.previous.end, |last| last.span.end);
        self.lexemes.push(Lexeme { token: Token::Stop, span: Span { start: end, end } });
        self.sound_lexemes = 0;
        self.partners.clear();
        self.split_lexemes.clear();
        self.uses = Uses::default();
        (self.position, self.token) = (0, self.lexemes[0].token);
        // In `let val = 1` the keyword was meant as a name, so what follows it is part of the same gap.
        self.in_gap = self.in_gap && !self.starts_line() && !self.peek(1).starts_bound_name();
    }

    pub fn is_in_first_column(&self, span: Span) -> bool {
        self.text[..span.start as usize].chars().next_back().is_none_or(is_line_break)
    }

    /// Whether the token in hand is the first on its line.
    pub fn starts_line(&self) -> bool {
        let between = &self.text.as_bytes()[self.previous.end as usize..self.span().start as usize];
        between.iter().any(|&byte| is_line_break(byte.into()))
    }

    /// Whether nothing stands between the last token and this one.
    pub fn is_adjacent(&self) -> bool {
        self.previous.end == self.span().start
    }

    #[inline]
    pub fn at(&self, token: Token) -> bool {
        self.token == token
    }

    /// Whether the token in hand is a word that is a keyword only in some places.
    #[inline]
    pub fn at_word(&self, word: &str) -> bool {
        self.at(Token::Lower) && self.token_text() == word
    }

    #[inline]
    pub fn peek(&self, ahead: usize) -> Token {
        self.lexemes.get(self.position + ahead).map_or(Token::Stop, |lexeme| lexeme.token)
    }

    #[inline]
    pub fn span(&self) -> Span {
        self.lexemes[self.position].span
    }

    #[inline]
    pub fn slice(&self, span: Span) -> &'p str {
        &self.text[span.range()]
    }

    #[inline]
    pub fn token_text(&self) -> &'p str {
        self.slice(self.span())
    }

    /// Takes the token in hand. Nothing lies past [`Token::Stop`].
    #[inline]
    pub fn advance(&mut self) -> Span {
        self.previous = self.span();
        self.position += usize::from(self.token != Token::Stop);
        self.token = self.lexemes[self.position].token;
        self.in_gap = false;
        self.previous
    }

    /// Takes one token, which stands for `form`.
    #[inline]
    pub fn take_as<T>(&mut self, form: T) -> T {
        self.advance();
        form
    }

    #[inline]
    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.at(token);
        if found {
            self.advance();
        }
        found
    }

    /// From the start of `first` to the end of the last token taken.
    #[inline]
    pub fn since(&self, first: Span) -> Span {
        Span { start: first.start.min(self.previous.end), end: self.previous.end }
    }

    /// Where something missing is placed: at the end of the token before it.
    pub fn gap_span(&self) -> Span {
        Span { start: self.previous.end, ..self.previous }
    }

    #[inline(always)]
    pub fn take_ident(&mut self) -> Ident {
        let span = self.advance();
        self.ident_at(span)
    }

    #[inline(always)]
    pub fn ident_at(&mut self, span: Span) -> Ident {
        let letter = self.names.letter(&self.text.as_bytes()[span.range()]);
        let name = letter.unwrap_or_else(|| self.names.intern(&self.text[span.range()]));
        Ident { name, span }
    }

    /// Takes `'name` or a label, whose name lacks the sigil.
    pub fn take_after_sigil(&mut self) -> Ident {
        let span = self.advance();
        self.ident_at(Span { start: span.start + 1, ..span })
    }

    pub fn anonymous(span: Span) -> Ident {
        Ident { name: Name::ANONYMOUS, span }
    }

    #[inline]
    pub fn alloc<T>(&self, value: T) -> &'a T {
        self.bump.alloc(value)
    }

    #[inline]
    pub fn alloc_all<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.bump.alloc_slice_copy(items)
    }

    pub fn alloc_list<T: Copy>(&self, items: &[T]) -> List<'a, T> {
        self.alloc(self.alloc_all(items))
    }
}
