//! Syntax errors, and how the parser goes on after one.

use super::holes::HasHoles;
use super::parser::Parser;
use super::terms::infix;
use super::token::Token;
use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::source::Span;
use crate::syntax::ast::{Expr, Type};

/// How many tokens may be skipped to reach a keyword that is due.
const SEEK_LIMIT: usize = 32;
/// The characters of a token that a message quotes.
const QUOTED_LENGTH: usize = 40;

impl Parser<'_, '_> {
    /// Reports an error, unless this gap has one already.
    #[cold]
    pub(super) fn report(&mut self, error: Diagnostic) {
        if !self.in_gap && !self.too_deep {
            self.diagnostics.push(error);
        }
        self.in_gap = true;
    }

    /// Has the last error answer for the lines from the token before `first` to the last one taken,
    /// since it is a guess how they group. In a head, it answers for the declaration and its uses.
    #[cold]
    pub(super) fn doubt(&mut self, first: usize) {
        const LONGEST_LINE: usize = 100;
        let shares_line = |&at: &usize| self.indentation(at).is_none();
        let (first, stop) = (first.saturating_sub(1), self.lexemes.len() - 1);
        let last = self.position.saturating_sub(1).max(first).min(stop);
        let first = first - (1..=first).rev().take(LONGEST_LINE).take_while(shares_line).count();
        let first = if self.sound_lexemes <= last { first.max(self.sound_lexemes) } else { first };
        let last = last + (last + 1..stop).take(LONGEST_LINE).take_while(shares_line).count();
        let Span { start, end } = self.lexemes[first.min(last)].span.to(self.lexemes[last].span);
        if let Some(error) = self.diagnostics.last_mut().filter(|error| error.reach == Reach::Itself)
            && (start..=end + 1).contains(&error.span.start)
        {
            let (before, after) = (error.span.start - start, end.saturating_sub(error.span.start));
            error.reach = if self.is_in_head { Reach::Declaration } else { Reach::Around { before, after } };
        }
    }

    pub(super) fn quoted(&self, span: Span) -> String {
        let mut quoted = String::from("`");
        let mut characters = self.slice(span).chars();
        for c in characters.by_ref().take(QUOTED_LENGTH) {
            if c.is_ascii_graphic() { quoted.push(c) } else { quoted.extend(c.escape_debug()) }
        }
        quoted + if characters.next().is_some() { "...`" } else { "`" }
    }

    /// The error for `what`, which should follow the last token.
    pub(super) fn missing_error(&self, what: &str) -> Diagnostic {
        let mut message = format!("expected {what}");
        if self.previous.start < self.previous.end {
            message += &format!(" after {}", self.quoted(self.previous));
        }
        if !self.at(Token::Stop) {
            message += &format!(", found {}", self.quoted(self.span()));
        }
        let error = Diagnostic::new(Code::Syntax, self.gap_span(), message).label(format!("expected {what}"));
        match self.keyword_ahead() {
            Some(keyword) => error.help(format!("{keyword} is a keyword, and always starts a declaration")),
            None => error,
        }
    }

    /// The keyword that cut this declaration short in the middle of a line.
    fn keyword_ahead(&self) -> Option<String> {
        let rest = self.text[self.previous.end as usize..].trim_start_matches([' ', '\t']);
        let word = &rest[..rest.find(|c: char| !c.is_ascii_lowercase()).unwrap_or(rest.len())];
        (self.at(Token::Stop) && !word.is_empty()).then(|| format!("`{word}`"))
    }

    #[cold]
    pub(super) fn missing(&mut self, what: &str) {
        if !self.in_gap {
            self.report(self.missing_error(what));
        }
    }

    /// The error for the token in hand, which stands where `what` should.
    pub(super) fn unexpected_error(&self, what: &str) -> Diagnostic {
        let (found, text) = (self.quoted(self.span()), self.token_text());
        if !self.at(Token::Invalid) {
            let error = Diagnostic::new(Code::Syntax, self.span(), format!("expected {what}, found {found}"));
            return error.label(format!("expected {what}"));
        }
        let (fault, help) = match text {
            "%" => ("an operator", Some("a singleton has no space after its `%`")),
            "!" => ("an operator", Some("write `not a`")),
            _ if text.starts_with(['“', '”']) => {
                ("part of the language", Some("text stands between `\"`"))
            }
            _ if text.starts_with(|c: char| c.is_ascii_digit()) => ("a number", None),
            _ => ("part of the language", None),
        };
        let error = Diagnostic::new(Code::Syntax, self.span(), format!("{found} is not {fault}"));
        Diagnostic { help: help.map(String::from), ..error }
    }

    #[cold]
    pub(super) fn unexpected(&mut self, what: &str) {
        if !self.in_gap {
            self.report(self.unexpected_error(what));
        }
    }

    /// Passes over tokens without closing the gap.
    pub(super) fn skip_to(&mut self, position: usize) {
        if position > self.position {
            self.previous = self.lexemes[position - 1].span;
            (self.position, self.token) = (position, self.lexemes[position].token);
        }
    }

    /// Passes over tokens that have just been reported.
    pub(super) fn skip_doubted(&mut self, position: usize) {
        let first = self.position;
        self.skip_to(position);
        self.doubt(first);
    }

    /// Reports that `what` is not there, and skips what can be nothing else. Gives the gap's place.
    #[cold]
    pub(super) fn gap(&mut self, what: &str) -> Span {
        let first = self.span();
        if !self.at_rubbish() {
            self.missing(what);
            // A token that is doubled leaves no part out, and a binder that is missing leaves its uses unbound.
            let is_doubled = self.position > 0 && self.lexemes[self.position - 1].token == self.token;
            if is_doubled
                || infix(self.token).is_some()
                || !(self.at(Token::Stop) || [Expr::DESCRIPTION, Type::DESCRIPTION].contains(&what))
            {
                self.doubt(self.position);
            }
            return self.gap_span();
        }
        self.unexpected(what);
        while self.at_rubbish() {
            self.skip_to(self.position + 1);
        }
        self.since(first)
    }

