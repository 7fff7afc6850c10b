//! Where text comes from: an overlay if there is one, or else the disk.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

use crate::source::Decoded;

/// The one path by which a workspace knows a file, which need not exist: its folder's real path, and
/// its own name.
pub(crate) fn identify(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match (absolute.parent().map(fs::canonicalize), absolute.file_name()) {
        (Some(Ok(folder)), Some(name)) => folder.join(name),
        _ => absolute,
    }
}

/// Takes only paths that come from [`identify`].
#[derive(Default)]
pub(crate) struct Files {
    overlays: FxHashMap<PathBuf, Arc<Decoded>>,
    saved: Mutex<FxHashMap<PathBuf, (Stamp, Arc<Decoded>)>>,
}

/// A file's size and when it last changed.
type Stamp = (u64, SystemTime);
const COARSEST_TICK: Duration = Duration::from_secs(2);

impl Files {
    pub fn set_overlay(&mut self, path: PathBuf, source: Decoded) {
        self.overlays.insert(path, Arc::new(source));
    }

    pub fn remove_overlay(&mut self, path: &Path) {
        self.overlays.remove(path);
    }

    /// The identity of `path`, which may be any path, if a file or an overlay is there.
    pub fn find(&self, path: &Path) -> Option<PathBuf> {
        if path.is_file() {
            return Some(identify(path));
        }
        (!self.overlays.is_empty()).then(|| identify(path)).filter(|path| self.overlays.contains_key(path))
    }

    /// A saved file is read again only when its size or its time has changed.
    pub fn read(&self, path: &Path) -> io::Result<Arc<Decoded>> {
        if let Some(overlay) = self.overlays.get(path) {
            return Ok(overlay.clone());
        }
        let saved = || self.saved.lock().unwrap_or_else(PoisonError::into_inner);
        let metadata = fs::metadata(path)?;
        let stamp = metadata.modified().ok().map(|time| (metadata.len(), time));
        if let Some((_, source)) = saved().get(path).filter(|(seen, _)| Some(*seen) == stamp) {
            return Ok(source.clone());
        }
        let source = Arc::new(Decoded::read(File::open(path)?, metadata.len())?);
        // A file that changed just now may change again within the same tick of its clock.
        if let Some(stamp) = stamp.filter(|(_, time)| time.elapsed().is_ok_and(|age| age > COARSEST_TICK)) {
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
