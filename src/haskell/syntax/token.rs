//! Tokens, and sets of their tags.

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
    Fraction,
    String,
    Char,
    /// An unboxed literal, such as `1#`.
    Primitive,
    /// `#name`
    Label,
    QuasiQuote,
    /// `SOURCE`, `SCC` and those of overlap, named in capitals. Every other pragma is a comment.
    Pragma,

    Case,
    Cases,
    Class,
    Data,
    Default,
    Deriving,
    Do,
    Else,
    Foreign,
    If,
    Import,
    In,
    Infix,
    InfixLeft,
    InfixRight,
    Instance,
    Let,
    Mdo,
    Module,
    Newtype,
    Of,
    Proc,
    Rec,
    Static,
    Then,
    /// `by` and `using`, under `TransformListComp`.
    Transform,
    Type,
    Where,
    /// Reserved only in types.
    Forall,
    Underscore,

    Arrow,
    LeftArrow,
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
    /// Template Haskell's `[|`, `[||` and `[e|`, and `[t|` and `[p|`, which are named by their letters.
    OpenQuote,
    /// `[d|`
    OpenDeclarations,
    CloseQuote,
    /// The `(|` of arrow notation.
    OpenBanana,
    CloseBanana,

    UnclosedString,
    /// A character that is in no token.
    Other,
    /// Past the last token of an item.
    End,
}

/// What sets a token apart from the others of its tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Plain,
    /// An operator that starts with `:`.
    Constructor,
    At,
    Bang,
    /// `$` or `$$`.
    Dollar,
    Dot,
    Minus,
    Question,
    Tilde,
    /// A string or character with something in it that none may hold.
    Flawed,
}

/// How an operator stands among its neighbours, which gives `!`, `~`, `@`, `$`, `%`, `-` and `.` their meanings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spacing {
    /// `a ! b` or `a! b`
    Loose,
    /// `a !b`
    Prefix,
    /// `a!b`
    Tight,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub tag: Tag,
    pub sign: Sign,
    pub spacing: Spacing,
    pub starts_line: bool,
    /// From 1, for a token that starts a line or may start a block.
    pub column: u32,
    /// For a bracket or brace that is closed, how many tokens on that happens; otherwise 0.
    pub partner: u32,
    pub qualifier: Option<Name>,
    /// The text of a name, an operator or a literal.
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tags(u128);

impl Tags {
    pub const NONE: Tags = Tags(0);
    pub const OPENERS: Tags = {
        use Tag::*;
        Tags::of(&[OpenParen, OpenUnboxed, OpenBracket, OpenQuote, OpenDeclarations, OpenBanana])
    };
    pub const CLOSERS: Tags =
        Tags::of(&[Tag::CloseParen, Tag::CloseUnboxed, Tag::CloseBracket, Tag::CloseQuote, Tag::CloseBanana]);
    /// The keywords that start a term which reaches as far to the right as it can.
    pub const OPEN_ENDED: Tags =
        Tags::of(&[Tag::Backslash, Tag::Case, Tag::Do, Tag::If, Tag::Let, Tag::Mdo, Tag::Proc]);

    #[inline]
    pub const fn of(mut tags: &[Tag]) -> Tags {
        let mut bits = 0;
        while let [first, rest @ ..] = tags {
            (bits, tags) = (bits | 1 << *first as u32, rest);
        }
        Tags(bits)
    }

    #[inline]
    pub const fn and(self, other: Tags) -> Tags {
        Tags(self.0 | other.0)
    }

    #[inline]
    pub const fn has(self, tag: Tag) -> bool {
        self.0 & 1 << tag as u32 != 0
    }
}

/// A constant set of tags.
macro_rules! tags {
    ($($tag:ident)|*) => { const { Tags::of(&[$(Tag::$tag),*]) } };
}
pub(super) use tags;

