//! What each name in a text refers to, in terms that mean the same in every module.

use std::ops::Range;
use std::sync::Arc;

use super::{Location, fields, mentions};
use crate::core::{Definition, Global, Namespace};
use crate::driver::{Focus, Language, Module, Supply, Workspace};
use crate::elab::{Fact, Subject, Target};
use crate::source::{Span, is_archive, original};
use crate::syntax::is_word;

/// A thing with a name. Its `home` is the key of the module that declares it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Entity<'m> {
    Global {
        home: &'m str,
        namespace: Namespace,
        name: &'m str,
    },
    BuiltIn(Global, &'m str),
    /// A field of the struct `owner`.
    Field {
        home: &'m str,
        owner: &'m str,
        name: &'m str,
    },
    /// A variable, known by where it is bound, since substitution copies it.
    Bound(Span, &'m str),
    /// A variable that is bound nowhere in the text.
    Implicit(Target, &'m str),
}

impl<'m> Entity<'m> {
    pub fn name(self) -> &'m str {
        let (Entity::Global { name, .. }
        | Entity::BuiltIn(_, name)
        | Entity::Field { name, .. }
        | Entity::Bound(_, name)
        | Entity::Implicit(_, name)) = self;
        name
    }

    /// `None` for what is built in or local.
    pub fn home(self) -> Option<&'m str> {
        match self {
            Entity::Global { home, .. } | Entity::Field { home, .. } => Some(home),
            _ => None,
        }
    }
}

/// A name where it is written, without its tick, sigil or qualifier.
#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence<'m> {
    pub span: Span,
    pub entity: Entity<'m>,
    pub binds: bool,
}

impl Occurrence<'_> {
    pub fn of<'m>(module: &'m Module, fact: &Fact) -> Option<Occurrence<'m>> {
        let (store, target) = (module.store(), fact.target()?);
        let span = bare(module, fact.span)?;
        let name = match target {
            Target::Local(local) if module.style().haskell => {
                store.text(module.program.terms.locals[local].name)
            }
            _ => module.slice(span),
        };
        let local = |binder: Span| match binder.start < binder.end {
            true => Entity::Bound(binder, name),
            false => Entity::Implicit(target, name),
        };
        let entity = match target {
            Target::Var(var) => local(store.vars[var].span),
            Target::Local(variable) => local(module.program.terms.locals[variable].span),
            Target::Global(global) => entity_of(module, global),
        };
        // Haskell's syntax stands for names that are not written. Only a record's `..` is a place of theirs.
        if module.style().haskell && ![entity.name(), ".."].contains(&module.slice(span)) {
            return None;
        }
        Some(Occurrence { span, entity, binds: matches!(fact.subject, Subject::Binder { .. }) })
    }
}

pub(super) fn entity_of(module: &Module, global: Global) -> Entity<'_> {
    let store = module.store();
    // `%S` and `Plus#0` are spelled with the names of `S` and `Plus`, and a struct's constructor with its own.
    let global = match store.globals[global].definition {
        Definition::SingletonConstructor { plain: named } | Definition::Equation { family: named } => named,
        Definition::Constructor { data }
            if matches!(store.globals[data].definition, Definition::Struct { .. }) =>
        {
            data
        }
        _ => global,
    };
    let (info, name) = (&store.globals[global], store.text(store.globals[global].name));
    match module.home_of(global) {
        Some(home) => Entity::Global { home, namespace: info.definition.namespace(), name },
        None => Entity::BuiltIn(global, name),
    }
}

/// The name itself in `'Z`, `%Nat`, `M.Map`, `(:+:)` or `Plus#0`.
pub(super) fn bare(module: &Module, span: Span) -> Option<Span> {
    let text = module.slice(span);
    let mut name = text.trim_start_matches(['\'', '(', '`']).trim_end_matches([')', '`']).trim();
    name = name.strip_prefix('%').filter(|rest| rest.starts_with(is_word)).unwrap_or(name);
    while let Some(rest) =
        name.trim_start_matches(is_word).strip_prefix('.').filter(|_| name.starts_with(is_word))
    {
        name = rest;
    }
    name = name
        .split_once('#')
        .filter(|(_, number)| number.parse::<u32>().is_ok())
        .map_or(name, |split| split.0);
    let start = span.start as usize + text.rfind(name)?;
    (!name.is_empty() && name != "_" && !name.starts_with('?')).then(|| Span::new(start, start + name.len()))
}

