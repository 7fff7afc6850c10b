//! Whether something that cannot be seen may meet a constraint that nothing in sight does.

use super::Solver;
use crate::core::{Global, Node, Origin, Reduce, Ty};

impl Solver<'_> {
    /// The data types at the heads of a constraint's arguments.
    fn heads_in(&mut self, constraint: Ty) -> Vec<Global> {
        let arguments = self.type_arguments(constraint).into_iter();
        let heads = arguments.filter_map(|it| match self.view(it) {
            Node::Arrow(..) => Some(Global::ARROW),
            _ => Some(self.applied(it)?.0),
        });
        heads.collect()
    }

    /// What an instance for a constraint must mention. One for `Storable (Ptr Own, a)` need not mention `Own`.
    pub fn needed_by_instance(&mut self, constraint: Ty) -> Vec<Global> {
        let (class, mut heads) = (self.applied(constraint), self.heads_in(constraint));
        let is_foreign = |head: &Global| self.store.globals[*head].origin != Origin::Local;
        if heads.iter().any(is_foreign) {
            heads.retain(is_foreign);
        }
        class.map(|(class, _)| class).into_iter().chain(heads).collect()
    }

    /// Whether the instance seems to be there, for a class that came through an unread module.
    pub(super) fn has_instance_by_name(&mut self, constraint: Ty) -> bool {
        let Some((class, _)) = self.applied(constraint).filter(|_| self.store.is_first_order) else {
            return false;
        };
        let heads = self.heads_in(constraint);
        !heads.is_empty() && self.world.has_namesake_instance(self.store, class, &heads)
    }

    /// Whether an instance that cannot be seen may match a stuck constraint, and so decide its variables.
    pub(super) fn may_be_decided_unseen(&mut self, constraint: Ty) -> bool {
        self.store.is_first_order && !self.heads_in(constraint).is_empty() && {
            let needed = self.needed_by_instance(constraint);
            self.has_instance_by_name(constraint) || self.world.hides_instances(self.store, &needed)
        }
    }

    /// Whether a given on the same types is of a class whose superclasses may have changed, as `Hashable` gained `Eq`.
    pub fn may_be_newer_superclass(&mut self, constraint: Ty) -> bool {
        let givens = self.assumptions().map(|assumed| assumed.dictionaries.clone()).unwrap_or_default();
        let arguments = self.type_arguments(constraint);
        givens.into_iter().any(|(given, _)| {
            self.applied(given)
                .is_some_and(|(class, _)| self.world.may_have_more_superclasses(self.store, class))
                && self.type_arguments(given) == arguments
        })
    }
}
