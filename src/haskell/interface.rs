//! What a module offers to its importers: a source module's exports, a library's, or nothing that we can see.

use std::hash::BuildHasher;
use std::sync::{Arc, LazyLock};

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Exports;
use super::library::{self, Versions};
use crate::core::{Global, Identity, Namespace};
use crate::elab::{Foreign, Source};

/// A module that has been checked, as its importers see it.
pub(crate) trait Checked: Send + Sync {
    fn source(&self) -> Source<'_>;

    /// `None` if checking it crashed.
    fn haskell_exports(&self) -> Option<&Exports>;
}

/// What was found for an import.
pub(crate) enum Supply {
    Module(Arc<dyn Checked>),
    /// No file has that name.
    Missing,
    /// The file is there but is of no use, for this reason.
    Unreadable(String),
    /// It leads back to the importer.
    Cycle,
}

/// A place that may supply names which we cannot see.
#[derive(Clone)]
pub(super) struct Gap {
    /// Completes "it may come from".
    pub source: Arc<str>,
    /// We know nothing of it, where of a library we know one version.
    pub blind: bool,
}

impl Gap {
    pub fn blind(source: String) -> Gap {
        Gap { source: source.into(), blind: true }
    }

    pub fn of_version(module: &str) -> Gap {
        let source = format!("a version of `{module}` other than the one in the table of libraries");
        Gap { source: source.into(), blind: false }
    }

    pub fn as_blind(&self) -> Gap {
        Gap { blind: true, ..self.clone() }
    }
}

/// How far it is to be believed that a name is supplied, in the versions that the user builds with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Credit {
    /// Only versions of a library after the table's have it.
    Newer,
    /// The table's version has it.
    Likely,
    /// A list names it, but we cannot see what it is.
    Unseen,
    /// A list names it, so the user's version has it.
    Listed,
    /// A boot file only stands in for its module.
    StandIn,
    Sure,
}

/// The data type or class whose `(..)` takes a name in.
#[derive(Clone, Copy)]
pub(super) struct Parent<N> {
    pub name: N,
    /// A hash of where it is declared, if that is known.
    pub home: Option<u64>,
}

impl<'n> Parent<&'n str> {
    pub fn new(name: &'n str, identity: Option<Identity<'_>>) -> Parent<&'n str> {
        let home = identity.and_then(|identity| match identity {
            Identity::Declared { home, .. } => {
                Some(FxBuildHasher.hash_one(home.trim_end_matches(Identity::STAND_IN)))
            }
            _ => None,
        });
        Parent { name, home }
    }

    pub fn is(self, other: Parent<&str>) -> bool {
        self.name == other.name && (self.home == other.home || self.home.is_none() || other.home.is_none())
    }

    pub fn owned(self) -> Parent<Arc<str>> {
        Parent { name: self.name.into(), home: self.home }
    }
}

/// Where a name is found. With NoFieldSelectors a field is no value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    Plain,
    Selector,
    FieldOnly,
}

#[derive(Clone)]
pub(super) enum Entity {
    /// In the store of the module whose interface this is.
    Own(Global),
    Declared(Arc<dyn Checked>, Global),
    Library(library::Entity),
    Unknown(Gap),
}

/// One name of a source module's interface.
#[derive(Clone)]
pub(super) struct Entry {
    pub entity: Entity,
    pub parent: Option<Parent<Arc<str>>>,
    pub credit: Credit,
    pub usage: Usage,
}

/// One name of any interface, as an importer sees it.
#[derive(Clone, Copy)]
pub(super) struct Offer<'s> {
    pub thing: Thing<'s>,
    parent: Kin<'s>,
    pub credit: Credit,
    pub usage: Usage,
}

