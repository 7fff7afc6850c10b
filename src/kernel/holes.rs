//! Holes of every sort, and their agreement with Δ.

use super::coercions::Sides;
use super::trace::Judgement;
use super::{Checked, Kernel, Rule};
use crate::core::{
    CoercionId, HoleForm, HoleId, HoleInfo, HoleSort, Kind, PatternId, Substitute, Substitution, TermId, Ty,
    Types,
};

impl Kernel<'_> {
    /// KSEHole, KSNEHole and KSUVar
    pub(super) fn type_hole(
        &mut self,
        hole: HoleId,
        arguments: Types,
        inside: Option<Ty>,
    ) -> Checked<(Rule, Kind)> {
        let rule = match self.entry(Rule::KsEHole, hole)?.form {
            HoleForm::Empty => Rule::KsEHole,
            HoleForm::NonEmpty => Rule::KsNeHole,
            HoleForm::Unbound(_) => Rule::KsUnbound,
        };
        let kind = self.occurrence(rule, hole, HoleSort::Type, arguments)?;
        self.same_form(rule, hole, inside.is_some())?;
        self.any_kind(kind)?;
        inside.map(|inside| self.synthesize(inside)).transpose()?;
        Ok((rule, self.store.base(kind)))
    }

    /// T_HOLE
    pub(super) fn term_hole(
        &mut self,
        hole: HoleId,
        arguments: Types,
        inside: Option<TermId>,
    ) -> Checked<Ty> {
        let ty = self.occurrence(Rule::THole, hole, HoleSort::Term, arguments)?;
        self.same_form(Rule::THole, hole, inside.is_some())?;
        self.term_type(Rule::THole, ty)?;
        inside.map(|inside| self.term(inside)).transpose()?;
        Ok(ty)
    }

    /// P_HOLE. A constructor that does not fit or is unbound keeps its fields, of which it may have none.
    pub(super) fn pattern_hole(
        &mut self,
        hole: HoleId,
        arguments: Types,
        inside: &[PatternId],
        value: Ty,
    ) -> Checked {
        let ty = self.occurrence(Rule::PHole, hole, HoleSort::Term, arguments)?;
        let agrees = inside.is_empty() || self.store.holes[hole].form != HoleForm::Empty;
        self.require(agrees, Rule::PHole, "an empty hole has an inside", &[])?;
        self.term_type(Rule::PHole, ty)?;
        self.require_equivalent(Rule::PHole, value, ty)?;
        inside.iter().try_for_each(|&pattern| self.pattern(pattern, Ty::UNKNOWN))
    }

    /// C_HOLE
    pub(super) fn coercion_hole(
        &mut self,
        hole: HoleId,
        arguments: Types,
        inside: Option<CoercionId>,
    ) -> Checked<Sides> {
        let ty = self.occurrence(Rule::CHole, hole, HoleSort::Coercion, arguments)?;
        self.same_form(Rule::CHole, hole, inside.is_some())?;
        self.analyze(ty, Ty::STAR)?;
        inside.map(|inside| self.coercion(inside)).transpose()?;
        self.sides(Rule::CHole, ty)
    }

    pub(super) fn entry(&self, rule: Rule, hole: HoleId) -> Checked<HoleInfo> {
        self.require(usize::from(hole) < self.store.holes.len(), rule, "a hole has no entry in Δ", &[])?;
        Ok(self.store.holes[hole])
    }

    fn same_form(&self, rule: Rule, hole: HoleId, has_inside: bool) -> Checked {
        let agrees = has_inside == (self.store.holes[hole].form == HoleForm::NonEmpty);
        self.require(agrees, rule, "a hole and its entry in Δ differ on whether it is empty", &[])
    }

    /// The kind or type that Δ gives a hole with these arguments.
    fn occurrence(&mut self, rule: Rule, hole: HoleId, sort: HoleSort, arguments: Types) -> Checked<Ty> {
        let entry = self.entry(rule, hole)?;
        self.require(entry.sort == sort, rule, "a hole's entry in Δ is of another sort", &[])?;
        self.met_holes.set(hole, true);
        let key = (entry.parameters, arguments);
        if !self.fitting_arguments.get(&key).is_some_and(|&needs| self.scope.meet(needs)) {
            let (parameters, arguments) =
                (self.store.bound_vars(entry.parameters), self.store.copy(arguments));
            self.require_count(rule, "arguments to a hole", arguments.len(), parameters.len())?;
            let (around, mut substitution) = (self.scope.start(), Substitution::default());
            for (var, argument) in parameters.into_iter().zip(arguments) {
                self.supply(var, argument, &mut substitution)?;
            }
            self.fitting_arguments.insert(key, self.scope.finish(around));
        }
        Ok(self.hole_classifier(hole, arguments))
    }

    /// D_DELTA: each entry is of a hole in the core, and mentions only its parameters and local aliases.
    pub(super) fn delta(&mut self) -> Checked {
        for hole in self.store.holes.since(0) {
            let HoleInfo { name, classifier, parameters, imported: None, .. } = self.store.holes[hole] else {
                continue;
            };
            let stray = self.free_vars(&[classifier]).into_iter().any(|var| {
                let (ty, kind) = (self.store.var(var), self.store.vars[var].kind);
                self.store.base(kind) == kind && !self.store.items(parameters).contains(&ty)
            });
            let fault = match self.met_holes.get(hole) {
                false => "is of no hole in the core",
                true if stray => "mentions a variable that is not among its parameters",
                true => continue,
            };
            let name = name.map_or("?", |name| self.store.text(name));
            return self.reject(
                Rule::DDelta,
                &format!("the entry `{name}`, with {{}}, {fault}"),
                &[classifier],
            );
        }
        self.note(Some(Rule::DDelta), Judgement::Delta);
        Ok(())
    }
}
