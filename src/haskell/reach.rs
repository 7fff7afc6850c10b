//! All that a module's imports lead to, which is where its instances come from (Report §5.4).

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Header;
use super::import::Supplier;
use super::interface::{Checked, Gap};
use super::library::{self, Entity, Package, Place};
use super::scope::Scope;
use crate::core::{Identity, InstanceIndex};
use crate::elab::Foreign;

#[derive(Default)]
pub(super) struct Reach {
    /// The packages of the table, and its modules that have orphans, by number.
    packages: Bits,
    orphans: Bits,
    /// The same for all the modules of one component.
    component: u64,
    /// For each component, the first module that it imports from a package that we have not read.
    unread: Vec<(u64, Gap)>,
    /// A module among the sources that could not be read, which may import any other.
    lost: Option<Gap>,
    /// The sources declare what the table has from `base`, so the table's are only namesakes.
    pub declares_base: bool,
    sources: OnceLock<Vec<Arc<dyn Checked>>>,
    /// The sieve of the instances of each of the sources. They may be a thousand, and few have a given class.
    sieves: OnceLock<Vec<u128>>,
    own_sieve: OnceLock<u128>,
}

#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    fn has(&self, number: usize) -> bool {
        self.0.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    fn insert(&mut self, number: usize) {
        self.0.resize(self.0.len().max(number / 64 + 1), 0);
        self.0[number / 64] |= 1 << (number % 64);
    }

    fn add(&mut self, other: &Bits) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }
}

fn scope_of(module: &Arc<dyn Checked>) -> Option<&Scope> {
    module.haskell_exports().map(|exports| &exports.scope)
}

fn index_of(module: &Arc<dyn Checked>) -> Option<&InstanceIndex> {
    let source = module.source();
    Some(module.haskell_exports()?.instances.get_or_init(|| InstanceIndex::new(source.key, source.program)))
}

impl Reach {
    pub fn new(header: &Header) -> Reach {
        let is_base = |package| matches!(package, "base" | "ghc-prim" | "ghc-bignum");
        let name = header.name.replacen("GHC.Internal.", "GHC.", 1);
        let declares_base = name.starts_with("GHC.") && library::package_of(&name).is_some_and(is_base);
        let component = FxBuildHasher.hash_one(&header.root);
        let mut reach = Reach { component, declares_base, ..Reach::default() };
        // Syntax stands for things of `base`, whatever is imported.
        library::Module::named("Prelude").into_iter().for_each(|prelude| reach.add_library(prelude));
        reach
    }

    /// Takes in one import, for which there is no file if it `is_missing`.
    pub fn add(&mut self, name: &str, supplier: &Supplier, is_missing: bool) {
        match supplier {
            Supplier::Library(module) => self.add_library(*module),
            Supplier::Module(module) => {
                let Some(Scope { reach, .. }) = scope_of(module) else { return };
                self.packages.add(&reach.packages);
                self.orphans.add(&reach.orphans);
                reach.unread.iter().for_each(|(component, gap)| self.add_unread(*component, gap));
                self.lost = self.lost.take().or_else(|| reach.lost.clone());
                self.declares_base |= reach.declares_base;
            }
            // Cabal writes this one, with no instance in it.
            Supplier::Unknown(_) if name.starts_with("Paths_") => {}
            Supplier::Unknown(gap) if is_missing => self.add_unread(self.component, gap),
            Supplier::Unknown(gap) => self.lost = Some(gap.clone()),
        }
    }

    fn add_unread(&mut self, component: u64, gap: &Gap) {
        if self.unread.iter().all(|(other, _)| *other != component) {
            self.unread.push((component, gap.clone()));
        }
    }

    fn add_library(&mut self, module: library::Module) {
        module.orphans().for_each(|orphan| self.orphans.insert(orphan));
        self.add_package(module.package());
    }

    fn add_package(&mut self, package: Package) {
        if !self.packages.has(package.0) {
            self.packages.insert(package.0);
            package.dependencies().for_each(|dependency| self.add_package(dependency));
        }
    }
}

