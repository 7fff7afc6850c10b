//! Linear arithmetic on types of kind `Int`: what `#arith` may prove.
//!
//! Whatever is not a literal, a sum or a difference is an atom, and stands for any integer.
//!
//! Where a family may diverge, an atom may be no integer at all: with `N = N %+ 1`, neither `N %- N ~ 0` nor
//! `(N < N %+ 1) ~ True` can be allowed, and a variable may stand for `N`. An atom is then an integer or undefined,
//! and so is all that is made from it. An equation holds if each side is defined whenever the other is, and they
//! are equal then.

mod solver;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, Global, Node, Reduce, Relate, Ty, Types};
use crate::source::deep;
use solver::{Clause, Condition};

/// How many earlier atoms with the same head an atom is compared with. Two atoms that stay apart only
/// make less provable.
const RIVALS: usize = 64;

/// `constant + Σ coefficient × atom`
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Linear {
    pub constant: i128,
    /// Head normal forms in the order of their handles, each with a coefficient other than zero.
    pub terms: Vec<(Ty, i128)>,
}

impl Linear {
    /// `own × self + factor × other`
    fn combine(&self, own: i128, other: &Linear, factor: i128) -> Option<Linear> {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        for (side, scale) in [(self, own), (other, factor)] {
            for &(atom, coefficient) in &side.terms {
                terms.push((atom, coefficient.checked_mul(scale)?));
            }
        }
        let constant = self.constant.checked_mul(own)?.checked_add(other.constant.checked_mul(factor)?)?;
        Linear::collect(constant, terms)
    }

    /// Refuses `i128::MIN`, so that any number in the result can be negated.
    fn collect(constant: i128, mut unsorted: Vec<(Ty, i128)>) -> Option<Linear> {
        unsorted.sort_by_key(|term| term.0);
        let mut terms = Vec::with_capacity(unsorted.len());
        for run in unsorted.chunk_by(|a, b| a.0 == b.0) {
            let sum = run.iter().try_fold(0i128, |sum, term| sum.checked_add(term.1))?;
            if sum.checked_abs()? != 0 {
                terms.push((run[0].0, sum));
            }
        }
        constant.checked_abs().map(|_| Linear { constant, terms })
    }
}

pub(crate) trait Arithmetic: Context {
    /// `left - right`, or `None` if a number overflows.
    fn difference(&mut self, left: Ty, right: Ty) -> Option<Linear> {
        Atoms::default().sum(self, &[(left, 1), (right, -1)])
    }

    /// Whether `left ~ right` follows from the premises. Each equation is between integers or between
    /// truth values, and any other premise is ignored. `false` may only mean that the search gave up.
    fn entails(&mut self, premises: &[(Ty, Ty)], left: Ty, right: Ty) -> bool {
        let mut atoms = Atoms::default();
        let Some(denial) = atoms.equation(self, left, right, false) else { return false };
        let mut clauses = vec![denial];
        let defined: Vec<(Ty, Ty)>;
        let premises = if self.store().may_diverge {
            let parts =
                premises.iter().map(|&(left, right)| [left, right].map(|side| atoms.within(self, side)));
            let parts: Vec<_> = parts.collect();
            let [lefts, rights] = [left, right].map(|side| atoms.within(self, side));
            let mut sure = defined_with(&lefts, &parts);
            if sure != defined_with(&rights, &parts) {
                // Only premises that cannot hold would prove it.
                sure = defined_with(&FxHashSet::default(), &parts);
                clauses.clear();
            }
            let usable = premises.iter().zip(&parts).filter(|(_, [lefts, _])| lefts.is_subset(&sure));
            defined = usable.map(|(&premise, _)| premise).collect();
            &defined
        } else {
            premises
        };
        clauses.extend(premises.iter().filter_map(|&(left, right)| atoms.equation(self, left, right, true)));
        solver::refutes(clauses)
    }
}

impl<C: Context> Arithmetic for C {}

/// The atoms that are defined if `known` are, given the atoms on both sides of each premise.
fn defined_with(known: &FxHashSet<Ty>, premises: &[[FxHashSet<Ty>; 2]]) -> FxHashSet<Ty> {
    let (mut defined, mut count) = (known.clone(), None);
    while count.replace(defined.len()) != Some(defined.len()) {
        for sides in premises {
            if sides.iter().any(|side| side.is_subset(&defined)) {
                defined.extend(sides.iter().flatten());
            }
        }
    }
    defined
}

/// The atoms met so far that may have more than one spelling, by their head.
#[derive(Default)]
struct Atoms {
    by_head: FxHashMap<Node, Vec<Ty>>,
    known: FxHashMap<Ty, Ty>,
}

impl Atoms {
    fn representative(&mut self, cx: &mut impl Context, atom: Ty) -> Ty {
        let head = match (cx.store().head(atom), cx.node(atom)) {
            (_, Node::Var(_) | Node::Meta(_)) => return atom,
            (Node::Hole(hole, ..), _) => Node::Hole(hole, Types::EMPTY, None),
            (head, _) => head,
        };
        *self.known.entry(atom).or_insert_with(|| {
            let rivals = self.by_head.entry(head).or_default();
            let found = rivals.iter().copied().take(RIVALS).find(|&rival| cx.equivalent(rival, atom));
            found.unwrap_or_else(|| {
                rivals.push(atom);
                atom
            })
        })
    }

