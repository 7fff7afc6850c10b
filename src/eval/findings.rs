//! What a run met on its way: the holes that it reached, and its failures.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Residue, Site};
use super::layout::Form;
use super::machine::Log;
use super::show::View;
use super::value::{Head, Value};
use super::{Failure, Fault, Place, Reached};

/// The bytes of a value that a message or a hole's scope shows.
const SHOWN_BYTES: usize = 120;

impl View<'_, '_> {
    fn stuck(&self, value: Value) -> Option<(&Site, Option<Fault>)> {
        let Form::Stuck(site, fault) = *self.image.layouts.form(value) else { return None };
        Some((&self.image.sites[site as usize], fault))
    }

    fn brief(&self, value: Value) -> String {
        self.show(value, SHOWN_BYTES).text
    }

    pub fn holes(&self, log: &Log) -> Vec<Reached> {
        let (mut holes, mut positions) = (Vec::<Reached>::new(), FxHashMap::default());
        for &value in &log.values {
            let Some((&Site { module, span, residue: Residue::Hole { hole, ref scope } }, _)) =
                self.stuck(value)
            else {
                continue;
            };
            let program = self.image.modules[module].source.program;
            let position = *positions.entry((module, hole, span)).or_insert_with(|| {
                let name =
                    program.store.holes[hole].name.map_or("?", |name| program.store.text(name)).to_owned();
                let (place, count) = (Place { module, span }, log.visits[&(module, hole, span)]);
                holes.push(Reached { name, place, count, visits: Vec::new() });
                holes.len() - 1
            });
            let name = |local| program.store.text(program.terms.locals[local].name).to_owned();
            let values = scope.iter().zip(self.fields(value));
            holes[position]
                .visits
                .push(values.map(|(&local, &value)| (name(local), self.brief(value))).collect());
        }
        holes
    }

    /// One for each place and fault. Its message is of a value in the result, if there is one.
    pub fn failures(&self, log: &Log, result: Option<Value>) -> Vec<Failure> {
        let failed = |&value: &Value| self.stuck(value).and_then(|(site, fault)| Some((value, site, fault?)));
        let all: Vec<_> = log.values.iter().filter_map(failed).collect();
        let kept =
            result.filter(|_| !all.is_empty()).map(|result| self.failures_in(result)).unwrap_or_default();
        let failure = |(first, site, fault): (Value, &Site, Fault)| {
            let (found, place) = (kept.get(&first.head()), Place { module: site.module, span: site.span });
            Failure {
                fault,
                message: self.message(*found.unwrap_or(&first), fault),
                place,
                is_in_result: found.is_some(),
            }
        };
        all.into_iter().map(failure).collect()
    }

    /// The first failure of each layout. What a hole only has in scope is no part of the result.
    fn failures_in(&self, result: Value) -> FxHashMap<Head, Value> {
        let (mut pending, mut seen, mut found) = (vec![result], FxHashSet::default(), FxHashMap::default());
        while let Some(value) = pending.pop() {
            let mut fields = self.fields(value);
            if fields.is_empty() || !seen.insert(value.address() as u32) {
                continue;
            }
            match self.stuck(value) {
                Some((Site { residue: Residue::Hole { scope, .. }, .. }, _)) => {
                    fields = &fields[scope.len()..]
                }
                Some((_, Some(_))) => _ = found.entry(value.head()).or_insert(value),
                _ => {}
            }
            if !matches!(self.image.layouts.form(value), Form::Dictionary(_)) {
                pending.extend(fields.iter().rev());
            }
        }
        found
    }

    fn message(&self, failure: Value, fault: Fault) -> String {
        let fields = self.fields(failure);
        match fault {
            Fault::Cast => {
                format!("`{}` is not of type `{}`", self.brief(fields[0]), self.cast_target(fields[1]))
            }
            Fault::Match => format!("no pattern matches `{}`", self.brief(fields[0])),
            Fault::Error => match self.heap.text(fields[0]) {
                Some(text) if (1..=8 * SHOWN_BYTES).contains(&text.len()) => text.to_owned(),
                _ => self.brief(failure),
            },
            Fault::DivisionByZero => format!("`{}` divides by zero", self.brief(failure)),
            Fault::NotFinite => format!("`{}` has no nearest integer", self.brief(fields[0])),
            Fault::FunctionAsKey => {
                format!("a key holds a function, which has no order: `{}`", self.brief(failure))
            }
            Fault::WrongShape => format!("a value has the wrong shape in `{}`", self.brief(failure)),
        }
    }
}
