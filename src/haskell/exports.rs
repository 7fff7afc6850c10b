//! What a module exports (Report §5.2), worked out when it is first imported.

use std::cell::LazyCell;
use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Header;
use super::import::{Import, Item};
use super::interface::{Checked, Credit, Entity, Entry, Gap, Interface, Offer, Parent, Usage};
use super::scope::{Resolved, Scope};
use super::syntax::{Extension, Unseen};
use crate::core::{Definition, Identity, InstanceIndex, Namespace, Origin};
use crate::diagnostic::{Code, Diagnostic};
use crate::elab::{Imports, Source};
use crate::source::{Name, Names, Span, deep};
use crate::syntax::ast::{self, DeclarationForm};

pub(crate) struct Exports {
    pub(super) scope: Scope,
    items: Vec<Item>,
    /// Those after `module`. Without an export list there is `None`.
    modules: Option<Vec<(Box<str>, Span)>>,
    /// The class of each associated family.
    classes: FxHashMap<Name, Name>,
    /// Otherwise the module's values are not known, and no list is checked for any.
    reads_terms: bool,
    has_selectors: bool,
    /// A header that was not found may hold a part of the export list.
    lacks_header: bool,
    interface: OnceLock<Interface>,
    pub(super) instances: OnceLock<InstanceIndex>,
}

pub(super) fn interface_of(module: &dyn Checked) -> &Interface {
    static NOTHING: LazyLock<Interface> = LazyLock::new(Interface::default);
    let Some(exports) = module.haskell_exports() else { return &NOTHING };
    exports.interface.get_or_init(|| deep(|| exports.gather(module.source())))
}

/// The key of the module that declares the type which `module` exports as `name`, if it is one that we have read.
pub(crate) fn declarer<'m>(module: &'m dyn Checked, namespace: Namespace, name: &str) -> Option<&'m str> {
    match &interface_of(module).get(namespace, name).first()?.entity {
        Entity::Own(_) => Some(module.source().key),
        Entity::Declared(declarer, _) => Some(declarer.source().key),
        Entity::Library(_) | Entity::Unknown(_) => None,
    }
}

/// What is in scope as a member of something, by the name of its parent.
type Members<'s> = FxHashMap<Arc<str>, Vec<(Namespace, &'s str, Entry)>>;

impl Exports {
    pub(super) fn new(header: &Header, scope: Scope, tree: &ast::Module<'_>, names: &Names) -> Exports {
        let (mut items, mut modules) = (Vec::new(), Vec::new());
        for export in tree.exports.unwrap_or_default() {
            match export {
                ast::Export::Item(item) => items.push(Item::new(item, names)),
                ast::Export::Module(module) => modules.push((names.text(module.name).into(), module.span)),
            }
        }
        let mut classes = FxHashMap::default();
        for declaration in &tree.declarations {
            let DeclarationForm::Class(class) = declaration.form else { continue };
            classes.extend(class.associated.iter().filter_map(|associated| match associated.form {
                DeclarationForm::Family(family) => Some((family.header.name.name, class.header.name.name)),
                _ => None,
            }));
        }
        Exports {
            scope,
            items,
            modules: tree.exports.map(|_| modules),
            classes,
            reads_terms: header.terms,
            has_selectors: header.extensions.has(Extension::FieldSelectors),
            lacks_header: matches!(header.unseen, Some(Unseen::Header(_))),
            interface: OnceLock::new(),
            instances: OnceLock::new(),
        }
    }

    pub(crate) fn imports(&self) -> &dyn Imports {
        &self.scope
    }

    /// Reports the names in the import and export lists that are certainly at fault.
    pub(super) fn report_faults(&self, source: Source<'_>, diagnostics: &mut Vec<Diagnostic>) {
        let reads_terms = self.reads_terms;
        self.scope.imports.iter().for_each(|import| import.report_faults(reads_terms, diagnostics));
        for (module, span) in self.modules.iter().flatten() {
            let is_imported = self.scope.imports.iter().any(|import| *import.qualifier == **module);
            if !is_imported && **module != *self.scope.module && self.scope.unseen.is_none() {
                let message = format!("the module `{module}` is exported, but is not imported");
                diagnostics.push(Diagnostic::new(Code::UnboundName, *span, message));
            }
        }
        let own = LazyCell::new(|| self.declared(source));
        let unbound = |name: &str, span| {
            let message = format!("`{name}` is exported, but is neither declared nor imported");
            Diagnostic::new(Code::UnboundName, span, message)
        };
        for item in self.items.iter().filter(|item| reads_terms || item.space() == Namespace::Type) {
            let find = |namespace| self.find(&own, namespace, item.qualifier.as_deref(), &item.name);
            if find(item.space()).is_empty() && (item.namespace.is_some() || find(Namespace::Term).is_empty())
            {
                diagnostics.push(unbound(&item.name, item.span));
                continue;
            }
            diagnostics.extend(self.ambiguity(&own, item));
            let missing = item.members.iter().filter(|(name, _)| reads_terms && !self.may_have(&own, name));
            diagnostics.extend(missing.map(|(name, span)| unbound(name, *span)));
        }
    }

