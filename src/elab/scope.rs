//! Names in scope. Every lookup is one index into a table by name.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Elaborator, Source, Subject, Target};
use crate::core::{
    Binding, Global, Kind, Local, LocalInfo, Namespace, Scope, ScopeId, Sparse, Ty, Types, Var,
};
use crate::elab::imported::Resolution;
use crate::solve::GivensId;
use crate::source::Name;
use crate::syntax::ast::{self, Ident};

/// What one name means in the local scope.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// A variable, or what stands in for one.
    ty: Option<Ty>,
    local: Option<Local>,
}

/// What the module declares or has built in. Its bodies share one table.
#[derive(Clone, Default)]
pub(super) struct OwnNames(Arc<Declarations>);

#[derive(Clone, Default)]
struct Declarations {
    by_name: Vec<[Option<Global>; 3]>,
    names: Vec<Name>,
}

/// Where in the program the elaborator stands. Work that is put off remembers it.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub scope: Option<ScopeId>,
    /// The innermost variable that a hole here takes as a parameter.
    rigid: Option<u32>,
    pub givens: Option<GivensId>,
    /// Inside a hand-written `(| |)`, where errors are not reported.
    pub parked: bool,
    /// A pattern around it may bind names that cannot be seen.
    pub binds_unseen: bool,
    /// Inside the operand of a hand-written `:>`, which keeps its quantifiers as the core does.
    pub under_cast: bool,
}

#[derive(Clone, Copy)]
pub(super) struct ScopeMark {
    bindings: usize,
    place: Place,
}

struct Rigid {
    var: Var,
    outer: Option<u32>,
    /// This variable and all outer ones, once a hole has needed them.
    all: Option<Types>,
}

enum Shadowed {
    Type(Name, Option<Ty>, Kind),
    Term(Name, Option<Local>, Local),
}

#[derive(Default)]
pub(super) struct Scopes {
    pub own: OwnNames,
    slots: Sparse<Slot>,
    /// The types that are bound outside all local scopes.
    outermost: FxHashSet<Name>,
    /// The live local bindings: what each hides, and its kind or variable.
    bindings: Vec<Shadowed>,
    /// How many of `bindings` a type hole and a term hole have touched already.
    touched: [usize; 2],
    rigids: Vec<Rigid>,
}

impl Scopes {
    fn slot(&mut self, name: Name) -> &mut Slot {
        self.slots.entry(name)
    }

    /// Between groups no variable is in scope.
    pub fn forget_rigids(&mut self) {
        self.rigids.clear();
    }

    pub fn local_type(&self, name: Name) -> Option<Ty> {
        self.slots.get(name).ty
    }

    pub fn local_term(&self, name: Name) -> Option<Local> {
        self.slots.get(name).local
    }

    /// What the module declares, or has built in, under this name.
    pub fn own(&self, namespace: Namespace, name: Name) -> Option<Global> {
        self.own.0.by_name.get(name.index())?[namespace as usize]
    }

    /// Binds or unbinds a name outside all local scopes. No local binding of it may be live.
    pub fn set_outermost_type(&mut self, name: Name, ty: Option<Ty>) {
        self.slot(name).ty = ty;
        _ = if ty.is_some() { self.outermost.insert(name) } else { self.outermost.remove(&name) };
    }

    pub fn declare(&mut self, namespace: Namespace, name: Name, global: Global) {
        let Declarations { by_name, names } = Arc::make_mut(&mut self.own.0);
        by_name.resize(by_name.len().max(name.index() + 1), [None; 3]);
        by_name[name.index()][namespace as usize] = Some(global);
        names.push(name);
    }

    /// How many names [`Elaborator::visible_names`] looks at.
    pub fn count(&self) -> usize {
        self.own.0.names.len() + self.bindings.len() + self.outermost.len()
    }
}

