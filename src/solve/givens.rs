//! The dictionaries and equalities that `=>` and pattern matches give, made ready for use.

use std::collections::VecDeque;
use std::rc::Rc;

use super::{Proof, Solver};
use crate::core::{
    Coercion, CoercionId, Constructors, Context, Definition, FUEL, Global, Local, Node, Quantifier, Reduce,
    Substitute, Substitution, Term, TermId, Ty, Var,
};
use crate::source::deep;

/// How many superclasses one given is followed through. Only a cycle of classes comes near it.
const SUPERCLASS_LIMIT: usize = 500;

/// The innermost given in scope, and through it the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GivensId(u32);

/// What cannot be proved, yet is let through as a cast or a hole because a hole might have given it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Vagueness {
    #[default]
    None,
    /// Claims about type variables and families: a hole stands where a given might have been.
    Variables,
    /// A given contains a hole.
    Anything,
}

pub(super) struct Given {
    evidence: smallvec::SmallVec<[Local; 1]>,
    vagueness: Vagueness,
    outer: Option<GivensId>,
    /// The [boundary](Solver::boundary) of the innermost given that may bear on which types are equal.
    refinement: Option<Var>,
    ready: Option<Rc<Assumptions>>,
}

#[derive(Clone, Copy)]
pub(super) struct Equality {
    pub left: Ty,
    pub right: Ty,
    pub evidence: CoercionId,
}

#[derive(Clone, Default)]
pub(super) struct Assumptions {
    /// With their superclasses.
    pub dictionaries: Vec<(Ty, TermId)>,
    /// Left to right. A left side is a variable, or a family or variable applied, in normal form.
    pub rules: Vec<Equality>,
    /// About integers, and no rule.
    pub facts: Vec<Equality>,
    /// Like `a ~ List (F a)`, which as a rule would rewrite for ever. It is used once, where `a` meets a list.
    pub loops: Vec<Equality>,
    /// Every equality as it was given.
    pub equalities: Vec<(Ty, Ty)>,
    pub vagueness: Vagueness,
    /// A given has unsolved variables, so more may follow from it later.
    pub provisional: bool,
    /// Two types that can never be equal are given to be.
    pub is_absurd: bool,
    /// A hole stands where it might have made them absurd.
    pub met_hole: bool,
    /// A variable whose level is not past this is from outside the innermost equality, or hole that may hide one.
    pub boundary: Option<Var>,
}

