//! `if` and `case`, whose branches agree on one result.

use super::Typed;
use crate::core::{Arm, Relate, Slice, Term, TermId, Ty};
use crate::elab::Elaborator;
use crate::elab::report::Why;
use crate::elab::scope::Place;
use crate::solve::Vagueness;
use crate::source::Span;
use crate::syntax::ast::{self, Expr};

/// What the branches of one form agree on.
pub(super) struct Join {
    result: Ty,
    /// While all the branches are variables of one polymorphic type, which the whole then keeps: each with its type.
    held: Option<Vec<(TermId, Ty, Span, Place)>>,
}

/// How many unknowns and given equalities there were.
#[derive(Clone, Copy)]
pub(super) struct BeforePattern {
    unknowns: usize,
    equalities: usize,
}

impl Join {
    pub fn result(&self) -> Ty {
        self.result
    }
}

impl<'a> Elaborator<'a> {
    /// Elaborates branches that agree on their result: the expected type, or what the first one has.
    pub(super) fn branches(
        &mut self,
        expected: Option<Ty>,
        first: Span,
        build: impl FnOnce(&mut Self, &mut Join) -> Term,
    ) -> Typed {
        let result = expected.unwrap_or_else(|| self.fresh_result());
        let mut join = Join {
            result,
            held: (expected.is_none() && !self.options.terms.instantiates_eagerly).then(Vec::new),
        };
        let term = match self.as_unsolved(result) {
            Some(_) => self.because(Why::FirstBranch, first, |this| build(this, &mut join)),
            None => build(self, &mut join),
        };
        if let Some(&(_, ty, ..)) = join.held.iter().flatten().next() {
            // A type that mentions an arm's own variables cannot be the result, and is instantiated after all.
            _ = self.unify(result, ty);
            self.release(&mut join);
        }
        (self.add(term), result)
    }

    /// Call before an arm's pattern.
    pub(super) fn before_pattern(&mut self) -> BeforePattern {
        let equalities =
            if self.options.terms.trusts_the_unknown { self.solver().given_equalities().len() } else { 0 };
        BeforePattern { unknowns: self.reports.unknowns.len(), equalities }
    }

    /// Whether the pattern has an unknown constructor, or a GADT's at an unknown index.
    fn gives_the_unknown(&mut self, before: BeforePattern) -> bool {
        let equalities = self.solver().given_equalities();
        let mut indices = equalities.into_iter().skip(before.equalities).map(|sides| sides.0);
        self.reports.unknowns.len() > before.unknowns
            || self.solver().vagueness() == Vagueness::Anything
            || indices.any(|it| self.is_unknown(it) || self.is_touched(it))
    }

    /// Under equalities that are not known, a branch may have another type than the whole, and must not decide that.
    pub(super) fn branch_of_arm(
        &mut self,
        join: &mut Join,
        body: &Expr<'a>,
        before: BeforePattern,
    ) -> TermId {
        if !(self.options.terms.trusts_the_unknown
            && self.has_unsolved(join.result)
            && self.gives_the_unknown(before))
        {
            return self.branch(join, body);
        }
        let own = self.solver().with_fresh_variables(join.result);
        let term = self.check(body, own);
        self.touch(join.result);
        let unknown = self.add(Term::Cast(term, Ty::UNKNOWN));
        self.add(Term::Cast(unknown, join.result))
    }

    pub(super) fn branch(&mut self, join: &mut Join, body: &Expr<'a>) -> TermId {
        if let (Some(held), ast::ExprForm::Name(name)) = (&mut join.held, body.form)
            && let Some(ty) = self.scopes.local_term(name).map(|local| self.terms.locals[local].ty)
            && self.is_polymorphic(ty)
            && held.first().is_none_or(|first| self.equivalent(first.1, ty))
        {
            let (term, ty) = self.term(body, None);
            held.push((term, ty, body.span, self.place));
            return term;
        }
        self.release(join);
        self.check(body, join.result)
    }

    fn release(&mut self, join: &mut Join) {
        for (slot, ty, span, place) in join.held.take().unwrap_or_default() {
            let variable = self.add(self.terms.terms[slot]);
            let term = self.revisit(place, |this| this.subsume(variable, ty, join.result, span));
            self.move_term(term, slot);
        }
    }

    /// t-cse and T_CASE. The result is older than the arms' existentials, so none can escape in it.
    #[inline(never)]
    pub(super) fn case(
        &mut self,
        scrutinee: &Expr<'a>,
        arms: &[ast::Arm<'a>],
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        let arms = self.with_exclusions(scrutinee, arms);
        let typed = self.infer_instantiated(scrutinee);
        self.arms(typed, scrutinee.span, arms, expected, span, true)
    }

    /// `is_written` is not set for arms that stand for some other form, whose coverage is no news.
    pub(super) fn arms(
        &mut self,
        (subject, ty): Typed,
        scrutinee: Span,
        arms: &[ast::Arm<'a>],
        expected: Option<Ty>,
        span: Span,
        is_written: bool,
    ) -> Typed {
        self.branches(expected, arms.first().map_or(span, |arm| arm.body.span), |this, join| {
            let mut core = smallvec::SmallVec::<[Arm; 4]>::new();
            for arm in arms {
                let (mark, before) = (this.enter_scope(), this.before_pattern());
                let pattern = this.because(Why::Scrutinee, scrutinee, |this| this.pattern(&arm.pattern, ty));
                core.push(Arm { pattern, body: this.branch_of_arm(join, &arm.body, before) });
                this.leave_scope(mark);
            }
            if is_written {
                let head = Span { start: span.start, end: scrutinee.end.max(span.start) };
                let rows = core
                    .iter()
                    .zip(arms)
                    .map(|(core, arm)| (core.pattern, arm.pattern.span, this.falls(&arm.body)))
                    .collect();
                this.check_coverage_later(head, ty, rows, false);
            }
            Term::Case(subject, Slice::add(&mut this.terms.arms, &core), join.result)
        })
    }
}
