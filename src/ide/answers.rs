//! What the queries return: plain data that knows no protocol. Every range counts bytes.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

/// A range of one file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file.
    pub path: PathBuf,
    /// The range in its text.
    pub range: Range<usize>,
}

/// An error, a warning or a hole, to show beside the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// What it is about.
    pub range: Range<usize>,
    /// How grave it is.
    pub level: Level,
    /// A diagnostic's code, `hole`, or `internal` for a bug in lacuna.
    pub code: &'static str,
    /// One line.
    pub message: String,
    /// The likely mend, or the rule that applies.
    pub help: Option<String>,
    /// Other ranges of the same file that explain it.
    pub related: Vec<Related>,
}

/// Another range that explains a [`Notice`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Related {
    /// The range.
    pub range: Range<usize>,
    /// What it has to do with the notice.
    pub message: String,
}

/// How grave a [`Notice`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// The program is wrong here.
    Error,
    /// The program may be wrong here.
    Warning,
    /// The program is unfinished here.
    Hole,
}

/// What there is to say about the kind, type or term at a position.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hover {
    /// The text that it describes.
    pub range: Range<usize>,
    /// Most important first.
    pub paragraphs: Vec<Paragraph>,
}

/// A part of a [`Hover`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Paragraph {
    /// Lines in the file's own language.
    Code(String),
    /// Plain text, with code between backticks.
    Prose(String),
}

/// Something that may be written at a position.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// The name.
    pub name: String,
    /// The text that it replaces: the word begun, or the hole.
    pub range: Range<usize>,
    /// The name, applied to the holes that it needs in order to fit.
    pub text: String,
    /// What sort of thing it names.
    pub role: Role,
    /// Its kind or type.
    pub classifier: Option<String>,
    /// Whether `text` has the kind or type that the position asks for.
    pub fits: bool,
    /// For a name that is not in scope: the module that it is from, and the edit that imports it.
    pub import: Option<(String, Edit)>,
}

/// A change to one file that adds no error to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Action {
    /// What it does, for a menu.
    pub title: String,
    /// In order, and never overlapping.
    pub edits: Vec<Edit>,
    /// The error, warning or hole that it does away with.
    pub mends: Option<Notice>,
}

/// New text for a range.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The range in the text before any edit is made.
    pub range: Range<usize>,
    /// What takes its place.
    pub text: String,
}

impl Edit {
    pub(super) fn new(range: Range<usize>, text: impl Into<String>) -> Edit {
        Edit { range, text: text.into() }
    }

    /// `text` after `edits`, which are those that one query gave for it.
    ///
    /// # Panics
    ///
    /// If the edits are out of order, or were made for another text.
    pub fn apply_all(edits: &[Edit], text: &str) -> String {
        let (mut result, mut done) = (String::with_capacity(text.len()), 0);
        for edit in edits {
            result.push_str(&text[done..edit.range.start]);
            result.push_str(&edit.text);
            done = edit.range.end;
        }
        result + &text[done..]
    }
}

/// The changes to one of several files.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileEdits {
    /// The file.
    pub path: PathBuf,
    /// In order, and never overlapping.
    pub edits: Vec<Edit>,
}

/// Why a name cannot be renamed. It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RenameError(pub(super) String);

impl fmt::Display for RenameError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for RenameError {}

/// A declaration, with those declared inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// Its name, or the start of an instance's head.
    pub name: String,
    /// What sort of thing it is.
    pub role: Role,
    /// Its kind or type. An instance has none.
    pub classifier: Option<String>,
    /// Where its name is.
    pub range: Range<usize>,
    /// The whole declaration.
    pub extent: Range<usize>,
    /// Its constructors, fields or methods.
    pub members: Vec<Symbol>,
}

/// An inferred kind or type, to show in the line after the name that has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hint {
    /// Where it goes.
    pub offset: usize,
    /// A colon and the kind or type, or after the parameters of a declaration an arrow and its result.
    pub text: String,
}

/// A stretch of text to colour. A comment may cover several lines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Highlight {
    /// The text.
    pub range: Range<usize>,
    /// What it is.
    pub role: Role,
    /// Whether a name is bound here.
    pub binds: bool,
}

/// What a name or another token stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A module.
    Module,
    /// An alias, a family, a built-in kind, or a type that cannot be seen.
    Type,
    /// A data type.
    Data,
    /// A struct.
    Struct,
    /// A class.
    Class,
    /// An instance.
    Instance,
    /// A kind or type variable.
    TypeVariable,
    /// A data constructor, or a variant's label.
    Constructor,
    /// A class's method.
    Method,
    /// A top-level term or axiom.
    Definition,
    /// A local term.
    Variable,
    /// A record's or struct's label.
    Field,
    /// A hole.
    Hole,
    /// A keyword.
    Keyword,
    /// An operator.
    Operator,
    /// A number.
    Number,
    /// A text or symbol literal.
    Text,
    /// A comment.
    Comment,
}
