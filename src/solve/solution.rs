//! Solving one variable: the occurs check, the scope check, and keeping holes out of solutions.

use rustc_hash::FxHashSet;

use super::metas::State;
use super::unify::{Unifier, Verdict};
use super::{Clash, Proof, Solver, Vagueness};
use crate::core::{
    Cache, Context, Meta, Node, Quantifier, Reduce, Substitute, Substitution, Ty, TyVec, Types, Var, VarInfo,
};
use crate::source::deep;

/// The holes that one solution may turn into variables. It keeps a shared type from being unshared.
const HOLE_BUDGET: u32 = 256;

/// Makes a type fit to be the solution of one variable.
struct Pruning {
    target: Ty,
    state: State,
    bound: FxHashSet<Var>,
    holes_left: u32,
    /// The result is only consistent with the type that it came from, or equal to it by a given.
    loosened: bool,
    seen: Cache<Ty, Ty>,
}

impl Solver<'_> {
    /// Solves `meta` if `ty`, which is resolved, has nothing in it to check or to change.
    pub(super) fn assign_as_it_is(&mut self, meta: Meta, ty: Ty) -> bool {
        let (store, State { kind, level, written, .. }) = (&*self.store, self.metas.state(meta));
        let fits = match (kind, store.node(ty)) {
            _ if written.is_some() => false,
            (_, Node::Meta(other)) => {
                let theirs = self.metas.state(other);
                let joins = theirs.kind == kind && theirs.written.is_none() && !store.has_metas(kind);
                if joins {
                    self.metas.join(meta, other);
                }
                return joins;
            }
            _ if store.has_metas(ty) || store.has_holes(ty) => false,
            (Ty::SORT, Node::Star | Node::Constraint | Node::Arrow(..)) => !store.may_mention(ty, Var::FIRST),
            (Ty::SORT, _) => false,
            _ if self.is_outside_refinement(level) => false,
            (_, Node::Var(var)) => var < level && store.vars[var].kind == kind,
            (_, Node::Con(_) | Node::Arrow(..) | Node::Apply(..)) => {
                !store.may_mention(ty, level) && self.kind_of(ty) == kind
            }
            _ => false,
        };
        if fits {
            self.metas.assign(meta, ty);
        }
        fits
    }
}

impl Unifier<'_, '_> {
    /// `variable` is the node of `meta`, which is unsolved.
    pub(super) fn solve(&mut self, meta: Meta, variable: Ty, ty: Ty) -> Verdict {
        if self.would_guess(meta, ty) {
            return Ok(Proof::Later);
        }
        match self.assign(meta, variable, ty) {
            Err(Clash::Escape(_)) if self.excuse != Vagueness::None => {
                self.cx.touch(variable);
                self.cx.touch(ty);
                Ok(Proof::Later)
            }
            // A family may drop the offending argument.
            Err(Clash::Escape(_) | Clash::Infinite(_)) if self.with_evidence && self.rewrites(ty) => {
                let (normal, _) = self.normalize(ty)?;
                self.unify(variable, normal).map(|_| Proof::Later)
            }
            Err(clash @ Clash::Infinite(_))
                if self.with_evidence && self.cx.occurs_outside_families(meta, ty) =>
            {
                Err(clash)
            }
            Err(clash @ (Clash::Infinite(_) | Clash::Escape(_)))
                if self.with_evidence && self.cx.has_open_family(ty) =>
            {
                // `a ~ [Element a]` says that `a` is a list.
                let reduced = self.cx.whnf(ty);
                if matches!(clash, Clash::Infinite(_))
                    && self.cx.store.is_first_order
                    && self.cx.is_former(reduced)
                {
                    let outline = self.with_variables_for_families(reduced);
                    _ = self.assign(meta, variable, outline);
                }
                Ok(Proof::Later)
            }
            Err(Clash::Infinite(_)) if self.with_evidence && self.cx.is_family_application(ty) => {
                Ok(Proof::Later)
            }
            verdict => verdict,
        }
    }

