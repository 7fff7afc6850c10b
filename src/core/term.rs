//! Terms, patterns and coercions: System FC with every argument and all evidence written out.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Slice, handle};
use super::{Derivation, Global, HoleId, Labels, Part, Quantifier, Scope, ScopeId, Ty, Types, Var};
use crate::source::{Name, Span};

handle!(TermId);
handle!(PatternId);
handle!(CoercionId);
handle! {
    /// A term, dictionary or coercion variable.
    Local
}

/// The arenas of a module's terms. They may hold nodes that no declaration reaches.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    pub terms: Arena<TermId, Term>,
    pub patterns: Arena<PatternId, Pattern>,
    pub coercions: Arena<CoercionId, Coercion>,
    pub locals: Arena<Local, LocalInfo>,
    pub scopes: Arena<ScopeId, Scope>,
    pub term_lists: Vec<TermId>,
    pub pattern_lists: Vec<PatternId>,
    pub coercion_lists: Vec<CoercionId>,
    pub local_lists: Vec<Local>,
    pub arms: Vec<Arm>,
    pub bindings: Vec<(Local, TermId)>,
    /// Each term of the text, with how many nodes there were when it was done. So it is in their order.
    pub places: Vec<(u32, Span)>,
    /// Where each named hole is written. Δ has only the first place of each.
    pub hole_places: FxHashMap<(HoleId, Part), Span>,
}

impl Terms {
    /// As [`super::Store::freeze`].
    pub fn freeze(&mut self) {
        self.terms.freeze();
        self.patterns.freeze();
        self.coercions.freeze();
        self.locals.freeze();
        self.scopes.freeze();
    }

    /// As [`super::Store::reserve_for`].
    pub fn reserve_for(&mut self, bytes: usize) {
        self.terms.reserve(bytes / 3);
        self.patterns.reserve(bytes / 16);
        self.locals.reserve(bytes / 16);
        self.places.reserve(bytes / 6);
    }

    /// Says that the newest node is the term at `span`.
    #[inline]
    pub fn note_place(&mut self, span: Span) {
        self.places.push((self.terms.len() as u32, span));
    }

