//! Adding the methods that an instance leaves out.

use super::Menu;

use crate::ide::{Edit, notices};
use crate::syntax::ast::{DeclarationForm, InstanceBody, Syntax};

impl Menu<'_> {
    pub(super) fn add_missing_methods(&mut self) -> Option<()> {
        let (module, offset) = (self.module, self.range.start);
        let (whole, head, methods) = self.nodes.iter().find_map(|node| {
            let Syntax::Declaration(declaration) = node else { return None };
            let DeclarationForm::Instance(instance) = declaration.form else { return None };
            let InstanceBody::Methods(methods) = instance.body else { return None };
            let is_on_head = (declaration.span.start..=instance.head.span.end).contains(&offset);
            is_on_head.then_some((declaration.span, instance.head.span, methods))
        })?;
        let holes = module.store().holes.iter().filter(|(_, hole)| whole.encloses(hole.span));
        let missing: Vec<_> =
            holes.filter_map(|(hole, info)| Some((hole, info.span, info.method?))).collect();
        let &(first, span, _) = missing.first()?;

        let closer =
            self.tokens.before(whole.end).filter(|token| token.text == "}" && token.span.start >= head.end);
        let last = self.tokens.before(closer.map_or(whole.end, |closer| closer.span.start))?;
        let line = |offset| module.text().line_of(offset);
        let below = methods.last().map(|(label, _)| label.span.start).filter(|&it| line(it) > line(head.end));
        let space = below.map_or(" ".to_owned(), |label| self.new_line(label));
        let added: Vec<_> =
            missing.iter().map(|it| format!("{space}{} = ?", module.store().text(it.2))).collect();
        let added = added.join(",");
        let text = match (closer, last.text) {
            (None, _) => format!(" {{{added} }}"),
            (Some(closer), "{") if closer.span.start == last.span.end => format!("{added} "),
            (Some(_), "{") => added,
            (Some(_), ",") => format!("{added},"),
            (Some(_), _) => format!(",{added}"),
        };
        let title = if missing.len() == 1 { "Add the missing method" } else { "Add the missing methods" };
        let edit = Edit::new(last.span.end as usize..last.span.end as usize, text);
        self.offer(title.into(), vec![edit], Some(notices::of_hole(module, Some(first), span)));
        Some(())
    }
}
