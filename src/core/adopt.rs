//! Copying a declaration from an imported module's store into the importer's, on first use.
//!
//! Stores share nothing, so each can be dropped whole and modules can be checked in parallel. A
//! declaration that arrives by two routes is recognized by the key of its module and its name.

use rustc_hash::FxHashMap;

use super::{
    Definition, Details, Global, GlobalInfo, HoleForm, HoleId, HoleInfo, Identity, Labels, Namespace, Node,
    Origin, Store, Ty, TyVec, Types, Var, VarInfo,
};
use crate::source::{Name, deep};

/// What one store has copied so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Adoptions {
    globals: FxHashMap<(Name, Namespace, Name), Global>,
    holes: FxHashMap<(Name, Option<Name>), HoleId>,
    /// These two are keyed by the module copied from.
    vars: FxHashMap<(Name, Var), Var>,
    types: FxHashMap<(Name, Ty), Ty>,
    /// By the number of their entry in a table of libraries.
    pub tabled: FxHashMap<u32, Global>,
}

impl Adoptions {
    /// What a finished store has copied, so that it can go on copying.
    pub fn found_in(store: &Store) -> Adoptions {
        let globals = store.globals.iter().filter_map(|(copy, info)| match info.origin {
            Origin::Imported(module) => Some(((module, info.definition.namespace(), info.name), copy)),
            _ => None,
        });
        let holes = store.holes.iter().filter_map(|(copy, info)| Some(((info.imported?, info.name), copy)));
        Adoptions { globals: globals.collect(), holes: holes.collect(), ..Adoptions::default() }
    }

    /// The copy of what the module `home` declares, if one has been made.
    pub fn find(&self, home: Name, namespace: Namespace, name: Name) -> Option<Global> {
        self.globals.get(&(home, namespace, name)).copied()
    }

    /// Notes a copy that was made from no store.
    pub fn record(&mut self, home: Name, namespace: Namespace, name: Name, copy: Global) {
        self.globals.insert((home, namespace, name), copy);
    }

    /// The copy in `into` of `global`, which lives in the store `from` of the module with key `module`.
    pub fn adopt(&mut self, into: &mut Store, module: &str, from: &Store, global: Global) -> Global {
        let module = into.names.intern(module);
        let mut copier = Copier { done: self, into, from, module, unfinished: Vec::new() };
        let copy = copier.global(global);
        while let Some((original, copy)) = copier.unfinished.pop() {
            copier.into.globals[copy].definition = copier.definition(original);
            copier.into.globals[copy].details =
                from.globals[original].details.as_deref().map(|it| copier.details(it));
        }
        copy
    }
}

struct Copier<'a> {
    done: &'a mut Adoptions,
    into: &'a mut Store,
    from: &'a Store,
    module: Name,
    /// Copies that still lack their definition, which may lead back to them.
    unfinished: Vec<(Global, Global)>,
}

