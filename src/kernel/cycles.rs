//! No alias or singleton hole unfolds to itself. Unfolding takes no fuel, so this is checked first.

use super::scope::Table;
use super::{Checked, Kernel, Rule};
use crate::core::{Definition, Global, HoleSort, Node, Ty, TyVec};
use crate::source::deep;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Visit {
    #[default]
    Pending,
    Open,
    Done,
}

impl Kernel<'_> {
    pub(super) fn acyclic(&mut self, declarations: &[Global]) -> Checked {
        let mut visits = Table::default();
        for &global in declarations {
            if let Definition::Alias(body) = self.store.globals[global].definition {
                self.current = Some(global);
                self.unfold(body, &mut visits)?;
            }
        }
        self.current = None;
        let mut type_holes = self.store.holes.iter().filter(|(_, entry)| entry.sort == HoleSort::Type);
        type_holes.try_for_each(|(_, entry)| self.unfold(entry.classifier, &mut visits))
    }

    fn unfold(&self, ty: Ty, visits: &mut Table<Visit>) -> Checked {
        match visits.get(ty) {
            Visit::Pending => visits.set(ty, Visit::Open),
            Visit::Open => return self.reject(Rule::DAlias, "{} unfolds to itself", &[ty]),
            Visit::Done => return Ok(()),
        }
        let mut parts = TyVec::new();
        match self.store.node(ty) {
            Node::Con(global) => {
                if let Definition::Alias(body) = self.store.globals[global].definition {
                    parts.push(body);
                }
            }
            // Nothing ever looks inside a hole.
            Node::Hole(hole, arguments, _) => {
                parts = self.store.copy(arguments);
                parts.push(self.entry(Rule::KsEHole, hole)?.classifier);
            }
            _ => parts = self.store.children(ty),
        }
        deep(|| parts.into_iter().try_for_each(|part| self.unfold(part, visits)))?;
        visits.set(ty, Visit::Done);
        Ok(())
    }
}
