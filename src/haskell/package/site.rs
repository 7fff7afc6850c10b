//! What a component can import: its own modules, then those that its dependencies expose.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::compiler::Compiler;
use super::component::{Component, LibraryName, Role};
use super::description::Package;
use super::project::{Project, Provider};
use super::recall;
use super::version::Version;
use crate::haskell::syntax::Extensions;
use crate::haskell::{Context, library};

/// How many libraries a module may be exported again through.
const REEXPORTS: usize = 32;

/// A component of a package, as one project builds it.
#[derive(Clone)]
pub(in crate::haskell) struct Site {
    pub(super) project: Arc<Project>,
    pub(super) package: Arc<Package>,
    pub(super) index: usize,
}

/// Where a module comes from, if the importer's own folders lack it.
#[derive(Clone)]
pub(in crate::haskell) enum Origin {
    /// A library that is read from source has it, under this name.
    Library(Site, String),
    /// The table has it, under this name.
    Table(String),
    /// The importer's component lists it, so the build makes it from something else.
    Generated,
    /// With the dependency that is likely to have it.
    Unread(Option<String>),
}

impl Site {
    fn component(&self) -> &Component {
        &self.package.components[self.index]
    }

    fn at(&self, package: &Arc<Package>, index: usize) -> Site {
        Site { project: self.project.clone(), package: package.clone(), index }
    }

    pub(super) fn number(&self) -> u64 {
        FxBuildHasher.hash_one((&self.project.root, &self.package.description, self.index))
    }

    pub fn package_name(&self) -> &str {
        &self.package.name
    }

    pub fn is_local(&self) -> bool {
        self.package.is_local
    }

    pub fn package_folder(&self) -> &Path {
        &self.package.folder
    }

    pub fn folders(&self) -> &[PathBuf] {
        &self.component().folders
    }

    pub fn extensions(&self) -> Extensions {
        self.component().extensions()
    }

    pub fn cpp_flags(&self) -> Vec<String> {
        let Package { name, version, .. } = &*self.package;
        let mut flags = vec![format!("-DCURRENT_PACKAGE_VERSION=\"{version}\"")];
        flags.extend(
            ["PACKAGE_KEY", "COMPONENT_ID"].map(|key| format!("-DCURRENT_{key}=\"{name}-{version}\"")),
        );
        flags.extend(self.component().cpp_flags());
        flags
    }

    pub fn compiler(&self) -> Compiler {
        self.package.compiler
    }

    /// Whether its modules are run through a program of its own, with `-F`.
    pub fn has_preprocessor(&self) -> bool {
        self.component().ghc_options.iter().any(|flag| flag == "-F")
    }

    /// Whether it is built only under another system, compiler or choice of flags.
    pub fn is_hypothetical(&self) -> bool {
        self.component().is_hypothetical
    }

    pub fn lists(&self, file: &Path) -> bool {
        self.folders()
            .iter()
            .filter_map(|folder| file.strip_prefix(folder).ok())
            .any(|it| self.component().lists_file(it))
    }

    /// Whether a file that belongs to `home` is the same module here.
    pub(super) fn reads_like(&self, home: &Site) -> bool {
        Arc::ptr_eq(&self.package, &home.package)
            && (self.index == home.index || !self.component().reads_apart)
    }

    /// The package's own libraries.
    pub fn libraries(&self) -> impl Iterator<Item = Site> {
        let components = self.package.components.iter().enumerate();
        let libraries =
            components.filter(|(_, it)| matches!(it.role, Role::Library(_)) && !it.is_hypothetical);
        libraries.map(|(index, _)| self.at(&self.package, index))
    }

    /// Its own folders of headers, and then those of the libraries that it depends on.
    pub fn header_folders(&self, context: Context<'_>) -> impl Iterator<Item = PathBuf> {
        let own = self.component().header_folders.iter().chain([&self.package.folder]).cloned();
        let libraries =
            self.component().dependencies.iter().filter_map(move |it| self.library(context, &it.name));
        own.chain(libraries.flat_map(|library| library.component().header_folders.clone()))
    }

    fn provider(&self, context: Context<'_>, package: &str) -> Provider {
        if package == self.package.name {
            Provider::Source(self.package.clone())
        } else {
            self.project.provider(context, package)
        }
    }

    fn library(&self, context: Context<'_>, name: &LibraryName) -> Option<Site> {
        let Provider::Source(package) = self.provider(context, &name.package) else { return None };
        Some(self.at(&package, package.library(&name.library)?))
    }

    /// The version that is read of the package whose name a macro spells so, if it is in sight.
    pub fn version(&self, context: Context<'_>, spelled: &str) -> Option<Version> {
        let (name, component) = (&spelled.replace('_', "-"), self.component());
        let is_open = component.role == Role::Stray || *name == self.package.name || name == "base";
        let range = component.range(name).or_else(|| is_open.then(Default::default))?;
        Some(match self.provider(context, name) {
            Provider::Source(package) => package.version.clone(),
            Provider::Table => table_version(name, self.compiler()),
            Provider::Unread if name == "ghc" => self.compiler().version(),
            Provider::Unread => self.project.planned(name).cloned().unwrap_or_else(|| range.newest()),
        })
    }

    /// `only` is the package that the import names.
    pub fn origin(&self, context: Context<'_>, module: &str, only: Option<&str>) -> Origin {
        let is_made = ["Paths_", "PackageInfo_"].iter().any(|start| module.starts_with(start));
        if only.is_none() && (is_made || self.component().lists(module)) {
            return Origin::Generated;
        }
        let key = (self.number(), module.to_owned(), only.map(str::to_owned));
        recall(&context.packages.origins, &key, || {
            self.among_dependencies(context, module, only, 0)
                .unwrap_or_else(|| self.undeclared(context, module, only))
        })
    }

