//! One slip gives one error. Each finished program of the corpus gets single slips at places that a seed picks,
//! and those that break it are scored: exactly one error, on the line of the slip. A name is left alone where it is
//! bound: a change there makes a good declaration of something else, and the errors rightly go to its uses.
//!
//! `cargo test --test suite slips -- --nocapture` prints the scores and each miss. `LACUNA_SEED` picks other places,
//! and `LACUNA_SCALE` so many times as many.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{env, fs};

use lacuna::ide::Editor;
use lacuna::{Checker, Report, Severity};
use rayon::prelude::*;

use crate::corpus::programs;

const SLIPS_OF_EACH_SORT: usize = 60;

/// What a slip needs to know of a language. Both have Haskell's comments, names and brackets.
struct Language {
    extension: &'static str,
    keywords: &'static str,
    /// A token, and what other languages write for it.
    habits: &'static [(&'static str, &'static str)],
}

const LAC: Language = Language {
    extension: "lac",
    keywords: "import option type data struct class instance family axiom val def where let in fun forall exists \
               case of end if then else pack co",
    habits: &[
        ("fun", "\\"),
        ("->", "=>"),
        (":", "::"),
        ("::", ":"),
        ("def", "let"),
        ("data", "newtype"),
        ("of", "with"),
        ("==", "="),
        ("++", "^"),
        ("=", ":="),
    ],
};

const HASKELL: Language = Language {
    extension: "hs",
    keywords: "module import qualified as hiding data newtype type family class instance deriving where let in do \
               case of if then else forall infix infixl infixr pattern default",
    habits: &[
        ("\\", "fun "),
        ("->", "=>"),
        ("=>", "->"),
        ("::", ":"),
        (":", "::"),
        ("<-", "="),
        ("data", "type"),
        ("of", "with"),
        ("==", "="),
        ("/=", "!="),
        ("++", "^"),
        ("=", ":="),
    ],
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Slip {
    /// The last letter of a name is doubled.
    Misspelling,
    DroppedPunctuation,
    DroppedKeyword,
    DroppedName,
    DoubledToken,
    /// A number becomes text, or text a number.
    WrongLiteral,
    Habit,
}

impl Slip {
    const ALL: [Slip; 7] = {
        use Slip::*;
        [Misspelling, DroppedPunctuation, DroppedKeyword, DroppedName, DoubledToken, WrongLiteral, Habit]
    };

    /// What takes the place of `token`, if this slip can happen to it.
    fn of(self, token: &str, language: &Language) -> Option<String> {
        let is_keyword = language.keywords.split(' ').any(|keyword| keyword == token);
        let is_name = token.starts_with(char::is_alphabetic) && !is_keyword;
        let (is_number, is_text) = (token.starts_with(char::is_numeric), token.starts_with('"'));
        match self {
            Slip::Misspelling if is_name => Some(format!("{token}{}", token.chars().next_back()?)),
            Slip::DroppedPunctuation if !(is_keyword || is_name || is_number || is_text) => Some(" ".into()),
            Slip::DroppedKeyword if is_keyword => Some(String::new()),
            Slip::DroppedName if is_name => Some(String::new()),
            Slip::DoubledToken => Some(format!("{token} {token}")),
            Slip::WrongLiteral if is_number => Some("\"one\"".into()),
            Slip::WrongLiteral if is_text => Some("1".into()),
            Slip::Habit => language.habits.iter().find(|habit| habit.0 == token).map(|habit| habit.1.into()),
            _ => None,
        }
    }
}

/// With its quotes. Haskell's gap, `\ \`, is one escape.
fn text_length(rest: &str) -> Option<usize> {
    let mut characters = rest.char_indices().skip(1);
    loop {
        match characters.next()? {
            (at, '"') => return Some(at + 1),
            (_, '\\') if characters.next()?.1.is_whitespace() => _ = characters.find(|it| it.1 == '\\'),
            _ => {}
        }
    }
}

/// Words, texts, brackets and runs of symbols, outside comments.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let is_word = |character: char| character.is_alphanumeric() || "_'".contains(character);
    let is_symbol = |character: char| "!$%&*+./<=>@\\^|~:-".contains(character);
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let (length, is_token) = match first {
            _ if rest.starts_with("--") => (rest.find('\n'), false),
            _ if rest.starts_with("{-") => (rest.find("-}").map(|end| end + 2), false),
            _ if rest.starts_with("'\"'") => (Some(3), false),
            '"' => (text_length(rest), true),
            _ if is_word(first) => (rest.find(|it| !is_word(it)), true),
            _ if is_symbol(first) => (rest.find(|it| !is_symbol(it)), true),
            _ => (Some(first.len_utf8()), !first.is_whitespace()),
        };
        let end = start + length.unwrap_or(rest.len());
        tokens.extend(is_token.then_some(start..end));
        start = end;
    }
    tokens
}

