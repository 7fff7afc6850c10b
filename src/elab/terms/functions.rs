//! Abstractions over terms, types and evidence, written or not.

use super::Typed;
use crate::core::{
    Context, FUEL, Local, Node, Quantifier, Reduce, Relate, Substitute, Substitution, Term, TermId, Ty,
    TyVec, Types, Var, VarInfo, Vars,
};
use crate::elab::report::Problem;
use crate::elab::scope::ScopeMark;
use crate::elab::types::Singletons;
use crate::elab::{Elaborator, Subject, Target};
use crate::solve::Proof;
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{self, Expr, ExprForm, FunParameter, Ident};

impl<'a> Elaborator<'a> {
    /// Opens the leading `forall`s and `=>`s of `ty` that `first` does not bind by hand, and abstracts
    /// what `body` makes over them.
    pub(in crate::elab) fn under_quantifiers(
        &mut self,
        mut ty: Ty,
        first: Option<&FunParameter<'a>>,
        body: impl FnOnce(&mut Self, Ty) -> TermId,
    ) -> TermId {
        let (mark, mut renaming) = (self.enter_scope(), Substitution::default());
        let mut opened = smallvec::SmallVec::<[Result<Types, Local>; 4]>::new();
        self.memo().refuel(FUEL);
        loop {
            ty = match (self.view(ty), first) {
                (Node::Bind(..), Some(FunParameter::Type(_)))
                | (Node::Constrained(..), Some(FunParameter::Evidence(..))) => break,
                (Node::Bind(Quantifier::Forall, binders, inner), _) => {
                    let mut vars = self.store.bound_vars(binders);
                    vars.iter_mut().for_each(|var| *var = self.open_quantified(*var, &mut renaming));
                    opened.push(Ok(self.store.var_list(&vars)));
                    inner
                }
                (Node::Constrained(constraint, inner), _) => {
                    let constraint = self.substitute(constraint, &mut renaming);
                    opened.push(Err(self.assume(None, constraint)));
                    inner
                }
                _ => break,
            };
        }
        let ty = self.substitute(ty, &mut renaming);
        let term = body(self, ty);
        self.leave_scope(mark);
        opened.into_iter().rfold(term, |term, opened| match opened {
            Ok(binders) => self.add(Term::TypeFun(binders, term)),
            Err(evidence) => self.add(Term::EvidenceFun(evidence, term)),
        })
    }

    /// `fun @a #{d} -> term @a #{d}`, for the leading quantifiers of its type.
    pub(super) fn eta_expanded(&mut self, term: TermId, ty: Ty, rounds: u32) -> TermId {
        let abstraction = match self.view(ty) {
            Node::Bind(Quantifier::Forall, binders, body) if rounds > 0 => {
                let mut renaming = Substitution::default();
                let binders = self.rename_all(binders, &mut renaming);
                let (argument, body) =
                    (self.store.vector(&self.store.copy(binders)), self.substitute(body, &mut renaming));
                let applied = self.add(Term::TypeApply(term, argument));
                Term::TypeFun(binders, deep(|| self.eta_expanded(applied, body, rounds - 1)))
            }
            Node::Constrained(constraint, body) if rounds > 0 => {
                let local =
                    self.bind_local(Ident { name: Name::ANONYMOUS, span: Span::default() }, constraint, true);
                let evidence = self.add(Term::Local(local));
                let applied = self.add(Term::EvidenceApply(term, evidence));
                Term::EvidenceFun(local, deep(|| self.eta_expanded(applied, body, rounds - 1)))
            }
            _ => return term,
        };
        self.add(abstraction)
    }

    /// The variables of a definition's signature scope over its body as they are. Others are renamed,
    /// and have no name to refer to them by.
    fn open_quantified(&mut self, var: Var, renaming: &mut Substitution) -> Var {
        if self.take_signature_var(var) {
            self.open_var(var);
            self.name_after_signature(var, var);
            return var;
        }
        let copy = self.rename(var, renaming);
        self.open_var(copy);
        copy
    }

    /// Whether `var` is the next of the signature's to come into scope.
    fn take_signature_var(&mut self, var: Var) -> bool {
        self.signature_vars.last() == Some(&var) && self.signature_vars.pop().is_some()
    }

    /// Gives `var` the name that the signature has for it, unless the body has bound that name itself.
    fn name_after_signature(&mut self, in_signature: Var, var: Var) {
        let VarInfo { name, span, is_inferred, .. } = self.store.vars[in_signature];
        if is_inferred && span == Span::default() && self.options.terms.skips_inferred_binders {
            return;
        }
        let holder = self.scopes.local_type(name).map(|ty| self.node(ty));
        if self.options.implicit_quantification
            || !matches!(holder, Some(Node::Var(other)) if self.store.vars[other].span.start > span.start)
        {
            self.name_var(name, var);
        }
    }

