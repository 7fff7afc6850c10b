//! Adding the methods that an instance leaves out, and the fields that a record does.

use super::minimal;
use crate::core::Global;
use crate::elab::Target;
use crate::ide::actions::Menu;
use crate::ide::reading::prefix_form;
use crate::ide::{Role, names, notices};
use crate::source::Span;
use crate::syntax::ast::{DeclarationForm, Expr, ExprForm, InstanceBody, Syntax};

impl Menu<'_> {
    pub(super) fn complete_instance(&mut self) -> Option<()> {
        let (module, offset) = (self.module, self.range.start);
        let (whole, head, written) = self.nodes.iter().find_map(|node| {
            let Syntax::Declaration(declaration) = node else { return None };
            let DeclarationForm::Instance(instance) = declaration.form else { return None };
            let is_on_head = (declaration.span.start..=instance.head.span.end).contains(&offset);
            let InstanceBody::Members(_, methods) = instance.body else { return None };
            is_on_head.then_some((declaration.span, instance.head.span, methods))
        })?;
        let holes = module.store().holes.iter().filter(|(_, hole)| whole.encloses(hole.span));
        let holes: Vec<_> = holes.filter_map(|(hole, info)| Some((hole, info.span, info.method?))).collect();
        let mut missing: Vec<_> = holes.iter().map(|it| module.store().text(it.2).to_owned()).collect();
        let written = written.iter().filter_map(|method| names::bare(module, method.equations.name.span));
        let given: Vec<_> =
            written.map(|name| module.slice(name)).chain(missing.iter().map(|it| &**it)).collect();
        let required =
            self.class_of(head).map(|class| minimal::lacking(self.workspace, module, class, &given));
        missing.extend(required.unwrap_or_default());
        missing.first()?;

        let body = self.tokens.from(head.end).iter().take_while(|token| token.span.end <= whole.end);
        let body: Vec<_> = body.skip_while(|token| token.text != "where").collect();
        let indented = self.line_up_with(whole.start) + "  ";
        let (at, keyword, separator) = match body[..] {
            [] => (self.tokens.before(whole.end)?.span.end, " where", indented),
            [_] => (self.after_comments(whole.end), "", indented),
            [_, open, .., close] if open.text == "{" => (close.span.start, "", "; ".to_owned()),
            [_, member, ..] => (self.after_comments(whole.end), "", self.line_up_with(member.span.start)),
        };
        let text: String =
            missing.iter().map(|name| format!("{separator}{} = _", prefix_form(name))).collect();
        let title = if missing.len() == 1 { "Add the missing method" } else { "Add the missing methods" };
        let mends = holes.first().map(|&(hole, span, _)| notices::of_hole(module, Some(hole), span));
        self.insert(title, at, keyword.to_owned() + &text, mends);
        Some(())
    }

    /// The class that the head of an instance names after its context.
    fn class_of(&self, head: Span) -> Option<Global> {
        let tokens = self.tokens.from(head.start).iter().take_while(|token| token.span.end <= head.end);
        let start = tokens
            .filter(|token| matches!(token.text, "=>" | "⇒"))
            .last()
            .map_or(head.start, |it| it.span.end);
        let facts = self.module.facts.iter().filter(|fact| Span { start, ..head }.encloses(fact.span));
        let classes = facts.filter_map(|fact| match fact.target()? {
            target @ Target::Global(class) if Role::of(self.module.store(), target) == Role::Class => {
                Some((fact.span, class))
            }
            _ => None,
        });
        classes.min_by_key(|&(span, _)| span).map(|(_, class)| class)
    }

    pub(super) fn complete_record(&mut self) -> Option<()> {
        let (module, store) = (self.module, self.module.store());
        let (whole, record) = self.nodes.iter().rev().find_map(|node| match *node {
            Syntax::Expr(&Expr { span, form: ExprForm::Construct(record) }) => Some((span, record)),
            _ => None,
        })?;
        let mut here = module.facts.iter().filter(|fact| fact.span == record.span && record.rest.is_none());
        let Target::Global(constructor) = here.find_map(|fact| fact.target())? else { return None };
        let written = record.fields.iter().filter_map(|field| names::bare(module, field.0.name.span));
        let written: Vec<_> = written.map(|label| module.slice(label)).collect();
        let labels = store.globals[constructor].details().labels.iter().map(|&label| store.text(label));
        let missing: Vec<_> =
            labels.filter(|it| !written.contains(it)).map(|it| format!("{} = _", prefix_form(it))).collect();
        let closer = self.tokens.before(whole.end).filter(|it| it.text == "}" && !missing.is_empty())?;
        let comma = if written.is_empty() { "" } else { ", " };
        let title = if missing.len() == 1 { "Add the missing field" } else { "Add the missing fields" };
        self.insert(
            title,
            self.tokens.before(closer.span.start)?.span.end,
            comma.to_owned() + &missing.join(", "),
            None,
        );
        Some(())
    }
}
