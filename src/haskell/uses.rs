//! How many of a module's names were resolved, for the summary.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Exports;
use crate::source::Span;

/// One bit for each byte of the text, set where a resolved name starts. So a name counts once, however often
/// and on whichever thread it is elaborated.
pub(super) struct Uses(Box<[AtomicU64]>);

impl Uses {
    pub fn new(length: usize) -> Uses {
        Uses((0..length.div_ceil(64)).map(|_| AtomicU64::new(0)).collect())
    }

    pub fn add(&self, name: Span) {
        if let Some(word) = self.0.get(name.start as usize / 64) {
            word.fetch_or(1 << (name.start % 64), Ordering::Relaxed);
        }
    }

    fn count(&self) -> usize {
        self.0.iter().map(|word| word.load(Ordering::Relaxed).count_ones() as usize).sum()
    }
}

impl Exports {
    /// How many uses of top-level names have been resolved in the module.
    pub fn resolved_names(&self) -> usize {
        self.scope.uses.count()
    }
}
