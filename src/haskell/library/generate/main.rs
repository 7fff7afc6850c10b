//! Writes the table of libraries from the installed GHC and `changes.txt`: `cargo run --profile quick --example table`.
//!
//! [`ghc`] asks, [`interface`] and [`parser`] read the answers, [`calculus`] fits each type to the calculus,
//! and [`entities`] writes it. `library/table.rs` describes the files.

mod calculus;
mod changes;
mod declaration;
mod entities;
mod explicit;
mod ghc;
mod interface;
mod library;
mod parser;
mod syntax;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use entities::{Line, Writer};
use library::{Library, Module, Versions};
use syntax::{Key, Space};

/// GHC's own come first, as they are the first to be suggested.
const PACKAGES: &str = "base containers mtl transformers text bytestring array directory filepath process time stm \
    deepseq unix template-haskell binary exceptions parsec pretty haskeline ghc-prim ghc-bignum ghc-boot-th \
    HUnit QuickCheck StateVar adjunctions aeson ansi-terminal ansi-wl-pprint assoc async attoparsec \
    base64-bytestring bifunctors blaze-builder blaze-html blaze-markup call-stack case-insensitive clock comonad \
    conduit constraints contravariant data-default data-default-class data-default-instances-containers \
    data-default-instances-dlist data-default-instances-old-locale data-fix distributive dlist extra free \
    hashable hspec hspec-core hspec-expectations http-types indexed-traversable indexed-traversable-instances \
    invariant kan-extensions lens libyaml megaparsec microlens mmorph monad-control mono-traversable network \
    network-uri old-locale old-time optparse-applicative parallel parser-combinators pipes prettyprinter \
    primitive profunctors quickcheck-io random reflection resourcet safe scientific semialign semigroupoids split \
    splitmix strict syb tagged tasty tasty-hunit tasty-quickcheck temporary text-short th-abstraction these \
    transformers-base unliftio unliftio-core unordered-containers utf8-string uuid-types vector witherable yaml";

/// A number in base 64, whose digits are the characters from `<` on.
fn digits(number: usize, width: u32) -> String {
    assert!(number < 64usize.pow(width));
    (0..width).rev().map(|place| char::from(b'<' + (number >> (6 * place) & 63) as u8)).collect()
}

/// The lines, after one that says where each starts and where the last ends.
fn indexed(lines: impl Iterator<Item = String>) -> String {
    let (mut index, mut body) = (String::new(), String::new());
    for line in lines {
        index += &digits(body.len(), 4);
        body += &(line + "\n");
    }
    format!("{}{index}{}\n{body}", digits(index.len() / 4, 4), digits(body.len(), 4))
}

struct Table {
    library: Library,
    lines: BTreeMap<Key, Line>,
    entities: BTreeMap<Key, usize>,
    modules: BTreeMap<String, usize>,
}

impl Table {
    /// Takes in what is exported, the instances, and all that those mention.
    fn new(mut library: Library) -> Table {
        let exports = library.modules.values().flat_map(|module| module.exports.values());
        let exported = exports.flat_map(|(export, _)| export.parent.iter().chain([&export.key]));
        let mut pending: Vec<Key> =
            exported.chain(library.instances.iter().map(|it| &it.0)).cloned().collect();
        let (mut lines, mut writer) = (BTreeMap::new(), Writer::new(&library));
        while let Some(key) = pending.pop() {
            lines.entry(key).or_insert_with_key(|key| {
                let line = writer.line(key);
                pending.extend(line.references.iter().map(|(_, key)| key.clone()));
                pending.extend(
                    line.instance.iter().flat_map(|(owner, head)| head.iter().chain([owner])).cloned(),
                );
                line
            });
        }
        for key in lines.keys() {
            let (orphans, exports) = Default::default();
            let outside = Module { package: 0, is_exposed: false, is_tracked: false, orphans, exports };
            library.modules.entry(key.module.clone()).or_insert(outside);
        }
        let entities = lines.keys().cloned().zip(0..).collect();
        let modules = library.modules.keys().cloned().zip(0..).collect();
        Table { library, lines, entities, modules }
    }

