//! Missing and unreachable arms, aware of what a constructor says about its indices.
//!
//! It errs on the side of silence: a hole may hide anything, and a search past its budget reports nothing.

mod example;
mod forms;
mod search;

use std::mem::take;

use crate::core::{Arena, Constructors, Context, FUEL, Global, Literal, Node, Pattern, PatternId, Terms, Ty};
use crate::solve::Solver;
use crate::source::deep;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Coverage {
    /// A few patterns in surface syntax, which match values that no arm does.
    pub missing: Vec<String>,
    /// The positions of the arms that no value reaches.
    pub unreachable: Vec<usize>,
}

/// The arenas of patterns, taken out of the terms for as long as coverage reads them.
pub(crate) struct Patterns {
    patterns: Arena<PatternId, Pattern>,
    pattern_lists: Vec<PatternId>,
    literal_views: rustc_hash::FxHashMap<PatternId, Literal>,
}

/// Whether an arm that matches may fall through to the next, as all its guards fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Falls {
    Never,
    Perhaps,
    Surely,
}

impl Patterns {
    pub fn take(terms: &mut Terms, literal_views: rustc_hash::FxHashMap<PatternId, Literal>) -> Patterns {
        Patterns {
            patterns: take(&mut terms.patterns),
            pattern_lists: take(&mut terms.pattern_lists),
            literal_views,
        }
    }

    pub fn put_back(self, terms: &mut Terms) {
        (terms.patterns, terms.pattern_lists) = (self.patterns, self.pattern_lists);
    }
}

/// Takes finished patterns, and the solver under the givens around the match.
pub(crate) fn check(
    cx: &mut Solver<'_>,
    terms: &Patterns,
    scrutinee: Ty,
    arms: &[(PatternId, Falls)],
) -> Coverage {
    cx.memo().refuel(FUEL);
    let patterns: smallvec::SmallVec<[PatternId; 4]> = arms.iter().map(|arm| arm.0).collect();
    if arms.iter().all(|arm| arm.1 == Falls::Never) && is_flat_and_exact(cx, terms, &patterns).is_some() {
        return Coverage::default();
    }
    search::run(cx, terms, scrutinee, arms).unwrap_or_default()
}

/// The usual match: distinct constructors without indices, and a catch-all just if some are left.
fn is_flat_and_exact(cx: &mut impl Context, terms: &Patterns, patterns: &[PatternId]) -> Option<()> {
    let (&last, others) = patterns.split_last()?;
    let has_catch_all = head(terms, last).is_none();
    let mut named = smallvec::SmallVec::<[Global; 8]>::new();
    for &pattern in if has_catch_all { others } else { patterns } {
        let Pattern::Constructor { constructor, fields, .. } = head(terms, pattern)? else { return None };
        let is_flat = fields.of(&terms.pattern_lists).iter().all(|&field| head(terms, field).is_none());
        (is_flat && is_plain(cx, constructor)).then(|| named.push(constructor))?;
    }
    let Some(&first) = named.first() else { return Some(()) };
    let data = cx.store().owner(first)?;
    named.sort_unstable();
    let store = cx.store();
    let distinct =
        named.windows(2).all(|pair| pair[0] != pair[1] && store.owner(pair[0]) == store.owner(pair[1]));
    let all = store.globals[data].definition.members();
    match all.iter().find(|constructor| named.binary_search(constructor).is_err()) {
        Some(&left_out) => distinct && has_catch_all && is_plain(cx, left_out),
        None => distinct && !has_catch_all,
    }
    .then_some(())
}

/// Whether matching on it says nothing about any type.
fn is_plain(cx: &mut impl Context, constructor: Global) -> bool {
    let shape = cx.shape(constructor);
    let mut arguments = cx.store().spine(shape.result).1;
    arguments.sort_unstable_by_key(|argument| argument.value());
    arguments.iter().all(|argument| matches!(cx.node(argument.value()), Node::Var(_)))
        && arguments.windows(2).all(|pair| pair[0] != pair[1])
        && shape.context.iter().all(|&constraint| forms::equality_in(cx, constraint).is_none())
}

/// What a pattern asks of a value, under its casts. `None` if it may match them all.
fn head(terms: &Patterns, mut pattern: PatternId) -> Option<Pattern> {
    loop {
        match terms.patterns[pattern] {
            // An earlier arm has taken the number that this one leaves out.
            Pattern::OtherInt(_, _, inner)
            | Pattern::Ascribe(inner, _)
            | Pattern::Cast(inner, _)
            | Pattern::Coerce(inner, _) => pattern = inner,
            Pattern::Both(first, second) if matches!(terms.patterns[first], Pattern::Bind(_)) => {
                pattern = second
            }
            Pattern::View(..) if let Some(&literal) = terms.literal_views.get(&pattern) => {
                return Some(Pattern::Literal(literal));
            }
            Pattern::Wildcard | Pattern::Bind(_) | Pattern::Lazy(_) => return None,
            _ if is_opaque(terms, pattern) => return None,
            head => return Some(head),
        }
    }
}

/// Whether we cannot say which values it matches. A string may stand among the constructors of lists.
fn is_opaque(terms: &Patterns, pattern: PatternId) -> bool {
    match terms.patterns[pattern] {
        Pattern::View(..) => !terms.literal_views.contains_key(&pattern),
        Pattern::Both(first, _) => !matches!(terms.patterns[first], Pattern::Bind(_)),
        Pattern::Hole(..) | Pattern::Synonym { .. } | Pattern::Literal(Literal::String(_)) => true,
        _ => false,
    }
}

/// The patterns directly inside one.
fn parts<'t>(terms: &'t Patterns, pattern: &'t Pattern) -> &'t [PatternId] {
    match pattern {
        Pattern::Constructor { fields: items, .. }
        | Pattern::Vector(items)
        | Pattern::Tuple(items)
        | Pattern::Record(_, items) => items.of(&terms.pattern_lists),
        Pattern::Both(_, inner)
        | Pattern::Variant(_, inner)
        | Pattern::Pack(_, inner)
        | Pattern::OtherInt(_, _, inner)
        | Pattern::Ascribe(inner, _)
        | Pattern::Cast(inner, _)
        | Pattern::Coerce(inner, _) => std::slice::from_ref(inner),
        _ => &[],
    }
}

/// Whether there is a hole in a pattern. Adds its size to `size`.
fn has_hole(terms: &Patterns, pattern: PatternId, size: &mut usize) -> bool {
    *size += 1;
    let inside = parts(terms, &terms.patterns[pattern])
        .iter()
        .filter(|&&part| deep(|| has_hole(terms, part, size)))
        .count();
    inside > 0 || is_opaque(terms, pattern)
}
