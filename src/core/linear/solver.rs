//! Refutes systems of linear conditions over the integers, by Gaussian and Fourier–Motzkin elimination.
//!
//! Every step keeps all integer solutions, so a refutation is sound. The search is bounded, and does not
//! find every refutation.

use std::collections::BTreeMap;

use super::Linear;
use crate::core::Ty;

/// The terms that one search may touch.
const BUDGET: usize = 2_000_000;

#[derive(Clone, Debug)]
pub(super) enum Condition {
    Zero(Linear),
    /// At least zero.
    Natural(Linear),
}

/// Holds when all the conditions of one of its cases do.
pub(super) type Clause = Vec<Vec<Condition>>;

impl Condition {
    /// The ways for it to be true, or to be false.
    pub fn cases(&self, truth: bool) -> Option<Vec<Condition>> {
        let one = Linear { constant: 1, terms: Vec::new() };
        let strictly = |value: &Linear, sign| value.combine(sign, &one, -1).map(Condition::Natural);
        let mut cases = match self {
            _ if truth => vec![self.clone()],
            Condition::Zero(value) => vec![strictly(value, 1)?, strictly(value, -1)?],
            Condition::Natural(value) => vec![strictly(value, -1)?],
        };
        cases.retain(|case| match case {
            Condition::Zero(value) => !value.terms.is_empty() || value.constant == 0,
            Condition::Natural(value) => !value.terms.is_empty() || value.constant >= 0,
        });
        Some(cases)
    }
}

/// Whether the clauses are shown to have no solution in common.
pub(super) fn refutes(clauses: Vec<Clause>) -> bool {
    let (certain, open): (Vec<Clause>, Vec<Clause>) = clauses.into_iter().partition(|cases| cases.len() == 1);
    let facts = certain.into_iter().flatten().flatten().collect();
    Search { budget: BUDGET }.split(facts, open.iter().collect()) == Some(true)
}

/// Its methods give `None` when the budget is spent or a number overflows.
struct Search {
    budget: usize,
}

impl Search {
    fn spend(&mut self, value: &Linear) -> Option<()> {
        self.budget = self.budget.checked_sub(value.terms.len() + 1)?;
        Some(())
    }

    /// Splits on a clause with the fewest cases left, so that those which do not matter cost little.
    fn split(&mut self, facts: Vec<Condition>, mut open: Vec<&Clause>) -> Option<bool> {
        if self.contradictory(facts.iter())? {
            return Some(true);
        }
        let mut best: Option<(usize, Vec<&Vec<Condition>>)> = None;
        for (position, clause) in open.iter().enumerate() {
            let mut possible = Vec::new();
            for case in *clause {
                if !self.contradictory(facts.iter().chain(case))? {
                    possible.push(case);
                }
            }
            let forced = possible.len() <= 1;
            if best.as_ref().is_none_or(|(_, fewest)| possible.len() < fewest.len()) {
                best = Some((position, possible));
            }
            if forced {
                break;
            }
        }
        let Some((position, cases)) = best else { return Some(false) };
        open.remove(position);
        for case in cases {
            if !crate::source::deep(|| self.split([&facts[..], case].concat(), open.clone()))? {
                return Some(false);
            }
        }
        Some(true)
    }

    fn contradictory<'c>(&mut self, conditions: impl Iterator<Item = &'c Condition>) -> Option<bool> {
        let (mut zeros, mut naturals) = (Vec::new(), Vec::new());
        for condition in conditions {
            let (list, value) = match condition {
                Condition::Zero(value) => (&mut zeros, value),
                Condition::Natural(value) => (&mut naturals, value),
            };
            self.spend(value)?;
            list.push(value.clone());
        }
        Some(self.eliminate_equalities(zeros, &mut naturals)? || self.eliminate_bounds(naturals)?)
    }

    /// Euclid's algorithm on the coefficients, by changes of variable that map integers onto integers,
    /// until one atom is left and its value is known.
    fn eliminate_equalities(&mut self, mut zeros: Vec<Linear>, naturals: &mut [Linear]) -> Option<bool> {
        while let Some(zero) = zeros.last() {
            let Some(&(atom, pivot)) = zero.terms.iter().min_by_key(|term| term.1.abs()) else {
                if zeros.pop()?.constant != 0 {
                    return Some(true);
                }
                continue;
            };
            let solved = zero.terms.len() == 1;
            if solved && zero.constant % pivot != 0 {
                return Some(true);
            }
            let quotients = zero.terms.iter().filter(|term| solved || term.0 != atom);
            let shift = Linear::collect(
                zero.constant / pivot,
                quotients.map(|&(other, coefficient)| (other, coefficient / pivot)).collect(),
            )?;
            for value in zeros.iter_mut().chain(&mut *naturals) {
                self.spend(value)?;
                if let Some(coefficient) = value.coefficient(atom) {
                    *value = value.combine(1, &shift, -coefficient)?;
                }
            }
        }
        Some(false)
    }

    /// Replaces the bounds on one atom at a time by what each lower and upper bound say together.
    fn eliminate_bounds(&mut self, mut naturals: Vec<Linear>) -> Option<bool> {
        loop {
            if naturals.iter().any(|value| value.terms.is_empty() && value.constant < 0) {
                return Some(true);
            }
            naturals.iter_mut().for_each(Linear::tighten);
            naturals.sort_by(|a, b| (&a.terms, a.constant).cmp(&(&b.terms, b.constant)));
            naturals.dedup_by(|weaker, stronger| weaker.terms == stronger.terms);
            let mut bounds = BTreeMap::<Ty, [usize; 2]>::new();
            for value in &naturals {
                self.spend(value)?;
                for &(atom, coefficient) in &value.terms {
                    bounds.entry(atom).or_default()[usize::from(coefficient > 0)] += 1;
                }
            }
            let Some((&atom, _)) = bounds.iter().min_by_key(|(_, [upper, lower])| upper * lower) else {
                return Some(false);
            };
            let (mut lowers, mut uppers) = (Vec::new(), Vec::new());
            for value in std::mem::take(&mut naturals) {
                match value.coefficient(atom) {
                    Some(coefficient @ 1..) => lowers.push((value, coefficient)),
                    Some(coefficient) => uppers.push((value, -coefficient)),
                    None => naturals.push(value),
                }
            }
            for (lower, below) in &lowers {
                for (upper, above) in &uppers {
                    let combined = lower.combine(*above, upper, *below)?;
                    self.spend(&combined)?;
                    naturals.push(combined);
                }
            }
        }
    }
}

impl Linear {
    fn coefficient(&self, atom: Ty) -> Option<i128> {
        self.terms.binary_search_by_key(&atom, |term| term.0).ok().map(|found| self.terms[found].1)
    }

    /// Over the integers, `2x - 1 ≥ 0` is `x - 1 ≥ 0`.
    fn tighten(&mut self) {
        let divisor = self.terms.iter().fold(0, |divisor, term| gcd(divisor, term.1.abs()));
        if divisor > 1 {
            self.terms.iter_mut().for_each(|term| term.1 /= divisor);
            self.constant = self.constant.div_euclid(divisor);
        }
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
