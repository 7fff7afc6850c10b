//! The tokens of `.lac`. The automaton knows ASCII names; the lexer extends them to other scripts.

use logos::Logos;

use crate::syntax::TokenClass;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub(super) enum Token {
    // The keywords that always start a declaration.
    #[token("import")] Import,
    #[token("option")] Option,
    #[token("data")] Data,
    #[token("struct")] Struct,
    #[token("class")] Class,
    #[token("instance")] Instance,
    #[token("family")] Family,
    #[token("axiom")] Axiom,
    #[token("val")] Val,
    #[token("def")] Def,

    #[token("type")] Type,
    #[token("where")] Where,
    #[token("let")] Let,
    #[token("in")] In,
    #[token("fun")] Fun,
    #[token("forall")] #[token("∀")] Forall,
    #[token("exists")] #[token("∃")] Exists,
    #[token("case")] Case,
    #[token("of")] Of,
    #[token("end")] End,
    #[token("if")] If,
    #[token("then")] Then,
    #[token("else")] Else,
    #[token("pack")] Pack,
    #[token("co")] Co,

    /// A name that does not start with a capital.
    #[regex(r"[a-z][a-zA-Z0-9_']*|_[a-zA-Z0-9_']+")] Lower,
    #[regex(r"[A-Z][a-zA-Z0-9_']*")] Upper,
    #[token("_")] Underscore,
    /// `'name`: a symbol, or a promoted constructor.
    #[regex(r"'[a-zA-Z_][a-zA-Z0-9_']*")] Ticked,
    #[regex(r"`[a-zA-Z_][a-zA-Z0-9_']*")] Label,
    /// `#set`, `#dict`, `#Nil`, and the `#0` of `Plus#0`.
    #[regex(r"#[a-zA-Z0-9]+")] Hashed,
    #[regex(r"\?[a-zA-Z0-9_][a-zA-Z0-9_']*")] NamedHole,
    #[token("?")] Hole,
    #[token("??")] Unknown,

    #[regex(r"[0-9]+")] Int,
    #[regex(r"[0-9]+(\.[0-9]+|(\.[0-9]+)?[eE][+-]?[0-9]+)")] Float,
    #[token("\"")] Text,
    UnclosedText,

    #[token("(")] OpenParen,
    #[token("'(")] OpenTickedParen,
    #[token("#(")] OpenVector,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("'[")] OpenTickedBracket,
    #[token("#[")] OpenSubstitution,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("#{")] OpenEvidence,
    #[token("}")] CloseBrace,
    #[token("(|")] #[token("⦇")] OpenHole,
    #[token("|)")] #[token("⦈")] CloseHole,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(".")] Dot,

    #[token(":")] Colon,
    #[token("=")] Equals,
    #[token(":=")] Assign,
    #[token("->")] #[token("→")] Arrow,
    #[token("=>")] #[token("⇒")] FatArrow,
    #[token("|")] Bar,
    #[token("@")] At,
    #[token("%")] Percent,
    #[token(":>")] Cast,
    #[token("|>")] Coerce,
    #[token("~")] Tilde,
    #[token("::")] Cons,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("++")] Append,
    #[token("&&")] And,
    #[token("||")] Or,
    #[token("==")] Equal,
    #[token("<")] Less,
    #[token("<=")] LessEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterEqual,
    #[token("%+")] SingletonPlus,
    #[token("%-")] SingletonMinus,
    #[token("%<")] SingletonLess,
    #[token("%<=")] SingletonLessEqual,
    #[token("%==")] SingletonEqual,

    #[token("--")] LineComment,
    #[token("{-")] BlockComment,
    UnclosedComment,
    /// Another language's, which is reported.
    #[token("//")] #[token("/*")] ForeignComment,
    /// Characters that mean nothing, a malformed number, or another language's operator.
    #[token("!=")] #[token("/=")] Invalid,
    /// The end of a declaration's tokens.
    Stop,
}

impl Token {
    fn lies_between(self, first: Token, last: Token) -> bool {
        (first as u8..=last as u8).contains(&(self as u8))
    }

