//! The near name to suggest for one that is not there.

use super::searches::suggest;
use crate::core::{Labels, Namespace};
use crate::diagnostic::Diagnostic;
use crate::elab::near::is_slip;
use crate::elab::report::Reports;
use crate::elab::{Elaborator, nearest};
use crate::source::Name;

/// How many names one module's suggestions may try in all, so that many errors do not cost their square.
const BUDGET: usize = 100_000;

impl Reports {
    /// How many names have gone untried, as the budget was spent.
    pub fn spellings_refused(&self) -> usize {
        self.spellings_tried.saturating_sub(BUDGET)
    }
}

impl Elaborator<'_> {
    fn may_try(&mut self, names: usize) -> bool {
        self.reports.spellings_tried += names;
        self.reports.spellings_tried <= BUDGET
    }

    pub(super) fn near_name(&mut self, namespace: Namespace, name: Name, also: &[&str]) -> Option<String> {
        self.may_try(self.scopes.count()).then_some(())?;
        let imported = self.imports.names(namespace);
        self.may_try(imported.len());
        let own = self.visible_names(namespace).map(|name| self.store.text(name));
        nearest(self.store.text(name), own.chain(imported).chain(also.iter().copied()))
    }

    /// The qualifier that a Haskell name is in scope under, the import that it lacks, or a near name under its
    /// own qualifier.
    pub(super) fn by_imports(
        &mut self,
        unbound: &Diagnostic,
        namespace: Namespace,
        qualifier: Option<Name>,
        name: Name,
    ) -> Option<Diagnostic> {
        /// What a search of the library's modules costs, in names.
        const SEARCH: usize = 500;
        let is_type_variable = namespace == Namespace::Type && self.is_lower_case(name);
        (self.options.style.haskell && !is_type_variable && self.may_try(SEARCH)).then_some(())?;
        let (qualifier, name) = (qualifier.map(|it| self.store.text(it)), self.store.text(name));
        let under =
            |qualifier: &str, name: &str| suggest(unbound.clone(), Some(format!("{qualifier}.{name}")));
        let meant = self.imported.qualifier_for(namespace, name).map(|meant| under(&meant, name));
        let import = self.imported.import_for(namespace, qualifier, name);
        // `Map.filter` lacks an import, and is no slip for `Prelude.filter`.
        let is_plain = qualifier.is_some() && self.imported.names(namespace, None).contains(&name);
        let mended = match (meant, import) {
            (Some(meant), import) if !is_plain || import.is_none() => meant,
            (_, Some(import)) => return Some(unbound.clone().help(format!("add `{import}`"))),
            _ => under(qualifier?, &nearest(name, self.imported.names(namespace, qualifier).into_iter())?),
        };
        // The span may hold a tick or brackets as well as the name.
        let is_bare = mended.span.range().len() == name.len() + qualifier.map_or(0, |it| it.len() + 1);
        Some(Diagnostic { replacement: mended.replacement.filter(|_| is_bare), ..mended })
    }

    /// A name in scope that this one may be a slip for.
    pub(super) fn near_miss(&mut self, name: Name) -> Option<String> {
        self.may_try(self.scopes.count() / 16).then_some(())?;
        let text = self.store.text(name);
        self.visible_names(Namespace::Term)
            .map(|name| self.store.text(name))
            .chain(self.imports.terms_starting(text.as_bytes()[0]))
            .filter(|other| is_slip(text, other))
            .min()
            .map(str::to_owned)
    }

    /// Whether an unbound name in a type is no slip for another name.
    pub(in crate::elab) fn could_be_variable(&mut self, name: Name) -> bool {
        self.store.text(name).chars().count() == 1
            || self.native_name(Namespace::Type, name).is_none()
                && self.near_name(Namespace::Type, name, &[]).is_none()
                && self.near_variable(name).is_none()
    }

    /// Whether an unbound name in a pattern's type may be the tail of a list, and is no other language's type.
    pub(in crate::elab) fn could_be_tail(&mut self, name: Name) -> bool {
        self.native_name(Namespace::Type, name).is_none()
    }

    /// The type variable in scope that a name is, with its last letter doubled. Others so short are never suggested.
    pub(super) fn near_variable(&self, name: Name) -> Option<String> {
        let text = self.store.text(name);
        let last = text.chars().next_back()?;
        let stem = text.strip_suffix(last).filter(|stem| stem.ends_with(last))?;
        self.scopes.local_type(self.store.names.find(stem)?).map(|_| stem.to_owned())
    }

    pub(super) fn near_label(&mut self, labels: Labels, label: Name) -> Option<String> {
        self.may_try(self.store.label_names(labels).len()).then_some(())?;
        nearest(
            self.store.text(label),
            self.store.label_names(labels).iter().map(|&name| self.store.text(name)),
        )
    }
}
