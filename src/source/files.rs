//! Where text comes from: an overlay if there is one, an open archive, or else the disk.
//!
//! Two sorts of path are not on the disk. A member of an archive has the archive's path as its folder. A
//! [`view`] of a file has the same text as the file, but is another module: one file can be compiled in
//! several ways.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::Decoded;
use super::archive::{Archive, tidy};
use super::folders::{Folders, Stamp, stamp};

/// The one path by which a workspace knows a file, which need not exist: its folder's real path, and
/// its own name.
pub(crate) fn identify(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match (absolute.parent().map(fs::canonicalize), absolute.file_name()) {
        (Some(Ok(folder)), Some(name)) => folder.join(name),
        _ => absolute,
    }
}

/// The file as the reader with this number sees it: `A.hs/@1f/A.hs`.
pub(crate) fn view(file: &Path, reader: u64) -> PathBuf {
    file.join(format!("@{reader:x}")).join(file.file_name().unwrap_or_default())
}

/// The file and the reader of a [`view`].
pub(crate) fn viewed(path: &Path) -> Option<(&Path, u64)> {
    let folder = path.parent()?;
    let reader = u64::from_str_radix(folder.file_name()?.to_str()?.strip_prefix('@')?, 16).ok()?;
    folder.parent().filter(|file| file.file_name() == path.file_name()).map(|file| (file, reader))
}

/// The file that `path` is, or is a view of.
pub(crate) fn original(path: &Path) -> &Path {
    viewed(path).map_or(path, |(file, _)| file)
}

/// Whether the module is read only for what it exports, so that its errors are not the user's.
pub(crate) fn is_dependency(path: &Path) -> bool {
    viewed(path).is_some()
}

/// The ending of an archive that is no file, and whose members are [given](Files::add_archive).
pub(crate) const TREE: &str = "stack-tree";

pub(crate) fn is_archive(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(b".tar.gz")
        || path.extension().is_some_and(|ending| ending == TREE)
}

/// Takes only paths that come from [`identify`].
#[derive(Default)]
pub(crate) struct Files {
    overlays: FxHashMap<PathBuf, Arc<Decoded>>,
    saved: Mutex<FxHashMap<PathBuf, (Stamp, Arc<Decoded>)>>,
    archives: RwLock<FxHashMap<PathBuf, Arc<Archive>>>,
    folders: Folders,
    layout: u64,
}

impl Files {
    pub fn set_overlay(&mut self, path: PathBuf, source: Arc<Decoded>) {
        if self.overlays.insert(path, source).is_none() {
            self.layout += 1;
        }
    }

    pub fn remove_overlay(&mut self, path: &Path) {
        self.overlays.remove(path);
        self.layout += 1;
    }

    pub fn has_overlay(&self, path: &Path) -> bool {
        self.overlays.contains_key(original(path))
    }

    /// Has [`Files::find`] see the files that have come or gone since the last call.
    pub fn refresh(&mut self) {
        if self.folders.refresh() {
            self.layout += 1;
        }
    }

    /// A number that stays the same for as long as [`Files::find`] and [`Files::is_constant`] answer the same.
    pub fn layout(&self) -> u64 {
        self.layout
    }

    /// Whether it is read from an archive, which is read only once.
    pub fn is_constant(&self, path: &Path) -> bool {
        self.inside(path).is_some() && !self.has_overlay(path)
    }

    /// Makes the members of a `.tar.gz` file readable under its path, and lists them.
    pub fn open_archive(&self, path: &Path) -> io::Result<Vec<PathBuf>> {
        let archive = match self.archive(path) {
            Some(open) => open,
            None => Arc::new(Archive::read(path)?),
        };
        Ok(self.keep_archive(path, archive))
    }

    /// The same for members that were read from elsewhere.
    pub fn add_archive(&self, path: &Path, members: Vec<(PathBuf, Vec<u8>)>) -> Vec<PathBuf> {
        let members =
            members.into_iter().map(|(path, bytes)| (tidy(&path), Arc::new(Decoded::from_bytes(bytes))));
        self.keep_archive(path, Arc::new(Archive { members: members.collect() }))
    }

    fn keep_archive(&self, path: &Path, archive: Arc<Archive>) -> Vec<PathBuf> {
        let members = archive.members.keys().map(|member| path.join(member)).collect();
        let mut archives = self.archives.write().unwrap_or_else(PoisonError::into_inner);
        archives.entry(path.to_owned()).or_insert(archive);
        members
    }

    fn archive(&self, path: &Path) -> Option<Arc<Archive>> {
        self.archives.read().unwrap_or_else(PoisonError::into_inner).get(path).cloned()
    }

    /// The open archive that `path` leads into, and the rest of the path.
    fn inside<'p>(&self, path: &'p Path) -> Option<(Arc<Archive>, &'p Path)> {
        let mut packed = path.ancestors().filter(|up| is_archive(up));
        packed.find_map(|up| Some((self.archive(up)?, path.strip_prefix(up).ok()?)))
    }

    /// The identity of `path`, which may be any path, if a file or an overlay is there.
    pub fn find(&self, path: &Path) -> Option<PathBuf> {
        if let Some((archive, member)) = self.inside(path) {
            return archive.members.contains_key(&tidy(member)).then(|| tidy(path));
        }
        self.folders.find(path, |path| !self.overlays.is_empty() && self.overlays.contains_key(path))
    }

    /// A saved file is read again only when its size or its time has changed.
    pub fn read(&self, path: &Path) -> io::Result<Arc<Decoded>> {
        let path = original(path);
        if let Some(overlay) = self.overlays.get(path) {
            return Ok(overlay.clone());
        }
        if let Some((archive, member)) = self.inside(path) {
            return archive.members.get(member).cloned().ok_or(io::ErrorKind::NotFound.into());
        }
        let saved = || self.saved.lock().unwrap_or_else(PoisonError::into_inner);
        let metadata = fs::metadata(path)?;
        let stamp = stamp(&metadata);
        if let Some((_, source)) = saved().get(path).filter(|(seen, _)| Some(*seen) == stamp) {
            return Ok(source.clone());
        }
        let source = Arc::new(Decoded::read(File::open(path)?, metadata.len())?);
        if let Some(stamp) = stamp {
            saved().insert(path.to_owned(), (stamp, source.clone()));
        }
        Ok(source)
    }
}

/// An error in plain words, without the system's number.
pub(crate) fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    let mut words = text.split(" (os error").next().unwrap_or_default().to_owned();
    if let Some(first) = words.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    words
}
