//! A library, executable, test suite or benchmark, and the fields that describe it.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::fields::{self, Entry, Fault, items, options, words};
use super::is_module_name;
use super::version::Range;
use crate::haskell::syntax::Extensions;
use crate::source::tidy;

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) enum Role {
    /// With its name, which for the main library is the package's.
    Library(String),
    Program,
    /// It stands for the files that no component has.
    #[default]
    Stray,
}

#[derive(Default)]
pub(super) struct Component {
    pub role: Role,
    /// It is what a stanza would be if a branch were taken that is not, or it is not `buildable`.
    pub is_hypothetical: bool,
    /// Whether it compiles files that it shares with another component to other modules.
    pub reads_apart: bool,
    pub folders: Vec<PathBuf>,
    pub header_folders: Vec<PathBuf>,
    pub exposed: FxHashSet<String>,
    pub hidden: FxHashSet<String>,
    /// As hpack has it where `exposed-modules` is left out.
    pub exposes_all: bool,
    /// As hpack has it where either list of modules is left out: every module in its folders is in one of them.
    pub lists_all: bool,
    /// Its users can import its signatures too, under any names.
    pub has_signatures: bool,
    pub mains: Vec<PathBuf>,
    pub reexports: Vec<Reexport>,
    pub dependencies: Vec<Dependency>,
    pub mixins: Vec<Mixin>,
    language: Option<String>,
    default_extensions: Vec<String>,
    pub ghc_options: Vec<String>,
    cpp_options: Vec<String>,
}

/// How a component comes to have a file. The least is the surest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Listing {
    Named,
    Inferred,
    None,
}

/// One library of a package.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct LibraryName {
    pub package: String,
    pub library: String,
}

pub(super) struct Dependency {
    pub name: LibraryName,
    pub range: Range,
}

pub(super) struct Reexport {
    pub package: Option<String>,
    pub original: String,
    pub name: String,
}

#[derive(PartialEq, Eq)]
pub(super) struct Mixin {
    pub name: LibraryName,
    is_hiding: bool,
    /// Each with the name that it goes by.
    modules: Vec<(String, String)>,
}

/// `A as B`, or `A` for `A as A`.
fn renaming(item: &str) -> Option<(String, String)> {
    match item.split_whitespace().collect::<Vec<_>>()[..] {
        [name] => Some((name.to_owned(), name.to_owned())),
        [original, "as", name] => Some((original.to_owned(), name.to_owned())),
        _ => None,
    }
}

/// `package`, `package:library` or `package:{one, two}`, and the rest.
fn libraries(text: &str) -> Option<(Vec<LibraryName>, &str)> {
    let (package, rest) = Some(fields::name(text)).filter(|(name, _)| !name.is_empty())?;
    let (names, rest) = match rest.strip_prefix(':').map(str::trim_start) {
        Some(rest) if rest.starts_with('{') => rest[1..].split_once('}')?,
        Some(rest) => fields::name(rest),
        None => (package, rest),
    };
    let name = |library: &str| LibraryName { package: package.to_owned(), library: library.to_owned() };
    Some((items(names).map(name).collect(), rest))
}

impl Mixin {
    fn parse(text: &str) -> Option<Mixin> {
        let (mut names, rest) = libraries(text)?;
        let (keyword, list) = fields::name(rest);
        let (is_hiding, list) = match (keyword, list.trim_start().strip_prefix('(')) {
            ("" | "hiding", Some(list)) => (keyword == "hiding", list.split_once(')')?.0),
            ("" | "requires", _) => (true, ""),
            _ => return None,
        };
        Some(Mixin {
            name: names.pop()?,
            is_hiding,
            modules: items(list).map(renaming).collect::<Option<_>>()?,
        })
    }

    /// The names that it gives to modules.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.modules.iter().map(|(_, visible)| visible)
    }

    /// The library's own name for the module that goes by `name` here.
    pub fn original<'m>(&'m self, name: &'m str) -> Option<&'m str> {
        let listed = self.modules.iter().find(|(_, visible)| visible == name);
        if self.is_hiding {
            listed.is_none().then_some(name)
        } else {
            listed.map(|(original, _)| &**original)
        }
    }
}

impl Reexport {
    fn parse(text: &str) -> Option<Reexport> {
        let (package, rest) =
            text.split_once(':').map_or((None, text), |(package, rest)| (Some(package), rest));
        let (original, name) = renaming(rest)?;
        Some(Reexport { package: package.map(|package| package.trim().to_owned()), original, name })
    }
}

impl Component {
    pub fn new(role: Role) -> Component {
        Component { role, ..Component::default() }
    }