    /// Under `a ~ Int`, a variable from outside that meets `List Int` may be `List a`. Its other uses speak first.
    fn would_guess(&mut self, meta: Meta, ty: Ty) -> bool {
        let (cx, Some(assumed)) = (&mut *self.cx, &self.assumed) else { return false };
        self.with_evidence
            && !cx.group.work.may_guess
            && Some(cx.metas.state(meta).level) <= assumed.boundary
            && {
                let reduced = cx.whnf(ty);
                // In `e \\ proof`, only the second argument says what is given to the first.
                let may_yet_refine = assumed.provisional
                    && (!assumed.equalities.is_empty()
                        || assumed.dictionaries.iter().any(|given| cx.as_unsolved(given.0).is_some()));
                let is_refined =
                    self.excuse == Vagueness::Anything || !assumed.rules.is_empty() || may_yet_refine;
                match cx.node(reduced) {
                    Node::Var(_) => is_refined || self.excuse != Vagueness::None,
                    Node::Meta(_) => false,
                    _ => is_refined && !cx.is_wild(reduced),
                }
            }
    }

    fn with_variables_for_families(&mut self, ty: Ty) -> Ty {
        let reduced = self.cx.whnf(ty);
        if self.cx.is_family_application(reduced) {
            let kind = self.cx.kind_of(reduced);
            return self.cx.fresh_type(kind);
        } else if !matches!(self.cx.node(reduced), Node::Apply(..) | Node::Arrow(..)) || !self.cx.memo.burn()
        {
            return ty;
        }
        let parts = self.cx.store.children(reduced).into_iter();
        let mut parts =
            parts.map(|part| deep(|| self.with_variables_for_families(part))).collect::<TyVec>().into_iter();
        self.cx.map_children(reduced, |_, part| parts.next().unwrap_or(part))
    }

    fn rewrites(&mut self, ty: Ty) -> bool {
        matches!(self.normalize(ty), Ok((_, Proof::By(_))))
    }

    fn assign(&mut self, meta: Meta, variable: Ty, ty: Ty) -> Verdict {
        let state = self.cx.metas.state(meta);
        let cx = &mut *self.cx;
        if cx.store.has_holes(ty) || cx.store.has_metas(ty) {
            let head = cx.whnf(ty);
            if head == variable {
                return Ok(Proof::Same);
            } else if cx.is_wild(head) {
                cx.touch(variable);
                cx.touch(ty);
                return Ok(Proof::Gradual);
            }
        }
        let mut kinds = Proof::Same;
        match cx.node(ty) {
            Node::Vector(_) if state.may_be_vector => {}
            Node::Vector(items) => return Err(Clash::Length(cx.store.items(items).len(), 1)),
            Node::Single(..) | Node::Sort => return Err(Clash::Differ(variable, ty)),
            _ if state.kind == Ty::SORT => {}
            _ => {
                let kind = cx.kind_of(ty);
                kinds = self.unify_kinds(kind, state.kind).map_err(|_| Clash::Differ(variable, ty))?;
            }
        }
        if let (Node::Meta(other), Proof::Same) = (self.cx.node(ty), kinds) {
            return self.join(meta, other).ok_or(Clash::Differ(variable, ty));
        }
        if state.written.is_some() {
            return Err(Clash::Differ(variable, ty));
        }
        let (bound, seen) = Default::default();
        let mut pruning =
            Pruning { target: variable, state, bound, holes_left: HOLE_BUDGET, loosened: false, seen };
        let made = self.cx.metas.count();
        let mut solution = self.prune_at_its_kind(ty, &mut pruning)?;
        if pruning.loosened && self.reduces_to_new_variable(solution, made) {
            self.cx.touch(variable);
            return Ok(Proof::Gradual);
        }
        if kinds != Proof::Same {
            solution = self.cx.intern(Node::Cast(solution, state.kind));
        }
        if state.touched && self.assumed.as_ref().is_some_and(|assumed| Some(state.level) <= assumed.boundary)
        {
            self.cx.metas.update(meta, |state| state.is_guessed = true);
        }
        self.cx.metas.assign(meta, solution);
        Ok(if pruning.loosened || kinds != Proof::Same { Proof::Later } else { Proof::Same })
    }

