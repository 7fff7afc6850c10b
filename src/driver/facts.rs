//! The facts of an interface, which stay where they are while the bodies between them are edited.

use std::sync::Arc;

use crate::elab::Fact;
use crate::source::{Shift, Span};

/// How many neighbouring facts are passed over at a glance.
const BLOCK: usize = 64;
/// How many changes may pile up before the facts themselves are moved.
const CHANGES: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Facts {
    all: Arc<Vec<Fact>>,
    /// The span that covers each block.
    covers: Arc<[Span]>,
    /// What has happened to the text since, oldest first.
    changes: Vec<Change>,
    /// Those of the signatures that have been replaced, where they are now.
    added: Vec<Fact>,
}

#[derive(Clone, Copy)]
enum Change {
    Moved(Shift),
    /// The facts that start in this span are gone.
    Cleared(Span),
}

impl Facts {
    pub fn new(all: Vec<Fact>) -> Facts {
        let covers =
            all.chunks(BLOCK).filter_map(|block| block.iter().map(|fact| fact.span).reduce(Span::to));
        Facts { covers: covers.collect(), all: Arc::new(all), ..Facts::default() }
    }

    pub fn shift(&mut self, shift: Shift) {
        self.added.iter_mut().for_each(|fact| fact.span = shift.span(fact.span));
        match self.changes.last_mut() {
            Some(Change::Moved(last)) if last.after == shift.after => last.by += shift.by,
            _ => self.changes.push(Change::Moved(shift)),
        }
        if self.changes.len() > CHANGES {
            *self = Facts::new(self.meeting(|_| true));
        }
    }

    /// Forgets the facts of the declaration that has this stretch.
    pub fn clear(&mut self, stretch: Span) {
        self.added.retain(|fact| !stretch.range().contains(&(fact.span.start as usize)));
        self.changes.push(Change::Cleared(stretch));
    }

    pub fn add(&mut self, facts: Vec<Fact>) {
        self.added.extend(facts);
    }

    /// Where a span is now, and whether a fact there is still true. What is cleared shrinks to its start, so that
    /// a cover still covers.
    fn follow(&self, span: Span) -> (Span, bool) {
        self.changes.iter().fold((span, true), |(span, is_true), change| match *change {
            Change::Moved(shift) => (shift.span(span), is_true),
            Change::Cleared(Span { start, end }) => {
                let shrink = |offset| if (start..end).contains(&offset) { start } else { offset };
                let shrunk = Span { start: shrink(span.start), end: shrink(span.end) };
                (shrunk, is_true && !(start..end).contains(&span.start))
            }
        })
    }

    /// Those whose span is wanted, in order. If one span is wanted, so must be any that covers it.
    pub fn meeting(&self, is_wanted: impl Fn(Span) -> bool) -> Vec<Fact> {
        let blocks = self.all.chunks(BLOCK).zip(&*self.covers);
        let facts =
            blocks.filter(|&(_, &cover)| is_wanted(self.follow(cover).0)).flat_map(|(block, _)| block);
        let moved = facts.filter_map(|&fact| {
            let (span, is_true) = self.follow(fact.span);
            is_true.then_some(Fact { span, ..fact })
        });
        moved.chain(self.added.iter().copied()).filter(|fact| is_wanted(fact.span)).collect()
    }
}
