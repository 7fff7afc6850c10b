//! `e ⇐ τ`: opening the quantifiers of the expected type, and subsumption.

use super::QUANTIFIER_ROUNDS;
use crate::core::{Context, HoleForm, Node, Pattern, Quantifier, Reduce, Relate, Term, TermId, Ty};
use crate::elab::Elaborator;
use crate::solve::Vagueness;
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{self, Expr, ExprForm, Ident};

/// Whether the term or one of its branches ends in a `fun` that binds a type or evidence by hand.
pub(super) fn ends_in_abstraction(expr: &Expr<'_>) -> bool {
    deep(|| match expr.form {
        ExprForm::Fun(([first, ..], _)) => !matches!(first, ast::FunParameter::Term(_)),
        ExprForm::Let((_, _, body)) | ExprForm::TypeLet((_, body)) => ends_in_abstraction(body),
        ExprForm::Coerce((inner, _)) => ends_in_abstraction(inner),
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
                    && !self.options.implicit_quantification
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
                    // Right under a quantifier is where a context is written, and it may mention no variable.
                    if !this.options.terms.trusts_the_unknown && this.is_empty_hole(inner) {
                        this.assume_vaguely(Vagueness::Anything);
                    }
                    deep(|| this.check_opening(expr, inner, if inner == exposed { 0 } else { rounds - 1 }))
                });
                let found = self.folded(exposed, Some(exposed), Some(expected));
                self.convert(term, found, expected, expr.span)
            }
            Node::Unknown
                if !matches!(expr.form, ExprForm::Fun(..)) && !self.options.terms.trusts_the_unknown =>
            {
                self.check_form(expr, expected)
            }
            // The hole might have been `context => t`.
            _ if self.is_wild(exposed) => self.vaguely(|this| this.check_form(expr, expected)),
            _ => self.check_form(expr, expected),
        }
    }

    fn is_empty_hole(&mut self, ty: Ty) -> bool {
        matches!(self.view(ty), Node::Hole(hole, ..) if self.store.holes[hole].form == HoleForm::Empty)
    }

    /// [`Elaborator::check`] for what `build` makes, which is given the type under the quantifiers.
    pub(in crate::elab) fn check_by(
        &mut self,
        expected: Ty,
        span: Span,
        build: impl FnOnce(&mut Self, Ty) -> super::Typed,
    ) -> TermId {
        let exposed = self.expose(expected);
        let inside = |this: &mut Self, inner| {
            let (term, found) = build(this, inner);
            this.subsume(term, found, inner, span)
        };
        if self.is_wild(exposed) {
            return self.vaguely(|this| inside(this, expected));
        } else if !self.is_polymorphic(exposed) {
            return inside(self, expected);
        }
        let term = self.under_quantifiers(exposed, None, inside);
        let found = self.folded(exposed, Some(exposed), Some(expected));
        self.convert(term, found, expected, span)
    }

    pub(in crate::elab) fn vaguely(&mut self, check: impl FnOnce(&mut Self) -> TermId) -> TermId {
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
        if self.options.terms.deep_subsumption
            && let Some(expanded) = self.expanded_for(expr, expected)
        {
            return deep(|| self.check_form(&expanded, expected));
        }
        let (term, found) = self.term(expr, Some(expected));
        self.subsume(term, found, expected, expr.span)
    }

    /// `\x -> expr x`, if a quantifier of `expected` stands right of an arrow. It is then opened before the
    /// variables of `expr` are chosen, so that they may depend on it.
    #[inline(never)]
    fn expanded_for(&mut self, expr: &Expr<'a>, expected: Ty) -> Option<Expr<'a>> {
        let (head, given) = match expr.form {
            ExprForm::Name(_) | ExprForm::Qualified(..) | ExprForm::Infix(_) => (*expr, &[][..]),
            ExprForm::Apply(&applied) => applied,
            _ => return None,
        };
        let mut result = expected;
        while let Node::Arrow(_, rest) = self.view(result) {
            result = rest;
        }
        (result != expected && matches!(self.view(result), Node::Bind(..) | Node::Constrained(..)))
            .then_some(())?;
        let (name, span) = (self.made_up_name("eta", self.terms.locals.len()), expr.span);
        let arguments: Vec<_> = given
            .iter()
            .copied()
            .chain([ast::Argument::Term(Expr { span, form: ExprForm::Name(name) })])
            .collect();
        let body = Expr {
            span,
            form: ExprForm::Apply(self.bump.alloc((head, &*self.bump.alloc_slice_copy(&arguments)))),
        };
        let parameter = ast::FunParameter::Term(ast::Pattern { span, form: ast::PatternForm::Bind(name) });
        Some(Expr { span, form: ExprForm::Fun(self.bump.alloc((&self.bump.alloc([parameter])[..], body))) })
    }

    /// Instantiates a polymorphic term unless that is what is expected, and converts it.
    #[inline]
    pub(in crate::elab) fn subsume(&mut self, term: TermId, found: Ty, expected: Ty, span: Span) -> TermId {
        if found == expected { term } else { self.subsume_distinct(term, found, expected, span) }
    }

    #[inline(never)]
    fn subsume_distinct(&mut self, term: TermId, found: Ty, expected: Ty, span: Span) -> TermId {
        let keep = !self.is_polymorphic(found)
            || self.is_polymorphic(expected)
            // What is written with `fun @a` or cast by hand is meant as it is.
            || !self.options.terms.instantiates_eagerly && (self.is_unknown(expected) || self.as_unsolved(expected).is_some())
                && match self.terms.terms[term] {
                    Term::TypeFun(..) | Term::EvidenceFun(..) | Term::Cast(..) | Term::Hole(..) => true,
                    Term::Ascribe(inner, _) => self.place.under_cast || self.is_case_of_abstractions(inner),
                    _ => false,
                };
        let (term, found) = if keep { (term, found) } else { self.instantiate_fully(term, found, span) };
        if self.options.terms.deep_subsumption
            && let Some(expanded) = self.subsume_deeply(term, found, expected, span)
        {
            return expanded;
        }
        self.convert(term, found, expected, span)
    }

    /// The printed core gives every `case` its type, which must not make this one be instantiated.
    fn is_case_of_abstractions(&self, term: TermId) -> bool {
        let Term::Case(_, arms, _) = self.terms.terms[term] else { return false };
        let first = arms.of(&self.terms.arms).first().map(|arm| self.terms.terms[arm.body]);
        matches!(first, Some(Term::TypeFun(..) | Term::EvidenceFun(..)))
    }

    /// `fun x -> term x`, where two function types differ and one has a quantifier inside.
    #[inline(never)]
    fn subsume_deeply(&mut self, term: TermId, found: Ty, expected: Ty, span: Span) -> Option<TermId> {
        let (Node::Arrow(takes, gives), Node::Arrow(parameter, result)) =
            (self.view(found), self.view(expected))
        else {
            return None;
        };
        (self.has_inner_quantifier(found) || self.has_inner_quantifier(expected)).then_some(())?;
        self.probe(|this| this.unify(found, expected).is_err()).then_some(())?;
        let [function, argument] =
            [found, parameter].map(|ty| self.bind_local(Ident { name: Name::ANONYMOUS, span }, ty, true));
        let [head, variable] = [function, argument].map(|local| self.add(Term::Local(local)));
        let passed = deep(|| self.check_by(takes, span, |_, _| (variable, parameter)));
        let applied = self.add(Term::Apply(head, passed));
        let body = deep(|| self.check_by(result, span, |_, _| (applied, gives)));
        let [function, argument] = [function, argument].map(|local| self.add_pattern(Pattern::Bind(local)));
        let expanded = self.add(Term::Fun(argument, parameter, body));
        Some(self.add(Term::Let(function, term, expanded)))
    }

    pub(super) fn has_inner_quantifier(&mut self, mut ty: Ty) -> bool {
        while let Node::Arrow(parameter, result) = self.view(ty) {
            if [parameter, result]
                .into_iter()
                .any(|side| matches!(self.view(side), Node::Bind(..) | Node::Constrained(..)))
            {
                return true;
            }
            ty = result;
        }
        false
    }

    #[inline]
    pub(in crate::elab) fn is_polymorphic(&mut self, ty: Ty) -> bool {
        let exposed = self.expose(ty);
        matches!(self.node(exposed), Node::Bind(Quantifier::Forall, ..) | Node::Constrained(..))
    }
}
