//! Whether the uses of a signature can decide its variables.
//!
//! The test is GHC's: a signature is ambiguous if a term of that very type could not be checked against it. With
//! `f :: Show a => Int`, the use of `f` in `g :: Show a => Int; g = f` wants `Show` of a type that nothing decides.

use super::goals::{Source, Task};
use super::{Effort, Solver};
use crate::core::{
    Cache, Constructors, Context, FUEL, Global, Node, Quantifier, Reduce, Substitute, Substitution, Ty,
    TyVec, Var, Vars,
};

impl Solver<'_> {
    pub fn ambiguous_variable(&mut self, ty: Ty) -> Option<Var> {
        matches!(self.node(ty), Node::Bind(Quantifier::Forall, ..)).then_some(())?;
        self.memo.refuel(FUEL);
        let shape = self.shape_of(ty);
        // Only a constraint or a family can be left waiting for a variable.
        (!shape.context.is_empty() || self.store.may_have_family(ty)).then_some(())?;
        let body = self.store.arrows(&shape.fields, shape.result);
        let mut suspects = shape.vars.clone();
        self.strike_plain_occurrences(body, &mut suspects);
        suspects.retain(|var| !self.store.is_kind_var(*var));
        (!suspects.is_empty()).then_some(())?;
        self.strike_recovered(&shape.context, &mut suspects);

        let outer = std::mem::take(&mut self.group.work);
        let found = self.probe(|this| {
            let (_, givens, expected) = this.open_constraint(ty);
            let mut instance = Substitution::default();
            this.complete(&shape.vars, &mut instance);
            this.under(givens, |this| {
                let found = this.substitute(body, &mut instance);
                this.push_goal(Task::Equal(found, expected), Source::Hint);
                for &constraint in &shape.context {
                    let constraint = this.substitute(constraint, &mut instance);
                    this.push_goal(Task::Class(constraint, 0), Source::Hint);
                }
            });
            while this.next_event(Effort::Guess(0)).is_some() {}
            suspects.into_iter().find(|&var| instance.get(var).is_some_and(|it| this.blocks_a_goal(it)))
        });
        self.group.work = outer;
        found
    }

    /// Strikes out each variable that an equality gives back from a family's result, as `G (F a) ~ a` does.
    fn strike_recovered(&mut self, context: &[Ty], vars: &mut Vars) {
        for &constraint in context {
            for implied in self.implied_by(constraint).1 {
                let Some((Global::EQUAL | Global::EQUAL_CONSTRAINT, parts)) = self.applied(implied) else {
                    continue;
                };
                let [.., left, right] = parts[..] else { continue };
                for (call, result) in [(left, right), (right, left)] {
                    let call = self.whnf(call.value());
                    if self.is_family_application(call) {
                        self.strike_plain_occurrences(result.value(), vars);
                    }
                }
            }
        }
    }

    /// Strikes out each variable that stands in `ty` outside every family.
    fn strike_plain_occurrences(&mut self, ty: Ty, vars: &mut Vars) {
        let (mut pending, mut seen) = (TyVec::from_slice(&[ty]), Cache::default());
        while let Some(ty) = pending.pop().filter(|_| !vars.is_empty()) {
            let reduced = self.whnf(ty);
            match self.node(reduced) {
                Node::Var(var) => vars.retain(|other| *other != var),
                _ if seen.get(reduced).is_some() || self.is_family_application(reduced) => {}
                Node::Bind(_, _, body) | Node::Constrained(_, body) => pending.push(body),
                _ => self.store.visit_children(reduced, |child| pending.push(child)),
            }
            seen.put(reduced, ());
        }
    }

    fn blocks_a_goal(&mut self, variable: Ty) -> bool {
        let variable = self.resolve(variable);
        self.as_unsolved(variable).is_some()
            && !self.is_touched(variable)
            && self.group.work.stuck(0).into_iter().any(|position| {
                let (types, givens) =
                    (self.group.work.goals[position].types(), self.group.work.goals[position].givens);
                types.into_iter().any(|ty| {
                    self.under(givens, |this| this.normal_form(ty))
                        .is_ok_and(|normal| self.contains(normal.0, variable))
                })
            })
    }
}
