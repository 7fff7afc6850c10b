//! What a module's imports bring into scope (Report §5.3 and §5.5).
//!
//! Only what is certain is an error. A module that cannot be read may supply any name that its import
//! list allows, and so may a library whose versions we do not follow.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::import::{Import, Supplier};
use super::interface::{Credit, Gap, Offer, Supply, Thing, Usage};
use super::reach::Reach;
use super::syntax::{Extension, Unseen};
use super::uses::Uses;
use super::{Header, library, suggest};
use crate::core::{Identity, Namespace};
use crate::elab::{Foreign, Imports, Lookup, Source};
use crate::source::{Names, Span};
use crate::syntax::ast::{self, DeclarationForm, MEMBER_OF};

pub(super) struct Scope {
    pub module: String,
    pub imports: Vec<Import>,
    /// Why the module itself may declare more than we see.
    pub unseen: Option<Gap>,
    pub reach: Reach,
    pub uses: Uses,
    /// Its own data constructors, where a name without a tick can mean one.
    promotable: Option<FxHashSet<Box<str>>>,
    /// Its own classes that have associated families.
    classes: FxHashSet<Box<str>>,
    /// The terms in scope with no qualifier, in order.
    plain_terms: OnceLock<Vec<Box<str>>>,
}

pub(super) enum Resolved<'s> {
    One(Offer<'s>),
    Ambiguous(Vec<String>),
    /// It is there, but we cannot tell what it is.
    Unknown(Gap),
    /// It is not seen, but may be there.
    Excused(Gap),
    Missing,
}

impl Scope {
    /// `supplies` has one for each of the tree's imports.
    pub fn new(header: &Header, tree: &ast::Module<'_>, names: &Names, supplies: Vec<Supply>) -> Scope {
        let mut reach = Reach::new(header);
        let import = |(index, (written, supply)): (usize, (&ast::Import<'_>, Supply))| {
            let (name, is_missing) = (names.text(written.module.name), matches!(supply, Supply::Missing));
            let unknown = |why: &str| Supplier::Unknown(Gap::blind(format!("`{name}`, {why}")));
            let supplier = match supply {
                Supply::Module(module) if module.haskell_exports().is_some() => Supplier::Module(module),
                Supply::Module(_) => unknown("which could not be checked"),
                Supply::Unreadable(why) => unknown(&format!("which cannot be read: {why}")),
                Supply::Cycle => unknown("which imports this module in turn"),
                Supply::Missing => match header.table_module(index).and_then(library::Module::named) {
                    Some(module) => Supplier::Library(module),
                    None => Supplier::Unknown(Gap::blind(header.unread(index))),
                },
            };
            reach.add(name, &supplier, is_missing);
            Import::new(written, names, supplier)
        };
        let imports = tree.imports.iter().zip(supplies).enumerate().map(import).collect();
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
            uses: Uses::new(tree.declarations.iter().map(|it| it.span.end as usize).max().unwrap_or(0)),
            imports,
            unseen,
            reach,
            classes: tree.declarations.iter().filter_map(class).collect(),
            plain_terms: OnceLock::new(),
            promotable: header.extensions.has(Extension::DataKinds).then(|| constructors(tree, names)),
        }
    }

    pub fn visible(&self, qualifier: Option<&str>) -> impl Iterator<Item = &Import> {
        self.imports
            .iter()
            .filter(move |import| qualifier.map_or(!import.qualified, |q| import.qualifier == q))
    }

    /// All that goes by a name, fields too, each with its import.
    pub fn offers(
        &self,
        namespace: Namespace,
        qualifier: Option<&str>,
        name: &str,
    ) -> Vec<(&Import, Offer<'_>)> {
        let mut offers = Vec::new();
        for import in self.visible(qualifier) {
            offers.extend(import.supply(namespace, name).into_iter().map(|offer| (import, offer)));
        }
        offers
    }

