//! Definitions: checked against their signature, or inferred by dependency group and generalized.

use rustc_hash::{FxHashMap, FxHashSet};

use super::order::components;

use crate::core::{Definition, Global, Namespace, Node, Origin, Quantifier, Reduce, Ty};
use crate::elab::report::Why;
use crate::elab::types::Singletons;
use crate::elab::{Elaborator, Target};
use crate::source::{Name, deep};
use crate::syntax::ast::{self, Expr, ExprForm, FunParameter, Ident, Pattern, PatternForm};

/// A definition that has no signature.
pub(super) struct Def<'a> {
    global: Global,
    /// With its parameters as a `fun`.
    body: &'a Expr<'a>,
}

impl<'a> Elaborator<'a> {
    /// Declares the signature of a definition, or else gives it back to be inferred.
    pub(super) fn definition_head(&mut self, global: Global, def: &'a ast::Def<'a>) -> Option<Def<'a>> {
        let Some(result) = def.signature() else {
            let ascribed = |&result| {
                let form = ExprForm::Ascribe(self.bump.alloc((def.body, result)));
                &*self.bump.alloc(Expr { span: def.body.span, form })
            };
            let body = self.with_parameters(def, def.parameters, def.result.map_or(&def.body, ascribed));
            return Some(Def { global, body });
        };
        self.store.globals[global].classifier = self.signature_of_definition(def, result);
        self.store.globals[global].definition = Definition::Signed;
        None
    }

    pub(super) fn signature_of_definition(&mut self, def: &'a ast::Def<'a>, result: &'a ast::Type<'a>) -> Ty {
        let is_query = def.name.name == Name::QUERY;
        // With a parameter for a type, the variables are bound one at a time.
        let annotation = |parameter: &'a FunParameter<'a>| match parameter {
            FunParameter::Term(Pattern { form: PatternForm::Ascribe(_, written), .. }) => Some(*written),
            _ => None,
        };
        let written: Option<smallvec::SmallVec<[_; 4]>> =
            def.parameters.iter().map(annotation).chain([Some(result)]).collect();
        self.closed_signature(|this| {
            let vars = written.map(|written| this.bind_forgotten_vars(&written)).unwrap_or_default();
            let ty = this.signature_of(def.parameters, result, is_query);
            this.store.bind_each(Quantifier::Forall, &vars, ty)
        })
    }

    fn with_parameters(
        &self,
        def: &ast::Def<'a>,
        parameters: &'a [FunParameter<'a>],
        body: &'a Expr<'a>,
    ) -> &'a Expr<'a> {
        if parameters.is_empty() {
            return body;
        }
        let form = ExprForm::Fun(self.bump.alloc((parameters, *body)));
        self.bump.alloc(Expr { span: def.name.span.to(def.body.span), form })
    }

    fn signature_of(
        &mut self,
        parameters: &[FunParameter<'a>],
        result: &ast::Type<'a>,
        may_be_vector: bool,
    ) -> Ty {
        let [first, rest @ ..] = parameters else {
            return if may_be_vector { self.passing_type(result) } else { self.value_type(result) };
        };
        deep(|| match first {
            FunParameter::Term(pattern) => {
                let parameter = self.annotations(pattern).map_or(Ty::UNKNOWN, |(_, ty)| ty);
                let result = self.signature_of(rest, result, true);
                self.store.arrow(parameter, result)
            }
            FunParameter::Type(parameter) => {
                let vars = self.parameter_vars(parameter, Singletons::Allowed, &[]);
                let (binders, body) = (self.bind_vars(&vars), self.signature_of(rest, result, false));
                self.bind_all(Quantifier::Forall, &[binders], body)
            }
            FunParameter::Evidence(_, written) => {
                let constraint = written.map_or(Ty::UNKNOWN, |written| self.constraint(written));
                let body = self.signature_of(rest, result, false);
                self.constrain(&[constraint], body)
            }
        })
    }

    /// A parameter without what has gone into the signature: its annotations, and the names that were refused.
    fn bare(&self, parameter: &FunParameter<'a>) -> FunParameter<'a> {
        let unascribed = |pattern: &Pattern<'a>| match pattern.form {
            PatternForm::Ascribe(bare, _) => *bare,
            _ => *pattern,
        };
        let all = |items: &[Pattern<'a>]| &*self.bump.alloc_slice_fill_iter(items.iter().map(unascribed));
        match *parameter {
            FunParameter::Term(pattern) => FunParameter::Term(match pattern.form {
                PatternForm::Vector(items) => Pattern { form: PatternForm::Vector(all(items)), ..pattern },
                PatternForm::Tuple(items) => Pattern { form: PatternForm::Tuple(all(items)), ..pattern },
                _ => unascribed(&pattern),
            }),
            FunParameter::Type(ast::Parameter { span, binders }) => {
                let mut seen = FxHashSet::default();
                let binders = binders.iter().map(|&ast::Binder { name, .. }| {
                    let global = self.scopes.own(Namespace::Type, name.name);
                    let is_built_in =
                        global.is_some_and(|it| self.store.globals[it].origin == Origin::BuiltIn);
                    let is_refused = is_built_in || binders.len() > 1 && !seen.insert(name.name);
                    let name = if is_refused { Ident { name: Name::ANONYMOUS, ..name } } else { name };
                    ast::Binder { name, kind: None }
                });
                FunParameter::Type(ast::Parameter { span, binders: self.bump.alloc_slice_fill_iter(binders) })
            }
            FunParameter::Evidence(name, _) => FunParameter::Evidence(name, None),
        }
    }

    pub(super) fn check_definition(&mut self, global: Global, def: &'a ast::Def<'a>) {
        let parameters = self.bump.alloc_slice_fill_iter(def.parameters.iter().map(|it| self.bare(it)));
        let (body, ty) =
            (self.with_parameters(def, parameters, &def.body), self.store.globals[global].classifier);
        let signature = def.result.map_or(def.name.span, |result| result.span);
        self.begin_term_group();
        self.signature_vars = self.leading_vars(ty);
        let term = self.because(Why::Annotation, signature, |this| this.check(body, ty));
        self.end_group();
        self.define(global, term);
    }

    pub(super) fn infer_definitions(&mut self, inferred: &[Def<'a>]) {
        let positions: FxHashMap<Global, usize> =
            inferred.iter().enumerate().map(|(position, def)| (def.global, position)).collect();
        let (mut edges, mut recursive) = (Vec::new(), vec![false; inferred.len()]);
        for (position, def) in inferred.iter().enumerate() {
            for (name, _) in self.free_names(ast::Syntax::Expr(def.body)) {
                if let Some(&other) =
                    self.scopes.own(Namespace::Term, name).and_then(|global| positions.get(&global))
                {
                    edges.push((position, other));
                    recursive[position] |= other == position;
                }
            }
        }
        for group in components(inferred.len(), &edges) {
            let members: Vec<&Def<'a>> = group.iter().map(|&position| &inferred[position]).collect();
            let globals: Vec<Global> = members.iter().map(|def| def.global).collect();
            self.contain(&globals, |this| this.infer_group(&members, group.len() > 1 || recursive[group[0]]));
        }
    }

    /// Within its group a definition is used at one type. All are generalized together.
    fn infer_group(&mut self, group: &[&Def<'a>], recursive: bool) {
        self.begin_term_group();
        self.signature_vars.clear();
        let mut inference = self.begin_inference();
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
                let is_vector = matches!(this.view(typed.1), Node::Vector(_));
                // A vector cannot stand under the quantifier that a kind variable needs.
                if is_vector && !this.has_implicit_kinds() {
                    typed
                } else {
                    this.as_value(typed, def.body.span)
                }
            }
        };
        let mut bodies = Vec::new();
        for def in group {
            let (body, implicit) = self.with_implicit_kinds(&[], |this| infer(this, def));
            inference.written_kinds.extend(implicit.iter().map(|&(_, kind)| kind));
            bodies.push(body);
        }
        let targets: Vec<Target> = group.iter().map(|def| Target::Global(def.global)).collect();
        // Only a query can be a vector, which cannot stand under a quantifier.
        let is_vector = matches!(self.view(bodies[0].1), Node::Vector(_));
        self.generalize_bindings(
            inference,
            &targets,
            if is_vector { &mut [] } else { &mut bodies },
            is_vector,
        );
        self.end_group();
        for (def, (term, ty)) in group.iter().zip(bodies) {
            let classifier = self.zonk(ty);
            let info = &mut self.store.globals[def.global];
            (info.classifier, info.definition) = (classifier, Definition::Term(term));
            self.declared.set_finished(def.global, true);
        }
    }
}
