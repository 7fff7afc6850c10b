//! After any series of edits, across modules, an editor answers as a fresh one does. Its notices are also those
//! of a check that reads every body at once and keeps the whole core.

use std::path::Path;

use super::generate::typed::{self, Naming};
use super::generate::{Dice, LIBRARY, edits, grammar};
use super::runner::{Failure, Findings, Outcome, for_all, require_equal};
use super::support::{Source, both_corpora};
use crate::Checker;
use crate::ide::{Editor, whole_notices};
use crate::source::Span;

/// What a typist might slip in, much of which moves the borders between declarations.
const KEYS: &[&str] = &[
    "x",
    " ",
    "\n",
    "?",
    "?same",
    "(",
    ")",
    "'",
    "\"",
    "--",
    "{-",
    "-}",
    "=",
    ":",
    "1 + ",
    "\ny = ",
    "\ndef ",
    " in ",
    "\ntype T = Int\n",
    "\ndef map : Int = 1\n",
    "(1 : ??)",
    "λ",
];

/// Types at the end of a token, or rubs out the character before.
fn key(dice: &mut Dice, source: &Source) -> Source {
    let tokens = source.tokens();
    let end = tokens.get(dice.below(tokens.len() + 1)).map_or(source.text.len(), |token| token.end as usize);
    match dice.one_in(4) {
        true => source.replace(Span::new(source.text.floor_char_boundary(end.saturating_sub(1)), end), ""),
        false => source.replace(Span::new(end, end), dice.pick::<&str>(KEYS)),
    }
}

/// Types or rubs out a character soon after the colon with this number, where a signature is likely to be.
fn in_signature(dice: &mut Dice, source: &Source, colon: usize) -> Source {
    const KEYS: &[&str] = &[" ", "(", ")", "?", " -> ", "Int", "a", "List ", "forall a. ", "_"];
    let colons: Vec<usize> = source.text.match_indices(": ").map(|(at, _)| at + 2).collect();
    let start = colons.get(colon % colons.len().max(1)).copied().unwrap_or(0);
    let at = source.text.floor_char_boundary(start + dice.below(8));
    match dice.one_in(3) {
        true => source.replace(Span::new(at, source.text.ceil_char_boundary(at + 1)), ""),
        false => source.replace(Span::new(at, at), dice.pick::<&str>(KEYS)),
    }
}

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

/// The answer to each question, where those about a place are about `at`.
fn answers(editor: &mut Editor, path: &Path, at: usize, question: usize) -> String {
    let notices = editor.notices(path);
    let answer = match question {
        0 => format!(
            "{:#?}",
            (editor.hover(path, at), editor.definition(path, at), editor.occurrences(path, at))
        ),
        1 => format!("{:#?}", editor.completions(path, at)),
        2 => format!("{:#?}", (editor.symbols(path), editor.hints(path, at..at + 200))),
        3 => format!("{:#?}", (editor.highlights(path), editor.verify(path))),
        _ => format!("{:#?}", editor.actions(path, at..at)),
    };
    format!("{notices:#?}\n{answer}")
}

/// The first of `sources` is asked about, and may import the others.
fn compare(dice: &mut Dice, editor: &mut Editor, sources: &[Source]) -> Outcome {
    let (mut fresh, mut whole, source) = (Editor::new(), Checker::new(), &sources[0]);
    for Source { path, text } in sources {
        fresh.set_text(path, text);
        whole.workspace.set_overlay(path, crate::source::Decoded::from_buffer(text.clone()));
    }
    let tokens = source.tokens();
    let (at, question) =
        (tokens.get(dice.below(tokens.len() + 1)).map_or(0, |it| it.end as usize), dice.below(5));
    let [edited, fresh] =
        [&mut *editor, &mut fresh].map(|editor| answers(editor, &source.path, at, question));
    let difference = edited.lines().zip(fresh.lines()).find(|(edited, fresh)| edited != fresh);
    require_equal("the answers differ", (difference, edited.len()), (None, fresh.len()))
        .map_err(|failure| failure.detail(format!("question {question} at {at}")))?;
    let report = whole.check_file(&source.path).expect("an overlay can be read");
    report.verdict().map_err(|error| Failure::new(error.to_string()))?;
    require_equal("the notices differ", editor.notices(&source.path), whole_notices(&report.module))
}

/// Makes mistakes and takes them back, and compares after each edit.
fn edit_and_compare(dice: &mut Dice, originals: &[Source], findings: &mut Findings) {
    let (mut editor, mut sources, phrases) = (Editor::new(), originals.to_vec(), originals[0].phrases());
    sources.iter().for_each(|source| editor.set_text(&source.path, &source.text));
    editor.notices(&sources[0].path);
    let colon = dice.below(1000);
    for _ in 0..8 {
        let index = if dice.one_in(4) { sources.len() - 1 } else { 0 };
        let (original, before) = (&originals[index], sources[index].clone());
        sources[index] = match dice.below(11) {
            0 => original.clone(),
            1 if index == 0 => edits::graft(dice, original, &phrases),
            2 => move_line(dice, &before),
            3 => edits::scramble(dice, &before),
            4..8 => in_signature(dice, &before, colon),
            _ => key(dice, &before),
        };
        editor.set_text(&before.path, &sources[index].text);
        let outcome = compare(dice, &mut editor, &sources);
        let history = format!("edited:\n{}\nbefore:\n{}", sources[index].text, before.text);
        findings.record(sources[0].clone(), outcome.map_err(|failure| failure.detail(history)));
    }
}

#[test]
fn of_generated_programs() {
    let mut findings = Findings::default();
    for_all(8, |dice| {
        let text = if dice.one_in(4) { grammar::program(dice) } else { typed::program(dice, Naming::Reused) };
        let source = Source::from(text);
        let library = Source { path: source.path.with_file_name("Library.lac"), text: LIBRARY.into() };
        edit_and_compare(dice, &[source, library], &mut findings);
    });
    findings.conclude();
}

#[test]
fn of_the_corpus() {
    let (mut findings, corpus) = (Findings::default(), both_corpora());
    for_all(8, |dice| {
        let source = dice.pick(&corpus).clone();
        edit_and_compare(dice, &[source], &mut findings);
    });
    findings.conclude();
}
