//! The corpus and the generators reach every rule that `.lac` can, and the manual states just those.

use std::collections::BTreeSet;

use super::generate::typed::{self, Naming};
use super::generate::{LIBRARY, grammar};
use super::runner::for_all;
use super::support::{Source, corpus};
use crate::kernel::{Rule, rules_used};

fn rules_of(source: &Source) -> BTreeSet<Rule> {
    let report = source.verified().expect("a verified core");
    rules_used(&mut report.module.program.clone()).expect("tracing does not change the verdict")
}

fn assert_has_every_rule(used: &BTreeSet<Rule>) {
    let is_reached = |rule| used.contains(rule) || super::hand_built::RULES.contains(rule);
    let unused: Vec<_> = Rule::ALL.iter().filter(|&rule| !is_reached(rule)).map(|rule| rule.name()).collect();
    assert!(unused.is_empty(), "nothing exercises {unused:?}");
}

#[test]
fn the_manual_has_a_row_for_each_rule() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/notes/rules.md")).unwrap();
    let table = manual.split("\n## ").find(|section| section.starts_with("The table of rules")).unwrap();
    let rows: Vec<_> = table.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    assert_eq!(rows, Rule::ALL.iter().map(|rule| rule.name()).collect::<Vec<_>>());
}

#[test]
fn the_corpus_exercises_every_rule() {
    assert_has_every_rule(&corpus("lac").iter().flat_map(rules_of).collect());
}

#[test]
fn the_generators_exercise_every_rule() {
    let (mut used, mut total, mut broken) = (BTreeSet::new(), 0, 0);
    for_all(1500, |dice| {
        let source = Source::from(grammar::program(dice));
        used.extend(rules_of(&source));
        (total, broken) = (total + 1, broken + usize::from(source.verified().unwrap().has_errors()));
    });
    assert!(total / 2 < broken && broken < total - total / 50, "{broken} of {total} programs have errors");
    for_all(200, |dice| used.extend(rules_of(&typed::program(dice, Naming::Reused).into())));
    assert_has_every_rule(&used);
}

#[test]
fn the_library_of_the_generators_is_finished() {
    let report = Source::from(LIBRARY.to_owned()).error_free("the library").unwrap();
    assert_eq!(report.holes().count(), 0);
}
