//! Which declarations an edit can bear on, and which those need.
//!
//! It goes by the words of the text alone, whatever binds them, so it errs on the side of elaborating.

use super::layout::{Item, Layout};
use crate::driver::Module;
use crate::driver::pipeline::Parsed;
use crate::source::{Name, Span};

/// A change travels any distance down the text in one round, and one step up. Past this many rounds all
/// is elaborated.
const ROUNDS: usize = 16;

/// How much of an item is elaborated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Nothing,
    AllButBody,
    All,
}

struct Reach<'r> {
    layout: &'r Layout,
    /// For each item, the names before its body and those in it.
    words: Vec<[&'r [(u32, Name)]; 2]>,
    needs: Vec<Need>,
    /// By name: whether it may now mean something else.
    changed: Vec<bool>,
}

/// The stretches of `text` that need not be elaborated, in order. `None` if all may have changed.
pub(super) fn out_of_reach(
    before: &Module,
    text: &str,
    parsed: &Parsed,
    layout: &Layout,
) -> Option<Vec<Span>> {
    let old = before.layout.as_ref().filter(|old| old.options == layout.options)?;
    before.interface.as_ref().filter(|(header, _)| header.reads_like(&parsed.header))?;
    let pairs = pair_items(before.text().as_str(), old, text, layout)?;

    let mut reach = Reach::new(parsed, layout);
    let (mut is_kept, is_clean) = (vec![false; old.items.len()], clean_items(before, old));
    for (position, pair) in pairs.into_iter().enumerate() {
        match pair {
            Some(earlier) => {
                is_kept[earlier] = true;
                reach.needs[position] = if is_clean[earlier] { Need::Nothing } else { Need::All };
            }
            None => reach.change(position)?,
        }
    }
    for removed in (0..is_kept.len()).filter(|&position| !is_kept[position]) {
        (!old.items[removed].is_ambient).then_some(())?;
        let names =
            old.names_of(removed).filter_map(|name| parsed.names.find(before.program.store.text(name)));
        names.for_each(|name| reach.changed[name.index()] = true);
    }
    reach.spread_changes()?;
    reach.add_dependencies();
    let skipped = |(item, need): (&Item, Need)| match need {
        Need::Nothing => Some(item.span),
        Need::AllButBody => Some(Span { start: item.body, ..item.span }),
        Need::All => None,
    };
    Some(layout.items.iter().zip(reach.needs).filter_map(skipped).collect())
}

/// For each new item, the old one with the same text, if the edit has left it alone. `None` if the edit is
/// to what comes before all items.
fn pair_items(old_text: &str, old: &Layout, new_text: &str, new: &Layout) -> Option<Vec<Option<usize>>> {
    let (old_bytes, new_bytes) = (old_text.as_bytes(), new_text.as_bytes());
    let prefix = old_bytes.iter().zip(new_bytes).take_while(|(old, new)| old == new).count();
    let rests = old_bytes[prefix..].iter().rev().zip(new_bytes[prefix..].iter().rev());
    let edit_end = new_bytes.len() - rests.take_while(|(old, new)| old == new).count();
    // Columns have moved as far as the end of the line.
    let line_end = memchr::memchr(b'\n', &new_bytes[edit_end..]).map_or(new_bytes.len(), |at| edit_end + at);
    let first = new.items.first()?.span.start;
    (first as usize <= prefix && first == old.items.first()?.span.start).then_some(())?;

    let pair = |item: &Item| {
        let shift = match item.span {
            Span { end, .. } if end as usize <= prefix => 0,
            Span { start, .. } if start as usize > line_end => {
                (old_bytes.len() as u32).wrapping_sub(new_bytes.len() as u32)
            }
            _ => return None,
        };
        let [start, body, end] = [item.span.start, item.body, item.span.end].map(|at| at.wrapping_add(shift));
        let position = old.items.binary_search_by_key(&start, |earlier| earlier.span.start).ok()?;
        let earlier = old.items[position];
        ((earlier.body, earlier.span.end) == (body, end) && !earlier.is_broken && !item.is_broken)
            .then_some(position)
    };
    Some(new.items.iter().map(pair).collect())
}