    /// The atoms in a sum or a comparison, those that cancel too. A hole counts as defined.
    fn within(&mut self, cx: &mut impl Context, ty: Ty) -> FxHashSet<Ty> {
        let (mut pending, mut seen, mut atoms) = (vec![ty], FxHashSet::default(), FxHashSet::default());
        while let Some(written) = pending.pop() {
            let reduced = cx.whnf(written);
            let ty = if reduced == written || cx.memo().burn() { reduced } else { written };
            match (operation(cx, ty), cx.node(ty)) {
                _ if !seen.insert(ty) => {}
                (Some((operator, left, right)), _) if operator.is_arithmetic() => {
                    pending.extend([left, right])
                }
                (_, Node::Int(_) | Node::Promoted(_)) => {}
                _ if cx.is_wild(ty) => {}
                _ => drop(atoms.insert(self.representative(cx, ty))),
            }
        }
        atoms
    }

    /// Hands each node's weight down to its operands, parents first, so a shared node is met once.
    fn sum(&mut self, cx: &mut impl Context, roots: &[(Ty, i128)]) -> Option<Linear> {
        let mut graph = Graph::default();
        for &(root, weight) in roots {
            let root = graph.add(cx, root);
            graph.nodes[root].weight += weight;
        }
        let (mut constant, mut terms) = (0i128, Vec::new());
        while let Some(Summand { ty, operands, weight }) = graph.nodes.pop() {
            match (operands, cx.node(ty)) {
                (Some(operands), _) => {
                    for (operand, sign) in operands {
                        let total = &mut graph.nodes[operand].weight;
                        *total = total.checked_add(weight.checked_mul(sign)?)?;
                    }
                }
                (None, Node::Int(value)) => {
                    constant = constant.checked_add(weight.checked_mul(value.into())?)?
                }
                (None, _) => terms.push((self.representative(cx, ty), weight)),
            }
        }
        Linear::collect(constant, terms)
    }

    /// What it takes for `left ~ right` to hold, or to fail.
    fn equation(&mut self, cx: &mut impl Context, left: Ty, right: Ty, holds: bool) -> Option<Clause> {
        let kinds = [left, right].map(|side| {
            let reduced = cx.whnf(side);
            cx.kind_of(reduced)
        });
        if kinds.contains(&Ty::INT) {
            let equal = Condition::Zero(self.sum(cx, &[(left, 1), (right, -1)])?);
            return Some(equal.cases(holds)?.into_iter().map(|case| vec![case]).collect());
        }
        kinds.contains(&Ty::BOOL).then_some(())?;
        let (left, right) = (self.condition(cx, left)?, self.condition(cx, right)?);
        let mut clause = Clause::new();
        for truth in [true, false] {
            let rights = right.cases(truth == holds)?;
            for first in left.cases(truth)? {
                clause.extend(rights.iter().map(|second| vec![first.clone(), second.clone()]));
            }
        }
        Some(clause)
    }

    /// When a type of kind `Bool` is `'True`. An atom is true when an integer of its own is not negative.
    fn condition(&mut self, cx: &mut impl Context, ty: Ty) -> Option<Condition> {
        let reduced = cx.whnf(ty);
        let constant = |constant| Linear { constant, terms: Vec::new() };
        Some(match (reduced, operation(cx, reduced)) {
            (Ty::TRUE, _) => Condition::Zero(constant(0)),
            (Ty::FALSE, _) => Condition::Zero(constant(1)),
            (_, Some((comparison @ (Global::LESS | Global::LESS_EQUAL | Global::INT_EQUAL), low, high))) => {
                let gap = self.sum(cx, &[(high, 1), (low, -1)])?;
                match comparison {
                    Global::LESS => Condition::Natural(gap.combine(1, &constant(1), -1)?),
                    Global::LESS_EQUAL => Condition::Natural(gap),
                    _ => Condition::Zero(gap),
                }
            }
            _ => {
                // A hole may be an integer in one premise and a truth value in another.
                let atom = self.representative(cx, reduced);
                let flag = cx.intern(Node::Cast(atom, Ty::BOOL));
                Condition::Natural(Linear { constant: 0, terms: vec![(flag, 1)] })
            }
        })
    }
}

/// The global and the operands of a binary application in head normal form.
fn operation(cx: &impl Context, reduced: Ty) -> Option<(Global, Ty, Ty)> {
    let Node::Apply(partial, right) = cx.node(reduced) else { return None };
    let Node::Apply(head, left) = cx.node(partial) else { return None };
    let Node::Con(global) = cx.node(head) else { return None };
    Some((global, left, right))
}

/// The sums and differences in a type, each after its operands.
#[derive(Default)]
struct Graph {
    nodes: Vec<Summand>,
    positions: FxHashMap<Ty, usize>,
}

struct Summand {
    ty: Ty,
    /// Positions and signs.
    operands: Option<[(usize, i128); 2]>,
    weight: i128,
}

impl Graph {
    fn add(&mut self, cx: &mut impl Context, written: Ty) -> usize {
        if let Some(&position) = self.positions.get(&written) {
            return position;
        }
        // A sum may unfold to itself for ever. With no fuel left, a type is an atom as it is written.
        let reduced = cx.whnf(written);
        let ty = if reduced == written || cx.memo().burn() { reduced } else { written };
        let operands = match operation(cx, ty) {
            Some((operator @ (Global::ADD | Global::SUBTRACT), left, right)) => {
                let sign = if operator == Global::ADD { 1 } else { -1 };
                Some(deep(|| [(self.add(cx, left), 1), (self.add(cx, right), sign)]))
            }
            _ => None,
        };
        self.positions.insert(written, self.nodes.len());
        self.nodes.push(Summand { ty, operands, weight: 0 });
        self.nodes.len() - 1
    }
}

#[cfg(test)]
mod tests;