    /// Why a name may be in scope unseen.
    fn gap(&self, namespace: Namespace, qualifier: Option<&str>, name: &str) -> Option<Gap> {
        let own = self.unseen.clone().filter(|_| qualifier.is_none_or(|qualifier| qualifier == self.module));
        let gaps = self.visible(qualifier).filter_map(|import| import.gap_for(namespace, name));
        gaps.chain(own).min_by_key(|gap| !gap.blind)
    }

    /// In a correct program no name that is used is ambiguous, so the offer with most credit is the one meant.
    pub fn resolve(&self, namespace: Namespace, qualifier: Option<&str>, name: &str) -> Resolved<'_> {
        let mut found = self.offers(namespace, qualifier, name);
        found.retain(|(_, offer)| offer.usage != Usage::FieldOnly);
        let best = found.iter().copied().max_by_key(|(_, offer)| offer.credit);
        if best.is_none_or(|(_, best)| best.credit < Credit::Unseen)
            && let Some(import) = self.visible(qualifier).find(|it| it.lists_unseen(namespace, name))
        {
            return Resolved::Unknown(import.lack());
        }
        let Some((import, best)) = best else {
            return self.gap(namespace, qualifier, name).map_or(Resolved::Missing, Resolved::Excused);
        };
        // Before a library had the name, an unread module may have been the one to supply it.
        if best.credit == Credit::Newer
            && let Some(gap) = self.gap(namespace, qualifier, name).filter(|gap| gap.blind)
        {
            return Resolved::Unknown(gap);
        }
        let differs = |other: &Offer<'_>| other.credit == best.credit && other.identity() != best.identity();
        match found.iter().find(|(_, other)| found.len() > 1 && differs(other)) {
            Some((rival, _)) if best.credit == Credit::Sure => {
                Resolved::Ambiguous(vec![rival.name.clone(), import.name.clone()])
            }
            Some((rival, _)) => {
                Resolved::Unknown(Gap::blind(format!("either `{}` or `{}`", rival.name, import.name)))
            }
            None => Resolved::One(best),
        }
    }

    /// An associated family, which is in scope in an instance of its class under any qualifier.
    fn member(&self, qualifier: Option<&str>, class: &str, name: &str) -> Resolved<'_> {
        // Another import may have a namesake of the class, with a namesake of the family.
        let meant = self.offers(Namespace::Type, qualifier, class);
        let is_resolved = matches!(self.resolve(Namespace::Type, qualifier, class), Resolved::One(_));
        let has_class = |import: &&Import| {
            let own = import.supply(Namespace::Type, class);
            meant.iter().any(|(_, offer)| own.iter().any(|it| it.identity() == offer.identity()))
                || own.is_empty() && is_resolved
        };
        let supplied =
            self.imports.iter().filter(has_class).flat_map(|import| import.supply(Namespace::Type, name));
        let members = supplied.filter(|offer| offer.parent().is_some_and(|parent| parent.name == class));
        let member = members.max_by_key(|offer| offer.credit);
        member.map_or_else(|| Resolved::Unknown(Gap::blind(format!("the class `{class}`"))), Resolved::One)
    }

    fn is_constructor(&self, qualifier: Option<&str>, name: &str) -> bool {
        let is_capital = name.starts_with(|first: char| first == ':' || first.is_uppercase());
        self.promotable.as_ref().filter(|_| is_capital).is_some_and(|own| {
            qualifier.is_none() && own.contains(name)
                || matches!(self.resolve(Namespace::Term, qualifier, name), Resolved::One(it) if it.credit > Credit::Newer)
        })
    }

    fn names_in(&self, namespace: Namespace, qualifier: Option<&str>) -> Vec<&str> {
        let supplied = self.visible(qualifier).flat_map(Import::supplies);
        let wanted = supplied.filter(|(own, _, offer)| *own == namespace && offer.usage != Usage::FieldOnly);
        let mut names: Vec<&str> = wanted.map(|(_, name, _)| name).collect();
        let listed = self.visible(qualifier).flat_map(Import::unseen_names);
        names.extend(listed.filter(|(own, ..)| *own == namespace).map(|(_, name, _)| name));
        names.sort_unstable();
        names.dedup();
        names
    }
}

