//! Names where they are bound, labels, and the parameters of types.

use super::groups::Items;
use super::parser::Parser;
use super::token::Token;
use crate::core::Quantifier;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Name;
use crate::syntax::ast::{Binder, Field, Header, Ident, Parameter, Type};

impl<'a> Parser<'a, '_> {
    /// A name or label, which is anonymous if it is missing.
    #[inline]
    pub(super) fn name(&mut self, what: &str) -> Ident {
        if self.token.is_name() {
            return self.take_ident();
        }
        if self.token.is_keyword() && matches!(self.peek(1), Token::Colon | Token::Equals) {
            return self.keyword_as_name();
        }
        Self::anonymous(self.gap(what))
    }

    #[cold]
    pub(super) fn keyword_as_name(&mut self) -> Ident {
        let message = format!("{} is a keyword, and cannot be a name", self.quoted(self.span()));
        self.report(Diagnostic::new(Code::Syntax, self.span(), message));
        Self::anonymous(self.advance())
    }

    /// A name that is bound. `_` and a hole bind nothing.
    #[inline]
    pub(super) fn bound_name(&mut self, what: &str) -> Ident {
        match self.token {
            Token::Underscore => Self::anonymous(self.advance()),
            token if token.starts_hole() => Self::anonymous(self.hole_around(Self::ty).span),
            _ => self.name(what),
        }
    }

    /// The name of a definition, method or piece of evidence.
    pub(super) fn term_name(&mut self, what: &str) -> Ident {
        if self.at(Token::Upper) {
            self.wrong_case("starts with a capital, as only a constructor does");
        }
        self.bound_name(what)
    }

    pub(super) fn constructor_name(&mut self) -> Ident {
        if self.at(Token::Lower) {
            self.wrong_case("does not start with a capital, as a constructor must");
        }
        self.bound_name("a constructor")
    }

    #[cold]
    fn wrong_case(&mut self, fault: &str) {
        let message = format!("{} {fault}", self.quoted(self.span()));
        self.report(Diagnostic::new(Code::InvalidName, self.span(), message));
    }

    /// `a` or `(a : k)`
    pub(super) fn binder(&mut self) -> Binder<'a> {
        if self.at(Token::OpenParen) {
            return self.bracketed(Self::annotated_binder);
        }
        Binder { name: self.bound_name("a type variable"), kind: None }
    }

    fn annotated_binder(&mut self) -> Binder<'a> {
        let binder = self.binder();
        if binder.kind.is_some() { binder } else { Binder { kind: self.kind_annotation(), ..binder } }
    }

    /// `: k`, if it is there.
    pub(super) fn kind_annotation(&mut self) -> Option<&'a Type<'a>> {
        self.eat_colon().then(|| {
            let kind = self.part(Self::kind);
            self.alloc(kind)
        })
    }

    /// A binder, or a vector of them.
    pub(super) fn parameter(&mut self) -> Parameter<'a> {
        let first = self.span();
        let binders = if self.at(Token::OpenVector) {
            let binders = self.list(Self::annotated_binder);
            self.alloc_all(&binders)
        } else {
            let binder = self.binder();
            self.alloc_all(&[binder])
        };
        Parameter { span: self.since(first), binders }
    }

    pub(super) fn parameters(&mut self) -> &'a [Parameter<'a>] {
        let mut parameters = Items::new();
        while self.token.starts_bound_name() || matches!(self.token, Token::OpenParen | Token::OpenVector) {
            parameters.push(self.parameter());
        }
        self.alloc_all(&parameters)
    }

    /// `forall a b.`, `exists a.` or `fun a ->`, with at least one parameter.
    pub(super) fn quantifier(&mut self) -> (Quantifier, &'a [Parameter<'a>]) {
        let (quantifier, separator) = match self.token {
            Token::Forall => (Quantifier::Forall, Token::Dot),
            Token::Exists => (Quantifier::Exists, Token::Dot),
            _ => (Quantifier::Lambda, Token::Arrow),
        };
        let keyword = self.advance();
        let mut parameters = self.parameters();
        if parameters.is_empty() {
            let missing = self.parameter();
            parameters = self.alloc_all(&[missing]);
        }
        self.expect_for(separator, keyword);
        (quantifier, parameters)
    }

    /// `T a (b : k) : result`
    pub(super) fn header(&mut self) -> Header<'a> {
        let name = self.bound_name("a name");
        Header { name, parameters: self.parameters(), invisible: &[], result: self.kind_annotation() }
    }

    /// `: type`, after its label.
    pub(super) fn field(&mut self, label: Ident) -> Field<'a> {
        if !(self.is_mending && self.cons_for_colon()) {
            self.expect(Token::Colon);
        }
        Field { label, ty: self.part(Self::ty) }
    }

    /// The fields of a record, a variant or a struct.
    pub(super) fn fields(&mut self) -> &'a [Field<'a>] {
        self.labelled(|p, label| p.field(label))
    }

    /// A bracketed list whose items each start with a label. An item that has none is left out.
    pub(super) fn labelled<T: Copy>(&mut self, mut rest: impl FnMut(&mut Self, Ident) -> T) -> &'a [T] {
        let items = self.list(|p| {
            let label = p.name("a label");
            let item = rest(p, label);
            (label.name != Name::ANONYMOUS).then_some(item)
        });
        self.alloc_all(&items.into_iter().flatten().collect::<Items<T>>())
    }
}
