//! What is known of the types on one path through a match, and whether that can all be so.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::*;
use crate::source::deep;

/// Whether some equalities can hold. A later variant outweighs an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Possible,
    /// It depends on a hole.
    Vague,
    Apart,
}

#[derive(Default)]
pub(super) struct Equalities {
    values: FxHashMap<Var, Ty>,
    bound: Vec<Var>,
    /// Between integers, or between truth values.
    arithmetic: Vec<(Ty, Ty)>,
    /// The pairs met in one call of [`Equalities::assume`]. It ends the walk on a cyclic type too.
    met: FxHashSet<(Ty, Ty)>,
    /// The steps that the whole search may still take.
    pub budget: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Mark(usize, usize);

impl Equalities {
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.saturating_sub(steps);
        (self.budget > 0).then_some(())
    }

    pub fn mark(&self) -> Mark {
        Mark(self.bound.len(), self.arithmetic.len())
    }

    pub fn undo(&mut self, Mark(bound, arithmetic): Mark) {
        for var in self.bound.drain(bound..) {
            self.values.remove(&var);
        }
        self.arithmetic.truncate(arithmetic);
    }

    /// `None` once the budget is spent.
    pub fn assume(&mut self, cx: &mut impl Context, equations: &[(Ty, Ty)]) -> Option<Verdict> {
        self.met.clear();
        let known = self.arithmetic.len();
        let verdict = self.equate_all(cx, equations.iter().copied())?;
        if verdict == Verdict::Apart || self.arithmetic.len() == known {
            return Some(verdict);
        }
        self.spend(self.arithmetic.len().pow(2))?;
        Some(if cx.entails(&self.arithmetic, Ty::TRUE, Ty::FALSE) { Verdict::Apart } else { verdict })
    }

    /// The head normal form under what is known, with families reduced as far as their equations go.
    pub fn resolve(&mut self, cx: &mut impl Context, mut ty: Ty) -> Option<Ty> {
        loop {
            self.spend(1)?;
            ty = cx.whnf(ty);
            let next = match cx.store().head(ty) {
                Node::Var(var) => self.values.get(&var).copied().map(|value| {
                    let arguments = cx.store().spine(ty).1;
                    cx.store_mut().apply_spine(value, &arguments)
                }),
                Node::Con(family) => deep(|| self.rewrite(cx, family, ty)),
                _ => None,
            };
            let Some(next) = next else { return Some(ty) };
            ty = next;
        }
    }

    fn rewrite(&mut self, cx: &mut impl Context, family: Global, application: Ty) -> Option<Ty> {
        let Definition::Family { equations: Some(equations), .. } = &cx.store().globals[family].definition
        else {
            return None;
        };
        equations.clone().into_iter().find_map(|equation| {
            let result = cx.shape(equation).result;
            let (_, left, right) = cx.as_equality(result)?;
            let (left, mut substitution) = (cx.whnf(left), Substitution::default());
            self.match_parts(cx, left, application, &mut substitution)?;
            Some(cx.substitute(right, &mut substitution))
        })
    }

    fn match_parts(
        &mut self,
        cx: &mut impl Context,
        pattern: Ty,
        ty: Ty,
        found: &mut Substitution,
    ) -> Option<()> {
        self.spend(1)?;
        let pairs = match (cx.node(pattern), cx.node(ty)) {
            (Node::Apply(a, b), Node::Apply(c, d)) | (Node::Instantiate(a, b), Node::Instantiate(c, d)) => {
                deep(|| self.match_parts(cx, a, c, found))?;
                vec![(b, d)]
            }
            (Node::Arrow(a, b), Node::Arrow(c, d)) => vec![(a, c), (b, d)],
            _ => return (pattern == ty).then_some(()),
        };
        for (pattern, ty) in pairs {
            let pattern = cx.whnf(pattern);
            match cx.node(pattern) {
                Node::Var(var) => match found.get(var) {
                    Some(earlier) => cx.equivalent(earlier, ty).then_some(())?,
                    None => found.insert(var, ty),
                },
                _ => {
                    let ty = self.resolve(cx, ty)?;
                    deep(|| self.match_parts(cx, pattern, ty, found))?;
                }
            }
        }
        Some(())
    }

