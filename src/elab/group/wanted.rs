//! Constraints that a term needs evidence for.

use rustc_hash::FxHashSet;

use crate::core::{HoleForm, Meta, Reduce, Slice, Term, TermId, Ty};
use crate::elab::Elaborator;
use crate::elab::report::{Problem, ValueProblem};
use crate::elab::scope::Place;
use crate::solve::{Evidence, Gap, Ticket, Unmet};
use crate::source::Span;

#[derive(Clone, Copy)]
pub(super) struct Wanted {
    slot: TermId,
    constraint: Ty,
    span: Span,
    place: Place,
    /// Its error is reported, and only the hole is still to be made.
    failed: bool,
}

/// The causes that have been reported in one group.
#[derive(Default)]
struct Said {
    undecided: FxHashSet<Meta>,
    missing: FxHashSet<Ty>,
}

impl Elaborator<'_> {
    /// Evidence for a constraint or an equality.
    pub(in crate::elab) fn want(&mut self, constraint: Ty, span: Span) -> TermId {
        if let Some((_, left, right)) = self.as_equality(constraint) {
            let coercion = self.want_equality(left, right, span);
            return self.add(Term::Coercion(coercion));
        }
        let (slot, place) = (self.add(Term::Tuple(Slice::EMPTY)), self.place);
        let ticket = Ticket(self.session.wanted.len() as u32);
        self.session.wanted.push(Wanted { slot, constraint, span, place, failed: false });
        self.solver().want_class(constraint, ticket, !place.parked);
        slot
    }

    pub(super) fn fail_wanted(&mut self, Ticket(position): Ticket, equality: Ty) {
        let wanted @ Wanted { constraint, span, place, .. } = self.session.wanted[position as usize];
        if !wanted.failed && self.is_partly_unseen(constraint) {
            self.touch(constraint);
        } else if !std::mem::replace(&mut self.session.wanted[position as usize].failed, true) {
            self.revisit(place, |this| {
                this.report(span, Problem::Unmet { constraint, unmet: Unmet::Missing(equality) })
            });
            self.touch(constraint);
            self.touch(equality);
        }
    }

    #[inline(never)]
    pub(super) fn discharge_wanted(&mut self) {
        let (mut all, mut said) = (std::mem::take(&mut self.session.wanted), Said::default());
        for wanted in all.drain(..) {
            self.terms.terms[wanted.slot] =
                self.revisit(wanted.place, |this| this.evidence_for(wanted, &mut said));
        }
        self.session.wanted = all;
    }

    fn evidence_for(&mut self, wanted: Wanted, Said { undecided, missing }: &mut Said) -> Term {
        let Wanted { constraint: original, span, failed, .. } = wanted;
        let (constraint, is_incomplete) =
            (self.zonk(original), self.imports.is_incomplete() && !self.options.terms.trusts_the_unknown);
        let unmet = match self.solver().dictionary(constraint, is_incomplete) {
            _ if failed => return self.hole_after_error(span, constraint),
            Ok(Evidence { term, gaps }) => {
                gaps.into_iter().for_each(|gap| self.fill_gap(gap, span));
                return self.terms.terms[term];
            }
            Err(unmet) => unmet,
        };
        match unmet {
            Unmet::Missing(_)
                if self.solver().might_have_been_given(original) || self.is_partly_unseen(constraint) =>
            {
                return self.unknown_evidence(span, constraint);
            }
            // One instance would mend every use, so the first speaks for them all.
            Unmet::Missing(cause) if self.options.terms.trusts_the_unknown && !missing.insert(cause) => {
                return self.unknown_evidence(span, constraint);
            }
            // One undecided variable is one error, however many constraints wait on it.
            Unmet::Ambiguous(_) => {
                let (own, before) = (self.solver().undecided_in(original), undecided.len());
                undecided.extend(&own);
                if !own.is_empty() && undecided.len() == before {
                    return self.hole_after_error(span, constraint);
                }
            }
            _ => {}
        }
        match self.report_unmet(span, constraint, unmet) {
            true => self.hole_after_error(span, constraint),
            false => self.unknown_evidence(span, constraint),
        }
    }

    /// With a part unknown, the search may have taken an instance that the whole would not.
    fn is_partly_unseen(&mut self, constraint: Ty) -> bool {
        let constraint = self.resolved(constraint);
        self.options.terms.trusts_the_unknown
            && (self.store.has_holes(constraint) || self.has_touched(constraint))
    }

    fn hole_after_error(&mut self, span: Span, constraint: Ty) -> Term {
        let (entry, hole) =
            (self.store.holes.next(), self.term_hole(span, HoleForm::Empty, None, constraint));
        self.store.holes[entry].follows_error = true;
        hole
    }

    fn fill_gap(&mut self, Gap { slot, constraint, under }: Gap, span: Span) {
        self.terms.terms[slot] = self.scoped(|this| {
            under.into_iter().for_each(|var| this.open_var(var));
            this.unknown_evidence(span, constraint)
        });
    }

    /// Evidence that a hole, or something that cannot be seen, may yet give.
    fn unknown_evidence(&mut self, span: Span, constraint: Ty) -> Term {
        if self.has_unbound(constraint) {
            return self.hole_after_error(span, constraint);
        }
        match self.options.terms.trusts_the_unknown {
            true => Term::Cast(self.unknown_term(), constraint),
            false => self.term_hole(span, HoleForm::Empty, None, constraint),
        }
    }

    /// Reports a constraint that is not met, and says whether that is certain. It is not if an unread module
    /// may have the instance.
    pub(in crate::elab) fn report_unmet(&mut self, span: Span, constraint: Ty, unmet: Unmet) -> bool {
        let unseen = match unmet {
            Unmet::Missing(cause)
                if self.options.terms.trusts_the_unknown && self.solver().is_for_known_types(cause) =>
            {
                let mentioned = self.solver().needed_by_instance(cause);
                self.imported.unseen_instances(&self.store, &mentioned).map(|reason| (cause, reason))
            }
            Unmet::Missing(cause)
                if self.options.terms.trusts_the_unknown && self.solver().may_be_newer_superclass(cause) =>
            {
                Some((
                    cause,
                    "it may be a superclass of what is given, in a newer version of that class".to_owned(),
                ))
            }
            _ => None,
        };
        let is_certain = unseen.is_none();
        self.report(
            span,
            unseen.map_or(Problem::Unmet { constraint, unmet }, |(cause, reason)| {
                Problem::Value(ValueProblem::UnseenInstance(cause, reason))
            }),
        );
        is_certain
    }
}
