//! Promotion: data types as kinds (KV_LIFT), constructors as types (K_LIFT and the L_ rules), and the
//! singleton types that mirror them.

use super::{
    Argument, Cache, Context, Definition, Global, GlobalInfo, Kind, Node, Quantifier, Reduce, Substitution,
    Ty, TyVec, Var, VarInfo, Vars,
};
use crate::source::deep;

/// Why something does not promote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// KV_LIFT: a class, a family or a built-in former.
    NotData(Global),
    /// KV_LIFT: its kind is polymorphic.
    PolyKinded(Global),
    /// KV_LIFT: a parameter has an arrow kind.
    HigherOrder(Global),
    /// KV_LIFT: a parameter has a promoted kind.
    Indexed(Global),
    /// KV_LIFT: it takes this many arguments, and has another number.
    Unsaturated(Global, usize),
    /// L_ABS: a variable whose kind is not `Ty`.
    Binder(Var),
    /// No L_ rule applies to this type.
    Form(Ty),
}

pub(crate) trait Lift: Context {
    /// KV_LIFT: the `n` of a data type of kind `Ty^n -> Ty`, or `None` if a KHole hides it.
    fn promotable_arity(&mut self, data: Global) -> Result<Option<usize>, Refusal> {
        let info = &self.store().globals[data];
        if data == Global::ARROW
            || info.details().is_open
            || !matches!(info.definition, Definition::Data { .. } | Definition::Struct { .. })
        {
            return Err(Refusal::NotData(data));
        }
        let (mut kind, mut arity) = (info.classifier, 0);
        loop {
            match self.node(kind) {
                Node::Star => return Ok(Some(arity)),
                Node::KHole => return Ok(None),
                Node::Bind(..) => return Err(Refusal::PolyKinded(data)),
                Node::Arrow(Ty::STAR | Ty::KHOLE, result) => (kind, arity) = (result, arity + 1),
                Node::Arrow(parameter, _)
                    if matches!(self.node(parameter), Node::Arrow(..) | Node::Vector(_)) =>
                {
                    return Err(Refusal::HigherOrder(data));
                }
                _ => return Err(Refusal::Indexed(data)),
            }
        }
    }

    /// KV_LIFT: the kind `T κ1 … κn`.
    fn lift_application(&mut self, data: Global, arguments: &[Kind]) -> Result<Kind, Refusal> {
        match (data, self.promotable_arity(data)?) {
            (_, Some(arity)) if arity != arguments.len() => Err(Refusal::Unsaturated(data, arity)),
            (Global::STAR, _) => Ok(Ty::STAR),
            (Global::CONSTRAINT, _) => Ok(Ty::CONSTRAINT),
            _ => {
                let head = self.store_mut().con(data);
                Ok(self.store_mut().apply_all(head, arguments))
            }
        }
    }

    /// `Θ ⊢ τ ⇝ κ`, where `lifted` is Θ.
    fn lift(&mut self, ty: Ty, lifted: &mut Substitution) -> Result<Kind, Refusal> {
        lift(self, ty, lifted, &mut Cache::default())
    }

    /// K_LIFT: the kind of `'K`.
    fn promoted_kind(&mut self, constructor: Global) -> Result<Kind, Refusal> {
        if let Some(&known) = self.memo().promoted.get(&constructor) {
            return known;
        }
        let kind = self.lift(self.store().globals[constructor].classifier, &mut Substitution::default());
        self.memo().promoted.insert(constructor, kind);
        kind
    }

