//! Turning given equalities into rules that rewrite from left to right.

use std::rc::Rc;

use super::givens::{Assumptions, Equality};
use super::unify::{Unifier, Verdict};
use super::{Clash, Proof, Solver, Vagueness};
use crate::core::{Coercion, Constructors, Context, Node, Reduce, Relate, Ty};

impl<'s> Solver<'s> {
    pub(super) fn unifier_under(&mut self, assumed: Rc<Assumptions>) -> Unifier<'_, 's> {
        let mut unifier = Unifier::plain(self);
        (unifier.with_evidence, unifier.assumed) = (true, Some(assumed));
        unifier
    }

    pub(super) fn learn_equality(
        &mut self,
        mut assumed: Rc<Assumptions>,
        equality: Equality,
    ) -> Rc<Assumptions> {
        Rc::make_mut(&mut assumed).equalities.push((equality.left, equality.right));
        let (mut unifier, mut pending) = (self.unifier_under(assumed), vec![equality]);
        while let Some(equality) = pending.pop()
            && unifier.cx.memo.burn()
        {
            unifier.orient(equality, &mut pending);
        }
        unifier.assumed.unwrap_or_default()
    }

    /// Whether its head stays what it is, whatever the variables and families stand for.
    fn has_fixed_head(&self, reduced: Ty) -> bool {
        match self.store.head(reduced) {
            Node::Con(_) => self.store.is_rigid(reduced),
            Node::Promoted(_) | Node::Arrow(..) | Node::Record(..) | Node::Variant(..) | Node::Vector(_) => {
                true
            }
            Node::Literal(..) | Node::Int(_) => true,
            _ => false,
        }
    }

    /// Whether two types that cannot be taken apart side by side have different formers.
    fn formers_differ(&self, left: Ty, right: Ty) -> bool {
        let is_applied = |ty| matches!(self.node(ty), Node::Apply(..) | Node::Instantiate(..));
        self.has_fixed_head(left)
            && self.has_fixed_head(right)
            && (self.store.head(left) != self.store.head(right) || !is_applied(left))
    }
}

