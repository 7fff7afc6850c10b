//! The evidence for a class constraint: a dictionary, or a derivation.

use super::trace::Judgement;
use super::{Checked, Kernel, Rule};
use crate::core::{BuiltInClasses, Constructors, Derivation, Reduce, Term, TermId, Ty};

impl Kernel<'_> {
    pub(super) fn check_evidence(&mut self, rule: Rule, term: TermId, expected: Ty) -> Checked {
        if matches!(self.terms.terms[term], Term::Local(_) | Term::Global(_)) {
            return self.check(rule, term, expected);
        }
        let found = match self.witnessed.get(&term) {
            Some(&(ty, moment)) if self.scope.extends(moment) => {
                self.note(None, Judgement::Term(term, ty));
                ty
            }
            _ => {
                let ty = self.term(term)?;
                self.witnessed.insert(term, (ty, self.scope.now()));
                ty
            }
        };
        self.require_equivalent(rule, found, expected)
    }

    /// T_DICT
    pub(super) fn dictionary(&mut self, constraint: Ty, evidence: &[TermId], methods: TermId) -> Checked {
        let rule = Rule::TDictionary;
        self.analyze(constraint, Ty::CONSTRAINT)?;
        let is_sealed = self.refueled().applied(constraint).is_some_and(|(class, _)| class.is_sealed());
        self.require(!is_sealed, rule, "{} can only be derived", &[constraint])?;
        let parts = self.refueled().superclasses(constraint).zip(self.methods(constraint));
        let (superclasses, signatures) =
            self.part(rule, parts, "{} is not a class constraint", constraint)?;
        self.require_count(rule, "superclasses", evidence.len(), superclasses.len())?;
        evidence.iter().zip(superclasses).try_for_each(|(&term, ty)| self.check_evidence(rule, term, ty))?;
        self.check(rule, methods, signatures)
    }

    /// T_DERIVED
    pub(super) fn derived_evidence(
        &mut self,
        constraint: Ty,
        derivation: Derivation,
        evidence: &[TermId],
    ) -> Checked {
        let rule = Rule::TDerived;
        self.analyze(constraint, Ty::CONSTRAINT)?;
        if let Derivation::UnwrapLeft(constructor)
        | Derivation::UnwrapRight(constructor)
        | Derivation::Field(constructor) = derivation
        {
            self.require(self.is_known(constructor), rule, "a name is of no declared constructor", &[])?;
        }
        let premises = self.refueled().premises(constraint, derivation);
        let premises = self.part(rule, premises, "{} cannot be derived in this way", constraint)?;
        self.require_count(rule, "premises", evidence.len(), premises.len())?;
        for (&term, premise) in evidence.iter().zip(premises) {
            self.evidence_type(rule, premise)?;
            self.check_evidence(rule, term, premise)?;
        }
        Ok(())
    }
}
