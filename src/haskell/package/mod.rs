//! Haskell projects, read as cabal and stack read them, with no build.
//!
//! A file has a [`Site`]: a component, of a package, in a project. The site gives its options and says
//! where each import comes from. A file that is reached from another site than its own, as a dependency's
//! always is, gets a [`view`] for a path, so that it is a module of its own there.

mod cabal;
mod compiler;
mod component;
mod condition;
mod description;
mod downloads;
mod fields;
mod glob;
mod hpack;
mod origin;
mod pantry;
mod plan;
mod project;
mod settings;
mod site;
mod stack;
mod version;
mod yaml;

use std::collections::BTreeSet;
use std::fs;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(super) use compiler::Compiler;
use component::Listing;
use description::Package;
use fields::{Entry, Fault};
pub(super) use origin::{Origin, Refusal};
use project::Project;
use rustc_hash::{FxHashMap, FxHashSet};
pub(super) use site::{Site, table_version};

use super::catalog::Outlines;
use super::syntax::Extensions;
use super::{Context, is_module};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Decoded, Files, Span, view, viewed};
use crate::syntax::is_word;

type Memo<K, V> = Mutex<FxHashMap<K, V>>;

/// What has been read of the projects that files belong to.
#[derive(Default)]
pub(crate) struct Packages {
    /// Each description that was asked for, whether or not it was there.
    read: Memo<PathBuf, Option<Arc<Decoded>>>,
    /// The descriptions of packages in each folder.
    described: Memo<PathBuf, Vec<PathBuf>>,
    projects: Memo<PathBuf, Arc<Project>>,
    homes: Memo<PathBuf, Option<Site>>,
    /// By the number of the importing site, the module, and the package that the import names.
    origins: Memo<(u64, String, Option<String>), Origin>,
    /// The site behind the number in each view.
    readers: Memo<u64, Site>,
    pub(super) outlines: Outlines,
}

/// The descriptions and archives of one project that could not be read, each as a sentence.
#[derive(Default)]
struct Complaints(Mutex<BTreeSet<String>>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Threads that ask for a key at once may each make a value, and all get the same one.
fn recall<K: Hash + Eq + ToOwned<Owned: Hash + Eq> + ?Sized, V: Clone>(
    memo: &Memo<K::Owned, V>,
    key: &K,
    make: impl FnOnce() -> V,
) -> V {
    if let Some(known) = lock(memo).get(key) {
        return known.clone();
    }
    let made = make();
    lock(memo).entry(key.to_owned()).or_insert(made).clone()
}

/// What a folder holds, in order of name.
fn entries_of(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn is_module_name(part: &str) -> bool {
    part.starts_with(char::is_uppercase) && part.chars().all(is_word)
}

/// The modules that the paths of the files under these source folders spell.
pub(super) fn modules_under(folders: &[PathBuf]) -> Vec<String> {
    let mut modules = Vec::new();
    for folder in folders {
        let mut walk = ignore::WalkBuilder::new(folder);
        walk.standard_filters(false).filter_entry(|entry| {
            entry.path().file_stem().and_then(|stem| stem.to_str()).is_some_and(is_module_name)
        });
        for file in walk.build().flatten().filter(|entry| is_module(entry.path())) {
            let stem = file.path().strip_prefix(folder).unwrap_or(file.path()).with_extension("");
            modules.push(stem.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("."));
        }
    }
    modules
}

fn descriptions_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths = entries_of(folder);
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "cabal") && path.is_file());
    if paths.is_empty() {
        paths.extend(Some(folder.join("package.yaml")).filter(|path| path.is_file()));
    }
    paths
}

impl Complaints {
    fn add(&self, path: &Path, fault: Fault) {
        let sentence = |(line, why)| format!("cannot read all of {}:{line}: {why}", shown(path));
        lock(&self.0).extend(fault.0.map(sentence));
    }

    fn add_archive(&self, path: &Path, why: &str) {
        lock(&self.0).insert(format!("cannot read {}, so its modules are unknown: {why}", shown(path)));
    }
}

fn shown(path: &Path) -> String {
    path.strip_prefix(std::env::current_dir().unwrap_or_default()).unwrap_or(path).display().to_string()
}

