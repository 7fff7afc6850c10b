//! A branch that has met something unusual: a large integer, a text, or what is stuck.
//!
//! As in Hazelnut Live, a pattern matches, fails or is undecided. It fails if any part of it does, so
//! `(0, 1)` does not match `(?x, 2)`. An arm that is undecided leaves the whole match in the result.

use super::{Machine, Step};
use crate::eval::Fault;
use crate::eval::code::{Branch, CLOSURE, FIRST_ARGUMENT, Location, Op, Register, Residue, SiteId};
use crate::eval::layout::Form;
use crate::eval::parts::free_in_branches;
use crate::eval::value::Value;

enum Verdict {
    Passes,
    /// With how many instructions to pass over.
    Fails(u32),
    /// With what is in the way.
    Undecided(Value),
}

impl Machine<'_, '_> {
    fn branch_at(&self, site: SiteId) -> &Branch {
        let Residue::Branch(branch) = &self.image.sites[site as usize].residue else {
            unreachable!("the site of a test is a branch")
        };
        branch
    }

    pub(super) fn branch(&mut self, op: Op, site: SiteId) -> Step {
        if let Op::NoArm = op {
            self.give_up(site, None);
            return Ok(());
        }
        let mut blocker = None;
        while blocker.is_none() || self.image.origins[self.pc] == site {
            match self.test(self.image.code[self.pc], site)? {
                Verdict::Fails(skip) => {
                    self.pc += 1 + skip as usize;
                    return Ok(());
                }
                Verdict::Passes if blocker.is_none() => {
                    self.pc += 1;
                    return Ok(());
                }
                Verdict::Passes => {}
                Verdict::Undecided(value) => _ = blocker.get_or_insert(value),
            }
            self.pc += 1;
        }
        self.give_up(site, blocker);
        Ok(())
    }

    /// What is undecided stands in for its own parts, so that the tests of those are undecided too.
    fn test(&mut self, op: Op, site: SiteId) -> Step<Verdict> {
        let compared = |this: &mut Self, left, right, skip| {
            let comparison = this.branch_at(site).condition.expect("a comparison has a site");
            Ok(decide(this.operate(comparison, this.get(left), right)?, skip))
        };
        Ok(match op {
            Op::If { condition, skip } => decide(self.get(condition), skip),
            Op::IfCompare { left, right, skip, .. } => return compared(self, left, self.get(right), skip),
            Op::IfCompareSmall { left, right, skip, .. } => return compared(self, left, right, skip),
            Op::Match { family, from, to, count, head, skip } => {
                let (value, layouts) = (self.get(from), &self.image.layouts);
                let is_sibling = match (layouts.form(value), layouts.form(Value::bare(head))) {
                    (Form::Variant(_), Form::Variant(_)) | (Form::Symbol(_), Form::Symbol(_)) => true,
                    _ => value.is_near(head, family),
                };
                let matches = value.head() == head;
                for position in 0..count {
                    self.set(
                        to + position,
                        if matches { self.heap.field(value, position.into()) } else { value },
                    );
                }
                match (matches, is_sibling) {
                    (true, _) => Verdict::Passes,
                    (false, true) => Verdict::Fails(skip),
                    (false, false) => Verdict::Undecided(value),
                }
            }
            Op::MatchSmall { from, value, skip } => self.equal(self.get(from), value, skip),
            Op::MatchStatic { from, index, skip } => {
                self.equal(self.get(from), self.image.statics[index as usize], skip)
            }
            Op::MatchOther { from, index, skip } => {
                match self.equal(self.get(from), self.image.statics[index as usize], skip) {
                    Verdict::Passes => Verdict::Fails(skip),
                    Verdict::Fails(_) => Verdict::Passes,
                    undecided => undecided,
                }
            }
            Op::Prove { from } if self.get(from) == Value::PROOF => Verdict::Passes,
            Op::Prove { from } => Verdict::Undecided(self.get(from)),
            Op::Undecided { from, hole } => {
                Verdict::Undecided(hole.map_or(self.get(from), |hole| self.suspend(hole, &[])))
            }
            Op::Open { to, from } => {
                let value = self.get(from);
                let is_pack = matches!(self.image.layouts.form(value), Form::Pack(_));
                self.take(to, if is_pack { Ok(self.heap.field(value, 0)) } else { Err(value) })
            }
            Op::Select { to, from, label, .. } => {
                let found = self.select(from, label)?.expect("no record holds a thunk");
                self.take(to, found)
            }
            Op::Cast { to, from, cast, site } => {
                let value = self.cast(self.get(from), cast, site)?;
                self.take(to, Ok(value))
            }
            _ => unreachable!("no other instruction is a test"),
        })
    }

    fn take(&mut self, to: Register, part: Result<Value, Value>) -> Verdict {
        let (Ok(value) | Err(value)) = part;
        self.set(to, value);
        part.map_or_else(Verdict::Undecided, |_| Verdict::Passes)
    }

    fn equal(&self, value: Value, literal: Value, skip: u32) -> Verdict {
        let heap = &*self.heap;
        let is_equal = (heap.text(value).zip(heap.text(literal)).map(|(left, right)| left == right))
            .or_else(|| Some(heap.float(value)? == heap.float(literal)?))
            .or_else(|| Some(heap.integer(value)? == heap.integer(literal)?));
        is_equal.map_or(Verdict::Undecided(value), |is_equal| decide(Value::truth(is_equal), skip))
    }

    /// Leaves the branches in the result, with the values that they need. Without a blocker no arm matched.
    fn give_up(&mut self, site: SiteId, blocker: Option<Value>) {
        let branch = self.branch_at(site);
        let function = &self.image.functions[branch.function as usize];
        let shape = self.image.layouts.shapes[function.head.index()];
        let subject = branch.subject.map(|subject| self.get(subject)).or(blocker).unwrap_or(Value::PROOF);
        let mut fields = vec![subject, blocker.unwrap_or(subject)];
        if branch.is_call {
            fields.extend((FIRST_ARGUMENT..).take(shape.arity as usize).map(|argument| self.get(argument)));
        } else {
            let free = branch.free.get_or_init(|| {
                let mut free =
                    free_in_branches(&self.image.modules[function.module].source.program.terms, branch.term);
                free.retain(|local| function.locations.contains_key(local));
                free
            });
            fields.extend(free.iter().map(|local| match function.locations[local] {
                Location::Register(register) => self.get(register),
                Location::Captured(position) => self.heap.field(self.get(CLOSURE), position as usize),
            }));
        }
        let join = branch.join;
        let value = match blocker {
            Some(blocker) => self.blocked(site, &[blocker], &fields),
            None => self.stuck(site, Some(Fault::Match), &fields),
        };
        match join {
            Some((to, end)) => {
                self.set(to, value);
                self.pc = (shape.entry + end) as usize;
            }
            None => self.leave(value),
        }
    }
}

fn decide(condition: Value, skip: u32) -> Verdict {
    match condition {
        Value::TRUE => Verdict::Passes,
        Value::FALSE => Verdict::Fails(skip),
        _ => Verdict::Undecided(condition),
    }
}
