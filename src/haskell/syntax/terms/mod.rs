//! Terms and patterns (Report §3 and §4.4), lowered to the surface tree as they are read.
//!
//! Each lowering keeps the spans that the user wrote. A variable that it makes up starts with `#`, which no text
//! can spell, and a library name that it needs is qualified by [`Name::STANDARD`].

mod atoms;
mod bindings;
mod comprehensions;
mod expressions;
mod literals;
mod matches;
mod patterns;
mod records;
mod recursion;
mod statements;
mod synonyms;

pub(super) use bindings::Group;

use super::Extension;
use super::parser::Parser;
use crate::core::Collection;
use crate::source::{Name, Span};
use crate::syntax::ast::{
    Argument, Declaration, Expr, ExprForm, FunParameter, Hole, Opaque, Pattern, PatternForm, Type,
};

/// The empty span at the start of `span`, for a node that nobody wrote.
fn before(span: Span) -> Span {
    Span { end: span.start, ..span }
}

impl<'a> Parser<'a, '_> {
    #[inline]
    fn term(&self, start: usize, form: ExprForm<'a>) -> Expr<'a> {
        Expr { span: self.since(start), form }
    }

    /// What stands in a gap that has been reported.
    fn gap_term(&self) -> Expr<'a> {
        let form = match self.may_be_rewritten() {
            true => ExprForm::Opaque(&"text that a preprocessor may rewrite"),
            false => ExprForm::Hole(&Hole::EMPTY),
        };
        Expr { span: self.gap(), form }
    }

    fn standard(&mut self, name: &str, span: Span) -> Expr<'a> {
        Expr { span, form: ExprForm::Qualified(Name::STANDARD, self.names.intern(name)) }
    }

    /// The library's `name`, or under `RebindableSyntax` the one in scope.
    fn rebindable(&mut self, name: &str, span: Span) -> Expr<'a> {
        match self.has(Extension::RebindableSyntax) {
            true => Expr { span, form: ExprForm::Name(self.names.intern(name)) },
            false => self.standard(name, span),
        }
    }

    fn apply(&self, span: Span, head: Expr<'a>, arguments: &[Expr<'a>]) -> Expr<'a> {
        let arguments = self.bump.alloc_slice_fill_iter(arguments.iter().map(|&term| Argument::Term(term)));
        Expr { span, form: ExprForm::Apply(self.alloc((head, &*arguments))) }
    }

    /// `head @ty arguments`
    fn apply_at(&self, span: Span, head: Expr<'a>, ty: Type<'a>, arguments: &[Expr<'a>]) -> Expr<'a> {
        let arguments = self.bump.alloc_slice_fill_with(arguments.len() + 1, |position| match position {
            0 => Argument::Type(self.alloc(ty)),
            _ => Argument::Term(arguments[position - 1]),
        });
        Expr { span, form: ExprForm::Apply(self.alloc((head, &*arguments))) }
    }

    fn lambda(&self, span: Span, patterns: &[Pattern<'a>], body: Expr<'a>) -> Expr<'a> {
        let parameters =
            self.bump.alloc_slice_fill_iter(patterns.iter().map(|&pattern| FunParameter::Term(pattern)));
        self.function(span, parameters, body)
    }

    /// With no parameters, it is its body.
    fn function(&self, span: Span, parameters: &'a [FunParameter<'a>], body: Expr<'a>) -> Expr<'a> {
        if parameters.is_empty() {
            body
        } else {
            Expr { span, form: ExprForm::Fun(self.alloc((parameters, body))) }
        }
    }

    fn scoped(&self, span: Span, declarations: &'a [Declaration<'a>], body: Expr<'a>) -> Expr<'a> {
        match declarations {
            [] => body,
            _ => Expr { span, form: ExprForm::Bindings(self.alloc((declarations, body))) },
        }
    }

    fn list_of(&self, span: Span, items: &[Expr<'a>]) -> Expr<'a> {
        Expr { span, form: ExprForm::Collection(Collection::List, self.alloc_list(items)) }
    }

    /// A form that we do not model. Its parts are checked all the same, as the arguments of an unknown function.
    fn opaque(&self, span: Span, reason: &'a &'a str, parts: &[Expr<'a>]) -> Expr<'a> {
        let unknown = Expr { span, form: ExprForm::Opaque(reason) };
        if parts.is_empty() { unknown } else { self.apply(span, unknown, parts) }
    }

    fn opaque_pattern(&self, span: Span, reason: &'a str, inside: &[Pattern<'a>]) -> Pattern<'a> {
        let opaque = Opaque { reason, inside: self.slice(inside), binds_unseen: false };
        Pattern { span, form: PatternForm::Opaque(self.alloc(opaque)) }
    }

    /// A pattern that may bind any name.
    fn unseen_pattern(&self, span: Span, reason: &'a str) -> Pattern<'a> {
        Pattern {
            span,
            form: PatternForm::Opaque(self.alloc(Opaque { reason, inside: &[], binds_unseen: true })),
        }
    }

    /// A variable of our own, as its binder and as a use. Those of one construct are told apart by `number`.
    fn made_up(&mut self, number: usize, span: Span) -> (Pattern<'a>, Expr<'a>) {
        let name =
            if number == 0 { self.names.intern("#x") } else { self.names.intern(&format!("#x{number}")) };
        (Pattern { span, form: PatternForm::Bind(name) }, Expr { span, form: ExprForm::Name(name) })
    }
}
