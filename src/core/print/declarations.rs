//! The printed core: a module's declarations, each with its kind or type in full.

use pretty::DocAllocator;
use rustc_hash::FxHashSet;

use super::layout::{Doc, Layout};
use super::types::{LOOSEST, OPERAND};
use super::{Named, Printer, Role, Style};
use crate::core::*;

/// All that `program` declares, with a blank line between declarations.
pub(crate) fn program(program: &Program, style: Style) -> String {
    let mut printer = Printer::for_core(&program.store, style);
    let definition = |global: Global| &program.store.globals[global].definition;
    let members: FxHashSet<Global> =
        program.declarations.iter().flat_map(|&owner| definition(owner).members()).copied().collect();
    let mut text = String::new();
    for &global in &program.declarations {
        if !members.contains(&global)
            && !matches!(definition(global), Definition::SingletonConstructor { .. })
        {
            text += if text.is_empty() { "" } else { "\n" };
            text += &printer.lay_out(&program.terms, |layout| layout.declaration(global));
            text.push('\n');
        }
    }
    text
}

/// The right side of an alias or a `def`.
pub(crate) fn definition(program: &Program, global: Global, style: Style) -> String {
    Printer::for_core(&program.store, style).lay_out(&program.terms, |layout| {
        match program.store.globals[global].definition {
            Definition::Alias(body) => layout.ty(body),
            Definition::Term(body) => layout.term(body, LOOSEST, true),
            _ => layout.declaration(global),
        }
    })
}

