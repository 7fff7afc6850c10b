//! The printed core, with the imports that it needs to read back.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::Report;
use crate::core::{Definition, Global, Namespace, Origin, print};
use crate::driver::{Language, Module, Supply, lac};

impl Report {
    /// The explicit core. That of a `.lac` module is itself a `.lac` program.
    pub fn core(&self) -> String {
        let Module { program, language, .. } = &*self.module;
        let style = self.module.style();
        let imports = if *language == Language::Lac { needed_imports(&self.module) } else { Vec::new() };
        if let Some(query) = self.query() {
            return query.global.map_or_else(String::new, |global| {
                print::definition(program, global, style, &|global| {
                    module_to_name(&self.module, &imports, global)
                })
            });
        }

        let mut text: String = imports.iter().flat_map(|(name, _)| ["import ", name, "\n"]).collect();
        // It also decides which declarations form a group, and so what can be promoted where.
        if program.poly_kinds && *language == Language::Lac {
            text += "option poly_kinds\n";
        }
        if !text.is_empty() {
            text.push('\n');
        }
        text + &print::program(program, style, &|global| module_to_name(&self.module, &imports, global))
    }
}

/// The imports that succeeded, and then the modules behind them whose declarations reached this one.
fn needed_imports(module: &Module) -> Vec<(String, &Module)> {
    let store = &module.program.store;
    let mentioned: FxHashSet<&str> = (store.globals.iter())
        .filter_map(
            |(_, info)| if let Origin::Imported(key) = info.origin { Some(store.text(key)) } else { None },
        )
        .collect();
    let (mut names, mut seen, mut importers) = (Vec::new(), FxHashSet::default(), vec![module]);
    let mut next = 0;
    while let Some(importer) = importers.get(next).copied() {
        for import in &importer.imports {
            let Supply::Module(imported) = &import.supply else { continue };
            if !seen.insert(&imported.key) {
                continue;
            }
            if next == 0 {
                names.push((import.name.clone(), &**imported));
            } else if mentioned.contains(imported.key.as_str()) {
                let name = name_beside(&module.path, &imported.path).unwrap_or_else(|| import.name.clone());
                names.push((name, &**imported));
            }
            importers.push(imported);
        }
        next += 1;
    }
    names
}

/// The module that must be named with an imported declaration, because another import has its name too.
fn module_to_name(module: &Module, imports: &[(String, &Module)], global: Global) -> Option<String> {
    let store = &module.program.store;
    let (info, name) = (&store.globals[global], store.text(store.globals[global].name));
    let Origin::Imported(home) = info.origin else { return None };
    // A struct and its constructor are spelled alike.
    let namespaces = match info.definition {
        Definition::Struct { .. } => [Namespace::Type, Namespace::Term],
        ref definition => [definition.namespace(); 2],
    };
    let (homes, others): (Vec<_>, Vec<_>) =
        imports.iter().partition(|(_, import)| import.key == store.text(home));
    let has_name =
        |import: &Module| namespaces.iter().any(|&namespace| lac::find(import, namespace, name).is_some());
    let module = homes.first().map_or(store.text(home), |(name, _)| name);
    others.iter().any(|(_, import)| has_name(import)).then(|| module.to_owned())
}

/// What `importer` calls a module that lies in its folder or below.
fn name_beside(importer: &Path, module: &Path) -> Option<String> {
    let relative = module.strip_prefix(importer.parent()?).ok()?.with_extension("");
    let parts: Option<Vec<&str>> = relative.iter().map(|part| part.to_str()).collect();
    Some(parts?.join("."))
}
