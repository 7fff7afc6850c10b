//! Which bodies an edit to the interface can reach.
//!
//! A body learns of its module in two ways. It looks names up, and each of those is a word of its text, whether
//! or not it is found. And it uses the instances and equations in force. So it stands as it stood if its text is
//! the same, none of its words names something that has changed, and no instance or equation has.
//!
//! Haskell's syntax stands for names that it does not spell. So there this holds only of an edit to the
//! signatures and equations of plain values.

use rustc_hash::FxHashSet;

use super::edits::{difference, lines_around};
use super::interface::{Interface, Standing, Unit};
use super::language::{Header, Language};
use crate::core::{Comparison, Definition, Global, Node, Program, Sparse, compare};
use crate::elab::is_slip;
use crate::source::Span;
use crate::syntax::ast::DeclarationForm;
use crate::syntax::lac::Placing;

type Words<'w> = FxHashSet<&'w [u8]>;

/// What is still true of a module whose imports are the same.
pub(super) struct Carried {
    /// For each body of the new interface.
    pub standings: Vec<Standing>,
    /// Whether no importer could tell the two interfaces apart.
    pub looks_the_same: bool,
}

/// `None` if nothing is.
pub(super) fn carry(old: &Interface, standings: &[Standing], new: &Interface) -> Option<Carried> {
    let rules = |Interface { program, .. }: &Interface| (program.poly_kinds, program.store.may_diverge);
    let (removed, added) = difference(old.text(), new.text());
    let lines = [lines_around(old.text(), removed), lines_around(new.text(), added)];
    if !old.reading.0.reads_like(&new.reading.0, lines) || rules(old) != rules(new) {
        return None;
    }
    let Comparison { successors, stale, changed } = compare(&old.program, &new.program);
    let in_order = old.program.declarations.iter().map(|&global| successors.get(global));
    let looks_the_same = changed.is_empty()
        && in_order.eq(new.program.declarations.iter().copied().map(Some))
        && holes_agree(old, new);
    let mut words = Words::default();
    if let Header::Haskell(header) = &new.reading.0 {
        let are_values = |interface: &Interface, globals: &[Global]| {
            globals.iter().all(|&global| interface.program.store.globals[global].is_plain_value())
        };
        let is_confined = looks_the_same && differ_in_one_body((old, removed), (new, added))
            || !header.rebinds_syntax()
                && are_values(old, &stale)
                && are_values(new, &changed)
                && note_signatures(old, removed, &mut words).is_some()
                && note_signatures(new, added, &mut words).is_some();
        if !is_confined {
            // The lists of imports and exports declare nothing.
            let looks_the_same = looks_the_same && preamble(old) == preamble(new);
            return Some(Carried { standings: vec![Standing::Unchecked; new.units.len()], looks_the_same });
        }
    }
    if !looks_the_same {
        note_words(&old.program, &stale, &mut words)?;
        note_words(&new.program, &changed, &mut words)?;
    }
    // What an unread module was trusted to supply may now look like a slip for a new name.
    let new_names =
        changed.iter().map(|&global| new.program.store.text(new.program.store.globals[global].name));
    let is_haskell = new.file.language == Language::Haskell;
    let old_names: FxHashSet<&str> =
        stale.iter().map(|&global| old.program.store.text(old.program.store.globals[global].name)).collect();
    let new_names: Vec<&str> = new_names.filter(|name| is_haskell && !old_names.contains(name)).collect();
    let mut before: Sparse<Option<(&Unit, Standing)>> = Sparse::default();
    let still_holds = |standing| standing != Standing::QuietForNow || !new.known.seeks_gaps();
    for (unit, &standing) in old.units.iter().zip(standings).filter(|(_, it)| still_holds(**it)) {
        successors.get(unit.global).into_iter().for_each(|global| before.set(global, Some((unit, standing))));
    }
    let standing = |unit: &Unit| {
        let text = &new.text()[new.stretch_of(unit).range()];
        let is_reached = || {
            !words.is_empty() && words_of(text).any(|word| words.contains(word))
                || new_names.iter().any(|name| has_slip(text, name))
        };
        // Only a detached body answers for its syntax errors, and one that follows another is read with that.
        let is_same = |was: &Unit| {
            old.text()[old.stretch_of(was).range()] == *text
                && matches!(
                    (was.placing, unit.placing),
                    (Placing::Detached(_), Placing::Detached(_)) | (Placing::Follows(0), Placing::Follows(0))
                )
        };
        before
            .get(unit.global)
            .filter(|(was, _)| is_same(was) && !is_reached())
            .map_or(Standing::Unchecked, |it| it.1)
    };
    Some(Carried { standings: new.units.iter().map(standing).collect(), looks_the_same })
}

