//! Head reduction: β, unfolding of singletons, and kind casts. Families do not reduce here, since
//! each of their steps needs evidence.

use super::{
    Argument, Arguments, Context, Definition, FUEL, Global, Kind, Lift, Node, Quantifier, Relate, Store,
    Substitute, Substitution, Ty, TyVec, Types,
};
use crate::source::deep;

pub(crate) trait Reduce: Context {
    /// The weak head normal form, with no cast at the top. If the fuel runs out the type comes back
    /// stuck and [`super::Memo::exhausted`] says so.
    #[inline]
    fn whnf(&mut self, ty: Ty) -> Ty {
        if self.store().is_normal(ty) {
            return ty;
        }
        let reduced = reduce_and_remember(self, ty);
        match self.node(reduced) {
            Node::Cast(inner, _) => inner,
            _ => reduced,
        }
    }

    /// The node of [`Reduce::whnf`].
    #[inline]
    fn view(&mut self, ty: Ty) -> Node {
        let reduced = self.whnf(ty);
        self.node(reduced)
    }

    /// The data type, class or family at the head of `ty`, and its arguments.
    fn applied(&mut self, ty: Ty) -> Option<(Global, Arguments)> {
        let reduced = self.whnf(ty);
        let (head, arguments) = self.store().spine(reduced);
        match self.node(head) {
            Node::Con(global) => Some((global, arguments)),
            _ => None,
        }
    }

    /// The kind and the two sides of an equality type.
    fn as_equality(&mut self, ty: Ty) -> Option<(Kind, Ty, Ty)> {
        match self.applied(ty)? {
            (Global::EQUAL, parts) if parts.len() == 3 => {
                Some((parts[0].value(), parts[1].value(), parts[2].value()))
            }
            _ => None,
        }
    }

    /// Whether a type in head normal form is consistent with every type.
    #[inline]
    fn is_wild(&mut self, reduced: Ty) -> bool {
        let store = self.store();
        if !store.has_holes(reduced) {
            return false;
        }
        match store.head(reduced) {
            Node::KHole | Node::Unknown | Node::Hole(..) => true,
            Node::Var(var) => store.vars[var].may_be_singleton,
            Node::Con(global) => global != Global::ANY && store.globals[global].definition.is_family(),
            _ => false,
        }
    }

    /// The base kind of a well-kinded type. Nothing is checked.
    #[inline]
    fn kind_of(&mut self, ty: Ty) -> Kind {
        let kind = match self.node(ty) {
            Node::Var(var) => self.store().vars[var].kind,
            Node::Con(global) => self.store().globals[global].classifier,
            Node::Arrow(..) => return Ty::STAR,
            Node::Apply(..) if let Some(kind) = self.store().plain_kind_of_application(ty) => return kind,
            _ => kind_of_other(self, ty),
        };
        let base = self.store().base(kind);
        self.resolve(base)
    }

    /// The kind of `fun binders -> t`, where `t` has kind `result`.
    fn lambda_kind(&mut self, binders: Types, result: Kind) -> Kind {
        if self.store().binds_kind(binders) {
            return self.intern(Node::Bind(Quantifier::Forall, binders, result));
        }
        let parameter = self.binder_kind(binders);
        self.store_mut().arrow(parameter, result)
    }

    /// The kind of the argument that a binder takes.
    fn binder_kind(&mut self, binders: Types) -> Kind {
        let store = self.store();
        let kinds: TyVec =
            store.items(binders).iter().map(|&var| store.vars[store.as_var(var)].kind).collect();
        self.store_mut().vector(&kinds)
    }

    /// `ty` at `kind`, cast unless that is its kind already.
    fn cast(&mut self, ty: Ty, kind: Kind) -> Ty {
        if self.kind_of(ty) == self.resolve(kind) { ty } else { self.intern(Node::Cast(ty, kind)) }
    }

    /// η: `fun a -> f a` is `f`. Takes a type in head normal form and gives one.
    fn eta_short(&mut self, reduced: Ty) -> Ty {
        let Node::Bind(Quantifier::Lambda, binders, body) = self.node(reduced) else { return reduced };
        let body = self.whnf(body);
        let body = deep(|| self.eta_short(body));
        let Some((function, argument)) = self.split(body) else { return reduced };
        let (argument, vars) = (self.whnf(argument.value()), self.store().copy(binders));
        let passed: TyVec = match self.node(argument) {
            Node::Vector(items) => self.store().copy(items).iter().map(|&item| self.whnf(item)).collect(),
            _ => TyVec::from_slice(&[self.eta_short(argument)]),
        };
        let bound = self.store().bound_vars(binders);
        if passed != vars || self.free_vars(&[function]).iter().any(|var| bound.contains(var)) {
            return reduced;
        }
        function
    }

