//! The errors and holes of a text that is being edited, from as little of it as will do.
//!
//! The whole text is parsed and every name is declared. But a declaration that had no error and no hole
//! still has none, unless it or something that it mentions has changed. So it is elaborated only if another
//! needs it, and then without its body. No result of the last check is carried over: only which
//! declarations were clean.

mod layout;
mod reach;

use std::io;
use std::path::Path;
use std::sync::Arc;

pub(super) use layout::Layout;

use super::pipeline::{File, Guarded, Parsed};
use super::{Import, Module, Workspace, identify};
use crate::elab::Purpose;

impl Workspace {
    /// A module with all the diagnostics and holes that [`Workspace::check`] would find, and nothing else
    /// that can be relied on. It is the same `Arc` until the file or something that it imports changes.
    pub fn draft(&mut self, path: &Path) -> io::Result<Arc<Module>> {
        let path = identify(path);
        let node = self.load(path.clone(), self.drafts.get(&path), true)?;
        let Some(imports) = self.check_imports(&node) else { return self.check_one(&path) };
        let before = self.drafts.get(&path).filter(|before| before.has_imports(&imports));
        let draft = node.finish(&self.environment, imports, |file, parsed, imports| {
            self.finish_draft(file, parsed, imports, before.map(|before| &**before))
        });
        self.drafts.insert(path, draft.clone());
        Ok(draft)
    }

    fn finish_draft(
        &self,
        file: File,
        parsed: Guarded<Parsed>,
        imports: Vec<Import>,
        before: Option<&Module>,
    ) -> Module {
        let (mut layout, mut skipped) = (None, Vec::new());
        if let Ok(parsed) = &parsed {
            layout = Layout::new(parsed);
            if let (Some(layout), Some(before)) = (&layout, before) {
                skipped = reach::out_of_reach(before, file.source.text.as_str(), parsed, layout)
                    .unwrap_or_default();
            }
        }
        let mut draft =
            self.environment.finish_for(Purpose::Draft { skipped: &skipped }, file, parsed, imports);
        draft.layout = layout;
        draft
    }
}
