//! The near name to suggest for one that is not there.

use crate::elab::*;

/// How many names one module's suggestions may try in all, so that many errors do not cost their square.
const BUDGET: usize = 100_000;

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

    /// A name of the module's own that is one letter away, where that is no mere change of number or case.
    pub(super) fn near_miss(&mut self, name: Name) -> Option<String> {
        self.may_try(self.scopes.count() / 16).then_some(())?;
        let text = self.store.text(name);
        let is_slip = |other: &&str| {
            let is_variant = text.starts_with(*other)
                || other.starts_with(text)
                || text.ends_with(*other)
                || other.ends_with(text)
                || other.eq_ignore_ascii_case(text);
            other.len().abs_diff(text.len()) <= 1
                && other.as_bytes()[0] == text.as_bytes()[0]
                && !is_variant
                && strsim::osa_distance(text, other) == 1
        };
        self.visible_names(Namespace::Term)
            .map(|name| self.store.text(name))
            .filter(is_slip)
            .min()
            .map(str::to_owned)
    }

    /// Whether an unbound name in a type is no slip for another name.
    pub(in crate::elab) fn could_be_variable(&mut self, name: Name) -> bool {
        self.store.text(name).chars().count() == 1
            || self.native_name(Namespace::Type, name).is_none()
                && self.near_name(Namespace::Type, name, &[]).is_none()
    }

    pub(super) fn near_label(&mut self, labels: Labels, label: Name) -> Option<String> {
        self.may_try(self.store.label_names(labels).len()).then_some(())?;
        nearest(
            self.store.text(label),
            self.store.label_names(labels).iter().map(|&name| self.store.text(name)),
        )
    }
}
