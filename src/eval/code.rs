//! The instructions of a register machine, and what is kept beside them for when one cannot go on.
//!
//! A frame is a run of registers on the stack: the link to its caller, its closure, its arguments, and then
//! its own. A callee's frame starts at a free register of its caller's, in which it leaves its result.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::layout::Label;
use super::primitive::Primitive;
use super::value::{Head, Value};
use crate::core::{Collection, HoleId, Local, Operator, TermId};
use crate::source::Span;

pub(super) type Register = u16;
pub(super) const LINK: Register = 0;
pub(super) const CLOSURE: Register = 1;
pub(super) const FIRST_ARGUMENT: Register = 2;

pub(super) type SiteId = u32;
pub(super) type FunctionId = u32;
pub(super) type CastId = u32;

/// The outcomes of a comparison that make it true, one bit for each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Comparison(u8);

impl Comparison {
    pub fn of(operator: Operator) -> Option<Comparison> {
        Some(Comparison(match operator {
            Operator::Less => 0b001,
            Operator::LessEqual => 0b011,
            Operator::Equal => 0b010,
            Operator::GreaterEqual => 0b110,
            Operator::Greater => 0b100,
            _ => return None,
        }))
    }

    #[inline(always)]
    pub fn accepts(self, order: Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 == 1
    }
}

/// A test that fails passes over the next `skip` instructions. `operands` is a position in the pool of them.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Move {
        to: Register,
        from: Register,
    },
    Constant {
        to: Register,
        value: Value,
    },
    /// A literal that lives in the heap, or a definition that is run when it is first needed.
    Static {
        to: Register,
        index: u32,
    },
    Captured {
        to: Register,
        position: u32,
    },
    /// The value of what may be a thunk.
    Force {
        to: Register,
        from: Register,
    },
    /// Ends a thunk, which keeps the value.
    Settle {
        from: Register,
    },

    Add {
        to: Register,
        left: Register,
        right: Register,
    },
    AddSmall {
        to: Register,
        left: Register,
        right: Value,
    },
    Subtract {
        to: Register,
        left: Register,
        right: Register,
    },
    SubtractSmall {
        to: Register,
        left: Register,
        right: Value,
    },
    Multiply {
        to: Register,
        left: Register,
        right: Register,
    },
    Divide {
        to: Register,
        left: Register,
        right: Register,
    },
    Modulo {
        to: Register,
        left: Register,
        right: Register,
    },
    Append {
        to: Register,
        left: Register,
        right: Register,
    },
    Compare {
        comparison: Comparison,
        to: Register,
        left: Register,
        right: Register,
    },
    Primitive {
        primitive: Primitive,
        to: Register,
        operands: u32,
    },

    Jump {
        skip: u32,
    },
    If {
        condition: Register,
        skip: u32,
    },
    IfCompare {
        comparison: Comparison,
        left: Register,
        right: Register,
        skip: u32,
    },
    IfCompareSmall {
        comparison: Comparison,
        left: Register,
        right: Value,
        skip: u32,
    },
    /// Tests the layout, and copies the fields to the registers from `to` on. A data type has `1 << family`.
    Match {
        family: u8,
        from: Register,
        to: Register,
        count: u16,
        head: Head,
        skip: u32,
    },
    MatchSmall {
        from: Register,
        value: Value,
        skip: u32,
    },
    MatchStatic {
        from: Register,
        index: u32,
        skip: u32,
    },
    /// Passes any integer but that static.
    MatchOther {
        from: Register,
        index: u32,
        skip: u32,
    },
    /// A jump follows for each of `count` constructors. Any other value passes over them all.
    Switch {
        from: Register,
        first: Head,
        count: u32,
    },
    /// Passes only a proof that is there.
    Prove {
        from: Register,
    },
    /// A hole in a pattern, which neither matches nor fails to.
    Undecided {
        from: Register,
        hole: Option<SiteId>,
    },
    /// What a `pack` holds.
    Open {
        to: Register,
        from: Register,
    },
    NoArm,

    Build1 {
        to: Register,
        head: Head,
        first: Register,
    },
    Build2 {
        to: Register,
        head: Head,
        first: Register,
        second: Register,
    },
    Build {
        to: Register,
        head: Head,
        count: u16,
        operands: u32,
    },
    /// Ties the knot of a local recursion.
    Patch {
        object: Register,
        position: u32,
        from: Register,
    },
    /// `head` and `position` are where the label was found last time.
    Select {
        to: Register,
        from: Register,
        label: Label,
        head: Head,
        position: u16,
    },
    /// A hole or a `val`.
    Suspend {
        to: Register,
        count: u16,
        operands: u32,
    },
    Cast {
        to: Register,
        from: Register,
        cast: CastId,
        site: SiteId,
    },
    /// The cast whose number is in a field of the closure, which is that of a function that was cast.
    CastBy {
        to: Register,
        from: Register,
        position: u32,
    },

    /// Arguments past the fourth are in their places already. `entry` is a function's number until linked.
    Call {
        at: Register,
        entry: u32,
        arguments: [Register; 4],
    },
    TailCall {
        entry: u32,
        arguments: [Register; 4],
    },
    /// `parts` are the function and its first three arguments.
    Apply {
        at: Register,
        count: u16,
        parts: [Register; 4],
    },
    TailApply {
        at: Register,
        count: u16,
        parts: [Register; 4],
    },
    /// Applies the result of a call to the arguments that it did not take.
    Resume,
    Return {
        from: Register,
    },
    Halt {
        from: Register,
    },
}