    /// Takes the last argument off an application. An arrow between values is `(->)` applied.
    fn split(&mut self, reduced: Ty) -> Option<(Ty, Argument)> {
        match self.node(reduced) {
            Node::Apply(function, argument) => Some((function, Argument::Type(argument))),
            Node::Instantiate(function, kind) => Some((function, Argument::Kind(kind))),
            Node::Arrow(parameter, result) => {
                let sides = [self.resolve(parameter), self.resolve(result)];
                let values = sides.iter().all(|&side| !matches!(self.node(side), Node::Vector(_)));
                values.then(|| (self.intern(Node::Apply(Ty::ARROW, parameter)), Argument::Type(result)))
            }
            _ => None,
        }
    }
}

impl<C: Context> Reduce for C {}

impl Store {
    /// The kind of a declared type applied, if its own is all arrows as far as that goes, and is known.
    #[inline(never)]
    fn plain_kind_of_application(&self, mut ty: Ty) -> Option<Kind> {
        let Node::Con(global) = self.head(ty) else { return None };
        let mut kind = Some(self.globals[global].classifier).filter(|&kind| !self.has_metas(kind))?;
        while let Node::Apply(function, _) = self.node(ty) {
            let Node::Arrow(_, result) = self.node(kind) else { return None };
            (ty, kind) = (function, result);
        }
        matches!(self.node(ty), Node::Con(_)).then(|| self.base(kind))
    }
}

/// For what [`Reduce::kind_of`] cannot read off at once. It may be a singleton.
#[inline(never)]
fn kind_of_other(cx: &mut impl Context, ty: Ty) -> Kind {
    let ty = cx.resolve(ty);
    match cx.node(ty) {
        Node::Sort | Node::Star | Node::Constraint | Node::KHole | Node::Single(..) => Ty::SORT,
        Node::Var(_) | Node::Con(_) | Node::Arrow(..) => cx.kind_of(ty),
        Node::Promoted(constructor) => cx.promoted_kind(constructor).unwrap_or(Ty::KHOLE),
        Node::Apply(..) | Node::Instantiate(..) => kind_of_application(cx, ty),
        Node::Record(..) | Node::Variant(..) | Node::Bind(Quantifier::Exists, ..) => Ty::STAR,
        Node::Constrained(_, body) | Node::Bind(Quantifier::Forall, _, body) => {
            if deep(|| cx.kind_of(body)) == Ty::CONSTRAINT { Ty::CONSTRAINT } else { Ty::STAR }
        }
        Node::Bind(Quantifier::Lambda, binders, body) => {
            let result = deep(|| cx.kind_of(body));
            cx.lambda_kind(binders, result)
        }
        Node::Vector(items) => {
            let kinds = cx.map_list(items, |cx, item| deep(|| cx.kind_of(item)));
            cx.intern(Node::Vector(kinds))
        }
        Node::Int(_) => Ty::INT,
        Node::Literal(_, data) => cx.store_mut().con(data),
        Node::Hole(hole, arguments, _) => cx.hole_classifier(hole, arguments),
        Node::Unknown => Ty::KHOLE,
        Node::Cast(_, kind) => kind,
        Node::Meta(meta) => cx.meta_kind(meta),
        Node::Pending(inner) => cx.kind_of(inner),
    }
}

#[inline(never)]
fn kind_of_application(cx: &mut impl Context, ty: Ty) -> Kind {
    let (head, arguments) = cx.store().spine(ty);
    let mut kind = deep(|| cx.kind_of(head));
    let mut substitution = Substitution::default();
    for argument in arguments {
        kind = cx.resolve(kind);
        if let Node::Var(_) = cx.node(kind) {
            kind = cx.substitute(kind, &mut std::mem::take(&mut substitution));
            kind = cx.resolve(kind);
        }
        kind = match (cx.node(kind), argument) {
            (Node::Arrow(_, result), Argument::Type(_)) => result,
            (Node::Bind(_, binders, body), Argument::Kind(argument)) => {
                substitution.bind(cx.store(), binders, argument);
                body
            }
            _ => return Ty::KHOLE,
        };
    }
    cx.substitute(kind, &mut substitution)
}

/// The head normal form, under at most one cast, which is one that has not failed.
#[inline]
fn reduce(cx: &mut impl Context, ty: Ty) -> Ty {
    if cx.store().is_normal(ty) { ty } else { reduce_and_remember(cx, ty) }
}

