//! The surface syntax, and the parsers that build it. A parser never fails and looks no name up.

pub(crate) mod ast;

pub(crate) mod lac;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// How deep brackets and binders may nest.
pub(crate) const NESTING_LIMIT: u32 = 10_000;

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::Limit,
        span,
        format!("brackets and binders nest deeper than the limit of {NESTING_LIMIT}"),
    )
}

/// Whether a character may stand in a name after its first.
pub(crate) fn is_word(character: char) -> bool {
    character == '\'' || unicode_ident::is_xid_continue(character) || ('₀'..='₉').contains(&character)
}

/// What a stretch of text is, for colouring it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenClass {
    Comment,
    /// Also `#set`, `#dict` and the like.
    Keyword,
    Name,
    Number,
    Text,
    /// `'name`: a symbol, or a promoted constructor.
    Symbol,
    /// A variant's label, with its backquote.
    Label,
    /// Also the brackets of a non-empty hole.
    Hole,
    Operator,
    Punctuation,
    Invalid,
}
