//! Variables that are not in scope because of a habit, which the text around them shows.

use memchr::memmem;

use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::source::Span;
use crate::syntax::is_word;
use crate::syntax::lac::parser::Parser;

/// Each costs a search of the text.
const MOST_NAMES: usize = 32;

/// Gives the mend for a `let` that uses itself, for `def rec f`, and for a field that is applied as a function.
pub(crate) fn explain_unbound(text: &str, diagnostics: &mut [Diagnostic]) {
    let is_variable =
        |it: &&mut Diagnostic| it.code == Code::UnboundName && it.message.starts_with("no variable");
    for error in diagnostics.iter_mut().filter(is_variable).take(MOST_NAMES) {
        let (before, Some(name)) = (error.span.start as usize, text.get(error.span.range())) else {
            continue;
        };
        let is_whole =
            |&at: &usize| !text[..at].ends_with(is_word) && !text[at + name.len()..].starts_with(is_word);
        let mut places =
            memmem::find_iter(text.as_bytes(), name).filter(|_| !name.is_empty()).filter(is_whole);
        let mended = |help, at, label| {
            let error = Diagnostic::new(Code::UnboundName, error.span, &error.message).help(help);
            Diagnostic { reach: Reach::Siblings, ..error.related(Span::new(at, at + name.len()), label) }
        };
        let explained = places.find_map(|at| {
            let (head, rest) = (text[..at].trim_end(), text[at + name.len()..].trim_start());
            if head.ends_with("def rec") {
                Some(def_rec(Span::new(head.len() - "rec".len(), head.len())))
            } else if head.ends_with("let") && at < before && is_open(&text[at..before]) {
                Some(mended(
                    format!("a plain `let` does not see itself: write `let rec {name}`"),
                    at,
                    "it is defined here",
                ))
            } else if head.ends_with(['{', ',', ';']) && rest.starts_with(':') && is_in_braces(head) {
                Some(mended(format!("a field is taken with a dot: `r.{name}`"), at, "it is a field here"))
            } else {
                None
            }
        });
        if let Some(explained) = explained {
            *error = explained;
        }
    }
}

/// `def rec f x` defines a function called `rec`, and leaves `f` unbound.
pub(super) fn def_rec(word: Span) -> Diagnostic {
    Parser::habit_error(
        word,
        "a `def` has no `rec`",
        "every `def` may use itself and all the others",
        Some(""),
    )
}

/// Whether the text after a `let` has reached neither its `in` nor the next declaration.
fn is_open(after: &str) -> bool {
    let mut words = after.split(|character| !is_word(character));
    let deeper = |depth: usize, word| match word {
        "let" => Some(depth + 1),
        "in" => depth.checked_sub(1),
        "def" | "instance" => None,
        _ => Some(depth),
    };
    words.try_fold(0, deeper).is_some()
}

fn is_in_braces(before: &str) -> bool {
    let mut depth = 0_usize;
    let opener = before.chars().rev().take(2000).find(|character| match character {
        ')' | '}' => (depth += 1, false).1,
        '(' | '{' => depth.checked_sub(1).map(|outer| depth = outer).is_none(),
        _ => false,
    });
    opener == Some('{')
}
