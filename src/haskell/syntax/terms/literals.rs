//! Numerals, characters and strings, as terms and as patterns.

use crate::core::Literal;
use crate::diagnostic::{Code, Diagnostic};
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::parser::Parser;
use crate::haskell::syntax::token::{Sign, Tag, Token};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprForm, Pattern, PatternForm};

/// Whether a decimal such as `1.5e3` is an integer.
fn is_whole(numeral: &str) -> bool {
    let numeral = numeral.replace('_', "");
    let (mantissa, exponent) = numeral.split_once(['e', 'E']).unwrap_or((&numeral, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let zeros = whole.chars().chain(fraction.chars()).rev().take_while(|&digit| digit == '0').count();
    !numeral.contains(['x', 'X'])
        && exponent
            .parse::<i32>()
            .is_ok_and(|exponent| i64::from(exponent) + zeros as i64 >= fraction.len() as i64)
}

impl<'a> Parser<'a, '_> {
    fn take_literal(&mut self) -> (Literal, Span) {
        let Token { tag, name, sign, span, .. } = self.take();
        if sign == Sign::Flawed {
            let message = "this literal holds a tab, or an escape that Haskell does not have";
            self.object(Diagnostic::new(Code::Syntax, span, message));
        }
        let literal = match tag {
            Tag::String => return (Literal::String(name), span),
            Tag::Char => return (Literal::Char(name), span),
            Tag::Fraction if !(self.has(Extension::NumDecimals) && is_whole(self.names.text(name))) => {
                Literal::Rational(name)
            }
            _ => Literal::Integer(name),
        };
        if self.names.bytes(name).contains(&b'_') {
            self.require(Extension::NumericUnderscores, span, "an underscore in a number");
        }
        if matches!(self.names.bytes(name), [b'0', b'b' | b'B', ..]) {
            self.require(Extension::BinaryLiterals, span, "a binary number");
        }
        (literal, span)
    }

    /// The function that takes the literal to any type, if one does.
    fn conversion(&self, literal: Literal) -> Option<&'static str> {
        match literal {
            Literal::Integer(_) => Some("fromInteger"),
            Literal::Rational(_) => Some("fromRational"),
            Literal::String(_) if self.has(Extension::OverloadedStrings) => Some("fromString"),
            _ => None,
        }
    }

    pub(super) fn literal_term(&mut self) -> Expr<'a> {
        let (literal, span) = self.take_literal();
        self.converted(literal, span)
    }

    pub(super) fn converted(&mut self, literal: Literal, span: Span) -> Expr<'a> {
        let plain = Expr { span, form: ExprForm::Literal(literal) };
        match self.conversion(literal) {
            None => plain,
            Some(name) if self.has(Extension::RebindableSyntax) => {
                let convert = self.rebindable(name, span);
                self.apply(span, convert, &[plain])
            }
            Some(_) => Expr { span, form: ExprForm::Overloaded(literal) },
        }
    }

    /// A literal, or `-` and a numeral.
    pub(super) fn literal_pattern(&mut self) -> Pattern<'a> {
        let (start, is_negative) = (self.at, self.eat(Tag::Operator));
        let (mut literal, span) = (self.take_literal().0, self.since(start));
        if is_negative && let Literal::Integer(name) | Literal::Rational(name) = &mut literal {
            let negative = format!("-{}", self.names.text(*name));
            *name = self.names.intern(&negative);
        }
        match self.conversion(literal) {
            None => Pattern { span, form: PatternForm::Literal(literal) },
            Some(_) if self.has(Extension::RebindableSyntax) => {
                self.opaque_pattern(span, "a literal pattern under `RebindableSyntax`", &[])
            }
            Some(_) => Pattern { span, form: PatternForm::Overloaded(literal) },
        }
    }
}