impl Context<'_> {
    /// Reads a file on which the meaning of modules hangs, and remembers it for [`Packages::is_stale`].
    fn description(self, path: &Path) -> Option<Arc<Decoded>> {
        if self.files.is_constant(path) {
            return read_file(self.files, path);
        }
        recall(&self.packages.read, path, || read_file(self.files, path))
    }

    fn project(self, root: &Path) -> Arc<Project> {
        let mut projects = lock(&self.packages.projects);
        projects.entry(root.to_owned()).or_insert_with(|| Arc::new(Project::read(self, root))).clone()
    }

    /// The projects that have a file of their own in `folder` or above it, the nearest first.
    fn projects_above(self, folder: &Path) -> impl Iterator<Item = Arc<Project>> {
        let is_root = move |root: &&Path| {
            ["cabal.project", "stack.yaml"].iter().any(|it| self.description(&root.join(it)).is_some())
        };
        folder.ancestors().filter(is_root).map(move |root| self.project(root))
    }

    /// A package is in the nearest project that names it. Failing that, it sees the nearest project.
    fn package(self, description: &Path) -> (Arc<Project>, Arc<Package>) {
        let folder = description.parent().unwrap_or(description);
        let naming = self.projects_above(folder).find(|project| project.member(description).is_some());
        let project =
            naming.or_else(|| self.projects_above(folder).next()).unwrap_or_else(|| self.project(folder));
        let package =
            project.member(description).cloned().unwrap_or_else(|| project.guest(self, description));
        (project, package)
    }

    pub(super) fn site(self, file: &Path) -> Option<Site> {
        match viewed(file) {
            Some((_, reader)) => lock(&self.packages.readers).get(&reader).cloned(),
            None => recall(&self.packages.homes, file, || self.home(file)),
        }
    }

    /// The nearest package has a file, unless another of its project lists the file and it does not.
    fn home(self, file: &Path) -> Option<Site> {
        let folder = file.parent()?;
        let described = |folder| recall(&self.packages.described, folder, || descriptions_in(folder));
        let nearest = folder.ancestors().map(described).find(|found| !found.is_empty()).unwrap_or_default();
        let nearest: Vec<_> = nearest.iter().map(|description| self.package(description)).collect();
        let best = |packages: &[(Arc<Project>, Arc<Package>)]| {
            let claims = packages
                .iter()
                .filter_map(|(project, package)| Some((package.claim(file)?, project, package)));
            let (claim, project, package) = claims.min_by_key(|(claim, ..)| *claim)?;
            Some((
                claim.listing == Listing::None,
                Site { project: project.clone(), package: package.clone(), index: claim.component },
            ))
        };
        let own = best(&nearest);
        if let Some((false, site)) = own {
            return Some(site);
        }
        let project = self.projects_above(folder).next();
        let members =
            project.iter().flat_map(|project| project.members.iter().map(|it| (project.clone(), it.clone())));
        let other =
            best(&members.collect::<Vec<_>>()).filter(|(is_unlisted, _)| !is_unlisted || nearest.is_empty());
        let stray = nearest.into_iter().next().map(|(project, package)| Site {
            index: package.components.len() - 1,
            project,
            package,
        });
        other.or(own).map(|(_, site)| site).or(stray)
    }

    /// The path of a file that `--include` supplies to `importer`. If it is of a package elsewhere, that joins
    /// the importer's project, so that both see the same dependencies.
    pub(super) fn as_included_by(self, importer: Option<&Site>, file: PathBuf) -> PathBuf {
        match (importer, self.site(&file)) {
            (Some(Site { project, .. }), Some(home)) if !Arc::ptr_eq(project, &home.project) => {
                let description = &home.package.description;
                let package =
                    project.member(description).cloned().unwrap_or_else(|| project.guest(self, description));
                let index =
                    package.claim(&file).map_or(package.components.len() - 1, |claim| claim.component);
                self.as_read_by(&Site { project: project.clone(), package, index }, file)
            }
            _ => file,
        }
    }

    /// The path of the module that `site` makes of a file.
    pub(super) fn as_read_by(self, site: &Site, file: PathBuf) -> PathBuf {
        if site.package.is_local && self.site(&file).is_some_and(|home| site.reads_like(&home)) {
            return file;
        }
        let reader = site.number();
        lock(&self.packages.readers).entry(reader).or_insert_with(|| site.clone());
        view(&file, reader)
    }
}

/// The extensions and the preprocessor's options of a script that describes itself in a `{- cabal:` comment.
pub(super) fn script(text: &str) -> Option<(Extensions, Vec<String>)> {
    let start =
        text.strip_prefix("#!").map_or(text, |rest| rest.split_once('\n').map_or("", |(_, rest)| rest));
    let (block, _) = start.trim_start().strip_prefix("{- cabal:")?.split_once("\n-}")?;
    let mut body = vec![Entry::field("default-language", "Haskell2010", 1)];
    body.extend(fields::parse(block, &mut Fault::default()));
    let stanza = [Entry::section("executable", "script", body, 1)];
    let (components, _) =
        cabal::components(&stanza, "script", &Default::default(), Compiler::default(), &mut Fault::default());
    components.first().map(|component| (component.extensions(), component.cpp_flags()))
}

/// The same for each component of a description, with no look at the disk.
#[cfg(any(test, fuzzing))]
pub(crate) fn options_of_components(text: &str) -> Vec<(Extensions, Vec<String>)> {
    let entries = fields::parse(text, &mut Fault::default());
    let (components, _) = cabal::components(
        &entries,
        "package",
        &Default::default(),
        Compiler::default(),
        &mut Fault::default(),
    );
    components.iter().map(|component| (component.extensions(), component.cpp_flags())).collect()
}

/// A description may name any path, and a device or a pipe might never end.
fn read_file(files: &Files, path: &Path) -> Option<Arc<Decoded>> {
    files.read(&files.find(path)?).ok()
}

impl Packages {
    /// Whether a description has changed since it was read, so that any module may mean something else.
    pub fn is_stale(&self, files: &Files) -> bool {
        lock(&self.read).iter().any(|(path, then)| read_file(files, path) != *then)
    }

    /// For each file, a warning for what could not be read of its project, unless an earlier file has it.
    /// `fragments` get none.
    pub fn warnings(&self, files: &[&Path], fragments: &FxHashSet<PathBuf>) -> Vec<Vec<Diagnostic>> {
        let (homes, mut seen, mut told) = (lock(&self.homes), BTreeSet::new(), BTreeSet::new());
        let mut warnings = |file: &Path| {
            let site = homes
                .get(file)?
                .as_ref()
                .filter(|site| !fragments.contains(file) && seen.insert(&site.project.root))?;
            let complaints = lock(&site.project.complaints.0);
            let fresh = complaints.iter().filter(|&complaint| told.insert(complaint.clone()));
            Some(fresh.map(|complaint| Diagnostic::new(Code::Package, Span::default(), complaint)).collect())
        };
        files.iter().map(|file| warnings(file).unwrap_or_default()).collect()
    }
}
