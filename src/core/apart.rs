//! Whether two types can ever be equal, whatever their variables stand for and their families reduce to.
//!
//! This is the test of Eisenberg, Vytiniotis, Peyton Jones and Weirich (2014). An application of a family is
//! *flattened*: it counts as a variable, and equal applications as the same one. Unification is *infinitary*,
//! with no occurs check, since a family that loops can name the type that solves `a = List a`.
//!
//! Types are merged into classes before their parts are compared, so each shared node is met once.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Argument, Context, Definition, Node, Quantifier, Reduce, Ty};
use crate::source::deep;

/// The answer to a question about types. No caller may take the third for one of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Truth {
    Yes,
    No,
    Unsure(Doubt),
}

impl Truth {
    /// For a type that does not have the form that it should.
    pub(super) fn unsure(cx: &mut impl Context) -> Truth {
        Truth::Unsure(if cx.memo().exhausted() { Doubt::OutOfFuel } else { Doubt::Hole })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// It depends on how a hole is filled.
    Hole,
    OutOfFuel,
}

/// The classes of types that must be equal if the two that were compared are.
#[derive(Default)]
pub(super) struct Classes {
    /// Head normal forms. A class is named by a member that is not flexible, if it has one.
    parents: FxHashMap<Ty, Ty>,
    pending: SmallVec<[(Ty, Ty); 8]>,
}

impl Classes {
    /// Whether two applications of one family or class have arguments that are apart.
    pub fn separate_arguments(&mut self, cx: &mut impl Context, left: Ty, right: Ty) -> Truth {
        match cx.applied(left).zip(cx.applied(right)) {
            Some(((head, lefts), (other, rights))) if head == other => {
                self.separate(cx, lefts.iter().zip(&rights).rev().map(|(a, b)| (a.value(), b.value())))
            }
            _ => Truth::unsure(cx),
        }
    }

    /// Whether the types cannot be equal in all the pairs at once.
    pub fn separate(&mut self, cx: &mut impl Context, pairs: impl IntoIterator<Item = (Ty, Ty)>) -> Truth {
        let mut verdict = Truth::No;
        self.pending.extend(pairs);
        while let Some((left, right)) = self.pending.pop() {
            let (left, right) = (self.class(cx, left), self.class(cx, right));
            if cx.memo().exhausted() {
                return Truth::Unsure(Doubt::OutOfFuel);
            } else if cx.is_wild(left) || cx.is_wild(right) {
                verdict = Truth::Unsure(Doubt::Hole);
            } else if left == right {
                // Two holes that look alike may yet be filled apart.
                if cx.store().has_holes(left) {
                    verdict = Truth::Unsure(Doubt::Hole);
                }
            } else if is_flexible(cx, left) {
                self.parents.insert(left, right);
            } else if is_flexible(cx, right) || self.compare_parts(cx, left, right) {
                self.parents.insert(right, left);
            } else {
                return Truth::Yes;
            }
        }
        verdict
    }

    fn class(&mut self, cx: &mut impl Context, ty: Ty) -> Ty {
        let reduced = cx.whnf(ty);
        let mut member = cx.eta_short(reduced);
        while let Some(&parent) = self.parents.get(&member) {
            let Some(&above) = self.parents.get(&parent) else { return parent };
            self.parents.insert(member, above);
            member = above;
        }
        member
    }

    /// Queues the parts of two types that are not flexible, or finds that their forms differ.
    fn compare_parts(&mut self, cx: &mut impl Context, left: Ty, right: Ty) -> bool {
        let store = cx.store();
        let (lefts, rights) = match (store.node(left), store.node(right)) {
            // Nothing is concluded from under a binder.
            (Node::Bind(first, ..), Node::Bind(second, ..)) => return first == second,
            (Node::Arrow(..), Node::Arrow(..))
            | (Node::Constrained(..), Node::Constrained(..))
            | (Node::Vector(_), Node::Vector(_)) => (store.children(left), store.children(right)),
            (Node::Record(a, lefts), Node::Record(b, rights))
            | (Node::Variant(a, lefts), Node::Variant(b, rights)) => match store.align(a, b, rights) {
                Some(rights) => (store.copy(lefts), rights),
                None => return false,
            },
            (first, second) => {
                return match cx.split(left).zip(cx.split(right)) {
                    Some(((f, Argument::Type(a)), (g, Argument::Type(b)))) => {
                        if is_flexible(cx, f) || is_flexible(cx, g) {
                            self.pending.push((cx.kind_of(a), cx.kind_of(b)));
                        }
                        self.pending.extend([(a, b), (f, g)]);
                        true
                    }
                    Some(((f, Argument::Kind(a)), (g, Argument::Kind(b)))) => {
                        self.pending.extend([(a, b), (f, g)]);
                        true
                    }
                    _ => first == second,
                };
            }
        };
        let agree = lefts.len() == rights.len();
        self.pending.extend(lefts.into_iter().zip(rights).rev());
        agree
    }

    /// `ty` under the unifier that was found, or `None` if that makes it infinite.
    pub fn solved(
        &mut self,
        cx: &mut impl Context,
        ty: Ty,
        seen: &mut FxHashMap<Ty, Option<Ty>>,
    ) -> Option<Ty> {
        let class = self.class(cx, ty);
        if is_flexible(cx, class) || matches!(cx.node(class), Node::Bind(..)) {
            return Some(class);
        } else if let Some(&known) = seen.get(&class) {
            return known;
        }
        seen.insert(class, None);
        let mut is_finite = true;
        let solved = cx.map_children(class, |cx, part| {
            let solved = deep(|| self.solved(cx, part, seen));
            is_finite &= solved.is_some();
            solved.unwrap_or(part)
        });
        seen.insert(class, is_finite.then_some(solved));
        is_finite.then_some(solved)
    }
}

/// Whether a head normal form may come to equal a type of another form.
pub(super) fn is_flexible(cx: &impl Context, reduced: Ty) -> bool {
    let (store, first_order) = (cx.store(), cx.store().is_first_order);
    let arguments = || store.spine(reduced).1.iter().filter(|a| matches!(a, Argument::Type(_))).count();
    match store.head(reduced) {
        Node::Con(global) => match store.globals[global].definition {
            Definition::Family { .. } if store.globals[global].details().is_open => false,
            Definition::Family { arity, .. } => !first_order || arguments() <= arity as usize,
            Definition::Alias(_) => true,
            _ => false,
        },
        Node::Var(_) | Node::Meta(_) => !first_order || arguments() == 0,
        Node::Bind(quantifier, ..) => quantifier == Quantifier::Lambda,
        Node::KHole | Node::Unknown | Node::Hole(..) | Node::Cast(..) | Node::Pending(_) => true,
        _ => false,
    }
}
