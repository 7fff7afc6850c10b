//! Text, positions in it, and interned names.

mod decode;
mod name;
mod span;
mod text;

pub(crate) use decode::{Decoded, Encoding, FILE_LIMIT, Flaw};
pub(crate) use name::{Name, Names};
pub(crate) use span::Span;
pub(crate) use text::{Position, Text, Unit};

/// Runs one step of a recursion whose depth the user's text decides, growing the stack if need be.
#[inline]
pub(crate) fn deep<R>(step: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 128 * 1024;
    const SEGMENT: usize = 4 * 1024 * 1024;
    stacker::maybe_grow(RED_ZONE, SEGMENT, step)
}
