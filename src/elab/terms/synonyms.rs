//! Pattern synonyms. One is a term of type `forall a. required => forall b. provided => fields -> t`, which
//! as a pattern is given the first two and binds the rest.

use super::Typed;
use super::patterns::Whole;
use crate::core::{
    Constructors, Global, GlobalInfo, Local, Node, Opened, Pattern, PatternId, PatternSynonym, Quantifier,
    Reduce, Slice, Substitute, Substitution, Term, TermId, Ty, TyVec, Types, Var, Vars,
};
use crate::elab::report::Problem;
use crate::elab::{Elaborator, Unknown};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{self, ConstructorPattern, Expr, ExprForm, Ident, TypeForm};

impl<'a> Elaborator<'a> {
    pub(super) fn synonym_pattern(
        &mut self,
        global: Global,
        synonym: PatternSynonym,
        written: &ConstructorPattern<'a>,
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        let (takes, has, name) =
            (synonym.fields as usize, written.fields.len(), self.store.globals[global].name);
        if takes != has {
            self.report(span, Problem::Count { name, noun: "field", takes, has });
        }
        let opened = (takes == has && self.declared.is_finished(global) && written.types.is_empty())
            .then(|| self.open_synonym(global, synonym, span));
        let Some((head, opened, result)) = opened.flatten() else {
            self.reports.unknowns.extend(
                (takes == has).then(|| Unknown {
                    span,
                    reason: "a pattern synonym whose type cannot be seen".to_owned(),
                }),
            );
            return self.broken_constructor_pattern(written, ty, span, whole);
        };
        self.adapted(ty, result, span, |this| {
            this.bind_existentials(&opened.existentials, &[]);
            let evidence: Vec<Local> =
                opened.evidence.iter().map(|&given| this.assume(None, given)).collect();
            let fields: Vec<PatternId> = written
                .fields
                .iter()
                .zip(opened.fields)
                .map(|(field, ty)| this.subpattern(field, ty, whole))
                .collect();
            let (existentials, fields) =
                (this.store.var_list(&opened.existentials), this.pattern_list(&fields));
            let evidence = Slice::add(&mut this.terms.local_lists, &evidence);
            this.add_pattern(Pattern::Synonym { head, existentials, evidence, fields })
        })
    }

    /// The synonym with what it requires, what a match on it binds, and the type that it matches.
    fn open_synonym(
        &mut self,
        global: Global,
        synonym: PatternSynonym,
        span: Span,
    ) -> Option<(TermId, Opened, Ty)> {
        let (classifier, mut substitution) = (self.store.globals[global].classifier, Substitution::default());
        let (outer, inner) = self.split_synonym(classifier, synonym)?;
        let mut head = self.add(Term::Global(global));
        for part in outer {
            let applied = match part {
                Ok(binders) => Term::TypeApply(head, self.fresh_arguments(binders, &mut substitution)),
                Err(required) => {
                    let required = self.substitute(required, &mut substitution);
                    Term::EvidenceApply(head, self.want(required, span))
                }
            };
            head = self.add(applied);
        }
        let (mut opened, result) = inner;
        opened.existentials.iter_mut().for_each(|var| *var = self.rename(*var, &mut substitution));
        opened
            .evidence
            .iter_mut()
            .chain(&mut opened.fields)
            .for_each(|ty| *ty = self.substitute(*ty, &mut substitution));
        Some((head, opened, self.substitute(result, &mut substitution)))
    }

    /// The outer binders and constraints of a synonym's type; and the rest, with the type that it matches.
    #[expect(clippy::type_complexity)]
    fn split_synonym(
        &mut self,
        mut ty: Ty,
        synonym: PatternSynonym,
    ) -> Option<(Vec<Result<Types, Ty>>, (Opened, Ty))> {
        let (mut outer, mut opened) = (Vec::new(), Opened::default());
        loop {
            let is_outer = outer.len() < synonym.outer as usize;
            ty = match self.view(ty) {
                Node::Bind(Quantifier::Forall, binders, body) if opened.fields.is_empty() => {
                    if is_outer {
                        outer.push(Ok(binders))
                    } else {
                        opened.existentials.extend(self.store.bound_vars(binders))
                    }
                    body
                }
                Node::Constrained(constraint, body) if opened.fields.is_empty() => {
                    if is_outer {
                        outer.push(Err(constraint))
                    } else {
                        opened.evidence.push(constraint)
                    }
                    body
                }
                Node::Arrow(field, result) if opened.fields.len() < synonym.fields as usize => {
                    opened.fields.push(field);
                    result
                }
                _ => break,
            };
        }
        let escapes = self.free_vars(&[ty]).iter().any(|var| opened.existentials.contains(var));
        let is_whole =
            (outer.len(), opened.fields.len()) == (synonym.outer as usize, synonym.fields as usize);
        (is_whole && !escapes && !self.is_unknown(ty)).then_some((outer, (opened, ty)))
    }

