//! The free variables of a term, for ordering the definitions that have no signature.

use rustc_hash::FxHashMap;

use crate::source::{Name, deep};
use crate::syntax::ast::{Expr, ExprForm, Ident, Pattern, PatternForm, Syntax};

#[derive(Default)]
pub(super) struct Uses {
    pub found: Vec<Name>,
    /// How many live bindings each name has, and those bindings in order.
    counts: FxHashMap<Name, u32>,
    bound: Vec<Name>,
}

impl Uses {
    fn bind(&mut self, name: Name) {
        *self.counts.entry(name).or_default() += 1;
        self.bound.push(name);
    }

    pub fn visit(&mut self, node: Syntax<'_>) {
        let outer = self.bound.len();
        match node {
            Syntax::Expr(&Expr { form: ExprForm::Name(name), .. }) => {
                self.found.extend(self.counts.get(&name).is_none_or(|&count| count == 0).then_some(name));
            }
            Syntax::Pattern(&Pattern { form: PatternForm::Bind(name), .. })
            | Syntax::Evidence(&Ident { name, .. }) => self.bind(name),
            _ => deep(|| node.visit_parts(&mut |part| self.visit(part))),
        }
        if let Syntax::Expr(_) | Syntax::Arm(_) = node {
            for name in self.bound.drain(outer..) {
                self.counts.entry(name).and_modify(|count| *count -= 1);
            }
        }
    }
}
