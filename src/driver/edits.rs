//! Edits to one definition, after which the interface is mended and not elaborated again.
//!
//! An edit to a body only moves what follows it. One to a `.lac` signature also gives the definition a new type.
//! That is all that changes, as long as no inferred definition mentions it.

use std::sync::Arc;

use bumpalo::Bump;

use super::interface::{Interface, Standing, Unit};
use super::language::{Environment, Header};
use super::parsed::{File, Parsed};
use crate::core::{Origin, Program};
use crate::diagnostic::Code;
use crate::elab::{Bodies, Imports, Purpose};
use crate::source::{Decoded, Names, Shift, Span};
use crate::syntax::ast::{Declaration, DeclarationForm};
use crate::syntax::lac::{self, Detached, Placing};

/// An old signature stays in the store, as do the names of an old Haskell body. So after this many edits
/// the interface is made afresh.
const AMENDMENTS: u32 = 64;

/// An edit inside one definition that has a signature before and after.
pub(super) struct Amendment {
    /// There the signature has nothing to report, and so leaves nothing to take back.
    base: Arc<Interface>,
    unit: usize,
    /// The bodies that may mention the definition, and its own.
    reached: Vec<usize>,
    /// From the text before the edit.
    pub shift: Shift,
}

impl Amendment {
    /// While a signature is typed it is mostly broken, so each key starts again from before the first.
    pub fn of(last: &Arc<Interface>, file: &File) -> Option<Amendment> {
        let (old, new) = (last.text(), file.source.text.as_str());
        let edit = difference(old, new).0;
        let unit = last.unit_before(edit.start)?;
        let stretch = last.stretch_of(&last.units[unit]);
        let is_base = |base: &&Arc<Interface>| base.can_amend(unit, &file.source);
        let base = last.unamended.iter().chain([last]).find(is_base).filter(|_| stretch.encloses(edit))?;

        let shift = Shift { after: stretch.end - 1, by: new.len() as i32 - old.len() as i32 };
        let (bump, mut names) = (Bump::new(), Names::default());
        let head = lac::read_head(new, shift.span(stretch), &bump, &mut names, &mut Vec::new())?;
        let info = &last.program.store.globals[last.units[unit].global];
        let name = last.program.store.text(info.name);
        let is_signature = head.def.name.span == info.span
            && names.text(head.def.name.name) == name
            && edit.start <= head.def.body.span.start;
        let reached = last.mentions(name, unit).filter(|_| is_signature)?;
        Some(Amendment { base: base.clone(), unit, reached, shift })
    }

    /// Gives the interface of `file`, and updates the standings. `None` if the new signature has a fault which
    /// the others may bear on.
    pub fn apply(self, file: &File, imports: &dyn Imports, standings: &mut [Standing]) -> Option<Interface> {
        let Amendment { base, unit, reached, .. } = self;
        let (text, global) = (file.source.text.as_str(), base.units[unit].global);
        let old = base.stretch_of(&base.units[unit]);
        let shift = Shift { after: old.end - 1, by: text.len() as i32 - base.text().len() as i32 };
        let mut amended = Interface { file: file.clone(), ..(*base).clone() };
        amended.facts.clear(old);
        amended.shift(shift);

        let (bump, mut errors) = (Bump::new(), Vec::new());
        let mut bodies = Bodies::new(amended.program, &base.known, imports, &bump, Purpose::CoreAndFacts);
        let head = lac::read_head(text, shift.span(old), &bump, bodies.names(), &mut errors)?;
        let mut new = bodies.sign_again(global, head.extent, head.def, head.cut_off.as_slice())?;
        let remarks = &mut amended.remarks;
        remarks.syntax_errors.append(&mut errors);
        remarks.diagnostics.append(&mut new.diagnostics);
        remarks.unknowns.append(&mut new.unknowns);
        remarks.kind_holes.append(&mut new.kind_holes);
        amended.facts.add(new.facts);
        amended.units[unit].placing = head.placing;

        reached.into_iter().for_each(|unit| standings[unit] = Standing::Unchecked);
        if new.known.seeks_gaps() {
            let doubtful = standings.iter_mut().filter(|standing| **standing == Standing::QuietForNow);
            doubtful.for_each(|standing| *standing = Standing::Unchecked);
        }
        // A chain of them would keep every version alive.
        let unamended = match base.unamended {
            Some(_) => Arc::new(Interface { unamended: None, ..(*base).clone() }),
            None => base,
        };
        let (program, known, amendments) = (new.program, Arc::new(new.known), amended.amendments + 1);
        Some(Interface { program, known, amendments, unamended: Some(unamended), ..amended })
    }
}

