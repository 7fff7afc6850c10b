//! What a module exports (Report §5.2), worked out when it is first imported.

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::library;
use super::scope::{Resolved, Scope, Supplied};
use crate::core::{Definition, Global, Namespace, Program};
use crate::diagnostic::{Code, Diagnostic};
use crate::driver::{Module, language};
use crate::source::{Name, Names, Span, deep};
use crate::syntax::ast::{self, DeclarationForm};

/// The types and data constructors that a module is known to export.
#[derive(Default)]
pub(super) struct Interface {
    types: FxHashMap<Box<str>, Entry>,
    constructors: FxHashMap<Box<str>, Entry>,
    /// Why it may export more.
    pub gap: Option<Gap>,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub entity: Entity,
    /// The data type or class whose `(..)` takes it in.
    pub parent: Option<Box<str>>,
}

#[derive(Clone)]
pub(super) enum Entity {
    /// Declared by the module that exports it here.
    Own(Global),
    Declared(Arc<Module>, Global),
    Library(library::Entity),
    Unknown(Gap),
}

/// A place that may supply names which we cannot see.
#[derive(Clone)]
pub(super) struct Gap {
    /// Completes "it may come from".
    pub source: Arc<str>,
    /// We know nothing of it, where of a library we know one version.
    pub blind: bool,
}

impl Gap {
    pub fn blind(source: String) -> Gap {
        Gap { source: source.into(), blind: true }
    }

    pub fn as_blind(&self) -> Gap {
        Gap { blind: true, ..self.clone() }
    }
}

impl Interface {
    pub fn unknown(gap: Gap) -> Interface {
        Interface { gap: Some(gap), ..Interface::default() }
    }

    pub fn get(&self, namespace: Namespace, name: &str) -> Option<&Entry> {
        if namespace == Namespace::Type { self.types.get(name) } else { self.constructors.get(name) }
    }

    pub fn has(&self, name: &str) -> bool {
        self.types.contains_key(name) || self.constructors.contains_key(name)
    }

    pub fn entries(&self) -> impl Iterator<Item = (Namespace, &str, &Entry)> {
        let types = self.types.iter().map(|(name, entry)| (Namespace::Type, &**name, entry));
        types.chain(self.constructors.iter().map(|(name, entry)| (Namespace::Term, &**name, entry)))
    }

    /// Of two entries by one name, what we have read wins over a library's, and that over an unknown one.
    pub fn add(&mut self, namespace: Namespace, name: &str, entry: Entry) {
        let rank = |entry: &Entry| match &entry.entity {
            Entity::Own(_) => 4,
            Entity::Declared(module, _) => 3 - u8::from(module.key.ends_with("-boot")),
            Entity::Library(_) => 1,
            Entity::Unknown(_) => 0,
        };
        if self.get(namespace, name).is_none_or(|earlier| rank(earlier) < rank(&entry)) {
            let table = if namespace == Namespace::Type { &mut self.types } else { &mut self.constructors };
            table.insert(name.into(), entry);
        }
    }

    fn add_unknown(&mut self, namespace: Namespace, name: &str, parent: Option<&str>, gap: Gap) {
        self.add(namespace, name, Entry { entity: Entity::Unknown(gap), parent: parent.map(Into::into) });
    }

    fn widen(&mut self, gap: Option<Gap>) {
        self.gap = self.gap.take().into_iter().chain(gap).min_by_key(|gap| !gap.blind);
    }
}

impl Supplied<'_> {
    fn passed_on(&self) -> Entry {
        match (&self.entry.entity, self.through) {
            (Entity::Own(global), Some(module)) => {
                Entry { entity: Entity::Declared(module.clone(), *global), parent: self.entry.parent.clone() }
            }
            _ => self.entry.clone(),
        }
    }
}

/// An [`ast::Item`] that outlives its tree.
pub(super) struct Item {
    qualifier: Option<Box<str>>,
    pub name: Box<str>,
    pub span: Span,
    pub all_members: bool,
    pub members: Vec<Box<str>>,
}

impl Item {
    pub fn new(item: &ast::Item<'_>, names: &Names) -> Item {
        let text = |name| names.text(name).into();
        Item {
            qualifier: item.qualifier.map(text),
            name: text(item.name.name),
            span: item.name.span,
            all_members: item.all_members,
            members: item.members.iter().map(|member| text(member.name)).collect(),
        }
    }

