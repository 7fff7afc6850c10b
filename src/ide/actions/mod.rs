//! Code actions. Each is tried on a copy of the text, and offered only if it adds no error.

mod cases;
mod fill;
mod haskell;
mod methods;
mod signature;

use std::sync::Arc;

use bumpalo::Bump;

use super::reading::excerpt;
use super::tokens::Tokens;
use super::tree;
use super::{Action, Edit, Notice, notices, trial};
use crate::driver::{Module, Verdict, Workspace};
use crate::source::Span;
use crate::syntax::ast::Syntax;

/// How many diagnostics in a selection are looked at, since each costs a check.
const FAULTS: usize = 8;

/// One request for actions, and those found so far.
struct Menu<'a> {
    workspace: &'a Workspace,
    module: &'a Arc<Module>,
    tokens: Tokens<'a>,
    range: Span,
    /// The nodes that meet the range, each after those that enclose it.
    nodes: Vec<Syntax<'a>>,
    actions: Vec<Action>,
}

pub(super) fn for_range(workspace: &Workspace, module: &Arc<Module>, range: Span) -> Vec<Action> {
    let bump = Bump::new();
    let nodes = tree::walk(tree::parse(workspace, module, &bump), |span| span.meets(range)).collect();
    let mut menu = Menu { workspace, module, tokens: Tokens::of(module), range, nodes, actions: Vec::new() };
    menu.take_spellings();
    if module.style().haskell {
        menu.add_for_haskell();
    } else {
        menu.add_missing_arms();
        menu.add_missing_methods();
        menu.fill_hole();
        menu.split_variables();
    }
    menu.write_signatures();
    menu.actions
}

/// For each of these imports, the edit that adds it to a Haskell module.
pub(super) fn imports(workspace: &Workspace, module: &Arc<Module>, lines: &[&str]) -> Vec<Option<Edit>> {
    let (bump, tokens, range) = (Bump::new(), Tokens::of(module), Span::default());
    let menu = Menu { workspace, module, tokens, range, nodes: Vec::new(), actions: Vec::new() };
    let tree = workspace.tree(module, &bump);
    lines.iter().map(|line| menu.import(tree.as_ref()?, line)).collect()
}

impl Menu<'_> {
    /// The module as `edits` would leave it.
    fn trial(&self, edits: &[Edit]) -> Module {
        trial::edited(self.workspace, self.module, edits, &self.module.imports)
    }

    /// Returns whether the action passed its trial.
    fn offer(&mut self, title: String, mut edits: Vec<Edit>, mends: Option<Notice>) -> bool {
        edits.sort_by_key(|edit| edit.range.start);
        let is_sound = edits.windows(2).all(|pair| pair[0].range.end <= pair[1].range.start) && {
            let trial = self.trial(&edits);
            trial::new_error(self.module, &trial).is_none()
                && matches!(self.workspace.verify(&trial), Verdict::Verified)
        };
        if is_sound {
            self.actions.push(Action { title, edits, mends });
        }
        is_sound
    }

    fn take_spellings(&mut self) {
        let (module, range) = (self.module, self.range);
        let here = module.diagnostics.iter().filter(|diagnostic| diagnostic.span.meets(range));
        for (diagnostic, text) in here.filter_map(|it| Some((it, it.replacement.as_ref()?))).take(FAULTS) {
            let title = match (module.slice(diagnostic.span), text.trim()) {
                ("", text) => format!("Insert `{text}`"),
                (old, "") => format!("Remove `{}`", excerpt(old)),
                (_, text) => format!("Change to `{}`", excerpt(text)),
            };
            self.offer(
                title,
                vec![Edit::new(diagnostic.span.range(), text)],
                Some(notices::of_diagnostic(diagnostic)),
            );
        }
    }

    /// A line break, as this file writes it, and the indent of the line that `offset` is on.
    fn new_line(&self, offset: u32) -> String {
        let text = self.module.text();
        let line = &text.as_str()[text.line(text.line_of(offset))];
        let line_break = if text.as_str()[text.line(0).end..].starts_with('\r') { "\r\n" } else { "\n" };
        format!("{line_break}{}", &line[..line.len() - line.trim_start().len()])
    }
}
