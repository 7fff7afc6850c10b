//! Kind formation, `Δ; Φ ⊢ κ kind`, with the promotion of data types.

use crate::core::{
    Context, Definition, FUEL, Global, Kind, Lift, Namespace, Node, Quantifier, Reduce, Refusal,
    Substitution, Tuple, Ty, TyVec,
};
use crate::elab::imported::Resolution;
use crate::elab::report::{Problem, Why};
use crate::elab::{Elaborator, Subject};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{self, Ident, TypeArgument, TypeForm};

/// The free kind variables of the declaration in hand, which are bound at its top.
#[derive(Default)]
pub(in crate::elab) struct ImplicitKinds {
    /// `None` where the declaration's quantifiers are already fixed.
    owner: Option<u32>,
    /// They only name the parts of a kind that a signature has given.
    pub flexible: bool,
    pub bound: Vec<(Name, Kind)>,
    owners: u32,
}

impl<'a> Elaborator<'a> {
    /// Runs `inside` as one declaration, with `inherited` kind variables in scope. Gives all that it had.
    pub(in crate::elab) fn with_implicit_kinds<R>(
        &mut self,
        inherited: &[(Name, Kind)],
        inside: impl FnOnce(&mut Self) -> R,
    ) -> (R, Vec<(Name, Kind)>) {
        let kinds = &mut self.implicit_kinds;
        kinds.owners += 1;
        let outer = (kinds.owner.replace(kinds.owners), std::mem::take(&mut kinds.bound));
        inherited.iter().for_each(|&(name, kind)| self.name_implicit_kind(name, kind));
        let result = self.scoped(inside);
        self.implicit_kinds.owner = outer.0;
        let bound = std::mem::replace(&mut self.implicit_kinds.bound, outer.1);
        bound.iter().for_each(|&(name, _)| self.scopes.set_outermost_type(name, None));
        for position in 0..self.implicit_kinds.bound.len() {
            let (name, kind) = self.implicit_kinds.bound[position];
            self.scopes.set_outermost_type(name, Some(kind));
        }
        (result, bound)
    }

    pub(in crate::elab) fn has_implicit_kinds(&self) -> bool {
        !self.implicit_kinds.bound.is_empty()
    }

    fn name_implicit_kind(&mut self, name: Name, kind: Kind) {
        self.implicit_kinds.bound.push((name, kind));
        self.scopes.set_outermost_type(name, Some(kind));
    }

    pub(in crate::elab) fn implicit_kind(&mut self, name: Ident) -> Option<Kind> {
        let owner = self.implicit_kinds.owner?;
        let written = (!self.implicit_kinds.flexible).then(|| self.new_var(name, Ty::SORT, true, false));
        let kind = match written {
            Some(var) => self.solver().written_kind(var, owner),
            None => self.fresh_kind(),
        };
        self.name_implicit_kind(name.name, kind);
        Some(kind)
    }

    /// The kind namespace of §5.1, which comes before the types.
    pub(in crate::elab) fn built_in_kind(&self, path: ast::Path) -> Option<Kind> {
        (!self.options.no_built_in_names && !path.ticked && path.qualifier.is_none()).then_some(())?;
        match path.name {
            Name::TY | Name::TYPE => Some(Ty::STAR),
            Name::CONSTRAINT => Some(Ty::CONSTRAINT),
            Name::KHOLE => Some(Ty::KHOLE),
            Name::KIND => Some(Ty::SORT),
            _ => None,
        }
    }

    /// KFSing, where a singleton may stand.
    pub(in crate::elab) fn kind_or_singleton(&mut self, written: &ast::Type<'a>) -> Kind {
        let Some(only) = self.as_singleton(written) else { return self.kind(written) };
        let (only, base) = match only.form {
            TypeForm::Ascribe([only, kind]) => {
                let base = self.kind(kind);
                (self.because(Why::Annotation, kind.span, |this| this.check_type(only, base)), base)
            }
            _ => (self.value_type(only), Ty::STAR),
        };
        let singleton = self.intern(Node::Single(only, base));
        self.note(written.span, Subject::Kind(singleton), Ty::SORT, None);
        singleton
    }

