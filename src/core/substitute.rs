//! Simultaneous, capture-avoiding substitution.

mod nesting;

use arrayvec::ArrayVec;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::nesting::Outside;
use super::summary::{Summary, Traits};
use super::{Cache, Context, HoleId, HoleInfo, Node, Quantifier, Store, Ty, TyVec, Types, Var, VarInfo};
use crate::source::deep;

/// How many entries a substitution holds before it allocates.
const FEW: usize = 6;

/// Under this many binders, a walk takes care not to copy what it need not.
const SHALLOW: u32 = 8;

/// A finite map from variables. A later entry hides an earlier one.
#[derive(Clone, Debug)]
pub(crate) struct Substitution {
    few: ArrayVec<(Var, Ty), FEW>,
    many: Option<Box<FxHashMap<Var, Ty>>>,
    /// Bounds on its variables.
    oldest: Var,
    latest: Var,
    /// How many binders the walk in hand is under.
    depth: u32,
}

impl Default for Substitution {
    #[inline]
    fn default() -> Substitution {
        Substitution { few: ArrayVec::new(), many: None, oldest: Var::LAST, latest: Var::FIRST, depth: 0 }
    }
}

impl Substitution {
    #[inline]
    pub fn insert(&mut self, var: Var, ty: Ty) {
        (self.oldest, self.latest) = (self.oldest.min(var), self.latest.max(var));
        if let Some(entry) = self.few.iter_mut().find(|entry| entry.0 == var) {
            entry.1 = ty;
        } else if self.few.try_push((var, ty)).is_err() {
            self.spill(var, ty);
        }
    }

    #[cold]
    fn spill(&mut self, var: Var, ty: Ty) {
        self.many.get_or_insert_default().insert(var, ty);
    }

    #[inline]
    pub fn get(&self, var: Var) -> Option<Ty> {
        match self.few.iter().find(|entry| entry.0 == var) {
            Some(entry) => Some(entry.1),
            None => self.many.as_ref()?.get(&var).copied(),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.few.is_empty()
    }

    #[inline]
    fn may_change(&self, summary: Summary) -> bool {
        summary.has.any(Traits::METAS) || summary.may_mention_between(self.oldest, self.latest)
    }

    /// Maps each variable of a binder list to the value in its position.
    pub fn zip(store: &Store, vars: Types, values: impl IntoIterator<Item = Ty>) -> Substitution {
        store.items(vars).iter().map(|&var| store.as_var(var)).zip(values).collect()
    }

    /// Maps the variables of one binder to one argument. A hole stands for a vector of any length.
    pub fn bind(&mut self, store: &Store, binders: Types, argument: Ty) {
        let vars = store.items(binders);
        let mut vector = argument;
        while let Node::Cast(inner, _) = store.node(vector) {
            vector = inner;
        }
        for (position, &var) in vars.iter().enumerate() {
            let value = match store.node(vector) {
                _ if vars.len() == 1 => argument,
                Node::Vector(items) if store.items(items).len() == vars.len() => store.items(items)[position],
                _ => Ty::UNKNOWN,
            };
            self.insert(store.as_var(var), value);
        }
    }
}

impl FromIterator<(Var, Ty)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Var, Ty)>>(entries: I) -> Substitution {
        let mut substitution = Substitution::default();
        entries.into_iter().for_each(|(var, ty)| substitution.insert(var, ty));
        substitution
    }
}

pub(crate) trait Substitute: Context {
    /// The substitution is borrowed mutably to be extended under binders, and is left as it was.
    #[inline]
    fn substitute(&mut self, ty: Ty, substitution: &mut Substitution) -> Ty {
        let is_changed =
            !substitution.is_empty() && substitution.may_change(self.store().table.entries[ty].summary());
        if is_changed { walk_afresh(self, ty, substitution) } else { ty }
    }

    /// The body of a binder with `argument` for its variables.
    fn instantiate(&mut self, binders: Types, body: Ty, argument: Ty) -> Ty {
        let mut substitution = Substitution::default();
        substitution.bind(self.store(), binders, argument);
        self.substitute(body, &mut substitution)
    }

