//! A file's declarations, each with those declared inside it.

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::excerpt;
use super::{Role, Symbol, tree};
use crate::core::{Definition, Global};
use crate::driver::{Module, Workspace};
use crate::elab::Target;
use crate::source::Span;
use crate::syntax::ast::{DeclarationForm, Field};

pub(super) fn all(workspace: &Workspace, module: &Module) -> Vec<Symbol> {
    let (store, bump) = (module.store(), Bump::new());
    let (mut fields, mut instances) = (FxHashMap::default(), Vec::new());
    for declaration in tree::parse(workspace, module, &bump) {
        match declaration.form {
            DeclarationForm::Struct(declared) => {
                _ = fields.insert(declared.header.name.span, declared.fields)
            }
            DeclarationForm::Instance(instance) => {
                instances.extend(symbol(module, Role::Instance, instance.head.span, declaration.span, None));
            }
            _ => {}
        }
    }
    let of_global = |global: Global| {
        let info = &store.globals[global];
        let role = Role::of(store, Target::Global(global));
        let is_shown = !matches!(info.definition, Definition::Equation { .. } | Definition::Instance(_));
        is_shown.then(|| {
            symbol(module, role, info.span, info.extent, Some(module.printer().ty(info.classifier)))
        })?
    };
    let of_field = |Field { label, ty }: &Field<'_>| {
        symbol(module, Role::Field, label.span, ty.span, Some(excerpt(module.slice(ty.span))))
    };
    let members = |global: Global| store.globals[global].definition.members().iter().copied();
    let owned: FxHashSet<_> = module.program.declarations.iter().copied().flat_map(members).collect();
    let owners = module.program.declarations.iter().filter(|global| !owned.contains(global));
    let mut symbols = instances;
    for (&owner, mut symbol) in owners.filter_map(|owner| Some((owner, of_global(*owner)?))) {
        symbol.members = match fields.get(&store.globals[owner].span) {
            Some(fields) => fields.iter().filter_map(of_field).collect(),
            None => members(owner).filter_map(of_global).collect(),
        };
        symbols.push(symbol);
    }
    symbols.sort_by_key(|symbol| symbol.range.start);
    symbols
}

/// `None` for a declaration that has no name yet.
fn symbol(
    module: &Module,
    role: Role,
    name: Span,
    extent: Span,
    classifier: Option<String>,
) -> Option<Symbol> {
    let (range, extent) = (name.range(), extent.to(name).range());
    let name =
        if role == Role::Instance { excerpt(module.slice(name)) } else { module.slice(name).to_owned() };
    (!name.is_empty()).then_some(Symbol { name, role, classifier, range, extent, members: Vec::new() })
}
