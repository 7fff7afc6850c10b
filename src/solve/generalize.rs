//! Generalization: the variables of a binding that nothing has solved become its quantifiers, and the
//! constraints that are stuck on them become its context.
//!
//! A variable belongs to a binding if its level is past the binding's boundary. Unifying it with one from
//! outside lowers its level, so in `\x -> let f y = [x, y] in …` the type of `y` is not generalized.

use rustc_hash::FxHashMap;

use super::goals::{Source, Status, Task};
use super::{Effort, GivensId, Proof, Solver, Vagueness};
use crate::core::{Constructors, Global, Local, Meta, Reduce, Relate, Substitute, Ty, TyVec, Var};
use crate::source::deep;

/// A binding whose type is being inferred.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    boundary: Var,
    first_goal: usize,
    /// The givens inside it, which its context joins once that is known.
    pub givens: GivensId,
}

impl Level {
    pub fn effort(self) -> Effort {
        Effort::Guess(self.first_goal)
    }
}

/// What a binding may be quantified over.
#[derive(Clone, Copy)]
pub(crate) struct Quantify {
    pub kinds: bool,
    /// Without them a constrained variable is left to its uses: the monomorphism restriction.
    pub constraints: bool,
    /// Also equalities, and variables that only the context mentions, as `s` in `MonadState s m => m ()`.
    pub relations: bool,
}

#[derive(Default)]
pub(crate) struct Scheme {
    pub vars: Vec<Var>,
    pub context: Vec<Local>,
}

#[derive(Default)]
pub(super) struct Generalized {
    pub vars: Vec<Var>,
    /// A quantifier is made last, yet is in scope in all of its binding: from this boundary on.
    boundaries: FxHashMap<Var, Var>,
}

impl Generalized {
    pub fn clear(&mut self) {
        if !self.vars.is_empty() {
            *self = Generalized::default();
        }
    }
}

