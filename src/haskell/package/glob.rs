//! The locations of a `cabal.project`, with their wildcards.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use globset::Glob;

use super::entries_of;

/// How many spellings the braces of one location may stand for.
const CHOICES: usize = 256;

/// The real paths that a location means. `*` stands within one part of it, and `**` for any folders.
pub(super) fn matches(root: &Path, location: &str) -> Vec<PathBuf> {
    let (mut pending, mut found) = (vec![location.to_owned()], Vec::new());
    for _ in 0..2 * CHOICES {
        let Some(location) = pending.pop() else { break };
        let innermost =
            location.split_once('}').and_then(|(start, end)| Some((start.rsplit_once('{')?, end)));
        match innermost {
            Some(((start, choices), end)) => {
                pending.extend(choices.rsplit(',').take(CHOICES).map(|choice| [start, choice, end].concat()));
            }
            None => found.extend(Path::new(&location).iter().fold(vec![root.to_owned()], step)),
        }
    }
    found
}

fn step(folders: Vec<PathBuf>, part: &OsStr) -> Vec<PathBuf> {
    let text = part.to_string_lossy();
    let found: Vec<PathBuf> = match Glob::new(&text).ok().filter(|_| text.contains('*')) {
        Some(_) if text == "**" => {
            let below =
                |folder| ignore::WalkBuilder::new(folder).standard_filters(false).hidden(true).build();
            folders
                .iter()
                .flat_map(below)
                .flatten()
                .map(|it| it.into_path())
                .filter(|it| it.is_dir())
                .collect()
        }
        Some(glob) => {
            let glob = glob.compile_matcher();
            let is_shown = |name: &OsStr| text.starts_with('.') || !name.as_encoded_bytes().starts_with(b".");
            let is_match =
                |path: &PathBuf| path.file_name().is_some_and(|name| glob.is_match(name) && is_shown(name));
            folders.iter().flat_map(|folder| entries_of(folder)).filter(is_match).collect()
        }
        None if text == "~" => std::env::home_dir().into_iter().collect(),
        None => folders.iter().map(|folder| folder.join(part)).collect(),
    };
    let real = |path: PathBuf| {
        if path.is_dir() { fs::canonicalize(path).ok() } else { path.exists().then_some(path) }
    };
    let mut found: Vec<_> = found.into_iter().filter_map(real).collect();
    found.sort();
    found.dedup();
    found
}