    fn equate_all(
        &mut self,
        cx: &mut impl Context,
        pairs: impl Iterator<Item = (Ty, Ty)>,
    ) -> Option<Verdict> {
        let mut verdict = Verdict::Possible;
        for (left, right) in pairs {
            verdict = verdict.max(deep(|| self.equate(cx, left, right))?);
        }
        Some(verdict)
    }

    fn equate(&mut self, cx: &mut impl Context, left: Ty, right: Ty) -> Option<Verdict> {
        let (left, right) = (self.resolve(cx, left)?, self.resolve(cx, right)?);
        if left == right || !self.met.insert((left, right)) {
            return Some(Verdict::Possible);
        }
        let kinds = [cx.kind_of(left), cx.kind_of(right)];
        let is_integer = kinds.contains(&Ty::INT);
        let has_holes = cx.store().has_holes(left) || cx.store().has_holes(right);
        if (is_integer || kinds.contains(&Ty::BOOL)) && !has_holes {
            self.arithmetic.push((left, right));
            if is_integer {
                return Some(Verdict::Possible);
            }
        }
        let variable = |ty| match cx.node(ty) {
            Node::Var(var) if !cx.store().vars[var].may_be_singleton => Some(var),
            _ => None,
        };
        // The later of two variables is bound, so that no chain of them is a cycle.
        if let Some(var) = variable(left).max(variable(right)) {
            let value = if variable(left) == Some(var) { right } else { left };
            if is_rigid(cx, value) || variable(value).is_some() || cx.is_wild(value) {
                self.values.insert(var, value);
                self.bound.push(var);
            }
            return Some(Verdict::Possible);
        }
        if cx.is_wild(left) || cx.is_wild(right) {
            return Some(Verdict::Vague);
        }
        if !is_rigid(cx, left) || !is_rigid(cx, right) {
            return Some(Verdict::Possible);
        }
        match corresponding_parts(cx.store(), left, right) {
            Some((lefts, rights)) => self.equate_all(cx, lefts.into_iter().zip(rights)),
            None => Some(Verdict::Apart),
        }
    }
}

/// Whether its head stays what it is, whatever the variables and families stand for.
fn is_rigid(cx: &impl Context, reduced: Ty) -> bool {
    match cx.store().head(reduced) {
        Node::Con(global) => {
            !matches!(cx.store().globals[global].definition, Definition::Family { .. } | Definition::Alias(_))
        }
        Node::Promoted(_) | Node::Arrow(..) | Node::Record(..) | Node::Variant(..) | Node::Vector(_) => true,
        _ => false,
    }
}

/// The parts of two rigid types, if they have the same former.
fn corresponding_parts(store: &Store, left: Ty, right: Ty) -> Option<(TyVec, TyVec)> {
    let types = |ty| {
        let arguments = store.spine(ty).1.into_iter();
        arguments.filter(|argument| matches!(argument, Argument::Type(_))).map(Argument::value).collect()
    };
    let parts: (TyVec, TyVec) = match (store.head(left), store.head(right)) {
        (Node::Arrow(..), Node::Arrow(..)) | (Node::Vector(_), Node::Vector(_)) => {
            (store.children(left), store.children(right))
        }
        (Node::Record(a, lefts), Node::Record(b, rights))
        | (Node::Variant(a, lefts), Node::Variant(b, rights)) => {
            (store.copy(lefts), store.align(a, b, rights)?)
        }
        (a, b) => (a == b).then(|| (types(left), types(right)))?,
    };
    (parts.0.len() == parts.1.len()).then_some(parts)
}
