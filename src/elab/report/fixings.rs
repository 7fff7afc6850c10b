//! Where inference fixed a type, so that a clash far from there can point back at it.

use crate::core::{Context, Node, Ty};
use crate::diagnostic::Diagnostic;
use crate::elab::Elaborator;
use crate::elab::report::{Reason, Why};
use crate::source::Span;

/// How many of the latest places are kept at least, and how many parts of a type are looked at.
const KEPT: usize = 256;
const SEARCHED: usize = 64;

/// Each variable that met a known type, and where.
#[derive(Default)]
pub(super) struct Fixings {
    group: u32,
    places: Vec<(Ty, Span)>,
}

impl Elaborator<'_> {
    /// Call before the two types of the term at `span` are unified.
    #[inline]
    pub(in crate::elab) fn note_fixing(&mut self, found: Ty, expected: Ty, span: Span) {
        if !self.store.has_metas(found) && !self.store.has_metas(expected) {
            return;
        }
        let variable = match (self.as_unsolved(found), self.as_unsolved(expected)) {
            (Some(_), None) => found,
            (None, Some(_)) => expected,
            _ => return,
        };
        let Fixings { group, places } = &mut self.reports.fixings;
        if std::mem::replace(group, self.session.number) != self.session.number {
            places.clear();
        } else if places.len() == 2 * KEPT {
            places.drain(..KEPT);
        }
        places.push((variable, span));
    }

    /// Labels the place that gave one of the `types` the part that is among the `clashing`.
    pub(super) fn with_fixing(
        &mut self,
        diagnostic: Diagnostic,
        types: [Ty; 2],
        clashing: [Ty; 2],
    ) -> Diagnostic {
        let mut parts = types.to_vec();
        for position in 0..SEARCHED {
            let Some(&part) = parts.get(position) else { break };
            match self.node(part) {
                Node::Meta(meta) => parts.extend(self.solution(meta)),
                _ => parts.extend(self.store.children(part).into_iter().take(SEARCHED)),
            }
        }
        // What is in the same application, or has a label already, is not far.
        let near = match self.reason {
            Some(Reason { why: Why::Argument, span }) => span.to(diagnostic.span),
            _ => diagnostic.span,
        };
        let is_shown = |place: Span| {
            let mut shown = diagnostic.related.iter().map(|related| related.0).chain([near]);
            shown.any(|shown| shown.encloses(place) || place.encloses(shown))
        };
        let Fixings { group, places } = &self.reports.fixings;
        let places =
            places.iter().rev().filter(|(variable, place)| parts.contains(variable) && !is_shown(*place));
        let places: Vec<_> = places.copied().filter(|_| *group == self.session.number).collect();
        let clashing = clashing.map(|ty| self.resolved(ty));
        let mut places = places.into_iter();
        match places
            .find(|&(variable, _)| types.contains(&variable) || clashing.contains(&self.resolved(variable)))
        {
            Some((variable, place)) => {
                diagnostic.related(place, format!("`{}` is inferred from this", self.types([variable])[0]))
            }
            None => diagnostic,
        }
    }
}
