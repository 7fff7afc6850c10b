//! What a class gives an instance that leaves something out: a default method, or a default equation.

use std::sync::Arc;

use super::values::Signed;
use crate::core::{
    Argument, Constructors, Context, Definition, FUEL, Global, GlobalInfo, Node, Quantifier, Reduce, Relate,
    Substitute, Substitution, Term, TermId, Ty, Var,
};
use crate::elab::Elaborator;
use crate::elab::report::{Problem, ValueProblem};
use crate::source::Span;
use crate::syntax::ast::{self, DeclarationForm};

impl<'a> Elaborator<'a> {
    /// Each default is a definition of its own, of type `forall a. C a => t`.
    pub(super) fn collect_defaults(&mut self, class: Global, written: &'a ast::Class<'a>, extent: Span) {
        let methods = self.store.globals[class].definition.members().to_vec();
        for default in self.distinct_labels(written.defaults, |default| default.equations.name).0 {
            let name = default.equations.name;
            let Some(position) = written.methods.iter().position(|method| method.label.name == name.name)
            else {
                self.report(name.span, Problem::Value(ValueProblem::DefaultOfNoMethod(name.name)));
                continue;
            };
            let stem = format!("{}Default", self.store.text(name.name));
            let global = self.made_up_global(&stem, name.span, extent);
            self.store.globals[methods[position]].details_mut().default = Some(global);
            self.declared.others.push((global, DeclarationForm::Class(written)));
            Arc::make_mut(&mut self.declared.lasting.defaulted).insert(global, (class, name.name));
            let spans = std::iter::once(&name.span).chain(default.equations.repeats);
            self.declared.mentions.extend(spans.map(|&span| (span, methods[position])));
        }
    }

    /// The default that `global` stands for, and its method.
    fn default_of(
        &self,
        global: Global,
        class: &'a ast::Class<'a>,
    ) -> Option<(&'a ast::Method<'a>, &'a ast::Field<'a>)> {
        let (_, method) = *self.declared.lasting.defaulted.get(&global)?;
        let default = class.defaults.iter().find(|default| default.equations.name.name == method)?;
        Some((default, class.methods.iter().find(|method| method.label.name == default.equations.name.name)?))
    }

    pub(super) fn declare_default(&mut self, global: Global, class: &'a ast::Class<'a>) {
        let Some((default, method)) = self.default_of(global, class) else { return };
        let (owner, _) = self.declared.lasting.defaulted[&global];
        let Some(telescope) =
            self.declared.owner(owner).and_then(|it| self.declared.types[it].telescope.clone())
        else {
            return;
        };
        let mut methods = self.store.globals[owner].definition.members().iter().copied();
        let declared = methods.find(|&it| self.store.globals[it].details().default == Some(global));
        match default.signature {
            None => {
                self.store.globals[global].classifier =
                    declared.map_or(Ty::UNKNOWN, |it| self.store.globals[it].classifier)
            }
            Some(written) => {
                self.begin_group();
                let (head, ty) = self.under_header(&telescope, |this| {
                    (this.applied_header(owner, &telescope), this.signature(written, Ty::STAR))
                });
                self.generalize_kinds(ty, self.options.poly_kinds);
                self.end_group();
                let (head, ty) = (self.zonk(head), self.close(ty, &telescope.vars()));
                let ty = self.constrain(&[head], ty);
                self.store.globals[global].classifier =
                    self.store.bind_each(Quantifier::Forall, &telescope.vars(), ty);
            }
        }
        self.store.globals[global].definition = Definition::Signed;
        let written = default.signature.unwrap_or(&method.ty);
        let has_scoped_variables = !self.scoped_by(written, self.store.globals[global].classifier).is_empty();
        self.declared.lasting.sign(global, Signed { span: written.span, has_scoped_variables });
    }

    pub(super) fn check_default(&mut self, global: Global, class: &'a ast::Class<'a>) {
        let Some(((default, _), &signed)) =
            self.default_of(global, class).zip(self.declared.lasting.signed.get(&global))
        else {
            return;
        };
        let ty = self.store.globals[global].classifier;
        let mut scoped = self.scoped_by_head(ty);
        if !signed.has_scoped_variables {
            // The class's own variables are in scope all the same.
            let own = std::iter::successors(Some(ty), |&ty| {
                if let Node::Bind(_, _, body) = self.node(ty) { Some(body) } else { None }
            });
            scoped.drain(..scoped.len().saturating_sub(own.count() - 1));
        }
        self.begin_term_group();
        let term = self.check_signed(&default.equations.body, ty, scoped, signed.span);
        self.end_group();
        self.define(global, term);
    }

