//! What a [`super::Report`] is made of: plain data, with kinds and types as text. Each item serializes as
//! it stands in the JSON report.

use std::fmt;

use serde::Serialize;

/// A place in the decoded text, which has no byte-order mark and is UTF-8 whatever the file was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Span {
    /// Its first character.
    pub start: Position,
    /// Just past its last character.
    pub end: Position,
}

/// What a declaration, a hole or a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub principal: Option<String>,
    /// How many arguments the kind of a type is known to take.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arity: Option<usize>,
    /// Where its name is.
    pub span: Span,
}

/// Something that a module takes on trust.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// Its name.
    pub name: String,
    /// `val`, `axiom`, or `family` for one that is not seen to end.
    pub form: &'static str,
    /// Its type, or a family's kind.
    pub classifier: String,
    /// Where its name is.
    pub span: Span,
}

/// An entry of the hole context Δ.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Hole {
    /// With its sigil, as in `?todo` and `?1`.
    pub name: String,
    /// What must fill it.
    pub sort: Sort,
    /// Whether it holds anything.
    pub form: HoleForm,
    /// Why it is there.
    pub origin: HoleOrigin,
    /// The kind or type of what must fill it.
    pub expected: String,
    /// Where it first occurs.
    pub span: Span,
    /// The local variables that it can see, outermost first.
    pub scope: Vec<Variable>,
    /// Whether there are more variables further out than `scope` lists.
    pub scope_elided: bool,
}

/// Whether a [`Hole`] holds anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum HoleForm {
    /// `?`, or something that is left out.
    Empty,
    /// `(| |)`, the mark around an error, or a name that is not in scope.
    NonEmpty,
}

/// Why a [`Hole`] is there. All but [`HoleOrigin::Fault`] are work still to be done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum HoleOrigin {
    /// The text has it.
    Written,
    /// An instance leaves out a method.
    MissingMethod,
    /// A constraint is not met, though a hole elsewhere may yet meet it.
    Evidence,
    /// It stands in for an error, or for an [`Unknown`].
    Fault,
}

/// A local variable in the scope of a [`Hole`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Severity {
    /// The program is wrong here.
    Error,
    /// The program may be wrong here.
    Warning,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    /// Text that can replace `span` as it stands.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replacement: Option<String>,
}

/// Another place that explains a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Remark {
    /// The words.
    pub message: String,
    /// The text.
    pub span: Span,
}

/// Something that could not be seen, such as a name from an import that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Unknown {
    /// Why it could not be seen.
    pub reason: String,
    /// Where it is.
    pub span: Span,
}

/// The result for one type or term, as opposed to a module.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The base kind of the type, or the type of the term.
    pub classifier: String,
    /// The principal kind of a type.
    #[serde(skip_serializing_if = "Option::is_none")]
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
