//! Binders of kinds and types: `forall`, `exists`, `fun`, and aliases.

use smallvec::SmallVec;

use super::{Mentions, Position};
use crate::core::{
    Context, Kind, Namespace, Node, Origin, Quantifier, Reduce, Store, Substitute, Ty, TyVec, Types, Var,
    VarInfo, Vars,
};
use crate::elab::report::{Problem, Why};
use crate::elab::{Elaborator, Subject, Target};
use crate::source::Name;
use crate::syntax::ast::{self, Ident, TypeForm};

/// Whether a binder may have a singleton kind. A parameter may not: that would put it under an arrow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::elab) enum Singletons {
    Allowed,
    Refused,
}

impl<'a> Elaborator<'a> {
    /// RESVar, RESEHole and RESVarHole: the name that a type pattern binds, if it is valid.
    pub(in crate::elab) fn valid_type_name(&mut self, name: Ident) -> Name {
        let is_built_in = |global| self.store.globals[global].origin == Origin::BuiltIn;
        if self.scopes.own(Namespace::Type, name.name).is_some_and(is_built_in) {
            self.report(name.span, Problem::BuiltInName(name.name));
            return Name::ANONYMOUS;
        }
        name.name
    }

    pub(in crate::elab) fn new_var(
        &mut self,
        name: Ident,
        kind: Kind,
        annotated: bool,
        may_be_singleton: bool,
    ) -> Var {
        let info = VarInfo {
            name: self.valid_type_name(name),
            span: name.span,
            kind,
            may_be_singleton,
            is_inferred: false,
        };
        let var = self.store.vars.add(info);
        self.note(name.span, Subject::Binder { target: Target::Var(var), annotated }, kind, None);
        var
    }

    /// Whether a binder is written `(k : Kind)`.
    pub(in crate::elab) fn binds_kind(&self, binder: &ast::Binder<'a>) -> bool {
        matches!(binder.kind, Some(&ast::Type { form: TypeForm::Name(path), .. }) if self.built_in_kind(path) == Some(Ty::SORT))
    }

    pub(super) fn abstracts_over_kind(&self, form: TypeForm<'a>) -> bool {
        matches!(form, TypeForm::Bind(Quantifier::Lambda, ([first, ..], _)) if first.binders.iter().any(|binder| self.binds_kind(binder)))
    }

    /// A variable for each binder of one parameter, not yet in scope. An omitted kind is the one in
    /// `expected`, or else is inferred.
    pub(in crate::elab) fn parameter_vars(
        &mut self,
        parameter: &ast::Parameter<'a>,
        singletons: Singletons,
        expected: &[Kind],
    ) -> Vars {
        let mut vars = Vars::new();
        for (position, binder) in parameter.binders.iter().enumerate() {
            let kind = match binder.kind {
                Some(_) if self.binds_kind(binder) && parameter.binders.len() == 1 => Ty::SORT,
                Some(kind) if singletons == Singletons::Allowed => self.kind_or_singleton(kind),
                Some(kind) => self.kind(kind),
                None => expected.get(position).copied().unwrap_or_else(|| self.fresh_kind()),
            };
            let may_be_singleton =
                singletons == Singletons::Allowed && binder.kind.is_some() && kind == Ty::KHOLE;
            let var = self.new_var(binder.name, kind, binder.kind.is_some(), may_be_singleton);
            // Only the braces of `forall {a}` are part of a parameter's span.
            self.store.vars[var].is_inferred |=
                self.options.terms.skips_inferred_binders && parameter.span.start < binder.name.span.start;
            vars.push(var);
        }
        self.refuse_repeated_vars(&vars);
        vars
    }