fn check(path: &Path, text: &str) -> Report {
    Checker::new().check_text(path, text)
}

fn finished_programs(language: &Language) -> Vec<(PathBuf, String, Vec<Range<usize>>)> {
    let own =
        programs().into_par_iter().filter(|path| path.extension().is_some_and(|it| it == language.extension));
    own.filter_map(|path| {
        let text = fs::read_to_string(&path).ok()?;
        let report = check(&path, &text);
        (!report.has_errors() && report.holes().next().is_none()).then(|| {
            let (names, mut tokens) = (Editor::new().highlights(&path), tokens(&text));
            tokens.retain(|token| !names.iter().any(|name| name.binds && name.range == *token));
            (path, text, tokens)
        })
    })
    .collect()
}

/// The share of the slips that break a program which give one error, on their line.
fn score(language: &Language) -> f64 {
    let programs = finished_programs(language);
    let setting = |name| env::var(name).map_or(1, |value| value.parse::<u64>().unwrap());
    let (mut state, wanted) = (setting("LACUNA_SEED"), SLIPS_OF_EACH_SORT * setting("LACUNA_SCALE") as usize);
    let mut trials = Vec::new();
    for slip in Slip::ALL {
        let mut places = Vec::new();
        for (path, text, tokens) in &programs {
            for range in tokens.iter().cloned() {
                let token = &text[range.clone()];
                places.extend(slip.of(token, language).map(|new| (slip, path, text, range, new)));
            }
        }
        for _ in 0..wanted.min(places.len()) {
            // Knuth's linear congruential generator.
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            trials.push(places.swap_remove((state >> 33) as usize % places.len()));
        }
    }
    let outcomes = trials.into_par_iter().filter_map(|(slip, path, text, range, new)| {
        let line = text[..range.start].matches('\n').count() + 1;
        let slipped = [&text[..range.start], &new, &text[range.end..]].concat();
        let report = check(path, &slipped);
        let place = format!("{}:{line}: {slip:?} `{}`", path.file_name()?.display(), &text[range]);
        assert!(report.verdict().is_ok(), "{place}: {:?}", report.verdict());
        let errors: Vec<_> = report.diagnostics().filter(|it| it.severity == Severity::Error).collect();
        let is_hit = errors.first()?.span.start.line == line && errors.len() == 1;
        if !is_hit {
            let shown: String = errors
                .iter()
                .take(3)
                .map(|it| format!("\n    {}: {}", it.span.start.line, it.message))
                .collect();
            println!(
                "{place}, {} errors: {}{shown}",
                errors.len(),
                slipped.lines().nth(line - 1).unwrap_or_default()
            );
        }
        Some((slip, is_hit))
    });
    let mut scores = BTreeMap::<Slip, (u32, u32)>::new();
    for (slip, is_hit) in outcomes.collect::<Vec<_>>() {
        let (hits, all) = scores.entry(slip).or_default();
        (*hits, *all) = (*hits + u32::from(is_hit), *all + 1);
    }
    let (hits, all) = scores.values().fold((0, 0), |sum, score| (sum.0 + score.0, sum.1 + score.1));
    println!("{hits} of {all} in {} programs: {scores:?}", programs.len());
    f64::from(hits) / f64::from(all)
}

#[test]
fn nine_in_ten_slips_in_lac_give_one_error_on_their_line() {
    assert!(score(&LAC) >= 0.9);
}

#[test]
fn nine_in_ten_slips_in_haskell_give_one_error_on_their_line() {
    assert!(score(&HASKELL) >= 0.9);
}
