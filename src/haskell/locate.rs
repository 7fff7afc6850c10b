//! From an import to the file that it means, or to the reason why there is none.

use std::path::{Path, PathBuf};

use super::package::{Origin, Refusal, Site};
use super::{Context, Header, Supply, library};
use crate::diagnostic::{Code, Diagnostic};
use crate::elab::is_slip;
use crate::source::Span;
use crate::syntax::ast;

const UNREAD: &str = "`, which is neither among the sources nor in the table of libraries";
const LIKELY: &str = " (its package is likely `";

/// One import of a module.
pub(super) struct Wanted {
    module: String,
    is_boot: bool,
    /// Whether it may be a module of the importer's own.
    may_be_own: bool,
    origin: Origin,
}

impl Wanted {
    /// `package` is the one that the import names.
    pub fn new(
        context: Context<'_>,
        site: Option<&Site>,
        is_listed: bool,
        module: &str,
        package: Option<&str>,
        is_boot: bool,
    ) -> Wanted {
        let origin = match (site, library::package_of(module)) {
            (Some(site), _) => match site.origin(context, module, package) {
                // A file that no component lists may be built with any dependencies.
                Origin::Refused(_) if !is_listed => Origin::Unread(None),
                origin => origin,
            },
            (None, Some(own)) if package.is_none_or(|package| package == own) => {
                Origin::Table(module.to_owned())
            }
            (None, _) => Origin::Unread(package.map(str::to_owned)),
        };
        let is_named = site.is_some_and(|site| package == Some(site.package_name()));
        let may_be_own =
            package.is_none() || is_named && matches!(origin, Origin::Unread(_) | Origin::Refused(_));
        Wanted { module: module.to_owned(), is_boot, may_be_own, origin }
    }
}

impl Header {
    /// The module of the table that import number `index` means, if no file has it.
    pub(super) fn table_module(&self, index: usize) -> Option<&str> {
        if let Origin::Table(name) = &self.imports.get(index)?.origin { Some(name) } else { None }
    }

    /// Where the names of import number `index` come from, if neither a file nor the table has it.
    pub(super) fn unread(&self, index: usize) -> String {
        let Some(Wanted { module, origin, .. }) = self.imports.get(index) else {
            return "an import".to_owned();
        };
        match origin {
            Origin::Generated | Origin::Library(..) => format!("`{module}`, which only a build would make"),
            Origin::Refused(_) => format!("`{module}`, whose import is at fault"),
            Origin::Unread(Some(package)) if library::package_of(module) == Some(package) => {
                format!("`{module}{UNREAD} at the version that is needed{LIKELY}{package}`)")
            }
            Origin::Unread(Some(package)) => format!("`{module}{UNREAD}{LIKELY}{package}`)"),
            _ => format!("`{module}{UNREAD}"),
        }
    }