    /// `Item [?]` is as good as a hole. Solving to `Item [b]` would only pass the same question on to `b`.
    fn reduces_to_new_variable(&mut self, solution: Ty, made: u32) -> bool {
        let reduced = self.cx.whnf(solution);
        self.cx.is_family_application(reduced)
            && self.rewrite_head(reduced).is_ok_and(
                |(exposed, _)| matches!(self.cx.node(exposed), Node::Meta(Meta(index)) if index >= made),
            )
    }

    fn join(&mut self, left: Meta, right: Meta) -> Option<Proof> {
        let metas = &mut self.cx.metas;
        if let (Some((_, first)), Some((_, second))) = (metas.state(left).written, metas.state(right).written)
        {
            (first != second).then_some(())?;
        }
        metas.join(left, right);
        let state = metas.state(left);
        self.cx.confine(state.kind, state.level);
        if state.touched {
            self.cx.touch(state.kind);
        }
        Some(Proof::Same)
    }

    /// `in_passing` is set on an arrow's side, where a hole may stand for a vector.
    #[inline]
    fn prune(&mut self, ty: Ty, pruning: &mut Pruning, in_passing: bool) -> Result<Ty, Clash> {
        let store = &self.cx.store;
        let may_quantify = pruning.state.kind == Ty::SORT && store.may_mention(ty, Var::FIRST);
        if !(store.has_metas(ty)
            || store.has_holes(ty)
            || store.may_mention(ty, pruning.state.level)
            || may_quantify)
        {
            return Ok(ty);
        }
        let ty = self.cx.resolve(ty);
        if let Some(known) = pruning.seen.get(ty) {
            return Ok(known);
        }
        let holes_left = pruning.holes_left;
        let pruned = deep(|| self.prune_node(ty, pruning, in_passing))?;
        // Two uses of a hole get two variables.
        Ok(if pruning.holes_left == holes_left { pruning.seen.put(ty, pruned) } else { pruned })
    }

    fn prune_node(&mut self, ty: Ty, pruning: &mut Pruning, in_passing: bool) -> Result<Ty, Clash> {
        let (cx, State { level, touched, .. }) = (&mut *self.cx, pruning.state);
        if cx.store.has_holes(ty) && pruning.holes_left > 0 {
            let head = cx.whnf(ty);
            // A solution's own holes become fresh touched variables.
            if cx.is_wild(head) {
                let kind = cx.kind_of(ty);
                let kind = self.prune_keeping_holes(kind, pruning)?;
                (pruning.holes_left, pruning.loosened) = (pruning.holes_left - 1, true);
                let kind =
                    if matches!(self.cx.node(kind), Node::Vector(_)) { return Ok(Ty::UNKNOWN) } else { kind };
                return Ok(self.cx.new_meta(kind, |state| {
                    (state.level, state.touched, state.may_be_vector) = (level, true, in_passing);
                }));
            }
            let (folded, _) = cx.store.spine(ty);
            if head != ty && cx.store.has_holes(folded) && !matches!(cx.node(ty), Node::Cast(..)) {
                return self.prune(head, pruning, in_passing);
            }
        }
        match cx.node(ty) {
            Node::Meta(_) if ty == pruning.target => Err(Clash::Infinite(ty)),
            Node::Meta(meta) => {
                cx.metas.update(meta, |state| {
                    (state.level, state.touched, state.may_be_vector) = (level, touched, in_passing);
                });
                let kind = cx.meta_kind(meta);
                self.prune_keeping_holes(kind, pruning).map(|_| ty)
            }
            Node::Var(var) if cx.is_in_scope_at(var, level) || pruning.bound.contains(&var) => Ok(ty),
            Node::Var(var) => match cx.node(cx.store.vars[var].kind) {
                Node::Single(value, _) => self.prune(value, pruning, in_passing),
                _ => Err(Clash::Escape(var)),
            },
            Node::Bind(..) if pruning.state.kind == Ty::SORT => Err(Clash::HigherRank),
            Node::Bind(quantifier, binders, body) => self.prune_binder(quantifier, binders, body, pruning),
            Node::Arrow(parameter, result) => {
                let may_return_vector = pruning.state.kind != Ty::SORT;
                let sides =
                    (self.prune(parameter, pruning, true)?, self.prune(result, pruning, may_return_vector)?);
                Ok(if sides == (parameter, result) { ty } else { self.cx.store.arrow(sides.0, sides.1) })
            }
            // What comes to stand for the holes inside need not be the singleton.
            Node::Cast(inner, kind) if cx.store.base(kind) != kind => self.prune(inner, pruning, in_passing),
            Node::Cast(inner, kind) => {
                let cast = Node::Cast(
                    self.prune_at_its_kind(inner, pruning)?,
                    self.prune_keeping_holes(kind, pruning)?,
                );
                Ok(self.cx.intern(cast))
            }
            Node::Constrained(..) | Node::Single(..) if pruning.holes_left > 0 => {
                self.prune_keeping_holes(ty, pruning)
            }
            _ => self.prune_children(ty, pruning).or_else(|clash| self.prune_unfolded(ty, pruning, clash)),
        }
    }

