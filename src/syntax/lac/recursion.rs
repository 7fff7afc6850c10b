//! `let rec`. Neither `rec` nor `and` is reserved, so each is a keyword only where it is no variable.
//!
//! `let rec f x = e in body` also reads as a function `rec` of `f` and `x`. The body decides, as in these two:
//!
//! ```text
//! let rec loop i = loop (i + 1) in loop 0     -- defines `loop`
//! let rec x = x + 1 in rec 2                  -- defines `rec`
//! ```

use rustc_hash::FxHashMap;

use super::groups::Items;
use super::parser::Parser;
use super::terms::Function;
use super::token::Token;
use crate::source::Span;
use crate::syntax::ast::{
    Declaration, DeclarationForm, Equations, Expr, ExprForm, Field, FunParameter, Ident, Pattern, PatternForm,
};

/// What stands between `let` and `in`.
pub(super) struct Group<'a> {
    rec: Span,
    members: Vec<(Ident, Function<'a>)>,
    /// The position of the token after the last member.
    end: usize,
}

/// Where each name was last used in a declaration, as far as it has been searched.
#[derive(Default)]
pub(super) struct Uses<'p> {
    last: FxHashMap<&'p str, usize>,
    searched: usize,
}

impl<'a> Parser<'a, '_> {
    pub(super) fn at_recursive_group(&self) -> bool {
        self.peek(1) == Token::Lower && self.at_word("rec")
    }

    pub(super) fn recursive_group(&mut self) -> Group<'a> {
        let rec = self.advance();
        let outer = std::mem::replace(&mut self.is_in_group, true);
        let mut members = vec![(self.take_ident(), self.function_parts(true))];
        while self.at_next_member() {
            self.advance();
            members.push((self.take_ident(), self.function_parts(true)));
        }
        self.is_in_group = outer;
        Group { rec, members, end: self.position }
    }

    /// Whether `and f x =` or `and f x :` comes next, which no term in a group can hold outside brackets.
    #[inline]
    pub(super) fn at_next_member(&self) -> bool {
        self.is_in_group && self.at_word("and") && self.peek(1) == Token::Lower && self.at_member_head()
    }

    fn at_member_head(&self) -> bool {
        let mut depth = 0_usize;
        for (index, pair) in self.lexemes[self.position + 1..].windows(2).enumerate() {
            match pair[0].token {
                token if token.closer().is_some() => depth += 1,
                token if token.is_closer() && depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                // In `f and and g = 1` the first is an argument.
                Token::Lower if self.slice(pair[0].span) == "and" && index == 0 => {
                    return matches!(pair[1].token, Token::Equals | Token::Colon);
                }
                Token::Lower if self.slice(pair[0].span) == "and" => return false,
                Token::Equals | Token::Colon => return true,
                token if token == Token::At || token.starts_pattern_atom() => {}
                _ => return false,
            }
        }
        false
    }

    /// The whole `let`, once its body has been taken.
    pub(super) fn group_around(&mut self, group: Group<'a>, body: Expr<'a>) -> ExprForm<'a> {
        if let [(name, function)] = group.members[..]
            && !self.is_recursive(name, function, group.end)
        {
            let bind = |name: Ident| Pattern { span: name.span, form: PatternForm::Bind(name.name) };
            let mut parameters = Items::from_slice(function.parameters);
            parameters.insert(0, FunParameter::Term(bind(name)));
            let span = name.span.to(function.span);
            let value =
                self.function_term(Function { span, parameters: self.alloc_all(&parameters), ..function });
            let rec = self.ident_at(group.rec);
            return ExprForm::Let(self.alloc((bind(rec), value, body)));
        }
        let mut declarations = Items::new();
        for (name, mut function) in group.members {
            if let Some(ty) = function.result.take_if(|_| function.parameters.is_empty()) {
                let form = DeclarationForm::Signature(self.alloc(Field { label: name, ty }));
                declarations.push(Declaration { span: name.span.to(ty.span), form });
            }
            let form = DeclarationForm::Equations(self.alloc(self.equations(name, function)));
            declarations.push(Declaration { span: name.span.to(function.span), form });
        }
        ExprForm::Bindings(self.alloc((self.alloc_all(&declarations), body)))
    }

    pub(super) fn equations(&self, name: Ident, function: Function<'a>) -> Equations<'a> {
        let is_function = !function.parameters.is_empty();
        Equations { name, repeats: &[], is_function, body: self.function_term(function) }
    }

    /// The printed core may leave a member unused, and always gives it a signature.
    fn is_recursive(&mut self, name: Ident, function: Function<'a>, body: usize) -> bool {
        let has_signature = function.parameters.is_empty() && function.result.is_some();
        !self.is_used_since("rec", body) && (has_signature || self.is_used_since(self.slice(name.span), body))
    }

    /// Each token is searched once, however many groups there are.
    fn is_used_since(&mut self, name: &str, start: usize) -> bool {
        for position in self.uses.searched.max(1)..self.position {
            let [before, it, after] = [position - 1, position, position + 1].map(|at| self.lexemes[at]);
            let is_projected = before.token == Token::Dot && before.span.end == it.span.start;
            let is_bound = before.token == Token::Let || after.token == Token::Equals;
            if it.token == Token::Lower && !is_projected && !is_bound {
                self.uses.last.insert(self.slice(it.span), position);
            }
        }
        self.uses.searched = self.position;
        self.uses.last.get(name).is_some_and(|&last| last >= start)
    }
}
