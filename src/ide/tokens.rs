//! The tokens of a text in either language, for what the tree forgets: brackets, signs and comments.

use crate::driver::{Language, Module};
use crate::haskell::syntax as haskell;
use crate::source::Span;
use crate::syntax::TokenClass;
use crate::syntax::lac;

#[derive(Clone, Copy)]
pub(super) struct Token<'t> {
    pub span: Span,
    pub class: TokenClass,
    pub text: &'t str,
}

/// Both lists are in source order.
pub(super) struct Tokens<'t> {
    /// All but the comments.
    pub all: Vec<Token<'t>>,
    pub comments: Vec<Span>,
    /// Where the tokens are that begin a line, in a language with layout.
    pub line_starts: Vec<u32>,
}

impl<'t> Tokens<'t> {
    /// Those of its [focus](Module::focus).
    pub fn of(module: &'t Module) -> Tokens<'t> {
        let mut tokens =
            Tokens::new(module.slice(module.focus), module.language, Language::is_literate(&module.path));
        for span in tokens.all.iter_mut().map(|token| &mut token.span).chain(&mut tokens.comments) {
            *span = Span { start: span.start + module.focus.start, end: span.end + module.focus.start };
        }
        tokens.line_starts.iter_mut().for_each(|start| *start += module.focus.start);
        tokens
    }

    pub fn new(text: &'t str, language: Language, literate: bool) -> Tokens<'t> {
        let mut tokens = Tokens { all: Vec::new(), comments: Vec::new(), line_starts: Vec::new() };
        let add = |(span, class): (Span, TokenClass)| match class {
            TokenClass::Comment => tokens.comments.push(span),
            _ => tokens.all.extend(text.get(span.range()).map(|text| Token { span, class, text })),
        };
        match language {
            Language::Lac => lac::tokens(text).for_each(add),
            Language::Haskell => haskell::tokens(text, literate).into_iter().for_each(add),
        }
        if language == Language::Haskell {
            let breaks = |pair: &&[Token<'_>]| {
                text.get(pair[0].span.end as usize..pair[1].span.start as usize)
                    .is_some_and(|it| it.contains('\n'))
            };
            tokens.line_starts =
                tokens.all.windows(2).filter(breaks).map(|pair| pair[1].span.start).collect();
        }
        tokens
    }

    /// The last that ends at or before `offset`.
    pub fn before(&self, offset: u32) -> Option<Token<'t>> {
        self.all[..self.all.partition_point(|token| token.span.end <= offset)].last().copied()
    }

    /// Those that start at or after `offset`.
    pub fn from(&self, offset: u32) -> &[Token<'t>] {
        &self.all[self.all.partition_point(|token| token.span.start < offset)..]
    }

    /// The next token with this text, if only closing brackets come before it.
    pub fn next_spelled(&self, offset: u32, text: &str) -> Option<Span> {
        let next = self.from(offset).iter().find(|token| !matches!(token.text, ")" | "}"))?;
        (next.text == text).then_some(next.span)
    }

    /// Whether an application or a binder that takes the place of `span` has to be in brackets.
    pub fn is_argument(&self, span: Span) -> bool {
        let ends_operand = |token: Token<'_>| match token.class {
            TokenClass::Punctuation => matches!(token.text, ")" | "]" | "}"),
            TokenClass::Keyword => matches!(token.text, "end" | "pack" | "co" | "#value"),
            TokenClass::Operator => token.text == "@",
            TokenClass::Hole => !matches!(token.text, "(|" | "⦇"),
            _ => true,
        };
        let is_projected =
            self.from(span.end).first().is_some_and(|next| next.text == "." && next.span.start == span.end);
        is_projected || self.before(span.start).is_some_and(ends_operand)
    }

    /// Whether `span` is all that stands between two separators, so that any form may take its place.
    pub fn stands_alone(&self, span: Span) -> bool {
        let separates = |token: &Token<'_>, signs: &[&str]| {
            token.class == TokenClass::Keyword || signs.contains(&token.text)
        };
        let begins_item = |token: &Token<'_>| {
            token.class == TokenClass::Name && self.line_starts.binary_search(&token.span.start).is_ok()
        };
        !self.is_argument(span)
            && self.before(span.start).is_none_or(|token| {
                separates(&token, &["=", "->", "→", "=>", "⇒", ".", "(", "[", ",", ":=", ":"])
            })
            && self
                .from(span.end)
                .first()
                .is_none_or(|token| separates(token, &[")", "]", "}", ",", "|", "="]) || begins_item(token))
    }
}
