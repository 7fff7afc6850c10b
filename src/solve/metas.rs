//! Unification variables, for omitted kinds and omitted types alike.
//!
//! KHole is not one of them. Meeting a hole never solves a variable: it marks the variable as
//! *touched*, and a touched variable that nothing else solves ends as KHole or the unknown type.

use ena::unify::{InPlace, InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};

use crate::core::{Kind, Meta, Node, Store, Ty, Var};

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub solution: Option<Ty>,
    /// [`Ty::SORT`] for a kind.
    pub kind: Kind,
    /// Its solution may mention only variables older than this one. That also says which binding it may be
    /// generalized at, and which givens it is from outside of.
    pub level: Var,

    pub touched: bool,
    /// It was solved under givens from outside of which it comes, so it might have been a variable that they speak of.
    pub is_guessed: bool,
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
            is_guessed: old.is_guessed | new.is_guessed,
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

    /// The node of a new variable.
    #[inline]
    pub fn add(&mut self, store: &mut Store, state: State) -> Ty {
        self.has_met_hole |= state.touched || store.has_holes(state.kind);
        if state.kind != Ty::SORT {
            self.latest_type_level = Some(state.level);
        }
        self.unsolved += 1;
        let Key(index) = self.table.new_key(state);
        if index as usize == self.nodes.len() {
            self.nodes.push(store.intern(Node::Meta(Meta(index))));
        }
        self.nodes[index as usize]
    }

    #[inline]
    pub fn has_unsolved(&self) -> bool {
        self.unsolved > 0
    }

    /// Whether a variable that stands for a type may have a later level than this.
    pub fn has_type_past(&self, level: Var) -> bool {
        self.latest_type_level > Some(level)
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
        if self.table.try_probe_value(Key(meta.0)).is_some() {
            meta
        } else {
            Meta(self.table.find(Key(meta.0)).0)
        }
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
            None => Some(self.node_of_root(meta)),
        }
    }

    #[inline(never)]
    fn node_of_root(&mut self, meta: Meta) -> Ty {
        let root = self.root(meta);
        self.nodes[root.0 as usize]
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
