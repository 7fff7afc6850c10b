//! Coercions. `refl`, `sym` and `nth` are keywords only here.

use super::groups::Items;
use super::parser::Parser;
use super::token::Token;
use crate::source::deep;
use crate::syntax::ast::{Coercion, CoercionArgument, CoercionForm};

impl<'a> Parser<'a, '_> {
    pub(super) fn coercion(&mut self) -> Coercion<'a> {
        let first = self.span();
        let mut left = self.coercion_operand();
        while self.at(Token::Semicolon) && !self.at_member_separator() {
            self.advance();
            let right = self.coercion_operand();
            let form = CoercionForm::Trans(self.alloc(left), self.alloc(right));
            left = Coercion { span: self.since(first).to(left.span), form };
        }
        left
    }

    /// Whether the `;` in hand ends a method: `}` or `name parameters =` follows it.
    fn at_member_separator(&self) -> bool {
        let words = (1..).take_while(|&ahead| self.peek(ahead).starts_bound_name()).count();
        self.peek(words + 1) == if words == 0 { Token::CloseBrace } else { Token::Equals }
    }

    fn coercion_operand(&mut self) -> Coercion<'a> {
        let first = self.span();
        let form = match (self.token, self.token_text()) {
            (Token::Forall | Token::Exists | Token::Fun, _) => {
                let (quantifier, parameters) = self.quantifier();
                let body = self.nested(Self::coercion);
                CoercionForm::Bind(quantifier, parameters, self.alloc(body))
            }
            (Token::Lower, "sym") => {
                self.advance();
                let inner = deep(|| self.coercion_operand());
                CoercionForm::Sym(self.alloc(inner))
            }
            (Token::Lower, "nth") => {
                self.advance();
                let (index, inner) = (self.index(), deep(|| self.coercion_operand()));
                let Some(index) = index else { return self.empty_hole(self.since(first)) };
                CoercionForm::Nth(index, self.alloc(inner))
            }
            _ => return self.coercion_application(),
        };
        Coercion { span: self.since(first), form }
    }

    fn coercion_application(&mut self) -> Coercion<'a> {
        use Token::*;
        let first = self.span();
        let head = self.coercion_atom();
        let mut arguments = Items::new();
        loop {
            arguments.push(match self.token {
                At => {
                    self.advance();
                    CoercionArgument::Type(self.type_atom())
                }
                Lower | Upper if self.at_next_definition() || self.at_next_member() => break,
                Lower | Upper | OpenParen | OpenEvidence | Hashed | Hole | NamedHole | OpenHole => {
                    CoercionArgument::Coercion(self.coercion_atom())
                }
                _ => break,
            });
        }
        if arguments.is_empty() {
            return head;
        }
        let form = CoercionForm::Apply(self.alloc(head), self.alloc_all(&arguments));
        Coercion { span: self.since(first).to(head.span), form }
    }

    fn coercion_atom(&mut self) -> Coercion<'a> {
        let first = self.span();
        let form = match (self.token, self.token_text()) {
            (Token::Lower, "refl") => {
                self.advance();
                let ty = self.type_atom();
                CoercionForm::Refl(self.alloc(ty))
            }
            (Token::Lower, "sym" | "nth") => return self.coercion_operand(),
            (Token::Lower | Token::Upper, _) => {
                let name = self.take_ident().name;
                match self.token_text().strip_prefix('#').and_then(|digits| digits.parse().ok()) {
                    Some(index) => self.take_as(CoercionForm::Equation(name, index)),
                    None => CoercionForm::Name(name),
                }
            }
            (Token::Hole | Token::NamedHole | Token::OpenHole, _) => return self.hole_around(Self::coercion),
            (Token::OpenParen, _) => return self.bracketed(Self::cast_coercion),
            (Token::OpenEvidence, _) => {
                let evidence = self.bracketed(Self::term);
                CoercionForm::Evidence(self.alloc(evidence))
            }
            (Token::Hashed, "#arith") => {
                self.advance();
                let premises =
                    if self.at(Token::OpenBracket) { self.list(Self::coercion) } else { Items::new() };
                let goal = self.type_atom();
                CoercionForm::Arithmetic(self.alloc_all(&premises), self.alloc(goal))
            }
            (Token::Hashed, _) => return self.misplaced_hole(),
            _ => return self.gap_hole(),
        };
        Coercion { span: self.since(first), form }
    }

    /// A coercion in parentheses, with any `:> a ~ b` after it.
    fn cast_coercion(&mut self) -> Coercion<'a> {
        let first = self.span();
        let mut coercion = self.coercion();
        while self.eat(Token::Cast) {
            let ty = self.ty();
            let form = CoercionForm::Cast(self.alloc(coercion), self.alloc(ty));
            coercion = Coercion { span: self.since(first).to(coercion.span), form };
        }
        coercion
    }
}
