//! Which declarations differ between two elaborations of one module.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Definition, Details, Global, GlobalInfo, HoleForm, HoleInfo, Namespace, Node, Origin, Program, Sparse,
    Store, Ty, TyVec, Var,
};
use crate::source::{Name, deep};

/// How the declarations of a new program stand to those of an old one.
pub(crate) struct Comparison {
    /// For each old declaration, the new one of the same name.
    pub successors: Sparse<Option<Global>>,
    /// The old declarations that are gone or different.
    pub stale: Vec<Global>,
    /// The new ones that are new or different, or that mention one that is, however indirectly.
    pub changed: Vec<Global>,
}

/// Spans, terms and the numbering of handles make no difference.
pub(crate) fn compare(old: &Program, new: &Program) -> Comparison {
    let mut matcher = Matcher {
        old: &old.store,
        new: &new.store,
        globals: Sparse::default(),
        types: Sparse::default(),
        vars: Sparse::default(),
        taken: Sparse::default(),
    };
    let mut by_name: FxHashMap<_, _> =
        new.store.globals.iter().map(|(it, _)| (key(&new.store, it), it)).collect();
    for (global, _) in old.store.globals.iter() {
        matcher.globals.set(global, by_name.remove(&key(&old.store, global)));
    }
    let (mut stale, mut is_same) = (Vec::new(), Sparse::default());
    for &global in &old.declarations {
        match matcher.globals.get(global).filter(|&successor| matcher.declaration(global, successor)) {
            Some(successor) => is_same.set(successor, true),
            None => stale.push(global),
        }
    }
    let different = new.declarations.iter().copied().filter(|&global| !is_same.get(global));
    Comparison { successors: matcher.globals, stale, changed: with_dependents(new, different.collect()) }
}

fn key(store: &Store, global: Global) -> (Option<&str>, bool, Namespace, &str) {
    let GlobalInfo { name, origin, ref definition, .. } = store.globals[global];
    let home = if let Origin::Imported(home) = origin { Some(store.text(home)) } else { None };
    (home, origin == Origin::Local, definition.namespace(), store.text(name))
}

struct Matcher<'m> {
    old: &'m Store,
    new: &'m Store,
    globals: Sparse<Option<Global>>,
    /// What each old type was last compared with, and whether they were the same.
    types: Sparse<Option<(Ty, bool)>>,
    /// Variables are paired one to one, as they are met.
    vars: Sparse<Option<Var>>,
    taken: Sparse<bool>,
}

impl Matcher<'_> {
    fn name(&self, old: Name, new: Name) -> bool {
        self.old.text(old) == self.new.text(new)
    }

    fn names(&self, old: &[Name], new: &[Name]) -> bool {
        old.len() == new.len() && old.iter().zip(new).all(|(&old, &new)| self.name(old, new))
    }

    fn global(&self, old: Global, new: Global) -> bool {
        match self.old.globals[old].origin {
            Origin::BuiltIn => old == new,
            tuple @ Origin::Tuple(..) => tuple == self.new.globals[new].origin,
            _ => self.globals.get(old) == Some(new),
        }
    }

    fn all_globals(&self, old: &[Global], new: &[Global]) -> bool {
        old.len() == new.len() && old.iter().zip(new).all(|(&old, &new)| self.global(old, new))
    }

    fn declaration(&mut self, old: Global, new: Global) -> bool {
        let (old, new) = (&self.old.globals[old], &self.new.globals[new]);
        let ((old_types, old_globals), (new_types, new_globals)) =
            (parts(self.old, old), parts(self.new, new));
        let form = |definition: &Definition| match *definition {
            Definition::Term(_) => (std::mem::discriminant(&Definition::Signed), None),
            Definition::Family { arity, ref equations } => {
                (std::mem::discriminant(definition), Some((arity, equations.is_some())))
            }
            _ => (std::mem::discriminant(definition), None),
        };
        let labels =
            |details: &Details| [&details.labels[..], details.selects.map(|it| it.0).as_slice()].concat();
        let rest = |details: &Details| Details {
            labels: Vec::new(),
            selects: None,
            associated: Vec::new(),
            default: None,
            ..details.clone()
        };
        form(&old.definition) == form(&new.definition)
            && old.fixity == new.fixity
            && self.all_globals(&old_globals, &new_globals)
            && self.all(&old_types, &new_types)
            && (old.details.is_none() && new.details.is_none()
                || self.names(&labels(old.details()), &labels(new.details()))
                    && rest(old.details()) == rest(new.details()))
    }

    fn all(&mut self, old: &[Ty], new: &[Ty]) -> bool {
        old.len() == new.len() && old.iter().zip(new).all(|(&old, &new)| self.ty(old, new))
    }

    fn ty(&mut self, old: Ty, new: Ty) -> bool {
        if let Some((_, is_same)) = self.types.get(old).filter(|&(compared, _)| compared == new) {
            return is_same;
        }
        let (from, to) = (self.old, self.new);
        let is_same = deep(|| match (from.node(old), to.node(new)) {
            (Node::Var(old), Node::Var(new)) => self.var(old, new),
            (Node::Con(old), Node::Con(new)) | (Node::Promoted(old), Node::Promoted(new)) => self.global(old, new),
            (Node::Int(old), Node::Int(new)) => old == new,
            (Node::Literal(old, kind), Node::Literal(new, other)) => self.name(old, new) && self.global(kind, other),
            (Node::Bind(a, old, _), Node::Bind(b, new, _)) => a == b && self.all(from.items(old), to.items(new)),
            (Node::Record(old, _), Node::Record(new, _)) | (Node::Variant(old, _), Node::Variant(new, _)) => {
                self.names(from.label_names(old), to.label_names(new))
            }
            (Node::Hole(old, ..), Node::Hole(new, ..)) => self.hole(from.holes[old], to.holes[new]),
            (old, new) => std::mem::discriminant(&old) == std::mem::discriminant(&new),
        } && self.all(&from.children(old), &to.children(new)));
        let spelling = |store: &Store, ty| store.synonyms.get(&ty).map(|it| store.text(it.name).to_owned());
        let is_same = is_same && spelling(from, old) == spelling(to, new);
        self.types.set(old, Some((new, is_same)));
        is_same
    }

    fn var(&mut self, old: Var, new: Var) -> bool {
        if self.vars.get(old).is_some() || self.taken.get(new) {
            return self.vars.get(old) == Some(new);
        }
        let (a, b) = (self.old.vars[old], self.new.vars[new]);
        let is_same = (a.may_be_singleton, a.is_inferred) == (b.may_be_singleton, b.is_inferred)
            && self.name(a.name, b.name)
            && self.ty(a.kind, b.kind);
        self.vars.set(old, is_same.then_some(new));
        self.taken.set(new, is_same);
        is_same
    }

    fn hole(&mut self, old: HoleInfo, new: HoleInfo) -> bool {
        let names = |info: HoleInfo| {
            let unbound = if let HoleForm::Unbound(name) = info.form { Some(name) } else { None };
            [info.name, info.imported, unbound].map(|name| name.unwrap_or(Name::ANONYMOUS))
        };
        (old.form == HoleForm::Empty) == (new.form == HoleForm::Empty)
            && self.names(&names(old), &names(new))
            && self.all(self.old.items(old.parameters), self.new.items(new.parameters))
            && self.ty(old.classifier, new.classifier)
    }
}

