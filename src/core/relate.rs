//! Equivalence and consistency, of kinds and of types.
//!
//! Equivalence is α, β, η and unfolding of singletons, and in it a hole equals only itself.
//! Consistency also lets a hole match anything, and so is not transitive.

use super::{
    Argument, Context, Definition, Global, Node, Quantifier, Reduce, Store, Substitute, Substitution, Ty,
    Types, Var,
};
use crate::source::deep;

pub(crate) trait Relate: Context {
    fn equivalent(&mut self, left: Ty, right: Ty) -> bool {
        related(self, left, right, false)
    }

    fn consistent(&mut self, left: Ty, right: Ty) -> bool {
        related(self, left, right, true)
    }
}

impl<C: Context> Relate for C {}

#[inline]
fn related(cx: &mut impl Context, left: Ty, right: Ty, gradual: bool) -> bool {
    left == right || deep(|| related_and_remembered(cx, left, right, gradual))
}

#[inline(never)]
fn related_and_remembered(cx: &mut impl Context, left: Ty, right: Ty, gradual: bool) -> bool {
    if let Some(&known) = cx.memo().related.get(&(left, right, gradual)) {
        return known;
    }
    let provisional = cx.memo().provisional;
    let verdict = same_alias(cx, left, right, gradual) || {
        let (left, right) = (cx.whnf(left), cx.whnf(right));
        left == right || !cx.memo().exhausted() && heads_related(cx, left, right, gradual)
    };
    let memo = cx.memo();
    if memo.provisional == provisional && !memo.exhausted() {
        memo.related.insert((left, right, gradual), verdict);
    }
    verdict
}

/// Compares before unfolding: one alias at equivalent arguments. Consistent arguments would not do,
/// since the alias may apply them.
fn same_alias(cx: &mut impl Context, left: Ty, right: Ty, gradual: bool) -> bool {
    let store = cx.store();
    let Node::Con(global) = store.head(left) else { return false };
    if !matches!(store.globals[global].definition, Definition::Alias(_))
        || store.head(right) != Node::Con(global)
    {
        return false;
    }
    let gradual = gradual && !store.has_holes(left) && !store.has_holes(right);
    let (lefts, rights) = (store.spine(left).1, store.spine(right).1);
    lefts.len() == rights.len()
        && lefts.iter().zip(&rights).all(|(l, r)| related(cx, l.value(), r.value(), gradual))
}

fn heads_related(cx: &mut impl Context, left: Ty, right: Ty, gradual: bool) -> bool {
    if gradual && (cx.is_wild(left) || cx.is_wild(right)) {
        return true;
    }
    match (cx.node(left), cx.node(right)) {
        // The elaborator reduces casts whose kinds it has not yet solved.
        (Node::Meta(_), _) | (_, Node::Meta(_)) => gradual,
        // The kind of an equality follows from its sides, but for the unknown type, which is at any kind.
        (Node::Instantiate(a, _), Node::Instantiate(c, _)) if cx.node(a) == Node::Con(Global::EQUAL) => {
            a == c
        }
        (Node::Single(a, b), Node::Single(c, d))
        | (Node::Apply(a, b), Node::Apply(c, d))
        | (Node::Instantiate(a, b), Node::Instantiate(c, d))
        | (Node::Arrow(a, b), Node::Arrow(c, d))
        | (Node::Constrained(a, b), Node::Constrained(c, d)) => {
            related(cx, a, c, gradual) && related(cx, b, d, gradual)
        }
        (Node::Vector(lefts), Node::Vector(rights)) => {
            all_related(cx, lefts, &cx.store().copy(rights), gradual)
        }
        (Node::Hole(a, lefts, _), Node::Hole(b, rights, _)) => {
            a == b && all_related(cx, lefts, &cx.store().copy(rights), gradual)
        }
        (Node::Record(a, lefts), Node::Record(b, rights))
        | (Node::Variant(a, lefts), Node::Variant(b, rights)) => {
            cx.store().align(a, b, rights).is_some_and(|rights| all_related(cx, lefts, &rights, gradual))
        }
        (Node::Bind(a, ..), Node::Bind(b, ..)) if a == b => binders_related(cx, left, right, gradual),
        (Node::Bind(Quantifier::Lambda, binders, body), _) => eta_related(cx, binders, body, right, gradual),
        (_, Node::Bind(Quantifier::Lambda, binders, body)) => eta_related(cx, binders, body, left, gradual),
        _ => false,
    }
}

