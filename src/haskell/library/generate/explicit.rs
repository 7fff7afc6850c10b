//! Kinds and types as the table holds them, with every kind argument and binder spelled out.

use crate::syntax::{Key, Space};

#[derive(Clone, Debug, PartialEq)]
pub enum Core {
    Sort,
    Star,
    Constraint,
    KHole,
    Unknown,
    Var(u32),
    Name(Key),
    Literal(String),
    Apply(Box<Core>, Box<Core>),
    Instantiate(Box<Core>, Box<Core>),
    Arrow(Box<Core>, Box<Core>),
    Constrained(Box<Core>, Box<Core>),
    Forall(Box<Var>, Box<Core>),
    Lambda(Box<Var>, Box<Core>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Var {
    pub id: u32,
    pub name: String,
    pub kind: Core,
    pub is_inferred: bool,
}

impl Core {
    pub fn named(module: &str, name: &str) -> Core {
        Core::Name(Key::new(module, Space::Type, name))
    }

    pub fn apply(self, argument: Core) -> Core {
        Core::Apply(self.into(), argument.into())
    }

    /// The equality that stands before `=>`, or that an equation states.
    pub fn equality(kind: Core, left: Core, right: Core) -> Core {
        Core::Instantiate(Core::named("GHC.Prim", "~#").into(), kind.into()).apply(left).apply(right)
    }

    pub fn forall(vars: Vec<Var>, body: Core) -> Core {
        vars.into_iter().rfold(body, |body, var| Core::Forall(var.into(), body.into()))
    }

    pub fn parts(&self) -> Vec<&Core> {
        match self {
            Core::Apply(a, b) | Core::Instantiate(a, b) | Core::Arrow(a, b) | Core::Constrained(a, b) => {
                vec![a, b]
            }
            Core::Forall(var, body) | Core::Lambda(var, body) => vec![&var.kind, body],
            _ => Vec::new(),
        }
    }

    pub fn contains(&self, part: &Core) -> bool {
        self == part || self.parts().into_iter().any(|own| own.contains(part))
    }

    /// The head and the type arguments.
    pub fn spine(&self) -> (&Core, Vec<&Core>) {
        match self {
            Core::Apply(function, argument) => {
                let (head, mut arguments) = function.spine();
                arguments.push(argument);
                (head, arguments)
            }
            Core::Instantiate(function, _) => function.spine(),
            _ => (self, Vec::new()),
        }
    }

    /// What follows the quantifiers and the context.
    pub fn conclusion(&self) -> &Core {
        match self {
            Core::Forall(_, rest) | Core::Constrained(_, rest) => rest.conclusion(),
            _ => self,
        }
    }

    /// For a kind, whose binders are never in `value`.
    pub fn substitute(&self, id: u32, value: &Core) -> Core {
        let part = |kind: &Core| Box::new(kind.substitute(id, value));
        match self {
            Core::Var(own) if *own == id => value.clone(),
            Core::Apply(a, b) => Core::Apply(part(a), part(b)),
            Core::Arrow(a, b) => Core::Arrow(part(a), part(b)),
            Core::Forall(var, body) => Core::Forall(var.clone(), part(body)),
            _ => self.clone(),
        }
    }

    pub fn is_consistent(&self, other: &Core) -> bool {
        match (self, other) {
            (Core::KHole, _) | (_, Core::KHole) => true,
            (Core::Apply(a, b), Core::Apply(c, d)) | (Core::Arrow(a, b), Core::Arrow(c, d)) => {
                a.is_consistent(c) && b.is_consistent(d)
            }
            (Core::Forall(a, b), Core::Forall(c, d)) => b.substitute(a.id, &Core::Var(c.id)).is_consistent(d),
            _ => self == other,
        }
    }
}
