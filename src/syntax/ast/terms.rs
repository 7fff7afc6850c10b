//! Terms, patterns and coercions.

use super::{Chain, Clause, Fields, Guard, Hole, Ident, Label, List, Opaque, Parameter, Type};
use crate::core::{Collection, Global, Literal, Operator, Quantifier};
use crate::source::{Name, Span};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expr<'a> {
    pub span: Span,
    pub form: ExprForm<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ExprForm<'a> {
    /// A variable, definition, constructor, method or named instance.
    Name(Name),
    /// `(::)`, `#Nil`, `(%+)` and the like. The operators `::`, `%+`, `%-`, `%<`, `%<=` and `%==` are
    /// applications of these.
    BuiltIn(Global),
    /// `%S`, or `%(::)` and `%[]`: holds the plain constructor.
    Singleton(Constructor),
    /// `%3`
    SingletonInt(i64),
    /// `#value e`
    Value(&'a Expr<'a>),
    Hole(&'a Hole<'a, Expr<'a>>),
    Literal(Literal),
    Binary(Operator, &'a [Expr<'a>; 2]),
    /// At least one parameter.
    Fun(&'a (&'a [FunParameter<'a>], Expr<'a>)),
    /// A head and at least one argument.
    Apply(&'a (Expr<'a>, &'a [Argument<'a>])),
    /// `let x : t = e` has an ascribed pattern.
    Let(&'a (Pattern<'a>, Expr<'a>, Expr<'a>)),
    /// `type t a : k = τ in e`
    TypeLet(&'a (&'a super::Alias<'a>, Expr<'a>)),
    If(&'a [Expr<'a>; 3]),
    Case(&'a (Expr<'a>, &'a [Arm<'a>])),
    /// Never of length one.
    Vector(List<'a, Expr<'a>>),
    /// `()` or two or more items.
    Tuple(List<'a, Expr<'a>>),
    Record(List<'a, (Ident, Expr<'a>)>),
    Project(&'a (Expr<'a>, Ident)),
    Variant(&'a (Ident, Expr<'a>)),
    /// A map's items are keys and values in turn.
    Collection(Collection, List<'a, Expr<'a>>),
    /// `pack @t e`
    Pack(&'a (Type<'a>, Expr<'a>)),
    Ascribe(&'a (Expr<'a>, Type<'a>)),
    /// `e :> t`, a gradual cast.
    Cast(&'a (Expr<'a>, Type<'a>)),
    /// `e |> g`
    Coerce(&'a (Expr<'a>, Coercion<'a>)),
    /// `co g`
    Coercion(&'a Coercion<'a>),
    /// `#dict (C t) #{superclass} … {method = e, …}`
    Dictionary(&'a Dictionary<'a>),
    /// `#super 0 d`
    Superclass(u32, &'a Expr<'a>),
    /// `M.x`. Under [`Name::STANDARD`] it is the library's own `x`, which some piece of syntax stands for.
    Qualified(Name, Name),
    /// A numeral, or a string under `OverloadedStrings`, at any type that its class has an instance for.
    Overloaded(Literal),
    /// `(,)`, `(,,)` and so on.
    TupleConstructor(u32),
    /// Text that we do not model, such as a splice, with a phrase that says what it is.
    Opaque(&'a &'a str),
    Infix(&'a Chain<'a, Expr<'a>>),
    /// A function by cases. All the clauses have the same number of patterns, and at least one.
    Clauses(List<'a, Clause<'a>>),
    /// Signatures, fixities, equations and destructurings that may all mention each other, and their scope.
    Bindings(&'a (&'a [super::Declaration<'a>], Expr<'a>)),
    /// The first item that does not fall through. If all do, so does the whole.
    Alternatives(List<'a, Expr<'a>>),
    Guard(&'a Guard<'a>),
    /// `K { x = e, .. }`
    Construct(&'a Fields<'a, Expr<'a>>),
    /// `e { x = v }`
    Update(&'a (Expr<'a>, &'a [(Label, Expr<'a>)])),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constructor {
    Named(Name),
    /// `M.K`
    Qualified(Name, Name),
    /// `[]` and `::`.
    BuiltIn(Global),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dictionary<'a> {
    pub constraint: Type<'a>,
    pub superclasses: &'a [Expr<'a>],
    pub methods: &'a [(Ident, Expr<'a>)],
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum FunParameter<'a> {
    Term(Pattern<'a>),
    /// `@a`, `@(a : k)` or `@#(a, b)`.
    Type(Parameter<'a>),
    /// `#{d}` or `#{d : C a}` names a dictionary or a given equality.
    Evidence(Ident, Option<&'a Type<'a>>),
}

impl FunParameter<'_> {
    pub(super) fn is_annotated(&self) -> bool {
        let is_ascribed = |pattern: &Pattern<'_>| matches!(pattern.form, PatternForm::Ascribe(..));
        match self {
            FunParameter::Term(Pattern {
                form: PatternForm::Vector(items) | PatternForm::Tuple(items),
                ..
            }) => items.iter().all(is_ascribed),
            FunParameter::Term(pattern) => is_ascribed(pattern),
            FunParameter::Type(_) => true,
            FunParameter::Evidence(_, constraint) => constraint.is_some(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Argument<'a> {
    Term(Expr<'a>),
    /// `@t`, for a type or a kind.
    Type(&'a Type<'a>),
    /// `#{d}`
    Evidence(&'a Expr<'a>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arm<'a> {
    pub pattern: Pattern<'a>,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern<'a> {
    pub span: Span,
    pub form: PatternForm<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum PatternForm<'a> {
    Wildcard,
    Bind(Name),
    Hole(&'a Hole<'a, Pattern<'a>>),
    Literal(Literal),
    Constructor(&'a ConstructorPattern<'a>),
    /// `%3`, or `%3 #{c}` to name the equality that it gives.
    SingletonInt(i64, Option<&'a Ident>),
    OtherInt(&'a Exclusion<'a>),
    /// Never of length one.
    Vector(&'a [Pattern<'a>]),
    Tuple(&'a [Pattern<'a>]),
    /// `{x = p, y = q}`, which may leave labels out.
    Record(&'a [(Ident, Pattern<'a>)]),
    Variant(Ident, &'a Pattern<'a>),
    /// `pack @a p`
    Pack(&'a Parameter<'a>, &'a Pattern<'a>),
    Ascribe(&'a Pattern<'a>, &'a Type<'a>),
    /// `p :> t` casts the value to `t` and matches that against `p`.
    Cast(&'a Pattern<'a>, &'a Type<'a>),
    /// `p |> g` coerces the value and matches that against `p`.
    Coerce(&'a Pattern<'a>, &'a Coercion<'a>),
    /// It matches what equals [`ExprForm::Overloaded`]. The text of a negative number starts with `-`.
    Overloaded(Literal),
    /// Both match the same value, as in `x@p`.
    Both(&'a [Pattern<'a>; 2]),
    /// `f -> p`
    View(&'a (Expr<'a>, Pattern<'a>)),
    /// `~p`, which never fails.
    Lazy(&'a Pattern<'a>),
    /// Its operators are constructors, each an [`ExprForm::Name`], `Qualified` or `BuiltIn`.
    Infix(&'a Chain<'a, Pattern<'a>>),
    /// `K { x = p, .. }`
    Fields(&'a Fields<'a, Pattern<'a>>),
    /// A form that we do not model, with a phrase that says what it is, and the patterns inside it.
    Opaque(&'a Opaque<'a>),
}

/// `K @b #{c} p q`. The lists `[p, q]` and `p :: q` are spelled out with the built-in constructors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ConstructorPattern<'a> {
    pub constructor: Constructor,
    /// Where the constructor's name is, without a `%`.
    pub span: Span,
    /// Written with `%`.
    pub singleton: bool,
    /// Names for the existential variables, in order. Any may be left off the end.
    pub types: &'a [super::Binder<'a>],
    /// Names for the equalities and then the context, in order. Any may be left off the end.
    pub evidence: &'a [Ident],
    pub fields: &'a [Pattern<'a>],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Coercion<'a> {
    pub span: Span,
    pub form: CoercionForm<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum CoercionForm<'a> {
    /// A variable or an axiom.
    Name(Name),
    /// `Plus#0`, the axiom of a family's equation.
    Equation(Name, u32),
    Hole(&'a Hole<'a, Coercion<'a>>),
    Refl(&'a Type<'a>),
    Sym(&'a Coercion<'a>),
    Trans(&'a Coercion<'a>, &'a Coercion<'a>),
    /// A head and at least one argument: an axiom's, or congruence and instantiation.
    Apply(&'a Coercion<'a>, &'a [CoercionArgument<'a>]),
    Bind(Quantifier, &'a [Parameter<'a>], &'a Coercion<'a>),
    Nth(u32, &'a Coercion<'a>),
    /// `g :> a ~ b`, a gradual cast.
    Cast(&'a Coercion<'a>, &'a Type<'a>),
    /// `#arith [g, h] (a ~ b)`: follows from the premises by linear arithmetic.
    Arithmetic(&'a [Coercion<'a>], &'a Type<'a>),
    /// `#{e}`: evidence of an equality type, such as a superclass.
    Evidence(&'a Expr<'a>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum CoercionArgument<'a> {
    Coercion(Coercion<'a>),
    /// `@t`, for a type or a kind.
    Type(Type<'a>),
}

/// `#other %3 #{c} p`: the number is not 3, and matches `p`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exclusion<'a> {
    pub value: i64,
    pub name: Option<Ident>,
    /// The elaborator adds those that the text leaves out.
    pub is_written: bool,
    /// The elaborator has found an earlier arm that takes this number.
    pub is_implied: bool,
    pub inner: Pattern<'a>,
}
