//! Turns a `package.yaml` into the entries of the `.cabal` file that hpack would write.

use std::path::{Path, PathBuf};

use super::fields::{self, Entry, Fault};
use super::yaml::{self, Node, Value};
use crate::haskell::Context;

/// How many files of defaults one package may read.
const DEFAULTS: usize = 64;

const SECTIONS: [(&str, &str); 4] = [
    ("internal-libraries", "library"),
    ("executables", "executable"),
    ("tests", "test-suite"),
    ("benchmarks", "benchmark"),
];

const LISTS: [&str; 7] = [
    "source-dirs",
    "include-dirs",
    "default-extensions",
    "ghc-options",
    "cpp-options",
    "exposed-modules",
    "other-modules",
];

pub(super) fn entries(context: Context<'_>, path: &Path, fault: &mut Fault) -> Vec<Entry> {
    let top = yaml::load(context, path, fault);
    let folder = path.parent().unwrap_or(path);
    let name =
        top.get("name").and_then(Node::text).or_else(|| folder.file_name()?.to_str()).unwrap_or_default();
    let version = top.get("version").and_then(Node::text).unwrap_or("0.0.0");
    let mut entries = vec![Entry::field("name", name, 1), Entry::field("version", version, 1)];
    for (name, flag) in top.get("flags").map_or(&[][..], Node::pairs) {
        let default = flag.get("default").and_then(Node::truth).unwrap_or(true).to_string();
        entries.push(Entry::section(
            "flag",
            &**name,
            vec![Entry::field("default", default, flag.line)],
            flag.line,
        ));
    }

    let has_setup = top.get("custom-setup").map(|_| "Custom");
    let build = top.get("build-type").and_then(Node::text).or(has_setup);
    entries.extend(build.map(|build| Entry::field("build-type", build, 1)));

    let mut writer = Writer { context, folder: folder.to_owned(), defaults: 0, fault };
    let mut common = vec![Entry::field("default-language", "Haskell2010", 1)];
    common.extend(writer.fields(&top, false));
    let single = [("library", ""), ("executable", name)].into_iter();
    let single = single.filter_map(|(keyword, name)| Some((keyword, name, top.get(keyword)?)));
    let several = SECTIONS.into_iter().flat_map(|(key, keyword)| {
        top.get(key).into_iter().flat_map(Node::pairs).map(move |(name, section)| (keyword, &**name, section))
    });
    for (keyword, name, section) in single.chain(several) {
        let own = writer.fields(section, true);
        // A section's word on a dependency replaces the package's.
        let is_replaced = |field: &Entry| {
            let names = |other: &Entry| {
                other.name == "build-depends"
                    && fields::name(&other.value).0 == fields::name(&field.value).0
                    && !other.value.contains(':')
            };
            matches!(&*field.name, "build-depends" | "mixins") && own.iter().any(names)
        };
        let mut body: Vec<Entry> = common.iter().filter(|field| !is_replaced(field)).cloned().collect();
        let lacks = |name: &str| own.iter().all(|field| field.name != format!("x-{name}"));
        let exposes_all = keyword == "library" && lacks("exposed-modules");
        body.extend(exposes_all.then(|| Entry::field("x-exposes-all", "", section.line)));
        if exposes_all || lacks("other-modules") {
            body.push(Entry::field("x-lists-all", "", section.line));
        }
        // A section's word on this too replaces the package's.
        if own.iter().any(|field| field.name == "buildable") {
            body.retain(|field| field.name != "buildable");
        }
        body.extend(own);
        for verbatim in section.get("verbatim").map_or(&[][..], Node::list) {
            writer.verbatim(verbatim, &mut body);
        }
        entries.push(Entry::section(keyword, name, body, section.line));
    }
    for verbatim in top.get("verbatim").map_or(&[][..], Node::list) {
        writer.verbatim(verbatim, &mut entries);
    }
    entries
}

struct Writer<'w> {
    context: Context<'w>,
    /// What the path of a local file of defaults is relative to.
    folder: PathBuf,
    defaults: usize,
    fault: &'w mut Fault,
}