#[derive(Clone, Copy)]
pub(super) enum Thing<'s> {
    Declared(&'s Arc<dyn Checked>, Global),
    Library(library::Entity),
    Unknown(&'s Gap),
}

/// A library's parent is read only when it is asked for.
#[derive(Clone, Copy)]
enum Kin<'s> {
    Source(Option<&'s Parent<Arc<str>>>),
    Library(Option<library::Entity>),
}

impl<'s> Offer<'s> {
    pub fn of_library(module: library::Module, export: library::Export) -> Offer<'s> {
        let credit = match export.versions {
            Versions::All if module.is_tracked() => Credit::Sure,
            Versions::Newer => Credit::Newer,
            _ => Credit::Likely,
        };
        // A newer version has given the name of a hidden constructor to a pattern synonym, as with `SNat`.
        if credit == Credit::Newer && export.parent.is_none() && export.entity.is_constructor() {
            static NEWER: LazyLock<Gap> =
                LazyLock::new(|| Gap::blind("a newer version of its library".into()));
            return Offer {
                thing: Thing::Unknown(&NEWER),
                parent: Kin::Library(None),
                credit,
                usage: Usage::Plain,
            };
        }
        let usage = if export.entity.is_field() { Usage::Selector } else { Usage::Plain };
        Offer { thing: Thing::Library(export.entity), parent: Kin::Library(export.parent), credit, usage }
    }

    /// `entry` is in the interface of `module`.
    pub fn of_source(module: &'s Arc<dyn Checked>, entry: &'s Entry) -> Offer<'s> {
        let thing = match &entry.entity {
            Entity::Own(global) => Thing::Declared(module, *global),
            Entity::Declared(module, global) => Thing::Declared(module, *global),
            Entity::Library(entity) => Thing::Library(*entity),
            Entity::Unknown(gap) => Thing::Unknown(gap),
        };
        Offer { thing, parent: Kin::Source(entry.parent.as_ref()), credit: entry.credit, usage: entry.usage }
    }

    pub fn parent(&self) -> Option<Parent<&'s str>> {
        match self.parent {
            Kin::Source(parent) => parent.map(|parent| Parent { name: &*parent.name, home: parent.home }),
            Kin::Library(parent) => parent.map(|parent| Parent::new(parent.name(), Some(parent.identity()))),
        }
    }

    pub fn identity(&self) -> Option<Identity<'s>> {
        match self.thing {
            Thing::Declared(module, global) => {
                let Source { key, program } = module.source();
                Some(program.store.identity_in(key, global))
            }
            Thing::Library(entity) => Some(entity.identity()),
            Thing::Unknown(_) => None,
        }
    }

    pub fn foreign(&self) -> Option<Foreign<'s>> {
        match self.thing {
            Thing::Declared(module, global) => Some(Foreign::Declared(module.source(), global)),
            Thing::Library(entity) => entity.foreign(),
            Thing::Unknown(_) => None,
        }
    }

    /// Why its `(..)` may take in more than we see.
    pub fn member_gap(&self) -> Option<Gap> {
        match self.thing {
            Thing::Unknown(gap) => Some(gap.clone()),
            Thing::Library(entity) if self.credit != Credit::Sure => {
                Some(Gap::of_version(entity.module().name))
            }
            _ => None,
        }
    }

    pub fn listed(self) -> Offer<'s> {
        Offer { credit: if self.credit < Credit::Unseen { Credit::Listed } else { self.credit }, ..self }
    }

    /// As an entry of the importer's own interface.
    pub fn passed_on(&self) -> Entry {
        let entity = match self.thing {
            Thing::Declared(module, global) => Entity::Declared(module.clone(), global),
            Thing::Library(entity) => Entity::Library(entity),
            Thing::Unknown(gap) => Entity::Unknown(gap.clone()),
        };
        let parent = match self.parent {
            Kin::Source(parent) => parent.cloned(),
            Kin::Library(_) => self.parent().map(Parent::owned),
        };
        Entry { entity, parent, credit: self.credit, usage: self.usage }
    }
}

impl Entry {
    pub fn unknown(gap: Gap, parent: Option<Parent<Arc<str>>>) -> Entry {
        Entry { entity: Entity::Unknown(gap), parent, credit: Credit::Unseen, usage: Usage::Plain }
    }

    fn is_same(&self, other: &Entry) -> bool {
        match (&self.entity, &other.entity) {
            (Entity::Own(a), Entity::Own(b)) => a == b,
            (Entity::Declared(a, first), Entity::Declared(b, second)) => Arc::ptr_eq(a, b) && first == second,
            (Entity::Library(a), Entity::Library(b)) => a == b,
            _ => false,
        }
    }
}

/// The names that a source module is known to export. Only fields share a name with anything.
#[derive(Clone, Default)]
pub(super) struct Interface {
    types: FxHashMap<Box<str>, SmallVec<[Entry; 1]>>,
    terms: FxHashMap<Box<str>, SmallVec<[Entry; 1]>>,
    /// Why it may export more.
    pub gap: Option<Gap>,
}

impl Interface {
    pub fn get(&self, namespace: Namespace, name: &str) -> &[Entry] {
        let table = if namespace == Namespace::Type { &self.types } else { &self.terms };
        table.get(name).map_or(&[], |entries| entries)
    }

    pub fn entries(&self) -> impl Iterator<Item = (Namespace, &str, &Entry)> {
        [(Namespace::Type, &self.types), (Namespace::Term, &self.terms)].into_iter().flat_map(
            |(namespace, table)| {
                table
                    .iter()
                    .flat_map(move |(name, all)| all.iter().map(move |entry| (namespace, &**name, entry)))
            },
        )
    }

    /// Of two entries by one name, the one with more credit stays.
    pub fn add(&mut self, namespace: Namespace, name: &str, entry: Entry) {
        let table = if namespace == Namespace::Type { &mut self.types } else { &mut self.terms };
        let entries = table.entry(name.into()).or_default();
        let is_plain = |entry: &Entry| entry.usage == Usage::Plain;
        match entries.iter_mut().find(|other| other.is_same(&entry) || is_plain(other) && is_plain(&entry)) {
            Some(other) if other.is_same(&entry) => {
                other.credit = other.credit.max(entry.credit);
                other.parent = other.parent.take().or(entry.parent);
            }
            Some(other) if other.credit < entry.credit => *other = entry,
            Some(_) => {}
            None => entries.push(entry),
        }
    }

    pub fn widen(&mut self, gap: Option<Gap>) {
        self.gap = self.gap.take().into_iter().chain(gap).min_by_key(|gap| !gap.blind);
    }
}
