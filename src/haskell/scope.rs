//! What a module's imports bring into scope (Report §5.3 and §5.5).
//!
//! Only what is certain is an error. A module that cannot be read may supply any name that its import
//! list allows, and so may a library, whose version we do not know. The Prelude is taken as known.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::exports::{Entity, Entry, Gap, Interface, Item, interface_of};
use super::{Header, library};
use crate::core::{Global, Namespace};
use crate::diagnostic::{Code, Diagnostic};
use crate::driver::language::Unit;
use crate::driver::{Module, Supply};
use crate::elab::{Imports, Lookup, Source};
use crate::haskell::syntax::{Extension, Unseen};
use crate::source::Names;
use crate::syntax::ast::MEMBER_OF;
use crate::syntax::ast::{self, DeclarationForm};

pub(super) struct Scope {
    pub module: String,
    pub imports: Vec<Import>,
    /// Why the module itself may declare more than we see.
    pub unseen: Option<Gap>,
    /// Its own data constructors, where a name without a tick can mean one.
    promotable: Option<FxHashSet<Box<str>>>,
    /// Its own classes that have associated families.
    classes: FxHashSet<Box<str>>,
}

pub(super) struct Import {
    name: String,
    /// The alias, or else the name.
    pub qualifier: String,
    pub qualified: bool,
    list: List,
    supplier: Supplier,
}

enum List {
    Everything,
    Only(Items),
    Hiding(Items),
}

/// An import list, sorted by name, with the members that it names.
struct Items {
    items: Vec<Item>,
    members: FxHashSet<Box<str>>,
    has_dots: bool,
}

enum Supplier {
    Module(Arc<Module>),
    Library(&'static Interface),
    Unknown(Interface),
}

/// A name as one import supplies it.
#[derive(Clone, Copy)]
pub(super) struct Supplied<'s> {
    pub entry: &'s Entry,
    /// The module that an [`Entity::Own`] is in.
    pub through: Option<&'s Arc<Module>>,
    import: &'s Import,
}

pub(super) enum Resolved<'s> {
    One(Supplied<'s>),
    Ambiguous(Vec<String>),
    Unknown(Gap),
    Missing,
}

impl Items {
    fn new(items: &[ast::Item<'_>], names: &Names) -> Items {
        let types = items.iter().filter(|item| item.namespace != Some(Namespace::Term));
        let mut items: Vec<Item> = types.map(|item| Item::new(item, names)).collect();
        items.sort_by(|a, b| a.name.cmp(&b.name).then(b.all_members.cmp(&a.all_members)));
        let members = items.iter().flat_map(|item| item.members.iter().cloned()).collect();
        Items { has_dots: items.iter().any(|item| item.all_members), items, members }
    }

    fn item(&self, name: &str) -> Option<&Item> {
        self.items
            .get(self.items.partition_point(|item| *item.name < *name))
            .filter(|item| *item.name == *name)
    }

    fn names(&self, namespace: Namespace, name: &str) -> bool {
        namespace == Namespace::Type && self.item(name).is_some() || self.members.contains(name)
    }

    /// Whether `Parent(..)` or `Parent(name)` takes it in.
    fn has_member(&self, name: &str, entry: &Entry) -> bool {
        let parent = entry.parent.as_ref().and_then(|parent| self.item(parent));
        parent.is_some_and(|parent| parent.all_members || self.members.contains(name))
    }
}

impl Import {
    fn interface(&self) -> &Interface {
        match &self.supplier {
            Supplier::Module(module) => interface_of(module),
            Supplier::Library(interface) => interface,
            Supplier::Unknown(interface) => interface,
        }
    }

