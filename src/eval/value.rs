//! A value is one word: a small integer, or the address of an object together with its layout.
//!
//! Since the layout travels with the address, an object has no header, a match reads no memory to tell
//! constructors apart, and an object without fields takes no room at all.

/// An integer of 63 bits if the lowest bit is set. Otherwise a [`Head`], with an address in the upper half.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value(u64);

/// The number of a layout, above two bits of which the upper marks a thunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Head(u32);

const THUNK: u32 = 0b10;

impl Head {
    pub const fn at(index: usize) -> Head {
        Head((index as u32) << 2)
    }

    pub fn of_thunk(self) -> Head {
        Head(self.0 | THUNK)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize >> 2
    }

    /// The layout that comes `count` after this one.
    pub fn plus(self, count: usize) -> Head {
        Head::at(self.index() + count)
    }
}

impl Value {
    pub const FALSE: Value = Value::bare(Head::FALSE);
    pub const TRUE: Value = Value::bare(Head::TRUE);
    pub const NIL: Value = Value::bare(Head::NIL);
    /// All that is left of a coercion.
    pub const PROOF: Value = Value::bare(Head::PROOF);

    /// An object that has no fields.
    #[inline(always)]
    pub const fn bare(head: Head) -> Value {
        Value(head.0 as u64)
    }

    #[inline(always)]
    pub fn object(head: Head, address: usize) -> Value {
        Value((address as u64) << 32 | u64::from(head.0))
    }

    #[inline(always)]
    pub fn small(integer: i64) -> Option<Value> {
        integer.checked_mul(2).map(|doubled| Value(doubled as u64 | 1))
    }

    /// For an integer that is known to be small.
    #[inline(always)]
    pub fn int(integer: i64) -> Value {
        Value((integer as u64) << 1 | 1)
    }

    #[inline(always)]
    pub fn truth(holds: bool) -> Value {
        if holds { Value::TRUE } else { Value::FALSE }
    }

    #[inline(always)]
    pub fn is_small(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn are_small(self, other: Value) -> bool {
        self.0 & other.0 & 1 == 1
    }

    #[inline(always)]
    pub fn is_thunk(self) -> bool {
        self.0 as u32 & 0b11 == THUNK
    }

    #[inline(always)]
    pub fn as_int(self) -> i64 {
        self.0 as i64 >> 1
    }

    /// A small integer's head is that of no layout.
    #[inline(always)]
    pub fn head(self) -> Head {
        Head(self.0 as u32)
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// Whether its layout is in the same aligned block of `1 << bits` as `head`.
    #[inline(always)]
    pub fn is_near(self, head: Head, bits: u8) -> bool {
        (self.0 as u32 ^ head.0).rotate_right(2).wrapping_shr(u32::from(bits)) == 0
    }

    /// How many layouts after `first` its own is. It is huge for an integer, a thunk or an earlier layout.
    #[inline(always)]
    pub fn distance(self, first: Head) -> u32 {
        (self.0 as u32).wrapping_sub(first.0).rotate_right(2)
    }

    /// The sum of two small integers, if it is small. So too for the two below.
    #[inline(always)]
    pub fn add(self, other: Value) -> Option<Value> {
        (self.0 as i64).checked_add(other.0 as i64 - 1).map(|sum| Value(sum as u64))
    }

    #[inline(always)]
    pub fn subtract(self, other: Value) -> Option<Value> {
        (self.0 as i64).checked_sub(other.0 as i64 - 1).map(|difference| Value(difference as u64))
    }

    #[inline(always)]
    pub fn multiply(self, other: Value) -> Option<Value> {
        self.as_int().checked_mul(other.0 as i64 - 1).map(|product| Value(product as u64 | 1))
    }

    /// The order of two small integers.
    #[inline(always)]
    pub fn order(self, other: Value) -> std::cmp::Ordering {
        (self.0 as i64).cmp(&(other.0 as i64))
    }

    /// The first word of a frame: where to go on, and how far below the caller's frame starts.
    #[inline(always)]
    pub fn link(pc: usize, distance: usize) -> Value {
        Value((pc as u64) << 32 | (distance as u64) << 1 | 1)
    }

    #[inline(always)]
    pub fn as_link(self) -> (usize, usize) {
        (self.address(), self.0 as u32 as usize >> 1)
    }
}
