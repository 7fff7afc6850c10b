//! Applies `changes.txt`, whose first lines say how it is written.

use std::path::Path;

use crate::declaration::Declaration;
use crate::ghc;
use crate::interface::{self, Export};
use crate::library::{Library, Module, Versions};
use crate::syntax::{Key, Space};

const PRAGMA: &str = "{-# LANGUAGE DataKinds, PolyKinds, TypeFamilies, TypeOperators, RankNTypes, \
    ConstraintKinds, FlexibleContexts, AllowAmbiguousTypes, StandaloneKindSignatures, PatternSynonyms #-}";

/// The indented lines under `module`, which hold for all its modules alike.
struct Section<'t> {
    modules: Vec<&'t str>,
    lines: Vec<&'t str>,
}

pub fn apply(library: &mut Library, scratch: &Path, text: &str) {
    let mut lines =
        text.lines().filter(|line| !line.is_empty() && !line.trim_start().starts_with("--")).peekable();
    let (mut sections, mut tracked, mut untracked) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(line) = lines.next() {
        let lines: Vec<&str> =
            std::iter::from_fn(|| lines.next_if(|it| it.starts_with(' '))).map(str::trim).collect();
        let mut words = line.split(' ');
        match words.next().unwrap() {
            "module" => sections.push(Section { modules: words.collect(), lines }),
            "each" => sections.extend(words.map(|it| Section { modules: vec![it], lines: lines.clone() })),
            "tracked" => tracked.extend(words),
            "untracked" => untracked.extend(words),
            "added" => {
                let package =
                    words.next().and_then(|name| library.packages.iter().position(|it| it.name == name));
                for name in words {
                    let (package, (orphans, exports)) =
                        (package.expect("the table has the package"), Default::default());
                    let module = Module { package, is_exposed: true, is_tracked: false, orphans, exports };
                    library.modules.insert(name.to_owned(), module);
                }
            }
            "instance" => {}
            other => panic!("`{other}` starts no section"),
        }
    }
    let sources: Vec<_> =
        sections.iter().enumerate().filter_map(|(at, it)| Some((at, it.source(at)?))).collect();
    let (numbers, sources): (Vec<_>, Vec<_>) = sources.into_iter().unzip();
    let mut compiled = numbers.into_iter().zip(&sources).zip(ghc::compile(scratch, &sources)).peekable();
    for (at, section) in sections.iter().enumerate() {
        if let Some(((_, (name, _)), text)) = compiled.next_if(|((number, _), _)| *number == at) {
            section.declare(library, name, &text);
        }
        section.lines.iter().for_each(|line| section.list(library, line));
    }
    for (name, module) in &mut library.modules {
        let matches = |pattern: &&str| match pattern.split_once('*') {
            Some((before, after)) => name.strip_prefix(before).is_some_and(|rest| rest.contains(after)),
            None => name == pattern,
        };
        let package = library.packages[module.package].name.as_str();
        module.is_tracked =
            tracked.contains(&name.as_str()) || tracked.contains(&package) && !untracked.iter().any(matches);
    }
}

fn module<'l>(library: &'l mut Library, name: &str) -> &'l mut Module {
    library.modules.get_mut(name).unwrap_or_else(|| panic!("there is no module {name}"))
}

/// `x`, `T`, `type:+`, `pattern:P` or `T(K,x)`, as names with the name of their parent.
fn names(item: &str) -> Vec<(Space, &str, Option<&str>)> {
    match item.split_once([':', '(']) {
        Some(("type", name)) => vec![(Space::Type, name, None)],
        Some(("pattern", name)) => vec![(Space::Term, name, None)],
        Some((owner, members)) if owner.starts_with(char::is_uppercase) => {
            let members =
                members.trim_end_matches(')').split(',').map(|name| (Space::Term, name, Some(owner)));
            members.collect()
        }
        _ => vec![(if item.starts_with(char::is_uppercase) { Space::Type } else { Space::Term }, item, None)],
    }
}

