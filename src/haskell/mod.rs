//! Haskell's packages, modules, imports and exports.
//!
//! A name comes from a module that we can read, from the embedded table of libraries, or from somewhere
//! that we cannot see. The last is no error: see [`scope`].

mod exports;
mod library;
mod package;
mod scope;
pub(crate) mod syntax;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use exports::{Exports, declarer};
pub(crate) use package::Packages;
use package::Placement;
use rustc_hash::{FxHashMap, FxHashSet};
use scope::Scope;

use self::syntax::{Dialect, Extension, Extensions, Route, Unseen};
use crate::driver::language::{Environment, Input, Language, Unit};
use crate::elab::{self, Elaborated};
use crate::syntax::ast;

/// A module's name and extensions, and its place in a package.
pub(crate) struct Header {
    name: String,
    extensions: Extensions,
    unseen: Option<Unseen>,
    placement: Arc<Placement>,
    /// The folder that its name is a path from.
    root: PathBuf,
    /// The imports that are not plain.
    routes: FxHashMap<String, Route>,
}

impl Header {
    pub fn reads_like(&self, other: &Header) -> bool {
        // A macro may be defined anywhere.
        !self.extensions.has(Extension::Cpp)
            && (self.extensions, &self.unseen) == (other.extensions, &other.unseen)
    }
}

pub(crate) fn parse<'a>(environment: &Environment, input: Input<'_, 'a>) -> (ast::Module<'a>, Header) {
    let Input { path, text, bump, names, diagnostics } = input;
    let placement = environment.haskell.place(&environment.files, path);

    let mut dialect = Dialect { literate: Language::is_literate(path), ..placement.dialect.clone() };
    environment.settings.extensions.iter().for_each(|name| dialect.extensions.set(name));

    let folder = path.parent().unwrap_or(path);
    let header = |name: &str| {
        let elsewhere = placement.header_folders.iter().chain(&environment.settings.include);
        let mut folders = std::iter::once(folder).chain(elsewhere.map(PathBuf::as_path));
        let found = folders.find_map(|folder| environment.files.find(&folder.join(name)))?;
        Some(environment.files.read(&found).ok()?.text.as_str().to_owned())
    };
    let syntax::Parsed { module, name, routes, extensions, unseen } =
        syntax::parse_module(text, &dialect, &header, bump, names, diagnostics);

    let name = name.map_or("Main", |name| names.text(name)).to_owned();
    let up = |folder: &Path, part| folder.ends_with(part).then(|| folder.parent().map(Path::to_owned))?;
    let root = name.rsplit('.').skip(1).try_fold(folder.to_owned(), |folder, part| up(&folder, part));
    let routes = module.imports.iter().zip(routes).filter(|&(_, route)| route != Route::Plain);
    let routes = routes.map(|(import, route)| (names.text(import.module.name).to_owned(), route)).collect();
    let root = root.unwrap_or_else(|| folder.to_owned());
    (module, Header { name, extensions, unseen, placement, root, routes })
}

pub(crate) fn parse_type<'a>(header: &Header, input: Input<'_, 'a>, start: usize) -> ast::Type<'a> {
    syntax::parse_type(input.text, start, header.extensions, input.bump, input.names, input.diagnostics)
}

pub(crate) fn locate(
    environment: &Environment,
    header: &Header,
    importer: &Path,
    module: &str,
) -> Option<PathBuf> {
    let Placement { own_folders, dependency_folders, .. } = &*header.placement;
    let route = header.routes.get(module).copied().unwrap_or(Route::Plain);
    let own =
        std::iter::once(&header.root).chain(own_folders.iter().filter(|&folder| *folder != header.root));
    let own = own.filter(|_| route != Route::OtherPackage);
    let endings: &[&str] =
        if route == Route::Boot { &["hs-boot", "lhs-boot", "hs", "lhs"] } else { &["hs", "lhs"] };
    let stem = module.replace('.', "/");
    own.chain(&environment.settings.include).chain(dependency_folders).find_map(|folder| {
        let find = |ending| environment.files.find(&folder.join(format!("{stem}.{ending}")));
        endings.iter().find_map(find).filter(|found| found != importer)
    })
}

pub(crate) fn elaborate(header: &Header, unit: Unit<'_>) -> (Elaborated, Exports) {
    let scope = Scope::new(header, &unit);
    let written = exports::Written::new(unit.tree, &unit.names);
    let mut elaborated = elab::elaborate(unit.tree, unit.names, &scope, unit.purpose);
    // A type that serves several names is elaborated for each of them.
    let mut seen = FxHashSet::default();
    elaborated.diagnostics.retain(|found| seen.insert((found.span, found.message.clone())));
    let mut seen = FxHashSet::default();
    elaborated.unknowns.retain(|unknown| seen.insert(unknown.span));
    let exports = Exports::new(scope, written);
    exports.report_faults(&elaborated.program, &mut elaborated.diagnostics);
    (elaborated, exports)
}
