//! Slips of one token: one that is doubled, a keyword that is left out, `=` for `==`.
//!
//! What the parser makes of `Shape = Dot | Line` is of no use, and every mention of `Shape` would be an error too. So
//! a declaration with syntax errors is tried with a few edits, as Burke and Fisher (1987) do. One that leaves it with
//! fewer errors is kept and reported. Text that is only unfinished is left to its holes.

use super::lexer::Lexeme;
use super::parser::Parser;
use super::token::Token;
use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::source::Span;

/// These bound the work on a text that is all errors.
const MOST_TOKENS: usize = 4000;
const MOST_ERRORS: usize = 8;
const MOST_EDITS: usize = 24;
/// How many tokens before an error its cause is looked for.
const NEAR: usize = 24;

/// The token at `at` is taken out if `removes`, and `inserts` takes its place or goes before it.
struct Edit {
    at: usize,
    removes: bool,
    inserts: Option<Lexeme>,
    error: Diagnostic,
}

impl Edit {
    fn reaching(self, reach: Reach) -> Edit {
        Edit { error: Diagnostic { reach, ..self.error }, ..self }
    }
}

/// What the parser starts a declaration with.
#[derive(Clone, Copy)]
struct Start {
    errors: usize,
    previous: Span,
    in_gap: bool,
}

impl Parser<'_, '_> {
    /// Reads the tokens in hand. If they have an error they are read again, for other languages' habits and then
    /// with edits.
    #[inline]
    pub(super) fn with_mending<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> T {
        let start = Start { errors: self.diagnostics.len(), previous: self.previous, in_gap: self.in_gap };
        let result = read(self);
        if self.diagnostics.len() == start.errors || self.too_deep {
            result
        } else {
            self.mend(start, &mut read)
        }
    }

    #[cold]
    fn mend<T>(&mut self, start: Start, read: &mut dyn FnMut(&mut Self) -> T) -> T {
        for (position, lexeme) in std::mem::take(&mut self.split_lexemes) {
            self.lexemes[position] = lexeme;
        }
        self.is_mending = true;
        let (mut tokens, mut reported, mut budget) = (self.lexemes.clone(), Vec::new(), MOST_EDITS);
        let mut result = self.read_again(start, &tokens, read);
        while tokens.len() <= MOST_TOKENS && !self.too_deep {
            let slips = self.slips(start);
            self.lexemes.clone_from(&tokens);
            self.partners.clear();
            let edits: Vec<_> = self.edits(&slips).into_iter().take(budget).collect();
            if edits.is_empty() {
                break;
            }
            let found = edits.into_iter().find_map(|Edit { at, removes, inserts, error }| {
                let mut edited = tokens.clone();
                edited.splice(at..at + usize::from(removes), inserts);
                budget -= 1;
                let result = self.read_again(start, &edited, read);
                (self.slips(start).len() < slips.len()).then_some((edited, error, result))
            });
            let Some((edited, error, mended)) = found else {
                result = self.read_again(start, &tokens, read);
                break;
            };
            (tokens, result) = (edited, mended);
            reported.push(error);
        }
        self.diagnostics.extend(reported);
        self.diagnostics[start.errors..].sort_by_key(|error| error.span.start);
        self.is_mending = false;
        result
    }

    fn read_again<T>(&mut self, start: Start, tokens: &[Lexeme], read: &mut dyn FnMut(&mut Self) -> T) -> T {
        self.diagnostics.truncate(start.errors);
        tokens.clone_into(&mut self.lexemes);
        self.partners.clear();
        self.split_lexemes.clear();
        (self.position, self.token) = (0, self.lexemes[0].token);
        (self.previous, self.in_gap, self.is_cut_off) = (start.previous, start.in_gap, false);
        (self.uses, self.sound_lexemes) = Default::default();
        read(self)
    }

    /// The places of the errors that are no habits.
    fn slips(&self, start: Start) -> Vec<Span> {
        let errors = self.diagnostics[start.errors..].iter();
        errors.filter(|error| !error.reach.is_habit()).map(|error| error.span).collect()
    }

    /// The likeliest first.
    fn edits(&mut self, slips: &[Span]) -> Vec<Edit> {
        let mut edits = Vec::new();
        for slip in slips.iter().take(MOST_ERRORS) {
            let at = self.lexemes.partition_point(|lexeme| lexeme.span.start < slip.start);
            let at = at.min(self.lexemes.len() - 1);
            edits.extend(self.doubled_sign(at));
            edits.extend(self.missing_opener(at));
            edits.extend(self.missing_forall(at));
            edits.extend(self.missing_dot(at));
            edits.extend(self.missing_keywords(at));
            edits.extend(self.equals_for_equality(at));
        }
        if !slips.is_empty() {
            edits.extend(self.missing_ends());
            if !self.is_balanced() {
                edits.extend(self.missing_closers());
            }
        }
        // A signature that reads well stays as it is, since the body may be read apart from it.
        let equals = self.lexemes.iter().position(|lexeme| lexeme.token == Token::Equals);
        if let Some(equals) = equals.filter(|_| self.token_at(0) == Token::Def)
            && slips.iter().all(|slip| slip.start >= self.lexemes[equals].span.end)
        {
            edits.retain(|edit| edit.at > equals);
        }
        edits
    }

