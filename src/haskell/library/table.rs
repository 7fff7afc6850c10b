//! The files that `generate` writes, read in place: nothing is parsed before it is asked for.
//!
//! A number is written in a fixed width, in base 64 with the digits from `<` on. Each file starts with how many
//! lines it has and where each starts, so a line is found by its number, and a name by bisection.
//!
//! | file | a line | sorted by |
//! | --- | --- | --- |
//! | `packages.txt` | name, version, the packages that it depends on | |
//! | `modules.txt` | name; package, standing and the modules whose orphans it sees; exports | name |
//! | `entities.txt` | module, namespace and name; fixity, and what [`super::declare`] reads | all three |
//! | `instances.txt` | a class or family, then the head, entity and place of each instance | the first two |

use std::cmp::Ordering;

use crate::core::Namespace;

static PACKAGES: Lines = Lines::new(include_str!("table/packages.txt"));
static MODULES: Lines = Lines::new(include_str!("table/modules.txt"));
static ENTITIES: Lines = Lines::new(include_str!("table/entities.txt"));
static INSTANCES: Lines = Lines::new(include_str!("table/instances.txt"));

/// How many digits number a package or a module, an entity, and a byte.
const SHORT: usize = 2;
pub(super) const ENTITY: usize = 3;
const OFFSET: usize = 4;

#[inline]
pub(super) fn number(digits: impl AsRef<[u8]>) -> usize {
    digits.as_ref().iter().fold(0, |number, digit| number << 6 | usize::from(digit - b'<'))
}

fn records(text: &'static str, width: usize) -> impl Iterator<Item = &'static str> {
    (0..text.len()).step_by(width).map(move |start| &text[start..start + width])
}

/// The first of `0..count` that is not before what is wanted.
fn first_from(count: usize, is_before: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if is_before(middle) { (middle + 1, high) } else { (low, middle) };
    }
    low
}

fn search(count: usize, compare: impl Fn(usize) -> Ordering) -> Option<usize> {
    Some(first_from(count, |at| compare(at).is_lt())).filter(|&at| at < count && compare(at).is_eq())
}

/// What comes before the first space, and what comes after it.
fn split(text: &'static str) -> (&'static str, &'static str) {
    let end = text.bytes().position(|byte| byte == b' ').unwrap_or(text.len());
    (&text[..end], text.get(end + 1..).unwrap_or_default())
}

/// How the word that `line` starts with compares with `name`. It stops at the first difference.
#[inline]
fn compare_word(line: &[u8], name: &str) -> Ordering {
    line.iter().take_while(|&&byte| byte != b' ').cmp(name.as_bytes())
}

struct Lines {
    /// Where each line starts, and where the last ends.
    starts: &'static [[u8; OFFSET]],
    text: &'static str,
}

impl Lines {
    const fn new(file: &'static str) -> Lines {
        let numbers = file.as_bytes().as_chunks().0;
        let count = offset(numbers[0]);
        Lines {
            starts: numbers.split_at(1).1.split_at(count + 1).0,
            text: file.split_at(OFFSET * (count + 2) + 1).1,
        }
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn get(&self, line: usize) -> &'static str {
        &self.text[offset(self.starts[line])..offset(self.starts[line + 1]) - 1]
    }

    /// The line and all after it, which is enough for a bisection.
    #[inline]
    fn from(&self, line: usize) -> &'static [u8] {
        &self.text.as_bytes()[offset(self.starts[line])..]
    }
}

/// [`number`] for the commonest width, with no loop.
#[inline]
const fn offset(digits: [u8; OFFSET]) -> usize {
    let [a, b, c, d] = (u32::from_be_bytes(digits) - u32::from_be_bytes([b'<'; OFFSET])).to_be_bytes();
    (a as usize) << 18 | (b as usize) << 12 | (c as usize) << 6 | d as usize
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Package(pub usize);

impl Package {
    pub fn all() -> impl Iterator<Item = Package> {
        (0..PACKAGES.count()).map(Package)
    }

    pub fn named(name: &str) -> Option<Package> {
        Package::all().find(|package| package.name() == name)
    }

    pub fn name(self) -> &'static str {
        split(PACKAGES.get(self.0)).0
    }

    pub fn version(self) -> &'static str {
        split(split(PACKAGES.get(self.0)).1).0
    }

    pub fn dependencies(self) -> impl Iterator<Item = Package> {
        records(split(split(PACKAGES.get(self.0)).1).1, SHORT).map(|digits| Package(number(digits)))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Module {
    pub number: usize,
    pub name: &'static str,
    facts: &'static str,
    exports: &'static str,
}

#[derive(Clone, Copy)]
pub(crate) struct Export {
    pub entity: Entity,
    /// The type or class whose `(..)` takes it in.
    pub parent: Option<Entity>,
    pub versions: Versions,
}

/// Which versions of a module export a name, as far as we know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Versions {
    All,
    Newer,
    Older,
}

const EXPORT: usize = 2 * ENTITY + 1;

impl Module {
    fn at(number: usize) -> Module {
        let (name, rest) = split(MODULES.get(number));
        let (facts, exports) = split(rest);
        Module { number, name, facts, exports }
    }

    /// Those that can be imported.
    pub fn all() -> impl Iterator<Item = Module> {
        (0..MODULES.count()).map(Module::at).filter(Module::is_exposed)
    }

    /// It may be a hidden one.
    pub(super) fn find(name: &str) -> Option<Module> {
        search(MODULES.count(), |at| compare_word(MODULES.from(at), name)).map(Module::at)
    }

