//! When an equation of a family may be used.
//!
//! Two equations are *compatible* if they agree wherever both apply. Those of an open family must be. Those
//! of a closed family are tried in order: one may be used only where each earlier one is compatible with
//! it, or can never apply. With `Go Green = True` before `Go _ = False`, the second reduces `Go Red`, but
//! neither `Go Green` nor `Go l`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::apart::Classes;
use super::{
    Constructors, Context, Definition, Doubt, Global, Reduce, Relate, Substitute, Substitution, Truth, Ty,
    Vars,
};

/// An equation over variables that stand nowhere else.
#[derive(Debug)]
pub(super) struct Sides {
    vars: Vars,
    left: Ty,
    right: Ty,
}

/// Each takes its fuel from the comparison in hand. An unsolved unification variable counts as a variable.
pub(crate) trait Families: Context {
    /// Whether no values of their variables, and no reduction of their families, make the two equal.
    fn apart(&mut self, left: Ty, right: Ty) -> Truth {
        Classes::default().separate(self, [(left, right)])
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
    let mut classes = Classes::default();
    let apart = classes.separate_arguments(cx, first.left, second.left);
    if apart != Truth::No {
        return apart;
    }
    let (mut unifier, mut seen) = (Substitution::default(), FxHashMap::default());
    for &var in first.vars.iter().chain(&second.vars) {
        let ty = cx.store_mut().var(var);
        match classes.solved(cx, ty, &mut seen) {
            Some(value) => unifier.insert(var, value),
            None => return Truth::No,
        }
    }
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
