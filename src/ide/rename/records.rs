//! A pun, as in `P { age }`, and a `..` each stand for a field and a variable of one name. When either is
//! renamed, both are written out.

use std::sync::Arc;

use bumpalo::Bump;

use crate::driver::{Focus, Module, Workspace};
use crate::elab::Target;
use crate::ide::names::{self, Entity};
use crate::ide::reading::prefix_form;
use crate::ide::{Edit, tree};
use crate::source::Span;
use crate::syntax::ast::{ExprForm, Label, PatternForm, Syntax};

/// What stands between one pair of braces.
struct Record {
    /// Each label, and its term or pattern.
    fields: Vec<(Span, Span)>,
    /// The constructor and the `..`, if there is one.
    dots: Option<(Span, Span)>,
}

impl Record {
    fn of(node: Syntax<'_>) -> Option<Record> {
        fn new<T>(fields: &[(Label, T)], span: fn(&T) -> Span, dots: Option<(Span, Span)>) -> Option<Record> {
            Some(Record {
                fields: fields.iter().map(|(label, it)| (label.name.span, span(it))).collect(),
                dots,
            })
        }
        match node {
            Syntax::Expr(expr) => match expr.form {
                ExprForm::Construct(it) => new(it.fields, |it| it.span, Some(it.span).zip(it.rest)),
                ExprForm::Update((_, fields)) => new(fields, |it| it.span, None),
                _ => None,
            },
            Syntax::Pattern(pattern) => match pattern.form {
                PatternForm::Fields(it) => new(it.fields, |it| it.span, Some(it.span).zip(it.rest)),
                _ => None,
            },
            _ => None,
        }
    }
}

/// `edits` put the new name in each place of `entity`, and stay in order.
pub(super) fn spell_out(
    workspace: &Workspace,
    module: &Arc<Module>,
    entity: Entity<'_>,
    new_name: &str,
    edits: &mut Vec<Edit>,
) {
    let (bump, name) = (Bump::new(), entity.name());
    let view = module.view(Focus::Mentions(&[name, ".."]));
    let is_field = view.facts.iter().any(|fact| {
        matches!(fact.target(), Some(Target::Global(global))
            if view.store().globals[global].details().selects.is_some() && names::entity_of(&view, global) == entity)
    });
    let (old, new) = (prefix_form(name), prefix_form(new_name));
    let (label, variable) = if is_field { (&new, &old) } else { (&old, &new) };
    for Record { fields, dots } in
        tree::walk(tree::parse(workspace, module, &bump), |_| true).filter_map(Record::of)
    {
        for pun in
            fields.iter().filter(|(label, value)| label == value).filter_map(|it| names::bare(module, it.0))
        {
            if let Some(edit) = edits.iter_mut().find(|edit| edit.range == pun.range()) {
                edit.text = format!("{label} = {variable}");
            }
        }
        let Some((constructor, dots)) = dots else { continue };
        if let Some(edit) = edits.iter_mut().find(|edit| edit.range == dots.range()) {
            edit.text = format!("{old} = {new}, ..");
        } else if has_field(&view, constructor, entity) && is_used(&view, dots, name) {
            edits.push(Edit::new(dots.range(), format!("{new} = {old}, ..")));
        }
    }
    edits.sort_by_key(|edit| edit.range.start);
}

fn has_field(module: &Module, constructor: Span, field: Entity<'_>) -> bool {
    let store = module.store();
    module.facts.iter().filter(|fact| fact.span == constructor).any(|fact| {
        let Some(Target::Global(global)) = fact.target() else { return false };
        field.home().is_some_and(|home| module.home_of(global) == Some(home))
            && store.globals[global].details().labels.iter().any(|&label| store.text(label) == field.name())
    })
}

/// Whether the dots of a term take the variable, or those of a pattern bind one that is used.
fn is_used(module: &Module, dots: Span, name: &str) -> bool {
    let mut uses = names::resolved(module).filter(|it| !it.binds && it.entity.name() == name);
    uses.any(|it| it.span == dots || it.entity == Entity::Bound(dots, name))
}
