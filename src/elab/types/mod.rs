//! Kinds and types: `Φ ⊢ τ̂ ⇒ κ ⇝ τ ⊣ Δ` and `Φ ⊢ τ̂ ⇐ κ ⇝ τ ⊣ Δ`.
//!
//! A type τ of base kind κ synthesizes `S(τ : κ)`, so synthesis returns τ and κ and leaves the
//! singleton implicit.

mod application;
mod binders;
mod formers;
mod kinds;
mod mentions;
mod slips;

pub(super) use binders::Singletons;
pub(super) use kinds::ImplicitKinds;
pub(super) use mentions::{Mentions, Position};

use crate::core::{
    Context, HoleSort, Kind, Node, Quantifier, Reduce, Substitute, Substitution, Tuple, Ty, TyVec, Types,
    VarInfo,
};
use crate::elab::report::{Problem, Why};
use crate::elab::{Elaborator, Subject};
use crate::solve::{Clash, Proof, Row};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{self, TypeForm};

impl<'a> Elaborator<'a> {
    /// `τ̂ ⇒ κ`, with leading kind quantifiers instantiated.
    pub(super) fn infer_type(&mut self, ty: &ast::Type<'a>) -> (Ty, Kind) {
        let (core, kind) = self.type_form(ty, None);
        let (core, kind) = self.instantiate_kinds(core, kind);
        self.note(ty.span, Subject::Type(core), kind, None);
        (core, kind)
    }

    /// `τ̂ ⇐ κ`
    pub(super) fn check_type(&mut self, ty: &ast::Type<'a>, expected: Kind) -> Ty {
        let expected = self.resolve(expected);
        match (self.node(expected), ty.form) {
            (_, TypeForm::Hole(_) | TypeForm::Unknown) => {}
            (Node::Single(only, _), TypeForm::Wildcard) => return only,
            (_, TypeForm::Wildcard) => {}
            (Node::Single(_, base), _) if matches!(self.node(base), Node::Bind(..)) => {
                let core = self.check_type(ty, base);
                return self.subsume_type(core, base, expected, ty.span);
            }
            (Node::Bind(_, binders, body), form) if !self.abstracts_over_kind(form) => {
                return self.under_binder(|this| this.check_against_forall_kind(ty, binders, body));
            }
            _ => {}
        }
        let (mut core, mut found) = self.type_form(ty, Some(expected));
        if !matches!(self.node(self.store.base(expected)), Node::Bind(..)) {
            (core, found) = self.instantiate_kinds(core, found);
        }
        self.note(ty.span, Subject::Type(core), found, Some(expected));
        self.subsume_type(core, found, expected, ty.span)
    }

    /// A type of kind `Ty`.
    pub(super) fn value_type(&mut self, ty: &ast::Type<'a>) -> Ty {
        // Most are variables that are known to have that kind.
        if let (TypeForm::Name(ast::Path { qualifier: None, name, ticked: false }), None) =
            (ty.form, &self.facts)
            && let Some(var) = self.scopes.local_type(name)
            && self.kind_of(var) == Ty::STAR
        {
            return var;
        }
        self.because(Why::Form, ty.span, |this| this.check_type(ty, Ty::STAR))
    }

    /// The type of what is passed or returned: a value's, or a vector of those.
    pub(super) fn passing_type(&mut self, ty: &ast::Type<'a>) -> Ty {
        let TypeForm::Vector(items) = ty.form else { return self.value_type(ty) };
        let items: TyVec = items.iter().map(|item| self.value_type(item)).collect();
        self.store.vector(&items)
    }

    /// TElabASubsume: `S(core : found) ≲ expected`, or else a mark.
    #[inline]
    pub(super) fn subsume_type(&mut self, core: Ty, found: Kind, expected: Kind, span: Span) -> Ty {
        if found == expected { core } else { self.subsume_distinct_kind(core, found, expected, span) }
    }

    #[inline(never)]
    fn subsume_distinct_kind(&mut self, core: Ty, found: Kind, expected: Kind, span: Span) -> Ty {
        let base = self.store.base(expected);
        let cast = match self.unify_plainly(found, base) {
            Ok(Proof::Same) => core,
            // ≲ holds only thanks to KHole.
            Ok(_) => self.kind_cast(core, found, base),
            Err(clash) => {
                self.report(span, Problem::KindMismatch { ty: core, found, expected: base, clash });
                return self.mark_type(span, core, expected);
            }
        };
        let Node::Single(only, _) = self.node(expected) else { return cast };
        // A cast that fails is unknown, and would pass for any singleton.
        match self.unify_plainly(cast, only).and_then(|_| self.probe(|this| this.unify_plainly(core, only))) {
            Ok(_) => return cast,
            Err(Clash::Limit) => self.report(span, Problem::OutOfFuel(only)),
            Err(_) => self.report(span, Problem::NotTheSingleton { ty: core, expected }),
        };
        self.mark_type(span, core, expected)
    }

