//! The parser's state: a cursor over the tokens of one item, and how it reports what is wrong.

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::layout::Layout;
use super::token::{Sign, Spacing, Tag, Token};
use super::{Extension, Extensions, Unseen};
use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::source::{Name, Names, Span, deep};
use crate::syntax::ast::{Hole, Ident, List, Path, Type, TypeForm};
use crate::syntax::{NESTING_LIMIT, too_deep};

/// What is being read, which says how far an error in it reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Import,
    /// What other declarations see: a type, a class, the head of an instance, a signature.
    Head,
    Term,
}

pub(super) struct Parser<'a, 'p> {
    pub text: &'p str,
    pub tokens: &'p [Token],
    pub bump: &'a Bump,
    pub names: &'p mut Names,
    pub diagnostics: &'p mut Vec<Diagnostic>,
    pub extensions: Extensions,
    pub unseen: Option<Unseen>,
    /// See [`super::Dialect::terms`].
    pub terms: bool,
    /// A build that we do not see may switch more on.
    pub may_have_extensions: bool,
    /// Where the item being read ends. Past there, the cursor sees [`Tag::End`].
    pub layout: Layout,
    pub at: usize,
    /// The item has had its one syntax error.
    pub broken: bool,
    pub part: Part,
    /// How many syntax errors have been met, reported or not.
    pub faults: u32,
    /// Where each of them cuts the text off.
    pub cut_offs: Vec<u32>,
    /// The extensions that have been reported as missing.
    pub lacking: Vec<Extension>,
    /// How many brackets and binders are open.
    pub depth: u32,
    /// In a family's patterns or a declaration's head, `_` is a wildcard and `_name` binds a variable.
    pub in_pattern: bool,
    /// In the signature of a term, `_name` is a variable like any other.
    pub in_signature: bool,
    /// The labels of the last record that was declared.
    pub labels: &'a [Ident],
    /// The positions of those that are strict.
    pub strict: &'a [u32],
    /// Among constructors, a type may be marked as strict.
    pub in_constructors: bool,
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
            terms: false,
            may_have_extensions: false,
            layout: Layout::whole(tokens),
            at: 0,
            broken: false,
            part: Part::Term,
            faults: 0,
            cut_offs: Vec::new(),
            lacking: Vec::new(),
            depth: 0,
            in_signature: false,
            labels: &[],
            strict: &[],
            in_constructors: false,
            in_pattern: false,
            underscored: FxHashSet::default(),
            instance_class: None,
        }
    }

    #[inline]
    pub fn ahead(&self, distance: usize) -> Tag {
        let is_cut = (0..distance).any(|nearer| self.tag_at(self.at + nearer) == Tag::End);
        if is_cut { Tag::End } else { self.tag_at(self.at + distance) }
    }

    #[inline]
    pub fn tag(&self) -> Tag {
        self.tag_at(self.at)
    }

    /// The sign of the next token, if it is an operator.
    #[inline]
    pub fn sign(&self) -> Sign {
        if self.tag() == Tag::Operator { self.tokens[self.at].sign } else { Sign::Plain }
    }

    /// The sign of the next token, if it is an operator with that spacing.
    #[inline]
    pub fn spaced(&self, spacing: Spacing) -> Sign {
        let sign = self.sign();
        if sign != Sign::Plain && self.tokens[self.at].spacing == spacing { sign } else { Sign::Plain }
    }

    #[inline]
    pub fn has(&self, extension: Extension) -> bool {
        self.extensions.has(extension)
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
        // Adding `usize::from(found)` instead loses the step in a release build by rustc 1.95.
        if self.tag() != tag {
            return false;
        }
        self.at += 1;
        true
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
        if found {
            self.at += 1;
        }
        found
    }

    #[inline]
    pub fn eat_operator(&mut self, operator: &str) -> bool {
        self.tag() == Tag::Operator && self.eat_word(operator)
    }

    /// The next token's text, if it is an operator in prefix position.
    #[inline]
    pub fn prefix(&self) -> &str {
        if self.tag() == Tag::Operator && self.tokens[self.at].spacing == Spacing::Prefix {
            self.word()
        } else {
            ""
        }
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

    #[cold]
    pub fn missing(&mut self, what: &str) {
        let message = match self.tag() {
            Tag::UnclosedString => return self.unexpected(),
            Tag::End => format!("expected {what}"),
            _ => format!("expected {what}, found `{}`", self.next_text()),
        };
        let error = Diagnostic::new(Code::Syntax, self.gap(), message).label(format!("expected {what}"));
        // A hole stands for it, and leaves the rest as it was meant.
        if what == "an expression" || what == "a type" && self.tag() == Tag::End {
            self.report_alone(error)
        } else {
            self.report(error)
        }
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

    /// Reports an error after which it is a guess how the text groups.
    #[cold]
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let reach = match self.part {
            _ if self.broken || diagnostic.code != Code::Syntax => Reach::Itself,
            Part::Import => Reach::Scope,
            Part::Head => Reach::Declaration,
            Part::Term => Reach::line(self.text, diagnostic.span),
        };
        self.report_alone(Diagnostic { reach, ..diagnostic });
    }

    #[inline]
    pub fn in_part<R>(&mut self, part: Part, read: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.part, part);
        let result = read(self);
        self.part = outer;
        result
    }

    #[cold]
    pub fn report_alone(&mut self, diagnostic: Diagnostic) {
        self.faults += 1;
        if self.terms {
            self.cut_offs.push(self.gap().end);
        }
        if !std::mem::replace(&mut self.broken, true) && !self.may_be_rewritten() {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports a fault in text that is read as it was meant all the same.
    pub fn object(&mut self, diagnostic: Diagnostic) {
        if !self.broken && !self.may_be_rewritten() {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports the first use of an extension that is off. A preprocessor may switch it on unseen.
    #[inline]
    pub fn require(&mut self, extension: Extension, span: Span, what: &str) {
        if !self.has(extension) {
            self.report_lack(extension, span, what);
        }
    }

    #[cold]
    fn report_lack(&mut self, extension: Extension, span: Span, what: &str) {
        let is_certain = self.extensions.surely_lacks(extension)
            && !self.may_have_extensions
            && self.unseen != Some(Unseen::Preprocessor);
        if self.terms && is_certain && !self.broken && !self.lacking.contains(&extension) {
            self.lacking.push(extension);
            let name = extension.name();
            let error = Diagnostic::new(Code::Syntax, span, format!("{what} needs the extension `{name}`"));
            self.object(error.help(format!("add `{{-# LANGUAGE {name} #-}}` at the top of the file")));
        }
    }

    /// Whether a preprocessor that we cannot follow may make sense of this item.
    pub fn may_be_rewritten(&self) -> bool {
        let is_macro = |token: &Token| {
            let text = self.names.text(token.name);
            text.len() > 2
                && matches!(token.tag, Tag::Constructor | Tag::Variable)
                && !text.contains(char::is_lowercase)
        };
        match self.unseen {
            Some(Unseen::Preprocessor) => true,
            Some(Unseen::Header(_)) => self.item_tokens().any(is_macro),
            _ => false,
        }
    }

    /// Reports the next token, which the caller has seen to exist.
    #[cold]
    pub fn unexpected(&mut self) {
        let message = match self.tag() {
            Tag::UnclosedString => "this string is never closed".to_owned(),
            _ => format!("unexpected `{}`", self.next_text()),
        };
        self.error(self.tokens[self.at].span, message);
    }

    /// Reports what is left of the item, which should be nothing.
    pub fn finish(&mut self) {
        if self.tag() != Tag::End {
            self.unexpected();
            self.skip_tree();
            self.skip_rest();
        }
    }

    /// Reads what may nest as deep as the text likes. Past the limit, `read` finds nothing left.
    #[inline]
    pub fn nested<R>(&mut self, read: impl FnOnce(&mut Self) -> R) -> R {
        self.stop_if_too_deep();
        self.depth += 1;
        let result = deep(|| read(self));
        self.depth -= 1;
        result
    }

    #[inline]
    pub fn stop_if_too_deep(&mut self) -> bool {
        if self.depth >= NESTING_LIMIT {
            self.report(too_deep(self.gap()));
            self.skip_rest();
        }
        self.depth >= NESTING_LIMIT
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
