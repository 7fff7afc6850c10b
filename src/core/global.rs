//! What a module declares or imports.

use super::arena::handle;
use super::{Details, TermId, Ty, Types};
use crate::source::{Name, Span};

handle! {
    /// A declared type, term or axiom.
    Global
}

#[derive(Clone, Debug)]
pub(crate) struct GlobalInfo {
    /// Unique in its namespace and module: a duplicate is given a fresh name.
    pub name: Name,
    /// Where the name is declared, in the module that `origin` gives.
    pub span: Span,
    /// The whole declaration.
    pub extent: Span,
    pub origin: Origin,
    /// The base kind of a type, or the type of a term or axiom. It is closed.
    pub classifier: Ty,
    pub definition: Definition,
    pub fixity: Option<Fixity>,
    pub details: Option<Box<Details>>,
}

impl GlobalInfo {
    pub fn details(&self) -> &Details {
        static NONE: std::sync::LazyLock<Details> = std::sync::LazyLock::new(Details::default);
        self.details.as_deref().unwrap_or_else(|| &NONE)
    }

    /// Whether it is a definition that no declaration can mention.
    pub fn is_plain_value(&self) -> bool {
        matches!(self.definition, Definition::Term(_) | Definition::Signed | Definition::Assumed)
            && self.details.is_none()
    }

    pub fn details_mut(&mut self) -> &mut Details {
        self.details.get_or_insert_default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Local,
    /// From the module with this key.
    Imported(Name),
    BuiltIn,
    /// Built in, one for each width.
    Tuple(Tuple, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tuple {
    Type,
    Constraint,
    Constructor,
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub(crate) enum Definition {
    /// A variable of kind `S(body : classifier)`. Its parameters are `fun`s in the body.
    Alias(Ty),
    Data {
        constructors: Vec<Global>,
    },
    /// A data type whose one constructor takes the record `fields`, which `parameters` scope over.
    Struct {
        parameters: Types,
        fields: Ty,
        constructor: Global,
    },
    /// `parameters`, kind variables first, scope over `superclasses` and the record `signatures`.
    Class {
        parameters: Types,
        superclasses: Types,
        signatures: Ty,
        methods: Vec<Global>,
    },
    /// `arity` counts type arguments. An open family has no `equations`.
    Family {
        arity: u32,
        equations: Option<Vec<Global>>,
    },

    Constructor {
        data: Global,
    },
    /// `%K`, made on first use from the plain constructor.
    SingletonConstructor {
        plain: Global,
    },
    Method {
        class: Global,
    },
    /// A `val`, a primitive, or an imported definition.
    Assumed,
    Term(TermId),
    /// A definition whose body is checked against its signature in another store, or not at all.
    Signed,
    /// Its classifier is `forall a. context => C t`. Imported and Haskell instances have no dictionary.
    Instance(Option<TermId>),

    /// Its classifier is `forall a. s ~ t`.
    Axiom,
    /// An axiom of a family. A closed family's are named `F#0`, `F#1` and so on.
    Equation {
        family: Global,
    },
}

/// Types, terms and axioms are named apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Type,
    Term,
    Axiom,
}

impl Definition {
    pub fn is_family(&self) -> bool {
        matches!(self, Definition::Family { .. })
    }

    pub fn namespace(&self) -> Namespace {
        use Definition::*;
        match self {
            Alias(_) | Data { .. } | Struct { .. } | Class { .. } | Family { .. } => Namespace::Type,
            Axiom | Equation { .. } => Namespace::Axiom,
            _ => Namespace::Term,
        }
    }

    /// The constructors, methods or equations that are declared with it.
    pub fn members(&self) -> &[Global] {
        match self {
            Definition::Data { constructors: members }
            | Definition::Class { methods: members, .. }
            | Definition::Family { equations: Some(members), .. } => members,
            Definition::Struct { constructor, .. } => std::slice::from_ref(constructor),
            _ => &[],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fixity {
    pub precedence: i8,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    None,
}

impl Fixity {
    /// Of an operator that declares none.
    pub const DEFAULT: Fixity = Fixity { precedence: 9, associativity: Associativity::Left };
}
