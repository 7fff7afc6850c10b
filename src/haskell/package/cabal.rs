//! From the entries of a package's description to its components, with common stanzas merged and
//! conditionals decided.

use std::ptr;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compiler::Compiler;
use super::component::{Component, LibraryName, Role};
use super::condition::{Flags, World, chains, is_branch};
use super::fields::{self, Entry, Fault};
use super::version::{Range, Version};
use crate::haskell::library;
use crate::source::deep;

/// How many bytes of fields may be read in all, since a common stanza is read again at each import.
const FUEL: usize = 16 << 20;
/// How many other ways of taking its branches a stanza is read in.
const HYPOTHESES: usize = 32;

/// `chosen` overrides the defaults of the package's flags. The compiler is no older than `least`.
pub(super) fn components(
    entries: &[Entry],
    name: &str,
    chosen: &Flags,
    least: Compiler,
    fault: &mut Fault,
) -> (Vec<Component>, Compiler) {
    let (mut flags, mut automatic) = (Flags::default(), Vec::new());
    for flag in entries.iter().filter(|entry| entry.name == "flag") {
        let is =
            |field, value| fields::last(flag.body(), field).is_some_and(|it| it.eq_ignore_ascii_case(value));
        let name = flag.word().to_lowercase();
        flags.insert(name.clone(), chosen.get(&name).copied().unwrap_or(!is("default", "false")));
        automatic.extend((!chosen.contains_key(&name) && !is("manual", "true")).then_some(name));
    }
    let mut read = |flags: &Flags, compiler| {
        let (commons, importing, forced, skipped) = Default::default();
        let world = World { flags, compiler };
        Reader { world, commons, importing, forced, skipped, fuel: FUEL, fault }.package(entries, name)
    };
    let mut components = read(&flags, least);
    // As cabal's solver does, turn a flag whose default asks for what cannot be had.
    for flag in automatic.into_iter().take(HYPOTHESES) {
        let before = conflicts(&components);
        if before == 0 {
            break;
        }
        let mut turned = flags.clone();
        turned.entry(flag).and_modify(|value| *value = !*value);
        let others = read(&turned, least);
        if conflicts(&others) < before {
            (flags, components) = (turned, others);
        }
    }
    let built = components.iter().filter(|component| !component.is_hypothetical);
    let compilers =
        built.filter_map(|component| component.range("base")).map(|base| Compiler::allowed_by(&base));
    let compiler = compilers.fold(least, Compiler::max);
    if compiler != least {
        components = read(&flags, compiler);
    }
    let format = fields::last(entries, "cabal-version").and_then(Version::parse);
    if format.is_none_or(|format| format < Version(vec![3, 4])) {
        prefer_own_libraries(&mut components, name);
    }
    (components, compiler)
}

/// How many dependencies have bounds that nothing meets, or that only an older GHC's libraries would.
fn conflicts(components: &[Component]) -> usize {
    let of = |component: &Component| {
        let packages: FxHashSet<&str> = component.dependencies.iter().map(|it| &*it.name.package).collect();
        let is_unmet = |package: &&str| {
            let tabled = library::version(package).filter(|_| library::is_tracked(package));
            let possible = Range::from(tabled.and_then(Version::parse).unwrap_or_default());
            component.range(package).is_some_and(|range| range.and(&possible).oldest().is_none())
        };
        packages.into_iter().filter(is_unmet).count()
    };
    components.iter().filter(|component| !component.is_hypothetical).map(of).sum()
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
