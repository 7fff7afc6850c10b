//! The order of keys, which is by their structure.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::operations::{Attempt, BYTES_PER_STEP, Refusal};
use super::{Machine, Step};
use crate::eval::Fault;
use crate::eval::layout::Form;
use crate::eval::value::Value;

type Parts = SmallVec<[Value; 4]>;

impl Machine<'_, '_> {
    /// What decides between two values that are alike at the top.
    fn parts(&self, value: Value) -> Parts {
        let fields = self.heap.fields(&self.image.layouts, value);
        match *self.image.layouts.form(value) {
            Form::Constructor { evidence, .. } => Parts::from_slice(&fields[evidence..]),
            Form::Set | Form::Map => self.heap.entries(value).flatten().copied().collect(),
            Form::Singleton(_) | Form::SingletonInt | Form::Tuple | Form::Vector => Parts::from_slice(fields),
            Form::Record(_) | Form::Variant(_) | Form::Pack(_) => Parts::from_slice(fields),
            _ => Parts::new(),
        }
    }

    /// A key must be known all through, even where no comparison would look. So whether an operation goes
    /// on never depends on the shape of a tree.
    pub(super) fn require_key(&mut self, key: Value) -> Attempt<()> {
        let (mut pending, mut waits) = (Parts::from_slice(&[key]), false);
        while let Some(value) = pending.pop() {
            self.spend(1)?;
            match self.image.layouts.form(value) {
                Form::Int => {}
                Form::Closure(_) | Form::Partial => return Err(Refusal::Fault(Fault::FunctionAsKey)),
                Form::Stuck(..) => waits = true,
                _ => pending.extend(self.parts(value)),
            }
        }
        if waits { Err(Refusal::Waits) } else { Ok(()) }
    }

    pub(super) fn order(&mut self, left: Value, right: Value) -> Step<Ordering> {
        if left.are_small(right) {
            return Ok(left.order(right));
        }
        // An order that is in the list is how the lengths differ, which counts once all else is equal.
        let mut pending: SmallVec<[Result<(Value, Value), Ordering>; 8]> =
            smallvec::smallvec![Ok((left, right))];
        while let Some(next) = pending.pop() {
            let (left, right) = match next {
                Ok((left, right)) if left == right => continue,
                Ok(pair) => pair,
                Err(order) => return Ok(order),
            };
            let bytes = self.heap.text(left).map_or(0, str::len) as u64;
            self.spend(self.bulk(left).unwrap_or(1 + bytes / BYTES_PER_STEP))?;
            let order = self.order_at_top(left, right);
            if order.is_ne() {
                return Ok(order);
            }
            let (lefts, rights) = (self.parts(left), self.parts(right));
            pending.extend(Some(lefts.len().cmp(&rights.len())).filter(|order| order.is_ne()).map(Err));
            pending.extend(lefts.into_iter().zip(rights).rev().map(Ok));
        }
        Ok(Ordering::Equal)
    }

    /// Values of different types meet only under `?` or a hidden type, and are then kept apart by their sort.
    fn order_at_top(&self, left: Value, right: Value) -> Ordering {
        let (layouts, heap) = (&self.image.layouts, &*self.heap);
        match (layouts.form(left), layouts.form(right)) {
            (Form::Int, Form::Int) => heap.integer(left).cmp(&heap.integer(right)),
            (Form::Text, Form::Text) => heap.text(left).cmp(&heap.text(right)),
            (Form::Float, Form::Float) => {
                let [left, right] = [left, right].map(|it| heap.float(it).filter(|it| !it.is_nan()));
                let by_value = left.zip(right).map(|(left, right)| left.total_cmp(&right));
                by_value.unwrap_or_else(|| left.is_none().cmp(&right.is_none()))
            }
            (Form::Symbol(left), Form::Symbol(right)) => left.cmp(right),
            (&Form::Variant(left), &Form::Variant(right)) => layouts.text(left).cmp(layouts.text(right)),
            (Form::Set, Form::Set) | (Form::Map, Form::Map) | (Form::Pack(_), Form::Pack(_)) => {
                Ordering::Equal
            }
            // The constructors of a data type are numbered as they are declared.
            (first, second) => (sort(first), left.head().index()).cmp(&(sort(second), right.head().index())),
        }
    }
}

fn sort(form: &Form) -> u8 {
    match form {
        Form::Int => 0,
        Form::Float => 1,
        Form::Text => 2,
        Form::Symbol(_) => 3,
        Form::Variant(_) => 4,
        Form::Set => 5,
        Form::Map => 6,
        Form::Pack(_) => 7,
        _ => 8,
    }
}
