//! What matching on a constructor brings into scope (T_CASE), and what a struct or dictionary holds.
//!
//! A constructor keeps the type that its author wrote. A variable that stands alone as an argument of
//! the result is universal, the others are existential, and each other argument gives an equality.

use std::rc::Rc;

use super::{
    Argument, Context, Definition, Global, Kind, Labels, Node, Quantifier, Reduce, Relate, Store, Substitute,
    Substitution, Ty, TyVec, Types, Var, Vars, apart,
};
use crate::source::{Name, deep};

/// A constructor's type, taken apart.
#[derive(Debug)]
pub(crate) struct Shape {
    pub vars: Vars,
    pub context: TyVec,
    pub fields: TyVec,
    /// In head normal form.
    pub result: Ty,
}

/// What a constructor pattern binds.
#[derive(Debug, Default)]
pub(crate) struct Opened {
    /// Fresh variables.
    pub existentials: Vars,
    /// The equalities `scrutinee's argument ~ constructor's argument`, then the constructor's context.
    pub evidence: TyVec,
    pub fields: TyVec,
    /// The constructor's result is a hole, which may hide more fields, each of the unknown type.
    pub open_ended: bool,
}

pub(crate) trait Constructors: Context {
    fn shape(&mut self, constructor: Global) -> Rc<Shape> {
        if let Some(known) = self.memo().shapes.get(&constructor) {
            return Rc::clone(known);
        }
        let shape = Rc::new(self.shape_of(self.store().globals[constructor].classifier));
        self.memo().shapes.insert(constructor, Rc::clone(&shape));
        shape
    }

    /// Takes apart `forall vars. context => fields -> result`: a constructor, instance or axiom.
    fn shape_of(&mut self, ty: Ty) -> Shape {
        let mut shape = Shape { vars: Vars::new(), context: TyVec::new(), fields: TyVec::new(), result: ty };
        loop {
            shape.result = self.whnf(shape.result);
            shape.result = match self.node(shape.result) {
                Node::Bind(Quantifier::Forall, binders, body) if shape.fields.is_empty() => {
                    for &var in self.store().items(binders) {
                        shape.vars.push(self.store().as_var(var));
                    }
                    body
                }
                Node::Constrained(constraint, body) if shape.fields.is_empty() => {
                    shape.context.push(constraint);
                    body
                }
                Node::Arrow(field, result) => {
                    shape.fields.push(field);
                    result
                }
                _ => return shape,
            };
        }
    }

    /// `None` unless the constructor is one of the scrutinee's data type.
    fn open_constructor(&mut self, constructor: Global, scrutinee: Ty) -> Option<Opened> {
        let shape = self.shape(constructor);
        let (data, actuals) = self.applied(scrutinee)?;
        let mut opened = Opened { open_ended: self.is_wild(shape.result), ..Opened::default() };
        let mut substitution = Substitution::default();
        let mut indices = smallvec::SmallVec::<[(Ty, Ty); 2]>::new();
        if opened.open_ended {
            (self.store().owner(constructor) == Some(data)).then_some(())?;
        } else if self.store().globals[data].details().is_open
            && let Some(matcher) = super::matcher::Matcher::of_result(self, &shape, scrutinee)
        {
            // The arguments of a data family are patterns, whose variables are not hidden.
            substitution = matcher.found;
        } else {
            let (_, formals) = self
                .applied(shape.result)
                .filter(|(own, formals)| (*own, formals.len()) == (data, actuals.len()))?;
            for (formal, actual) in formals.into_iter().zip(actuals) {
                let (reduced, actual) = (self.whnf(formal.value()), actual.value());
                match (formal, self.node(reduced)) {
                    (Argument::Kind(formal), _) => {
                        match_kind(self, formal, actual, &mut substitution).then_some(())?
                    }
                    (_, Node::Var(var))
                        if substitution.get(var).is_none()
                            && (reduced == formal.value() || has_known_kind(self, var, &substitution)) =>
                    {
                        let exact = reduced == formal.value();
                        let kind = self.substitute(self.store().vars[var].kind, &mut substitution);
                        let value = if exact { actual } else { self.cast(actual, kind) };
                        substitution.insert(var, value);
                    }
                    _ => indices.push((actual, formal.value())),
                }
            }
        }
        for &var in &shape.vars {
            if substitution.get(var).is_none() {
                opened.existentials.push(self.rename(var, &mut substitution));
            }
        }
        for (actual, formal) in indices {
            let formal = self.substitute(formal, &mut substitution);
            for (actual, formal) in item_by_item(self, actual, formal) {
                let kind = self.kind_of(actual);
                opened.evidence.push(self.store_mut().equality(kind, actual, formal));
            }
        }
        for &constraint in &shape.context {
            opened.evidence.push(self.substitute(constraint, &mut substitution));
        }
        for &field in &shape.fields {
            opened.fields.push(self.substitute(field, &mut substitution));
        }
        Some(opened)
    }