    /// The faults of the imports that no file was found for.
    pub(super) fn refusals(&self, imports: &[ast::Import<'_>], supplies: &[Supply]) -> Vec<Diagnostic> {
        let all = self.imports.iter().zip(imports).zip(supplies);
        let refusal =
            |((Wanted { module, origin, .. }, import), supply): ((&Wanted, &ast::Import<'_>), _)| {
                let refusal = match (origin, supply) {
                    (Origin::Refused(refusal), &Supply::Missing) => refusal,
                    (Origin::Unread(None), Supply::Missing) => return misspelled(module, import.module.span),
                    _ => return None,
                };

                let (code, message, help) = match refusal {
                    Refusal::Ambiguous(one, other) => (
                        Code::Import,
                        format!("the module `{module}` is ambiguous: `{one}` and `{other}` both expose it"),
                        format!("name one, as in `import \"{one}\" {module}`, or hide one with `mixins`"),
                    ),
                    Refusal::Hidden(package) => (
                        Code::Import,
                        format!("`{module}` is a hidden module of `{package}`"),
                        "a library shows only its `exposed-modules`, less those that `mixins` hides"
                            .to_owned(),
                    ),
                    Refusal::NoDependency(package) => (
                        Code::Import,
                        format!("this component does not depend on a package `{package}`"),
                        "add it to `build-depends`".to_owned(),
                    ),
                    Refusal::Absent => (
                        Code::Doubtful,
                        format!("neither this component nor its dependencies have a module `{module}`"),
                        "check its spelling, or add its package to `build-depends`".to_owned(),
                    ),
                };
                Some(Diagnostic::new(code, import.module.span, message).help(help))
            };
        all.filter_map(refusal).collect()
    }
}

/// A warning for an unread module whose name is one slip from that of a module in GHC's own libraries. Short names
/// are left alone, as `Data.Ini` is no slip for `Data.Int`.
fn misspelled(module: &str, span: Span) -> Option<Diagnostic> {
    let (folder, name) = module.rsplit_once('.').filter(|(_, name)| name.len() > 3)?;
    let meant = library::Module::all().filter(library::Module::is_tracked).find(|known| {
        known
            .name
            .rsplit_once('.')
            .is_some_and(|(its_folder, its)| its_folder == folder && is_slip(name, its))
    })?;
    let warning = Diagnostic::new(Code::Doubtful, span, format!("no module `{module}` is in sight"));
    Some(warning.help(format!("did you mean `{}`?", meant.name)))
}

/// The unread package, or else module, that the reason for an unknown names.
pub(crate) fn blamed(reason: &str) -> Option<&str> {
    let (before, after) = reason.split_once(UNREAD)?;
    after.split_once(LIKELY).map_or_else(|| before.rsplit('`').next(), |(_, rest)| rest.split('`').next())
}

impl Context<'_> {
    pub(super) fn find_module(self, folders: &[PathBuf], module: &str, is_boot: bool) -> Option<PathBuf> {
        let endings = &["hs-boot", "lhs-boot", "hs", "lhs", "hsc"][if is_boot { 0 } else { 2 }..];
        self.find_with(folders, module, endings)
    }

    fn find_with(self, folders: &[PathBuf], module: &str, endings: &[&str]) -> Option<PathBuf> {
        let stem = module.replace('.', "/");
        folders.iter().find_map(|folder| {
            endings.iter().find_map(|it| self.files.find(&folder.join(format!("{stem}.{it}"))))
        })
    }
}

/// The identity of the file that import number `index` means.
pub(crate) fn locate(
    context: Context<'_>,
    header: &Header,
    importer: &Path,
    index: usize,
) -> Option<PathBuf> {
    let Wanted { module, is_boot, may_be_own, origin } = header.imports.get(index)?;
    let other = |found: Option<PathBuf>| found.filter(|found| found != importer);
    let plainly = |folders: &[PathBuf]| other(context.find_module(folders, module, *is_boot));
    let within = |site: &Site, module: &str| {
        other(
            context.find_module(site.folders(), module, *is_boot).map(|file| context.as_read_by(site, file)),
        )
    };
    let (site, root) = (header.site.as_ref(), header.root.as_slice());
    let is_astray =
        !header.is_listed && site.is_none_or(|site| !root.iter().any(|it| site.folders().contains(it)));
    let own = || is_astray.then(|| plainly(root)).flatten().or_else(|| within(site?, module));
    let included = || other(plainly(context.include).map(|file| context.as_included_by(site, file)));
    let supplied = || if let Origin::Library(library, name) = origin { within(library, name) } else { None };
    // GHC would find none of these, but they are likelier than a module that nobody has.
    let nearby = || {
        let folders = [root, site.map_or(&[], Site::folders)].concat();
        let capital = || other(context.find_with(&folders, module, &["HS", "LHS"]));
        plainly(root)
            .or_else(capital)
            .or_else(|| site?.libraries().find_map(|library| within(&library, module)))
    };
    let is_lost = *may_be_own
        && matches!(origin, Origin::Unread(_) | Origin::Generated | Origin::Refused(Refusal::Absent));
    may_be_own.then(own).flatten().or_else(included).or_else(supplied).or_else(|| is_lost.then(nearby)?)
}
