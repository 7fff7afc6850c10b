//! The terms that can be arguments: names, literals, brackets and projections.

use super::groups::Items;
use super::parser::Parser;
use super::terms::{Infix, infix};
use super::token::Token;
use crate::core::{Collection, Global, Operator};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{
    Constructor, Dictionary, Expr, ExprForm, FunParameter, Ident, Label, Pattern, PatternForm,
};

/// What follows a `%`.
pub(super) enum Singleton {
    Constructor(Constructor, Span),
    Int(i64),
    /// Reported, or written as a hole.
    Gap,
}

impl<'a> Parser<'a, '_> {
    #[inline]
    pub(super) fn term_atom(&mut self) -> Expr<'a> {
        let first = self.span();
        let mut term = self.primary();
        while self.at(Token::Dot) && !(self.is_mending && self.foreign_operator_length().is_some()) {
            self.advance();
            let label = match self.token {
                token if token.is_keyword() && self.is_adjacent() => self.keyword_as_name(),
                _ => self.name("a label"),
            };
            term = Expr {
                span: self.since(first).to(term.span),
                form: ExprForm::Project(self.alloc((term, label))),
            };
        }
        term
    }

    fn primary(&mut self) -> Expr<'a> {
        use Token::*;
        let first = self.span();
        if self.is_mending
            && let Some(hole) = self.foreign_bracket()
        {
            return hole;
        }
        let form = match self.token {
            Lower | Upper => ExprForm::Name(self.take_ident().name),
            Int | Float | Text | UnclosedText | Ticked => ExprForm::Literal(self.literal()),
            Minus if self.at_negative_number() => ExprForm::Literal(self.literal()),
            Minus => {
                self.report(
                    self.missing_error("a term").help("only a number takes a sign: write `negate x`"),
                );
                return self.gap_hole();
            }
            Hole | NamedHole | OpenHole => return self.hole_around(Self::term),
            OpenParen => match infix(self.peek(1)).filter(|_| self.peek(2) == CloseParen) {
                Some((Infix::BuiltIn(global), ..)) => self.take_section(ExprForm::BuiltIn(global)),
                Some((Infix::Primitive(operator), ..)) => {
                    let function = self.operator_function(operator);
                    self.take_section(function)
                }
                _ => match *self.list(Self::annotated_term) {
                    [only] => return only,
                    ref items => ExprForm::Tuple(self.alloc_list(items)),
                },
            },
            OpenVector => match *self.list(Self::annotated_term) {
                [only] => return only,
                ref items => ExprForm::Vector(self.alloc_list(items)),
            },
            OpenBracket => self.collection(Collection::List),
            OpenBrace => self.record(),
            Percent => match self.singleton() {
                Singleton::Constructor(constructor, _) => ExprForm::Singleton(constructor),
                Singleton::Int(value) => ExprForm::SingletonInt(value),
                Singleton::Gap => return self.empty_hole(self.since(first)),
            },
            Hashed => return deep(|| self.hashed_term()),
            Underscore | Unknown => {
                self.report(self.unexpected_error("a term").help("a hole is written `?`"));
                return self.misplaced_hole();
            }
            _ => return self.gap_hole(),
        };
        Expr { span: self.since(first), form }
    }

    /// Takes an operator in parentheses, which stands for `form`.
    pub(super) fn take_section<T>(&mut self, form: T) -> T {
        self.skip_to(self.position + 2);
        self.take_as(form)
    }

    /// `(+)` is `fun x y -> x + y`. Its variables have no place in the text.
    fn operator_function(&mut self, operator: Operator) -> ExprForm<'a> {
        let span = Span { end: self.span().start, ..self.span() };
        let names = ["x", "y"].map(|name| self.names.intern(name));
        let parameters =
            names.map(|name| FunParameter::Term(Pattern { span, form: PatternForm::Bind(name) }));
        let operands = self.alloc(names.map(|name| Expr { span, form: ExprForm::Name(name) }));
        let body = Expr { span, form: ExprForm::Binary(operator, operands) };
        ExprForm::Fun(self.alloc((self.alloc_all(&parameters), body)))
    }

    /// A term in parentheses, with any `: t` or `:> t` after it.
    fn annotated_term(&mut self) -> Expr<'a> {
        let first = self.span();
        let mut term = self.term();
        while let token @ (Token::Colon | Token::Cast) = self.token {
            self.advance();
            let ty = self.ty();
            let annotate = if token == Token::Colon { ExprForm::Ascribe } else { ExprForm::Cast };
            term = Expr { span: self.since(first).to(term.span), form: annotate(self.alloc((term, ty))) };
        }
        term
    }

    /// `{x = e}`, or the update `{r | x = e}`.
    fn record(&mut self) -> ExprForm<'a> {
        if self.is_mending {
            self.with_for_bar();
        }
        if !self.at_update() {
            return ExprForm::Record(self.bump.alloc(self.definitions()));
        }
        let mut record = None;
        let fields = self.list(|p| {
            if record.is_none() {
                record = Some(p.term());
                p.expect(Token::Bar);
            }
            (Label { qualifier: None, name: p.name("a label") }, p.function_binding())
        });
        let record = record.unwrap_or_else(|| self.empty_hole(self.gap_span()));
        let fields: Items<_> =
            fields.into_iter().filter(|(label, _)| label.name.name != Name::ANONYMOUS).collect();
        ExprForm::Update(self.alloc((record, self.alloc_all(&fields))))
    }

    /// Whether a `|` comes in the braces in hand before a field does.
    fn at_update(&mut self) -> bool {
        let mut position = self.position + 1;
        loop {
            position = match self.lexemes[position].token {
                Token::Bar => return true,
                Token::Equals | Token::Colon | Token::Comma | Token::Semicolon | Token::Stop => return false,
                token if token.is_closer() => return false,
                token if token.closer().is_none() => position + 1,
                _ => match self.partner(position) {
                    Some(closer) => closer + 1,
                    None => return false,
                },
            };
        }
    }

    /// `{x = e, f y = e}`: a record, or the methods of an instance.
    pub(super) fn definitions(&mut self) -> &'a [(Ident, Expr<'a>)] {
        self.labelled(|p, label| (label, p.function_binding()))
    }

    fn collection(&mut self, collection: Collection) -> ExprForm<'a> {
        let mut items = Items::new();
        self.list(|p| {
            items.push(p.term());
            if collection == Collection::Map {
                p.expect(Token::Assign);
                items.push(p.term());
            }
        });
        ExprForm::Collection(collection, self.alloc_list(&items))
    }

    /// `%K`, `%(::)`, `%[]`, `%3` or `%(-3)`.
    pub(super) fn singleton(&mut self) -> Singleton {
        use Token::*;
        self.advance();
        let first = self.span();
        let constructor = match [0, 1, 2, 3].map(|ahead| self.peek(ahead)) {
            [Upper, ..] => Constructor::Named(self.take_ident().name),
            [OpenParen, Cons, CloseParen, _] => self.take_section(Constructor::BuiltIn(Global::CONS)),
            [OpenBracket, CloseBracket, ..] => {
                self.advance();
                self.take_as(Constructor::BuiltIn(Global::NIL))
            }
            [Int, ..] => return self.small_integer().map_or(Singleton::Gap, Singleton::Int),
            [OpenParen, Minus, Int, CloseParen] => {
                return self.bracketed(Self::small_integer).map_or(Singleton::Gap, Singleton::Int);
            }
            [Hole, ..] => return self.take_as(Singleton::Gap),
            _ => {
                self.gap("a constructor or an integer");
                return Singleton::Gap;
            }
        };
        Singleton::Constructor(constructor, self.since(first))
    }

    fn hashed_term(&mut self) -> Expr<'a> {
        let first = self.span();
        let form = match self.token_text() {
            "#Nil" => self.take_as(ExprForm::BuiltIn(Global::NIL)),
            word @ ("#set" | "#map") => {
                self.advance();
                if !self.at(Token::OpenBracket) {
                    self.missing("`[`");
                    return self.empty_hole(first);
                }
                self.collection(if word == "#set" { Collection::Set } else { Collection::Map })
            }
            "#value" => {
                self.advance();
                let singleton = self.term_atom();
                ExprForm::Value(self.alloc(singleton))
            }
            "#super" => {
                self.advance();
                let (index, dictionary) = (self.index(), self.term_atom());
                let Some(index) = index else { return self.empty_hole(self.since(first)) };
                ExprForm::Superclass(index, self.alloc(dictionary))
            }
            "#dict" => self.dictionary(),
            _ => return self.misplaced_hole(),
        };
        Expr { span: self.since(first), form }
    }

    /// `#dict (C t) #{superclass} {method = e}`
    fn dictionary(&mut self) -> ExprForm<'a> {
        self.advance();
        let constraint = self.type_atom();
        let mut superclasses = Items::new();
        while self.at(Token::OpenEvidence) {
            superclasses.push(self.bracketed(Self::term));
        }
        let methods = self.braced(Self::definitions);
        ExprForm::Dictionary(self.alloc(Dictionary {
            constraint,
            superclasses: self.alloc_all(&superclasses),
            methods,
        }))
    }

    /// A list in braces, which is empty if they are missing.
    pub(super) fn braced<T>(&mut self, list: impl FnOnce(&mut Self) -> &'a [T]) -> &'a [T] {
        if self.at(Token::OpenBrace) {
            return list(self);
        }
        self.missing("`{`");
        &[]
    }
}
