//! From the paths that were named to the source files that they mean.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rustc_hash::FxHashSet;

use super::language::Header;
use super::{Module, describe};

/// The name of standard input.
pub(crate) const STDIN: &str = "-";

/// The files in the order named, those of a folder by name, each once. An error is one line.
pub(crate) fn expand(named: &[PathBuf]) -> Vec<Result<PathBuf, String>> {
    let mut found = Vec::new();
    for path in named {
        if path != Path::new(STDIN) && path.is_dir() {
            let before = found.len();
            found.extend(walk(path));
            if found.len() == before {
                found.push(Err(format!("no .lac, .hs or .lhs file in {}", path.display())));
            }
        } else {
            found.push(Ok(path.clone()));
        }
    }
    if found.len() > 1 {
        let mut seen = FxHashSet::default();
        found.retain(|path| path.as_ref().map_or(true, |path| seen.insert(real(path))));
    }
    found
}

/// Those of `modules` that are only ever included by others, and so mean nothing alone.
pub(crate) fn fragments(modules: &[&Module]) -> FxHashSet<PathBuf> {
    let headers = modules.iter().filter_map(|module| match module.reading.as_deref() {
        Some((Header::Haskell(header), _)) => Some((&module.path, header)),
        _ => None,
    });
    let included =
        headers.clone().flat_map(|(path, header)| header.included().iter().filter(move |it| *it != path));
    let mut fragments: FxHashSet<PathBuf> = included.cloned().collect();
    if !fragments.is_empty() {
        let listed = headers.filter(|(_, header)| header.is_listed()).map(|(path, _)| path);
        let imported = modules.iter().flat_map(|module| module.dependencies()).map(|module| &module.path);
        for path in listed.chain(imported) {
            fragments.remove(path);
        }
    }
    fragments
}

fn real(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

pub(crate) fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        extension == "lac" || ["hs", "lhs"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

/// Follows links, enters no folder twice, and leaves out what is hidden, ignored by git or built by cabal.
pub(crate) fn walk(folder: &Path) -> impl Iterator<Item = Result<PathBuf, String>> {
    let entered = Mutex::new(FxHashSet::from_iter([real(folder)]));
    let is_wanted = move |entry: &ignore::DirEntry| match entry.file_type() {
        Some(file_type) if file_type.is_dir() => {
            entry.file_name() != "dist-newstyle"
                && entered.lock().is_ok_and(|mut entered| entered.insert(real(entry.path())))
        }
        file_type => file_type.is_some_and(|file_type| file_type.is_file()) && is_source(entry.path()),
    };
    let mut builder = ignore::WalkBuilder::new(folder);
    builder.follow_links(true).git_global(false).sort_by_file_name(Ord::cmp).filter_entry(is_wanted);
    builder.build().filter_map(|entry| match entry {
        Ok(entry) => entry.file_type()?.is_file().then(|| Ok(entry.into_path())),
        Err(error) => complaint(&error).map(Err),
    })
}

/// A link that loops, or that dangles and is not named like a source, hides nothing.
fn complaint(error: &ignore::Error) -> Option<String> {
    match error {
        ignore::Error::WithDepth { err, .. } => complaint(err),
        ignore::Error::WithPath { path, .. } if path.is_symlink() && !is_source(path) && !path.exists() => {
            None
        }
        ignore::Error::WithPath { path, err } => {
            let cause = fs::metadata(path).and_then(|_| fs::read_dir(path)).err();
            Some(format!("cannot read {}: {}", path.display(), describe(cause.as_ref().or(err.io_error())?)))
        }
        ignore::Error::Io(error) => Some(format!("cannot read a folder: {}", describe(error))),
        _ => None,
    }
}