    /// A cast may be needless once `found` is solved. Only a type that holds a variable is looked at then.
    fn kind_cast(&mut self, core: Ty, found: Kind, mut target: Kind) -> Ty {
        if self.has_unsolved(found) && !self.store.has_metas(core) && !self.store.has_metas(target) {
            target = self.solver().solved_kind(target);
        }
        self.intern(Node::Cast(core, target))
    }

    /// K_KINST, at fresh variables.
    #[inline]
    pub(super) fn instantiate_kinds(&mut self, core: Ty, kind: Kind) -> (Ty, Kind) {
        let kind = self.resolve(kind);
        if let Node::Bind(..) = self.node(kind) {
            self.instantiate_forall_kind(core, kind)
        } else {
            (core, kind)
        }
    }

    #[inline(never)]
    fn instantiate_forall_kind(&mut self, mut core: Ty, mut kind: Kind) -> (Ty, Kind) {
        let mut substitution = Substitution::default();
        while let Node::Bind(_, binders, body) = self.node(kind) {
            let argument = self.fresh_kind();
            substitution.bind(&self.store, binders, argument);
            (core, kind) = (self.intern(Node::Instantiate(core, argument)), self.resolve(body));
        }
        (core, self.substitute(kind, &mut substitution))
    }

    #[inline(never)]
    fn check_against_forall_kind(&mut self, ty: &ast::Type<'a>, binders: Types, body: Kind) -> Ty {
        self.scoped(|this| {
            let (level, mut renaming) = (this.store.next_var(), Substitution::default());
            let binders = this.rename_all(binders, &mut renaming);
            this.store.bound_vars(binders).into_iter().for_each(|var| this.open_var(var));
            let expected = this.substitute(body, &mut renaming);
            let inside = deep(|| this.check_type(ty, expected));
            // A kind argument that nothing decides may as well be the one in hand.
            if let Node::Instantiate(_, argument) = this.node(inside)
                && this.as_unsolved(argument).is_some()
            {
                let _ = this.unify_plainly(argument, this.store.items(binders)[0]);
            }
            let inside = this.resolved(inside);
            this.confine(inside, level);
            let bound = this.store.bound_vars(binders)[0];
            match this.node(inside) {
                // η, so that `Proxy` stays `Proxy`.
                Node::Instantiate(function, argument)
                    if this.node(argument) == Node::Var(bound)
                        && !this.free_vars(&[function]).contains(&bound) =>
                {
                    function
                }
                _ => this.intern(Node::Bind(Quantifier::Lambda, binders, inside)),
            }
        })
    }

    /// The core and base kind of one form. The expected kind only guides it: the caller compares.
    #[inline]
    pub(super) fn type_form(&mut self, ty: &ast::Type<'a>, expected: Option<Kind>) -> (Ty, Kind) {
        match ty.form {
            TypeForm::Name(path) => self.type_name(path, ty.span),
            _ => deep(|| self.compound_type(ty, expected)),
        }
    }

