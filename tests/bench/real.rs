//! Haskell that people wrote, from folders that the environment names. Each variable is a list, as `PATH` is.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, io};

use crate::measure::{Cost, measure_for, once};
use crate::{GHC, ratios};

/// Folders with a program in each of their folders, such as nofib's `spectral`.
pub const PROGRAMS: &str = "BENCH_PROGRAMS";
/// Folders of modules that GHC can load with no options.
pub const LIBRARIES: &str = "BENCH_LIBRARIES";
/// Packages to type into.
pub const PACKAGE: &str = "BENCH_PACKAGE";

pub const COLUMNS: &[&str] =
    &["sources", "checked", "lacuna", "peer", "the peer takes", "its time", "its memory"];

pub fn folders(variable: &str) -> Vec<PathBuf> {
    env::var_os(variable).map_or(Vec::new(), |list| env::split_paths(&list).collect())
}

/// The last part of the path that says something.
pub fn name(folder: &Path) -> String {
    folder.iter().rfind(|&part| part != "src").unwrap_or_default().to_string_lossy().into_owned()
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// The Haskell files under a folder, each with its number of lines.
pub fn modules(folder: &Path) -> io::Result<Vec<(PathBuf, usize)>> {
    let mut found = Vec::new();
    for path in entries(folder)? {
        if path.is_dir() {
            found.extend(modules(&path)?);
        } else if path.is_file() && path.extension().is_some_and(|ending| ending == "hs" || ending == "lhs") {
            let lines = std::fs::read(&path)?.iter().filter(|&&byte| byte == b'\n').count();
            found.push((path, lines));
        }
    }
    Ok(found)
}

pub fn programs(folder: &Path) -> io::Result<String> {
    let programs: Vec<_> = entries(folder)?.into_iter().filter(|path| path.is_dir()).collect();
    compare(&programs)
}

pub fn library(folder: &Path) -> io::Result<String> {
    compare(&[folder.to_owned()])
}

/// Each folder is one process of each checker, and is left out if GHC rejects it. Times are summed, and memory
/// is the mean.
fn compare(folders: &[PathBuf]) -> io::Result<String> {
    let title = match GHC.title() {
        Ok(title) => title,
        Err(skipped) => return Ok(format!("| | {skipped}")),
    };
    let (mut ours, mut theirs, mut lines) = (Vec::new(), Vec::new(), 0);
    for folder in folders {
        let modules = modules(&folder.canonicalize()?)?;
        let files = modules.iter().map(|(path, _)| path);
        if let (cost, Some(0)) = once(GHC.command().current_dir(folder).args(files.clone()))? {
            theirs.push(cost);
            let mut lacuna = Command::new(env!("CARGO_BIN_EXE_lacuna"));
            ours.push(measure_for(Duration::from_millis(50), lacuna.arg("check").args(files), 0)?);
            lines += modules.iter().map(|(_, lines)| lines).sum::<usize>();
        }
    }
    let checked = match (ours.len(), folders.len()) {
        (0, _) => return Err(io::Error::other("GHC accepts none of it")),
        (_, 1) => format!("{lines} lines"),
        (accepted, all) => format!("{accepted} programs of {all}, {lines} lines"),
    };
    let [ours, theirs] = [ours, theirs].map(|costs| Cost {
        seconds: costs.iter().map(|cost| cost.seconds).sum(),
        mebibytes: costs.iter().map(|cost| cost.mebibytes).sum::<f64>() / costs.len() as f64,
    });
    Ok(format!("{checked} | {ours} | {title} | {theirs} | {}", ratios(theirs, ours)))
}