impl Scope {
    /// The source modules that it imports, at any remove.
    pub(super) fn sources(&self) -> &[Arc<dyn Checked>] {
        self.reach.sources.get_or_init(|| {
            let (mut sources, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![self]);
            while let Some(scope) = pending.pop() {
                for import in &scope.imports {
                    if let Supplier::Module(module) = &import.supplier
                        && seen.insert(Arc::as_ptr(module).addr())
                    {
                        sources.push(module.clone());
                        pending.extend(scope_of(module));
                    }
                }
            }
            sources
        })
    }

    pub fn instances_in_reach(&self, owner: Identity<'_>, head: Option<Identity<'_>>) -> Vec<Foreign<'_>> {
        let tabled = Entity::of(owner).into_iter().flat_map(|owner| owner.instances(head.map(Entity::of)));
        let in_force = tabled.filter(|(_, place)| match *place {
            Place::Package(package) => self.reach.packages.has(package.0),
            Place::Orphan(module) => self.reach.orphans.has(module),
        });
        let mut found: Vec<Foreign<'_>> = in_force.filter_map(|(instance, _)| instance.foreign()).collect();
        let key = InstanceIndex::key(owner, head);
        let sieve = |module: &Arc<dyn Checked>| {
            let own = || index_of(module).map_or(0, InstanceIndex::sieve);
            scope_of(module).map_or(0, |scope| *scope.reach.own_sieve.get_or_init(own))
        };
        let sieves = self.reach.sieves.get_or_init(|| self.sources().iter().map(sieve).collect());
        for (module, _) in self.sources().iter().zip(sieves).filter(|(_, sieve)| *sieve & key.bit() != 0) {
            let instances = index_of(module).into_iter().flat_map(|index| index.find(key));
            found.extend(instances.map(|instance| Foreign::Declared(module.source(), instance)));
        }
        found
    }

    /// What might declare an instance that we cannot see. It must be able to name all that the instance mentions.
    pub fn source_of_unseen_instance(&self, mentioned: &[Identity<'_>]) -> Option<String> {
        if let Some(gap) = self.unseen.as_ref().or(self.reach.lost.as_ref()) {
            return Some(gap.source.to_string());
        } else if mentioned.contains(&Identity::Local) {
            return None;
        }
        let is_home = |module: &&Arc<dyn Checked>| {
            mentioned
                .iter()
                .any(|it| matches!(it, Identity::Declared { home, .. } if *home == module.source().key))
        };
        let homes: Vec<&Arc<dyn Checked>> = self.sources().iter().filter(is_home).collect();
        if let Some(boot) = homes.iter().find(|home| home.source().key.ends_with(Identity::STAND_IN)) {
            return Some(format!("`{}`, of which only the boot file is read", scope_of(boot)?.module));
        }
        // A package cannot import the component that depends on it.
        let is_before = |component: u64| {
            homes.iter().filter_map(|it| scope_of(it)).all(|it| it.reach.component != component)
        };
        let unread =
            self.reach.unread.iter().find(|(component, _)| is_before(*component)).map(|(_, gap)| gap);
        let generated = || {
            self.sources().iter().find_map(|module| {
                let scope = scope_of(module)?;
                let sees = |home: &&Arc<dyn Checked>| {
                    scope.sources().iter().chain([module]).any(|it| Arc::ptr_eq(it, home))
                };
                scope.unseen.as_ref().filter(|_| homes.iter().all(sees))
            })
        };
        if let Some(gap) = unread.or_else(generated) {
            return Some(gap.source.to_string());
        }
        let tabled: Vec<Entity> = mentioned.iter().filter_map(|&it| Entity::of(it)).collect();

        let packages = tabled.iter().map(|entity| entity.module().package());
        let mut packages = packages.filter(|package| !package.is_primitive());
        let newer = match packages.clone().find(|package| !package.is_tracked()) {
            None if library::has_gained_instance(&tabled) => packages.next_back(),
            untracked => untracked,
        };
        newer.filter(|_| homes.is_empty()).map(|package| format!("a newer version of `{}`", package.name()))
    }
}
