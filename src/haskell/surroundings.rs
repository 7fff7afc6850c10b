//! The preprocessor's view of a module's package, and what follows from its guesses.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Context;
use super::package::{Compiler, Site, table_version};
use super::syntax::preprocess::Surroundings;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Decoded, Span};
use crate::syntax::ast::{self, DeclarationForm};

pub(super) struct Around<'a> {
    pub context: Context<'a>,
    pub site: Option<&'a Site>,
    pub is_listed: bool,
    /// That of the module. A file for `hsc2hs` has none, as its headers are C.
    pub folder: Option<&'a Path>,
    pub notes: RefCell<Notes>,
}

/// What the preprocessor came across.
#[derive(Default)]
pub(super) struct Notes {
    pub included: Vec<PathBuf>,
    /// The conditionals that hang on a missing header, in source order.
    pub doubts: Vec<Span>,
}

impl Surroundings for Around<'_> {
    fn header(&self, name: &str, folders: &[PathBuf]) -> Option<(PathBuf, Arc<Decoded>)> {
        let (Context { files, include, .. }, own) = (self.context, self.folder?);
        // GHC is run in the package's folder.
        let base = self.site.map_or(own, Site::package_folder);
        let first = folders.iter().map(|folder| base.join(folder)).chain([own.to_owned()]);
        let of_package = self.site.into_iter().flat_map(|site| site.header_folders(self.context));
        let found = first
            .chain(of_package)
            .chain(include.iter().cloned())
            .find_map(|it| files.find(&it.join(name)))?;
        self.notes.borrow_mut().included.push(found.clone());
        files.read(&found).ok().map(|text| (found, text))
    }

    fn compiler(&self) -> Vec<u32> {
        self.site.map(Site::compiler).unwrap_or_default().version().0
    }

    fn version(&self, package: &str) -> Option<Vec<u32>> {
        match self.site {
            Some(site) => site.version(self.context, package).map(|version| version.0),
            None => Some(table_version(&package.replace('_', "-"), Compiler::default()).0),
        }
    }

    fn doubt(&self, span: Span) {
        self.notes.borrow_mut().doubts.push(span);
    }

    fn is_certain(&self) -> bool {
        self.folder.is_some() && self.site.is_none_or(|site| self.is_listed && site.is_built_plainly())
    }
}

impl Notes {
    fn is_doubted(&self, span: Span) -> bool {
        let next = self.doubts.get(self.doubts.partition_point(|doubt| doubt.end <= span.start));
        next.is_some_and(|doubt| doubt.start < span.end)
    }

    /// Takes out the types and the export list that hang on a guess, so that their names are unknown.
    pub fn forget_guesses(&self, module: &mut ast::Module<'_>) {
        let Some(first) = self.doubts.first() else { return };
        let imports = module.imports.iter().map(|import| import.module.span).filter(|span| span.end > 0);
        let mut body = imports.chain(module.declarations.iter().map(|declaration| declaration.span));
        if body.all(|span| span.start >= first.start) {
            module.exports = None;
        }
        module.declarations.retain(|declaration| {
            use DeclarationForm::{Alias, Class, Data, Family, KindSignature};
            let is_type =
                matches!(declaration.form, Alias(_) | Data(_) | Class(_) | Family(_) | KindSignature(_));
            !(is_type && self.is_doubted(declaration.span))
        });
    }

    /// An error in a branch that may not be taken is a warning. So is a name that is lacking in a module which is
    /// built only in another configuration, since what it imports is read in this one.
    pub fn excuse(&self, diagnostics: &mut [Diagnostic], is_hypothetical: bool) {
        for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.code.is_error()) {
            let why = if self.is_doubted(diagnostic.span) {
                "whether this is compiled hangs on a header that was not found"
            } else if is_hypothetical && matches!(diagnostic.code, Code::Import | Code::UnboundName) {
                "this module is built only for another system, compiler or choice of flags"
            } else {
                continue;
            };
            (diagnostic.code, diagnostic.help) = (Code::Doubtful, Some(why.to_owned()));
        }
    }
}