/// Every name that resolves, but for labels.
pub(super) fn resolved(module: &Module) -> impl Iterator<Item = Occurrence<'_>> {
    module.facts.iter().filter_map(|fact| Occurrence::of(module, fact))
}

pub(super) fn at<'m>(workspace: &Workspace, module: &'m Module, offset: u32) -> Option<Occurrence<'m>> {
    let nearest = |occurrences: &mut dyn Iterator<Item = Occurrence<'m>>| {
        let written = occurrences.filter(|it| module.slice(it.span) != "..");
        written.filter(|it| it.span.touches(offset)).min_by_key(|it| it.span.distance(offset))
    };
    nearest(&mut resolved(module))
        .or_else(|| nearest(&mut fields::all(workspace, module).into_iter()))
        .or_else(|| mentions::at(workspace, module, offset))
}

/// Where `entity` is named, in source order, and whether it is bound there. For a variable `module` must be the
/// view that it was found in.
fn occurrences_of(workspace: &Workspace, module: &Arc<Module>, entity: Entity<'_>) -> Vec<(Span, bool)> {
    let mentions = || module.view(Focus::Mentions(&[entity.name()]));
    let module = &match entity {
        // A variable of a Haskell signature may scope over a body elsewhere.
        Entity::Bound(..) if module.language == Language::Haskell => mentions(),
        Entity::Implicit(Target::Var(var), _)
            if module.store().vars.is_frozen(var) && module.style().haskell =>
        {
            mentions()
        }
        Entity::Bound(..) | Entity::Implicit(..) => module.clone(),
        _ => mentions(),
    };
    let mut found: Vec<_> = match entity {
        Entity::Field { .. } => fields::all(workspace, module),
        _ => resolved(module).chain(mentions::of(workspace, module, entity)).collect(),
    };
    let twins = mentions::of_class_variable(workspace, module, entity);
    found.retain(|it| {
        it.entity == entity || twins.iter().any(|&twin| it.entity == Entity::Bound(twin, entity.name()))
    });
    found.extend(twins.into_iter().map(|span| Occurrence { span, entity, binds: false }));
    found.sort_by_key(|occurrence| (occurrence.span, !occurrence.binds));
    found.dedup_by_key(|occurrence| occurrence.span);
    found.iter().map(|occurrence| (occurrence.span, occurrence.binds)).collect()
}

pub(super) fn ranges_of(
    workspace: &Workspace,
    module: &Arc<Module>,
    entity: Entity<'_>,
) -> Vec<Range<usize>> {
    occurrences_of(workspace, module, entity).iter().map(|(span, _)| span.range()).collect()
}

/// The module that binds `entity`, and the place. A variable that is never bound begins at its first use.
pub(super) fn binding<'m>(
    workspace: &'m Workspace,
    module: &'m Arc<Module>,
    entity: Entity<'m>,
) -> Option<(&'m Arc<Module>, Span)> {
    let home = match entity {
        Entity::BuiltIn(..) => return None,
        Entity::Global { home, namespace, name } => {
            let home = module.relative(workspace, home)?;
            let mut declared = home.program.declarations.iter().map(|&global| &home.store().globals[global]);
            let info = declared
                .find(|it| it.definition.namespace() == namespace && home.store().text(it.name) == name)?;
            return Some((home, info.span));
        }
        Entity::Field { home, .. } => module.relative(workspace, home)?,
        Entity::Bound(..) | Entity::Implicit(..) => module,
    };
    let occurrences = occurrences_of(workspace, home, entity);
    Some((home, occurrences.iter().find(|(_, binds)| *binds).or(occurrences.first())?.0))
}

pub(super) fn definition(workspace: &Workspace, module: &Arc<Module>, offset: u32) -> Option<Location> {
    let (home, span) = match module.imports.iter().find(|import| import.span.touches(offset)) {
        Some(import) => match &import.supply {
            Supply::Module(imported) => (imported, Span::default()),
            Supply::Cycle(path) => return Some(Location { path: original(path).to_owned(), range: 0..0 }),
            Supply::Missing | Supply::Unreadable(_) => return None,
        },
        None => binding(workspace, module, at(workspace, module, offset)?.entity)?,
    };
    // Only the module that a package makes of a member of an archive says how to read it.
    let path = if home.path.ancestors().any(is_archive) { &home.path } else { original(&home.path) };
    path.is_absolute().then(|| Location { path: path.to_owned(), range: span.range() })
}