    pub fn always_starts_declaration(self) -> bool {
        self.lies_between(Token::Import, Token::Def)
    }

    pub fn is_keyword(self) -> bool {
        self.lies_between(Token::Import, Token::Co)
    }

    /// Whether the automaton reads all of it, unless another script follows.
    #[inline]
    pub fn is_whole(self) -> bool {
        use Token::*;
        !matches!(self, Int | Float | Text | Percent | LineComment | BlockComment | ForeignComment)
    }

    pub fn is_name(self) -> bool {
        matches!(self, Token::Lower | Token::Upper)
    }

    pub fn starts_hole(self) -> bool {
        matches!(self, Token::Hole | Token::NamedHole | Token::OpenHole)
    }

    /// Whether it can stand where a name is bound.
    pub fn starts_bound_name(self) -> bool {
        self.is_name() || self == Token::Underscore || self.starts_hole()
    }

    #[inline]
    pub fn starts_pattern_atom(self) -> bool {
        use Token::*;
        self.starts_bound_name()
            || matches!(self, Int | Float | Text | UnclosedText | Ticked | Percent | Hashed)
            || matches!(self, OpenParen | OpenVector | OpenBracket | OpenBrace)
    }

    /// The bracket that closes this one.
    pub fn closer(self) -> Option<Token> {
        use Token::*;
        match self {
            OpenParen | OpenTickedParen | OpenVector => Some(CloseParen),
            OpenBracket | OpenTickedBracket | OpenSubstitution => Some(CloseBracket),
            OpenBrace | OpenEvidence => Some(CloseBrace),
            OpenHole => Some(CloseHole),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Token::CloseParen | Token::CloseBracket | Token::CloseBrace | Token::CloseHole)
    }

    /// The text of a token that the parser may ask for.
    pub fn spelling(self) -> &'static str {
        use Token::*;
        match self {
            CloseParen => ")",
            OpenBracket => "[",
            CloseBracket => "]",
            OpenBrace => "{",
            CloseBrace => "}",
            CloseHole => "|)",
            Greater => ">",
            Dot => ".",
            Colon => ":",
            Equals => "=",
            Assign => ":=",
            Arrow => "->",
            FatArrow => "=>",
            Bar => "|",
            At => "@",
            Data => "data",
            Struct => "struct",
            Class => "class",
            Instance => "instance",
            Family => "family",
            Axiom => "axiom",
            Val => "val",
            Def => "def",
            Type => "type",
            In => "in",
            Of => "of",
            End => "end",
            Then => "then",
            Else => "else",
            _ => unreachable!("the parser never asks for {self:?}"),
        }
    }

    /// Whether `self` is what people write for `wanted`, by a slip or from another language.
    pub fn is_mistaken_for(self, wanted: Token) -> bool {
        use Token::*;
        matches!(
            (wanted, self),
            (Colon, Cons | Equals)
                | (Equals, Assign | Equal | Colon)
                | (Assign, Equals | Colon | Arrow | FatArrow)
                | (Arrow, FatArrow | Dot | Equals)
                | (Dot, Arrow | Comma)
                | (In | Bar, Semicolon)
        )
    }
}

impl From<Token> for TokenClass {
    fn from(token: Token) -> TokenClass {
        use Token::*;
        match token {
            LineComment | BlockComment | UnclosedComment | ForeignComment => TokenClass::Comment,
            Lower | Upper | Underscore => TokenClass::Name,
            Int | Float => TokenClass::Number,
            Text | UnclosedText => TokenClass::Text,
            Ticked => TokenClass::Symbol,
            Label => TokenClass::Label,
            Hole | NamedHole | Unknown | OpenHole | CloseHole => TokenClass::Hole,
            Invalid | Stop => TokenClass::Invalid,
            _ if token == Hashed || token.is_keyword() => TokenClass::Keyword,
            _ if token.lies_between(OpenParen, Dot) => TokenClass::Punctuation,
            _ => TokenClass::Operator,
        }
    }
}
