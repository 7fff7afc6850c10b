//! Which names belong to types, so that a promoted constructor of such a name gets its tick.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use crate::core::{Global, Namespace, Store};
use crate::source::Name;

/// An index that a store keeps for all its printers. It catches up with the store when it is asked.
#[derive(Debug, Default)]
pub(crate) struct TypeNames(Mutex<Index>);

#[derive(Debug, Default)]
struct Index {
    globals_seen: usize,
    names: FxHashSet<Name>,
}

impl Clone for TypeNames {
    fn clone(&self) -> TypeNames {
        TypeNames::default()
    }
}

impl Store {
    pub(super) fn has_type_named(&self, name: Name) -> bool {
        let mut index = self.type_names.0.lock().unwrap_or_else(PoisonError::into_inner);
        for global in self.globals.since(index.globals_seen) {
            let info = &self.globals[global];
            if info.definition.namespace() == Namespace::Type && !is_haskell_only(global) {
                index.names.insert(info.name);
            }
        }
        index.globals_seen = self.globals.len();
        index.names.contains(&name)
    }
}

/// Every store has these, though they are in scope only where they are imported.
pub(super) fn is_haskell_only(global: Global) -> bool {
    (Global::NATURAL..=Global::GET_FIELD).contains(&global)
}
