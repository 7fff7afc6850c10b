//! A client can open only files, so a module in a dependency's archive is shown as a copy that cannot be written.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::driver::identify;
use crate::source::{is_archive, original};

/// The module behind each copy.
#[derive(Default)]
pub(super) struct Copies(BTreeMap<PathBuf, PathBuf>);

fn folder() -> Option<PathBuf> {
    let named =
        ["XDG_CACHE_HOME", "LOCALAPPDATA"].iter().find_map(|it| env::var_os(it).filter(|it| !it.is_empty()));
    Some(named.map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")))?.join("lacuna/sources"))
}

/// Whether the file is a copy, though perhaps one that an earlier server made.
pub(super) fn is_copy(path: &Path) -> bool {
    folder().and_then(|folder| folder.canonicalize().ok()).is_some_and(|folder| path.starts_with(folder))
}

impl Copies {
    /// A file with the module's text: its own, or else a copy. `None` if that cannot be written.
    pub fn file(&mut self, module: &Path, text: &str) -> Option<PathBuf> {
        let file = original(module);
        let Some(archive) = file.ancestors().find(|up| is_archive(up)) else { return Some(file.to_owned()) };
        let copy = folder()?.join(file.strip_prefix(archive.parent()?).ok()?);
        if fs::read(&copy).ok().is_none_or(|bytes| bytes != text.as_bytes()) {
            _ = fs::remove_file(&copy);
            fs::create_dir_all(copy.parent()?).and_then(|()| fs::write(&copy, text)).ok()?;
            let mut permissions = fs::metadata(&copy).ok()?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&copy, permissions).ok()?;
        }
        self.0.insert(identify(&copy), module.to_owned());
        Some(copy)
    }

    /// The module that a file is a copy of, or else the file.
    pub fn module(&self, file: PathBuf) -> PathBuf {
        self.0.get(&file).cloned().unwrap_or(file)
    }
}
