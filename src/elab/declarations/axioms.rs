//! Axioms that plainly cannot hold. Each gets a warning, and is assumed all the same.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{
    Arithmetic, Constructors, Context, FUEL, Families, Flaw, Global, Node, Reduce, Relate, Truth, Ty,
};
use crate::elab::Elaborator;
use crate::elab::report::Problem;

/// How many of its family's equations and earlier axioms an axiom is held against, the latest first.
const RIVALS: usize = 256;

impl Elaborator<'_> {
    pub(super) fn doubt_axioms(&mut self, axioms: impl Iterator<Item = Global>) {
        let mut rivals = FxHashMap::<Global, Vec<Global>>::default();
        for axiom in axioms {
            self.memo().refuel(FUEL);
            let (shape, span) = (self.shape(axiom), self.store.globals[axiom].span);
            let Some((_, left, right)) = self.as_equality(shape.result) else { continue };
            if self.store.has_holes(self.store.globals[axiom].classifier) {
                continue;
            }
            let family = self.applied(left).map(|(head, _)| head);
            let family = family.filter(|&head| self.store.globals[head].definition.is_family());
            let is_free =
                family.is_some_and(|family| matches!(self.flaw(family, axiom), Some(Flaw::Undetermined(_))));
            if self.cannot_be_equal(left, right) || is_free && !self.mentions_family(right) {
                self.report(span, Problem::FalseAxiom { left, right, against: None });
            } else if let Some(family) = family {
                let known = rivals
                    .entry(family)
                    .or_insert_with(|| self.store.globals[family].definition.members().to_vec());
                match known.iter().rev().take(RIVALS).copied().find(|&other| self.contradicts(axiom, other)) {
                    None => known.push(axiom),
                    against => drop(self.report(span, Problem::FalseAxiom { left, right, against })),
                }
            }
        }
    }

    /// Whether some values of their variables are sure to make the two differ.
    fn cannot_be_equal(&mut self, left: Ty, right: Ty) -> bool {
        let [zero, one] = [0, 1].map(|value| self.intern(Node::Int(value)));
        let differ = self.apart(left, right) == Truth::Yes
            || self.entails(&[(left, right)], zero, one)
            || !self.mentions_family(left) && !self.mentions_family(right) && !self.equivalent(left, right);
        differ && !self.memo().exhausted()
    }

    fn mentions_family(&mut self, ty: Ty) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            let reduced = self.whnf(ty);
            match self.node(reduced) {
                Node::Con(global) if self.store.globals[global].definition.is_family() => return true,
                _ if seen.insert(reduced) => pending.extend(self.store.children(reduced)),
                _ => {}
            }
        }
        false
    }
}