    /// Where a term is written. What the elaborator wrapped around a term is where that term is.
    pub fn place(&self, term: TermId) -> Span {
        let later = self.places.partition_point(|&(count, _)| count as usize <= usize::from(term) + 1);
        self.places.get(later.saturating_sub(1)).map_or(Span::default(), |&(_, span)| span)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalInfo {
    /// [`Name::ANONYMOUS`] for evidence that the elaborator bound unasked.
    pub name: Name,
    pub span: Span,
    pub ty: Ty,
}

/// Each holds its text: an integer without leading zeros, and a string without its quotes but with
/// its escapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Int(Name),
    Float(Name),
    Text(Name),
    Symbol(Name),
    /// Haskell's, each as it is written.
    Integer(Name),
    Rational(Name),
    Char(Name),
    String(Name),
}

impl Literal {
    pub fn ty(self) -> Ty {
        match self {
            Literal::Int(_) => Ty::INT,
            Literal::Float(_) => Ty::FLOAT,
            Literal::Text(_) => Ty::TEXT,
            Literal::Symbol(_) => Ty::SYMBOL,
            Literal::Integer(_) => Ty::INTEGER,
            Literal::Rational(_) => Ty::RATIONAL,
            Literal::Char(_) => Ty::CHAR,
            Literal::String(_) => Ty::STRING,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Equal,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    And,
    Or,
    Append,
}

impl Operator {
    /// The type of both operands, and of the result.
    pub fn signature(self) -> (Ty, Ty) {
        use Operator::*;
        match self {
            Add | Subtract | Multiply | Divide => (Ty::INT, Ty::INT),
            Equal | Less | LessEqual | Greater | GreaterEqual => (Ty::INT, Ty::BOOL),
            And | Or => (Ty::BOOL, Ty::BOOL),
            Append => (Ty::TEXT, Ty::TEXT),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Collection {
    List,
    Set,
    Map,
}

impl Collection {
    pub fn data_type(self) -> Global {
        match self {
            Collection::List => Global::LIST,
            Collection::Set => Global::SET,
            Collection::Map => Global::MAP,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Term {
    Literal(Literal),
    Local(Local),
    Global(Global),
    /// `%3`. Holds the [`super::Node::Int`].
    SingletonInt(Ty),
    /// `#value e`: the plain value of a singleton.
    Value(TermId),
    Binary(Operator, TermId, TermId),

    /// `fun (p : t) -> e`
    Fun(PatternId, Ty, TermId),
    Apply(TermId, TermId),
    /// `fun @a -> e`, over one kind or type variable or a vector of them.
    TypeFun(Types, TermId),
    /// `e @t`, for a kind, a type or a vector.
    TypeApply(TermId, Ty),
    /// `fun #{d : c} -> e`
    EvidenceFun(Local, TermId),
    /// `e #{d}`
    EvidenceApply(TermId, TermId),

    Let(PatternId, TermId, TermId),
    /// `let rec f : t = e and g : u = e in body`. It binds values and dictionaries, and never a coercion.
    LetRec(Slice<(Local, TermId)>, TermId),
    /// `type t = τ in e`, where the variable's kind is `S(τ : κ)`.
    TypeLet(Var, TermId),
    If(TermId, TermId, TermId),
    /// With the type of its result.
    Case(TermId, Slice<Arm>, Ty),
    /// As [`Term::Case`], but if no arm applies, the match around it goes on to its next arm.
    Try(TermId, Slice<Arm>, Ty),

    Vector(Slice<TermId>),
    Tuple(Slice<TermId>),
    Record(Labels, Slice<TermId>),
    /// Of a record or a struct.
    Project(TermId, Name),
    /// With the variant type.
    Variant(Name, TermId, Ty),
    /// With the type of the whole. A map's items are keys and values in turn.
    Collection(Collection, Slice<TermId>, Ty),
    /// The witness, the term, and the existential type.
    Pack(Ty, TermId, Ty),

    /// `(e : t)`, where `e` has a type equivalent to `t`.
    Ascribe(TermId, Ty),
    /// `e :> t`, where `e` has a type consistent with `t`.
    Cast(TermId, Ty),
    /// `e |> g`
    Coerce(TermId, CoercionId),
    /// `co g`
    Coercion(CoercionId),

    /// The constraint, evidence for each superclass, and a [`Term::Record`] of the methods. A tuple of
    /// constraints has its items as superclasses.
    Dictionary(Ty, Slice<TermId>, TermId),
    /// `#super 0 d`
    Superclass(u32, TermId),
    /// A constraint of a built-in class, and evidence for each premise of the derivation.
    Derived(Ty, Derivation, Slice<TermId>),

    /// As [`super::Node::Hole`]. The inside may have any type.
    Hole(HoleId, Types, Option<TermId>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arm {
    pub pattern: PatternId,
    pub body: TermId,
}

/// A pattern is checked against the type of what it matches, and binds from left to right.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pattern {
    Wildcard,
    Bind(Local),
    Literal(Literal),
    /// Binds what [`super::Opened`] lists.
    Constructor {
        constructor: Global,
        existentials: Types,
        evidence: Slice<Local>,
        fields: Slice<PatternId>,
    },
    /// `head` is a pattern synonym applied to its outer arguments. What is left of its type,
    /// `forall b. provided => fields -> t`, says what is bound, and the value has type `t`.
    Synonym {
        head: TermId,
        existentials: Types,
        evidence: Slice<Local>,
        fields: Slice<PatternId>,
    },
    /// `%3 #{c}` against `%Int n` binds `c : n ~ 3`. Holds the [`super::Node::Int`].
    SingletonInt(Ty, Local),
    /// `#other %3 #{c} p` matches any other number that `p` does, and binds `c : (n == 3) ~ False`.
    OtherInt(Ty, Local, PatternId),
    Vector(Slice<PatternId>),
    Tuple(Slice<PatternId>),
    /// Some of the record's labels.
    Record(Labels, Slice<PatternId>),
    Variant(Name, PatternId),
    Pack(Types, PatternId),
    /// The value matches one and then the other.
    Both(PatternId, PatternId),
    /// The function is applied to the value, and the result is matched.
    View(TermId, PatternId),
    /// It is matched only when one of its variables is needed, so it binds no type and no evidence.
    Lazy(PatternId),
    /// The value has a type equivalent to this one.
    Ascribe(PatternId, Ty),
    /// The value is cast to this type and then matched.
    Cast(PatternId, Ty),
    /// The value is coerced and then matched.
    Coerce(PatternId, CoercionId),
    /// Its entry has the type of the value. Each pattern inside matches the unknown type.
    Hole(HoleId, Types, Slice<PatternId>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Coercion {
    Local(Local),
    /// A kind for each of the axiom's leading kind variables, and a coercion for each type variable.
    Axiom(Global, Types, Slice<CoercionId>),
    Refl(Ty),
    Sym(CoercionId),
    Trans(CoercionId, CoercionId),
    /// With `refl (fun a -> …)` on the left this is congruence for any type former.
    Apply(CoercionId, CoercionId),
    /// Congruence under a binder.
    Bind(Quantifier, Types, CoercionId),
    /// `g @t`: opens a `forall` type on each side, at a kind, a type or a vector.
    Instantiate(CoercionId, Ty),
    /// `g @k`: instantiates the `forall` kind of each side.
    InstantiateKind(CoercionId, Ty),
    Nth(u32, CoercionId),
    /// `g :> s ~ t`, where each side is consistent with that side of `g`.
    Cast(CoercionId, Ty, Ty),
    /// `#arith [premises] (s ~ t)`
    Arithmetic(Slice<CoercionId>, Ty, Ty),
    /// `#{e}`, where `e` has an equality type.
    Evidence(TermId),
    /// Its entry has an equality type.
    Hole(HoleId, Types, Option<CoercionId>),
}
