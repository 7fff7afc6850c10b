//! Roles: what it takes for `T a` to have the representation of `T b`.
//!
//! A parameter is representational if a field holds it, nominal if a family, a class, an index or a variable's
//! argument could tell a newtype from what it wraps, and otherwise phantom.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Argument, Constructors, Context, Definition, Global, Node, Reduce, Role, Store, Ty, Var};

impl Store {
    /// The role of a type argument of a data type, class or family.
    pub fn role(&self, former: Global, position: usize) -> Role {
        self.globals[former].details().roles.get(position).copied().unwrap_or(Role::Nominal)
    }
}

/// Gives the data types of one recursive group their most lenient roles. A role that is set already, by an
/// annotation, is never lowered. Where it has to be raised, the data type and the position are returned.
pub(crate) fn infer_roles(cx: &mut impl Context, group: &[Global]) -> Vec<(Global, usize)> {
    let store = cx.store_mut();
    let mut annotated = Vec::new();
    for &data in group {
        let info = &store.globals[data];
        if matches!(info.definition, Definition::Data { .. } | Definition::Struct { .. })
            && !info.details().is_open
        {
            let (arity, _) = store.arity_and_result(info.classifier);
            annotated.push((data, info.details().roles.clone()));
            if arity > 0 {
                store.globals[data].details_mut().roles.resize(arity, Role::Phantom);
            }
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &(data, _) in &annotated {
            for (position, needed) in roles_to_raise(cx, data) {
                cx.store_mut().globals[data].details_mut().roles[position] = needed;
                changed = true;
            }
        }
    }
    let store = cx.store();
    let raised = annotated.iter().flat_map(|(data, written)| {
        (0..written.len()).filter(|&at| written[at] < store.role(*data, at)).map(|at| (*data, at))
    });
    raised.collect()
}

/// The positions whose role is more lenient than the constructors allow, each with the role that it needs.
pub(crate) fn roles_to_raise(cx: &mut impl Context, data: Global) -> Vec<(usize, Role)> {
    let info = &cx.store().globals[data];
    // The constructors of a data family are not all known.
    let least = if info.details().is_open { Role::Nominal } else { Role::Phantom };
    let mut needed = vec![least; info.details().roles.len()];
    if needed.is_empty() {
        return Vec::new();
    }
    for constructor in info.definition.members().to_vec() {
        let shape = cx.shape_of(cx.store().globals[constructor].classifier);
        let stored = shape.context.iter().chain(&shape.fields);
        let mut uses: Vec<_> = stored.map(|&ty| (ty, Role::Representational)).collect();
        let mut parameters: Vec<Option<Var>> = Vec::new();
        for argument in cx.store().spine(shape.result).1 {
            let Argument::Type(argument) = argument else { continue };
            parameters.push(match cx.view(argument) {
                Node::Var(var) if !parameters.contains(&Some(var)) => Some(var),
                _ => {
                    uses.push((argument, Role::Nominal));
                    None
                }
            });
        }
        let roles = roles_of_vars(cx, uses);
        for (needed, parameter) in needed.iter_mut().zip(parameters) {
            let role =
                parameter.map_or(Role::Nominal, |var| roles.get(&var).copied().unwrap_or(Role::Phantom));
            *needed = role.max(*needed);
        }
    }
    let needed = needed.into_iter().enumerate();
    needed.filter(|&(position, role)| role > cx.store().role(data, position)).collect()
}

/// The strictest role at which each variable stands in these types.
fn roles_of_vars(cx: &mut impl Context, mut pending: Vec<(Ty, Role)>) -> FxHashMap<Var, Role> {
    let (mut roles, mut seen) = (FxHashMap::default(), FxHashSet::default());
    while let Some((ty, role)) = pending.pop() {
        if role == Role::Phantom || !seen.insert((ty, role == Role::Nominal)) {
            continue;
        }
        let reduced = cx.whnf(ty);
        let store = cx.store();
        let (head, arguments) = store.spine(reduced);
        match store.node(head) {
            Node::Var(var) => {
                let known = roles.entry(var).or_insert(role);
                *known = role.max(*known);
            }
            Node::Hole(..) => continue,
            _ => store.visit_children(head, |part| pending.push((part, role))),
        }
        let types = arguments.iter().filter(|argument| matches!(argument, Argument::Type(_)));
        pending.extend(types.enumerate().map(|(position, argument)| match (store.node(head), role) {
            (Node::Con(former), Role::Representational) => (argument.value(), store.role(former, position)),
            _ => (argument.value(), Role::Nominal),
        }));
    }
    roles
}
