//! The kinds that well-known libraries export, from two tables that GHC gave us (see `generate`).
//!
//! Both are sorted lines, searched by bisection, so nothing is read before it is asked for. A line of
//! `modules.txt` is a module, its package, and its exports, each run of them after `=` and the module
//! that defines them. An export is `T`, or `'K` for a data constructor, then any `,Parent`. A line of
//! `kinds.txt` is an export with its defining module, its sort, its fixity and its kind or type.

mod declare;
#[cfg(test)]
mod generate;

use std::hash::Hash;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::exports::{self, Entry, Gap, Interface};
use crate::core::{Global, Namespace, Program};
use crate::elab::{Lookup, Source};

const MODULES: &str = include_str!("modules.txt");
const KINDS: &str = include_str!("kinds.txt");

/// The packages in the tables.
pub(super) const PACKAGES: &[&str] = &[
    "QuickCheck",
    "adjunctions",
    "aeson",
    "array",
    "attoparsec",
    "base",
    "bifunctors",
    "binary",
    "bytestring",
    "case-insensitive",
    "comonad",
    "conduit",
    "constraints",
    "containers",
    "contravariant",
    "data-fix",
    "deepseq",
    "directory",
    "distributive",
    "dlist",
    "exceptions",
    "filepath",
    "free",
    "ghc-prim",
    "hashable",
    "haskeline",
    "indexed-traversable",
    "invariant",
    "kan-extensions",
    "lens",
    "megaparsec",
    "mmorph",
    "mono-traversable",
    "mtl",
    "parallel",
    "parsec",
    "pipes",
    "pretty",
    "primitive",
    "process",
    "profunctors",
    "random",
    "reflection",
    "resourcet",
    "scientific",
    "semigroupoids",
    "stm",
    "tagged",
    "template-haskell",
    "text",
    "these",
    "time",
    "transformers",
    "transformers-base",
    "unix",
    "unliftio-core",
    "unordered-containers",
    "uuid-types",
    "vector",
];

/// A type, or a data constructor if its name starts with a tick.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Entity {
    module: &'static str,
    name: &'static str,
}

/// What has been built from the tables. It lasts as long as they do, and is bounded by their size.
struct Built<K, V: 'static>(LazyLock<Mutex<FxHashMap<K, &'static V>>>);

impl<K: Eq + Hash, V> Built<K, V> {
    const fn new() -> Self {
        Built(LazyLock::new(Mutex::default))
    }

    fn get(&self, key: K, build: impl FnOnce() -> V) -> &'static V {
        let mut built = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        built.entry(key).or_insert_with(|| Box::leak(Box::new(build())))
    }
}

/// The first word of the line of `table` whose first word is `key`, and the rest of that line.
fn find(table: &'static str, key: &str) -> Option<(&'static str, &'static str)> {
    let mut lines = table;
    while !lines.is_empty() {
        let start = memchr::memrchr(b'\n', &lines.as_bytes()[..lines.len() / 2]).map_or(0, |at| at + 1);
        let end = start + memchr::memchr(b'\n', &lines.as_bytes()[start..])?;
        let (line, later) = (&lines[start..end], &lines[end + 1..]);
        let (word, rest) = line.split_once(' ')?;
        lines = match word.cmp(key) {
            std::cmp::Ordering::Equal => return Some((word, rest)),
            std::cmp::Ordering::Less => later,
            std::cmp::Ordering::Greater => &lines[..start],
        };
    }
    None
}

pub(super) fn package_of(module: &str) -> Option<&'static str> {
    find(MODULES, module)?.1.split_whitespace().next()
}

/// These tables do not record versions.
pub(super) fn version(package: &str) -> Option<&'static str> {
    PACKAGES.contains(&package).then_some("")
}

/// Nor do they record dependencies.
pub(super) fn dependencies(_package: &str) -> impl Iterator<Item = &'static str> {
    std::iter::empty()
}

/// A module's package and exports.
pub(super) fn module(name: &str) -> Option<(&'static str, &'static Interface)> {
    static INTERFACES: Built<&str, Interface> = Built::new();
    let (name, line) = find(MODULES, name)?;
    let mut words = line.split_whitespace();
    let package = words.next()?;
    let read = || {
        let source = format!("a version of `{name}` other than the one in the table of libraries").into();
        let mut interface = Interface::default();
        interface.gap = (name != "Prelude").then_some(Gap { source, blind: false });
        let mut module = name;
        for word in words {
            if let Some(defining) = word.strip_prefix('=').filter(|rest| rest.starts_with(char::is_uppercase))
            {
                module = defining;
                continue;
            }
            let (name, parent) =
                word.split_once(',').map_or((word, None), |(name, parent)| (name, Some(parent.into())));
            let entry = Entry { entity: exports::Entity::Library(Entity { module, name }), parent };
            match name.strip_prefix('\'') {
                Some(name) => interface.add(Namespace::Term, name, entry),
                None => interface.add(Namespace::Type, name, entry),
            }
        }
        interface
    };
    Some((package, INTERFACES.get(name, read)))
}

pub(super) fn lookup(entity: Entity) -> Lookup<'static> {
    static DECLARED: Built<Entity, Option<(String, Program, Global)>> = Built::new();
    if let Some(global) = declare::built_in(entity.module, entity.name) {
        return Lookup::Foreign(crate::elab::Foreign::Tabled(
            |_, store, index| store.globals.since(index as usize).next().unwrap_or(Global::ANY),
            usize::from(global) as u32,
        ));
    }
    let declare = || {
        let (program, global) = declare::program(entity.module, entity.name)?;
        Some((format!("{}.{}", entity.module, entity.name), program, global))
    };
    match DECLARED.get(entity, declare) {
        Some((key, program, global)) => Lookup::Found(Source { key, program }, *global),
        None => Lookup::Unknown(format!("the kind of `{}` is past the calculus", entity.name)),
    }
}
