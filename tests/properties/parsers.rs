//! What each parser owes to any bytes at all: it ends, it does not panic, and its spans lie in the text.
//!
//! The targets in `tests/fuzz/` call these, so the library exports them under `cargo fuzz`.

use std::path::PathBuf;
use std::sync::Arc;

use bumpalo::Bump;

use crate::diagnostic::Diagnostic;
use crate::haskell::syntax::preprocess::{self, Surroundings};
use crate::haskell::syntax::{self as haskell_syntax, Dialect};
use crate::source::{Decoded, Names, Span, deep};
use crate::syntax::ast::{DeclarationForm, Module, Syntax};
use crate::syntax::lac::{self as lac_syntax, Signatures};

/// A `.lac` module, read whole and read by its heads, which must find the same declarations.
pub fn lac(bytes: &[u8]) {
    let decoded = Decoded::from_bytes(bytes.to_vec());
    let (text, bump, mut names) = (decoded.text.as_str(), Bump::new(), Names::default());
    let mut diagnostics = Vec::new();
    let whole = lac_syntax::parse_module(text, &bump, &mut names, &mut diagnostics);
    assert_tree_is_within(text, &whole);
    let (heads, placings) =
        lac_syntax::parse_heads(text, Signatures::Read, &bump, &mut names, &mut diagnostics);
    let starts = |module: &Module<'_>| module.declarations.iter().map(|it| it.span.start).collect::<Vec<_>>();
    assert_eq!(starts(&whole), starts(&heads));
    for (start, placing) in starts(&heads).into_iter().zip(placings) {
        lac_syntax::reread(text, start, placing, &bump, &mut names, &mut diagnostics);
    }
    let (glanced, _) = lac_syntax::parse_heads(text, Signatures::Unread, &bump, &mut names, &mut diagnostics);
    let is_as_it_seemed = glanced.declarations.iter().all(|declaration| match declaration.form {
        DeclarationForm::Unread(it) => {
            lac_syntax::read_signature(text, it.signature, &bump, &mut names).is_some()
        }
        _ => true,
    });
    assert!(!is_as_it_seemed || starts(&whole) == starts(&glanced));
    lac_syntax::parse_term(text, 0, &bump, &mut names, &mut diagnostics);
    lac_syntax::parse_type(text, 0, &bump, &mut names, &mut diagnostics);
    assert_errors_are_within(text, &diagnostics);
}

/// A Haskell module: with its terms, without them, and as literate text.
pub fn haskell(bytes: &[u8]) {
    let decoded = Arc::new(Decoded::from_bytes(bytes.to_vec()));
    let (text, headers) = (decoded.text.as_str(), OwnHeader(decoded.clone()));
    for (terms, literate) in [(true, false), (false, false), (true, true)] {
        let (bump, mut names, mut diagnostics) = (Bump::new(), Names::default(), Vec::new());
        let dialect = Dialect { terms, literate, ..Dialect::default() };
        let parsed =
            haskell_syntax::parse_module(text, &dialect, &headers, &bump, &mut names, &mut diagnostics);
        assert_tree_is_within(text, &parsed.module);
        assert_errors_are_within(text, &diagnostics);
    }
}

/// The C preprocessor, whose every character must map back into the source, and the reader of `.hsc` files.
pub fn preprocessor(bytes: &[u8]) {
    let decoded = Arc::new(Decoded::from_bytes(bytes.to_vec()));
    let (text, mut diagnostics) = (decoded.text.as_str(), Vec::new());
    let output = preprocess::run(text, &[], &OwnHeader(decoded.clone()), &mut diagnostics);
    for (at, character) in output.text.char_indices().take(2 * text.len()) {
        assert_is_within(text, output.source(Span::new(at, at + character.len_utf8())));
    }
    assert_errors_are_within(text, &diagnostics);
    preprocess::code_of_hsc(text);
}

/// A `.cabal` file, down to the options of each component.
pub fn cabal(bytes: &[u8]) {
    crate::haskell::options_of_components(Decoded::from_bytes(bytes.to_vec()).text.as_str());
}

/// Surroundings in which the one header, `self.h`, is the text itself.
struct OwnHeader(Arc<Decoded>);

impl Surroundings for OwnHeader {
    fn header(&self, name: &str, _: &[PathBuf]) -> Option<(PathBuf, Arc<Decoded>)> {
        (name == "self.h").then(|| (name.into(), self.0.clone()))
    }

    fn compiler(&self) -> Vec<u32> {
        vec![9, 0, 2]
    }

    fn version(&self, package: &str) -> Option<Vec<u32>> {
        (package == "base").then(|| vec![4, 15, 1])
    }

    fn doubt(&self, _: Span) {}
}

fn assert_is_within(text: &str, span: Span) {
    assert!(text.get(span.range()).is_some(), "{span:?} is no part of the text");
}

fn assert_errors_are_within(text: &str, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        assert_is_within(text, diagnostic.span);
        diagnostic.related.iter().for_each(|&(span, _)| assert_is_within(text, span));
    }
}

fn assert_tree_is_within(text: &str, module: &Module<'_>) {
    fn visit(text: &str, node: Syntax<'_>) {
        assert_is_within(text, node.span());
        deep(|| node.visit_parts(&mut |part| visit(text, part)));
    }
    module.declarations.iter().for_each(|declaration| visit(text, Syntax::Declaration(declaration)));
}

#[test]
fn what_fuzzing_has_found_stays_mended() {
    lac(b"def d : T = $\ndef' = 1");
}
