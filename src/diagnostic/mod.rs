//! Errors and warnings as data. Rendering them is the job of the command line and the server.

mod causes;
mod outline;
mod uses;

pub(crate) use causes::{Reach, keep_causes};
pub(crate) use outline::declaration_near;

use crate::source::Span;

macro_rules! codes {
    ($($variant:ident = $text:literal,)*) => {
        /// What sort of fault a diagnostic reports. The spellings are part of the public interface.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Code { $($variant,)* }

        impl Code {
            pub fn as_str(self) -> &'static str {
                match self { $(Code::$variant => $text,)* }
            }
        }
    };
}

codes! {
    Syntax = "syntax",
    UnboundName = "unbound-name",
    InvalidName = "invalid-name",
    Duplicate = "duplicate",
    KindMismatch = "kind-mismatch",
    InfiniteKind = "infinite-kind",
    MisplacedSingleton = "misplaced-singleton",
    CyclicAlias = "cyclic-alias",
    NotPromotable = "not-promotable",
    TypeMismatch = "type-mismatch",
    InfiniteType = "infinite-type",
    ArityMismatch = "arity-mismatch",
    NoSuchLabel = "no-such-label",
    EscapingType = "escaping-type",
    BadCoercion = "bad-coercion",
    BadDeclaration = "bad-declaration",
    NoInstance = "no-instance",
    Ambiguous = "ambiguous",
    Overlap = "overlap",
    Import = "import",
    Encoding = "encoding",
    Limit = "limit",
    MissingCase = "missing-case",
    UnreachableCase = "unreachable-case",
FalseAxiom = "false-axiom",
Package = "package",
Doubtful = "doubtful",
}

impl Code {
    /// Whether it is about the text as it is written, whatever that means.
    fn is_of_text(self) -> bool {
        matches!(self, Code::Syntax | Code::Limit | Code::Encoding | Code::Import)
    }

    fn is_of_kinds(self) -> bool {
        matches!(self, Code::KindMismatch | Code::InfiniteKind)
    }

    fn is_mismatch(self) -> bool {
        self.is_of_kinds() || matches!(self, Code::TypeMismatch | Code::InfiniteType | Code::ArityMismatch)
    }

    pub fn is_error(self) -> bool {
        !matches!(
            self,
            Code::MissingCase | Code::UnreachableCase | Code::FalseAxiom | Code::Package | Code::Doubtful
        )
    }
}

/// One error or warning in one module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub code: Code,
    pub span: Span,
    /// One line that makes sense with no source beside it.
    pub message: String,
    /// A few words to print under `span`.
    pub label: Option<String>,
    /// Other places in the same module that explain the fault.
    pub related: Vec<(Span, String)>,
    /// The likely mend, or the rule that applies.
    pub help: Option<String>,
    /// Text that can replace `span` as it stands.
    pub replacement: Option<String>,
    /// For a match that is not complete, the patterns that it lacks.
    pub missing: Vec<String>,
    pub reach: Reach,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        let (message, related, missing) = (message.into(), Vec::new(), Vec::new());
        Diagnostic {
            code,
            span,
            message,
            label: None,
            related,
            help: None,
            replacement: None,
            missing,
            reach: Reach::Itself,
        }
    }

    pub fn label(self, label: impl Into<String>) -> Diagnostic {
        Diagnostic { label: Some(label.into()), ..self }
    }

    pub fn related(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.related.push((span, message.into()));
        self
    }

    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }
}

/// `no holes`, `1 hole`, `2 holes`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}
