//! Imports in `.lac`.
//!
//! An import supplies all that its module declares, and nothing that the module itself imports.
//! Imports hide the prelude, and a name that two of them supply is ambiguous, unless it says which:
//! `T#"Data.Vec"`.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::language::{Exports, file_name};
use super::module::{Import, Module, Prelude, Supply};
use crate::core::{Global, Namespace};
use crate::diagnostic::{Code, Diagnostic};
use crate::elab::{Imports, Lookup, Source};

/// No file has this key, since those of files are absolute.
pub(super) const PRELUDE: &str = "Prelude";

/// Runs `work` with what the imports of a module supply, in either language.
pub(super) fn in_scope<R>(
    exports: &Exports,
    key: &str,
    imports: &[Import],
    prelude: Option<Prelude>,
    work: impl FnOnce(&dyn Imports) -> R,
) -> R {
    match exports {
        Exports::Haskell(exports) => work(exports.imports()),
        Exports::Lac(_) => work(&scope(key, imports, prelude).0),
    }
}

/// What `imports` supply to the module with this key, and an error for each that fails.
pub(super) fn scope<'u>(
    key: &str,
    imports: &'u [Import],
    prelude: Option<Prelude>,
) -> (impl Imports + use<'u>, Vec<Diagnostic>) {
    let mut scope = Scope { modules: Vec::new(), failed: None, prelude };
    let (mut diagnostics, mut seen, mut in_cycle) = (Vec::new(), FxHashSet::default(), false);
    let mut keys = FxHashSet::default();
    for import in imports.iter().filter(|import| seen.insert(&import.name)) {
        let Import { name, span, supply } = import;
        let error = |message: String| Diagnostic::new(Code::Import, *span, message);
        match supply {
            Supply::Module(module) => {
                if keys.insert(&module.key) {
                    scope.modules.push((name, module));
                }
                continue;
            }
            // The parser has reported a name that is missing.
            Supply::Missing if name == "_" => {}
            Supply::Missing => {
                diagnostics.push(error(format!("cannot find the module `{name}`")).help(format!(
                    "it should be {}, beside this file or under a folder given with --include",
                    file_name(name)
                )))
            }
            Supply::Unreadable(why) => {
                diagnostics.push(error(format!("cannot read the module `{name}`: {why}")))
            }
            Supply::Cycle(_) if std::mem::replace(&mut in_cycle, true) => {}
            Supply::Cycle(path) if path == Path::new(key) => {
                diagnostics.push(error(format!("`{name}` imports itself, which makes a cycle")));
            }
            Supply::Cycle(_) => diagnostics.push(
                error(format!("importing `{name}` makes a cycle"))
                    .label("its imports lead back to this module")
                    .help("move what these modules share into one that imports none of them"),
            ),
        }
        scope.failed.get_or_insert(name);
    }
    (scope, diagnostics)
}

struct Scope<'u> {
    modules: Vec<(&'u str, &'u Module)>,
    /// The first import that supplied nothing.
    failed: Option<&'u str>,
    prelude: Option<Prelude>,
}

impl Scope<'_> {
    fn prelude(&self) -> Option<&'static Module> {
        self.prelude.map(|prelude| &**prelude())
    }

    fn not_found(&self, name: &str) -> Lookup<'static> {
        self.failed.map_or(Lookup::Missing, |module| {
            Lookup::Unknown(format!("`{name}` may come from `{module}`, which could not be imported"))
        })
    }
}

impl Imports for Scope<'_> {
    fn lookup(&self, namespace: Namespace, _: Option<&str>, name: &str) -> Lookup<'_> {
        if let Some((stem, rest)) = name.split_once("#\"")
            && let Some((from, equation)) = rest.split_once('"')
        {
            let imported = self.modules.iter().find(|(name, _)| *name == from).map(|&(_, module)| module);
            let module = imported.or_else(|| self.prelude().filter(|_| from == PRELUDE));
            let found = module.and_then(|it| Some((it, find(it, namespace, &format!("{stem}{equation}"))?)));
            return found
                .map_or_else(|| self.not_found(name), |(it, global)| Lookup::Found(it.as_source(), global));
        }
        let mut found = self
            .modules
            .iter()
            .filter_map(|&(from, module)| Some((from, module, find(module, namespace, name)?)));
        if let Some((first, module, global)) = found.next() {
            let mut suppliers: Vec<String> = found.map(|(from, ..)| from.to_owned()).collect();
            if suppliers.is_empty() {
                return Lookup::Found(module.as_source(), global);
            }
            suppliers.insert(0, first.to_owned());
            return Lookup::Ambiguous(suppliers);
        }
        if let Some(prelude) = self.prelude()
            && let Some(global) = find(prelude, namespace, name)
        {
            return Lookup::Found(prelude.as_source(), global);
        }
        self.not_found(name)
    }

    fn names(&self, namespace: Namespace) -> Vec<&str> {
        let modules = self.modules.iter().map(|&(_, module)| module).chain(self.prelude());
        let names = modules.flat_map(|Module { program, .. }| {
            let declared = program.declarations.iter().map(|&global| &program.store.globals[global]);
            declared
                .filter(|info| info.definition.namespace() == namespace)
                .map(|info| program.store.text(info.name))
        });
        names.collect()
    }

    fn modules(&self) -> Vec<Source<'_>> {
        self.modules.iter().map(|(_, module)| module.as_source()).collect()
    }

    fn is_incomplete(&self) -> bool {
        self.failed.is_some()
    }
}

pub(super) fn find(module: &Module, namespace: Namespace, name: &str) -> Option<Global> {
    let store = &module.program.store;
    let name = store.names.find(name)?;
    let Some(Exports::Lac(index)) = module.exports() else { return None };
    let entry = |&global: &Global| {
        ((store.globals[global].definition.namespace(), store.globals[global].name), global)
    };
    index
        .get_or_init(|| module.program.declarations.iter().map(entry).collect())
        .get(&(namespace, name))
        .copied()
}
