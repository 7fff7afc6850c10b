//! One-way matching of a constructor's result against a type.

use super::apart::is_flexible;
use super::{Cache, Context, Node, Reduce, Relate, Shape, Substitute, Substitution, Ty, Var};
use crate::source::deep;

/// Finds what the variables of a constructor's result stand for.
pub(super) struct Matcher<'v> {
    vars: &'v [Var],
    pub found: Substitution,
    seen: Cache<(Ty, Ty), ()>,
}

impl<'v> Matcher<'v> {
    pub fn of_result(cx: &mut impl Context, shape: &'v Shape, ty: Ty) -> Option<Matcher<'v>> {
        let mut matcher =
            Matcher { vars: &shape.vars, found: Substitution::default(), seen: Cache::default() };
        matcher.matches(cx, shape.result, ty).then_some(matcher)
    }

    pub fn is_decided(&self, cx: &mut impl Context, ty: Ty) -> bool {
        cx.free_vars(&[ty]).into_iter().all(|var| !self.vars.contains(&var) || self.found.get(var).is_some())
    }

    fn matches(&mut self, cx: &mut impl Context, pattern: Ty, target: Ty) -> bool {
        let (pattern, reduced) = (cx.whnf(pattern), cx.whnf(target));
        if self.seen.get((pattern, reduced)).is_some() {
            return true;
        }
        self.seen.put((pattern, reduced), ());
        match cx.node(pattern) {
            Node::Var(var) if self.vars.contains(&var) && self.found.get(var).is_none() => {
                self.found.insert(var, target);
                let kinds = (cx.store().vars[var].kind, cx.kind_of(target));
                kinds.0 == Ty::SORT
                    || cx.store().has_holes(kinds.0)
                    || cx.store().has_holes(kinds.1)
                    || self.matches(cx, kinds.0, kinds.1)
            }
            _ if let Some(((f, a), (g, b))) = cx.split(pattern).zip(cx.split(reduced))
                && (cx.store().head(pattern) == cx.store().head(reduced) || !is_flexible(cx, reduced)) =>
            {
                std::mem::discriminant(&a) == std::mem::discriminant(&b)
                    && deep(|| self.matches(cx, f, g) && self.matches(cx, a.value(), b.value()))
            }
            _ => {
                let known = cx.substitute(pattern, &mut self.found);
                self.is_decided(cx, pattern) && cx.equivalent(known, reduced)
            }
        }
    }
}
