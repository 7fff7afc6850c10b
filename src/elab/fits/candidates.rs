//! The names in scope at a hole, indexed by what each gives when applied, so that few need be tried.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Advisor, TRIES};
use crate::core::{
    Binding, Context, Definition, FUEL, Global, HoleSort, Lift, Namespace, Node, Origin, Quantifier, Reduce,
    Scope, ScopeId, Sparse, Store, Ty, Vars,
};
use crate::elab::imported::Resolution;
use crate::elab::{Elaborator, Target};
use crate::source::Name;

/// How many of the nearest local bindings are looked at.
const BINDINGS: usize = 256;
/// The most holes that a name is applied to.
const ARGUMENTS: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// As it must be written, with a tick if it needs one.
    pub name: Name,
    pub target: Target,
    pub classifier: Ty,
}

impl Candidate {
    pub fn as_type(self, cx: &mut Elaborator<'_>) -> Option<Ty> {
        match self.target {
            Target::Global(global) if cx.store.owner(global).is_some() => {
                Some(cx.intern(Node::Promoted(global)))
            }
            Target::Global(global) => Some(cx.store.con(global)),
            Target::Var(var) => Some(cx.store.var(var)),
            Target::Local(_) => None,
        }
    }
}

/// Two kinds or types unify only if they have the same head, or one has [`Head::Any`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Any,
    Named(Global),
    Other(std::mem::Discriminant<Node>),
}

impl Head {
    /// A variable may be solved, or be equal to something by a given.
    fn of(cx: &mut Elaborator<'_>, ty: Ty) -> Head {
        let reduced = cx.whnf(cx.store.base(ty));
        match cx.store.head(reduced) {
            _ if cx.is_wild(reduced) || cx.is_family_application(reduced) => Head::Any,
            Node::Var(_) | Node::Bind(Quantifier::Forall, ..) => Head::Any,
            Node::Con(global) => Head::Named(global),
            other => Head::Other(std::mem::discriminant(&other)),
        }
    }

    /// `None` if the goal says nothing.
    pub fn of_goal(cx: &mut Elaborator<'_>, goal: Ty) -> Option<Head> {
        let reduced = cx.expose(cx.store.base(goal));
        (!cx.is_wild(reduced) && !matches!(cx.node(reduced), Node::Bind(Quantifier::Forall, ..)))
            .then(|| Head::of(cx, reduced))
    }
}

/// The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Rank {
    fits_anything: bool,
    needs_holes: bool,
    source: Provenance,
    pub holes: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Provenance {
    Variable,
    Constructor,
    Module,
    BuiltIn,
    Import,
    Promotion,
}

pub(super) struct Table {
    pub all: Vec<Candidate>,
    names: Sparse<bool>,
    /// Each list is in order of rank.
    by_head: FxHashMap<Option<Head>, Vec<(Rank, Candidate)>>,
}

impl Table {
    pub fn new(cx: &mut Elaborator<'_>, all: Vec<Candidate>, sort: HoleSort) -> Table {
        let (mut filed, mut names) = (FxHashMap::<_, Vec<_>>::default(), Sparse::default());
        for &candidate in &all {
            names.set(candidate.name, true);
            let source = provenance(&cx.store, candidate.target, sort);
            let (mut ty, mut holes, mut bound) = (cx.store.base(candidate.classifier), 0, Vars::new());
            let mut file = |head, fits_anything, holes| {
                let rank = Rank { fits_anything, needs_holes: holes > 0, source, holes };
                // No later one is ever tried, even if every local name hides one of these.
                match filed.entry((head, rank)).or_default() {
                    alike if alike.len() < TRIES + BINDINGS => alike.push(candidate),
                    _ => {}
                }
            };
            file(None, false, 0);
            let mut is_constrained = false;
            cx.memo().refuel(FUEL);
            while holes <= ARGUMENTS && cx.memo().burn() {
                let reduced = cx.whnf(ty);
                ty = match cx.node(reduced) {
                    Node::Bind(Quantifier::Forall, binders, body) => {
                        // An axiom takes a coercion for each type variable.
                        holes += usize::from(sort == HoleSort::Coercion && !cx.store.binds_kind(binders));
                        bound.extend(cx.store.bound_vars(binders));
                        body
                    }
                    Node::Constrained(_, body) => {
                        is_constrained = true;
                        body
                    }
                    node => {
                        let is_bound =
                            matches!(cx.store.head(reduced), Node::Var(var) if bound.contains(&var));
                        // `id ?` fits every hole, and so says nothing about any.
                        let is_idle =
                            is_bound && matches!(node, Node::Var(_)) && holes > 0 && !is_constrained;
                        if !is_idle || source == Provenance::Variable {
                            file(Some(Head::of(cx, reduced)), is_bound || cx.is_wild(reduced), holes);
                        }
                        let Node::Arrow(_, result) = node else { break };
                        holes += 1;
                        result
                    }
                };
            }
        }
        let mut by_head: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for ((head, rank), alike) in filed {
            by_head.entry(head).or_default().extend(alike.into_iter().map(|candidate| (rank, candidate)));
        }
        by_head.values_mut().for_each(|attempts| attempts.sort_by_key(|&(rank, _)| rank));
        Table { names, all, by_head }
    }

    pub fn has(&self, name: Name) -> bool {
        self.names.get(name)
    }

    /// The candidates that may fit a goal with this head, each with the holes that it would take.
    pub fn attempts(&self, head: Option<Head>) -> impl Iterator<Item = (Rank, Candidate)> {
        let flexible = head.filter(|&head| head != Head::Any).map(|_| Some(Head::Any));
        std::iter::once(head).chain(flexible).filter_map(|head| self.by_head.get(&head)).flatten().copied()
    }
}