/// Holes that look alike are told apart by their order, and a body may share one that has a name.
fn holes_agree(old: &Interface, new: &Interface) -> bool {
    fn names(interface: &Interface) -> impl Iterator<Item = Option<&str>> {
        let store = &interface.program.store;
        store.holes.iter().map(|(_, hole)| hole.name.map(|name| store.text(name)))
    }
    names(old).eq(names(new))
}

fn preamble(interface: &Interface) -> &str {
    &interface.text()[..interface.stretch(0, 0).start as usize]
}

fn has_slip(text: &str, name: &str) -> bool {
    let mut names = text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'');
    names.any(|other| is_slip(other, name))
}

/// Adds a word for each signature that touches `edit`, as a `forall` can change a body and leave its type the
/// same. `None` if anything there is neither a signature nor a binding.
fn note_signatures<'i>(interface: &'i Interface, edit: Span, words: &mut Words<'i>) -> Option<()> {
    let (declarations, starts) =
        (&interface.tree.as_ref()?.borrow_dependent().declarations, &interface.starts);
    let first = starts[starts.partition_point(|&start| start <= edit.start).checked_sub(1)?];
    let touched =
        starts.partition_point(|&start| start < first)..starts.partition_point(|&start| start <= edit.end);
    declarations[touched].iter().try_for_each(|declaration| match declaration.form {
        DeclarationForm::Signature(signature) => {
            note_word(interface.program.store.text(signature.label.name), words)
        }
        DeclarationForm::Equations(_) | DeclarationForm::Destructure(_) => Some(()),
        _ => None,
    })
}

fn differ_in_one_body((old, removed): (&Interface, Span), (new, added): (&Interface, Span)) -> bool {
    let holder = |interface: &Interface, span| {
        let holds = |unit: &&Unit| interface.stretch_of(unit).encloses(span);
        interface.units.iter().find(holds).map(|unit| unit.declaration)
    };
    old.starts.len() == new.starts.len()
        && holder(old, removed).is_some_and(|it| holder(new, added) == Some(it))
}

/// Adds a word that any mention of each of `globals` must have, or of a named hole. `None` if one needs no mention.
fn note_words<'p>(program: &'p Program, globals: &[Global], words: &mut Words<'p>) -> Option<()> {
    let store = &program.store;
    let mut names: Vec<_> = store.holes.iter().filter_map(|(_, hole)| hole.name).collect();
    for info in globals.iter().map(|&global| &store.globals[global]) {
        match info.definition {
            Definition::Instance(_) | Definition::Axiom | Definition::Equation { .. } => return None,
            Definition::Struct { fields, .. } => {
                if let Node::Record(labels, _) = store.node(fields) {
                    names.extend(store.label_names(labels));
                }
            }
            _ => {}
        }
        names.push(info.name);
    }
    names.into_iter().try_for_each(|name| note_word(store.text(name), words))
}

fn note_word<'n>(name: &'n str, words: &mut Words<'n>) -> Option<()> {
    words.insert(words_of(name).max_by_key(|word| word.len())?);
    Some(())
}

/// The runs of ASCII letters and digits. However the lexer cuts a text, a name has whole ones.
fn words_of(text: &str) -> impl Iterator<Item = &[u8]> {
    text.as_bytes().split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
}
