//! The rules by which evidence for Haskell's built-in classes is derived.
//!
//! The solver picks a [`Derivation`] and proves its premises, and the kernel asks for the same premises
//! again. `Coercible` follows Breitner, Eisenberg, Peyton Jones and Weirich (2016).

use super::apart::is_flexible;
use super::matcher::Matcher;
use super::{
    Argument, Constructors, Context, Definition, Global, Node, Quantifier, Reduce, Relate, Role, Substitute,
    Substitution, Ty, TyVec,
};
use crate::source::Name;

/// Each says what it concludes, and from which premises, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Derivation {
    /// `Coercible a b` from `a ~ b`.
    Refl,
    /// `Coercible a b` from `Coercible b a`.
    Sym,
    /// `Coercible a b` from `Coercible a t` and `Coercible t b`.
    Trans(Ty),
    /// `Coercible (N a) b` from `Coercible t b`, where `t` is the field of this constructor of the newtype.
    UnwrapLeft(Global),
    UnwrapRight(Global),
    /// `Coercible (T a) (T b)` from what the role of each parameter asks: an equality, `Coercible`, or
    /// nothing. For other heads, `Coercible (f a) (g b)` from `Coercible f g` and `a ~ b`.
    Lift,
    /// `Coercible (forall a. s) (forall a. t)` from `forall a. Coercible s t`.
    UnderForall,

    /// `Typeable T`, for a data type, class or promoted constructor with only its kind arguments.
    Constructor,
    /// `Typeable`, `KnownNat`, `KnownSymbol` or `KnownChar` of a literal. For another type of a literal's
    /// kind, `Typeable n` from `KnownNat n`, and so on.
    Literal,
    /// `Typeable (f a)` from `Typeable f` and `Typeable a`.
    Application,
    /// `Typeable (a -> b)` from `Typeable a` and `Typeable b`.
    Arrow,

    /// `HasCallStack`
    CallStack,
    /// `HasField "label" r a` from `t ~ a`, where this constructor of `r` has `label :: t`.
    Field(Global),
}

pub(crate) trait BuiltInClasses: Context {
    /// What is left to prove, or `None` if the derivation does not conclude this constraint.
    fn premises(&mut self, constraint: Ty, derivation: Derivation) -> Option<TyVec> {
        let (class, arguments) = self.applied(constraint)?;
        let arguments: TyVec = arguments.iter().map(|argument| argument.value()).collect();
        match (class, &arguments[..], derivation) {
            (Global::COERCIBLE, &[kind, left, right], _) => coercible(self, kind, left, right, derivation),
            (Global::TYPEABLE, &[kind, ty], _) => typeable(self, kind, ty, derivation),
            (Global::KNOWN_NAT | Global::KNOWN_SYMBOL | Global::KNOWN_CHAR, &[ty], Derivation::Literal) => {
                matches!(self.view(ty), Node::Literal(..)).then(TyVec::new)
            }
            (Global::HAS_CALL_STACK, [], Derivation::CallStack) => Some(TyVec::new()),
            (Global::HAS_FIELD, &[_, label, record, ty], Derivation::Field(constructor)) => {
                let position = self.labelled_field(constructor, label)?;
                let field = *fields_at(self, constructor, record)?.get(position)?;
                let field = field
                    .filter(|&field| !matches!(self.view(field), Node::Bind(..) | Node::Constrained(..)))?;
                Some(TyVec::from_slice(&[self.store_mut().equality(Ty::STAR, field, ty)]))
            }
            _ => None,
        }
    }

    /// The position of the field of a constructor that a type of kind `Symbol` names.
    fn labelled_field(&mut self, constructor: Global, label: Ty) -> Option<usize> {
        let Node::Literal(label, Global::SYMBOL) = self.view(label) else { return None };
        let (store, labels) = (self.store(), &self.store().globals[constructor].details().labels);
        labels.iter().position(|&own| store.text(own) == store.text(label).trim_matches('"'))
    }

    /// What a newtype's constructor wraps at the type `ty`, which may lack arguments that the field ends in.
    fn unwrapped(&mut self, constructor: Global, ty: Ty) -> Option<Ty> {
        let shape = self.shape(constructor);
        (self.store().globals[constructor].details().is_newtype && shape.context.is_empty()).then_some(())?;
        let (mut whole, mut added) = (ty, Vec::new());
        while let kind = self.kind_of(whole)
            && let Node::Arrow(parameter, _) = self.node(kind)
        {
            let var = self.store_mut().fresh_var(Name::ANONYMOUS, parameter);
            whole = self.store_mut().apply_to_vars(whole, &[var]);
            added.push(var);
        }
        let [Some(mut field)] = fields_at(self, constructor, whole)?[..] else { return None };
        for &var in added.iter().rev() {
            let reduced = self.whnf(field);
            let (function, argument) = self.split(reduced).filter(|_| !is_flexible(self, reduced))?;
            (self.view(argument.value()) == Node::Var(var)).then_some(())?;
            field = function;
        }
        (added.is_empty() || !self.free_vars(&[field]).iter().any(|var| added.contains(var))).then_some(field)
    }
}

impl<C: Context> BuiltInClasses for C {}

/// A class whose one kind argument is the kind of its first type argument.
fn constraint(cx: &mut impl Context, class: Global, types: &[Ty]) -> Ty {
    let (kind, head) = (cx.kind_of(types[0]), cx.store_mut().con(class));
    let head = cx.intern(Node::Instantiate(head, kind));
    cx.store_mut().apply_all(head, types)
}

