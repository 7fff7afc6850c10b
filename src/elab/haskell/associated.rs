//! Associated families. Each is an open family whose parameters share their kinds with its class's.

use crate::core::{Context, Global, Kind, Node, Ty, Var};
use crate::elab::Elaborator;
use crate::elab::report::Problem;
use crate::source::Name;
use crate::syntax::ast;

impl<'a> Elaborator<'a> {
    /// The name and kind of each of a class's parameters, within the header of one of its families.
    pub(in crate::elab) fn class_parameter_kinds(
        &mut self,
        class: Global,
        header: &ast::Header<'a>,
    ) -> Vec<(Name, Kind)> {
        let (mut kind, mut shared) = (self.store.globals[class].classifier, Vec::new());
        for binder in header.parameters.iter().flat_map(|parameter| parameter.binders) {
            let own;
            (_, kind) = self.instantiate_kinds(Ty::UNKNOWN, kind);
            (own, kind) = if let Node::Arrow(own, rest) = self.node(kind) {
                (own, rest)
            } else {
                (Ty::KHOLE, Ty::KHOLE)
            };
            // Read again, the annotation tells which kind variables go by which names.
            if let Some(written) = binder.kind {
                let written = self.parked(|this| this.kind(written));
                _ = self.unify_plainly(written, own);
            }
            shared.push((binder.name.name, own));
        }
        shared
    }

    /// A family's parameter that is annotated must agree with its class's.
    pub(in crate::elab) fn share_kind(&mut self, var: Var, annotation: Option<&ast::Type<'a>>, shared: Kind) {
        let found = self.store.vars[var].kind;
        if let Some(written) = annotation
            && self.unify_plainly(found, shared).is_err()
        {
            self.report(written.span, Problem::AgainstSignature { found, expected: shared });
        }
    }

    /// A parameter of the class that the family uses as a kind has kind `Type`.
    pub(in crate::elab) fn settle_parameters_used_as_kinds(
        &mut self,
        shared: &[(Name, Kind)],
        implicit: &[(Name, Kind)],
    ) {
        for &(_, kind) in shared.iter().filter(|(name, _)| implicit.iter().any(|(used, _)| used == name)) {
            _ = self.unify_plainly(kind, Ty::STAR);
        }
    }
}