    /// The type of `%K`: for `K : a -> T a`, `forall (k : Kind) (x : k). %_ x -> %_ (K x)`.
    fn singleton_constructor_type(&mut self, constructor: Global) -> Result<Ty, Refusal> {
        let mut kind = self.promoted_kind(constructor)?;
        let (mut vars, mut fields) = (Vec::new(), Vec::new());
        while let Node::Bind(_, binder, body) = self.node(kind) {
            vars.extend(self.store().bound_vars(binder));
            kind = body;
        }
        let store = self.store_mut();
        while let Node::Arrow(parameter, result) = store.node(kind) {
            let name = store.names.intern("x");
            let var = store.fresh_var(name, parameter);
            let index = store.var(var);
            vars.push(var);
            fields.push(store.singleton(parameter, index));
            kind = result;
        }
        let head = store.intern(Node::Promoted(constructor));
        let index = store.apply_to_vars(head, &vars);
        // A hole at the end of the constructor's type may hide more fields.
        let result = if kind == Ty::KHOLE { Ty::UNKNOWN } else { store.singleton(kind, index) };
        let body = store.arrows(&fields, result);
        Ok(store.bind_each(Quantifier::Forall, &vars, body))
    }

    /// The type that a kind of promoted data was lifted from: what `#value` gives back.
    fn unlift(&mut self, kind: Kind) -> Option<Ty> {
        let kind = self.resolve(kind);
        match self.node(kind) {
            Node::KHole => Some(Ty::UNKNOWN),
            Node::Con(_) => Some(kind),
            Node::Apply(function, argument) => {
                let (function, argument) = deep(|| Some((self.unlift(function)?, self.unlift(argument)?)))?;
                Some(self.store_mut().apply(function, argument))
            }
            _ => None,
        }
    }
}

impl<C: Context> Lift for C {}

fn lift(
    cx: &mut impl Context,
    ty: Ty,
    lifted: &mut Substitution,
    cache: &mut Cache<Ty, Kind>,
) -> Result<Kind, Refusal> {
    if let Some(known) = cache.get(ty) {
        return Ok(known);
    }
    let reduced = cx.whnf(ty);
    let kind = deep(|| match cx.node(reduced) {
        _ if cx.is_wild(reduced) => Ok(Ty::KHOLE),
        // L_VAR
        Node::Var(var) => lifted.get(var).ok_or(Refusal::Binder(var)),
        // L_ARR
        Node::Arrow(parameter, result) => {
            let (parameter, result) = (lift(cx, parameter, lifted, cache)?, lift(cx, result, lifted, cache)?);
            Ok(cx.store_mut().arrow(parameter, result))
        }
        // L_ABS
        Node::Bind(Quantifier::Forall, binders, body) => {
            let mut kind_vars = Vars::new();
            for var in cx.store().bound_vars(binders) {
                let VarInfo { name, kind: Ty::STAR | Ty::KHOLE, .. } = cx.store().vars[var] else {
                    return Err(Refusal::Binder(var));
                };
                let kind_var = cx.store_mut().fresh_var(name, Ty::SORT);
                lifted.insert(var, cx.store_mut().var(kind_var));
                kind_vars.push(kind_var);
            }
            let body = lift(cx, body, lifted, &mut Cache::default())?;
            Ok(cx.store_mut().bind_each(Quantifier::Forall, &kind_vars, body))
        }
        // L_APP
        _ => {
            let (data, arguments) = cx.applied(reduced).ok_or(Refusal::Form(reduced))?;
            cx.promotable_arity(data)?;
            let arguments: Result<TyVec, _> =
                arguments.iter().map(|a| lift(cx, a.value(), lifted, cache)).collect();
            cx.lift_application(data, &arguments?)
        }
    })?;
    if cx.memo().folds_synonyms
        && let Node::Con(alias) = cx.store().head(ty)
        && let GlobalInfo { name, definition: Definition::Alias(_), .. } = cx.store().globals[alias]
    {
        let arguments =
            cx.store().spine(ty).1.into_iter().filter(|argument| matches!(argument, Argument::Type(_)));
        let arguments: Result<TyVec, _> =
            arguments.map(|a| deep(|| lift(cx, a.value(), lifted, cache))).collect();
        let folded = arguments.map_or(kind, |arguments| cx.store_mut().fold(kind, name, &arguments));
        return Ok(cache.put(ty, folded));
    }
    Ok(cache.put(ty, kind))
}
