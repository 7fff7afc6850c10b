//! Text that is typed at a prompt, which may be a term or declarations.

use bumpalo::Bump;

use super::{Report, prelude};
use crate::core::{Definition, Global};
use crate::source::Names;
use crate::syntax::lac;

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
    let (entry, faults) = match (first, first_fault) {
        _ if as_term.is_empty() => (Entry::Term, as_term),
        (None, None) if !text.trim_start().starts_with("option") => (Entry::Nothing, as_module),
        (None, Some(_)) => (Entry::Term, as_term),
        (Some(first), Some(fault)) if fault < first => (Entry::Term, as_term),
        _ => (Entry::Declarations, as_module),
    };
    let end = text.trim_end().len();
    (entry, !faults.is_empty() && faults.iter().all(|fault| fault.span.start as usize >= end))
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
