//! A project's settings, and what a `cabal.project` says of them.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::compiler::Compiler;
use super::condition::{Flags, World, chains, is_branch};
use super::downloads::Downloads;
use super::fields::{self, Entry, Fault};
use super::glob::matches;
use super::version::Range;
use super::{Complaints, entries_of, stack};
use crate::haskell::Context;

/// The key of the options for the project's own packages, and of those for all.
pub(super) const LOCAL: &str = "$locals";
pub(super) const EVERY: &str = "*";

#[derive(Default)]
pub(super) struct Settings {
    pub is_stack: bool,
    /// The project's own packages: folders, descriptions and archives.
    pub packages: Vec<PathBuf>,
    /// Folders and archives of packages that are only depended on.
    pub extras: Vec<PathBuf>,
    pub constraints: FxHashMap<String, Range>,
    /// The packages whose upper bounds are lifted, and those whose lower ones are.
    pub newer: FxHashSet<String>,
    older: FxHashSet<String>,
    pub compiler: Compiler,
    /// The folder that cabal builds in.
    pub builds: PathBuf,
    options: FxHashMap<String, Options>,
    pub downloads: Downloads,
}

#[derive(Default)]
pub(super) struct Options {
    pub flags: Flags,
    pub ghc_options: Vec<String>,
    pub header_folders: Vec<PathBuf>,
}

impl Settings {
    /// The options that bear on a package, the weakest first.
    pub fn options(&self, package: &str, is_local: bool) -> impl Iterator<Item = &Options> {
        [Some(EVERY), is_local.then_some(LOCAL), Some(package)]
            .map(|key| self.options.get(key?))
            .into_iter()
            .flatten()
    }

    /// A package's bounds on `package`, less those that the project lifts.
    pub fn relaxed(&self, package: &str, range: &Range) -> Range {
        let names = |lifted: &FxHashSet<String>| {
            [package, EVERY, "all", "true", "True"].iter().any(|name| lifted.contains(*name))
        };
        let range = if names(&self.newer) { range.without_end() } else { range.clone() };
        if names(&self.older) { range.without_start() } else { range }
    }

    pub fn of(&mut self, package: &str) -> &mut Options {
        self.options.entry(package.to_owned()).or_default()
    }

    /// A folder with no project file still has the settings that `cabal configure` and `cabal freeze` write.
    pub fn read(context: Context<'_>, root: &Path, complaints: &Complaints) -> Settings {
        let (downloads, builds) = (Downloads::of_user(context), root.join("dist-newstyle"));
        let settings = Settings { downloads, builds, ..Settings::default() };
        let mut reader = Reader { context, root, complaints, settings, seen: FxHashSet::default() };
        let has = |name| context.description(&root.join(name)).is_some();
        if has("stack.yaml") {
            reader.settings.downloads.add_stack(complaints);
        }
        if !has("cabal.project") && has("stack.yaml") {
            stack::read(context, root, &mut reader.settings, complaints);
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
        // Conditionals have the last word, wherever they stand.
        let mut chains: Vec<_> = chains(entries).collect();
        chains.sort_by_key(|chain| is_branch(&chain[0]));
        for chain in chains {
            let entry @ Entry { name, value, line, .. } = &chain[0];
            match &**name {
                _ if is_branch(entry) => {
                    let world = World { flags: &Flags::default(), compiler: self.settings.compiler };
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
                "allow-newer" | "allow-older" => {
                    let target = |word: String| word.rsplit([':', '^']).next().map(str::to_owned);
                    let Settings { newer, older, .. } = &mut self.settings;
                    let lifted = if name == "allow-newer" { newer } else { older };
                    lifted.extend(fields::words(value).into_iter().filter_map(target));
                }
                "extra-include-dirs" => {
                    let folders = fields::words(value).into_iter().map(|folder| self.root.join(folder));
                    self.settings.of(package).header_folders.extend(folders);
                }
                "with-compiler" => self.settings.compiler = Compiler::named(entry.word()).unwrap_or_default(),
                "builddir" => self.settings.builds = self.root.join(entry.word()),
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
        let folders = entries_of(&self.settings.builds.join("src")).into_iter().filter(is_its);
        let Some(folder) = folders.max_by_key(|it| fs::metadata(it).and_then(|it| it.modified()).ok()) else {
            return;
        };
        let inside = stanza.iter().rfind(|field| field.name == "subdir").map_or(".", |field| &field.value);
        self.settings.extras.extend(fields::words(inside).iter().flat_map(|inside| matches(&folder, inside)));
    }
}