    /// A fresh copy of `var` with `substitution` applied to its kind, which then maps `var` to the copy.
    fn rename(&mut self, var: Var, substitution: &mut Substitution) -> Var {
        let info = self.store().vars[var];
        let kind = self.substitute(info.kind, substitution);
        let copy = self.store_mut().vars.add(VarInfo { kind, ..info });
        substitution.insert(var, self.store_mut().var(copy));
        copy
    }

    /// [`Substitute::rename`] for each variable of a binder.
    fn rename_all(&mut self, binders: Types, substitution: &mut Substitution) -> Types {
        self.map_list(binders, |cx, var| {
            let copy = cx.rename(cx.store().as_var(var), substitution);
            cx.store_mut().var(copy)
        })
    }

    /// The kind or type that Δ gives one occurrence of a hole.
    fn hole_classifier(&mut self, hole: HoleId, arguments: Types) -> Ty {
        let HoleInfo { classifier, parameters, .. } = self.store().holes[hole];
        if arguments == parameters {
            return classifier;
        }
        let mut substitution = Substitution::zip(self.store(), parameters, self.store().copy(arguments));
        self.substitute(classifier, &mut substitution)
    }

    /// Whether a type has more wide quantified types inside one another than [`Store::WIDE_NESTING_LIMIT`].
    fn nests_too_widely(&mut self, ty: Ty) -> bool {
        nesting::outside(self, ty).wide_depth > Store::WIDE_NESTING_LIMIT
    }

    /// The free variables in order of first use, each after those of its kind.
    fn free_vars(&mut self, types: &[Ty]) -> Vec<Var> {
        let mut search = FreeVars::default();
        types.iter().for_each(|&ty| search.visit(self, ty));
        search.found
    }
}

impl<C: Context> Substitute for C {}

#[inline(never)]
fn walk_afresh(cx: &mut impl Context, ty: Ty, substitution: &mut Substitution) -> Ty {
    walk(cx, ty, substitution, &mut Cache::default())
}

#[inline(always)]
fn walk(cx: &mut impl Context, ty: Ty, substitution: &mut Substitution, cache: &mut Cache<Ty, Ty>) -> Ty {
    let entry = &cx.store().table.entries[ty];
    match entry.node {
        _ if !substitution.may_change(entry.summary()) => ty,
        Node::Var(var) => substitution.get(var).unwrap_or(ty),
        _ => walk_parts(cx, ty, substitution, cache),
    }
}

#[inline(never)]
fn walk_parts(
    cx: &mut impl Context,
    ty: Ty,
    substitution: &mut Substitution,
    cache: &mut Cache<Ty, Ty>,
) -> Ty {
    if let Some(known) = cache.get(ty) {
        return known;
    }
    let node = cx.node(ty);
    let result = deep(|| match node {
        Node::Apply(left, right) | Node::Arrow(left, right) => {
            let parts = (walk(cx, left, substitution, cache), walk(cx, right, substitution, cache));
            cx.store_mut().with_parts(ty, node, parts)
        }
        _ => walk_other(cx, ty, substitution, cache),
    });
    cache.put(ty, result)
}

#[inline(never)]
fn walk_other(
    cx: &mut impl Context,
    ty: Ty,
    substitution: &mut Substitution,
    cache: &mut Cache<Ty, Ty>,
) -> Ty {
    match cx.node(ty) {
        Node::Meta(_) => match cx.resolve(ty) {
            unsolved if matches!(cx.node(unsolved), Node::Meta(_)) => unsolved,
            solution => walk(cx, solution, substitution, cache),
        },
        Node::Bind(quantifier, binders, body) => match effect(cx, ty, binders, substitution) {
            Effect::None => ty,
            Effect::OnBody => cx.map_children(ty, |cx, body| walk(cx, body, substitution, cache)),
            Effect::OnBinder => walk_binder(cx, quantifier, binders, body, substitution),
        },
        _ => cx.map_children(ty, |cx, child| walk(cx, child, substitution, cache)),
    }
}