    pub fn is_bare(&self) -> bool {
        !self.all_members && self.members.is_empty()
    }
}

/// What the exports need of the tree.
#[derive(Default)]
pub(super) struct Written {
    items: Vec<Item>,
    /// Without an export list, just the module itself.
    modules: Option<FxHashSet<Box<str>>>,
    /// The class of each associated family.
    classes: FxHashMap<Name, Name>,
}

impl Written {
    pub fn new(tree: &ast::Module<'_>, names: &Names) -> Written {
        let mut written =
            Written { modules: tree.exports.map(|_| FxHashSet::default()), ..Written::default() };
        for export in tree.exports.unwrap_or_default() {
            match export {
                ast::Export::Item(item) if item.namespace == Some(Namespace::Term) => {}
                ast::Export::Item(item) => written.items.push(Item::new(item, names)),
                ast::Export::Module(module) => {
                    written.modules.get_or_insert_default().insert(names.text(module.name).into());
                }
            }
        }
        written.note_parents(&tree.declarations, None);
        written
    }

    fn note_parents(&mut self, declarations: &[ast::Declaration<'_>], class: Option<Name>) {
        for declaration in declarations {
            match declaration.form {
                DeclarationForm::Class(class) => {
                    self.note_parents(class.associated, Some(class.header.name.name))
                }
                DeclarationForm::Family(family) => {
                    self.classes.extend(class.map(|class| (family.header.name.name, class)))
                }

                _ => {}
            }
        }
    }
}

pub(crate) struct Exports {
    scope: Scope,
    written: Written,
    interface: OnceLock<Interface>,
}

pub(super) fn interface_of(module: &Module) -> &Interface {
    static NOTHING: LazyLock<Interface> = LazyLock::new(Interface::default);
    let Some(language::Exports::Haskell(exports)) = module.exports() else { return &NOTHING };
    exports.interface.get_or_init(|| deep(|| exports.gather(&module.program)))
}

/// The module that declares the type which `module` exports as `name`, if it is one that we have read.
pub(crate) fn declarer<'m>(module: &'m Module, name: &str) -> Option<&'m Module> {
    match &interface_of(module).get(Namespace::Type, name)?.entity {
        Entity::Own(_) => Some(module),
        Entity::Declared(declarer, _) => Some(declarer),
        Entity::Library(_) | Entity::Unknown(_) => None,
    }
}