impl Op {
    pub fn skip(&mut self) -> Option<&mut u32> {
        match self {
            Op::Jump { skip }
            | Op::If { skip, .. }
            | Op::IfCompare { skip, .. }
            | Op::IfCompareSmall { skip, .. }
            | Op::Match { skip, .. }
            | Op::MatchSmall { skip, .. }
            | Op::MatchOther { skip, .. }
            | Op::MatchStatic { skip, .. } => Some(skip),
            _ => None,
        }
    }
}

/// Where a variable is, in one function.
#[derive(Clone, Copy, Debug)]
pub(super) enum Location {
    Register(Register),
    Captured(u32),
}

pub(super) struct Function {
    pub head: Head,
    pub module: usize,
    pub origin: Origin,
    /// The positions of the arguments that are evidence.
    pub evidence: Vec<usize>,
    pub locations: FxHashMap<Local, Location>,
    /// The variable in each field of its closure.
    pub captured: Vec<Local>,
}

/// What a function is shown as.
#[derive(Clone)]
pub(super) enum Origin {
    Named(Rc<str>),
    Term(TermId),
    /// What a `let rec` binds to the variable.
    Recursive {
        group: TermId,
        local: Local,
    },
    /// The function in its first field, which it casts.
    Cast,
}

/// A place at which the run may get stuck.
pub(super) struct Site {
    pub module: usize,
    pub span: Span,
    pub residue: Residue,
}

/// What is left in the result, and so what the fields of that stuck value are.
pub(super) enum Residue {
    /// What was taken for a function, and the arguments.
    Apply,
    /// The operands.
    Operator(Operator),
    /// A `val`, or a primitive and its arguments.
    Name(Rc<str>),
    /// The record.
    Field(Label),
    /// The dictionary.
    Method(Label),
    /// The list of the items of a set or a map.
    Collection(Collection),
    /// The value, and the number of the cast that it failed.
    Cast,
    /// The value of each variable, and then that of the inside, if there is one.
    Hole { hole: HoleId, scope: Vec<Local> },
    /// What was examined, the part of it that is in the way, and the values that the branches need.
    Branch(Box<Branch>),
}

pub(super) struct Branch {
    /// An `if`, a `case`, a `let`, a function with a pattern, `&&`, `||`, or what needs a proof.
    pub term: TermId,
    pub function: FunctionId,
    /// Absent for a condition or a proof, which is in the way as a whole.
    pub subject: Option<Register>,
    /// The comparison that an `if` does itself.
    pub condition: Option<SiteId>,
    /// The register of the result, and where in the function it is next needed. Absent in tail position.
    pub join: Option<(Register, u32)>,
    /// A function of the prelude is shown as its call, so the values needed are its arguments.
    pub is_call: bool,
    /// The free variables of the branches, found when they are first needed.
    pub free: OnceCell<Vec<Local>>,
}
