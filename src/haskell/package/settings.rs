//! What a `cabal.project` or a `stack.yaml` says.

use std::fs;
use std::path::{Path, PathBuf};

use globset::Glob;
use rustc_hash::{FxHashMap, FxHashSet};

use super::compiler::Compiler;
use super::condition::{Flags, World, chains, is_branch};
use super::downloads::Downloads;
use super::fields::{self, Entry, Fault};
use super::version::Range;
use super::yaml::{self, Node};
use super::{Complaints, entries_of};
use crate::haskell::Context;

/// The key of the options for the project's own packages, and of those for all.
const LOCAL: &str = "$locals";
const EVERY: &str = "*";

#[derive(Default)]
pub(super) struct Settings {
    pub is_stack: bool,
    /// The project's own packages: folders, descriptions and archives.
    pub packages: Vec<PathBuf>,
    /// Folders and archives of packages that are only depended on.
    pub extras: Vec<PathBuf>,
    pub constraints: FxHashMap<String, Range>,
    /// The packages whose upper bounds are lifted.
    newer: FxHashSet<String>,
    options: FxHashMap<String, Options>,
    pub downloads: Downloads,
}

#[derive(Default)]
pub(super) struct Options {
    pub flags: Flags,
    pub ghc_options: Vec<String>,
}

impl Settings {
    /// The options that bear on a package, the weakest first.
    pub fn options(&self, package: &str, is_local: bool) -> impl Iterator<Item = &Options> {
        [Some(EVERY), is_local.then_some(LOCAL), Some(package)]
            .map(|key| self.options.get(key?))
            .into_iter()
            .flatten()
    }

    pub fn allows_newer(&self, package: &str) -> bool {
        [package, EVERY, "all", "true", "True"].iter().any(|name| self.newer.contains(*name))
    }

    fn of(&mut self, package: &str) -> &mut Options {
        self.options.entry(package.to_owned()).or_default()
    }

    /// A folder with no project file still has the settings that `cabal configure` and `cabal freeze` write.
    pub fn read(context: Context<'_>, root: &Path, complaints: &Complaints) -> Settings {
        let settings = Settings { downloads: Downloads::of_user(context), ..Settings::default() };
        let mut reader = Reader { context, root, complaints, settings, seen: FxHashSet::default() };
        let has = |name| context.description(&root.join(name)).is_some();
        if !has("cabal.project") && has("stack.yaml") {
            reader.stack(&root.join("stack.yaml"));
        } else {
            for name in ["cabal.project", "cabal.project.freeze", "cabal.project.local"] {
                reader.file(&root.join(name));
            }
        }
        // A project file may name its packages only in a file that is not here.
        if reader.settings.packages.is_empty() {
            reader.settings.packages.push(root.to_owned());
            reader
                .settings
                .packages
                .extend(has("cabal.project").then(|| matches(root, "*/*.cabal")).into_iter().flatten());
        }
        reader.settings
    }

    fn constrain(&mut self, constraint: &str) {
        // Another qualifier than `any` is for a tool or a setup script.
        let (package, rest) = fields::name(constraint.strip_prefix("any.").unwrap_or(constraint));
        if let Some(range) = Range::parse(rest) {
            let known = self.constraints.entry(package.to_owned()).or_default();
            *known = known.and(&range);
        } else if rest.trim_start().starts_with(['+', '-']) {
            self.of(package).flags.extend(flags(rest));
        }
    }
}

fn flags(value: &str) -> impl Iterator<Item = (String, bool)> {
    let words = fields::words(value).join(" ").to_lowercase();
    let flag = |word: &str| (word.trim_start_matches(['+', '-']).to_owned(), !word.starts_with('-'));
    words.split_whitespace().map(flag).collect::<Vec<_>>().into_iter()
}

struct Reader<'r> {
    context: Context<'r>,
    root: &'r Path,
    complaints: &'r Complaints,
    settings: Settings,
    seen: FxHashSet<PathBuf>,
}

