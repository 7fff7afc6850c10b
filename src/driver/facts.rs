//! The facts of an interface, which stay where they are while the bodies between them are edited.

use std::sync::Arc;

use crate::elab::Fact;
use crate::source::{Shift, Span};

/// How many neighbouring facts are passed over at a glance.
const BLOCK: usize = 64;
/// How many shifts may pile up before the facts themselves are moved.
const SHIFTS: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Facts {
    all: Arc<Vec<Fact>>,
    /// The span that covers each block.
    covers: Arc<[Span]>,
    /// What has happened to the text since, oldest first.
    shifts: Vec<Shift>,
}

impl Facts {
    pub fn new(all: Vec<Fact>) -> Facts {
        let covers =
            all.chunks(BLOCK).filter_map(|block| block.iter().map(|fact| fact.span).reduce(Span::to));
        Facts { covers: covers.collect(), all: Arc::new(all), shifts: Vec::new() }
    }

    pub fn shift(&mut self, shift: Shift) {
        match self.shifts.last_mut() {
            Some(last) if last.after == shift.after => last.by += shift.by,
            _ => self.shifts.push(shift),
        }
        if self.shifts.len() > SHIFTS {
            *self = Facts::new(self.meeting(|_| true));
        }
    }

    /// Those whose span is wanted, in order. If one span is wanted, so must be any that covers it.
    pub fn meeting(&self, is_wanted: impl Fn(Span) -> bool) -> Vec<Fact> {
        let now = |span| self.shifts.iter().fold(span, |span, shift| shift.span(span));
        let blocks = self.all.chunks(BLOCK).zip(&*self.covers).filter(|&(_, &cover)| is_wanted(now(cover)));
        let facts = blocks.flat_map(|(block, _)| block).map(|&fact| Fact { span: now(fact.span), ..fact });
        facts.filter(|fact| is_wanted(fact.span)).collect()
    }
}
