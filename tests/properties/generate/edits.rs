//! Mistakes made in a good program.

use super::{Dice, grammar};
use crate::elab::Subject;
use crate::properties::support::Source;
use crate::source::Span;

/// Each kind, type, term, pattern and coercion of a program, with the grammar's symbol for its sort.
pub fn phrases(report: &crate::Report) -> Vec<(Span, char)> {
    let symbol = |subject| match subject {
        Subject::Kind(_) => Some('K'),
        Subject::Type(_) => Some('T'),
        Subject::Term => Some('E'),
        Subject::Pattern => Some('P'),
        Subject::Coercion => Some('G'),
        Subject::Use(_) | Subject::Binder { .. } => None,
    };
    // An operator is elaborated as a head, but nothing else can stand in its place.
    let is_operator = |span: Span| report.text()[span.range()].chars().all(|sign| "+-%:<=".contains(sign));
    let facts = report.module.facts.iter().filter(|fact| !is_operator(fact.span));
    let mut phrases: Vec<_> = facts.filter_map(|fact| Some((fact.span, symbol(fact.subject)?))).collect();
    phrases.sort_unstable();
    phrases.dedup();
    phrases
}

/// Replaces a few phrases by others of their sort, so that the result mostly parses.
pub fn graft(dice: &mut Dice, source: &Source, phrases: &[(Span, char)]) -> Source {
    if phrases.is_empty() {
        return source.clone();
    }
    let mut chosen: Vec<_> = (0..=dice.below(3)).map(|_| *dice.pick(phrases)).collect();
    chosen.sort_unstable();
    let (mut edited, mut limit) = (source.clone(), u32::MAX);
    for (span, symbol) in chosen.into_iter().rev() {
        let alike: Vec<_> = phrases.iter().filter(|phrase| phrase.1 == symbol).collect();
        let with = match dice.below(6) {
            0 => "?".into(),
            1 => format!("(| {} |)", &source.text[span.range()]),
            2 => grammar::phrase(dice, symbol, 1),
            _ => format!("({})", &source.text[dice.pick(&alike).0.range()]),
        };
        if span.end <= limit {
            (edited, limit) = (edited.replace(span, &with), span.start);
        }
    }
    edited
}

/// Deletes, replaces, inserts or garbles a few tokens.
pub fn scramble(dice: &mut Dice, source: &Source) -> Source {
    let mut edited = source.clone();
    for _ in 0..=dice.below(3) {
        let tokens = edited.tokens();
        let Some(&span) = tokens.get(dice.below(tokens.len() + 1)) else { continue };
        let (own, other) = (&edited.text[span.range()], &edited.text[dice.pick(&tokens).range()]);
        let with = match dice.below(8) {
            0 | 1 => String::new(),
            2 => "?".into(),
            3 => format!("{other} {own}"),
            4 => String::from_utf8_lossy(&bytes(dice, 3)).into_owned(),
            _ => other.into(),
        };
        edited = edited.replace(span, &with);
    }
    edited
}

/// Half of them are the punctuation that the lexers look for.
pub fn bytes(dice: &mut Dice, count: usize) -> Vec<u8> {
    let byte =
        |_| if dice.one_in(2) { *dice.pick(b"(){}[]<>|-=:'\"`#%@?\\\n ") } else { dice.below(256) as u8 };
    (0..count).map(byte).collect()
}
