//! Quantifiers that are nested deeply, as in `forall a. a -> forall b. b -> … -> a`.
//!
//! Opening one substitutes in all that follows it, and that would copy the rest each time. So past a few binders,
//! substitution looks up just which variables a quantified type mentions, and leaves it alone if it can.

use std::rc::Rc;

use crate::core::{Cache, Context, Node, Store, Ty, TyVec, Var};
use crate::source::deep;

/// A type that mentions more variables than this is *wide*, and they are not listed.
const LISTED: usize = 64;

impl Store {
    /// How many wide quantified types may stand inside one another. Opening each copies all the others.
    pub const WIDE_NESTING_LIMIT: u32 = 200;
}

/// What a quantified type takes from outside.
#[derive(Debug, Default)]
pub(in crate::core) struct Outside {
    /// Its free variables and its unification variables for types, unless it is wide.
    pub leaves: Option<TyVec>,
    /// How many wide types stand inside one another in it. A run of binders counts once.
    pub wide_depth: u32,
}

pub(super) fn outside(cx: &mut impl Context, ty: Ty) -> Rc<Outside> {
    if let Some(known) = cx.memo().outsides.get(&ty) {
        return Rc::clone(known);
    }
    let mut found = Outside { leaves: Some(TyVec::new()), wide_depth: 0 };
    let (mut pending, mut seen) = (cx.store().children(ty), Cache::default());
    while let Some(part) = pending.pop() {
        if seen.get(part).is_some()
            || !cx.store().has_metas(part) && !cx.store().may_mention(part, Var::FIRST)
        {
            continue;
        }
        seen.put(part, ());
        match cx.node(part) {
            Node::Meta(meta) if cx.meta_kind(meta) == Ty::SORT => {}
            Node::Var(_) | Node::Meta(_) => found.add(Some(&[part])),
            Node::Bind(..) => {
                let inner = deep(|| outside(cx, part));
                found.add(inner.leaves.as_deref());
                found.wide_depth = found.wide_depth.max(inner.wide_depth);
            }
            _ => pending.extend(cx.store().children(part)),
        }
    }
    match (cx.node(ty), &mut found.leaves) {
        (Node::Bind(_, binders, _), Some(leaves)) => {
            leaves.retain(|leaf| !cx.store().items(binders).contains(leaf))
        }
        (Node::Bind(_, _, body), None) if !matches!(cx.node(body), Node::Bind(..)) => found.wide_depth += 1,
        _ => {}
    }
    let found = Rc::new(found);
    cx.memo().outsides.insert(ty, Rc::clone(&found));
    found
}

impl Outside {
    fn add(&mut self, more: Option<&[Ty]>) {
        self.leaves = self.leaves.take().zip(more).and_then(|(mut leaves, more)| {
            leaves.extend_from_slice(more);
            leaves.sort_unstable();
            leaves.dedup();
            (leaves.len() <= LISTED).then_some(leaves)
        });
    }
}