fn all_related(cx: &mut impl Context, lefts: Types, rights: &[Ty], gradual: bool) -> bool {
    let lefts = cx.store().copy(lefts);
    lefts.len() == rights.len() && lefts.iter().zip(rights).all(|(&l, &r)| related(cx, l, r, gradual))
}

/// α: opens a whole run of binders on both sides at once, with the same fresh variables.
fn binders_related(cx: &mut impl Context, mut left: Ty, mut right: Ty, gradual: bool) -> bool {
    let (mut on_left, mut on_right) = (Substitution::default(), Substitution::default());
    while let (Node::Bind(a, lefts, left_body), Node::Bind(b, rights, right_body)) =
        (cx.node(left), cx.node(right))
        && a == b
    {
        let (lefts, rights) = (cx.store().bound_vars(lefts), cx.store().bound_vars(rights));
        if lefts.len() != rights.len() {
            return false;
        }
        for (left_var, right_var) in lefts.into_iter().zip(rights) {
            let (left_copy, right_copy) =
                (cx.rename(left_var, &mut on_left), cx.rename(right_var, &mut on_right));
            let vars = &cx.store().vars;
            let (left_kind, right_kind) = (vars[left_copy].kind, vars[right_copy].kind);
            let sorts_agree = (left_kind == Ty::SORT) == (right_kind == Ty::SORT);
            if !sorts_agree || !related(cx, left_kind, right_kind, gradual) {
                return false;
            }
            let shared = cx.store().more_informative(left_copy, right_copy);
            let shared = cx.store_mut().var(shared);
            on_left.insert(left_var, shared);
            on_right.insert(right_var, shared);
        }
        (left, right) = (left_body, right_body);
    }
    let (left, right) = (cx.substitute(left, &mut on_left), cx.substitute(right, &mut on_right));
    related(cx, left, right, gradual)
}

/// η: a function equals whatever gives the same result.
fn eta_related(cx: &mut impl Context, binders: Types, body: Ty, other: Ty, gradual: bool) -> bool {
    let mut substitution = Substitution::default();
    let fresh = cx.rename_all(binders, &mut substitution);
    let body = cx.substitute(body, &mut substitution);
    let applied = cx.store_mut().apply_to_binders(other, fresh);
    related(cx, body, applied, gradual)
}

impl Store {
    /// Of two variables with consistent kinds, the one to open both binders with: one that may equal
    /// something, if there is one.
    pub fn more_informative(&self, left: Var, right: Var) -> Var {
        let rank = |var: Var| {
            (self.vars[var].may_be_singleton, self.base(self.vars[var].kind) != self.vars[var].kind)
        };
        if rank(right) > rank(left) { right } else { left }
    }

    /// `function` applied to the variables of one binder.
    pub fn apply_to_binders(&mut self, function: Ty, binders: Types) -> Ty {
        let argument = self.vector(&self.copy(binders));
        let argument =
            if self.binds_kind(binders) { Argument::Kind(argument) } else { Argument::Type(argument) };
        self.apply_spine(function, &[argument])
    }

    /// `head` applied to each variable in turn.
    pub fn apply_to_vars(&mut self, head: Ty, vars: &[Var]) -> Ty {
        vars.iter().fold(head, |function, &var| {
            let binder = self.var_list(&[var]);
            self.apply_to_binders(function, binder)
        })
    }
}