    pub(in crate::elab) fn refuse_repeated_vars(&mut self, vars: &[Var]) {
        if vars.len() < 2 {
            return;
        }
        let mut named: smallvec::SmallVec<[(Name, Var); 8]> =
            vars.iter().map(|&var| (self.store.vars[var].name, var)).collect();
        named.sort_unstable();
        for pair in named.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].0 != Name::ANONYMOUS) {
            let [first, second] = [pair[0].1, pair[1].1].map(|var| self.store.vars[var].span);
            self.report(second, Problem::Duplicate { noun: "type variable", name: pair[0].0, first });
            self.store.vars[pair[1].1].name = Name::ANONYMOUS;
        }
    }

    pub(in crate::elab) fn bind_vars(&mut self, vars: &[Var]) -> Types {
        vars.iter().for_each(|&var| self.bind_var(var));
        self.store.var_list(vars)
    }

    /// Binds the parameters of a quantifier whose scope is `bodies`.
    ///
    /// Where variables are quantified implicitly there is no `Kind` to write, and a variable that is
    /// used as a kind is a kind variable.
    pub(in crate::elab) fn bind_quantified(
        &mut self,
        parameters: &[ast::Parameter<'a>],
        bodies: &[&ast::Type<'a>],
    ) -> SmallVec<[Types; 4]> {
        let used_as_kinds = self.used_as_kinds(parameters, bodies);
        let bind = |parameter: &ast::Parameter<'a>| {
            let vars = match parameter.binders {
                [binder] if used_as_kinds.contains(&binder.name.name) => {
                    Vars::from_slice(&[self.new_var(binder.name, Ty::SORT, binder.kind.is_some(), false)])
                }
                _ => self.parameter_vars(parameter, Singletons::Allowed, &[]),
            };
            self.bind_vars(&vars)
        };
        let binders: SmallVec<[Types; 4]> = parameters.iter().map(bind).collect();
        if self.options.terms.checks_form {
            self.refuse_repeated_parameters(&binders);
        }
        binders
    }

    /// The names that stand in kinds under a quantifier, where variables are quantified implicitly.
    pub(in crate::elab) fn used_as_kinds(
        &self,
        parameters: &[ast::Parameter<'a>],
        bodies: &[&ast::Type<'a>],
    ) -> Vec<Name> {
        let mut used_as_kinds = Vec::new();
        if self.options.implicit_quantification && !parameters.is_empty() {
            let mut mentions = Mentions::default();
            parameters
                .iter()
                .flat_map(|parameter| parameter.binders)
                .flat_map(|binder| binder.kind)
                .for_each(|kind| mentions.kind(kind));
            bodies.iter().for_each(|body| mentions.ty(body));
            used_as_kinds.extend(
                mentions
                    .found
                    .iter()
                    .filter(|found| found.position == Position::Kind)
                    .map(|found| found.path.name),
            );
        }
        used_as_kinds
    }

    pub(in crate::elab) fn bind_all(&mut self, quantifier: Quantifier, binders: &[Types], body: Ty) -> Ty {
        let whole = binders.iter().rfold(body, |body, &binders| self.store.bind(quantifier, binders, body));
        // Substitution cannot see into an unsolved variable, so none may come to mention these.
        if let Some(&first) = binders.iter().find_map(|&binders| self.store.items(binders).first()) {
            let (first, binds_kind) =
                (self.store.as_var(first), binders.iter().any(|&binders| self.store.binds_kind(binders)));
            self.solver().confine_under(whole, first, binds_kind);
        }
        whole
    }

    /// k-all, k-ext and K_ABS.
    #[inline(never)]
    pub(super) fn quantified_type(
        &mut self,
        quantifier: Quantifier,
        parameters: &[ast::Parameter<'a>],
        body: &ast::Type<'a>,
        hint: Option<Kind>,
    ) -> (Ty, Kind) {
        let span = body.span;
        self.scoped(|this| {
            let binders = this.bind_quantified(parameters, &[body]);
            let (body, kind) = match quantifier {
                Quantifier::Forall => this.quantified_body(body, hint),
                _ => (this.value_type(body), Ty::STAR),
            };
            let whole = this.bind_all(quantifier, &binders, body);
            // A short text cannot reach the limit, and a hole must stay in the core.
            let is_long = span.end - span.start > 8 * Store::WIDE_NESTING_LIMIT;
            if is_long && !this.store.has_holes(whole) && this.nests_too_widely(whole) {
                this.report_wide_nesting(span);
                return (Ty::UNKNOWN, Ty::KHOLE);
            }
            this.at_kind_of_body(whole, kind)
        })
    }

    /// The kernel gives a `forall` or `=>` the kind `Ty` unless its body is a constraint, so KHole needs a cast.
    pub(super) fn at_kind_of_body(&mut self, whole: Ty, kind: Kind) -> (Ty, Kind) {
        (if kind == Ty::KHOLE { self.intern(Node::Cast(whole, kind)) } else { whole }, kind)
    }

    /// The body of a `forall` or `=>` has kind `Ty`, but in a constraint.
    pub(super) fn quantified_body(&mut self, body: &ast::Type<'a>, hint: Option<Kind>) -> (Ty, Kind) {
        let hint = hint.map(|hint| self.resolve(hint));
        let is_hidden = hint.is_some_and(|hint| hint == Ty::KHOLE || self.is_touched(hint));
        match hint {
            Some(Ty::CONSTRAINT) => (self.check_type(body, Ty::CONSTRAINT), Ty::CONSTRAINT),
            Some(Ty::STAR) => (self.value_type(body), Ty::STAR),
            _ if !self.options.equality_is_constraint && !is_hidden => (self.value_type(body), Ty::STAR),
            _ if is_hidden
                && matches!(body.form, TypeForm::Bind(Quantifier::Forall, _) | TypeForm::Constrained(_)) =>
            {
                let (core, kind) = self.type_form(body, Some(Ty::KHOLE));
                self.note(body.span, Subject::Type(core), kind, None);
                (core, kind)
            }
            _ => match self.infer_type(body) {
                (core, kind) if self.resolve(kind) == Ty::CONSTRAINT => (core, Ty::CONSTRAINT),
                // It may be either.
                (core, kind) if self.resolve(kind) == Ty::KHOLE => (core, Ty::KHOLE),
                (core, kind) => (self.subsume_type(core, kind, Ty::STAR, body.span), Ty::STAR),
            },
        }
    }

    /// k-abs
    pub(super) fn type_function(
        &mut self,
        parameters: &[ast::Parameter<'a>],
        body: &ast::Type<'a>,
        hint: Option<Kind>,
    ) -> (Ty, Kind) {
        self.scoped(|this| {
            let mut hint = hint;
            let binders: Vec<Types> =
                parameters.iter().map(|parameter| this.bind_parameter(parameter, &mut hint)).collect();
            let (body, result) = match hint.filter(|&hint| this.as_unsolved(hint).is_none()) {
                Some(result) => (this.check_type(body, result), result),
                None => this.infer_type(body),
            };
            this.abstract_over(&binders, body, result)
        })
    }

    /// Binds a parameter of a type function of kind `hint`, which it leaves as the kind of the rest.
    pub(in crate::elab) fn bind_parameter(
        &mut self,
        parameter: &ast::Parameter<'a>,
        hint: &mut Option<Kind>,
    ) -> Types {
        let whole = hint.take().map(|hint| self.view(hint));
        let expected = match whole {
            Some(Node::Arrow(kind, _)) => match self.view(kind) {
                Node::Vector(kinds) => self.store.copy(kinds),
                Node::KHole => TyVec::from_elem(Ty::KHOLE, parameter.binders.len()),
                Node::Meta(_) => TyVec::new(),
                _ => TyVec::from_slice(&[kind]),
            },
            Some(Node::KHole) => TyVec::from_elem(Ty::KHOLE, parameter.binders.len()),
            _ => TyVec::new(),
        };
        let vars = self.parameter_vars(parameter, Singletons::Refused, &expected);
        let binders = self.bind_vars(&vars);
        *hint = match (whole, self.store.binds_kind(binders)) {
            (Some(Node::Arrow(_, result)), false) => Some(result),
            (Some(Node::Bind(_, bound, body)), true) => {
                Some(self.instantiate(bound, body, self.store.items(binders)[0]))
            }
            (Some(Node::KHole), _) => Some(Ty::KHOLE),
            _ => None,
        };
        binders
    }

    /// The type function and its kind.
    pub(in crate::elab) fn abstract_over(&mut self, binders: &[Types], body: Ty, result: Kind) -> (Ty, Kind) {
        let kind = binders.iter().rfold(result, |result, &binders| self.lambda_kind(binders, result));
        (self.bind_all(Quantifier::Lambda, binders, body), kind)
    }

    /// What an alias stands for, and its base kind.
    pub(in crate::elab) fn alias(&mut self, alias: &ast::Alias<'a>) -> (Ty, Kind) {
        self.scoped(|this| {
            let binders: Vec<Types> = alias
                .header
                .parameters
                .iter()
                .map(|parameter| this.bind_parameter(parameter, &mut None))
                .collect();
            this.refuse_repeated_parameters(&binders);
            let (body, result) = match alias.header.result {
                Some(kind) => this.ascribed_type(&alias.body, kind),
                // The principal kind of `Proxy` keeps its quantifier.
                None if alias.header.name.name == Name::QUERY => this.type_form(&alias.body, None),
                None => this.infer_type(&alias.body),
            };
            this.abstract_over(&binders, body, result)
        })
    }

    pub(in crate::elab) fn refuse_repeated_parameters(&mut self, binders: &[Types]) {
        let vars: Vars = binders.iter().flat_map(|&binders| self.store.bound_vars(binders)).collect();
        self.refuse_repeated_vars(&vars);
    }

    /// A whole signature, with its free variables quantified if the module asks for that.
    pub(in crate::elab) fn signature(&mut self, written: &ast::Type<'a>, kind: Kind) -> Ty {
        self.scoped(|this| {
            let is_explicit = matches!(written.form, TypeForm::Bind(Quantifier::Forall, _));
            let vars = if is_explicit && kind == Ty::STAR && this.options.terms.checks_form {
                this.bind_mentioned(&[written], &[Position::Kind])
            } else if this.options.implicit_quantification {
                this.bind_free_vars(&[written])
            } else {
                this.bind_forgotten_vars(&[written])
            };
            let body = this.because(Why::Form, written.span, |this| this.check_type(written, kind));
            this.store.bind_each(Quantifier::Forall, &vars, body)
        })
    }

    /// Binds the lower-case names that are free in `written`. Those used as kinds bind themselves.
    pub(in crate::elab) fn bind_free_vars(&mut self, written: &[&ast::Type<'a>]) -> Vars {
        self.bind_mentioned(written, &[Position::Kind, Position::Type])
    }

    fn bind_mentioned(&mut self, written: &[&ast::Type<'a>], positions: &[Position]) -> Vars {
        let mut mentions = Mentions::default();
        written.iter().for_each(|ty| mentions.ty(ty));
        let mut vars = Vars::new();
        for &position in positions {
            for found in mentions.found.iter().filter(|found| found.position == position) {
                let ast::Path { qualifier: None, name, ticked: false } = found.path else { continue };
                if self.is_lower_case(name) && self.scopes.local_type(name).is_none() {
                    let name = Ident { name, span: found.span };
                    if position == Position::Type {
                        let kind = self.fresh_kind();
                        vars.push(self.new_var(name, kind, false, false));
                        self.bind_var(vars[vars.len() - 1]);
                    } else if self.options.implicit_quantification {
                        self.implicit_kind(name);
                    }
                }
            }
        }
        vars
    }
}
