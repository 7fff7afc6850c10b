//! Running an image: the outer loop, the limits, and the instructions that the inner loop leaves.

mod branches;
mod calls;
mod casting;
mod fast;
mod operations;
mod order;
mod trees;

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::code::{CLOSURE, Op, Register, Residue, SiteId};
use super::compile::Entries;
use super::heap::Heap;
use super::image::{Declaration, Image};
use super::layout::Form;
use super::primitive::Primitive;
use super::value::{Head, Value};
use super::{Fault, Limits, SHOWN_VISITS, Stop};
use crate::core::HoleId;
use crate::source::Span;
use casting::Checked;
use fast::Exit;

/// The registers that a frame can name, with the few that a call at the last of them writes.
const WINDOW: usize = Register::MAX as usize + 1 + CALL_MARGIN;
const CALL_MARGIN: usize = 8;
/// How many steps are taken between two looks at whether the run is interrupted.
const FUEL: u64 = 1 << 14;
/// How many words the stack grows by.
const STACK_GROWTH: usize = 1 << 12;

type Step<T = ()> = Result<T, Stop>;

/// What a run has met so far. The values are stuck ones, each of which knows its site.
#[derive(Default)]
pub(super) struct Log {
    /// The first few values of each hole, and the first of each failure, in the order in which they came.
    pub values: Vec<Value>,
    /// How often each place of a hole was reached.
    pub visits: FxHashMap<(usize, HoleId, Span), u64>,
}

pub(super) struct Machine<'m, 'p> {
    image: &'m mut Image<'p>,
    heap: &'m mut Heap,
    entries: Entries,
    limits: Limits,
    interrupt: &'m AtomicBool,
    /// A register that is not in use may hold an old value, but never one that the collector has not seen.
    stack: Vec<Value>,
    base: usize,
    pc: usize,
    /// The steps that may be taken at once, and those that are left after them.
    fuel: u64,
    steps: u64,
    stuck_layouts: FxHashMap<(SiteId, Option<Fault>, usize), Head>,
    checked: Checked,
    pub log: Log,
}

impl<'m, 'p> Machine<'m, 'p> {
    pub fn new(
        image: &'m mut Image<'p>,
        heap: &'m mut Heap,
        entries: Entries,
        limits: Limits,
        interrupt: &'m AtomicBool,
    ) -> Machine<'m, 'p> {
        let (stack, pc, steps) = (vec![Value::FALSE; WINDOW + STACK_GROWTH], entries.start, limits.steps);
        let (stuck_layouts, checked, log) = Default::default();
        Machine {
            image,
            heap,
            entries,
            limits,
            interrupt,
            stack,
            base: 0,
            pc,
            fuel: 0,
            steps,
            stuck_layouts,
            checked,
            log,
        }
    }

    pub fn run(&mut self) -> Step<Value> {
        loop {
            match self.run_fast() {
                Exit::Unusual => match self.image.code[self.pc] {
                    Op::Halt { from } => return Ok(self.get(from)),
                    op => self.unusual(op)?,
                },
                Exit::Enter(count) => self.enter(count)?,
                Exit::HeapFull => self.collect()?,
                Exit::StackFull => self.grow_stack()?,
                Exit::OutOfFuel => self.refuel(1)?,
            }
            if self.heap.is_due() {
                self.collect()?;
            }
        }
    }

    /// The innermost definition that is running, those of the prelude apart.
    pub fn culprit(&self) -> Option<Declaration> {
        let (mut pc, mut base) = (self.pc, self.base);
        loop {
            let is_own = |&(module, _): &Declaration| !self.image.modules[module].source.is_prelude;
            let owner = Some(self.image.extent(pc).owner).filter(|_| pc >= self.entries.end).filter(is_own);
            if owner.is_some() || base == 0 {
                return owner;
            }
            let distance;
            (pc, distance) = self.stack[base].as_link();
            base -= distance;
        }
    }

    fn get(&self, register: Register) -> Value {
        self.stack[self.base + usize::from(register)]
    }

    fn set(&mut self, register: Register, value: Value) {
        self.stack[self.base + usize::from(register)] = value;
    }

    fn operands(&self, first: u32, count: usize) -> smallvec::SmallVec<[Value; 4]> {
        self.image.operands[first as usize..][..count].iter().map(|&register| self.get(register)).collect()
    }

