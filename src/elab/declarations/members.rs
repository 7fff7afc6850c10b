//! The bodies of type declarations: constructors, fields, superclasses and methods.

use super::headers::Telescope;
use crate::core::{
    Argument, Constructors, Context, Definition, FUEL, Global, Kind, Node, Quantifier, Reduce, Substitute,
    Ty, TyVec, Var, Vars,
};
use crate::elab::Elaborator;
use crate::elab::report::{Problem, ValueProblem};
use crate::elab::types::Mentions;
use crate::solve::Row;
use crate::source::{Name, Span};
use crate::syntax::ast::{self, ConstructorForm, DeclarationForm};

/// A body whose kinds are still being inferred.
#[derive(Default)]
pub(super) struct Body {
    /// The type of each constructor, equation, field or method.
    members: TyVec,
    /// Of the fields or methods.
    labels: Vec<Name>,
    superclasses: TyVec,
    /// A struct or class applied to its parameters.
    head: Option<Ty>,
}

fn has_hole_at_head(ty: &ast::Type<'_>) -> bool {
    let head = if let ast::TypeForm::Apply((head, _)) = ty.form { head } else { ty };
    matches!(head.form, ast::TypeForm::Hole(_) | ast::TypeForm::Unknown)
}

impl<'a> Elaborator<'a> {
    pub(super) fn body(&mut self, index: usize) -> Body {
        let super::TypeDeclaration { global, form, ref telescope, .. } = self.declared.types[index];
        let Some(telescope) = telescope.clone() else { return Body::default() };
        match form {
            DeclarationForm::Data(data) => {
                let members = data
                    .constructors
                    .iter()
                    .map(|constructor| self.constructor_type(global, &telescope, constructor))
                    .collect();
                Body { members, ..Body::default() }
            }
            DeclarationForm::Struct(written) => self.under_header(&telescope, |this| {
                let (record, head) =
                    (this.row(Row::Record, written.fields), this.applied_header(global, &telescope));
                let labels = if let Node::Record(labels, _) = this.node(record) {
                    this.store.label_names(labels).to_vec()
                } else {
                    Vec::new()
                };
                Body { members: this.store.children(record), labels, head: Some(head), ..Body::default() }
            }),
            DeclarationForm::Class(class) => self.under_header(&telescope, |this| {
                let superclasses = class.context.map(|context| this.context(context)).unwrap_or_default();
                let methods = this.store.globals[global].definition.members().iter();
                let labels = methods.map(|&method| this.store.globals[method].name).collect();
                let (inherited, head) =
                    (this.implicit_kinds.bound.clone(), this.applied_header(global, &telescope));
                let method = |method: &ast::Field<'a>| {
                    this.with_implicit_kinds(&inherited, |this| this.signature(&method.ty, Ty::STAR)).0
                };
                let members = class.methods.iter().map(method).collect();
                // A default signature has its say on the kinds of the parameters. It is reported on where it is declared.
                let before =
                    (this.store.holes.len(), this.reports.unknowns.len(), this.reports.kind_holes.len());
                let facts = this.facts.take();
                for written in class.defaults.iter().filter_map(|default| default.signature) {
                    this.parked(|this| {
                        this.with_implicit_kinds(&inherited, |this| this.signature(written, Ty::STAR))
                    });
                }
                this.facts = facts;
                this.disown_holes(before.0);
                this.reports.unknowns.truncate(before.1);
                this.reports.kind_holes.truncate(before.2);
                Body { members, labels, superclasses, head: Some(head) }
            }),
            DeclarationForm::Family(family) => {
                let equations = family.equations.unwrap_or_default();
                // A hole in the place of the family's name might have said what its kind is.
                if equations.iter().any(|equation| has_hole_at_head(&equation.left)) {
                    self.touch(self.store.globals[global].classifier);
                }
                let members = equations.iter().map(|equation| self.equation(equation)).collect();
                Body { members, ..Body::default() }
            }
            _ => Body::default(),
        }
    }

    fn constructor_type(
        &mut self,
        data: Global,
        telescope: &Telescope,
        constructor: &ast::DataConstructor<'a>,
    ) -> Ty {
        let ty = match constructor.form {
            ConstructorForm::Plain { existentials, context, fields } => {
                self.under_header(telescope, |this| {
                    let head = this.applied_header(data, telescope);
                    this.plain_constructor(head, telescope.result, existentials, context, fields)
                })
            }
            ConstructorForm::Signature(written) if self.mentions_parameter(written, telescope) => {
                self.under_header(telescope, |this| this.signature(written, Ty::STAR))
            }
            ConstructorForm::Signature(written) => {
                let written = self.with_implicit_kind_variables(written);
                return self.with_implicit_kinds(&[], |this| this.signature(&written, Ty::STAR)).0;
            }
        };
        self.store.bind_each(Quantifier::Forall, &telescope.vars(), ty)
    }

    /// Where nothing is quantified implicitly, a constructor's signature may use the header's parameters.
    fn mentions_parameter(&mut self, written: &ast::Type<'a>, telescope: &Telescope) -> bool {
        if self.options.implicit_quantification || telescope.parameters.is_empty() {
            return false;
        }
        let mut mentions = Mentions::default();
        mentions.ty(written);
        mentions
            .found
            .iter()
            .any(|found| telescope.parameters.iter().any(|&var| self.store.vars[var].name == found.path.name))
    }

    /// `forall existentials. context => fields -> head`, where `head` has kind `kind`.
    pub(in crate::elab) fn plain_constructor(
        &mut self,
        mut head: Ty,
        mut kind: Kind,
        existentials: &[ast::Parameter<'a>],
        context: Option<&ast::Type<'a>>,
        fields: &[ast::Type<'a>],
    ) -> Ty {
        // The parameters that only the header's kind mentions.
        let mut unnamed = Vars::new();
        loop {
            let before = unnamed.len();
            kind = self.open_kind_quantifiers(kind, &mut unnamed);
            if let Node::Arrow(parameter, result) = self.view(kind) {
                let (name, is_vector) =
                    (self.store.names.intern("a"), matches!(self.view(parameter), Node::Vector(_)));
                unnamed.push(self.store.fresh_var(name, if is_vector { Ty::KHOLE } else { parameter }));
                kind = result;
            }
            if unnamed.len() == before {
                break;
            }
            head = self.store.apply_to_vars(head, &unnamed[before..]);
        }
        let scope: smallvec::SmallVec<[_; 4]> = context.into_iter().chain(fields).collect();
        let binders = self.bind_quantified(existentials, &scope);
        let context = context.map(|context| self.context(context)).unwrap_or_default();
        let fields: TyVec = fields.iter().map(|field| self.value_type(field)).collect();
        let ty = self.store.arrows(&fields, head);
        let ty = self.constrain(&context, ty);
        let ty = self.bind_all(Quantifier::Forall, &binders, ty);
        self.store.bind_each(Quantifier::Forall, &unnamed, ty)
    }

    pub(super) fn generalize_members(&mut self, body: &Body) {
        for &member in &body.members {
            if !self.has_unsolved(member) {
                continue;
            }
            if body.head.is_none() {
                self.generalize_conclusion(member);
            }
            self.generalize_kinds(member, self.options.poly_kinds);
        }
    }

    /// The kind arguments of a constructor's result and of an equation's left side are as general as
    /// they can be, whether or not other kinds are generalized.
    pub(in crate::elab) fn generalize_conclusion(&mut self, member: Ty) {
        self.memo().refuel(FUEL);
        let result = self.shape_of(member).result;
        let result = self.as_equality(result).map_or(result, |(_, left, _)| left);
        for argument in self.applied(result).into_iter().flat_map(|applied| applied.1) {
            if let Argument::Kind(kind) = argument {
                self.generalize_kinds(kind, true);
            }
        }
    }

    pub(super) fn close_members(&mut self, index: usize, body: &mut Body) {
        let super::TypeDeclaration { global, ref telescope, .. } = self.declared.types[index];
        let members = self.store.globals[global].definition.members().to_vec();
        let Some(head) = body.head else {
            for (member, &ty) in members.into_iter().zip(&body.members) {
                self.store.globals[member].classifier = self.close(ty, &[]);
            }
            return;
        };
        let (vars, head) = (telescope.as_ref().map(Telescope::vars).unwrap_or_default(), self.zonk(head));
        body.members.iter_mut().for_each(|member| *member = self.close(*member, &vars));
        body.superclasses
            .iter_mut()
            .for_each(|superclass| *superclass = self.at_least_kinds(*superclass, &vars));
        let (parameters, record) =
            (self.store.var_list(&vars), self.row_type(Row::Record, &body.labels, &body.members));
        let superclasses = self.store.list(&body.superclasses);
        let definition = match self.store.globals[global].definition {
            Definition::Struct { constructor, .. } => {
                let ty = self.store.arrow(record, head);
                self.store.globals[constructor].classifier =
                    self.store.bind_each(Quantifier::Forall, &vars, ty);
                Definition::Struct { parameters, fields: record, constructor }
            }
            _ => {
                for (&method, &signature) in members.iter().zip(&body.members) {
                    let ty = self.constrain(&[head], signature);
                    self.store.globals[method].classifier =
                        self.store.bind_each(Quantifier::Forall, &vars, ty);
                }
                Definition::Class { parameters, superclasses, signatures: record, methods: members }
            }
        };
        self.store.globals[global].definition = definition;
    }

    /// The rules that can be checked only once the kinds are known.
    pub(super) fn check_members(&mut self, index: usize) {
        let super::TypeDeclaration { global, form, .. } = self.declared.types[index];
        let members = self.store.globals[global].definition.members().to_vec().into_iter();
        match form {
            DeclarationForm::Data(data) => {
                for (constructor, written) in members.zip(data.constructors) {
                    if let ConstructorForm::Signature(written) = written.form {
                        self.check_constructor(global, constructor, written.span);
                    }
                    self.check_newtype(constructor, written.name.span);
                }
            }
            DeclarationForm::Family(_) => members.for_each(|equation| self.check_equation(global, equation)),
            _ => {}
        }
    }

    /// A newtype's constructor that does more than wrap one field becomes an ordinary one.
    pub(in crate::elab) fn check_newtype(&mut self, constructor: Global, span: Span) {
        if !self.store.globals[constructor].details().is_newtype {
            return;
        }
        self.memo().refuel(FUEL);
        let ty = self.store.globals[constructor].classifier;
        let shape = self.shape_of(ty);
        let shown = self.free_vars(&[shape.result]);
        let hides = |var: &Var| !shown.contains(var) && !self.store.is_kind_var(*var);
        if shape.fields.len() != 1
            || !shape.context.is_empty()
            || !self.store.has_holes(ty) && shape.vars.iter().any(hides)
        {
            self.store.globals[constructor].details_mut().is_newtype = false;
            // A macro or a slip in the text may be why.
            if !self.options.terms.are_skipped && !self.store.has_holes(ty) {
                self.report(span, Problem::Value(ValueProblem::NotAWrapper));
            }
        }
    }

    /// Whether the kind arguments of a constructor's result are anything but distinct variables.
    pub(in crate::elab) fn fixes_a_kind(&mut self, result: Ty) -> bool {
        let arguments = self.store.spine(result).1.into_iter();
        let mut kinds: TyVec = arguments
            .filter(|argument| matches!(argument, Argument::Kind(kind) if *kind != Ty::KHOLE))
            .map(Argument::value)
            .collect();
        kinds.sort_unstable();
        !self.is_wild(result)
            && (kinds.iter().any(|&kind| !matches!(self.node(kind), Node::Var(_)))
                || kinds.windows(2).any(|pair| pair[0] == pair[1]))
    }

    pub(super) fn check_constructor(&mut self, data: Global, constructor: Global, span: Span) {
        self.memo().refuel(FUEL);
        let shape = self.shape_of(self.store.globals[constructor].classifier);
        let stored_vector = shape.fields.iter().any(|&field| matches!(self.view(field), Node::Vector(_)));
        let problem = match self.applied(shape.result) {
            _ if self.memo().exhausted() => Problem::OutOfFuel(shape.result),
            _ if stored_vector => Problem::MisplacedVector,
            Some((own, _)) if own == data => {
                if !self.fixes_a_kind(shape.result) || self.options.unknown_past_calculus {
                    return;
                }
                Problem::KindIndexedConstructor(shape.result)
            }
            _ if self.is_wild(shape.result) => return,
            _ => Problem::NotItsDataType { result: shape.result, data },
        };
        self.refuse_declaration(constructor, span, problem);
    }
}