    fn insertion(&self, at: usize, token: Token, word: &str) -> Edit {
        let (span, next) = (self.lexemes[at].span, self.slice(self.lexemes[at].span));
        let message = format!("expected `{word}` before {}", self.quoted(span));
        let error = Diagnostic {
            replacement: Some(format!("{word} {next}")),
            ..Diagnostic::new(Code::Syntax, span, message)
        };
        Edit {
            at,
            removes: false,
            inserts: Some(Lexeme { token, span: Span { end: span.start, ..span } }),
            error,
        }
    }

    /// The same, for a token that is reported at the end of the one before it.
    fn addition(&self, at: usize, token: Token, opener: Span) -> Edit {
        let (last, word) = (self.lexemes[at - 1].span, token.spelling());
        let span = Span { start: last.end, ..last };
        let error =
            Diagnostic::new(Code::Syntax, span, format!("expected `{word}` after {}", self.quoted(last)))
                .label(format!("expected `{word}`"))
                .related(opener, format!("this {} needs it", self.quoted(opener)));
        Edit { at, removes: false, inserts: Some(Lexeme { token, span }), error }
    }

    /// A keyword or a sign that stands twice near the error, or a bracket that does on its line.
    fn doubled_sign(&mut self, fault: usize) -> Vec<Edit> {
        let line = (0..=fault).rev().take(NEAR).find(|&at| self.indentation(at).is_some()).unwrap_or(fault);
        let mut places: Vec<usize> = (line.min(fault.saturating_sub(1)).max(1)..=fault + 1).collect();
        let is_balanced = self.is_balanced();
        places.retain(|&at| {
            let token = self.token_at(at);
            let is_bracket = token.closer().is_some() || token.is_closer();
            let is_sign = !token.starts_pattern_atom() && !matches!(token, Token::Stop | Token::Invalid);
            token == self.token_at(at - 1)
                && if is_bracket { !is_balanced } else { is_sign && !self.is_joined(at - 1) }
        });
        let edit = |at: usize| {
            let span = self.lexemes[at].span;
            let error = Diagnostic::new(Code::Syntax, span, format!("unexpected {}", self.quoted(span)));
            // Between two arrows a type may be missing instead.
            let reach =
                if self.token_at(at) == Token::Arrow { Reach::Uses } else { Reach::line(self.text, span) };
            let error = Diagnostic { replacement: Some(String::new()), reach, ..error };
            Edit { at, removes: true, inserts: None, error: error.help("leave it out") }
        };
        places.into_iter().rev().map(edit).collect()
    }

    /// `f fun x -> e)`
    fn missing_opener(&mut self, at: usize) -> Option<Edit> {
        let needs_one = matches!(self.token_at(at), Token::Fun | Token::Case | Token::If);
        (needs_one && !self.is_balanced()).then(|| self.insertion(at, Token::OpenParen, "("))
    }

    /// A bracket that is left open takes the closer of the one around it. It most likely ends with a line that looks
    /// complete, if the next is not indented further.
    fn missing_closers(&mut self) -> Vec<Edit> {
        let (mut open, mut line, mut edits) = (Vec::new(), 0, Vec::new());
        for at in 1..self.lexemes.len() - 1 {
            if let Some(indentation) = self.indentation(at) {
                let end = at - usize::from(self.token_at(at - 1) == Token::Comma && at > 1);
                let last = self.token_at(end - 1);
                let is_complete = last.is_closer() || last.starts_pattern_atom() && last.closer().is_none();
                if let Some(&(opener, closer)) = open.last().filter(|_| is_complete && indentation <= line) {
                    let edit = self.addition(end, closer, opener);
                    let reach = Reach::line(self.text, edit.error.span);
                    edits.push(edit.reaching(reach));
                }
                open.clear();
                line = indentation;
            }
            match self.token_at(at) {
                token if let Some(closer) = token.closer() => open.push((self.lexemes[at].span, closer)),
                token if token.is_closer() => _ = open.pop(),
                _ => {}
            }
        }
        edits
    }

    /// `a b. t`, whose error is at the dot.
    fn missing_forall(&mut self, dot: usize) -> Option<Edit> {
        let mut first = dot;
        while self.token_at(dot) == Token::Dot && first > 0 && dot - first < NEAR {
            first = match self.token_at(first - 1) {
                Token::Lower => first - 1,
                Token::CloseParen if let Some(opener) = self.partner(first - 1) => opener,
                _ => break,
            };
        }
        // A projection has no space after its dot. `exists` may have been meant too.
        (first < dot && !self.is_joined(dot))
            .then(|| self.insertion(first, Token::Forall, "forall").reaching(Reach::Uses))
    }