    fn prune_children(&mut self, ty: Ty, pruning: &mut Pruning) -> Result<Ty, Clash> {
        let children = self.cx.store.children(ty);
        let pruned: TyVec =
            children.iter().map(|&child| self.prune(child, pruning, false)).collect::<Result<_, _>>()?;
        if pruned == children {
            return Ok(ty);
        }
        let mut pruned = pruned.into_iter();
        Ok(self.cx.map_children(ty, |_, child| pruned.next().unwrap_or(child)))
    }

    /// An alias may drop the offending argument, and a hole need not have used it.
    fn prune_unfolded(&mut self, ty: Ty, pruning: &mut Pruning, clash: Clash) -> Result<Ty, Clash> {
        let head = self.cx.whnf(ty);
        if self.cx.is_wild(head) {
            pruning.loosened = true;
            Ok(Ty::UNKNOWN)
        } else if head != ty && self.cx.memo.burn() {
            self.prune(head, pruning, false)
        } else {
            Err(clash)
        }
    }

    /// A hole under a binder may use the bound variable, as no variable made outside it could.
    fn prune_binder(
        &mut self,
        quantifier: Quantifier,
        binders: Types,
        body: Ty,
        pruning: &mut Pruning,
    ) -> Result<Ty, Clash> {
        let (mut renaming, mut vars) = (Substitution::default(), self.cx.store.bound_vars(binders));
        for var in &mut vars {
            let info = self.cx.store.vars[*var];
            let kind = self.prune_keeping_holes(info.kind, pruning)?;
            if kind != info.kind {
                let copy = self.cx.store.vars.add(VarInfo { kind, ..info });
                renaming.insert(std::mem::replace(var, copy), self.cx.store.var(copy));
            }
        }
        let (binders, body) = (self.cx.store.var_list(&vars), self.cx.substitute(body, &mut renaming));
        vars.retain(|var| pruning.bound.insert(*var));
        let body = self.prune_keeping_holes(body, pruning);
        for var in vars {
            pruning.bound.remove(&var);
        }
        Ok(self.cx.intern(Node::Bind(quantifier, binders, body?)))
    }

    /// The kind of `ty` has been compared already, so a KHole that shows in it must not come to be solved.
    fn prune_at_its_kind(&mut self, ty: Ty, pruning: &mut Pruning) -> Result<Ty, Clash> {
        let cx = &mut *self.cx;
        let shows_hole = cx.store.has_holes(ty) && !cx.is_unknown(ty) && {
            let kind = cx.kind_of(ty);
            kind != Ty::KHOLE && cx.store.has_holes(kind)
        };
        if shows_hole { self.prune_keeping_holes(ty, pruning) } else { self.prune(ty, pruning, false) }
    }

    fn prune_keeping_holes(&mut self, ty: Ty, pruning: &mut Pruning) -> Result<Ty, Clash> {
        let outer = (std::mem::take(&mut pruning.holes_left), std::mem::take(&mut pruning.seen));
        let pruned = self.prune(ty, pruning, false);
        (pruning.holes_left, pruning.seen) = outer;
        pruned
    }
}
