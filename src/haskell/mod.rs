//! Haskell's packages, modules, imports and exports.
//!
//! A name comes from a module that we can read, from the embedded table of libraries, or from somewhere
//! that we cannot see. The last is no error: see [`scope`].

mod catalog;
mod exports;
mod import;
mod interface;
mod library;
mod locate;
mod package;
mod reach;
mod scope;
mod suggest;
mod surroundings;
pub(crate) mod syntax;
mod uses;
mod variables;

use std::path::{Path, PathBuf};

use bumpalo::Bump;
pub(crate) use catalog::{Catalog, Importable};
pub(crate) use exports::{Exports, declarer};
pub(crate) use interface::{Checked, Supply};
use locate::Wanted;
pub(crate) use locate::{blamed, locate};
pub(crate) use package::Packages;
use package::Site;
#[cfg(any(test, fuzzing))]
pub(crate) use package::options_of_components;
use rustc_hash::FxHashSet;
use scope::Scope;
use surroundings::{Around, Notes};
pub(crate) use variables::blame_variables;

use self::syntax::{Dialect, Extension, Extensions, Route, Unseen};
use crate::diagnostic::{Code, Diagnostic};
use crate::elab::{self, Elaborated, Purpose, Source};
use crate::source::{Files, Names, original};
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
    /// Whether its terms were read.
    terms: bool,
    unseen: Option<Unseen>,
    site: Option<Site>,
    /// Whether a component lists it.
    is_listed: bool,
    /// The folder that its name is a path from, unless it is a dependency's.
    root: Option<PathBuf>,
    imports: Vec<Wanted>,
    notes: Notes,
}

impl Header {
    /// The two texts differ only in `lines`.
    pub fn reads_like(&self, other: &Header, lines: [&[u8]; 2]) -> bool {
        let may_change_macro = |lines: &[u8]| {
            lines.contains(&b'#')
                || lines.ends_with(b"\\")
                || lines.windows(2).any(|pair| matches!(pair, b"/*" | b"*/" | b"\\\n" | b"\\\r"))
        };
        !(self.extensions.has(Extension::Cpp) && lines.into_iter().any(may_change_macro))
            && (self.extensions, &self.unseen) == (other.extensions, &other.unseen)
    }

    /// Whether any of its text hangs on a header that was not found.
    pub fn has_doubts(&self) -> bool {
        !self.notes.doubts.is_empty()
    }

    /// Whether syntax may stand for a name that the module declares.
    pub fn rebinds_syntax(&self) -> bool {
        self.extensions.has(Extension::RebindableSyntax) || self.extensions.has(Extension::QualifiedDo)
    }

    /// The files that it names in an `#include`.
    pub fn included(&self) -> &[PathBuf] {
        &self.notes.included
    }

    pub fn is_listed(&self) -> bool {
        self.is_listed
    }

