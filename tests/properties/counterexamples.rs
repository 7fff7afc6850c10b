//! Programs that once refuted a property, held against those that apply to any text.

use super::gradual::survives_every_hole;
use super::invariance::core_reads_back;
use super::runner::Findings;
use super::support::Source;

/// Each paragraph of a file is a program.
fn programs(file: &str) -> impl Iterator<Item = Source> {
    file.split("\n\n").map(|program| format!("import Library\n{program}\n").into())
}

#[test]
fn with_errors() {
    let mut findings = Findings::default();
    programs(include_str!("counterexamples/faulty.txt"))
        .for_each(|source| findings.test(source, core_reads_back));
    findings.conclude();
}

#[test]
fn in_haskell() {
    let mut findings = Findings::default();
    for text in include_str!("counterexamples/haskell.txt").split("\n\n") {
        let source = Source { path: "Faulty.hs".into(), text: format!("{text}\n") };
        findings.test(source, |source| source.verified().map(drop));
    }
    findings.conclude();
}

#[test]
fn without_errors() {
    let mut findings = Findings::default();
    for source in programs(include_str!("counterexamples/sound.txt")) {
        findings.record(source.clone(), source.error_free("the program").map(drop));
        findings.test(source.clone(), core_reads_back);
        findings.test(source, survives_every_hole);
    }
    findings.conclude();
}
