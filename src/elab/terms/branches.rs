//! `if` and `case`, whose branches agree on one result.

use super::Typed;
use crate::elab::*;
use crate::syntax::ast::Expr;

impl<'a> Elaborator<'a> {
    /// Elaborates branches that agree on their result: the expected type, or what the first one has.
    pub(super) fn branches(
        &mut self,
        expected: Option<Ty>,
        first: Span,
        build: impl FnOnce(&mut Self, Ty) -> Term,
    ) -> Typed {
        let result = expected.unwrap_or_else(|| self.fresh_result());
        let term = match self.as_unsolved(result) {
            Some(_) => self.because(Why::FirstBranch, first, |this| build(this, result)),
            None => build(self, result),
        };
        (self.add(term), result)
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
        let (subject, ty) = self.infer_instantiated(scrutinee);
        self.branches(expected, arms.first().map_or(span, |arm| arm.body.span), |this, result| {
            let mut core = smallvec::SmallVec::<[Arm; 4]>::new();
            for arm in arms {
                let mark = this.enter_scope();
                let pattern =
                    this.because(Why::Scrutinee, scrutinee.span, |this| this.pattern(&arm.pattern, ty));
                core.push(Arm { pattern, body: this.check(&arm.body, result) });
                this.leave_scope(mark);
            }
            let head = Span { start: span.start, end: scrutinee.span.end.max(span.start) };
            let arms = core.iter().zip(arms).map(|(core, arm)| (core.pattern, arm.pattern.span)).collect();
            this.session.matches.push(Match { span: head, scrutinee: ty, arms, place: this.place });
            Term::Case(subject, Slice::add(&mut this.terms.arms, &core), result)
        })
    }
}