    fn ambiguity(&self, own: &Interface, item: &Item) -> Option<Diagnostic> {
        let (namespace, name) = (item.space(), &*item.name);
        let is_plain = |entry: &Entry| entry.usage == Usage::Plain && entry.credit == Credit::Sure;
        let suppliers = match own.get(namespace, name) {
            [entry] if item.qualifier.is_none() && is_plain(entry) => {
                [self.scope.module.clone(), self.scope.rivals(namespace, name).into_iter().next()?]
            }
            [] => match self.scope.resolve(namespace, item.qualifier.as_deref(), name) {
                Resolved::Ambiguous(modules) => modules.try_into().ok()?,
                _ => return None,
            },
            _ => return None,
        };
        let message =
            format!("`{name}` is ambiguous: `{}` and `{}` both supply it", suppliers[0], suppliers[1]);
        Some(Diagnostic::new(Code::Ambiguous, item.span, message))
    }

    /// Whether a member may be in scope, as it need only be under some qualifier.
    fn may_have(&self, own: &Interface, name: &str) -> bool {
        let has = |namespace| {
            let supplies = |import: &Import| {
                !import.supply(namespace, name).is_empty()
                    || import.lists_unseen(namespace, name)
                    || import.gap().is_some()
            };
            !own.get(namespace, name).is_empty() || self.scope.imports.iter().any(supplies)
        };
        own.gap.is_some() || has(Namespace::Term) || has(Namespace::Type)
    }

    fn declared(&self, Source { key, program }: Source<'_>) -> Interface {
        let (store, mut own) = (&program.store, Interface::default());
        own.gap.clone_from(&self.scope.unseen);
        let credit = if key.ends_with(Identity::STAND_IN) { Credit::StandIn } else { Credit::Sure };
        for &global in &program.declarations {
            let info = &store.globals[global];
            let (name, owner, usage) = match (&info.definition, info.details().selects) {
                (Definition::Instance(_) | Definition::Axiom | Definition::Equation { .. }, _) => continue,
                (_, Some((label, owner))) => {
                    let owner = Some(owner).filter(|&it| store.globals[it].details().pattern.is_none());
                    (label, owner, if self.has_selectors { Usage::Selector } else { Usage::FieldOnly })
                }
                (&Definition::Constructor { data: owner } | &Definition::Method { class: owner }, _) => {
                    (info.name, Some(owner), Usage::Plain)
                }
                _ => (info.name, None, Usage::Plain),
            };
            let (name, namespace) = (store.text(name), info.definition.namespace());
            if is_made_up(name) {
                continue;
            }
            let parent_name = match owner {
                Some(owner) => Some(store.globals[owner].name),
                None => self.classes.get(&info.name).copied().filter(|_| namespace == Namespace::Type),
            };
            let home = store.identity_in(key, owner.unwrap_or(global));
            let parent = parent_name.map(|parent| Parent::new(store.text(parent), Some(home)).owned());
            own.add(namespace, name, Entry { entity: Entity::Own(global), parent, credit, usage });
        }
        own
    }

    /// What a name in the export list means. Fields that share a label are all meant.
    fn find(&self, own: &Interface, namespace: Namespace, qualifier: Option<&str>, name: &str) -> Vec<Entry> {
        let declared = own.get(namespace, name);
        if !declared.is_empty() && qualifier.is_none_or(|qualifier| qualifier == self.scope.module) {
            return declared.to_vec();
        }
        let offers = || self.scope.offers(namespace, qualifier, name).into_iter().map(|(_, offer)| offer);
        match self.scope.resolve(namespace, qualifier, name) {
            Resolved::One(offer) => vec![offer.listed().passed_on()],
            Resolved::Ambiguous(_) => offers().map(|offer| offer.passed_on()).collect(),
            _ if offers().any(|offer| offer.usage == Usage::FieldOnly) => {
                offers().map(|it| it.passed_on()).collect()
            }
            Resolved::Unknown(gap) | Resolved::Excused(gap) => vec![Entry::unknown(gap.as_blind(), None)],
            Resolved::Missing => Vec::new(),
        }
    }

    fn gather(&self, source: Source<'_>) -> Interface {
        let own = self.declared(source);
        let Some(modules) = &self.modules else { return with_families(own, source) };
        let modules: FxHashSet<&str> = modules.iter().map(|(name, _)| &**name).collect();
        let mut exported =
            if modules.contains(&*self.scope.module) { own.clone() } else { Interface::default() };
        self.gather_modules(&modules, &mut exported);
        exported.widen(own.gap.clone().filter(|_| self.lacks_header));
        let own_members =
            LazyCell::new(|| members(own.entries().map(|(space, name, it)| (space, name, it.clone()))));
        let imported = LazyCell::new(|| {
            let supplied = self.scope.imports.iter().flat_map(Import::supplies);
            members(
                supplied
                    .filter(|it| it.2.parent().is_some())
                    .map(|(space, name, it)| (space, name, it.passed_on())),
            )
        });
        for item in &self.items {
            let find =
                |namespace| (namespace, self.find(&own, namespace, item.qualifier.as_deref(), &item.name));
            let (namespace, mut entries) = match find(item.space()) {
                // A constructor by itself is one of `type data`.
                (_, none) if none.is_empty() && item.namespace.is_none() => find(Namespace::Term),
                found => found,
            };
            if entries.is_empty() {
                exported.add(item.space(), &item.name, Entry::unknown(self.fault(), None));
            }
            if !item.is_bare() {
                let is_own = matches!(entries.first(), Some(Entry { entity: Entity::Own(_), .. }));
                let tables = [Some(&*own_members), (!is_own).then(|| &*imported)];
                let in_scope = tables.into_iter().flatten().filter_map(|it| it.get(&*item.name)).flatten();
                self.gather_members(item, entries.first(), in_scope, (source, &own), &mut exported);
            }
            entries.drain(..).for_each(|entry| exported.add(namespace, &item.name, entry));
        }
        exported
    }