    fn unusual(&mut self, op: Op) -> Step {
        let site = self.image.origins[self.pc];
        if let Residue::Branch(_) = self.image.sites[site as usize].residue {
            return self.branch(op, site);
        }
        let (to, value) = match op {
            Op::Static { to, index } => {
                let Some(value) = self.force(self.image.statics[index as usize])? else { return Ok(()) };
                self.image.statics[index as usize] = value;
                (to, value)
            }
            Op::Force { to, from } => {
                let Some(value) = self.force(self.get(from))? else { return Ok(()) };
                (to, value)
            }
            Op::Settle { from } => {
                self.heap.set_field(self.get(CLOSURE), 0, self.get(from));
                self.leave(self.get(from));
                return Ok(());
            }
            Op::Select { to, from, label, .. } => {
                let Some(found) = self.select(from, label)? else { return Ok(()) };
                (to, found.unwrap_or_else(|blocker| self.blocked(site, &[blocker], &[self.get(from)])))
            }
            Op::Add { to, left, right }
            | Op::Subtract { to, left, right }
            | Op::Multiply { to, left, right }
            | Op::Divide { to, left, right }
            | Op::Append { to, left, right }
            | Op::Compare { to, left, right, .. } => {
                (to, self.operate(site, self.get(left), self.get(right))?)
            }
            Op::AddSmall { to, left, right } | Op::SubtractSmall { to, left, right } => {
                (to, self.operate(site, self.get(left), right)?)
            }
            Op::Modulo { to, left, right } => {
                (to, self.primitive(Primitive::Mod, site, &[self.get(left), self.get(right)])?)
            }
            Op::Primitive { primitive, to, operands } => {
                (to, self.primitive(primitive, site, &self.operands(operands, primitive.arity()))?)
            }
            Op::Suspend { to, count, operands } => {
                (to, self.suspend(site, &self.operands(operands, count.into())))
            }
            Op::Cast { to, from, cast, site } => (to, self.cast(self.get(from), cast, site)?),
            Op::CastBy { to, from, position } => {
                let number = |position| self.heap.field(self.get(CLOSURE), position).as_int() as u32;
                (to, self.cast(self.get(from), number(position as usize), number(3))?)
            }
            Op::Resume => return self.resume(),
            _ => unreachable!("the inner loop does the others, or they are part of a branch"),
        };
        self.set(to, value);
        self.pc += 1;
        Ok(())
    }

    /// What is left where the run cannot go on.
    fn stuck(&mut self, site: SiteId, fault: Option<Fault>, fields: &[Value]) -> Value {
        let mut is_first = false;
        let head = *self.stuck_layouts.entry((site, fault, fields.len())).or_insert_with(|| {
            is_first = true;
            self.image.layouts.add(Form::Stuck(site, fault), fields.len())
        });
        let value = self.heap.add(head, fields);
        if is_first && fault.is_some() {
            self.log.values.push(value);
        }
        value
    }

    /// For an operation that cannot use its operands. Unless one of them is stuck, one has the wrong shape.
    fn blocked(&mut self, site: SiteId, operands: &[Value], fields: &[Value]) -> Value {
        let waits = operands.iter().any(|&operand| self.image.layouts.is_stuck(operand));
        self.stuck(site, (!waits).then_some(Fault::WrongShape), fields)
    }

    fn suspend(&mut self, site: SiteId, fields: &[Value]) -> Value {
        let value = self.stuck(site, None, fields);
        let site = &self.image.sites[site as usize];
        if let Residue::Hole { hole, .. } = site.residue {
            let visits = self.log.visits.entry((site.module, hole, site.span)).or_default();
            *visits += 1;
            if *visits <= SHOWN_VISITS {
                self.log.values.push(value);
            }
        }
        value
    }

    /// Makes sure that there is fuel for so many steps.
    fn refuel(&mut self, needed: u64) -> Step {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(Stop::Interrupted);
        }
        let more = self.steps.min(needed.max(FUEL));
        (self.fuel, self.steps) = (self.fuel + more, self.steps - more);
        if self.fuel < needed { Err(Stop::Steps) } else { Ok(()) }
    }

    /// Pays for work that is no call, before it is done.
    fn spend(&mut self, steps: u64) -> Step {
        if self.fuel < steps {
            self.refuel(steps)?;
            // Garbage cannot be collected in the middle of an instruction.
            if self.heap.bytes() / 2 > self.limits.memory.saturating_add(1 << 24) {
                return Err(Stop::Memory);
            }
        }
        self.fuel -= steps;
        Ok(())
    }

    /// Refuses to make one value of so many bytes, if it is past the limit by itself.
    fn afford(&self, bytes: usize) -> Step {
        if bytes > self.limits.memory { Err(Stop::Memory) } else { Ok(()) }
    }

    fn stack_bytes(&self) -> usize {
        self.base * size_of::<Value>()
    }

    fn grow_stack(&mut self) -> Step {
        self.afford(self.stack_bytes())?;
        self.stack.resize(self.stack.len() + STACK_GROWTH, Value::FALSE);
        Ok(())
    }

    fn collect(&mut self) -> Step {
        let widest = self.image.widest + CALL_MARGIN;
        // No frame has started above the last window, so none has reached further than this.
        let touched = self.stack.len() - WINDOW + widest;
        self.stack.truncate(self.base + WINDOW + STACK_GROWTH);
        let touched = touched.min(self.stack.len());
        let (live, dead) = self.stack[..touched].split_at_mut(self.base + widest);
        dead.fill(Value::FALSE);
        self.checked = Checked::default();
        let Image { layouts, statics, .. } = self.image;
        self.heap.collect(&layouts.shapes, [live, statics, &mut self.log.values], self.limits.memory / 2);
        self.afford(self.heap.bytes() + self.stack_bytes())
    }
}
