//! The source files of a `.tar.gz` archive. It is read into memory, and nothing is ever written.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use flate2::bufread::MultiGzDecoder;
use rustc_hash::FxHashMap;

use super::Decoded;

/// The most bytes that an archive may unpack to.
pub(crate) const ARCHIVE_LIMIT: u64 = 256 << 20;

/// The endings of modules, package descriptions and what the preprocessor includes.
const KEPT: [&str; 16] = [
    "hs", "lhs", "hs-boot", "lhs-boot", "hsc", "cabal", "h", "hh", "hpp", "cpp", "inc", "incl", "hs-inc",
    "hs-incl", "include", "def",
];

pub(super) struct Archive {
    pub members: FxHashMap<PathBuf, Arc<Decoded>>,
}

impl Archive {
    pub fn read(path: &Path) -> io::Result<Archive> {
        let mut unpacked = MultiGzDecoder::new(BufReader::new(File::open(path)?)).take(ARCHIVE_LIMIT + 1);
        // The checksum comes after the last member.
        let members = members(&mut unpacked)
            .and_then(|members| io::copy(&mut unpacked, &mut io::sink()).map(|_| members));
        if unpacked.limit() == 0 {
            return Err(io::Error::other(format!("it unpacks to more than {} MiB", ARCHIVE_LIMIT >> 20)));
        }
        Ok(Archive { members: members.map_err(|_| io::Error::other("it is damaged or cut short"))? })
    }
}

fn members(unpacked: impl Read) -> io::Result<FxHashMap<PathBuf, Arc<Decoded>>> {
    let mut members = FxHashMap::default();
    for entry in tar::Archive::new(unpacked).entries()? {
        let mut entry = entry?;
        let path = tidy(&entry.path()?);
        if is_kept(&path) && entry.header().entry_type().is_file() {
            // The size in the header is only a claim.
            let mut bytes = Vec::with_capacity(entry.size().min(1 << 20) as usize + 1);
            entry.read_to_end(&mut bytes)?;
            members.insert(path, Arc::new(Decoded::from_bytes(bytes)));
        }
    }
    Ok(members)
}

/// Whether a member is one that a check may read.
pub(crate) fn is_kept(path: &Path) -> bool {
    path.extension().is_some_and(|ending| KEPT.iter().any(|kept| ending == *kept))
}

/// The path without `.` and `..`.
pub(crate) fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(tidied.pop()),
            part => tidied.push(part),
        }
    }
    tidied
}
