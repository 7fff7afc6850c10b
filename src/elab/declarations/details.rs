//! What a type declaration says beside its kind: labels, roles, dependencies and associated families.

use super::order::Part;
use crate::core::{Context, Definition, Dependency, FUEL, Global, Namespace, Overlap, Role, infer_roles};
use crate::elab::Elaborator;
use crate::elab::report::{Problem, ValueProblem};
use crate::source::Span;
use crate::syntax::ast::{self, DeclarationForm, Ident};

/// The positions of some of a header's parameters.
fn positions(header: &ast::Header<'_>, names: &[Ident]) -> Vec<u32> {
    let binders = || header.parameters.iter().flat_map(|parameter| parameter.binders);
    names
        .iter()
        .filter_map(|name| binders().position(|binder| binder.name.name == name.name))
        .map(|it| it as u32)
        .collect()
}

impl<'a> Elaborator<'a> {
    /// The constructors of a data type or a data instance were declared right after `global`.
    pub(super) fn collect_details(&mut self, global: Global, form: DeclarationForm<'a>, extent: Span) {
        match form {
            DeclarationForm::Data(&ast::Data { constructors, is_newtype, .. })
            | DeclarationForm::DataInstance(&ast::DataInstance { constructors, is_newtype, .. }) => {
                let declared = self.store.globals.since(usize::from(global) + 1);
                let labelled: Vec<_> =
                    declared.zip(constructors).map(|(global, written)| (global, written.labels)).collect();
                for (&(constructor, _), written) in labelled.iter().zip(constructors) {
                    let is_plain = matches!(
                        (form, written.form),
                        (DeclarationForm::DataInstance(_), ast::ConstructorForm::Plain { .. })
                    );
                    if is_plain || !written.strict.is_empty() {
                        let details = self.store.globals[constructor].details_mut();
                        (details.is_plain, details.strict) = (is_plain, written.strict.to_vec());
                    }
                }
                if let (true, &[(only, _)]) = (is_newtype, &labelled[..]) {
                    self.store.globals[only].details_mut().is_newtype = true;
                }
                self.collect_selectors(global, &labelled);
            }
            DeclarationForm::Class(class) => {
                for dependency in class.dependencies {
                    self.check_parameters_exist(&class.header, dependency.from.iter().chain(dependency.to));
                    let [from, to] =
                        [dependency.from, dependency.to].map(|names| positions(&class.header, names));
                    // One that a kind decides would say too much without it.
                    let details = self.store.globals[global].details_mut();
                    details.hides_dependency |= from.len() < dependency.from.len();
                    details
                        .dependencies
                        .extend((from.len() == dependency.from.len()).then_some(Dependency { from, to }));
                }
                self.collect_defaults(global, class, extent);
            }
            DeclarationForm::Family(family) if family.is_data => {
                let info = &mut self.store.globals[global];
                (info.definition, info.details_mut().is_open) =
                    (Definition::Data { constructors: Vec::new() }, true);
            }
            DeclarationForm::Family(family) if !family.injective.is_empty() => {
                self.check_parameters_exist(&family.header, family.injective);
                self.store.globals[global].details_mut().injective =
                    positions(&family.header, family.injective);
            }
            DeclarationForm::Instance(instance) if instance.overlap != Overlap::default() => {
                self.store.globals[global].details_mut().overlap = instance.overlap;
            }
            _ => {}
        }
    }

    pub(super) fn attach_roles(&mut self, name: Ident, roles: &'a [Option<Role>]) {
        let Some(global) = self.scopes.own(Namespace::Type, name.name) else {
            return self.report_lone("role annotation", name);
        };
        if let Definition::Alias(_) | Definition::Family { .. } = self.store.globals[global].definition {
            self.refuse_form(
                name.span,
                "a synonym or a family has no roles",
                "only a data type or a newtype has",
            );
        }
        self.declared.mentions.push((name.span, global));
        if matches!(self.store.globals[global].definition, Definition::Data { .. }) {
            self.declared.written_roles.insert(global, roles);
            self.store.globals[global].details_mut().roles =
                roles.iter().map(|role| role.unwrap_or(Role::Phantom)).collect();
        }
    }

    /// Only a module that can ask for `Coercible` needs them. Elsewhere every parameter is nominal.
    pub(super) fn infer_group_roles(&mut self, nodes: &[usize]) {
        if !self.options.first_order {
            return;
        }
        let bodies = nodes.iter().map(|&node| Part::at(node)).filter(|node| node.1 == Part::Body);
        let group: smallvec::SmallVec<[Global; 2]> =
            bodies.map(|(index, _)| self.declared.types[index].global).collect();
        self.memo().refuel(FUEL);
        infer_roles(self, &group);
        let is_raised = |data: &Global| {
            let written = self.declared.written_roles.get(data).copied().unwrap_or_default();
            (0..)
                .zip(written)
                .any(|(position, role)| role.is_some_and(|it| it < self.store.role(*data, position)))
        };
        let raised: Vec<Global> = group.into_iter().filter(is_raised).collect();
        let is_checked = self.options.terms.checks_form;
        for data in raised.into_iter().filter(|_| is_checked) {
            // What cannot be seen may be why.
            let members = self.store.globals[data].definition.members();
            if members.iter().all(|&it| !self.store.has_holes(self.store.globals[it].classifier)) {
                self.report(self.store.globals[data].span, Problem::Value(ValueProblem::RoleTooLow(data)));
            }
        }
    }
}