/// The members of each parent, by the parent's name.
type Families<'s> = FxHashMap<&'s str, Vec<(Namespace, &'s str, Entry)>>;

impl Exports {
    pub(super) fn new(scope: Scope, written: Written) -> Exports {
        Exports { scope, written, interface: OnceLock::new() }
    }

    pub(crate) fn imports(&self) -> &dyn crate::elab::Imports {
        &self.scope
    }

    /// Reports the types in the import and export lists that are certainly not there.
    pub(super) fn report_faults(&self, program: &Program, diagnostics: &mut Vec<Diagnostic>) {
        self.scope.report_faults(diagnostics);
        if self.written.items.is_empty() {
            return;
        }
        let own = self.declared(program);
        for item in self.written.items.iter().filter(|item| !(self.may_be_own(item) && own.has(&item.name))) {
            let lacks = |namespace| {
                matches!(
                    self.scope.resolve(namespace, item.qualifier.as_deref(), &item.name),
                    Resolved::Missing
                )
            };
            if lacks(Namespace::Type) && lacks(Namespace::Term) {
                let message = format!("`{}` is exported, but is neither declared nor imported", item.name);
                diagnostics.push(Diagnostic::new(Code::UnboundName, item.span, message));
            }
        }
    }

    fn may_be_own(&self, item: &Item) -> bool {
        item.qualifier.as_deref().is_none_or(|qualifier| qualifier == self.scope.module)
    }

    fn declared(&self, program: &Program) -> Interface {
        let (store, mut own) =
            (&program.store, Interface { gap: self.scope.unseen.clone(), ..Interface::default() });
        for &global in &program.declarations {
            let info = &store.globals[global];
            let (namespace, parent) = match info.definition {
                Definition::Constructor { data } => (Namespace::Term, Some(store.globals[data].name)),
                ref other if other.namespace() == Namespace::Type => {
                    (Namespace::Type, self.written.classes.get(&info.name).copied())
                }
                _ => continue,
            };
            let parent = parent.map(|parent| store.text(parent).into());
            own.add(namespace, store.text(info.name), Entry { entity: Entity::Own(global), parent });
        }

        own
    }

    fn gather(&self, program: &Program) -> Interface {
        let own = self.declared(program);
        let Some(modules) = &self.written.modules else { return own };
        let mut exported = Interface::default();
        if modules.contains(&*self.scope.module) {
            own.entries().for_each(|(namespace, name, entry)| exported.add(namespace, name, entry.clone()));
            exported.widen(own.gap.clone());
        }
        self.gather_modules(modules, &mut exported);
        let families = std::cell::LazyCell::new(|| self.families(&own));
        for item in &self.written.items {
            let entry = self.entry(item, &own, &mut exported);
            let (members, unseen) = (
                item.members.iter(),
                entry.as_ref().and_then(|entry| match &entry.entity {
                    Entity::Unknown(gap) => Some(gap.clone()),
                    _ => None,
                }),
            );
            if let Some(gap) = unseen {
                for (name, namespace) in
                    members.flat_map(|name| [(name, Namespace::Type), (name, Namespace::Term)])
                {
                    exported.add_unknown(namespace, name, Some(&item.name), gap.clone());
                }
                exported.widen(item.all_members.then_some(gap));
            }
            let listed: FxHashSet<&str> = item.members.iter().map(|name| &**name).collect();
            let members =
                (!item.is_bare()).then(|| families.get(&*item.name)).flatten().into_iter().flatten();
            for (namespace, name, member) in
                members.filter(|(_, name, _)| item.all_members || listed.contains(name))
            {
                exported.add(*namespace, name, member.clone());
            }
            entry.into_iter().for_each(|entry| exported.add(Namespace::Type, &item.name, entry));
        }
        exported
    }

    /// The type that an item names. A constructor of `type data` goes straight to `exported`.
    fn entry(&self, item: &Item, own: &Interface, exported: &mut Interface) -> Option<Entry> {
        let find = |namespace| match own.get(namespace, &item.name).filter(|_| self.may_be_own(item)) {
            Some(entry) => Some(entry.clone()),
            None => match self.scope.resolve(namespace, item.qualifier.as_deref(), &item.name) {
                Resolved::One(supplied) => Some(supplied.passed_on()),
                Resolved::Unknown(gap) => {
                    Some(Entry { entity: Entity::Unknown(gap.as_blind()), parent: None })
                }
                Resolved::Ambiguous(_) | Resolved::Missing => None,
            },
        };
        find(Namespace::Type).or_else(|| match find(Namespace::Term) {
            Some(constructor) => {
                exported.add(Namespace::Term, &item.name, constructor);
                None
            }
            None => {
                let gap = Gap::blind(format!("`{}`, whose export of it is at fault", self.scope.module));
                Some(Entry { entity: Entity::Unknown(gap), parent: None })
            }
        })
    }

    /// `module M` exports what is in scope both as `x` and as `M.x`.
    fn gather_modules(&self, modules: &FxHashSet<Box<str>>, exported: &mut Interface) {
        for import in self.scope.imports.iter().filter(|import| modules.contains(&*import.qualifier)) {
            let unqualified = |namespace, name: &str| {
                !import.qualified || matches!(self.scope.resolve(namespace, None, name), Resolved::One(_))
            };
            for (namespace, name, supplied) in
                import.supplies().filter(|&(space, name, _)| unqualified(space, name))
            {
                exported.add(namespace, name, supplied.passed_on());
            }
            for (namespace, name, gap) in import.unseen_names() {
                exported.add_unknown(namespace, name, None, gap);
            }
            exported.widen(import.gap());
        }
    }

    fn families<'s>(&'s self, own: &'s Interface) -> Families<'s> {
        let mut families = Families::default();
        for (namespace, name, entry) in own.entries() {
            if let Some(parent) = &entry.parent {
                families.entry(parent).or_default().push((namespace, name, entry.clone()));
            }
        }
        for (namespace, name, supplied) in self.scope.imports.iter().flat_map(|import| import.supplies()) {
            if let Some(parent) = &supplied.entry.parent {
                families.entry(parent).or_default().push((namespace, name, supplied.passed_on()));
            }
        }
        families
    }
}
