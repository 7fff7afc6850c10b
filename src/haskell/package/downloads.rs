//! Where cabal and stack keep the sources that they have downloaded.

use std::env;
use std::path::{Path, PathBuf};

use super::fields::{self, Entry, Fault};
use super::pantry::Pantry;
use super::version::Version;
use super::{Complaints, entries_of};
use crate::haskell::Context;

#[derive(Default)]
pub(super) struct Downloads {
    /// Folders of `name-version.tar.gz`.
    flat: Vec<PathBuf>,
    /// Folders of `name/version/name-version.tar.gz`, one for each repository.
    nested: Vec<PathBuf>,
    pub pantry: Option<Pantry>,
}

impl Downloads {
    /// As the user's own settings for cabal have it, or else in the usual places.
    pub fn of_user(context: Context<'_>) -> Downloads {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let home = |folder| env::home_dir().map(|home| home.join(folder));
        let single = variable("CABAL_DIR").or_else(|| {
            [home(".cabal"), variable("APPDATA").map(|data| data.join("cabal"))]
                .into_iter()
                .flatten()
                .find(|it| it.is_dir())
        });
        let folder = |name, usual| {
            single.clone().or_else(|| Some(variable(name).or_else(|| home(usual))?.join("cabal")))
        };
        let mut downloads = Downloads::default();
        if let Some(path) =
            variable("CABAL_CONFIG").or_else(|| Some(folder("XDG_CONFIG_HOME", ".config")?.join("config")))
            && let Some(source) = context.description(&path)
        {
            let entries = fields::parse(source.text.as_str(), &mut Fault::default());
            entries.iter().for_each(|entry| downloads.set(entry, path.parent().unwrap_or(&path)));
        }
        if downloads.nested.is_empty() {
            downloads.nested.extend(
                folder("XDG_CACHE_HOME", ".cache").iter().flat_map(|it| entries_of(&it.join("packages"))),
            );
        }
        downloads
    }

    /// Takes an entry of cabal's settings, whose paths start at `root`.
    pub fn set(&mut self, entry: &Entry, root: &Path) {
        match (&*entry.name, fields::last(entry.body(), "url").and_then(|url| url.split_once(':'))) {
            ("remote-repo-cache", _) => self.nested.extend(entries_of(&root.join(entry.word()))),
            ("repository", Some(("file+noindex", path))) => {
                let path = path.split('#').next().unwrap_or(path);
                self.add_folder(root.join(path.strip_prefix("//").unwrap_or(path)));
            }
            _ => {}
        }
    }

    pub fn add_stack(&mut self, complaints: &Complaints) {
        let Some(path) = Pantry::path() else { return };
        self.pantry = Pantry::open(&path).map_err(|why| complaints.add_archive(&path, &why.to_string())).ok();
    }

    pub fn add_folder(&mut self, folder: PathBuf) {
        if !self.flat.contains(&folder) {
            self.flat.push(folder);
        }
    }

    /// The archives of a package, the newest first.
    pub fn archives(&self, package: &str) -> Vec<(Version, PathBuf)> {
        let versions = self.nested.iter().flat_map(|repository| entries_of(&repository.join(package)));
        let files = self.flat.iter().cloned().chain(versions).flat_map(|folder| entries_of(&folder));
        let version = |path: &Path| {
            let name = path.file_name()?.to_str()?.strip_suffix(".tar.gz")?;
            Version::parse(name.strip_prefix(package)?.strip_prefix('-')?)
        };
        let mut archives: Vec<_> = self.pantry.iter().flat_map(|pantry| pantry.archives(package)).collect();
        archives.extend(files.filter_map(|path| Some((version(&path)?, crate::source::identify(&path)))));
        archives.sort_by(|a, b| b.0.cmp(&a.0));
        archives
    }
}
