//! One step in meeting a class constraint: by a given, by a built-in rule, or by an instance.

use smallvec::SmallVec;

use super::goals::{Source, Status, Task};
use super::unify::Unifier;
use super::{Answer, Clash, GivensId, Proof, Solver, Vagueness};
use crate::core::{
    Constructors, Context, Derivation, FUEL, Global, Local, Node, Origin, Overlap, Quantifier, Reduce,
    Substitute, Substitution, Term, TermId, Ty, TyVec, Types,
};
use crate::source::deep;

/// How deep instances may call on instances.
pub(crate) const SEARCH_DEPTH: u32 = 200;
/// How many different instances one dictionary may be built from.
pub(crate) const SEARCH_SIZE: u32 = 20_000;

/// What a constraint in normal form comes down to.
pub(super) enum Step {
    Equality(Ty, Ty),
    /// The evidence of a given, and why that is this constraint.
    Given(TermId, Proof),
    /// The context of an instance or a quantified given, at the types that its head has matched.
    Rule(Rule),
    /// The superclasses of a constraint that is nothing more, as a tuple is.
    Parts(TyVec),
    Derived(Derivation, TyVec),
    /// It has a `forall` or `=>` of its own.
    Quantified,
    Overlap(Global, Global),
    /// What meets it depends on variables that are not yet solved.
    Blocked,
    /// An instance that cannot be seen may be more specific than the one that matches.
    Unseen,
    Missing,
}

pub(super) struct Rule {
    pub evidence: Term,
    pub ty: Ty,
    pub found: Substitution,
}

