//! Text that is typed at a prompt, which may be a term or declarations.

use bumpalo::Bump;

use super::{Report, prelude};
use crate::core::{Definition, Global};
use crate::diagnostic::Diagnostic;
use crate::source::Names;
use crate::syntax::{TokenClass, lac};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entry {
    /// Only blanks and comments.
    Nothing,
    Term,
    Declarations,
}

/// What the text is, and whether it breaks off before its end.
pub(crate) fn classify(text: &str) -> (Entry, bool) {
    let (bump, mut names, mut as_module, mut as_term) =
        (Bump::new(), Names::default(), Vec::new(), Vec::new());
    let module = lac::parse_module(text, &bump, &mut names, &mut as_module);
    lac::parse_term(text, 0, &bump, &mut names, &mut as_term);
    let starts = module.declarations.iter().map(|declaration| declaration.span.start);
    let first = starts.chain(module.imports.iter().map(|import| import.module.span.start)).min();
    let first_fault = as_module.iter().map(|fault| fault.span.start).min();
    let entry = match (first, first_fault) {
        _ if as_term.is_empty() => Entry::Term,
        (None, None) if !text.trim_start().starts_with("option") => Entry::Nothing,
        (None, Some(_)) => Entry::Term,
        (Some(first), Some(fault)) if fault < first => Entry::Term,
        _ => Entry::Declarations,
    };
    // `let x = 1` is a faulty declaration, but the start of a good term.
    let end = lac::tokens(text)
        .filter(|&(_, class)| class != TokenClass::Comment)
        .last()
        .map_or(0, |(span, _)| span.end);
    let breaks_off = |faults: &[Diagnostic]| faults.iter().all(|fault| fault.span.start >= end);
    let is_comment_open = as_term.iter().any(|fault| text.get(fault.span.range()) == Some("{-"));
    let is_faulty = !as_term.is_empty() && !as_module.is_empty();
    (entry, is_comment_open || is_faulty && (breaks_off(&as_term) || breaks_off(&as_module)))
}

/// Every name that is declared in a `.lac` module, in its imports or in the prelude, or is built in.
pub(crate) fn names_in_scope(scope: &Report) -> Vec<String> {
    let (own, mut names) = (&scope.module, Vec::new());
    for module in [own, prelude()].into_iter().chain(own.dependencies()) {
        let store = &module.program.store;
        let declared =
            module.program.declarations.iter().chain(&Global::NAMED).map(|&global| &store.globals[global]);
        let named = declared
            .filter(|info| !matches!(info.definition, Definition::Instance(_) | Definition::Equation { .. }));
        names.extend(named.map(|info| store.text(info.name).to_owned()));
    }
    names
}