impl Section<'_> {
    /// Its lines of Haskell as a module, for GHC to kind.
    fn source(&self, number: usize) -> Option<(String, String)> {
        // A section that declares types says itself what it imports, since it may replace some.
        let declares_types = self.lines.iter().any(|line| line.starts_with("type "));
        let mut imports =
            if declares_types { String::new() } else { format!("import {}\n", self.modules[0]) };
        let mut body = String::new();
        for line in &self.lines {
            match (line.split(' ').next().unwrap(), line.split_once(" :: ")) {
                ("import", _) => imports += &format!("{line}\n"),
                ("type", _) => body += &format!("{line}\n"),
                (_, Some((names, _))) => {
                    body += &format!("{line}\n");
                    body.extend(names.split(", ").map(|name| format!("{name} = undefined\n")));
                }
                _ => {}
            }
        }
        let name = format!("Changed{number}");
        (!body.is_empty()).then(|| (name.clone(), format!("{PRAGMA}\nmodule {name} where\n{imports}{body}")))
    }

    /// The entity that a name of the section means: the one that is there, or else a new one.
    fn key(&self, library: &mut Library, space: Space, name: &str) -> Key {
        let known = module(library, self.modules[0]).exports.get(&(space, name.to_owned()));
        known.map_or_else(|| Key::new(self.modules[0], space, name), |(export, _)| export.key.clone())
    }

    fn export(&self, library: &mut Library, export: &Export) {
        self.modules.iter().for_each(|name| module(library, name).export(export.clone(), Versions::Newer));
    }

    fn remove(&self, library: &mut Library, name: &(Space, String)) {
        for own in &self.modules {
            module(library, own).exports.entry(name.clone()).and_modify(|export| export.1 = Versions::Older);
        }
    }

    fn declare(&self, library: &mut Library, compiled: &str, text: &str) {
        let mut text = text.to_owned();
        let written = interface::read(compiled, &text).exports;
        for Export { key, .. } in written.iter().filter(|export| export.key.space == Space::Type) {
            let home = self.key(library, key.space, &key.name).module;
            text = text
                .replace(&format!("{compiled}.{}{{tc}}", key.name), &format!("{home}.{}{{tc}}", key.name));
        }
        let read = interface::read(compiled, &text);
        for (key, declaration) in read.declarations.into_iter().filter(|(key, _)| !key.name.starts_with('#'))
        {
            let key = self.key(library, key.space, &key.name);
            self.export(library, &Export { key: key.clone(), parent: None });
            library.declarations.insert(key, declaration);
        }
    }

    fn list(&self, library: &mut Library, line: &str) {
        let mut words = line.split(' ');
        let keyword = words.next().unwrap();
        if keyword.starts_with("infix") {
            let (name, fixity) = interface::fixity(line).unwrap();
            let (space, name, _) = names(name)[0];
            let key = self.key(library, space, name);
            library.fixities.insert(key, fixity);
        }
        for source in words.clone().filter(|_| keyword == "without") {
            let names: Vec<_> = module(library, source).exports.keys().cloned().collect();
            names.iter().for_each(|name| self.remove(library, name));
        }
        if line.contains(" :: ") || !["from", "new", "changed", "gone"].contains(&keyword) {
            return;
        }
        let source = (keyword == "from").then(|| words.next().unwrap());
        for (space, name, parent) in words.flat_map(names) {
            let (key, slot) = (self.key(library, space, name), (space, name.to_owned()));
            let missing = || -> ! { panic!("{name} is not exported, in `{line}`") };
            match (keyword, source) {
                (_, Some(source)) => {
                    let found =
                        module(library, source).exports.get(&slot).unwrap_or_else(|| missing()).0.clone();
                    self.export(library, &found);
                }
                ("new", _) => {
                    let parent = parent.map(|parent| self.key(library, Space::Type, parent));
                    parent
                        .iter()
                        .for_each(|key| self.export(library, &Export { key: key.clone(), parent: None }));
                    self.export(library, &Export { key, parent });
                }
                ("changed", _) => {
                    *library.declarations.get_mut(&key).unwrap_or_else(|| missing()) = Declaration::Unknown
                }
                _ => self.remove(library, &slot),
            }
        }
    }
}
