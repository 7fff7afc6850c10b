//! Coercions written by hand: the C_ rules. One that does not fit is marked, like any other term.

use super::Typed;
use crate::core::{
    Arithmetic, Coercion, CoercionId, Constructors, Context, HoleForm, HoleSort, Kind, Node, Quantifier,
    Reduce, Slice, Term, TermId, Ty, Types,
};
use crate::elab::report::{Problem, Why};
use crate::elab::types::Singletons;
use crate::elab::{Elaborator, Subject};
use crate::solve::Proof;
use crate::source::{Span, deep};
use crate::syntax::ast::{self, CoercionForm, Expr, ExprForm};

/// A coercion for `left ~ right`.
#[derive(Clone, Copy)]
pub(super) struct Proved {
    pub core: CoercionId,
    pub left: Ty,
    pub right: Ty,
}

/// What is known of the two sides that a place asks for. It gives holes their types.
pub(super) type Hint = (Option<Ty>, Option<Ty>);
pub(super) const NO_HINT: Hint = (None, None);

const WRONG_KIND: &str = "is between types of the wrong kind here";

/// Whether every branch ends in a `case` without arms, so that the term has no type of its own.
fn never_returns(expr: &Expr<'_>) -> bool {
    deep(|| match expr.form {
        ExprForm::Let((_, _, body)) | ExprForm::TypeLet((_, body)) => never_returns(body),
        ExprForm::If([_, then, otherwise]) => never_returns(then) && never_returns(otherwise),
        ExprForm::Case((_, arms)) => arms.iter().all(|arm| never_returns(&arm.body)),
        _ => false,
    })
}

impl<'a> Elaborator<'a> {
    /// T_CAST
    pub(super) fn coerced_term(
        &mut self,
        inner: &Expr<'a>,
        coercion: &ast::Coercion<'a>,
        expected: Option<Ty>,
    ) -> Typed {
        // A form that builds a value, or gives none, is checked against the coercion. Any other guides it.
        let builds = matches!(
            inner.form,
            ExprForm::Fun(..) | ExprForm::Tuple(_) | ExprForm::Record(_) | ExprForm::Vector(_)
        );
        if (builds || never_returns(inner)) && !matches!(coercion.form, CoercionForm::Hole(_)) {
            let proved = self.coercion(coercion, (None, expected));
            let kind = self.kind_of(proved.left);
            let is_vector = matches!((inner.form, self.node(kind)), (ExprForm::Vector(_), Node::Vector(_)));
            let proved = self.at_kind(proved, if is_vector { kind } else { Ty::STAR }, coercion.span);
            let term = self.because(Why::Coercion, coercion.span, |this| this.check(inner, proved.left));
            return (self.add(Term::Coerce(term, proved.core)), proved.right);
        }
        // A cast takes no more from its place than that evidence is wanted.
        let is_cast = matches!(inner.form, ExprForm::Cast(..) | ExprForm::Coerce(..));
        let hint = expected.filter(|&expected| is_cast && self.is_dictionary(expected));
        let (term, found) = self.term(inner, hint);
        let proved = self.coercion_of_terms(coercion, found, expected);
        let term = self
            .because(Why::Coercion, coercion.span, |this| this.subsume(term, found, proved.left, inner.span));
        (self.add(Term::Coerce(term, proved.core)), proved.right)
    }

    /// A coercion for a term of type `from`, so between types that have terms.
    pub(super) fn coercion_of_terms(
        &mut self,
        written: &ast::Coercion<'a>,
        from: Ty,
        to: Option<Ty>,
    ) -> Proved {
        let (proved, kind) = (self.coercion(written, (Some(from), to)), self.kind_of(from));
        // A hole may stand for a dictionary.
        let may_be_evidence =
            self.is_unknown(from) && to.is_some_and(|to| self.is_dictionary(to) || self.is_unknown(to));
        let kind = if may_be_evidence { Ty::CONSTRAINT } else { kind };
        let is_special = matches!(self.node(kind), Node::Constraint | Node::Vector(_))
            && [proved.left, proved.right].into_iter().any(|side| self.kind_of(side) == kind);
        self.at_kind(proved, if is_special { kind } else { Ty::STAR }, written.span)
    }

    pub(super) fn proved(&mut self, coercion: Coercion, left: Ty, right: Ty) -> Proved {
        Proved { core: self.add_coercion(coercion), left, right }
    }