impl Solver<'_> {
    pub fn enter_level(&mut self) -> Level {
        let (boundary, first_goal) = (self.boundary(), self.group.work.goals.len());
        Level { boundary, first_goal, givens: self.push_given(None, Vagueness::None, false) }
    }

    #[inline]
    pub(super) fn is_in_scope_at(&self, var: Var, level: Var) -> bool {
        var < level || self.group.generalized.boundaries.get(&var).is_some_and(|&boundary| boundary < level)
    }

    /// Counts variables that a header has bound among those that the group was generalized over.
    pub fn count_as_generalized(&mut self, vars: &[Var]) {
        self.group.generalized.vars.extend(vars);
    }

    /// Quantifies the unsolved, untouched kind variables of a declaration if `wanted`, and else defaults them.
    pub fn generalize_kinds(&mut self, ty: Ty, wanted: bool) {
        let mut counts = [0, 0];
        self.visit_unsolved(ty, |this, meta| {
            let is_kind = this.metas.state(meta).kind == Ty::SORT;
            this.quantify_or_default(meta, wanted && is_kind, &mut counts);
        });
    }

    /// The same for a signature inside a term, whose other variables are left to the term.
    pub fn generalize_signature(&mut self, level: Level, ty: Ty, wanted: bool) -> Vec<Var> {
        let (first, mut counts) = (self.group.generalized.vars.len(), [0, 0]);
        self.visit_unsolved(ty, |this, meta| {
            let state = this.metas.state(meta);
            if state.level > level.boundary && state.kind == Ty::SORT {
                this.quantify_or_default(meta, wanted, &mut counts);
            }
        });
        self.bind_at(level, first)
    }

    /// Generalizes bindings of these types, after all that follows inside them has been worked out.
    pub fn generalize(&mut self, level: Level, types: &[Ty], quantify: Quantify) -> Scheme {
        let (first, stuck) = (self.group.generalized.vars.len(), self.group.work.stuck(level.first_goal));
        let mut related: Vec<TyVec> = Vec::new();
        if quantify.constraints {
            related.extend(stuck.iter().map(|&position| self.group.work.goals[position].types()));
        } else {
            for &position in &stuck {
                self.constrained_by(position).into_iter().for_each(|ty| self.confine(ty, level.boundary));
            }
        }
        let mut counts = [0, 0];
        for &ty in types {
            counts = [0, 0];
            self.quantify_within(level, ty, quantify.kinds, &mut counts);
        }
        while quantify.relations
            && let Some(next) = related.iter().position(|types| self.mentions_quantifier(types, level))
        {
            related
                .swap_remove(next)
                .into_iter()
                .for_each(|ty| self.quantify_within(level, ty, quantify.kinds, &mut counts));
        }
        let vars = self.bind_at(level, first);
        if vars.is_empty() || !quantify.constraints {
            return Scheme { vars, context: Vec::new() };
        }
        let needed = self.needed_context(level, &stuck, quantify.relations);
        let context: Vec<Local> =
            self.minimal(needed).into_iter().map(|constraint| self.add_local(constraint)).collect();
        self.assume_afterwards(level.givens, &context, level.boundary);
        Scheme { vars, context }
    }

    /// The types whose variables a stuck goal keeps monomorphic. One that waits on something unknown might have
    /// been met, and so keeps none.
    fn constrained_by(&mut self, position: usize) -> TyVec {
        let goal = &self.group.work.goals[position];
        let (task, givens, types) = (goal.task.clone(), goal.givens, goal.types());
        let is_vague = types.iter().any(|&ty| self.has_met_hole(ty));
        match task {
            // A class of a lone variable would be stuck all the same.
            Task::Class(constraint, _) if self.is_of_lone_variable(constraint) => types,
            Task::Class(..) | Task::Equal(..) if is_vague => TyVec::new(),
            Task::Equal(left, right) if self.under(givens, |this| this.holds_already(left, right)) => {
                TyVec::new()
            }
            Task::Class(..) | Task::Equal(..) | Task::Labels(_) => types,
        }
    }

    /// Whether a type has the unknown one inside it, which is what a touched variable becomes in place of a quantifier.
    pub fn may_have_lost_a_quantifier(&mut self, ty: Ty) -> bool {
        !self.store.is_first_order
            && !self.is_unknown(ty)
            && self.kind_of(ty) == Ty::STAR
            && self.contains(ty, Ty::UNKNOWN)
    }

    fn is_of_lone_variable(&mut self, constraint: Ty) -> bool {
        matches!(self.type_arguments(constraint)[..], [only] if self.as_unsolved(only).is_some())
    }

    /// Whether an equality only waits for its coercion, as `Item [a] ~ a` does while `a` is unsolved.
    fn holds_already(&mut self, left: Ty, right: Ty) -> bool {
        self.probe(|this| {
            let [left, right] = [left, right].map(|side| this.normal_form(side).map_or(side, |it| it.0));
            matches!(this.unify(left, right), Ok(Proof::Same | Proof::By(_)))
        })
    }

    fn bind_at(&mut self, level: Level, first: usize) -> Vec<Var> {
        let Generalized { vars, boundaries } = &mut self.group.generalized;
        boundaries.extend(vars[first..].iter().map(|&var| (var, level.boundary)));
        vars[first..].to_vec()
    }

    fn quantify_within(&mut self, level: Level, ty: Ty, kinds: bool, counts: &mut [u32; 2]) {
        let first = self.group.generalized.vars.len();
        self.visit_unsolved(ty, |this, meta| {
            let state = this.metas.state(meta);
            if state.level > level.boundary {
                // No quantifier can stand outside the binder of a variable in its kind.
                let wanted = if state.kind == Ty::SORT {
                    kinds
                } else {
                    this.makes_sense_outside(&[state.kind], level)
                };
                this.quantify_or_default(meta, wanted, counts);
                this.bind_at(level, first.max(this.group.generalized.vars.len().saturating_sub(1)));
            }
        });
    }

    fn is_quantifier_of(&self, var: Var, level: Level) -> bool {
        self.group.generalized.boundaries.get(&var) == Some(&level.boundary)
    }

    fn mentions_quantifier(&mut self, types: &[Ty], level: Level) -> bool {
        self.free_vars(types)
            .into_iter()
            .any(|var| self.is_quantifier_of(var, level) && !self.store.is_kind_var(var))
    }

    /// Whether the types mention nothing that is bound inside the binding, its quantifiers apart.
    fn makes_sense_outside(&mut self, types: &[Ty], level: Level) -> bool {
        let is_outside =
            |this: &Self, var| this.is_in_scope_at(var, level.boundary) || this.is_quantifier_of(var, level);
        self.free_vars(types).into_iter().all(|var| is_outside(self, var))
    }

    fn quantify_or_default(&mut self, meta: Meta, wanted: bool, counts: &mut [u32; 2]) {
        let state = self.metas.state(meta);
        if state.written.is_some() || state.touched || !wanted {
            return self.default(meta);
        }
        let is_kind = state.kind == Ty::SORT;
        let count = &mut counts[usize::from(is_kind)];
        let name = match (is_kind, *count) {
            (true, 0) => "k".to_owned(),
            (true, count) => format!("k{count}"),
            (false, count @ 0..10) => char::from(b'a' + count as u8).to_string(),
            (false, count) => format!("t{count}"),
        };
        *count += 1;
        let name = self.store.names.intern(&name);
        let var = self.store.fresh_var(name, state.kind);
        self.store.vars[var].is_inferred = true;
        self.quantify(meta, var);
    }

    pub(super) fn quantify(&mut self, meta: Meta, var: Var) {
        self.group.generalized.vars.push(var);
        let var = self.store.var(var);
        self.metas.assign(meta, var);
    }

    /// What is left of the stuck goals that mention the new quantifiers, where a context can say it.
    fn needed_context(&mut self, level: Level, stuck: &[usize], equalities: bool) -> Vec<Ty> {
        let mut needed = Vec::new();
        for &position in stuck {
            let goal = &self.group.work.goals[position];
            let (task, source, givens, types) = (goal.task.clone(), goal.source, goal.givens, goal.types());
            if matches!(source, Source::Class(_, false) | Source::Hint)
                || !self.mentions_quantifier(&types, level)
            {
                continue;
            }
            let mut parts = Vec::new();
            self.under(givens, |this| match task {
                Task::Class(constraint, depth) => this.simplify(constraint, depth, source, true, &mut parts),
                Task::Equal(left, right) if equalities => {
                    parts.extend(this.stuck_equalities(left, right).into_iter().map(|it| (it, 0)))
                }
                Task::Equal(..) | Task::Labels(_) => {}
            });
            let count = parts.len();
            parts.retain(|&(part, _)| self.can_be_in_context(part, level));
            if parts.len() == count && count > 0 {
                self.group.work.goals[position].status = Status::Done;
            }
            needed.extend(parts.into_iter().map(|(part, _)| self.resolved(part)));
        }
        needed
    }

    /// The equalities about families that `left ~ right` comes down to.
    pub(super) fn stuck_equalities(&mut self, mut left: Ty, mut right: Ty) -> TyVec {
        (left, right) = (self.expose(left), self.expose(right));
        if self.holds_already(left, right) {
            return TyVec::new();
        }
        if self.is_family_application(left) || self.is_family_application(right) {
            let (kind, [left, right]) = (
                self.kind_of(left),
                [left, right].map(|side| self.normal_form(side).map_or(side, |it| it.0)),
            );
            return TyVec::from_slice(&[self.store.equality(kind, left, right)]);
        }
        let parts = self.decompose(left, right).filter(|_| self.memo.burn()).unwrap_or_default();
        parts.into_iter().flat_map(|(left, right)| deep(|| self.stuck_equalities(left, right))).collect()
    }

    fn can_be_in_context(&mut self, constraint: Ty, level: Level) -> bool {
        let (any, mut is_undecided) = (self.store.con(Global::ANY), false);
        self.visit_unsolved(constraint, |this, meta| {
            is_undecided |= this.metas.state(meta).level > level.boundary
        });
        let constraint = self.resolved(constraint);
        !(is_undecided || self.store.has_holes(constraint) || self.contains(constraint, any))
            && self.mentions_quantifier(&[constraint], level)
            && self.makes_sense_outside(&[constraint], level)
    }

    /// Without the constraints that others imply. Subclasses come first.
    pub(super) fn minimal(&mut self, constraints: Vec<Ty>) -> Vec<Ty> {
        let mut ranked: Vec<(Ty, usize, Vec<Ty>)> = Vec::new();
        for constraint in constraints {
            if ranked.iter().all(|earlier| earlier.0 != constraint) {
                let (depth, implied) = self.implied_by(constraint);
                ranked.push((constraint, depth, implied));
            }
        }
        ranked.sort_by_key(|entry| std::cmp::Reverse(entry.1));
        let (mut kept, mut known) = (Vec::new(), Vec::new());
        for (constraint, _, implied) in ranked {
            if !known.iter().any(|&other| self.equivalent(other, constraint)) {
                kept.push(constraint);
                known.extend(implied);
            }
        }
        kept
    }

    /// How many layers of superclasses a constraint has, and itself with all of them.
    pub(super) fn implied_by(&mut self, constraint: Ty) -> (usize, Vec<Ty>) {
        const MOST: usize = 256;
        let (mut all, mut depth, mut start) = (vec![constraint], 0, 0);
        while start < all.len() && all.len() < MOST {
            let layer = std::mem::replace(&mut start, all.len())..all.len();
            for position in layer {
                all.extend(self.superclasses(all[position]).unwrap_or_default());
            }
            depth += 1;
        }
        (depth, all)
    }
}