#[inline(never)]
fn reduce_and_remember(cx: &mut impl Context, ty: Ty) -> Ty {
    if let Node::Meta(_) = cx.node(ty) {
        let resolved = cx.resolve(ty);
        return if let Node::Meta(_) = cx.node(resolved) { resolved } else { reduce(cx, resolved) };
    }
    match cx.memo().head_forms.get(&ty) {
        Some(&Some(reduced)) => return reduced,
        Some(None) => {
            cx.memo().refuel(0);
            return ty;
        }
        None => {}
    }
    let (provisional, fuel) = (cx.memo().provisional, cx.memo().fuel());
    let reduced = deep(|| step(cx, ty));
    let settled =
        cx.memo().provisional == provisional && !cx.store().has_metas(ty) && !cx.store().has_metas(reduced);
    let memo = cx.memo();
    if !memo.exhausted() {
        if settled {
            memo.head_forms.insert(ty, Some(reduced));
        }
        return reduced;
    }
    if settled && fuel >= FUEL {
        memo.head_forms.insert(ty, None);
    }
    ty
}

fn step(cx: &mut impl Context, ty: Ty) -> Ty {
    let unfold = |cx: &mut _, kind| match Context::node(cx, kind) {
        Node::Single(value, base) => {
            let value = Reduce::cast(cx, value, base);
            reduce(cx, value)
        }
        _ => ty,
    };
    match cx.node(ty) {
        // KCESingEquiv: only a singleton that a variable or Δ carries gives an equivalence.
        Node::Con(global) => match cx.store().globals[global].definition {
            Definition::Alias(body) => reduce(cx, body),
            _ => ty,
        },
        Node::Var(var) => unfold(cx, cx.store().vars[var].kind),
        Node::Hole(hole, arguments, _) => {
            let kind = cx.hole_classifier(hole, arguments);
            unfold(cx, kind)
        }
        Node::Pending(inner) => {
            cx.memo().provisional += 1;
            step(cx, inner)
        }
        Node::Cast(inner, kind) => {
            let (inner, kind) = (cx.whnf(inner), cx.store().base(kind));
            let (actual, kind) = (cx.kind_of(inner), cx.resolve(kind));
            if actual == kind || inner == Ty::UNKNOWN {
                inner
            } else if cx.consistent(actual, kind) {
                cx.intern(Node::Cast(inner, kind))
            } else {
                Ty::UNKNOWN
            }
        }
        Node::Apply(function, argument) => apply(cx, ty, function, Argument::Type(argument)),
        Node::Instantiate(function, kind) => apply(cx, ty, function, Argument::Kind(kind)),
        _ => ty,
    }
}

fn apply(cx: &mut impl Context, whole: Ty, function: Ty, argument: Argument) -> Ty {
    let function = reduce(cx, function);
    if cx.memo().exhausted() {
        return whole;
    }
    let next = match cx.node(function) {
        Node::Unknown => return Ty::UNKNOWN,
        // β
        Node::Bind(Quantifier::Lambda, binders, body) => cx.instantiate(binders, body, argument.value()),
        // A cast on a function becomes a cast on its argument and one on its result.
        Node::Cast(inner, _) => {
            let actual = cx.kind_of(inner);
            let argument = match (cx.node(actual), argument) {
                (Node::Arrow(parameter, _), Argument::Type(argument)) => {
                    Argument::Type(cast_argument(cx, argument, parameter))
                }
                (Node::Bind(..), Argument::Kind(_)) | (Node::KHole | Node::Meta(_), _) => argument,
                // The cast forgot a kind quantifier, whose argument is then unknown.
                (Node::Bind(..), Argument::Type(_)) if cx.memo().burn() => {
                    let opened = cx.intern(Node::Instantiate(inner, Ty::KHOLE));
                    let kind = cx.kind_of(function);
                    let recast = cx.intern(Node::Cast(opened, kind));
                    return deep(|| apply(cx, whole, recast, argument));
                }
                _ => return Ty::UNKNOWN,
            };
            let applied = cx.store_mut().apply_spine(inner, &[argument]);
            let outer = cx.store_mut().apply_spine(function, &[argument]);
            let result = cx.kind_of(outer);
            cx.intern(Node::Cast(applied, result))
        }
        _ => return cx.store_mut().apply_spine(function, &[argument]),
    };
    if cx.memo().burn() { reduce(cx, next) } else { whole }
}

/// A vector is passed to KHole with no cast, so it may not fit the parameter even up to holes. Then it fails at once.
fn cast_argument(cx: &mut impl Context, argument: Ty, parameter: Kind) -> Ty {
    let kind = cx.kind_of(argument);
    let fails = matches!(cx.node(argument), Node::Vector(_)) && !cx.consistent(kind, parameter);
    if fails { Ty::UNKNOWN } else { cx.cast(argument, parameter) }
}