/// The types and the declarations that a declaration holds.
fn parts(store: &Store, info: &GlobalInfo) -> (TyVec, smallvec::SmallVec<[Global; 4]>) {
    let (mut types, mut globals) = (TyVec::from_slice(&[info.classifier]), smallvec::SmallVec::new());
    globals.extend_from_slice(info.definition.members());
    match info.definition {
        Definition::Alias(body) => types.push(body),
        Definition::Struct { parameters, fields, .. } => {
            types.extend(store.copy(parameters).into_iter().chain([fields]))
        }
        Definition::Class { parameters, superclasses, signatures, .. } => types.extend(
            store.items(parameters).iter().chain(store.items(superclasses)).copied().chain([signatures]),
        ),
        Definition::Constructor { data: owner }
        | Definition::Method { class: owner }
        | Definition::Equation { family: owner } => globals.push(owner),
        _ => {}
    }
    if let Some(Details { selects, associated, default, .. }) = info.details.as_deref() {
        globals.extend(selects.map(|it| it.1).iter().chain(associated).chain(default).copied());
    }
    (types, globals)
}

/// A declaration or a type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Vertex {
    Global(Global),
    Type(Ty),
}

/// `changed`, and the declarations that lead to one of them.
fn with_dependents(program: &Program, changed: Vec<Global>) -> Vec<Global> {
    let store = &program.store;
    if changed.iter().all(|&global| store.globals[global].is_plain_value()) {
        return changed;
    }
    let mut users = Vec::new();
    for (ty, entry) in store.table.entries.iter() {
        let mut mention = |part| users.push((part, Vertex::Type(ty)));
        store.visit_children(ty, |child| mention(Vertex::Type(child)));
        match entry.node {
            Node::Con(global) | Node::Promoted(global) => mention(Vertex::Global(global)),
            Node::Var(var) => mention(Vertex::Type(store.vars[var].kind)),
            Node::Hole(hole, ..) => {
                store.holes.get(hole).into_iter().for_each(|it| mention(Vertex::Type(it.classifier)))
            }
            _ => {}
        }
    }
    for &global in &program.declarations {
        let (types, globals) = parts(store, &store.globals[global]);
        let parts = types.into_iter().map(Vertex::Type).chain(globals.into_iter().map(Vertex::Global));
        users.extend(parts.map(|part| (part, Vertex::Global(global))));
    }
    users.sort_unstable();
    let mut pending: Vec<Vertex> = changed.into_iter().map(Vertex::Global).collect();
    let mut reached: FxHashSet<Vertex> = pending.iter().copied().collect();
    while let Some(next) = pending.pop() {
        let edges =
            users[users.partition_point(|edge| edge.0 < next)..].iter().take_while(|edge| edge.0 == next);
        pending.extend(edges.map(|edge| edge.1).filter(|&user| reached.insert(user)));
    }
    program.declarations.iter().copied().filter(|&global| reached.contains(&Vertex::Global(global))).collect()
}
