//! One cause gives one error. This takes out those that only repeat another, or follow from it.
//!
//! Most faults leave a hole, which fits anywhere, so nothing follows from them. The others say how far they
//! [reach](Reach). In `data Vec : Ty Nat -> Ty`, an arrow is missing: every use of `Vec` would be an error, and each
//! becomes a label on the first.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Outline, line_at, words};
use super::{Code, Diagnostic, count, uses};
use crate::source::Span;

/// How many of the errors that one answers for are labelled.
const LABELLED: usize = 5;

/// Which other diagnostics one accounts for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Itself,
    /// Those of the same message: it is a habit from another language.
    Repeats,
    /// Those of the same message that point at the same place: in `["one", 2, 3]` the first item is the odd one.
    Siblings,
    /// The mismatches inside it. It has an argument too many or too few, so the others are out of step.
    Inside,
    /// Those in the text for so many bytes around its start, whose grouping the parser could only guess. In
    /// `f g x)` nothing says that `f` has too many arguments. A variable in that text may also have been bound there.
    Around {
        before: u32,
        after: u32,
    },
    /// Those where a name that its line declares is used or defined. It is about a type whose shape is wrong.
    Uses,
    /// The same for every name of its top-level declaration, and all that is wrong in there.
    Declaration,
    /// Those that use or define a name which is one slip away from the one that it is about.
    Spelling,
    /// Every name that is not in scope. It is in an import.
    Scope,
    /// What is incomplete in the first definition of its name, of which it may be the body or a further clause.
    /// Also the mismatches where the name is used, since the second may have been meant.
    Rival,
    /// Its repeats, and the instances that are missing of the classes that it names: it is a `deriving` clause.
    Instances,
    /// Its repeats, and the arms of its declaration that are not reached: it is a guard.
    Arms,
}

impl Reach {
    pub fn is_habit(self) -> bool {
        matches!(self, Reach::Repeats | Reach::Instances | Reach::Arms)
    }

    fn is_far(self) -> bool {
        !matches!(
            self,
            Reach::Itself | Reach::Repeats | Reach::Siblings | Reach::Inside | Reach::Around { .. }
        )
    }

    /// For an error whose whole line is in doubt.
    pub fn line(text: &str, span: Span) -> Reach {
        let line = line_at(text, span.start);
        Reach::Around {
            before: span.start.saturating_sub(line.start),
            after: line.end.saturating_sub(span.start),
        }
    }
}

/// For each diagnostic, the position of the one that accounts for it.
pub(super) type Causes = Vec<Option<usize>>;

/// Takes all the diagnostics of `text`, in order. `declared` gives the places of the names that it declares.
/// If it takes any out, it gives the starts of all the errors that there were.
pub(crate) fn keep_causes(
    diagnostics: &mut Vec<Diagnostic>,
    text: &str,
    declared: impl FnOnce() -> Vec<Span>,
) -> Vec<u32> {
    if diagnostics.len() < 2 {
        return Vec::new();
    }
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.code.is_error());
    let mut starts: Vec<u32> = errors.map(|error| error.span.start).collect();
    let before = diagnostics.len();
    // An error that was made a warning must not hide one that was not.
    diagnostics.iter_mut().filter(|it| !it.code.is_error()).for_each(|warning| warning.reach = Reach::Itself);
    drop_guesses(diagnostics, text);
    let mut causes = vec![None; diagnostics.len()];
    find_neighbours(diagnostics, text, &mut causes);
    if diagnostics.iter().any(|it| it.reach.is_far()) {
        uses::find(diagnostics, &Outline::new(text, declared()), &mut causes);
    }
    find_repeats(diagnostics, text, &mut causes);
    gather(diagnostics, &causes);
    starts.retain(|_| diagnostics.len() < before);
    starts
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
            _ if code.is_of_text() => true,
            Code::UnboundName
                if slice(span).starts_with(char::is_lowercase) && words.contains(slice(span)) =>
            {
                false
            }
            _ => nearest.is_none_or(|stretch| stretch.end < span.start),
        }
    });
}

