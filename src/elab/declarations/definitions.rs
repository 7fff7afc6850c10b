//! Definitions: checked against their signature, or inferred by dependency group and generalized.

use rustc_hash::FxHashMap;

use super::order::components;
use super::uses::Uses;
use crate::elab::types::Singletons;
use crate::elab::*;
use crate::syntax::ast::{Expr, ExprForm, FunParameter};

pub(super) struct Def<'a> {
    global: Global,
    /// With its parameters as a `fun`, and without the annotations that went into its signature.
    body: &'a Expr<'a>,
    /// Where its signature is, if it has one.
    signature: Option<Span>,
}

impl<'a> Elaborator<'a> {
    pub(super) fn definition_head(&mut self, global: Global, def: &'a ast::Def<'a>) -> Def<'a> {
        let (span, bump) = (def.name.span.to(def.body.span), self.bump);
        let function = |parameters: &'a [FunParameter<'a>], body: &'a Expr<'a>| match parameters {
            [] => body,
            _ => bump.alloc(Expr { span, form: ExprForm::Fun(bump.alloc((parameters, *body))) }),
        };
        let Some(result) = def.signature() else {
            let ascribed = |&result| {
                &*bump.alloc(Expr {
                    span: def.body.span,
                    form: ExprForm::Ascribe(bump.alloc((def.body, result))),
                })
            };
            return Def {
                global,
                body: function(def.parameters, def.result.map_or(&def.body, ascribed)),
                signature: None,
            };
        };
        let mut bare = Vec::new();
        self.declare_signature(global, |this| this.signature_of(def.parameters, result, &mut bare));
        Def {
            global,
            body: function(self.bump.alloc_slice_copy(&bare), &def.body),
            signature: Some(result.span),
        }
    }

    fn signature_of(
        &mut self,
        parameters: &[FunParameter<'a>],
        result: &ast::Type<'a>,
        bare: &mut Vec<FunParameter<'a>>,
    ) -> Ty {
        let [first, rest @ ..] = parameters else {
            return if matches!(bare.last(), Some(FunParameter::Term(_))) {
                self.passing_type(result)
            } else {
                self.value_type(result)
            };
        };
        deep(|| match first {
            FunParameter::Term(pattern) => {
                let (pattern, parameter) = self.annotations(pattern).unwrap_or((*pattern, Ty::UNKNOWN));
                bare.push(FunParameter::Term(pattern));
                let result = self.signature_of(rest, result, bare);
                self.store.arrow(parameter, result)
            }
            FunParameter::Type(parameter) => {
                let vars = self.parameter_vars(parameter, Singletons::Allowed, &[]);
                let binders = vars
                    .iter()
                    .map(|&var| self.store.vars[var])
                    .map(|info| ast::Binder { name: Ident { name: info.name, span: info.span }, kind: None });
                bare.push(FunParameter::Type(ast::Parameter {
                    span: parameter.span,
                    binders: self.bump.alloc_slice_fill_iter(binders),
                }));
                let (binders, body) = (self.bind_vars(&vars), self.signature_of(rest, result, bare));
                self.bind_all(Quantifier::Forall, &[binders], body)
            }
            FunParameter::Evidence(name, written) => {
                let constraint = written.map_or(Ty::UNKNOWN, |written| self.constraint(written));
                bare.push(FunParameter::Evidence(*name, None));
                let body = self.signature_of(rest, result, bare);
                self.constrain(&[constraint], body)
            }
        })
    }

    pub(super) fn check_definition(&mut self, def: &Def<'a>) {
        let Some(signature) = def.signature.filter(|_| !self.skips_body(def.global)) else { return };
        let ty = self.store.globals[def.global].classifier;
        self.begin_term_group();
        self.signature_vars = self.leading_vars(ty);
        let term = self.because(Why::Annotation, signature, |this| this.check(def.body, ty));
        self.end_group();
        self.store.globals[def.global].definition = Definition::Term(term);
    }

    pub(super) fn infer_definitions(&mut self, definitions: &[Def<'a>]) {
        let inferred: Vec<&Def<'a>> = definitions.iter().filter(|def| def.signature.is_none()).collect();
        let positions: FxHashMap<Global, usize> =
            inferred.iter().enumerate().map(|(position, def)| (def.global, position)).collect();
        let (mut edges, mut recursive, mut uses) = (Vec::new(), vec![false; inferred.len()], Uses::default());
        for (position, def) in inferred.iter().enumerate() {
            uses.visit(ast::Syntax::Expr(def.body));
            for name in uses.found.drain(..) {
                if let Some(&other) =
                    self.scopes.own(Namespace::Term, name).and_then(|global| positions.get(&global))
                {
                    edges.push((position, other));
                    recursive[position] |= other == position;
                }
            }
        }
        for group in components(inferred.len(), &edges) {
            let members: Vec<&Def<'a>> = group.iter().map(|&position| inferred[position]).collect();
            self.infer_group(&members, group.len() > 1 || recursive[group[0]]);
        }
    }

    /// Within its group a definition is used at one type. All are generalized together.
    fn infer_group(&mut self, group: &[&Def<'a>], recursive: bool) {
        self.begin_term_group();
        self.signature_vars.clear();
        for def in group.iter().filter(|_| recursive) {
            self.store.globals[def.global].classifier = self.skeleton(def.body);
            self.declared.set_finished(def.global, false);
        }
        let infer = |this: &mut Self, def: &Def<'a>| match recursive {
            true => {
                let ty = this.store.globals[def.global].classifier;
                (this.check(def.body, ty), ty)
            }
            false if this.store.globals[def.global].name != Name::QUERY => this.named_value(def.body),
            false => {
                let typed = this.term(def.body, None);
                this.as_value(typed, def.body.span)
            }
        };
        let bodies: Vec<_> =
            group.iter().map(|def| self.with_implicit_kinds(&[], |this| infer(this, def)).0).collect();
        self.solve_pending();
        bodies.iter().for_each(|&(_, ty)| self.generalize(ty, self.options.poly_kinds));
        self.default_remaining();
        self.finish_group();

        let (vars, context) = (self.session.generalized.clone(), self.session.inferred_context.clone());
        for used in std::mem::take(&mut self.declared.recursive_uses) {
            self.pass_own_arguments(used, &vars, &context);
        }
        self.drop_needless_casts();
        let constraints: Vec<Ty> = context.iter().map(|&evidence| self.terms.locals[evidence].ty).collect();
        for (def, (term, ty)) in group.iter().zip(bodies) {
            let term =
                context.iter().rfold(term, |term, &evidence| self.add(Term::EvidenceFun(evidence, term)));
            let term = vars.iter().rfold(term, |term, &var| {
                let binder = self.store.var_list(&[var]);
                self.add(Term::TypeFun(binder, term))
            });
            let ty = self.zonk(ty);
            let ty = self.constrain(&constraints, ty);
            let classifier = self.store.bind_each(Quantifier::Forall, &vars, ty);
            let info = &mut self.store.globals[def.global];
            (info.classifier, info.definition) = (classifier, Definition::Term(term));
            self.declared.set_finished(def.global, true);
        }
    }

    /// An arrow for each parameter, so that a recursive call that does not fit is itself the error.
    fn skeleton(&mut self, body: &Expr<'a>) -> Ty {
        let parameters = if let ExprForm::Fun(&(parameters, _)) = body.form { parameters } else { &[] };
        let count =
            parameters.iter().take_while(|parameter| matches!(parameter, FunParameter::Term(_))).count();
        let result = if count == 0 { self.fresh_type(Ty::STAR) } else { self.fresh_result() };
        let parameters: TyVec = (0..count).map(|_| self.fresh_result()).collect();
        self.store.arrows(&parameters, result)
    }

    fn pass_own_arguments(&mut self, used: TermId, vars: &[Var], context: &[Local]) {
        let mut term = self.terms.terms[used];
        for &var in vars {
            term = Term::TypeApply(self.add(term), self.store.var(var));
        }
        for &evidence in context {
            term = Term::EvidenceApply(self.add(term), self.add(Term::Local(evidence)));
        }
        self.terms.terms[used] = term;
    }
}