    /// `fun parameters -> body`
    #[inline(never)]
    pub(in crate::elab) fn function(
        &mut self,
        parameters: &'a [FunParameter<'a>],
        body: &'a Expr<'a>,
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        let Some((first, others)) = parameters.split_first() else {
            return self.check_or_infer(body, expected);
        };
        if let (true, FunParameter::Term(pattern)) = (self.options.terms.distinct_parameters, first) {
            self.refuse_repeated_parameter(pattern, others);
        }
        let rest = if others.is_empty() {
            *body
        } else {
            Expr { span, form: ExprForm::Fun(self.bump.alloc((others, *body))) }
        };
        let hint = expected.map(|expected| self.expose(expected));
        let mark = self.enter_scope();
        let (term, found) = match first {
            FunParameter::Term(pattern) => self.term_function(pattern, &rest, hint, mark),
            FunParameter::Type(parameter) => self.type_abstraction(parameter, &rest, hint),
            FunParameter::Evidence(name, written) => self.evidence_abstraction(*name, *written, &rest, hint),
        };
        self.leave_scope(mark);
        self.reports.last_function = Some(span);
        (term, self.folded(found, hint, expected))
    }

    fn refuse_repeated_parameter(&mut self, pattern: &ast::Pattern<'a>, later: &[FunParameter<'a>]) {
        const COMPARED: usize = 32;
        let ast::PatternForm::Bind(name) = pattern.form else { return };
        let again = later.iter().take(COMPARED).find_map(|parameter| match parameter {
            FunParameter::Term(ast::Pattern { span, form: ast::PatternForm::Bind(other) })
                if *other == name =>
            {
                Some(*span)
            }
            _ => None,
        });
        again.inspect(|&span| {
            _ = self.report(span, Problem::Duplicate { noun: "variable", name, first: pattern.span })
        });
    }

    /// The expected type as the user wrote it, if `found` is just its head normal form.
    #[inline]
    pub(super) fn folded(&mut self, found: Ty, hint: Option<Ty>, expected: Option<Ty>) -> Ty {
        let Some(expected) = expected.filter(|&expected| hint == Some(found) && expected != found) else {
            return found;
        };
        // A reduction that looks at variables is not remembered, so it names its binders anew each time.
        let is_same = self.whnf(expected) == found
            || self.store.has_metas(expected) && self.equivalent(expected, found);
        if is_same { expected } else { found }
    }

    /// What an expected type in head normal form says of a function's parameter and result.
    pub(super) fn parts_of_function(&mut self, hint: Option<Ty>) -> (Option<Ty>, Option<Ty>) {
        match hint.map(|hint| (self.node(hint), self.is_wild(hint))) {
            Some((Node::Arrow(parameter, result), _)) => (Some(parameter), Some(result)),
            Some((_, true)) => (Some(Ty::UNKNOWN), Some(Ty::UNKNOWN)),
            _ if hint.is_some_and(|hint| self.touched_head(hint).is_some()) => {
                (Some(self.touched_type(true)), Some(self.touched_type(true)))
            }
            _ => (None, None),
        }
    }

    /// t-abm and T_ABS.
    fn term_function(
        &mut self,
        pattern: &ast::Pattern<'a>,
        body: &Expr<'a>,
        hint: Option<Ty>,
        mark: ScopeMark,
    ) -> Typed {
        let (parameter, result) = self.parts_of_function(hint);
        let level = self.store.next_var();
        let (pattern, parameter) = self.parameter_pattern(pattern, parameter);
        let (typed, is_inferred) = (self.body_under(mark, level, body, result), result.is_none());
        let (body, result) =
            if is_inferred && self.is_dictionary(typed.1) { self.as_value(typed, body.span) } else { typed };
        (self.add(Term::Fun(pattern, parameter, body)), self.store.arrow(parameter, result))
    }

    /// The body of a binding that began at `mark`. If its pattern bound types or gave equalities, the
    /// result is a type from outside.
    pub(super) fn body_under(
        &mut self,
        mark: ScopeMark,
        level: Var,
        body: &Expr<'a>,
        expected: Option<Ty>,
    ) -> Typed {
        if !self.has_refined(mark) {
            return self.check_or_infer(body, expected);
        }
        let result = expected.unwrap_or_else(|| self.fresh_result_outside(level));
        let body = if expected.is_none() { self.infer_into(body, result) } else { self.check(body, result) };
        (self.ascribe(body, result), result)
    }

    /// Checks against a result that is only being inferred, so an ascription keeps its quantifiers.
    pub(super) fn infer_into(&mut self, body: &Expr<'a>, result: Ty) -> TermId {
        let ExprForm::Ascribe(..) = body.form else { return self.check(body, result) };
        let (term, found) = self.term(body, Some(result));
        // Under a cast it is meant as it is. Waiting for other uses could outlast the binders around it.
        if self.place.under_cast {
            _ = self.unify_plainly(found, result);
        }
        self.convert(term, found, result, body.span)
    }

    /// t-abt and T_TABS.
    #[inline(never)]
    fn type_abstraction(
        &mut self,
        parameter: &ast::Parameter<'a>,
        body: &Expr<'a>,
        hint: Option<Ty>,
    ) -> Typed {
        let level = self.store.next_var();
        let is_wild = hint.is_some_and(|hint| self.is_wild(hint) || self.touched_head(hint).is_some());
        let (expected_vars, mut result) = match hint.map(|hint| self.node(hint)) {
            Some(Node::Bind(Quantifier::Forall, binders, inner))
                if self.store.items(binders).len() == parameter.binders.len() =>
            {
                (self.store.bound_vars(binders), Some(inner))
            }
            _ => (Vars::new(), is_wild.then_some(Ty::UNKNOWN)),
        };
        let mut kinds: TyVec = expected_vars.iter().map(|&var| self.store.vars[var].kind).collect();
        kinds.resize(if is_wild { parameter.binders.len() } else { kinds.len() }, Ty::KHOLE);
        let mut vars = self.parameter_vars(parameter, Singletons::Allowed, &kinds);
        let mut renaming = Substitution::default();
        for (position, (var, binder)) in vars.iter_mut().zip(parameter.binders).enumerate() {
            let Some(&expected) = expected_vars.get(position) else {
                self.store.vars[*var].may_be_singleton |= is_wild && binder.kind.is_none();
                self.bind_var(*var);
                continue;
            };
            let (own, given) = (self.store.vars[*var], self.store.vars[expected]);
            let agreement = if (own.kind == Ty::SORT) == (given.kind == Ty::SORT) {
                self.unify_plainly(own.kind, given.kind).ok()
            } else {
                None
            };
            let in_signature = self.take_signature_var(expected);
            if in_signature
                && own.name == given.name
                && agreement == Some(Proof::Same)
                && !self.store.has_holes(own.kind)
                && renaming.is_empty()
            {
                self.retarget_binder(*var, expected);
                *var = expected;
            } else {
                self.store.vars[*var].may_be_singleton |= given.may_be_singleton && binder.kind.is_none();
                let stand_in = self.store.var(*var);
                // Under KHole the expected type may use the variable at a kind that this one is not even consistent with.
                let is_narrower = agreement == Some(Proof::Gradual) && self.store.has_holes(given.kind);
                renaming.insert(
                    expected,
                    if is_narrower { self.cast(stand_in, self.store.base(given.kind)) } else { stand_in },
                );
                if in_signature {
                    self.name_after_signature(expected, *var);
                }
            }
            result = result.filter(|_| agreement.is_some());
            self.bind_var(*var);
        }
        let result = result.map(|result| self.rename_in_signature(result, &mut renaming));
        let (body, result) = self.abstracted(body, result);
        let binders = self.store.var_list(&vars);
        let found = self.intern(Node::Bind(Quantifier::Forall, binders, result));
        self.confine(found, level);
        (self.add(Term::TypeFun(binders, body)), found)
    }

    /// Substitution renames the binders that it passes, and the signature's go on scoping over the body.
    fn rename_in_signature(&mut self, ty: Ty, renaming: &mut Substitution) -> Ty {
        let renamed = self.substitute(ty, renaming);
        if renamed != ty && !self.signature_vars.is_empty() {
            self.signature_vars = self.leading_vars(renamed);
        }
        renamed
    }

    /// The variables that a signature binds at its top, last first.
    pub(in crate::elab) fn leading_vars(&self, mut ty: Ty) -> Vars {
        let mut vars = Vars::new();
        loop {
            ty = match self.node(ty) {
                Node::Bind(Quantifier::Forall, binders, body) => {
                    self.store.items(binders).iter().for_each(|&var| vars.push(self.store.as_var(var)));
                    body
                }
                Node::Constrained(_, body) => body,
                _ => break,
            };
        }
        vars.reverse();
        vars
    }

    fn retarget_binder(&mut self, from: Var, to: Var) {
        let mut facts = self.facts.iter_mut().flatten().rev();
        if let Some(fact) = facts.find(
            |fact| matches!(fact.subject, Subject::Binder { target: Target::Var(var), .. } if var == from),
        ) {
            fact.subject = Subject::Use(Target::Var(to));
        }
    }

    #[inline(never)]
    fn evidence_abstraction(
        &mut self,
        name: Ident,
        written: Option<&ast::Type<'a>>,
        body: &Expr<'a>,
        hint: Option<Ty>,
    ) -> Typed {
        let (constraint, result) = match hint.map(|hint| (self.node(hint), self.is_wild(hint))) {
            Some((Node::Constrained(constraint, result), _)) => (Some(constraint), Some(result)),
            Some((_, true)) => (Some(Ty::UNKNOWN), Some(Ty::UNKNOWN)),
            _ if hint.is_some_and(|hint| self.touched_head(hint).is_some()) => (Some(Ty::UNKNOWN), None),
            _ => (None, None),
        };
        let constraint =
            written.map(|written| self.constraint(written)).or(constraint).unwrap_or_else(|| {
                if hint.is_none_or(|hint| self.as_unsolved(hint).is_some()) {
                    self.report(name.span, Problem::NeedsAnnotation("evidence"));
                }
                Ty::UNKNOWN
            });
        let evidence = self.assume(Some(name), constraint);
        let (body, result) = self.abstracted(body, result);
        (self.add(Term::EvidenceFun(evidence, body)), self.intern(Node::Constrained(constraint, result)))
    }
}
