//! Kinds and types.

use super::groups::Items;
use super::parser::{Enclosure, Parser};
use super::token::Token;
use crate::core::Global;
use crate::source::deep;
use crate::syntax::ast::{Path, Type, TypeArgument, TypeForm};

/// A type operator, and how tightly it binds. All but `::` group to the left.
fn operator(token: Token) -> Option<(Global, u8)> {
    Some(match token {
        Token::Tilde => (Global::EQUAL, 1),
        Token::Less => (Global::LESS, 2),
        Token::LessEqual => (Global::LESS_EQUAL, 2),
        Token::Equal => (Global::INT_EQUAL, 2),
        Token::Plus => (Global::SUM, 3),
        Token::SingletonPlus => (Global::ADD, 3),
        Token::SingletonMinus => (Global::SUBTRACT, 3),
        Token::Cons => (Global::CONS, 4),
        _ => return None,
    })
}

impl<'a> Parser<'a, '_> {
    pub(super) fn kind(&mut self) -> Type<'a> {
        if self.at(Token::Stop) || matches!(self.token, Token::Equals | Token::CloseParen | Token::Where) {
            self.missing("a kind");
        }
        self.ty()
    }

    pub(super) fn ty(&mut self) -> Type<'a> {
        let first = self.span();
        let left = self.type_operators();
        let connect = match self.token {
            Token::Arrow => TypeForm::Arrow,
            Token::FatArrow => TypeForm::Constrained,
            _ => return left,
        };
        self.advance();
        let right = deep(|| self.ty());
        Type { span: self.since(first).to(left.span), form: connect(self.alloc([left, right])) }
    }

    /// A type with no arrow outside brackets and binders.
    #[inline]
    pub(super) fn type_operators(&mut self) -> Type<'a> {
        self.type_operators_from(0)
    }

    fn type_operators_from(&mut self, loosest: u8) -> Type<'a> {
        let first = self.span();
        let mut left = self.type_application();
        loop {
            if self.is_mending && self.at(Token::Minus) {
                self.minus_in_type();
            }
            // `m > n` is `n < m`.
            let mirrored = match self.token {
                _ if self.enclosure == Enclosure::Variant => None,
                Token::Greater => Some(Token::Less),
                Token::GreaterEqual => Some(Token::LessEqual),
                _ => None,
            };
            let found = operator(mirrored.unwrap_or(self.token)).filter(|&(_, level)| level >= loosest);
            let Some((global, level)) = found else { return left };
            let head = Type { span: self.advance(), form: TypeForm::BuiltIn(global) };
            let right = deep(|| self.type_operators_from(level + u8::from(global != Global::CONS)));
            let sides = if mirrored.is_some() { [right, left] } else { [left, right] };
            let form = match global {
                Global::EQUAL => TypeForm::Equal(self.alloc(sides)),
                _ => TypeForm::Apply(self.alloc((head, self.alloc_all(&sides.map(TypeArgument::Type))))),
            };
            left = Type { span: self.since(first).to(left.span), form };
        }
    }

    fn type_application(&mut self) -> Type<'a> {
        let first = self.span();
        if matches!(self.token, Token::Forall | Token::Exists | Token::Fun) {
            let (quantifier, parameters) = self.quantifier();
            let body = self.nested(Self::ty);
            return Type {
                span: self.since(first),
                form: TypeForm::Bind(quantifier, self.alloc((parameters, body))),
            };
        }
        let mut head = self.type_atom();
        if !self.at(Token::At) && !self.at_type_argument() {
            return head;
        }
        let mut arguments = Items::new();
        match head.form {
            TypeForm::Apply((inner, earlier)) => {
                head = *inner;
                arguments.extend_from_slice(earlier);
            }
            TypeForm::List { items: [], ticked: true } => head.form = TypeForm::BuiltIn(Global::NIL),
            _ => {}
        }
        loop {
            if self.eat(Token::At) {
                arguments.push(TypeArgument::Kind(self.bump.alloc(self.type_atom())));
            } else if self.at_type_argument() {
                arguments.push(TypeArgument::Type(self.type_atom()));
            } else {
                let form = TypeForm::Apply(self.alloc((head, self.alloc_all(&arguments))));
                return Type { span: self.since(first).to(head.span), form };
            }
        }
    }

    #[inline]
    pub(super) fn at_type_argument(&self) -> bool {
        use Token::*;
        match self.token {
            Upper if self.is_mending && self.at_bare_constructor() => false,
            Lower | Upper => self.enclosure == Enclosure::Parentheses || self.peek(1) != Colon,
            OpenBrace => self.enclosure != Enclosure::Head,
            Less => self.peek(1) == Greater || (self.peek(1).is_name() && self.peek(2) == Colon),
            OpenParen | OpenTickedParen | OpenVector | OpenBracket | OpenTickedBracket | OpenHole | Hole
            | NamedHole | Unknown | Underscore | Ticked | Star | Percent | Hashed | Int | Text
            | UnclosedText | Invalid => true,
            _ => false,
        }
    }

    pub(super) fn type_atom(&mut self) -> Type<'a> {
        let first = self.span();
        let path = |name, ticked| TypeForm::Name(Path { qualifier: None, name, ticked });
        let form = match self.token {
            Token::Upper if self.is_mending && self.at_angled_arguments() => self.angled_application(),
            Token::Lower | Token::Upper => path(self.take_ident().name, false),
            Token::Ticked => path(self.take_after_sigil().name, true),
            Token::Underscore => self.take_as(TypeForm::Wildcard),
            Token::Unknown => self.take_as(TypeForm::Unknown),
            Token::Star => self.take_as(TypeForm::BuiltIn(Global::STAR)),
            Token::Hole | Token::NamedHole | Token::OpenHole => return self.hole_around(Self::ty),
            Token::Int => return self.type_integer(),
            Token::Minus if self.peek(1) == Token::Int => return self.type_integer(),
            Token::Text | Token::UnclosedText => TypeForm::Literal(self.text_literal(), Global::SYMBOL),
            Token::OpenParen | Token::OpenTickedParen => return self.parenthesized_type(),
            Token::OpenVector => match *self.list(Self::ascribed_type) {
                [only] => return only,
                ref items => TypeForm::Vector(self.alloc_list(items)),
            },
            Token::OpenBracket | Token::OpenTickedBracket => {
                let ticked = self.at(Token::OpenTickedBracket);
                let items = self.list(Self::ty);
                TypeForm::List { items: self.alloc_list(&items), ticked }
            }
            Token::OpenBrace if self.enclosure != Enclosure::Head => {
                TypeForm::Record(self.bump.alloc(self.fields()))
            }
            Token::Less => TypeForm::Variant(self.bump.alloc(self.fields())),
            Token::Percent => {
                self.advance();
                match self.token {
                    Token::Underscore => self.take_as(TypeForm::BuiltIn(Global::SINGLETON)),
                    Token::Lower | Token::Upper => TypeForm::Singleton(self.take_ident().name),
                    token if token.starts_hole() => return self.hole_around(Self::ty),
                    _ => {
                        self.gap("the name of a data type");
                        return self.empty_hole(self.since(first));
                    }
                }
            }
            Token::Hashed => match self.token_text() {
                "#Any" => self.take_as(TypeForm::BuiltIn(Global::ANY)),
                "#Nil" => self.take_as(TypeForm::BuiltIn(Global::NIL)),
                _ => return self.misplaced_hole(),
            },
            _ => return self.gap_hole(),
        };
        Type { span: self.since(first), form }
    }

    fn type_integer(&mut self) -> Type<'a> {
        let first = self.span();
        match self.small_integer() {
            Some(value) => Type { span: self.since(first), form: TypeForm::Int(value) },
            None => self.empty_hole(self.since(first)),
        }
    }

    fn ascribed_type(&mut self) -> Type<'a> {
        let first = self.span();
        let ty = self.ty();
        if !self.eat(Token::Colon) {
            return ty;
        }
        let kind = self.kind();
        Type { span: self.since(first).to(ty.span), form: TypeForm::Ascribe(self.alloc([ty, kind])) }
    }

    fn parenthesized_type(&mut self) -> Type<'a> {
        let (first, ticked) = (self.span(), self.at(Token::OpenTickedParen));
        let form = match self.prefix_form(ticked) {
            Some((form, inside)) => {
                self.skip_to(self.position + inside + 1);
                self.take_as(form)
            }
            None => match *self.list(Self::ascribed_type) {
                [only] => return only,
                ref items => TypeForm::Tuple { items: self.alloc_list(items), ticked },
            },
        };
        Type { span: self.since(first), form }
    }

    /// `(,)`, `(->)` or the like, and how many tokens are inside its parentheses.
    fn prefix_form(&self, ticked: bool) -> Option<(TypeForm<'a>, usize)> {
        let (form, inside) = match self.peek(1) {
            Token::Comma => {
                let commas = (1..).take_while(|&ahead| self.peek(ahead) == Token::Comma).count();
                (TypeForm::TupleConstructor { width: commas as u32 + 1, ticked }, commas)
            }
            Token::Arrow => (TypeForm::BuiltIn(Global::ARROW), 1),
            token => (TypeForm::BuiltIn(operator(token)?.0), 1),
        };
        (self.peek(inside + 1) == Token::CloseParen).then_some((form, inside))
    }
}
