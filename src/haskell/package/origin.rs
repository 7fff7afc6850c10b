//! What a component can import: its own modules, then those that its dependencies expose.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::component::{Component, Role};
use super::project::Provider;
use super::site::Site;
use super::version::Version;
use super::{modules_under, recall};
use crate::haskell::{Context, library};

/// How many libraries a module may be exported again through.
const REEXPORTS: usize = 32;

/// Where a module comes from, if the importer's own folders lack it.
#[derive(Clone)]
pub(in crate::haskell) enum Origin {
    /// A library that is read from source has it, under this name.
    Library(Site, String),
    /// The table has it, under this name.
    Table(String),
    /// The importer's component lists it, so the build makes it from something else.
    Generated,
    /// With the dependency that is likely to have it.
    Unread(Option<String>),
    Refused(Refusal),
}

/// Why GHC would not take an import.
#[derive(Clone)]
pub(in crate::haskell) enum Refusal {
    /// These two libraries expose different modules by its name.
    Ambiguous(String, String),
    /// This library has it, and does not show it.
    Hidden(String),
    /// It names this package, which is no dependency.
    NoDependency(String),
    /// All the dependencies are read, and none has it.
    Absent,
}

impl Origin {
    /// Whether both are sure to be there, and are not one module by two routes.
    fn rivals(&self, other: &Origin) -> bool {
        let is_sure = |origin: &Origin| match origin {
            Origin::Library(..) => true,
            Origin::Table(module) => library::is_in_every_version(module),
            _ => false,
        };
        let is_same = match (self, other) {
            (Origin::Library(a, first), Origin::Library(b, second)) => {
                a.number() == b.number() && first == second
            }
            (Origin::Table(first), Origin::Table(second)) => first == second,
            _ => false,
        };
        is_sure(self) && is_sure(other) && !is_same
    }
}

impl Site {
    /// `only` is the package that the import names.
    pub fn origin(&self, context: Context<'_>, module: &str, only: Option<&str>) -> Origin {
        let is_made = ["Paths_", "PackageInfo_"].iter().any(|start| module.starts_with(start));
        if only.is_none() && (is_made || self.component().lists(module)) {
            return Origin::Generated;
        }
        let key = (self.number(), module.to_owned(), only.map(str::to_owned));
        recall(&context.packages.origins, &key, || {
            self.among_dependencies(context, module, only, 0)
                .unwrap_or_else(|| self.undeclared(context, module, only))
        })
    }

    /// The modules that it can import, each with its file unless it is the table's.
    pub fn modules(&self, context: Context<'_>) -> BTreeMap<String, Option<PathBuf>> {
        let Component { dependencies, mixins, .. } = self.component();
        let mut names: Vec<String> = mixins.iter().flat_map(|mixin| mixin.names()).cloned().collect();
        let has = |package| package == "base" || dependencies.iter().any(|it| it.name.package == package);
        let packages: Vec<_> = library::Package::all().filter(|package| has(package.name())).collect();
        let tabled = library::Module::all().filter(|module| packages.contains(&module.package()));
        names.extend(tabled.map(|module| module.name.to_owned()));
        for library in dependencies.iter().filter_map(|it| self.library(context, &it.name)) {
            let Component { exposed, reexports, exposes_all, folders, .. } = library.component();
            names.extend(exposed.iter().chain(reexports.iter().map(|it| &it.name)).cloned());
            names.extend(modules_under(if *exposes_all { folders } else { &[] }));
        }
        let file = |site: &Site, module: &str| {
            context.find_module(site.folders(), module, false).map(|file| context.as_read_by(site, file))
        };
        let supplied = names.into_iter().filter_map(|name| match self.origin(context, &name, None) {
            Origin::Library(library, original) => Some((name, Some(file(&library, &original)?))),
            Origin::Table(_) => Some((name, None)),
            _ => None,
        });
        let own =
            modules_under(self.folders()).into_iter().filter_map(|name| Some((file(self, &name)?, name)));
        supplied.chain(own.map(|(file, name)| (name, Some(file)))).collect()
    }

    fn among_dependencies(
        &self,
        context: Context<'_>,
        module: &str,
        only: Option<&str>,
        depth: usize,
    ) -> Option<Origin> {
        let Component { dependencies, mixins, .. } = self.component();
        let names = dependencies.iter().map(|dependency| &dependency.name);
        let mut found: Vec<(&str, Origin)> = Vec::new();
        for name in names.filter(|name| only.is_none_or(|only| only == name.package || only == name.library))
        {
            let mut own = mixins.iter().filter(|mixin| mixin.name == *name).peekable();
            let plain = own.peek().is_none().then_some(module);
            for original in own.filter_map(|mixin| mixin.original(module)).chain(plain) {
                let origin = match self.provider(context, &name.package) {
                    Provider::Source(_) => {
                        self.library(context, name).and_then(|it| it.exposed(context, original, depth))
                    }
                    Provider::Table if library::package_of(original) == Some(&name.package) => {
                        Some(Origin::Table(original.to_owned()))
                    }
                    Provider::Unread if original != module => {
                        Some(Origin::Unread(Some(name.package.clone())))
                    }
                    _ => None,
                };
                found.extend(origin.map(|origin| (&*name.library, origin)));
            }
        }
        // Another version of the table's package may have given the module up.
        found.sort_by_key(|(_, origin)| matches!(origin, Origin::Table(_)));
        let ((first, origin), others) = found.split_first()?;
        Some(match others.iter().find(|(_, other)| depth == 0 && origin.rivals(other)) {
            Some((second, _)) => {
                Origin::Refused(Refusal::Ambiguous((*first).to_owned(), (*second).to_owned()))
            }
            None => origin.clone(),
        })
    }

