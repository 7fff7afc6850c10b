//! Recursion as deep as the user's text asks for, and the way back from a panic.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What one step may use before it comes to the next.
const RED_ZONE: usize = 128 * 1024;
const SEGMENT: usize = 4 * 1024 * 1024;

thread_local! {
    /// The stack in use is known to have room above this address. Asking `stacker` at every step would
    /// cost a twentieth of a check.
    static FLOOR: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// Runs one step of a recursion whose depth the user's text decides, growing the stack if need be.
#[inline(always)]
pub(crate) fn deep<R>(step: impl FnOnce() -> R) -> R {
    if position() > FLOOR.get() { step() } else { with_room(step) }
}

#[inline(always)]
fn position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(&marker).addr()
}

#[cold]
#[inline(never)]
fn with_room<R>(step: impl FnOnce() -> R) -> R {
    if let Some(room) = stacker::remaining_stack().and_then(|left| left.checked_sub(RED_ZONE)) {
        FLOOR.set(position().saturating_sub(room));
        return step();
    }
    FLOOR.set(usize::MAX);
    let _back_on_this_segment = ForgetFloor;
    stacker::grow(SEGMENT, step)
}

/// A floor holds for one segment of the stack, which a panic may leave too.
struct ForgetFloor;

impl Drop for ForgetFloor {
    fn drop(&mut self) {
        FLOOR.set(usize::MAX);
    }
}

/// What a step gives, or the message with which it panicked.
pub(crate) type Guarded<T> = Result<T, String>;

pub(crate) fn guard<T>(step: impl FnOnce() -> T) -> Guarded<T> {
    catch_unwind(AssertUnwindSafe(step)).map_err(|payload| match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload.downcast_ref::<&str>().map_or("a panic", |message| message).to_owned(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn descend(depth: u32, at_bottom: fn()) -> u32 {
        let ballast = std::hint::black_box([1_u8; 512]);
        match depth {
            0 => (at_bottom(), 0).1,
            _ => deep(|| descend(depth - 1, at_bottom)) + u32::from(ballast[0]),
        }
    }

    #[test]
    fn the_stack_still_grows_after_a_panic_far_down() {
        assert!(std::panic::catch_unwind(|| descend(50_000, || panic!("far down"))).is_err());
        assert_eq!(descend(50_000, || ()), 50_000);
    }
}