    /// `forall a b (a, b)`: the variables end at a capital, at one of themselves, or at what binds nothing.
    fn missing_dot(&mut self, fault: usize) -> Option<Edit> {
        let is_quantifier = |&at: &usize| matches!(self.token_at(at), Token::Forall | Token::Exists);
        let keyword = (0..fault).rev().take(2 * NEAR).find(is_quantifier)?;
        let (mut at, mut bound) = (keyword + 1, Vec::new());
        while at < fault {
            let name = at
                + usize::from(self.token_at(at) == Token::OpenParen && self.token_at(at + 2) == Token::Colon);
            let text = self.slice(self.lexemes[name].span);
            if self.token_at(name) != Token::Lower || bound.contains(&text) {
                break;
            }
            bound.push(text);
            at = self.after_group(at);
        }
        let starts_type = self.token_at(at).starts_pattern_atom();
        (starts_type && !bound.is_empty()).then(|| self.addition(at, Token::Dot, self.lexemes[keyword].span))
    }

    /// The keywords that the line of the error may lack, or the one above it, if that stands at the margin.
    fn missing_keywords(&mut self, fault: usize) -> Vec<Edit> {
        use Token::*;
        let is_at_margin = |&at: &usize| self.indentation(at).is_some_and(|indentation| indentation <= 1);
        let Some(first) = (0..=fault).rev().take(2 * NEAR).find(is_at_margin) else { return Vec::new() };
        let end =
            self.find_near(first + 1, |p, at| p.indentation(at).is_some_and(|indentation| indentation <= 1));
        let sign =
            self.find_near(first, |p, at| matches!(p.token_at(at), Equals | Where | OpenBrace | Colon));
        let has = |token| (first..end).any(|at| self.token_at(at) == token);
        let text = |at: usize| self.lexemes.get(at).map(|lexeme| self.slice(lexeme.span));
        let keywords: &[Token] = match (self.token_at(first), self.token_at(sign)) {
            _ if sign >= end => &[],
            (Lower, _) if has(Equals) => &[Def, Instance],
            (Lower, _) => &[Val],
            (Upper, Equals) if has(Bar) || text(sign + 1) == text(first) => &[Data, Type],
            (Upper, Equals) => &[Type, Data],
            (Upper, OpenBrace) if !has(Arrow) && !has(FatArrow) => &[Instance, Struct, Class],
            (Upper | Forall, OpenBrace) => &[Instance, Class],
            (Upper, _) if has(Tilde) && !has(Where) => &[Axiom],
            (Upper, _) => &[Data, Family, Type],
            _ => &[],
        };
        // More than one keyword may fit.
        let edit = |&keyword: &Token| {
            self.insertion(first, keyword, keyword.spelling()).reaching(Reach::Declaration)
        };
        keywords.iter().map(edit).collect()
    }

    /// A `=` in the middle of a term. Among fields or equations it rather shows that a separator is missing.
    fn equals_for_equality(&mut self, fault: usize) -> Option<Edit> {
        use Token::*;
        let at = (fault..fault + 2).find(|&at| self.token_at(at) == Equals)?;
        let mut first = at;
        loop {
            (first > 0 && at - first < NEAR && self.indentation(first).is_none()).then_some(())?;
            first -= 1;
            match self.token_at(first) {
                Equals | Arrow | And | Or | Then | Else | OpenParen => break,
                token if token.is_closer() => first = self.partner(first)?,
                token if token.is_keyword() || matches!(token, Bar | Comma | Semicolon | OpenBrace) => {
                    return None;
                }
                _ => {}
            }
        }
        let owner = (0..first)
            .rev()
            .map(|at| self.token_at(at))
            .find(|&token| token.always_starts_declaration() || matches!(token, Let | Type | OpenBrace));
        let span = self.lexemes[at].span;
        matches!(owner, None | Some(Def | Let)).then(|| Edit {
            at,
            removes: true,
            inserts: Some(Lexeme { token: Equal, span }),
            error: Self::habit_error(span, "equality is `==`, not `=`", "", Some("==")),
        })
    }

    /// A `case` without its `end` takes the arms of the one around it. Its indentation shows where it ends.
    fn missing_ends(&mut self) -> Vec<Edit> {
        let count = |token| self.lexemes.iter().filter(|lexeme| lexeme.token == token).count();
        if count(Token::Case) <= count(Token::End) {
            return Vec::new();
        }
        // Each `case` that is open, with the indentation of its line and whether that has its first arm.
        let (mut open, mut line, mut edits) = (Vec::<(usize, usize, bool)>::new(), 0, Vec::new());
        for at in 1..self.lexemes.len() {
            let token = self.token_at(at);
            if let Some(indentation) = self.indentation(at) {
                let is_inside = matches!(token, Token::Bar | Token::End);
                while let Some((case, ..)) = open.pop_if(|&mut (_, own, has_arm)| {
                    indentation < own || indentation == own && (has_arm || !is_inside)
                }) {
                    edits.push(self.addition(at, Token::End, self.lexemes[case].span));
                }
                line = indentation;
            }
            match (token, open.last_mut()) {
                (Token::Case, _) => open.push((at, line, false)),
                (Token::End, _) => _ = open.pop(),
                (Token::Of, Some(last)) => last.2 = self.indentation(at + 1).is_none(),
                _ => {}
            }
        }
        edits
    }
}
