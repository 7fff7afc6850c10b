//! The Haskell parser. It reads a module into the surface tree, and lowers its terms on the way.
//!
//! The text goes through `literate`, `preprocess` and `lexer`. The parser is a recursive descent that never goes
//! back over a term, and `layout` tells it where each item of a block ends.

mod classes;
mod data;
mod declarations;
mod extensions;
mod layout;
mod lexer;
mod literate;
mod module;
mod parser;
mod pragmas;
pub(crate) mod preprocess;
mod repair;
mod signatures;
mod terms;
#[cfg(test)]
mod tests;
mod token;
mod type_atoms;
mod types;

use std::borrow::Cow;

use bumpalo::Bump;
pub(crate) use extensions::{Extension, Extensions};
pub(crate) use lexer::starts_variable;
use parser::Parser;
use repair::Repairer;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Name, Names, Span};
use crate::syntax::TokenClass;
use crate::syntax::ast;

pub(crate) type Headers<'h> = &'h dyn preprocess::Surroundings;

/// How a file is to be read, before its own pragmas have their say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub literate: bool,
    /// Terms are read. Otherwise they are skipped, and each signature stands alone as a `val`.
    pub terms: bool,
    /// The file lies in a package that does not list it, so it may be built with any extensions.
    pub is_guessed: bool,
    pub extensions: Extensions,
    /// Options for the C preprocessor.
    pub cpp_flags: Vec<String>,
}

/// Why a module may declare more than we can see.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unseen {
    Splice,
    /// It includes this header, which was not found.
    Header(String),
    /// It is run through a program of its own, with `-F`, or its macros could not all be expanded.
    Preprocessor,
}

/// Where an import asks for its module to be taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Plain,
    /// `{-# SOURCE #-}`: its boot file.
    Boot,
    /// `import "package" M`
    Package(Name),
}

pub(crate) struct Parsed<'a> {
    pub module: ast::Module<'a>,
    /// `None` without a header.
    pub name: Option<Name>,
    /// One for each import.
    pub routes: Vec<Route>,
    pub extensions: Extensions,
    pub unseen: Option<Unseen>,
}

pub(crate) fn parse_module<'a>(
    text: &str,
    dialect: &Dialect,
    headers: Headers<'_>,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Parsed<'a> {
    let code = if dialect.literate { Cow::Owned(literate::code_of(text)) } else { Cow::Borrowed(text) };
    let mut extensions = dialect.extensions;
    let flags = extensions.read_pragmas(&code);
    let mut unseen = flags.iter().any(|flag| flag == "-F").then_some(Unseen::Preprocessor);
    // A directive among the code shows that the build turns the preprocessor on.
    let plain = (!extensions.has(Extension::Cpp)).then(|| lexer::lex(&code, 0, extensions, names));
    let lexed = plain.filter(|lexed| !lexed.has_directive).unwrap_or_else(|| {
        let reported = diagnostics.len();
        let mut output =
            preprocess::run(&code, &[&dialect.cpp_flags[..], &flags].concat(), headers, diagnostics);
        extensions = dialect.extensions;
        extensions.set("CPP");
        extensions.read_pragmas(&output.text);
        let mut lexed = lexer::lex(&output.text, 0, extensions, names);
        let spans = lexed.tokens.iter_mut().map(|token| &mut token.span).chain(&mut lexed.open_comment);
        spans.for_each(|span| *span = output.source(*span));
        // Past the limit macros expand to nothing, so the gaps that follow are not the author's.
        if diagnostics[reported..].iter().any(|diagnostic| diagnostic.code == Code::Limit) {
            unseen = Some(Unseen::Preprocessor);
        }
        unseen = unseen.take().or(output.missing_header.take().map(Unseen::Header));
        lexed
    });
    diagnostics.extend(
        lexed.open_comment.map(|span| Diagnostic::new(Code::Syntax, span, "this comment is never closed")),
    );
    let parse = |tokens: &[token::Token], names: &mut Names, diagnostics: &mut Vec<Diagnostic>| {
        let mut parser = Parser::new(text, tokens, extensions, bump, names, diagnostics);
        (parser.unseen, parser.terms, parser.may_have_extensions) =
            (unseen.clone(), dialect.terms, dialect.is_guessed);
        parser.module()
    };
    let earlier = diagnostics.len();
    let parsed = parse(&lexed.tokens, names, diagnostics);
    let errors = if dialect.terms { &diagnostics[earlier..] } else { &[] };
    let Some((tokens, slips)) =
        (Repairer { text, extensions, may_have_extensions: dialect.is_guessed, names })
            .repair(&lexed.tokens, errors)
    else {
        return parsed;
    };
    diagnostics.splice(earlier.., slips);
    parse(&tokens, names, diagnostics)
}

/// Reads `text[start..]` as a type or kind, with spans counted from the start of `text`.
pub(crate) fn parse_type<'a>(
    text: &str,
    start: usize,
    extensions: Extensions,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> ast::Type<'a> {
    let tokens = lexer::lex(text, start, extensions, names).tokens;
    let mut parser = Parser::new(text, &tokens, extensions, bump, names, diagnostics);
    let ty = parser.kinded_type();
    parser.finish();
    ty
}

/// The comments and tokens of the text as it is written, in order. No macro is expanded.
pub(crate) fn tokens(text: &str, literate: bool) -> Vec<(Span, TokenClass)> {
    let code = if literate { Cow::Owned(literate::code_of(text)) } else { Cow::Borrowed(text) };
    let mut extensions = Extensions::default();
    extensions.read_pragmas(&code);
    let lexer::Lexed { tokens, comments, .. } = lexer::lex(&code, 0, extensions, &mut Names::default());
    let comments = comments.into_iter().map(|span| (span, TokenClass::Comment));
    let mut all: Vec<_> = tokens.iter().map(|token| (token.span, token.tag.into())).chain(comments).collect();
    all.sort_by_key(|&(span, _)| span);
    all
}