impl Elaborator<'_> {
    pub(super) fn enter_scope(&self) -> ScopeMark {
        ScopeMark { bindings: self.scopes.bindings.len(), place: self.place }
    }

    pub(super) fn leave_scope(&mut self, mark: ScopeMark) {
        let Scopes { slots, bindings, touched, .. } = &mut self.scopes;
        while bindings.len() > mark.bindings
            && let Some(shadowed) = bindings.pop()
        {
            match shadowed {
                Shadowed::Type(name, old, _) => slots.entry(name).ty = old,
                Shadowed::Term(name, old, _) => slots.entry(name).local = old,
            }
        }
        *touched = touched.map(|count| count.min(mark.bindings));
        self.place = mark.place;
    }

    pub(super) fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let mark = self.enter_scope();
        let result = inside(self);
        self.leave_scope(mark);
        result
    }

    /// Whether a type variable or a given has come into scope since `mark`.
    pub(super) fn has_refined(&self, mark: ScopeMark) -> bool {
        (self.place.rigid, self.place.givens) != (mark.place.rigid, mark.place.givens)
    }

    /// Whether a type variable has come into scope since `mark`.
    pub(super) fn has_opened_var(&self, mark: ScopeMark) -> bool {
        self.place.rigid != mark.place.rigid
    }

    /// The variables bound since `mark` have got their types only now, so no hole has touched those.
    pub(super) fn renew_bindings(&mut self, mark: ScopeMark) {
        self.scopes.touched[1] = self.scopes.touched[1].min(mark.bindings);
    }

    /// Brings a variable into scope, with no name to refer to it by.
    pub(super) fn open_var(&mut self, var: Var) {
        let kind = self.store.vars[var].kind;
        self.scopes.rigids.push(Rigid { var, outer: self.place.rigid, all: None });
        self.place.rigid = Some(self.scopes.rigids.len() as u32 - 1);
        self.scopes.bindings.push(Shadowed::Type(Name::ANONYMOUS, None, kind));
    }

    /// Opens a variable that a pattern leaves unnamed. Messages and holes still show it, so it takes a name
    /// that no variable near it has.
    pub(super) fn open_hidden_var(&mut self, var: Var) {
        const COMPARED: usize = 64;
        let (rigids, wanted) = (&self.scopes.rigids, self.store.vars[var].name);
        let chain = std::iter::successors(self.place.rigid, |&rigid| rigids[rigid as usize].outer);
        let near: smallvec::SmallVec<[Name; 16]> =
            chain.take(COMPARED).map(|rigid| self.store.vars[rigids[rigid as usize].var].name).collect();
        let (mut name, mut number) = (wanted, 0);
        while name != Name::ANONYMOUS && (near.contains(&name) || self.scopes.local_type(name).is_some()) {
            number += 1;
            name = self.store.names.intern(&format!("{}{number}", self.store.text(wanted)));
        }
        self.store.vars[var].name = name;
        self.open_var(var);
    }

    /// Brings a variable into scope under its own name.
    pub(super) fn bind_var(&mut self, var: Var) {
        self.open_var(var);
        self.name_var(self.store.vars[var].name, var);
    }

    pub(super) fn name_var(&mut self, name: Name, var: Var) {
        if name != Name::ANONYMOUS {
            let ty = self.store.var(var);
            self.name_type(name, ty);
            self.extend_scope(name, Binding::Type(var));
        }
    }

    /// Lets `name` stand for `ty` in the rest of the scope.
    pub(super) fn name_type(&mut self, name: Name, ty: Ty) {
        if name != Name::ANONYMOUS {
            let old = self.scopes.slot(name).ty.replace(ty);
            self.scopes.bindings.push(Shadowed::Type(name, old, Ty::STAR));
        }
    }

    pub(super) fn bind_local(&mut self, name: Ident, ty: Ty, annotated: bool) -> Local {
        let local = self.terms.locals.add(LocalInfo { name: name.name, span: name.span, ty });
        if name.name != Name::ANONYMOUS {
            let old = self.scopes.slot(name.name).local.replace(local);
            self.scopes.bindings.push(Shadowed::Term(name.name, old, local));
            // A name that no text can spell is not shown.
            if self.store.names.bytes(name.name)[0] != b'#' {
                self.extend_scope(name.name, Binding::Term(local));
                self.note(name.span, Subject::Binder { target: Target::Local(local), annotated }, ty, None);
            }
        }
        local
    }

    pub(super) fn extend_scope(&mut self, name: Name, binding: Binding) {
        self.place.scope = Some(self.terms.scopes.add(Scope { name, binding, outer: self.place.scope }));
    }

    /// An empty hole might have used anything in scope, though a type can use no term.
    pub(super) fn touch_scope(&mut self, terms_too: bool) {
        let end = self.scopes.bindings.len();
        for position in std::mem::replace(&mut self.scopes.touched[usize::from(terms_too)], end)..end {
            match self.scopes.bindings[position] {
                Shadowed::Type(_, _, kind) => self.touch(kind),
                Shadowed::Term(_, _, local) if terms_too => self.touch(self.terms.locals[local].ty),
                Shadowed::Term(..) => {}
            }
        }
    }

    /// The variables that a hole here depends on, outermost first.
    pub(super) fn rigid_vars(&mut self) -> Types {
        let Some(innermost) = self.place.rigid else { return Types::EMPTY };
        let rigids = &self.scopes.rigids;
        if let Some(all) = rigids[innermost as usize].all {
            return all;
        }
        let chain = std::iter::successors(Some(innermost), |&rigid| rigids[rigid as usize].outer);
        let mut vars: Vec<Var> = chain.map(|rigid| rigids[rigid as usize].var).collect();
        vars.reverse();
        let all = self.store.var_list(&vars);
        self.scopes.rigids[innermost as usize].all = Some(all);
        all
    }

    /// The module's own declarations first, then its imports.
    #[inline]
    pub(super) fn resolve_global(
        &mut self,
        namespace: Namespace,
        qualifier: Option<Name>,
        name: Name,
    ) -> Resolution {
        match (qualifier, self.scopes.own(namespace, name)) {
            (None, Some(global)) if self.options.terms.own_names_clash => {
                self.unless_imported_too(namespace, name, global)
            }
            (None, Some(global)) => Resolution::Found(global),
            _ => self.resolve_import(namespace, qualifier, name),
        }
    }

    #[inline(never)]
    fn resolve_import(&mut self, namespace: Namespace, qualifier: Option<Name>, name: Name) -> Resolution {
        let own = self.scopes.own(namespace, name);
        self.imported.lookup_beside(own, &mut self.store, namespace, qualifier, name)
    }

    fn unless_imported_too(&mut self, namespace: Namespace, name: Name, own: Global) -> Resolution {
        let rivals = self
            .declared
            .lasting
            .rivals
            .entry(own)
            .or_insert_with(|| self.imported.rivals(&self.store, namespace, name));
        if rivals.is_empty() { Resolution::Found(own) } else { Resolution::Ambiguous(rivals.clone()) }
    }

    /// §5.1: a name in a type is a type if there is one, else a constructor. A tick skips the types.
    pub(super) fn resolve_type_name(&mut self, path: ast::Path) -> Resolution {
        if !path.ticked {
            match self.resolve_global(Namespace::Type, path.qualifier, path.name) {
                Resolution::Missing => {}
                resolution => return resolution,
            }
        }
        match self.resolve_global(Namespace::Term, path.qualifier, path.name) {
            Resolution::Found(global) if self.store.owner(global).is_none() => Resolution::Missing,
            Resolution::Unknown(_) if !path.ticked => Resolution::Missing,
            resolution => resolution,
        }
    }

    pub(super) fn adopt(&mut self, source: Source<'_>, global: Global) -> Global {
        self.imported.adopt(&mut self.store, source, global)
    }

    /// Whether the name starts as a variable does.
    pub(super) fn is_lower_case(&self, name: Name) -> bool {
        self.store
            .text(name)
            .starts_with(|first: char| first == '_' || first.is_alphabetic() && !first.is_uppercase())
    }

    /// The names that are in scope here and not imported.
    pub(super) fn visible_names(&self, namespace: Namespace) -> impl Iterator<Item = Name> {
        let scopes = &self.scopes;
        let bound = scopes.bindings.iter().map(|&(Shadowed::Type(name, ..) | Shadowed::Term(name, ..))| name);
        scopes.own.0.names.iter().chain(&scopes.outermost).copied().chain(bound).filter(move |&name| {
            let slot = scopes.slots.get(name);
            let local = if namespace == Namespace::Type { slot.ty.is_some() } else { slot.local.is_some() };
            local || scopes.own(namespace, name).is_some()
        })
    }
}