impl Interface {
    /// The last body whose declaration starts before `offset`.
    fn unit_before(&self, offset: u32) -> Option<usize> {
        self.units.partition_point(|unit| self.starts[unit.declaration as usize] < offset).checked_sub(1)
    }

    /// Whether `source` differs only in this body's declaration, whose signature has nothing to report.
    fn can_amend(&self, unit: usize, source: &Decoded) -> bool {
        let Some(unit) = self.units.get(unit).filter(|it| it.placing.detached().is_some()) else {
            return false;
        };
        let (old, new, stretch) = (self.text(), source.text.as_str(), self.stretch_of(unit));
        // An edit that has been taken back leaves no difference to place.
        let nowhere = Span::new(stretch.start as usize + 1, stretch.start as usize + 1);
        let (removed, added) = if old == new { (nowhere, nowhere) } else { difference(old, new) };
        let (store, remarks) = (&self.program.store, &self.remarks);
        let holes = store.holes.iter().filter(|(_, hole)| hole.imported.is_none()).map(|(_, hole)| hole.span);
        let mut said = (remarks.syntax_errors.iter().chain(&remarks.diagnostics).map(|it| it.span))
            .chain(remarks.unknowns.iter().map(|it| it.span))
            .chain(remarks.kind_holes.iter().copied())
            .chain(holes);
        // A hole with a name may be shared with another declaration.
        let is_plain = |text: &str, end: usize| {
            let text = &text[stretch.start as usize..end];
            let names_hole =
                |(at, _)| text[at + 1_usize..].starts_with(|c: char| c.is_alphanumeric() || c == '_');
            !self.may_take_name(text) && !text.match_indices('?').any(names_hole)
        };
        self.amendments < AMENDMENTS
            && stretch.start < removed.start
            && removed.end < stretch.end
            && self.is_local_edit(source, removed, added)
            && is_plain(old, stretch.end as usize)
            && is_plain(new, (added.end + stretch.end - removed.end) as usize)
            && !said.any(|span| span.meets(stretch))
            && !store.has_gap_in_signature(unit.global)
    }

    /// The bodies with `name` as a word of their text, and `own`. `None` if another sort of declaration has it.
    fn mentions(&self, name: &str, own: usize) -> Option<Vec<usize>> {
        let (text, mut units) = (self.text().as_bytes(), vec![own]);
        let is_in_word = |at: usize| text.get(at).is_some_and(u8::is_ascii_alphabetic);
        for at in memchr::memmem::find_iter(text, name) {
            let end = at + name.len();
            if is_in_word(at.wrapping_sub(1))
                || is_in_word(end)
                || text.get(end).is_some_and(u8::is_ascii_digit)
            {
                continue;
            }
            let holds = |&unit: &usize| self.stretch_of(&self.units[unit]).encloses(Span::new(at, end));
            units.push(self.unit_before(at as u32 + 1).filter(holds)?);
        }
        Some(units)
    }

    /// Whether the text around an edit is sure to be cut into the same tokens.
    fn is_local_edit(&self, source: &Decoded, removed: Span, added: Span) -> bool {
        // A comment that an earlier declaration leaves open may close here.
        let may_move_comment = |text: &str, span: Span| {
            let around = &text.as_bytes()[span.start as usize - 1..text.len().min(span.end as usize + 1)];
            around.windows(2).any(|pair| matches!(pair, b"{-" | b"-}" | b"(*" | b"*)" | b"/*" | b"*/"))
        };
        source.flaw.is_none()
            && self.file.source.flaw.is_none()
            && !may_move_comment(self.text(), removed)
            && !may_move_comment(source.text.as_str(), added)
    }

