//! An editor's notices after an edit, for which it skips what the edit cannot reach, are those of a whole check.

use super::generate::typed::{self, Naming};
use super::generate::{Dice, edits, grammar};
use super::runner::{Findings, for_all, require_equal};
use super::support::{Source, both_corpora, editor};
use crate::ide::whole_notices;
use crate::source::Span;

/// Removes a line, or copies it to the start of another.
fn move_line(dice: &mut Dice, source: &Source) -> Source {
    let starts: Vec<usize> =
        [0].into_iter().chain(source.text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let (start, place) = (*dice.pick(&starts), *dice.pick(&starts));
    let line = source.text[start..].split_inclusive('\n').next().unwrap_or_default();
    match dice.one_in(2) {
        true => source.replace(Span::new(start, start + line.len()), ""),
        false => source.replace(Span::new(place, place), line),
    }
}

/// Makes mistakes and takes them back, and compares after each edit.
fn edit_and_compare(dice: &mut Dice, original: &Source, findings: &mut Findings) {
    let phrases = original.phrases();
    editor(|editor| {
        let mut before = original.clone();
        for round in 0..10 {
            let source = match dice.below(5) {
                _ if round == 0 => original.clone(),
                0 => original.clone(),
                1 => edits::graft(dice, original, &phrases),
                2 => move_line(dice, &before),
                _ => edits::scramble(dice, &before),
            };
            editor.set_text(&source.path, &source.text);
            let outcome = source.verified().and_then(|report| {
                require_equal(
                    "the notices differ",
                    editor.notices(&source.path),
                    whole_notices(&report.module),
                )
            });
            findings.record(
                source.clone(),
                outcome.map_err(|failure| failure.detail(format!("before:\n{}", before.text))),
            );
            before = source;
        }
        editor.close(&original.path);
    });
}

#[test]
fn of_generated_programs() {
    let mut findings = Findings::default();
    for_all(50, |dice| {
        let text = if dice.one_in(2) { typed::program(dice, Naming::Reused) } else { grammar::program(dice) };
        edit_and_compare(dice, &text.into(), &mut findings);
    });
    findings.conclude();
}

#[test]
fn of_the_corpus() {
    let (mut findings, corpus) = (Findings::default(), both_corpora());
    for_all(15, |dice| {
        let source = dice.pick(&corpus);
        edit_and_compare(dice, source, &mut findings);
    });
    findings.conclude();
}