    fn fault(&self) -> Gap {
        Gap::blind(format!("`{}`, whose export of it is at fault", self.scope.module))
    }

    /// `in_scope` are the members of all that has the name of `item`, which stands for `entry`.
    fn gather_members<'s>(
        &self,
        item: &Item,
        entry: Option<&Entry>,
        in_scope: impl Iterator<Item = &'s (Namespace, &'s str, Entry)>,
        (source, own): (Source<'_>, &Interface),
        exported: &mut Interface,
    ) {
        let (identity, gap) = match entry.map(|entry| (&entry.entity, entry.credit)) {
            Some((Entity::Own(global), _)) => {
                (Some(source.program.store.identity_in(source.key, *global)), None)
            }
            Some((Entity::Declared(module, _), _)) => {
                (entry.and_then(|it| Offer::of_source(module, it).identity()), None)
            }
            Some((Entity::Library(entity), credit)) => (
                Some(entity.identity()),
                (credit != Credit::Sure).then(|| Gap::of_version(entity.module().name)),
            ),
            Some((Entity::Unknown(gap), _)) => (None, Some(gap.clone())),
            None => (None, Some(self.fault())),
        };
        exported.widen(gap.filter(|_| item.all_members));
        let parent = Parent::new(&item.name, identity);
        let mut unmet: FxHashSet<&str> = item.members.iter().map(|(name, _)| &**name).collect();
        for (namespace, name, member) in in_scope {
            let is_member =
                member.parent.as_ref().is_some_and(|it| parent.is(Parent { name: &it.name, home: it.home }));
            if is_member && (unmet.remove(name) | item.all_members) {
                exported.add(*namespace, name, member.clone());
            }
        }
        // The rest are pattern synonyms that are bundled with it, or cannot be seen.
        for name in unmet {
            let mut found = self.find(own, Namespace::Term, None, name);
            if found.is_empty() {
                found.push(Entry::unknown(self.fault(), None));
            }
            for entry in found {
                if let Entity::Unknown(gap) = &entry.entity {
                    exported.add(Namespace::Type, name, Entry::unknown(gap.clone(), Some(parent.owned())));
                }
                exported.add(Namespace::Term, name, Entry { parent: Some(parent.owned()), ..entry });
            }
        }
    }

    /// `module M` exports what is in scope both as `x` and as `M.x`.
    fn gather_modules(&self, modules: &FxHashSet<&str>, exported: &mut Interface) {
        for import in self.scope.imports.iter().filter(|import| modules.contains(&*import.qualifier)) {
            let is_unqualified = |namespace, name: &str, offer: &Offer<'_>| {
                let plain = || self.scope.offers(namespace, None, name);
                !import.qualified || plain().iter().any(|(_, other)| other.identity() == offer.identity())
            };
            for (namespace, name, offer) in
                import.supplies().filter(|(space, name, it)| is_unqualified(*space, name, it))
            {
                exported.add(namespace, name, offer.passed_on());
            }
            for (namespace, name, parent) in import.unseen_names() {
                let parent = parent.map(|parent| Parent::new(parent, None).owned());
                exported.add(namespace, name, Entry::unknown(import.lack(), parent));
            }
            exported.widen(import.gap());
        }
    }
}

/// The elaborator's names start with `#` and a word, as no operator does.
fn is_made_up(name: &str) -> bool {
    name.starts_with('#') && name.contains(char::is_alphanumeric)
}

fn members<'s>(entries: impl Iterator<Item = (Namespace, &'s str, Entry)>) -> Members<'s> {
    let mut members = Members::default();
    for (namespace, name, entry) in entries {
        if let Some(parent) = &entry.parent {
            members.entry(parent.name.clone()).or_default().push((namespace, name, entry));
        }
    }
    members
}

/// A module with no export list exports the imported data families that it has instances of.
fn with_families(mut own: Interface, Source { program, .. }: Source<'_>) -> Interface {
    let store = &program.store;
    for family in program.declarations.iter().filter_map(|&global| store.owner(global)) {
        if let Origin::Imported(_) = store.globals[family].origin {
            let entry = Entry {
                entity: Entity::Own(family),
                parent: None,
                credit: Credit::Listed,
                usage: Usage::Plain,
            };
            own.add(Namespace::Type, store.text(store.globals[family].name), entry);
        }
    }
    own
}
