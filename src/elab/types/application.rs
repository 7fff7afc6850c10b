//! Names and applications in types.

use crate::core::{
    Argument, Context, Global, GlobalInfo, Kind, Lift, Namespace, Node, Reduce, Substitute, Ty, TyVec,
};
use crate::elab::imported::Resolution;
use crate::elab::report::{Misfits, Problem, ValueProblem, Why};
use crate::elab::{Elaborator, Subject, Target};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{self, TypeArgument, TypeForm};

impl<'a> Elaborator<'a> {
    /// TElabSVar, k-con, K_LIFT and TElabSUVar.
    pub(super) fn type_name(&mut self, path: ast::Path, span: Span) -> (Ty, Kind) {
        let ast::Path { qualifier, name, ticked } = path;
        if let Some(ty) = self.scopes.local_type(name).filter(|_| qualifier.is_none() && !ticked) {
            let kind = self.kind_of(ty);
            self.note_var_use(span, ty, kind);
            return if kind == Ty::SORT { self.kind_as_type(name, span) } else { (ty, kind) };
        }
        self.global_type_name(path, span)
    }

    #[inline(never)]
    fn global_type_name(&mut self, path: ast::Path, span: Span) -> (Ty, Kind) {
        let ast::Path { qualifier, name, ticked } = path;
        match self.resolve_type_name(path) {
            Resolution::Found(global) => {
                self.note_use(span, global);
                self.check_promotion(global, span);
                self.global_type(global, span)
            }
            Resolution::Missing if self.built_in_kind(path).is_some() => self.kind_as_type(name, span),
            resolution => {
                let is_error = !matches!(resolution, Resolution::Unknown(_));
                let (noun, namespace) =
                    if ticked { ("constructor", Namespace::Term) } else { ("type", Namespace::Type) };
                self.report_unresolved(
                    span,
                    resolution,
                    Problem::Unbound { noun, namespace, qualifier, name },
                );
                (if is_error { self.unbound_type(span, name) } else { Ty::UNKNOWN }, Ty::KHOLE)
            }
        }
    }

    #[cold]
    fn kind_as_type(&mut self, name: Name, span: Span) -> (Ty, Kind) {
        let is_error = self.refuse(span, Problem::KindAsType(name), "a kind variable used as a type");
        (if is_error { self.unbound_type(span, name) } else { Ty::UNKNOWN }, Ty::KHOLE)
    }

    pub(super) fn note_var_use(&mut self, span: Span, ty: Ty, kind: Kind) {
        if self.facts.is_some() {
            let var = match self.node(ty) {
                Node::Var(var) => Some(var),
                Node::Meta(meta) => self.solver().written_var(meta),
                _ => None,
            };
            var.inspect(|&var| self.note(span, Subject::Use(Target::Var(var)), kind, None));
        }
    }

    /// A declared type, or a constructor promoted.
    pub(in crate::elab) fn global_type(&mut self, global: Global, span: Span) -> (Ty, Kind) {
        let GlobalInfo { name, classifier, .. } = self.store.globals[global];
        if self.declared.is_unexpanded(global) {
            self.report(span, Problem::CyclicAlias(name));
            return (self.unbound_type(span, name), Ty::KHOLE);
        }
        let (problem, reason) = if self.store.owner(global).is_none() {
            let con = self.store.con(global);
            return match self.declared.is_finished(global) {
                true if global == Global::STAR && !self.options.no_built_in_names => {
                    self.kind_as_type(Name::TY, span)
                }
                true => (con, classifier),
                // Whether an alias has holes is known only at the end of its group.
                false if self.declared.is_monomorphic && self.store.is_normal(con) => (con, classifier),
                // Its group is in hand, so it is used at one kind, which may yet be generalized.
                false => (self.intern(Node::Pending(con)), classifier),
            };
        } else if !self.declared.is_finished(global) {
            (Problem::PromotedTooEarly(global), "a constructor promoted inside its own recursive group")
        } else {
            match self.promoted_kind(global) {
                Ok(kind) => {
                    // It prints with a tick if the store has a type of its name.
                    self.resolve_global(Namespace::Type, None, name);
                    return (self.intern(Node::Promoted(global)), kind);
                }
                Err(refusal) => {
                    (Problem::NotPromotable(Some(global), refusal), "a constructor whose kind is dependent")
                }
            }
        };
        (
            if self.refuse(span, problem, reason) { self.unbound_type(span, name) } else { Ty::UNKNOWN },
            Ty::KHOLE,
        )
    }

