//! Axioms, and the equations of families.

use crate::elab::*;
use crate::syntax::ast::{TypeArgument, TypeForm};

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
        let GlobalInfo { classifier, span, .. } = self.store.globals[equation];
        let shape = self.shape_of(classifier);
        let Some((_, left, right)) = self.as_equality(shape.result) else { return };
        let reduced = self.whnf(left);
        let problem = match self.applied(left) {
            Some((own, _)) if own == family && self.options.ordered_equations => None,
            Some((own, arguments)) if own == family => {
                self.equation_fault(family, equation, &arguments, left, right)
            }
            _ if matches!(self.store.head(reduced), Node::Hole(..) | Node::Unknown) => None,
            _ => Some(Problem::NotItsFamily(left)),
        };
        if let Some(problem) = problem {
            self.refuse_declaration(equation, span, problem);
        }
    }

    fn equation_fault(
        &mut self,
        family: Global,
        equation: Global,
        arguments: &[Argument],
        left: Ty,
        right: Ty,
    ) -> Option<Problem> {
        let GlobalInfo { name, definition: Definition::Family { arity, .. }, .. } =
            self.store.globals[family]
        else {
            return None;
        };
        let has = arguments.iter().filter(|argument| matches!(argument, Argument::Type(_))).count();
        if has != arity as usize {
            return Some(Problem::Count { name, noun: "argument", takes: arity as usize, has });
        }
        let mut pending: Vec<Ty> = arguments.iter().map(|argument| argument.value()).collect();
        let (mut seen, mut decided) = (Cache::default(), Vec::new());
        while let Some(pattern) = pending.pop() {
            let reduced = self.whnf(pattern);
            let reduced = self.eta_short(reduced);
            match (self.node(reduced), self.store.head(reduced)) {
                _ if self.memo().exhausted() => return Some(Problem::OutOfFuel(pattern)),
                // No filling of its holes would make it a pattern.
                (_, Node::Con(head)) if self.store.globals[head].definition.is_family() => {
                    return Some(Problem::BadFamilyPattern(pattern));
                }
                _ if self.is_wild(reduced) || seen.get(reduced).is_some() => {}
                (Node::Var(_), _) => decided.push(reduced),
                (_, Node::Var(_) | Node::Bind(..) | Node::Constrained(..)) => {
                    return Some(Problem::BadFamilyPattern(pattern));
                }
                _ => pending.extend(self.store.children(reduced)),
            }
            seen.put(reduced, ());
        }
        // A hole in a pattern may bind anything, and overlaps nothing.
        if self.store.has_holes(left) {
            return None;
        }
        let decided = self.free_vars(&decided);
        let right = self.without_holes(right, &mut Cache::default());
        if let Some(var) = self.free_vars(&[right]).into_iter().find(|var| !decided.contains(var)) {
            return Some(Problem::UndeterminedVariable(var));
        }
        None
    }

    /// A hole takes every variable in scope, yet need not use any.
    fn without_holes(&mut self, ty: Ty, seen: &mut Cache<Ty, Ty>) -> Ty {
        match (self.node(ty), seen.get(ty)) {
            _ if !self.store.has_holes(ty) => ty,
            (Node::Hole(..), _) => Ty::UNKNOWN,
            (_, Some(known)) => known,
            (_, None) => {
                let bare = deep(|| self.map_children(ty, |this, part| this.without_holes(part, seen)));
                seen.put(ty, bare)
            }
        }
    }
}
