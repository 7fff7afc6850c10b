//! How the client spells its folders. We know a file by its real path, and the client may reach it through a link.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The client's path for each real folder that it has named.
#[derive(Default)]
pub(super) struct Spellings(BTreeMap<PathBuf, PathBuf>);

impl Spellings {
    /// Notes a folder and those above it, but for any that lie under a folder that is spelled otherwise already.
    pub fn learn(&mut self, folder: &Path) {
        for spelled in folder.ancestors() {
            if let Ok(real) = spelled.canonicalize()
                && self.of(&real) == real
            {
                self.0.entry(real).or_insert_with(|| spelled.to_owned());
            }
        }
    }

    pub fn of(&self, real: &Path) -> PathBuf {
        let respell = |folder| Some((self.0.get(folder)?, real.strip_prefix(folder).ok()?));
        match real.ancestors().find_map(respell) {
            Some((folder, rest)) => folder.join(rest),
            None => real.to_owned(),
        }
    }
}
