//! The parser for `.lac`: recursive descent that never fails.
//!
//! The text is cut into declarations before they are parsed, so a broken one cannot reach the next.
//! Within one, what is missing becomes a hole and what is left over is skipped, with one error a gap.

mod atoms;
mod binders;
mod coercions;
mod declarations;
mod foreign;
mod glance;
mod groups;
mod heads;
mod holes;
mod lexer;
mod literals;
mod parser;
mod patterns;
mod recovery;
mod recursion;
mod repair;
mod skim;
mod terms;
mod token;
mod types;

use bumpalo::Bump;

use super::TokenClass;
use super::ast::{Expr, Module, Type};
use crate::diagnostic::Diagnostic;
use crate::source::{Names, Span};
pub(crate) use foreign::explain_unbound;
pub(crate) use heads::{
    Detached, Placing, Signatures, detach, parse_heads, read_head, read_signature, reread,
};
use parser::Parser;

pub(crate) fn parse_module<'a>(
    text: &str,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Module<'a> {
    parse_from(text, 0, bump, names, diagnostics)
}

/// Reads the declarations in `text[start..]`. Spans count from the start of `text`.
pub(crate) fn parse_from<'a>(
    text: &str,
    start: usize,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Module<'a> {
    Parser::new(text, start, bump, names, diagnostics).module()
}

/// Reads `text[start..]` as one kind or type. Spans count from the start of `text`.
pub(crate) fn parse_type<'a>(
    text: &str,
    start: usize,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Type<'a> {
    Parser::new(text, start, bump, names, diagnostics).whole("type", Parser::ty)
}

/// Reads `text[start..]` as one term. Spans count from the start of `text`.
pub(crate) fn parse_term<'a>(
    text: &str,
    start: usize,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Expr<'a> {
    Parser::new(text, start, bump, names, diagnostics).whole("term", Parser::term)
}

/// All of the text but its white space, in order. Only a comment spans lines.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = (Span, TokenClass)> {
    lexer::Lexer::new(text, 0).map(|lexeme| (lexeme.span, lexeme.token.into()))
}

#[cfg(test)]
mod tests;