    /// The record whose labels `ty` has, if it is a record or a struct, and what to substitute in it.
    fn fields_of(&mut self, ty: Ty) -> Option<(Labels, Types, Substitution)> {
        if let Node::Record(labels, types) = self.view(ty) {
            return Some((labels, types, Substitution::default()));
        }
        let (data, arguments) = self.applied(ty)?;
        let Definition::Struct { parameters, fields, .. } = self.store().globals[data].definition else {
            return None;
        };
        let Node::Record(labels, types) = self.node(fields) else { return None };
        Some((labels, types, self.store().bind_arguments(parameters, &arguments)?))
    }

    /// t-prj: the type of `e.label`.
    fn projection(&mut self, ty: Ty, label: Name) -> Option<Ty> {
        let (labels, types, mut substitution) = self.fields_of(ty)?;
        let field = self.store().field(labels, types, label)?;
        Some(self.substitute(field, &mut substitution))
    }

    /// The superclasses of a class constraint.
    fn superclasses(&mut self, constraint: Ty) -> Option<TyVec> {
        let (superclasses, _, mut substitution) = class_parts(self, constraint)?;
        Some(
            self.store()
                .copy(superclasses)
                .into_iter()
                .map(|ty| self.substitute(ty, &mut substitution))
                .collect(),
        )
    }

    /// The record type of the methods of a class constraint.
    fn methods(&mut self, constraint: Ty) -> Option<Ty> {
        let (_, signatures, mut substitution) = class_parts(self, constraint)?;
        Some(self.substitute(signatures, &mut substitution))
    }

    /// C_NTH: the type arguments of one injective former, in pairs. Its kind arguments must be equal.
    /// In a first-order store, `f a` and `g b` with a variable for either head give `f, g` and `a, b`.
    fn decompose(&mut self, left: Ty, right: Ty) -> Option<Vec<(Ty, Ty)>> {
        let (left, right) = (self.whnf(left), self.whnf(right));
        let pairs = |lefts: &[Ty], rights: &[Ty]| {
            (lefts.len() == rights.len()).then(|| lefts.iter().copied().zip(rights.iter().copied()).collect())
        };
        match (self.node(left), self.node(right)) {
            (Node::Arrow(a, b), Node::Arrow(c, d)) | (Node::Constrained(a, b), Node::Constrained(c, d)) => {
                pairs(&[a, b], &[c, d])
            }
            (Node::Vector(lefts), Node::Vector(rights)) => {
                pairs(self.store().items(lefts), self.store().items(rights))
            }
            (Node::Record(a, lefts), Node::Record(b, rights))
            | (Node::Variant(a, lefts), Node::Variant(b, rights)) => {
                pairs(self.store().items(lefts), &self.store().align(a, b, rights)?)
            }
            _ => {
                let ((head, lefts), (other, rights)) = (self.store().spine(left), self.store().spine(right));
                if self.store().is_first_order
                    && (apart::is_flexible(self, head) || apart::is_flexible(self, other))
                {
                    return self.split_both(left, right).map(Vec::from);
                }
                (head == other && lefts.len() == rights.len() && self.is_injective(head)).then_some(())?;
                let mut parts = Vec::new();
                for pair in lefts.into_iter().zip(rights) {
                    match pair {
                        (Argument::Type(left), Argument::Type(right)) => parts.push((left, right)),
                        (Argument::Kind(left), Argument::Kind(right)) if self.equivalent(left, right) => {}
                        _ => return None,
                    }
                }
                Some(parts)
            }
        }
    }

