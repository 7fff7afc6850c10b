//! What a `stack.yaml` says, with its lock file and its snapshot.

use std::fs;
use std::path::Path;

use super::Complaints;
use super::compiler::Compiler;
use super::fields::{self, Fault};
use super::settings::{EVERY, LOCAL, Settings};
use super::version::{Range, Version};
use super::yaml::{self, Node};
use crate::haskell::Context;

/// How many snapshots may build on each other.
const SNAPSHOTS: usize = 8;

pub(super) fn read(context: Context<'_>, root: &Path, settings: &mut Settings, complaints: &Complaints) {
    let mut reader = Reader { context, settings, complaints };
    reader.settings.is_stack = true;
    let (path, mut fault) = (root.join("stack.yaml"), Fault::default());
    let top = yaml::load(context, &path, &mut fault);
    reader.snapshot(&top, root, 0);
    // The lock file has the names and versions of what is given by a URL or a commit.
    let lock = yaml::load(context, &root.join("stack.yaml.lock"), &mut Fault::default());
    let locked = list(&lock, "packages").iter().filter_map(|package| package.get("completed"));
    locked.filter(|package| package.get("name").is_some()).for_each(|package| reader.pin(package));
    list(&top, "extra-deps").iter().for_each(|extra| reader.dependency(extra, root));
    reader.options(&top, LOCAL);

    if top.get("packages").is_none() {
        settings.packages.push(root.to_owned());
    }
    for package in list(&top, "packages") {
        let Some(location) = package.get("location").unwrap_or(package).text() else { continue };
        let found = fs::canonicalize(root.join(location));
        if found.is_err() && !location.contains("://") {
            fault.note(package.line, format!("there is no package at `{location}`"));
        }
        settings.packages.extend(found);
    }
    let headers = list(&top, "extra-include-dirs").iter().filter_map(Node::text);
    settings.of(EVERY).header_folders.extend(headers.map(|folder| root.join(folder)));
    if top.get("allow-newer").and_then(Node::truth) == Some(true) {
        settings.newer.insert(EVERY.to_owned());
    }
    complaints.add(&path, fault);
}

fn list<'n>(node: &'n Node, key: &str) -> &'n [Node] {
    node.get(key).map_or(&[], Node::list)
}

/// How the address ends that stack takes a snapshot such as `lts-22.43` from.
fn address(name: &str) -> String {
    let numbers = |text: &str| {
        let parts =
            text.split(['.', '-']).map(|part| part.parse().map_or(part.to_owned(), |it: u32| it.to_string()));
        parts.collect::<Vec<_>>().join("/")
    };
    match name.split_once('-') {
        Some((series @ ("lts" | "nightly"), rest)) => format!("/{series}/{}.yaml", numbers(rest)),
        _ => name
            .strip_prefix("github:")
            .map_or(name, |rest| rest.rsplit(':').next().unwrap_or(rest))
            .to_owned(),
    }
}

struct Reader<'r> {
    context: Context<'r>,
    settings: &'r mut Settings,
    complaints: &'r Complaints,
}

impl Reader<'_> {
    /// Takes the snapshot that `owner` builds on, which is a compiler, a file, or a text in stack's store.
    fn snapshot(&mut self, owner: &Node, folder: &Path, depth: usize) -> Option<()> {
        let named = owner.get("snapshot").or(owner.get("resolver")).filter(|_| depth < SNAPSHOTS)?;
        let name = ["compiler", "url"].iter().find_map(|key| named.get(key)).unwrap_or(named).text()?;
        let (path, mut fault) = (folder.join(name), Fault::default());
        let snapshot = if path.is_file() {
            yaml::load(self.context, &path, &mut fault)
        } else if let Some(compiler) = Compiler::named(name) {
            self.settings.compiler = compiler;
            return None;
        } else {
            let text = self.settings.downloads.pantry.as_ref()?.fetched(&address(name))?;
            yaml::parse(self.context, &text, &path, &mut fault)
        };
        self.complaints.add(&path, fault);
        let folder = path.parent().filter(|_| path.is_file()).unwrap_or(folder);
        self.snapshot(&snapshot, folder, depth + 1);
        for dropped in list(&snapshot, "drop-packages").iter().filter_map(Node::text) {
            self.settings.constraints.remove(dropped);
        }
        list(&snapshot, "packages").iter().for_each(|package| self.dependency(package, folder));
        self.options(&snapshot, EVERY);
        Some(())
    }

    fn dependency(&mut self, package: &Node, folder: &Path) {
        let written = ["archive", "filepath"].iter().find_map(|key| package.get(key)).unwrap_or(package);
        match written.text().and_then(|path| fs::canonicalize(folder.join(path)).ok()) {
            Some(path) => self.settings.extras.push(path),
            None => self.pin(package),
        }
    }

    /// A later word on a package's version replaces an earlier one.
    fn pin(&mut self, package: &Node) {
        let field = |key| package.get(key)?.text();
        let id = field("hackage").or(package.text()).and_then(|id| id.split('@').next()?.rsplit_once('-'));
        if let Some((name, version)) = id.or_else(|| field("name").zip(field("version")))
            && let Some(version) = Version::parse(version)
        {
            self.settings.constraints.insert(name.to_owned(), Range::only(&version));
            let tree = package.get("pantry-tree").and_then(|tree| tree.get("sha256")?.text());
            self.settings.downloads.pantry.iter_mut().for_each(|pantry| pantry.prefer(name, tree));
        }
    }

    /// Options that name no package are for `unnamed`.
    fn options(&mut self, owner: &Node, unnamed: &str) {
        if let Some(compiler) = owner.get("compiler").and_then(Node::text).and_then(Compiler::named) {
            self.settings.compiler = compiler;
        }
        for (package, flags) in owner.get("flags").map_or(&[][..], Node::pairs) {
            let flags =
                flags.pairs().iter().filter_map(|(flag, value)| Some((flag.to_lowercase(), value.truth()?)));
            self.settings.of(package).flags.extend(flags);
        }
        for (key, options) in owner.get("ghc-options").map_or(&[][..], Node::pairs) {
            let key = match &**key {
                "$everything" => EVERY,
                "$targets" => LOCAL,
                "*" => unnamed,
                key => key,
            };
            self.settings.of(key).ghc_options.extend(options.texts().flat_map(fields::options));
        }
    }
}