impl Reader<'_> {
    /// Tells whether there is such a file.
    fn file(&mut self, path: &Path) -> bool {
        let path = crate::source::identify(path);
        let Some(source) = self.context.description(&path) else { return false };
        if self.seen.insert(path.clone()) {
            let mut fault = Fault::default();
            let entries = fields::parse(source.text.as_str(), &mut fault);
            crate::source::deep(|| self.entries(&entries, LOCAL, &path, &mut fault));
            self.complaints.add(&path, fault);
        }
        true
    }

    fn entries(&mut self, entries: &[Entry], package: &str, path: &Path, fault: &mut Fault) {
        for chain in chains(entries) {
            let entry @ Entry { name, value, line, .. } = &chain[0];
            match &**name {
                _ if is_branch(entry) => {
                    let world = World { flags: &Flags::default(), compiler: Compiler::default() };
                    let taken = world.choose(chain, fault);
                    self.entries(taken.map_or(&[], Entry::body), package, path, fault);
                }
                "package" => self.entries(entry.body(), entry.word(), path, fault),
                "program-options" => self.entries(entry.body(), package, path, fault),
                "source-repository-package" => self.checkout(entry.body()),
                "repository" | "remote-repo-cache" => self.settings.downloads.set(entry, self.root),
                "import" if value.contains("://") => {}
                "import" if !self.file(&path.with_file_name(entry.word())) => {
                    fault.note(*line, format!("`{}` cannot be read", entry.word()));
                }
                "packages" | "optional-packages" => {
                    for location in fields::words(value) {
                        let location = location.strip_prefix("file://").unwrap_or(&location);
                        let found = matches(self.root, location);
                        if found.is_empty() && name == "packages" && !location.contains("://") {
                            fault.note(*line, format!("there is no package at `{location}`"));
                        }
                        self.settings.packages.extend(found);
                    }
                }
                "flags" => self.settings.of(package).flags.extend(flags(value)),
                "ghc-options" => self.settings.of(package).ghc_options.extend(fields::options(value)),
                "constraints" => fields::items(value).for_each(|item| self.settings.constrain(item)),
                "allow-newer" => {
                    let target = |word: String| word.rsplit([':', '^']).next().map(str::to_owned);
                    self.settings.newer.extend(fields::words(value).into_iter().filter_map(target));
                }
                _ => {}
            }
        }
    }

    /// Cabal checks a repository out under the start of its name and a hash.
    fn checkout(&mut self, stanza: &[Entry]) {
        let location = fields::last(stanza, "location").unwrap_or_default().trim_end_matches('/');
        let name = location.rsplit('/').next().unwrap_or_default().trim_end_matches(".git");
        let is_its = |folder: &PathBuf| {
            let start = folder
                .file_name()
                .and_then(|it| it.to_str()?.rsplit_once('-'))
                .map_or("", |(start, _)| start);
            folder.is_dir()
                && (start == name || start.strip_suffix('_').is_some_and(|cut| name.starts_with(cut)))
        };
        let folders = entries_of(&self.root.join("dist-newstyle/src")).into_iter().filter(is_its);
        let Some(folder) = folders.max_by_key(|it| fs::metadata(it).and_then(|it| it.modified()).ok()) else {
            return;
        };
        let inside = stanza.iter().rfind(|field| field.name == "subdir").map_or(".", |field| &field.value);
        self.settings.extras.extend(fields::words(inside).iter().flat_map(|inside| matches(&folder, inside)));
    }

    fn stack(&mut self, path: &Path) {
        let (mut fault, root, settings) = (Fault::default(), self.root, &mut self.settings);
        let top = yaml::load(self.context, path, &mut fault);
        settings.is_stack = true;
        if top.get("packages").is_none() {
            settings.packages.push(root.to_owned());
        }
        for package in top.get("packages").map_or(&[][..], Node::list) {
            let Some(location) = package.get("location").unwrap_or(package).text() else { continue };
            let found = fs::canonicalize(root.join(location));
            if found.is_err() && !location.contains("://") {
                fault.note(package.line, format!("there is no package at `{location}`"));
            }
            settings.packages.extend(found);
        }
        for extra in top.get("extra-deps").map_or(&[][..], Node::list) {
            let Some(text) = extra.get("archive").or(extra.get("hackage")).unwrap_or(extra).text() else {
                continue;
            };
            match (
                fs::canonicalize(root.join(text)),
                text.split('@').next().and_then(|id| id.rsplit_once('-')),
            ) {
                (Ok(path), _) => settings.extras.push(path),
                (_, Some((name, version))) => settings.constrain(&format!("{name} =={version}")),
                _ => {}
            }
        }
        for (package, flags) in top.get("flags").map_or(&[][..], Node::pairs) {
            let flags =
                flags.pairs().iter().filter_map(|(flag, value)| Some((flag.to_lowercase(), value.truth()?)));
            settings.of(package).flags.extend(flags);
        }
        for (key, options) in top.get("ghc-options").map_or(&[][..], Node::pairs) {
            let key = match &**key {
                "$everything" => EVERY,
                "$targets" => LOCAL,
                key => key,
            };
            settings.of(key).ghc_options.extend(options.texts().flat_map(fields::options));
        }
        self.complaints.add(path, fault);
    }
}

/// The real paths that a location means. `*` and `{a,b}` stand within one part of it.
fn matches(root: &Path, location: &str) -> Vec<PathBuf> {
    let mut found = vec![root.to_owned()];
    for part in Path::new(location).iter() {
        let text = part.to_string_lossy();
        found = match Glob::new(&text).ok().filter(|_| text.contains(['*', '{'])) {
            Some(glob) => {
                let glob = glob.compile_matcher();
                let is_shown = |name: &std::ffi::OsStr| {
                    text.starts_with('.') || !name.as_encoded_bytes().starts_with(b".")
                };
                let is_match = |path: &PathBuf| {
                    path.file_name().is_some_and(|name| glob.is_match(name) && is_shown(name))
                };
                found.iter().flat_map(|folder| entries_of(folder)).filter(is_match).collect()
            }
            None if text == "~" => std::env::home_dir().into_iter().collect(),
            None => found.iter().map(|folder| folder.join(part)).collect(),
        };
        let real = |path: PathBuf| {
            if path.is_dir() { fs::canonicalize(path).ok() } else { path.exists().then_some(path) }
        };
        found = found.into_iter().filter_map(real).collect();
        found.sort();
        found.dedup();
    }
    found
}
