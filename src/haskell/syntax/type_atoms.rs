//! The types that need no parentheses as an argument.

use super::Extension;
use super::parser::Parser;
use super::token::Tag;
use super::types::{INFERRED, TypeVec};
use crate::core::Global;
use crate::syntax::ast::{Hole, Type, TypeForm};
use smallvec::smallvec;

impl<'a> Parser<'a, '_> {
    fn at_star(&self) -> bool {
        matches!(self.word(), "*" | "★") && self.extensions.has(Extension::StarIsType)
    }

    fn at_splice(&self) -> bool {
        matches!(self.prefix(), "$" | "$$") && self.extensions.has(Extension::TemplateHaskell)
    }

    pub fn at_atom(&self) -> bool {
        use Tag::*;
        match self.tag() {
            Variable | Constructor | Number | String | Char | QuasiQuote | Underscore => true,
            OpenParen | OpenBracket | OpenUnboxed => true,
            Tick => !matches!(self.ahead(1), Operator | Colon | Backtick),
            Operator => self.at_star() || self.at_splice() || matches!(self.prefix(), "!" | "~"),
            _ => false,
        }
    }

    #[inline]
    pub fn atom(&mut self) -> Type<'a> {
        if !matches!(self.tag(), Tag::Variable | Tag::Constructor) {
            return self.other_atom();
        }
        let token = self.take();
        Type { span: token.span, form: self.name(token, false) }
    }

    #[inline(never)]
    fn other_atom(&mut self) -> Type<'a> {
        while matches!(self.prefix(), "!" | "~") {
            self.at += 1;
        }
        let (start, ticked) = (self.at, self.eat(Tag::Tick));
        let form = match self.tag() {
            Tag::Variable | Tag::Constructor => {
                let token = self.take();
                self.name(token, ticked)
            }
            Tag::OpenParen => return self.nested_type(|parser| parser.parenthesized(start, ticked)),
            Tag::OpenBracket => return self.nested_type(|parser| parser.list(start, ticked)),
            Tag::Number => TypeForm::Literal(self.take_natural(), Global::NATURAL),
            Tag::String => TypeForm::Literal(self.take_unquoted(), Global::SYMBOL),
            Tag::Char => TypeForm::Literal(self.take_unquoted(), Global::CHAR),
            Tag::Underscore if self.in_pattern => self.skipped(TypeForm::Wildcard),
            Tag::Underscore if self.infers_wildcards() => self.skipped(INFERRED),
            Tag::Underscore => self.skipped(TypeForm::Hole(&Hole::EMPTY)),
            Tag::OpenUnboxed => self.skipped(TypeForm::Opaque(&"an unboxed tuple or sum")),
            Tag::QuasiQuote => self.skipped(TypeForm::Opaque(&"a quasi-quote")),
            Tag::Operator if self.at_star() => self.skipped(TypeForm::BuiltIn(Global::STAR)),
            Tag::Operator if matches!(self.prefix(), "$" | "$$") => {
                self.at += 1;
                self.skipped(TypeForm::Opaque(&"a splice"))
            }
            _ => return self.missing_type(),
        };
        if matches!(form, TypeForm::Literal(..)) {
            self.require(Extension::DataKinds, self.since(start), "a value in a type");
        }
        self.node(start, form)
    }

    fn skipped(&mut self, form: TypeForm<'a>) -> TypeForm<'a> {
        self.skip_tree();
        form
    }

    fn parenthesized(&mut self, start: usize, ticked: bool) -> Type<'a> {
        self.at += 1;
        let form = match (self.tag(), self.ahead(1)) {
            (Tag::CloseParen, _) => TypeForm::Tuple { items: self.alloc_list(&[]), ticked },
            (Tag::Arrow, Tag::CloseParen) => self.skipped(TypeForm::BuiltIn(Global::ARROW)),
            (Tag::Operator | Tag::Colon, Tag::CloseParen) if !self.at_star() => {
                let token = self.take();
                self.name(token, ticked)
            }
            (Tag::Comma, _) => {
                let mut width = 1;
                while self.eat(Tag::Comma) {
                    width += 1;
                }
                TypeForm::TupleConstructor { width, ticked }
            }
            _ => match self.items(Tag::CloseParen, "`)`")[..] {
                [only] => return only,
                ref items => {
                    return self.node(start, TypeForm::Tuple { items: self.alloc_list(items), ticked });
                }
            },
        };
        self.expect(Tag::CloseParen, "`)`");
        self.node(start, form)
    }

    fn list(&mut self, start: usize, ticked: bool) -> Type<'a> {
        self.at += 1;
        let items =
            if self.eat(Tag::CloseBracket) { smallvec![] } else { self.items(Tag::CloseBracket, "`]`") };
        match (&items[..], ticked) {
            ([], false) => self.node(start, TypeForm::BuiltIn(Global::LIST)),
            _ => {
                if ticked || items.len() > 1 {
                    self.require(Extension::DataKinds, self.since(start), "a list of types");
                }
                self.node(start, TypeForm::List { items: self.alloc_list(&items), ticked })
            }
        }
    }

    /// Types with commas between them, and their closing bracket.
    fn items(&mut self, close: Tag, what: &str) -> TypeVec<'a> {
        let mut items: TypeVec<'a> = smallvec![self.kinded_type()];
        while self.eat(Tag::Comma) {
            items.push(self.kinded_type());
        }
        self.expect(close, what);
        items
    }
}