impl Copier<'_> {
    fn name(&mut self, name: Name) -> Name {
        self.into.names.intern(self.from.text(name))
    }

    fn global(&mut self, global: Global) -> Global {
        let info = &self.from.globals[global];
        let module = match info.origin {
            Origin::BuiltIn => return global,
            Origin::Tuple(tuple, width) => return self.into.tuple_global(tuple, width as usize),
            Origin::Local => self.module,
            Origin::Imported(module) => self.name(module),
        };
        let name = self.name(info.name);
        let key = (module, info.definition.namespace(), name);
        if let Some(&copy) = self.done.globals.get(&key) {
            return copy;
        }
        // Neither a classifier nor an alias's body leads back to its own declaration, and the store
        // must know an alias's body, or that it is a family, before any type mentions it.
        let classifier = self.ty(info.classifier);
        let definition = match info.definition {
            Definition::Alias(body) => Definition::Alias(self.ty(body)),
            Definition::Family { arity, .. } => Definition::Family { arity, equations: None },
            _ => Definition::Assumed,
        };
        let is_alias = matches!(definition, Definition::Alias(_));
        let origin = Origin::Imported(module);
        let copy = self.into.globals.add(GlobalInfo {
            name,
            origin,
            classifier,
            definition,
            details: None,
            ..*info
        });
        self.done.globals.insert(key, copy);
        if !is_alias {
            self.unfinished.push((global, copy));
        }
        copy
    }

    /// Whether the module copied from saw only a stand-in for this type, where its importer may see the real one.
    fn is_stand_in(&self, global: Global) -> bool {
        let origin = self.from.globals[global].origin;
        matches!(origin, Origin::Imported(home) if self.from.text(home).ends_with(Identity::STAND_IN))
    }

    fn members(&mut self, members: &[Global]) -> Vec<Global> {
        members.iter().map(|&member| self.global(member)).collect()
    }

    fn definition(&mut self, global: Global) -> Definition {
        use Definition::*;
        match self.from.globals[global].definition {
            Alias(body) => Alias(self.ty(body)),
            Data { ref constructors } => Data { constructors: self.members(constructors) },
            Struct { parameters, fields, constructor } => Struct {
                parameters: self.list(parameters),
                fields: self.ty(fields),
                constructor: self.global(constructor),
            },
            Class { parameters, superclasses, signatures, ref methods } => Class {
                parameters: self.list(parameters),
                superclasses: self.list(superclasses),
                signatures: self.ty(signatures),
                methods: self.members(methods),
            },
            Family { arity, ref equations } => {
                Family { arity, equations: equations.as_ref().map(|e| self.members(e)) }
            }
            Constructor { data } => Constructor { data: self.global(data) },
            SingletonConstructor { plain } => SingletonConstructor { plain: self.global(plain) },
            Method { class } => Method { class: self.global(class) },
            Assumed | Term(_) | Signed => Assumed,
            Instance(_) => Instance(None),
            Axiom => Axiom,
            Equation { family } => Equation { family: self.global(family) },
        }
    }

    fn details(&mut self, details: &Details) -> Box<Details> {
        Box::new(Details {
            labels: details.labels.iter().map(|&label| self.name(label)).collect(),
            selects: details.selects.map(|(label, owner)| (self.name(label), self.global(owner))),
            associated: details.associated.iter().map(|&family| self.global(family)).collect(),
            default: details.default.map(|default| self.global(default)),
            unread: details.unread.iter().map(|&name| self.name(name)).collect(),
            ..details.clone()
        })
    }

    fn list(&mut self, list: Types) -> Types {
        let items: TyVec = self.from.items(list).iter().map(|&item| self.ty(item)).collect();
        self.into.list(&items)
    }

    fn labels(&mut self, labels: Labels) -> Labels {
        let names: Vec<Name> = self.from.label_names(labels).iter().map(|&label| self.name(label)).collect();
        self.into.labels(&names)
    }

    fn var(&mut self, var: Var) -> Var {
        if let Some(&copy) = self.done.vars.get(&(self.module, var)) {
            return copy;
        }
        let info = self.from.vars[var];
        let info = VarInfo {
            name: self.name(info.name),
            span: Default::default(),
            kind: self.ty(info.kind),
            ..info
        };
        let copy = self.into.vars.add(info);
        self.done.vars.insert((self.module, var), copy);
        copy
    }

    fn hole(&mut self, hole: HoleId) -> HoleId {
        let info = self.from.holes[hole];
        let module = info.imported.map_or(self.module, |module| self.name(module));
        let name = info.name.map(|name| self.name(name));
        if let Some(&copy) = self.done.holes.get(&(module, name)) {
            return copy;
        }
        let form = match info.form {
            HoleForm::Unbound(name) => HoleForm::Unbound(self.name(name)),
            form => form,
        };
        let (parameters, classifier) = (self.list(info.parameters), self.ty(info.classifier));
        let imported = Some(module);
        let copy = self.into.holes.add(HoleInfo {
            name,
            form,
            classifier,
            parameters,
            scope: None,
            method: None,
            imported,
            ..info
        });
        self.done.holes.insert((module, name), copy);
        copy
    }

    fn ty(&mut self, ty: Ty) -> Ty {
        if let Some(&copy) = self.done.types.get(&(self.module, ty)) {
            return copy;
        }
        let node = deep(|| match self.from.node(ty) {
            Node::Single(a, b) => Node::Single(self.ty(a), self.ty(b)),
            Node::Var(var) => Node::Var(self.var(var)),
            Node::Con(global) if self.is_stand_in(global) => Node::Unknown,
            Node::Con(global) => Node::Con(self.global(global)),
            Node::Promoted(global) => Node::Promoted(self.global(global)),
            Node::Apply(a, b) => Node::Apply(self.ty(a), self.ty(b)),
            Node::Instantiate(a, b) => Node::Instantiate(self.ty(a), self.ty(b)),
            Node::Arrow(a, b) => Node::Arrow(self.ty(a), self.ty(b)),
            Node::Constrained(a, b) => Node::Constrained(self.ty(a), self.ty(b)),
            Node::Bind(quantifier, vars, body) => Node::Bind(quantifier, self.list(vars), self.ty(body)),
            Node::Vector(items) => Node::Vector(self.list(items)),
            Node::Record(labels, items) => Node::Record(self.labels(labels), self.list(items)),
            Node::Variant(labels, items) => Node::Variant(self.labels(labels), self.list(items)),
            Node::Literal(text, data) => Node::Literal(self.name(text), data),
            Node::Hole(hole, items, inside) => {
                Node::Hole(self.hole(hole), self.list(items), inside.map(|i| self.ty(i)))
            }
            Node::Cast(a, b) => Node::Cast(self.ty(a), self.ty(b)),
            leaf => leaf,
        });
        let mut copy = self.into.intern(node);
        if let Some(synonym) = self.from.synonyms.get(&ty) {
            let name = self.name(synonym.name);
            copy = self.into.copy_as(copy, synonym.renamed(name));
        }
        self.done.types.insert((self.module, ty), copy);
        copy
    }
}
