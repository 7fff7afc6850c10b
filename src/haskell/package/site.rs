//! A component as one project builds it: its folders, its options, and the versions that it sees.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::compiler::Compiler;
use super::component::{Component, LibraryName, Listing, Role};
use super::description::Package;
use super::project::{Project, Provider};
use super::version::Version;
use crate::haskell::syntax::Extensions;
use crate::haskell::{Context, library};

/// A component of a package, as one project builds it.
#[derive(Clone)]
pub(in crate::haskell) struct Site {
    pub(super) project: Arc<Project>,
    pub(super) package: Arc<Package>,
    pub(super) index: usize,
}

impl Site {
    pub(super) fn component(&self) -> &Component {
        &self.package.components[self.index]
    }

    pub(super) fn at(&self, package: &Arc<Package>, index: usize) -> Site {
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

    /// Whether it is built here, and no script of the package's own has a say in how.
    pub fn is_built_plainly(&self) -> bool {
        !self.is_hypothetical() && !self.package.has_setup
    }

    pub fn lists(&self, file: &Path) -> bool {
        self.component().listings(file).any(|(listing, _)| listing != Listing::None)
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

    pub(super) fn provider(&self, context: Context<'_>, package: &str) -> Provider {
        if package == self.package.name {
            Provider::Source(self.package.clone())
        } else {
            self.project.provider(context, package)
        }
    }

    pub(super) fn library(&self, context: Context<'_>, name: &LibraryName) -> Option<Site> {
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
            // The table stands for the later versions of a package that it follows.
            Provider::Table => {
                let least = range.oldest().filter(|_| library::is_tracked(name) && name != "base");
                table_version(name, self.compiler()).max(least.cloned().unwrap_or_default())
            }
            Provider::Unread if name == "ghc" => self.compiler().version(),
            Provider::Unread => self.project.planned(name).cloned().unwrap_or_else(|| range.newest()),
        })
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
