//! One import, and what its list lets through (Report §5.3).

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::exports::interface_of;
use super::interface::{Checked, Gap, Offer};
use super::library;
use crate::core::Namespace;
use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::elab::nearest;
use crate::source::{Names, Span};
use crate::syntax::ast;

pub(super) struct Import {
    pub name: String,
    /// The alias, or else the name.
    pub qualifier: String,
    pub qualified: bool,
    list: List,
    pub supplier: Supplier,
}

pub(super) enum Supplier {
    Module(Arc<dyn Checked>),
    Library(library::Module),
    Unknown(Gap),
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

/// An [`ast::Item`] that outlives its tree.
pub(super) struct Item {
    pub qualifier: Option<Box<str>>,
    pub name: Box<str>,
    pub span: Span,
    /// `None` for a bare capital, which is a type, or else a constructor of `type data`.
    pub namespace: Option<Namespace>,
    pub all_members: bool,
    pub members: Vec<(Box<str>, Span)>,
}

pub(super) type Offers<'s> = SmallVec<[Offer<'s>; 1]>;

impl Item {
    pub fn new(item: &ast::Item<'_>, names: &Names) -> Item {
        let text = |name| names.text(name).into();
        Item {
            qualifier: item.qualifier.map(text),
            name: text(item.name.name),
            span: item.name.span,
            namespace: item.namespace,
            all_members: item.all_members,
            members: item.members.iter().map(|member| (text(member.name), member.span)).collect(),
        }
    }

    pub fn is_bare(&self) -> bool {
        !self.all_members && self.members.is_empty()
    }

    pub fn space(&self) -> Namespace {
        self.namespace.unwrap_or(Namespace::Type)
    }
}

impl Items {
    fn new(items: &[ast::Item<'_>], names: &Names) -> Items {
        let mut items: Vec<Item> = items.iter().map(|item| Item::new(item, names)).collect();
        items.sort_by(|a, b| a.name.cmp(&b.name));
        let members = items.iter().flat_map(|item| &item.members).map(|(name, _)| name.clone()).collect();
        Items { has_dots: items.iter().any(|item| item.all_members), items, members }
    }

    fn named<'s>(&'s self, name: &'s str) -> impl Iterator<Item = &'s Item> {
        let from = &self.items[self.items.partition_point(|item| *item.name < *name)..];
        from.iter().take_while(move |item| *item.name == *name)
    }

    fn names(&self, namespace: Namespace, name: &str) -> bool {
        self.named(name).any(|item| item.space() == namespace)
    }

    /// Whether `Parent(..)` or `Parent(name)` takes it in. A listed member whose parent we have lost is taken too.
    fn has_member(&self, namespace: Namespace, name: &str, offer: &Offer<'_>) -> bool {
        let is_listed = self.members.contains(name);
        match (is_listed || self.has_dots).then(|| offer.parent()).flatten() {
            Some(parent) => self.named(parent.name).any(|item| item.all_members || is_listed),
            None => is_listed && namespace == Namespace::Term,
        }
    }
}

impl Supplier {
    /// What it exports by this name.
    pub fn offers(&self, namespace: Namespace, name: &str) -> Offers<'_> {
        match self {
            Supplier::Module(module) => {
                let entries = interface_of(&**module).get(namespace, name);
                entries.iter().map(|entry| Offer::of_source(module, entry)).collect()
            }
            Supplier::Library(module) => {
                module.export(namespace, name).map(|it| Offer::of_library(*module, it)).into_iter().collect()
            }
            Supplier::Unknown(_) => Offers::new(),
        }
    }

    fn has(&self, namespace: Namespace, name: &str) -> bool {
        !self.offers(namespace, name).is_empty()
    }

    pub fn all(&self) -> Vec<(Namespace, &str, Offer<'_>)> {
        match self {
            Supplier::Module(module) => {
                let entries = interface_of(&**module).entries();
                entries
                    .map(|(namespace, name, entry)| (namespace, name, Offer::of_source(module, entry)))
                    .collect()
            }
            Supplier::Library(module) => {
                let offer = |it: library::Export| {
                    (it.entity.namespace(), it.entity.name(), Offer::of_library(*module, it))
                };
                module.exports().map(offer).collect()
            }
            Supplier::Unknown(_) => Vec::new(),
        }
    }

    /// Why it may export more than we see.
    fn gap(&self) -> Option<Gap> {
        match self {
            Supplier::Module(module) => interface_of(&**module).gap.clone(),
            Supplier::Library(module) => (!module.is_tracked()).then(|| Gap::of_version(module.name)),
            Supplier::Unknown(gap) => Some(gap.clone()),
        }
    }
}

impl Import {
    pub fn new(written: &ast::Import<'_>, names: &Names, supplier: Supplier) -> Import {
        let list = match written.items {
            None => List::Everything,
            Some(items) if written.hiding => List::Hiding(Items::new(items, names)),
            Some(items) => List::Only(Items::new(items, names)),
        };
        let (name, qualifier) = (written.module.name, written.alias.unwrap_or(written.module.name));
        let (name, qualifier) = (names.text(name).to_owned(), names.text(qualifier).to_owned());
        Import { name, qualifier, qualified: written.qualified, list, supplier }
    }

    fn only(&self) -> Option<&Items> {
        if let List::Only(items) = &self.list { Some(items) } else { None }
    }

    /// Whether a bare capital may mean a constructor. Those of `type data` live among the types.
    fn is_type_data(&self, name: &str) -> bool {
        matches!(self.supplier, Supplier::Module(_)) && !self.supplier.has(Namespace::Type, name)
    }

