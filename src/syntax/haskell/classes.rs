//! A file's tokens in the coarse classes that an editor colours, terms and all.

use super::token::Tag;
use super::{Extensions, lexer, literate};
use crate::source::{Names, Span};
use crate::syntax::lac::TokenClass;

/// The tokens in order, and then the comments. Every branch of a preprocessor conditional is taken.
pub(crate) fn tokens(text: &str, is_literate: bool) -> impl Iterator<Item = (Span, TokenClass)> + use<> {
    let code = is_literate.then(|| literate::code_of(text));
    let (code, mut extensions) = (code.as_deref().unwrap_or(text), Extensions::default());
    extensions.read_pragmas(code);
    let lexed = lexer::lex(code, 0, extensions, &mut Names::default());
    let tokens = lexed.tokens.into_iter().filter(|token| token.tag != Tag::End);
    let comments = lexed.comments.into_iter().map(|span| (span, TokenClass::Comment));
    tokens.map(|token| (token.span, class(token.tag))).chain(comments)
}

fn class(tag: Tag) -> TokenClass {
    use Tag::*;
    match tag {
        Variable | Constructor => TokenClass::Name,
        Underscore => TokenClass::Hole,
        Number => TokenClass::Number,
        String | Char | QuasiQuote => TokenClass::Text,
        Operator | Arrow | FatArrow | Colon | DoubleColon | DotDot | Equals | Bar | Backslash => {
            TokenClass::Operator
        }
        Tick | Backtick | Comma | Semicolon | OpenBrace | CloseBrace => TokenClass::Punctuation,
        _ if tag.opens_bracket() || tag.closes_bracket() => TokenClass::Punctuation,
        Other | End => TokenClass::Invalid,
        _ => TokenClass::Keyword,
    }
}