impl Writer<'_> {
    /// A field that only a section can have is left out at the top.
    fn fields(&mut self, section: &Node, is_section: bool) -> Vec<Entry> {
        if !matches!(section.value, Value::Map(_) | Value::Null) {
            self.fault.note(section.line, "expected a mapping of fields");
        }
        let mut entries = Vec::new();
        for defaults in section.get("defaults").map_or(&[][..], Node::list) {
            entries.extend(self.defaults(defaults, is_section));
        }
        for (key, value) in section.pairs() {
            let field = |name, text: String| Entry::field(name, text, value.line);
            let joined = |separator| value.texts().collect::<Vec<_>>().join(separator);
            let quoted = || value.texts().map(|path| format!("{path:?} ")).collect();
            if LISTS.contains(&&**key) && value.list().iter().any(|item| item.text().is_none()) {
                self.fault.note(value.line, format!("`{key}` should be a text or a list of texts"));
            }
            // A list that is written, unlike one of generated modules, is not inferred.
            if matches!(&**key, "exposed-modules" | "other-modules") {
                entries.push(Entry::field(&format!("x-{key}"), "", value.line));
            }
            entries.push(match &**key {
                "dependencies" => {
                    dependencies(value, &mut entries);
                    continue;
                }
                "source-dirs" => field("hs-source-dirs", quoted()),
                "include-dirs" => field("include-dirs", quoted()),
                "buildable" => field("buildable", value.truth().unwrap_or(true).to_string()),
                "language" => field("default-language", value.text().unwrap_or("Haskell98").to_owned()),
                "default-extensions" | "ghc-options" | "cpp-options" => field(key, joined(" ")),
                _ if !is_section => continue,
                "main" => field("main-is", format!("{:?}", main_file(value.text().unwrap_or_default()))),
                "exposed-modules" | "other-modules" | "reexported-modules" | "signatures" => {
                    field(key, joined(", "))
                }
                "generated-exposed-modules" => field("exposed-modules", joined(", ")),
                "generated-other-modules" => field("other-modules", joined(", ")),
                _ => continue,
            });
        }
        for when in section.get("when").map_or(&[][..], Node::list) {
            let written = when.get("condition");
            let truth = written.and_then(Node::truth).map(|truth| truth.to_string());
            let condition = truth.as_deref().or(written.and_then(Node::text)).unwrap_or_default();
            let then = self.branch(when.get("then").unwrap_or(when), is_section);
            entries.push(Entry::section("if", condition, then, written.unwrap_or(when).line));
            if let Some(otherwise) = when.get("else") {
                entries.push(Entry::section("else", "", self.branch(otherwise, is_section), otherwise.line));
            }
        }
        entries
    }

    fn branch(&mut self, branch: &Node, is_section: bool) -> Vec<Entry> {
        let mut entries = self.fields(branch, is_section);
        for verbatim in branch.get("verbatim").map_or(&[][..], Node::list) {
            self.verbatim(verbatim, &mut entries);
        }
        entries
    }

    fn defaults(&mut self, reference: &Node, is_section: bool) -> Vec<Entry> {
        let local = reference.get("local").and_then(Node::text).map(|path| self.folder.join(path));
        let (mut inner, mut entries) = (Fault::default(), Vec::new());
        self.defaults += 1;
        match local.or_else(|| downloaded_defaults(reference)).filter(|_| self.defaults <= DEFAULTS) {
            Some(path) => {
                let defaults = yaml::load(self.context, &path, &mut inner);
                let outer = std::mem::replace(&mut self.folder, path.parent().unwrap_or(&path).to_owned());
                entries = self.branch(&defaults, is_section);
                self.folder = outer;
            }
            None => inner.note(1, "they are malformed, or too many"),
        }
        if let Some((_, message)) = inner.0 {
            self.fault.note(reference.line, format!("in these defaults, {message}"));
        }
        entries
    }

    /// Text is added as it stands. A mapping replaces fields, and takes away those that it sets to null.
    fn verbatim(&mut self, verbatim: &Node, entries: &mut Vec<Entry>) {
        entries.extend(verbatim.text().into_iter().flat_map(|text| fields::parse(text, self.fault)));
        for (name, value) in verbatim.pairs() {
            let name = name.to_lowercase();
            entries.retain(|entry| entry.name != name || entry.body.is_some());
            entries.extend(value.text().map(|text| Entry::field(&name, text, value.line)));
        }
    }
}

/// Where hpack keeps the defaults that it has taken from `owner/repository@ref`.
fn downloaded_defaults(reference: &Node) -> Option<PathBuf> {
    let part = |key| reference.get(key)?.text();
    let (repository, revision) =
        reference.text().map_or_else(|| part("github").zip(part("ref")), |text| text.split_once('@'))?;
    let kept = std::env::home_dir()?.join(".hpack/defaults").join(repository).join(revision);
    Some(kept.join(part("path").unwrap_or(".hpack/defaults.yaml")))
}

/// `main` may be a file, a module, or a function of a module.
fn main_file(main: &str) -> String {
    if Path::new(main).extension().is_some_and(|ending| ["hs", "lhs", "hsc"].iter().any(|it| ending == *it)) {
        return main.to_owned();
    }
    main.split('.').filter(|part| part.starts_with(char::is_uppercase)).collect::<Vec<_>>().join("/") + ".hs"
}

/// A list of texts or of mappings with a `name`, or one mapping from names.
fn dependencies(value: &Node, entries: &mut Vec<Entry>) {
    let listed = value.list().iter().filter(|_| value.pairs().is_empty());
    let listed = listed
        .filter_map(|item| Some((item.get("name").unwrap_or(item).text()?, item.get("name").map(|_| item))));
    for (name, details) in listed.chain(value.pairs().iter().map(|(name, details)| (&**name, Some(details))))
    {
        let version =
            details.and_then(|details| details.get("version").unwrap_or(details).text()).unwrap_or_default();
        let relation = if version.starts_with(|c: char| c.is_ascii_digit()) { "==" } else { "" };
        entries.push(Entry::field("build-depends", format!("{name} {relation}{version}"), value.line));
        let mixins = details.and_then(|details| details.get("mixin")).into_iter().flat_map(Node::texts);
        entries
            .extend(mixins.map(|mixin| {
                Entry::field("mixins", format!("{} {mixin}", fields::name(name).0), value.line)
            }));
    }
}
