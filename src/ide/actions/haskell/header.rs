//! Adding the import or the extension that a diagnostic's help asks for.

use bumpalo::Bump;

use crate::diagnostic::Diagnostic;
use crate::ide::actions::{FAULTS, Menu};
use crate::ide::{Edit, notices};
use crate::syntax::ast::Import;

/// The line in a help such as "add `import Data.List (sort)`".
fn wanted_line(diagnostic: &Diagnostic) -> Option<&str> {
    Some(diagnostic.help.as_deref()?.strip_prefix("add `")?.split_once('`')?.0)
}

impl Menu<'_> {
    pub(super) fn extend_header(&mut self) {
        let (module, range) = (self.module, self.range);
        let here = module.diagnostics.iter().filter(|diagnostic| diagnostic.span.meets(range));
        for (diagnostic, line) in here.filter_map(|it| Some((it, wanted_line(it)?))).take(FAULTS) {
            let edit = match line.split(' ').next() {
                Some("import") => self.import(line),
                Some("{-#") => self.pragma(line),
                _ => None,
            };
            if let Some(edit) = edit {
                self.offer(format!("Add `{line}`"), vec![edit], Some(notices::of_diagnostic(diagnostic)));
            }
        }
    }

    /// It goes before the other pragmas, or else before the code and its comments.
    fn pragma(&self, line: &str) -> Option<Edit> {
        let (module, first) = (self.module, self.tokens.all.first()?.span.start);
        let comments = self.tokens.comments.iter().filter(|it| it.start < first);
        let comments: Vec<_> = comments.filter(|&&it| module.slice(it).starts_with(['{', '-'])).collect();
        let pragma = comments.iter().find(|&&&it| module.slice(it).starts_with("{-#"));
        let start = pragma.or(comments.first()).map_or(first, |it| it.start);
        Some(Edit::new(start as usize..start as usize, line.to_owned() + &self.line_up_with(start)))
    }

    fn import(&self, line: &str) -> Option<Edit> {
        let (module, bump) = (self.module, Bump::new());
        let tree = self.workspace.tree(module, &bump)?;
        if let Some(edit) = tree.imports.iter().find_map(|import| self.longer_list(import, line)) {
            return Some(edit);
        }
        let body = tree.declarations.iter().map(|it| it.span.start).min()?;
        let mut header = self.tokens.all.iter().take_while(|token| token.span.start < body);
        let at = |offset: u32, text: String| Some(Edit::new(offset as usize..offset as usize, text));
        if let Some(last) = header.clone().filter(|token| token.text == "import").last() {
            // It ends before the next line that is indented no further.
            let (text, indent) = (module.text(), self.line_up_with(last.span.start));
            let mut later = self.tokens.from(last.span.end).iter().map(|token| token.span.start);
            let next = later.find(|&start| {
                text.line_of(start) > text.line_of(last.span.start)
                    && self.line_up_with(start).len() <= indent.len()
            });
            return at(self.after_comments(next.unwrap_or(body)), indent + line);
        }
        let indent = self.line_up_with(body);
        let blank = indent.trim_end_matches([' ', '\t']);
        match header.find(|token| token.text == "where") {
            Some(keyword) => at(self.after_comments(keyword.span.end), format!("{blank}{indent}{line}")),
            None => at(self.tokens.all.first()?.span.start, format!("{line}{blank}{indent}")),
        }
    }

    /// Adds the item of `line` to the list of `import`, if both are plain imports of one module.
    fn longer_list(&self, import: &Import<'_>, line: &str) -> Option<Edit> {
        let items = import.items.filter(|_| !import.qualified && !import.hiding)?;
        let list = line.strip_prefix("import ")?.strip_prefix(self.module.slice(import.module.span))?;
        let item = list.strip_prefix(" (")?.strip_suffix(')')?;
        let mut depth = 0;
        let closer = self.tokens.from(import.module.span.end).iter().find(|token| {
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            token.text == ")" && depth == 0
        })?;
        let last = self.tokens.before(closer.span.start)?;
        let comma = if items.is_empty() {
            ""
        } else if last.text == "," {
            " "
        } else {
            ", "
        };
        Some(Edit::new(last.span.end as usize..last.span.end as usize, format!("{comma}{item}")))
    }
}