    fn as_singleton(&mut self, written: &ast::Type<'a>) -> Option<&'a ast::Type<'a>> {
        let TypeForm::Apply((head, [TypeArgument::Type(only)])) = written.form else { return None };
        let TypeForm::Name(ast::Path { qualifier: None, name: Name::SINGLETON, ticked: false }) = head.form
        else {
            return None;
        };
        let is_type = self.options.no_built_in_names
            || self.scopes.local_type(Name::SINGLETON).is_some()
            || matches!(self.resolve_global(Namespace::Type, None, Name::SINGLETON), Resolution::Found(_));
        (!is_type).then_some(only)
    }

    /// A kind that is no singleton. One that cannot be formed is reported and becomes KHole.
    pub(in crate::elab) fn kind(&mut self, written: &ast::Type<'a>) -> Kind {
        let kind = deep(|| self.kind_form(written));
        self.note(written.span, Subject::Kind(kind), Ty::SORT, None);
        kind
    }

    fn kind_form(&mut self, written: &ast::Type<'a>) -> Kind {
        let span = written.span;
        if self.as_singleton(written).is_some() {
            self.report(span, Problem::MisplacedSingleton);
            return Ty::KHOLE;
        }
        match written.form {
            // KFHole
            TypeForm::Hole(_) => {
                self.reports.kind_holes.push(span);
                Ty::KHOLE
            }
            TypeForm::Unknown => Ty::KHOLE,
            TypeForm::Wildcard => self.fresh_kind(),
            TypeForm::Opaque(reason) => {
                self.note_unknown(span, *reason);
                Ty::KHOLE
            }
            // KV_ARR
            TypeForm::Arrow([parameter, result]) => {
                let parameters = if let TypeForm::Vector(items) = parameter.form {
                    items
                } else {
                    std::slice::from_ref(parameter)
                };
                let (parameters, result) = (self.kinds(parameters), self.kind(result));
                let parameter = self.store.vector(&parameters);
                self.store.arrow(parameter, result)
            }
            // KV_ABS
            TypeForm::Bind(Quantifier::Forall, (parameters, body)) => self.forall_kind(parameters, body),
            TypeForm::Tuple { items, .. } => {
                let items = self.kinds(items);
                self.store.tuple(&items)
            }
            TypeForm::List { items: [item], .. } => {
                let item = self.kind(item);
                self.store.apply(Ty::LIST, item)
            }
            TypeForm::Name(_) | TypeForm::BuiltIn(_) => self.applied_kind(written, &[], span),
            TypeForm::Apply((head, arguments)) => self.applied_kind(head, arguments, span),
            TypeForm::Infix((first, rest)) if let Some(grouped) = self.group_operators(first, rest) => {
                self.kind_form(&grouped)
            }
            TypeForm::Int(_) | TypeForm::Literal(..) => {
                self.report(span, Problem::NotAKind);
                Ty::KHOLE
            }
            TypeForm::Ascribe([inner, _]) if self.options.unknown_past_calculus => self.kind(inner),
            _ => self.no_kind(span, Problem::NotAKind),
        }
    }

