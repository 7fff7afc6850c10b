//! Types written for terms: `(e : t)` and `(e :> t)`.

use super::Typed;
use crate::core::{Context, FUEL, Reduce, Relate, Substitute, Term, TermId, Ty};
use crate::elab::group::Site;
use crate::elab::report::Why;
use crate::elab::{Elaborator, Subject};
use crate::source::Span;
use crate::syntax::ast::{self, Expr, ExprForm};

impl<'a> Elaborator<'a> {
    /// `(e : forall a. t)` is whole at that very type, and at another is instantiated under its quantifiers.
    pub(super) fn check_quantified_ascription(
        &mut self,
        span: Span,
        inner: &Expr<'a>,
        written: &ast::Type<'a>,
        expected: Ty,
    ) -> TermId {
        let ty = self.value_type(written);
        let ascription = |this: &mut Self, expected| {
            let term = this.because(Why::Annotation, written.span, |this| this.check(inner, ty));
            let term = this.ascribe(term, ty);
            this.note(span, Subject::Term, ty, Some(expected));
            this.subsume(term, ty, expected, span)
        };
        if self.probe(|this| this.unify(ty, expected).is_ok()) {
            return ascription(self, expected);
        }
        let exposed = self.expose(expected);
        let term = self.under_quantifiers(exposed, None, ascription);
        self.convert(term, exposed, expected, span)
    }

    /// The type written for a term that may be evidence: a constraint, or else any term's.
    pub(super) fn evidence_type(&mut self, written: &ast::Type<'a>) -> Ty {
        if let ast::TypeForm::Vector(_) = written.form {
            return self.passing_type(written);
        }
        match self.type_form(written, Some(Ty::CONSTRAINT)) {
            (core, Ty::STAR | Ty::KHOLE) => core,
            (core, kind) => self.subsume_type(core, kind, Ty::CONSTRAINT, written.span),
        }
    }

    /// What a term of the unknown type is cast to, where its place does not say which of the two it is.
    fn value_or_evidence_type(&mut self, written: &ast::Type<'a>) -> Ty {
        self.because(Why::Form, written.span, |this| {
            let (core, kind) = this.type_form(written, Some(Ty::STAR));
            let (core, kind) = this.instantiate_kinds(core, kind);
            let expected = if kind == Ty::CONSTRAINT { kind } else { Ty::STAR };
            this.note(written.span, Subject::Type(core), kind, Some(expected));
            this.subsume_type(core, kind, expected, written.span)
        })
    }

    /// `(e :> t)`. Evidence is cast to a constraint, or to a hole that has been met at another kind.
    pub(super) fn written_cast(
        &mut self,
        inner: &Expr<'a>,
        written: &ast::Type<'a>,
        expected: Option<Ty>,
    ) -> Typed {
        let constraint = expected.filter(|&ty| self.kind_of(ty) == Ty::CONSTRAINT);
        let hint = constraint.filter(|_| matches!(inner.form, ExprForm::Cast(..) | ExprForm::Ascribe(..)));
        let outside = std::mem::replace(&mut self.place.under_cast, true);
        let (term, found) = self.term(inner, hint);
        self.place.under_cast = outside;
        let is_evidence = constraint.is_some() || expected.is_none() && self.is_dictionary(found);
        let ty = match written.form {
            _ if is_evidence => self.evidence_type(written),
            ast::TypeForm::Vector(_) => self.passing_type(written),
            _ if expected.is_none() && self.is_unknown(found) => self.value_or_evidence_type(written),
            _ => self.passing_type(written),
        };
        if self.unify_plainly(found, ty).is_ok() {
            return (self.add(Term::Cast(term, ty)), ty);
        }
        let term =
            self.because(Why::Annotation, written.span, |this| this.subsume(term, found, ty, inner.span));
        (self.ascribe(term, ty), ty)
    }

    /// Keeps a type in the core, unless the term's own node turns out to have it already.
    pub(super) fn ascribe(&mut self, term: TermId, ty: Ty) -> TermId {
        let ascription = self.add(Term::Ascribe(term, ty));
        self.session.needless_casts.push(Site::Term(ascription));
        ascription
    }

    /// Whether the term's own node has this type, and mentions no other hole, nor a variable that might escape.
    pub(in crate::elab) fn carries(&mut self, term: TermId, ty: Ty) -> bool {
        let (Term::Collection(.., own)
        | Term::Variant(.., own)
        | Term::Pack(.., own)
        | Term::Case(.., own)
        | Term::Ascribe(_, own)) = self.terms.terms[term]
        else {
            return false;
        };
        self.memo().refuel(FUEL);
        own == ty
            || [own, ty].iter().all(|&ty| !self.store.has_holes(ty)) && self.equivalent(own, ty) && {
                let (mentioned, allowed) = (self.free_vars(&[own]), self.free_vars(&[ty]));
                let is_alias = |var| self.session.aliases.binary_search(var).is_ok();
                mentioned.iter().all(|var| allowed.contains(var) || is_alias(var))
            }
    }
}
