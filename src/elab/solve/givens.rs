//! The dictionaries and equalities that `=>` and pattern matches give, made ready for use.

use std::rc::Rc;

use super::unify::Unifier;
use crate::elab::*;

/// How many superclasses one given is followed through. Only a cycle of classes comes near it.
const SUPERCLASS_LIMIT: usize = 500;

/// The innermost given in scope, and through it the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::elab) struct GivensId(u32);

/// What cannot be proved, yet is let through as a cast or a hole because a hole might have given it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::elab) enum Vagueness {
    #[default]
    None,
    /// Claims about type variables and families: a hole stands where a given might have been.
    Variables,
    /// A given contains a hole.
    Anything,
}

pub(in crate::elab) struct Given {
    evidence: Option<Local>,
    vagueness: Vagueness,
    outer: Option<GivensId>,
    /// How many unification variables are older.
    born: u32,
    ready: Option<Rc<Assumptions>>,
}

#[derive(Clone, Copy)]
pub(in crate::elab) struct Equality {
    pub left: Ty,
    pub right: Ty,
    pub evidence: CoercionId,
}

#[derive(Clone, Default)]
pub(in crate::elab) struct Assumptions {
    /// With their superclasses.
    pub dictionaries: Vec<(Ty, TermId)>,
    /// Left to right. A left side is a variable, or a family or variable applied, in normal form.
    pub rules: Vec<Equality>,
    /// About integers, and no rule.
    pub facts: Vec<Equality>,
    /// Every equality as it was given.
    pub equalities: Vec<(Ty, Ty)>,
    pub vagueness: Vagueness,
    /// A given has unsolved variables, so more may follow from it later.
    pub provisional: bool,
    /// How many unification variables are older than the innermost equality, or hole that may hide one.
    pub outer_metas: u32,
}

impl Elaborator<'_> {
    /// Binds evidence that is used unasked.
    pub(in crate::elab) fn assume(&mut self, name: Option<Ident>, constraint: Ty) -> Local {
        let name = name.unwrap_or(Ident { name: Name::ANONYMOUS, span: Span::default() });
        let local = self.bind_local(name, constraint, true);
        if name.name == Name::ANONYMOUS {
            // A hole's scope shows what is given.
            self.extend_scope(Name::ANONYMOUS, Binding::Term(local));
        }
        self.push_given(Some(local), Vagueness::None);
        local
    }

    /// Notes that a hole stands where something might have been given.
    pub(in crate::elab) fn assume_vaguely(&mut self, vagueness: Vagueness) {
        let known = self
            .place
            .givens
            .map_or(Vagueness::None, |givens| self.session.givens[givens.0 as usize].vagueness);
        if known < vagueness {
            self.push_given(None, vagueness);
        }
    }

    fn push_given(&mut self, evidence: Option<Local>, vagueness: Vagueness) {
        let (outer, born) = (self.place.givens, self.metas.count());
        self.session.givens.push(Given { evidence, vagueness, outer, born, ready: None });
        self.place.givens = Some(GivensId(self.session.givens.len() as u32 - 1));
    }

    /// Whether a unification variable is older than the innermost given.
    #[inline]
    pub(super) fn predates_givens(&self, born: u32) -> bool {
        self.place.givens.is_some_and(|givens| born < self.session.givens[givens.0 as usize].born)
    }

    pub(super) fn forget_assumptions(&mut self) {
        self.session.givens.iter_mut().for_each(|given| given.ready = None);
    }

    /// What follows from the givens in scope.
    #[inline]
    pub(in crate::elab) fn assumptions(&mut self) -> Option<Rc<Assumptions>> {
        Some(self.assumptions_of(self.place.givens?))
    }

    fn assumptions_of(&mut self, givens: GivensId) -> Rc<Assumptions> {
        let Given { evidence, vagueness, outer, born, ref ready } = self.session.givens[givens.0 as usize];
        if let Some(ready) = ready {
            return Rc::clone(ready);
        }
        let mut assumed = outer.map(|outer| deep(|| self.assumptions_of(outer))).unwrap_or_default();
        let outside = (assumed.equalities.len(), assumed.vagueness);
        Rc::make_mut(&mut assumed).vagueness = assumed.vagueness.max(vagueness);
        if let Some(local) = evidence {
            assumed = self.learn(assumed, local);
        }
        if (assumed.equalities.len(), assumed.vagueness) != outside {
            Rc::make_mut(&mut assumed).outer_metas = born;
        }
        if !assumed.provisional {
            self.session.givens[givens.0 as usize].ready = Some(Rc::clone(&assumed));
        }
        assumed
    }

    fn learn(&mut self, mut assumed: Rc<Assumptions>, local: Local) -> Rc<Assumptions> {
        self.memo.refuel(FUEL);
        let constraint = self.resolved(self.terms.locals[local].ty);
        let mut pending = std::collections::VecDeque::from([(constraint, self.add(Term::Local(local)))]);
        let (mut equalities, known) = (Vec::new(), Rc::make_mut(&mut assumed));
        known.provisional |= self.has_unsolved(constraint);
        for _ in 0..SUPERCLASS_LIMIT {
            let Some((constraint, evidence)) = pending.pop_front() else { break };
            if self.store.has_holes(constraint) {
                known.vagueness = Vagueness::Anything;
            }
            if let Some((_, left, right)) = self.as_equality(constraint) {
                let evidence = match self.terms.terms[evidence] {
                    Term::Local(local) => Coercion::Local(local),
                    _ => Coercion::Evidence(evidence),
                };
                known.equalities.push((left, right));
                equalities.push(Equality { left, right, evidence: self.add_coercion(evidence) });
            } else if known.dictionaries.iter().all(|&(seen, _)| seen != constraint) {
                known.dictionaries.push((constraint, evidence));
                for (position, superclass) in (0..).zip(self.superclasses(constraint).unwrap_or_default()) {
                    pending.push_back((superclass, self.add(Term::Superclass(position, evidence))));
                }
            }
        }
        let mut unifier = Unifier::plain(self);
        (unifier.with_evidence, unifier.assumed) = (true, Some(assumed));
        while let Some(equality) = equalities.pop()
            && unifier.cx.memo.burn()
        {
            unifier.orient(equality, &mut equalities);
        }
        unifier.assumed.unwrap_or_default()
    }
}