    pub(super) fn coercion(&mut self, written: &ast::Coercion<'a>, hint: Hint) -> Proved {
        let proved = deep(|| self.coercion_form(written, hint));
        if self.facts.is_some() {
            let equality = self.equality(proved.left, proved.right);
            self.note(written.span, Subject::Coercion, equality, None);
        }
        proved
    }

    fn coercion_form(&mut self, written: &ast::Coercion<'a>, hint: Hint) -> Proved {
        let span = written.span;
        match written.form {
            CoercionForm::Name(_) | CoercionForm::Equation(..) => {
                self.coercion_application(written, &[], hint)
            }
            CoercionForm::Apply(head, arguments) => self.coercion_application(head, arguments, hint),
            CoercionForm::Hole(hole) => {
                let inside =
                    hole.inside.first().map(|inside| self.parked(|this| this.coercion(inside, NO_HINT)).core);
                let (left, right) = self.hinted_sides(hint);
                let equality = self.equality(left, right);
                let found = self.written_hole(hole, span, HoleSort::Coercion, equality);
                let (_, left, right) = self.as_equality(found.classifier).unwrap_or((Ty::KHOLE, left, right));
                self.proved(Coercion::Hole(found.hole, found.arguments, inside), left, right)
            }
            // C_REFL
            CoercionForm::Refl(ty) => {
                let (ty, _) = self.infer_type(ty);
                self.proved(Coercion::Refl(ty), ty, ty)
            }
            // C_SYM
            CoercionForm::Sym(inner) => {
                let inner = self.coercion(inner, (hint.1, hint.0));
                self.proved(Coercion::Sym(inner.core), inner.right, inner.left)
            }
            // C_TRANS
            CoercionForm::Trans(first, second) => {
                let first = self.coercion(first, (hint.0, None));
                let proved = self.coercion(second, (Some(first.right), hint.1));
                let second = self.starting_from(first.right, proved, second.span);
                // The unknown type in the middle is at any kind.
                let second = match self.have_one_kind(first.left, second.right) {
                    true => second,
                    false => {
                        self.report(span, Problem::BadCoercion(WRONG_KIND, first.left, second.right));
                        self.mark_coercion(Some(second), HoleForm::NonEmpty, span, (Some(first.right), None))
                    }
                };
                self.proved(Coercion::Trans(first.core, second.core), first.left, second.right)
            }
            CoercionForm::Bind(quantifier, parameters, body) => {
                self.coercion_under_binders(quantifier, parameters, body)
            }
            // C_NTH, mended
            CoercionForm::Nth(position, inner) => {
                let inner = self.coercion(inner, NO_HINT);
                let parts = self.decompose(inner.left, inner.right);
                match parts.as_ref().and_then(|parts| parts.get(position as usize)).copied() {
                    Some((left, right)) if self.have_one_kind(left, right) => {
                        let inner = self.with_labels_in_order(inner);
                        self.proved(Coercion::Nth(position, inner), left, right)
                    }
                    _ if parts.is_some() => self.misused(inner, "has no such argument", span, hint),
                    _ => self.misused(
                        inner,
                        "cannot be taken apart: `nth` needs one data type at equal kinds on both sides",
                        span,
                        hint,
                    ),
                }
            }
            CoercionForm::Cast(inner, written) => {
                let inner = self.coercion(inner, NO_HINT);
                let (left, right) = match (written.form, self.quantified_kind_of(inner)) {
                    // An equality by itself would give its sides their kind arguments.
                    (ast::TypeForm::Equal(sides), Some(kind)) => {
                        sides.each_ref().map(|side| self.check_type(side, kind)).into()
                    }
                    _ => self.written_equality(written),
                };
                if self.unify_plainly(inner.left, left).is_ok()
                    && self.unify_plainly(inner.right, right).is_ok()
                {
                    return self.proved(Coercion::Cast(inner.core, left, right), left, right);
                }
                self.misused(
                    inner,
                    "is not consistent with the equality that it is cast to",
                    span,
                    (Some(left), Some(right)),
                )
            }
            CoercionForm::Arithmetic(premises, claim) => self.arithmetic_claim(premises, claim, span),
            CoercionForm::Evidence(evidence) => {
                let (term, ty) = self.term(evidence, None);
                self.evidence_as_coercion(term, ty, span, hint)
            }
        }
    }

