//! A block that starts on a line whose length changes moves with it, so its other lines must move too.

use std::collections::BTreeMap;

use crate::driver::Module;
use crate::ide::Edit;
use crate::ide::tokens::{Token, Tokens};

/// Adds the edits of indentation that `edits` call for. They stay in order.
pub(super) fn keep(module: &Module, edits: &mut Vec<Edit>) {
    let (text, tokens) = (module.text(), Tokens::of(module));
    let line_start = |offset: u32| text.line(text.line_of(offset)).start;
    let column = |offset: u32| {
        let before = text.as_str()[line_start(offset)..offset as usize].chars();
        before.fold(0, |column, it| if it == '\t' { column / 8 * 8 + 8 } else { column + 1 })
    };
    let width = |text: &str| text.chars().count() as isize;
    // By where the first token of a line is.
    let mut shifts = BTreeMap::<u32, isize>::new();
    let mut last_block = 0;
    for run in tokens.all.windows(3).filter(|run| opens_block(run[0], run[1], run[2])) {
        // The edits before an earlier block of the line move that one, and this with it.
        let first = run[2].span.start;
        let from = line_start(first).max(std::mem::replace(&mut last_block, first as usize));
        let earlier =
            edits.iter().filter(|edit| from <= edit.range.start && edit.range.end <= first as usize);
        let growth: isize = earlier.map(|it| width(&it.text) - width(&text.as_str()[it.range.clone()])).sum();
        if growth != 0 {
            let starts = tokens.line_starts.iter().copied().filter(|&start| start > first);
            for start in starts.take_while(|&start| column(start) >= column(first)) {
                *shifts.entry(start).or_default() += growth;
            }
        }
    }
    for (start, shift) in shifts {
        let before = &text.as_str()[..start as usize];
        let blanks = before.len() - before.trim_end_matches(' ').len();
        let (removed, added) = (blanks.min((-shift).max(0) as usize), shift.max(0) as usize);
        edits.push(Edit::new(before.len() - removed..before.len(), " ".repeat(added)));
    }
    edits.retain(|edit| !edit.range.is_empty() || !edit.text.is_empty());
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
}

fn opens_block(before: Token<'_>, keyword: Token<'_>, next: Token<'_>) -> bool {
    match keyword.text {
        "where" | "let" | "do" | "mdo" | "rec" | "of" | "cases" => next.text != "{",
        "case" => before.text == "\\" && next.text != "{",
        "if" => next.text == "|",
        _ => keyword.text.ends_with(".do"),
    }
}
