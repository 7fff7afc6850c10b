//! One-way matching of instance heads and equations.

use super::Solver;
use crate::core::{
    Argument, Cache, Constructors, Context, FUEL, Node, Reduce, Relate, Substitute, Substitution, Ty, Var,
};
use crate::source::deep;

/// A pattern that matches any type and binds nothing. No type is this node.
pub(super) const ANYTHING: Ty = Ty::SORT;

struct Matching<'m> {
    vars: &'m [Var],
    found: &'m mut Substitution,
    /// The pairs that have matched, so that a shared type is walked once.
    matched: Cache<(Ty, Ty), ()>,
}

impl Solver<'_> {
    /// Whether `target` is an instance of `pattern`, whose variables `vars` it adds to `found`.
    pub(super) fn matches(
        &mut self,
        pattern: Ty,
        target: Ty,
        vars: &[Var],
        found: &mut Substitution,
    ) -> bool {
        self.match_part(pattern, target, &mut Matching { vars, found, matched: Cache::default() })
    }

    fn match_part(&mut self, pattern: Ty, target: Ty, matching: &mut Matching<'_>) -> bool {
        let is_closed = pattern == target && !self.store.may_mention(pattern, Var::FIRST);
        if is_closed || pattern == ANYTHING || matching.matched.get((pattern, target)).is_some() {
            return true;
        }
        let matches = deep(|| self.match_reduced(pattern, target, matching));
        if matches {
            matching.matched.put((pattern, target), ());
        }
        matches
    }

    fn match_all(&mut self, patterns: &[Ty], targets: &[Ty], matching: &mut Matching<'_>) -> bool {
        patterns.len() == targets.len()
            && patterns
                .iter()
                .zip(targets)
                .all(|(&pattern, &target)| self.match_part(pattern, target, matching))
    }

    fn match_reduced(&mut self, pattern: Ty, target: Ty, matching: &mut Matching<'_>) -> bool {
        let pattern = self.whnf(pattern);
        let pattern = self.eta_short(pattern);
        if let Node::Var(var) = self.node(pattern)
            && matching.vars.contains(&var)
        {
            return self.match_var(var, target, matching);
        }
        let target = self.whnf(target);
        let target = self.eta_short(target);
        match (self.node(pattern), self.node(target)) {
            (Node::Arrow(a, b), Node::Arrow(c, d)) => self.match_all(&[a, b], &[c, d], matching),
            (Node::Vector(a), Node::Vector(b)) => {
                self.match_all(&self.store.copy(a), &self.store.copy(b), matching)
            }
            (Node::Record(a, patterns), Node::Record(b, targets))
            | (Node::Variant(a, patterns), Node::Variant(b, targets)) => {
                let targets = self.store.align(a, b, targets);
                targets.is_some_and(|targets| self.match_all(&self.store.copy(patterns), &targets, matching))
            }
            (Node::Apply(..) | Node::Instantiate(..), _) => {
                // `f a` must not take a family's own arguments apart.
                let comparable = self.surplus_arguments(target) != Some(0)
                    || self.store.head(pattern) == self.store.head(target);
                match self.split(pattern).zip(self.split(target)) {
                    Some(((f, a @ Argument::Type(_)), (g, b @ Argument::Type(_))))
                    | Some(((f, a @ Argument::Kind(_)), (g, b @ Argument::Kind(_)))) => {
                        comparable && self.match_all(&[f, a.value()], &[g, b.value()], matching)
                    }
                    _ => false,
                }
            }
            (Node::Con(_) | Node::Promoted(_), _) => pattern == target || self.equivalent(pattern, target),
            _ => {
                // No variable is matched under a binder, though the target may mention that very one.
                let mut free = self.free_vars(&[pattern]).into_iter();
                let is_decided =
                    free.all(|var| !matching.vars.contains(&var) || matching.found.get(var).is_some());
                let pattern = self.substitute(pattern, matching.found);
                is_decided && self.equivalent(pattern, target)
            }
        }
    }

    fn match_var(&mut self, var: Var, target: Ty, matching: &mut Matching<'_>) -> bool {
        if let Some(earlier) = matching.found.get(var) {
            return self.equivalent(earlier, target);
        }
        let (wanted, actual) = (self.store.vars[var].kind, self.kind_of(target));
        matching.found.insert(var, target);
        match wanted {
            Ty::SORT => !matches!(self.node(target), Node::Vector(_)),
            _ => self.match_part(wanted, actual, matching) || self.match_by_cast(var, target, matching),
        }
    }

    /// Reduction drops a cast, so a type that was written at the variable's kind may come back at a kind with a
    /// hole. The variable then stands for it with the cast put back.
    fn match_by_cast(&mut self, var: Var, target: Ty, matching: &mut Matching<'_>) -> bool {
        let (wanted, actual) = (self.store.vars[var].kind, self.kind_of(target));
        if !self.store.has_holes(actual)
            || self.is_unknown(target)
            || matches!(self.node(actual), Node::Vector(_))
        {
            return false;
        }
        for open in self.free_vars(&[wanted]) {
            if matching.vars.contains(&open) && matching.found.get(open).is_none() {
                matching.found.insert(open, Ty::KHOLE);
            }
        }
        let wanted = self.substitute(wanted, matching.found);
        matching.found.insert(var, self.cast(target, wanted));
        self.consistent(wanted, actual)
    }

    /// Gives a fresh unification variable to each of `vars` that a match has left open.
    pub(super) fn complete(&mut self, vars: &[Var], found: &mut Substitution) {
        for &var in vars {
            if found.get(var).is_none() {
                self.fresh_argument(var, found);
            }
        }
    }

    /// The conclusion of an instance, equation or constructor, with a fresh variable for each of its own.
    pub fn fresh_instance(&mut self, ty: Ty) -> Ty {
        self.memo.refuel(FUEL);
        let (shape, mut substitution) = (self.shape_of(ty), Substitution::default());
        self.complete(&shape.vars, &mut substitution);
        self.substitute(shape.result, &mut substitution)
    }
}
