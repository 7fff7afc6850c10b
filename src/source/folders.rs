//! Which files there are. Looking for a module tries many paths, most of them in folders that do not exist, and
//! an editor looks again at every key. So the answers are kept by folder, until that folder changes.

use std::ffi::{OsStr, OsString};
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

/// The size of a file or a folder, and when it last changed.
pub(super) type Stamp = (u64, SystemTime);

/// `None` for what changed just now, as it may change again within the same tick of its clock.
pub(super) fn stamp(metadata: &Metadata) -> Option<Stamp> {
    const COARSEST_TICK: Duration = Duration::from_secs(2);
    let time = metadata.modified().ok()?;
    time.elapsed().is_ok_and(|age| age > COARSEST_TICK).then_some((metadata.len(), time))
}

/// `None` for a folder that is not there.
#[derive(Default)]
pub(super) struct Folders(Mutex<FxHashMap<OsString, Option<Folder>>>);

struct Folder {
    real: PathBuf,
    stamp: Option<Stamp>,
    /// Whether each name that was asked for is a file.
    answers: FxHashMap<OsString, bool>,
}

impl Folder {
    fn read(path: &Path) -> Option<Folder> {
        let stamp = stamp(&fs::metadata(path).ok()?);
        Some(Folder { real: fs::canonicalize(path).ok()?, stamp, answers: FxHashMap::default() })
    }

    fn has_file(&mut self, name: &OsStr) -> bool {
        self.answers
            .get(name)
            .copied()
            .unwrap_or_else(|| *self.answers.entry(name.to_owned()).or_insert(self.real.join(name).is_file()))
    }

    fn is_unchanged(&mut self, path: &Path) -> bool {
        let Ok(now) = fs::metadata(path).map(|metadata| stamp(&metadata)) else { return false };
        let then = std::mem::replace(&mut self.stamp, now);
        now.is_some() && now == then
            || fs::canonicalize(path).is_ok_and(|real| real == self.real)
                && self.answers.iter().all(|(name, &is_file)| self.real.join(name).is_file() == is_file)
    }
}

impl Folders {
    /// The [identity](super::identify) of `path`, if it is a file or `is_open` accepts that.
    pub fn find(&self, path: &Path, is_open: impl Fn(&Path) -> bool) -> Option<PathBuf> {
        let path = std::path::absolute(path).ok()?;
        let (parent, name) = (path.parent()?, path.file_name()?);
        let mut folders = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !folders.contains_key(parent.as_os_str()) {
            folders.insert(parent.into(), Folder::read(parent));
        }
        match folders.get_mut(parent.as_os_str())? {
            Some(folder) => Some(folder.real.join(name)).filter(|it| folder.has_file(name) || is_open(it)),
            None => Some(path).filter(|path| is_open(path)),
        }
    }

    /// Looks at the disk again, and says whether any answer would now be another. If so, all are forgotten.
    pub fn refresh(&mut self) -> bool {
        let folders = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let are_unchanged = folders.iter_mut().all(|(path, folder)| match folder {
            Some(folder) => folder.is_unchanged(Path::new(path)),
            None => !Path::new(path).exists(),
        });
        if !are_unchanged {
            folders.clear();
        }
        !are_unchanged
    }
}
