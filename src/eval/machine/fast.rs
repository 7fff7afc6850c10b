//! The inner loop. It does what is usual, and hands all else back: an integer that is not small, a value
//! that is stuck, a thunk, a heap or a stack that is full.

use super::{Machine, WINDOW};
use crate::eval::code::{CLOSURE, FIRST_ARGUMENT, LINK, Op, Register};
use crate::eval::value::Value;

/// Why the inner loop stopped. Unless it says otherwise, the instruction in hand has done nothing yet.
pub(super) enum Exit {
    Unusual,
    HeapFull,
    StackFull,
    OutOfFuel,
    /// The frame is made and has so many arguments, but its function does not take that many.
    Enter(usize),
}

impl Machine<'_, '_> {
    #[inline(never)]
    pub(super) fn run_fast(&mut self) -> Exit {
        let image = &*self.image;
        let (code, shapes) = (image.code.as_slice(), image.layouts.shapes.as_slice());
        let (stack, words) = (self.stack.as_mut_slice(), self.heap.words.as_mut_slice());
        let (mut pc, mut base, mut top, mut fuel) = (self.pc, self.base, self.heap.top, self.fuel);
        // No register lies outside a window, so none is checked.
        let mut frame: &mut [Value; WINDOW] =
            stack[base..].first_chunk_mut().expect("the stack has a window");

        macro_rules! at {
            ($register:expr) => {
                frame[usize::from($register)]
            };
            ($register:expr, $offset:expr) => {
                frame[usize::from($register) + usize::from($offset)]
            };
        }

        let exit = 'run: loop {
            macro_rules! or_exit {
                ($option:expr, $exit:expr) => {
                    match $option {
                        Some(value) => value,
                        None => {
                            std::hint::cold_path();
                            break 'run $exit;
                        }
                    }
                };
            }
            macro_rules! require {
                ($condition:expr) => {
                    or_exit!($condition.then_some(()), Exit::Unusual)
                };
            }
            macro_rules! arithmetic {
                ($to:expr, $left:expr, $right:expr, $operation:expr) => {{
                    let (left, right): (Value, Value) = ($left, $right);
                    require!(left.are_small(right));
                    at!($to) = or_exit!($operation(left, right), Exit::Unusual);
                }};
            }
            macro_rules! step {
                () => {
                    fuel = or_exit!(fuel.checked_sub(1), Exit::OutOfFuel)
                };
            }
            // Moves the window up to a callee's frame, whose link it writes.
            macro_rules! push {
                ($at:expr) => {{
                    let distance = usize::from($at);
                    frame = or_exit!(stack[base + distance..].first_chunk_mut(), Exit::StackFull);
                    base += distance;
                    at!(LINK) = Value::link(pc + 1, distance);
                }};
            }
            macro_rules! enter {
                ($count:expr) => {{
                    let function = at!(CLOSURE);
                    let shape = if function.is_small() { None } else { shapes.get(function.head().index()) };
                    let shape = shape.filter(|shape| shape.arity == u32::from($count));
                    pc = or_exit!(shape, Exit::Enter(usize::from($count))).entry as usize;
                    continue 'run;
                }};
            }

            match code[pc] {
                Op::Move { to, from } => at!(to) = at!(from),
                Op::Constant { to, value } => at!(to) = value,
                Op::Static { to, index } => {
                    let value = image.statics[index as usize];
                    require!((!value.is_thunk()));
                    at!(to) = value;
                }
                Op::Captured { to, position } => at!(to) = words[at!(CLOSURE).address() + position as usize],

                Op::Add { to, left, right } => arithmetic!(to, at!(left), at!(right), Value::add),
                Op::AddSmall { to, left, right } => arithmetic!(to, at!(left), right, Value::add),
                Op::Subtract { to, left, right } => arithmetic!(to, at!(left), at!(right), Value::subtract),
                Op::SubtractSmall { to, left, right } => arithmetic!(to, at!(left), right, Value::subtract),
                Op::Multiply { to, left, right } => arithmetic!(to, at!(left), at!(right), Value::multiply),
                Op::Divide { to, left, right } => arithmetic!(to, at!(left), at!(right), quotient),
                Op::Modulo { to, left, right } => arithmetic!(to, at!(left), at!(right), remainder),
                Op::Compare { comparison, to, left, right } => {
                    let (left, right) = (at!(left), at!(right));
                    require!(left.are_small(right));
                    at!(to) = Value::truth(comparison.accepts(left.order(right)));
                }

                Op::Jump { skip } => pc += skip as usize,
                Op::If { condition, skip } => {
                    if at!(condition) != Value::TRUE {
                        require!((at!(condition) == Value::FALSE));
                        pc += skip as usize;
                    }
                }
                Op::IfCompare { comparison, left, right, skip } => {
                    let (left, right) = (at!(left), at!(right));
                    require!(left.are_small(right));
                    if !comparison.accepts(left.order(right)) {
                        pc += skip as usize + 1;
                        continue;
                    }
                }
                Op::IfCompareSmall { comparison, left, right, skip } => {
                    require!(at!(left).is_small());
                    if !comparison.accepts(at!(left).order(right)) {
                        pc += skip as usize + 1;
                        continue;
                    }
                }
                Op::Match { family, from, to, count, head, skip } => {
                    let value = at!(from);
                    if value.head() != head {
                        require!(value.is_near(head, family));
                        pc += skip as usize;
                    } else if count == 2 {
                        let fields = &words[value.address()..value.address() + 2];
                        (at!(to), at!(to, 1_u8)) = (fields[0], fields[1]);
                    } else if count != 0 {
                        let fields = &words[value.address()..][..usize::from(count)];
                        for (offset, &field) in (0..=Register::MAX).zip(fields) {
                            at!(to.wrapping_add(offset)) = field;
                        }
                    }
                }
                Op::MatchSmall { from, value, skip } => {
                    if at!(from) != value {
                        require!(at!(from).is_small());
                        pc += skip as usize;
                    }
                }
                Op::Switch { from, first, count } => {
                    let tag = at!(from).distance(first);
                    pc += tag.min(count) as usize;
                    if tag < count
                        && let Op::Jump { skip } = code[pc + 1]
                    {
                        pc += skip as usize + 1;
                    }
                }
                Op::Prove { from } => require!((at!(from) == Value::PROOF)),

                Op::Build1 { to, head, first } => {
                    *or_exit!(words.get_mut(top), Exit::HeapFull) = at!(first);
                    at!(to) = Value::object(head, top);
                    top += 1;
                }
                Op::Build2 { to, head, first, second } => {
                    let fields = or_exit!(words.get_mut(top..top + 2), Exit::HeapFull);
                    (fields[0], fields[1]) = (at!(first), at!(second));
                    at!(to) = Value::object(head, top);
                    top += 2;
                }
                Op::Build { to, head, count, operands } => {
                    let fields = or_exit!(words.get_mut(top..top + usize::from(count)), Exit::HeapFull);
                    for (field, &from) in fields.iter_mut().zip(&image.operands[operands as usize..]) {
                        *field = at!(from);
                    }
                    at!(to) = Value::object(head, top);
                    top += usize::from(count);
                }
                Op::Patch { object, position, from } => {
                    words[at!(object).address() + position as usize] = at!(from)
                }
                Op::Select { to, from, head, position, .. } => {
                    let mut record = at!(from);
                    if record.head() != head {
                        require!((!record.is_small() && shapes[record.head().index()].is_struct));
                        record = words[record.address()];
                        require!((record.head() == head));
                    }
                    let field = words[record.address() + usize::from(position)];
                    require!((!field.is_thunk()));
                    at!(to) = field;
                }

                Op::Call { at, entry, arguments: [a, b, c, d] } => {
                    step!();
                    at!(at, 2_u8) = at!(a);
                    at!(at, 3_u8) = at!(b);
                    at!(at, 4_u8) = at!(c);
                    at!(at, 5_u8) = at!(d);
                    push!(at);
                    pc = entry as usize;
                    continue;
                }
                Op::TailCall { entry, arguments } => {
                    step!();
                    let arguments = arguments.map(|from| at!(from));
                    frame[usize::from(FIRST_ARGUMENT)..][..4].copy_from_slice(&arguments);
                    pc = entry as usize;
                    continue;
                }
                Op::Apply { at, count, parts: [function, a, b, c] } => {
                    step!();
                    at!(at, 1_u8) = at!(function);
                    at!(at, 2_u8) = at!(a);
                    at!(at, 3_u8) = at!(b);
                    at!(at, 4_u8) = at!(c);
                    push!(at);
                    enter!(count);
                }
                Op::TailApply { at, count, parts } => {
                    step!();
                    let parts = parts.map(|from| at!(from));
                    frame[usize::from(CLOSURE)..][..4].copy_from_slice(&parts);
                    for register in 5..count.wrapping_add(FIRST_ARGUMENT) {
                        at!(register) = at!(at.wrapping_add(register));
                    }
                    enter!(count);
                }
                Op::Return { from } => {
                    let distance;
                    (pc, distance) = at!(LINK).as_link();
                    at!(LINK) = at!(from);
                    base -= distance;
                    frame = stack[base..].first_chunk_mut().expect("the caller had a window");
                    continue;
                }
                Op::Force { .. }
                | Op::Settle { .. }
                | Op::Append { .. }
                | Op::Primitive { .. }
                | Op::MatchStatic { .. }
                | Op::MatchOther { .. }
                | Op::Undecided { .. }
                | Op::Open { .. }
                | Op::NoArm
                | Op::Suspend { .. }
                | Op::Cast { .. }
                | Op::CastBy { .. }
                | Op::Resume
                | Op::Halt { .. } => break Exit::Unusual,
            }
            pc += 1;
        };
        (self.pc, self.base, self.heap.top, self.fuel) = (pc, base, top, fuel);
        exit
    }
}

/// Rounding down and rounding to a remainder that is not negative agree for a positive divisor.
#[inline(always)]
fn quotient(left: Value, right: Value) -> Option<Value> {
    (right.as_int() > 0).then(|| Value::int(left.as_int().div_euclid(right.as_int())))
}

#[inline(always)]
fn remainder(left: Value, right: Value) -> Option<Value> {
    (right.as_int() > 0).then(|| Value::int(left.as_int().rem_euclid(right.as_int())))
}
