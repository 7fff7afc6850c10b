//! What a `.lac` module takes on trust.

use super::{Assumption, Report};
use crate::core::{Definition, Plain, endless_families};

impl Report {
    /// What the module's soundness rests on beside the kernel, in source order: each `val`, each `axiom`, and each
    /// family that is not seen to end. Those of its imports are in their own reports. A Haskell module lists none.
    pub fn assumptions(&self) -> impl Iterator<Item = Assumption> {
        let (store, declarations) = (&self.module.program.store, &self.module.program.declarations);
        let endless = match store.may_diverge {
            true => endless_families(&mut Plain::new(&mut store.clone()), declarations),
            false => Vec::new(),
        };
        let is_listed = self.query().is_none() && !store.is_first_order;
        declarations.iter().filter(move |_| is_listed).filter_map(move |global| {
            let info = &store.globals[*global];
            let (form, classifier) = match info.definition {
                Definition::Assumed => ("val", self.module.printer().ty(info.classifier)),
                Definition::Axiom => ("axiom", self.module.printer().ty(info.classifier)),
                _ if endless.binary_search(global).is_ok() => {
                    ("family", self.module.printer().kind(info.classifier))
                }
                _ => return None,
            };
            Some(Assumption {
                name: store.text(info.name).to_owned(),
                form,
                classifier,
                span: self.span(info.span),
            })
        })
    }
}
