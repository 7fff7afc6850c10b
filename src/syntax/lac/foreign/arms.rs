//! `match`, `function`, arms that are set apart by their lines alone, and arms with guards.

use crate::diagnostic::Reach;
use crate::source::Span;
use crate::syntax::ast::{Arm, Clause, ExprForm};
use crate::syntax::lac::groups::Items;
use crate::syntax::lac::parser::Parser;
use crate::syntax::lac::token::Token;

impl<'a> Parser<'a, '_> {
    /// The `match` in hand, if it has a `with`.
    pub(super) fn match_with(&mut self) -> Option<ExprForm<'a>> {
        let with = self.find_near(self.position + 1, |p, at| {
            p.is_word_at(at, "with")
                || matches!(p.token_at(at), Token::Bar | Token::Arrow | Token::Of | Token::Case)
        });
        let follows_case = self.position > 0 && self.token_at(self.position - 1) == Token::Case;
        if !self.is_word_at(with, "with") && (self.token_at(with) != Token::Of || follows_case) {
            return None;
        }
        let help = "write `case … of | … -> … end`";
        self.habit(self.span(), "there is no `match … with`", help, None);
        self.advance();
        Some(self.nested(|p| {
            let scrutinee = p.fenced(with, |p| {
                let first = p.term();
                p.bare_tuple(first)
            });
            if p.position < with {
                p.unexpected("`with`");
            }
            p.skip_to(with + 1);
            let arms = p.open_arms();
            ExprForm::Case(p.alloc((scrutinee, p.alloc_all(&arms))))
        }))
    }

    /// OCaml's `function` or Haskell's `\case`, which is so many tokens long.
    pub(super) fn function_by_cases(&mut self, tokens: usize) -> ExprForm<'a> {
        let (first, help) = (self.span(), "write `fun x -> case x of | … -> … end`");
        self.skip_to(self.position + tokens);
        self.habit(self.since(first), "a function names its argument before it matches it", help, None);
        let clauses = self.nested(Self::open_arms).into_iter().map(|Arm { pattern, body }| Clause {
            span: pattern.span.to(body.span),
            patterns: self.alloc([pattern]),
            body,
            is_fallback: false,
        });
        ExprForm::Clauses(self.alloc_list(&clauses.collect::<Items<_>>()))
    }

    /// Haskell's `{ p -> e; q -> f }`, if that is in hand.
    pub(in crate::syntax::lac) fn braced_arms(&mut self) -> Option<Items<Arm<'a>>> {
        self.at(Token::OpenBrace).then_some(())?;
        let sign =
            self.find_near(self.position + 1, |p, at| matches!(p.token_at(at), Token::Arrow | Token::Equals));
        (self.token_at(sign) == Token::Arrow).then(|| {
            self.habit(
                self.span(),
                "arms stand between `of` and `end`",
                "write `case … of | … -> … | … -> … end`",
                None,
            );
            self.list(Self::foreign_arm)
        })
    }

    /// At least one arm, where no `end` is due.
    fn open_arms(&mut self) -> Items<Arm<'a>> {
        let mut arms = self.arms(self.at_pattern()).0;
        if arms.is_empty() {
            let gap = self.gap("an arm");
            arms.push(Arm { pattern: self.empty_hole(gap), body: self.empty_hole(gap) });
        }
        self.spare_end();
        arms
    }

    /// Takes an `end` that no `case` around it needs.
    pub(in crate::syntax::lac) fn spare_end(&mut self) {
        if (0..=self.open_cases.min(64) as usize).all(|ahead| self.peek(ahead) == Token::End) {
            self.eat(Token::End);
        }
    }

    /// Whether a line starts with a pattern and `->`.
    pub(in crate::syntax::lac) fn at_bare_arm(&mut self) -> bool {
        if self.indentation(self.position).is_none() || !self.at_pattern() {
            return false;
        }
        let start = self.position;
        let end = self.find_near(start, |p, at| {
            let token = p.token_at(at);
            let is_pattern =
                token.starts_pattern_atom() || matches!(token, Token::Cons | Token::Colon | Token::Label);
            !is_pattern || (at > start && p.indentation(at).is_some())
        });
        self.token_at(end) == Token::Arrow
    }

    /// Whether an arm follows that lacks its bar, and is not left of the first, as that of an outer `case` would be.
    pub(in crate::syntax::lac) fn next_arm_lacks_bar(&mut self, first_column: usize) -> bool {
        let lacks_bar = self.at_bare_arm() && self.column() >= first_column;
        if lacks_bar {
            let span = Span { end: self.span().start, ..self.span() };
            self.habit(span, "an arm starts with `|`", "write `case … of | … -> … | … -> … end`", Some("| "));
        }
        lacks_bar
    }

    /// An arm that may have `:` for `::`, and a guard after `when` or `if`.
    pub(in crate::syntax::lac) fn foreign_arm(&mut self) -> Arm<'a> {
        let is_when = |p: &Self, at| p.is_word_at(at, "when") && p.token_at(at + 1) != Token::Arrow;
        let ends_pattern = |p: &Self, at| {
            is_when(p, at) || matches!(p.token_at(at), Token::Arrow | Token::Bar | Token::If | Token::Equals)
        };
        let mut end = self.position;
        loop {
            end = self.find_near(end, |p, at| p.token_at(at) == Token::Colon || ends_pattern(p, at));
            if self.token_at(end) != Token::Colon || self.token_at(end + 1) == Token::Upper {
                break;
            }
            self.colon_for_cons(end);
        }
        if end > self.position && is_when(self, end) {
            self.retag(end, Token::If);
        }
        let pattern = self.pattern();
        let pattern = self.bare_tuple_pattern(pattern);
        let has_guard = self.at(Token::If) && {
            let next =
                self.find_near(self.position, |p, at| matches!(p.token_at(at), Token::Arrow | Token::Then));
            self.token_at(next) == Token::Arrow
        };
        let guard = has_guard.then(|| {
            let help = "write `-> if … then … else …`";
            self.reaching_habit(
                Self::habit_error(self.span(), "an arm has no guard", help, None),
                Reach::Arms,
            );
            (self.advance(), self.term())
        });
        self.expect(Token::Arrow);
        let body = self.term();
        Arm {
            pattern,
            body: guard.map_or(body, |(word, guard)| self.guarded(word, guard, body, self.empty_hole(word))),
        }
    }
}
