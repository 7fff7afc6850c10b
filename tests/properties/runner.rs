//! Runs a property on seeded cases, and shrinks the programs that refute it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Debug;

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, RngSeed, TestRunner};

use super::generate::Dice;
use super::support::Source;
use crate::driver::guard;
use crate::source::Span;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub struct Failure {
    message: String,
    detail: String,
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure { message: message.into(), detail: String::new() }
    }

    pub fn detail(self, more: impl AsRef<str>) -> Failure {
        Failure { detail: format!("{}{}\n", self.detail, more.as_ref()), ..self }
    }

    /// The message without the code and numbers in it, which failures of one cause mostly share.
    fn class(&self) -> String {
        self.message
            .split('`')
            .step_by(2)
            .flat_map(str::chars)
            .filter(|c| !c.is_ascii_digit())
            .take(120)
            .collect()
    }
}

pub fn require_equal<T: PartialEq + Debug>(what: &str, left: T, right: T) -> Outcome {
    if left == right { Ok(()) } else { Err(Failure::new(what).detail(format!("{left:#?}\nand\n{right:#?}"))) }
}

fn setting(variable: &str, default: u64) -> u64 {
    std::env::var(variable).map_or(default, |value| value.parse().expect("a number"))
}

/// A few of the places in a program, or with `LACUNA_STRIDE=1` all of them.
pub fn sample<T>(places: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    let stride = setting("LACUNA_STRIDE", 251);
    places.into_iter().skip((setting("LACUNA_SEED", 0) % stride) as usize).step_by(stride as usize)
}

/// Calls `case` this many times, multiplied by `LACUNA_SCALE`, with choices that `LACUNA_SEED` decides. With no scale
/// it takes the first third, since a plain `cargo test` is not optimized.
pub fn for_all(cases: u64, case: impl FnMut(&mut Dice)) {
    let cases = match setting("LACUNA_SCALE", 0) {
        0 => cases.div_ceil(3),
        scale => cases * scale,
    };
    let cases = u32::try_from(cases).expect("fewer cases");
    let (rng_seed, rng_algorithm) = (RngSeed::Fixed(setting("LACUNA_SEED", 0)), RngAlgorithm::XorShift);
    let config =
        ProptestConfig { cases, rng_seed, rng_algorithm, failure_persistence: None, ..Default::default() };
    let (dice, case) = (Just(()).prop_perturb(|(), rng| Dice(rng)), RefCell::new(case));
    let outcome = TestRunner::new(config).run(&dice, |mut dice| {
        case.borrow_mut()(&mut dice);
        Ok(())
    });
    outcome.unwrap_or_else(|error| panic!("{error}"));
}

/// Keeps one small counterexample of each class, so that a long run goes on past its first failure.
#[derive(Default)]
#[must_use]
pub struct Findings {
    tried: usize,
    failures: BTreeMap<String, (usize, Source, Failure)>,
}

impl Findings {
    /// Tests a property that holds of any text, or says itself which it does not apply to.
    pub fn test(&mut self, source: impl Into<Source>, property: impl Fn(&Source) -> Outcome) {
        let property =
            |source: &Source| guard(|| property(source)).unwrap_or_else(|panic| Err(Failure::new(panic)));
        let source = source.into();
        match property(&source) {
            Err(failure) if !self.failures.contains_key(&failure.class()) => {
                let (source, failure) = shrink(source, failure, property);
                self.record(source, Err(failure));
            }
            outcome => self.record(source, outcome),
        }
    }

    /// Notes the outcome for a program that cannot be cut down, and keeps the shortest that fails.
    pub fn record(&mut self, source: impl Into<Source>, outcome: Outcome) {
        self.tried += 1;
        let (source, Err(failure)) = (source.into(), outcome) else { return };
        match self.failures.get_mut(&failure.class()) {
            Some(known) if known.1.text.len() <= source.text.len() => known.0 += 1,
            Some(known) => *known = (known.0 + 1, source, failure),
            None => drop(self.failures.insert(failure.class(), (1, source, failure))),
        }
    }

    pub fn conclude(self) {
        println!("{} cases", self.tried);
        for (count, Source { path, text }, Failure { message, detail }) in self.failures.values() {
            println!("=== {count} times: {message}\n--- {}\n{}\n---\n{detail}", path.display(), text.trim());
        }
        assert!(self.tried > 0 && self.failures.is_empty(), "{} classes of failure", self.failures.len());
    }
}

/// Takes out whatever the failure does not depend on.
fn shrink(
    mut source: Source,
    mut failure: Failure,
    property: impl Fn(&Source) -> Outcome,
) -> (Source, Failure) {
    let (mut skipped, mut tries) = (0, 0);
    while let Some((span, with)) = cuts(&source).get(skipped).cloned().filter(|_| tries < 1500) {
        let smaller = source.replace(span, &with);
        tries += 1;
        match property(&smaller) {
            Err(same) if same.class() == failure.class() => (source, failure) = (smaller, same),
            _ => skipped += 1,
        }
    }
    (source, failure)
}

/// Replacements that make a text shorter, the boldest first: of declarations, lines and brackets.
fn cuts(source: &Source) -> Vec<(Span, String)> {
    let text = &source.text;
    let starts: Vec<usize> = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let mut unindented = starts.clone();
    unindented.retain(|&start| !text[start..].starts_with([' ', '}']));
    let runs = [(&unindented, 8), (&unindented, 1), (&starts, 1)].into_iter();
    let blocks = runs.flat_map(|(starts, step)| {
        let end = move |at: usize| starts.get(at + step).copied().unwrap_or(text.len());
        (0..starts.len()).step_by(step).map(move |at| Span::new(starts[at], end(at)))
    });
    let mut cuts: Vec<_> =
        blocks.filter(|span| span.start < span.end).map(|span| (span, String::new())).collect();
    let (mut open, mut groups) = (Vec::new(), Vec::new());
    for token in source.tokens() {
        match text[token.range()].chars().last() {
            Some('(' | '[' | '{') => open.push((token, groups.len())),
            Some(')' | ']' | '}') if let Some((first, inner)) = open.pop() => {
                groups.push((first.to(token), inner))
            }
            _ => {}
        }
    }
    for (position, &(group, inner)) in groups.iter().enumerate().rev() {
        let parts = groups[inner..position].iter().rev().take(4).map(|(part, _)| &text[part.range()]);
        let shorter =
            ["Int", "1", "?"].into_iter().chain(parts).filter(|with| with.len() < group.range().len());
        cuts.extend(shorter.map(|with| (group, with.to_owned())));
    }
    cuts
}
