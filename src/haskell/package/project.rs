//! A project: its own packages, and one version of each package that they depend on.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;

use rustc_hash::FxHashMap;

use super::component::Role;
use super::description::Package;
use super::plan::{self, Plan};
use super::settings::Settings;
use super::version::{Range, Version};
use super::{Complaints, Memo, descriptions_in, lock, recall};
use crate::haskell::{Context, library};
use crate::source::{describe, is_archive};

/// These are part of the compiler, whatever archives of them there are.
const WIRED_IN: [&str; 9] = [
    "base",
    "ghc",
    "ghc-bignum",
    "ghc-boot-th",
    "ghc-internal",
    "ghc-prim",
    "integer-gmp",
    "rts",
    "template-haskell",
];

pub(super) struct Project {
    pub root: PathBuf,
    settings: Settings,
    plan: Plan,
    /// The packages that its settings name, its own first.
    pub members: Vec<Arc<Package>>,
    /// Packages that lie under it and that it does not name.
    guests: Memo<PathBuf, Arc<Package>>,
    /// The archive, if there is one, of each package that the members need.
    chosen: OnceLock<FxHashMap<String, Option<PathBuf>>>,
    opened: Memo<String, Arc<OnceLock<Option<Arc<Package>>>>>,
    providers: Memo<String, Provider>,
    pub complaints: Complaints,
}

/// Where the modules of a package come from.
#[derive(Clone)]
pub(super) enum Provider {
    Source(Arc<Package>),
    Table,
    Unread,
}

impl Project {
    /// With no project file, it has the packages of `root` itself.
    pub fn read(context: Context<'_>, root: &Path) -> Project {
        let complaints = Complaints::default();
        let mut settings = Settings::read(context, root, &complaints);
        let plan = plan::read(context, root, &settings.builds, &complaints);
        let repositories = plan.packages.values().filter_map(|it| it.repository.clone());
        repositories.for_each(|it| settings.downloads.add_folder(it));
        let (guests, chosen, opened, providers) = Default::default();
        let mut project = Project {
            root: root.to_owned(),
            settings,
            plan,
            members: Vec::new(),
            guests,
            chosen,
            opened,
            providers,
            complaints,
        };
        let Settings { packages, extras, .. } = &project.settings;
        let mut members: Vec<Arc<Package>> = Vec::new();
        for (location, is_local) in
            packages.iter().map(|it| (it, true)).chain(extras.iter().map(|it| (it, false)))
        {
            let descriptions = match location.extension() {
                _ if location.is_dir() => descriptions_in(location),
                Some(ending) if ending == "cabal" => vec![location.clone()],
                _ => {
                    members.extend(is_archive(location).then(|| project.unpack(context, location)).flatten());
                    continue;
                }
            };
            // Stack's extra packages are folders that the user edits, unlike cabal's checkouts.
            let is_local = is_local || project.settings.is_stack;
            for description in descriptions {
                if !members.iter().any(|member| member.description == description) {
                    members.push(project.load(context, &description, is_local));
                }
            }
        }
        project.members = members;
        project
    }

    fn load(&self, context: Context<'_>, description: &Path, is_local: bool) -> Arc<Package> {
        Arc::new(Package::read(context, description, is_local, &self.settings, &self.plan, &self.complaints))
    }

    pub fn member(&self, description: &Path) -> Option<&Arc<Package>> {
        self.members.iter().find(|member| member.description == description)
    }

    pub fn guest(&self, context: Context<'_>, description: &Path) -> Arc<Package> {
        lock(&self.guests)
            .entry(description.to_owned())
            .or_insert_with(|| self.load(context, description, true))
            .clone()
    }

    fn unpack(&self, context: Context<'_>, archive: &Path) -> Option<Arc<Package>> {
        let stored =
            self.settings.downloads.pantry.as_ref().and_then(|it| Some(it.members(it.tree(archive)?)));
        let members = match stored {
            Some(members) => members.map(|members| context.files.add_archive(archive, members)),
            None => context.files.open_archive(archive).map_err(|error| describe(&error)),
        };
        let is_description = |path: &PathBuf| {
            path.extension().is_some_and(|ending| ending == "cabal")
                && path.ancestors().nth(2) == Some(archive)
        };
        let description = members.and_then(|members| {
            members
                .into_iter()
                .filter(is_description)
                .min()
                .ok_or_else(|| "it has no `.cabal` file".to_owned())
        });
        let description = description.map_err(|why| self.complaints.add_archive(archive, &why)).ok()?;
        Some(self.load(context, &description, false))
    }

    pub fn provider(&self, context: Context<'_>, name: &str) -> Provider {
        recall(&self.providers, name, || self.provide(context, name))
    }

    fn provide(&self, context: Context<'_>, name: &str) -> Provider {
        if let Some(member) = self.members.iter().find(|member| member.name == name) {
            return Provider::Source(member.clone());
        }
        match self.archive(context, name) {
            Some(archive) => self.open(context, name, &archive).map_or(Provider::Unread, Provider::Source),
            // The table's types are other types than their namesakes in the sources.
            None if library::dependencies(name).any(|needed| self.has_source(context, needed)) => {
                Provider::Unread
            }
            None if self.table_serves(name) => Provider::Table,
            None => Provider::Unread,
        }
    }

