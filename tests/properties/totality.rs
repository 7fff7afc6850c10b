//! Every text gets a core that the kernel accepts: Theorem 1 of Hazel, and more.

use super::generate::typed::{self, Naming};
use super::generate::{edits, grammar};
use super::runner::{Failure, Findings, Outcome, for_all, sample};
use super::support::{Source, both_corpora};
use crate::source::Decoded;

fn is_verified(source: &Source) -> Outcome {
    source.verified().map(drop)
}

/// Reading the report must not fail either.
fn is_verified_and_reported(source: &Source) -> Outcome {
    let report = source.verified_with_facts()?;
    std::hint::black_box((report.declarations().count(), report.holes().count(), report.core()));
    let is_placed = report.diagnostics().all(|diagnostic| diagnostic.span.end.offset <= report.text().len());
    if is_placed { Ok(()) } else { Err(Failure::new("a diagnostic lies outside the text")) }
}

#[test]
fn well_typed_programs_have_no_errors_and_no_holes() {
    let mut findings = Findings::default();
    for_all(1000, |dice| {
        let source = Source::from(typed::program(dice, Naming::Reused));
        match source.error_free("a well-typed program") {
            Ok(report) if report.holes().next().is_some() => {
                findings.record(source, Err(Failure::new("a finished program has a hole")));
            }
            Err(_) if source.verified().is_err() => findings.test(source, is_verified),
            outcome => findings.record(source, outcome.map(drop)),
        }
    });
    findings.conclude();
}

#[test]
fn programs_from_the_grammar() {
    let mut findings = Findings::default();
    for_all(3000, |dice| {
        findings.test(
            grammar::program(dice),
            if dice.one_in(8) { is_verified_and_reported } else { is_verified },
        );
    });
    findings.conclude();
}

#[test]
fn well_typed_programs_with_mistakes() {
    let mut findings = Findings::default();
    for_all(200, |dice| {
        let source = Source::from(typed::program(dice, Naming::Reused));
        let phrases = source.phrases();
        (0..8).for_each(|_| findings.test(edits::graft(dice, &source, &phrases), is_verified));
        (0..2).for_each(|_| findings.test(edits::scramble(dice, &source), is_verified));
    });
    findings.conclude();
}

#[test]
fn the_corpus_with_mistakes() {
    let (mut findings, corpus) = (Findings::default(), both_corpora());
    for_all(40, |dice| {
        let source = dice.pick(&corpus);
        let phrases = source.phrases();
        (0..6).for_each(|_| findings.test(edits::graft(dice, source, &phrases), is_verified));
        (0..4).for_each(|_| findings.test(edits::scramble(dice, source), is_verified_and_reported));
    });
    findings.conclude();
}

#[test]
fn every_prefix_of_the_corpus() {
    let mut findings = Findings::default();
    for source in both_corpora() {
        // Cutting a comment or white space anywhere is the same as cutting before it.
        let inside_tokens =
            source.tokens().into_iter().flat_map(|token| token.start as usize + 1..=token.end as usize);
        for end in sample(inside_tokens.filter(|&end| source.text.is_char_boundary(end))) {
            findings.test(source.with_text(source.text[..end].into()), is_verified);
        }
    }
    findings.conclude();
}

#[test]
fn every_deletion_of_a_token_from_the_corpus() {
    let mut findings = Findings::default();
    for source in both_corpora() {
        sample(source.tokens()).for_each(|token| findings.test(source.replace(token, " "), is_verified));
    }
    findings.conclude();
}

#[test]
fn random_bytes() {
    let mut findings = Findings::default();
    for_all(500, |dice| {
        let (count, start) = (dice.below(200), dice.pick(&["", "def x = ", "type T = ", "data T = "]));
        let bytes = [start.as_bytes(), &edits::bytes(dice, count)].concat();
        let path = std::path::PathBuf::from(dice.pick(&["Bytes.lac", "Bytes.hs", "Bytes.lhs"]));
        let report = crate::Checker::new().check_source(&path, Decoded::from_bytes(bytes));
        let outcome = report.verdict().map_err(|error| Failure::new(error.to_string()));
        findings.record(Source { path, text: report.text().into() }, outcome);
    });
    findings.conclude();
}
