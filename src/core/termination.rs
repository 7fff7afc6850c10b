//! Which families are not seen to end.
//!
//! Arithmetic may take a type of kind `Int` for an integer only if no type is infinite: `N = N %+ 1` is no
//! integer, and neither is `Depth L`, where `L = List L` and `Depth (List a) = Depth a %+ 1`.
//!
//! The test is size-change termination (Lee, Jones and Ben-Amram, 2001): along every cycle of calls, some
//! argument becomes a proper part of itself. A cycle of tail calls is let through, since it builds nothing and
//! so is as harmless as a family that is stuck. A family can also loop with no cycle at all, by taking a type
//! function out of a value that the function is then applied to.

use std::collections::BTreeMap;

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Argument, Constructors, Context, FUEL, Global, Node, Plain, Reduce, Substitute, Ty, Var};

/// How many paths through one group of families are followed, for each of its calls.
const PATHS_PER_CALL: usize = 256;

/// A call, or a path of them.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Call {
    from: Global,
    to: Global,
    /// For a parameter and an argument that is a part of it, whether that part is proper.
    arcs: BTreeMap<(usize, usize), bool>,
    /// Something is built around the result.
    is_nested: bool,
}

impl Call {
    fn then(&self, next: &Call) -> Call {
        let mut arcs = BTreeMap::new();
        for (&(start, middle), &first) in &self.arcs {
            for (&(_, end), &second) in next.arcs.range((middle, 0)..(middle + 1, 0)) {
                *arcs.entry((start, end)).or_default() |= first || second;
            }
        }
        Call { from: self.from, to: next.to, arcs, is_nested: self.is_nested || next.is_nested }
    }

    fn may_repeat_for_ever(&self) -> bool {
        self.from == self.to
            && self.is_nested
            && !self.arcs.iter().any(|(&(start, end), &proper)| start == end && proper)
            && self.then(self) == *self
    }
}

/// The families among a module's declarations that may build an infinite type. An equation with a hole is
/// passed over.
pub(crate) fn endless_families(cx: &mut impl Context, declarations: &[Global]) -> Vec<Global> {
    // With nothing remembered, the fuel runs out in the same place whoever asks.
    let cx = &mut Plain::new(cx.store_mut());
    let (mut graph, mut nodes) = (DiGraph::<Global, Call>::new(), FxHashMap::<Global, NodeIndex>::default());
    for &global in declarations {
        let definition = &cx.store().globals[global].definition;
        if definition.is_family() && !definition.members().is_empty() && !cx.store().is_first_order {
            nodes.insert(global, graph.add_node(global));
        }
    }
    let mut endless = Vec::new();
    for node in graph.node_indices() {
        let family = graph[node];
        for equation in cx.store().globals[family].definition.members().to_vec() {
            cx.memo().refuel(FUEL);
            let Some(calls) = calls_of(cx, equation, |callee| nodes.contains_key(&callee)) else {
                endless.push(family);
                continue;
            };
            for call in calls {
                graph.add_edge(node, nodes[&call.to], call);
            }
        }
    }
    for group in tarjan_scc(&graph) {
        let families: FxHashSet<Global> = group.iter().map(|&node| graph[node]).collect();
        let calls = group.iter().flat_map(|&node| graph.edges(node)).map(|edge| edge.weight());
        if !ends(&calls.filter(|call| families.contains(&call.to)).collect()) {
            endless.extend(families);
        }
    }
    endless.sort_unstable();
    endless.dedup();
    endless
}

fn ends(calls: &FxHashSet<&Call>) -> bool {
    let mut paths: FxHashSet<Call> = calls.iter().map(|&call| call.clone()).collect();
    let mut pending: Vec<Call> =
        paths.iter().filter(|_| calls.iter().any(|call| call.is_nested)).cloned().collect();
    let mut onward = FxHashMap::<Global, Vec<&Call>>::default();
    calls.iter().for_each(|&call| onward.entry(call.from).or_default().push(call));
    while let Some(path) = pending.pop() {
        if path.may_repeat_for_ever() || paths.len() > PATHS_PER_CALL * calls.len() {
            return false;
        }
        let longer = onward.get(&path.to).into_iter().flatten().map(|call| path.then(call));
        pending.extend(longer.filter(|longer| paths.insert(longer.clone())));
    }
    true
}

