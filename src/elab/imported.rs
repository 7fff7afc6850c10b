//! The one door to what other modules declare. All that comes through is copied into the asker's store, once.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Foreign, Imports, Lookup, Source};
use crate::core::{Adoptions, Global, Identity, InstanceIndex, Namespace, Store};
use crate::source::Name;

/// What a name outside the local scope refers to.
#[derive(Clone, Debug)]
pub(crate) enum Resolution {
    Found(Global),
    /// These modules each supply something different by that name.
    Ambiguous(Vec<String>),
    /// It may exist, but cannot be seen, for this reason.
    Unknown(String),
    Missing,
}

#[derive(Clone)]
pub(crate) struct Imported<'a> {
    imports: &'a dyn Imports,
    adoptions: Adoptions,
    /// `None` where the qualifier names this very module.
    resolved: FxHashMap<(Namespace, Option<Name>, Name), Option<Resolution>>,
    instances: FxHashMap<(Global, Option<Global>), Vec<Global>>,
    /// For a class's name, the names of the types in the instances of unread classes that go by it.
    unread: FxHashMap<Name, Rc<[String]>>,
    /// The instances of [`Imports::modules`], once one is asked for.
    indexed: Option<Rc<[(Source<'a>, InstanceIndex)]>>,
}

impl<'a> Imported<'a> {
    pub fn new(imports: &'a dyn Imports) -> Imported<'a> {
        let (resolved, instances) = Default::default();
        Imported {
            imports,
            adoptions: Adoptions::default(),
            resolved,
            instances,
            unread: FxHashMap::default(),
            indexed: None,
        }
    }

    /// Goes on copying into a store that is finished.
    pub fn resume(imports: &'a dyn Imports, store: &Store) -> Imported<'a> {
        Imported::with(imports, Adoptions::found_in(store))
    }

    pub fn with(imports: &'a dyn Imports, adoptions: Adoptions) -> Imported<'a> {
        Imported { adoptions, ..Imported::new(imports) }
    }

    pub fn adoptions(&self) -> &Adoptions {
        &self.adoptions
    }

    pub fn into_adoptions(self) -> Adoptions {
        self.adoptions
    }

    /// What the imports supply. [`Name::STANDARD`] qualifies what syntax stands for, whatever is imported.
    pub fn lookup(
        &mut self,
        store: &mut Store,
        namespace: Namespace,
        qualifier: Option<Name>,
        name: Name,
    ) -> Resolution {
        self.lookup_beside(None, store, namespace, qualifier, name)
    }

    /// As [`Imported::lookup`], but gives `own` if the qualifier is the name of the module itself.
    pub fn lookup_beside(
        &mut self,
        own: Option<Global>,
        store: &mut Store,
        namespace: Namespace,
        qualifier: Option<Name>,
        name: Name,
    ) -> Resolution {
        if let Some(own) = own
            && qualifier.is_some_and(|qualifier| self.imports.is_own_qualifier(store.text(qualifier)))
        {
            return Resolution::Found(own);
        }
        let key = (namespace, qualifier, name);
        let known = self.resolved.get(&key).cloned().unwrap_or_else(|| {
            let lookup = match qualifier {
                Some(Name::STANDARD) => self.imports.standard(namespace, store.text(name)),
                _ => self.imports.lookup(namespace, qualifier.map(|it| store.text(it)), store.text(name)),
            };
            let resolution = self.resolve(store, lookup);
            self.resolved.insert(key, resolution.clone());
            resolution
        });
        known.unwrap_or_else(|| own.map_or(Resolution::Missing, Resolution::Found))
    }

    fn resolve(&mut self, store: &mut Store, lookup: Lookup<'_>) -> Option<Resolution> {
        Some(match lookup {
            Lookup::Found(source, global) => Resolution::Found(self.adopt(store, source, global)),
            Lookup::Foreign(foreign) => Resolution::Found(self.take(store, foreign)),
            Lookup::Own => return None,
            Lookup::Ambiguous(modules) => Resolution::Ambiguous(modules),
            Lookup::Unknown(reason) | Lookup::Excused(reason) => Resolution::Unknown(reason),
            Lookup::Missing => Resolution::Missing,
        })
    }

    pub fn adopt(&mut self, store: &mut Store, source: Source<'_>, global: Global) -> Global {
        self.adoptions.adopt(store, source.key, &source.program.store, global)
    }

    fn take(&mut self, store: &mut Store, foreign: Foreign<'_>) -> Global {
        match foreign {
            Foreign::Declared(source, global) => self.adopt(store, source, global),
            Foreign::Tabled(declare, index) => declare(&mut self.adoptions, store, index),
        }
    }

    /// Whether a name is unknown only because something unread might supply any name. A near miss of a name
    /// in scope is then likely a typo.
    pub fn is_excused(
        &self,
        store: &Store,
        namespace: Namespace,
        qualifier: Option<Name>,
        name: Name,
    ) -> bool {
        let qualifier = qualifier.map(|it| store.text(it));
        matches!(self.imports.lookup(namespace, qualifier, store.text(name)), Lookup::Excused(_))
    }

    /// The imports that certainly supply a name, which is ambiguous if the module declares it too.
    pub fn rivals(&self, store: &Store, namespace: Namespace, name: Name) -> Vec<String> {
        self.imports.rivals(namespace, store.text(name))
    }

    /// The selector of each imported field with this label, whether or not it is a value too. The flag
    /// says that there may be more, unseen.
    pub fn fields(&mut self, store: &mut Store, qualifier: Option<Name>, label: Name) -> (Vec<Global>, bool) {
        let (found, is_open) = self.imports.fields(qualifier.map(|it| store.text(it)), store.text(label));
        (found.into_iter().map(|field| self.take(store, field)).collect(), is_open)
    }

    /// The imported instances of a class, or equations of an open family, whose first type argument has this
    /// head or has no constructor at its head. `None` gives them all.
    pub fn instances(&mut self, store: &mut Store, owner: Global, head: Option<Global>) -> Vec<Global> {
        if let Some(known) = self.instances.get(&(owner, head)) {
            return known.clone();
        }
        let index = |source: Source<'a>| (source, InstanceIndex::new(source.key, source.program));
        let indexed =
            self.indexed.get_or_insert_with(|| self.imports.modules().into_iter().map(index).collect());
        let (class, head_identity) = (store.identity(owner), head.map(|head| store.identity(head)));
        let mut found = self.imports.instances(class, head_identity);
        let key = InstanceIndex::key(class, head_identity);
        for (source, index) in indexed.iter() {
            found.extend(index.find(key).map(|instance| Foreign::Declared(*source, instance)));
        }
        let mut instances: Vec<Global> = found.into_iter().map(|it| self.take(store, it)).collect();
        // One instance may arrive by several routes.
        instances.sort_unstable();
        instances.dedup();
        self.instances.insert((owner, head), instances.clone());
        instances
    }

    /// Whether some module has an instance for one of `heads`, of an unread class with the name of `class`.
    pub fn has_namesake_instance(&mut self, store: &Store, class: Global, heads: &[Global]) -> bool {
        let class = store.globals[class].name;
        let types = self.unread.entry(class).or_insert_with(|| {
            let stores =
                self.imports.reached().into_iter().map(|source| &source.program.store).chain([store]);
            stores.flat_map(|own| types_with_unread_class(own, store.text(class))).collect()
        });
        heads.iter().any(|&head| types.iter().any(|ty| ty == store.text(store.globals[head].name)))
    }

    /// Why an instance that mentions all these classes and types might exist unseen.
    pub fn unseen_instances(&mut self, store: &Store, mentioned: &[Global]) -> Option<String> {
        let mentioned: Vec<Identity<'_>> = mentioned.iter().map(|&global| store.identity(global)).collect();
        self.imports.unseen_instances(&mentioned)
    }

    /// Whether it is of a library whose other versions are not known.
    pub fn may_differ_by_version(&self, store: &Store, declaration: Global) -> bool {
        self.imports.may_differ_by_version(store.identity(declaration))
    }

    /// Whether another version of a library may give its class or data type a member of this name.
    pub fn may_have_member(&self, store: &Store, owner: Global, name: Name) -> bool {
        self.imports.may_have_member(store.identity(owner), store.text(name))
    }

    /// Whether a constructor, or a field by its selector, is in scope under any qualifier, or may be.
    pub fn is_constructor_visible(&self, store: &Store, constructor: Global) -> bool {
        let info = &store.globals[constructor];
        let name = info.details().selects.map_or(info.name, |(label, _)| label);
        match store.identity(constructor) {
            identity @ Identity::Declared { .. } => self.imports.is_visible(identity, store.text(name)),
            _ => true,
        }
    }

    /// The import that would bring a name into scope, as a line of source.
    pub fn import_for(&self, namespace: Namespace, qualifier: Option<&str>, name: &str) -> Option<String> {
        self.imports.import_for(namespace, qualifier, name)
    }

    /// A qualifier under which the name is in scope.
    pub fn qualifier_for(&self, namespace: Namespace, name: &str) -> Option<String> {
        self.imports.qualifier_for(namespace, name)
    }

    /// The names that are in scope under a qualifier, or under none.
    pub fn names(&self, namespace: Namespace, qualifier: Option<&str>) -> Vec<&'a str> {
        qualifier.map_or_else(|| self.imports.names(namespace), |it| self.imports.names_under(namespace, it))
    }
}

fn types_with_unread_class(store: &Store, class: &str) -> Vec<String> {
    let Some(class) = store.names.find(class) else { return Vec::new() };
    let instances = store.globals.iter().filter_map(|(_, info)| info.details().unread.split_first());
    let types = instances.filter(|(own, _)| **own == class).flat_map(|(_, types)| types);
    types.map(|&name| store.text(name).to_owned()).collect()
}
