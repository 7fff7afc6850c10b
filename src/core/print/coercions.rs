//! Coercions in the printed core.

use super::layout::{Doc, Layout};
use super::types::{APPLICATION, ATOM, LOOSEST, Level, OPERAND, SIDE};
use super::{Named, Role};
use crate::core::{Coercion, CoercionId, Definition, Global, GlobalInfo, Ty};

/// `g ; h`
const CHAIN: Level = OPERAND;
/// `sym g` and `nth 0 g`, which take a whole application.
const PREFIX: Level = OPERAND + 1;

impl<'d> Layout<'d, '_, '_> {
    pub(super) fn coercion(&mut self, coercion: CoercionId, level: Level) -> Doc<'d> {
        match self.printer.term_spellings.get(Named::Coercion(coercion)) {
            Some(name) => self.text(name.to_string()),
            None => self.node(level, |this| this.coercion_form(coercion)),
        }
    }

    fn coercion_form(&mut self, coercion: CoercionId) -> (Doc<'d>, Level) {
        let (store, terms) = (self.printer.store, self.terms);
        match terms.coercions[coercion] {
            Coercion::Local(local) => (self.variable(local), ATOM),
            Coercion::Axiom(axiom, kinds, arguments) => {
                let mut parts = self.each(store.items(kinds), |this, &kind| this.type_argument(kind));
                parts.extend(
                    self.each(arguments.of(&terms.coercion_lists), |this, &g| this.coercion(g, ATOM)),
                );
                let level = if parts.is_empty() { ATOM } else { APPLICATION };
                let name = self.axiom(axiom);
                (self.fill(name, parts), level)
            }
            Coercion::Refl(ty) => (self.text("refl ") + self.show(ty, Role::Type, ATOM), PREFIX),
            Coercion::Sym(inner) => (self.text("sym ") + self.coercion(inner, ATOM), PREFIX),
            Coercion::Nth(index, inner) => {
                (self.text(format!("nth {index} ")) + self.coercion(inner, ATOM), PREFIX)
            }
            Coercion::Trans(..) => (self.chain(coercion), CHAIN),
            Coercion::Apply(head, argument) => {
                let (head, argument) = (self.coercion_head(head), self.coercion(argument, ATOM));
                (self.fill(head, [argument]), APPLICATION)
            }
            Coercion::Instantiate(head, ty) | Coercion::InstantiateKind(head, ty) => {
                let (head, argument) = (self.coercion_head(head), self.type_argument(ty));
                (self.fill(head, [argument]), APPLICATION)
            }
            Coercion::Bind(quantifier, vars, body) => self.scoped(|this| {
                let (keyword, separator) = quantifier.spelling();
                let head = this.text(keyword) + " " + this.parameter(vars) + separator;
                let body = this.whole_coercion(body, LOOSEST);
                (this.hang(head, body), LOOSEST)
            }),
            Coercion::Cast(inner, left, right) => {
                let (inner, equality) = (self.coercion(inner, LOOSEST), self.equality(left, right));
                (self.fill(inner, [self.text(":> ") + equality]).parens(), ATOM)
            }
            Coercion::Arithmetic(premises, left, right) => {
                let premises =
                    self.each(premises.of(&terms.coercion_lists), |this, &g| this.coercion(g, LOOSEST));
                let parts = [self.list("[", premises, "]"), self.equality(left, right).parens()];
                (self.fill(self.text("#arith"), parts), PREFIX)
            }
            Coercion::Evidence(term) => (self.evidence(term), ATOM),
            Coercion::Hole(hole, arguments, inside) => {
                let inside = inside.map(|inside| self.coercion(inside, LOOSEST)).or(self.unbound_name(hole));
                (self.hole(hole, arguments, inside.into_iter().collect()), ATOM)
            }
        }
    }

    /// An axiom keeps its own arguments apart from those that follow.
    fn coercion_head(&mut self, head: CoercionId) -> Doc<'d> {
        let is_axiom = matches!(self.terms.coercions[head], Coercion::Axiom(..));
        self.coercion(head, if is_axiom { ATOM } else { APPLICATION })
    }

    /// A closed family's equations follow the family's spelling.
    fn axiom(&mut self, axiom: Global) -> Doc<'d> {
        let store = self.printer.store;
        let GlobalInfo { name, ref definition, .. } = store.globals[axiom];
        match (definition, store.text(name).rsplit_once('#')) {
            (&Definition::Equation { family }, Some((_, index))) => {
                self.type_name(family) + format!("#{index}")
            }
            _ => self.text(self.printer.term_name(axiom).to_string()),
        }
    }

    /// `;` is associative, so a tree of them is written as one chain.
    fn chain(&mut self, coercion: CoercionId) -> Doc<'d> {
        let (mut pending, mut steps) = (vec![coercion], Vec::new());
        while let Some(next) = pending.pop()
            && steps.len() <= self.budget
        {
            match self.terms.coercions[next] {
                Coercion::Trans(first, second)
                    if next == coercion
                        || self.printer.term_spellings.get(Named::Coercion(next)).is_none() =>
                {
                    pending.extend([second, first])
                }
                _ => steps.push(next),
            }
        }
        let first = self.coercion(steps[0], PREFIX);
        let rest = self.each(&steps[1..], |this, &step| this.text("; ") + this.coercion(step, PREFIX));
        self.fill(first, rest)
    }

    fn equality(&mut self, left: Ty, right: Ty) -> Doc<'d> {
        let [left, right] = [left, right].map(|side| self.show(side, Role::Type, SIDE));
        self.fill(left, [self.text("~ ") + right])
    }
}
