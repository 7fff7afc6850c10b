//! Kind synonyms, which are expanded but print folded.
//!
//! Nothing reduces in a kind. So a use of a synonym is a second copy of the node that it stands for,
//! equivalent to the first, with a note of its name and of where its arguments are.

use std::sync::Arc;

use super::{Kind, Node, Store, Ty, TyVec};
use crate::source::{Name, deep};

/// How many nodes are searched for each argument. A larger synonym prints expanded.
const SEARCH_BUDGET: u32 = 200;

#[derive(Clone, Debug)]
pub(crate) struct Synonym {
    pub name: Name,
    /// For each argument, which child to take at each step down to it.
    paths: Arc<[Vec<usize>]>,
}

impl Synonym {
    pub(super) fn renamed(&self, name: Name) -> Synonym {
        Synonym { name, paths: self.paths.clone() }
    }
}

impl Store {
    /// `kind` as the synonym `name` applied to `parameters`, if they all occur in it.
    pub(super) fn fold(&mut self, kind: Kind, name: Name, parameters: &[Ty]) -> Kind {
        let path = |&parameter: &Ty| self.path(kind, parameter, &mut { SEARCH_BUDGET });
        match (self.node(kind), parameters.iter().map(path).collect()) {
            (Node::Arrow(..) | Node::Apply(..) | Node::Bind(..), Some(paths)) => {
                self.copy_as(kind, Synonym { name, paths })
            }
            _ => kind,
        }
    }

    fn path(&self, from: Kind, to: Ty, budget: &mut u32) -> Option<Vec<usize>> {
        *budget = budget.checked_sub(1)?;
        if from == to {
            return Some(Vec::new());
        }
        let mut children = self.children(from).into_iter().enumerate();
        children.find_map(|(index, child)| Some([vec![index], self.path(child, to, budget)?].concat()))
    }

    /// `new` was rebuilt from the parts of `old`, and keeps its name.
    #[inline]
    pub(super) fn refold(&mut self, old: Ty, new: Ty) -> Ty {
        if self.synonyms.is_empty() { new } else { self.refold_as_noted(old, new) }
    }

    #[inline(never)]
    fn refold_as_noted(&mut self, old: Ty, new: Ty) -> Ty {
        self.synonyms.get(&old).cloned().map_or(new, |synonym| self.copy_as(new, synonym))
    }

    /// The synonym that `kind` was written as, and its arguments.
    pub fn as_synonym(&self, kind: Kind) -> Option<(Name, TyVec)> {
        let Synonym { name, paths } = self.synonyms.get(&kind)?;
        let follow = |path: &Vec<usize>| {
            path.iter().try_fold(kind, |at, &index| self.children(at).get(index).copied())
        };
        Some((*name, paths.iter().map(follow).collect::<Option<_>>()?))
    }

    /// `kind` with no synonym between it and its final result, so that its arity shows.
    pub fn with_plain_result(&mut self, kind: Kind) -> Kind {
        let node = deep(|| match self.node(kind) {
            Node::Arrow(parameter, result) => Node::Arrow(parameter, self.with_plain_result(result)),
            Node::Bind(quantifier, vars, body) => Node::Bind(quantifier, vars, self.with_plain_result(body)),
            node => node,
        });
        self.intern(node)
    }
}
