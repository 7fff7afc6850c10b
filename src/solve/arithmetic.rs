//! Equalities between type-level integers. The evidence is a claim that the kernel decides again.

use super::unify::{Unifier, Verdict};
use super::{Clash, Proof};
use crate::core::{Arithmetic, Coercion, CoercionId, Context, Global, Node, Reduce, Slice, Ty};

impl Unifier<'_, '_> {
    pub(super) fn is_arithmetic(&self, reduced: Ty) -> bool {
        matches!(self.cx.store.head(reduced), Node::Con(global) if global.is_arithmetic())
            && self.cx.is_family_application(reduced)
    }

    /// Whether a given about integers may say something of `ty`.
    pub(super) fn has_arithmetic_givens(&mut self, ty: Ty) -> bool {
        self.assumed.as_ref().is_some_and(|assumed| !assumed.facts.is_empty())
            && matches!(self.cx.kind_of(ty), Ty::INT | Ty::BOOL)
    }

    pub(super) fn unify_arithmetic(&mut self, left: Ty, right: Ty) -> Verdict {
        let differ = Clash::Differ(left, right);
        // Under casts to KHole, a sum can meet a type of any kind.
        let kinds = (self.cx.kind_of(left), self.cx.kind_of(right));
        self.unify_kinds(kinds.0, kinds.1).map_err(|_| differ)?;
        let (left, right) = (self.normalize(left)?, self.normalize(right)?);
        if self.cx.has_unsolved(left.0) || self.cx.has_unsolved(right.0) {
            if let Some((variable, value)) = self.isolate(left.0, right.0) {
                self.unify(variable, value)?;
            }
            return Ok(Proof::Later);
        }
        let assumed = self.assumed.clone();
        let facts = assumed.as_ref().map_or(&[][..], |assumed| &assumed.facts);
        let facts = if self.cx.entails(&[], left.0, right.0) { &[] } else { facts };
        let premises: Vec<_> = facts.iter().map(|fact| (fact.left, fact.right)).collect();
        if !self.cx.entails(&premises, left.0, right.0) {
            return Err(differ);
        }
        let evidence: Vec<_> = facts.iter().map(|fact| fact.evidence).collect();
        let evidence = Slice::add(&mut self.cx.terms.coercion_lists, &evidence);
        let claim = self.cx.add_coercion(Coercion::Arithmetic(evidence, left.0, right.0));
        Ok(self.cx.bridge(left, Proof::By(claim), right))
    }

    /// The truth of a comparison, or the number that a sum is given to be, if the givens decide it.
    pub(super) fn arithmetic_value(&mut self, ty: Ty) -> Option<Ty> {
        let reduced = self.cx.whnf(ty);
        (self.is_arithmetic(reduced) && !self.cx.has_unsolved(reduced)).then_some(())?;
        let facts = self.assumed.iter().flat_map(|assumed| &assumed.facts);
        let premises: Vec<_> = facts.map(|fact| (fact.left, fact.right)).collect();
        let mut candidates = vec![Ty::TRUE, Ty::FALSE];
        if self.cx.kind_of(reduced) == Ty::INT {
            candidates = premises.iter().flat_map(|&(left, right)| [left, right]).collect();
            candidates.retain(|&side| matches!(self.cx.node(side), Node::Int(_)));
        }
        candidates.into_iter().find(|&value| self.cx.entails(&premises, reduced, value))
    }

    /// Rearranges a linear equation with one unsolved variable to have it alone on one side.
    fn isolate(&mut self, left: Ty, right: Ty) -> Option<(Ty, Ty)> {
        let cx = &mut *self.cx;
        (cx.kind_of(left) == Ty::INT).then_some(())?;
        let difference = cx.difference(left, right)?;
        let (unsolved, rest): (Vec<_>, Vec<_>) =
            difference.terms.into_iter().filter(|term| term.1 != 0).partition(|term| cx.has_unsolved(term.0));
        let [(variable, coefficient)] = unsolved[..] else { return None };
        cx.as_unsolved(variable)?;
        let share =
            |value: i128| (value % coefficient == 0).then(|| i64::try_from(-value / coefficient).ok())?;
        let constant = share(difference.constant)?;
        let mut summands = Vec::new();
        for (atom, multiple) in rest {
            let multiple = share(multiple).filter(|multiple| multiple.unsigned_abs() <= 64)?;
            summands.extend(std::iter::repeat_n((multiple > 0, atom), multiple.unsigned_abs() as usize));
        }
        summands.sort_by_key(|&(added, _)| !added);
        let start = match summands.first() {
            Some(&(true, _)) => {
                if constant != 0 {
                    summands.push((constant > 0, cx.intern(Node::Int(constant.checked_abs()?))));
                }
                summands.remove(0).1
            }
            _ => cx.intern(Node::Int(constant)),
        };
        let value = summands.into_iter().fold(start, |sum, (added, atom)| {
            let operator = cx.store.con(if added { Global::ADD } else { Global::SUBTRACT });
            cx.store.apply_all(operator, &[sum, atom])
        });
        Some((variable, value))
    }

    /// An operation on two literals.
    pub(super) fn by_computing(&mut self, ty: Ty) -> Option<(Ty, CoercionId)> {
        let cx = &mut *self.cx;
        let (operation, operands) = cx
            .applied(ty)
            .filter(|(operation, operands)| operation.is_arithmetic() && operands.len() == 2)?;
        let (Node::Int(m), Node::Int(n)) = (cx.view(operands[0].value()), cx.view(operands[1].value()))
        else {
            return None;
        };
        let truth = |holds| if holds { Ty::TRUE } else { Ty::FALSE };
        let value = match operation {
            Global::ADD => cx.intern(Node::Int(m.checked_add(n)?)),
            Global::SUBTRACT => cx.intern(Node::Int(m.checked_sub(n)?)),
            Global::LESS => truth(m < n),
            Global::LESS_EQUAL => truth(m <= n),
            _ => truth(m == n),
        };
        Some((value, cx.add_coercion(Coercion::Arithmetic(Slice::EMPTY, ty, value))))
    }
}
