//! Places where two types meet and are not yet known to be the same.

use crate::elab::*;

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

    /// Whether the two are the same. If they only agree, the caller leaves an obligation.
    pub(in crate::elab) fn agree(&mut self, from: Ty, to: Ty) -> Result<bool, Clash> {
        match self.unify(from, to) {
            Ok(proof) => Ok(proof == Proof::Same),
            Err(_) if self.assumptions().is_some_and(|assumed| assumed.provisional) => Ok(false),
            Err(clash) => Err(clash),
        }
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
        self.session.obligations.push(self.obligation(Site::Term(cast), from, to, span));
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
        self.try_convert(term, from, to, span).unwrap_or_else(|clash| {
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
        self.session.obligations.push(obligation);
        slot
    }

    /// Runs `work` as if the elaborator stood at `place` again.
    pub(in crate::elab) fn revisit<R>(&mut self, place: Place, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = (std::mem::replace(&mut self.place, place), self.reason);
        let result = work(self);
        (self.place, self.reason) = outer;
        result
    }

    fn fail(&mut self, obligation: &mut Obligation, clash: Clash) {
        let Obligation { site, from, to, span, reason, .. } = *obligation;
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

    /// Tries every obligation again, for as long as that solves variables.
    pub(in crate::elab) fn solve_pending(&mut self) {
        if self.session.obligations.is_empty() && self.session.demands.is_empty() {
            return;
        }
        let (mut open, mut taken) = (Vec::new(), 0);
        loop {
            let progress = self.metas.progress;
            self.meet_demands();
            open.extend(taken..self.session.obligations.len());
            taken = self.session.obligations.len();
            open.retain(|&position| self.retry(position));
            // A chain of obligations that wait on each other runs one way or the other.
            open.reverse();
            if self.metas.progress == progress
                && std::mem::replace(&mut self.session.may_guess, true)
                && !self.decide_demands()
            {
                break;
            }
        }
        while self.spread_touches(&open) {}
    }

    /// Whether the obligation may still solve something.
    fn retry(&mut self, position: usize) -> bool {
        let mut obligation = self.session.obligations[position];
        if obligation.failed || !(self.has_unsolved(obligation.from) || self.has_unsolved(obligation.to)) {
            return false;
        }
        let open = self.revisit(obligation.place, |this| match this.agree(obligation.from, obligation.to) {
            Ok(same) => !same,
            Err(clash) => {
                this.fail(&mut obligation, clash);
                false
            }
        });
        self.session.obligations[position] = obligation;
        open
    }

    /// An obligation that waits on a touched variable, or lies under a given that does, would have
    /// solved its other variables had the hole been filled.
    fn spread_touches(&mut self, open: &[usize]) -> bool {
        let mut spread = false;
        for &position in open {
            let Obligation { from, to, place, .. } = self.session.obligations[position];
            let (mut touched, mut untouched) = (false, false);
            let given =
                self.revisit(place, |this| this.assumptions()).map(|assumed| assumed.equalities.clone());
            for (is_own, ty) in
                given.into_iter().flatten().map(|sides| (false, sides.0)).chain([(true, from), (true, to)])
            {
                self.visit_unsolved(ty, |this, meta| match this.metas.state(meta).touched {
                    true => touched = true,
                    false => untouched |= is_own,
                });
            }
            if touched && untouched {
                self.touch(from);
                self.touch(to);
                spread = true;
            }
        }
        spread
    }

    /// The second stage: every variable has its value, and each site gets its cast, coercion or mark.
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
                this.write_mark(obligation);
            });
        }
    }

    fn write_evidence(&mut self, Obligation { site, from, to, .. }: Obligation, proof: Proof) {
        match (site, proof) {
            (Site::Coercion(slot), _) => {
                let evidence = self.reify(proof, from, to);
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