    /// The functions and the arguments of two applications that no reduction can change.
    fn split_both(&mut self, left: Ty, right: Ty) -> Option<[(Ty, Ty); 2]> {
        let (left, right) = (self.whnf(left), self.whnf(right));
        (!apart::is_flexible(self, left) && !apart::is_flexible(self, right)).then_some(())?;
        let ((f, Argument::Type(a)), (g, Argument::Type(b))) = (self.split(left)?, self.split(right)?) else {
            return None;
        };
        let kinds = (self.kind_of(a), self.kind_of(b));
        self.consistent(kinds.0, kinds.1).then_some([(f, g), (a, b)])
    }

    fn is_injective(&self, head: Ty) -> bool {
        match self.node(head) {
            Node::Con(global) => matches!(
                self.store().globals[global].definition,
                Definition::Data { .. } | Definition::Struct { .. } | Definition::Class { .. }
            ),
            node => matches!(node, Node::Promoted(_)),
        }
    }
}

impl<C: Context> Constructors for C {}

/// A vector is no side of an equality, so there is one for each item. A hole's items are unknown.
fn item_by_item(cx: &mut impl Context, left: Ty, right: Ty) -> smallvec::SmallVec<[(Ty, Ty); 2]> {
    let width = [left, right].into_iter().find_map(|side| {
        let kind = cx.kind_of(side);
        if let Node::Vector(kinds) = cx.node(kind) { Some(cx.store().items(kinds).len()) } else { None }
    });
    let Some(width) = width else { return smallvec::smallvec![(left, right)] };
    let [lefts, rights] = [left, right].map(|side| match cx.view(side) {
        Node::Vector(items) => cx.store().copy(items),
        _ => TyVec::from_elem(Ty::UNKNOWN, width),
    });
    lefts.into_iter().zip(rights).collect()
}

/// Behind a cast, a variable's kind may mention kind variables that the result does not decide.
fn has_known_kind(cx: &mut impl Context, var: Var, known: &Substitution) -> bool {
    cx.free_vars(&[cx.store().vars[var].kind]).into_iter().all(|var| known.get(var).is_some())
}

fn class_parts(cx: &mut impl Context, constraint: Ty) -> Option<(Types, Ty, Substitution)> {
    let (class, arguments) = cx.applied(constraint)?;
    let Definition::Class { parameters, superclasses, signatures, .. } = cx.store().globals[class].definition
    else {
        return None;
    };
    Some((superclasses, signatures, cx.store().bind_arguments(parameters, &arguments)?))
}

/// A result's kind arguments are variables, but for a singleton's, which name its data type.
fn match_kind(cx: &mut impl Context, formal: Kind, actual: Kind, substitution: &mut Substitution) -> bool {
    let actual = cx.resolve(actual);
    deep(|| match (cx.node(formal), cx.node(actual)) {
        (Node::Var(var), _) => match substitution.get(var) {
            Some(earlier) => cx.consistent(earlier, actual),
            None => {
                substitution.insert(var, actual);
                true
            }
        },
        (Node::Apply(f, a), Node::Apply(g, b)) => {
            match_kind(cx, f, g, substitution) && match_kind(cx, a, b, substitution)
        }
        (_, Node::KHole) => {
            cx.store().children(formal).into_iter().all(|part| match_kind(cx, part, actual, substitution))
        }
        _ => formal == actual || formal == Ty::KHOLE,
    })
}

impl Store {
    /// The data type that a constructor builds.
    pub fn owner(&self, constructor: Global) -> Option<Global> {
        match self.globals[constructor].definition {
            Definition::Constructor { data } => Some(data),
            Definition::SingletonConstructor { .. } => Some(Global::SINGLETON),
            _ => None,
        }
    }

    /// Maps a struct's or class's parameters to its arguments, if it has them all.
    fn bind_arguments(&self, parameters: Types, arguments: &[Argument]) -> Option<Substitution> {
        (self.items(parameters).len() == arguments.len())
            .then(|| Substitution::zip(self, parameters, arguments.iter().map(|argument| argument.value())))
    }
}
