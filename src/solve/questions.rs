//! Questions that solve nothing: whether instances overlap, whether a type fits, and what can be so.

use std::rc::Rc;

use super::givens::Equality;
use super::{Clash, Evidence, GivensId, Proof, Solver, Unmet, Vagueness};
use crate::core::{Arithmetic, Coercion, Constructors, FUEL, Global, Node, Reduce, Shape, Substitution, Ty};

/// No caller can take the third for one of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer<Y = (), N = ()> {
    Yes(Y),
    No(N),
    /// It hangs on a variable that is not yet solved or on a hole, or the fuel has run out.
    CannotTell,
}

impl Solver<'_> {
    /// Whether some use of an instance, with the variables in `constraint` solved, is `constraint`.
    pub fn unifies_with_instance(&mut self, instance: Global, constraint: Ty) -> Answer {
        self.probe(|this| {
            let head = this.fresh_instance(this.store.globals[instance].classifier);
            match this.unify_plainly(head, constraint) {
                Ok(Proof::Same) => Answer::Yes(()),
                Ok(_) | Err(Clash::Limit) => Answer::CannotTell,
                Err(_)
                    if this.has_open_family(constraint)
                        || this.store.is_first_order && this.has_family(constraint) =>
                {
                    Answer::CannotTell
                }
                Err(_) => Answer::No(()),
            }
        })
    }

    /// Whether an instance in force is for some constraint that `instance` is for too.
    pub fn overlapped_by(&mut self, instance: Global) -> Answer<Global> {
        let (classifier, mut answer) = (self.store.globals[instance].classifier, Answer::No(()));
        let head = self.shape_of(classifier).result;
        for other in self.candidates(head) {
            let overlaps = self.probe(|this| {
                let [ours, theirs] =
                    [classifier, this.store.globals[other].classifier].map(|it| this.fresh_instance(it));
                this.unify_plainly(theirs, ours)
            });
            match overlaps {
                Ok(_) => return Answer::Yes(other),
                Err(Clash::Limit) => answer = Answer::CannotTell,
                Err(_) => {}
            }
        }
        answer
    }

    /// An instance in force that has the very head of `instance`.
    pub fn twin_of(&mut self, instance: Global) -> Option<Global> {
        self.memo.refuel(FUEL);
        let ours = self.shape(instance);
        self.candidates(ours.result).into_iter().find(|&other| {
            let theirs = self.shape(other);
            self.match_each_other(&ours, &theirs)
        })
    }

    /// Whether two types are the same but for their contexts and the order of their variables.
    pub fn are_variants(&mut self, left: Ty, right: Ty) -> bool {
        let [left, right] = [left, right].map(|ty| self.shape_of(ty));
        self.match_each_other(&left, &right)
    }

    fn match_each_other(&mut self, left: &Shape, right: &Shape) -> bool {
        [(left, right), (right, left)].into_iter().all(|(wide, narrow)| {
            let [pattern, target] = [wide, narrow].map(|it| self.store.arrows(&it.fields, it.result));
            self.matches(pattern, target, &wide.vars, &mut Substitution::default())
        })
    }

    /// Whether a constraint is of a class at some data type, and so what an instance could be for.
    pub fn is_for_known_types(&mut self, constraint: Ty) -> bool {
        self.applied(constraint).is_some_and(|(class, _)| class != Global::EQUAL && !class.is_sealed())
            && self
                .type_arguments(constraint)
                .into_iter()
                .any(|argument| !matches!(self.view(argument), Node::Var(_)))
    }

    /// What some constraints come down to by the instances in force, without what has a hole or what the others imply.
    pub fn residue(&mut self, constraints: &[Ty]) -> Vec<Ty> {
        let (outer, mut left) = (std::mem::take(&mut self.group.work), Vec::new());
        constraints.iter().for_each(|&constraint| {
            self.simplify(constraint, 0, super::goals::Source::Hint, true, &mut left)
        });
        self.group.work = outer;
        let mut left: Vec<Ty> = left.into_iter().map(|(constraint, _)| self.resolved(constraint)).collect();
        // One with a hole can stand in no context, and so must not be kept in place of its equal.
        left.retain(|&constraint| !self.store.has_holes(constraint));
        self.minimal(left)
    }

    /// Whether a constraint is met here.
    pub fn entails_constraint(&mut self, constraint: Ty) -> Answer {
        if self.has_unsolved(constraint) {
            return Answer::CannotTell;
        }
        let constraint = self.resolved(constraint);
        match self.dictionary(constraint, false) {
            Ok(Evidence { gaps, .. }) if gaps.is_empty() => Answer::Yes(()),
            Ok(_) | Err(Unmet::Limit) => Answer::CannotTell,
            Err(_) => Answer::No(()),
        }
    }

    /// The givens here with more equalities, which have no evidence and so serve only for asking.
    pub fn suppose(&mut self, equations: &[(Ty, Ty)]) -> Option<GivensId> {
        if equations.is_empty() {
            return self.givens;
        }
        let mut assumed = self.assumptions().unwrap_or_default();
        for &(left, right) in equations {
            let evidence = self.add_coercion(Coercion::Refl(left));
            assumed = self.learn_equality(assumed, Equality { left, right, evidence });
        }
        Some(self.push_ready(assumed))
    }

    /// Whether the givens can all hold.
    pub fn is_possible(&mut self) -> Answer {
        let Some(assumed) = self.refinements() else { return Answer::Yes(()) };
        if assumed.is_absurd || self.is_refuted_by_arithmetic(&assumed) {
            return Answer::No(());
        }
        // GHC may know more of a family than its equations say.
        let is_unsure = self.store.is_first_order
            && (assumed.vagueness != Vagueness::None
                || assumed.rules.iter().any(|rule| self.is_family_application(rule.left)));
        match assumed.met_hole || is_unsure || self.memo.exhausted() {
            true => Answer::CannotTell,
            false => Answer::Yes(()),
        }
    }

    fn is_refuted_by_arithmetic(&mut self, assumed: &Rc<super::givens::Assumptions>) -> bool {
        let facts = assumed.facts.iter().map(|fact| (fact.left, fact.right));
        let facts: Vec<(Ty, Ty)> =
            facts.filter(|&(a, b)| !self.store.has_holes(a) && !self.store.has_holes(b)).collect();
        !facts.is_empty() && self.entails(&facts, Ty::TRUE, Ty::FALSE)
    }
}