    pub(super) fn kinds(&mut self, written: &[ast::Type<'a>]) -> TyVec {
        written.iter().map(|kind| self.kind(kind)).collect()
    }

    fn no_kind(&mut self, span: Span, problem: Problem) -> Kind {
        self.refuse(span, problem, "a dependent kind");
        Ty::KHOLE
    }

    fn forall_kind(&mut self, parameters: &[ast::Parameter<'a>], body: &ast::Type<'a>) -> Kind {
        self.scoped(|this| {
            let mut binders = Vec::new();
            for binder in parameters.iter().flat_map(|parameter| parameter.binders) {
                // A kind variable ranges over all kinds, which Haskell spells `(k :: Type)`.
                if let Some(sort) = binder.kind.filter(|_| !this.binds_kind(binder))
                    && !matches!(this.kind(sort), Ty::STAR | Ty::KHOLE)
                {
                    this.no_kind(sort.span, Problem::TypeVarAsKind(binder.name.name));
                    this.name_type(binder.name.name, Ty::KHOLE);
                    continue;
                }
                let var = this.new_var(binder.name, Ty::SORT, true, false);
                binders.push(this.bind_vars(&[var]));
            }
            let body = this.kind(body);
            this.bind_all(Quantifier::Forall, &binders, body)
        })
    }

    /// KFTy, KV_VAR and KV_LIFT.
    fn applied_kind(&mut self, head: &ast::Type<'a>, written: &[TypeArgument<'a>], span: Span) -> Kind {
        if written.is_empty() && self.options.unknown_past_calculus {
            self.settle_variable_used_as_kind(head);
        }
        let head = match head.form {
            TypeForm::Name(path) => self.kind_name(path, head.span),
            TypeForm::BuiltIn(global) => Ok(global),
            TypeForm::TupleConstructor { width, .. } => {
                Ok(self.store.tuple_global(Tuple::Type, width as usize))
            }
            _ if self.options.unknown_past_calculus => return self.no_kind(span, Problem::NotAKind),
            _ => Err(self.kind(head)),
        };
        if let Ok(global) = head
            && self.options.unknown_past_calculus
            && self.has_wrong_arity_as_kind(global, written, span)
        {
            return Ty::KHOLE;
        }
        // What a declaration that is refused was given is not looked at, so that it is one error.
        if let Ok(global) = head
            && let Some(refused) = self.refuse_as_kind(global, span)
        {
            return refused;
        }
        let argument = |argument: &TypeArgument<'a>| match argument {
            TypeArgument::Type(_) if head == Err(Ty::KHOLE) && self.options.unknown_past_calculus => None,
            TypeArgument::Type(kind) => Some(self.kind(kind)),
            TypeArgument::Kind(_) => None,
        };
        let arguments: TyVec = written.iter().filter_map(argument).collect();
        match head {
            Ok(global) => self.lift_global(global, &arguments, span),
            Err(kind) if written.is_empty() || kind == Ty::KHOLE => kind,
            Err(_) => self.no_kind(span, Problem::NotAKind),
        }
    }

    /// The declaration that a name in a kind refers to, or else the kind that it is.
    fn kind_name(&mut self, path: ast::Path, span: Span) -> Result<Global, Kind> {
        let ast::Path { qualifier, name, .. } = path;
        if let Some(ty) = self.scopes.local_type(name).filter(|_| qualifier.is_none()) {
            let kind = self.kind_of(ty);
            self.note_var_use(span, ty, kind);
            let is_alias = self.whnf(ty) != ty;
            return Err(match kind {
                Ty::SORT => ty,
                _ if is_alias => self.lift_type(ty, &[], span),
                // Its own kind is unknown, and may have been `Kind`.
                Ty::KHOLE => Ty::KHOLE,
                _ => self.no_kind(span, Problem::TypeVarAsKind(name)),
            });
        }
        match self.built_in_kind(path) {
            Some(Ty::SORT) if self.scopes.own(Namespace::Type, name).is_some() => {}
            Some(Ty::SORT) => return Err(self.no_kind(span, Problem::NotAKind)),
            Some(kind) => return Err(kind),
            None => {}
        }
        let is_variable = qualifier.is_none() && self.is_lower_case(name);
        let resolution = match self.options.unknown_past_calculus {
            true if is_variable => Resolution::Missing,
            true => self.resolve_type_name(path),
            false => self.resolve_global(Namespace::Type, qualifier, name),
        };
        if let Resolution::Found(global) = resolution {
            self.note_use(span, global);
            return Ok(global);
        }
        if is_variable && let Some(kind) = self.implicit_kind(Ident { name, span }) {
            return Err(kind);
        }
        self.report_unresolved(
            span,
            resolution,
            Problem::Unbound { noun: "kind", namespace: Namespace::Type, qualifier, name },
        );
        Err(Ty::KHOLE)
    }

    fn refuse_as_kind(&mut self, global: Global, span: Span) -> Option<Kind> {
        if !self.declared.is_finished(global) {
            return Some(self.no_kind(span, Problem::PromotedTooEarly(global)));
        }
        if self.options.unknown_past_calculus && self.may_take_other_than_kinds(global) {
            return Some(self.no_kind(span, Problem::NotAKind));
        }
        let is_alias = matches!(self.store.globals[global].definition, Definition::Alias(_));
        let refusal = self.promotable_arity(global).err().filter(|_| !is_alias && global != Global::ARROW)?;
        Some(self.refused_kind(span, refusal))
    }

    fn refused_kind(&mut self, span: Span, refusal: Refusal) -> Kind {
        let (problem, reason) = (Problem::NotPromotable(None, refusal), "a kind family or a dependent kind");
        if let Refusal::Unsaturated(..) = refusal {
            self.report(span, problem);
        } else if let Refusal::NotData(global) = refusal
            && self.store.owner(global).is_some()
        {
            self.report(span, Problem::NotAKind);
        } else {
            self.refuse(span, problem, reason);
        }
        Ty::KHOLE
    }