    fn admit<'s>(&'s self, namespace: Namespace, name: &str, offer: Offer<'s>) -> Option<Offer<'s>> {
        match &self.list {
            List::Everything => Some(offer),
            List::Only(items) => {
                let names = |item: &Item| {
                    item.space() == namespace || item.namespace.is_none() && self.is_type_data(name)
                };
                if items.named(name).any(names) {
                    return Some(offer.listed());
                }
                let is_listed = items.members.contains(name);
                items
                    .has_member(namespace, name, &offer)
                    .then(|| if is_listed { offer.listed() } else { offer })
            }
            // A bare name hides the constructor too.
            List::Hiding(items) => {
                let hides =
                    |item: &Item| item.space() == namespace || item.namespace.is_none() && item.is_bare();
                (!items.named(name).any(hides) && !items.has_member(namespace, name, &offer)).then_some(offer)
            }
        }
    }

    pub fn supply(&self, namespace: Namespace, name: &str) -> Offers<'_> {
        if self.only().is_some_and(|list| {
            !list.has_dots && list.named(name).next().is_none() && !list.members.contains(name)
        }) {
            return Offers::new();
        }
        let offers = self.supplier.offers(namespace, name).into_iter();
        offers.filter_map(|offer| self.admit(namespace, name, offer)).collect()
    }

    /// All that it is known to supply.
    pub fn supplies(&self) -> impl Iterator<Item = (Namespace, &str, Offer<'_>)> {
        let all = self.supplier.all().into_iter();
        all.filter_map(|(namespace, name, offer)| {
            Some((namespace, name, self.admit(namespace, name, offer)?))
        })
    }

    fn lacks_item(&self, item: &Item) -> bool {
        let is_constructor = || {
            item.namespace.is_none()
                && self.is_type_data(&item.name)
                && self.supplier.has(Namespace::Term, &item.name)
        };
        !self.supplier.has(item.space(), &item.name) && !is_constructor()
    }

    fn lacks_member(&self, name: &str) -> bool {
        !self.supplier.has(Namespace::Term, name) && !self.supplier.has(Namespace::Type, name)
    }

    /// Whether its list has a name that its module is not known to export.
    pub fn lists_unseen(&self, namespace: Namespace, name: &str) -> bool {
        self.only().is_some_and(|list| {
            list.named(name).any(|item| item.space() == namespace && self.lacks_item(item))
                || list.members.contains(name) && self.lacks_member(name)
        })
    }

    /// All such names, each with the name of its parent.
    pub fn unseen_names(&self) -> Vec<(Namespace, &str, Option<&str>)> {
        let mut unseen = Vec::new();
        for item in self.only().into_iter().flat_map(|list| &list.items) {
            unseen.extend(self.lacks_item(item).then_some((item.space(), &*item.name, None)));
            for (member, _) in item.members.iter().filter(|(member, _)| self.lacks_member(member)) {
                unseen.extend(
                    [Namespace::Type, Namespace::Term].map(|space| (space, &**member, Some(&*item.name))),
                );
            }
        }
        unseen
    }

    /// Why a name in its list has no kind or type.
    pub fn lack(&self) -> Gap {
        let unexplained = || Gap::blind(format!("`{}`, which is not seen to export it", self.name));
        self.supplier.gap().map_or_else(unexplained, |gap| gap.as_blind())
    }

    /// Why it may supply names that neither its list nor its module shows.
    pub fn gap(&self) -> Option<Gap> {
        let Some(list) = self.only() else { return self.supplier.gap() };
        let gap = |item: &Item| match self.supplier.offers(Namespace::Type, &item.name).first() {
            Some(offer) => offer.member_gap(),
            None => Some(self.lack()),
        };
        list.items.iter().filter(|item| item.all_members).filter_map(gap).min_by_key(|gap| !gap.blind)
    }

    /// Whether it may supply this name unseen.
    pub fn gap_for(&self, namespace: Namespace, name: &str) -> Option<Gap> {
        self.gap().filter(|_| !matches!(&self.list, List::Hiding(items) if items.names(namespace, name)))
    }

    /// Reports each name in its list that a module, wholly known, does not export.
    pub fn report_faults(&self, reads_terms: bool, diagnostics: &mut Vec<Diagnostic>) {
        let Some(list) = self.only().filter(|_| self.supplier.gap().is_none()) else { return };
        for item in list.items.iter().filter(|item| reads_terms || item.space() == Namespace::Type) {
            if self.lacks_item(item) {
                diagnostics.push(self.not_exported(item.space(), &item.name, item.span));
            } else if reads_terms {
                let missing = item.members.iter().filter(|(member, _)| self.lacks_member(member));
                diagnostics
                    .extend(missing.map(|(member, span)| self.not_exported(Namespace::Term, member, *span)));
            }
        }
    }

    fn not_exported(&self, namespace: Namespace, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::new(Code::Import, span, format!("`{}` does not export `{name}`", self.name));
        let constructor = self.supplier.offers(Namespace::Term, name);
        if let Some(Some(parent)) = constructor.first().map(Offer::parent) {
            return error.help(format!("`{name}` is a constructor, which `{}({name})` imports", parent.name));
        }
        let all = self.supplier.all().into_iter();
        match nearest(name, all.filter(|(own, ..)| *own == namespace).map(|(_, name, _)| name)) {
            Some(near) => {
                Diagnostic { reach: Reach::Spelling, ..error.help(format!("did you mean `{near}`?")) }
            }
            None => error,
        }
    }
}