    /// `nth` counts labels as the left side is written. The kernel may know that side by an equivalent type
    /// with another order, so the core says which is meant.
    fn with_labels_in_order(&mut self, Proved { core, left, .. }: Proved) -> CoercionId {
        let mut first = core;
        while let Coercion::Trans(earlier, _) = self.terms.coercions[first] {
            first = earlier;
        }
        let is_said = matches!(self.terms.coercions[first], Coercion::Refl(_) | Coercion::Cast(..));
        if is_said || !matches!(self.view(left), Node::Record(..) | Node::Variant(..)) {
            return core;
        }
        let start = self.add_coercion(Coercion::Refl(left));
        self.add_coercion(Coercion::Trans(start, core))
    }

    /// A vector is no side of an equality.
    fn hinted_sides(&mut self, hint: Hint) -> (Ty, Ty) {
        let [left, right] =
            [hint.0, hint.1].map(|side| side.filter(|&side| !matches!(self.view(side), Node::Vector(_))));
        let (left, right) = (left.unwrap_or(Ty::UNKNOWN), right.unwrap_or(Ty::UNKNOWN));
        [left, right].into_iter().for_each(|side| self.forbid_vector(side));
        (left, if self.have_one_kind(left, right) { right } else { Ty::UNKNOWN })
    }

    /// The kind of a side, if it is a `forall`.
    fn quantified_kind_of(&mut self, proved: Proved) -> Option<Kind> {
        let kinds = [proved.left, proved.right].map(|side| self.kind_of(side));
        kinds.into_iter().find(|&kind| matches!(self.node(kind), Node::Bind(..)))
    }

    fn have_one_kind(&mut self, left: Ty, right: Ty) -> bool {
        let kinds = (self.kind_of(left), self.kind_of(right));
        !matches!(self.node(kinds.0), Node::Vector(_)) && self.unify_plainly(kinds.0, kinds.1).is_ok()
    }

    pub(super) fn mark_coercion(
        &mut self,
        inside: Option<Proved>,
        form: HoleForm,
        span: Span,
        hint: Hint,
    ) -> Proved {
        for side in inside.iter().flat_map(|inside| [inside.left, inside.right]) {
            self.touch(side);
        }
        let (left, right) = self.hinted_sides(hint);
        let hole = self.coercion_hole(span, form, inside.map(|inside| inside.core), (left, right));
        self.proved(hole, left, right)
    }

    /// Marks a coercion that cannot be used as written. It is no error if a hole in it may be why.
    pub(super) fn misused(&mut self, inner: Proved, phrase: &'static str, span: Span, hint: Hint) -> Proved {
        if !self.store.has_holes(inner.left) && !self.store.has_holes(inner.right) {
            self.report(span, Problem::BadCoercion(phrase, inner.left, inner.right));
        }
        self.mark_coercion(Some(inner), HoleForm::NonEmpty, span, hint)
    }

    fn starting_from(&mut self, start: Ty, proved: Proved, span: Span) -> Proved {
        match self.unify_plainly(start, proved.left) {
            Ok(Proof::Same) => proved,
            Ok(_) if self.have_one_kind(start, proved.right) => {
                self.proved(Coercion::Cast(proved.core, start, proved.right), start, proved.right)
            }
            _ => {
                self.report(span, Problem::CoercionsDoNotMeet(start, proved.left));
                self.mark_coercion(Some(proved), HoleForm::NonEmpty, span, (Some(start), None))
            }
        }
    }

    fn written_equality(&mut self, written: &ast::Type<'a>) -> (Ty, Ty) {
        let ast::TypeForm::Equal(..) = written.form else {
            if !matches!(written.form, ast::TypeForm::Hole(_)) {
                self.report(
                    written.span,
                    Problem::NeedsAnnotation("coercion, which must be written `s ~ t`,"),
                );
            }
            return (Ty::UNKNOWN, Ty::UNKNOWN);
        };
        let equality = self.value_type(written);
        self.as_equality(equality).map_or((Ty::UNKNOWN, Ty::UNKNOWN), |(_, left, right)| (left, right))
    }

