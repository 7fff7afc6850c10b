//! The package that a file belongs to, which gives it source folders and default extensions.

mod cabal;
mod condition;
mod hpack;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::library;
use crate::haskell::syntax::Dialect;
use crate::source::{Decoded, Files};

/// What has been read of the packages that files belong to.
#[derive(Default)]
pub(crate) struct Packages {
    /// The package description in each folder that has been looked at.
    descriptions: Mutex<FxHashMap<PathBuf, Option<PathBuf>>>,
    read: Mutex<FxHashMap<PathBuf, Arc<Package>>>,
}

/// What a package says of the files of one component.
#[derive(Default)]
pub(super) struct Placement {
    pub dialect: Dialect,
    pub own_folders: Vec<PathBuf>,
    /// Those of the package's libraries, and of the packages beside it that it depends on.
    pub dependency_folders: Vec<PathBuf>,
    pub header_folders: Vec<PathBuf>,
    dependencies: Vec<String>,
    replaces_prelude: bool,
}

struct Package {
    source: Arc<Decoded>,
    folder: PathBuf,
    components: Vec<Component>,
    placements: Mutex<FxHashMap<usize, Arc<Placement>>>,
}

/// A library, executable, test suite or benchmark.
#[derive(Default)]
struct Component {
    is_library: bool,
    dialect: Dialect,
    folders: Vec<String>,
    header_folders: Vec<String>,
    /// Each as a path from a source folder, without its ending.
    modules: FxHashSet<PathBuf>,
    dependencies: Vec<String>,
    replaces_prelude: bool,
}

