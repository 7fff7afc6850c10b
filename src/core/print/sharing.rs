//! A coercion is a graph, and may be exponentially larger as a tree. Such a one is printed with a name for each
//! shared part: `#{let g = co (F#0 (refl Int)) in co ((refl Pair) g g)}`.

use pretty::DocAllocator;
use rustc_hash::FxHashMap;

use super::Named;
use super::layout::{Doc, Layout};
use super::types::{ATOM, Level};
use crate::core::{Coercion, CoercionId, Part, Terms};
use crate::source::deep;

/// A tree is written out unless it has this many nodes for each one of the graph.
const GROWTH: usize = 16;

#[derive(Default)]
struct Graph {
    /// The size of each node as a tree, and how often it is met.
    nodes: FxHashMap<CoercionId, (usize, u32)>,
    /// Each after its parts.
    order: Vec<CoercionId>,
}

impl Graph {
    /// Gives the size. What is under a binder cannot be named outside it, and counts as a graph of its own.
    fn add(&mut self, terms: &Terms, coercion: CoercionId) -> usize {
        if let Some((size, uses)) = self.nodes.get_mut(&coercion) {
            *uses += 1;
            return *size;
        }
        let (mut size, mut parts) = (1usize, Vec::new());
        if !matches!(terms.coercions[coercion], Coercion::Bind(..)) {
            terms.push_parts(Part::Coercion(coercion), &mut parts);
        }
        for part in parts {
            if let Part::Coercion(part) = part {
                size = size.saturating_add(deep(|| self.add(terms, part)));
            }
        }
        self.nodes.insert(coercion, (size, 1));
        self.order.push(coercion);
        size
    }
}

impl<'d> Layout<'d, '_, '_> {
    /// A coercion that is no part of another, or is the body of a binder.
    pub(super) fn whole_coercion(&mut self, coercion: CoercionId, level: Level) -> Doc<'d> {
        let mut graph = Graph::default();
        if !self.printer.is_explicit() || graph.add(self.terms, coercion) <= GROWTH * graph.order.len() {
            return self.coercion(coercion, level);
        }
        self.scoped(|this| {
            let mut lines = Vec::new();
            for part in graph.order.into_iter().filter(|part| matches!(graph.nodes[part], (3.., 2..))) {
                let value = this.text("co ") + this.coercion(part, ATOM);
                let name = this.printer.term_spellings.bind(Named::Coercion(part), "step");
                lines.push(this.hang(this.text(format!("let {name} =")), value) + " in" + this.new_line());
            }
            let last = this.coercion(coercion, ATOM);
            this.text("#{") + this.indent(this.docs.concat(lines) + "co " + last) + "}"
        })
    }
}