    fn arithmetic_claim(
        &mut self,
        premises: &[ast::Coercion<'a>],
        claim: &ast::Type<'a>,
        span: Span,
    ) -> Proved {
        let premises: Vec<Proved> = premises.iter().map(|premise| self.coercion(premise, NO_HINT)).collect();
        let (left, right) = self.written_equality(claim);
        let (sides, cores): (Vec<_>, Vec<_>) =
            premises.iter().map(|premise| ((premise.left, premise.right), premise.core)).unzip();
        let cores = Slice::add(&mut self.terms.coercion_lists, &cores);
        if self.entails(&sides, left, right) {
            return self.proved(Coercion::Arithmetic(cores, left, right), left, right);
        }
        let is_vague = |side: Ty| {
            let kind = self.kind_of(side);
            self.store.has_holes(side) || kind == Ty::KHOLE || self.is_touched(kind)
        };
        if !sides.iter().chain([&(left, right)]).flat_map(|&(left, right)| [left, right]).any(is_vague) {
            let phrase = match self.store.may_diverge {
                true => {
                    "does not follow by linear arithmetic, where a family that may never end could make an `Int` no integer"
                }
                false => "does not follow by linear arithmetic",
            };
            self.report(span, Problem::BadCoercion(phrase, left, right));
        }
        self.unproved(cores, span, left, right)
    }

    /// Marks a claim that does not follow. Its premises stay in the core, under a claim that always holds.
    pub(super) fn unproved(&mut self, cores: Slice<CoercionId>, span: Span, left: Ty, right: Ty) -> Proved {
        let zero = self.intern(Node::Int(0));
        let trivial = self.proved(Coercion::Arithmetic(cores, zero, zero), zero, zero);
        self.mark_coercion(Some(trivial), HoleForm::NonEmpty, span, (Some(left), Some(right)))
    }

    /// C_VAR, and any other term of an equality type.
    pub(super) fn evidence_as_coercion(&mut self, term: TermId, ty: Ty, span: Span, hint: Hint) -> Proved {
        let (left, right) = match (self.as_equality(ty), self.as_unsolved(ty)) {
            (Some((_, left, right)), _) => (left, right),
            (None, Some(_)) => {
                let kind = self.fresh_kind();
                (self.fresh_type(kind), self.fresh_type(kind))
            }
            (None, None) => self.hinted_sides(hint),
        };
        let equality = self.as_equality(ty).map_or_else(|| self.equality(left, right), |_| ty);
        let term = self.try_convert(term, ty, equality, span).unwrap_or_else(|_| {
            self.report(span, Problem::NotACoercion(ty));
            self.mark_term(span, term, ty, equality)
        });
        let coercion = if let Term::Local(local) = self.terms.terms[term] {
            Coercion::Local(local)
        } else {
            Coercion::Evidence(term)
        };
        self.proved(coercion, left, right)
    }

    /// C_ABS, for `forall`, `exists` and `fun`.
    fn coercion_under_binders(
        &mut self,
        quantifier: Quantifier,
        parameters: &[ast::Parameter<'a>],
        body: &ast::Coercion<'a>,
    ) -> Proved {
        self.scoped(|this| {
            let singletons =
                if quantifier == Quantifier::Lambda { Singletons::Refused } else { Singletons::Allowed };
            let bind = |parameter| {
                let vars = this.parameter_vars(parameter, singletons, &[]);
                this.bind_vars(&vars)
            };
            let binders: Vec<Types> = parameters.iter().map(bind).collect();
            let mut inner = this.coercion(body, NO_HINT);
            let are_constraints = this.is_dictionary(inner.left) && this.is_dictionary(inner.right);
            if quantifier != Quantifier::Lambda && !(quantifier == Quantifier::Forall && are_constraints) {
                inner = this.at_kind(inner, Ty::STAR, body.span);
            }
            let core = binders.iter().rfold(inner.core, |body, &binders| {
                this.add_coercion(Coercion::Bind(quantifier, binders, body))
            });
            Proved {
                core,
                left: this.bind_all(quantifier, &binders, inner.left),
                right: this.bind_all(quantifier, &binders, inner.right),
            }
        })
    }

    /// Theorem 4.6: a coercion between types of `kind`.
    pub(super) fn at_kind(&mut self, proved: Proved, kind: Kind, span: Span) -> Proved {
        let fits = [proved.left, proved.right].into_iter().all(|side| {
            let found = self.kind_of(side);
            self.unify_plainly(found, self.store.base(kind)).is_ok()
                && !matches!(self.node(kind), Node::Single(only, _) if self.unify_plainly(side, only).is_err())
        });
        if fits {
            return proved;
        }
        self.ill_kinded(proved, WRONG_KIND, span)
    }

    /// Kinds are compared up to holes, so no hole excuses two that clash. But in `? ~ f`, the type that the hole
    /// stands for might have given `f` its kind arguments.
    pub(super) fn ill_kinded(&mut self, inner: Proved, phrase: &'static str, span: Span) -> Proved {
        if self.quantified_kind_of(inner).is_some() {
            return self.misused(inner, phrase, span, NO_HINT);
        }
        self.report(span, Problem::BadCoercion(phrase, inner.left, inner.right));
        self.mark_coercion(Some(inner), HoleForm::NonEmpty, span, NO_HINT)
    }
}