    fn at_rubbish(&mut self) -> bool {
        self.at(Token::Invalid) || (self.token.is_closer() && self.partner(self.position).is_none())
    }

    #[inline]
    pub(super) fn expect(&mut self, wanted: Token) -> bool {
        self.eat(wanted) || self.recover(wanted, None)
    }

    /// Expects a keyword that belongs to the one at `opener`.
    #[inline]
    pub(super) fn expect_for(&mut self, wanted: Token, opener: Span) -> bool {
        self.eat(wanted) || self.recover(wanted, Some(opener))
    }

    /// Takes an optional `:`, or a `::` written for it.
    #[inline]
    pub(super) fn eat_colon(&mut self) -> bool {
        matches!(self.token, Token::Colon | Token::Cons)
            && (self.is_mending && self.cons_for_colon() || self.expect(Token::Colon))
    }

    /// Whether `wanted`, or something written for it, was found after all.
    #[cold]
    fn recover(&mut self, wanted: Token, opener: Option<Span>) -> bool {
        let what = format!("`{}`", wanted.spelling());
        if let Some(position) = self.seek(wanted) {
            self.unexpected(&what);
            self.skip_doubted(position);
            self.advance();
        } else if self.token.is_mistaken_for(wanted) {
            let replacement = (wanted != Token::In).then(|| wanted.spelling().to_string());
            self.report(Diagnostic { replacement, ..self.unexpected_error(&what) });
            self.skip_to(self.position + 1);
        } else {
            let mut error = self.missing_error(&what);
            if let Some(opener) = opener {
                error = error.related(opener, format!("this {} needs it", self.quoted(opener)));
            } else if (wanted, self.token) == (Token::Arrow, Token::Bar) {
                error = error.help("an arm has one pattern: write an arm for each");
            }
            self.report(error);
            // At the end of the text in hand it may well be still to come, unless it belongs inside an application.
            let ends_application = |back: usize| {
                self.position.checked_sub(back).is_some_and(|at| {
                    self.token_at(at).starts_pattern_atom() || self.token_at(at).is_closer()
                })
            };
            let may_be_inside = wanted != Token::End && ends_application(1) && ends_application(2);
            if !self.at(Token::Stop) || may_be_inside || opener.is_none_or(|_| wanted == Token::Arrow) {
                self.doubt(self.position);
            }
            return false;
        }
        true
    }

    /// Passes over what is left of a broken arm, constructor or equation, if another is near.
    #[inline]
    pub(super) fn skip_to_next_arm(&mut self) {
        if !matches!(self.token, Token::Bar | Token::End | Token::Stop)
            && let Some(position) = self.seek(Token::Bar)
        {
            self.unexpected("`|`");
            self.skip_doubted(position);
        }
    }

    /// Where `wanted` stands, if it is near and nothing between could own it or end the search.
    fn seek(&mut self, wanted: Token) -> Option<usize> {
        use Token::*;
        if self.token.is_mistaken_for(wanted) && self.peek(1) != wanted {
            return None;
        }
        let mut position = self.position;
        for _ in 0..SEEK_LIMIT {
            let token = self.lexemes[position].token;
            match token {
                _ if token == wanted => return Some(position),
                Equals if wanted != Then => return None,
                Stop | Bar | Fun | Forall | Exists => return None,
                Comma if self.depth > 0 && !wanted.is_keyword() && wanted != Bar => return None,
                Let | Type | In | Case | Of | End | If | Then | Else | Where => return None,
                _ if token.is_closer() && self.partner(position).is_some() => return None,
                _ => position = self.after_group(position),
            }
        }
        None
    }

    /// The position after the token at `position`, and after all that it brackets.
    pub(super) fn after_group(&mut self, position: usize) -> usize {
        self.partner(position).map_or(position, |partner| partner.max(position)) + 1
    }

    /// Where the bracket at `position` is closed or opened.
    pub(super) fn partner(&mut self, position: usize) -> Option<usize> {
        if self.partners.is_empty() {
            self.match_brackets();
        }
        self.partners[position].map(|partner| partner as usize)
    }

    pub(super) fn is_balanced(&mut self) -> bool {
        self.partner(0);
        self.has_paired_all
    }

    /// A closer takes the last opener of its own shape, and leaves those after that unclosed.
    fn match_brackets(&mut self) {
        self.partners.resize(self.lexemes.len(), None);
        let shapes = [Token::CloseParen, Token::CloseBracket, Token::CloseBrace, Token::CloseHole];
        let shape = |closer| shapes.iter().position(|&shape| shape == closer);
        let mut open: [Vec<u32>; 4] = Default::default();
        for (position, lexeme) in (0..).zip(&self.lexemes) {
            if let Some(shape) = lexeme.token.closer().and_then(shape) {
                open[shape].push(position);
            } else if let Some(opener) = shape(lexeme.token).and_then(|shape| open[shape].pop()) {
                self.partners[opener as usize] = Some(position);
                self.partners[position as usize] = Some(opener);
                for others in &mut open {
                    others.truncate(others.partition_point(|&other| other < opener));
                }
            }
        }
        let is_bracket = |token: Token| token.closer().is_some() || token.is_closer();
        self.has_paired_all = self
            .lexemes
            .iter()
            .zip(&self.partners)
            .all(|(it, partner)| !is_bracket(it.token) || partner.is_some());
    }
}
