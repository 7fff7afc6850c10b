//! Kinds and types, in one grammar. Which one is meant is the elaborator's business.

use super::{Hole, Ident, List};
use crate::core::{Global, Quantifier};
use crate::source::{Name, Span};

/// Parentheses leave no node, and are not part of the span of what they hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Type<'a> {
    pub span: Span,
    pub form: TypeForm<'a>,
}

impl Type<'_> {
    /// The name that is applied, under any quantifiers and context.
    pub fn head(&self) -> Option<Path> {
        let mut head = self;
        loop {
            head = match head.form {
                TypeForm::Name(path) => return Some(path),
                TypeForm::Bind(_, (_, inner))
                | TypeForm::Constrained([_, inner])
                | TypeForm::Apply((inner, _)) => inner,
                TypeForm::Infix((_, [(operator, _)])) => operator,
                _ => return None,
            };
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TypeForm<'a> {
    /// Also `Ty`, `Kind`, `KHole` and the `S` of `S(t)`, which is an application.
    Name(Path),
    /// What a symbol stands for whatever is in scope: `*`, `(->)`, `#Any`, `%_`, and the operators
    /// `+`, `::`, `%+`, `%-`, `<`, `<=` and `==`, which are applications of these.
    BuiltIn(Global),
    /// `(,)`, `(,,)` and so on, ticked or not.
    TupleConstructor {
        width: u32,
        ticked: bool,
    },
    Hole(&'a Hole<'a, Type<'a>>),
    /// `_`: left to inference.
    Wildcard,
    /// `??`, the unknown type, which has no entry in Δ.
    Unknown,
    /// Text past the calculus, such as a splice, with a phrase that says what it is.
    Opaque(&'a &'a str),
    Int(i64),
    /// One of Haskell's numerals, or a symbol or character by the text between its quotes, with its data type.
    Literal(Name, Global),
    /// A head, which is no application itself, and at least one argument.
    Apply(&'a (Type<'a>, &'a [TypeArgument<'a>])),
    /// Operands with operators between them, still to be grouped by fixity.
    Infix(&'a (Type<'a>, &'a [(Type<'a>, Type<'a>)])),
    Arrow(&'a [Type<'a>; 2]),
    /// `context => body`. Several constraints are a tuple.
    Constrained(&'a [Type<'a>; 2]),
    Equal(&'a [Type<'a>; 2]),
    Bind(Quantifier, &'a (&'a [Parameter<'a>], Type<'a>)),
    /// `()` or two or more items.
    Tuple {
        items: List<'a, Type<'a>>,
        ticked: bool,
    },
    /// `[a]`, `[a, b]`, `'[a]` and `[]`. Unticked, one item is the list type.
    List {
        items: List<'a, Type<'a>>,
        ticked: bool,
    },
    /// Never of length one: `#(a)` is `a`.
    Vector(List<'a, Type<'a>>),
    Record(List<'a, Field<'a>>),
    Variant(List<'a, Field<'a>>),
    /// `%Nat`, which holds the name of the data type.
    Singleton(Name),
    Ascribe(&'a [Type<'a>; 2]),
}

/// A qualifier with this in it names a class, after the qualifier of that class, if any.
pub(crate) const MEMBER_OF: char = '@';

/// A use of a name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    pub qualifier: Option<Name>,
    pub name: Name,
    /// A tick skips one namespace.
    pub ticked: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TypeArgument<'a> {
    Type(Type<'a>),
    /// `@k`
    Kind(&'a Type<'a>),
}

impl<'a> TypeArgument<'a> {
    pub fn value(&self) -> &Type<'a> {
        let (TypeArgument::Type(value) | &TypeArgument::Kind(value)) = self;
        value
    }
}

/// `a` or `(a : k)`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binder<'a> {
    pub name: Ident,
    pub kind: Option<&'a Type<'a>>,
}

/// What one argument binds: a single binder, or `#(a, b)` with any other number.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter<'a> {
    /// In Haskell it starts before its binder's name only for the braces of `forall {a}.`
    pub span: Span,
    pub binders: &'a [Binder<'a>],
}

/// `label : type`
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field<'a> {
    pub label: Ident,
    pub ty: Type<'a>,
}