/// What a substitution may change of a quantified type.
enum Effect {
    None,
    OnBody,
    OnBinder,
}

#[inline(never)]
fn effect(cx: &mut impl Context, ty: Ty, binders: Types, substitution: &Substitution) -> Effect {
    // A unification variable for a kind is not listed, and may stand for a kind variable.
    let is_listed = |store: &Store| {
        let mut vars = substitution
            .few
            .iter()
            .map(|entry| &entry.0)
            .chain(substitution.many.iter().flat_map(|many| many.keys()));
        !store.has_metas(ty) || !vars.any(|&var| store.is_kind_var(var))
    };
    let outside = (substitution.depth >= SHALLOW && is_listed(cx.store())).then(|| nesting::outside(cx, ty));
    let Some(leaves) = outside.as_ref().and_then(|outside| outside.leaves.as_ref()) else {
        return Effect::OnBinder;
    };
    let mut values = TyVec::new();
    for &leaf in leaves {
        match cx.node(leaf) {
            Node::Var(var) => values.extend(substitution.get(var).filter(|&value| value != leaf)),
            _ if cx.resolve(leaf) == leaf => {}
            _ => return Effect::OnBinder,
        }
    }
    values.iter_mut().for_each(|value| *value = cx.resolve(*value));
    let store = cx.store();
    let can_stay = |&bound: &Ty| {
        let var = store.as_var(bound);
        let may_capture = |&value: &Ty| {
            store.may_mention_between(value, var, var)
                || store.has_metas(value) && !matches!(store.node(value), Node::Meta(_))
        };
        !store.may_mention(store.vars[var].kind, Var::FIRST)
            && substitution.get(var).is_none_or(|value| value == bound)
            && !values.iter().any(may_capture)
    };
    match values[..] {
        [] => Effect::None,
        _ if store.items(binders).iter().all(can_stay) => Effect::OnBody,
        _ => Effect::OnBinder,
    }
}

#[inline(never)]
fn walk_binder(
    cx: &mut impl Context,
    quantifier: Quantifier,
    binders: Types,
    body: Ty,
    substitution: &mut Substitution,
) -> Ty {
    let vars = cx.store().copy(binders);
    let hidden: TyVec = vars.iter().map(|&v| substitution.get(cx.store().as_var(v)).unwrap_or(v)).collect();
    let renamed = cx.rename_all(binders, substitution);
    substitution.depth += 1;
    let body = walk(cx, body, substitution, &mut Cache::default());
    substitution.depth -= 1;
    for (var, value) in vars.into_iter().zip(hidden) {
        substitution.insert(cx.store().as_var(var), value);
    }
    cx.intern(Node::Bind(quantifier, renamed, body))
}

#[derive(Default)]
struct FreeVars {
    found: Vec<Var>,
    /// Bound where the search stands, or already found.
    skipped: FxHashSet<Var>,
    seen: Cache<Ty, ()>,
}

impl FreeVars {
    fn visit(&mut self, cx: &mut impl Context, ty: Ty) {
        let ty = cx.resolve(ty);
        let closed = !cx.store().has_metas(ty) && !cx.store().may_mention(ty, Var::FIRST);
        if closed || self.seen.get(ty).is_some() {
            return;
        }
        deep(|| match cx.node(ty) {
            Node::Var(var) => {
                if self.skipped.insert(var) {
                    self.visit(cx, cx.store().vars[var].kind);
                    self.found.push(var);
                }
            }
            Node::Bind(_, binders, _) => {
                let mut bound = cx.store().bound_vars(binders);
                bound.retain(|var| self.skipped.insert(*var));
                let outer = std::mem::take(&mut self.seen);
                cx.store().children(ty).into_iter().for_each(|child| self.visit(cx, child));
                self.seen = outer;
                for var in bound {
                    self.skipped.remove(&var);
                }
            }
            _ => cx.store().children(ty).into_iter().for_each(|child| self.visit(cx, child)),
        });
        self.seen.put(ty, ());
    }
}
