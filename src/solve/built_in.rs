//! Choosing the rule for a constraint of a built-in class. The rules themselves are in the core.

use super::Solver;
use super::classes::Step;
use super::goals::Task;
use crate::core::{
    BuiltInClasses, Constructors, Definition, Derivation, Global, Node, Reduce, Relate, TermId, Ty, Var,
};

impl Solver<'_> {
    /// `None` leaves the constraint to the instances of its class.
    pub(super) fn by_built_in_rule(&mut self, class: Global, constraint: Ty) -> Option<Step> {
        use Derivation::{Application, Arrow, CallStack, Constructor, Field, Literal};
        let derivations = match class {
            Global::COERCIBLE => self.ways_to_coerce(constraint)?,
            Global::TYPEABLE
                if self
                    .type_arguments(constraint)
                    .iter()
                    .all(|&ty| self.is_decided(ty) || self.split(ty).is_some()) =>
            {
                vec![Constructor, Application, Arrow, Literal]
            }
            Global::KNOWN_NAT | Global::KNOWN_SYMBOL | Global::KNOWN_CHAR => vec![Literal],
            Global::HAS_CALL_STACK => vec![CallStack],
            Global::HAS_FIELD => {
                let record = *self.type_arguments(constraint).get(1)?;
                self.constructors_of(record).into_iter().map(Field).collect()
            }
            _ => return None,
        };
        derivations
            .into_iter()
            .find_map(|derivation| Some(Step::Derived(derivation, self.premises(constraint, derivation)?)))
    }

    fn constructors_of(&mut self, ty: Ty) -> Vec<Global> {
        let Some((data, _)) = self.applied(ty) else { return Vec::new() };
        match self.store.globals[data].definition {
            Definition::Data { ref constructors } => constructors.clone(),
            _ => Vec::new(),
        }
    }

    /// The constructor of a newtype, if the module can see it.
    fn wrapper_of(&mut self, ty: Ty) -> Option<Global> {
        let [only] = self.constructors_of(ty)[..] else { return None };
        (self.store.globals[only].details().is_newtype && self.world.is_constructor_visible(self.store, only))
            .then_some(only)
    }

    fn ways_to_coerce(&mut self, constraint: Ty) -> Option<Vec<Derivation>> {
        let [left, right] = self.type_arguments(constraint)[..] else { return None };
        if self.equivalent(left, right) {
            return Some(vec![Derivation::Refl]);
        }
        let mut ways = Vec::new();
        let givens = self.given_coercions();
        if let Some(next) = self.first_step(&givens, left, right) {
            return Some(vec![if self.equivalent(next, right) {
                Derivation::Sym
            } else {
                Derivation::Trans(next)
            }]);
        }
        for (from, to) in givens {
            match (self.equivalent(from, left), self.equivalent(to, right)) {
                (true, false) => ways.push(Derivation::Trans(to)),
                // The given itself would have been found, had it been this way round.
                (true, true) => ways.push(Derivation::Sym),
                _ if self.equivalent(from, right) => ways.push(Derivation::Sym),
                _ => {}
            }
        }
        ways.extend(self.wrapper_of(left).map(Derivation::UnwrapLeft));
        ways.extend(self.wrapper_of(right).map(Derivation::UnwrapRight));
        if [left, right].into_iter().all(|side| self.is_decided(side) && !self.is_data_family(side)) {
            ways.extend([Derivation::Lift, Derivation::UnderForall]);
        }
        Some(ways)
    }

    /// The type after `start` on a shortest way to `end`, along givens in either direction.
    fn first_step(&mut self, givens: &[(Ty, Ty)], start: Ty, end: Ty) -> Option<Ty> {
        let (mut reached, mut unused) = (vec![end], givens.to_vec());
        for position in 0.. {
            let here = *reached.get(position)?;
            for (a, b) in std::mem::take(&mut unused) {
                match [(a, b), (b, a)].into_iter().find(|&(near, _)| self.equivalent(near, here)) {
                    Some((_, far)) if self.equivalent(far, start) => return Some(here),
                    Some((_, far)) => reached.push(far),
                    None => unused.push((a, b)),
                }
            }
        }
        None
    }

    /// Whether it is a `Coercible` that the constructor of a data instance may meet.
    pub(super) fn is_of_data_family(&mut self, constraint: Ty) -> bool {
        self.applied(constraint).is_some_and(|(class, _)| class == Global::COERCIBLE)
            && self.type_arguments(constraint).into_iter().any(|ty| self.is_data_family(ty))
    }

    fn is_data_family(&mut self, ty: Ty) -> bool {
        self.applied(ty).is_some_and(|(data, _)| self.store.globals[data].details().is_open)
    }

    /// Each given `Coercible`, turned to lead away from a variable, so that following them ends.
    fn given_coercions(&mut self) -> Vec<(Ty, Ty)> {
        let givens = self.assumptions().map(|assumed| assumed.dictionaries.clone()).unwrap_or_default();
        let oriented = |(given, _): (Ty, TermId)| {
            self.applied(given).filter(|applied| applied.0 == Global::COERCIBLE)?;
            let [left, right] = self.type_arguments(given)[..] else { return None };
            let [a, b] = [left, right].map(|side| {
                let reduced = self.whnf(side);
                match self.store.head(reduced) {
                    Node::Var(var) => Some(var),
                    _ => self.is_family_application(reduced).then_some(Var::LAST),
                }
            });
            Some(if a >= b { (left, right) } else { (right, left) })
        };
        givens.into_iter().filter_map(oriented).collect()
    }

    /// Whether a built-in class may be met in a way that these rules do not follow: by taking a given apart,
    /// or by the constructor of a data instance.
    pub(super) fn is_past_built_in_rules(&mut self, constraint: Ty) -> bool {
        let Some((class @ (Global::COERCIBLE | Global::TYPEABLE | Global::HAS_FIELD), _)) =
            self.applied(constraint)
        else {
            return false;
        };

        let givens = self.assumptions().map(|assumed| assumed.dictionaries.clone()).unwrap_or_default();
        self.type_arguments(constraint).into_iter().any(|ty| self.is_data_family(ty))
            || class != Global::HAS_FIELD
                && givens.into_iter().any(|(given, _)| {
                    let given = self.shape_of(given).result;
                    self.applied(given).is_some_and(|applied| applied.0 == class)
                        && self
                            .type_arguments(given)
                            .into_iter()
                            .any(|ty| !matches!(self.view(ty), Node::Var(_)))
                })
    }

    /// Takes the two sides of a `Coercible` that nothing decides to be equal. Says whether that solved anything.
    pub(super) fn default_coercions(&mut self) -> bool {
        let before = self.metas.changed.len();
        for position in self.group.work.stuck(0) {
            let goal = &self.group.work.goals[position];
            if let (&Task::Class(constraint, _), givens) = (&goal.task, goal.givens)
                && self.applied(constraint).is_some_and(|applied| applied.0 == Global::COERCIBLE)
                && let [left, right] = self.type_arguments(constraint)[..]
                && !self.has_met_hole(constraint)
            {
                _ = self.under(givens, |this| this.unify(left, right));
            }
        }
        self.metas.changed.len() > before
    }
}
