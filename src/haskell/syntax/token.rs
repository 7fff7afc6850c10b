//! Tokens. Those that only terms use are told apart no further than layout needs.

use crate::source::{Name, Span};
use crate::syntax::TokenClass;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tag {
    /// A name in lower case, or `_name`.
    Variable,
    Constructor,
    /// An operator that is not reserved.
    Operator,
    Number,
    String,
    Char,
    QuasiQuote,
    /// `{-# SOURCE #-}`. Every other pragma is a comment.
    SourcePragma,

    Class,
    Data,
    Default,
    Deriving,
    Foreign,
    Import,
    In,
    Infix,
    InfixLeft,
    InfixRight,
    Instance,
    Let,
    Module,
    Newtype,
    Type,
    Where,
    /// `do`, `of` and `\case`, which open a block.
    BlockKeyword,
    /// `case`, `if`, `then` and `else`.
    TermKeyword,
    /// Reserved only in types.
    Forall,
    Underscore,

    Arrow,
    FatArrow,
    Colon,
    DoubleColon,
    DotDot,
    Equals,
    Bar,
    Backslash,
    Tick,
    Backtick,
    Comma,
    Semicolon,
    OpenParen,
    CloseParen,
    OpenUnboxed,
    CloseUnboxed,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,

    /// Anything else, such as a string that is not closed.
    Other,
    /// Past the last token of an item.
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub tag: Tag,
    pub starts_line: bool,
    /// An operator with space before it and none after, which gives `!`, `~`, `@`, `$` and `%` their
    /// other meanings.
    pub is_prefix: bool,
    /// From 1, for a token that starts a line or may start a block.
    pub column: u32,
    /// For a `{` that is closed, how many tokens on its `}` is; otherwise 0.
    pub partner: u32,
    pub qualifier: Option<Name>,
    /// The text of a name, an operator or a literal.
    pub name: Name,
    pub span: Span,
}

impl Tag {
    pub fn of_word(word: &[u8]) -> Tag {
        match word {
            b"class" => Tag::Class,
            b"data" => Tag::Data,
            b"default" => Tag::Default,
            b"deriving" => Tag::Deriving,
            b"foreign" => Tag::Foreign,
            b"import" => Tag::Import,
            b"in" => Tag::In,
            b"infix" => Tag::Infix,
            b"infixl" => Tag::InfixLeft,
            b"infixr" => Tag::InfixRight,
            b"instance" => Tag::Instance,
            b"let" => Tag::Let,
            b"module" => Tag::Module,
            b"newtype" => Tag::Newtype,
            b"type" => Tag::Type,
            b"where" => Tag::Where,
            b"do" | b"of" => Tag::BlockKeyword,
            b"case" | b"if" | b"then" | b"else" => Tag::TermKeyword,
            b"forall" => Tag::Forall,
            b"_" => Tag::Underscore,
            _ => Tag::Variable,
        }
    }

    pub fn of_symbol(symbol: &str) -> Tag {
        match symbol {
            "->" | "→" | "⊸" => Tag::Arrow,
            "=>" | "⇒" => Tag::FatArrow,
            ":" => Tag::Colon,
            "::" | "∷" => Tag::DoubleColon,
            ".." => Tag::DotDot,
            "=" => Tag::Equals,
            "|" => Tag::Bar,
            "\\" => Tag::Backslash,
            "∀" => Tag::Forall,
            "<-" | "←" => Tag::Other,
            _ => Tag::Operator,
        }
    }

    pub fn opens_block(self) -> bool {
        matches!(self, Tag::Where | Tag::Let | Tag::BlockKeyword)
    }

    pub fn opens_bracket(self) -> bool {
        matches!(self, Tag::OpenParen | Tag::OpenUnboxed | Tag::OpenBracket)
    }

    pub fn closes_bracket(self) -> bool {
        matches!(self, Tag::CloseParen | Tag::CloseUnboxed | Tag::CloseBracket)
    }
}

impl From<Tag> for TokenClass {
    fn from(tag: Tag) -> TokenClass {
        use Tag::*;
        match tag {
            Variable | Constructor | Underscore => TokenClass::Name,
            Number => TokenClass::Number,
            String | Char | QuasiQuote => TokenClass::Text,
            SourcePragma => TokenClass::Comment,
            Class | Data | Default | Deriving | Foreign | Import | In | Infix | InfixLeft | InfixRight
            | Instance | Let | Module | Newtype | Type | Where | BlockKeyword | TermKeyword | Forall => {
                TokenClass::Keyword
            }
            Operator | Arrow | FatArrow | Colon | DoubleColon | DotDot | Equals | Bar | Backslash | Other => {
                TokenClass::Operator
            }
            _ => TokenClass::Punctuation,
        }
    }
}