impl Unifier<'_, '_> {
    /// Turns one equality into a rule or a fact, or into smaller ones that it adds to `pending`.
    fn orient(&mut self, given: Equality, pending: &mut Vec<Equality>) -> Option<()> {
        self.normal_forms.clear();
        let ((left, to_left), (right, to_right)) =
            (self.normalize(given.left).ok()?, self.normalize(given.right).ok()?);
        let cx = &mut *self.cx;
        let mut evidence = given.evidence;
        if let Proof::By(step) = to_left {
            let back = cx.symmetric(step);
            evidence = cx.add_coercion(Coercion::Trans(back, evidence));
        }
        if let Proof::By(step) = to_right {
            evidence = cx.add_coercion(Coercion::Trans(evidence, step));
        }
        let (left, right) = (cx.whnf(left), cx.whnf(right));
        if cx.equivalent(left, right) || cx.is_wild(left) || cx.is_wild(right) {
            return None;
        }
        if let Some(parts) = cx.decompose(left, right) {
            for (position, (left, right)) in (0..).zip(parts) {
                pending.push(Equality {
                    left,
                    right,
                    evidence: cx.add_coercion(Coercion::Nth(position, evidence)),
                });
            }
            return None;
        }
        // KHole lets a side be used at a kind that the other lacks, so no rule may put one for the other.
        let kinds = [left, right].map(|side| cx.kind_of(side));
        if kinds[0] != kinds[1] && kinds.iter().any(|&kind| cx.store.has_holes(kind)) {
            Rc::make_mut(self.assumed.as_mut()?).vagueness = Vagueness::Anything;
            return None;
        }
        let equality = Equality { left, right, evidence };
        let (forward, backward) = (self.rank_as_rule(left, right), self.rank_as_rule(right, left));
        if forward.is_none() && backward.is_none() {
            let is_fact = matches!(self.cx.kind_of(left), Ty::INT | Ty::BOOL);
            Rc::make_mut(self.assumed.as_mut()?).facts.extend(is_fact.then_some(equality));
            return None;
        }
        let rule = if forward >= backward {
            equality
        } else {
            Equality { left: right, right: left, evidence: self.cx.symmetric(evidence) }
        };
        // What the new rule rewrites is no longer in normal form, and is learned again.
        let (cx, known) = (&mut *self.cx, Rc::make_mut(self.assumed.as_mut()?));
        pending.extend(known.rules.extract_if(.., |old| cx.contains(old.left, rule.left)));
        pending.extend(
            known
                .facts
                .extract_if(.., |old| cx.contains(old.left, rule.left) || cx.contains(old.right, rule.left)),
        );
        known.rules.push(rule);
        None
    }

    /// How good a rule `from` to `to` is, if it is one: a family goes first, then the newer variable.
    fn rank_as_rule(&mut self, from: Ty, to: Ty) -> Option<(u8, Var)> {
        let rank = match (self.cx.store.head(from), self.cx.node(from)) {
            _ if self.is_arithmetic(from) => return None,
            (_, Node::Var(var)) => (1, var),
            (Node::Var(var), _) => (0, var),
            _ if self.cx.is_family_application(from) => (2, Var::FIRST),
            _ => return None,
        };
        (!self.cx.contains(to, from)).then_some(rank)
    }
}

impl Elaborator<'_> {
    pub(super) fn contains(&mut self, whole: Ty, part: Ty) -> bool {
        let (mut pending, mut seen) = (vec![whole], Cache::default());
        while let Some(ty) = pending.pop() {
            let ty = self.whnf(ty);
            if ty == part {
                return true;
            } else if seen.get(ty).is_none() && !self.memo.exhausted() {
                seen.put(ty, ());
                pending.extend(self.store.children(ty));
            }
        }
        false
    }
}
