//! One cause gives one error. This takes out those that only repeat or follow a syntax error.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Code, Diagnostic, count};
use crate::source::Span;

/// How many further places of a habit are labelled.
const LABELLED: usize = 5;

/// Which other diagnostics one accounts for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Itself,
    /// Those of the same message: it is a habit from another language.
    Repeats,
    /// Those in the text for so many bytes around its start, whose grouping the parser could only guess. In
    /// `f g x)` nothing says that `f` has too many arguments. A variable in that text may also have been bound there.
    Around {
        before: u32,
        after: u32,
    },
}

/// Takes all the diagnostics of `text`, in order.
pub(crate) fn keep_causes(diagnostics: &mut Vec<Diagnostic>, text: &str) {
    if diagnostics.iter().any(|diagnostic| diagnostic.reach != Reach::Itself) {
        drop_guesses(diagnostics, text);
        gather_repeats(diagnostics);
    }
}

fn drop_guesses(diagnostics: &mut Vec<Diagnostic>, text: &str) {
    let stretch = |&Diagnostic { span, reach, .. }: &Diagnostic| match reach {
        Reach::Around { before, after } => {
            Some(Span { start: span.start.saturating_sub(before), end: span.start + after })
        }
        _ => None,
    };
    let mut guessed: Vec<Span> = diagnostics.iter().filter_map(stretch).collect();
    guessed.sort_unstable();
    guessed.dedup_by(|next, kept| {
        let overlaps = next.start <= kept.end;
        kept.end = if overlaps { kept.end.max(next.end) } else { kept.end };
        overlaps
    });
    let slice = |span: Span| text.get(span.range()).unwrap_or_default();
    let is_apart = |character: char| !character.is_alphanumeric() && !"_'".contains(character);
    let words: FxHashSet<&str> = guessed.iter().flat_map(|&span| slice(span).split(is_apart)).collect();
    diagnostics.retain(|&Diagnostic { code, span, .. }| {
        let nearest = guessed[..guessed.partition_point(|stretch| stretch.start <= span.start)].last();
        match code {
            Code::Syntax | Code::Limit | Code::Encoding | Code::Import => true,
            Code::UnboundName
                if slice(span).starts_with(char::is_lowercase) && words.contains(slice(span)) =>
            {
                false
            }
            _ => nearest.is_none_or(|stretch| stretch.end < span.start),
        }
    });
}

fn gather_repeats(diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = FxHashMap::<String, (usize, usize)>::default();
    for diagnostic in std::mem::take(diagnostics) {
        let Some((first, repeats)) = seen.get_mut(&diagnostic.message) else {
            if diagnostic.reach == Reach::Repeats {
                seen.insert(diagnostic.message.clone(), (diagnostics.len(), 0));
            }
            diagnostics.push(diagnostic);
            continue;
        };
        let related = &mut diagnostics[*first].related;
        *repeats += 1;
        match related.last_mut().filter(|_| *repeats > LABELLED) {
            Some((_, label)) => {
                *label = format!("and here, and in {}", count(*repeats - LABELLED, "more place"))
            }
            None => related.push((diagnostic.span, "and here".to_owned())),
        }
    }
}
