//! The forms that Haskell allows the equations of a family and the instances of a data family.

use crate::core::{
    Constructors, Context, Definition, FUEL, Families, Global, GlobalInfo, Node, Reduce, Substitute, Truth,
    Ty,
};
use crate::elab::{Elaborator, Problem};
use crate::solve::Proof;
use crate::source::Span;
use crate::syntax::ast::Liberty;

impl Elaborator<'_> {
    /// Two equations of an open family agree wherever both apply. `left` is the left side of `equation`.
    pub(in crate::elab) fn check_compatible(&mut self, equation: Global, left: Ty, span: Span) {
        let mut others = self.solver().candidates(left);
        others.retain(|other| self.is_whole_and_own(*other) && self.is_whole_and_own(equation));
        if let Some(other) = others.into_iter().find(|&other| self.compatible(equation, other) == Truth::No) {
            self.report(span, Problem::Overlap { head: left, other });
        }
    }

    /// The sides of an equation or of a data instance's axiom, if no part of them is unknown.
    pub(in crate::elab) fn whole_sides(&mut self, equation: Global) -> Option<(Ty, Ty)> {
        self.memo().refuel(FUEL);
        let conclusion = self.shape_of(self.store.globals[equation].classifier).result;
        self.as_equality(conclusion)
            .filter(|_| self.is_whole_and_own(equation))
            .map(|(_, left, right)| (left, right))
    }

    /// Says whether the arguments of `left` are patterns.
    pub(in crate::elab) fn check_patterns(&mut self, left: Ty, span: Span) -> bool {
        let arguments = self.type_arguments(left);
        let is_valid =
            self.measure(&arguments, false).is_none_or(|it| it.families.is_empty() && !it.has_quantifier);
        if !is_valid {
            self.refuse_form(
                span,
                "the patterns of a family hold no family and no `forall`",
                "put a variable in its place",
            );
        }
        is_valid
    }

    /// Reports the first fault in the form of an equation.
    pub(in crate::elab) fn check_equation_form(&mut self, equation: Global) -> Option<()> {
        let ((left, right), span) = (self.whole_sides(equation)?, self.store.globals[equation].span);
        let (family, _) = self.applied(left)?;
        let GlobalInfo { name, definition: Definition::Family { arity, .. }, .. } =
            self.store.globals[family]
        else {
            return None;
        };
        let (takes, has) = (arity as usize, self.type_arguments(left).len());
        if takes != has {
            self.report(span, Problem::Count { name, noun: "argument", takes, has });
            return None;
        }
        self.check_patterns(left, span).then_some(())?;
        let (head, result) = (self.measure_head(left)?, self.measure(&[right], false)?);
        if result.has_quantifier && !self.is_dictionary(right) {
            self.refuse_form(span, "a family cannot give a polymorphic type", "wrap the type in a newtype");
            return None;
        }
        for &call in result
            .families
            .iter()
            .filter(|_| self.withholds(Liberty::UndecidableInstances))
            .collect::<Vec<_>>()
        {
            let (mut arguments, (callee, _)) = (self.type_arguments(call), self.applied(call)?);
            arguments.truncate(self.store.synonym_arity(callee));
            if !self.measure(&arguments, false)?.is_below(&head) {
                self.require(
                    Liberty::UndecidableInstances,
                    span,
                    "a call of a family that is no smaller than the left side",
                );
                return None;
            }
        }
        self.check_injective(family, equation, (left, right))
    }

    /// The right side of an equation must show the arguments that the family says it decides.
    fn check_injective(&mut self, family: Global, equation: Global, (left, right): (Ty, Ty)) -> Option<()> {
        let (positions, arguments) =
            (self.store.globals[family].details().injective.clone(), self.type_arguments(left));
        let decided: Vec<Ty> =
            positions.iter().filter_map(|&it| arguments.get(it as usize).copied()).collect();
        (!decided.is_empty()).then_some(())?;
        let (reduced, shown) = (self.whnf(right), self.free_vars(&[right]));
        let is_variable = |this: &mut Self, ty| matches!(this.view(ty), Node::Var(_));
        let hides =
            self.free_vars(&decided).iter().any(|var| !shown.contains(var) && !self.store.is_kind_var(*var))
                || self.is_family_application(reduced)
                    && self.measure(&[reduced], false)?.families.contains(&reduced)
                || is_variable(self, right) && !arguments.iter().all(|&it| is_variable(self, it))
                || self.has_twin_result(family, equation, &positions, (left, right));
        if hides {
            let help = "each result must come from one choice of the arguments that the annotation names";
            self.refuse_form(self.store.globals[equation].span, "this equation is not injective", help);
        }
        Some(())
    }

    /// Whether an earlier equation without variables has the same result, and other arguments at `positions`.
    fn has_twin_result(
        &mut self,
        family: Global,
        equation: Global,
        positions: &[u32],
        (left, right): (Ty, Ty),
    ) -> bool {
        let (others, ours) = (self.solver().equations_of(family), self.type_arguments(left));
        self.free_vars(&[left]).is_empty()
            && others.into_iter().filter(|&other| other < equation).any(|other| {
                self.whole_sides(other).is_some_and(|(other_left, other_right)| {
                    let theirs = self.type_arguments(other_left);
                    other_right == right
                        && positions.iter().any(|&it| {
                            ours.get(it as usize)
                                .zip(theirs.get(it as usize))
                                .is_some_and(|(&a, &b)| self.apart(a, b) == Truth::Yes)
                        })
                })
            })
    }

    /// No two instances of a data family are for one type.
    pub(in crate::elab) fn check_apart(&mut self, instance: Global, earlier: &[Global]) -> Option<()> {
        let (head, _) = self.whole_sides(instance)?;
        let other = earlier.iter().copied().find(|&other| {
            self.is_whole_and_own(other)
                && self.probe(|this| {
                    let [ours, theirs] =
                        [instance, other].map(|it| this.fresh_instance(this.store.globals[it].classifier));
                    this.unify_plainly(ours, theirs) == Ok(Proof::Same)
                })
        })?;
        self.report(self.store.globals[instance].span, Problem::Overlap { head, other });
        Some(())
    }
}