impl Solver<'_> {
    /// The givens here, and `evidence` too.
    pub fn assume(&mut self, evidence: Local) -> GivensId {
        let refines = self.may_refine(self.terms.locals[evidence].ty);
        self.push_given(Some(evidence), Vagueness::None, refines)
    }

    /// The givens here, and a hole that stands where something might have been given.
    pub fn assume_vaguely(&mut self, vagueness: Vagueness) -> GivensId {
        match self.givens {
            Some(givens) if self.group.givens[givens.0 as usize].vagueness >= vagueness => givens,
            _ => self.push_given(None, vagueness, true),
        }
    }

    pub(super) fn push_given(
        &mut self,
        evidence: Option<Local>,
        vagueness: Vagueness,
        refines: bool,
    ) -> GivensId {
        let refinement = if refines { Some(self.boundary()) } else { self.refinement() };
        let evidence = evidence.into_iter().collect();
        self.group.givens.push(Given { evidence, vagueness, outer: self.givens, refinement, ready: None });
        GivensId(self.group.givens.len() as u32 - 1)
    }

    pub(super) fn push_ready(&mut self, assumed: Rc<Assumptions>) -> GivensId {
        let givens = self.push_given(None, Vagueness::None, true);
        self.group.givens[givens.0 as usize].ready = Some(assumed);
        givens
    }

    /// Gives the context that a binding turned out to need to all that is inside it.
    pub(super) fn assume_afterwards(&mut self, givens: GivensId, context: &[Local], boundary: Var) {
        let refines = context.iter().any(|&local| self.may_refine(self.terms.locals[local].ty));
        let inside = &mut self.group.givens[givens.0 as usize..];
        inside[0].evidence.extend_from_slice(context);
        for given in inside {
            given.ready = None;
            given.refinement = given.refinement.max(refines.then_some(boundary));
        }
    }

    /// Whether a given may be or hide an equality. Most are plain classes, which unification can ignore.
    fn may_refine(&mut self, constraint: Ty) -> bool {
        if self.store.has_holes(constraint) || self.has_unsolved(constraint) {
            return true;
        }
        self.memo.refuel(FUEL);
        self.applied(constraint).is_none_or(|(class, _)| self.class_refines(class))
    }

    pub(super) fn class_refines(&mut self, class: Global) -> bool {
        if let Some(&known) = self.index.refines.get(&class) {
            return known;
        }
        let Definition::Class { superclasses, .. } = self.store.globals[class].definition else {
            return true;
        };
        self.index.refines.insert(class, false);
        let refines =
            self.store.copy(superclasses).into_iter().any(|superclass| deep(|| self.may_refine(superclass)));
        self.index.refines.insert(class, refines);
        refines
    }

    #[inline]
    pub(super) fn refinement(&self) -> Option<Var> {
        self.group.givens[self.givens?.0 as usize].refinement
    }

    /// Whether the givens may bear on which types are equal.
    #[inline]
    pub(super) fn is_refined(&self) -> bool {
        self.refinement().is_some()
    }

    #[inline]
    pub(super) fn is_outside_refinement(&self, level: Var) -> bool {
        Some(level) <= self.refinement()
    }

    /// What was worked out from the givens goes stale when their variables get their values.
    pub fn forget_assumptions(&mut self) {
        self.group.givens.iter_mut().for_each(|given| given.ready = None);
    }

    /// What follows from the givens, if they may bear on which types are equal.
    #[inline]
    pub(super) fn refinements(&mut self) -> Option<Rc<Assumptions>> {
        self.refinement()?;
        self.assumptions()
    }

    pub(super) fn assumptions(&mut self) -> Option<Rc<Assumptions>> {
        Some(self.assumptions_of(self.givens?))
    }

    pub fn vagueness(&mut self) -> Vagueness {
        self.refinements().map_or(Vagueness::None, |assumed| assumed.vagueness)
    }

    /// The equalities as they were given, outermost first.
    pub fn given_equalities(&mut self) -> Vec<(Ty, Ty)> {
        self.refinements().map(|assumed| assumed.equalities.clone()).unwrap_or_default()
    }

    fn assumptions_of(&mut self, givens: GivensId) -> Rc<Assumptions> {
        let Given { ref evidence, vagueness, outer, refinement, ref ready } =
            self.group.givens[givens.0 as usize];
        if let Some(ready) = ready {
            return Rc::clone(ready);
        }
        let evidence = evidence.clone();
        let mut assumed = outer.map(|outer| deep(|| self.assumptions_of(outer))).unwrap_or_default();
        let outside = (assumed.equalities.len(), assumed.vagueness);
        if vagueness > assumed.vagueness {
            Rc::make_mut(&mut assumed).vagueness = vagueness;
        }
        let is_undecided =
            evidence.iter().any(|&local| self.as_unsolved(self.terms.locals[local].ty).is_some());
        for local in evidence {
            assumed = self.learn(assumed, local);
        }
        if (assumed.equalities.len(), assumed.vagueness) != outside || is_undecided {
            Rc::make_mut(&mut assumed).boundary = refinement;
        }
        if !assumed.provisional {
            self.group.givens[givens.0 as usize].ready = Some(Rc::clone(&assumed));
        }
        assumed
    }

    fn learn(&mut self, mut assumed: Rc<Assumptions>, local: Local) -> Rc<Assumptions> {
        self.memo.refuel(FUEL);
        let constraint = self.resolved(self.terms.locals[local].ty);
        Rc::make_mut(&mut assumed).provisional |= self.has_unsolved(constraint);
        let mut pending = VecDeque::from([(constraint, self.add(Term::Local(local)))]);
        for _ in 0..SUPERCLASS_LIMIT {
            let Some((constraint, evidence)) = pending.pop_front() else { break };
            if self.store.has_holes(constraint) {
                Rc::make_mut(&mut assumed).vagueness = Vagueness::Anything;
            }
            if let Some((_, left, right)) = self.as_equality(constraint) {
                let evidence = match self.terms.terms[evidence] {
                    Term::Local(local) => Coercion::Local(local),
                    _ => Coercion::Evidence(evidence),
                };
                let equality = Equality { left, right, evidence: self.add_coercion(evidence) };
                assumed = self.learn_equality(assumed, equality);
                // A constraint such as `All c (x :: xs)` may say more now.
                let dictionaries = assumed.dictionaries.iter().filter(|given| !self.is_former(given.0));
                for given in dictionaries.copied().collect::<Vec<_>>() {
                    pending.extend(self.reduced_given(&assumed, given));
                }
            } else if assumed.dictionaries.iter().all(|&(seen, _)| seen != constraint) {
                Rc::make_mut(&mut assumed).dictionaries.push((constraint, evidence));
                pending.extend(self.reduced_given(&assumed, (constraint, evidence)));
                pending.extend(self.superclass_givens(constraint, evidence));
            }
        }
        assumed
    }

    /// What a given constraint with a family or a variable at its head rewrites to.
    fn reduced_given(
        &mut self,
        assumed: &Rc<Assumptions>,
        (constraint, evidence): (Ty, TermId),
    ) -> Option<(Ty, TermId)> {
        (!self.is_former(constraint)).then_some(())?;
        let (reduced, Proof::By(coercion)) =
            self.unifier_under(assumed.clone()).rewrite_head(constraint).ok()?
        else {
            return None;
        };
        Some((reduced, self.add(Term::Coerce(evidence, coercion))))
    }

    /// The superclasses of a given. Those of `forall a. Ord (f a)` are quantified as it is.
    fn superclass_givens(&mut self, constraint: Ty, evidence: TermId) -> Vec<(Ty, TermId)> {
        match self.view(constraint) {
            Node::Bind(Quantifier::Forall, binders, body) if self.memo.burn() => {
                let mut renaming = Substitution::default();
                let binders = self.rename_all(binders, &mut renaming);
                let (argument, body) =
                    (self.store.vector(&self.store.copy(binders)), self.substitute(body, &mut renaming));
                let applied = self.add(Term::TypeApply(evidence, argument));
                let inner = deep(|| self.superclass_givens(body, applied));
                self.wrap_givens(
                    inner,
                    |ty| Node::Bind(Quantifier::Forall, binders, ty),
                    |term| Term::TypeFun(binders, term),
                )
            }
            Node::Constrained(premise, body) if self.memo.burn() => {
                let local = self.add_local(premise);
                let argument = self.evidence_of(local);
                let applied = self.add(Term::EvidenceApply(evidence, argument));
                let inner = deep(|| self.superclass_givens(body, applied));
                self.wrap_givens(
                    inner,
                    |ty| Node::Constrained(premise, ty),
                    |term| Term::EvidenceFun(local, term),
                )
            }
            _ => {
                let superclasses = (0..).zip(self.superclasses(constraint).unwrap_or_default());
                superclasses
                    .map(|(position, ty)| (ty, self.add(Term::Superclass(position, evidence))))
                    .collect()
            }
        }
    }

    fn wrap_givens(
        &mut self,
        mut givens: Vec<(Ty, TermId)>,
        wrap_type: impl Fn(Ty) -> Node,
        wrap_term: impl Fn(TermId) -> Term,
    ) -> Vec<(Ty, TermId)> {
        givens.retain(|given| self.as_equality(given.0).is_none());
        givens.into_iter().map(|(ty, term)| (self.intern(wrap_type(ty)), self.add(wrap_term(term)))).collect()
    }

    /// A variable as evidence. One of an equality type is a coercion.
    pub fn evidence_of(&mut self, local: Local) -> TermId {
        let term = match self.as_equality(self.terms.locals[local].ty) {
            Some(_) => Term::Coercion(self.add_coercion(Coercion::Local(local))),
            None => Term::Local(local),
        };
        self.add(term)
    }
}
