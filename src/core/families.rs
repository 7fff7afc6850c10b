//! When an equation of a family may be used.
//!
//! Two equations are *compatible* if they agree wherever both apply. Those of an open family must be. Those
//! of a closed family are tried in order: one may be used only where each earlier one is compatible with
//! it, or can never apply. With `Go Green = True` before `Go _ = False`, the second reduces `Go Red`, but
//! neither `Go Green` nor `Go l`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::apart::{Classes, is_flexible};
use super::{
    Argument, Cache, Constructors, Context, Definition, Doubt, Global, Node, Reduce, Relate, Substitute,
    Substitution, Truth, Ty, Var, Vars,
};
use crate::source::deep;

/// An equation over variables that stand nowhere else.
#[derive(Debug)]
pub(super) struct Sides {
    vars: Vars,
    left: Ty,
    right: Ty,
}

/// Why an equation could prove a falsehood, whatever the others are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// The left side is not its family applied.
    Head(Ty),
    /// It has this many arguments, where its family takes another number.
    Arity(usize),
    /// It holds a family, a binder or an applied variable, so different values could match it in different ways.
    Pattern(Ty),
    /// The right side uses a variable that the left does not decide.
    Undetermined(Var),
    OutOfFuel(Ty),
}

/// Each takes its fuel from the comparison in hand. An unsolved unification variable counts as a variable.
pub(crate) trait Families: Context {
    /// Whether no values of their variables, and no reduction of their families, make the two equal.
    fn apart(&mut self, left: Ty, right: Ty) -> Truth {
        Classes::default().separate(self, [(left, right)])
    }

    /// Of an equation or an axiom. In a first-order store only the head is looked at.
    fn flaw(&mut self, family: Global, equation: Global) -> Option<Flaw> {
        let shape = self.shape_of(self.store().globals[equation].classifier);
        let (_, left, right) = self.as_equality(shape.result)?;
        let reduced = self.whnf(left);
        let arguments = match self.applied(left) {
            Some((own, arguments)) if own == family => {
                Some(arguments).filter(|_| !self.store().is_first_order)?
            }
            _ if matches!(self.store().head(reduced), Node::Hole(..) | Node::Unknown) => return None,
            _ => return Some(Flaw::Head(left)),
        };
        if !self.store().is_saturated(family, &arguments) {
            return Some(Flaw::Arity(arguments.iter().filter(|a| matches!(a, Argument::Type(_))).count()));
        }
        let decided = match pattern_vars(self, &arguments) {
            // A hole in a pattern may bind anything.
            Ok(decided) => Some(decided).filter(|_| !self.store().has_holes(left))?,
            Err(flaw) => return Some(flaw),
        };
        let right = without_holes(self, right, &mut Cache::default());
        self.free_vars(&[right]).into_iter().find(|var| !decided.contains(var)).map(Flaw::Undetermined)
    }

    /// Whether an axiom and another axiom or an equation are sure to equate two types that are apart.
    fn contradicts(&mut self, axiom: Global, other: Global) -> bool {
        let Some((first, second)) = sides(self, axiom).zip(sides(self, other)) else { return false };
        let Ok(mut unifier) = unifier(self, &first, &second) else { return false };
        let [left, other_left, right, other_right] =
            [first.left, second.left, first.right, second.right].map(|ty| self.substitute(ty, &mut unifier));
        self.equivalent(left, other_left)
            && self.apart(right, other_right) == Truth::Yes
            && self.earlier_are_apart(other, left) == Truth::Yes
    }

    /// Whether two equations or axioms agree on every type that both left sides match.
    fn compatible(&mut self, first: Global, second: Global) -> Truth {
        if first == second { Truth::Yes } else { agree(self, first, second) }
    }

    /// Whether each earlier equation of its closed family is compatible with `equation`, or apart from
    /// `application`, which is the family with just the arguments that its equations take.
    fn earlier_are_apart(&mut self, equation: Global, application: Ty) -> Truth {
        self.earlier_in_the_way(equation, application).map_or(Truth::Yes, |(_, verdict)| verdict)
    }

    /// The equation that keeps [`Families::earlier_are_apart`] from saying yes, and what it says.
    fn earlier_in_the_way(&mut self, equation: Global, application: Ty) -> Option<(Global, Truth)> {
        let Definition::Equation { family } = self.store().globals[equation].definition else { return None };
        let (mut position, mut doubtful) = (0, None);
        while let Some(&earlier) = self.store().globals[family].definition.members().get(position)
            && earlier != equation
        {
            position += 1;
            let apart = match sides(self, earlier) {
                Some(sides) => Classes::default().separate_arguments(self, sides.left, application),
                None => Truth::unsure(self),
            };
            if apart == Truth::Yes {
                continue;
            }
            match (apart, self.compatible(earlier, equation)) {
                (_, Truth::Yes) => {}
                (Truth::No, Truth::No) => return Some((earlier, Truth::No)),
                (unsure @ Truth::Unsure(Doubt::OutOfFuel), _)
                | (_, unsure @ Truth::Unsure(Doubt::OutOfFuel)) => {
                    return Some((earlier, unsure));
                }
                _ => doubtful = doubtful.or(Some((earlier, Truth::Unsure(Doubt::Hole)))),
            }
        }
        doubtful
    }
}