    fn entity(&self, key: Option<&Key>) -> String {
        key.map_or("---".to_owned(), |key| digits(self.entities[key], 3))
    }

    fn entity_lines(&self) -> impl Iterator<Item = String> {
        self.lines.iter().map(|(key, line)| {
            let fixity = self
                .library
                .fixities
                .get(key)
                .map_or("--".to_owned(), |(side, level)| format!("{side}{level}"));
            let space = if key.space == Space::Type { 't' } else { 'v' };
            let mut text = line.text.clone();
            line.references.iter().rev().for_each(|(at, key)| text.insert_str(*at, &self.entity(Some(key))));
            format!("{}{space}{} {fixity}{text}", digits(self.modules[&key.module], 2), key.name)
        })
    }

    fn module_lines(&self) -> impl Iterator<Item = String> {
        self.library.modules.iter().map(|(name, module)| {
            let standing = match module {
                Module { is_exposed: false, .. } => 'h',
                Module { is_tracked: true, .. } => 't',
                _ => 'u',
            };
            let orphans = module.orphans.iter().filter_map(|name| self.modules.get(name));
            let orphans: String = orphans.map(|&number| digits(number, 2)).collect();
            let exports = module.exports.values().map(|(export, versions)| {
                let versions = match versions {
                    Versions::All => '=',
                    Versions::Newer => '+',
                    Versions::Older => '-',
                };
                format!("{}{}{versions}", self.entity(Some(&export.key)), self.entity(export.parent.as_ref()))
            });
            format!("{name} {}{standing}{orphans} {}", digits(module.package, 2), exports.collect::<String>())
        })
    }

    fn instance_lines(&self) -> impl Iterator<Item = String> {
        let mut owners: BTreeMap<&Key, BTreeSet<String>> = BTreeMap::new();
        for (key, is_orphan) in &self.library.instances {
            let Some((owner, head)) = &self.lines[key].instance else { continue };
            let package = digits(self.library.modules[&key.module].package, 2);
            let place = if *is_orphan {
                format!("o{}", digits(self.modules[&key.module], 2))
            } else {
                format!("p{package}")
            };
            owners
                .entry(owner)
                .or_default()
                .insert(self.entity(head.as_ref()) + &self.entity(Some(key)) + &place);
        }
        owners
            .into_iter()
            .map(|(owner, found)| self.entity(Some(owner)) + &found.into_iter().collect::<String>())
    }

    fn package_lines(&self) -> impl Iterator<Item = String> {
        let packages = &self.library.packages;
        packages.iter().map(|package| {
            let numbers = package
                .dependencies
                .iter()
                .filter_map(|name| packages.iter().position(|it| it.name == *name));
            format!(
                "{} {} {}",
                package.name,
                package.version,
                numbers.map(|at| digits(at, 2)).collect::<String>()
            )
        })
    }
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (scratch, folder) = (root.join("target/interfaces"), root.join("src/haskell/library"));
    let mut library = Library::read(&scratch, &PACKAGES.split_whitespace().collect::<Vec<_>>());
    changes::apply(&mut library, &scratch, &fs::read_to_string(folder.join("changes.txt")).unwrap());
    let table = Table::new(library);
    for (name, text) in [
        ("entities.txt", indexed(table.entity_lines())),
        ("modules.txt", indexed(table.module_lines())),
        ("instances.txt", indexed(table.instance_lines())),
        ("packages.txt", indexed(table.package_lines())),
    ] {
        fs::write(folder.join("table").join(name), text).unwrap();
    }
    let unknown = table.lines.values().filter(|line| line.text == "?").count();
    println!(
        "{} modules and {} entities, {unknown} of them without a type",
        table.modules.len(),
        table.lines.len()
    );
}