    /// Puts a signature's quantifiers in their places: a variable that neither the result nor the required
    /// context mentions is hidden. Gives the type, and how many binders and constraints are outer.
    pub(in crate::elab) fn arranged_signature(
        &mut self,
        ty: Ty,
        written: &ast::Type<'a>,
        fields: usize,
    ) -> (Ty, u32) {
        let (explicit, rest) = if let TypeForm::Bind(Quantifier::Forall, (own, rest)) = written.form {
            (*own, rest)
        } else {
            (&[][..], written)
        };
        let required =
            if let TypeForm::Constrained([context, _]) = rest.form { count_constraints(context) } else { 0 };
        let shape = self.shape_of(ty);
        let (required, provided) = shape.context.split_at(required.min(shape.context.len()));
        let result = self.store.arrows(shape.fields.get(fields..).unwrap_or_default(), shape.result);
        let mut visible: TyVec = required.iter().copied().chain([result]).collect();
        for &var in &shape.vars {
            if explicit
                .iter()
                .flat_map(|it| it.binders)
                .any(|binder| binder.name.name == self.store.vars[var].name)
            {
                visible.push(self.store.var(var));
            }
        }
        let visible = self.free_vars(&visible);
        let (universal, hidden): (Vars, Vars) =
            shape.vars.iter().copied().partition(|var| visible.contains(var));
        let body = self.store.arrows(&shape.fields, shape.result);
        let body = self.constrain(provided, body);
        let body = self.store.bind_each(Quantifier::Forall, &hidden, body);
        let body = self.constrain(required, body);
        (
            self.store.bind_each(Quantifier::Forall, &universal, body),
            (universal.len() + required.len()) as u32,
        )
    }

    /// Checks the pattern of a synonym against its signature. The term, of the unknown type, holds what was found.
    pub(in crate::elab) fn synonym_matcher(
        &mut self,
        global: Global,
        written: &ast::PatternSynonym<'a>,
        scoped: &[Var],
    ) -> TermId {
        let GlobalInfo { classifier, ref details, .. } = self.store.globals[global];
        let synonym = details.as_ref().and_then(|details| details.pattern);
        let Some((outer, (opened, result))) =
            synonym.and_then(|synonym| self.split_synonym(classifier, synonym))
        else {
            return self.unknown_term();
        };
        let matcher = self.scoped(|this| {
            let open = |part| match part {
                Ok(binders) => {
                    for var in this.store.bound_vars(binders) {
                        if scoped.contains(&var) && !this.store.vars[var].is_inferred {
                            this.bind_var(var)
                        } else {
                            this.open_var(var)
                        }
                    }
                    Ok(binders)
                }
                Err(required) => Err(this.assume(None, required)),
            };
            let outer: Vec<Result<Types, Local>> = outer.into_iter().map(open).collect();
            let (pattern, mut hidden) = (this.pattern(&written.pattern, result), Substitution::default());
            opened.existentials.iter().for_each(|&var| _ = this.fresh_argument(var, &mut hidden));
            let mut body = this.unknown_term();
            let fields = written
                .parameters
                .iter()
                .map(|name| Some(Expr { span: name.span, form: ExprForm::Name(name.name) }))
                .zip(opened.fields);
            for (parameter, ty) in fields.chain(opened.evidence.into_iter().map(|provided| (None, provided)))
            {
                let ty = this.substitute(ty, &mut hidden);
                let value = match parameter {
                    Some(parameter) => this.check(&parameter, ty),
                    None => this.want(ty, written.pattern.span),
                };
                let ignored = this.add_pattern(Pattern::Wildcard);
                body = this.add(Term::Let(ignored, value, body));
            }
            let function = this.add(Term::Fun(pattern, result, body));
            outer.into_iter().rfold(function, |body, part| match part {
                Ok(binders) => this.add(Term::TypeFun(binders, body)),
                Err(required) => this.add(Term::EvidenceFun(required, body)),
            })
        });
        self.add(Term::Cast(matcher, Ty::UNKNOWN))
    }

    /// A synonym without a signature has the type that its pattern has, unless that hides a type or gives evidence.
    pub(super) fn inferred_synonym(&mut self, written: &ast::PatternSynonym<'a>) -> Typed {
        let (mark, result) = (self.enter_scope(), self.fresh_type(Ty::STAR));
        let pattern = self.pattern(&written.pattern, result);
        let field =
            |name: &Ident| self.term(&Expr { span: name.span, form: ExprForm::Name(name.name) }, None);
        let (values, fields): (Vec<TermId>, TyVec) = written.parameters.iter().map(field).unzip();
        let ty = if self.has_refined(mark) { Ty::UNKNOWN } else { self.store.arrows(&fields, result) };
        self.leave_scope(mark);
        let (ignored, mut body) = (self.add_pattern(Pattern::Wildcard), self.unknown_term());
        values.into_iter().for_each(|value| body = self.add(Term::Let(ignored, value, body)));
        let matcher = self.add(Term::Fun(pattern, result, body));
        let builder = match &written.builder {
            Some(builder) if !self.mentions_name(builder, written.name.name) => self.check(builder, ty),
            _ => {
                let unknown = self.unknown_term();
                self.add(Term::Cast(unknown, ty))
            }
        };
        (self.add(Term::Let(ignored, matcher, builder)), ty)
    }

    fn mentions_name(&mut self, expr: &Expr<'a>, name: Name) -> bool {
        self.free_names(ast::Syntax::Expr(expr)).iter().any(|mention| mention.0 == name)
    }
}

fn count_constraints(context: &ast::Type<'_>) -> usize {
    match context.form {
        TypeForm::Tuple { items, ticked: false } => {
            items.iter().map(|item| deep(|| count_constraints(item))).sum()
        }
        _ => 1,
    }
}
