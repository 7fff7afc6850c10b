//! Checking many declarations on all cores.

use super::{Checked, Kernel, Rejected};
use crate::core::Global;
use crate::source::in_parallel;

/// The fewest declarations that are worth a kernel of their own, and the most kernels.
const SHARE: usize = 1024;
const SHARES: usize = 16;

impl Kernel<'_> {
    /// Checks each in turn, or has kernels with clones of the store check a share each. The first rejection is
    /// the same either way.
    pub(super) fn declarations(&mut self, all: &[Global]) -> Checked {
        // A derivation, and the holes that have been met, are one kernel's.
        let stands_apart = self.trace.is_none() && self.store.holes.len() == 0;
        if all.len() < 2 * SHARE || !stands_apart || !self.store.is_mostly_frozen() {
            return all.iter().try_for_each(|&global| self.declaration(global));
        }
        let length = SHARE.max(all.len().div_ceil(SHARES));
        let (store, terms, declared, interrupt) = (&*self.store, self.terms, &self.declared, self.interrupt);
        let verdicts = in_parallel(all.chunks(length).enumerate().collect(), |(number, share)| {
            let mut store = store.clone();
            let mut kernel =
                Kernel { declared: declared.clone(), interrupt, ..Kernel::new(&mut store, terms, &[]) };
            all[..number * length].iter().for_each(|&owner| kernel.list_members(owner));
            kernel.run(|kernel| share.iter().try_for_each(|&global| kernel.declaration(global)))
        });
        verdicts.into_iter().collect::<Result<(), _>>().map_err(|rejection| {
            self.rejection.set(Some(rejection));
            Rejected
        })
    }
}
