//! The signatures of terms, and how they are told from bindings and from splices.

use super::declarations::{Idents, Place};
use super::parser::Parser;
use super::terms::Group;
use super::token::{Sign, Spacing, Tag, Tags, tags};
use super::{Extension, Unseen};
use crate::source::{Name, Span};
use crate::syntax::ast::{DeclarationForm, Field, Ident, TypeForm};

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
        self.skip_to(tags!(DoubleColon));
        let name_length = if self.tokens[self.at - 1].tag == Tag::CloseParen { 3 } else { 1 };
        self.at = start.max(self.at.saturating_sub(name_length));
        let Some(names) = self.signature_names(Tag::Variable) else {
            self.missing("a name and its type");
            return None;
        };
        Some(self.signature(names[0], is_import))
    }

    /// `default (Int, Double)`. Where terms are skipped, each type is checked as a signature. The defaults of a
    /// named class are left out.
    pub fn default_types(
        &mut self,
        declare: &mut impl FnMut(DeclarationForm<'a>),
    ) -> Option<DeclarationForm<'a>> {
        if self.tag() != Tag::OpenParen {
            self.skip_rest();
            return None;
        }
        let written = self.atom();
        let types = if let TypeForm::Tuple { items: &items, .. } = written.form { items } else { &[written] };
        if self.terms {
            return Some(DeclarationForm::Defaults(self.alloc_list(types)));
        }
        for &ty in types {
            let label = label_if(false, Ident { name: Name::ANONYMOUS, span: ty.span });
            declare(DeclarationForm::Val(self.alloc(Field { label, ty })));
        }
        None
    }

    pub fn default_signature(&mut self, group: &mut Group<'a>) -> Option<DeclarationForm<'a>> {
        self.require(Extension::DefaultSignatures, self.since(self.at - 1), "a `default` signature");
        let names = self.signature_names(Tag::Variable)?;
        if !self.terms {
            return Some(self.signature(names[0], false));
        }
        let ty = self.signature_type();
        group.signatures.extend(names.into_iter().map(|label| self.alloc(Field { label, ty })));
        None
    }

    fn signature(&mut self, label: Ident, declares: bool) -> DeclarationForm<'a> {
        let (label, ty) = (label_if(declares, label), self.signature_type());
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

    pub fn signature_or_binding(&mut self, place: Place, group: &mut Group<'a>) {
        let start = self.at;
        let mut names = self.signature_names(Tag::Variable);
        let is_synonym = names.is_none() && place == Place::Top && self.eat_word("pattern");
        if is_synonym {
            names = self.signature_names(Tag::Constructor);
        }
        let Some(names) = names else {
            self.at = start;
            return self.unsigned(place, group);
        };
        if is_synonym {
            self.require(Extension::PatternSynonyms, self.tokens[start].span, "a pattern synonym");
        }
        let ty = self.signature_type();
        // `x :: Int = 1` binds a pattern.
        if matches!(self.tag(), Tag::Equals | Tag::Bar) {
            match names[..] {
                _ if !self.terms => self.skip_rest(),
                [name] if !is_synonym => return self.typed_binding(start, name, ty, group),
                _ => {}
            }
        }
        if self.at_stray() {
            self.finish();
        }
        let span = self.since(start);
        for label in names {
            let field =
                self.alloc(Field { label: label_if(self.terms || place != Place::Instance, label), ty });
            match place {
                _ if !self.terms => self.declare(group, span, DeclarationForm::Val(field)),
                Place::Class => self.declare(group, span, DeclarationForm::Val(field)),
                Place::Top | Place::Local if !is_synonym => {
                    self.declare(group, span, DeclarationForm::Signature(field))
                }
                _ => group.signatures.push(field),
            }
        }
    }

    /// An item that starts with no keyword and is no signature.
    fn unsigned(&mut self, place: Place, group: &mut Group<'a>) {
        if place == Place::Top && self.at_declaration_splice() {
            if self.terms && self.has(Extension::TemplateHaskell) {
                self.expression();
            } else if self.tag() == Tag::Variable || self.sign() == Sign::Dollar {
                self.require(
                    Extension::TemplateHaskell,
                    self.tokens[self.at].span,
                    "a splice of declarations",
                );
                self.skip_rest();
            } else {
                self.skip_rest();
            }
            self.unseen.get_or_insert(Unseen::Splice);
        } else if !self.terms {
            self.skip_rest();
        } else if place == Place::Top && self.at_pattern_synonym() {
            self.pattern_synonym(group);
        } else {
            self.binding(group);
        }
    }

    /// An expression that stands alone, where Template Haskell or a macro can make declarations of it.
    fn at_declaration_splice(&self) -> bool {
        if matches!(self.bound(), Tag::Equals | Tag::Bar) || self.word() == "pattern" {
            return false;
        }
        self.has(Extension::TemplateHaskell)
            || self.has(Extension::Cpp) && self.tag() == Tag::Constructor
            || self.spaced(Spacing::Prefix) == Sign::Dollar
            || self.item_tokens().any(|token| matches!(token.tag, Tag::Tick | Tag::QuasiQuote))
    }
}
