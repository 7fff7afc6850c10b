//! Building and taking apart tuples, records, collections and dictionaries.

use super::{Compiler, Goal};
use crate::core::{Collection, Labels, Node, Term, TermId, Ty};
use crate::eval::code::{Op, Register, Residue, SiteId};
use crate::eval::layout::{Form, Label};
use crate::eval::parts::erased;
use crate::eval::primitive::{Primitive, Tree};
use crate::eval::value::{Head, Value};

/// A longer list literal does not keep all its items in registers.
const SHORT_LIST: usize = 16;

impl Compiler<'_, '_> {
    pub(super) fn build(&mut self, head: Head, fields: &[Register], goal: Goal) {
        match *fields {
            [] => self.constant(Value::bare(head), goal),
            [first] => self.produce(goal, 0, |to| Op::Build1 { to, head, first }),
            [first, second] => self.produce(goal, 0, |to| Op::Build2 { to, head, first, second }),
            _ => {
                let (count, operands) = (fields.len() as u16, self.pool(fields));
                self.produce(goal, 0, |to| Op::Build { to, head, count, operands });
            }
        }
    }

    fn operands(&mut self, items: &[TermId]) -> Vec<Register> {
        items.iter().map(|&item| self.operand(item)).collect()
    }

    pub(super) fn product(&mut self, form: Form, items: &[TermId], goal: Goal) {
        let (head, fields) = (self.image.layouts.shared(form, items.len()), self.operands(items));
        self.build(head, &fields, goal);
    }

    pub(super) fn labels(&mut self, labels: Labels) -> Vec<Label> {
        self.program.store.label_names(labels).iter().map(|&name| self.label(name)).collect()
    }

    pub(super) fn record(&mut self, labels: Labels, items: &[TermId], goal: Goal) {
        let (labels, written) = (self.labels(labels), self.operands(items));
        let (head, order) = self.image.layouts.record(&labels);
        self.build(head, &order.into_iter().map(|position| written[position]).collect::<Vec<_>>(), goal);
    }

    pub(super) fn select(&mut self, from: Register, label: Label, site: SiteId, goal: Goal) {
        self.produce(goal, site, |to| Op::Select { to, from, label, head: Head::MOVED, position: 0 });
    }

    pub(super) fn singleton_index(&mut self, index: Ty) -> Value {
        let Node::Int(index) = self.program.store.node(index) else { unreachable!("the kernel checks it") };
        self.heap.add_integer(index.into())
    }

    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[Register],
        site: SiteId,
        goal: Goal,
    ) {
        if let (Primitive::Mod, &[left, right]) = (primitive, operands) {
            return self.produce(goal, site, |to| Op::Modulo { to, left, right });
        }
        let operands = self.pool(operands);
        self.produce(goal, site, |to| Op::Primitive { primitive, to, operands });
    }

    pub(super) fn collection(&mut self, term: TermId, collection: Collection, items: &[TermId], goal: Goal) {
        let to = self.target(goal);
        let link = |first| Op::Build2 { to, head: Head::CONS, first, second: to };
        if items.len() <= SHORT_LIST {
            let items = self.operands(items);
            self.constant(Value::NIL, Goal::Into(to));
            items.into_iter().rev().for_each(|item| _ = self.emit(link(item)));
        } else {
            self.constant(Value::NIL, Goal::Into(to));
            for &item in items {
                let item = self.scoped(|this| this.operand(item));
                self.emit(link(item));
            }
            self.primitive(Primitive::Reverse, &[to], 0, Goal::Into(to));
        }
        if collection != Collection::List {
            let tree = if collection == Collection::Set { Tree::Set } else { Tree::Map };
            let site = self.site(term, Residue::Collection(collection));
            self.primitive(Primitive::FromList(tree), &[to], site, Goal::Into(to));
        }
        self.deliver(to, goal);
    }

    pub(super) fn superclass_label(&mut self, position: usize) -> Label {
        self.image.layouts.label(&format!("#super {position}"))
    }

    /// Its parts are run when they are first selected, so that one may use another.
    pub(super) fn dictionary(&mut self, superclasses: &[TermId], methods: TermId, goal: Goal) {
        let terms = self.terms();
        let Term::Record(labels, bodies) = terms.terms[erased(terms, methods)] else {
            return self.term(methods, goal);
        };
        let mut all: Vec<Label> = (0..superclasses.len()).map(|it| self.superclass_label(it)).collect();
        all.extend(self.labels(labels));
        let parts = superclasses.iter().chain(bodies.of(&terms.term_lists));
        let fields: Vec<Register> = parts.map(|&part| self.delayed(part)).collect();
        let head = self.image.layouts.shared(Form::Dictionary(all.into()), fields.len());
        self.build(head, &fields, goal);
    }
}
