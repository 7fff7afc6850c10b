//! The buffers that the client has open.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{TextDocumentContentChangeEvent, Uri};

use super::positions::Positions;
use crate::source::{Decoded, FILE_LIMIT, Unit};

pub(super) struct Document {
    /// As the client spells it.
    pub uri: Uri,
    pub path: PathBuf,
    pub version: i32,
    pub positions: Positions,
    /// The client's text, if it has a CR on its own, which an edit may yet join to a LF.
    exact: Option<String>,
    /// The version and the [`crate::ide::Editor::revision`] whose diagnostics the client has.
    pub published: Option<(i32, u64)>,
}

impl Document {
    pub fn new(uri: Uri, path: PathBuf, version: i32, text: String, unit: Unit) -> Document {
        let positions = Positions::new(String::new(), unit);
        let mut document = Document { uri, path, version, positions, exact: None, published: None };
        document.set(text, unit);
        document
    }

    fn set(&mut self, text: String, unit: Unit) {
        let exact = text.contains('\r').then(|| text.clone());
        self.positions = Positions::new(text, unit);
        self.exact = exact.filter(|exact| exact != self.positions.text());
    }

    /// The text as it is to be checked, which is seldom a copy.
    pub fn source(&self) -> Arc<Decoded> {
        let text = self.positions.text();
        match text.starts_with('\u{feff}') || text.len() > FILE_LIMIT {
            true => Arc::new(Decoded::from_buffer(text.to_owned())),
            false => self.positions.source.clone(),
        }
    }

    fn replace(&mut self, range: Range<usize>, new: &str, unit: Unit) {
        let edited = self.exact.is_none().then(|| self.positions.source.text.edited(range.clone(), new));
        if let Some(text) = edited.flatten() {
            self.positions = Positions::of(text, unit);
            return;
        }
        let mut text = self.exact.take().unwrap_or_else(|| self.positions.text().to_owned());
        text.replace_range(range, new);
        self.set(text, unit);
    }

    /// Each change's range is in the text that the one before it left.
    pub fn change(&mut self, changes: Vec<TextDocumentContentChangeEvent>, unit: Unit) {
        for change in changes {
            match change.range {
                Some(range) => {
                    let positions = &self.positions;
                    // An edit that cuts a surrogate pair leaves the client with half of it.
                    let [start, end] = [range.start.min(range.end), range.start.max(range.end)];
                    let [before, after] = [start, end].map(|at| positions.pair_cut_at(at));
                    let half = |cut: Option<char>| cut.map_or("", |_| "\u{FFFD}");
                    let mut offsets = positions.offsets(range);
                    offsets.end += after.map_or(0, char::len_utf8);
                    self.replace(offsets, &[half(before), &change.text, half(after)].concat(), unit);
                }
                None => self.set(change.text, unit),
            }
        }
    }
}
