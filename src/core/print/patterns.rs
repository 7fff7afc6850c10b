//! Patterns in the printed core. Each binds its variables until the scope around it ends.

use super::Role;
use super::layout::{Doc, Layout};
use super::types::{APPLICATION, ATOM, LOOSEST, Level};
use crate::core::{Global, Local, Node, Pattern, PatternId, Slice, Ty, Types, Var};

impl<'d> Layout<'d, '_, '_> {
    pub(super) fn pattern(&mut self, pattern: PatternId, level: Level) -> Doc<'d> {
        self.node(level, |this| this.pattern_form(pattern))
    }

    fn pattern_form(&mut self, pattern: PatternId) -> (Doc<'d>, Level) {
        let terms = self.terms;
        let atom = match terms.patterns[pattern] {
            Pattern::Wildcard => self.text("_"),
            Pattern::Bind(local) => self.variable(local),
            Pattern::Literal(literal) => self.literal(literal),
            Pattern::Constructor { constructor, existentials, evidence, fields } => {
                let (evidence, fields) = (evidence.of(&terms.local_lists), fields.of(&terms.pattern_lists));
                return self.constructor_pattern(constructor, existentials, evidence, fields);
            }
            Pattern::Synonym { head, existentials, evidence, fields } => {
                let head = self.term(head, ATOM, false);
                let (evidence, fields) = (evidence.of(&terms.local_lists), fields.of(&terms.pattern_lists));
                return self.applied_pattern(head, existentials, evidence, fields);
            }
            Pattern::Both(first, second) => {
                (self.pattern(first, APPLICATION) + " & " + self.pattern(second, APPLICATION)).parens()
            }
            Pattern::View(function, inner) => {
                let function = self.term(function, APPLICATION, false);
                let inner = self.pattern(inner, LOOSEST);
                self.fill(function, [self.text("-> ") + inner]).parens()
            }
            Pattern::Lazy(inner) => self.text("~") + self.pattern(inner, ATOM),
            Pattern::SingletonInt(value, equality) => {
                return (
                    self.text("%")
                        + self.show(value, Role::Type, ATOM)
                        + " "
                        + self.variable(equality).enclose("#{", "}"),
                    APPLICATION,
                );
            }
            Pattern::OtherInt(value, equality, inner) => {
                let head = self.text("#other %") + self.show(value, Role::Type, ATOM);
                let parts = [self.variable(equality).enclose("#{", "}"), self.pattern(inner, APPLICATION)];
                return (self.fill(head, parts), APPLICATION);
            }
            Pattern::Vector(items) => {
                let items = self.patterns(items);
                self.list("#(", items, ")")
            }
            Pattern::Tuple(items) => {
                let items = self.patterns(items);
                self.list("(", items, ")")
            }
            Pattern::Record(labels, items) => {
                let fields = self.printer.store.label_names(labels).iter().zip(self.patterns(items));
                self.list("{", fields.map(|(&label, item)| self.name(label) + " = " + item).collect(), "}")
            }
            Pattern::Variant(label, payload) => {
                return (self.text("`") + self.name(label) + " " + self.pattern(payload, ATOM), APPLICATION);
            }
            Pattern::Pack(vars, packed) => {
                return (
                    self.text("pack @") + self.parameter(vars) + " " + self.pattern(packed, ATOM),
                    APPLICATION,
                );
            }
            Pattern::Ascribe(inner, ty) => self.annotated_pattern(inner, ":", ty).parens(),
            Pattern::Cast(inner, ty) => self.annotated_pattern(inner, ":>", ty).parens(),
            Pattern::Coerce(inner, coercion) => {
                let coercion = self.scoped(|this| this.whole_coercion(coercion, LOOSEST));
                let inner = self.pattern(inner, LOOSEST);
                self.fill(inner, [self.text("|> ") + coercion]).parens()
            }
            Pattern::Hole(hole, arguments, inside) => {
                let inside = self.patterns(inside);
                self.hole(hole, arguments, inside)
            }
        };
        (atom, ATOM)
    }

    fn patterns(&mut self, items: Slice<PatternId>) -> Vec<Doc<'d>> {
        self.each(items.of(&self.terms.pattern_lists), |this, &item| this.pattern(item, LOOSEST))
    }

    fn annotated_pattern(&mut self, pattern: PatternId, sign: &'static str, ty: Ty) -> Doc<'d> {
        let pattern = self.pattern(pattern, LOOSEST);
        self.annotate(pattern, sign, ty)
    }

    /// `(p : t)`, or `#(p : s, q : t)`, since a vector has no type of its own to write.
    pub(super) fn typed_parameter(&mut self, pattern: PatternId, ty: Ty) -> Doc<'d> {
        let (store, terms) = (self.printer.store, self.terms);
        let bare =
            |pattern| if let Pattern::Ascribe(inner, _) = terms.patterns[pattern] { inner } else { pattern };
        match (terms.patterns[bare(pattern)], store.node(ty)) {
            (Pattern::Vector(items), Node::Vector(types)) => {
                let items = items.of(&terms.pattern_lists).iter().zip(store.items(types));
                let items =
                    self.each(items, |this, (&item, &ty)| this.annotated_pattern(bare(item), ":", ty));
                self.list("#(", items, ")")
            }
            _ => self.annotated_pattern(bare(pattern), ":", ty).parens(),
        }
    }

    fn constructor_pattern(
        &mut self,
        constructor: Global,
        existentials: Types,
        evidence: &[Local],
        fields: &[PatternId],
    ) -> (Doc<'d>, Level) {
        match (constructor, fields) {
            (Global::NIL, []) if evidence.is_empty() => return (self.text("[]"), ATOM),
            (Global::CONS, &[first, rest]) if evidence.is_empty() => {
                return (self.pattern(first, APPLICATION) + " :: " + self.pattern(rest, LOOSEST), LOOSEST);
            }
            _ => {}
        }
        self.applied_pattern(self.global(constructor), existentials, evidence, fields)
    }

    fn applied_pattern(
        &mut self,
        head: Doc<'d>,
        existentials: Types,
        evidence: &[Local],
        fields: &[PatternId],
    ) -> (Doc<'d>, Level) {
        let mut parts = self
            .each(self.printer.store.bound_vars(existentials), |this, var| this.text("@") + this.binder(var));
        parts.extend(self.each(evidence, |this, &local| this.variable(local).enclose("#{", "}")));
        parts.extend(self.each(fields, |this, &field| this.pattern(field, ATOM)));
        let level = if parts.is_empty() { ATOM } else { APPLICATION };
        (self.fill(head, parts), level)
    }

    /// `(a : k)`, bound until the scope ends.
    pub(super) fn binder(&mut self, var: Var) -> Doc<'d> {
        let text = self.printer.capture(|printer| printer.write_single_binder(var, Role::Type));
        self.breakable(text)
    }
}
