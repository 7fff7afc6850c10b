//! Names and applications, with omitted type arguments and evidence filled in.

use super::Typed;
use crate::core::{
    Context, Definition, HoleForm, Namespace, Node, Origin, Quantifier, Reduce, Store, Substitute,
    Substitution, Term, TermId, Ty, TyVec, Types, Vars,
};
use crate::elab::imported::Resolution;
use crate::elab::report::{Misfits, Problem, Why};
use crate::elab::{Elaborator, Subject};
use crate::solve::Clash;
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{self, Argument as Written, Expr, ExprForm};

/// An argument that is checked only once the result has met the expected type, which may say more of it.
type Postponed<'e, 'a> = smallvec::SmallVec<[(TermId, &'e Expr<'a>, Ty); 4]>;

/// Which leading quantifiers to fill in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Omitted {
    All,
    Types,
    Evidence,
    /// Evidence, and the types that no text binds or mentions.
    Inferred,
}

impl Omitted {
    fn takes(self, store: &Store, binders: Types) -> bool {
        match self {
            Omitted::All | Omitted::Types => true,
            Omitted::Evidence => false,
            Omitted::Inferred => store.sole_var(binders).is_some_and(|var| store.vars[var].is_inferred),
        }
    }
}

impl<'a> Elaborator<'a> {
    #[cold]
    pub(super) fn unbound_term(&mut self, span: Span, name: Name, ty: Ty) -> Typed {
        self.touch_scope(true);
        let hole = self.term_hole(span, HoleForm::Unbound(name), None, ty);
        (self.add(hole), ty)
    }

    pub(super) fn type_of_name(&mut self, name: Name) -> Option<Ty> {
        match (self.scopes.local_term(name), name) {
            (Some(local), _) => Some(self.terms.locals[local].ty),
            (None, name) => match self.resolve_global(Namespace::Term, None, name) {
                Resolution::Found(global) => Some(self.store.globals[global].classifier),
                _ => None,
            },
        }
    }

    /// The term at the head normal form of its type, coerced if a family or a given was needed for that.
    #[inline]
    pub(super) fn expose_term(&mut self, term: TermId, ty: Ty, span: Span) -> Typed {
        let exposed = self.expose(ty);
        if exposed == ty || exposed == self.whnf(ty) {
            (term, exposed)
        } else {
            (self.convert(term, ty, exposed, span), exposed)
        }
    }

    /// Fills in all leading type arguments and evidence.
    #[inline]
    pub(in crate::elab) fn instantiate_fully(&mut self, term: TermId, ty: Ty, span: Span) -> Typed {
        if self.is_polymorphic(ty) {
            self.instantiate_omitted(term, ty, Omitted::All, span)
        } else {
            (term, ty)
        }
    }

    #[inline(never)]
    fn instantiate_omitted(&mut self, mut term: TermId, mut ty: Ty, omitted: Omitted, span: Span) -> Typed {
        for _ in 0..super::QUANTIFIER_ROUNDS {
            let exposed = self.expose(ty);
            match (self.node(exposed), omitted) {
                (Node::Bind(Quantifier::Forall, binders, _), _) if omitted.takes(&self.store, binders) => {}
                (Node::Constrained(..), Omitted::All | Omitted::Evidence | Omitted::Inferred) => {}
                _ => break,
            }
            (term, ty) = self.expose_term(term, ty, span);
            let mut substitution = Substitution::default();
            loop {
                let (applied, body) = match self.node(ty) {
                    Node::Bind(Quantifier::Forall, binders, body) if omitted.takes(&self.store, binders) => {
                        let argument = self.fresh_arguments(binders, &mut substitution);
                        self.expect_monotype(argument, span);
                        (Term::TypeApply(term, argument), body)
                    }
                    Node::Constrained(constraint, body) if omitted != Omitted::Types => {
                        let constraint = self.substitute(constraint, &mut substitution);
                        // What is unknown in the rest of the type may be what decides the constraint.
                        if self.options.terms.trusts_the_unknown && self.store.has_holes(body) {
                            self.touch(constraint);
                        }
                        (Term::EvidenceApply(term, self.want(constraint, span)), body)
                    }
                    _ => break,
                };
                (term, ty) = (self.add(applied), body);
            }
            ty = self.substitute(ty, &mut substitution);
        }
        (term, ty)
    }

