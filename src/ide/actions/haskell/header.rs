//! Adding the import that a name lacks, or the extension that a form does.

use bumpalo::Bump;

use crate::core::Namespace;
use crate::diagnostic::{Code, Diagnostic};
use crate::driver::Module;
use crate::haskell::Importable;
use crate::ide::actions::{FAULTS, Menu};
use crate::ide::{Edit, names, notices};
use crate::source::Span;
use crate::syntax::ast::{self, Import};

/// How many modules are offered for one name.
const SUPPLIERS: usize = 4;

/// The pragma in a help such as "add `{-# LANGUAGE LambdaCase #-}`".
fn wanted_pragma(diagnostic: &Diagnostic) -> Option<&str> {
    let (line, _) = diagnostic.help.as_deref()?.strip_prefix("add `")?.split_once('`')?;
    line.starts_with("{-#").then_some(line)
}

impl Menu<'_> {
    pub(super) fn extend_header(&mut self) {
        let (module, range) = (self.module, self.range);
        for diagnostic in module.diagnostics.iter().filter(|it| it.span.meets(range)).take(FAULTS) {
            if let Some(line) = wanted_pragma(diagnostic) {
                // Few use the syntax alone, and we do not check whether a constructor needs more.
                let wider = Some(line.replace("GADTSyntax", "GADTs")).filter(|wider| wider != line);
                wider.as_deref().into_iter().chain([line]).any(|line| {
                    let mends = Some(notices::of_diagnostic(diagnostic));
                    self.pragma(line)
                        .is_some_and(|edit| self.offer(format!("Add `{line}`"), vec![edit], mends))
                });
            } else if diagnostic.code == Code::UnboundName {
                self.offer_imports(diagnostic);
            }
        }
    }

    fn offer_imports(&mut self, unbound: &Diagnostic) -> Option<()> {
        let (module, bump) = (self.module, Bump::new());
        let name = names::bare(module, unbound.span)?;
        let before =
            module.slice(Span { end: name.start, ..unbound.span }).trim_start_matches(['\'', '(', '`']);
        let wanted = |_, other: &str| other == module.slice(name);
        let found =
            self.workspace.catalog(module)?.importable(before.strip_suffix('.'), &wanted, 2 * SUPPLIERS);
        let (tree, enough) = (self.workspace.tree(module, &bump)?, self.actions.len() + SUPPLIERS);
        let count =
            |module: &Module| module.diagnostics.iter().filter(|it| it.code == Code::UnboundName).count();
        // `via` and a foreign call unwrap a newtype, which takes its constructor.
        let mut around = tree.declarations.iter().filter(|it| it.span.encloses(unbound.span));
        let unwraps = around.any(|declaration| {
            let mut words =
                self.tokens.from(declaration.span.start).iter().take_while(|it| it.span.end <= name.start);
            words.any(|word| ["via", "foreign"].contains(&word.text))
        });
        for Importable { mut line, namespace, .. } in found {
            if unwraps && namespace == Namespace::Type && line.ends_with(')') {
                line.insert_str(line.len() - 1, " (..)");
            }
            let title = format!("Add `{line}`");
            // A type and a constructor may share the name, and only one of them is lacking.
            if self.actions.len() < enough
                && self.actions.iter().all(|action| action.title != title)
                && let Some(edit) = self.import(&tree, &line)
                && count(&self.trial(std::slice::from_ref(&edit))) < count(module)
            {
                self.offer(title, vec![edit], Some(notices::of_diagnostic(unbound)));
            }
        }
        Some(())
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

    pub(in crate::ide::actions) fn import(&self, tree: &ast::Module<'_>, line: &str) -> Option<Edit> {
        let module = self.module;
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
