//! What it takes for the printed core to read back: no name hidden, no hole changed, no type too large.

use rustc_hash::FxHashMap;

use super::type_names::is_haskell_only;
use super::types::LOOSEST;
use super::{Named, Printer, Role, Style};
use crate::core::*;
use crate::source::deep;

/// A kind or type with more nodes than this, its sharing undone, is unknown in the printed core.
const LARGEST_TYPE: u32 = 200_000;

#[derive(Default)]
pub(super) struct Explicit {
    sizes: FxHashMap<Ty, u32>,
}

impl<'s> Printer<'s> {
    /// Imported names are spelled first, since a declaration here can be renamed and they cannot.
    pub(super) fn for_core(store: &'s Store, style: Style) -> Printer<'s> {
        let mut printer = Printer { explicit: Some(Explicit::default()), ..Printer::new(store, style) };
        if style.haskell {
            return printer;
        }
        printer.spellings.reserve("Kind");
        for is_local in [false, true] {
            for (global, info) in store.globals.iter() {
                let name = store.text(info.name);
                if (info.origin == Origin::Local) != is_local
                    || name.starts_with('(')
                    || is_haskell_only(global)
                {
                    continue;
                }
                match info.definition.namespace() {
                    Namespace::Type => drop(printer.spellings.claim(Named::Global(global), name)),
                    Namespace::Term => drop(printer.term_spellings.claim(Named::Global(global), name)),
                    Namespace::Axiom => {}
                }
            }
        }
        let axioms = store.globals.iter().filter(|(_, info)| info.definition.namespace() == Namespace::Axiom);
        for word in axioms.map(|(_, info)| store.text(info.name)).chain(["refl", "sym", "nth"]) {
            printer.term_spellings.reserve(word);
        }
        for word in ["Ty", "Constraint", "KHole", "S"] {
            printer.spellings.reserve(word);
        }
        printer
    }

    pub(super) fn is_explicit(&self) -> bool {
        self.explicit.is_some()
    }

    pub(super) fn is_too_large(&mut self, ty: Ty) -> bool {
        self.explicit.as_mut().is_some_and(|explicit| explicit.size(self.store, ty) > LARGEST_TYPE)
    }

    pub(super) fn write_explicit_hole(
        &mut self,
        hole: HoleId,
        arguments: Types,
        inside: Option<Ty>,
        role: Role,
    ) {
        let info = self.store.holes[hole];
        // Its name means something else in this module.
        if info.imported.is_some() {
            return self.write(if role == Role::Kind { "?" } else { "??" });
        }
        self.write_hole_name(hole, arguments);
        match (inside, info.form) {
            (Some(inside), _) => self.write_items("(| ", " |)", &[inside], Role::Type),
            (None, HoleForm::Unbound(name)) => self.bracket("(| ", " |)", |p| p.write(p.store.text(name))),
            (None, _) => {}
        }
    }

    /// `?h`, with `#[a := t]` for the parameters that do not stand for a variable of their own name.
    pub(super) fn write_hole_name(&mut self, hole: HoleId, arguments: Types) {
        let store = self.store;
        let HoleInfo { name, parameters, .. } = store.holes[hole];
        self.write(name.map_or("?", |name| store.text(name)));
        if arguments == parameters {
            return;
        }
        let pairs = store.items(parameters).iter().zip(store.items(arguments));
        let changed: Vec<(Var, Ty)> = pairs
            .map(|(&parameter, &argument)| (store.as_var(parameter), argument))
            .filter(|&(var, argument)| match store.node(argument) {
                Node::Var(other) => self.var_name(other) != self.var_name(var),
                _ => true,
            })
            .collect();
        if !changed.is_empty() {
            self.bracket("#[", "]", |p| {
                p.commas(changed, |p, (var, argument)| {
                    p.write(p.var_name(var));
                    p.write(" := ");
                    p.write_type(
                        argument,
                        if store.is_kind_var(var) { Role::Kind } else { Role::Type },
                        LOOSEST,
                    );
                });
            });
        }
    }
}

impl Explicit {
    fn size(&mut self, store: &Store, ty: Ty) -> u32 {
        if let Some(&size) = self.sizes.get(&ty) {
            return size;
        }
        let mut size = 1_u32;
        store.visit_children(ty, |child| size = size.saturating_add(deep(|| self.size(store, child))));
        self.sizes.insert(ty, size);
        size
    }
}
