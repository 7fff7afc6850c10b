//! The elaborator: surface syntax in; core, Δ and diagnostics out. It never fails.

mod coverage;
mod interface;

pub(crate) use interface::*;

use crate::core::{Program, Store, Terms};
use crate::source::Names;
use crate::syntax::ast::Module;

/// Elaborates one module, whose names are in `names`.
pub(crate) fn elaborate(
    module: &Module<'_>,
    names: Names,
    imports: &dyn Imports,
    record_facts: bool,
) -> Elaborated {
    let _ = (module, imports, record_facts);
    let program = Program {
        store: Store::new(names),
        terms: Terms::default(),
        declarations: vec![],
        instances: vec![],
    };
    Elaborated { program, diagnostics: vec![], unknowns: vec![], kind_holes: vec![], facts: vec![] }
}