impl<'d> Layout<'d, '_, '_> {
    fn declaration(&mut self, global: Global) -> Doc<'d> {
        let store = self.printer.store;
        let classifier = store.globals[global].classifier;
        match store.globals[global].definition {
            Definition::Alias(body) => {
                let (head, body) = (self.kind_signature("type ", global), self.ty(body));
                self.hang(head + " =", body)
            }
            Definition::Data { ref constructors } => {
                let head = self.kind_signature("data ", global);
                if constructors.is_empty() {
                    return head;
                }
                let constructors =
                    self.each(constructors, |this, &constructor| this.signature("", constructor));
                self.alternatives(head, constructors)
            }
            Definition::Struct { parameters, fields, .. } => {
                self.text("struct ") + self.header(global, parameters) + " " + self.members(fields)
            }
            Definition::Class { parameters, superclasses, signatures, ref methods } => {
                let header = self.header(global, parameters);
                self.text("class ")
                    + self.context(superclasses)
                    + header
                    + " "
                    + self.methods(methods, signatures)
            }
            Definition::Family { arity, ref equations } => {
                let head = self.scoped(|this| this.family_header(global, arity));
                let Some(equations) = equations else { return head };
                let equations = self.each(equations, |this, &axiom| this.scoped(|this| this.equation(axiom)));
                self.alternatives(head, equations)
            }
            Definition::Term(body) => {
                let head = self.signature("def ", global);
                self.defined(head, body, true)
            }
            Definition::Instance(Some(dictionary)) => {
                let head = self.signature("instance ", global);
                self.defined(head, dictionary, true)
            }
            Definition::Instance(None) => self.text("instance ") + self.ty(classifier),
            Definition::Axiom | Definition::Equation { .. } => {
                self.text("axiom ") + self.name(store.globals[global].name) + " : " + self.ty(classifier)
            }
            Definition::Assumed
            | Definition::Constructor { .. }
            | Definition::SingletonConstructor { .. }
            | Definition::Method { .. } => self.signature("val ", global),
        }
    }

    pub(super) fn type_name(&mut self, global: Global) -> Doc<'d> {
        let spelling = self.printer.spelling(Named::Global(global));
        let name = self.text(spelling.to_string());
        if self.printer.is_operator(global) { name.parens() } else { name }
    }

    fn signature(&mut self, keyword: &'static str, global: Global) -> Doc<'d> {
        let ty = self.ty(self.printer.store.globals[global].classifier);
        self.text(keyword) + self.global(global) + " : " + self.indent(ty)
    }

    fn kind_signature(&mut self, keyword: &'static str, global: Global) -> Doc<'d> {
        let kind = self.printer.store.globals[global].classifier;
        self.text(keyword) + self.type_name(global) + " : " + self.show(kind, Role::Kind, LOOSEST)
    }

    fn alternatives(&self, head: Doc<'d>, alternatives: Vec<Doc<'d>>) -> Doc<'d> {
        let lines = alternatives.into_iter().map(|line| self.new_line() + "| " + line);
        head + " where" + self.indent(self.docs.concat(lines))
    }

    /// Kind variables are bound by standing free in the kinds of the other parameters.
    fn header(&mut self, global: Global, parameters: Types) -> Doc<'d> {
        let store = self.printer.store;
        let (kinds, types): (Vec<Var>, Vec<Var>) =
            store.bound_vars(parameters).into_iter().partition(|&var| store.is_kind_var(var));
        for var in kinds {
            self.printer.bind_var(var);
        }
        let (name, binders) = (self.type_name(global), self.each(types, Self::binder));
        let mut result = store.globals[global].classifier;
        while let Node::Arrow(_, rest) | Node::Bind(_, _, rest) = store.node(result) {
            result = rest;
        }
        self.fill(name, binders) + if result == Ty::KHOLE { " : KHole" } else { "" }
    }

    fn has_record_operand(&self, ty: Ty) -> bool {
        let store = self.printer.store;
        store.spine(ty).1.iter().any(|operand| {
            let inner = store.spine(operand.value()).1.into_iter().map(Argument::value);
            inner.chain([operand.value()]).any(|part| matches!(store.node(part), Node::Record(..)))
        })
    }

    fn context(&mut self, superclasses: Types) -> Doc<'d> {
        match *self.printer.store.items(superclasses) {
            [] => self.docs.nil(),
            // In a class's head a brace would start the body.
            [only] if !self.has_record_operand(only) => self.show(only, Role::Type, OPERAND) + " => ",
            ref several => {
                let several = self.each(several, |this, &constraint| this.ty(constraint));
                self.list("(", several, ")") + " => "
            }
        }
    }

    fn members(&mut self, record: Ty) -> Doc<'d> {
        let store = self.printer.store;
        let Node::Record(labels, types) = store.node(record) else { return self.text("{}") };
        self.fields(store.label_names(labels).iter().map(|&label| self.name(label)).collect(), types)
    }

    fn methods(&mut self, methods: &[Global], signatures: Ty) -> Doc<'d> {
        let Node::Record(_, types) = self.printer.store.node(signatures) else { return self.text("{}") };
        self.fields(methods.iter().map(|&method| self.global(method)).collect(), types)
    }

    fn fields(&mut self, labels: Vec<Doc<'d>>, types: Types) -> Doc<'d> {
        let fields = labels.into_iter().zip(self.printer.store.items(types));
        let fields = self.each(fields, |this, (label, &ty)| label + " : " + this.ty(ty));
        self.list("{", fields, "}")
    }

    /// The parameters only say how many arguments an equation takes, so they need no names.
    fn family_header(&mut self, family: Global, arity: u32) -> Doc<'d> {
        let store = self.printer.store;
        let (mut kind, mut parameters) = (store.globals[family].classifier, Vec::new());
        while parameters.len() < arity as usize {
            kind = match store.node(kind) {
                Node::Bind(_, vars, body) => {
                    store.bound_vars(vars).into_iter().for_each(|var| drop(self.printer.bind_var(var)));
                    body
                }
                Node::Arrow(parameter, result) => {
                    parameters.push(self.unnamed_parameter(parameter));
                    result
                }
                _ => break,
            };
        }
        parameters.push(self.text(": ") + self.show(kind, Role::Kind, LOOSEST));
        let head = self.text("family ") + self.type_name(family);
        self.fill(head, parameters)
    }

    fn unnamed_parameter(&mut self, kind: Kind) -> Doc<'d> {
        let store = self.printer.store;
        let (open, kinds) = match store.node(kind) {
            Node::Vector(kinds) => ("#(", store.copy(kinds)),
            _ => ("(", TyVec::from_slice(&[kind])),
        };
        let binders = self.each(kinds, |this, kind| this.text("_ : ") + this.show(kind, Role::Kind, LOOSEST));
        self.list(open, binders, ")")
    }

    /// `forall a. F a ~ t` is written `forall a. F a = t`.
    fn equation(&mut self, axiom: Global) -> Doc<'d> {
        let store = self.printer.store;
        let (mut body, mut parameters) = (store.globals[axiom].classifier, Vec::new());
        while let Node::Bind(Quantifier::Forall, vars, inner) = store.node(body) {
            parameters.push(self.parameter(vars));
            body = inner;
        }
        let (left, right) = match *store.spine(body).1 {
            [_, left, right] => (left.value(), right.value()),
            _ => (body, Ty::UNKNOWN),
        };
        let (left, right) = (self.show(left, Role::Type, OPERAND), self.ty(right));
        let equation = self.hang(left + " =", right);
        if parameters.is_empty() {
            return equation;
        }
        self.indent(self.hang(self.fill(self.text("forall"), parameters) + ".", equation))
    }
}
