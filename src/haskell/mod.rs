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

use bumpalo::Bump;
pub(crate) use exports::{Exports, declarer};
pub(crate) use package::Packages;
use package::Placement;
use rustc_hash::FxHashSet;
use scope::Scope;

use self::syntax::{Dialect, Extension, Extensions, Route, Unseen};
use crate::diagnostic::Diagnostic;
use crate::driver::language::Unit;
use crate::elab::{self, Elaborated};
use crate::source::{Files, Names};
use crate::syntax::ast;

/// What reading a module needs beside its text.
#[derive(Clone, Copy)]
pub(crate) struct Context<'c> {
    pub files: &'c Files,
    pub packages: &'c Packages,
    /// More folders to look for modules and headers in.
    pub include: &'c [PathBuf],
    /// Extensions and editions, which win over a package's.
    pub extensions: &'c [String],
    pub terms: bool,
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
}

pub(crate) fn is_module(path: &Path) -> bool {
    has_ending(path, &["hs", "lhs", "hs-boot", "lhs-boot", "hsc"])
}

pub(crate) fn is_literate(path: &Path) -> bool {
    has_ending(path, &["lhs", "lhs-boot"])
}

/// A module's name and extensions, and its place in a package.
pub(crate) struct Header {
    name: String,
    extensions: Extensions,
    unseen: Option<Unseen>,
    placement: Arc<Placement>,
    /// The folder that its name is a path from.
    root: PathBuf,
    imports: Vec<(String, Route)>,
}

impl Header {
    /// The module of the table that import number `index` means, if no file has it.
    fn table_module(&self, index: usize) -> Option<&str> {
        let name = &self.imports.get(index)?.0;
        self.placement.may_use(library::module(name)?.0, name).then_some(name)
    }

    /// Where the names of import number `index` come from, if neither a file nor the table has it.
    fn unread(&self, index: usize) -> String {
        format!(
            "`{}`, which is neither among the sources nor in the table of libraries",
            self.imports[index].0
        )
    }

    pub fn reads_like(&self, other: &Header) -> bool {
        // A macro may be defined anywhere.
        !self.extensions.has(Extension::Cpp)
            && (self.extensions, &self.unseen) == (other.extensions, &other.unseen)
    }
}

pub(crate) fn parse<'a>(
    context: Context<'_>,
    path: &Path,
    text: &str,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> (ast::Module<'a>, Header) {
    let placement = context.packages.place(context.files, path);

    let mut dialect = Dialect { literate: is_literate(path), ..placement.dialect.clone() };
    context.extensions.iter().for_each(|name| dialect.extensions.set(name));

    let folder = path.parent().unwrap_or(path);
    let header = |name: &str| {
        let elsewhere = placement.header_folders.iter().chain(context.include);
        let mut folders = std::iter::once(folder).chain(elsewhere.map(PathBuf::as_path));
        let found = folders.find_map(|folder| context.files.find(&folder.join(name)))?;
        Some(context.files.read(&found).ok()?.text.as_str().to_owned())
    };
    let syntax::Parsed { module, name, routes, extensions, unseen } =
        syntax::parse_module(text, &dialect, &header, bump, names, diagnostics);

    let name = name.map_or("Main", |name| names.text(name)).to_owned();
    let up = |folder: &Path, part| folder.ends_with(part).then(|| folder.parent().map(Path::to_owned))?;
    let root = name.rsplit('.').skip(1).try_fold(folder.to_owned(), |folder, part| up(&folder, part));
    let imports = module
        .imports
        .iter()
        .zip(routes)
        .map(|(import, route)| (names.text(import.module.name).to_owned(), route))
        .collect();
    let root = root.unwrap_or_else(|| folder.to_owned());
    (module, Header { name, extensions, unseen, placement, root, imports })
}

pub(crate) fn parse_type<'a>(
    header: &Header,
    text: &str,
    start: usize,
    bump: &'a Bump,
    names: &mut Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> ast::Type<'a> {
    syntax::parse_type(text, start, header.extensions, bump, names, diagnostics)
}

pub(crate) fn locate(
    context: Context<'_>,
    header: &Header,
    importer: &Path,
    index: usize,
) -> Option<PathBuf> {
    let Placement { own_folders, dependency_folders, .. } = &*header.placement;
    let &(ref module, route) = header.imports.get(index)?;
    let own =
        std::iter::once(&header.root).chain(own_folders.iter().filter(|&folder| *folder != header.root));
    let own = own.filter(|_| route != Route::OtherPackage);
    let endings: &[&str] =
        if route == Route::Boot { &["hs-boot", "lhs-boot", "hs", "lhs"] } else { &["hs", "lhs"] };
    let stem = module.replace('.', "/");
    own.chain(context.include).chain(dependency_folders).find_map(|folder| {
        let find = |ending| context.files.find(&folder.join(format!("{stem}.{ending}")));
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