    /// The same interface in a text that differs only inside one body, with the index of that body and how the
    /// text after it has moved.
    pub fn edited(&self, source: &Arc<Decoded>) -> Option<(Interface, usize, Shift)> {
        let (old, new) = (self.text(), source.text.as_str());
        let (removed, added) = difference(old, new);
        let index = self.unit_before(removed.start)?;
        let Unit { global, declaration, placing } = self.units[index];
        let body = placing.detached()?.body;
        if !body.encloses(removed) || !self.is_local_edit(source, removed, added) {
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

    /// [`Interface::edited`] for Haskell, whose layout has the whole text parsed again to see that the edit has
    /// stayed inside the equations of one name.
    pub fn edited_haskell(
        &self,
        environment: &Environment,
        file: &File,
    ) -> Option<(Interface, usize, Shift)> {
        let (old, new) = (self.text(), file.source.text.as_str());
        let (removed, added) = difference(old, new);
        let index = self.unit_before(removed.start)?;
        let Unit { global, declaration, .. } = self.units[index];
        let shift = Shift { after: removed.start, by: new.len() as i32 - old.len() as i32 };
        let (stretch, before) = (self.stretch_of(&self.units[index]), self.tree.as_ref()?.borrow_dependent());
        let DeclarationForm::Equations(was) = before.declarations[declaration as usize].form else {
            return None;
        };
        let may_mend = self.amendments < AMENDMENTS
            && !self.known.infers_from_bodies()
            && was.name.span.end <= removed.start
            && removed.end < stretch.end
            && !self.may_take_name(&old[stretch.range()])
            && !self.may_take_name(&new[shift.span(stretch).range()]);
        let names = may_mend.then(|| self.program.store.names.clone())?;
        let Parsed { tree, names, diagnostics, header, .. } =
            file.parse_among(names, |input| environment.parse(file.language, input)).ok()?;

        let after = &tree.borrow_dependent().declarations;
        let Declaration { span: extent, form: DeclarationForm::Equations(now) } =
            *after.get(declaration as usize)?
        else {
            return None;
        };
        let has_only_moved = |(index, (was, now)): (u32, (&Declaration<'_>, &Declaration<'_>))| {
            index == declaration || shift.span(was.span) == now.span
        };
        let is_in_place = before.declarations.len() == after.len()
            && (0..).zip(before.declarations.iter().zip(after)).all(has_only_moved)
            && (was.name.name, was.name.span, stretch.start) == (now.name.name, now.name.span, extent.start)
            && was.repeats.iter().map(|&span| shift.span(span)).eq(now.repeats.iter().copied())
            && self.reading.0.reads_like(&header, [lines_around(old, removed), lines_around(new, added)])
            && matches!(&header, Header::Haskell(header) if !header.has_doubts());
        let mut edited = is_in_place.then(|| Interface { file: file.clone(), ..self.clone() })?;
        edited.shift(shift);
        Arc::make_mut(&mut edited.known).shift(shift);
        (edited.program.store.names, edited.program.store.globals[global].extent) = (names, extent);
        edited.remarks.syntax_errors = diagnostics;
        Some((
            Interface { tree: Some(Arc::new(tree)), amendments: self.amendments + 1, ..edited },
            index,
            shift,
        ))
    }

    /// Whether a body may spell a name that would else be made up for a duplicate or for what has none, or
    /// be taken for a keyword.
    fn may_take_name(&self, body: &str) -> bool {
        let has_duplicate =
            || self.remarks.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Duplicate);
        ["Instance", "nnamed", "deriving"].iter().any(|word| body.contains(word))
            || body.contains('\'') && has_duplicate()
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
        for diagnostic in self.remarks.syntax_errors.iter_mut().chain(&mut self.remarks.diagnostics) {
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
    let (rest, other) = (&rest[..rest.len() - blocks], &other[..other.len() - blocks]);
    let bytes = rest.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
    (Span::new(start, old.len() - blocks - bytes), Span::new(start, new.len() - blocks - bytes))
}

/// The whole lines that `span` touches, and the one before, which may go on into them.
pub(super) fn lines_around(text: &str, span: Span) -> &[u8] {
    let (before, after) = (&text.as_bytes()[..span.start as usize], &text.as_bytes()[span.end as usize..]);
    let start = memchr::memrchr_iter(b'\n', before).nth(1).unwrap_or(0);
    &text.as_bytes()[start..span.end as usize + memchr::memchr(b'\n', after).unwrap_or(after.len())]
}
