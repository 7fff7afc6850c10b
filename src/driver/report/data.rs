//! What a [`super::Report`] is made of: plain data, with kinds and types as text.

use std::fmt;

/// A place in the decoded text, which has no byte-order mark and is UTF-8 whatever the file was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// In bytes, from 0.
    pub offset: usize,
}

/// A stretch of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    /// Its first character.
    pub start: Position,
    /// Just past its last character.
    pub end: Position,
}

/// What a declaration, a hole or a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// A type, which has a kind.
    Type,
    /// A term, which has a type.
    Term,
    /// A coercion, which proves an equality.
    Coercion,
}

/// A type or term that a module declares.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name.
    pub name: String,
    /// [`Sort::Type`] or [`Sort::Term`].
    pub sort: Sort,
    /// How it is declared: `type`, `data`, `struct`, `class`, `family`, `constructor`, `method`, `val` or `def`.
    pub form: &'static str,
    /// Its base kind, or its type.
    pub classifier: String,
    /// The singleton kind of an alias.
    pub principal: Option<String>,
    /// How many arguments the kind of a type is known to take.
    pub arity: Option<usize>,
    /// Where its name is.
    pub span: Span,
}

/// An entry of the hole context Δ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hole {
    /// With its sigil, as in `?todo` and `?1`.
    pub name: String,
    /// What must fill it.
    pub sort: Sort,
    /// False for `(| |)`, for the mark around an error, and for a name that is not in scope.
    pub is_empty: bool,
    /// The kind or type of what must fill it.
    pub expected: String,
    /// The local variables that it can see, outermost first.
    pub scope: Vec<Variable>,
    /// Whether there are more variables further out than `scope` lists.
    pub scope_is_elided: bool,
    /// Where it first occurs.
    pub span: Span,
}

/// A local variable in the scope of a [`Hole`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name. A type variable that another hides has a number added.
    pub name: String,
    /// [`Sort::Type`] or [`Sort::Term`].
    pub sort: Sort,
    /// Its kind or type.
    pub classifier: String,
}

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program is wrong here.
    Error,
    /// The program may be wrong here.
    Warning,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How grave it is.
    pub severity: Severity,
    /// What sort of fault it is, such as `kind-mismatch`.
    pub code: &'static str,
    /// One line that makes sense with no source beside it.
    pub message: String,
    /// Where the fault is.
    pub span: Span,
    /// Other places in the same text that explain it.
    pub related: Vec<Remark>,
    /// The likely mend, or the rule that applies.
    pub help: Option<String>,
    /// Text that can replace `span` as it stands.
    pub replacement: Option<String>,
}

/// A few words about a stretch of text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// The words.
    pub message: String,
    /// The text.
    pub span: Span,
}

/// The result for one type or term, as opposed to a module.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The base kind of the type, or the type of the term.
    pub classifier: String,
    /// The principal kind of a type.
    pub principal: Option<String>,
}

/// A bug in lacuna: the kernel rejected the core, or checking did not finish. It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InternalError(pub(super) String);

impl fmt::Display for InternalError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for InternalError {}

impl fmt::Display for Sort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Sort::Type => "type",
            Sort::Term => "term",
            Sort::Coercion => "coercion",
        })
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}
