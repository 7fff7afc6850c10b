//! Axioms, and the equations of families.

use crate::core::{
    Constructors, Context, Definition, FUEL, Families, Flaw, Global, GlobalInfo, Quantifier, Reduce, Ty, Vars,
};
use crate::elab::Elaborator;
use crate::elab::report::{Problem, ValueProblem, Why};
use crate::syntax::ast::{self, TypeArgument, TypeForm};

impl<'a> Elaborator<'a> {
    /// An axiom is assumed, like a `val`, and is used only by hand.
    pub(super) fn declare_axiom(&mut self, global: Global, axiom: &ast::Field<'a>) {
        self.declare_signature(global, |this| this.signature(&axiom.ty, Ty::STAR));
        self.memo().refuel(FUEL);
        let ty = self.store.globals[global].classifier;
        let shape = self.shape_of(ty);
        if shape.context.len() + shape.fields.len() > 0
            || !(self.is_equality(shape.result) || self.is_wild(shape.result))
        {
            self.refuse_declaration(global, axiom.ty.span, Problem::NotAnEquality(ty));
        }
    }

    /// An equation of an open family.
    pub(super) fn family_instance(&mut self, global: Global, equation: &ast::Equation<'a>) {
        self.declare_signature(global, |this| {
            let ty = this.equation(equation);
            this.generalize_conclusion(ty);
            ty
        });
        self.memo().refuel(FUEL);
        let conclusion = self.shape_of(self.store.globals[global].classifier).result;
        let Some((_, left, _)) = self.as_equality(conclusion) else { return };
        let is_open = |this: &Self, family: Global| {
            matches!(this.store.globals[family].definition, Definition::Family { equations: None, .. })
        };
        match (self.applied(left), self.declared.inside.get(&global).copied()) {
            (Some((family, _)), Some((_, true))) if is_open(self, family) => {
                self.declare_default_equation(family, global, left)
            }
            (Some((family, _)), inside) if is_open(self, family) => {
                self.declared.associated.extend(inside.map(|(instance, _)| (instance, family)));
                self.store.globals[global].definition = Definition::Equation { family };
                self.check_compatible(global, left, equation.left.span);
                self.register_instance(global);
            }
            _ if self.is_unknown(left) => {}
            _ => self.refuse_declaration(
                global,
                equation.left.span,
                Problem::Value(ValueProblem::NotAnOpenFamily(left)),
            ),
        }
    }

    /// `forall vars. left ~ right`. The lower-case names on the left are bound by the equation.
    pub(super) fn equation(&mut self, equation: &ast::Equation<'a>) -> Ty {
        let elaborate = |this: &mut Self| {
            let binders = equation
                .binders
                .map(|binders| {
                    let sides = [&equation.left, &equation.right];
                    this.bind_quantified(this.without_kind_variables(binders, &sides), &sides)
                })
                .unwrap_or_default();
            // The family's own name may be in lower case too.
            let patterns: Vec<_> = match equation.left.form {
                _ if this.options.implicit_quantification => vec![&equation.left],
                TypeForm::Apply((ast::Type { form: TypeForm::Name(_), .. }, arguments)) => arguments
                    .iter()
                    .filter_map(|argument| match argument {
                        TypeArgument::Type(pattern) => Some(pattern),
                        TypeArgument::Kind(_) => None,
                    })
                    .collect(),
                TypeForm::Name(_) => Vec::new(),
                _ => vec![&equation.left],
            };
            let mut vars = if equation.binders.is_none() || this.options.implicit_quantification {
                this.bind_free_vars(&patterns)
            } else {
                Vars::new()
            };
            this.declared.pattern_wildcards = Some(Vars::new());
            let (left, kind) = this.infer_type(&equation.left);
            vars.extend(this.declared.pattern_wildcards.take().unwrap_or_default());
            let right = this
                .because(Why::Annotation, equation.left.span, |this| this.check_type(&equation.right, kind));
            let ty = this.store.equality(kind, left, right);
            let ty = this.store.bind_each(Quantifier::Forall, &vars, ty);
            this.bind_all(Quantifier::Forall, &binders, ty)
        };
        self.with_implicit_kinds(&[], elaborate).0
    }

    pub(super) fn check_equation(&mut self, family: Global, equation: Global) {
        self.memo().refuel(FUEL);
        let Some(flaw) = self.flaw(family, equation) else { return };
        let GlobalInfo { name, ref definition, .. } = self.store.globals[family];
        let problem = match flaw {
            Flaw::Head(left) => Problem::NotItsFamily(left),
            Flaw::Arity(has) => {
                let takes =
                    if let Definition::Family { arity, .. } = *definition { arity as usize } else { 0 };
                Problem::Count { name, noun: "argument", takes, has }
            }
            Flaw::Pattern(pattern) => Problem::BadFamilyPattern(pattern),
            Flaw::Undetermined(var) => Problem::UndeterminedVariable(var),
            Flaw::OutOfFuel(pattern) => Problem::OutOfFuel(pattern),
        };
        self.refuse_declaration(equation, self.store.globals[equation].span, problem);
    }
}
