//! What substitution and reduction need from their caller.
//!
//! The elaborator and the kernel each bring their own [`Memo`], so neither trusts what the other found.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::constructor::Shape;
use super::{Global, Kind, Meta, Node, Refusal, Store, Ty, Types, families, substitute};

/// The β-steps and family steps that one comparison may take.
pub(crate) const FUEL: u32 = 100_000;

pub(crate) trait Context: Sized {
    fn store(&self) -> &Store;
    fn store_mut(&mut self) -> &mut Store;
    fn memo(&mut self) -> &mut Memo;

    /// What a unification variable stands for: its solution, or another variable of its class.
    fn solution(&mut self, _: Meta) -> Option<Ty> {
        None
    }

    fn meta_kind(&mut self, _: Meta) -> Kind {
        Ty::KHOLE
    }

    #[inline]
    fn node(&self, ty: Ty) -> Node {
        self.store().node(ty)
    }

    #[inline]
    fn intern(&mut self, node: Node) -> Ty {
        self.store_mut().intern(node)
    }

    /// Looks through solved variables at the top.
    #[inline]
    fn resolve(&mut self, ty: Ty) -> Ty {
        if let Node::Meta(meta) = self.node(ty) { self.resolve_meta(ty, meta) } else { ty }
    }

    /// `ty` is the node of `meta`.
    #[inline(never)]
    fn resolve_meta(&mut self, mut ty: Ty, mut meta: Meta) -> Ty {
        self.memo().provisional += 1;
        while let Some(solution) = self.solution(meta) {
            let Node::Meta(next) = self.node(solution) else { return solution };
            (ty, meta) = (solution, next);
        }
        ty
    }

    /// Rebuilds `ty` from what `map` makes of its parts. Of a binder, only the body is mapped.
    #[inline]
    fn map_children(&mut self, ty: Ty, mut map: impl FnMut(&mut Self, Ty) -> Ty) -> Ty {
        match self.node(ty) {
            old @ (Node::Apply(left, right) | Node::Arrow(left, right)) => {
                let parts = (map(self, left), map(self, right));
                self.store_mut().with_parts(ty, old, parts)
            }
            old => match map_other(self, old, &mut map) {
                new if new == old => ty,
                new => {
                    let new = self.intern(new);
                    self.store_mut().refold(ty, new)
                }
            },
        }
    }

    #[inline(never)]
    fn map_list(&mut self, list: Types, mut map: impl FnMut(&mut Self, Ty) -> Ty) -> Types {
        let mut items = self.store().copy(list);
        for item in &mut items {
            *item = map(self, *item);
        }
        self.store_mut().list(&items)
    }
}

/// The nodes that are neither applications nor arrows, and so rare.
#[inline(never)]
fn map_other<C: Context>(cx: &mut C, node: Node, map: &mut dyn FnMut(&mut C, Ty) -> Ty) -> Node {
    match node {
        Node::Single(left, right) => Node::Single(map(cx, left), map(cx, right)),
        Node::Instantiate(left, right) => Node::Instantiate(map(cx, left), map(cx, right)),
        Node::Constrained(left, right) => Node::Constrained(map(cx, left), map(cx, right)),
        Node::Cast(left, right) => Node::Cast(map(cx, left), map(cx, right)),
        Node::Bind(quantifier, vars, body) => Node::Bind(quantifier, vars, map(cx, body)),
        Node::Vector(items) => Node::Vector(cx.map_list(items, map)),
        Node::Record(labels, items) => Node::Record(labels, cx.map_list(items, map)),
        Node::Variant(labels, items) => Node::Variant(labels, cx.map_list(items, map)),
        Node::Hole(hole, items, inside) => {
            Node::Hole(hole, cx.map_list(items, &mut *map), inside.map(|inside| map(cx, inside)))
        }
        Node::Pending(inner) => Node::Pending(map(cx, inner)),
        leaf => leaf,
    }
}

/// What reduction has already worked out, and the fuel left for the comparison in hand.
#[derive(Debug)]
pub(crate) struct Memo {
    fuel: u32,
    /// Counts looks at what may still change. A result is kept only if none went into it.
    pub provisional: u64,
    /// An alias that is lifted to a kind still prints by its name.
    pub folds_synonyms: bool,
    /// `None` for a type whose reduction runs out of fuel.
    pub(super) head_forms: FxHashMap<Ty, Option<Ty>>,
    /// Keyed by the two types and whether holes match anything.
    pub(super) related: FxHashMap<(Ty, Ty, bool), bool>,
    pub(super) promoted: FxHashMap<Global, Result<Kind, Refusal>>,
    pub(super) shapes: FxHashMap<Global, Rc<Shape>>,
    pub(super) outsides: FxHashMap<Ty, Rc<substitute::Outside>>,
    pub(super) equations: FxHashMap<Global, Rc<families::Sides>>,
}

impl Default for Memo {
    fn default() -> Memo {
        Memo {
            fuel: FUEL,
            provisional: 0,
            folds_synonyms: false,
            outsides: FxHashMap::default(),
            equations: FxHashMap::default(),
            head_forms: FxHashMap::default(),
            related: FxHashMap::default(),
            promoted: FxHashMap::default(),
            shapes: FxHashMap::default(),
        }
    }
}

impl Memo {
    /// Starts a new comparison.
    pub fn refuel(&mut self, fuel: u32) {
        self.fuel = fuel;
    }

    /// Takes one step, unless the fuel has run out.
    pub fn burn(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    pub fn fuel(&self) -> u32 {
        self.fuel
    }

    /// Whether a reduction since the last [`Memo::refuel`] was cut short.
    pub fn exhausted(&self) -> bool {
        self.fuel == 0
    }
}

/// A context with no unification variables.
pub(crate) struct Plain<'s> {
    pub store: &'s mut Store,
    memo: Memo,
}

impl<'s> Plain<'s> {
    pub fn new(store: &'s mut Store) -> Plain<'s> {
        Plain { store, memo: Memo::default() }
    }
}

impl Context for Plain<'_> {
    fn store(&self) -> &Store {
        self.store
    }

    fn store_mut(&mut self) -> &mut Store {
        self.store
    }

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }
}

/// Keeps one walk linear in a shared type, yet costs a small walk no allocation.
pub(crate) struct Cache<K, V> {
    steps: u32,
    seen: FxHashMap<K, V>,
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Cache { steps: 0, seen: FxHashMap::default() }
    }
}

impl<K: Hash + Eq, V: Copy> Cache<K, V> {
    const FREE_STEPS: u32 = 48;

    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        if self.steps > Self::FREE_STEPS { self.look_up(key) } else { None }
    }

    // Kept apart, so that the walks stay small.
    #[cold]
    #[inline(never)]
    fn look_up(&self, key: K) -> Option<V> {
        self.seen.get(&key).copied()
    }

    #[cold]
    #[inline(never)]
    fn record(&mut self, key: K, value: V) {
        self.seen.insert(key, value);
    }

    #[inline]
    pub fn put(&mut self, key: K, value: V) -> V {
        self.steps = self.steps.saturating_add(1);
        if self.steps > Self::FREE_STEPS {
            self.record(key, value);
        }
        value
    }
}
