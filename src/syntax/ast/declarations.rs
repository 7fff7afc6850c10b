//! Declarations.

use super::{Expr, Field, FunParameter, Ident, Parameter, Pattern, Type};
use crate::core::{Fixity, Overlap, Role};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Declaration<'a> {
    /// From its keyword to its last token. A doc comment is the comment lines just above.
    pub span: Span,
    pub form: DeclarationForm<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum DeclarationForm<'a> {
    Alias(&'a Alias<'a>),
    Data(&'a Data<'a>),
    Struct(&'a Struct<'a>),
    Class(&'a Class<'a>),
    Family(&'a Family<'a>),
    Instance(&'a Instance<'a>),
    Axiom(&'a Field<'a>),
    /// `val`, and every kind of Haskell term signature, one name at a time.
    Val(&'a Field<'a>),
    Def(&'a Def<'a>),
    Unread(&'a Unread),
    /// Haskell's `type T :: k`.
    KindSignature(&'a Field<'a>),
    /// Haskell's `type instance`.
    FamilyInstance(&'a Equation<'a>),
    /// Haskell's `data instance` and `newtype instance`.
    DataInstance(&'a DataInstance<'a>),
    Fixity(Ident, Fixity),
    /// `x :: t`, one name at a time, for a name that equations or a destructuring beside it define.
    Signature(&'a Field<'a>),
    Equations(&'a Equations<'a>),
    /// `(x, y) = e`
    Destructure(&'a (Pattern<'a>, Expr<'a>)),
    PatternSynonym(&'a PatternSynonym<'a>),
    /// `type role T nominal _`
    Roles(&'a (Ident, &'a [Option<Role>])),
    /// `default (Int, Float)`
    Defaults(&'a &'a [Type<'a>]),
}

/// `T a (b : k) : result`
#[derive(Clone, Copy, Debug)]
pub(crate) struct Header<'a> {
    pub name: Ident,
    pub parameters: &'a [Parameter<'a>],
    /// Haskell's `@k`.
    pub invisible: &'a [Ident],
    pub result: Option<&'a Type<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Alias<'a> {
    pub header: Header<'a>,
    pub body: Type<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Data<'a> {
    pub is_newtype: bool,
    pub header: Header<'a>,
    pub constructors: &'a [DataConstructor<'a>],
    pub deriving: &'a [Derived<'a>],
}

/// One class in Haskell's `deriving`, short of its last argument.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Derived<'a> {
    pub class: Type<'a>,
    pub strategy: Option<Strategy>,
    pub via: Option<&'a Type<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DataConstructor<'a> {
    pub name: Ident,
    pub form: ConstructorForm<'a>,
    /// One for each field, if it is a record.
    pub labels: &'a [Ident],
    /// The positions of the labelled fields that are strict.
    pub strict: &'a [u32],
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ConstructorForm<'a> {
    /// `forall b. context => K t u`, in the scope of the header's parameters.
    Plain { existentials: &'a [Parameter<'a>], context: Option<&'a Type<'a>>, fields: &'a [Type<'a>] },
    /// `K : type`, which binds its own variables.
    Signature(&'a Type<'a>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Struct<'a> {
    pub header: Header<'a>,
    pub fields: &'a [Field<'a>],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Class<'a> {
    pub context: Option<&'a Type<'a>>,
    pub header: Header<'a>,
    pub methods: &'a [Field<'a>],
    /// Haskell's associated families, and their defaults as family instances.
    pub associated: &'a [Declaration<'a>],
    pub dependencies: &'a [Dependency<'a>],
    pub defaults: &'a [Method<'a>],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Family<'a> {
    pub header: Header<'a>,
    /// `None` for an open family, which Haskell's `data family` is too.
    pub equations: Option<&'a [Equation<'a>]>,
    pub is_data: bool,
    /// The parameters that its result decides, as in `= r | r -> a`.
    pub injective: &'a [Ident],
}

/// `F p q = t`, or `forall (k : Kind) (a : k). F @k p = t` with every variable bound by hand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equation<'a> {
    pub binders: Option<&'a [Parameter<'a>]>,
    pub left: Type<'a>,
    pub right: Type<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DataInstance<'a> {
    pub is_newtype: bool,
    pub binders: Option<&'a [Parameter<'a>]>,
    pub head: Type<'a>,
    pub result: Option<&'a Type<'a>>,
    pub constructors: &'a [DataConstructor<'a>],
    pub deriving: &'a [Derived<'a>],
}

/// `instance forall a. context => C t { … }`, or `instance name : type = dictionary` as the core prints.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instance<'a> {
    pub name: Option<Ident>,
    /// The whole of `forall a. context => C t`.
    pub head: Type<'a>,
    pub body: InstanceBody<'a>,
    pub overlap: Overlap,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum InstanceBody<'a> {
    Methods(&'a [(Ident, Expr<'a>)]),
    Dictionary(Expr<'a>),
    /// Haskell's: only the associated instances and method signatures are read.
    Declarations(&'a [Declaration<'a>]),
    /// Associated instances, and methods.
    Members(&'a [Declaration<'a>], &'a [Method<'a>]),
    /// A standalone deriving, with its `via` type.
    Derived(Option<Strategy>, Option<&'a Type<'a>>),
}

/// `def f (x : t) y : result = body`
#[derive(Clone, Copy, Debug)]
pub(crate) struct Def<'a> {
    pub name: Ident,
    pub parameters: &'a [FunParameter<'a>],
    pub result: Option<&'a Type<'a>>,
    pub body: Expr<'a>,
}

impl<'a> Def<'a> {
    /// The type of its result, if that and all its parameters are annotated.
    pub fn signature(&self) -> Option<&'a Type<'a>> {
        self.result.filter(|_| self.parameters.iter().all(FunParameter::is_annotated))
    }
}

/// `def name : signature = body`, of which the parser has read only the name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unread {
    pub name: Ident,
    pub signature: Span,
    /// Which of the module's declarations it is.
    pub position: u32,
}

/// All the equations of one name, as one term.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equations<'a> {
    pub name: Ident,
    /// Where the name stands in each equation after the first.
    pub repeats: &'a [Span],
    /// It has patterns left of its `=`, so the monomorphism restriction spares it.
    pub is_function: bool,
    pub body: Expr<'a>,
}

/// A method of an instance, or the default of a class.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Method<'a> {
    pub equations: Equations<'a>,
    /// Its instance signature, or its `default` signature.
    pub signature: Option<&'a Type<'a>>,
}

/// `a b -> c`, among the parameters of a class.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dependency<'a> {
    pub from: &'a [Ident],
    pub to: &'a [Ident],
}

/// How an instance is derived. With `via` it is [`Strategy::Newtype`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Stock,
    Newtype,
    AnyClass,
}

/// `pattern P x y <- p where P x y = e`, with its signature.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PatternSynonym<'a> {
    pub name: Ident,
    pub signature: Option<&'a Type<'a>>,
    pub parameters: &'a [Ident],
    /// Its parameters are field labels too.
    pub is_record: bool,
    pub pattern: Pattern<'a>,
    /// It as a function of its parameters: from its `where`, or from its pattern if it has `=`.
    pub builder: Option<Expr<'a>>,
}
