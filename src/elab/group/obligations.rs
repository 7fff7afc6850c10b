//! Places where two types meet and are not yet known to be the same.

use crate::core::{Coercion, CoercionId, HoleForm, Pattern, PatternId, Term, TermId, Ty};
use crate::elab::Elaborator;
use crate::elab::report::{Problem, Reason, What};
use crate::elab::scope::Place;
use crate::solve::{Clash, Proof, Ticket};
use crate::source::Span;

/// The node that stands in the core until the obligation is met.
#[derive(Clone, Copy)]
pub(in crate::elab) enum Site {
    /// A [`Term::Cast`].
    Term(TermId),
    /// A [`Pattern::Cast`].
    Pattern(PatternId),
    /// Any coercion, to be overwritten by the evidence.
    Coercion(CoercionId),
}

#[derive(Clone, Copy)]
pub(in crate::elab) struct Obligation {
    pub site: Site,
    pub from: Ty,
    pub to: Ty,
    pub span: Span,
    pub place: Place,
    pub reason: Option<Reason>,
    /// Its error is reported, and only the mark is still to be made.
    pub failed: bool,
}

impl Elaborator<'_> {
    pub(in crate::elab) fn obligation(&self, site: Site, from: Ty, to: Ty, span: Span) -> Obligation {
        Obligation { site, from, to, span, place: self.place, reason: self.reason, failed: false }
    }

    #[inline(never)]
    pub(in crate::elab) fn oblige(&mut self, obligation: Obligation) {
        let ticket = Ticket(self.session.obligations.len() as u32);
        self.session.obligations.push(obligation);
        if !obligation.failed {
            self.revisit(obligation.place, |this| {
                this.solver().want_equal(obligation.from, obligation.to, ticket)
            });
        }
    }

    /// Makes `slot` stand for a term that may still be waiting for its cast.
    pub(in crate::elab) fn move_term(&mut self, term: TermId, slot: TermId) {
        self.terms.terms[slot] = self.terms.terms[term];
        if let Some(last) = self
            .session
            .obligations
            .last_mut()
            .filter(|last| matches!(last.site, Site::Term(cast) if cast == term))
        {
            last.site = Site::Term(slot);
        }
    }

    pub(super) fn fail_obligation(&mut self, Ticket(position): Ticket, clash: Clash) {
        let mut obligation = self.session.obligations[position as usize];
        self.revisit(obligation.place, |this| this.fail(&mut obligation, clash));
        self.session.obligations[position as usize] = obligation;
    }

    pub(in crate::elab) fn try_convert(
        &mut self,
        term: TermId,
        from: Ty,
        to: Ty,
        span: Span,
    ) -> Result<TermId, Clash> {
        if self.agree(from, to)? && !self.changes_sort(from, to) {
            return Ok(term);
        }
        let cast = self.add(Term::Cast(term, to));
        self.oblige(self.obligation(Site::Term(cast), from, to, span));
        Ok(cast)
    }

    /// The unknown type equals itself at any kind, yet only a cast turns a dictionary into a value or back.
    #[inline]
    fn changes_sort(&mut self, from: Ty, to: Ty) -> bool {
        self.store.has_holes(from) && self.is_dictionary(from) != self.is_dictionary(to)
    }

    /// Subsumption: `term`, which has type `from`, at type `to`.
    #[inline]
    pub(in crate::elab) fn convert(&mut self, term: TermId, from: Ty, to: Ty, span: Span) -> TermId {
        if from == to {
            return term;
        }
        self.note_fixing(from, to, span);
        self.try_convert(term, from, to, span).unwrap_or_else(|clash| {
            if self.solver().may_have_been_polymorphic(clash, [from, to]) {
                let unknown = self.add(Term::Cast(term, Ty::UNKNOWN));
                return self.add(Term::Cast(unknown, to));
            }
            self.report(span, Problem::Mismatch { what: What::Term, found: from, expected: to, clash });
            self.mark_term(span, term, from, to)
        })
    }

    /// Evidence for a wanted `left ~ right`.
    pub(in crate::elab) fn want_equality(&mut self, left: Ty, right: Ty, span: Span) -> CoercionId {
        let slot = self.add_coercion(Coercion::Refl(left));
        let mut obligation = self.obligation(Site::Coercion(slot), left, right, span);
        match self.agree(left, right) {
            Ok(true) => return slot,
            Ok(false) => {}
            Err(clash) => self.fail(&mut obligation, clash),
        }
        self.oblige(obligation);
        slot
    }

    fn fail(&mut self, obligation: &mut Obligation, clash: Clash) {
        let Obligation { site, from, to, span, reason, .. } = *obligation;
        // As in `convert`, where the clash is seen at once.
        if let Site::Term(cast) = site
            && let Term::Cast(inner, target) = self.terms.terms[cast]
            && self.solver().may_have_been_polymorphic(clash, [from, to])
        {
            self.terms.terms[cast] = Term::Cast(self.add(Term::Cast(inner, Ty::UNKNOWN)), target);
            obligation.from = Ty::UNKNOWN;
            return self.touch(from);
        }
        self.reason = reason;
        let (what, found, expected) = match site {
            Site::Term(_) => (What::Term, from, to),
            Site::Pattern(_) => (What::Pattern, to, from),
            Site::Coercion(_) => (What::Equality, from, to),
        };
        self.report(span, Problem::Mismatch { what, found, expected, clash });
        self.touch(from);
        self.touch(to);
        obligation.failed = true;
    }

    /// The second stage: every variable has its value, and each site gets its cast, coercion or mark.
    #[inline(never)]
    pub(super) fn discharge_obligations(&mut self) {
        for mut obligation in std::mem::take(&mut self.session.obligations) {
            (obligation.from, obligation.to) = (self.zonk(obligation.from), self.zonk(obligation.to));
            self.revisit(obligation.place, |this| {
                if !obligation.failed {
                    match this.unify(obligation.from, obligation.to) {
                        Ok(proof) => return this.write_evidence(obligation, proof),
                        Err(clash) => this.fail(&mut obligation, clash),
                    }
                }
                if obligation.failed {
                    this.write_mark(obligation);
                }
            });
        }
    }

    fn write_evidence(&mut self, Obligation { site, from, to, .. }: Obligation, proof: Proof) {
        match (site, proof) {
            (Site::Coercion(slot), _) => {
                let evidence = self.solver().reify(proof, from, to);
                self.terms.coercions[slot] = self.terms.coercions[evidence];
            }
            (_, Proof::Gradual | Proof::Later) => {}
            (Site::Term(_), Proof::Same) if self.changes_sort(from, to) => {}
            (_, Proof::Same) => self.session.needless_casts.push(site),
            (Site::Term(cast), Proof::By(coercion)) => {
                if let Term::Cast(inner, _) = self.terms.terms[cast] {
                    self.terms.terms[cast] = Term::Coerce(inner, coercion);
                }
            }
            (Site::Pattern(cast), Proof::By(coercion)) => {
                if let Pattern::Cast(inner, _) = self.terms.patterns[cast] {
                    self.terms.patterns[cast] = Pattern::Coerce(inner, coercion);
                }
            }
        }
    }

    fn write_mark(&mut self, Obligation { site, from, to, span, .. }: Obligation) {
        match site {
            Site::Term(cast) => {
                if let Term::Cast(inner, _) = self.terms.terms[cast] {
                    self.terms.terms[cast] = self.term_hole(span, HoleForm::NonEmpty, Some(inner), to);
                }
            }
            Site::Pattern(cast) => {
                let inside = self.terms.patterns.add(self.terms.patterns[cast]);
                self.terms.patterns[cast] = self.mark_pattern(span, &[inside], from);
            }
            Site::Coercion(slot) => {
                self.terms.coercions[slot] = self.coercion_hole(span, HoleForm::Empty, None, (from, to))
            }
        }
    }

    /// Replaces each cast or ascription that turned out to do nothing by its inside, innermost first.
    pub(in crate::elab) fn drop_needless_casts(&mut self) {
        if self.session.needless_casts.is_empty() {
            return;
        }
        let mut sites = std::mem::take(&mut self.session.needless_casts);
        sites.sort_unstable_by_key(|site| match *site {
            Site::Term(term) => usize::from(term),
            Site::Pattern(pattern) => usize::from(pattern),
            Site::Coercion(coercion) => usize::from(coercion),
        });
        for site in sites {
            let patterns = &mut self.terms.patterns;
            match site {
                Site::Term(outer) => {
                    if let Some(inner) = self.needlessly_wrapped(outer) {
                        self.terms.terms[outer] = self.terms.terms[inner];
                    }
                }
                Site::Pattern(cast) if let Pattern::Cast(inner, _) = patterns[cast] => {
                    patterns[cast] = patterns[inner]
                }
                _ => {}
            }
        }
    }

    fn needlessly_wrapped(&mut self, outer: TermId) -> Option<TermId> {
        match self.terms.terms[outer] {
            Term::Ascribe(inner, ty) => self.carries(inner, ty).then_some(inner),
            // Only a cast says that an application is not to be instantiated.
            Term::Cast(inner, ty) => {
                let is_application = matches!(self.terms.terms[inner], Term::Apply(..));
                (!(is_application && self.is_polymorphic(ty))).then_some(inner)
            }
            _ => None,
        }
    }
}