impl Unifier<'_, '_> {
    /// Turns one equality into a rule or a fact, or into smaller ones that it adds to `pending`.
    fn orient(&mut self, given: Equality, pending: &mut Vec<Equality>) -> Option<()> {
        self.normal_forms.clear();
        let ((left, to_left), (right, to_right)) =
            (self.normalize(given.left).ok()?, self.normalize(given.right).ok()?);
        let cx = &mut *self.cx;
        let mut evidence = given.evidence;
        if let Proof::By(step) = to_left {
            let back = cx.symmetric(step);
            evidence = cx.add_coercion(Coercion::Trans(back, evidence));
        }
        if let Proof::By(step) = to_right {
            evidence = cx.add_coercion(Coercion::Trans(evidence, step));
        }
        let (left, right) = (cx.whnf(left), cx.whnf(right));
        if cx.equivalent(left, right) {
            return None;
        }
        if cx.is_wild(left) || cx.is_wild(right) {
            // A variable can be anything, and so whatever the hole is.
            let is_free =
                |side| matches!(cx.node(side), Node::Var(var) if !cx.store.vars[var].may_be_singleton);
            Rc::make_mut(self.assumed.as_mut()?).met_hole |= !is_free(left) && !is_free(right);
            return None;
        }
        if let Some(parts) = cx.decompose(left, right) {
            for (position, (left, right)) in (0..).zip(parts) {
                pending.push(Equality {
                    left,
                    right,
                    evidence: cx.add_coercion(Coercion::Nth(position, evidence)),
                });
            }
            return None;
        }
        Rc::make_mut(self.assumed.as_mut()?).is_absurd |= cx.formers_differ(left, right);
        // No variable stands for a vector, so no rule may put one in its place.
        if [left, right].iter().any(|&side| matches!(cx.node(side), Node::Vector(_))) {
            return None;
        }
        // KHole lets a side be used at a kind that the other lacks, so no rule may put one for the other.
        let kinds = [left, right].map(|side| cx.kind_of(side));
        if kinds[0] != kinds[1] && kinds.iter().any(|&kind| cx.store.has_holes(kind)) {
            Rc::make_mut(self.assumed.as_mut()?).vagueness = Vagueness::Anything;
            return None;
        }
        let equality = Equality { left, right, evidence };
        let (forward, backward) = (self.rank_as_rule(left, right), self.rank_as_rule(right, left));
        if forward.is_none() && backward.is_none() {
            let is_fact = matches!(self.cx.kind_of(left), Ty::INT | Ty::BOOL);
            let looping = match [left, right].map(|side| self.cx.has_fixed_head(side)) {
                [false, true] if !is_fact => Some(equality),
                [true, false] if !is_fact => {
                    Some(Equality { left: right, right: left, evidence: self.cx.symmetric(evidence) })
                }
                _ => None,
            };
            let known = Rc::make_mut(self.assumed.as_mut()?);
            known.facts.extend(is_fact.then_some(equality));
            known.loops.extend(looping);
            // GHC makes use of `a ~ (Fst a, Snd a)`, and of what cannot hold, where no rule of ours can.
            if self.cx.store.is_first_order && !self.cx.has_unsolved(left) && !self.cx.has_unsolved(right) {
                known.vagueness = Vagueness::Anything;
            }
            return None;
        }
        let rule = if forward >= backward {
            equality
        } else {
            Equality { left: right, right: left, evidence: self.cx.symmetric(evidence) }
        };
        // What the new rule rewrites is no longer in normal form, and is learned again.
        let (cx, known) = (&mut *self.cx, Rc::make_mut(self.assumed.as_mut()?));
        pending.extend(known.rules.extract_if(.., |old| cx.contains(old.left, rule.left)));
        for others in [&mut known.facts, &mut known.loops] {
            pending.extend(
                others.extract_if(.., |old| {
                    cx.contains(old.left, rule.left) || cx.contains(old.right, rule.left)
                }),
            );
        }
        known.rules.push(rule);
        None
    }

    /// Unifies two head normal forms by one use of a given that is no rule. The other side must have a fixed
    /// head, so that each use takes it apart.
    pub(super) fn unify_by_loop(&mut self, left: Ty, right: Ty) -> Option<Verdict> {
        let assumed = self.assumed.clone()?;
        let mut unfolded = |ty, other| {
            self.cx.has_fixed_head(other).then_some(())?;
            let given = assumed.loops.iter().find(|given| self.cx.equivalent(given.left, ty))?;
            Some((given.right, Proof::By(given.evidence)))
        };
        let (left, right) = match unfolded(left, right) {
            Some(left) => (left, (right, Proof::Same)),
            None => ((left, Proof::Same), unfolded(right, left)?),
        };
        if !self.cx.memo.burn() {
            return Some(Err(Clash::Limit));
        }
        Some(self.unify(left.0, right.0).map(|middle| self.cx.bridge(left, middle, right)))
    }

    /// How good a rule `from` to `to` is, if it is one: a family goes first, and of two the larger or later, so that
    /// rewriting ends; then the newer variable.
    fn rank_as_rule(&mut self, from: Ty, to: Ty) -> Option<(u8, usize, Vec<usize>)> {
        let rank = match (self.cx.store.head(from), self.cx.node(from)) {
            _ if self.is_arithmetic(from) => return None,
            (_, Node::Var(var)) => (1, 0, vec![var.into()]),
            (Node::Var(var), _) => (0, 0, vec![var.into()]),
            _ if self.cx.is_family_application(from) => {
                let mut symbols = Vec::new();
                self.cx.any_part(from, |cx, part| {
                    match cx.node(part) {
                        Node::Con(global) => symbols.push(global.into()),
                        Node::Var(var) => symbols.push(var.into()),
                        _ => {}
                    }
                    false
                });
                (2, symbols.len(), symbols)
            }
            _ => return None,
        };
        (!self.cx.contains(to, from)).then_some(rank)
    }
}
