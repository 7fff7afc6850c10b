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
                    let range = Positions::new(self.text.clone(), unit).offsets(range);
                    self.text.replace_range(range, &change.text);
                }
                None => self.text = change.text,
            }
        }
    }
}
