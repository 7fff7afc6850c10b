//! Coercions that are applied: C_AX, C_APP, C_INST and C_KINST.

use super::coercions::{Hint, NO_HINT, Proved};
use crate::core::{
    Coercion, Constructors, Context, Doubt, FUEL, Families, HoleForm, Kind, Namespace, Node, Quantifier,
    Reduce, Slice, Substitute, Substitution, Term, Truth, Ty, TyVec, Types, Vars,
};
use crate::elab::imported::Resolution;
use crate::elab::report::Problem;
use crate::elab::{Elaborator, Subject, Target};
use crate::solve::Proof;
use crate::source::{Name, Span};
use crate::syntax::ast::{self, CoercionArgument, CoercionForm};

impl<'a> Elaborator<'a> {
    pub(super) fn coercion_application(
        &mut self,
        head: &ast::Coercion<'a>,
        mut arguments: &[CoercionArgument<'a>],
        hint: Hint,
    ) -> Proved {
        let (mut span, head_hint) = (head.span, if arguments.is_empty() { hint } else { NO_HINT });
        let mut function = match (head.form, arguments.first()) {
            (CoercionForm::Name(name), _) if let Some(local) = self.scopes.local_term(name) => {
                let (term, ty) = (self.add(Term::Local(local)), self.terms.locals[local].ty);
                self.note(span, Subject::Use(Target::Local(local)), ty, None);
                self.evidence_as_coercion(term, ty, span, head_hint)
            }
            (CoercionForm::Name(name), _) => self.axiom(name, &mut arguments, span, head_hint),
            (CoercionForm::Equation(family, number), _) => {
                let name = self.store.names.intern(&format!("{}#{number}", self.store.text(family)));
                self.axiom(name, &mut arguments, span, head_hint)
            }
            // `(refl Proxy) @Ty` gives the kind argument itself.
            (CoercionForm::Refl(ty), Some(CoercionArgument::Type(_))) => {
                let (ty, _) = self.type_form(ty, None);
                self.proved(Coercion::Refl(ty), ty, ty)
            }
            _ => self.coercion(head, NO_HINT),
        };
        for argument in arguments {
            function = match argument {
                CoercionArgument::Coercion(argument) => self.congruence_step(function, argument, span),
                CoercionArgument::Type(argument) => self.instantiation_step(function, argument, span),
            };
            let (CoercionArgument::Coercion(ast::Coercion { span: end, .. })
            | CoercionArgument::Type(ast::Type { span: end, .. })) = argument;
            span = span.to(*end);
        }
        function
    }

    /// C_APP
    fn congruence_step(&mut self, mut function: Proved, written: &ast::Coercion<'a>, span: Span) -> Proved {
        let parameter = self.solver().fresh_argument_kind();
        let result = self.fresh_kind();
        let arrow = self.store.arrow(parameter, result);
        if ![function.left, function.right].into_iter().all(|side| {
            let kind = self.kind_of(side);
            self.unify_plainly(kind, arrow).is_ok()
        }) {
            function = self.ill_kinded(function, "cannot be applied: its sides are not type functions", span);
            self.touch(arrow);
        }
        let argument = match written.form {
            // Only as an argument is a vector the side of a coercion.
            CoercionForm::Refl(vector @ ast::Type { form: ast::TypeForm::Vector(_), .. }) => {
                let vector = self.type_argument(vector, parameter);
                self.proved(Coercion::Refl(vector), vector, vector)
            }
            _ => self.coercion_at(written, parameter),
        };
        let argument = self.at_kind(argument, parameter, written.span);
        let parameters = [function.left, function.right].map(|side| {
            let kind = self.kind_of(side);
            if let Node::Arrow(own, _) = self.view(kind) { own } else { parameter }
        });
        let argument = self.passed_at(argument, parameters);
        let (left, right) = (
            self.store.apply(function.left, argument.left),
            self.store.apply(function.right, argument.right),
        );
        self.proved(Coercion::Apply(function.core, argument.core), left, right)
    }

    /// KHole breaks substitution, so a side that stands for a variable of unknown kind is cast, as an argument is.
    fn passed_at(&mut self, proved: Proved, kinds: [Kind; 2]) -> Proved {
        // The type of a `refl` has been checked against a `forall` kind already.
        if matches!(
            (self.terms.coercions[proved.core], self.view(kinds[0])),
            (Coercion::Refl(_), Node::Bind(..))
        ) {
            return proved;
        }
        let [left, right] = [(proved.left, kinds[0]), (proved.right, kinds[1])].map(|(side, kind)| {
            let kind = self.resolved(self.store.base(kind));
            let is_vector = [side, kind].iter().any(|&ty| matches!(self.node(ty), Node::Vector(_)));
            if self.store.has_holes(kind) && !is_vector && self.kind_of(side) != Ty::KHOLE {
                self.cast(side, kind)
            } else {
                side
            }
        });
        if (left, right) == (proved.left, proved.right) {
            return proved;
        }
        self.proved(Coercion::Cast(proved.core, left, right), left, right)
    }

    /// Where a `forall` kind is wanted, the type of a `refl` is given no kind arguments.
    fn coercion_at(&mut self, written: &ast::Coercion<'a>, kind: Kind) -> Proved {
        match (written.form, self.view(kind)) {
            (CoercionForm::Refl(ty), Node::Bind(..)) => {
                let ty = self.check_type(ty, kind);
                self.proved(Coercion::Refl(ty), ty, ty)
            }
            _ => self.coercion(written, NO_HINT),
        }
    }

    /// C_INST and C_KINST.
    fn instantiation_step(&mut self, function: Proved, written: &ast::Type<'a>, span: Span) -> Proved {
        let kind = self.kind_of(function.left);
        if let Node::Bind(..) = self.node(kind) {
            let argument = self.kind(written);
            let [left, right] =
                [function.left, function.right].map(|side| self.intern(Node::Instantiate(side, argument)));
            return self.proved(Coercion::InstantiateKind(function.core, argument), left, right);
        }
        let (core, binders, sides) = match (self.view(function.left), self.view(function.right)) {
            (Node::Bind(Quantifier::Forall, lefts, left), Node::Bind(Quantifier::Forall, rights, right))
                if self.binders_agree(lefts, rights) =>
            {
                (function.core, lefts, [(lefts, left), (rights, right)])
            }
            _ => {
                let binders = self.unknown_binders(written);
                let shape = Some(self.intern(Node::Bind(Quantifier::Forall, binders, Ty::UNKNOWN)));
                let marked = self.misused(
                    function,
                    "cannot be instantiated: its sides are not `forall` types alike",
                    span,
                    (shape, shape),
                );
                (marked.core, binders, [(binders, Ty::UNKNOWN); 2])
            }
        };
        let argument = self.argument_for(binders, written);
        let [left, right] = sides.map(|(binders, body)| self.instantiate(binders, body, argument));
        self.proved(Coercion::Instantiate(core, argument), left, right)
    }

    fn binders_agree(&mut self, lefts: Types, rights: Types) -> bool {
        let kinds = (self.binder_kind(lefts), self.binder_kind(rights));
        self.unify_plainly(kinds.0, kinds.1) == Ok(Proof::Same)
    }

    /// C_AX: takes the axiom's own arguments off `arguments`.
    fn axiom(
        &mut self,
        name: Name,
        arguments: &mut &[CoercionArgument<'a>],
        span: Span,
        hint: Hint,
    ) -> Proved {
        let axiom = match self.resolve_global(Namespace::Axiom, None, name) {
            Resolution::Found(axiom) => axiom,
            resolution => {
                self.report_unresolved(
                    span,
                    resolution,
                    Problem::Unbound { noun: "coercion", namespace: Namespace::Axiom, qualifier: None, name },
                );
                return self.mark_coercion(None, HoleForm::Unbound(name), span, hint);
            }
        };
        self.note_use(span, axiom);
        let shape = self.shape(axiom);
        let Some((_, left, right)) = self.as_equality(shape.result) else {
            return self.mark_coercion(None, HoleForm::Unbound(name), span, hint);
        };
        let (kind_vars, type_vars): (Vars, Vars) =
            shape.vars.iter().copied().partition(|&var| self.store.is_kind_var(var));
        let written_kinds = arguments
            .iter()
            .take(kind_vars.len())
            .take_while(|argument| matches!(argument, CoercionArgument::Type(_)))
            .count();
        let has = arguments[written_kinds..]
            .iter()
            .take_while(|argument| matches!(argument, CoercionArgument::Coercion(_)))
            .count();
        if has < type_vars.len() {
            self.report(span, Problem::Count { name, noun: "coercion", takes: type_vars.len(), has });
            return self.mark_coercion(None, HoleForm::Unbound(name), span, hint);
        }
        let (mut kinds, mut on_left) = (TyVec::new(), Substitution::default());
        for (position, var) in kind_vars.into_iter().enumerate() {
            kinds.push(match arguments[..written_kinds].get(position) {
                Some(CoercionArgument::Type(kind)) => self.kind(kind),
                _ => self.fresh_kind(),
            });
            on_left.insert(var, kinds[position]);
        }
        let (mut coercions, mut on_right) = (Vec::new(), on_left.clone());
        for (&var, argument) in type_vars.iter().zip(&arguments[written_kinds..]) {
            let CoercionArgument::Coercion(written) = argument else { continue };
            let kind = self.substitute(self.store.vars[var].kind, &mut on_left);
            let proved = self.coercion_at(written, kind);
            let proved = self.at_kind(proved, kind, written.span);
            let proved = self.passed_at(proved, [kind; 2]);
            on_left.insert(var, proved.left);
            on_right.insert(var, proved.right);
            coercions.push(proved.core);
        }
        *arguments = &arguments[written_kinds + type_vars.len()..];
        let (kinds, coercions) =
            (self.store.list(&kinds), Slice::add(&mut self.terms.coercion_lists, &coercions));
        let (left, right) = (self.substitute(left, &mut on_left), self.substitute(right, &mut on_right));
        self.memo().refuel(FUEL);
        let problem = match self.earlier_in_the_way(axiom, left) {
            Some((earlier, Truth::No)) => Problem::EarlierEquation { application: left, earlier },
            Some((_, Truth::Unsure(Doubt::OutOfFuel))) => Problem::OutOfFuel(left),
            _ => return self.proved(Coercion::Axiom(axiom, kinds, coercions), left, right),
        };
        self.report(span, problem);
        self.unproved(coercions, span, left, right)
    }
}