    pub fn set(&mut self, field: &Entry, fault: &mut Fault) {
        let value = &*field.value;
        let paths = || words(value).into_iter().map(PathBuf::from);
        match &*field.name {
            "hs-source-dirs" | "hs-source-dir" => self.folders.extend(paths()),
            "include-dirs" => self.header_folders.extend(paths()),
            "main-is" => self.mains.extend(paths()),
            "default-language" => self.language = words(value).pop().or(self.language.take()),
            "default-extensions" | "extensions" => self.default_extensions.extend(words(value)),
            "ghc-options" => self.ghc_options.extend(options(value)),
            "cpp-options" => self.cpp_options.extend(options(value)),
            "exposed-modules" => self.exposed.extend(words(value)),
            "other-modules" | "test-module" | "virtual-modules" => self.hidden.extend(words(value)),
            "signatures" => {
                self.hidden.extend(words(value));
                self.has_signatures = true;
            }
            "x-exposes-all" => self.exposes_all = true,
            "x-lists-all" => self.lists_all = true,
            "buildable" => self.is_hypothetical |= field.word().eq_ignore_ascii_case("false"),
            "reexported-modules" => self.reexports.extend(each(field, fault, Reexport::parse)),
            "mixins" => self.mixins.extend(each(field, fault, Mixin::parse)),
            "build-depends" => {
                let dependency = |item| libraries(item).map(|(names, rest)| (names, Range::parse(rest)));
                for (names, range) in each(field, fault, dependency) {
                    if range.is_none() {
                        fault.note(
                            field.line,
                            "`build-depends` has a malformed range of versions, or lacks a comma",
                        );
                    }
                    let range = range.unwrap_or_default();
                    self.dependencies
                        .extend(names.into_iter().map(|name| Dependency { name, range: range.clone() }));
                }
            }
            _ => {}
        }
    }

    pub fn lists(&self, module: &str) -> bool {
        self.exposed.contains(module) || self.hidden.contains(module)
    }

    /// For each source folder that leads to the file, how it is listed from there and how far down it lies.
    pub fn listings(&self, file: &Path) -> impl Iterator<Item = (Listing, usize)> {
        self.folders.iter().filter_map(move |folder| {
            let is_main =
                |main: &PathBuf| tidy(&folder.join(main)).with_extension("") == file.with_extension("");
            if self.mains.iter().any(is_main) {
                return Some((
                    Listing::Named,
                    file.strip_prefix(folder).map_or(0, |path| path.iter().count()),
                ));
            }
            let stem = file.strip_prefix(folder).ok()?.with_extension("");
            let parts: Vec<_> = stem.iter().map(|part| part.to_string_lossy()).collect();

            let listing = if self.lists(&parts.join(".")) {
                Listing::Named
            } else if self.lists_all && parts != ["Setup"] && parts.iter().all(|part| is_module_name(part)) {
                Listing::Inferred
            } else {
                Listing::None
            };
            Some((listing, parts.len()))
        })
    }

    /// The bounds on a package, if it is a dependency.
    pub fn range(&self, package: &str) -> Option<Range> {
        let own = self.dependencies.iter().filter(|dependency| dependency.name.package == package);
        own.map(|dependency| dependency.range.clone()).reduce(|a, b| a.and(&b))
    }

    pub fn extensions(&self) -> Extensions {
        let mut extensions = Extensions::default();
        if self.role != Role::Stray {
            extensions.set(self.language.as_deref().unwrap_or("Haskell98"));
        }
        self.default_extensions.iter().for_each(|name| extensions.set(name));
        self.ghc_options.iter().for_each(|flag| extensions.set_flag(flag));
        extensions
    }

    /// The options that reach the C preprocessor.
    pub fn cpp_flags(&self) -> Vec<String> {
        let (mut flags, mut is_passed) = (self.cpp_options.clone(), false);
        for flag in &self.ghc_options {
            if is_passed || ["-D", "-U", "-I", "-optP"].iter().any(|start| flag.starts_with(start)) {
                flags.push(flag.clone());
            }
            is_passed = flag == "-optP";
        }
        flags
    }
}

/// The items of a field that can be read.
fn each<'e, T>(field: &'e Entry, fault: &mut Fault, parse: impl Fn(&'e str) -> Option<T>) -> Vec<T> {
    let parsed: Vec<_> = items(&field.value).map(parse).collect();
    if parsed.iter().any(Option::is_none) {
        fault.note(field.line, format!("`{}` has a malformed item", field.name));
    }
    parsed.into_iter().flatten().collect()
}
