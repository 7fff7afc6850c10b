//! Roles: what it takes for `T a` to have the representation of `T b`.
//!
//! A parameter is representational if a field holds it, nominal if a family, a class, an index or a variable's
//! argument could tell a newtype from what it wraps, and otherwise phantom.

use smallvec::SmallVec;

use super::{Argument, Cache, Constructors, Context, Definition, Global, Node, Reduce, Role, Store, Ty, Var};

impl Store {
    /// The role of a type argument of a data type, class or family.
    pub fn role(&self, former: Global, position: usize) -> Role {
        self.globals[former].details().roles.get(position).copied().unwrap_or(Role::Nominal)
    }
}

/// Gives the data types of one recursive group their most lenient roles. A role that is set already, by an
/// annotation, is never lowered.
pub(crate) fn infer_roles(cx: &mut impl Context, group: &[Global]) {
    let store = cx.store_mut();
    let mut closed = Vec::new();
    for &data in group {
        let info = &store.globals[data];
        if matches!(info.definition, Definition::Data { .. } | Definition::Struct { .. })
            && !info.details().is_open
        {
            let (arity, _) = store.arity_and_result(info.classifier);
            closed.push(data);
            if arity > 0 {
                store.globals[data].details_mut().roles.resize(arity, Role::Phantom);
            }
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &data in &closed {
            for (position, needed) in roles_to_raise(cx, data) {
                cx.store_mut().globals[data].details_mut().roles[position] = needed;
                changed = true;
            }
        }
    }
}

/// The positions whose role is more lenient than the constructors allow, each with the role that it needs.
pub(crate) fn roles_to_raise(cx: &mut impl Context, data: Global) -> Vec<(usize, Role)> {
    let info = &cx.store().globals[data];
    // The constructors of a data family are not all known.
    let least = if info.details().is_open { Role::Nominal } else { Role::Phantom };
    let mut needed = Roles::from_elem(least, info.details().roles.len());
    let mut uses = Uses::new();
    for index in 0..info.definition.members().len() {
        // A nominal role cannot be raised.
        if (0..needed.len()).all(|position| cx.store().role(data, position) == Role::Nominal) {
            break;
        }
        let constructor = cx.store().globals[data].definition.members()[index];
        let shape = cx.shape_of(cx.store().globals[constructor].classifier);
        uses.extend(shape.context.iter().chain(&shape.fields).map(|&ty| (ty, Role::Representational)));
        let mut parameters = SmallVec::<[Option<Var>; 8]>::new();
        for argument in cx.store().spine(shape.result).1 {
            let Argument::Type(argument) = argument else { continue };
            match cx.view(argument) {
                Node::Var(var) if !parameters.contains(&Some(var)) => parameters.push(Some(var)),
                _ => {
                    uses.push((argument, Role::Nominal));
                    needed.get_mut(parameters.len()).into_iter().for_each(|role| *role = Role::Nominal);
                    parameters.push(None);
                }
            }
        }
        visit_vars(cx, &mut uses, |var, role| {
            let position = parameters.iter().position(|&parameter| parameter == Some(var));
            if let Some(needed) = position.and_then(|position| needed.get_mut(position)) {
                *needed = role.max(*needed);
            }
        });
    }
    let needed = needed.into_iter().enumerate();
    needed.filter(|&(position, role)| role > cx.store().role(data, position)).collect()
}

type Roles = SmallVec<[Role; 8]>;
type Uses = SmallVec<[(Ty, Role); 16]>;

/// Empties `pending`, and calls `visit` with each variable in those types and each role at which it stands.
fn visit_vars(cx: &mut impl Context, pending: &mut Uses, mut visit: impl FnMut(Var, Role)) {
    let mut seen = Cache::default();
    while let Some((ty, role)) = pending.pop() {
        let is_closed = !cx.store().has_metas(ty) && !cx.store().may_mention(ty, Var::FIRST);
        if role == Role::Phantom || is_closed || seen.get((ty, role == Role::Nominal)).is_some() {
            continue;
        }
        seen.put((ty, role == Role::Nominal), ());
        let reduced = cx.whnf(ty);
        let store = cx.store();
        let (head, arguments) = store.spine(reduced);
        match store.node(head) {
            Node::Var(var) => visit(var, role),
            Node::Hole(..) => continue,
            _ => store.visit_children(head, |part| pending.push((part, role))),
        }
        let types = arguments.iter().filter(|argument| matches!(argument, Argument::Type(_)));
        for (position, argument) in types.enumerate() {
            pending.push(match (store.node(head), role) {
                (Node::Con(former), Role::Representational) => {
                    (argument.value(), store.role(former, position))
                }
                _ => (argument.value(), Role::Nominal),
            });
        }
    }
}
