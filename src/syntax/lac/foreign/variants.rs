//! Data types as OCaml and Elm declare them: `type 'a tree = Leaf | Node of 'a tree * 'a`.

use super::Dialect;
use crate::source::Span;
use crate::syntax::ast::{
    Alias, Binder, ConstructorForm, Data, DataConstructor, Header, Parameter, Path, Type, TypeArgument,
    TypeForm,
};
use crate::syntax::lac::groups::Items;
use crate::syntax::lac::parser::Parser;
use crate::syntax::lac::token::Token;

impl<'a> Parser<'a, '_> {
    /// The `type` in hand, if it has constructors.
    pub(super) fn variant_type(&mut self) -> Option<Data<'a>> {
        self.has_constructors().then_some(())?;
        let help = "as in `data Tree a = Leaf | Node (Tree a) a (Tree a)`; `type` declares an alias";
        self.habit(self.span(), "a type with constructors is declared with `data`", help, None);
        self.advance();
        let header = self.variant_header();
        self.expect(Token::Equals);
        let constructors = self.in_dialect(Dialect::Ml, |p| p.alternatives(Self::constructor));
        Some(Data { is_newtype: false, header, constructors, deriving: &[] })
    }

    /// `Node of t * u`, whose one field is a tuple.
    pub(in crate::syntax::lac) fn constructor_with_of(&mut self) -> DataConstructor<'a> {
        let (name, of) = (self.constructor_name(), self.advance());
        if self.dialect != Dialect::Ml {
            self.habit(
                of,
                "a constructor's fields follow it with no `of`",
                "as in `Node (Tree a) a` or `Node (Tree a, a)`",
                None,
            );
        }
        let fields = self.bump.alloc([self.part(Self::product)]);
        let form = ConstructorForm::Plain { existentials: &[], context: None, fields };
        DataConstructor { name, form, labels: &[], strict: &[] }
    }

    /// The `type` in hand, if it is an alias whose parameters come first.
    pub(super) fn ticked_alias(&mut self) -> Option<&'a Alias<'a>> {
        let is_ticked = [self.peek(1), self.peek(2)].contains(&Token::Ticked) && !self.peek(1).is_name();
        (is_ticked && !self.has_constructors()).then_some(())?;
        self.advance();
        self.habit(
            self.span(),
            "a type variable has no tick",
            "it follows the name of the type: `type Pair a = (a, a)`",
            None,
        );
        let header = self.variant_header();
        self.expect(Token::Equals);
        let body = self.part(Self::ty);
        Some(self.alloc(Alias { header, body }))
    }

    fn has_constructors(&mut self) -> bool {
        let sign = self.find_near(self.position, |p, at| matches!(p.token_at(at), Token::Bar | Token::Of));
        matches!(self.token_at(sign), Token::Bar | Token::Of)
    }

    /// `'a t` or `('a, 'b) t`, or a header of ours.
    fn variant_header(&mut self) -> Header<'a> {
        let variable = |p: &mut Self| {
            let name =
                if p.at(Token::Ticked) { p.take_after_sigil() } else { p.bound_name("a type variable") };
            Parameter { span: name.span, binders: p.alloc([Binder { name, kind: None }]) }
        };
        let parameters = match self.token {
            Token::Ticked => Items::from_slice(&[variable(self)]),
            Token::OpenParen => self.list(variable),
            _ => return self.header(),
        };
        let parameters = self.alloc_all(&parameters);
        Header { name: self.bound_name("a name"), parameters, invisible: &[], result: None }
    }

    /// `t * u -> v`
    fn product(&mut self) -> Type<'a> {
        let first = self.span();
        let mut items = Items::from_slice(&[self.postfix_application()]);
        while self.eat(Token::Star) {
            items.push(self.postfix_application());
        }
        let left = self.tuple_of(first, &items);
        if !self.eat(Token::Arrow) {
            return left;
        }
        let right = self.nested(Self::product);
        Type { span: self.since(first), form: TypeForm::Arrow(self.alloc([left, right])) }
    }

    /// `'a list` or `('k, 'v) table`. A name with a capital takes its arguments after it, as ours do.
    fn postfix_application(&mut self) -> Type<'a> {
        let first = self.span();
        let mut items = match self.token {
            Token::OpenParen => self.list(Self::product),
            _ => Items::from_slice(&[self.variable_or_atom()]),
        };
        let takes_arguments = self.slice(first).starts_with(char::is_uppercase);
        let mut arguments = Items::new();
        while takes_arguments
            && !self.at_word("list")
            && !self.at_word("option")
            && matches!(self.token, Token::Upper | Token::Lower | Token::Ticked | Token::OpenParen)
        {
            arguments.push(self.variable_or_atom());
        }
        if !arguments.is_empty() {
            items[0] = self.applied(first, items[0], &arguments);
        }
        while self.token.is_name() {
            let head = self.type_atom();
            items = Items::from_slice(&[self.applied(first, head, &items)]);
        }
        self.tuple_of(first, &items)
    }

    fn variable_or_atom(&mut self) -> Type<'a> {
        if !self.at(Token::Ticked) {
            return self.type_atom();
        }
        let variable = self.take_after_sigil();
        let path = Path { qualifier: None, name: variable.name, ticked: false };
        Type { span: variable.span, form: TypeForm::Name(path) }
    }

    fn applied(&self, first: Span, head: Type<'a>, arguments: &[Type<'a>]) -> Type<'a> {
        if arguments.is_empty() {
            return head;
        }
        let arguments: Items<_> = arguments.iter().copied().map(TypeArgument::Type).collect();
        Type {
            span: self.since(first),
            form: TypeForm::Apply(self.alloc((head, self.alloc_all(&arguments)))),
        }
    }

    fn tuple_of(&self, first: Span, items: &[Type<'a>]) -> Type<'a> {
        let form = match items {
            [only] => return *only,
            _ => TypeForm::Tuple { items: self.alloc_list(items), ticked: false },
        };
        Type { span: self.since(first), form }
    }
}