impl Tag {
    /// Some of these are keywords only under an extension.
    pub fn of_word(word: &[u8]) -> Tag {
        match word {
            b"by" | b"using" => Tag::Transform,
            b"case" => Tag::Case,
            b"cases" => Tag::Cases,
            b"class" => Tag::Class,
            b"data" => Tag::Data,
            b"default" => Tag::Default,
            b"deriving" => Tag::Deriving,
            b"do" => Tag::Do,
            b"else" => Tag::Else,
            b"forall" => Tag::Forall,
            b"foreign" => Tag::Foreign,
            b"if" => Tag::If,
            b"import" => Tag::Import,
            b"in" => Tag::In,
            b"infix" => Tag::Infix,
            b"infixl" => Tag::InfixLeft,
            b"infixr" => Tag::InfixRight,
            b"instance" => Tag::Instance,
            b"let" => Tag::Let,
            b"mdo" => Tag::Mdo,
            b"module" => Tag::Module,
            b"newtype" => Tag::Newtype,
            b"of" => Tag::Of,
            b"proc" => Tag::Proc,
            b"rec" => Tag::Rec,
            b"static" => Tag::Static,
            b"then" => Tag::Then,
            b"type" => Tag::Type,
            b"where" => Tag::Where,
            b"_" => Tag::Underscore,
            _ => Tag::Variable,
        }
    }

    pub fn of_symbol(symbol: &str) -> Tag {
        match symbol {
            "->" | "→" | "⊸" => Tag::Arrow,
            "<-" | "←" => Tag::LeftArrow,
            "=>" | "⇒" => Tag::FatArrow,
            ":" => Tag::Colon,
            "::" | "∷" => Tag::DoubleColon,
            ".." => Tag::DotDot,
            "=" => Tag::Equals,
            "|" => Tag::Bar,
            "\\" => Tag::Backslash,
            "∀" => Tag::Forall,
            _ => Tag::Operator,
        }
    }

    /// Whether the column of the next token may matter, as it does after `\case` and in `if |`.
    #[inline]
    pub fn may_open_block(self) -> bool {
        tags!(Case | Cases | Do | If | Let | Mdo | Of | OpenDeclarations | Rec | Where).has(self)
    }

    pub fn closer(self) -> Tag {
        match self {
            Tag::OpenUnboxed => Tag::CloseUnboxed,
            Tag::OpenBracket => Tag::CloseBracket,
            Tag::OpenQuote | Tag::OpenDeclarations => Tag::CloseQuote,
            Tag::OpenBanana => Tag::CloseBanana,
            _ => Tag::CloseParen,
        }
    }
}

impl Sign {
    pub fn of_operator(symbol: &[u8]) -> Sign {
        match symbol {
            [b':', ..] => Sign::Constructor,
            b"@" => Sign::At,
            b"!" => Sign::Bang,
            b"$" | b"$$" => Sign::Dollar,
            b"." => Sign::Dot,
            b"-" => Sign::Minus,
            b"?" => Sign::Question,
            b"~" => Sign::Tilde,
            _ => Sign::Plain,
        }
    }
}

impl From<Tag> for TokenClass {
    fn from(tag: Tag) -> TokenClass {
        use Tag::*;
        match tag {
            Variable | Constructor | Underscore => TokenClass::Name,
            Number | Fraction | Primitive => TokenClass::Number,
            String | UnclosedString | Char | QuasiQuote => TokenClass::Text,
            Label => TokenClass::Label,
            Pragma => TokenClass::Comment,
            Case | Cases | Class | Data | Default | Deriving | Do | Else | Forall | Foreign | If | Import
            | In | Infix | InfixLeft | InfixRight | Instance | Let | Mdo | Module | Newtype | Of | Proc
            | Rec | Static | Then | Transform | Type | Where => TokenClass::Keyword,
            Operator | Arrow | LeftArrow | FatArrow | Colon | DoubleColon | DotDot | Equals | Bar
            | Backslash | Other => TokenClass::Operator,
            _ => TokenClass::Punctuation,
        }
    }
}
