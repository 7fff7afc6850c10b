//! Making unification variables, and finding and marking those of a type.

use rustc_hash::FxHashMap;

use super::Solver;
use super::metas::State;
use crate::core::{
    Cache, Context, Kind, Meta, Node, Relate, Substitute, Substitution, Ty, TyVec, Types, Var, VarInfo,
};
use crate::source::deep;

impl Solver<'_> {
    pub(super) fn new_meta(&mut self, kind: Kind, set_up: impl FnOnce(&mut State)) -> Ty {
        let level = self.store.next_var();
        let mut state = State {
            solution: None,
            kind,
            level,
            touched: false,
            is_guessed: false,
            may_be_vector: false,
            written: None,
        };
        set_up(&mut state);
        self.metas.add(self.store, state)
    }

    pub fn fresh_kind(&mut self) -> Kind {
        self.new_meta(Ty::SORT, |_| ())
    }

    pub fn solved_kind(&mut self, solution: Kind) -> Kind {
        let (meta, kind) = (Meta(self.metas.count()), self.fresh_kind());
        self.metas.assign(meta, solution);
        kind
    }

    pub fn fresh_type(&mut self, kind: Kind) -> Ty {
        self.new_meta(kind, |_| ())
    }

    /// The type of what is passed or returned, which may be a vector.
    pub fn fresh_result(&mut self) -> Ty {
        self.new_meta(Ty::STAR, |state| state.may_be_vector = true)
    }

    /// The same for a result that must make sense where the variables from `level` on are not in scope.
    pub fn fresh_result_outside(&mut self, level: Var) -> Ty {
        self.new_meta(Ty::STAR, |state| (state.level, state.may_be_vector) = (level, true))
    }

    /// The kind of a type function's argument, which may be a vector.
    pub fn fresh_argument_kind(&mut self) -> Kind {
        self.new_meta(Ty::SORT, |state| state.may_be_vector = true)
    }

    /// A part of a type that has met a hole.
    pub fn touched_type(&mut self, may_be_vector: bool) -> Ty {
        self.new_meta(Ty::STAR, |state| (state.touched, state.may_be_vector) = (true, may_be_vector))
    }

    /// A kind variable that the declaration numbered `owner` binds by mentioning it.
    pub fn written_kind(&mut self, var: Var, owner: u32) -> Kind {
        self.new_meta(Ty::SORT, |state| state.written = Some((var, owner)))
    }

    /// The variable that a [`Solver::written_kind`] stands for.
    pub fn written_var(&mut self, meta: Meta) -> Option<Var> {
        self.metas.state(meta).written.map(|written| written.0)
    }

    /// Notes that `ty` is the type of one value.
    pub fn forbid_vector(&mut self, ty: Ty) {
        if let Some(meta) = self.as_unsolved(ty) {
            self.metas.update(meta, |state| state.may_be_vector = false);
        }
    }

    /// Gives a variable that nothing else can have solved its value as it is, holes and all.
    pub fn fill(&mut self, variable: Ty, value: Ty) {
        if let Some(meta) = self.as_unsolved(variable) {
            self.metas.assign(meta, value);
        }
    }

    /// Makes KHole of what is still unsolved in a kind.
    pub fn give_up_on(&mut self, kind: Kind) {
        self.visit_unsolved(kind, |this, meta| this.metas.assign(meta, Ty::KHOLE));
    }

    /// Solves a kind variable to an arrow between two new ones, unless the user wrote it.
    pub fn split_into_arrow(&mut self, meta: Meta) -> Option<(Kind, Kind)> {
        let State { level, touched, written: None, .. } = self.metas.state(meta) else { return None };
        let [parameter, result] = [true, false].map(|may_be_vector| {
            self.new_meta(Ty::SORT, |state| {
                (state.level, state.touched, state.may_be_vector) = (level, touched, may_be_vector);
            })
        });
        self.metas.assign(meta, self.store.arrow(parameter, result));
        Some((parameter, result))
    }

    /// What to pass for an omitted argument. Only one type has a singleton kind.
    pub fn fresh_argument(&mut self, var: Var, substitution: &mut Substitution) -> Ty {
        let VarInfo { kind, may_be_singleton, .. } = self.store.vars[var];
        let kind = self.substitute(kind, substitution);
        let argument = match self.node(kind) {
            Node::Single(only, _) => only,
            _ => self.new_meta(kind, |state| state.touched = may_be_singleton),
        };
        substitution.insert(var, argument);
        argument
    }

    /// The same for one binder, which may take a vector.
    pub fn fresh_arguments(&mut self, binders: Types, substitution: &mut Substitution) -> Ty {
        if let Some(var) = self.store.sole_var(binders) {
            return self.fresh_argument(var, substitution);
        }
        let vars = self.store.bound_vars(binders).into_iter();
        let arguments: TyVec = vars.map(|var| self.fresh_argument(var, substitution)).collect();
        self.store.vector(&arguments)
    }

    #[inline]
    pub fn as_unsolved(&mut self, ty: Ty) -> Option<Meta> {
        let resolved = self.resolve(ty);
        if let Node::Meta(meta) = self.node(resolved) { Some(meta) } else { None }
    }

    pub fn is_touched(&mut self, ty: Ty) -> bool {
        self.as_unsolved(ty).is_some_and(|meta| self.metas.state(meta).touched)
    }

    /// The touched variable at the head of a reduced type: a hole might have said what its parts are.
    pub fn touched_head(&mut self, reduced: Ty) -> Option<Meta> {
        let Node::Meta(meta) = self.store.head(reduced) else { return None };
        self.metas.state(meta).touched.then_some(meta)
    }

    /// Marks every unsolved variable in `ty` as touched.
    #[inline]
    pub fn touch(&mut self, ty: Ty) {
        self.visit_unsolved(ty, |this, meta| this.metas.update(meta, |state| state.touched = true));
    }

    /// Keeps the unsolved variables in `ty` from mentioning `level` or anything later, as `ty` leaves
    /// the scope of those.
    #[inline]
    pub fn confine(&mut self, ty: Ty, level: Var) {
        self.visit_unsolved(ty, |this, meta| this.metas.update(meta, |state| state.level = level));
    }

    /// [`Solver::confine`] for a type that has just been put under binders, of which `first` is the oldest.
    pub fn confine_under(&mut self, whole: Ty, first: Var, binds_kind: bool) {
        // A kind cannot mention a type variable, so most nests of binders need no walk at each level.
        if binds_kind || self.metas.has_type_past(first) {
            self.confine(whole, first);
        }
    }

    pub fn has_touched(&mut self, ty: Ty) -> bool {
        let mut found = false;
        self.visit_unsolved(ty, |this, meta| found |= this.metas.state(meta).touched);
        found
    }

    /// Whether `ty` has a variable that met a hole, even if something else has solved that since.
    pub(super) fn was_touched(&mut self, ty: Ty) -> bool {
        let (mut pending, mut seen) = (vec![ty], Cache::default());
        while let Some(ty) = pending.pop().filter(|_| self.metas.has_met_hole) {
            if !self.store.has_metas(ty) || seen.get(ty).is_some() {
                continue;
            }
            seen.put(ty, ());
            match self.node(ty) {
                Node::Meta(meta) if self.metas.state(meta).touched => return true,
                Node::Meta(meta) => pending.extend(self.metas.state(meta).solution),
                _ => pending.extend(self.store.children(ty)),
            }
        }
        false
    }

    /// Whether one of `parts` is the solution of a touched variable. A type that was made from that no longer says so.
    pub(super) fn solves_a_touched_variable(&mut self, parts: [Ty; 2]) -> bool {
        let parts = parts.map(|part| self.resolved(part));
        (0..self.metas.count()).any(|index| match self.metas.state(Meta(index)) {
            State { touched: true, solution: Some(solution), .. } => {
                let solution = self.resolved(solution);
                parts.iter().any(|&part| self.equivalent(part, solution))
            }
            _ => false,
        })
    }

    /// Whether it is, or mentions, a hole or a variable that has met one.
    pub(super) fn has_met_hole(&mut self, ty: Ty) -> bool {
        let ty = self.resolved(ty);
        self.store.has_holes(ty) || self.has_touched(ty)
    }

    pub fn has_unsolved(&mut self, ty: Ty) -> bool {
        let mut found = false;
        self.visit_unsolved(ty, |_, _| found = true);
        found
    }

    /// Visits the unsolved variables in order of first use, each after those of its kind.
    #[inline]
    pub(super) fn visit_unsolved(&mut self, ty: Ty, mut visit: impl FnMut(&mut Self, Meta)) {
        if self.metas.has_unsolved() && self.store.has_metas(ty) {
            self.walk_unsolved(ty, &mut visit, &mut Cache::default());
        }
    }

    fn walk_unsolved(&mut self, ty: Ty, visit: &mut dyn FnMut(&mut Self, Meta), seen: &mut Cache<Ty, ()>) {
        let ty = self.resolve(ty);
        if !self.store.has_metas(ty) || seen.get(ty).is_some() {
            return;
        }
        seen.put(ty, ());
        deep(|| match self.node(ty) {
            Node::Meta(meta) => {
                let kind = self.meta_kind(meta);
                self.walk_unsolved(kind, visit, seen);
                visit(self, meta);
            }
            Node::Arrow(left, right) | Node::Apply(left, right) => {
                self.walk_unsolved(left, visit, seen);
                self.walk_unsolved(right, visit, seen);
            }
            Node::Var(var) => self.walk_unsolved(self.store.vars[var].kind, visit, seen),
            _ => self.store.children(ty).into_iter().for_each(|child| self.walk_unsolved(child, visit, seen)),
        });
    }

    /// `ty` with a new, touched variable for each unsolved one that stands for a type.
    pub fn with_fresh_variables(&mut self, ty: Ty) -> Ty {
        let mut pairs = Vec::new();
        self.visit_unsolved(ty, |this, meta| {
            let kind = this.meta_kind(meta);
            if kind != Ty::SORT {
                pairs
                    .push((this.intern(Node::Meta(meta)), this.new_meta(kind, |state| state.touched = true)));
            }
        });
        self.replaced(ty, &mut pairs.into_iter().collect())
    }

    /// `ty` with each part that is a key of `pairs` replaced. It adds the parts that it has been through.
    pub(super) fn replaced(&mut self, ty: Ty, pairs: &mut FxHashMap<Ty, Ty>) -> Ty {
        let ty = self.resolve(ty);
        if let Some(&known) = pairs.get(&ty) {
            return known;
        } else if !self.store.has_metas(ty) {
            return ty;
        }
        let new = deep(|| self.map_children(ty, |this, part| this.replaced(part, pairs)));
        pairs.insert(ty, new);
        new
    }

    /// `ty` with the solutions so far written into it.
    pub fn resolved(&mut self, ty: Ty) -> Ty {
        if !self.store.has_metas(ty) {
            return ty;
        }
        // Substitution looks through solutions as it goes, and no type mentions this variable.
        let mut nothing = Substitution::from_iter([(self.store.next_var(), Ty::UNKNOWN)]);
        self.substitute(ty, &mut nothing)
    }
}