fn constructors(tree: &ast::Module<'_>, names: &Names) -> FxHashSet<Box<str>> {
    let declared = tree.declarations.iter().flat_map(|declaration| match declaration.form {
        DeclarationForm::Data(data) => data.constructors,
        _ => &[],
    });
    declared.map(|constructor| names.text(constructor.name.name).into()).collect()
}

fn untyped(name: &str) -> Lookup<'static> {
    Lookup::Unknown(format!("`{name}` is past the calculus, or differs between versions of its library"))
}

impl Imports for Scope {
    fn note_use(&self, name: Span) {
        self.uses.add(name);
    }

    fn lookup(&self, namespace: Namespace, qualifier: Option<&str>, name: &str) -> Lookup<'_> {
        let is_variable = name.starts_with(|c: char| c == '_' || c.is_alphabetic() && !c.is_uppercase());
        if namespace == Namespace::Axiom || namespace == Namespace::Type && is_variable {
            return Lookup::Missing;
        }
        let reason = |gap: &Gap| format!("`{name}` may come from {}", gap.source);
        let resolved = match qualifier.and_then(|qualifier| qualifier.split_once(MEMBER_OF)) {
            Some((module, class))
                if self.classes.contains(class) && (module.is_empty() || module == self.module) =>
            {
                return Lookup::Own;
            }
            Some((module, class)) => self.member(Some(module).filter(|it| !it.is_empty()), class, name),
            None => self.resolve(namespace, qualifier, name),
        };
        match resolved {
            Resolved::One(Offer { thing: Thing::Unknown(gap), .. }) => Lookup::Unknown(reason(gap)),
            // A constructor that is there is likelier than a type that only some other version has.
            Resolved::One(Offer { credit: Credit::Newer, .. })
            | Resolved::Excused(Gap { blind: false, .. })
                if namespace == Namespace::Type && self.is_constructor(qualifier, name) =>
            {
                Lookup::Missing
            }
            Resolved::One(offer) => offer.foreign().map_or_else(|| untyped(name), Lookup::Foreign),
            Resolved::Ambiguous(modules) => Lookup::Ambiguous(modules),
            Resolved::Unknown(gap) => Lookup::Unknown(reason(&gap)),
            Resolved::Excused(gap) => Lookup::Excused(reason(&gap)),
            Resolved::Missing if qualifier == Some(&self.module) => Lookup::Own,
            Resolved::Missing => Lookup::Missing,
        }
    }

    fn names(&self, namespace: Namespace) -> Vec<&str> {
        self.names_in(namespace, None)
    }

    fn terms_starting(&self, initial: u8) -> Vec<&str> {
        let list = || self.names(Namespace::Term).into_iter().map(Box::from).collect();
        let all = self.plain_terms.get_or_init(list);
        let from = all[all.partition_point(|name| name.as_bytes() < &[initial][..])..].iter();
        from.map(|name| &**name).take_while(|name| name.as_bytes()[0] == initial).collect()
    }

    /// Their instances come through [`Imports::instances`].
    fn modules(&self) -> Vec<Source<'_>> {
        Vec::new()
    }

    fn reached(&self) -> Vec<Source<'_>> {
        self.sources().iter().map(|module| module.source()).collect()
    }

    fn is_incomplete(&self) -> bool {
        true
    }

    fn is_spelled_out(&self, name: &str) -> bool {
        let mut open = self.visible(None).filter(|import| import.gap().is_some());
        self.unseen.is_none() && open.all(|import| import.lists_unseen(Namespace::Term, name))
    }

    fn may_declare_unseen(&self) -> bool {
        self.unseen.is_some()
    }

    fn standard(&self, namespace: Namespace, name: &str) -> Lookup<'_> {
        if self.reach.declares_base {
            return Lookup::Unknown(format!(
                "`{name}` may be declared among these sources, which are GHC's own"
            ));
        }
        let found = library::standard(namespace, name);
        found.map_or(Lookup::Missing, |it| it.foreign().map_or_else(|| untyped(name), Lookup::Foreign))
    }

    fn is_own_qualifier(&self, qualifier: &str) -> bool {
        qualifier == self.module
    }

    fn names_under(&self, namespace: Namespace, qualifier: &str) -> Vec<&str> {
        self.names_in(namespace, Some(qualifier))
    }

    fn rivals(&self, namespace: Namespace, name: &str) -> Vec<String> {
        let offers = self.offers(namespace, None, name).into_iter();
        let sure =
            offers.filter(|(_, offer)| offer.credit == Credit::Sure && offer.usage != Usage::FieldOnly);
        let mut modules: Vec<String> = sure.map(|(import, _)| import.name.clone()).collect();
        modules.dedup();
        modules
    }

    fn fields(&self, qualifier: Option<&str>, label: &str) -> (Vec<Foreign<'_>>, bool) {
        let mut offers: Vec<Offer<'_>> = Vec::new();
        let mut is_open = self.visible(qualifier).any(|import| import.lists_unseen(Namespace::Term, label));
        for (_, offer) in self.offers(Namespace::Term, qualifier, label) {
            is_open |= offer.foreign().is_none();
            if offer.usage != Usage::Plain && offers.iter().all(|other| other.identity() != offer.identity())
            {
                offers.push(offer);
            }
        }
        is_open |=
            self.gap(Namespace::Term, qualifier, label).is_some_and(|gap| gap.blind || offers.is_empty());
        (offers.iter().filter_map(Offer::foreign).collect(), is_open)
    }

    fn instances(&self, owner: Identity<'_>, head: Option<Identity<'_>>) -> Vec<Foreign<'_>> {
        self.instances_in_reach(owner, head)
    }

    fn unseen_instances(&self, mentioned: &[Identity<'_>]) -> Option<String> {
        self.source_of_unseen_instance(mentioned).map(|source| format!("it may come from {source}"))
    }

    fn may_have_member(&self, owner: Identity<'_>, name: &str) -> bool {
        let Some(entity) = library::Entity::of(owner) else { return false };
        let is_member = |module: library::Module| {
            let mut exports =
                [Namespace::Term, Namespace::Type].into_iter().filter_map(|it| module.export(it, name));
            exports.any(|export| export.parent == Some(entity))
        };
        self.may_differ_by_version(owner) || library::Module::all().any(is_member)
    }

    fn may_differ_by_version(&self, declaration: Identity<'_>) -> bool {
        let package = library::Entity::of(declaration).map(|entity| entity.module().package());
        package.is_some_and(|package| !(package.is_tracked() || package.is_primitive()))
    }

    fn is_visible(&self, term: Identity<'_>, name: &str) -> bool {
        self.imports.iter().any(|import| {
            import
                .supply(Namespace::Term, name)
                .iter()
                .any(|offer| offer.identity().is_none_or(|it| it == term))
                || import.lists_unseen(Namespace::Term, name)
                || import.gap_for(Namespace::Term, name).is_some_and(|gap| gap.blind)
        })
    }

    fn import_for(&self, namespace: Namespace, qualifier: Option<&str>, name: &str) -> Option<String> {
        suggest::import_for(self, namespace, qualifier, name)
    }

    fn qualifier_for(&self, namespace: Namespace, name: &str) -> Option<String> {
        let supplies = |import: &&Import| !import.supply(namespace, name).is_empty();
        self.imports.iter().find(supplies).map(|import| import.qualifier.clone())
    }
}