    #[inline(never)]
    pub(super) fn application(
        &mut self,
        head: &Expr<'a>,
        arguments: &[Written<'a>],
        expected: Option<Ty>,
    ) -> Typed {
        // `f $ x` is `f x`, so that `f` may take a polymorphic argument.
        if let [Written::Term(function), rest @ ..] = arguments
            && !rest.is_empty()
            && self.is_standard(head, "$")
        {
            self.named_global(head).inspect(|&operator| self.note_use(head.span, operator));
            let (inner, first) = if let ExprForm::Apply(&(ref inner, first)) = function.form {
                (inner, first)
            } else {
                (function, &[][..])
            };
            let all: smallvec::SmallVec<[Written<'a>; 4]> = first.iter().chain(rest).copied().collect();
            return deep(|| self.application(inner, &all, expected));
        }
        let (mut term, mut ty) = self.term(head, None);
        let (mut span, mut postponed) = (head.span, Postponed::new());
        for (position, argument) in arguments.iter().enumerate() {
            if !postponed.is_empty()
                && !matches!(self.view(ty), Node::Arrow(..) | Node::Bind(..) | Node::Constrained(..))
            {
                // A hole for the rest of the type might have said more of the variables that it sees.
                if self.is_unknown(ty) {
                    self.touch(ty);
                }
                self.check_postponed(&mut postponed, head.span);
            }
            (term, ty) = match argument {
                // t-apm, t-apv, T_APP
                Written::Term(argument) => {
                    let (function, parameter, result) =
                        self.as_function(term, ty, span, arguments.len() - position);
                    let application = self.add(Term::Apply(function, function));
                    postponed.push((application, argument, parameter));
                    span = span.to(argument.span);
                    (application, result)
                }
                Written::Type(argument) => {
                    let applied = self.because(Why::Argument, head.span, |this| {
                        this.type_application_of_term(term, ty, span, argument)
                    });
                    span = span.to(argument.span);
                    applied
                }
                Written::Evidence(argument) => self.evidence_application(term, ty, span, argument),
            };
        }
        if let Some(expected) = expected.filter(|_| self.store.has_metas(ty) && !postponed.is_empty())
            && !self.is_polymorphic(ty)
            && !(self.options.terms.deep_subsumption && self.has_inner_quantifier(expected))
        {
            // A failure is reported by the caller, after the arguments have had their say.
            let _ = self.unify(ty, expected);
        }
        if self.facts.is_some()
            && postponed.len() == arguments.len()
            && matches!(head.form, ExprForm::Name(_) | ExprForm::Qualified(..))
            && !matches!(head.form, ExprForm::Qualified(Name::STANDARD, _))
        {
            // What a polymorphic name is at this place.
            let parameters: TyVec = postponed.iter().map(|&(_, _, parameter)| parameter).collect();
            let instance = self.store.arrows(&parameters, ty);
            self.note(head.span, Subject::Term, instance, None);
        }
        self.check_postponed(&mut postponed, head.span);
        (term, ty)
    }

    fn check_postponed(&mut self, postponed: &mut Postponed<'_, 'a>, head: Span) {
        let mut misfits = Misfits::default();
        for (application, written, parameter) in postponed.drain(..) {
            let argument = self.because(Why::Argument, head, |this| this.check(written, parameter));
            self.watch_for_swaps(&mut misfits, written.span);
            if let Term::Apply(_, slot) = &mut self.terms.terms[application] {
                *slot = argument;
            }
        }
    }

    /// The matched arrow type: the function, its parameter's type and its result's.
    #[inline]
    pub(super) fn as_function(&mut self, term: TermId, ty: Ty, span: Span, given: usize) -> (TermId, Ty, Ty) {
        if let Node::Arrow(parameter, result) = self.node(ty) {
            return (term, parameter, result);
        }
        let (term, ty) = self.instantiate_fully(term, ty, span);
        let (term, exposed) = self.expose_term(term, ty, span);
        let (parameter, result) = match self.node(exposed) {
            Node::Arrow(parameter, result) => return (term, parameter, result),
            _ if self.is_wild(exposed) => (Ty::UNKNOWN, Ty::UNKNOWN),
            _ => (self.fresh_result(), self.fresh_result()),
        };
        let arrow = self.store.arrow(parameter, result);
        match self.try_convert(term, exposed, arrow, span) {
            Ok(function) => (function, parameter, result),
            Err(clash) => {
                self.report(
                    span,
                    if clash == Clash::Limit {
                        Problem::OutOfFuel(ty)
                    } else {
                        Problem::NotAFunction { ty, given }
                    },
                );
                let unknown = self.store.arrow(Ty::UNKNOWN, Ty::UNKNOWN);
                (self.mark_term(span, term, ty, unknown), Ty::UNKNOWN, Ty::UNKNOWN)
            }
        }
    }

    /// The term at `shape`, which is made of unknowns. Unless a hole may stand for that, it is `problem`.
    pub(super) fn as_unknown_shape(
        &mut self,
        (term, ty): Typed,
        shape: Ty,
        span: Span,
        problem: Problem,
    ) -> TermId {
        if self.is_touched(ty) {
            let unknown = self.add(Term::Cast(term, Ty::UNKNOWN));
            return self.add(Term::Cast(unknown, shape));
        }
        let converted =
            if self.as_unsolved(ty).is_some() { None } else { self.try_convert(term, ty, shape, span).ok() };
        converted.unwrap_or_else(|| {
            let problem = if self.memo().exhausted() { Problem::OutOfFuel(ty) } else { problem };
            self.report(span, problem);
            self.mark_term(span, term, ty, shape)
        })
    }

    /// Binders of unknown kind that take `argument`, for a hole that stands for a quantified type.
    pub(super) fn unknown_binders(&mut self, argument: &ast::Type<'a>) -> Types {
        let (name, count) = (
            self.store.names.intern("a"),
            if let ast::TypeForm::Vector(items) = argument.form { items.len() } else { 1 },
        );
        let kind = if count == 1 && self.looks_like_kind(argument) { Ty::SORT } else { Ty::KHOLE };
        let vars: Vars = (0..count).map(|_| self.store.fresh_var(name, kind)).collect();
        self.store.var_list(&vars)
    }

    /// t-apt and T_TAPP.
    #[inline(never)]
    fn type_application_of_term(
        &mut self,
        term: TermId,
        ty: Ty,
        span: Span,
        written: &ast::Type<'a>,
    ) -> Typed {
        let (term, ty) = match self.options.terms.skips_inferred_binders {
            true => self.instantiate_omitted(term, ty, Omitted::Inferred, span),
            false => self.instantiate_omitted(term, ty, Omitted::Evidence, span),
        };
        let (term, binders, body) = match self.expose_term(term, ty, span) {
            (term, exposed) if let Node::Bind(Quantifier::Forall, binders, body) = self.node(exposed) => {
                (term, binders, body)
            }
            mut exposed => {
                // Where an inferred type has the unknown one, it might have had a quantified variable.
                if !self.has_written_type(term) && self.solver().may_have_lost_a_quantifier(exposed.1) {
                    exposed = (self.add(Term::Cast(exposed.0, Ty::UNKNOWN)), Ty::UNKNOWN);
                }
                let binders = self.unknown_binders(written);
                let shape = self.intern(Node::Bind(Quantifier::Forall, binders, Ty::UNKNOWN));
                (
                    self.as_unknown_shape(exposed, shape, span, Problem::NotPolymorphic(ty)),
                    binders,
                    Ty::UNKNOWN,
                )
            }
        };
        let argument = self.argument_for(binders, written);
        self.check_monotype(argument, written.span);
        (self.add(Term::TypeApply(term, argument)), self.instantiate(binders, body, argument))
    }

    /// Whether it is a name that this module gives a signature. An import does not say whether it had one.
    fn has_written_type(&self, term: TermId) -> bool {
        let Term::Global(global) = self.terms.terms[term] else { return false };
        let info = &self.store.globals[global];
        info.origin == Origin::Local
            && matches!(info.definition, Definition::Signed | Definition::Assumed)
            && self.declared.is_finished(global)
    }

    /// The kind, type or vector written for one binder.
    pub(super) fn argument_for(&mut self, binders: Types, written: &ast::Type<'a>) -> Ty {
        if let ast::TypeForm::Wildcard = written.form {
            return self.fresh_arguments(binders, &mut Substitution::default());
        }
        if self.store.binds_kind(binders) {
            return self.kind(written);
        }
        let kind = self.binder_kind(binders);
        // A variable stands for no vector, even if its kind is unknown.
        if kind == Ty::KHOLE { self.check_type(written, kind) } else { self.type_argument(written, kind) }
    }

    #[inline(never)]
    fn evidence_application(&mut self, term: TermId, ty: Ty, span: Span, written: &Expr<'a>) -> Typed {
        let (term, ty) = self.instantiate_omitted(term, ty, Omitted::Types, span);
        let (term, constraint, body) = match self.expose_term(term, ty, span) {
            (term, exposed) if let Node::Constrained(constraint, body) = self.node(exposed) => {
                (term, constraint, body)
            }
            exposed => {
                let shape = self.intern(Node::Constrained(Ty::UNKNOWN, Ty::UNKNOWN));
                (
                    self.as_unknown_shape(exposed, shape, span, Problem::NotConstrained(ty)),
                    Ty::UNKNOWN,
                    Ty::UNKNOWN,
                )
            }
        };
        let evidence = self.because(Why::Argument, span, |this| this.evidence(written, constraint));
        (self.add(Term::EvidenceApply(term, evidence)), body)
    }

    /// As evidence, a coercion variable needs no `co`.
    pub(super) fn evidence(&mut self, written: &Expr<'a>, constraint: Ty) -> TermId {
        if let ExprForm::Name(name) = written.form
            && self.scopes.local_term(name).is_some_and(|local| self.is_equality(self.terms.locals[local].ty))
        {
            let coercion =
                self.bump.alloc(ast::Coercion { span: written.span, form: ast::CoercionForm::Name(name) });
            return self.check(&Expr { span: written.span, form: ExprForm::Coercion(coercion) }, constraint);
        }
        self.check(written, constraint)
    }
}