impl Solver<'_> {
    pub(super) fn step(&mut self, constraint: Ty) -> Step {
        let reduced = self.whnf(constraint);
        let class = match self.store.head(reduced) {
            Node::Con(Global::EQUAL) if let Some((_, left, right)) = self.as_equality(reduced) => {
                return Step::Equality(left, right);
            }
            Node::Con(class) if self.store.is_rigid(reduced) => Some(class),
            _ => None,
        };
        let is_open = self.is_open(reduced);
        if let Some(step) = self.by_givens(constraint, class, is_open) {
            return step;
        }
        match (class, self.node(reduced)) {
            (_, Node::Bind(Quantifier::Forall, ..) | Node::Constrained(..)) => Step::Quantified,
            (Some(class), _) if self.is_transparent(class) => {
                Step::Parts(self.superclasses(reduced).unwrap_or_default())
            }
            (Some(class), _) => {
                self.by_built_in_rule(class, reduced).unwrap_or_else(|| self.by_instance(reduced, is_open))
            }
            _ if is_open => Step::Blocked,
            _ => Step::Missing,
        }
    }

    /// Whether a type, or a given that may bear on it, has a variable to solve.
    pub(super) fn is_open(&mut self, ty: Ty) -> bool {
        self.has_unsolved(ty) || self.refinements().is_some_and(|assumed| assumed.provisional)
    }

    fn is_transparent(&self, class: Global) -> bool {
        class == Global::EQUAL_CONSTRAINT || matches!(self.store.globals[class].origin, Origin::Tuple(..))
    }

    fn by_givens(&mut self, constraint: Ty, class: Option<Global>, is_open: bool) -> Option<Step> {
        let (assumed, mut may_match) = (self.assumptions()?, false);
        if let Some(&(_, evidence)) = assumed.dictionaries.iter().rfind(|given| given.0 == constraint) {
            return Some(Step::Given(evidence, Proof::Same));
        }
        for &(given, evidence) in assumed.dictionaries.iter().rev() {
            let reduced = self.whnf(given);
            if let Node::Bind(Quantifier::Forall, ..) | Node::Constrained(..) = self.node(reduced) {
                // A quantified given is a local instance.
                let (shape, mut found) = (self.shape_of(reduced), Substitution::default());
                if self.matches(shape.result, constraint, &shape.vars, &mut found) {
                    return Some(Step::Rule(Rule { evidence: self.terms.terms[evidence], ty: given, found }));
                }
            } else if self.is_former(reduced) && class.map(Node::Con) != Some(self.store.head(reduced)) {
                continue;
            }
            let (probe, before) = (self.begin_probe(), self.metas.changed.len());
            let mut unifier = Unifier::under_givens(self);
            unifier.excuse = Vagueness::None;
            let verdict = unifier.run(given, constraint);
            let has_guessed = self.metas.changed.len() > before;
            self.end_probe(probe);
            match verdict {
                Ok(proof @ (Proof::Same | Proof::By(_))) if !has_guessed => {
                    return Some(Step::Given(evidence, proof));
                }
                Ok(_) => may_match = true,
                Err(_) => {}
            }
        }
        // An instance must not take what a given may turn out to meet.
        match is_open {
            _ if !may_match => None,
            true => (!self.group.work.may_guess).then_some(Step::Blocked),
            false => (self.store.is_first_order && self.store.has_holes(constraint)).then_some(Step::Unseen),
        }
    }

    fn by_instance(&mut self, constraint: Ty, is_open: bool) -> Step {
        let candidates = match self.key(constraint) {
            Some((class, None)) => self.general_ones(class),
            Some((class, head)) => self.filed_under(class, head),
            None => return Step::Missing,
        };
        let mut matching = SmallVec::<[(Global, Substitution); 2]>::new();
        for instance in candidates {
            let (shape, mut found) = (self.shape(instance), Substitution::default());
            let head = self.index.normal_heads.get(&instance).copied().unwrap_or(shape.result);
            if self.matches(head, constraint, &shape.vars, &mut found) {
                matching.push((instance, found));
            }
        }
        let all: SmallVec<[Global; 4]> = matching.iter().map(|candidate| candidate.0).collect();
        matching.retain(|candidate| !all.iter().any(|&other| self.takes_place_of(other, candidate.0)));
        matching.sort_by_key(|candidate| self.overlap(candidate.0).is_incoherent);
        match &matching[..] {
            [] if is_open => return Step::Blocked,
            [] => return Step::Missing,
            [(first, _), (second, _), ..] if !self.overlap(*second).is_incoherent => {
                return Step::Overlap(*first, *second);
            }
            _ => {}
        }
        let (instance, found) = matching.swap_remove(0);
        if self.may_yield_to_unseen(instance, constraint) {
            return Step::Unseen;
        }
        if is_open && !self.overlap(instance).is_incoherent && self.has_rival(constraint, &all) {
            return Step::Blocked;
        }
        Step::Rule(Rule {
            evidence: Term::Global(instance),
            ty: self.store.globals[instance].classifier,
            found,
        })
    }

    fn may_yield_to_unseen(&mut self, instance: Global, constraint: Ty) -> bool {
        self.overlap(instance).yields && self.is_for_known_types(constraint) && {
            let mentioned = self.declarations_in(constraint);
            self.world.hides_instances(self.store, &mentioned)
        }
    }

    fn overlap(&self, instance: Global) -> Overlap {
        self.store.globals[instance].details().overlap
    }

    /// Whether `specific` is strictly more specific than `general`, and one of them allows the overlap.
    fn takes_place_of(&mut self, specific: Global, general: Global) -> bool {
        let (above, below) = (self.overlap(specific), self.overlap(general));
        let is_allowed = above.overrides || above.is_incoherent || below.yields || below.is_incoherent;
        let mut covers = |wide: Global, narrow: Global| {
            let (wide, narrow) = (self.shape(wide), self.shape(narrow));
            self.matches(wide.result, narrow.result, &wide.vars, &mut Substitution::default())
        };
        is_allowed && specific != general && covers(general, specific) && !covers(specific, general)
    }

    /// Whether an instance that does not match now may do so once the variables are solved.
    fn has_rival(&mut self, constraint: Ty, matching: &[Global]) -> bool {
        let mut rivals = self.candidates(constraint);
        rivals.retain(|rival| !matching.contains(rival) && !self.overlap(*rival).is_incoherent);
        rivals.into_iter().any(|rival| self.unifies_with_instance(rival, constraint) != Answer::No(()))
    }

    /// The constraints that a rule asks for. What its head leaves open is left to inference.
    fn premises_of(&mut self, Rule { ty, mut found, .. }: Rule) -> TyVec {
        let shape = self.shape_of(ty);
        self.complete(&shape.vars, &mut found);
        shape.context.iter().map(|&premise| self.substitute(premise, &mut found)).collect()
    }

    /// Takes a goal as far as it goes. Each part of it that is stuck becomes a goal of its own.
    pub(super) fn attempt_class(&mut self, constraint: Ty, depth: u32, source: Source) -> Status {
        let mut stuck = Vec::new();
        self.simplify(constraint, depth, source, false, &mut stuck);
        if matches!(stuck[..], [(_, own)] if own == depth) {
            return Status::Stuck;
        }
        stuck.into_iter().for_each(|(part, depth)| self.push_stuck(Task::Class(part, depth), source));
        Status::Done
    }

    /// Adds to `stuck` what is left of a constraint, in normal form. Unless `closed_too`, a part with no
    /// unsolved variable is passed over, as it has nothing to tell inference.
    pub(super) fn simplify(
        &mut self,
        constraint: Ty,
        depth: u32,
        source: Source,
        closed_too: bool,
        stuck: &mut Vec<(Ty, u32)>,
    ) {
        if depth > SEARCH_DEPTH || !(closed_too || self.is_open(constraint)) {
            return;
        }
        let constraint = self.resolved(constraint);
        let Ok((constraint, _)) = self.normal_form(constraint) else { return };
        if self.group.work.seen.contains(&(self.givens, constraint)) {
            return;
        }
        let mut step = self.step(constraint);
        if matches!(step, Step::Blocked | Step::Rule(_)) && self.improve(constraint) {
            step = self.step(constraint);
        }
        let premises = match step {
            Step::Given(..) => return,
            Step::Unseen => return self.touch(constraint),
            Step::Equality(left, right) => return self.push_goal(Task::Equal(left, right), source),
            Step::Rule(Rule { evidence: Term::Global(_), .. })
                if closed_too && self.depends_on_use(constraint) =>
            {
                return stuck.push((constraint, depth));
            }
            Step::Rule(rule) => self.premises_of(rule),
            Step::Parts(parts) | Step::Derived(_, parts) => parts,
            Step::Quantified if !closed_too => {
                return self.simplify_under_quantifiers(constraint, depth, source);
            }
            Step::Quantified => return self.simplify_out_of_quantifiers(constraint, depth, source, stuck),
            Step::Overlap(..) | Step::Blocked | Step::Missing => {
                return stuck.push((constraint, depth));
            }
        };
        if !premises.is_empty() && self.group.work.seen.len() < 16 * SEARCH_SIZE as usize {
            self.group.work.seen.insert((self.givens, constraint));
            premises
                .into_iter()
                .for_each(|premise| deep(|| self.simplify(premise, depth + 1, source, closed_too, stuck)));
        }
    }

    /// Whether another instance may take over once the variables are chosen. With an overlappable `Show t`, an
    /// inferred context keeps `Show a` as it is.
    fn depends_on_use(&mut self, constraint: Ty) -> bool {
        self.store.is_first_order
            && self.probe(|this| {
                let (vars, mut fresh) = (this.free_vars(&[constraint]), Substitution::default());
                this.complete(&vars, &mut fresh);
                let open = this.substitute(constraint, &mut fresh);
                matches!(this.by_instance(open, true), Step::Blocked)
            })
    }

    fn simplify_under_quantifiers(&mut self, constraint: Ty, depth: u32, source: Source) {
        let (_, givens, body) = self.open_constraint(constraint);
        self.under(givens, |this| this.push_goal(Task::Class(body, depth + 1), source));
    }

    /// `forall b. Show b => Show (Either a b)` comes down to `Show a`, which can stand outside the quantifier.
    fn simplify_out_of_quantifiers(
        &mut self,
        constraint: Ty,
        depth: u32,
        source: Source,
        stuck: &mut Vec<(Ty, u32)>,
    ) {
        let (first, mut parts) = (self.store.next_var(), Vec::new());
        let (_, givens, body) = self.open_constraint(constraint);
        self.under(givens, |this| deep(|| this.simplify(body, depth + 1, source, true, &mut parts)));
        let types: TyVec = parts.iter().map(|part| part.0).collect();
        match self.free_vars(&types).into_iter().all(|var| var < first) {
            true => stuck.extend(parts),
            false => stuck.push((constraint, depth)),
        }
    }

    /// Opens the binders and premises of a quantified constraint. Gives them, the givens inside, and its body.
    pub(super) fn open_constraint(
        &mut self,
        mut ty: Ty,
    ) -> (Vec<Result<Types, Local>>, Option<GivensId>, Ty) {
        let (mut opened, mut givens, mut renaming) = (Vec::new(), self.givens, Substitution::default());
        while self.memo.burn() {
            ty = match self.view(ty) {
                Node::Bind(Quantifier::Forall, binders, body) => {
                    opened.push(Ok(self.rename_all(binders, &mut renaming)));
                    body
                }
                Node::Constrained(premise, body) => {
                    let premise = self.substitute(premise, &mut renaming);
                    let local = self.add_local(premise);
                    opened.push(Err(local));
                    givens = Some(self.under(givens, |this| this.assume(local)));
                    body
                }
                _ => break,
            };
        }
        (opened, givens, self.substitute(ty, &mut renaming))
    }

    pub(super) fn normal_form(&mut self, constraint: Ty) -> Result<(Ty, Proof), Clash> {
        self.memo.refuel(FUEL);
        if !self.is_refined() && !self.has_family(constraint) {
            return if self.memo.exhausted() { Err(Clash::Limit) } else { Ok((constraint, Proof::Same)) };
        }
        Unifier::under_givens(self).normalize(constraint)
    }
}
