//! The function that each label of a record stands for. It is declared, like a constructor, and has no body.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::core::{Constructors, Context, Definition, FUEL, Global, Quantifier, Substitute, Ty};
use crate::elab::Elaborator;
use crate::source::Name;
use crate::syntax::ast::Ident;

/// A selector, and the first constructor with its label, at this position.
pub(super) type Selector = (Global, Global, usize);

impl Elaborator<'_> {
    /// Takes the constructors of one declaration, each with its labels.
    pub(super) fn collect_selectors(&mut self, owner: Global, constructors: &[(Global, &[Ident])]) {
        let mut declared = FxHashMap::default();
        for &(constructor, labels) in constructors.iter().filter(|(_, labels)| !labels.is_empty()) {
            self.store.globals[constructor].details_mut().labels =
                labels.iter().map(|label| label.name).collect();
            let (kept, _) = self.distinct_labels(labels, |&label| label);
            for &label in kept {
                if let Some(&selector) = declared.get(&label.name) {
                    self.declared.mentions.push((label.span, selector));
                    continue;
                }
                let rules = self.options.terms;
                let is_taken = self.declared.lasting.selectors.contains_key(&label.name);
                let is_named = !(rules.no_selectors || rules.duplicate_labels && is_taken);
                let selector = self.new_global(
                    if is_named { label } else { Ident { name: Name::ANONYMOUS, ..label } },
                    label.span,
                    Definition::Assumed,
                );
                let info = &mut self.store.globals[selector];
                (info.name, info.details_mut().selects) = (label.name, Some((label.name, owner)));
                declared.insert(label.name, selector);
                Arc::make_mut(&mut self.declared.lasting.selectors)
                    .entry(label.name)
                    .or_default()
                    .push(selector);
                let position = labels.iter().position(|other| other.name == label.name).unwrap_or_default();
                self.declared.selectors.push((selector, constructor, position));
            }
        }
    }

    /// Gives each selector its type, once the constructors have theirs.
    pub(super) fn declare_selectors(&mut self) {
        for (selector, constructor, position) in std::mem::take(&mut self.declared.selectors) {
            self.memo().refuel(FUEL);
            let ty = self.selector_type(constructor, position).unwrap_or(Ty::UNKNOWN);
            let owner = self.store.owner(constructor).unwrap_or(constructor);
            let info = &mut self.store.globals[selector];
            info.classifier = ty;
            info.details_mut().selects.iter_mut().for_each(|selects| selects.1 = owner);
        }
    }

    /// `None` for a field whose type mentions a hidden one, which only a pattern can take out.
    pub(super) fn selector_type(&mut self, constructor: Global, position: usize) -> Option<Ty> {
        let synonym = self.store.globals[constructor].details().pattern;
        let shape = self.shape_of(self.store.globals[constructor].classifier);
        (synonym.is_none_or(|synonym| synonym.fields as usize == shape.fields.len())).then_some(())?;
        let (field, universal) = (*shape.fields.get(position)?, self.free_vars(&[shape.result]));
        self.free_vars(&[field]).iter().all(|var| universal.contains(var)).then_some(())?;
        let (mut vars, mut required) = (shape.vars, shape.context);
        vars.retain(|var| universal.contains(var));
        required.truncate(synonym.map_or(0, |synonym| (synonym.outer as usize).saturating_sub(vars.len())));
        self.free_vars(&required).iter().all(|var| universal.contains(var)).then_some(())?;
        let function = self.store.arrow(shape.result, field);
        let function = self.constrain(&required, function);
        Some(self.store.bind_each(Quantifier::Forall, &vars, function))
    }
}
