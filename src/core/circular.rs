//! An instance must not prove an equality among its superclasses from itself.
//!
//! With `class (a ~ b) => Same a b` and `class Same a b => Sub a b`, the instance `Sub a b => Same a b` takes
//! its equality out of `Sub a b`, whose own `Same a b` comes from that very instance. So such a superclass may be
//! taken only from a constraint that is smaller than the instance's head, or whose class never leads back to it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Constructors, Context, Definition, Global, Node, Part, Reduce, Term, TermId, Terms, Ty, TyVec, Var,
};

/// A constraint with more nodes than this is not smaller than any.
const MEASURED_NODES: usize = 10_000;

/// The constraint from whose superclasses the dictionary of an instance proves an equality, where it may not.
/// Haskell's instances may be undecidable, and are taken as they are.
pub(crate) fn circular_superclass(
    cx: &mut impl Context,
    terms: &Terms,
    instance: Global,
    dictionary: TermId,
) -> Option<Ty> {
    let (classifier, head) = (cx.store().globals[instance].classifier, cx.shape(instance).result);
    let class =
        class_of(cx, head).filter(|_| !cx.store().is_first_order && !cx.store().has_holes(classifier))?;
    holds_equality(cx, head).then_some(())?;
    let (mut pending, mut seen, mut own) = (vec![Part::Term(dictionary)], FxHashSet::default(), None);
    while let Some(part) = pending.pop() {
        let Part::Term(term) = part else {
            if seen.insert(part) {
                terms.push_parts(part, &mut pending);
            }
            continue;
        };
        match terms.terms[term] {
            _ if !seen.insert(part) => {}
            Term::Hole(..) => {}
            // A method is run only when it is called.
            Term::Dictionary(constraint, evidence, _) => {
                own.get_or_insert(constraint);
                let slots = cx
                    .superclasses(constraint)
                    .unwrap_or_default()
                    .into_iter()
                    .zip(evidence.of(&terms.term_lists));
                pending
                    .extend(slots.filter(|slot| holds_equality(cx, slot.0)).map(|slot| Part::Term(*slot.1)));
            }
            Term::Superclass(_, inner) if !matches!(terms.terms[inner], Term::Superclass(..)) => {
                if let Some(source) = conclusion(cx, terms, inner)
                    && holds_equality(cx, source)
                    && !is_smaller(cx, source, own.unwrap_or(head))
                    && leads_to(cx, source, class)
                {
                    return Some(source);
                }
                pending.push(Part::Term(inner));
            }
            _ => terms.push_parts(part, &mut pending),
        }
    }
    None
}

/// The constraint that a given or an instance proves, before any substitution.
fn conclusion(cx: &mut impl Context, terms: &Terms, mut evidence: TermId) -> Option<Ty> {
    let ty = loop {
        match terms.terms[evidence] {
            Term::TypeApply(inner, _) | Term::EvidenceApply(inner, _) | Term::Coerce(inner, _) => {
                evidence = inner
            }
            Term::Ascribe(_, ty) => break ty,
            Term::Local(local) => break terms.locals[local].ty,
            Term::Global(global) => break cx.store().globals[global].classifier,
            _ => return None,
        }
    };
    Some(cx.shape_of(ty).result)
}

fn class_of(cx: &mut impl Context, constraint: Ty) -> Option<Global> {
    let conclusion = cx.shape_of(constraint).result;
    cx.applied(conclusion).map(|(class, _)| class)
}

/// Whether `wanted` is the class of a constraint, of one of its superclasses, or of what `more` gives for those.
fn reaches<C: Context>(cx: &mut C, constraint: Ty, wanted: Global, more: impl Fn(Global) -> TyVec) -> bool {
    let (mut pending, mut seen) = (vec![constraint], FxHashSet::default());
    while let Some(constraint) = pending.pop() {
        let conclusion = cx.shape_of(constraint).result;
        match class_of(cx, conclusion) {
            Some(class) if class == wanted => return true,
            Some(class) if seen.insert(class) => {
                pending.extend(cx.superclasses(conclusion).into_iter().flatten().chain(more(class)));
            }
            _ => {}
        }
    }
    false
}

fn holds_equality(cx: &mut impl Context, constraint: Ty) -> bool {
    reaches(cx, constraint, Global::EQUAL, |_| TyVec::new())
}

/// Whether evidence of `constraint` may hold a dictionary of `class`, or be built from one.
fn leads_to(cx: &mut impl Context, constraint: Ty, class: Global) -> bool {
    let mut contexts = FxHashMap::<Global, TyVec>::default();
    for global in cx.store().globals.since(0) {
        if matches!(cx.store().globals[global].definition, Definition::Instance(_))
            && let shape = cx.shape(global)
            && let Some(own) = class_of(cx, shape.result)
        {
            contexts.entry(own).or_default().extend(shape.context.iter().copied());
        }
    }
    reaches(cx, constraint, class, |class| contexts.get(&class).cloned().unwrap_or_default())
}

/// Paterson's order: fewer nodes, no variable more often, and no family.
fn is_smaller(cx: &mut impl Context, small: Ty, large: Ty) -> bool {
    let Some(((size, vars), (limit, allowed))) = measure(cx, small).zip(measure(cx, large)) else {
        return false;
    };
    size < limit && vars.iter().all(|(var, count)| allowed.get(var).is_some_and(|allowed| count <= allowed))
}

fn measure(cx: &mut impl Context, ty: Ty) -> Option<(usize, FxHashMap<Var, usize>)> {
    let (mut pending, mut vars) = (vec![ty], FxHashMap::default());
    for size in 0..MEASURED_NODES {
        let Some(ty) = pending.pop() else { return Some((size, vars)) };
        let reduced = cx.whnf(ty);
        match cx.node(reduced) {
            Node::Var(var) => *vars.entry(var).or_default() += 1,
            Node::Con(global) if cx.store().globals[global].definition.is_family() => return None,
            _ => pending.extend(cx.store().children(reduced)),
        }
    }
    None
}
