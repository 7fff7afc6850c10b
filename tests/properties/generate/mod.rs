//! Programs to test with, as text.

pub mod edits;
pub mod grammar;
mod model;
mod terms;
pub mod typed;

use proptest::prelude::Rng;
use proptest::test_runner::TestRng;

/// The module `Library`, which generated programs import.
pub const LIBRARY: &str = include_str!("library.lac");

/// The choices of one test case. A copy makes the same ones again.
#[derive(Clone, Debug)]
pub struct Dice(pub TestRng);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}
