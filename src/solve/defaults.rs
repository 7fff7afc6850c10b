//! What becomes of a variable that nothing solves or quantifies: a default type, a hole's unknown, or the
//! least value.

use rustc_hash::FxHashMap;

use super::goals::Task;
use super::{Answer, GivensId, Proof, Solver};
use crate::core::{Context, Definition, Global, Kind, Meta, Node, Origin, Reduce, Ty};

/// How a variable that only classes speak of is chosen (Report §4.3.4).
pub(crate) struct Defaults {
    /// In order of preference.
    pub types: Vec<Ty>,
    /// One of its classes must be, or have as a superclass, one of these.
    pub classes: Vec<Global>,
    /// Other constraints may mention it, and its classes may be the module's own.
    pub is_extended: bool,
    /// A variable that has met a hole is chosen too.
    pub ignores_holes: bool,
}

impl Solver<'_> {
    /// Whether a class constraint is still waiting for a variable.
    pub fn has_stuck_classes(&self) -> bool {
        let work = &self.group.work;
        work.stuck(0).into_iter().any(|position| matches!(work.goals[position].task, Task::Class(..)))
    }

    /// What is unknown may be what would have decided any goal that is left of the last definition, so none is at fault.
    pub fn excuse_stuck_goals(&mut self) {
        let first = std::mem::replace(&mut self.group.work.excused, self.group.work.goals.len());
        if self.metas.has_met_hole {
            for position in self.group.work.stuck(first) {
                self.group.work.goals[position].types().into_iter().for_each(|ty| self.touch(ty));
            }
        }
        self.metas.has_met_hole = false;
    }

    /// Says whether any variable was given a default, after which solving may go on.
    pub fn apply_defaults(&mut self, defaults: &Defaults) -> bool {
        // The goals that are a class of one variable, and whether the variable is in any other.
        let (mut order, mut by_variable) = (Vec::new(), FxHashMap::<Meta, (Vec<usize>, bool)>::default());
        for position in self.group.work.stuck(0) {
            let Task::Class(constraint, _) = self.group.work.goals[position].task else { continue };
            let constraint = self.expose(constraint);
            match self.type_arguments(constraint)[..] {
                [only]
                    if let Some(meta) = {
                        let only = self.expose(only);
                        self.as_unsolved(only)
                    } =>
                {
                    order.push(meta);
                    by_variable.entry(meta).or_default().0.push(position);
                }
                _ => self.visit_unsolved(constraint, |_, meta| by_variable.entry(meta).or_default().1 = true),
            }
        }
        let mut groups: Vec<_> =
            order.into_iter().filter_map(|meta| Some((meta, by_variable.remove(&meta)?))).collect();
        groups.retain(|&(meta, _)| defaults.ignores_holes || !self.metas.state(meta).touched);
        // One that other constraints mention too may be solved by those, once the rest have their defaults.
        [false, true].into_iter().any(|is_shared| {
            let ready = groups.iter().filter(|group| group.1.1 == is_shared);
            ready.filter(|(meta, (goals, _))| self.choose_default(*meta, goals, defaults)).count() > 0
        }) || self.default_coercions()
    }

    fn choose_default(&mut self, meta: Meta, goals: &[usize], defaults: &Defaults) -> bool {
        let goals: Vec<(Ty, Option<GivensId>)> = goals
            .iter()
            .map(|&position| &self.group.work.goals[position])
            .map(|goal| (goal.types()[0], goal.givens))
            .collect();
        let classes: Vec<Global> = goals.iter().filter_map(|goal| Some(self.applied(goal.0)?.0)).collect();
        let are_standard = classes.iter().all(|&class| self.store.globals[class].origin != Origin::Local);
        if !(are_standard || defaults.is_extended)
            || !classes.iter().any(|&it| self.descends_from(it, &defaults.classes, 0))
        {
            return false;
        }
        let kind = self.meta_kind(meta);
        let chosen = defaults.types.iter().copied().find(|&ty| {
            self.probe(|this| {
                let own = this.kind_of(ty);
                this.unify_plainly(own, kind) == Ok(Proof::Same) && {
                    this.metas.assign(meta, ty);
                    goals.iter().all(|&(goal, givens)| {
                        this.under(givens, |this| this.entails_constraint(goal)) != Answer::No(())
                    })
                }
            })
        });
        chosen
            .inspect(|&ty| {
                let own = self.kind_of(ty);
                _ = self.unify_plainly(own, kind);
                self.metas.assign(meta, ty);
            })
            .is_some()
    }

    fn descends_from(&mut self, class: Global, ancestors: &[Global], depth: u32) -> bool {
        const GENERATIONS: u32 = 6;
        let Definition::Class { superclasses, .. } = self.store.globals[class].definition else {
            return false;
        };
        ancestors.contains(&class)
            || depth < GENERATIONS
                && self.store.copy(superclasses).into_iter().any(|superclass| {
                    self.applied(superclass)
                        .is_some_and(|(above, _)| self.descends_from(above, ancestors, depth + 1))
                })
    }

    /// Gives the kind variables that stuck goals wait for their defaults. Says whether there were any.
    pub fn default_kinds(&mut self) -> bool {
        let before = self.metas.changed.len();
        for position in self.group.work.stuck(0) {
            for ty in self.group.work.goals[position].types() {
                self.visit_unsolved(ty, |this, meta| {
                    if this.metas.state(meta).kind == Ty::SORT {
                        this.default(meta);
                    }
                });
            }
        }
        self.metas.changed.len() > before
    }

    /// KHole or the unknown type if it is touched, and else the least kind or any type.
    pub(super) fn default(&mut self, meta: Meta) {
        let state = self.metas.state(meta);
        let value = match (state.written, state.touched, state.kind) {
            (Some((var, _)), ..) => return self.quantify(meta, var),
            (None, true, Ty::SORT) => Ty::KHOLE,
            // `forall` and `=>` take their kind from their body, so a constraint must stay one.
            (None, true, kind) if self.resolve(kind) == Ty::CONSTRAINT => {
                self.cast(Ty::UNKNOWN, Ty::CONSTRAINT)
            }
            (None, true, _) => Ty::UNKNOWN,
            (None, false, kind) => self.arbitrary(kind),
        };
        self.metas.assign(meta, value);
    }

    /// Something of `kind`, where nothing depends on what.
    fn arbitrary(&mut self, kind: Kind) -> Ty {
        match self.node(kind) {
            Node::Sort => Ty::STAR,
            Node::Single(only, _) => only,
            _ => {
                let any = self.store.con(Global::ANY);
                self.intern(Node::Instantiate(any, kind))
            }
        }
    }

    /// Gives every variable that is still unsolved its default.
    pub fn default_remaining(&mut self) {
        for meta in self.metas.perhaps_unsolved() {
            if self.metas.state(meta).solution.is_none() {
                self.default(meta);
            }
        }
    }
}
