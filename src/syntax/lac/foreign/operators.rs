//! Other languages' operators.

use super::Dialect;
use crate::core::Operator;
use crate::source::Span;
use crate::syntax::TokenClass;
use crate::syntax::ast::{Expr, ExprForm, Hole};
use crate::syntax::lac::parser::{Enclosure, Parser};
use crate::syntax::lac::terms::Infix;
use crate::syntax::lac::token::Token;

/// What such an operator is read as.
#[derive(Clone, Copy)]
pub(in crate::syntax::lac) enum Meaning {
    /// `f $ x`
    Apply,
    /// `x |> f`
    Pipe,
    /// A function of the prelude.
    Function(&'static str),
    /// The function between its backquotes.
    Quoted,
    Unequal,
    /// A hole that holds its operands.
    Unknown,
}

/// How an operator reads, how tightly it and its right operand bind, and the mend.
fn lookup(operator: &str) -> (Infix, u8, u8, &'static str) {
    use {Infix::Foreign, Infix::Primitive, Meaning::*};
    match operator {
        "$" | "@@" | "<|" => (Foreign(Apply), 0, 0, "put the argument in parentheses: `f (g x)`"),
        "|>" | "&" => (Foreign(Pipe), 0, 1, "apply the function: `f x`. Here `|>` takes a coercion"),
        "!=" | "/=" => (Foreign(Unequal), 3, 4, "write `not (a == b)`"),
        "<>" => (Foreign(Unknown), 3, 4, "write `not (a == b)` to compare, or `a ++ b` to join text"),
        "===" => (Primitive(Operator::Equal), 3, 4, "write `a == b`"),
        "^" => (Foreign(Unknown), 5, 5, "text is joined with `++`"),
        "@" => (Foreign(Function("append")), 5, 5, "write `append xs ys`"),
        "+." => (Foreign(Function("floatAdd")), 6, 7, "write `floatAdd a b`"),
        "-." => (Foreign(Function("floatSubtract")), 6, 7, "write `floatSubtract a b`"),
        "*." => (Foreign(Function("floatMultiply")), 7, 8, "write `floatMultiply a b`"),
        "/." => (Foreign(Function("floatDivide")), 7, 8, "write `floatDivide a b`"),
        "%" => (
            Foreign(Function("mod")),
            7,
            8,
            "a remainder is `mod a b`, and a singleton has no space after its `%`",
        ),
        "`div`" | "`quot`" => (Primitive(Operator::Divide), 7, 8, "write `a / b`"),
        "." => (Foreign(Function("compose")), 8, 8, "write `compose f g`"),
        ">>=" | ">>" | "=<<" | "<$>" | "<*>" | "<|>" => (
            Foreign(Unknown),
            0,
            1,
            "no operator can be declared, so call a function by its name: `bind m f`",
        ),
        _ if operator.starts_with('`')
            && operator.ends_with('`')
            && operator.contains(char::is_alphabetic) =>
        {
            (Foreign(Quoted), 8, 9, "a function stands before its arguments: `f a b`")
        }
        _ => (Foreign(Unknown), 3, 4, ""),
    }
}

impl<'a> Parser<'a, '_> {
    pub(in crate::syntax::lac) fn foreign_operation(
        &mut self,
        meaning: Meaning,
        operator: Span,
        span: Span,
        operands @ [left, right]: [Expr<'a>; 2],
    ) -> ExprForm<'a> {
        // A name that the user did not write has no place in the text.
        let unwritten = Span { end: operator.start, ..operator };
        let (name, at, arguments) = match meaning {
            Meaning::Apply => return self.call(left, &[right]),
            Meaning::Pipe => return self.call(right, &[left]),
            Meaning::Unknown => {
                let inside = self.alloc([Expr { span, form: ExprForm::Tuple(self.alloc_list(&operands)) }]);
                return ExprForm::Hole(self.alloc(Hole { inside, ..Hole::EMPTY }));
            }
            Meaning::Function(name) => (name, unwritten, &operands[..]),
            Meaning::Quoted => {
                let inside = Span { start: operator.start + 1, end: operator.end - 1 };
                (self.slice(inside), inside, &operands[..])
            }
            Meaning::Unequal => {
                let form = ExprForm::Binary(Operator::Equal, self.alloc(operands));
                ("not", unwritten, &[Expr { span, form }][..])
            }
        };
        let head = Expr { span: at, form: ExprForm::Name(self.names.intern(name)) };
        self.call(head, arguments)
    }

