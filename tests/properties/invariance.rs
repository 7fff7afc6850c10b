//! What does not change a program's meaning: renaming, reordering, and printing its core.

use super::fingerprint::meaning;
use super::generate::typed::{self, Naming};
use super::generate::{Dice, edits, grammar};
use super::runner::{Findings, Outcome, for_all, require_equal};
use super::support::{Source, corpus};
use crate::Report;
use crate::elab::{Subject, Target};
use crate::source::Span;

/// The generator knows which binder each use means, so this does not rest on the elaborator's scopes.
#[test]
fn renaming_in_generated_programs() {
    let mut findings = Findings::default();
    for_all(300, |dice| {
        let distinct = Source::from(typed::program(&mut dice.clone(), Naming::Distinct));
        let reused = Source::from(typed::program(dice, Naming::Reused));
        let outcome = || {
            require_equal("renaming changes it", meaning(&distinct.verified()?), meaning(&reused.verified()?))
        };
        findings.record(reused.clone(), outcome());
    });
    findings.conclude();
}

fn survives_renaming(source: &Source) -> Outcome {
    let report = source.verified_with_facts()?;
    let (store, terms) = (&report.module.program.store, &report.module.program.terms);
    let mut names: Vec<Span> = Vec::new();
    for fact in &report.module.facts {
        let name = match fact.subject {
            Subject::Use(Target::Var(var)) | Subject::Binder { target: Target::Var(var), .. } => {
                store.vars[var].name
            }
            Subject::Use(Target::Local(local)) | Subject::Binder { target: Target::Local(local), .. } => {
                terms.locals[local].name
            }
            _ => continue,
        };
        let is_named = |text: &str| text.starts_with(char::is_lowercase);
        names.extend(
            Some(fact.span).filter(|span| is_named(&source.text[span.range()]) && is_named(store.text(name))),
        );
    }
    names.sort_unstable();
    names.dedup();
    let rename = |source: Source, span: &Span| source.replace(Span { end: span.start, ..*span }, "renamed_");
    let renamed = names.iter().rev().fold(source.clone(), rename);
    // With errors, a name may be out of scope where its namesake is renamed.
    if report.has_errors() {
        Ok(())
    } else {
        require_equal("renaming changes it", meaning(&report), meaning(&renamed.verified()?))
    }
}

#[test]
fn renaming_in_the_corpus() {
    let mut findings = Findings::default();
    corpus("lac").into_iter().for_each(|source| findings.test(source, survives_renaming));
    findings.conclude();
}

fn survives_reordering(source: &Source, mut dice: Dice) -> Outcome {
    let report = source.verified()?;
    let named_holes: Vec<_> = source.tokens().into_iter().map(|span| &source.text[span.range()]).collect();
    let is_repeated = |hole: &&str| named_holes.iter().filter(|other| hole == *other).count() > 1;
    // The first occurrence of a named hole fixes its entry.
    if report.has_errors()
        || named_holes.iter().any(|text| text.len() > 1 && text.starts_with('?') && is_repeated(text))
    {
        return Ok(());
    }
    let (bump, mut names) = (bumpalo::Bump::new(), Default::default());
    let tree = crate::syntax::lac::parse_module(&source.text, &bump, &mut names, &mut Vec::new());
    let places: Vec<Span> = tree.declarations.iter().map(|declaration| declaration.span).collect();
    let mut shuffled = places.clone();
    dice.shuffle(&mut shuffled);
    let moves = places.into_iter().zip(shuffled).rev();
    let reordered =
        moves.fold(source.clone(), |edited, (to, from)| edited.replace(to, &source.text[from.range()]));
    let after = meaning(&reordered.verified()?);
    require_equal("reordering changes it", meaning(&report), after)
        .map_err(|failure| failure.detail(&reordered.text))
}

#[test]
fn reordering() {
    let (mut findings, corpus) = (Findings::default(), corpus("lac"));
    for_all(100, |dice| {
        for source in [
            dice.pick(&corpus).clone(),
            typed::program(dice, Naming::Reused).into(),
            grammar::program(dice).into(),
        ] {
            findings.test(source, |source| survives_reordering(source, dice.clone()));
        }
    });
    findings.conclude();
}

fn is_finished(report: &Report) -> bool {
    let has_holes = report.holes().next().is_some() || report.kind_holes().next().is_some();
    !report.has_errors() && !has_holes && !report.text().contains("??")
}

pub fn core_reads_back(source: &Source) -> Outcome {
    let report = source.verified()?;
    let core = source.with_text(report.core());
    let again = core.error_free("the printed core").map_err(|failure| failure.detail(&core.text))?;
    match is_finished(&report) {
        true => require_equal(
            "the core's core differs",
            again.core().lines().collect::<Vec<_>>(),
            core.text.lines().collect(),
        ),
        false => Ok(()),
    }
}

#[test]
fn the_core_of_a_finished_program_elaborates_to_itself() {
    let mut findings = Findings::default();
    for_all(300, |dice| findings.test(typed::program(dice, Naming::Reused), core_reads_back));
    findings.conclude();
}

#[test]
fn the_core_of_any_program_reads_back() {
    let mut findings = Findings::default();
    for_all(300, |dice| {
        let source = Source::from(typed::program(dice, Naming::Reused));
        let phrases = source.phrases();
        findings.test(edits::graft(dice, &source, &phrases), core_reads_back);
        findings.test(grammar::program(dice), core_reads_back);
    });
    findings.conclude();
}
