//! Hazel's declarative kinding `Φ ⊢ τ :: κ`, with application, by search over trees. It shares no code
//! with the product.

use std::fmt;

use super::generate::Dice;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Ty,
    Hole,
    Arrow(Box<Kind>, Box<Kind>),
    Singleton(Box<Type>, Box<Kind>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Name(String),
    Binary(&'static str, Box<Type>, Box<Type>),
    Apply(Box<Type>, Box<Type>),
    Hole,
    /// A non-empty hole.
    Parked(Box<Type>),
}

/// Φ, after the built-in types. A variable of singleton kind is an alias.
pub struct Context(Vec<(String, Kind)>);

const BUILT_IN: usize = 4;

fn arrow(from: Kind, to: Kind) -> Kind {
    Kind::Arrow(Box::new(from), Box::new(to))
}

impl Context {
    fn lookup(&self, name: &str) -> Option<&Kind> {
        self.0.iter().find(|entry| entry.0 == name).map(|entry| &entry.1)
    }

    /// One use of ≲, on a kind that the other rules give.
    pub fn has_kind(&self, ty: &Type, kind: &Kind) -> bool {
        self.own_kind(ty).is_some_and(|own| self.is_subkind(&own, kind))
    }

    fn own_kind(&self, ty: &Type) -> Option<Kind> {
        let base = match ty {
            Type::Hole | Type::Parked(_) => return Some(Kind::Hole),
            Type::Name(name) => self.lookup(name)?.base().clone(),
            Type::Binary(_, left, right) => {
                (self.has_kind(left, &Kind::Ty) && self.has_kind(right, &Kind::Ty)).then_some(Kind::Ty)?
            }
            Type::Apply(function, argument) => match self.own_kind(function)?.base() {
                Kind::Arrow(from, to) => self.has_kind(argument, from).then(|| (**to).clone())?,
                Kind::Hole => self.has_kind(argument, &Kind::Hole).then_some(Kind::Hole)?,
                _ => return None,
            },
        };
        Some(Kind::Singleton(Box::new(ty.clone()), Box::new(base)))
    }

    pub fn is_subkind(&self, lower: &Kind, upper: &Kind) -> bool {
        match (lower, upper) {
            (Kind::Hole, _) | (_, Kind::Hole) | (Kind::Ty, Kind::Ty) => true,
            (Kind::Singleton(a, j), Kind::Singleton(b, k)) => {
                self.is_subkind(j, k) && self.unfold(a).is_consistent(&self.unfold(b))
            }
            (Kind::Singleton(_, base), _) => self.is_subkind(base, upper),
            (Kind::Arrow(a, b), Kind::Arrow(c, d)) => self.is_subkind(c, a) && self.is_subkind(b, d),
            _ => false,
        }
    }

    fn unfold(&self, ty: &Type) -> Type {
        match ty {
            Type::Name(name) if let Some(Kind::Singleton(value, _)) = self.lookup(name) => self.unfold(value),
            Type::Binary(operator, left, right) => {
                Type::Binary(operator, Box::new(self.unfold(left)), Box::new(self.unfold(right)))
            }
            Type::Apply(function, argument) => match self.unfold(function) {
                Type::Hole => Type::Hole,
                function => Type::Apply(Box::new(function), Box::new(self.unfold(argument))),
            },
            Type::Parked(_) => Type::Hole,
            _ => ty.clone(),
        }
    }

    pub fn generate(dice: &mut Dice) -> Context {
        let operator = arrow(Kind::Ty, Kind::Ty);
        let built_in = [
            ("Int", Kind::Ty),
            ("Bool", Kind::Ty),
            ("List", operator.clone()),
            ("Map", arrow(Kind::Ty, operator)),
        ];
        let mut context = Context(built_in.map(|(name, kind)| (name.to_owned(), kind)).into());
        for position in 0..dice.below(5) {
            let value = context.ty(dice, 2);
            let kind = match context.own_kind(&value) {
                Some(own) if !dice.one_in(3) => {
                    Kind::Singleton(Box::new(value), Box::new(own.base().clone()))
                }
                _ if dice.one_in(2) => Kind::Ty,
                _ => arrow(base_kind(dice, 1), Kind::Ty),
            };
            context.0.push((format!("t{position}"), kind));
        }
        context
    }

    /// A type, and a well-formed kind that it often has.
    pub fn judgement(&self, dice: &mut Dice) -> (Type, Kind) {
        let ty = self.ty(dice, 3);
        let other = match dice.below(5) {
            0 => self.unfold(&ty),
            1 | 2 => self.vary(dice, &ty),
            3 => self.ty(dice, 1),
            _ => return (ty, base_kind(dice, 2)),
        };
        match self.own_kind(&other) {
            Some(own) => (ty, Kind::Singleton(Box::new(other), Box::new(own.base().clone()))),
            None => (ty, Kind::Ty),
        }
    }

    fn ty(&self, dice: &mut Dice, depth: usize) -> Type {
        let choice = if depth == 0 { dice.below(6) } else { dice.below(16) };
        let mut part = || Box::new(self.ty(dice, depth - 1));
        match choice {
            0 => Type::Hole,
            1 | 2 => Type::Name(self.0[dice.below(2)].0.clone()),
            15 => Type::Name("unbound".into()),
            3..6 => Type::Name(dice.pick(&self.0).0.clone()),
            6..8 => Type::Binary("->", part(), part()),
            8 => Type::Binary("+", part(), part()),
            9..12 => Type::Apply(Box::new(Type::Name("List".into())), part()),
            12 => Type::Parked(part()),
            _ => Type::Apply(Box::new(self.ty(dice, 0)), Box::new(self.ty(dice, depth - 1))),
        }
    }

    /// The type with a few of its parts replaced.
    fn vary(&self, dice: &mut Dice, ty: &Type) -> Type {
        let is_replaced = dice.one_in(4);
        let mut part = |ty| Box::new(self.vary(dice, ty));
        match ty {
            _ if is_replaced => self.ty(dice, 0),
            Type::Binary(operator, left, right) => Type::Binary(operator, part(left), part(right)),
            Type::Apply(function, argument) => Type::Apply(part(function), part(argument)),
            _ => ty.clone(),
        }
    }
}

fn base_kind(dice: &mut Dice, depth: usize) -> Kind {
    match dice.below(4) {
        0 => Kind::Hole,
        1 if depth > 0 => arrow(base_kind(dice, depth - 1), base_kind(dice, depth - 1)),
        _ => Kind::Ty,
    }
}

impl Kind {
    fn base(&self) -> &Kind {
        if let Kind::Singleton(_, base) = self { base } else { self }
    }
}

impl Type {
    /// Of unfolded types.
    fn is_consistent(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::Hole, _) | (_, Type::Hole) => true,
            (Type::Binary(f, a, b), Type::Binary(g, c, d)) => {
                f == g && a.is_consistent(c) && b.is_consistent(d)
            }
            (Type::Apply(a, b), Type::Apply(c, d)) => a.is_consistent(c) && b.is_consistent(d),
            _ => self == other,
        }
    }

    /// With the inside of each non-empty hole left out, since its errors become further holes.
    pub fn without_parked_errors(&self) -> Type {
        let part = |ty: &Type| Box::new(ty.without_parked_errors());
        match self {
            Type::Binary(operator, left, right) => Type::Binary(operator, part(left), part(right)),
            Type::Apply(function, argument) => Type::Apply(part(function), part(argument)),
            Type::Parked(_) => Type::Parked(Box::new(Type::Hole)),
            _ => self.clone(),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Name(name) => write!(out, "{name}"),
            Type::Binary(operator, left, right) => write!(out, "({left} {operator} {right})"),
            Type::Apply(function, argument) => write!(out, "({function} {argument})"),
            Type::Hole => write!(out, "?"),
            Type::Parked(inside) => write!(out, "(| {inside} |)"),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Ty => write!(out, "Ty"),
            Kind::Hole => write!(out, "?"),
            Kind::Arrow(from, to) => write!(out, "({from} -> {to})"),
            Kind::Singleton(ty, base) => write!(out, "S({ty} : {base})"),
        }
    }
}

impl fmt::Display for Context {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0[BUILT_IN..].iter().try_for_each(|(name, kind)| match kind {
            Kind::Singleton(value, _) => writeln!(out, "type {name} = {value}"),
            _ => writeln!(out, "data {name} : {kind}"),
        })
    }
}
