//! Colour: each token by its class, and each name by what it refers to.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::names::Occurrence;
use super::tokens::{Token, Tokens};
use super::{Highlight, Role};
use crate::driver::{Focus, Language, Module};
use crate::elab::Subject;
use crate::source::Span;
use crate::syntax::TokenClass;

/// How much text has its facts in memory at one time.
const WINDOW: u32 = 64 * 1024;

pub(super) fn near(module: &Arc<Module>, range: Span) -> Vec<Highlight> {
    if module.language == Language::Haskell {
        return in_focus(&module.view(Focus::Around(range)));
    }
    let (mut highlights, mut done) = (Vec::new(), range.start);
    while done < range.end {
        let view = module.view(Focus::Around(Span { start: done + 1, end: range.end.min(done + WINDOW) }));
        highlights.append(&mut in_focus(&view));
        done = view.focus.end;
    }
    highlights
}

fn in_focus(module: &Module) -> Vec<Highlight> {
    // By where the name ends, since a token may begin with a tick or a qualifier.
    let mut known = FxHashMap::default();
    for fact in &module.facts {
        if let Some((target, name)) = fact.target().zip(Occurrence::of(module, fact)) {
            let role = Role::of(module.store(), target);
            // A struct's name declares its constructor too.
            if known.get(&name.span.end).is_none_or(|&(known, _)| known != Role::Struct) {
                known.insert(name.span.end, (role, name.binds));
            }
        } else if let Subject::Kind(_) | Subject::Type(_) = fact.subject {
            let is_hole = module.slice(fact.span).starts_with('_') && module.language == Language::Haskell;
            known.entry(fact.span.end).or_insert((if is_hole { Role::Hole } else { Role::Type }, false));
        }
    }
    let tokens = Tokens::of(module);
    let comment = |span: &Span| Highlight { range: span.range(), role: Role::Comment, binds: false };
    let mut highlights: Vec<_> = tokens.comments.iter().map(comment).collect();
    for (index, token) in tokens.all.iter().enumerate() {
        let imports =
            &module.imports[module.imports.partition_point(|import| import.span.end < token.span.end)..];
        let (role, binds) = match (token.class, known.get(&token.span.end)) {
            (TokenClass::Punctuation | TokenClass::Invalid, _) => continue,
            _ if imports.first().is_some_and(|import| import.span.encloses(token.span)) => {
                (Role::Module, false)
            }
            (TokenClass::Name | TokenClass::Symbol, Some(&known)) => known,
            (TokenClass::Name, None) => (guess(module.language, &tokens.all, index), false),
            (TokenClass::Symbol | TokenClass::Text, _) => (Role::Text, false),
            (TokenClass::Label, _) => (Role::Constructor, false),
            (TokenClass::Hole, _) => (Role::Hole, false),
            (TokenClass::Number, _) => (Role::Number, false),
            (TokenClass::Operator, _) => (Role::Operator, false),
            (TokenClass::Keyword | TokenClass::Comment, _) => (Role::Keyword, false),
        };
        highlights.push(Highlight { range: token.span.range(), role, binds });
    }
    highlights.sort_by_key(|highlight| highlight.range.start);
    highlights
}

/// For a label, or a name that is not in scope or not read.
fn guess(language: Language, tokens: &[Token<'_>], index: usize) -> Role {
    let text =
        |index: Option<usize>| index.and_then(|index| tokens.get(index)).map_or("", |token| token.text);
    match (language, text(index.checked_sub(1)), text(Some(index + 1))) {
        (_, "module", _) => Role::Module,
        (Language::Lac, "option", _) => Role::Keyword,
        (Language::Lac, ".", _) | (Language::Lac, "{" | "<" | ",", ":" | "=") => Role::Field,
        _ if tokens[index]
            .text
            .rsplit('.')
            .next()
            .is_some_and(|name| name.starts_with(char::is_uppercase)) =>
        {
            Role::Constructor
        }
        _ => Role::Variable,
    }
}
