//! Trying a change on a copy of a module before it is offered.

use rustc_hash::FxHashSet;

use super::Edit;
use crate::diagnostic::Diagnostic;
use crate::driver::{Import, Module, Workspace};

/// What `module` would be after `edits`, with these imports.
pub(super) fn edited(workspace: &Workspace, module: &Module, edits: &[Edit], imports: &[Import]) -> Module {
    workspace.variant(module, Edit::apply_all(edits, module.text().as_str()), imports)
}

/// An error of `changed` that `module` has fewer of, by code. Wording and places change with any edit.
pub(super) fn new_error<'c>(module: &Module, changed: &'c Module) -> Option<&'c Diagnostic> {
    let errors = |module: &'_ Module, code| module.diagnostics.iter().filter(|it| it.code == code).count();
    let codes: FxHashSet<_> =
        changed.diagnostics.iter().map(|it| it.code).filter(|it| it.is_error()).collect();
    let grown: Vec<_> =
        codes.into_iter().filter(|&code| errors(changed, code) > errors(module, code)).collect();
    let known: FxHashSet<_> = module.diagnostics.iter().map(|it| &it.message).collect();
    changed
        .diagnostics
        .iter()
        .filter(|it| grown.contains(&it.code))
        .min_by_key(|it| known.contains(&it.message))
}