    fn admit<'s>(&'s self, namespace: Namespace, name: &str, entry: &'s Entry) -> Option<Supplied<'s>> {
        let admitted = match &self.list {
            List::Everything => true,
            List::Only(items) => {
                // A constructor by itself is one of `type data`, which lives among the types.
                let alone =
                    || namespace == Namespace::Type || self.interface().get(Namespace::Type, name).is_none();
                items.item(name).is_some() && alone() || items.has_member(name, entry)
            }
            // A bare name hides the constructor too.
            List::Hiding(items) => {
                let hidden = |item: &Item| namespace == Namespace::Type || item.is_bare();
                !items.item(name).is_some_and(hidden) && !items.has_member(name, entry)
            }
        };
        let through = if let Supplier::Module(module) = &self.supplier { Some(module) } else { None };
        admitted.then_some(Supplied { entry, through, import: self })
    }

    fn supply(&self, namespace: Namespace, name: &str) -> Option<Supplied<'_>> {
        self.admit(namespace, name, self.interface().get(namespace, name)?)
    }

    /// All that it is known to supply.
    pub fn supplies(&self) -> impl Iterator<Item = (Namespace, &str, Supplied<'_>)> {
        let entries = self.interface().entries();
        entries.filter_map(|(namespace, name, entry)| {
            Some((namespace, name, self.admit(namespace, name, entry)?))
        })
    }

    /// The names in its list that its module is not known to export.
    pub fn unseen_names(&self) -> impl Iterator<Item = (Namespace, &str, Gap)> {
        let (interface, listed) = (self.interface(), self.only());
        let lacks = |name: &&str| !interface.has(name);
        let types = listed.into_iter().flat_map(|list| &list.items).map(|item| &*item.name).filter(lacks);
        let members = listed.into_iter().flat_map(|list| &list.members).map(|name| &**name).filter(lacks);
        let both = members.flat_map(|name| [(Namespace::Type, name), (Namespace::Term, name)]);
        types
            .map(|name| (Namespace::Type, name))
            .chain(both)
            .map(|(namespace, name)| (namespace, name, self.lack()))
    }

    fn only(&self) -> Option<&Items> {
        if let List::Only(items) = &self.list { Some(items) } else { None }
    }

    /// Why a name in its list has no kind.
    fn lack(&self) -> Gap {
        let gap = self.interface().gap.as_ref();
        gap.map_or_else(
            || Gap::blind(format!("`{}`, which is not seen to export it", self.name)),
            Gap::as_blind,
        )
    }

    /// Why it may supply names that neither its list nor its module shows.
    pub fn gap(&self) -> Option<Gap> {
        let interface = self.interface();
        let Some(Items { items, has_dots, .. }) = self.only() else { return interface.gap.clone() };
        let unseen = |item: &Item| {
            let entry = interface.get(Namespace::Type, &item.name);
            item.all_members && entry.is_none_or(|entry| matches!(entry.entity, Entity::Unknown(_)))
        };
        (*has_dots && items.iter().any(unseen)).then(|| self.lack())
    }
}

impl Supplied<'_> {
    /// The module and declaration, if it is one that we have read.
    fn declaration(&self) -> Option<(&Module, Global)> {
        match &self.entry.entity {
            Entity::Own(global) => Some((self.through?, *global)),
            Entity::Declared(module, global) => Some((module, *global)),
            _ => None,
        }
    }

    /// How far it is to be believed over another of the same name. A library's other versions may not
    /// export it, and a boot file only stands in for its module.
    fn credit(&self) -> u8 {
        match (self.declaration(), &self.entry.entity) {
            (Some((module, _)), _) => 5 - u8::from(module.key.ends_with("-boot")),
            (_, Entity::Unknown(_)) => 2,
            _ if self.import.only().is_some() || self.import.name == "Prelude" => 3,
            _ => 1,
        }
    }

    fn is_same(&self, other: &Supplied<'_>) -> bool {
        match ((self.declaration(), other.declaration()), (&self.entry.entity, &other.entry.entity)) {
            ((Some((a, first)), Some((b, second))), _) => std::ptr::eq(a, b) && first == second,
            (_, (Entity::Library(a), Entity::Library(b))) => a == b,
            _ => false,
        }
    }
}