    pub(super) fn lift_global(&mut self, global: Global, arguments: &[Kind], span: Span) -> Kind {
        if let Some(refused) = self.refuse_as_kind(global, span) {
            return refused;
        }
        match (&self.store.globals[global].definition, arguments) {
            // Its own arity is checked already, and what it stands for may be past the calculus.
            (Definition::Alias(_), _) if self.options.unknown_past_calculus => {
                let alias = self.store.con(global);
                self.parked(|this| this.lift_type(alias, arguments, span))
            }
            (Definition::Alias(_), _) => {
                let alias = self.store.con(global);
                self.lift_type(alias, arguments, span)
            }
            (_, &[parameter, result]) if global == Global::ARROW => self.store.arrow(parameter, result),
            _ => self
                .lift_application(global, arguments)
                .unwrap_or_else(|refusal| self.refused_kind(span, refusal)),
        }
    }

    /// An alias as a kind: what it stands for is lifted, with a variable for each argument.
    fn lift_type(&mut self, alias: Ty, arguments: &[Kind], span: Span) -> Kind {
        let (kind, mut lifted) = (self.kind_of(alias), Substitution::default());
        let (mut applied, _) = self.instantiate_kinds(alias, kind);
        for &argument in arguments {
            let var = self.store.fresh_var(Name::ANONYMOUS, Ty::STAR);
            lifted.insert(var, argument);
            applied = self.store.apply_to_vars(applied, &[var]);
        }
        self.memo().refuel(FUEL);
        // Only a type of kind `Ty` lifts, whatever a cast in the alias has made of it.
        let found = self.kind_of(applied);
        let applied = if found == Ty::KHOLE { self.cast(applied, Ty::STAR) } else { applied };
        match self.lift(applied, &mut lifted) {
            Ok(Ty::KHOLE) if self.probe(|this| this.unify_plainly(found, Ty::STAR).is_err()) => {
                self.no_kind(span, Problem::NotAKind)
            }
            lifted => lifted.unwrap_or_else(|refusal| self.refused_kind(span, refusal)),
        }
    }

    /// Whether an argument of `@` can only be a kind. It is asked where no type says which is wanted.
    pub(in crate::elab) fn looks_like_kind(&mut self, written: &ast::Type<'a>) -> bool {
        let mut mentions = super::Mentions::default();
        mentions.skips_holes = true;
        mentions.ty(written);
        mentions.star
            || mentions.found.iter().filter(|found| found.position == super::Position::Type).any(|found| {
                match self.scopes.local_type(found.path.name) {
                    Some(local) => self.kind_of(local) == Ty::SORT,
                    // Only a kind variable needs no binder.
                    None if self.is_unbound_variable(found.path.name) => {
                        self.is_kind_of_new_variables(written, 0)
                    }
                    None => {
                        self.built_in_kind(found.path).is_some()
                            && self.scopes.own(Namespace::Type, found.path.name).is_none()
                    }
                }
            })
    }

    fn is_unbound_variable(&mut self, name: Name) -> bool {
        self.is_lower_case(name)
            && self.scopes.local_type(name).is_none()
            && matches!(self.resolve_global(Namespace::Type, None, name), Resolution::Missing)
    }

    /// Whether it is made of arrows, promoted data types and unbound variables, once it has so many arguments.
    fn is_kind_of_new_variables(&mut self, written: &ast::Type<'a>, given: usize) -> bool {
        deep(|| {
            match written.form {
            TypeForm::Name(path) => match self.resolve_global(Namespace::Type, path.qualifier, path.name) {
                Resolution::Found(data) => self.promotable_arity(data).is_ok_and(|arity| arity == Some(given)),
                _ => given == 0 && self.is_unbound_variable(path.name),
            },
            TypeForm::Arrow(sides) => sides.iter().all(|side| self.is_kind_of_new_variables(side, 0)),
            TypeForm::Apply((head, arguments)) => {
                self.is_kind_of_new_variables(head, given + arguments.len())
                    && arguments.iter().all(|argument| {
                        matches!(argument, TypeArgument::Type(kind) if self.is_kind_of_new_variables(kind, 0))
                    })
            }
            _ => false,
        }
        })
    }
}
