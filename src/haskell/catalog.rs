//! What a module could import and does not, for an editor.
//!
//! The modules in its sight are many, so none is checked for this. Each is parsed once for its [`Outline`].

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use bumpalo::Bump;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::library::{self, Versions};
use super::package::modules_under;
use super::suggest::{abbreviates, import_line, is_alike, is_inner, obscurity};
use super::{Context, Exports, Header};
use crate::core::Namespace;
use crate::source::{Decoded, Name, Names, guard};
use crate::syntax::ast::{self, DeclarationForm};

#[derive(Default)]
pub(super) struct Outlines(Mutex<FxHashMap<PathBuf, Kept>>);

/// A file's outline, with the text that it is of.
type Kept = (Arc<Decoded>, Arc<Outline>);

/// What a module's text alone shows of its imports and exports.
#[derive(Default)]
struct Outline {
    imports: Vec<String>,
    exports: Vec<Outlined>,
}

struct Outlined {
    namespace: Namespace,
    name: String,
    parent: Option<String>,
}

/// A name, and the import that would bring it into scope.
pub(crate) struct Importable {
    pub namespace: Namespace,
    pub name: String,
    pub module: String,
    pub line: String,
}

/// What one module can import.
pub(crate) struct Catalog<'c> {
    pub context: Context<'c>,
    pub header: &'c Header,
    pub exports: &'c Exports,
}

impl Catalog<'_> {
    /// The other modules in its sight, each with its file unless it is the table's.
    pub fn modules(&self) -> BTreeMap<String, Option<PathBuf>> {
        let Catalog { context, header, .. } = *self;
        let mut modules = match &header.site {
            Some(site) => site.modules(context),
            None => library::Module::all().map(|module| (module.name.to_owned(), None)).collect(),
        };
        let folders = [header.root.as_slice(), context.include].concat();
        let beside = modules_under(if header.site.is_some() { context.include } else { &folders });
        modules.extend(beside.into_iter().map(|name| {
            let file = context.find_module(&folders, &name, false);
            (name, file)
        }));
        modules.retain(|name, _| *name != header.name && name != "Main" && name != "Setup");
        modules
    }

    /// The names that are `wanted` and are not in scope, at most `limit` and the likeliest first: those of the
    /// modules that it imports already, then of other sources, then of the table.
    pub fn importable(
        &self,
        qualifier: Option<&str>,
        wanted: &dyn Fn(Namespace, &str) -> bool,
        limit: usize,
    ) -> Vec<Importable> {
        let (scope, mut found) = (&self.exports.scope, Vec::new());
        let mut add = |module: &str, namespace, name: &str, parent: Option<&str>| {
            let is_known =
                |it: &Importable| (it.namespace, &*it.name, &*it.module) == (namespace, name, module);
            if found.len() < limit
                && scope.offers(namespace, qualifier, name).is_empty()
                && !found.iter().any(is_known)
            {
                let line = import_line(module, qualifier, namespace, name, parent);
                found.push(Importable { namespace, name: name.to_owned(), module: module.to_owned(), line });
            }
        };
        let mut near = FxHashSet::default();
        for import in scope.imports.iter().filter(|import| is_alike(import, qualifier)) {
            let mut offers = import.supplier.all();
            offers.retain(|&(namespace, name, _)| wanted(namespace, name));
            offers.sort_by_key(|&(_, name, _)| (name.len(), name));
            for (namespace, name, offer) in offers {
                near.insert((namespace, name));
                add(&import.name, namespace, name, offer.parent().map(|parent| parent.name));
            }
        }

        let (modules, is_fitting) =
            (self.modules(), |module: &str| qualifier.is_none_or(|it| abbreviates(it, module)));
        let outline = |(name, file): (_, &Option<PathBuf>)| Some((name, self.outline(file.as_ref()?)?));
        let outlines: Vec<(&String, Arc<Outline>)> = modules.par_iter().filter_map(outline).collect();
        let importers = importers(&self.header.name, &outlines);
        let open =
            outlines.iter().filter(|(module, _)| is_fitting(module) && !importers.contains(&***module));
        let mut sourced: Vec<_> = open
            .flat_map(|(module, outline)| outline.exports.iter().map(move |export| (*module, export)))
            .filter(|(_, export)| wanted(export.namespace, &export.name))
            .collect();
        sourced.sort_by_key(|(module, export)| (is_inner(module), export.name.len(), module.len()));
        for (module, Outlined { namespace, name, parent }) in sourced {
            add(module, *namespace, name, parent.as_deref());
        }

        let tabled = modules.iter().filter(|(name, file)| file.is_none() && is_fitting(name));
        let mut tabled: Vec<_> = tabled
            .filter_map(|(name, _)| library::Module::named(name))
            .flat_map(|module| module.exports().map(move |export| (module, export)))
            .filter(|(_, it)| {
                it.versions != Versions::Newer && wanted(it.entity.namespace(), it.entity.name())
            })
            .collect();
        // A file in no package is sure to have only GHC's own libraries, and those that it uses already.
        let used: Vec<_> = scope.imports.iter().filter_map(|it| library::package_of(&it.name)).collect();
        let is_sure = |module: &library::Module| {
            module.package().is_tracked() || used.contains(&module.package().name())
        };
        if self.header.site.is_none() && tabled.iter().any(|(module, _)| is_sure(module)) {
            tabled.retain(|(module, _)| is_sure(module));
        }
        tabled.sort_by_key(|&(module, export)| (obscurity(module, export), export.entity.name().len()));
        for (module, library::Export { entity, parent, .. }) in tabled {
            // Many modules export the same name, and the first of them is enough.
            if near.insert((entity.namespace(), entity.name())) {
                add(module.name, entity.namespace(), entity.name(), parent.map(library::Entity::name));
            }
        }
        found
    }

    fn outline(&self, file: &Path) -> Option<Arc<Outline>> {
        let known = || self.context.packages.outlines.0.lock().unwrap_or_else(PoisonError::into_inner);
        let source = self.context.files.read(file).ok()?;
        if let Some((_, outline)) = known().get(file).filter(|(then, _)| *then == source) {
            return Some(outline.clone());
        }
        let read = || {
            let (bump, mut names) = (Bump::new(), Names::default());
            let tree =
                super::parse(self.context, file, source.text.as_str(), &bump, &mut names, &mut Vec::new()).0;
            Outline::of(&tree, &names)
        };
        let outline = Arc::new(guard(read).unwrap_or_default());
        known().insert(file.to_owned(), (source, outline.clone()));
        Some(outline)
    }
}

