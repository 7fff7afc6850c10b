//! The parser's state: a cursor over the tokens of one item, and how it reports what is wrong.

use std::ops::Range;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::layout::Block;
use super::token::{Tag, Token};
use super::{Extensions, Unseen};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Name, Names, Span};
use crate::syntax::ast::{Hole, Ident, List, Path, Type, TypeForm};

pub(super) struct Parser<'a, 'p> {
    pub text: &'p str,
    pub tokens: &'p [Token],
    pub bump: &'a Bump,
    pub names: &'p mut Names,
    pub diagnostics: &'p mut Vec<Diagnostic>,
    pub extensions: Extensions,
    pub unseen: Option<Unseen>,
    /// The tokens of the item being read. Past them, the cursor sees [`Tag::End`].
    pub item: Range<usize>,
    pub at: usize,
    /// The item has had its one syntax error.
    pub broken: bool,
    /// How many brackets and binders are open.
    pub depth: u32,
    /// In a family's patterns or a declaration's head, `_` is a wildcard and `_name` binds a variable.
    pub in_pattern: bool,
    /// Each `_name` that the declaration has bound, which is then no hole.
    pub underscored: FxHashSet<Name>,
    /// The class of the instance whose members are being read.
    pub instance_class: Option<Path>,
}

impl<'a, 'p> Parser<'a, 'p> {
    pub fn new(
        text: &'p str,
        tokens: &'p [Token],
        extensions: Extensions,
        bump: &'a Bump,
        names: &'p mut Names,
        diagnostics: &'p mut Vec<Diagnostic>,
    ) -> Self {
        Parser {
            text,
            tokens,
            bump,
            names,
            diagnostics,
            extensions,
            unseen: None,
            item: 0..tokens.len(),
            at: 0,
            broken: false,
            depth: 0,
            in_pattern: false,
            underscored: FxHashSet::default(),
            instance_class: None,
        }
    }

    #[inline]
    pub fn ahead(&self, distance: usize) -> Tag {
        if self.at + distance < self.item.end { self.tokens[self.at + distance].tag } else { Tag::End }
    }

    #[inline]
    pub fn tag(&self) -> Tag {
        self.ahead(0)
    }

    /// Takes the next token, which the caller has seen to exist.
    #[inline]
    pub fn take(&mut self) -> Token {
        self.at += 1;
        self.tokens[self.at - 1]
    }

    pub fn take_ident(&mut self) -> Ident {
        let Token { name, span, .. } = self.take();
        Ident { name, span }
    }

    #[inline]
    pub fn eat(&mut self, tag: Tag) -> bool {
        let found = self.tag() == tag;
        self.at += usize::from(found);
        found
    }

    /// The text of the next token, if it is an unqualified variable or operator.
    pub fn word(&self) -> &str {
        match self.tag() {
            Tag::Variable | Tag::Operator if self.tokens[self.at].qualifier.is_none() => {
                self.names.text(self.tokens[self.at].name)
            }
            _ => "",
        }
    }

