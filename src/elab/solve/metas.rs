//! Unification variables, for omitted kinds and omitted types alike.
//!
//! KHole is not one of them. Meeting a hole never solves a variable: it marks the variable as
//! *touched*, and a touched variable that nothing else solves ends as KHole or the unknown type.

use ena::unify::{InPlace, InPlaceUnificationTable, NoError, Snapshot, UnifyKey, UnifyValue};

use crate::elab::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::elab) struct Key(u32);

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

#[derive(Clone, Copy, Debug)]
pub(in crate::elab) struct State {
    pub solution: Option<Ty>,
    /// [`Ty::SORT`] for a kind.
    pub kind: Kind,
    /// Its solution may mention only variables older than this one.
    pub level: Var,
    pub touched: bool,
    /// It is an arrow's side or a result, not the value of a variable.
    pub may_be_vector: bool,
    /// A kind variable that the user wrote, and the declaration that it is bound in. It is rigid, but
    /// may turn out to be the same as one of another declaration in the group.
    pub written: Option<(Var, u32)>,
}

impl UnifyValue for State {
    type Error = NoError;

    fn unify_values(old: &State, new: &State) -> Result<State, NoError> {
        Ok(State {
            solution: old.solution.or(new.solution),
            kind: old.kind,
            level: old.level.min(new.level),
            touched: old.touched | new.touched,
            may_be_vector: old.may_be_vector & new.may_be_vector,
            written: old.written.into_iter().chain(new.written).min(),
        })
    }
}

/// The variables of the dependency group in hand.
#[derive(Default)]
pub(in crate::elab) struct Metas {
    table: InPlaceUnificationTable<Key>,
    /// The node of each variable. Every group counts from zero, so the same few nodes serve them all.
    nodes: Vec<Ty>,
    /// Grows whenever a variable is solved or joined.
    pub progress: u64,
    /// How many classes of variables have no solution. When none has, no type need be searched for one.
    unsolved: usize,
    /// No variable that stands for a type, as opposed to a kind, has a later level.
    pub latest_type_level: Option<Var>,
}

impl Metas {
    pub fn clear(&mut self) {
        if self.table.len() > 0 {
            self.table = InPlaceUnificationTable::new();
            self.table.reserve(16);
            self.unsolved = 0;
        }
    }

    /// Every variable, unless all are solved.
    pub fn perhaps_unsolved(&self) -> impl Iterator<Item = Meta> + use<> {
        (0..if self.unsolved == 0 { 0 } else { self.table.len() as u32 }).map(Meta)
    }

    #[inline]
    pub fn state(&mut self, meta: Meta) -> State {
        self.table.inlined_probe_value(Key(meta.0))
    }

    #[inline]
    pub fn solution(&mut self, meta: Meta) -> Option<Ty> {
        if let Some(state) = self.table.try_probe_value(Key(meta.0)) {
            return state.solution;
        }
        let (root, state) = self.table.inlined_probe_key_value(Key(meta.0));
        state.solution.or_else(|| (root.0 != meta.0).then(|| self.nodes[root.0 as usize]))
    }

    pub fn root(&mut self, meta: Meta) -> Meta {
        Meta(self.table.find(Key(meta.0)).0)
    }

    /// Changes are one-way: a level only falls, and a mark is never taken back.
    pub fn update(&mut self, meta: Meta, change: impl FnOnce(&mut State)) {
        let mut state = self.state(meta);
        change(&mut state);
        self.table.union_value(Key(meta.0), state);
    }

    pub fn assign(&mut self, meta: Meta, solution: Ty) {
        self.unsolved -= usize::from(self.state(meta).solution.is_none());
        self.progress += 1;
        let state = State {
            solution: Some(solution),
            kind: solution,
            level: Var::LAST,
            touched: false,
            may_be_vector: true,
            written: None,
        };
        self.table.union_value(Key(meta.0), state);
    }

    pub fn join(&mut self, left: Meta, right: Meta) {
        let is_solved = self.state(left).solution.is_some() && self.state(right).solution.is_some();
        self.unsolved -= usize::from(!is_solved && self.root(left) != self.root(right));
        self.progress += 1;
        self.table.union(Key(left.0), Key(right.0));
    }

    pub fn snapshot(&mut self) -> (Snapshot<InPlace<Key>>, u64, usize) {
        (self.table.snapshot(), self.progress, self.unsolved)
    }