/// A mismatch inside a miscounted application, and a syntax error on a line that is in doubt already.
fn find_neighbours(diagnostics: &[Diagnostic], text: &str, causes: &mut Causes) {
    let mut order: Vec<usize> = (0..diagnostics.len()).collect();
    order.sort_by_key(|&at| (diagnostics[at].span.start, std::cmp::Reverse(diagnostics[at].span.end)));
    // A variable that stood in the wrong place of a type has the wrong kind for the rest of the line.
    let is_spoiled_by = |outer: usize, at: usize| {
        let (outer, span) = (&diagnostics[outer], diagnostics[at].span);
        let (line, variable) = (line_at(text, outer.span.start), text.get(span.range()).unwrap_or_default());
        outer.code.is_of_kinds()
            && line.encloses(outer.span.to(span))
            && variable.starts_with(char::is_lowercase)
            && words(text.get(outer.span.range()).unwrap_or_default()).any(|word| word == variable)
    };
    let (mut miscounted, mut guess) = (None::<usize>, None::<usize>);
    for at in order {
        let Diagnostic { code, span, reach, ref message, .. } = diagnostics[at];
        if code.is_mismatch() {
            causes[at] = miscounted
                .filter(|&outer| diagnostics[outer].span.encloses(span) || is_spoiled_by(outer, at));
            miscounted = causes[at].or((reach == Reach::Inside).then_some(at));
        } else if code == Code::Syntax && !reach.is_habit() {
            causes[at] = guess.filter(|&earlier| {
                let earlier = &diagnostics[earlier];
                line_at(text, earlier.span.start).end >= span.start
                    && (earlier.reach != Reach::Itself || earlier.message == *message)
            });
            guess = causes[at].or(Some(at));
        }
    }
}

fn find_repeats(diagnostics: &[Diagnostic], text: &str, causes: &mut Causes) {
    let mut seen = FxHashMap::default();
    for (at, diagnostic) in diagnostics.iter().enumerate() {
        let place = match diagnostic.reach {
            _ if causes[at].is_some() => continue,
            reach if reach.is_habit() || reach == Reach::Rival => None,
            Reach::Siblings => Some(diagnostic.related.first().map_or(diagnostic.span, |first| first.0)),
            _ if diagnostic.code == Code::UnboundName => Some(line_at(text, diagnostic.span.start)),
            _ => Some(diagnostic.span),
        };
        let first = seen.get(&(diagnostic.code, &diagnostic.message, None)).copied();
        causes[at] = Some(
            first.unwrap_or_else(|| *seen.entry((diagnostic.code, &diagnostic.message, place)).or_insert(at)),
        )
        .filter(|&first| first != at);
    }
}

/// Turns each error that has a cause into a label on that.
fn gather(diagnostics: &mut Vec<Diagnostic>, causes: &Causes) {
    let mut counts = vec![0; diagnostics.len()];
    let mut roots = causes.clone();
    for at in 0..diagnostics.len() {
        let Some(mut root) = roots[at] else { continue };
        // A ring of errors that account for each other keeps the one at which it is entered.
        for _ in 0..LABELLED {
            root = roots[root].filter(|_| root != at).unwrap_or(root);
        }
        roots[at] = Some(root).filter(|&root| root != at && roots[root].is_none());
        let Diagnostic { code, span, ref message, .. } = diagnostics[at];
        if roots[at].is_none() || !code.is_error() || span == diagnostics[root].span {
            continue;
        }
        let label = match *message == diagnostics[root].message {
            true => "and here".to_owned(),
            false => format!("this may follow from it: {message}"),
        };
        counts[root] += 1;
        if counts[root] <= LABELLED {
            diagnostics[root].related.push((span, label));
        }
    }
    for (diagnostic, all) in diagnostics.iter_mut().zip(counts).filter(|&(_, all)| all > LABELLED) {
        let more = format!(", and in {}", count(all - LABELLED, "more place"));
        diagnostic.related.last_mut().into_iter().for_each(|(_, label)| *label += &more);
    }
    let mut roots = roots.into_iter();
    diagnostics.retain(|_| roots.next().flatten().is_none());
}