fn coercible(cx: &mut impl Context, kind: Ty, left: Ty, right: Ty, derivation: Derivation) -> Option<TyVec> {
    let pairs: &[[Ty; 2]] = match derivation {
        Derivation::Refl => return Some(TyVec::from_slice(&[cx.store_mut().equality(kind, left, right)])),
        Derivation::Sym => &[[right, left]],
        Derivation::Trans(middle) => &[[left, middle], [middle, right]],
        Derivation::UnwrapLeft(constructor) => &[[cx.unwrapped(constructor, left)?, right]],
        Derivation::UnwrapRight(constructor) => &[[left, cx.unwrapped(constructor, right)?]],
        Derivation::Lift => {
            let parts = parts_by_role(cx, left, right)?.into_iter();
            let premises = parts.filter_map(|(role, left, right)| match role {
                Role::Phantom => None,
                Role::Representational => Some(constraint(cx, Global::COERCIBLE, &[left, right])),
                Role::Nominal => Some(constraint(cx, Global::EQUAL, &[left, right])),
            });
            return Some(premises.collect());
        }
        Derivation::UnderForall => return under_forall(cx, left, right).map(|ty| TyVec::from_slice(&[ty])),
        _ => return None,
    };
    let head = cx.store_mut().con(Global::COERCIBLE);
    let head = cx.intern(Node::Instantiate(head, kind));
    Some(pairs.iter().map(|pair| cx.store_mut().apply_all(head, pair)).collect())
}

fn parts_by_role(cx: &mut impl Context, left: Ty, right: Ty) -> Option<Vec<(Role, Ty, Ty)>> {
    let (left, right) = (cx.whnf(left), cx.whnf(right));
    let (head, other) = (cx.store().spine(left).0, cx.store().spine(right).0);
    let is_former = cx.is_injective(head) && head == other || (head, other) == (left, right);
    let parts: Vec<_> = if is_former {
        let pairs = cx.decompose(left, right)?;
        let role = |position| match cx.node(head) {
            Node::Con(data) => cx.store().role(data, position),

            _ => Role::Representational,
        };
        pairs.into_iter().enumerate().map(|(position, (a, b))| (role(position), a, b)).collect()
    } else {
        let [(f, g), (a, b)] = cx.split_both(left, right)?;
        vec![(Role::Representational, f, g), (Role::Nominal, a, b)]
    };
    let fits = |&(_, left, right): &(Role, Ty, Ty)| {
        let kinds = (cx.kind_of(left), cx.kind_of(right));
        !matches!(cx.node(kinds.0), Node::Vector(_)) && cx.consistent(kinds.0, kinds.1)
    };
    parts.iter().all(fits).then_some(parts)
}

fn under_forall(cx: &mut impl Context, left: Ty, right: Ty) -> Option<Ty> {
    let (Node::Bind(Quantifier::Forall, lefts, left), Node::Bind(Quantifier::Forall, rights, right)) =
        (cx.view(left), cx.view(right))
    else {
        return None;
    };
    let (own, other) = (cx.store().sole_var(lefts)?, cx.store().sole_var(rights)?);
    cx.equivalent(cx.store().vars[own].kind, cx.store().vars[other].kind).then_some(())?;
    let var = cx.rename(own, &mut Substitution::default());
    let shared = cx.store_mut().var(var);
    let bodies = [cx.instantiate(lefts, left, shared), cx.instantiate(rights, right, shared)];
    let body = constraint(cx, Global::COERCIBLE, &bodies);
    Some(cx.store_mut().bind_each(Quantifier::Forall, &[var], body))
}

fn typeable(cx: &mut impl Context, kind: Ty, ty: Ty, derivation: Derivation) -> Option<TyVec> {
    let ty = cx.whnf(ty);
    let parts = match (derivation, cx.node(ty)) {
        (Derivation::Literal, Node::Literal(..)) => return Some(TyVec::new()),
        (Derivation::Literal, _) => {
            let class = match cx.view(kind) {
                Node::Con(Global::NATURAL) => Global::KNOWN_NAT,
                Node::Con(Global::SYMBOL) => Global::KNOWN_SYMBOL,
                Node::Con(Global::CHAR) => Global::KNOWN_CHAR,
                _ => return None,
            };
            let class = cx.store_mut().con(class);
            return Some(TyVec::from_slice(&[cx.store_mut().apply(class, ty)]));
        }
        _ if is_flexible(cx, ty) => return None,
        (Derivation::Constructor, _) => {
            let (head, arguments) = cx.store().spine(ty);
            let is_bare = arguments.iter().all(|argument| matches!(argument, Argument::Kind(_)));
            return (is_bare && matches!(cx.node(head), Node::Con(_) | Node::Promoted(_))).then(TyVec::new);
        }
        (Derivation::Application, Node::Apply(function, argument)) => [function, argument],
        (Derivation::Arrow, Node::Arrow(parameter, result)) if cx.split(ty).is_some() => [parameter, result],
        _ => return None,
    };
    Some(parts.iter().map(|&part| constraint(cx, Global::TYPEABLE, &[part])).collect())
}

/// The fields of a constructor whose result matches `ty`. One that mentions a hidden type is `None`.
fn fields_at(cx: &mut impl Context, constructor: Global, ty: Ty) -> Option<Vec<Option<Ty>>> {
    matches!(cx.store().globals[constructor].definition, Definition::Constructor { .. }).then_some(())?;
    let shape = cx.shape(constructor);
    let mut matcher = Matcher::of_result(cx, &shape, ty)?;
    let field = |&field: &Ty| matcher.is_decided(cx, field).then(|| cx.substitute(field, &mut matcher.found));
    Some(shape.fields.iter().map(field).collect())
}
