//! From the entries of a package's description to its components, with common stanzas merged and
//! conditionals decided.

use std::ptr;

use rustc_hash::FxHashMap;

use super::compiler::Compiler;
use super::component::{Component, LibraryName, Role};
use super::condition::{Flags, World, chains, is_branch};
use super::fields::{self, Entry, Fault};
use super::version::Version;
use crate::source::deep;

/// How many bytes of fields may be read in all, since a common stanza is read again at each import.
const FUEL: usize = 16 << 20;
/// How many other ways of taking its branches a stanza is read in.
const HYPOTHESES: usize = 32;

/// `chosen` overrides the defaults of the package's flags.
pub(super) fn components(
    entries: &[Entry],
    name: &str,
    chosen: &Flags,
    fault: &mut Fault,
) -> (Vec<Component>, Compiler) {
    let flag = |flag: &Entry| {
        let name = flag.word().to_lowercase();
        let is_off = fields::last(flag.body(), "default").is_some_and(|it| it.eq_ignore_ascii_case("false"));
        let value = chosen.get(&name).copied().unwrap_or(!is_off);
        (name, value)
    };
    let flags = &entries.iter().filter(|entry| entry.name == "flag").map(flag).collect();
    let mut read = |compiler| {
        let world = World { flags, compiler };
        let commons = FxHashMap::default();
        Reader {
            world,
            commons,
            importing: Vec::new(),
            forced: Vec::new(),
            skipped: Vec::new(),
            fuel: FUEL,
            fault,
        }
        .package(entries, name)
    };
    let mut components = read(Compiler::default());
    let built = components.iter().filter(|component| !component.is_hypothetical);
    let compilers =
        built.filter_map(|component| component.range("base")).map(|base| Compiler::allowed_by(&base));
    let compiler = compilers.max().unwrap_or_default();
    if compiler != Compiler::default() {
        components = read(compiler);
    }
    let format = fields::last(entries, "cabal-version").and_then(Version::parse);
    if format.is_none_or(|format| format < Version(vec![3, 4])) {
        prefer_own_libraries(&mut components, name);
    }
    (components, compiler)
}

/// Before version 3.4 of the format, a library's bare name hides a package of that name.
fn prefer_own_libraries(components: &mut [Component], own: &str) {
    let roles: Vec<Role> = components.iter().map(|component| component.role.clone()).collect();
    for Component { dependencies, mixins, .. } in components {
        let names =
            dependencies.iter_mut().map(|it| &mut it.name).chain(mixins.iter_mut().map(|it| &mut it.name));
        for LibraryName { package, library } in names {
            if package == library && roles.contains(&Role::Library(library.clone())) {
                own.clone_into(package);
            }
        }
    }
}

struct Reader<'e, 'f> {
    world: World<'e>,
    commons: FxHashMap<&'e str, &'e Entry>,
    importing: Vec<&'e Entry>,
    /// The branches to take whatever their conditions say.
    forced: Vec<&'e Entry>,
    /// The branches that were passed over and that have files of their own.
    skipped: Vec<&'e Entry>,
    fuel: usize,
    fault: &'f mut Fault,
}

fn has_files(entry: &Entry) -> bool {
    let fields = ["hs-source-dirs", "hs-source-dir", "exposed-modules", "other-modules", "main-is", "import"];
    fields.contains(&&*entry.name) || entry.body().iter().any(has_files)
}

impl<'e> Reader<'e, '_> {
    fn package(mut self, entries: &'e [Entry], name: &str) -> Vec<Component> {
        let sections = entries.iter().filter(|entry| entry.body.is_some());
        self.commons.extend(sections.clone().filter(|it| it.name == "common").map(|it| (it.word(), it)));
        let mut components = Vec::new();
        for section in sections.clone() {
            let role = match (&*section.name, section.word()) {
                ("library", "") => Role::Library(name.to_owned()),
                ("library", name) => Role::Library(name.to_owned()),
                ("executable" | "test-suite" | "benchmark" | "foreign-library", _) => Role::Program,
                ("flag" | "common" | "source-repository" | "custom-setup", _) => continue,
                (other, _) => {
                    self.fault.note(section.line, format!("`{other}` is no section of a package"));
                    continue;
                }
            };
            self.stanza(&role, section.body(), &mut components);
        }
        // The oldest format has no sections: a library's fields, then each executable's after its name.
        if sections.count() == 0 {
            for fields in
                entries.chunk_by(|_, next| next.name != "executable").filter(|it| it.iter().any(has_files))
            {
                let is_library = fields[0].name != "executable";
                let role = if is_library { Role::Library(name.to_owned()) } else { Role::Program };
                self.stanza(&role, fields, &mut components);
            }
        }
        components
    }

    /// Adds the component, and one more for each branch that would give it other files.
    fn stanza(&mut self, role: &Role, body: &'e [Entry], components: &mut Vec<Component>) {
        let (mut ways, mut next) = (vec![Vec::<&Entry>::new()], 0);
        while let Some(forced) = ways.get(next).filter(|_| next <= HYPOTHESES).cloned() {
            let mut component = Component::new(role.clone());
            component.is_hypothetical = next > 0;
            self.forced = forced;
            self.read(body, &mut component);
            components.push(component);
            for branch in std::mem::take(&mut self.skipped).into_iter().take(HYPOTHESES) {
                if !ways.iter().flatten().any(|&seen| ptr::eq(seen, branch)) {
                    ways.push([&self.forced[..], &[branch]].concat());
                }
            }
            next += 1;
        }
    }

    fn read(&mut self, entries: &'e [Entry], component: &mut Component) {
        for chain in chains(entries) {
            let entry = &chain[0];
            self.fuel = self.fuel.saturating_sub(chain.iter().map(|entry| entry.value.len() + 32).sum());
            if self.fuel == 0 {
                return self
                    .fault
                    .note(entry.line, "the description is too large with its common stanzas merged");
            } else if is_branch(entry) {
                let usual = self.world.choose(chain, self.fault);
                let forced = chain.iter().find(|&branch| self.forced.iter().any(|&it| ptr::eq(it, branch)));
                let passed =
                    |branch: &&Entry| forced.is_none() && !usual.is_some_and(|it| ptr::eq(it, *branch));
                self.skipped.extend(chain.iter().filter(passed).filter(|branch| has_files(branch)));
                deep(|| self.read(forced.or(usual).map_or(&[], Entry::body), component));
            } else if entry.body.is_some() {
                self.fault.note(entry.line, format!("expected `:` after `{}`", entry.name));
            } else if entry.name == "import" {
                fields::words(&entry.value).iter().for_each(|name| self.import(name, entry.line, component));
            } else {
                component.set(entry, self.fault);
            }
        }
    }

    fn import(&mut self, name: &str, line: usize, component: &mut Component) {
        match self.commons.get(name) {
            None => self.fault.note(line, format!("there is no common stanza `{name}`")),
            Some(&common) if self.importing.iter().any(|&open| ptr::eq(open, common)) => {
                self.fault.note(line, format!("the common stanza `{name}` imports itself"));
            }
            Some(&common) => {
                self.importing.push(common);
                deep(|| self.read(common.body(), component));
                self.importing.pop();
            }
        }
    }
}