/// The modules that lead to `module`, which it cannot import in turn.
fn importers<'o>(module: &'o str, outlines: &'o [(&String, Arc<Outline>)]) -> FxHashSet<&'o str> {
    let mut direct = FxHashMap::<&str, Vec<&str>>::default();
    for (name, outline) in outlines {
        outline.imports.iter().for_each(|imported| direct.entry(imported).or_default().push(name));
    }
    let (mut found, mut pending) = (FxHashSet::default(), vec![module]);
    while let Some(next) = pending.pop() {
        pending.extend(direct.get(next).into_iter().flatten().filter(|&&importer| found.insert(importer)));
    }
    found
}

impl Outline {
    fn of(tree: &ast::Module<'_>, names: &Names) -> Outline {
        let mut declared: Vec<(Namespace, Name, Option<Name>)> = Vec::new();
        for declaration in &tree.declarations {
            let (header, members): (_, Vec<Name>) = match declaration.form {
                DeclarationForm::Data(data) => {
                    let own = |it: &ast::DataConstructor<'_>| {
                        it.labels.iter().chain([&it.name]).map(|it| it.name).collect::<Vec<_>>()
                    };
                    (&data.header, data.constructors.iter().flat_map(own).collect())
                }
                DeclarationForm::Class(class) => {
                    (&class.header, class.methods.iter().map(|it| it.label.name).collect())
                }
                DeclarationForm::Alias(alias) => (&alias.header, Vec::new()),
                DeclarationForm::Family(family) => (&family.header, Vec::new()),
                DeclarationForm::Equations(&ast::Equations { name, .. })
                | DeclarationForm::Val(&ast::Field { label: name, .. }) => {
                    declared.push((Namespace::Term, name.name, None));
                    continue;
                }
                _ => continue,
            };
            declared.push((Namespace::Type, header.name.name, None));
            declared
                .extend(members.into_iter().map(|member| (Namespace::Term, member, Some(header.name.name))));
        }
        let mut exported = Vec::new();
        for export in tree.exports.unwrap_or_default() {
            match export {
                ast::Export::Item(item) => {
                    let (name, members) = (item.name.name, item.members.iter());
                    exported.push((item.namespace.unwrap_or(Namespace::Type), name, None));
                    exported.extend(members.map(|member| (Namespace::Term, member.name, Some(name))));
                    exported.extend(declared.iter().filter(|it| item.all_members && it.2 == Some(name)));
                }
                // A module that it exports and does not import is itself.
                ast::Export::Module(module) => {
                    let is_it =
                        |import: &ast::Import<'_>| import.alias.unwrap_or(import.module.name) == module.name;
                    exported.extend(declared.iter().filter(|_| !tree.imports.iter().any(is_it)));
                }
            }
        }
        let text = |name| names.text(name).to_owned();
        let outlined = |(namespace, name, parent): (_, _, Option<_>)| Outlined {
            namespace,
            name: text(name),
            parent: parent.map(text),
        };
        Outline {
            imports: tree.imports.iter().map(|import| text(import.module.name)).collect(),
            exports: if tree.exports.is_some() { exported } else { declared }
                .into_iter()
                .map(outlined)
                .collect(),
        }
    }
}