    /// Whether the table has the package at a version that agrees with one which the project may be built with.
    fn table_serves(&self, name: &str) -> bool {
        let Some(tabled) = library::version(name).and_then(Version::parse) else { return false };
        if WIRED_IN.contains(&name) || library::is_tracked(name) {
            return true;
        }
        let wanted = self.planned(name).map(Range::only).unwrap_or_else(|| {
            let own = self.members.iter().filter(|member| member.is_local).flat_map(|it| &it.components);
            let bounds = own.filter(|it| !it.is_hypothetical).filter_map(|it| it.range(name));
            let constraint = self.settings.constraints.get(name).cloned().unwrap_or_default();
            bounds.fold(constraint, |all, range| all.and(&self.settings.relaxed(name, &range)))
        });
        // Bounds that contradict each other say nothing.
        wanted.oldest().is_none() || wanted.and(&Range::major(&tabled)).oldest().is_some()
    }

    fn has_source(&self, context: Context<'_>, name: &str) -> bool {
        self.members.iter().any(|member| member.name == name)
            || self.chosen(context).get(name).is_some_and(Option::is_some)
    }

    /// The version that cabal chose, if it has chosen.
    pub fn planned(&self, name: &str) -> Option<&Version> {
        self.plan.packages.get(name).map(|planned| &planned.version)
    }

    fn archive(&self, context: Context<'_>, name: &str) -> Option<PathBuf> {
        self.chosen(context).get(name).cloned().unwrap_or_else(|| self.choose(name, &[]))
    }

    fn open(&self, context: Context<'_>, name: &str, archive: &Path) -> Option<Arc<Package>> {
        let slot = lock(&self.opened).entry(name.to_owned()).or_default().clone();
        slot.get_or_init(|| self.unpack(context, archive)).clone()
    }

    /// Unpacks on all cores. A thread of the pool would take other work while it waits, which may wait for this.
    fn open_all(&self, context: Context<'_>, archives: &[(String, PathBuf)]) -> Vec<Arc<Package>> {
        let open = |(name, archive): &(String, PathBuf)| self.open(context, name, archive);
        let waiting = Mutex::new(archives.iter());
        let work = || std::iter::from_fn(|| lock(&waiting).next()).for_each(|next| drop(open(next)));
        if archives.len() > 1 {
            thread::scope(|scope| {
                (1..rayon::current_num_threads().min(archives.len())).for_each(|_| drop(scope.spawn(work)));
                work();
            });
        }
        archives.iter().filter_map(open).collect()
    }

    /// The archive at the planned version, or else the newest in the first of `ranges` that has one.
    fn choose(&self, name: &str, ranges: &[Range]) -> Option<PathBuf> {
        if WIRED_IN.contains(&name) {
            return None;
        }
        let archives = self.settings.downloads.archives(name);
        let newest = |allows: &dyn Fn(&Version) -> bool| {
            Some(archives.iter().find(|(version, _)| allows(version))?.1.clone())
        };
        if let Some(planned) = self.plan.packages.get(name) {
            let is_in_table =
                planned.is_installed && library::version(name) == Some(&planned.version.to_string());
            return newest(&|version| *version == planned.version && !is_in_table);
        }
        let constraint = self.settings.constraints.get(name).cloned().unwrap_or_default();
        let ranges = if ranges.is_empty() { &[Range::default()] } else { ranges };
        ranges.iter().find_map(|range| {
            let range = self.settings.relaxed(name, range);
            newest(&|version| range.contains(version) && constraint.contains(version))
        })
    }

    /// Chooses outward from the members, so that the order in which modules ask makes no difference.
    fn chosen(&self, context: Context<'_>) -> &FxHashMap<String, Option<PathBuf>> {
        self.chosen.get_or_init(|| {
            let mut chosen: FxHashMap<_, _> =
                self.plan.packages.keys().map(|name| (name.clone(), self.choose(name, &[]))).collect();
            chosen.extend(self.members.iter().map(|member| (member.name.clone(), None)));
            let (mut wave, mut is_first) = (self.members.clone(), true);
            while !wave.is_empty() {
                let mut wanted = needs(&wave);
                wanted.retain(|name, _| !chosen.contains_key(name));
                let mut found = Vec::new();
                for (name, range) in wanted {
                    // An archive lacks the later revisions of its bounds, so they are only a preference. So
                    // are bounds that contradict each other.
                    let is_strict = is_first && range.oldest().is_some();
                    let archive =
                        self.choose(&name, &[range, Range::default()][..if is_strict { 1 } else { 2 }]);
                    found.extend(archive.clone().map(|archive| (name.clone(), archive)));
                    chosen.insert(name, archive);
                }
                wave = self.open_all(context, &found);
                is_first = false;
            }
            chosen
        })
    }
}

/// What the packages depend on, within all their bounds. Of a dependency, only the libraries count.
fn needs(packages: &[Arc<Package>]) -> BTreeMap<String, Range> {
    let mut needs = BTreeMap::<String, Range>::new();
    for package in packages {
        let built = package
            .components
            .iter()
            .filter(|it| !it.is_hypothetical && (package.is_local || it.role != Role::Program));
        for dependency in built.flat_map(|component| &component.dependencies) {
            let range = needs.entry(dependency.name.package.clone()).or_default();
            *range = range.and(&dependency.range);
        }
    }
    needs
}
