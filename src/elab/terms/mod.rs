//! Terms: `Γ; Φ ⊢ e ⇒ τ ⇝ d ⊣ Δ` and `Γ; Φ ⊢ e ⇐ τ ⇝ d ⊣ Δ`.
//!
//! Each form is elaborated once, in [`Elaborator::term`], guided by the expected type if there is one.
//! [`Elaborator::check`] then compares what the form has with what was expected.

mod application;
mod bindings;
mod coercion_arguments;
mod coercions;
mod constructors;
mod data;
mod dictionaries;
mod existentials;
mod functions;
mod patterns;

use crate::elab::*;
use crate::syntax::ast::{Expr, ExprForm};

/// How often reduction may show further quantifiers at the top of one type. There may be no end of them.
const QUANTIFIER_ROUNDS: u32 = 1000;

/// A term and its type.
pub(super) type Typed = (TermId, Ty);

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
    pub(super) fn check(&mut self, expr: &Expr<'a>, expected: Ty) -> TermId {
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

    /// `(e : forall a. t)` is whole at that very type, and at another is instantiated under its quantifiers.
    fn check_quantified_ascription(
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

    fn vaguely(&mut self, check: impl FnOnce(&mut Self) -> TermId) -> TermId {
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
    fn subsume(&mut self, term: TermId, found: Ty, expected: Ty, span: Span) -> TermId {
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
    pub(super) fn is_polymorphic(&mut self, ty: Ty) -> bool {
        let exposed = self.expose(ty);
        matches!(self.node(exposed), Node::Bind(Quantifier::Forall, ..) | Node::Constrained(..))
    }

    /// `e ⇒ τ`. A definition or an application is instantiated; a local variable keeps its type.
    pub(super) fn infer(&mut self, expr: &Expr<'a>) -> Typed {
        let (term, ty) = self.term(expr, None);
        match (expr.form, self.terms.terms[term]) {
            _ if self.place.under_cast => (term, ty),
            (ExprForm::Name(_), Term::Local(_)) => (term, ty),
            (ExprForm::Name(_) | ExprForm::BuiltIn(_) | ExprForm::Singleton(_) | ExprForm::Apply(..), _) => {
                let (term, ty) = self.instantiate_fully(term, ty, expr.span);
                if self.as_unsolved(ty).is_none() {
                    return (term, ty);
                }
                // Its type may yet turn out to have quantifiers, which it then keeps.
                let cast = self.add(Term::Cast(term, ty));
                self.session.needless_casts.push(Site::Term(cast));
                (cast, ty)
            }
            _ => (term, ty),
        }
    }

    /// What a `let` or a `def` names without a type. It keeps its quantifiers, and abstracts over them
    /// just as it would if that type were written.
    pub(super) fn named_value(&mut self, expr: &Expr<'a>) -> Typed {
        let typed = self.term(expr, None);
        let (term, ty) = self.as_value(typed, expr.span);
        match expr.form {
            ExprForm::Apply(..) | ExprForm::Project(..) | ExprForm::Ascribe(..) => {}
            ExprForm::Singleton(_) | ExprForm::BuiltIn(_) => {}
            _ => return (term, ty),
        }
        (self.eta_expanded(term, ty, QUANTIFIER_ROUNDS), ty)
    }

    /// For what is about to be taken apart.
    fn infer_instantiated(&mut self, expr: &Expr<'a>) -> Typed {
        let (term, ty) = self.term(expr, None);
        self.instantiate_fully(term, ty, expr.span)
    }

    #[inline]
    fn check_or_infer(&mut self, expr: &Expr<'a>, expected: Option<Ty>) -> Typed {
        match expected {
            Some(expected) => (self.check(expr, expected), expected),
            None => self.infer(expr),
        }
    }

    /// t-one: a term that is stored or named gives one value, not a vector.
    fn value(&mut self, expr: &Expr<'a>, expected: Option<Ty>) -> Typed {
        let typed = self.check_or_infer(expr, expected);
        self.as_value(typed, expr.span)
    }

    /// The body of an abstraction over types or evidence: one value, or a dictionary.
    fn abstracted(&mut self, expr: &Expr<'a>, expected: Option<Ty>) -> Typed {
        let typed = self.check_or_infer(expr, expected);
        if self.is_dictionary(typed.1) { typed } else { self.as_value(typed, expr.span) }
    }

    #[inline]
    pub(super) fn is_dictionary(&mut self, ty: Ty) -> bool {
        self.kind_of(ty) == Ty::CONSTRAINT
    }

    pub(super) fn as_value(&mut self, (term, ty): Typed, span: Span) -> Typed {
        if self.admits_value(ty, span) {
            (term, ty)
        } else {
            (self.mark_term(span, term, ty, Ty::UNKNOWN), Ty::UNKNOWN)
        }
    }

    #[inline]
    fn admits_value(&mut self, ty: Ty, span: Span) -> bool {
        let resolved = self.resolve(ty);
        match self.node(resolved) {
            Node::Vector(_) => {
                if !self.has_miscounted_within(span) {
                    self.report(span, Problem::VectorAsValue(ty));
                }
                return false;
            }
            Node::Meta(meta) => self.metas.update(meta, |state| state.may_be_vector = false),
            _ if self.is_dictionary(resolved) => {
                self.report(span, Problem::DictionaryAsValue(ty));
                return false;
            }
            _ => {}
        }
        true
    }

    /// One form, with the type that it has by itself. The expected type only guides it.
    #[inline]
    pub(super) fn term(&mut self, expr: &Expr<'a>, expected: Option<Ty>) -> Typed {
        let (term, found) = match expr.form {
            // t-var, T_VAR, T_CON
            ExprForm::Name(name) => self.term_name(name, expr.span, expected),
            // t-con, t-sym
            ExprForm::Literal(literal) => (self.add(Term::Literal(literal)), literal.ty()),
            _ => deep(|| self.compound_term(expr, expected)),
        };
        self.note(expr.span, Subject::Term, found, expected);
        (term, found)
    }

    #[inline(never)]
    fn compound_term(&mut self, expr: &Expr<'a>, expected: Option<Ty>) -> Typed {
        let span = expr.span;
        match expr.form {
            ExprForm::Name(_) | ExprForm::Literal(_) => self.term(expr, expected),
            // t-prm
            ExprForm::BuiltIn(global) => {
                (self.add(Term::Global(global)), self.store.globals[global].classifier)
            }
            ExprForm::Binary(operator, [left, right]) => {
                let (operand, result) = operator.signature();
                let [left, right] = self.because(Why::Operand(operator), span, |this| {
                    [left, right].map(|side| this.check(side, operand))
                });
                (self.add(Term::Binary(operator, left, right)), result)
            }
            ExprForm::Singleton(constructor) => self.singleton_term(constructor, span),
            ExprForm::SingletonInt(value) => {
                let index = self.intern(Node::Int(value));
                (self.add(Term::SingletonInt(index)), self.store.singleton(Ty::INT, index))
            }
            ExprForm::Value(singleton) => self.plain_value(singleton),
            ExprForm::Hole(hole) => {
                let inside = hole.inside.first().map(|inside| self.parked(|this| this.term(inside, None)));
                inside.inspect(|&(_, ty)| self.touch(ty));
                let found = self.written_hole(hole, span, HoleSort::Term, expected.unwrap_or(Ty::UNKNOWN));
                (
                    self.add(Term::Hole(found.hole, found.arguments, inside.map(|inside| inside.0))),
                    found.classifier,
                )
            }

            ExprForm::Fun((parameters, body)) => self.function(parameters, body, expected, span),
            ExprForm::Apply((head, arguments)) => self.application(head, arguments, expected),
            ExprForm::Let(..) | ExprForm::TypeLet(..) => self.bindings(expr, expected),
            ExprForm::If([condition, then, otherwise]) => {
                let condition = self.because(Why::Form, span, |this| this.check(condition, Ty::BOOL));
                self.branches(expected, then.span, |this, result| {
                    Term::If(condition, this.check(then, result), this.check(otherwise, result))
                })
            }
            ExprForm::Case((scrutinee, arms)) => self.case(scrutinee, arms, expected, span),

            ExprForm::Vector(items) => self.vector(items, expected),
            ExprForm::Tuple(items) => self.tuple(items, expected),
            ExprForm::Record(fields) => self.record(fields, expected),
            ExprForm::Project((record, label)) => self.project(record, *label, span),
            ExprForm::Variant((label, payload)) => self.variant(*label, payload, expected, span),
            ExprForm::Collection(collection, items) => self.collection(collection, items, expected),
            ExprForm::Pack((witness, payload)) => self.pack(witness, payload, expected, span),

            ExprForm::Ascribe((inner, written)) => {
                let is_evidence = expected.is_some_and(|expected| self.is_dictionary(expected));
                let ty = if is_evidence { self.evidence_type(written) } else { self.passing_type(written) };
                let term = self.because(Why::Annotation, written.span, |this| this.check(inner, ty));
                (self.ascribe(term, ty), ty)
            }
            ExprForm::Cast((inner, written)) => self.written_cast(inner, written, expected),
            ExprForm::Coerce((inner, coercion)) => self.coerced_term(inner, coercion, expected),
            // T_COERCION
            ExprForm::Coercion(coercion) => {
                let sides = expected
                    .and_then(|expected| self.as_equality(expected))
                    .map(|(_, left, right)| (left, right));
                let proved = self.coercion(coercion, sides.unzip());
                (self.add(Term::Coercion(proved.core)), self.equality(proved.left, proved.right))
            }
            ExprForm::Dictionary(dictionary) => self.written_dictionary(dictionary, span),
            ExprForm::Superclass(position, dictionary) => self.superclass(position, dictionary),
        }
    }

    /// The type written for a term that may be evidence: a constraint, or else any term's.
    fn evidence_type(&mut self, written: &ast::Type<'a>) -> Ty {
        if let ast::TypeForm::Vector(_) = written.form {
            return self.passing_type(written);
        }
        match self.type_form(written, Some(Ty::CONSTRAINT)) {
            (core, Ty::STAR | Ty::KHOLE) => core,
            (core, kind) => self.subsume_type(core, kind, Ty::CONSTRAINT, written.span),
        }
    }

    /// `(e :> t)`. Evidence is cast to a constraint, or to a hole that has been met at another kind.
    fn written_cast(&mut self, inner: &Expr<'a>, written: &ast::Type<'a>, expected: Option<Ty>) -> Typed {
        let constraint = expected.filter(|&ty| self.kind_of(ty) == Ty::CONSTRAINT);
        let hint = constraint.filter(|_| matches!(inner.form, ExprForm::Cast(..) | ExprForm::Ascribe(..)));
        let outside = std::mem::replace(&mut self.place.under_cast, true);
        let (term, found) = self.term(inner, hint);
        self.place.under_cast = outside;
        let is_evidence = constraint.is_some() || expected.is_none() && self.is_dictionary(found);
        let ty = if is_evidence { self.evidence_type(written) } else { self.passing_type(written) };
        if self.unify_plainly(found, ty).is_ok() {
            return (self.add(Term::Cast(term, ty)), ty);
        }
        let term =
            self.because(Why::Annotation, written.span, |this| this.subsume(term, found, ty, inner.span));
        (self.ascribe(term, ty), ty)
    }

    /// Keeps a type in the core, unless the term's own node turns out to have it already.
    fn ascribe(&mut self, term: TermId, ty: Ty) -> TermId {
        let ascription = self.add(Term::Ascribe(term, ty));
        self.session.needless_casts.push(Site::Term(ascription));
        ascription
    }

    /// Whether the term's own node has this type, and mentions no other hole, nor a variable that might escape.
    pub(super) fn carries(&mut self, term: TermId, ty: Ty) -> bool {
        let (Term::Collection(.., own)
        | Term::Variant(.., own)
        | Term::Pack(.., own)
        | Term::Case(.., own)
        | Term::Ascribe(_, own)) = self.terms.terms[term]
        else {
            return false;
        };
        self.memo.refuel(FUEL);
        own == ty
            || [own, ty].iter().all(|&ty| !self.store.has_holes(ty)) && self.equivalent(own, ty) && {
                let (mentioned, allowed) = (self.free_vars(&[own]), self.free_vars(&[ty]));
                let is_alias = |var| self.session.aliases.binary_search(var).is_ok();
                mentioned.iter().all(|var| allowed.contains(var) || is_alias(var))
            }
    }

    /// Elaborates branches that agree on their result: the expected type, or what the first one has.
    fn branches(
        &mut self,
        expected: Option<Ty>,
        first: Span,
        build: impl FnOnce(&mut Self, Ty) -> Term,
    ) -> Typed {
        let result = expected.unwrap_or_else(|| self.fresh_result());
        let term = match self.as_unsolved(result) {
            Some(_) => self.because(Why::FirstBranch, first, |this| build(this, result)),
            None => build(self, result),
        };
        (self.add(term), result)
    }

    /// t-cse and T_CASE. The result is older than the arms' existentials, so none can escape in it.
    #[inline(never)]
    fn case(
        &mut self,
        scrutinee: &Expr<'a>,
        arms: &[ast::Arm<'a>],
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        let (subject, ty) = self.infer_instantiated(scrutinee);
        self.branches(expected, arms.first().map_or(span, |arm| arm.body.span), |this, result| {
            let mut core = smallvec::SmallVec::<[Arm; 4]>::new();
            for arm in arms {
                let mark = this.enter_scope();
                let pattern =
                    this.because(Why::Scrutinee, scrutinee.span, |this| this.pattern(&arm.pattern, ty));
                core.push(Arm { pattern, body: this.check(&arm.body, result) });
                this.leave_scope(mark);
            }
            let head = Span { start: span.start, end: scrutinee.span.end.max(span.start) };
            let arms = core.iter().zip(arms).map(|(core, arm)| (core.pattern, arm.pattern.span)).collect();
            this.session.matches.push(Match { span: head, scrutinee: ty, arms, place: this.place });
            Term::Case(subject, Slice::add(&mut this.terms.arms, &core), result)
        })
    }
}
