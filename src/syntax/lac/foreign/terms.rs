//! Terms that start as another language's do.

use crate::syntax::ast::{Expr, ExprForm, Hole, Pattern, PatternForm};
use crate::syntax::lac::groups::Items;
use crate::syntax::lac::parser::Parser;
use crate::syntax::lac::terms::infix;
use crate::syntax::lac::token::Token;

impl<'a> Parser<'a, '_> {
    /// Takes nothing if the term in hand is ours.
    pub(in crate::syntax::lac) fn foreign_operand(&mut self) -> Option<Expr<'a>> {
        let first = self.span();
        let form = match (self.token, self.token_text(), self.peek(1)) {
            (Token::Lower, "match", _) => self.match_with()?,
            (Token::Lower, "function", _) if self.starts_arms(self.position + 1) => self.function_by_cases(1),
            (Token::Fun, _, Token::Case) => self.function_by_cases(2),
            (Token::Lower, "do", _) => self.do_block()?,
            (Token::Lower, "begin", next) if next.starts_pattern_atom() || next.is_keyword() => {
                self.habit(first, "there is no `begin … end`", "a term is grouped with parentheses", None);
                self.advance();
                self.open_cases += 1;
                let inside = self.nested(Self::term);
                self.open_cases -= 1;
                self.expect_for(Token::End, first);
                return Some(inside);
            }
            _ => return None,
        };
        Some(Expr { span: self.since(first), form })
    }

    fn starts_arms(&mut self, start: usize) -> bool {
        let end = self
            .find_near(start, |p, at| !p.token_at(at).starts_pattern_atom() && p.token_at(at) != Token::Cons);
        self.token_at(start) == Token::Bar || self.token_at(end) == Token::Arrow && end > start
    }

    /// The items of a tuple that has no parentheses, if a comma is in hand. With a bracket astray it is no such tuple.
    fn bare_items<T>(&mut self, first: T, item: impl Fn(&mut Self) -> T) -> Items<T> {
        let mut items = Items::from_iter([first]);
        if self.at(Token::Comma) && self.is_balanced() {
            self.habit(self.span(), "a tuple stands in parentheses", "write `(a, b)`", None);
            while self.eat(Token::Comma) {
                items.push(item(self));
            }
        }
        items
    }

    pub(in crate::syntax::lac) fn bare_tuple(&mut self, first: Expr<'a>) -> Expr<'a> {
        match *self.bare_items(first, Self::term) {
            [only] => only,
            ref items => Expr { span: self.since(first.span), form: ExprForm::Tuple(self.alloc_list(items)) },
        }
    }

    pub(in crate::syntax::lac) fn bare_tuple_pattern(&mut self, first: Pattern<'a>) -> Pattern<'a> {
        match *self.bare_items(first, Self::pattern) {
            [only] => only,
            ref items => {
                Pattern { span: self.since(first.span), form: PatternForm::Tuple(self.alloc_all(items)) }
            }
        }
    }

    /// Nothing here says which monad is meant, so the block is a hole.
    fn do_block(&mut self) -> Option<ExprForm<'a>> {
        let arrow = self.find_near(self.position, Self::is_drawn);
        let is_block = self.peek(1) == Token::OpenBrace || self.indentation(self.position + 1).is_some();
        if !(self.is_drawn(arrow) || (is_block && self.peek(1) != Token::Stop)) {
            return None;
        }
        let help = "pass each result on to a function, as in `bind action (fun x -> …)`";
        self.habit(self.span(), "there is no `do`", help, None);
        self.advance();
        let column = self.column();
        while !self.at(Token::Stop) {
            let end = self.end_of_item(column).max(self.position + 1);
            self.skip_to(end);
            if !self.at_next_item(column) || self.at(Token::Where) {
                break;
            }
        }
        Some(ExprForm::Hole(self.alloc(Hole::EMPTY)))
    }

    /// Whether `<-` stands here.
    fn is_drawn(&self, position: usize) -> bool {
        [position, position + 1].map(|at| self.token_at(at)) == [Token::Less, Token::Minus]
            && self.is_joined(position)
    }

    /// A section, a range or a comprehension, as a hole. Takes nothing if the bracket in hand holds none.
    pub(in crate::syntax::lac) fn foreign_bracket(&mut self) -> Option<Expr<'a>> {
        let (first, inside) = (self.span(), self.position + 1);
        let is_range = |p: &Self, at| [at, at + 1].map(|at| p.token_at(at)) == [Token::Dot; 2];
        let closer = self.partner(self.position)?;
        let (message, help) = match self.token {
            Token::OpenBracket => match self.find_near(inside, |p, at| is_range(p, at) || p.is_drawn(at)) {
                at if is_range(self, at) => {
                    ("there are no ranges", "build the list with a recursive function")
                }
                at if self.is_drawn(at) && self.token_at(at + 2) != Token::Int => {
                    ("there are no list comprehensions", "use `map` and `filter`")
                }
                _ => return None,
            },
            Token::OpenParen if closer > inside + 1 && infix(self.peek(1)).is_some() => {
                if matches!(self.peek(1), Token::Minus | Token::Invalid) {
                    return None;
                }
                (
                    "an operator needs both its operands",
                    "as a function it is written in full: `fun x -> x + 1`",
                )
            }
            _ => return None,
        };
        self.skip_to(closer);
        self.advance();
        self.habit(self.since(first), message, help, None);
        Some(self.empty_hole(self.since(first)))
    }

    /// Has `with` in `{r with x = e}` read as `|`.
    pub(in crate::syntax::lac) fn with_for_bar(&mut self) {
        let with = self.find_near(self.position + 2, |p, at| {
            p.is_word_at(at, "with") || matches!(p.token_at(at), Token::Equals | Token::Bar)
        });
        if self.is_word_at(with, "with") && self.token_at(with + 2) == Token::Equals {
            let span = self.lexemes[with].span;
            self.habit(span, "a record is updated with `|`", "as in `{r | x = 1}`", Some("|"));
            self.retag(with, Token::Bar);
        }
    }

    /// Has each `=` in the condition of an `if` read as `==`.
    pub(in crate::syntax::lac) fn equals_in_condition(&mut self) {
        let is_end = |p: &Self, at| p.token_at(at).is_keyword();
        let then = self.find_near(self.position, is_end);
        let mut position = self.position;
        while self.token_at(then) == Token::Then && position < then {
            if self.token_at(position) == Token::Equals {
                self.habit(self.lexemes[position].span, "equality is `==`, not `=`", "", Some("=="));
                self.retag(position, Token::Equal);
            }
            position = self.after_group(position);
        }
    }

    /// Whether another binding follows in the same `let`. Takes what stands between them.
    pub(in crate::syntax::lac) fn has_next_binding(&mut self) -> bool {
        let name = self.position + usize::from(self.at(Token::Semicolon) || self.at_word("and"));
        let is_apart = name > self.position || self.indentation(name).is_some();
        let follows = is_apart && self.token_at(name) == Token::Lower && self.starts_clause(name);
        if follows {
            self.skip_to(name);
            self.habit(self.span(), "a `let` binds one name", "write `let x = … in let y = … in …`", None);
        }
        follows
    }

    /// Takes the `;` in `[1; 2]`.
    pub(in crate::syntax::lac) fn semicolon_for_comma(&mut self) -> bool {
        if self.at(Token::Semicolon) {
            self.habit(self.span(), "the items of a list have `,` between them, not `;`", "", Some(","));
        }
        self.eat(Token::Semicolon)
    }

    /// Takes the `::` of a field.
    pub(in crate::syntax::lac) fn cons_for_colon(&mut self) -> bool {
        if self.at(Token::Cons) {
            self.habit(self.span(), "expected `:`, found `::`", "", Some(":"));
        }
        self.eat(Token::Cons)
    }
}
