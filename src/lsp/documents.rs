//! The buffers that the client has open.

use std::path::PathBuf;

use lsp_types::{TextDocumentContentChangeEvent, Uri};

use super::positions::Positions;
use crate::source::Unit;

pub(super) struct Document {
    /// As the client spells it.
    pub uri: Uri,
    pub path: PathBuf,
    pub version: i32,
    pub text: String,
    /// The version and the [`crate::ide::Editor::revision`] whose diagnostics the client has.
    pub published: Option<(i32, u64)>,
}

impl Document {
    /// Each change's range is in the text that the one before it left.
    pub fn change(&mut self, changes: Vec<TextDocumentContentChangeEvent>, unit: Unit) {
        for change in changes {
            match change.range {
                Some(range) => {
                    let positions = Positions::new(self.text.clone(), unit);
                    // An edit that cuts a surrogate pair leaves the client with half of it.
                    let [start, end] = [range.start.min(range.end), range.start.max(range.end)];
                    let [before, after] = [start, end].map(|at| positions.pair_cut_at(at));
                    let half = |cut: Option<char>| cut.map_or("", |_| "\u{FFFD}");
                    let mut offsets = positions.offsets(range);
                    offsets.end += after.map_or(0, char::len_utf8);
                    self.text.replace_range(offsets, &[half(before), &change.text, half(after)].concat());
                }
                None => self.text = change.text,
            }
        }
    }
}