impl Scope {
    pub fn new(header: &Header, unit: &Unit<'_>) -> Scope {
        let names = &unit.names;
        let supplier = |index, name: &str, supply: &Supply| {
            let unknown =
                |why: &str| Supplier::Unknown(Interface::unknown(Gap::blind(format!("`{name}`, {why}"))));
            match supply {
                Supply::Module(module) => Supplier::Module(module.clone()),
                Supply::Unreadable(why) => unknown(&format!("which cannot be read: {why}")),
                Supply::Cycle(_) => unknown("which imports this module in turn"),
                Supply::Missing => match header.table_module(index).and_then(library::module) {
                    Some((_, interface)) => Supplier::Library(interface),
                    None => Supplier::Unknown(Interface::unknown(Gap::blind(header.unread(index)))),
                },
            }
        };
        let import =
            |(index, (written, found)): (usize, (&ast::Import<'_>, &crate::driver::Import))| Import {
                name: found.name.clone(),
                qualifier: written.alias.map_or(&*found.name, |alias| names.text(alias)).to_owned(),
                qualified: written.qualified,
                list: match written.items {
                    None => List::Everything,
                    Some(items) if written.hiding => List::Hiding(Items::new(items, names)),
                    Some(items) => List::Only(Items::new(items, names)),
                },
                supplier: supplier(index, &found.name, &found.supply),
            };
        let unseen = header.unseen.as_ref().map(|unseen| match unseen {
            Unseen::Splice => Gap::blind(format!("a splice or a macro in `{}`", header.name)),
            Unseen::Header(file) => Gap::blind(format!("the header `{file}`, which was not found")),
            Unseen::Preprocessor => {
                Gap::blind(format!("the preprocessor that `{}` is run through", header.name))
            }
        });
        let class = |declaration: &ast::Declaration<'_>| match declaration.form {
            DeclarationForm::Class(class) if !class.associated.is_empty() => {
                Some(names.text(class.header.name.name).into())
            }
            _ => None,
        };
        Scope {
            module: header.name.clone(),
            imports: unit.tree.imports.iter().zip(unit.imports).enumerate().map(import).collect(),
            unseen,
            classes: unit.tree.declarations.iter().filter_map(class).collect(),
            promotable: header.extensions.has(Extension::DataKinds).then(|| constructors(unit.tree, names)),
        }
    }

    pub fn visible(&self, qualifier: Option<&str>) -> impl Iterator<Item = &Import> {
        self.imports
            .iter()
            .filter(move |import| qualifier.map_or(!import.qualified, |q| import.qualifier == q))
    }

    pub fn resolve(&self, namespace: Namespace, qualifier: Option<&str>, name: &str) -> Resolved<'_> {
        let found: Vec<Supplied<'_>> =
            self.visible(qualifier).filter_map(|i| i.supply(namespace, name)).collect();
        let best = found.iter().copied().max_by_key(Supplied::credit);
        let lists = |import: &&Import| {
            import.only().is_some_and(|list| list.names(namespace, name)) && !import.interface().has(name)
        };
        if best.is_none_or(|best| best.credit() < 2)
            && let Some(import) = self.visible(qualifier).find(lists)
        {
            return Resolved::Unknown(import.lack());
        }
        let Some(best) = best else {
            let own =
                self.unseen.clone().filter(|_| qualifier.is_none_or(|qualifier| qualifier == self.module));
            let gaps = self.visible(qualifier).filter_map(Import::gap).chain(own);
            return gaps.min_by_key(|gap| !gap.blind).map_or(Resolved::Missing, Resolved::Unknown);
        };
        let rival = found.iter().find(|other| other.credit() == best.credit() && !other.is_same(&best));
        match (rival, best.credit()) {
            (Some(rival), 5) => {
                Resolved::Ambiguous(vec![rival.import.name.clone(), best.import.name.clone()])
            }
            (Some(rival), 1 | 3) => Resolved::Unknown(Gap::blind(format!(
                "either `{}` or `{}`",
                rival.import.name, best.import.name
            ))),
            _ => Resolved::One(best),
        }
    }

    /// An associated family, which is in scope in an instance of its class under any qualifier.
    fn member(&self, class: &str, name: &str) -> Resolved<'_> {
        let supplied = self.imports.iter().filter_map(|import| import.supply(Namespace::Type, name));
        let member = supplied
            .filter(|supplied| supplied.entry.parent.as_deref() == Some(class))
            .max_by_key(Supplied::credit);
        member.map_or_else(|| Resolved::Unknown(Gap::blind(format!("the class `{class}`"))), Resolved::One)
    }

    fn is_constructor(&self, qualifier: Option<&str>, name: &str) -> bool {
        self.promotable.as_ref().is_some_and(|own| {
            qualifier.is_none() && own.contains(name)
                || matches!(self.resolve(Namespace::Term, qualifier, name), Resolved::One(_))
        })
    }

    /// Reports each type in an import list that a module, wholly known, does not export.
    pub fn report_faults(&self, diagnostics: &mut Vec<Diagnostic>) {
        for import in self.imports.iter().filter(|import| matches!(import.supplier, Supplier::Module(_))) {
            let interface = import.interface();
            let items =
                import.only().filter(|_| interface.gap.is_none()).into_iter().flat_map(|list| &list.items);
            for item in items.filter(|item| !interface.has(&item.name)) {
                let message = format!("`{}` does not export `{}`", import.name, item.name);
                diagnostics.push(Diagnostic::new(Code::Import, item.span, message));
            }
        }
    }
}

