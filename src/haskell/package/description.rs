//! One package, read for one project.

use std::fs;
use std::path::{Path, PathBuf};

use super::compiler::Compiler;
use super::component::{Component, Listing, Role};
use super::condition::Flags;
use super::fields::{self, Fault};
use super::plan::Plan;
use super::settings::Settings;
use super::version::Version;
use super::{Complaints, cabal, hpack};
use crate::haskell::Context;
use crate::source::is_archive;

pub(super) struct Package {
    pub name: String,
    pub version: Version,
    pub description: PathBuf,
    pub folder: PathBuf,
    /// Whether it is the user's own, and not just depended on.
    pub is_local: bool,
    /// Whether a script of its own may add to the options of its build.
    pub has_setup: bool,
    pub compiler: Compiler,
    /// The last is the [stray](Role::Stray) one.
    pub components: Vec<Component>,
}

/// How well a component claims a file. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim {
    pub listing: Listing,
    depth: usize,
    is_hypothetical: bool,
    is_program: bool,
    pub component: usize,
}

impl Package {
    pub fn read(
        context: Context<'_>,
        description: &Path,
        is_local: bool,
        settings: &Settings,
        plan: &Plan,
        complaints: &Complaints,
    ) -> Package {
        let mut fault = Fault::default();
        let yaml = description.with_file_name("package.yaml");
        let source = context.description(description);
        let text = source.as_ref().map_or("", |source| source.text.as_str());
        if source.is_none() {
            fault.note(1, "the file cannot be read");
        }
        // Stack writes the `.cabal` file anew before it reads it.
        let is_derived =
            || settings.is_stack && text.contains("generated from package.yaml") && yaml.is_file();
        let (read, entries) = match description == yaml || is_derived() {
            true => (&*yaml, hpack::entries(context, &yaml, &mut fault)),
            false => (description, fields::parse(text, &mut fault)),
        };
        let name =
            fields::last(&entries, "name").or_else(|| description.file_stem()?.to_str()).unwrap_or_default();
        let mut flags: Flags =
            plan.packages.get(name).map(|planned| planned.flags.clone()).unwrap_or_default();
        flags.extend(settings.options(name, is_local).flat_map(|options| options.flags.clone()));
        // A dependency is read for the table's compiler if it can be, so that it fills the table's gaps.
        let least = if is_local { settings.compiler.max(plan.compiler) } else { Compiler::default() };
        let (mut components, compiler) = cabal::components(&entries, name, &flags, least, &mut fault);
        complaints.add(read, fault);

        let folder = description.parent().unwrap_or(description);
        for component in &mut components {
            for options in settings.options(name, is_local) {
                component.ghc_options.extend_from_slice(&options.ghc_options);
                component.header_folders.extend_from_slice(&options.header_folders);
            }
            anchor(component, folder);
        }
        for index in 0..components.len() {
            let differs =
                |other: &Component| !other.is_hypothetical && compile_apart(&components[index], other);
            components[index].reads_apart = is_local && components.iter().any(differs);
        }
        components.push(Component::default());
        let version = fields::last(&entries, "version").and_then(Version::parse).unwrap_or_default();
        let (name, description, folder) = (name.to_owned(), description.to_owned(), folder.to_owned());
        let has_setup = fields::last(&entries, "build-type").is_some_and(|it| it != "Simple")
            || entries.iter().any(|entry| entry.name == "custom-setup");
        Package { name, version, description, folder, is_local, has_setup, compiler, components }
    }

    pub fn library(&self, name: &str) -> Option<usize> {
        self.components
            .iter()
            .position(|component| matches!(&component.role, Role::Library(own) if own == name))
    }

    /// The component that lists the file, or else the one with the nearest source folder above it.
    pub fn claim(&self, file: &Path) -> Option<Claim> {
        let claims = self.components.iter().enumerate().flat_map(|(index, component)| {
            component.listings(file).map(move |(listing, depth)| Claim {
                listing,
                depth,
                is_hypothetical: component.is_hypothetical,
                is_program: component.role == Role::Program,
                component: index,
            })
        });
        let is_setup = || file.with_extension("") == self.folder.join("Setup");
        claims.min().filter(|claim| claim.listing == Listing::Named || !is_setup())
    }
}

/// Makes the component's folders whole paths.
fn anchor(component: &mut Component, package: &Path) {
    if component.folders.is_empty() {
        component.folders.push(PathBuf::new());
    }
    let searched = component.ghc_options.iter().filter_map(|flag| flag.strip_prefix("-i"));
    let searched = searched.filter(|rest| !rest.is_empty() && !rest.starts_with("nclude"));
    component.folders.extend(searched.flat_map(|folders| folders.split(':')).map(PathBuf::from));
    let is_packed = package.ancestors().any(is_archive);
    for folder in component.folders.iter_mut().chain(&mut component.header_folders) {
        let whole = package.join(&folder);
        *folder = if is_packed { whole } else { fs::canonicalize(&whole).unwrap_or(whole) };
    }
}

/// Whether the two can reach the same file and make different modules of it.
fn compile_apart(one: &Component, other: &Component) -> bool {
    let overlap = |a: &PathBuf| other.folders.iter().any(|b| a.starts_with(b) || b.starts_with(a));
    let options = |it: &Component| (it.extensions(), it.cpp_flags(), it.header_folders.clone());
    let file = |it: &Component, module: &str| {
        it.folders
            .iter()
            .map(|folder| folder.join(module.replace('.', "/") + ".hs"))
            .find(|file| file.is_file())
    };
    let is_replaced = |module: &String| other.lists(module) && file(one, module) != file(other, module);
    one.folders.iter().any(overlap)
        && (options(one) != options(other)
            || one.mixins != other.mixins
            || one.folders != other.folders && one.exposed.iter().chain(&one.hidden).any(is_replaced))
}
