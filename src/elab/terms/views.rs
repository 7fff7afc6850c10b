//! Patterns that compute, or that put a match off: views, overloaded literals and lazy patterns.

use super::patterns::{Whole, Written};
use crate::core::{Literal, Pattern, PatternId, Relate, Term, Ty};
use crate::elab::Elaborator;
use crate::source::{Name, Span};
use crate::syntax::ast::{Expr, Ident, PatternForm};

impl<'a> Elaborator<'a> {
    pub(super) fn view_pattern(
        &mut self,
        function: &Expr<'a>,
        inner: &Written<'a>,
        ty: Ty,
        whole: Whole,
    ) -> PatternId {
        let (term, found) = self.term(function, None);
        let (mut term, mut parameter, result) = self.as_function(term, found, function.span, 1);
        if self.is_polymorphic(ty) && !self.is_polymorphic(parameter) {
            let local = self.bind_local(Ident { name: Name::ANONYMOUS, span: function.span }, ty, true);
            let (variable, binder) = (self.add(Term::Local(local)), self.add_pattern(Pattern::Bind(local)));
            let instance = self.subsume(variable, ty, parameter, function.span);
            let applied = self.add(Term::Apply(term, instance));
            (term, parameter) = (self.add(Term::Fun(binder, ty, applied)), ty);
        }
        self.adapted(ty, parameter, function.span, |this| {
            let inner = this.subpattern(inner, result, whole);
            this.add_pattern(Pattern::View(term, inner))
        })
    }

    /// `3` is `((==) 3 -> True)`.
    pub(super) fn overloaded_pattern(&mut self, literal: Literal, ty: Ty, span: Span) -> PatternId {
        if let (Literal::String(_), true) = (literal, self.equivalent(ty, Ty::STRING)) {
            return self.add_pattern(Pattern::Literal(literal));
        }
        let (equals, value) = (self.standard_name("==", span), self.overloaded(literal, span));
        let (test, expected) = (self.applied_to(equals, &[value], span), self.store.arrow(ty, Ty::BOOL));
        let (test, holds) = (self.check(&test, expected), self.true_pattern());
        let pattern = self.add_pattern(Pattern::View(test, holds));
        self.session.literal_views.insert(pattern, literal);
        pattern
    }

    /// A match that is put off can bring no type or evidence into scope, so one that does is not put off.
    pub(super) fn lazy_pattern(&mut self, inner: &Written<'a>, ty: Ty, whole: Whole) -> PatternId {
        let (mark, span, inner) = (self.enter_scope(), inner.span, self.subpattern(inner, ty, whole));
        if self.has_opened_var(mark) {
            self.refuse_form(span, "a lazy pattern cannot open a hidden type", "match on it without `~`");
        }
        if self.has_refined(mark) { inner } else { self.add_pattern(Pattern::Lazy(inner)) }
    }

    /// A polymorphic value is instantiated before it is taken apart, or given a type of fewer quantifiers.
    pub(super) fn instantiating_pattern(
        &mut self,
        pattern: &Written<'a>,
        ty: Ty,
        whole: Whole,
    ) -> Option<PatternId> {
        let passes_on = matches!(
            pattern.form,
            PatternForm::Both(_) | PatternForm::Lazy(_) | PatternForm::Ascribe(..) | PatternForm::View(_)
        );
        (!passes_on && self.is_polymorphic(ty)).then_some(())?;
        let local = self.bind_local(Ident { name: Name::ANONYMOUS, span: pattern.span }, ty, true);
        let (variable, binder) = (self.add(Term::Local(local)), self.add_pattern(Pattern::Bind(local)));
        let (body, instance) = self.instantiate_fully(variable, ty, pattern.span);
        let (view, inner) =
            (self.add(Term::Fun(binder, ty, body)), self.subpattern(pattern, instance, whole));
        Some(self.add_pattern(Pattern::View(view, inner)))
    }

    /// A pattern that cannot be seen into. Its parts match the unknown type, and it may give anything.
    pub(super) fn unseen_pattern(
        &mut self,
        parts: &[Written<'a>],
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        self.broken_pattern(ty, span, |this| {
            parts.iter().map(|part| this.subpattern(part, Ty::UNKNOWN, whole)).collect()
        })
    }
}
