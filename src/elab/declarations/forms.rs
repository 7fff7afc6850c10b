//! One pass over a finished interface, which holds each declaration to the rules of [form](crate::elab::haskell).

use rustc_hash::FxHashMap;

use super::TypeDeclaration;
use crate::core::{Constructors, Context, Definition, FUEL, Global, GlobalInfo, Node, Origin, Reduce, Ty};
use crate::elab::Elaborator;
use crate::syntax::ast::{
    ConstructorForm, DataConstructor, DeclarationForm, Header, Instance, InstanceBody, Liberty,
};

/// How many earlier instances of its family a data instance is held against.
const RIVALS: usize = 64;

impl<'a> Elaborator<'a> {
    pub(super) fn check_forms(&mut self, others: &[(Global, DeclarationForm<'a>)]) {
        self.begin_group();
        (0..self.declared.types.len()).for_each(|index| self.check_type_form(index));
        let mut data_instances = FxHashMap::<Global, Vec<Global>>::default();
        for &(global, form) in others {
            let GlobalInfo { classifier, span, .. } = self.store.globals[global];
            match form {
                DeclarationForm::Instance(Instance {
                    body: InstanceBody::Members(..) | InstanceBody::Derived(..),
                    ..
                }) => {
                    self.check_instance_form(global);
                }
                DeclarationForm::FamilyInstance(_) => {
                    self.check_equation_form(global);
                    self.check_association(global);
                }
                DeclarationForm::DataInstance(written) => {
                    self.check_association(global);
                    let constructors: Vec<_> = self
                        .store
                        .globals
                        .since(usize::from(global) + 1)
                        .take(written.constructors.len())
                        .collect();
                    self.check_constructor_forms(&constructors, written.constructors);
                    let Some((head, _)) = self.whole_sides(global) else { continue };
                    let Some((family, _)) = self.applied(head) else { continue };
                    if !self.store.globals[family].details().is_open {
                        self.refuse_form(
                            span,
                            "only a data family has data instances",
                            "a type family has `type instance`",
                        );
                    } else if self.check_patterns(head, span) {
                        let earlier = data_instances.entry(family).or_default();
                        self.check_apart(global, &earlier[earlier.len().saturating_sub(RIVALS)..]);
                        earlier.push(global);
                    }
                }
                DeclarationForm::Val(_) => self.check_signature(classifier, span),
                _ => {}
            }
        }
        self.end_group();
    }

    fn check_type_form(&mut self, index: usize) {
        let TypeDeclaration { global, form, .. } = self.declared.types[index];
        let GlobalInfo { classifier, span, ref definition, .. } = self.store.globals[global];
        let members = smallvec::SmallVec::<[Global; 8]>::from_slice(definition.members());
        match (form, definition) {
            (DeclarationForm::Data(data), _) => {
                self.check_constructor_forms(&members, data.constructors);
                let is_plain = |written: &DataConstructor<'a>| {
                    matches!(written.form, ConstructorForm::Plain { existentials: [], context: None, .. })
                };
                if self.withholds(Liberty::ExistentialQuantification)
                    && !data.constructors.iter().all(is_plain)
                    && let Some(&refining) = members.iter().find(|&&it| self.hides_or_refines(it))
                {
                    let (span, what) = (
                        self.store.globals[refining].span,
                        "a constructor with a hidden type, a context or a result of its own",
                    );
                    self.require(Liberty::ExistentialQuantification, span, what);
                }
            }
            (DeclarationForm::Class(class), _) => {
                self.check_superclasses(global);
                for (&method, written) in members.iter().zip(class.methods) {
                    self.check_signature(self.store.globals[method].classifier, written.ty.span);
                }
            }
            (DeclarationForm::Family(_), _) => {
                members.into_iter().for_each(|it| _ = self.check_equation_form(it))
            }
            (_, &Definition::Alias(body)) => match self.store.arity_and_result(classifier).1 {
                Ty::CONSTRAINT => {
                    _ = self.require(Liberty::ConstraintKinds, span, "a synonym for a constraint")
                }
                _ => _ = self.check_ranks(body, span),
            },
            _ => {}
        }
    }

    fn check_constructor_forms(&mut self, constructors: &[Global], written: &[DataConstructor<'a>]) {
        let mut labelled = FxHashMap::default();
        for (&constructor, written) in constructors.iter().zip(written) {
            self.check_signature(self.store.globals[constructor].classifier, written.name.span);
            for (position, label) in written.labels.iter().enumerate().filter(|_| constructors.len() > 1) {
                let (first, at) = *labelled.entry(label.name).or_insert((constructor, position));
                if first != constructor
                    && let (Some(ours), Some(theirs)) =
                        (self.selector_type(constructor, position), self.selector_type(first, at))
                    && !self.store.has_holes(ours)
                    && !self.store.has_holes(theirs)
                    && !self.solver().are_variants(ours, theirs)
                {
                    self.refuse_form(
                        label.span,
                        "an earlier constructor has this field at another type",
                        "give it one type, or two names",
                    );
                }
            }
        }
    }

    /// Whether Haskell 2010 has no way to write this constructor.
    pub(in crate::elab) fn hides_or_refines(&mut self, constructor: Global) -> bool {
        self.memo().refuel(FUEL);
        let shape = self.shape(constructor);
        let mut universal = self.type_arguments(shape.result);
        universal.sort_unstable();
        !self.store.has_holes(self.store.globals[constructor].classifier)
            && (!shape.context.is_empty()
                || universal.windows(2).any(|pair| pair[0] == pair[1])
                || universal.iter().any(|&it| !matches!(self.view(it), Node::Var(_)))
                || shape.vars.iter().filter(|&&var| !self.store.is_kind_var(var)).count() > universal.len())
    }

    /// An associated family has its equations in the instances of its class, and at their types.
    fn check_association(&mut self, equation: Global) -> Option<()> {
        let ((left, _), span) = (self.whole_sides(equation)?, self.store.globals[equation].span);
        let family = self
            .applied(left)
            .map(|(family, _)| family)
            .filter(|&it| self.store.globals[it].origin == Origin::Local)?;
        let TypeDeclaration { header, class, .. } = self.declared.types[self.declared.owner(family)?];
        let (message, help) = match (self.declared.inside.get(&equation).copied(), class) {
            (None, Some(_)) => {
                ("this family belongs to a class", "move the equation into an instance of that class")
            }
            (Some(_), None) => {
                ("this family belongs to no class", "move the equation to the top, with `instance`")
            }
            (Some((_, true)), Some(_))
                if self.type_arguments(left).into_iter().any(|it| !matches!(self.view(it), Node::Var(_))) =>
            {
                (
                    "a default of a family has only variables for patterns",
                    "give other equations in the instances",
                )
            }
            (Some((instance, false)), Some(class))
                if self.strays_from_instance(equation, header, class, instance)? =>
            {
                (
                    "these patterns are not the types of the instance",
                    "repeat the instance's types for the class's parameters",
                )
            }
            _ => return None,
        };
        self.refuse_form(span, message, help);
        Some(())
    }

    fn strays_from_instance(
        &mut self,
        equation: Global,
        family: &Header<'a>,
        class: usize,
        instance: Global,
    ) -> Option<bool> {
        let names = |header: &Header<'a>| -> Vec<_> {
            header.parameters.iter().flat_map(|it| it.binders).map(|it| it.name.name).collect()
        };
        let head = self.shape_of(self.store.globals[instance].classifier).result;
        (self.applied(head)?.0 == self.declared.types[class].global && !self.store.has_holes(head))
            .then_some(())?;
        let (parameters, actuals) = (names(self.declared.types[class].header), self.type_arguments(head));
        Some(self.probe(|this| {
            let fresh = this.fresh_instance(this.store.globals[equation].classifier);
            let patterns =
                this.as_equality(fresh).map(|(_, left, _)| this.type_arguments(left)).unwrap_or_default();
            names(family).into_iter().zip(patterns).any(|(name, pattern)| {
                let actual = parameters.iter().position(|&it| it == name).and_then(|at| actuals.get(at));
                actual.is_some_and(|&actual| this.unify_plainly(pattern, actual).is_err())
            })
        }))
    }
}
