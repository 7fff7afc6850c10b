//! All that GHC says of the packages, in one place.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::declaration::{Class, Declaration, Header};
use crate::ghc::{self, Package};
use crate::interface::{self, Export, Interface};
use crate::syntax::{Binder, Key, Space, Type, Visibility};

/// Interface files leave out what is wired into GHC, so these are browsed as well.
const WIRED_IN: &str = "GHC.Prim GHC.Types GHC.Magic GHC.CString GHC.Maybe GHC.Base GHC.Word GHC.TypeNats \
    GHC.TypeLits GHC.Num.Integer GHC.Num.Natural Control.Exception.Base GHC.Prim.Panic Unsafe.Coerce";

const WIDEST_TUPLE: usize = 62;

pub struct Module {
    pub package: usize,
    pub is_exposed: bool,
    /// What it exports in every version is listed, so any other name is an error.
    pub is_tracked: bool,
    pub orphans: Vec<String>,
    pub exports: BTreeMap<(Space, String), (Export, Versions)>,
}

/// Which versions of a module export a name.
#[derive(Clone, Copy, PartialEq)]
pub enum Versions {
    All,
    Newer,
    Older,
}

#[derive(Default)]
pub struct Library {
    pub packages: Vec<Package>,
    pub modules: BTreeMap<String, Module>,
    pub declarations: BTreeMap<Key, Declaration>,
    pub fixities: BTreeMap<Key, (char, u32)>,
    pub instances: Vec<(Key, bool)>,
    pub helpers: BTreeSet<Key>,
}

impl Module {
    pub fn export(&mut self, export: Export, versions: Versions) {
        let name = (export.key.space, export.key.name.clone());
        let (earlier, _) = self.exports.entry(name).or_insert((export.clone(), versions));
        earlier.parent = earlier.parent.take().or(export.parent);
    }
}

impl Library {
    pub fn read(scratch: &Path, names: &[&str]) -> Library {
        let (mut library, packages) = (Library::default(), ghc::packages(names));
        let numbered = || packages.iter().enumerate();
        let exposed = || numbered().flat_map(|(at, it)| it.exposed.iter().map(move |names| (at, names)));
        let own =
            exposed().filter(|(_, (name, original))| name == original).map(|(at, it)| (at, &it.0, true));
        let hidden = numbered().flat_map(|(at, it)| it.hidden.iter().map(move |name| (at, name, false)));
        for (package, name, is_exposed) in own.chain(hidden) {
            let text = ghc::interface(scratch, &packages[package], name);
            // Of two modules with one name the first is kept. One with no file is another package's.
            if library.modules.contains_key(name) || text.is_none() && name != "GHC.Prim" {
                continue;
            }
            let mut read = interface::read(name, &text.unwrap_or_default());
            let orphans = std::mem::take(&mut read.orphans);
            let mut module =
                Module { package, is_exposed, is_tracked: false, orphans, exports: BTreeMap::new() };
            read.exports.drain(..).filter(|_| is_exposed).for_each(|it| module.export(it, Versions::All));
            library.modules.insert(name.clone(), module);
            library.absorb(read);
        }
        library.add_wired_in();
        library.add_syntax();
        for (package, (name, original)) in exposed() {
            if let (None, Some(original)) = (library.modules.get(name), library.modules.get(original)) {
                let (orphans, exports) = (original.orphans.clone(), original.exports.clone());
                let module = Module { package, is_exposed: true, is_tracked: false, orphans, exports };
                library.modules.insert(name.clone(), module);
            }
        }
        Library { packages, ..library }
    }

    pub fn absorb(&mut self, mut read: Interface) {
        self.declarations.append(&mut read.declarations);
        self.fixities.append(&mut read.fixities);
        self.instances.append(&mut read.instances);
        self.helpers.append(&mut read.helpers);
    }

    fn add_wired_in(&mut self) {
        let modules: Vec<&str> = WIRED_IN.split_whitespace().collect();
        let answers = ghc::ask(&modules.iter().map(|module| format!(":browse {module}")).collect::<Vec<_>>());
        for (module, answer) in modules.into_iter().zip(answers) {
            // What is browsed in part, or is already known, is passed over.
            let lines = answer.lines().filter(|line| !line.contains("...") && !line.starts_with("class "));
            let text: String =
                lines.filter(|line| !line.starts_with(' ')).flat_map(|line| ["  ", line, "\n"]).collect();
            let read = interface::read(module, &format!("{}\n{text}", "0".repeat(32)));
            for (key, declaration) in read.declarations.into_iter().filter(|(key, _)| key.module == module) {
                self.declarations.entry(key).or_insert(declaration);
            }
        }
        let primitives = self.declarations.keys().filter(|key| key.module == "GHC.Prim");
        let primitives: Vec<Key> = primitives.cloned().collect();
        let has_fixity = |key: &&Key| key.name == "seq" || !key.name.starts_with(char::is_alphabetic);
        let operators: Vec<&Key> = primitives.iter().filter(has_fixity).collect();
        let answers =
            ghc::ask(&operators.iter().map(|it| format!(":info GHC.Prim.{}", it.name)).collect::<Vec<_>>());
        for (key, answer) in operators.into_iter().zip(answers) {
            let fixity = answer.lines().find(|line| line.starts_with("infix")).and_then(interface::fixity);
            self.fixities.extend(fixity.map(|(_, fixity)| (key.clone(), fixity)));
        }
        let module = self.modules.get_mut("GHC.Prim").unwrap();
        primitives.into_iter().for_each(|key| module.export(Export { key, parent: None }, Versions::All));
    }