    #[inline(never)]
    fn compound_type(&mut self, ty: &ast::Type<'a>, expected: Option<Kind>) -> (Ty, Kind) {
        let (span, hint) = (ty.span, expected.map(|expected| self.store.base(expected)));
        match ty.form {
            TypeForm::Name(path) => self.type_name(path, span),
            // k-prm
            TypeForm::BuiltIn(global) => self.global_type(global, span),
            TypeForm::TupleConstructor { width, ticked } => {
                let tuple = self
                    .store
                    .tuple_global(if ticked { Tuple::Constructor } else { Tuple::Type }, width as usize);
                self.global_type(tuple, span)
            }
            TypeForm::Singleton(name) => self.singleton_former(name, span),
            // TElabSHole, TElabSNEHole, TElabAEHole, TElabANEHole
            TypeForm::Hole(hole) => {
                let inside =
                    hole.inside.first().map(|inside| self.parked(|this| this.type_inside_hole(inside)));
                inside.inspect(|&(_, kind)| self.touch(kind));
                let hole = self.namesake_or_own_hole(hole, hint);
                let occurrence = self.written_hole(hole, span, HoleSort::Type, expected.unwrap_or(Ty::KHOLE));
                (
                    self.type_hole(occurrence, inside.map(|inside| inside.0)),
                    self.store.base(occurrence.classifier),
                )
            }
            // A signature is read before any body, so there nothing could decide it.
            TypeForm::Wildcard if !self.session.has_terms && self.declared.pattern_wildcards.is_none() => {
                self.type_form(&ast::Type { span, form: TypeForm::Hole(&ast::Hole::EMPTY) }, expected)
            }
            TypeForm::Wildcard => self.wildcard_type(hint, span),
            TypeForm::Unknown => (Ty::UNKNOWN, Ty::KHOLE),
            TypeForm::Opaque(reason) => {
                self.note_unknown(span, *reason);
                (Ty::UNKNOWN, Ty::KHOLE)
            }
            TypeForm::Int(value) => (self.intern(Node::Int(value)), Ty::INT),
            TypeForm::Literal(text, data) => (self.intern(Node::Literal(text, data)), self.store.con(data)),
            TypeForm::Apply((head, arguments)) => self.application_or_slip(span, head, arguments, expected),
            TypeForm::Infix((first, rest)) => self.operator_chain(first, rest, expected),
            // k-fun
            TypeForm::Arrow([parameter, result]) => {
                let (parameter, result) = (self.passing_type(parameter), self.passing_type(result));
                (self.store.arrow(parameter, result), Ty::STAR)
            }
            TypeForm::Constrained([context, body]) => {
                let context = self.context(context);
                let (body, kind) = self.quantified_body(body, hint);
                let whole = self.constrain(&context, body);
                self.at_kind_of_body(whole, kind)
            }
            TypeForm::Equal([left, right]) => self.equality_type(left, right),
            TypeForm::Bind(Quantifier::Lambda, (parameters, body)) => {
                self.under_binder(|this| this.type_function(parameters, body, hint))
            }
            TypeForm::Bind(quantifier, (parameters, body)) => {
                self.under_binder(|this| this.quantified_type(quantifier, parameters, body, hint))
            }
            TypeForm::Tuple { items, ticked: false } => self.tuple_type(items, hint),
            TypeForm::Tuple { items, ticked: true } => self.promoted_tuple(items, hint),
            // TElabSList
            TypeForm::List { items: [item], ticked: false } => {
                let item = self.value_type(item);
                (self.store.apply(Ty::LIST, item), Ty::STAR)
            }
            TypeForm::List { items, .. } => self.promoted_list(items, hint),
            TypeForm::Vector(items) => {
                self.report(span, Problem::MisplacedVector);
                let items: TyVec =
                    self.parked(|this| items.iter().map(|item| this.value_type(item)).collect());
                let (inside, kind) = (self.store.tuple(&items), hint.unwrap_or(Ty::KHOLE));
                (self.mark_type(span, inside, expected.unwrap_or(kind)), kind)
            }
            // k-rec, k-vnt
            TypeForm::Record(fields) => (self.row(Row::Record, fields), Ty::STAR),
            TypeForm::Variant(fields) => (self.row(Row::Variant, fields), Ty::STAR),
            TypeForm::Ascribe([inner, kind]) => self.ascribed_type(inner, kind),
        }
    }

    /// The mark around an argument may hold a vector.
    fn type_inside_hole(&mut self, inside: &ast::Type<'a>) -> (Ty, Kind) {
        match inside.form {
            TypeForm::Vector(_) => (self.type_argument(inside, Ty::KHOLE), Ty::KHOLE),
            _ => self.infer_type(inside),
        }
    }

    fn ascribed_type(&mut self, inner: &ast::Type<'a>, written: &ast::Type<'a>) -> (Ty, Kind) {
        let kind = self.under_binder(|this| this.kind_or_singleton(written));
        let core = self.because(Why::Annotation, written.span, |this| this.check_type(inner, kind));
        (self.keep_singleton(core, kind), self.store.base(kind))
    }

    /// A singleton that a type was checked against stays in the core, since it may have holes of its own.
    pub(super) fn keep_singleton(&mut self, core: Ty, kind: Kind) -> Ty {
        let hole = if let Node::Pending(inner) = self.node(core) { inner } else { core };
        let in_delta =
            matches!(self.node(hole), Node::Hole(hole, ..) if self.store.holes[hole].classifier == kind);
        if matches!(self.node(kind), Node::Single(..)) && !in_delta {
            self.intern(Node::Cast(core, kind))
        } else {
            core
        }
    }

    /// Under a binder or in a singleton kind, `_` is no variable of an equation: it could not be in scope.
    fn under_binder<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let wildcards = self.declared.pattern_wildcards.take();
        let result = inside(self);
        self.declared.pattern_wildcards = wildcards;
        result
    }

    /// `_` is a variable of its own in a family's patterns, and is inferred anywhere else.
    fn wildcard_type(&mut self, hint: Option<Kind>, span: Span) -> (Ty, Kind) {
        let kind = hint
            .filter(|&kind| !matches!(self.node(kind), Node::Vector(_)))
            .unwrap_or_else(|| self.fresh_kind());
        self.forbid_vector(kind);
        let ty = match self.declared.pattern_wildcards.is_some() {
            true => {
                let var = self.store.vars.add(VarInfo {
                    name: Name::ANONYMOUS,
                    span,
                    kind,
                    may_be_singleton: false,
                    is_inferred: false,
                });
                self.declared.pattern_wildcards.get_or_insert_default().push(var);
                self.store.var(var)
            }
            false => self.fresh_type(kind),
        };
        (ty, kind)
    }
}