    pub fn settle(
        &mut self,
        (snapshot, progress, unsolved): (Snapshot<InPlace<Key>>, u64, usize),
        keep: bool,
    ) {
        if keep {
            self.table.commit(snapshot);
        } else {
            // A clash, a binder or a coercion that was made meanwhile may mention the new variables.
            let made = self.table.vars_since_snapshot(&snapshot);
            let made: Vec<State> = (made.start.0..made.end.0).map(|index| self.state(Meta(index))).collect();
            self.table.rollback_to(snapshot);
            (self.progress, self.unsolved) = (progress, unsolved + made.len());
            for state in made {
                self.table.new_key(State { solution: None, written: None, ..state });
            }
        }
    }
}

impl Elaborator<'_> {
    pub(in crate::elab) fn new_meta(&mut self, kind: Kind, set_up: impl FnOnce(&mut State)) -> Ty {
        let level = self.store.next_var();
        let mut state =
            State { solution: None, kind, level, touched: false, may_be_vector: false, written: None };
        set_up(&mut state);
        if kind != Ty::SORT {
            self.metas.latest_type_level = Some(level);
        }
        self.metas.unsolved += 1;
        let index = self.metas.table.new_key(state).0;
        if index as usize == self.metas.nodes.len() {
            self.metas.nodes.push(self.store.intern(Node::Meta(Meta(index))));
        }
        self.metas.nodes[index as usize]
    }

    pub(in crate::elab) fn fresh_kind(&mut self) -> Kind {
        self.new_meta(Ty::SORT, |_| ())
    }

    pub(in crate::elab) fn fresh_type(&mut self, kind: Kind) -> Ty {
        self.new_meta(kind, |_| ())
    }

    /// The type of what is passed or returned, which may be a vector.
    pub(in crate::elab) fn fresh_result(&mut self) -> Ty {
        self.new_meta(Ty::STAR, |state| state.may_be_vector = true)
    }

    /// What to pass for an omitted argument. Only one type has a singleton kind.
    pub(in crate::elab) fn fresh_argument(&mut self, var: Var, substitution: &mut Substitution) -> Ty {
        let VarInfo { kind, may_be_singleton, .. } = self.store.vars[var];
        let kind = self.substitute(kind, substitution);
        let argument = match self.node(kind) {
            Node::Single(only, _) => only,
            _ => self.new_meta(kind, |state| state.touched = may_be_singleton),
        };
        substitution.insert(var, argument);
        argument
    }

    pub(in crate::elab) fn as_unsolved(&mut self, ty: Ty) -> Option<Meta> {
        let resolved = self.resolve(ty);
        if let Node::Meta(meta) = self.node(resolved) { Some(meta) } else { None }
    }

    pub(in crate::elab) fn is_touched(&mut self, ty: Ty) -> bool {
        self.as_unsolved(ty).is_some_and(|meta| self.metas.state(meta).touched)
    }

    /// Marks every unsolved variable in `ty` as touched.
    #[inline]
    pub(in crate::elab) fn touch(&mut self, ty: Ty) {
        self.visit_unsolved(ty, |this, meta| this.metas.update(meta, |state| state.touched = true));
    }

    /// Keeps the unsolved variables in `ty` from mentioning `level` or anything later, as `ty` leaves
    /// the scope of those.
    #[inline]
    pub(in crate::elab) fn confine(&mut self, ty: Ty, level: Var) {
        self.visit_unsolved(ty, |this, meta| this.metas.update(meta, |state| state.level = level));
    }

    pub(in crate::elab) fn has_unsolved(&mut self, ty: Ty) -> bool {
        let mut found = false;
        self.visit_unsolved(ty, |_, _| found = true);
        found
    }

    /// Visits the unsolved variables in order of first use, each after those of its kind.
    #[inline]
    pub(in crate::elab) fn visit_unsolved(&mut self, ty: Ty, mut visit: impl FnMut(&mut Self, Meta)) {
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
    pub(in crate::elab) fn resolved(&mut self, ty: Ty) -> Ty {
        if !self.store.has_metas(ty) {
            return ty;
        }
        // Substitution looks through solutions as it goes, and no type mentions this variable.
        let mut nothing = Substitution::from_iter([(self.store.next_var(), Ty::UNKNOWN)]);
        self.substitute(ty, &mut nothing)
    }
}
