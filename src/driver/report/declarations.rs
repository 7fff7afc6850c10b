//! What a module declares, with kinds and types.

use super::{Answer, Declaration, Report, Sort};
use crate::core::print::Printer;
use crate::core::{Definition, Global, Kind, Namespace, Node, Ty};

impl Report {
    /// The types and terms that the module declares, in source order, each member after its owner.
    pub fn declarations(&self) -> impl Iterator<Item = Declaration> {
        let declared =
            self.query().map_or(&self.module.program.declarations[..], |query| query.global.as_slice());
        declared.iter().filter_map(|&global| self.declaration(global))
    }

    /// What [`crate::Checker::kind_of`] or [`crate::Checker::type_of`] found. A module has none.
    pub fn answer(&self) -> Option<Answer> {
        let Declaration { classifier, principal, .. } = self.declaration(self.query()?.global?)?;
        Some(Answer { classifier, principal })
    }

    fn declaration(&self, global: Global) -> Option<Declaration> {
        let store = &self.module.program.store;
        let info = &store.globals[global];
        // Haskell's default, instance and export signatures declare no name.
        let is_nameless =
            self.module.style().haskell && info.span.start == info.span.end && self.query().is_none();
        let form = if info.details().is_open { Some("family") } else { form(&info.definition) }
            .filter(|_| !is_nameless)?;
        let is_type = info.definition.namespace() == Namespace::Type;
        let mut printer = self.module.printer();
        let classifier = if is_type { printer.kind(info.classifier) } else { printer.ty(info.classifier) };
        let principal = match info.definition {
            Definition::Alias(body) => Some(self.principal(&mut printer, body, info.classifier, &classifier)),
            _ => None,
        };
        Some(Declaration {
            name: if self.query().is_some() { "it" } else { store.text(info.name) }.to_owned(),
            sort: if is_type { Sort::Type } else { Sort::Term },
            form,
            classifier,
            principal,
            arity: is_type.then(|| store.arity_and_result(info.classifier).0),
            span: self.span(info.span),
        })
    }

    /// An alias is a variable of singleton kind, even for a hole. A hole on its own has its kind in Δ.
    fn principal(&self, printer: &mut Printer<'_>, body: Ty, kind: Kind, printed_kind: &str) -> String {
        let store = &self.module.program.store;
        match store.node(body) {
            Node::Hole(hole, ..) if self.query().is_some() => printer.kind(store.holes[hole].classifier),
            _ if kind == Ty::STAR => format!("S({})", printer.ty(body)),
            _ => format!("S({} {} {printed_kind})", printer.ty(body), self.module.style().colon()),
        }
    }
}

/// Instances and axioms are evidence, which has no place among types and terms.
fn form(definition: &Definition) -> Option<&'static str> {
    Some(match definition {
        Definition::Alias(_) => "type",
        Definition::Data { .. } => "data",
        Definition::Struct { .. } => "struct",
        Definition::Class { .. } => "class",
        Definition::Family { .. } => "family",
        Definition::Constructor { .. } => "constructor",
        Definition::Method { .. } => "method",
        Definition::Assumed => "val",
        Definition::Term(_) | Definition::Signed => "def",
        Definition::SingletonConstructor { .. }
        | Definition::Instance(_)
        | Definition::Axiom
        | Definition::Equation { .. } => return None,
    })
}
