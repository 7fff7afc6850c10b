//! What well-known libraries export, with types and instances, from a table that GHC gave us.
//!
//! `generate/` writes the table, [`table`] finds things in it, and [`declare`] turns them into core.
//! `changes.txt` is kept by hand, and says what GHC's own libraries have gained and lost since.

mod built_in;
mod declare;
mod table;
#[cfg(test)]
mod tests;

pub(super) use table::{Entity, Export, Module, Package, Place, Versions};

use crate::core::Namespace;
use crate::elab::Foreign;

/// The first of these that exports a name gives what syntax or a derived instance means by it.
const STANDARD: [&str; 14] = [
    "Prelude",
    "GHC.Exts",
    "Control.Monad",
    "Control.Monad.Fix",
    "Control.Monad.Zip",
    "GHC.OverloadedLabels",
    "GHC.Records",
    "GHC.TypeLits",
    "GHC.Stack",
    "Data.Ix",
    "GHC.Generics",
    "Data.Data",
    "Data.Kind",
    "Language.Haskell.TH.Syntax",
];

pub(super) fn standard(namespace: Namespace, name: &str) -> Option<Entity> {
    STANDARD.iter().find_map(|module| Some(Module::named(module)?.export(namespace, name)?.entity))
}

/// The package that the table has a module from.
pub(super) fn package_of(module: &str) -> Option<&'static str> {
    Module::named(module).map(|module| module.package().name())
}

/// The version that the table was made from, if it has the package.
pub(super) fn version(package: &str) -> Option<&'static str> {
    Package::named(package).map(Package::version)
}

/// Whether `changes.txt` follows the package's later versions.
pub(super) fn is_tracked(package: &str) -> bool {
    Package::named(package).is_some_and(Package::is_tracked)
}

/// Whether the module is in the table's version of its package and in all the later ones.
pub(super) fn is_in_every_version(module: &str) -> bool {
    Module::named(module).is_some_and(|it| it.is_tracked())
        && !changes("added").flat_map(|line| line.split(' ')).any(|name| name == module)
}

/// The packages of the table that one depends on directly.
pub(super) fn dependencies(package: &str) -> impl Iterator<Item = &'static str> + use<> {
    Package::named(package).into_iter().flat_map(Package::dependencies).map(Package::name)
}

/// The words after `keyword` on each line of `changes.txt` that starts with it.
fn changes(keyword: &str) -> impl Iterator<Item = &'static str> {
    include_str!("changes.txt").lines().filter_map(move |line| line.strip_prefix(keyword)?.strip_prefix(' '))
}

/// Whether a newer version is known to have an instance that mentions these.
pub(super) fn has_gained_instance(mentioned: &[Entity]) -> bool {
    let names = |list: &str| mentioned.iter().any(|entity| list.split(' ').any(|name| name == entity.name()));
    changes("instance")
        .filter_map(|line| line.split_once(" for "))
        .any(|(classes, types)| names(classes) && names(types))
}

impl Package {
    /// Whether `base` is made of it, so that its classes and instances change only as those of `base` do.
    pub fn is_primitive(self) -> bool {
        matches!(self.name(), "ghc-prim" | "ghc-bignum")
    }

    /// Whether `changes.txt` follows its versions.
    pub fn is_tracked(self) -> bool {
        changes("tracked").flat_map(|line| line.split(' ')).any(|name| name == self.name())
    }
}

impl Entity {
    /// `None` if it has no kind or type in the table.
    pub fn foreign(self) -> Option<Foreign<'static>> {
        (self.parts().1 != b'?').then_some(Foreign::Tabled(declare::declare, self.0))
    }

    pub fn is_constructor(self) -> bool {
        self.namespace() == Namespace::Term && matches!(self.parts().1, b'K' | b'N')
    }

    pub fn is_field(self) -> bool {
        self.parts().1 == b'R'
    }
}