    pub fn named(name: &str) -> Option<Module> {
        Module::find(name).filter(Module::is_exposed)
    }

    fn is_exposed(&self) -> bool {
        self.facts.as_bytes()[SHORT] != b'h'
    }

    /// Whether the table has what every version of it exports.
    pub fn is_tracked(&self) -> bool {
        self.facts.as_bytes()[SHORT] == b't'
    }

    pub fn package(&self) -> Package {
        Package(number(&self.facts[..SHORT]))
    }

    /// The numbers of the modules whose orphans come into force with it.
    pub fn orphans(&self) -> impl Iterator<Item = usize> {
        records(&self.facts[SHORT + 1..], SHORT).map(number)
    }

    pub fn exports(&self) -> impl Iterator<Item = Export> + use<> {
        records(self.exports, EXPORT).map(Export::read)
    }

    pub fn export(&self, namespace: Namespace, name: &str) -> Option<Export> {
        let record = |at: usize| &self.exports[at * EXPORT..][..EXPORT];
        let entity = |at: usize| Entity(number(&self.exports.as_bytes()[at * EXPORT..][..ENTITY]) as u32);
        let compare = |at| entity(at).compare_name(namespace, name);
        search(self.exports.len() / EXPORT, compare).map(|at| Export::read(record(at)))
    }
}

impl Export {
    fn read(record: &str) -> Export {
        let versions = match record.as_bytes()[2 * ENTITY] {
            b'+' => Versions::Newer,
            b'-' => Versions::Older,
            _ => Versions::All,
        };
        let parent = Entity::read(&record[ENTITY..2 * ENTITY]);
        Export { entity: Entity(number(&record[..ENTITY]) as u32), parent, versions }
    }
}

fn tag(namespace: Namespace) -> u8 {
    if namespace == Namespace::Type { b't' } else { b'v' }
}

/// A declaration of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entity(pub u32);

/// What must be imported, at any remove, for an instance to be in force.
pub(crate) enum Place {
    Package(Package),
    /// The number of its module.
    Orphan(usize),
}

const INSTANCE: usize = 2 * ENTITY + 1 + SHORT;

impl Entity {
    #[cfg(test)]
    pub fn all() -> impl Iterator<Item = Entity> {
        (0..ENTITIES.count() as u32).map(Entity)
    }

    /// Dashes stand for none.
    fn read(digits: &str) -> Option<Entity> {
        (!digits.starts_with('-')).then(|| Entity(number(digits) as u32))
    }

    /// By the module that defines it.
    pub fn find(module: &str, namespace: Namespace, name: &str) -> Option<Entity> {
        let module = Module::find(module)?.number;
        let compare =
            |it: Entity| it.module_number().cmp(&module).then_with(|| it.compare_name(namespace, name));
        search(ENTITIES.count(), |at| compare(Entity(at as u32))).map(|at| Entity(at as u32))
    }

    fn line(self) -> &'static str {
        ENTITIES.get(self.0 as usize)
    }

    #[inline]
    fn compare_name(self, namespace: Namespace, name: &str) -> Ordering {
        let line = ENTITIES.from(self.0 as usize);
        line[SHORT].cmp(&tag(namespace)).then_with(|| compare_word(&line[SHORT + 1..], name))
    }

    #[inline]
    fn module_number(self) -> usize {
        number(&ENTITIES.from(self.0 as usize)[..SHORT])
    }

    pub fn module(self) -> Module {
        Module::at(self.module_number())
    }

    /// The name of its module.
    pub(super) fn home(self) -> &'static str {
        split(MODULES.get(self.module_number())).0
    }

    pub fn name(self) -> &'static str {
        split(&self.line()[SHORT + 1..]).0
    }

    pub fn namespace(self) -> Namespace {
        let is_type = ENTITIES.from(self.0 as usize)[SHORT] == tag(Namespace::Type);
        if is_type { Namespace::Type } else { Namespace::Term }
    }

    /// Its fixity, the letter of its form, and the rest.
    pub(super) fn parts(self) -> (&'static [u8], u8, &'static str) {
        let text = split(self.line()).1;
        (&text.as_bytes()[..2], text.as_bytes()[2], &text[3..])
    }

    /// Of a class or family: those with no constructor at the head of their first argument, and those that have
    /// this one. `None` asks for all, and `Some(None)` for a head that the table does not have.
    pub fn instances(self, head: Option<Option<Entity>>) -> impl Iterator<Item = (Entity, Place)> {
        let owner = |at| number(&INSTANCES.from(at)[..ENTITY]).cmp(&(self.0 as usize));
        let all = search(INSTANCES.count(), owner).map_or("", |at| &INSTANCES.get(at)[ENTITY..]);
        let head_at = move |at: usize| Entity::read(&all[at * INSTANCE..][..ENTITY]);
        let with_head = |head: Option<Entity>| {
            let count = all.len() / INSTANCE;
            let (start, end) =
                (first_from(count, |at| head_at(at) < head), first_from(count, |at| head_at(at) <= head));
            &all[start * INSTANCE..end * INSTANCE]
        };
        let runs = match head {
            None => [all, ""],
            Some(None) => [with_head(None), ""],
            Some(head) => [with_head(None), with_head(head)],
        };
        runs.into_iter().flat_map(|run| records(run, INSTANCE)).map(|record| {
            let (instance, place) =
                (Entity(number(&record[ENTITY..2 * ENTITY]) as u32), &record[2 * ENTITY..]);
            let at = number(&place[1..]);
            (instance, if place.starts_with('o') { Place::Orphan(at) } else { Place::Package(Package(at)) })
        })
    }
}