    /// How many tokens the operator in hand has, if it is none of ours.
    pub(in crate::syntax::lac) fn foreign_operator_length(&self) -> Option<usize> {
        use Token::*;
        let start = self.position;
        let is_symbol = |at: usize| match self.token_at(at) {
            Dot => true,
            Invalid => self.slice(self.lexemes[at].span).bytes().all(|byte| byte.is_ascii_punctuation()),
            Percent | Stop => false,
            token => TokenClass::from(token) == TokenClass::Operator,
        };
        if self.at(Label) {
            return (self.is_joined(start) && self.slice(self.lexemes[start + 1].span) == "`").then_some(2);
        }
        if !is_symbol(start) || matches!(self.token, Equals | Arrow | Bar | Colon) {
            return None;
        }
        let mut length =
            1 + (start..start + 7).take_while(|&at| self.is_joined(at) && is_symbol(at + 1)).count();
        // In `x*-1` the last is a sign.
        if length > 1 && self.token_at(start + length - 1) == Minus && self.is_joined(start + length - 1) {
            length -= 1;
        }
        let is_spaced = !self.is_adjacent() && !self.is_joined(start) && self.peek(1) != Stop;
        let is_foreign = match self.token {
            _ if length > 1 => true,
            At | Dot => is_spaced,
            // No coercion holds a literal, nor any that is written by hand a `fun`.
            Coerce => {
                self.dialect == Dialect::Ml && (self.peek(1) != OpenParen || self.peek(2) == Fun)
                    || !self.is_word_at(start + 1, "nth")
                        && self.peek(1) == Lower
                        && (2..4).any(|ahead| matches!(self.peek(ahead), Fun | Int | Text))
            }
            token => token == Invalid,
        };
        is_foreign.then_some(length)
    }

    /// Takes and reports another language's operator, if it binds at least as tightly as `loosest`.
    /// The outer `None` is for a token that is no such operator.
    pub(in crate::syntax::lac) fn foreign_operator(
        &mut self,
        loosest: u8,
    ) -> Option<Option<(Infix, Span, u8)>> {
        if self.at_colon_for_cons(self.enclosure != Enclosure::Parentheses) {
            self.colon_for_cons(self.position);
        }
        let last = self.position + self.foreign_operator_length()? - 1;
        let span = self.span().to(self.lexemes[last].span);
        let (operator, level, tighter, help) = lookup(self.slice(span));
        Some((level >= loosest).then(|| {
            if !self.in_gap {
                let quoted =
                    if self.at(Token::Label) { self.slice(span).to_owned() } else { self.quoted(span) };
                self.habit(span, &format!("{quoted} is not an operator"), help, None);
            }
            self.skip_to(last + 1);
            // An operand that is missing as well is the same slip.
            self.in_gap = true;
            (operator, span, tighter)
        }))
    }

    /// Whether the `:` in hand joins a list. Where a type may follow it, only Haskell's own text says so.
    pub(in crate::syntax::lac) fn at_colon_for_cons(&self, takes_no_type: bool) -> bool {
        let starts_list = match self.peek(1) {
            Token::Lower | Token::Underscore => self.peek(2) != Token::Arrow || takes_no_type,
            Token::OpenBracket => self.peek(2) != Token::Upper,
            Token::Int | Token::Float | Token::Text => true,
            Token::OpenParen => self.dialect == Dialect::Haskell,
            _ => false,
        };
        self.at(Token::Colon) && starts_list && (takes_no_type || self.dialect == Dialect::Haskell)
    }

    /// Has the `-` in hand read as `%-`, if it has an operand on each side.
    pub(in crate::syntax::lac) fn minus_in_type(&mut self) {
        if !self.in_gap && matches!(self.peek(1), Token::Int | Token::Lower | Token::OpenParen) {
            self.habit(self.span(), "in a type, numbers are subtracted with `%-`", "", Some("%-"));
            self.retag(self.position, Token::SingletonMinus);
        }
    }

    /// Whether the line at `start` gives an operator its fixity, its type or a clause.
    pub(super) fn declares_operator(&mut self, start: usize) -> bool {
        let is_sign = |p: &Self, at| {
            let token = p.token_at(at);
            let is_ours = matches!(
                token,
                Token::Equals | Token::Colon | Token::Cons | Token::Bar | Token::At | Token::Arrow
            );
            token == Token::Invalid || TokenClass::from(token) == TokenClass::Operator && !is_ours
        };
        if self.token_at(start) == Token::OpenParen
            && is_sign(self, start + 1)
            && let Some(closer) = self.partner(start)
        {
            return !(start + 1..closer).any(|at| self.token_at(at).starts_pattern_atom());
        }
        let ends_line = |p: &Self, at| at > start && p.indentation(at).is_some();
        let sign = self.find_near(start, |p, at| !p.token_at(at).starts_pattern_atom() || ends_line(p, at));
        let equals = self.find_near(sign, |p, at| {
            p.token_at(at) == Token::Equals || p.token_at(at).is_keyword() || ends_line(p, at)
        });
        self.is_fixity(start) || sign > start && is_sign(self, sign) && self.token_at(equals) == Token::Equals
    }

    pub(super) fn is_fixity(&self, start: usize) -> bool {
        self.token_at(start + 1) == Token::Int
            && ["infix", "infixl", "infixr"].iter().any(|word| self.is_word_at(start, word))
    }

    pub(super) fn refuse_operator(&mut self) {
        let help = "give the function a name, and write that before its arguments";
        self.habit(self.span(), "no operator can be declared", help, None);
        self.skip_rest();
    }

    pub(in crate::syntax::lac) fn colon_for_cons(&mut self, position: usize) {
        let span = self.lexemes[position].span;
        self.habit(
            span,
            "a list is built with `::`, not `:`",
            "a type is given in parentheses: `(e : t)`",
            Some("::"),
        );
        self.retag(position, Token::Cons);
    }
}