/// For each item, whether it has no diagnostic and no hole.
fn clean_items(module: &Module, layout: &Layout) -> Vec<bool> {
    let holes = module.program.store.holes.iter().filter(|(_, hole)| hole.imported.is_none());
    let diagnostics = module.diagnostics.iter().map(|diagnostic| diagnostic.span);
    let mut is_clean = vec![true; layout.items.len()];
    for span in holes.map(|(_, hole)| hole.span).chain(diagnostics).chain(module.kind_holes.iter().copied()) {
        is_clean[layout.around(span.start)].fill(false);
    }
    is_clean
}

impl<'r> Reach<'r> {
    fn new(parsed: &'r Parsed, layout: &'r Layout) -> Reach<'r> {
        let mut rest = parsed.names.occurrences();
        let mut up_to = |end: u32| {
            let taken;
            (taken, rest) = rest.split_at(rest.iter().take_while(|&&(offset, _)| offset < end).count());
            taken
        };
        let words = |item: &Item| {
            up_to(item.span.start);
            [up_to(item.body), up_to(item.span.end)]
        };
        // The first occurrence of a named hole decides the others, and no item says that it declares one.
        let may_be_hole = |name| matches!(parsed.names.bytes(name), [b'?' | b'_', _, ..]);
        Reach {
            layout,
            words: layout.items.iter().map(words).collect(),
            needs: vec![Need::Nothing; layout.items.len()],
            changed: parsed.names.all().map(may_be_hole).collect(),
        }
    }

    /// Notes that others may see something new of an item.
    fn change(&mut self, position: usize) -> Option<()> {
        self.needs[position] = Need::All;
        self.layout.names_of(position).for_each(|name| self.changed[name.index()] = true);
        (!self.layout.items[position].is_ambient).then_some(())
    }

    fn spread_changes(&mut self) -> Option<()> {
        let mut has_changed = vec![false; self.needs.len()];
        for _ in 0..ROUNDS {
            let mut is_settled = true;
            for (position, has_changed) in has_changed.iter_mut().enumerate().filter(|(_, done)| !**done) {
                let mentions_change =
                    |words: &[(u32, Name)]| words.iter().any(|word| self.changed[word.1.index()]);
                let [seen, body] = self.words[position];
                if mentions_change(seen) {
                    (*has_changed, is_settled) = (true, false);
                    self.change(position)?;
                } else if mentions_change(body) {
                    self.needs[position] = Need::All;
                }
            }
            if is_settled {
                return Some(());
            }
        }
        None
    }

    fn add_dependencies(&mut self) {
        let mut declarers = self.layout.declared.clone();
        declarers.sort_unstable();
        for (need, item) in self.needs.iter_mut().zip(&self.layout.items) {
            *need = (*need).max(if item.is_ambient { Need::AllButBody } else { Need::Nothing });
        }
        let mut pending: Vec<usize> =
            (0..self.needs.len()).filter(|&at| self.needs[at] != Need::Nothing).collect();
        let mut is_met = vec![false; self.changed.len()];
        while let Some(position) = pending.pop() {
            let [seen, body] = self.words[position];
            for &(_, name) in seen.iter().chain(if self.needs[position] == Need::All { body } else { &[] }) {
                if std::mem::replace(&mut is_met[name.index()], true) {
                    continue;
                }
                let from_name = &declarers[declarers.partition_point(|entry| entry.0 < name)..];
                for &(_, declarer) in from_name.iter().take_while(|entry| entry.0 == name) {
                    if self.needs[declarer] == Need::Nothing {
                        self.needs[declarer] = Need::AllButBody;
                        pending.push(declarer);
                    }
                }
            }
        }
    }
}
