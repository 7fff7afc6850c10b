//! What a module means, in a form that ignores the names of bound variables and the numbers of holes.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Report;
use crate::core::*;

/// Each declaration, hole and diagnostic, in an order that does not depend on the text's.
pub fn meaning(report: &Report) -> Vec<(String, u64)> {
    let Program { store, declarations, .. } = &report.module.program;
    let mut parts = Vec::new();
    for &global in declarations {
        let info = &store.globals[global];
        // An instance's name may hold a number.
        let name = if matches!(info.definition, Definition::Instance(_)) {
            "instance"
        } else {
            store.text(info.name)
        };
        parts.push((name.to_owned(), fingerprint(store, info.classifier)));
        if let Definition::Alias(body) = info.definition {
            parts.push((format!("the body of {name}"), fingerprint(store, body)));
        }
    }
    let own_holes = store.holes.iter().filter(|(_, hole)| hole.imported.is_none());
    parts.extend(
        own_holes.map(|(_, hole)| (format!("a {:?} hole", hole.sort), fingerprint(store, hole.classifier))),
    );
    parts.extend(report.diagnostics().map(|diagnostic| (diagnostic.code.to_owned(), 0)));
    parts.sort();
    parts
}

/// Equal for types that differ only in the names of their variables and holes.
fn fingerprint(store: &Store, ty: Ty) -> u64 {
    Walk { store, bound: Vec::new(), known: FxHashMap::default() }.visit(ty)
}

struct Walk<'s> {
    store: &'s Store,
    bound: Vec<Ty>,
    /// Under the present binders.
    known: FxHashMap<Ty, u64>,
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

impl Walk<'_> {
    fn visit(&mut self, ty: Ty) -> u64 {
        if let Some(&known) = self.known.get(&ty) {
            return known;
        }
        let (store, node) = (self.store, self.store.node(ty));
        let own = match node {
            Node::Var(_) => hash(self.bound.iter().rev().position(|&var| var == ty)),
            Node::Con(global) | Node::Promoted(global) => hash(store.text(store.globals[global].name)),
            Node::Record(labels, types) | Node::Variant(labels, types) => {
                let fields = store.label_names(labels).iter().zip(store.items(types));
                fields.fold(0, |sum, (&label, &ty)| sum ^ hash((store.text(label), self.visit(ty))))
            }
            Node::Int(value) => hash(value),
            Node::Literal(text, _) => hash(store.text(text)),
            Node::Hole(_, _, inside) => hash(inside.map(|inside| self.visit(inside))),
            Node::Bind(quantifier, vars, _) => {
                let bound = [&self.bound, store.items(vars)].concat();
                hash((quantifier, Walk { store, bound, known: FxHashMap::default() }.children(ty)))
            }
            _ => self.children(ty),
        };
        *self.known.entry(ty).or_insert(hash((std::mem::discriminant(&node), own)))
    }

    fn children(&mut self, ty: Ty) -> u64 {
        hash(self.store.children(ty).into_iter().map(|child| self.visit(child)).collect::<Vec<_>>())
    }
}
