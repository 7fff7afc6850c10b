//! Terms: `Γ; Φ ⊢ e ⇒ τ ⇝ d ⊣ Δ` and `Γ; Φ ⊢ e ⇐ τ ⇝ d ⊣ Δ`.
//!
//! Each form is elaborated once, in [`Elaborator::term`], guided by the expected type if there is one.
//! [`Elaborator::check`] then compares what the form has with what was expected.

mod application;
mod ascriptions;
mod bindings;
mod branches;
mod checking;
mod clauses;
mod coercion_arguments;
mod coercions;
mod constructors;
mod data;
mod dictionaries;
mod exclusions;
mod existentials;
mod fields;
mod functions;
mod generalization;
mod habits;
mod inference;
mod names;
mod operators;
mod patterns;
mod recursion;
mod signatures;
mod synonyms;
mod updates;
mod uses;
mod views;

pub(super) use inference::{Member, Members};
pub(super) use uses::Mention;

use crate::core::{Context, HoleSort, Node, Part, Reduce, Term, TermId, Tuple, Ty};
use crate::elab::group::Site;
use crate::elab::report::{Problem, Why};
use crate::elab::{Elaborator, Subject};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{Expr, ExprForm};

/// How often reduction may show further quantifiers at the top of one type. There may be no end of them.
const QUANTIFIER_ROUNDS: u32 = 1000;

/// A term and its type.
pub(super) type Typed = (TermId, Ty);

impl<'a> Elaborator<'a> {
    /// `e ⇒ τ`. A definition or an application is instantiated; a local variable keeps its type.
    pub(super) fn infer(&mut self, expr: &Expr<'a>) -> Typed {
        let (term, ty) = self.term(expr, None);
        match (expr.form, self.terms.terms[term]) {
            _ if self.options.terms.instantiates_eagerly => self.instantiate_fully(term, ty, expr.span),
            _ if self.place.under_cast => (term, ty),
            (ExprForm::Name(_), Term::Local(_)) => (term, ty),
            (
                ExprForm::Name(_)
                | ExprForm::BuiltIn(_)
                | ExprForm::Singleton(_)
                | ExprForm::Apply(..)
                | ExprForm::Qualified(..)
                | ExprForm::TupleConstructor(_)
                | ExprForm::Infix(_),
                _,
            ) => {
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
            ExprForm::Let(..)
            | ExprForm::TypeLet(..)
            | ExprForm::Bindings(..)
            | ExprForm::If(..)
            | ExprForm::Case(..)
                if self.is_polymorphic(ty) && !checking::ends_in_abstraction(expr) => {}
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
            Node::Meta(_) => self.forbid_vector(resolved),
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
        self.terms.note_place(expr.span);
        self.note(expr.span, Subject::Term, found, expected);
        (term, found)
    }

    #[inline(never)]
    fn compound_term(&mut self, expr: &Expr<'a>, expected: Option<Ty>) -> Typed {
        if let Some(mended) = self.mended_term(expr, expected) {
            return self.compound_term(&mended, expected);
        }
        let span = expr.span;
        match expr.form {
            ExprForm::Name(_) | ExprForm::Literal(_) => self.term(expr, expected),
            // t-prm
            ExprForm::BuiltIn(global) => {
                (self.add(Term::Global(global)), self.store.globals[global].classifier)
            }
            ExprForm::Binary(operator, [left, right]) => {
                let (operand, result) = operator.signature();
                let whole = self.whole_operation(operator, span);
                let [left, right] = self.because(Why::Operand(operator), whole, |this| {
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
            ExprForm::Hole(_) if self.options.terms.holes_are_names => {
                self.named_hole(Name::ANONYMOUS, span, expected)
            }
            ExprForm::Hole(hole) => {
                let inside = hole.inside.first().map(|inside| self.parked(|this| this.term(inside, None)));
                inside.inspect(|&(_, ty)| self.touch(ty));
                let found = self.written_hole(hole, span, HoleSort::Term, expected.unwrap_or(Ty::UNKNOWN));
                let term = self.add(Term::Hole(found.hole, found.arguments, inside.map(|inside| inside.0)));
                self.terms.hole_places.extend(hole.name.map(|_| ((found.hole, Part::Term(term)), span)));
                (term, found.classifier)
            }

            ExprForm::Fun((parameters, body)) => self.function(parameters, body, expected, span),
            ExprForm::Apply((head, arguments)) => self.application(head, arguments, expected),
            ExprForm::Let(..) | ExprForm::TypeLet(..) => self.bindings(expr, expected),
            ExprForm::If([condition, then, otherwise]) => {
                let condition = self.because(Why::Form, span, |this| this.check(condition, Ty::BOOL));
                self.branches(expected, then.span, |this, join| {
                    Term::If(condition, this.branch(join, then), this.branch(join, otherwise))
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

            ExprForm::Ascribe((inner, written)) if self.options.implicit_quantification => {
                let ty = self.local_signature(written);
                let term = self.check_signed(inner, ty, self.scoped_by(written, ty), written.span);
                (self.ascribe(term, ty), ty)
            }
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
            ExprForm::Qualified(qualifier, name) => self.global_term(Some(qualifier), name, span, expected),
            ExprForm::Overloaded(literal) => {
                let applied = self.overloaded(literal, span);
                self.compound_term(&applied, expected)
            }
            ExprForm::TupleConstructor(width) => {
                let global = self.store.tuple_global(Tuple::Constructor, width as usize);
                (self.add(Term::Global(global)), self.store.globals[global].classifier)
            }
            ExprForm::Opaque(reason) => {
                self.touch_scope(true);
                self.unseen_term(span, *reason)
            }
            ExprForm::Infix(chain) => {
                let grouped = self.grouped_term(chain, span);
                self.term(&grouped, expected)
            }
            ExprForm::Clauses(clauses) => self.function_by_clauses(clauses, expected, span),
            ExprForm::Bindings((declarations, body)) => self.local_bindings(declarations, body, expected),
            ExprForm::Alternatives(items) => self.alternatives(items, expected, span),
            ExprForm::Guard(guard) => self.guard(guard, expected),
            ExprForm::Construct(record) => self.construction(record, expected, span),
            ExprForm::Update((record, fields)) => self.update(record, fields, expected, span),
        }
    }
}
