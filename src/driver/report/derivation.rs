//! Why the answer to a query holds.

use super::Report;
use crate::kernel::{self, Derivation};

impl Report {
    /// The kernel's derivation for a query's core, unless the kernel rejects it.
    pub(crate) fn derivation(&self) -> Option<Derivation> {
        let query = self.query()?;
        let mut program = self.module.program.clone();
        kernel::explain(&mut program, query.global?, query.is_analysis, self.module.style()).ok()
    }
}
