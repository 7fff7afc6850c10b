//! A value as a `.lac` term on one line, without the arguments that the elaborator would infer.

mod stuck;
mod terms;
mod values;

use num_bigint::{BigInt, BigUint, Sign};
use rustc_hash::FxHashMap;

use super::Shown;
use super::heap::Heap;
use super::image::Image;
use super::value::Value;
use crate::core::print::{Printer, Style};
use crate::core::{Local, Node, Operator, Store, Ty, Var};
use crate::source::deep;

/// How tightly a form binds. It is put in parentheses where a higher level is needed.
type Level = u8;
const LOOSEST: Level = 0;
const COERCED: Level = 1;
const LINK: Level = 5;
const APPLICATION: Level = 9;
const ATOM: Level = 10;

/// Nodes may nest this deep on the left however little room there is.
const SHALLOW: usize = 8;

/// An operator's sign, its own level, and those of its two operands.
fn fixity(operator: Operator) -> (&'static str, [Level; 3]) {
    let (left, right) = (|level| [level, level, level + 1], |level| [level, level + 1, level]);
    match operator {
        Operator::Or => (" || ", right(2)),
        Operator::And => (" && ", right(3)),
        Operator::Equal => (" == ", left(4)),
        Operator::Less => (" < ", left(4)),
        Operator::LessEqual => (" <= ", left(4)),
        Operator::Greater => (" > ", left(4)),
        Operator::GreaterEqual => (" >= ", left(4)),
        Operator::Append => (" ++ ", right(6)),
        Operator::Add => (" + ", left(7)),
        Operator::Subtract => (" - ", left(7)),
        Operator::Multiply => (" * ", left(8)),
        Operator::Divide => (" / ", left(8)),
    }
}

/// The type that a `pack` hides, as an atom. One with a variable is not known when the program runs.
pub(super) fn witness(store: &Store, ty: Ty) -> String {
    let text = Printer::new(store, Style::default()).ty(ty);
    match store.node(ty) {
        _ if store.may_mention(ty, Var::FIRST) => "_".to_owned(),
        Node::Vector(_) | Node::Record(..) => text,
        _ if text.contains([' ', '-']) => format!("({text})"),
        _ => text,
    }
}

/// The values of a run that has ended.
#[derive(Clone, Copy)]
pub(super) struct View<'v, 'p> {
    pub image: &'v Image<'p>,
    pub heap: &'v Heap,
}

impl<'v> View<'v, '_> {
    /// Past about `most` bytes the rest is `...`.
    pub fn show(&self, value: Value, most: usize) -> Shown {
        let mut writer = Writer {
            view: *self,
            out: String::new(),
            most,
            depth: 0,
            silent: 0,
            is_cut: false,
            is_elided: false,
        };
        writer.value(value, LOOSEST);
        Shown { text: writer.out, is_cut: writer.is_cut || writer.is_elided }
    }

    pub fn fields(&self, value: Value) -> &'v [Value] {
        self.heap.fields(&self.image.layouts, value)
    }

    /// The type that the cast of this number casts to.
    pub fn cast_target(&self, cast: Value) -> String {
        let (module, ty) = self.image.casts.target(cast.as_int() as u32);
        Printer::new(self.image.store(module), Style::default()).ty(ty)
    }
}

/// What the free variables of a term stand for.
struct Environment {
    module: usize,
    values: FxHashMap<Local, Value>,
}

struct Writer<'v, 'p> {
    view: View<'v, 'p>,
    out: String,
    most: usize,
    /// How many nodes are open. Each will write something, so it counts against the room too.
    depth: usize,
    /// How many of them have written nothing yet, or just a `(`.
    silent: usize,
    /// The `...` is written, so only closing brackets follow.
    is_cut: bool,
    /// A `...` stands for the start of something, whose rest follows.
    is_elided: bool,
}

impl Writer<'_, '_> {
    fn put(&mut self, text: &str) {
        if !self.is_cut {
            self.out += text;
            self.silent = if text.is_empty() { self.silent } else { 0 };
        }
    }

    fn room(&self) -> usize {
        self.most.saturating_sub(self.out.len() + self.depth)
    }

    fn cut(&mut self) {
        self.put("...");
        self.is_cut = true;
    }

    /// Writes a part, if there is room for one more.
    fn node(&mut self, write: impl FnOnce(&mut Self)) {
        if self.is_cut || self.room() == 0 {
            return self.cut();
        }
        // Otherwise `((a + 1) * 2 + 1) * 2` and so on would be cut before any of it was written.
        if self.silent >= self.room().max(SHALLOW) {
            self.is_elided = true;
            return self.put("...");
        }
        (self.depth, self.silent) = (self.depth + 1, self.silent + 1);
        deep(|| write(self));
        self.depth -= 1;
    }

    fn between(&mut self, open: &str, close: &str, write: impl FnOnce(&mut Self)) {
        if !self.is_cut {
            self.out += open;
            self.silent = if open == "(" { self.silent } else { 0 };
            write(self);
            self.out += close;
        }
    }

    /// A form of level `own`, in a place that needs `level`.
    fn within(&mut self, own: Level, level: Level, write: impl FnOnce(&mut Self)) {
        if own < level { self.between("(", ")", write) } else { write(self) }
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (position, item) in items.into_iter().enumerate() {
            if self.is_cut {
                break;
            }
            self.put(if position == 0 { "" } else { separator });
            write(self, item);
        }
    }

    fn listed<T>(
        &mut self,
        open: &str,
        close: &str,
        items: impl IntoIterator<Item = T>,
        write: impl FnMut(&mut Self, T),
    ) {
        self.between(open, close, |this| this.separated(", ", items, write));
    }

    /// `head` and its arguments, each of which `write` writes as an atom.
    fn applied<T>(
        &mut self,
        level: Level,
        head: impl FnOnce(&mut Self, Level),
        arguments: impl IntoIterator<Item = T>,
        write: impl FnMut(&mut Self, T),
    ) {
        let mut arguments = arguments.into_iter().peekable();
        if arguments.peek().is_none() {
            return head(self, level);
        }
        self.within(APPLICATION, level, |this| {
            head(this, APPLICATION);
            this.put(" ");
            this.separated(" ", arguments, write);
        });
    }

    fn infix(&mut self, operator: Operator, level: Level, mut operand: impl FnMut(&mut Self, usize, Level)) {
        let (sign, [own, left, right]) = fixity(operator);
        self.within(own, level, |this| {
            operand(this, 0, left);
            this.put(sign);
            operand(this, 1, right);
        });
    }

    /// A number may have a sign only where no operand comes before it.
    fn number(&mut self, digits: &str, level: Level) {
        let own = if digits.starts_with('-') { COERCED } else { ATOM };
        self.within(own, level, |this| this.put(digits));
    }

    /// Of a long one only the first digits are worked out.
    fn integer(&mut self, integer: &BigInt, level: Level) {
        let room = self.room().max(20);
        let least_digits = (integer.bits().saturating_sub(1) as f64 * std::f64::consts::LOG10_2) as usize;
        let dropped = least_digits.saturating_sub(room + 1);
        let digits = (integer.magnitude() / BigUint::from(10_u8).pow(dropped as u32)).to_string();
        let (own, sign) = if integer.sign() == Sign::Minus { (COERCED, "-") } else { (ATOM, "") };
        self.within(own, level, |this| {
            this.put(sign);
            this.put(&digits[..digits.len().min(room)]);
            if digits.len() > room {
                this.cut();
            }
        });
    }
}