    /// Makes warnings of the errors that may be due to our reading it in the wrong configuration.
    pub fn excuse(&self, diagnostics: &mut [Diagnostic]) {
        self.notes.excuse(diagnostics, self.site.as_ref().is_some_and(Site::is_hypothetical));
        let is_of_types = |it: &&mut Diagnostic| match it.code {
            // The other limits are on the text, which then was not read.
            Code::Limit => {
                ["comparing with", "the search for"].iter().any(|start| it.message.starts_with(start))
            }
            code => {
                matches!(code, Code::TypeMismatch | Code::NoInstance | Code::Ambiguous | Code::InfiniteType)
            }
        };
        for diagnostic in diagnostics.iter_mut().filter(is_of_types) {
            let why = if self.extensions.has_plugin {
                "this module is built with a plugin, or with its type errors deferred"
            } else if self.extensions.has(Extension::ImpredicativeTypes)
                && diagnostic.message.contains("forall")
            {
                "`ImpredicativeTypes` may allow this"
            } else if diagnostic.message.contains("Word64#") || diagnostic.message.contains("Int64#") {
                "the primitives on 64 bits changed their types in GHC 9.4"
            } else if diagnostic.code == Code::Limit {
                "GHC may need fewer steps"
            } else {
                continue;
            };
            (diagnostic.code, diagnostic.help) = (Code::Doubtful, Some(why.to_owned()));
        }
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
    let (site, file) = (context.site(path), original(path));
    let is_listed = site.as_ref().is_some_and(|site| site.lists(file));
    let mut dialect = Dialect {
        literate: is_literate(path),
        terms: context.terms && !has_ending(path, &["hs-boot", "lhs-boot", "hsig"]),
        is_guessed: site.is_some() && !is_listed,
        ..Dialect::default()
    };
    if let Some(options) =
        package::script(text).or_else(|| site.as_ref().map(|it| (it.extensions(), it.cpp_flags())))
    {
        (dialect.extensions, dialect.cpp_flags) = options;
    }
    let is_local = site.as_ref().is_none_or(Site::is_local);
    context.extensions.iter().filter(|_| is_local).for_each(|name| dialect.extensions.set(name));

    let folder = file.parent().unwrap_or(file);
    let hsc = has_ending(path, &["hsc"]).then(|| syntax::preprocess::code_of_hsc(text));
    let around = Around {
        context,
        site: site.as_ref(),
        is_listed,
        folder: hsc.is_none().then_some(folder),
        notes: Default::default(),
    };
    let syntax::Parsed { mut module, name, routes, extensions, unseen } =
        syntax::parse_module(hsc.as_deref().unwrap_or(text), &dialect, &around, bump, names, diagnostics);
    let notes = around.notes.into_inner();
    notes.forget_guesses(&mut module);
    let is_generated = hsc.is_some() || site.as_ref().is_some_and(Site::has_preprocessor);
    let unseen = is_generated.then_some(Unseen::Preprocessor).or(unseen);
    // Nobody is shown a dependency's syntax errors, which may have cost it some names.
    let unseen = unseen.or((file != path && !diagnostics.is_empty()).then_some(Unseen::Splice));

    let name = name.map_or("Main", |name| names.text(name)).to_owned();
    let up = |folder: &Path, part| folder.ends_with(part).then(|| folder.parent().map(Path::to_owned))?;
    let root = name.rsplit('.').skip(1).try_fold(folder.to_owned(), |folder, part| up(&folder, part));
    let root = (file == path).then(|| root.unwrap_or_else(|| folder.to_owned()));
    let wanted = |(import, route): (&ast::Import<'_>, Route)| {
        let package = if let Route::Package(package) = route { Some(names.text(package)) } else { None };
        let module = names.text(import.module.name);
        Wanted::new(context, site.as_ref(), is_listed, module, package, route == Route::Boot)
    };
    let imports = module.imports.iter().zip(routes).map(wanted).collect();

    (module, Header { name, extensions, terms: dialect.terms, unseen, site, is_listed, root, imports, notes })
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

/// `supplies` has one for each of the tree's imports, and `key` is what the module's importers will call it.
pub(crate) fn elaborate(
    header: &Header,
    key: &str,
    tree: &ast::Module<'_>,
    names: Names,
    supplies: Vec<Supply>,
    purpose: Purpose,
) -> (Elaborated, Exports) {
    let refusals = header.refusals(&tree.imports, &supplies);
    let exports = Exports::new(header, Scope::new(header, tree, &names, supplies), tree, &names);
    let mut elaborated = elab::elaborate(tree, names, &exports.scope, &|_, _, _| None, purpose);
    // A type that serves several names is elaborated for each of them.
    let mut seen = FxHashSet::default();
    elaborated.diagnostics.retain(|found| seen.insert((found.span, found.message.clone())));
    let mut seen = FxHashSet::default();
    elaborated.unknowns.retain(|unknown| seen.insert(unknown.span));
    elaborated.diagnostics.extend(refusals);
    exports.report_faults(Source { key, program: &elaborated.program }, &mut elaborated.diagnostics);
    (elaborated, exports)
}