fn provenance(store: &Store, target: Target, sort: HoleSort) -> Provenance {
    let Target::Global(global) = target else { return Provenance::Variable };
    match store.globals[global].origin {
        _ if store.owner(global).is_some() && sort == HoleSort::Type => Provenance::Promotion,
        _ if store.owner(global).is_some() => Provenance::Constructor,
        Origin::Local => Provenance::Module,
        Origin::BuiltIn | Origin::Tuple(..) => Provenance::BuiltIn,
        Origin::Imported(_) => Provenance::Import,
    }
}

impl Advisor<'_> {
    /// Innermost first.
    pub(super) fn bindings(&self, scope: Option<ScopeId>) -> impl Iterator<Item = Scope> {
        let scopes = &self.cx.terms.scopes;
        std::iter::successors(scope, |&scope| scopes[scope].outer).map(|scope| scopes[scope]).take(BINDINGS)
    }

    pub(super) fn local(&self, Scope { name, binding, .. }: Scope) -> Candidate {
        match binding {
            Binding::Type(var) => {
                Candidate { name, target: Target::Var(var), classifier: self.store().vars[var].kind }
            }
            Binding::Term(local) => {
                Candidate { name, target: Target::Local(local), classifier: self.cx.terms.locals[local].ty }
            }
        }
    }

    /// The variables that a hole of this sort can name, innermost first.
    pub(super) fn locals(&mut self, scope: Option<ScopeId>, sort: HoleSort) -> Vec<Candidate> {
        let scope = scope.filter(|_| self.qualifier.is_none());
        let (mut seen, mut locals) = (FxHashSet::from_iter([Name::ANONYMOUS]), Vec::new());
        for candidate in self.bindings(scope).map(|scope| self.local(scope)) {
            let is_type = matches!(candidate.target, Target::Var(_));
            if is_type == (sort == HoleSort::Type)
                && seen.insert(candidate.name)
                && candidate.classifier != Ty::SORT
            {
                locals.push(candidate);
            }
        }
        // A variable of an equality type is a coercion, and no term.
        let is_coercion = sort == HoleSort::Coercion;
        locals.retain(|local| self.cx.as_equality(local.classifier).is_some() == is_coercion);
        locals
    }

    pub(super) fn table(&mut self, sort: HoleSort) -> Rc<Table> {
        let namespace = match sort {
            HoleSort::Type => Namespace::Type,
            HoleSort::Term => Namespace::Term,
            HoleSort::Coercion => Namespace::Axiom,
        };
        if let Some(table) = &self.tables[namespace as usize] {
            return Rc::clone(table);
        }
        let mut all = self.globals(namespace);
        if namespace == Namespace::Type {
            let types: FxHashSet<_> = all.iter().map(|candidate| candidate.name).collect();
            for mut constructor in self.globals(Namespace::Term) {
                let Target::Global(global) = constructor.target else { continue };
                let Some(Ok(kind)) = self.store().owner(global).map(|_| self.cx.promoted_kind(global)) else {
                    continue;
                };
                if self.style.haskell || types.contains(&constructor.name) {
                    let ticked = format!("'{}", self.store().text(constructor.name));
                    constructor.name = self.cx.store.names.intern(&ticked);
                }
                all.push(Candidate { classifier: kind, ..constructor });
            }
        }
        all.retain(|&candidate| (self.admits)(self.text(candidate)));
        Rc::clone(self.tables[namespace as usize].insert(Rc::new(Table::new(&mut self.cx, all, sort))))
    }

    /// The module's own, then the built-in, then the imported. They are all words, or all operators.
    fn globals(&mut self, namespace: Namespace) -> Vec<Candidate> {
        let (cx, qualifier) = (&mut self.cx, self.qualifier);
        let built_in: &[Global] = if self.style.haskell { &[] } else { &Global::NAMED };
        let own = self.declarations.iter().chain(built_in).copied().filter(|_| qualifier.is_none());
        let own = own.filter(|&global| cx.store.globals[global].definition.namespace() == namespace);
        let mut named: Vec<_> = own.map(|global| (cx.store.globals[global].name, global)).collect();
        for name in cx.imported.names(namespace, qualifier.map(|it| cx.store.text(it))) {
            let name = cx.store.names.intern(name);
            if let Resolution::Found(global) = cx.imported.lookup(&mut cx.store, namespace, qualifier, name) {
                named.push((name, global));
            }
        }
        if namespace == Namespace::Term && !self.style.haskell {
            named.push((cx.store.names.intern("[]"), Global::NIL));
        }
        let (store, mut seen) = (&cx.store, Sparse::<bool>::default());
        seen.set(Name::ANONYMOUS, true);
        let is_word = |name| {
            store.names.bytes(name).iter().all(u8::is_ascii_alphanumeric)
                || store.text(name).chars().all(crate::syntax::is_word)
        };
        named.retain(|&(name, global)| {
            let is_instance = matches!(store.globals[global].definition, Definition::Instance(_));
            let is_wanted = match self.is_infix {
                true => !store.text(name).contains(crate::syntax::is_word),
                false => is_word(name) || global == Global::NIL,
            };
            is_wanted && !is_instance && !std::mem::replace(seen.entry(name), true)
        });
        let candidate = |(name, global): (Name, Global)| Candidate {
            name,
            target: Target::Global(global),
            classifier: store.globals[global].classifier,
        };
        named.into_iter().map(candidate).collect()
    }
}
