//! Calls whose function takes another number of arguments, and thunks.

use smallvec::SmallVec;

use super::{Machine, Step, WINDOW};
use crate::eval::Stop;
use crate::eval::code::{CLOSURE, FIRST_ARGUMENT, LINK, Op, Register};
use crate::eval::layout::{Form, Label};
use crate::eval::value::{Head, Value};

impl Machine<'_, '_> {
    /// Returns from the frame.
    pub(super) fn leave(&mut self, value: Value) {
        let (pc, distance) = self.get(LINK).as_link();
        self.set(LINK, value);
        (self.pc, self.base) = (pc, self.base - distance);
    }

    /// Starts a frame, from which the run comes back to `pc`.
    fn push(&mut self, distance: usize, pc: usize) -> Step {
        while self.base + distance + WINDOW > self.stack.len() {
            self.grow_stack()?;
        }
        self.base += distance;
        self.set(LINK, Value::link(pc, distance));
        Ok(())
    }

    fn fill(&mut self, first: Register, values: &[Value]) {
        self.stack[self.base + usize::from(first)..][..values.len()].copy_from_slice(values);
    }

    /// Applies what is in the frame's closure register to the `count` arguments after it.
    pub(super) fn enter(&mut self, count: usize) -> Step {
        let given = &self.stack[self.base + usize::from(CLOSURE)..][..=count];
        let mut parts = SmallVec::<[Value; 8]>::new();
        match self.image.layouts.form(given[0]) {
            Form::Partial => parts.extend_from_slice(self.heap.fields(&self.image.layouts, given[0])),
            _ => parts.push(given[0]),
        }
        parts.extend_from_slice(&given[1..]);
        let shape = self.image.layouts.shape(parts[0]);
        let result = match parts.split_at_checked(shape.arity as usize + 1) {
            _ if shape.is_open_ended => self.stuck(self.image.origins[self.pc], None, &parts),
            _ if shape.arity == 0 => self.blocked(self.image.origins[self.pc], &parts[..1], &parts),
            None => {
                let head = self.image.layouts.partial(parts.len());
                self.heap.add(head, &parts)
            }
            Some((taken, rest)) => {
                // The rest wait in this frame, with their number in place of a closure.
                if !rest.is_empty() {
                    self.set(CLOSURE, Value::int(rest.len() as i64));
                    self.fill(FIRST_ARGUMENT, rest);
                    self.push(usize::from(FIRST_ARGUMENT) + rest.len(), self.entries.resume)?;
                }
                self.fill(CLOSURE, taken);
                self.pc = shape.entry as usize;
                return Ok(());
            }
        };
        self.leave(result);
        Ok(())
    }

    pub(super) fn resume(&mut self) -> Step {
        let count = self.get(CLOSURE).as_int() as Register;
        self.set(CLOSURE, self.get(FIRST_ARGUMENT + count));
        self.enter(count.into())
    }

    /// `None` if a thunk has to run first, after which the instruction in hand is done again.
    pub(super) fn force(&mut self, mut value: Value) -> Step<Option<Value>> {
        // A thunk may give a dictionary that was passed to it unforced.
        while value.is_thunk() {
            self.spend(1)?;
            let state = self.heap.field(value, 0);
            match state.head() {
                Head::RUNNING => return Err(Stop::Circular),
                Head::WAITING => {
                    self.heap.set_field(value, 0, Value::bare(Head::RUNNING));
                    self.push(self.image.extent(self.pc).registers, self.pc)?;
                    self.set(CLOSURE, value);
                    self.pc = self.image.layouts.shape(value).entry as usize;
                    return Ok(None);
                }
                _ => value = state,
            }
        }
        Ok(Some(value))
    }

    /// The field with this label, or else what is in the way. `None` is as for [`Machine::force`].
    pub(super) fn select(&mut self, from: Register, label: Label) -> Step<Option<Result<Value, Value>>> {
        let Some(mut record) = self.force(self.get(from))? else { return Ok(None) };
        if self.image.layouts.shape(record).is_struct {
            record = self.heap.field(record, 0);
        }
        let Some(found) = self.image.layouts.position(record, label) else { return Ok(Some(Err(record))) };
        let Some(field) = self.force(self.heap.field(record, found))? else { return Ok(None) };
        self.heap.set_field(record, found, field);
        if let Op::Select { head, position, .. } = &mut self.image.code[self.pc] {
            (*head, *position) = (record.head(), found as u16);
        }
        Ok(Some(Ok(field)))
    }
}
