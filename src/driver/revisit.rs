//! Going back to a module that has been checked, as an editor does. None of it changes the workspace.

use std::path::Path;
use std::sync::Arc;

use bumpalo::Bump;

use super::language::{Exports, Input};
use super::pipeline::{File, guard, verify};
use super::{Import, Module, Supply, Verdict, Workspace, haskell, lac};
use crate::elab::{Advisor, Imports};
use crate::source::Decoded;
use crate::syntax::ast;

impl Workspace {
    /// What `module` would be with another text. Its imports are taken from `imports`, by name.
    pub fn variant(&self, module: &Module, text: String, imports: &[Import]) -> Module {
        let source = Arc::new(Decoded::from_buffer(text));
        let file = File { path: module.path.clone(), language: module.language, source };
        let parsed = self.environment.parse_file(&file);
        let import = |(name, span): (&str, _)| {
            let known = imports.iter().find(|import| import.name == name);
            Import {
                name: name.to_owned(),
                span,
                supply: known.map_or(Supply::Missing, |it| it.supply.clone()),
            }
        };
        let imports = parsed.iter().flat_map(|parsed| parsed.imports()).map(import).collect();
        self.environment.finish(file, parsed, imports)
    }

    /// The surface tree once more, with the module's own names. `None` if parsing crashes.
    pub fn tree<'a>(&self, module: &Module, bump: &'a Bump) -> Option<ast::Module<'a>> {
        let (names, diagnostics) = (&mut module.program.store.names.clone(), &mut Vec::new());
        let input = Input { path: &module.path, text: module.text().as_str(), bump, names, diagnostics };
        guard(|| self.environment.parse(module.language, input).0).ok()
    }

    /// Whether the file has one of `words` anywhere in its text. Takes a path from [`super::identify`].
    pub fn mentions(&self, path: &Path, words: &[&str]) -> bool {
        let source = self.environment.files.read(path);
        source.is_ok_and(|source| words.iter().any(|word| source.text.as_str().contains(word)))
    }
}

impl Module {
    /// Runs the kernel now, on a copy, unless checking crashed.
    pub fn verify(&self) -> Verdict {
        match &self.verdict {
            Verdict::Crashed(message) => Verdict::Crashed(message.clone()),
            _ => verify(&mut self.program.clone()),
        }
    }

    /// Asks about the module's holes, in the scope that its imports gave it.
    pub fn advise<R>(&self, ask: impl FnOnce(&mut Advisor<'_>) -> R) -> R {
        let work = |imports: &dyn Imports| {
            ask(&mut Advisor::new(&self.program, &self.facts, imports, self.style(), &Bump::new()))
        };
        match self.exports() {
            Some(Exports::Haskell(exports)) => work(exports.imports()),
            _ => work(&lac::scope(&self.key, &self.imports).0),
        }
    }

    /// Whether a Haskell module exports the type `name` that the module with the key `home` declares.
    pub fn exports_type(&self, name: &str, home: &str) -> bool {
        haskell::declarer(self, name) == Some(home)
    }
}