    /// Takes a word that is reserved only where it stands.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.word() == word;
        self.at += usize::from(found);
        found
    }

    #[inline]
    pub fn eat_operator(&mut self, operator: &str) -> bool {
        self.tag() == Tag::Operator && self.eat_word(operator)
    }

    /// The next token's text, if it is an operator in prefix position.
    #[inline]
    pub fn prefix(&self) -> &str {
        if self.tag() == Tag::Operator && self.tokens[self.at].is_prefix { self.word() } else { "" }
    }

    pub fn expect(&mut self, tag: Tag, what: &str) -> bool {
        let found = self.eat(tag);
        if !found {
            self.missing(what);
        }
        found
    }

    /// The empty span at the end of the last token taken.
    pub fn gap(&self) -> Span {
        let end = self.at.checked_sub(1).map_or(self.text.len() as u32, |last| self.tokens[last].span.end);
        Span { start: end, end }
    }

    /// From the token at `start` to the last one taken.
    #[inline]
    pub fn since(&self, start: usize) -> Span {
        if start < self.at { self.tokens[start].span.to(self.tokens[self.at - 1].span) } else { self.gap() }
    }

    pub fn missing(&mut self, what: &str) {
        let message = match self.tag() {
            Tag::End => format!("expected {what}"),
            _ => format!("expected {what}, found `{}`", self.next_text()),
        };
        self.report(Diagnostic::new(Code::Syntax, self.gap(), message).label(format!("expected {what}")));
    }

    /// A hole in place of a type that is missing.
    pub fn missing_type(&mut self) -> Type<'a> {
        self.missing("a type");
        Type { span: self.gap(), form: TypeForm::Hole(&Hole::EMPTY) }
    }

    fn next_text(&self) -> String {
        let text = self.text.get(self.tokens[self.at].span.range()).unwrap_or_default();
        text.chars().take_while(|&c| c != '\n').take(40).collect()
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::new(Code::Syntax, span, message));
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !std::mem::replace(&mut self.broken, true) && !self.may_be_rewritten() {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Whether a preprocessor that we cannot follow may make sense of this item.
    fn may_be_rewritten(&self) -> bool {
        let is_macro = |token: &Token| {
            let text = self.names.text(token.name);
            text.len() > 2
                && matches!(token.tag, Tag::Constructor | Tag::Variable)
                && !text.contains(char::is_lowercase)
        };
        match self.unseen {
            Some(Unseen::Preprocessor) => true,
            Some(Unseen::Header(_)) => self.tokens[self.item.clone()].iter().any(is_macro),
            _ => false,
        }
    }

    /// Reports what is left of the item, which should be nothing.
    pub fn finish(&mut self) {
        if self.tag() != Tag::End {
            self.error(self.tokens[self.at].span, format!("unexpected `{}`", self.next_text()));
            self.skip_rest();
        }
    }

    pub fn skip_rest(&mut self) {
        self.at = self.item.end;
    }

    /// Skips one token, or a bracket with all that it holds.
    pub fn skip_tree(&mut self) {
        let mut depth = 0_usize;
        while self.tag() != Tag::End {
            let token = self.take();
            self.at = self.item.end.min(self.at + token.partner as usize);
            depth = (depth + usize::from(token.tag.opens_bracket()))
                .saturating_sub(token.tag.closes_bracket().into());
            if depth == 0 {
                break;
            }
        }
    }

    /// Skips to the first of `stops` outside brackets, and tells whether there is one.
    pub fn skip_to(&mut self, stops: &[Tag]) -> bool {
        while self.tag() != Tag::End && !stops.contains(&self.tag()) {
            self.skip_tree();
        }
        self.tag() != Tag::End
    }

    /// Reads each item of the block that starts here.
    pub fn block(&mut self, mut read: impl FnMut(&mut Self)) {
        let (outer, broken) = (self.item.clone(), self.broken);
        let mut block = Block::open(self.tokens, self.at..outer.end);
        if self.tag() == Tag::OpenBrace && self.tokens[self.at].partner == 0 {
            self.error(self.tokens[self.at].span, "this `{` is never closed");
        }
        while let Some(item) = block.next_item(self.tokens) {
            (self.at, self.item, self.broken) = (item.start, item, false);
            read(self);
            self.finish();
        }
        (self.at, self.item, self.broken) = (block.after, outer, broken);
    }

    pub fn alloc<T>(&self, value: T) -> &'a T {
        self.bump.alloc(value)
    }

    pub fn slice<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.bump.alloc_slice_copy(items)
    }

    pub fn alloc_list<T: Copy>(&self, items: &[T]) -> List<'a, T> {
        self.alloc(self.slice(items))
    }

    pub fn in_pattern<R>(&mut self, read: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.in_pattern, true);
        let result = read(self);
        self.in_pattern = outer;
        result
    }
}
