//! The elaborator: surface syntax in; core, Δ and diagnostics out. It never fails.
//!
//! [`declarations`] orders a module into dependency groups. [`types`] and [`terms`] hold the
//! bidirectional judgements, [`group`] what waits for the solver, and [`report`] the messages.

mod asking;
mod coverage;
mod declarations;
mod fits;
mod group;
mod haskell;
mod holes;
mod imported;
mod interface;
mod near;
mod report;
mod scope;
mod terms;
mod types;
mod unit;

pub(crate) use declarations::SignatureReader;
pub(crate) use fits::{Advisor, Fit, Gradual, KindAdvice};
pub(crate) use interface::*;
pub(crate) use near::{is_slip, nearest};
pub(crate) use unit::{Bodies, Body, Known, Outcome, elaborate};

use bumpalo::Bump;

use self::declarations::Declared;
use self::group::Session;
use self::holes::NamedHoles;
use self::imported::Imported;
use self::report::{Problem, Reason, Reports, ValueProblem, Why};
use self::scope::{Place, Scopes};
use self::types::ImplicitKinds;
use crate::core::{
    Coercion, CoercionId, Context, Global, Kind, Memo, Meta, Pattern, PatternId, Reduce, Slice, Store, Term,
    TermId, Terms, Ty, Vars,
};
use crate::solve::Knowledge;
use crate::source::Span;
use crate::syntax::ast::Options;

struct Elaborator<'a> {
    options: Options,
    imports: &'a dyn Imports,
    imported: Imported<'a>,
    /// For syntax that is made by desugaring.
    bump: &'a Bump,

    store: Store,
    terms: Terms,
    reports: Reports,
    facts: Option<Vec<Fact>>,

    declared: Declared<'a>,
    /// The instances and open equations in force.
    instances: Vec<Global>,
    named_holes: NamedHoles,

    scopes: Scopes,
    place: Place,
    /// Where the expectation in hand came from.
    reason: Option<Reason>,
    implicit_kinds: ImplicitKinds,
    /// The leading variables of the signature in hand that are still to come into scope, last first.
    signature_vars: Vars,

    knowledge: Knowledge,
    session: Session,
}

impl Context for Elaborator<'_> {
    #[inline]
    fn store(&self) -> &Store {
        &self.store
    }

    #[inline]
    fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }

    #[inline]
    fn memo(&mut self) -> &mut Memo {
        self.knowledge.memo()
    }

    #[inline]
    fn solution(&mut self, meta: Meta) -> Option<Ty> {
        self.knowledge.solution(meta)
    }

    fn meta_kind(&mut self, meta: Meta) -> Kind {
        self.knowledge.meta_kind(meta)
    }
}

impl<'a> Elaborator<'a> {
    fn new(store: Store, options: Options, imports: &'a dyn Imports, bump: &'a Bump) -> Elaborator<'a> {
        let mut knowledge = Knowledge::default();
        knowledge.memo().folds_synonyms = options.unknown_past_calculus;
        Elaborator {
            options,
            imports,
            imported: Imported::new(imports),
            bump,
            store,
            terms: Terms::default(),
            reports: Reports::default(),
            facts: None,
            declared: Declared::default(),
            instances: Vec::new(),
            named_holes: NamedHoles::default(),
            scopes: Scopes::default(),
            place: Place::default(),
            reason: None,
            implicit_kinds: ImplicitKinds::default(),
            signature_vars: Vars::new(),
            knowledge,
            session: Session::default(),
        }
    }

    #[inline]
    fn add(&mut self, term: Term) -> TermId {
        self.terms.terms.add(term)
    }

    #[inline]
    fn add_pattern(&mut self, pattern: Pattern) -> PatternId {
        self.terms.patterns.add(pattern)
    }

    fn add_coercion(&mut self, coercion: Coercion) -> CoercionId {
        self.terms.coercions.add(coercion)
    }

    fn term_list(&mut self, items: &[TermId]) -> Slice<TermId> {
        Slice::add(&mut self.terms.term_lists, items)
    }

    fn pattern_list(&mut self, items: &[PatternId]) -> Slice<PatternId> {
        Slice::add(&mut self.terms.pattern_lists, items)
    }

    /// Records what is known of a node, if an editor has asked.
    #[inline]
    fn note(&mut self, span: Span, subject: Subject, found: Ty, expected: Option<Ty>) {
        if let Some(facts) = &mut self.facts {
            std::hint::cold_path();
            facts.push(Fact { span, subject, found, expected, scope: self.place.scope });
        }
    }

    #[inline]
    fn note_use(&mut self, span: Span, global: Global) {
        self.imports.note_use(span);
        self.note(span, Subject::Use(Target::Global(global)), self.store.globals[global].classifier, None);
    }

    /// Runs `check` with a note of where its expectation came from.
    #[inline]
    fn because<R>(&mut self, why: Why, span: Span, check: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.reason.replace(Reason { why, span });
        let result = check(self);
        self.reason = outer;
        result
    }

    fn equality(&mut self, left: Ty, right: Ty) -> Ty {
        let kind = match self.kind_of(left) {
            Ty::KHOLE => self.kind_of(right),
            kind => kind,
        };
        self.store.equality(kind, left, right)
    }

    #[inline]
    fn is_equality(&mut self, ty: Ty) -> bool {
        let reduced = self.whnf(ty);
        self.store.has_head(reduced, Global::EQUAL)
    }
}
