//! What could not go on, as the term that is left.

use std::collections::VecDeque;

use super::{APPLICATION, ATOM, COERCED, Environment, LOOSEST, Level, Writer, fixity};
use crate::core::{Collection, HoleForm, HoleId, Operator, Term};
use crate::eval::code::{Branch, Origin, Residue, Site};
use crate::eval::layout::Form;
use crate::eval::value::Value;

impl Writer<'_, '_> {
    pub(super) fn stuck(&mut self, site: &Site, fields: &[Value], level: Level) {
        let (layouts, heap) = (&self.view.image.layouts, self.view.heap);
        match &site.residue {
            Residue::Apply => {
                let is_evidence = |it: Value| {
                    it.is_thunk() || matches!(layouts.form(it), Form::Dictionary(_) | Form::Proof)
                };
                let arguments = fields[1..].iter().copied().filter(|&argument| !is_evidence(argument));
                self.applied(
                    level,
                    |this, level| this.value(fields[0], level),
                    arguments,
                    |this, it| this.value(it, ATOM),
                );
            }
            &Residue::Operator(operator) => self.operations(operator, [fields[0], fields[1]], level),
            Residue::Name(name) => self.named(name, fields.iter().copied(), level),
            &Residue::Field(label) => {
                self.value(fields[0], ATOM);
                self.put(&format!(".{}", layouts.text(label)));
            }
            &Residue::Method(label) => self.within(APPLICATION, level, |this| {
                this.put(layouts.text(label));
                let (open, close) =
                    if layouts.text(label).starts_with('#') { (" (", ")") } else { (" #{", "}") };
                this.values(open, close, [fields[0]]);
            }),
            Residue::Collection(Collection::Map) => {
                self.bindings(heap.items(fields[0]).collect::<Vec<_>>().chunks(2))
            }
            Residue::Collection(_) => self.values("#set[", "]", heap.items(fields[0])),
            Residue::Cast => self.between("(", ")", |this| {
                this.value(fields[0], COERCED);
                this.put(&format!(" :> ? :> {}", this.view.cast_target(fields[1])));
            }),
            Residue::Hole { hole, scope } => {
                let inside =
                    fields.get(scope.len()).map(|&inside| move |this: &mut Self| this.value(inside, LOOSEST));
                self.hole(site.module, *hole, inside);
            }
            Residue::Branch(branch) => self.branch(site.module, branch, fields, level),
        }
    }

    /// A chain such as `?h + 1 - 2`. It starts at its innermost operation, which a loop finds however deep it lies.
    fn operations(&mut self, last: Operator, [mut first, right]: [Value; 2], level: Level) {
        let (_, [own, left_level, _]) = fixity(last);
        let (mut links, mut is_whole) = (VecDeque::from([(last, right)]), true);
        while let Form::Stuck(site, _) = *self.view.image.layouts.form(first)
            && let Residue::Operator(operator) = self.view.image.sites[site as usize].residue
            && fixity(operator).1[0] == own
            && left_level == own
        {
            let fields = self.view.fields(first);
            first = fields[0];
            links.push_front((operator, fields[1]));
            if links.len() > self.room() + 1 {
                links.pop_back();
                is_whole = false;
            }
        }
        self.within(own, level, |this| {
            this.value(first, left_level);
            for (operator, right) in links {
                let (sign, [.., right_level]) = fixity(operator);
                this.put(sign);
                this.value(right, right_level);
            }
            if !is_whole {
                this.cut();
            }
        });
    }

    pub(super) fn hole(&mut self, module: usize, hole: HoleId, inside: Option<impl FnOnce(&mut Self)>) {
        let store = self.view.image.store(module);
        match (store.holes[hole].form, inside) {
            (_, Some(inside)) => self.between("(| ", " |)", inside),
            (HoleForm::Unbound(name), _) => self.put(&format!("(| {} |)", store.text(name))),
            _ => self.put(store.holes[hole].name.map_or("?", |name| store.text(name))),
        }
    }

    fn branch(&mut self, module: usize, branch: &Branch, fields: &[Value], level: Level) {
        let (image, subject, needed) = (self.view.image, fields[0], fields[2..].iter().copied());
        if let (true, Origin::Named(name)) =
            (branch.is_call, &image.functions[branch.function as usize].origin)
        {
            return self.named(name, needed, level);
        }
        let environment = Environment {
            module,
            values: branch.free.get().into_iter().flatten().copied().zip(needed).collect(),
        };
        match image.modules[module].source.program.terms.terms[branch.term] {
            Term::Coerce(inside, _) => self.within(COERCED, level, |this| {
                this.term(&environment, inside, COERCED);
                this.values(" |> #{", "}", [subject]);
            }),
            Term::Coercion(_) => self.value(subject, level),
            _ => self.examining(&environment, branch.term, level, |this, level| this.value(subject, level)),
        }
    }
}