impl<C: Context> Families for C {}

fn agree(cx: &mut impl Context, first: Global, second: Global) -> Truth {
    let Some((first, second)) = sides(cx, first).zip(sides(cx, second)) else { return Truth::unsure(cx) };
    let mut unifier = match unifier(cx, &first, &second) {
        Ok(unifier) => unifier,
        Err(apart) => return apart,
    };
    let (left, right) = (cx.substitute(first.right, &mut unifier), cx.substitute(second.right, &mut unifier));
    // A hole in a kind may hide a kind argument that tells the two apart.
    let has_unknown_kind = |cx: &mut _, sides: &Sides| {
        let family = Reduce::applied(cx, sides.left).map(|(family, _)| family);
        let store = Context::store(cx);
        family.is_some_and(|family| store.has_holes(store.globals[family].classifier))
            || sides.vars.iter().any(|&var| store.has_holes(store.vars[var].kind))
    };
    if cx.equivalent(left, right) {
        Truth::Yes
    } else if cx.consistent(left, right) || has_unknown_kind(cx, &first) || has_unknown_kind(cx, &second) {
        Truth::Unsure(Doubt::Hole)
    } else if cx.memo().exhausted() {
        Truth::Unsure(Doubt::OutOfFuel)
    } else {
        Truth::No
    }
}

/// The unifier of two left sides, or else whether they are apart.
fn unifier(cx: &mut impl Context, first: &Sides, second: &Sides) -> Result<Substitution, Truth> {
    let mut classes = Classes::default();
    let apart = classes.separate_arguments(cx, first.left, second.left);
    if apart != Truth::No {
        return Err(apart);
    }
    let mut seen = FxHashMap::default();
    let solution = |&var: &Var| {
        let ty = cx.store_mut().var(var);
        classes.solved(cx, ty, &mut seen).map(|value| (var, value)).ok_or(Truth::No)
    };
    first.vars.iter().chain(&second.vars).map(solution).collect()
}

/// The variables that matching these patterns decides.
fn pattern_vars(cx: &mut impl Context, patterns: &[Argument]) -> Result<Vec<Var>, Flaw> {
    let mut pending: Vec<Ty> = patterns.iter().map(|pattern| pattern.value()).collect();
    let (mut seen, mut decided) = (Cache::default(), Vec::new());
    while let Some(pattern) = pending.pop() {
        // A cast that fails hides what it holds only until a hole is put for the kind that it fails at.
        let mut bare = pattern;
        while let Node::Cast(inner, _) = cx.node(bare) {
            bare = inner;
        }
        let reduced = cx.whnf(bare);
        let reduced = cx.eta_short(reduced);
        match (cx.node(reduced), cx.store().head(reduced)) {
            _ if cx.memo().exhausted() => return Err(Flaw::OutOfFuel(pattern)),
            // No filling of its holes would make it a pattern.
            (_, Node::Con(_)) if is_flexible(cx, reduced) => return Err(Flaw::Pattern(pattern)),
            _ if cx.is_wild(reduced) || seen.get(reduced).is_some() => {}
            (Node::Var(_), _) => decided.push(reduced),
            (_, Node::Var(_) | Node::Bind(..) | Node::Constrained(..)) => return Err(Flaw::Pattern(pattern)),
            _ => pending.extend(cx.store().children(reduced)),
        }
        seen.put(reduced, ());
    }
    Ok(cx.free_vars(&decided))
}

/// A hole takes every variable in scope, yet need not use any.
fn without_holes(cx: &mut impl Context, ty: Ty, seen: &mut Cache<Ty, Ty>) -> Ty {
    match (cx.node(ty), seen.get(ty)) {
        _ if !cx.store().has_holes(ty) => ty,
        (Node::Hole(..), _) => Ty::UNKNOWN,
        (_, Some(known)) => known,
        (_, None) => {
            let bare = deep(|| cx.map_children(ty, |cx, part| without_holes(cx, part, seen)));
            seen.put(ty, bare)
        }
    }
}

fn sides(cx: &mut impl Context, equation: Global) -> Option<Rc<Sides>> {
    if let Some(known) = cx.memo().equations.get(&equation) {
        return Some(Rc::clone(known));
    }
    let classifier = cx.store().globals[equation].classifier;
    let shape = cx.shape_of(classifier);
    let (_, left, right) = cx.as_equality(shape.result)?;
    let mut renaming = Substitution::default();
    let vars = shape.vars.iter().map(|&var| cx.rename(var, &mut renaming)).collect();
    let (left, right) = (cx.substitute(left, &mut renaming), cx.substitute(right, &mut renaming));
    let sides = Rc::new(Sides { vars, left, right });
    if !cx.store().has_metas(classifier) {
        cx.memo().equations.insert(equation, Rc::clone(&sides));
    }
    Some(sides)
}
