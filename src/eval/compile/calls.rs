//! Applications. A function that is known, and has all its arguments, is entered without a closure.

use super::globals::Meaning;
use super::{Compiler, Goal};
use crate::core::{Global, Term, TermId};
use crate::eval::code::{CLOSURE, FIRST_ARGUMENT, FunctionId, Op, Register, Residue};
use crate::eval::parts::{Argument, spine};

/// How many registers a call copies by itself.
const CARRIED: usize = 4;

impl Compiler<'_, '_> {
    pub(super) fn application(&mut self, term: TermId, goal: Goal) {
        if let Some(index) = self.closed_dictionary(term) {
            return self.produce(goal, 0, |to| Op::Static { to, index });
        }
        let (head, arguments) = spine(self.terms(), term);
        self.applied(term, head, &arguments, goal);
    }

    pub(super) fn applied(&mut self, term: TermId, head: TermId, arguments: &[Argument], goal: Goal) {
        let Term::Global(global) = self.terms().terms[head] else {
            return self.apply(term, |this, spare| this.operand_in(head, spare), arguments, goal);
        };
        let meaning = self.meaning(global);
        let is_too_wide =
            matches!(meaning, Meaning::Function(..)) && goal == Goal::Return && meaning.arity() > CARRIED;
        let taken = if meaning.arity() > arguments.len() || is_too_wide { 0 } else { meaning.arity() };
        match arguments.split_at(taken) {
            (own, []) => self.known(term, global, own, goal),
            (own, rest) => {
                let function = |this: &mut Self, spare| {
                    this.scoped(|this| this.known(term, global, own, Goal::Into(spare)));
                    spare
                };
                self.apply(term, function, rest, goal);
            }
        }
    }

    /// A declared name with no arguments, or with just those that it takes.
    fn known(&mut self, term: TermId, global: Global, arguments: &[Argument], goal: Goal) {
        let span = self.terms().place(term);
        match self.meaning(global) {
            _ if arguments.is_empty() => self.global(global, span, goal),
            Meaning::Function(id, _) => self.call(id, arguments, goal),
            _ => {
                let operand = |&Argument { term, is_evidence }: &Argument| match is_evidence {
                    true => self.evidence(term),
                    false => self.operand(term),
                };
                let operands: Vec<Register> = arguments.iter().map(operand).collect();
                self.saturated(global, &operands, span, goal);
            }
        }
    }

    /// Where the callee's frame starts. That is the goal's register, if none above it is in use.
    fn callee_frame(&mut self, goal: Goal) -> Register {
        match goal {
            Goal::Into(to) if usize::from(to) + 1 == self.frame().top => to,
            _ => self.fresh(),
        }
    }

    /// Computes each argument in the next register. One of the first `carried` may stay where it is.
    fn pass(&mut self, arguments: &[Argument], carried: usize, registers: &mut Vec<Register>) {
        for (position, &Argument { term, is_evidence }) in arguments.iter().enumerate() {
            let own = self.fresh();
            let unforced = is_evidence.then(|| self.unforced(term, Some(own))).flatten();
            let from = unforced.unwrap_or_else(|| self.operand_in(term, own));
            if position < carried { registers.push(from) } else { self.deliver(from, Goal::Into(own)) }
        }
    }

    fn call(&mut self, entry: FunctionId, arguments: &[Argument], goal: Goal) {
        let (at, mut registers) = (self.callee_frame(goal), Vec::new());
        self.fresh();
        self.pass(arguments, CARRIED, &mut registers);
        if goal == Goal::Return {
            self.emit(Op::TailCall { entry, arguments: carried(&registers, FIRST_ARGUMENT) });
        } else {
            self.emit(Op::Call { at, entry, arguments: carried(&registers, at + FIRST_ARGUMENT) });
            self.deliver(at, goal);
        }
    }

    fn apply(
        &mut self,
        term: TermId,
        function: impl FnOnce(&mut Self, Register) -> Register,
        arguments: &[Argument],
        goal: Goal,
    ) {
        let (at, spare) = (self.callee_frame(goal), self.fresh());
        let mut registers = vec![function(self, spare)];
        self.pass(arguments, CARRIED - 1, &mut registers);
        let (site, count) = (self.site(term, Residue::Apply), arguments.len() as u16);
        if goal == Goal::Return {
            self.emit_at(site, Op::TailApply { at, count, parts: carried(&registers, CLOSURE) });
        } else {
            self.emit_at(site, Op::Apply { at, count, parts: carried(&registers, at + CLOSURE) });
            self.deliver(at, goal);
        }
    }
}

/// What a call copies to the registers from `first` on. One that it does not need is copied to itself.
fn carried(registers: &[Register], first: Register) -> [Register; CARRIED] {
    std::array::from_fn(|position| registers.get(position).copied().unwrap_or(first + position as Register))
}