    /// `%Nat` is `%_ @Nat`, and `%List` is `%_ @(List k)` for a `k` to be inferred.
    pub(super) fn singleton_former(&mut self, name: Name, span: Span) -> (Ty, Kind) {
        let index = match self.resolve_global(Namespace::Type, None, name) {
            Resolution::Found(data) => {
                self.note_use(span, data);
                let (arity, _) = self.store.arity_and_result(self.store.globals[data].classifier);
                let arguments: TyVec = (0..arity).map(|_| self.fresh_kind()).collect();
                self.lift_global(data, &arguments, span)
            }
            resolution => {
                let unbound =
                    Problem::Unbound { noun: "data type", namespace: Namespace::Type, qualifier: None, name };
                self.report_unresolved(span, resolution, unbound);
                Ty::KHOLE
            }
        };
        let former = self.store.con(Global::SINGLETON);
        (self.intern(Node::Instantiate(former, index)), self.store.arrow(index, Ty::STAR))
    }

    /// k-app, K_APP and K_KINST.
    #[inline(never)]
    pub(super) fn type_application(
        &mut self,
        head: &ast::Type<'a>,
        arguments: &[TypeArgument<'a>],
    ) -> (Ty, Kind) {
        let (mut function, mut kind) = self.type_form(head, None);
        self.note(head.span, Subject::Type(function), kind, None);
        let (mut span, mut misfits) = (head.span, Misfits::default());
        for (position, argument) in arguments.iter().enumerate() {
            let written = argument.value();
            (function, kind) = if let TypeArgument::Kind(_) = argument
                && self.may_take_kinds_in_another_order(kind)
            {
                self.unplaced_kind_argument(function, kind, written.span)
            } else if let TypeArgument::Kind(_) = argument {
                self.kind_application(function, kind, span, written)
            } else {
                let (function, parameter, result) =
                    self.as_type_function(function, kind, span, arguments.len() - position);
                let argument =
                    self.because(Why::Argument, head.span, |this| this.type_argument(written, parameter));
                self.watch_for_swaps(&mut misfits, written.span);
                let argument = self.saturated(function, argument, parameter, written.span);
                (self.store.apply(function, argument), result)
            };
            span = span.to(written.span);
        }
        (function, kind)
    }

    /// Marks an argument that is an alias or a family without all of its own, where the module's rules refuse
    /// that. One of an alias may yet be given them.
    #[inline]
    fn saturated(&mut self, function: Ty, argument: Ty, kind: Kind, span: Span) -> Ty {
        let Node::Con(synonym) = self.store.head(argument) else { return argument };
        if !self.options.terms.saturated_synonyms || self.store.is_rigid(argument) {
            return argument;
        }
        let is_type = |argument: &&Argument| matches!(argument, Argument::Type(_));
        let (takes, has) =
            (self.store.synonym_arity(synonym), self.store.spine(argument).1.iter().filter(is_type).count());
        if has >= takes
            || !self.store.is_normal(function)
                && !matches!(self.store.head(function), Node::Pending(_) | Node::Meta(_))
            || self.is_unknown(function)
        {
            return argument;
        }
        self.report(span, Problem::Value(ValueProblem::Unsaturated { synonym, takes, has }));
        self.mark_type(span, argument, kind)
    }

    /// The matched arrow kind: the function, its parameter's kind and its result's.
    pub(in crate::elab) fn as_type_function(
        &mut self,
        function: Ty,
        kind: Kind,
        span: Span,
        given: usize,
    ) -> (Ty, Kind, Kind) {
        let (function, kind) = self.instantiate_kinds(function, kind);
        match self.node(kind) {
            Node::Arrow(parameter, result) => return (function, parameter, result),
            Node::KHole => return (function, Ty::KHOLE, Ty::KHOLE),
            Node::Meta(meta) if let Some((parameter, result)) = self.solver().split_into_arrow(meta) => {
                return (function, parameter, result);
            }
            _ => {}
        }
        self.report(span, Problem::NotApplicable { ty: function, kind, given });
        (self.mark_type(span, function, Ty::KHOLE), Ty::KHOLE, Ty::KHOLE)
    }

    #[inline(never)]
    fn kind_application(
        &mut self,
        mut function: Ty,
        kind: Kind,
        span: Span,
        written: &ast::Type<'a>,
    ) -> (Ty, Kind) {
        let (kind, argument) = (self.resolve(kind), self.kind(written));
        let result = match self.node(kind) {
            Node::Bind(_, binders, body) => self.instantiate(binders, body, argument),
            Node::KHole => Ty::KHOLE,
            _ => {
                // A hole in its declaration may have hidden the quantifier.
                let hidden = self.store.has_holes(kind) || self.is_touched(kind);
                function = if !hidden
                    && self.refuse(
                        span,
                        Problem::TakesNoKind { ty: function, kind },
                        "a visible kind argument",
                    ) {
                    self.mark_type(span, function, Ty::KHOLE)
                } else {
                    self.touch(argument);
                    return (function, kind);
                };
                Ty::KHOLE
            }
        };
        if result == Ty::KHOLE {
            self.touch(argument);
        }
        (self.intern(Node::Instantiate(function, argument)), result)
    }

    /// k-many: an argument, which may be a vector.
    #[inline]
    pub(in crate::elab) fn type_argument(&mut self, written: &ast::Type<'a>, expected: Kind) -> Ty {
        let expected = self.resolve(expected);
        match (written.form, self.node(expected)) {
            (TypeForm::Ascribe(_) | TypeForm::Vector(_), _) | (_, Node::Vector(_)) => {
                self.vector_argument(written, expected)
            }
            _ => self.check_type(written, expected),
        }
    }

    #[inline(never)]
    fn vector_argument(&mut self, written: &ast::Type<'a>, expected: Kind) -> Ty {
        // A cast to a vector's kind, as the core has one.
        if let TypeForm::Ascribe([inner, ast::Type { form: TypeForm::Vector(kinds), .. }]) = written.form {
            let kinds = self.kinds(kinds);
            let kind = self.store.vector(&kinds);
            let core = deep(|| self.type_argument(inner, kind));
            return self.subsume_type(core, kind, expected, written.span);
        }
        let TypeForm::Vector(items) = written.form else {
            let Node::Vector(kinds) = self.node(expected) else { return self.check_type(written, expected) };
            let bases = self.map_list(kinds, |this, kind| this.store.base(kind));
            let expected = self.intern(Node::Vector(bases));
            return self.check_type(written, expected);
        };
        let kinds = match self.node(expected) {
            Node::Vector(kinds) if self.store.items(kinds).len() == items.len() => self.store.copy(kinds),
            Node::KHole => TyVec::from_elem(Ty::KHOLE, items.len()),
            _ => items.iter().map(|_| self.fresh_kind()).collect(),
        };
        let items: TyVec =
            items.iter().zip(&kinds).map(|(item, &kind)| self.check_type(item, kind)).collect();
        let (vector, found) = (self.store.vector(&items), self.store.vector(&kinds));
        if expected == Ty::KHOLE || found == expected {
            return vector;
        }
        let bases: TyVec =
            self.store.children(expected).into_iter().map(|kind| self.store.base(kind)).collect();
        let expected =
            if let Node::Vector(_) = self.node(expected) { self.store.vector(&bases) } else { expected };
        self.subsume_type(vector, found, expected, written.span)
    }
}
