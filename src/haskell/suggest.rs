//! The import that a name which is not in scope most likely wants.

use super::import::{Import, Supplier};
use super::interface::Offer;
use super::library::{Export, Module, Versions};
use super::scope::Scope;
use crate::core::Namespace;

/// One of the module's own imports wins, and then the plainest module of the table.
pub(super) fn import_for(
    scope: &Scope,
    namespace: Namespace,
    qualifier: Option<&str>,
    name: &str,
) -> Option<String> {
    let line = |module: &str, offer: &Offer<'_>| {
        import_line(module, qualifier, namespace, name, offer.parent().map(|parent| parent.name))
    };
    let is_fitting = |module: &str| qualifier.is_none_or(|qualifier| abbreviates(qualifier, module));
    for import in &scope.imports {
        let is_alike = is_alike(import, qualifier);
        if let Some(offer) = import.supplier.offers(namespace, name).first().filter(|_| is_alike) {
            return Some(line(&import.name, offer));
        }
    }
    let exporters = Module::all().filter(|module| is_fitting(module.name));
    let exporters = exporters.filter_map(|module| Some((module, module.export(namespace, name)?)));
    let (module, _) = exporters.min_by_key(|&(module, export)| obscurity(module, export))?;
    Some(line(module.name, Supplier::Library(module).offers(namespace, name).first()?))
}

/// The import that brings a name into scope, plainly or under a qualifier.
pub(super) fn import_line(
    module: &str,
    qualifier: Option<&str>,
    namespace: Namespace,
    name: &str,
    parent: Option<&str>,
) -> String {
    match (qualifier, parent) {
        (Some(qualifier), _) if qualifier == module => format!("import qualified {module}"),
        (Some(qualifier), _) => format!("import qualified {module} as {qualifier}"),
        (None, Some(parent)) if namespace == Namespace::Term && is_capital(name) => {
            format!("import {module} ({} (..))", parenthesized(parent))
        }
        (None, None) if namespace == Namespace::Term && is_capital(name) => {
            format!("import {module} (pattern {})", parenthesized(name))
        }
        (None, _) if namespace == Namespace::Type && !is_capital(name) => {
            format!("import {module} (type ({name}))")
        }
        (None, _) => format!("import {module} ({})", parenthesized(name)),
    }
}

/// A module that is imported qualified is not meant to be imported plainly.
pub(super) fn is_alike(import: &Import, qualifier: Option<&str>) -> bool {
    qualifier.map_or(!import.qualified, |it| import.qualifier == it || abbreviates(it, &import.name))
}

/// Of the table's modules that export a name, the one with the least is the usual place to take it from.
pub(super) fn obscurity(module: Module, export: Export) -> impl Ord + Copy {
    let (is_gone, is_familiar) = (export.versions == Versions::Older, FAMILIAR.contains(&module.name));
    (is_gone, !module.is_tracked(), is_inner(module.name), !is_familiar, module.package(), module.name.len())
}

pub(super) fn is_inner(module: &str) -> bool {
    module.starts_with("GHC.") || module.contains("Internal")
}

/// Where several modules of GHC's libraries export a name, people reach for these.
const FAMILIAR: [&str; 8] = [
    "Control.Monad",
    "Data.List",
    "Data.Maybe",
    "Data.Char",
    "Data.Map",
    "Data.Set",
    "Data.Text",
    "System.IO",
];

fn is_capital(name: &str) -> bool {
    name.starts_with(|first: char| first == ':' || first.is_uppercase())
}

fn parenthesized(name: &str) -> String {
    if name.starts_with(|first: char| first == '_' || first.is_alphabetic()) {
        name.into()
    } else {
        format!("({name})")
    }
}

/// `Map`, `M` and `Data.Map` all stand for `Data.Map`, `BS` for `Data.ByteString`, and `NE` for `Data.List.NonEmpty`.
pub(super) fn abbreviates(qualifier: &str, module: &str) -> bool {
    let rest = module.split_once('.').map_or(module, |(_, rest)| rest);
    let has_initials = |name: &str| name.chars().filter(char::is_ascii_uppercase).eq(qualifier.chars());
    module == qualifier
        || module.split('.').any(|part| part.starts_with(qualifier)) && rest.contains(qualifier)
        || std::iter::once(rest).chain(rest.split('.')).any(has_initials)
}
