//! The signatures of terms, and how they are told from the terms themselves, which are skipped.

use super::declarations::{Idents, Place};
use super::parser::Parser;
use super::token::Tag;
use super::{Extension, Unseen};
use crate::source::{Name, Span};
use crate::syntax::ast::*;

/// A second signature of a name is checked, but declares nothing.
fn label_if(declares: bool, label: Ident) -> Ident {
    if declares {
        label
    } else {
        Ident { name: Name::ANONYMOUS, span: Span { end: label.span.start, ..label.span } }
    }
}

impl<'a> Parser<'a, '_> {
    pub fn foreign(&mut self) -> Option<DeclarationForm<'a>> {
        let is_import = self.tag() == Tag::Import;
        let start = self.at;
        self.skip_to(&[Tag::DoubleColon]);
        let name_length = if self.tokens[self.at - 1].tag == Tag::CloseParen { 3 } else { 1 };
        self.at = start.max(self.at.saturating_sub(name_length));
        let Some(names) = self.signature_names(Tag::Variable) else {
            self.missing("a name and its type");
            return None;
        };
        Some(self.signature(names[0], is_import))
    }

    /// Each type of `default (Int, Double)` is checked as a signature. Those for a named class are not.
    pub fn default_types(&mut self, mut declare: impl FnMut(DeclarationForm<'a>)) {
        if self.tag() != Tag::OpenParen {
            return self.skip_rest();
        }
        let written = self.atom();
        let types = if let TypeForm::Tuple { items: &items, .. } = written.form { items } else { &[written] };
        for &ty in types {
            let label = label_if(false, Ident { name: Name::ANONYMOUS, span: ty.span });
            declare(DeclarationForm::Val(self.alloc(Field { label, ty })));
        }
    }

    pub fn default_signature(&mut self) -> Option<DeclarationForm<'a>> {
        let names = self.signature_names(Tag::Variable)?;
        Some(self.signature(names[0], false))
    }

    fn signature(&mut self, label: Ident, declares: bool) -> DeclarationForm<'a> {
        let (label, ty) = (label_if(declares, label), self.ty());
        DeclarationForm::Val(self.alloc(Field { label, ty }))
    }

    /// Takes `a, (+) ::` if that is what follows, where each plain name is a `sort`.
    pub fn signature_names(&mut self, sort: Tag) -> Option<Idents> {
        let (start, mut names) = (self.at, Idents::new());
        loop {
            match (self.tag(), self.ahead(1), self.ahead(2)) {
                (Tag::OpenParen, Tag::Operator, Tag::CloseParen | Tag::CloseUnboxed) => {
                    self.at += 1;
                    names.push(self.take_ident());
                    self.at += 1;
                }
                (tag, ..) if tag == sort || (tag, sort) == (Tag::Forall, Tag::Variable) => {
                    names.push(self.take_ident())
                }
                _ => break,
            }
            if self.eat(Tag::DoubleColon) {
                return Some(names);
            } else if !self.eat(Tag::Comma) {
                break;
            }
        }
        self.at = start;
        None
    }

    pub fn signature_or_term(&mut self, place: Place, mut declare: impl FnMut(DeclarationForm<'a>)) {
        let start = self.at;
        let mut names = self.signature_names(Tag::Variable);
        if names.is_none() && self.eat_word("pattern") {
            names = self.signature_names(Tag::Constructor);
        }
        let Some(names) = names else {
            self.at = start;
            if place == Place::Top && self.unseen.is_none() && self.at_declaration_splice() {
                self.unseen = Some(Unseen::Splice);
            }
            return self.skip_rest();
        };
        let ty = self.ty();
        for label in names {
            declare(DeclarationForm::Val(
                self.alloc(Field { label: label_if(place != Place::Instance, label), ty }),
            ));
        }
        // `x :: Int = 1` binds a pattern.
        if matches!(self.tag(), Tag::Equals | Tag::Bar) {
            self.skip_rest();
        }
    }

    /// An expression that stands alone, where Template Haskell or a macro can make declarations of it.
    fn at_declaration_splice(&mut self) -> bool {
        let is_quote = |tag| matches!(tag, Tag::Tick | Tag::QuasiQuote);
        let can_splice = self.extensions.has(Extension::TemplateHaskell)
            || self.extensions.has(Extension::Cpp) && self.tag() == Tag::Constructor
            || self.prefix() == "$"
            || self.tokens[self.item.clone()].iter().any(|token| is_quote(token.tag));
        can_splice
            && self.word() != "pattern"
            && (!self.skip_to(&[Tag::Equals, Tag::Let]) || self.tag() == Tag::Let)
    }
}