    fn among_dependencies(
        &self,
        context: Context<'_>,
        module: &str,
        only: Option<&str>,
        depth: usize,
    ) -> Option<Origin> {
        let Component { dependencies, mixins, .. } = self.component();
        let names = dependencies.iter().map(|dependency| &dependency.name);
        let mut from_table = None;
        for name in names.filter(|name| only.is_none_or(|only| only == name.package || only == name.library))
        {
            let mut own = mixins.iter().filter(|mixin| mixin.name == *name).peekable();
            let plain = own.peek().is_none().then_some(module);
            for original in own.filter_map(|mixin| mixin.original(module)).chain(plain) {
                match self.provider(context, &name.package) {
                    Provider::Source(package) => {
                        let library = package.library(&name.library).map(|index| self.at(&package, index));
                        if let Some(origin) =
                            library.and_then(|library| library.exposed(context, original, depth))
                        {
                            return Some(origin);
                        }
                    }
                    Provider::Table if library::package_of(original) == Some(&name.package) => {
                        from_table.get_or_insert_with(|| Origin::Table(original.to_owned()));
                    }
                    Provider::Unread if original != module => {
                        return Some(Origin::Unread(Some(name.package.clone())));
                    }
                    _ => {}
                }
            }
        }
        from_table
    }

    /// What this library gives its users under the name `module`.
    fn exposed(&self, context: Context<'_>, module: &str, depth: usize) -> Option<Origin> {
        let component = self.component();
        let has_file = |module: &str| {
            component.exposes_all && context.find_module(self.folders(), module, false).is_some()
        };
        if let Some(reexport) = component.reexports.iter().find(|reexport| reexport.name == module) {
            let (original, only) = (&reexport.original, reexport.package.as_deref());
            if only.is_none_or(|only| only == self.package.name)
                && (component.lists(original) || has_file(original))
            {
                return Some(Origin::Library(self.clone(), original.clone()));
            }
            let found =
                (depth < REEXPORTS).then(|| self.among_dependencies(context, original, only, depth + 1));
            return Some(
                found.flatten().unwrap_or_else(|| Origin::Unread(self.suspect(context, original, only))),
            );
        }
        let is_exposed =
            component.exposed.contains(module) || !component.hidden.contains(module) && has_file(module);
        is_exposed.then(|| Origin::Library(self.clone(), module.to_owned()))
    }

    /// A module that no dependency is seen to have. The table's is taken if it can be no namesake.
    fn undeclared(&self, context: Context<'_>, module: &str, only: Option<&str>) -> Origin {
        if self.component().role == Role::Stray {
            let packages = std::iter::once(&self.package).chain(&self.project.members);
            let libraries =
                packages.filter_map(|package| Some(self.at(package, package.library(&package.name)?)));
            let mut libraries =
                libraries.filter(|library| only.is_none_or(|only| only == library.package.name));
            // A library's own Prelude is for those who ask for it.
            if let Some(origin) =
                libraries.find_map(|it| it.exposed(context, module, 0)).filter(|_| module != "Prelude")
            {
                return origin;
            }
        }
        let is_taken = library::package_of(module).is_some_and(|package| {
            let is_sure = package == "base" && module != "Prelude" || self.unread(context).next().is_none();
            is_sure
                && only.is_none_or(|only| only == package)
                && self.component().range(package).is_none()
                && matches!(self.provider(context, package), Provider::Table)
        });
        if is_taken {
            Origin::Table(module.to_owned())
        } else {
            Origin::Unread(self.suspect(context, module, only))
        }
    }

    fn unread(&self, context: Context<'_>) -> impl Iterator<Item = &str> {
        let names = self.component().dependencies.iter().map(|dependency| &*dependency.name.package);
        names.filter(move |name| matches!(self.provider(context, name), Provider::Unread))
    }

    /// The unread dependency that is likeliest to have the module, going by their names.
    fn suspect(&self, context: Context<'_>, module: &str, only: Option<&str>) -> Option<String> {
        let mut unread: Vec<&str> = self.unread(context).collect();
        unread.sort_unstable();
        unread.dedup();
        // The top of the hierarchy says little.
        let tops = ["Data.", "Text.", "Control.", "System.", "Network.", "Test."];
        let spelled = tops
            .iter()
            .find_map(|top| module.strip_prefix(top))
            .unwrap_or(module)
            .to_lowercase()
            .replace('.', "");
        let likeness = |package: &str| {
            let lower = package.to_lowercase();
            let (found, others): (Vec<&str>, _) = lower.split('-').partition(|word| spelled.contains(word));
            (found.concat().len(), std::cmp::Reverse(others.len()))
        };
        let alike =
            unread.iter().copied().max_by_key(|package| likeness(package)).filter(|it| likeness(it).0 > 2);
        let known = only.or(library::package_of(module)).filter(|package| unread.contains(package));
        known.or(alike).or(if let [one] = unread[..] { Some(one) } else { None }).map(str::to_owned)
    }
}

/// The version of a package in the table. Any other is as new as is asked.
pub(in crate::haskell) fn table_version(package: &str, compiler: Compiler) -> Version {
    match package {
        "base" => compiler.base(),
        "ghc" => compiler.version(),
        _ => library::version(package).and_then(Version::parse).unwrap_or_else(Version::newest),
    }
}