    /// The default of a method at one instance, whose dictionary is `evidence`.
    pub(in crate::elab) fn default_method(
        &mut self,
        method: Global,
        constraint: Ty,
        evidence: TermId,
        signature: Ty,
        span: Span,
    ) -> Option<TermId> {
        let default = self.store.globals[method].details().default?;
        let (mut term, mut ty, mut substitution) = (
            self.add(Term::Global(default)),
            self.store.globals[default].classifier,
            Substitution::default(),
        );
        for argument in self.applied(constraint)?.1 {
            let Node::Bind(Quantifier::Forall, binders, body) = self.node(ty) else { return None };
            substitution.bind(&self.store, binders, argument.value());
            (term, ty) = (self.add(Term::TypeApply(term, argument.value())), body);
        }
        let Node::Constrained(_, own) = self.node(ty) else { return None };
        let term = self.add(Term::EvidenceApply(term, evidence));
        if self.store.globals[default].classifier == self.store.globals[method].classifier {
            return Some(term);
        }
        let own = self.substitute(own, &mut substitution);
        Some(if self.equivalent(own, signature) {
            term
        } else {
            self.check_by(signature, span, |_, _| (term, own))
        })
    }

    /// Makes an equation in a class the default of its family. Its variables take the names of the family's
    /// parameters, by which those of the class are known among them.
    pub(super) fn declare_default_equation(&mut self, family: Global, equation: Global, left: Ty) {
        let parameters =
            self.declared.owner(family).map_or(&[][..], |owner| self.declared.types[owner].header.parameters);
        let arguments =
            self.store.spine(left).1.into_iter().filter(|argument| matches!(argument, Argument::Type(_)));
        for (binder, argument) in parameters.iter().flat_map(|parameter| parameter.binders).zip(arguments) {
            if let Node::Var(var) = self.view(argument.value()) {
                self.store.vars[var].name = binder.name.name;
            }
        }
        self.store.globals[family].details_mut().default = Some(equation);
    }

    /// Gives an instance the default equation of each associated family that it has none for.
    pub(in crate::elab) fn add_default_equations(&mut self, instance: Global) {
        self.memo().refuel(FUEL);
        let GlobalInfo { classifier, extent, .. } = self.store.globals[instance];
        let head = self.shape_of(classifier).result;
        let Some((class, _)) = self.applied(head) else { return };
        for family in self.store.globals[class].details().associated.clone() {
            let is_written = self.declared.associated.contains(&(instance, family));
            if let Some(default) = self.store.globals[family].details().default.filter(|_| !is_written) {
                self.add_equation(family, extent, |this| this.default_equation_at(default, classifier));
            }
        }
    }

    /// Declares an equation of an open family that no text has. `sides` gives it without its quantifiers.
    pub(in crate::elab) fn add_equation(
        &mut self,
        family: Global,
        extent: Span,
        sides: impl FnOnce(&mut Self) -> Option<Ty>,
    ) {
        self.begin_group();
        let Some(equality) = sides(self) else { return };
        self.generalize_kinds(equality, true);
        self.end_group();
        let equality = self.zonk(equality);
        let Some((_, left, _)) = self.as_equality(equality) else { return };
        let vars = self.free_vars(&[left]);
        if self.free_vars(&[equality]).len() == vars.len() {
            let global = self.made_up_global("equation", extent, extent);
            let classifier = self.store.bind_each(Quantifier::Forall, &vars, equality);
            let info = &mut self.store.globals[global];
            (info.classifier, info.definition) = (classifier, Definition::Equation { family });
            self.declared.made.push(global);
            self.register_instance(global);
        }
    }

    fn default_equation_at(&mut self, default: Global, instance: Ty) -> Option<Ty> {
        let (equation, head) = (self.shape(default), self.shape_of(instance).result);
        let (class, arguments) = self.applied(head)?;
        let Definition::Class { parameters, .. } = self.store.globals[class].definition else { return None };
        let (parameters, mut substitution) = (self.store.bound_vars(parameters), Substitution::default());
        for &var in &equation.vars {
            let is_namesake = |parameter: &Var| {
                !self.store.is_kind_var(*parameter)
                    && self.store.vars[*parameter].name == self.store.vars[var].name
            };
            match parameters.iter().position(is_namesake).and_then(|position| arguments.get(position)) {
                _ if self.store.is_kind_var(var) => _ = self.fresh_argument(var, &mut substitution),
                Some(argument) => {
                    let (wanted, found) = (
                        self.substitute(self.store.vars[var].kind, &mut substitution),
                        self.kind_of(argument.value()),
                    );
                    self.unify_plainly(found, wanted).ok()?;
                    substitution.insert(var, argument.value());
                }
                None => _ = self.rename(var, &mut substitution),
            }
        }
        Some(self.substitute(equation.result, &mut substitution))
    }
}