    /// What this library gives its users under the name `module`.
    fn exposed(&self, context: Context<'_>, module: &str, depth: usize) -> Option<Origin> {
        let component = self.component();
        let has_file = |module: &str| {
            component.exposes_all && context.find_module(self.folders(), module, false).is_some()
        };
        if let Some(reexport) = component.reexports.iter().find(|reexport| reexport.name == module) {
            let (original, only) = (&reexport.original, reexport.package.as_deref());
            if only.is_none_or(|only| only == self.package.name)
                && (component.lists(original) || has_file(original))
            {
                return Some(Origin::Library(self.clone(), original.clone()));
            }
            let found =
                (depth < REEXPORTS).then(|| self.among_dependencies(context, original, only, depth + 1));
            return Some(
                found.flatten().unwrap_or_else(|| Origin::Unread(self.suspect(context, original, only))),
            );
        }
        let is_exposed =
            component.exposed.contains(module) || !component.hidden.contains(module) && has_file(module);
        is_exposed.then(|| Origin::Library(self.clone(), module.to_owned()))
    }

    /// A module that no dependency is seen to have. The table's is taken if it can be no namesake.
    fn undeclared(&self, context: Context<'_>, module: &str, only: Option<&str>) -> Origin {
        if self.component().role == Role::Stray {
            let packages = std::iter::once(&self.package).chain(&self.project.members);
            let libraries =
                packages.filter_map(|package| Some(self.at(package, package.library(&package.name)?)));
            let mut libraries =
                libraries.filter(|library| only.is_none_or(|only| only == library.package.name));
            // A library's own Prelude is for those who ask for it.
            if let Some(origin) =
                libraries.find_map(|it| it.exposed(context, module, 0)).filter(|_| module != "Prelude")
            {
                return origin;
            }
        }
        let is_taken = library::package_of(module).is_some_and(|package| {
            let is_sure = package == "base" && module != "Prelude" || self.unread(context).next().is_none();
            is_sure
                && only.is_none_or(|only| only == package)
                && self.component().range(package).is_none()
                && matches!(self.provider(context, package), Provider::Table)
        });
        if is_taken {
            return Origin::Table(module.to_owned());
        }
        let refusal = self.refusal(context, module, only);
        refusal.map_or_else(|| Origin::Unread(self.suspect(context, module, only)), Origin::Refused)
    }

    /// Why a module that no dependency is seen to expose is not just in one that we have not read.
    fn refusal(&self, context: Context<'_>, module: &str, only: Option<&str>) -> Option<Refusal> {
        let names = self.component().dependencies.iter().map(|dependency| &dependency.name);
        let names: Vec<_> = names
            .filter(|name| only.is_none_or(|only| only == name.package || only == name.library))
            .collect();
        if !self.is_built_plainly() {
            return None;
        } else if let Some(only) = only.filter(|&only| names.is_empty() && only != self.package.name) {
            return Some(Refusal::NoDependency(only.to_owned()));
        }
        let (mut hider, mut is_complete) = (None, true);
        for name in names {
            let has_it = match self.provider(context, &name.package) {
                Provider::Source(_) => {
                    let library = self.library(context, name).filter(|it| !it.component().has_signatures)?;
                    library.has_module(context, module)
                }
                Provider::Table => {
                    let tabled = library::version(&name.package).and_then(Version::parse)?;
                    is_complete &= library::is_tracked(&name.package)
                        && self.component().range(&name.package)?.contains(&tabled);
                    library::package_of(module) == Some(&name.package)
                }
                Provider::Unread => return None,
            };
            hider = hider.or(has_it.then(|| Refusal::Hidden(name.library.clone())));
        }
        // Each GHC has new modules under its own name.
        hider.or((is_complete && !module.starts_with("GHC.")).then_some(Refusal::Absent))
    }

    fn has_module(&self, context: Context<'_>, module: &str) -> bool {
        let component = self.component();
        component.lists(module)
            || component.lists_all && context.find_module(self.folders(), module, false).is_some()
    }

    fn unread(&self, context: Context<'_>) -> impl Iterator<Item = &str> {
        let names = self.component().dependencies.iter().map(|dependency| &*dependency.name.package);
        names.filter(move |name| matches!(self.provider(context, name), Provider::Unread))
    }

    /// The unread dependency that is likeliest to have the module, going by their names.
    fn suspect(&self, context: Context<'_>, module: &str, only: Option<&str>) -> Option<String> {
        let mut unread: Vec<&str> = self.unread(context).collect();
        unread.sort_unstable();
        unread.dedup();
        // The top of the hierarchy says little.
        let tops = ["Data.", "Text.", "Control.", "System.", "Network.", "Test."];
        let spelled = tops
            .iter()
            .find_map(|top| module.strip_prefix(top))
            .unwrap_or(module)
            .to_lowercase()
            .replace('.', "");
        let likeness = |package: &str| {
            let lower = package.to_lowercase();
            let (found, others): (Vec<&str>, _) = lower.split('-').partition(|word| spelled.contains(word));
            (found.concat().len(), std::cmp::Reverse(others.len()))
        };
        let alike =
            unread.iter().copied().max_by_key(|package| likeness(package)).filter(|it| likeness(it).0 > 2);
        let known = only.or(library::package_of(module)).filter(|package| unread.contains(package));
        known.or(alike).or(if let [one] = unread[..] { Some(one) } else { None }).map(str::to_owned)
    }
}
