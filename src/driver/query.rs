//! Asking about one type or term. It becomes one more declaration, at the end of the module that gives
//! its scope, and its text is put after that module's.

use std::sync::Arc;

use super::language::Input;
use super::module::Module;
use super::parsed::File;
use super::pipeline;
use super::workspace::Workspace;
use crate::core::Global;
use crate::source::{Decoded, Name, Span, Text};
use crate::syntax::ast::{self, DeclarationForm};
use crate::syntax::lac;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Type,
    Term,
}

/// A module with a question appended.
pub(crate) struct Query {
    pub subject: Subject,
    /// Whether there is a kind or type to analyze it against.
    pub is_analysis: bool,
    /// The type or term, and on a line of its own what it is analyzed against.
    pub text: Text,
    /// Where that text starts in the module's.
    pub start: u32,
    /// Absent only if checking crashed.
    pub global: Option<Global>,
}

impl Workspace {
    /// Synthesizes `text` in the scope of `scope`, or analyzes it if there is something to do so `against`.
    pub fn query(
        &self,
        scope: &Module,
        subject: Subject,
        text: &str,
        against: Option<&str>,
    ) -> (Module, Query) {
        let environment = &self.environment;
        let own = Text::new(against.map_or_else(|| text.to_owned(), |against| format!("{text}\n{against}")));
        let start = scope.text().as_str().len() + 1;
        let end = start + text.len();
        let whole = Text::new(format!("{}\n{}", scope.text().as_str(), own.as_str()));
        let source = Arc::new(Decoded { text: whole, flaw: None });
        let file = File { path: scope.path.clone(), language: scope.language, source };

        let parsed = file.parse_with(|mut input| {
            let bump = input.bump;
            let (mut tree, header) = environment.parse(scope.language, input.up_to(start - 1));
            let name = ast::Ident { name: Name::QUERY, span: Span::new(start, end) };
            let whole = input.text.len();
            let result =
                against.map(|_| &*bump.alloc(environment.parse_type(&header, input.up_to(whole), end + 1)));
            let form = match subject {
                Subject::Type => {
                    let body = environment.parse_type(&header, input.up_to(end), start);
                    let header = ast::Header { name, parameters: &[], invisible: &[], result };
                    DeclarationForm::Alias(bump.alloc(ast::Alias { header, body }))
                }
                Subject::Term => {
                    let body =
                        lac::parse_term(&input.text[..end], start, bump, input.names, input.diagnostics);
                    DeclarationForm::Def(bump.alloc(ast::Def { name, parameters: &[], result, body }))
                }
            };
            tree.declarations.push(ast::Declaration { span: Span::new(start, whole), form });
            (tree, header)
        });
        let module = pipeline::check(environment, &file, parsed, scope.imports.clone(), scope.prelude);
        let store = &module.program.store;
        let mut declarations = module.program.declarations.iter().copied();
        let global = declarations.rfind(|&global| store.globals[global].name == Name::QUERY);
        (module, Query { subject, is_analysis: against.is_some(), text: own, start: start as u32, global })
    }
}

impl<'a> Input<'_, 'a> {
    fn up_to(&mut self, end: usize) -> Input<'_, 'a> {
        let Input { path, text, bump, .. } = *self;
        Input { path, text: &text[..end], bump, names: self.names, diagnostics: self.diagnostics }
    }
}
