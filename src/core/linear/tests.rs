//! Linear arithmetic on examples, and against trying every small value.

use proptest::prelude::*;

use super::*;
use crate::core::{Plain, Store};
use crate::source::{Name, Names};

/// Coefficients of the three variables, and a constant.
type Sum = ([i64; 3], i64);
/// A comparison of a sum with zero, and whether it is true.
type Claim = (Global, Sum, bool);

struct World {
    store: Store,
    vars: [Ty; 3],
}

impl World {
    fn new() -> World {
        let mut store = Store::new(Names::default());
        let vars = [(); 3].map(|()| {
            let var = store.fresh_var(Name::ANONYMOUS, Ty::INT);
            store.var(var)
        });
        World { store, vars }
    }

    fn binary(&mut self, operator: Global, left: Ty, right: Ty) -> Ty {
        let head = self.store.con(operator);
        self.store.apply_all(head, &[left, right])
    }

    fn sum(&mut self, (coefficients, constant): Sum) -> Ty {
        let mut sum = self.store.intern(Node::Int(constant));
        for (var, coefficient) in self.vars.into_iter().zip(coefficients) {
            for _ in 0..coefficient.abs() {
                sum = self.binary(if coefficient > 0 { Global::ADD } else { Global::SUBTRACT }, sum, var);
            }
        }
        sum
    }

    fn equation(&mut self, (comparison, sum, truth): Claim) -> (Ty, Ty) {
        let (zero, sum) = (self.store.intern(Node::Int(0)), self.sum(sum));
        (self.binary(comparison, zero, sum), if truth { Ty::TRUE } else { Ty::FALSE })
    }
}

fn entails(premises: &[Claim], goal: Claim) -> bool {
    let mut world = World::new();
    let premises: Vec<_> = premises.iter().map(|&claim| world.equation(claim)).collect();
    let (left, right) = world.equation(goal);
    Plain::new(&mut world.store).entails(&premises, left, right)
}

fn at_least(bound: i64) -> Claim {
    (Global::LESS_EQUAL, ([1, 0, 0], -bound), true)
}

fn is_not(value: i64) -> Claim {
    (Global::INT_EQUAL, ([1, 0, 0], -value), false)
}

#[test]
fn closed_comparisons_are_computed() {
    assert!(entails(&[], (Global::LESS, ([0; 3], 1), true)));
    assert!(entails(&[], (Global::LESS, ([0; 3], 0), false)));
    assert!(!entails(&[], (Global::LESS, ([0; 3], 0), true)));
}

#[test]
fn disequalities_move_a_bound() {
    assert!(entails(&[at_least(0), is_not(0)], at_least(1)));
    assert!(!entails(&[at_least(0), is_not(1)], at_least(1)));
    let premises: Vec<_> = (0..30).rev().map(is_not).chain([at_least(0)]).collect();
    assert!(entails(&premises, at_least(30)));
    assert!(!entails(&premises, at_least(31)));
}

#[test]
fn integers_are_not_fractions() {
    assert!(entails(&[], (Global::INT_EQUAL, ([2, -4, 0], 1), false)));
    assert!(entails(&[(Global::LESS, ([2, 0, 0], 0), true)], at_least(1)));
}

#[test]
fn a_shared_sum_is_read_once_and_may_overflow() {
    let mut world = World::new();
    let x = world.vars[0];
    let doubled: Vec<Ty> = (0..130)
        .scan(x, |sum, _| {
            *sum = world.binary(Global::ADD, *sum, *sum);
            Some(*sum)
        })
        .collect();
    let mut cx = Plain::new(&mut world.store);
    assert_eq!(cx.difference(doubled[99], x), Some(Linear { constant: 0, terms: vec![(x, (1 << 100) - 1)] }));
    assert_eq!(cx.difference(doubled[129], x), None);
}

fn claim() -> impl Strategy<Value = Claim> {
    let comparison = prop::sample::select(&[Global::LESS, Global::LESS_EQUAL, Global::INT_EQUAL][..]);
    (comparison, ([-2..3i64, -2..3, -1..2], -3..4i64), any::<bool>())
}

fn is_true((comparison, (coefficients, constant), truth): Claim, values: [i64; 3]) -> bool {
    let sum = constant + coefficients.iter().zip(values).map(|(a, x)| a * x).sum::<i64>();
    truth
        == match comparison {
            Global::LESS => 0 < sum,
            Global::LESS_EQUAL => 0 <= sum,
            _ => 0 == sum,
        }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_proved_has_a_counterexample(premises in prop::collection::vec(claim(), 0..6), goal in claim()) {
        if entails(&premises, goal) {
            for point in 0..11 * 11 * 11 {
                let values = [point % 11 - 5, point / 11 % 11 - 5, point / 121 - 5];
                prop_assert!(is_true(goal, values) || !premises.iter().all(|&claim| is_true(claim, values)));
            }
        }
    }
}
