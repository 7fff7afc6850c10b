//! Checking some bodies apart from the rest of their module.

use super::{Kernel, Rejection, Rule};
use crate::core::{Definition, Global, Origin, Store, TermId, Terms};

/// Checks each term against the classifier of its definition or instance. They may assume the first `trusted`
/// declarations, as they may assume what is imported: [`super::verify_unless`] checks those, and Δ.
pub(crate) fn verify_bodies(
    store: &mut Store,
    terms: &Terms,
    bodies: &[(Global, TermId)],
    trusted: usize,
) -> Result<(), Rejection> {
    Kernel { trusted, ..Kernel::new(store, terms, &[]) }.run(|kernel| {
        for &(global, term) in bodies {
            kernel.declaration(global)?;
            match kernel.store.globals[global].definition {
                Definition::Instance(_) => kernel.instance_dictionary(global, term)?,
                _ => kernel.check(Rule::DDef, term, kernel.store.globals[global].classifier)?,
            }
        }
        kernel.store.globals.since(trusted).try_for_each(|global| match kernel.store.globals[global].origin {
            Origin::Local => kernel.declaration(global),
            _ => Ok(()),
        })
    })
}
