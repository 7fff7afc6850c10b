//! What a class constraint says of its own arguments before it is met.
//!
//! Given `class Holds c e | c -> e` and `instance Holds [a] a`, the goal `Holds [Int] e` can only be met if `e`
//! is `Int`. Such an equality is a hint: it solves variables, and needs no evidence.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::goals::{Source, Task};
use super::{Answer, Clash, Proof, Solver, Vagueness, Verdict};
use crate::core::{
    Constructors, Context, Definition, Dependency, Global, Node, Reduce, Relate, Substitute, Substitution,
    Ty, TyVec, Types, Var,
};
use crate::source::deep;

/// How many superclasses of one goal are looked at.
const SUPERCLASS_LIMIT: usize = 64;

/// The first goal with each class, dependency and deciding arguments, under each refinement.
pub(super) type Dependents = FxHashMap<(Global, usize, Types, Option<Var>), Ty>;

impl Solver<'_> {
    /// Whether it or a superclass has a dependency or is an equality.
    fn drives(&mut self, class: Global) -> bool {
        if let Some(&known) = self.index.drives.get(&class) {
            return known;
        }
        let Definition::Class { superclasses, .. } = self.store.globals[class].definition else {
            return class == Global::EQUAL;
        };
        self.index.drives.insert(class, false);
        let drives = !self.store.globals[class].details().dependencies.is_empty()
            || self.store.copy(superclasses).into_iter().any(|superclass| {
                self.applied(superclass).is_some_and(|(superclass, _)| deep(|| self.drives(superclass)))
            });
        self.index.drives.insert(class, drives);
        drives
    }

    /// Whether a hole in a given or an instance might have said more of the arguments of a stuck constraint.
    pub(super) fn may_be_driven_by_hole(&mut self, constraint: Ty) -> bool {
        let drives = self.applied(constraint).is_some_and(|(class, _)| self.drives(class));
        let is_hidden =
            |this: &mut Self, instance| this.unifies_with_instance(instance, constraint) != Answer::No(());
        self.applied(constraint)
            .is_some_and(|(class, _)| self.store.globals[class].details().hides_dependency)
            || drives && self.vagueness() != Vagueness::None
            || self.type_arguments(constraint).len() > 1
                && self.index.vague.clone().into_iter().any(|it| is_hidden(self, it))
    }

    /// The instances in force that can agree with `instance` on the arguments that decide, and not on those decided.
    pub fn contradicted_by(&mut self, instance: Global) -> Vec<Global> {
        let head = self.shape(instance).result;
        let Some((class, _)) = self.applied(head) else { return Vec::new() };
        let mut found = Vec::new();
        for Dependency { from, to } in self.store.globals[class].details().dependencies.clone() {
            let others =
                if from.contains(&0) { self.candidates(head) } else { self.filed_under(class, None) };
            found.extend(others.into_iter().filter(|&other| {
                self.probe(|this| {
                    let heads =
                        [instance, other].map(|it| this.fresh_instance(this.store.globals[it].classifier));
                    let mut verdicts = |positions: &[u32]| -> Vec<Verdict> {
                        let [ours, theirs] = heads.map(|head| this.arguments_at(head, positions));
                        ours.into_iter()
                            .zip(theirs)
                            .map(|(ours, theirs)| this.unify_plainly(ours, theirs))
                            .collect()
                    };
                    verdicts(&from).iter().all(|verdict| *verdict == Ok(Proof::Same))
                        && verdicts(&to).iter().any(|verdict| matches!(verdict, Err(Clash::Differ(..))))
                })
            }));
        }
        found
    }

    /// Says whether a variable was solved.
    pub(super) fn improve(&mut self, constraint: Ty) -> bool {
        let (before, mut pending) = (self.metas.changed.len(), TyVec::from_slice(&[constraint]));
        for _ in 0..SUPERCLASS_LIMIT {
            let Some(constraint) = pending.pop() else { break };
            match self.applied(constraint) {
                Some((Global::EQUAL, sides)) if sides.len() == 3 => {
                    self.hint(sides[1].value(), sides[2].value())
                }
                Some((class, _)) if self.drives(class) => {
                    let dependencies = self.store.globals[class].details().dependencies.clone();
                    for (number, dependency) in dependencies.iter().enumerate() {
                        self.apply_dependency(class, constraint, number, dependency);
                    }
                    pending.extend(self.superclasses(constraint).unwrap_or_default());
                }
                _ => {}
            }
        }
        self.metas.changed.len() > before
    }

    pub(super) fn hint(&mut self, left: Ty, right: Ty) {
        if (self.has_unsolved(left) || self.has_unsolved(right)) && self.agree(left, right) == Ok(false) {
            let claim = self.intern(Node::Arrow(left, right));
            if self.group.work.seen.insert((self.givens, claim)) {
                self.push_goal(Task::Equal(left, right), Source::Hint);
            }
        }
    }

    fn arguments_at(&mut self, constraint: Ty, positions: &[u32]) -> TyVec {
        let arguments = self.type_arguments(constraint);
        positions.iter().filter_map(|&position| arguments.get(position as usize).copied()).collect()
    }

    fn apply_dependency(&mut self, class: Global, constraint: Ty, number: usize, dependency: &Dependency) {
        let (from, to) =
            (self.arguments_at(constraint, &dependency.from), self.arguments_at(constraint, &dependency.to));
        let agree_with = |this: &mut Self, other: Ty| {
            to.iter()
                .zip(this.arguments_at(other, &dependency.to))
                .for_each(|(&ours, theirs)| this.hint(ours, theirs));
        };
        let mut quantified = Vec::new();
        for (given, _) in self.assumptions().map(|assumed| assumed.dictionaries.clone()).unwrap_or_default() {
            if let Node::Bind(..) | Node::Constrained(..) = self.view(given) {
                quantified.push(given);
            } else if self.applied(given).is_some_and(|(own, _)| own == class)
                && let Ok((given, _)) = self.normal_form(given)
                && self
                    .arguments_at(given, &dependency.from)
                    .iter()
                    .zip(&from)
                    .all(|(&a, &b)| self.equivalent(a, b))
            {
                return agree_with(self, given);
            }
        }
        let deciding: TyVec = from.iter().map(|&argument| self.resolved(argument)).collect();
        let key = (class, number, self.store.list(&deciding), self.refinement());
        let earlier = *self.group.work.dependents.entry(key).or_insert(constraint);
        agree_with(self, earlier);
        let instances = if dependency.from.contains(&0) {
            self.candidates(constraint)
        } else {
            self.filed_under(class, None)
        };
        // A quantified given is a local instance.
        let mut shapes: Vec<_> = quantified.into_iter().map(|given| Rc::new(self.shape_of(given))).collect();
        shapes.retain(|shape| self.applied(shape.result).is_some_and(|(own, _)| own == class));
        shapes.extend(instances.into_iter().map(|instance| self.shape(instance)));
        for shape in shapes {
            let mut found = Substitution::default();
            let match_at = |this: &mut Self, positions: &[u32], targets: &[Ty], found: &mut Substitution| {
                let patterns = this.arguments_at(shape.result, positions);
                patterns
                    .iter()
                    .zip(targets)
                    .all(|(&pattern, &target)| this.matches(pattern, target, &shape.vars, found))
            };
            if match_at(self, &dependency.from, &from, &mut found)
                && !match_at(self, &dependency.to, &to, &mut found.clone())
            {
                self.complete(&shape.vars, &mut found);
                let head = self.substitute(shape.result, &mut found);
                agree_with(self, head);
            }
        }
    }
}
