//! `e ⇐ τ`: opening the quantifiers of the expected type, and subsumption.

use super::QUANTIFIER_ROUNDS;
use crate::elab::*;
use crate::syntax::ast::{Expr, ExprForm};

/// Whether the term or one of its branches ends in a `fun` that binds a type or evidence by hand.
fn ends_in_abstraction(expr: &Expr<'_>) -> bool {
    deep(|| match expr.form {
        ExprForm::Fun(([first, ..], _)) => !matches!(first, ast::FunParameter::Term(_)),
        ExprForm::Let((_, _, body)) | ExprForm::TypeLet((_, body)) => ends_in_abstraction(body),
        ExprForm::If([_, then, otherwise]) => ends_in_abstraction(then) || ends_in_abstraction(otherwise),
        ExprForm::Case((_, arms)) => arms.iter().any(|arm| ends_in_abstraction(&arm.body)),
        ExprForm::Ascribe((inner, written)) => is_quantified(written) && ends_in_abstraction(inner),
        _ => false,
    })
}

fn is_quantified(written: &ast::Type<'_>) -> bool {
    matches!(written.form, ast::TypeForm::Bind(Quantifier::Forall, ..) | ast::TypeForm::Constrained(..))
}

impl<'a> Elaborator<'a> {
    /// `e ⇐ τ`
    pub(in crate::elab) fn check(&mut self, expr: &Expr<'a>, expected: Ty) -> TermId {
        let exposed = self.expose(expected);
        match self.node(exposed) {
            Node::Bind(..) | Node::Constrained(..) => self.check_opening(expr, expected, QUANTIFIER_ROUNDS),
            _ if self.store.has_holes(exposed) => self.check_opening(expr, expected, QUANTIFIER_ROUNDS),
            _ => self.check_form(expr, expected),
        }
    }

    #[inline(never)]
    fn check_opening(&mut self, expr: &Expr<'a>, expected: Ty, rounds: u32) -> TermId {
        let exposed = self.expose(expected);
        match self.node(exposed) {
            Node::Bind(Quantifier::Forall, ..) | Node::Constrained(..)
                if let ExprForm::Ascribe((inner, written)) = expr.form
                    && is_quantified(written)
                    && self.signature_vars.is_empty()
                    && !self.is_dictionary(exposed) =>
            {
                self.check_quantified_ascription(expr.span, inner, written, expected)
            }
            Node::Bind(Quantifier::Forall, ..) | Node::Constrained(..)
                if rounds > 0 && !self.is_whole_at(expr, expected) =>
            {
                let first = if let ExprForm::Fun(([first, ..], _)) = expr.form { Some(first) } else { None };
                let term = self.under_quantifiers(exposed, first, |this, inner| {
                    deep(|| this.check_opening(expr, inner, if inner == exposed { 0 } else { rounds - 1 }))
                });
                let found = self.folded(exposed, Some(exposed), Some(expected));
                self.convert(term, found, expected, expr.span)
            }
            Node::Unknown if !matches!(expr.form, ExprForm::Fun(..)) => self.check_form(expr, expected),
            // The hole might have been `context => t`.
            _ if self.is_wild(exposed) => self.vaguely(|this| this.check_form(expr, expected)),
            _ => self.check_form(expr, expected),
        }
    }

    pub(super) fn vaguely(&mut self, check: impl FnOnce(&mut Self) -> TermId) -> TermId {
        self.scoped(|this| {
            this.assume_vaguely(Vagueness::Variables);
            check(this)
        })
    }

    /// Whether `expr` has a polymorphic type as it stands, so that its quantifiers need not be opened.
    fn is_whole_at(&mut self, expr: &Expr<'a>, expected: Ty) -> bool {
        match expr.form {
            ExprForm::Hole(_) => true,
            ExprForm::Cast(..) | ExprForm::Coerce(..) => self.signature_vars.is_empty(),
            ExprForm::Name(name) => self.type_of_name(name).is_some_and(|ty| self.equivalent(ty, expected)),
            ExprForm::Let(..) | ExprForm::TypeLet(..) | ExprForm::If(..) | ExprForm::Case(..) => {
                let is_whole = ends_in_abstraction(expr);
                // The signature's variables are not bound yet, and must not hide what is bound on the way.
                self.signature_vars.retain(|_| !is_whole);
                is_whole
            }
            _ => false,
        }
    }

    #[inline]
    fn check_form(&mut self, expr: &Expr<'a>, expected: Ty) -> TermId {
        let (term, found) = self.term(expr, Some(expected));
        self.subsume(term, found, expected, expr.span)
    }

    /// Instantiates a polymorphic term unless that is what is expected, and converts it.
    #[inline]
    pub(super) fn subsume(&mut self, term: TermId, found: Ty, expected: Ty, span: Span) -> TermId {
        if found == expected { term } else { self.subsume_distinct(term, found, expected, span) }
    }

    #[inline(never)]
    fn subsume_distinct(&mut self, term: TermId, found: Ty, expected: Ty, span: Span) -> TermId {
        let keep = !self.is_polymorphic(found)
            || self.is_polymorphic(expected)
            // What is written with `fun @a` or cast by hand is meant as it is.
            || (self.is_unknown(expected) || self.as_unsolved(expected).is_some())
                && match self.terms.terms[term] {
                    Term::TypeFun(..) | Term::EvidenceFun(..) | Term::Cast(..) | Term::Hole(..) => true,
                    Term::Ascribe(..) => self.place.under_cast,
                    _ => false,
                };
        let (term, found) = if keep { (term, found) } else { self.instantiate_fully(term, found, span) };
        self.convert(term, found, expected, span)
    }

    #[inline]
    pub(in crate::elab) fn is_polymorphic(&mut self, ty: Ty) -> bool {
        let exposed = self.expose(ty);
        matches!(self.node(exposed), Node::Bind(Quantifier::Forall, ..) | Node::Constrained(..))
    }
}
