//! The surface tree of a checked module, for the few things that its facts do not say.

use bumpalo::Bump;

use crate::driver::{Module, Workspace};
use crate::source::Span;
use crate::syntax::ast::{Declaration, FunParameter, Pattern, Syntax};

/// Parses the text again.
pub(super) fn parse<'a>(workspace: &Workspace, module: &Module, bump: &'a Bump) -> &'a [Declaration<'a>] {
    workspace.tree(module, bump).map_or(&[], |tree| bump.alloc_slice_copy(&tree.declarations))
}

/// Every node whose span `wanted` accepts, each after all that enclose it.
pub(super) fn walk<'a>(
    declarations: &'a [Declaration<'a>],
    wanted: impl Fn(Span) -> bool,
) -> impl Iterator<Item = Syntax<'a>> {
    let mut pending: Vec<_> = declarations.iter().map(Syntax::Declaration).collect();
    std::iter::from_fn(move || {
        let next = std::iter::from_fn(|| pending.pop()).find(|node| wanted(node.span()))?;
        next.visit_parts(&mut |part| pending.push(part));
        Some(next)
    })
}

pub(super) fn term_parameters<'a>(
    parameters: &'a [FunParameter<'a>],
) -> impl Iterator<Item = &'a Pattern<'a>> {
    parameters.iter().filter_map(|parameter| match parameter {
        FunParameter::Term(pattern) => Some(pattern),
        _ => None,
    })
}
