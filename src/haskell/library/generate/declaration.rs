//! GHC's declarations, with their types as GHC has them.

use std::collections::BTreeMap;

use crate::syntax::{Binder, Key, Type, Visibility};

#[derive(Clone, Debug)]
pub enum Declaration {
    Synonym(Header, Type),
    Data {
        header: Header,
        is_open: bool,
        roles: Vec<char>,
        constructors: Vec<Key>,
    },
    Class(Class),
    /// It is open if it has no equations.
    Family {
        header: Header,
        injective: Vec<String>,
        equations: Vec<Key>,
        default: Option<Key>,
    },
    Equation(Equation),
    Constructor {
        ty: Type,
        is_newtype: bool,
        labels: Vec<String>,
    },
    Method(Key),
    Value(Type),
    Selector(Type, Key),
    /// `outer` is `forall a. required =>`, and `inner` the rest.
    Pattern {
        outer: (Vec<Binder>, Vec<Type>),
        inner: Type,
    },
    /// With its flags of overlap as bits: yields, overrides, incoherent.
    Instance(Type, u32),
    /// Only its name is known.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Header {
    pub kind: Type,
    pub binders: Vec<Binder>,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub header: Header,
    pub superclasses: Vec<Type>,
    pub methods: Vec<(Key, Type)>,
    /// The `default` signatures.
    pub defaults: BTreeMap<Key, Type>,
    pub dependencies: Vec<[Vec<String>; 2]>,
    pub associated: Vec<Key>,
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub binders: Vec<Binder>,
    pub left: Type,
    pub right: Type,
}

impl Header {
    /// `name` applied to the parameters.
    pub fn applied(&self, name: &Key) -> Type {
        self.binders.iter().fold(Type::Name(name.clone()), |function, binder| {
            let var = Type::Var(binder.name.clone());
            match binder.visibility {
                Visibility::Required => function.apply([var]),
                _ => Type::Instantiate(function.into(), var.into()),
            }
        })
    }
}
