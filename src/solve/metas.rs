//! Unification variables, for omitted kinds and omitted types alike.
//!
//! KHole is not one of them. Meeting a hole never solves a variable: it marks the variable as
//! *touched*, and a touched variable that nothing else solves ends as KHole or the unknown type.

use ena::unify::{InPlace, InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};

use super::Solver;
use crate::core::{
    Cache, Context, Kind, Meta, Node, Substitute, Substitution, Ty, TyVec, Types, Var, VarInfo,
};
use crate::source::deep;

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub solution: Option<Ty>,
    /// [`Ty::SORT`] for a kind.
    pub kind: Kind,
    /// Its solution may mention only variables older than this one. That also says which binding it may be
    /// generalized at, and which givens it is from outside of.
    pub level: Var,

    pub touched: bool,
    /// It is an arrow's side or a result, not the value of a variable.
    pub may_be_vector: bool,
    /// A kind variable that the user wrote, and the declaration that it is bound in. It is rigid, but
    /// may turn out to be the same as one of another declaration in the group.
    pub written: Option<(Var, u32)>,
}

/// Changes are one-way: a level only falls, and a mark is never taken back.
impl UnifyValue for State {
    type Error = NoError;

    #[inline]
    fn unify_values(old: &State, new: &State) -> Result<State, NoError> {
        Ok(State {
            solution: old.solution.or(new.solution),
            kind: old.kind,
            level: old.level.min(new.level),

            touched: old.touched | new.touched,
            may_be_vector: old.may_be_vector & new.may_be_vector,
            written: match (old.written, new.written) {
                (Some(old), Some(new)) => Some(old.min(new)),
                (old, new) => old.or(new),
            },
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Key(u32);

impl UnifyKey for Key {
    type Value = State;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Key {
        Key(index)
    }

    fn tag() -> &'static str {
        "Meta"
    }
}

/// The variables of the dependency group in hand.
#[derive(Default)]
pub(super) struct Metas {
    table: InPlaceUnificationTable<Key>,
    /// The node of each variable. Every group counts from zero, so the same few nodes serve them all.
    nodes: Vec<Ty>,
    /// Each root that has been solved or joined, in order. The worklist reads it to wake goals.
    pub changed: Vec<Meta>,
    /// How many classes of variables have no solution. When none has, no type need be searched for one.
    unsolved: usize,
    /// No variable that stands for a type, as opposed to a kind, has a later level.
    latest_type_level: Option<Var>,
    /// Whether any variable has met a hole.
    pub has_met_hole: bool,
}

/// A point that [`Metas::settle`] can go back to.
pub(super) struct Snapshot {
    table: ena::unify::Snapshot<InPlace<Key>>,
    changed: usize,
    unsolved: usize,
}

impl Metas {
    /// Room for the variables of most groups.
    const USUAL_COUNT: usize = 24;

    pub fn clear(&mut self) {
        self.has_met_hole = false;
        if self.count() > 0 {
            self.table = InPlaceUnificationTable::new();
            self.table.reserve(Self::USUAL_COUNT);
            self.unsolved = 0;
            self.changed.clear();
        }
    }

    pub fn count(&self) -> u32 {
        self.table.len() as u32
    }

    /// Every variable, unless all are solved.
    pub fn perhaps_unsolved(&self) -> impl Iterator<Item = Meta> + use<> {
        (0..if self.unsolved == 0 { 0 } else { self.count() }).map(Meta)
    }

    #[inline]
    pub fn root(&mut self, meta: Meta) -> Meta {
        Meta(self.table.find(Key(meta.0)).0)
    }

    #[inline]
    pub fn state(&mut self, meta: Meta) -> State {
        match self.table.try_probe_value(Key(meta.0)) {
            Some(state) => *state,
            None => self.table.probe_value(Key(meta.0)),
        }
    }

    /// A variable that was joined to another is solved to the root of their class.
    #[inline]
    pub fn solution(&mut self, meta: Meta) -> Option<Ty> {
        match self.table.try_probe_value(Key(meta.0)) {
            Some(state) => state.solution,
            None => {
                let root = self.root(meta);
                Some(self.nodes[root.0 as usize])
            }
        }
    }

    #[inline]
    pub fn update(&mut self, meta: Meta, change: impl FnOnce(&mut State)) {
        let mut state = self.state(meta);
        change(&mut state);
        self.has_met_hole |= state.touched;
        self.table.union_value(Key(meta.0), state);
    }

    #[inline]
    pub fn assign(&mut self, meta: Meta, solution: Ty) {
        let state = self.state(meta);
        self.unsolved -= usize::from(state.solution.is_none());
        let root = self.root(meta);
        self.changed.push(root);
        self.table.union_value(Key(meta.0), State { solution: Some(solution), ..state });
    }

    pub fn join(&mut self, left: Meta, right: Meta) {
        let roots = [self.root(left), self.root(right)];
        if roots[0] != roots[1] {
            self.changed.extend(roots);
            let are_solved = self.state(left).solution.is_some() && self.state(right).solution.is_some();
            self.unsolved -= usize::from(!are_solved);
            self.table.union(Key(left.0), Key(right.0));
        }
    }

    #[inline]
    pub fn snapshot(&mut self) -> Snapshot {
        Snapshot { table: self.table.snapshot(), changed: self.changed.len(), unsolved: self.unsolved }
    }

    /// Closes the latest snapshot, and undoes what was solved since unless `keep`.
    #[inline]
    pub fn settle(&mut self, snapshot: Snapshot, keep: bool) {
        if keep { self.table.commit(snapshot.table) } else { self.roll_back(snapshot) }
    }

    fn roll_back(&mut self, snapshot: Snapshot) {
        // A clash, a binder or a coercion that was made meanwhile may mention the new variables.
        let made = self.table.vars_since_snapshot(&snapshot.table);
        let made: Vec<State> = (made.start.0..made.end.0).map(|index| self.state(Meta(index))).collect();
        self.table.rollback_to(snapshot.table);
        self.changed.truncate(snapshot.changed);
        self.unsolved = snapshot.unsolved + made.len();
        for state in made {
            self.table.new_key(State { solution: None, written: None, ..state });
        }
    }
}

impl Solver<'_> {
    pub(super) fn new_meta(&mut self, kind: Kind, set_up: impl FnOnce(&mut State)) -> Ty {
        let level = self.store.next_var();
        let mut state =
            State { solution: None, kind, level, touched: false, may_be_vector: false, written: None };
        set_up(&mut state);
        self.metas.has_met_hole |= state.touched || self.store.has_holes(kind);
        if kind != Ty::SORT {
            self.metas.latest_type_level = Some(level);
        }
        self.metas.unsolved += 1;
        let Key(index) = self.metas.table.new_key(state);
        if index as usize == self.metas.nodes.len() {
            self.metas.nodes.push(self.store.intern(Node::Meta(Meta(index))));
        }
        self.metas.nodes[index as usize]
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
        if binds_kind || self.metas.latest_type_level > Some(first) {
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
        if self.metas.unsolved > 0 && self.store.has_metas(ty) {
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
