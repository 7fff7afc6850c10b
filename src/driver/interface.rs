//! A module's interface, with the place of each body that it leaves for later.

use std::sync::Arc;

use super::facts::Facts;
use super::language::{Exports, Header};
use super::parsed::{File, OwnedTree};
use crate::core::{Global, Origin, Program};
use crate::diagnostic::{Code, Diagnostic};
use crate::elab::{Known, Unknown};
use crate::source::{Decoded, Shift, Span};
use crate::syntax::lac::{self, Detached, Placing};

#[derive(Clone)]
pub(super) struct Interface {
    pub file: File,
    pub reading: Arc<(Header, Exports)>,
    /// Frozen.
    pub program: Program,
    pub known: Arc<Known>,
    pub remarks: Remarks,
    pub facts: Facts,
    /// In source order.
    pub units: Vec<Unit>,
    /// Where each declaration starts.
    pub starts: Vec<u32>,
    /// Absent if the bodies are to be read from the text.
    pub tree: Option<Arc<OwnedTree>>,
}

/// All that is said about a text, but for its holes.
#[derive(Clone, Default)]
pub(super) struct Remarks {
    pub diagnostics: Vec<Diagnostic>,
    pub unknowns: Vec<Unknown>,
    pub kind_holes: Vec<Span>,
    pub crash: Option<String>,
}

/// One body.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub global: Global,
    /// The index of the declaration that holds it.
    pub declaration: u32,
    pub placing: Placing,
}

/// What is known of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Unchecked,
    /// It has nothing to report and the kernel has accepted it, so nothing of it is kept.
    Quiet,
    /// As quiet, but nobody has looked for gaps in it.
    QuietForNow,
    /// It is elaborated in the module's own store.
    Kept,
}

impl Interface {
    pub fn text(&self) -> &str {
        self.file.source.text.as_str()
    }

    /// From the start of declaration number `first` to the start of the one after `last`.
    pub fn stretch(&self, first: usize, last: usize) -> Span {
        let start_of = |index: usize| self.starts.get(index).map_or(self.text().len() as u32, |&start| start);
        // Haskell makes several declarations of one.
        let next = (last + 1..).find(|&next| next >= self.starts.len() || start_of(next) > start_of(last));
        Span { start: start_of(first), end: start_of(next.unwrap_or(last)) }
    }

    pub fn stretch_of(&self, unit: &Unit) -> Span {
        self.stretch(unit.declaration as usize, unit.declaration as usize)
    }

    /// The same interface in a text that differs only inside one body, with the index of that body and how the
    /// text after it has moved.
    pub fn edited(&self, source: &Arc<Decoded>) -> Option<(Interface, usize, Shift)> {
        let (old, new) = (self.text(), source.text.as_str());
        let (removed, added) = difference(old, new);
        let has_begun = |unit: &Unit| self.starts[unit.declaration as usize] < removed.start;
        let index = self.units.partition_point(has_begun).checked_sub(1)?;
        let Unit { global, declaration, placing } = self.units[index];
        let body = placing.detached()?.body;
        // A comment that an earlier declaration leaves open may close here.
        let may_move_comment = |text: &str, span: Span| {
            let around = &text.as_bytes()[span.start as usize - 1..text.len().min(span.end as usize + 1)];
            around.windows(2).any(|pair| matches!(pair, b"{-" | b"-}" | b"(*" | b"*)" | b"/*" | b"*/"))
        };
        let has_flaw = source.flaw.is_some() || self.file.source.flaw.is_some();
        if !body.encloses(removed)
            || may_move_comment(old, removed)
            || may_move_comment(new, added)
            || has_flaw
        {
            return None;
        }
        let shift = Shift { after: body.start, by: new.len() as i32 - old.len() as i32 };
        let (extent, detached) = lac::detach(new, self.starts[declaration as usize])?;
        let is_in_place =
            detached.body == Span { start: body.start, end: body.end.wrapping_add_signed(shift.by) };
        if !is_in_place
            || [&old[body.range()], &new[detached.body.range()]].iter().any(|it| self.may_take_name(it))
        {
            return None;
        }
        let mut edited = self.clone();
        edited.file.source = source.clone();
        edited.shift(shift);
        edited.units[index].placing = Placing::Detached(detached);
        edited.program.store.globals[global].extent = extent;
        Some((edited, index, shift))
    }

    /// Whether a body may spell a name that would else be made up for a duplicate or for what has none.
    fn may_take_name(&self, body: &str) -> bool {
        let has_duplicate =
            || self.remarks.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Duplicate);
        body.contains("Instance") || body.contains("nnamed") || body.contains('\'') && has_duplicate()
    }

    fn shift(&mut self, shift: Shift) {
        let (Program { store, terms, .. }, shift_span) =
            (&mut self.program, |it: &mut Span| *it = shift.span(*it));
        store.globals.for_each_mut(|info| {
            if info.origin == Origin::Local {
                [&mut info.span, &mut info.extent].into_iter().for_each(shift_span);
            }
        });
        store.vars.for_each_mut(|info| shift_span(&mut info.span));
        store.holes.for_each_mut(|info| {
            if info.imported.is_none() {
                shift_span(&mut info.span);
            }
        });
        terms.locals.for_each_mut(|info| shift_span(&mut info.span));
        terms.places.iter_mut().for_each(|(_, span)| shift_span(span));
        terms.hole_places.values_mut().for_each(shift_span);
        for diagnostic in &mut self.remarks.diagnostics {
            shift_span(&mut diagnostic.span);
            diagnostic.related.iter_mut().for_each(|(span, _)| shift_span(span));
        }
        self.remarks.unknowns.iter_mut().for_each(|unknown| shift_span(&mut unknown.span));
        self.remarks.kind_holes.iter_mut().for_each(shift_span);
        self.facts.shift(shift);
        self.starts.iter_mut().for_each(|start| *start = shift.offset(*start));
        for unit in &mut self.units {
            if let Placing::Detached(Detached { body, signature }) = &mut unit.placing {
                shift_span(body);
                *signature = signature.map(|start| shift.offset(start));
            }
        }
    }
}

/// The stretch of each text that is left when their common start and end are taken off.
pub(super) fn difference(old: &str, new: &str) -> (Span, Span) {
    /// Blocks are compared far faster than single bytes.
    const BLOCK: usize = 1024;
    let (old, new) = (old.as_bytes(), new.as_bytes());
    let blocks =
        old.chunks_exact(BLOCK).zip(new.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count() * BLOCK;
    let start = blocks + old[blocks..].iter().zip(&new[blocks..]).take_while(|(a, b)| a == b).count();
    let (rest, other) = (&old[start..], &new[start..]);
    let blocks =
        rest.rchunks_exact(BLOCK).zip(other.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count() * BLOCK;
    let bytes = rest.iter().rev().zip(other.iter().rev()).skip(blocks).take_while(|(a, b)| a == b).count();
    (Span::new(start, old.len() - blocks - bytes), Span::new(start, new.len() - blocks - bytes))
}
