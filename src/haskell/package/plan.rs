//! The versions and flags that cabal chose, from `dist-newstyle/cache/plan.json`.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::Complaints;
use super::compiler::Compiler;
use super::condition::Flags;
use super::fields::Fault;
use super::version::Version;
use crate::haskell::Context;

#[derive(Default)]
pub(super) struct Plan {
    pub packages: FxHashMap<String, Planned>,
    pub compiler: Compiler,
}

pub(super) struct Planned {
    pub version: Version,
    pub flags: Flags,
    /// Whether it came with the compiler.
    pub is_installed: bool,
    /// The local repository that has its archive.
    pub repository: Option<PathBuf>,
}

/// `builds` is the folder that cabal builds in.
pub(super) fn read(context: Context<'_>, root: &Path, builds: &Path, complaints: &Complaints) -> Plan {
    let (path, mut fault) = (builds.join("cache/plan.json"), Fault::default());
    let Some(source) = context.description(&path) else { return Plan::default() };
    let json: Value = serde_json::from_str(source.text.as_str()).unwrap_or_else(|error| {
        fault.note(error.line(), "it is not JSON");
        Value::Null
    });
    let units = json["install-plan"].as_array().map(Vec::as_slice).unwrap_or_else(|| {
        fault.note(1, "it has no `install-plan`");
        &[]
    });
    complaints.add(&path, fault);

    // A tool or a setup script may have another version of a package, so what the project links comes first.
    let by_id: FxHashMap<&str, &Value> =
        units.iter().filter_map(|unit| Some((unit["id"].as_str()?, unit))).collect();
    let mut pending: VecDeque<&Value> = units.iter().filter(|unit| unit["style"] == "local").collect();
    let (mut linked, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(unit) = pending.pop_front() {
        linked.push(unit);
        let components =
            unit["components"].as_object().into_iter().flatten().filter(|(name, _)| *name != "setup");
        let needs = components
            .map(|(_, component)| component)
            .chain([unit])
            .filter_map(|it| it["depends"].as_array());
        pending.extend(
            needs
                .flatten()
                .filter_map(Value::as_str)
                .filter(|&id| seen.insert(id))
                .filter_map(|id| by_id.get(id)),
        );
    }
    Plan {
        packages: linked.into_iter().chain(units).rev().filter_map(|unit| planned(unit, root)).collect(),
        compiler: json["compiler-id"].as_str().and_then(Compiler::named).unwrap_or_default(),
    }
}

fn planned(unit: &Value, root: &Path) -> Option<(String, Planned)> {
    let flags = unit["flags"].as_object().into_iter().flatten();
    let planned = Planned {
        version: Version::parse(unit["pkg-version"].as_str()?)?,
        flags: flags.filter_map(|(flag, value)| Some((flag.to_lowercase(), value.as_bool()?))).collect(),
        is_installed: unit["type"] == "pre-existing",
        repository: unit["pkg-src"]["repo"]["path"].as_str().map(|path| root.join(path)),
    };
    Some((unit["pkg-name"].as_str()?.to_owned(), planned))
}
