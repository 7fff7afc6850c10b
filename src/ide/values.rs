//! The values that reach a hole from `main`.

use std::sync::Arc;

use super::Paragraph::{self, Code, Prose};
use crate::Limits;
use crate::diagnostic::count;
use crate::driver::{Module, Workspace};
use crate::source::Span;

/// Some milliseconds, since no other message is answered meanwhile.
const BUDGET: Limits = Limits { steps: 200_000, memory: 16 << 20, output: 0 };
/// The text of a module and its imports, which is all elaborated again for its core.
const MOST_BYTES: usize = 128 << 10;

/// Nothing if the module has no `main`, or is too large.
pub(super) fn at_hole(workspace: &Workspace, module: &Arc<Module>, hole: Span) -> Vec<Paragraph> {
    let Some(run) = workspace.run_main(module, MOST_BYTES, BUDGET) else { return Vec::new() };
    let so_far = if run.result.is_some() { "" } else { " in its first steps" };
    let mut reached = run.reached.iter();
    let Some(reached) =
        reached.find(|it| it.place.source.1 == hole && it.place.source.0.module.key == module.key)
    else {
        return vec![Prose(format!("`main` does not reach it{so_far}."))];
    };
    let (times, scopes) = (count(reached.count as usize, "time"), reached.scopes());
    match scopes.is_empty() {
        true => vec![Prose(format!("`main` reaches it {times}{so_far}."))],
        false => vec![Prose(format!("`main` reaches it {times}{so_far}, with:")), Code(scopes.join("\n"))],
    }
}