fn words(value: &str) -> impl Iterator<Item = &str> {
    value
        .split(|c: char| c == ',' || c.is_whitespace())
        .map(|word| word.trim_matches('"'))
        .filter(|word| !word.is_empty())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Component {
    /// Takes a field of a `.cabal` file.
    fn set(&mut self, field: &str, value: &str) {
        let Dialect { extensions, definitions, .. } = &mut self.dialect;
        match field {
            "hs-source-dirs" | "hs-source-dir" => self.folders.extend(words(value).map(str::to_owned)),
            "include-dirs" => self.header_folders.extend(words(value).map(str::to_owned)),
            "default-language" | "default-extensions" | "extensions" => {
                words(value).for_each(|name| extensions.set(name))
            }
            "ghc-options" | "cpp-options" => {
                words(value).for_each(|flag| extensions.set_flag(flag));
                definitions.extend(words(value).filter_map(|flag| Some(flag.strip_prefix("-D")?.to_owned())));
            }
            "exposed-modules" | "other-modules" => {
                self.modules.extend(words(value).map(|name| name.replace('.', "/").into()))
            }
            "main-is" => self.modules.extend(words(value).map(|file| Path::new(file).with_extension(""))),
            "mixins" => self.replaces_prelude |= value.contains("Prelude"),
            "build-depends" => {
                let names = value.split(',').filter_map(|entry| {
                    entry.trim().split(|c: char| !c.is_alphanumeric() && c != '-').next()
                });
                self.dependencies.extend(names.filter(|name| !name.is_empty()).map(str::to_owned));
            }
            _ => {}
        }
    }
}

impl Placement {
    /// Whether `module` is that of `package` in the table, and not a namesake from another dependency.
    pub fn may_use(&self, package: &str, module: &str) -> bool {
        let depends_on = |name: &str| self.dependencies.iter().any(|dependency| dependency == name);
        let all_known = || self.dependencies.iter().all(|name| library::PACKAGES.contains(&name.as_str()));
        match module {
            "Prelude" => !self.replaces_prelude && !depends_on("base-noprelude") && !depends_on("rerebase"),
            _ => package == "base" || depends_on(package) || all_known(),
        }
    }
}

impl Package {
    fn folders(&self, component: &Component) -> Vec<PathBuf> {
        if component.folders.is_empty() {
            return vec![self.folder.clone()];
        }
        component
            .folders
            .iter()
            .filter_map(|folder| fs::canonicalize(self.folder.join(folder)).ok())
            .collect()
    }

    fn library_folders(&self) -> impl Iterator<Item = PathBuf> {
        self.components
            .iter()
            .filter(|component| component.is_library)
            .flat_map(|library| self.folders(library))
    }

    /// The component that lists the file, or else the one with the nearest source folder above it.
    fn component_of(&self, file: &Path) -> Option<usize> {
        let stem = file.with_extension("");
        let claims = self.components.iter().enumerate().flat_map(|(index, component)| {
            let inside =
                self.folders(component).into_iter().filter_map(|folder| stem.strip_prefix(folder).ok());
            inside.map(move |path| {
                (!component.modules.contains(path), path.iter().count(), !component.is_library, index)
            })
        });
        claims.min().map(|(.., index)| index)
    }
}

impl Packages {
    /// Whether a description has changed since it was read, so that any module may mean something else.
    pub fn is_stale(&self, files: &Files) -> bool {
        lock(&self.read)
            .iter()
            .any(|(path, package)| !files.read(path).is_ok_and(|now| now == package.source))
    }

    pub(super) fn place(&self, files: &Files, file: &Path) -> Arc<Placement> {
        let Some(package) = file.ancestors().skip(1).find_map(|folder| self.package_in(files, folder)) else {
            return Arc::default();
        };
        let Some(index) = package.component_of(file) else {
            return Arc::new(Placement {
                dependency_folders: package.library_folders().collect(),
                ..Placement::default()
            });
        };
        let place = || Arc::new(self.placement(files, &package, &package.components[index]));
        lock(&package.placements).entry(index).or_insert_with(place).clone()
    }

    fn placement(&self, files: &Files, package: &Package, component: &Component) -> Placement {
        let mut dependency_folders: Vec<PathBuf> = package.library_folders().collect();
        for name in &component.dependencies {
            let mut near =
                package.folder.ancestors().take(2).flat_map(|folder| [folder.join(name), folder.to_owned()]);
            let described = near.find(|folder| folder.join(format!("{name}.cabal")).is_file());
            // A copy of a well-known library that merely lies nearby is not what the build uses.
            let in_project = |folder: &PathBuf| {
                folder
                    .ancestors()
                    .take(2)
                    .any(|up| up.join("cabal.project").is_file() || up.join("stack.yaml").is_file())
            };
            let neighbour = described.filter(in_project).and_then(|folder| self.package_in(files, &folder));
            dependency_folders.extend(neighbour.iter().flat_map(|neighbour| neighbour.library_folders()));
        }
        let own_folders = package.folders(component);
        let mut seen: FxHashSet<PathBuf> = own_folders.iter().cloned().collect();
        dependency_folders.retain(|folder| seen.insert(folder.clone()));
        let header_folders = component.header_folders.iter().map(|folder| package.folder.join(folder));
        Placement {
            dialect: component.dialect.clone(),
            own_folders,
            dependency_folders,
            header_folders: header_folders.chain([package.folder.clone()]).collect(),
            dependencies: component.dependencies.clone(),
            replaces_prelude: component.replaces_prelude,
        }
    }

    fn package_in(&self, files: &Files, folder: &Path) -> Option<Arc<Package>> {
        let path = lock(&self.descriptions)
            .entry(folder.to_owned())
            .or_insert_with(|| description_in(folder))
            .clone()?;
        let source = files.read(&path).ok()?;
        let mut read = lock(&self.read);
        if let Some(package) = read.get(&path).filter(|package| Arc::ptr_eq(&package.source, &source)) {
            return Some(package.clone());
        }
        let parse = if path.ends_with("package.yaml") { hpack::components } else { cabal::components };
        let (components, folder) = (parse(source.text.as_str()), folder.to_owned());
        let package = Arc::new(Package { source, folder, components, placements: Mutex::default() });
        read.insert(path, package.clone());
        Some(package)
    }
}

fn description_in(folder: &Path) -> Option<PathBuf> {
    let paths = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    let cabal =
        paths.filter(|path| path.extension().is_some_and(|ending| ending == "cabal") && path.is_file()).min();
    cabal.or_else(|| Some(folder.join("package.yaml")).filter(|path| path.is_file()))
}