/// The calls on the right of an equation, or `None` if it may loop in another way.
fn calls_of(cx: &mut impl Context, equation: Global, is_own: impl Fn(Global) -> bool) -> Option<Vec<Call>> {
    let shape = cx.shape(equation);
    let sides = cx.as_equality(shape.result).and_then(|(_, left, right)| Some((cx.applied(left)?, right)));
    let Some(((from, patterns), right)) =
        sides.filter(|_| !cx.store().has_holes(cx.store().globals[equation].classifier))
    else {
        return (!cx.memo().exhausted()).then(Vec::new);
    };
    let (parts, used) = (Parts::of(cx, &patterns), cx.free_vars(&[right]));
    if used.iter().any(|var| parts.smuggled.contains(var)) {
        return None;
    }
    let (mut calls, mut pending, mut seen) = (Vec::new(), vec![(right, false)], FxHashSet::default());
    while let Some((ty, is_nested)) = pending.pop() {
        let reduced = cx.whnf(ty);
        if !seen.insert((reduced, is_nested)) {
            continue;
        }
        let (head, arguments) = cx.store().spine(reduced);
        match cx.node(head) {
            Node::Con(to) if is_own(to) => {
                let mut arcs = BTreeMap::new();
                for (end, argument) in arguments.iter().enumerate() {
                    let within = parts.within.get(&cx.whnf(argument.value()));
                    arcs.extend(within.into_iter().flatten().map(|&(start, proper)| ((start, end), proper)));
                }
                let kinds = (cx.kind_of(reduced), cx.kind_of(right));
                let is_saturated = cx.store().is_saturated(to, &arguments) && kinds.0 == kinds.1;
                calls.push(Call { from, to, arcs, is_nested: is_nested || !is_saturated });
            }
            // A part of a pattern would no longer be what it seems.
            Node::Bind(_, vars, _)
                if cx.store().bound_vars(vars).iter().any(|var| shape.vars.contains(var)) =>
            {
                return None;
            }
            _ => cx.store().visit_children(head, |part| pending.push((part, true))),
        }
        pending.extend(arguments.iter().map(|argument| (argument.value(), true)));
    }
    (!cx.memo().exhausted()).then_some(calls)
}

/// What the patterns of an equation are made of.
#[derive(Default)]
struct Parts {
    /// For each part, the patterns that it is in, and whether it is a proper part of each.
    within: FxHashMap<Ty, Vec<(usize, bool)>>,
    /// The variables that may be type functions, at a kind that nothing bounds by the kinds of the patterns.
    smuggled: Vec<Var>,
}

impl Parts {
    fn of(cx: &mut impl Context, patterns: &[Argument]) -> Parts {
        let (mut parts, ties_kinds) = (Parts::default(), ties_kinds(cx, patterns));
        for (position, pattern) in patterns.iter().enumerate() {
            let (mut pending, mut seen) = (vec![(pattern.value(), false, ties_kinds)], FxHashSet::default());
            while let Some((ty, proper, is_hidden)) = pending.pop() {
                let reduced = cx.whnf(ty);
                if !seen.insert((reduced, is_hidden)) {
                    continue;
                }
                parts.within.entry(reduced).or_default().push((position, proper));
                let (head, arguments) = cx.store().spine(reduced);
                match cx.node(head) {
                    Node::Var(var)
                        if is_hidden && may_be_function(cx, cx.store().vars[var].kind, |_| true) =>
                    {
                        parts.smuggled.push(var)
                    }
                    _ => cx.store().visit_children(head, |part| pending.push((part, true, is_hidden))),
                }
                let is_hidden = is_hidden || !arguments.is_empty() && may_hide_function(cx, head);
                pending.extend(arguments.iter().map(|argument| (argument.value(), true, is_hidden)));
            }
        }
        parts
    }
}

/// Whether a variable stands twice in the kind arguments. A family that tests two kinds for equality is
/// Girard's J, with which a type function can loop.
fn ties_kinds(cx: &impl Context, patterns: &[Argument]) -> bool {
    let kinds = patterns.iter().filter(|pattern| matches!(pattern, Argument::Kind(_)));
    let (mut pending, mut seen) = (kinds.map(|kind| kind.value()).collect::<Vec<_>>(), FxHashSet::default());
    while let Some(kind) = pending.pop() {
        if cx.store().may_mention(kind, Var::FIRST) {
            if !seen.insert(kind) {
                return true;
            }
            pending.extend(cx.store().children(kind));
        }
    }
    false
}

/// Whether a constructor takes a type function, or a type of a kind that its result does not show.
fn may_hide_function(cx: &mut impl Context, constructor: Ty) -> bool {
    let (mut kind, mut parameters) = (cx.kind_of(constructor), Vec::new());
    // A `forall` may stand after a parameter too.
    loop {
        kind = match cx.view(kind) {
            Node::Arrow(parameter, result) => {
                parameters.push(parameter);
                result
            }
            Node::Bind(_, _, body) => body,
            _ => break,
        };
    }
    let shown = cx.free_vars(&[kind]);
    parameters.into_iter().any(|parameter| may_be_function(cx, parameter, |var| !shown.contains(&var)))
}

/// Whether a kind mentions an arrow, or a variable that `is_open` picks.
fn may_be_function(cx: &impl Context, kind: Ty, is_open: impl Fn(Var) -> bool) -> bool {
    let (mut pending, mut seen) = (vec![kind], FxHashSet::default());
    while let Some(kind) = pending.pop() {
        match cx.node(kind) {
            Node::Arrow(..) | Node::Bind(..) => return true,
            Node::Var(var) if is_open(var) => return true,
            _ if seen.insert(kind) => pending.extend(cx.store().children(kind)),
            _ => {}
        }
    }
    false
}
