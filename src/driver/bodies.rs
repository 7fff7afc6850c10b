//! Elaborating bodies over a frozen interface.
//!
//! They are first *screened*, a batch at a time and side by side. A batch has a scratch store, small enough to
//! stay in the cache, which is dropped once the kernel has seen it. Most bodies have nothing to report but
//! what they could not see, and that is the end of them. The few others are then *kept*: elaborated again, in source order, in one store.

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};

use bumpalo::Bump;

use super::interface::{Interface, Standing, Unit};
use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::elab::{Bodies, Elaborated, Imports, Known, Outcome, Purpose, Unknown};
use crate::kernel;
use crate::source::{Names, Span, guard, in_parallel};
use crate::syntax::ast::Declaration;
use crate::syntax::lac;

/// The bytes of text in one batch. Each copies in what it uses of the imports, so it must not be too few.
pub(super) const BATCH: usize = 32 * 1024;
/// How many bodies are parsed before they are elaborated. Doing one thing at a time keeps its code in the cache.
const RUN: usize = 32;
/// A batch is given up when it has had this many more loud bodies than quiet ones.
const PATIENCE: isize = 4;

/// What the bodies of one module are elaborated in.
#[derive(Clone, Copy)]
pub(super) struct Setting<'s> {
    pub interface: &'s Interface,
    pub imports: &'s dyn Imports,
    /// Set from outside when the result is no longer wanted.
    pub interrupt: Option<&'s AtomicBool>,
}

impl<'s> Setting<'s> {
    fn is_interrupted(&self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Decides the standing of each unchecked body, until it is interrupted. Where batches end depends only on
    /// the text, so the threads change nothing. Gives the unknowns of the quiet ones.
    pub fn screen(&self, standings: &mut [Standing]) -> Vec<Unknown> {
        let (mut batches, mut room) = (Vec::<Vec<_>>::new(), 0);
        for (unit, standing) in self.interface.units.iter().zip(standings) {
            if *standing == Standing::Unchecked {
                if room == 0 {
                    room = BATCH;
                    batches.push(Vec::new());
                }
                room = room.saturating_sub(self.interface.stretch_of(unit).range().len());
                batches.last_mut().expect("one was begun").push((unit, standing));
            }
        }
        let passed = if self.interface.known.seeks_gaps() { Standing::Quiet } else { Standing::QuietForNow };
        let unknowns = in_parallel(batches, |mut batch| {
            let (mut unknowns, mut done, mut credit) = (Vec::new(), 0, PATIENCE);
            if self.is_interrupted() {
                return unknowns;
            }
            while done < batch.len() && credit > 0 {
                let units = batch[done..].iter().map(|(unit, _)| *unit);
                // Whatever is wrong will show again when the batch is kept, and be reported then.
                let Ok(Some((outcomes, unseen))) = guard(|| self.screen_some(units, &mut credit)) else {
                    break;
                };
                for outcome in outcomes {
                    *batch[done].1 = if outcome == Outcome::Quiet { passed } else { Standing::Kept };
                    done += 1;
                }
                unknowns.extend(unseen);
            }
            batch[done..].iter_mut().for_each(|(_, standing)| **standing = Standing::Kept);
            unknowns
        });
        unknowns.into_iter().flatten().collect()
    }

    /// Takes as many of `units` as can share a scratch store. `None` if the kernel rejects one.
    fn screen_some<'u>(
        &self,
        mut units: impl Iterator<Item = &'u Unit>,
        credit: &mut isize,
    ) -> Option<(Vec<Outcome>, Vec<Unknown>)> {
        let (bump, store) = (Bump::with_capacity(8 * BATCH), &self.interface.program.store);
        let scratch = Program::of(store.clone());
        let mut bodies = Bodies::new(scratch, &self.interface.known, self.imports, &bump, Purpose::Core);
        bodies.reserve_for(BATCH);
        let (mut outcomes, mut unknowns, mut ahead) = (Vec::new(), Vec::new(), VecDeque::with_capacity(RUN));
        loop {
            if ahead.is_empty() {
                ahead.extend(units.by_ref().take(RUN).map(|unit| {
                    let mut errors = Vec::new();
                    (unit.global, self.read(unit, &bump, bodies.names(), &mut errors), errors.is_empty())
                }));
            }
            let Some((global, (declaration, cut_off), is_good_syntax)) = ahead.pop_front() else { break };
            let outcome = match bodies.elaborate(global, &declaration, cut_off.as_slice()) {
                Outcome::Quiet if !is_good_syntax => Outcome::Loud,
                outcome => outcome,
            };
            outcomes.push(outcome);
            let mut unseen = bodies.take_unknowns();
            if outcome == Outcome::Quiet {
                unknowns.append(&mut unseen);
            }
            *credit += if outcome == Outcome::Quiet { 1 } else { -1 };
            if outcome == Outcome::NamesHole || *credit == 0 {
                break;
            }
        }
        let (mut scratch, terms, quiet) = bodies.into_quiet();
        kernel::verify_bodies(&mut scratch, &terms, &quiet, store.globals.len()).ok()?;
        Some((outcomes, unknowns))
    }