fn constructors(tree: &ast::Module<'_>, names: &Names) -> FxHashSet<Box<str>> {
    let declared = tree.declarations.iter().flat_map(|declaration| match declaration.form {
        DeclarationForm::Data(data) => data.constructors,
        _ => &[],
    });
    declared.map(|constructor| names.text(constructor.name.name).into()).collect()
}

impl Imports for Scope {
    fn lookup(&self, namespace: Namespace, qualifier: Option<&str>, name: &str) -> Lookup<'_> {
        if namespace == Namespace::Axiom
            || name.starts_with(|c: char| c == '_' || c.is_alphabetic() && !c.is_uppercase())
        {
            return Lookup::Missing;
        }
        let unknown = |gap: &Gap| Lookup::Unknown(format!("`{name}` may come from {}", gap.source));
        let resolved = match qualifier.and_then(|qualifier| qualifier.split_once(MEMBER_OF)) {
            Some((module, class))
                if self.classes.contains(class) && (module.is_empty() || module == self.module) =>
            {
                return Lookup::Own;
            }
            Some((_, class)) => self.member(class, name),
            None => self.resolve(namespace, qualifier, name),
        };
        match resolved {
            Resolved::One(supplied) => match (&supplied.entry.entity, supplied.through) {
                (Entity::Own(global), Some(module)) | (Entity::Declared(module, global), _) => {
                    Lookup::Found(module.as_source(), *global)
                }
                (Entity::Own(_), None) => Lookup::Missing,
                (Entity::Library(entity), _) => library::lookup(*entity),
                (Entity::Unknown(gap), _) => unknown(gap),
            },
            Resolved::Ambiguous(modules) => Lookup::Ambiguous(modules),
            _ if qualifier == Some(&self.module)
                && self.unseen.is_none()
                && self.visible(qualifier).next().is_none() =>
            {
                Lookup::Own
            }
            // A constructor that is there is likelier than a type that only some other version has.
            Resolved::Unknown(gap)
                if !gap.blind && namespace == Namespace::Type && self.is_constructor(qualifier, name) =>
            {
                Lookup::Missing
            }
            Resolved::Unknown(gap) => unknown(&gap),
            Resolved::Missing if qualifier == Some(&self.module) => Lookup::Own,
            Resolved::Missing => Lookup::Missing,
        }
    }

    fn names(&self, namespace: Namespace) -> Vec<&str> {
        let supplied = self.visible(None).flat_map(Import::supplies);
        let mut names: Vec<&str> =
            supplied.filter(|&(own, ..)| own == namespace).map(|(_, name, _)| name).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Instances are not looked for, so none is taken from another module.
    fn modules(&self) -> Vec<Source<'_>> {
        Vec::new()
    }

    fn is_incomplete(&self) -> bool {
        true
    }
}
