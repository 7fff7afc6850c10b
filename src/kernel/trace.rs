//! The record of a derivation. While it is off, a judgement pays one test of a flag.

use super::{Checked, Kernel, Rule};
use crate::core::{CoercionId, Global, Kind, PatternId, TermId, Ty};
use crate::source::deep;

#[derive(Clone, Copy, Debug)]
pub(super) enum Judgement {
    /// `κ kind`
    Valid(Kind),
    /// `τ ⇒ S(τ : κ)`, by its base kind.
    Synthesizes(Ty, Kind),
    /// `τ ⇐ κ`
    Analyzes(Ty, Kind),
    /// `S(τ : κ₁) ≲ κ₂`
    Subkind(Ty, Kind, Kind),
    Term(TermId, Ty),
    Pattern(PatternId, Ty),
    Coercion(CoercionId, Ty, Ty),
    Declaration(Global),
    Delta,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// `None` for a judgement that an earlier step derives.
    pub rule: Option<Rule>,
    pub judgement: Judgement,
    /// The steps from this position up to the step itself derive its premises.
    pub start: usize,
}

/// Each step comes after its premises.
#[derive(Debug, Default)]
pub(super) struct Trace {
    pub steps: Vec<Step>,
}

impl Trace {
    #[cold]
    fn record(&mut self, rule: Option<Rule>, judgement: Judgement, start: usize) {
        self.steps.push(Step { rule, judgement, start });
    }
}

impl Kernel<'_> {
    /// Runs the rule for one judgement, and records it above whatever it derives on the way.
    #[inline]
    pub(super) fn derive<T: Copy>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Checked<(Rule, T)>,
        judgement: impl FnOnce(T) -> Judgement,
    ) -> Checked<T> {
        let start = self.trace.as_ref().map_or(0, |trace| trace.steps.len());
        let (rule, result) = deep(|| rule(self))?;
        if let Some(trace) = &mut self.trace {
            trace.record(Some(rule), judgement(result), start);
        }
        Ok(result)
    }

    /// Records a judgement that has no premises, or with `None`, one that is already derived.
    #[inline]
    pub(super) fn note(&mut self, rule: Option<Rule>, judgement: Judgement) {
        if let Some(trace) = &mut self.trace {
            trace.record(rule, judgement, trace.steps.len());
        }
    }
}