    /// What has syntax of its own, and the classes that GHC solves by rule.
    fn add_syntax(&mut self) {
        let var = |name: &str| Type::Var(name.to_owned());
        let binder = |name: &str, kind, visibility| Binder { name: name.to_owned(), kind, visibility };
        let kind_var = |name: &str| binder(name, Type::star(), Visibility::Specified);
        let constraint = Type::named("GHC.Types", "Constraint");
        let header = |kind| Header { kind, binders: Vec::new() };
        let data = |arity| {
            let header = header(Type::arrows(vec![Type::star(); arity], Type::star()));
            Declaration::Data { header, is_open: false, roles: Vec::new(), constructors: Vec::new() }
        };
        let class = |kind| {
            let (superclasses, methods, defaults, dependencies, associated) = Default::default();
            Declaration::Class(Class {
                header: header(kind),
                superclasses,
                methods,
                defaults,
                dependencies,
                associated,
            })
        };
        let constructor = |vars: &[String], fields, result| {
            let ty =
                Type::forall(vars.iter().map(|name| kind_var(name)).collect(), Type::arrows(fields, result));
            Declaration::Constructor { ty, is_newtype: false, labels: Vec::new() }
        };
        let relation = |kinds: &[&str]| {
            let kind = Type::arrows(vec![var(kinds[0]), var(kinds[kinds.len() - 1])], constraint.clone());
            Type::forall(kinds.iter().map(|name| kind_var(name)).collect(), kind)
        };
        let (list, a) = (Type::named("GHC.Types", "[]").apply([var("a")]), ["a".to_owned()]);
        let sides =
            [binder("a", var("j"), Visibility::Required), binder("b", var("k"), Visibility::Required)];
        let binders = [kind_var("j"), kind_var("k")].into_iter().chain(sides).collect();
        let equality = Type::named("GHC.Types", "~").apply([var("a"), var("b")]);
        let mut declare = |module, space, name, declaration| {
            self.declarations.insert(Key::new(module, space, name), declaration)
        };
        declare("GHC.Prim", Space::Type, "->", data(2));
        declare("GHC.Prim", Space::Type, "~#", Declaration::Unknown);
        declare("GHC.Prim", Space::Type, "TYPE", Declaration::Unknown);
        declare("GHC.Prim", Space::Type, "FUN", Declaration::Unknown);
        declare("GHC.Types", Space::Type, "[]", data(1));
        declare("GHC.Types", Space::Term, "[]", constructor(&a, Vec::new(), list.clone()));
        declare("GHC.Types", Space::Term, ":", constructor(&a, vec![var("a"), list.clone()], list));
        declare("GHC.Types", Space::Type, "Coercible", class(relation(&["k"])));
        declare("GHC.Types", Space::Type, "~", class(relation(&["k"])));
        let heterogeneous = Declaration::Synonym(Header { kind: relation(&["j", "k"]), binders }, equality);
        declare("GHC.Types", Space::Type, "~~", heterogeneous);
        let equal = Export { key: Key::new("GHC.Types", Space::Type, "~"), parent: None };
        self.modules.get_mut("GHC.Types").unwrap().export(equal, Versions::Newer);
        for width in (0..=WIDEST_TUPLE).filter(|&width| width != 1) {
            let (key, vars) =
                (Key::tuple("GHC.Tuple", Space::Type, width), (0..width).map(|at| format!("a{at}")));
            let vars: Vec<String> = vars.collect();
            let items: Vec<Type> = vars.iter().map(|name| var(name)).collect();
            let built = constructor(&vars, items.clone(), Type::Name(key.clone()).apply(items));
            let constraints = class(Type::arrows(vec![constraint.clone(); width], constraint.clone()));
            self.declarations.insert(Key { space: Space::Term, ..key.clone() }, built);
            self.declarations.insert(Key::tuple("GHC.Classes", Space::Type, width), constraints);
            self.declarations.insert(key, data(width));
        }
    }
}