    /// Adds `units` to a clone of `program`, which came with `known`, and leaves out those that panic. The
    /// diagnostics include their syntax errors. `None` if it is interrupted.
    pub fn keep(
        &self,
        program: &Program,
        known: &Known,
        mut units: Vec<&Unit>,
        purpose: Purpose,
    ) -> Option<Elaborated> {
        let (in_hand, mut crash) = (Cell::new(0), None);
        let attempt = |units: &[&Unit]| {
            guard(|| {
                let (bump, mut errors) = (Bump::new(), Vec::new());
                let mut bodies = Bodies::new(program.clone(), known, self.imports, &bump, purpose);
                for (index, unit) in units.iter().enumerate() {
                    (!self.is_interrupted()).then(|| in_hand.set(index))?;
                    let (declaration, cut_off) = self.read(unit, &bump, bodies.names(), &mut errors);
                    bodies.elaborate(unit.global, &declaration, cut_off.as_slice());
                }
                let mut elaborated = bodies.finish();
                elaborated.diagnostics.splice(..0, errors);
                Some(elaborated)
            })
        };
        loop {
            let message = match attempt(&units) {
                Ok(elaborated) => return Some(Elaborated { crash, ..elaborated? }),
                Err(message) if units.is_empty() => std::panic::resume_unwind(Box::new(message)),
                Err(message) => message,
            };
            let mut later = units.split_off(in_hand.get());
            let info = program.store.globals.get(later.remove(0).global);
            let name = info.map_or("", |info| program.store.text(info.name));
            // One bug often stops many bodies. Trying each alone finds them without starting over for each.
            if crash.is_none() {
                later.retain(|&unit| attempt(&[unit]).is_ok());
            }
            crash.get_or_insert_with(|| format!("in `{name}`: {message}"));
            units.append(&mut later);
        }
    }

    /// The declaration that holds a body, and where it is cut off if it is.
    fn read<'a>(
        &self,
        unit: &Unit,
        bump: &'a Bump,
        names: &mut Names,
        errors: &mut Vec<Diagnostic>,
    ) -> (Declaration<'a>, Option<u32>)
    where
        's: 'a,
    {
        let (interface, index) = (self.interface, unit.declaration as usize);
        match &interface.tree {
            Some(tree) => {
                let (tree, Span { start, end }) = (tree.borrow_dependent(), interface.stretch_of(unit));
                let cut_off = tree.cut_offs.get(tree.cut_offs.partition_point(|&at| at <= start));
                (tree.declarations[index], cut_off.copied().filter(|&at| at <= end))
            }
            None => {
                let Span { start, end } = interface.stretch(index, index + 1);
                lac::reread(&interface.text()[..end as usize], start, unit.placing, bump, names, errors)
                    .expect("a declaration reads the same again")
            }
        }
    }
}
