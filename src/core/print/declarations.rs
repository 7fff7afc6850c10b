//! The printed core: a module's declarations, each with its kind or type in full.

use pretty::DocAllocator;
use rustc_hash::FxHashSet;

use super::explicit::Modules;
use super::layout::{Doc, Layout};
use super::types::{LOOSEST, Level, OPERAND};
use super::{Named, Printer, Role, Style};
use crate::core::{Definition, Global, Kind, Node, Program, Quantifier, Ty, TyVec, Types};

/// All that `program` declares, with a blank line between declarations.
pub(crate) fn program(program: &Program, style: Style, modules: Modules<'_>) -> String {
    let mut printer = Printer::for_core(&program.store, style, modules);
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
pub(crate) fn definition(program: &Program, global: Global, style: Style, modules: Modules<'_>) -> String {
    Printer::for_core(&program.store, style, modules).lay_out(&program.terms, |layout| {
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
            | Definition::Signed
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

    /// Haskell has no binder for a kind variable: it stands free in the kinds of the other parameters.
    fn header_binders(&mut self, vars: Types) -> Vec<Doc<'d>> {
        let (store, is_haskell) = (self.printer.store, self.printer.style.haskell);
        let shown = |var| Some(self.binder(var)).filter(|_| !(is_haskell && store.is_kind_var(var)));
        store.bound_vars(vars).into_iter().filter_map(shown).collect()
    }

    fn header(&mut self, global: Global, parameters: Types) -> Doc<'d> {
        let store = self.printer.store;
        let (name, binders) = (self.type_name(global), self.header_binders(parameters));
        let mut result = store.globals[global].classifier;
        while let Node::Arrow(_, rest) | Node::Bind(_, _, rest) = store.node(result) {
            result = rest;
        }
        self.fill(name, binders) + if result == Ty::KHOLE { " : KHole" } else { "" }
    }

    /// Whether a record or variant may stand outside all brackets, where it would end a class's head.
    fn may_show_row(&self, constraint: Ty) -> bool {
        let store = self.printer.store;
        store.spine(constraint).1.iter().any(|operand| match store.node(operand.value()) {
            Node::Record(..) | Node::Variant(..) => true,
            Node::Apply(..) => store.has_head(constraint, Global::EQUAL),
            _ => false,
        })
    }

    fn context(&mut self, superclasses: Types) -> Doc<'d> {
        match *self.printer.store.items(superclasses) {
            [] => self.docs.nil(),
            [only] if !self.may_show_row(only) => self.constraint(only, OPERAND) + " => ",
            ref several => {
                let several = self.each(several, |this, &constraint| this.constraint(constraint, LOOSEST));
                self.list("(", several, ")") + " => "
            }
        }
    }

    fn constraint(&mut self, constraint: Ty, level: Level) -> Doc<'d> {
        let shown = self.show(constraint, Role::Type, level);
        if self.printer.would_be_split(constraint) { (shown + " : Constraint").parens() } else { shown }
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
        let mut missing = arity;
        while missing > 0 {
            kind = match store.node(kind) {
                Node::Bind(_, vars, body) => {
                    parameters.extend(self.header_binders(vars));
                    body
                }
                Node::Arrow(parameter, result) => {
                    parameters.push(self.unnamed_parameter(parameter));
                    missing -= 1;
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
