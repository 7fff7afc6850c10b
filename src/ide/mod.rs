//! What an editor asks about a program, as plain queries. They know no protocol.
//!
//! All of them read the elaborator's facts about the text as it now stands. One that
//! proposes a change checks the changed text before it answers.

mod actions;
mod answers;
mod comments;
mod complete;
mod fields;
mod highlight;
mod hints;
mod hover;
mod kind_holes;
mod mentions;
mod names;
mod notices;
mod reading;
mod rename;
mod symbols;
mod tokens;
mod tree;
mod trial;
mod values;

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Weak};

use rustc_hash::{FxHashMap, FxHashSet};

pub use answers::*;
#[cfg(test)]
pub(crate) use notices::all as whole_notices;

use crate::driver::paths::{is_source, walk};
use crate::driver::{Goal, Module, Settings, Workspace, identify};
use crate::source::Decoded;

/// A set of files being edited, and the questions that an editor asks about them.
///
/// A file is `.lac` unless its name says that it is Haskell. A query reads the text last given to
/// [`set_text`](Editor::set_text), or else the disk, and checks again only what has changed. It has no
/// answer for a file that cannot be read. Positions count bytes, and one outside the text means its end.
///
/// ```
/// use lacuna::ide::{Edit, Editor};
///
/// let (path, text) = ("draft.lac", "def greet (name : Text) : Text = ?");
/// let mut editor = Editor::new();
/// editor.set_text(path, text);
/// assert_eq!(editor.notices(path)[0].message, "hole `?1` expects the type `Text`");
///
/// let best = &editor.actions(path, text.len()..text.len())[0];
/// assert_eq!(Edit::apply_all(&best.edits, text), "def greet (name : Text) : Text = name");
/// ```
pub struct Editor {
    workspace: Workspace,
    folders: Vec<PathBuf>,
    buffers: Vec<PathBuf>,
    /// The last module that [`Editor::revision`] saw at each path, and the number that it gave.
    revisions: FxHashMap<PathBuf, (Weak<Module>, u64)>,
    last_revision: u64,
}

impl Default for Editor {
    fn default() -> Editor {
        Editor::with_settings(Settings::default())
    }
}

impl fmt::Debug for Editor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Editor").field("buffers", &self.buffers).finish_non_exhaustive()
    }
}

impl Editor {
    /// An editor with no buffers and no folders.
    pub fn new() -> Editor {
        Editor::default()
    }

    pub(crate) fn with_settings(settings: Settings) -> Editor {
        Editor {
            workspace: Workspace::new(Settings { goal: Goal::Editor, ..settings }),
            folders: Vec::new(),
            buffers: Vec::new(),
            revisions: FxHashMap::default(),
            last_revision: 0,
        }
    }

    /// Also looks for imports under `folder`.
    #[must_use]
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Editor {
        self.workspace.configure(|settings| settings.include.push(folder.into()));
        self
    }

    /// Turns on a Haskell extension or edition, such as `DataKinds` or `Haskell2010`.
    #[must_use]
    pub fn extension(mut self, name: impl Into<String>) -> Editor {
        self.workspace.configure(|settings| settings.extensions.push(name.into()));
        self
    }

    /// Forgets all results, and keeps the buffers. Call it when a package's description or a header changes.
    pub fn reload(&mut self) {
        self.workspace.configure(|_| ());
    }

    /// Makes `text` the content of `path`, whatever the disk holds. There need be no such file.
    pub fn set_text(&mut self, path: impl AsRef<Path>, text: impl Into<String>) {
        self.set_source(path.as_ref(), Arc::new(Decoded::from_buffer(text.into())));
    }

    pub(crate) fn set_source(&mut self, path: &Path, source: Arc<Decoded>) {
        let path = identify(path);
        self.workspace.set_overlay(&path, source);
        if !self.buffers.contains(&path) {
            self.buffers.push(path);
        }
    }

    /// Once the flag is set, a check is left where it is and its file has no answers. The next goes on with it.
    pub(crate) fn set_interrupt(&mut self, interrupt: Option<Arc<AtomicBool>>) {
        self.workspace.interrupt = interrupt;
    }

    /// Goes back to what the disk holds for `path`.
    pub fn close(&mut self, path: impl AsRef<Path>) {
        let path = identify(path.as_ref());
        self.workspace.remove_overlay(&path);
        self.buffers.retain(|buffer| *buffer != path);
        self.revisions.remove(&path);
    }

    /// Has [`references`](Editor::references) and [`rename`](Editor::rename) search all of `folder`.
    pub fn add_folder(&mut self, folder: impl AsRef<Path>) {
        self.folders.push(identify(folder.as_ref()));
    }

    /// Undoes [`add_folder`](Editor::add_folder).
    pub fn remove_folder(&mut self, folder: impl AsRef<Path>) {
        let folder = identify(folder.as_ref());
        self.folders.retain(|known| *known != folder);
    }

    /// The text whose bytes the answers count: a saved file is decoded, and loses its byte-order mark.
    pub fn text(&mut self, path: impl AsRef<Path>) -> Option<String> {
        Some(self.workspace.source(&identify(path.as_ref()))?.text.as_str().to_owned())
    }

    /// A number that stays the same until the file, or the interface of something that it imports, changes.
    pub fn revision(&mut self, path: impl AsRef<Path>) -> Option<u64> {
        let module = self.module(path)?;
        let (seen, revision) = self.revisions.entry(module.path.clone()).or_default();
        if seen.as_ptr() != Arc::as_ptr(&module) {
            self.last_revision += 1;
            (*seen, *revision) = (Arc::downgrade(&module), self.last_revision);
        }
        Some(*revision)
    }

    /// The errors, warnings and holes, in source order. After an edit it elaborates only the bodies that
    /// the edit can bear on.
    pub fn notices(&mut self, path: impl AsRef<Path>) -> Vec<Notice> {
        self.ask(path, |workspace, module| {
            let warnings = workspace.project_warnings(module);
            warnings.iter().map(notices::of_diagnostic).chain(notices::all(module)).collect()
        })
    }

    /// Has the kernel check the core, which no other query waits for. A notice means a bug in lacuna.
    pub fn verify(&mut self, path: impl AsRef<Path>) -> Option<Notice> {
        self.ask(path, |workspace, module| notices::bug(&workspace.verify(module)))
    }

    /// What the innermost kind, type or term at `offset` is, and what was expected of it.
    pub fn hover(&mut self, path: impl AsRef<Path>, offset: usize) -> Option<Hover> {
        self.ask(path, |workspace, module| {
            hover::at(workspace, &module.near(offset..offset), module.clamp(offset))
        })
    }

    /// What may finish the word that ends at `offset`, or fill the hole there. Those that fit come first.
    pub fn completions(&mut self, path: impl AsRef<Path>, offset: usize) -> Vec<Completion> {
        self.ask(path, |workspace, module| {
            complete::at(workspace, &module.near(offset..offset), module.clamp(offset))
        })
    }

    /// The changes on offer for `range`, best first.
    pub fn actions(&mut self, path: impl AsRef<Path>, range: Range<usize>) -> Vec<Action> {
        self.ask(path, |workspace, module| {
            actions::for_range(workspace, &module.near(range.clone()), module.span(range))
        })
    }

    /// Where the name at `offset` is bound, if that is in a file. For a file in a dependency's archive the path is
    /// not on the disk, but [`text`](Editor::text) and the other queries take it.
    pub fn definition(&mut self, path: impl AsRef<Path>, offset: usize) -> Option<Location> {
        self.ask(path, |workspace, module| {
            names::definition(workspace, &module.near(offset..offset), module.clamp(offset))
        })
    }

    /// Each place in this file that names what the name at `offset` does.
    pub fn occurrences(&mut self, path: impl AsRef<Path>, offset: usize) -> Vec<Range<usize>> {
        self.ask(path, |workspace, module| {
            let module = &module.near(offset..offset);
            let named = names::at(workspace, module, module.clamp(offset));
            named.map_or(Vec::new(), |named| names::ranges_of(workspace, module, named.entity))
        })
    }

    /// The same as [`occurrences`](Editor::occurrences), in every buffer and folder, file by file.
    pub fn references(&mut self, path: impl AsRef<Path>, offset: usize) -> Vec<Location> {
        let Some(module) = self.module(path).map(|it| it.near(offset..offset)) else { return Vec::new() };
        let Some(named) = names::at(&self.workspace, &module, module.clamp(offset)) else {
            return Vec::new();
        };
        let mut references = Vec::new();
        for user in self.possible_users(&module, named.entity, &[named.entity.name()]) {
            let ranges = names::ranges_of(&self.workspace, &user, named.entity);
            references.extend(ranges.into_iter().map(|range| Location { path: user.path.clone(), range }));
        }
        references
    }

    /// The name that [`rename`](Editor::rename) would replace.
    ///
    /// # Errors
    ///
    /// If there is no name at `offset`, or it is not bound in a file.
    pub fn name_to_rename(
        &mut self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Range<usize>, RenameError> {
        let module = self.module(path).ok_or_else(RenameError::no_name)?.near(offset..offset);
        Ok(rename::subject(&self.workspace, &module, module.clamp(offset))?.span.range())
    }

    /// The edits, file by file, that give the name at `offset` a new spelling in all its references.
    ///
    /// # Errors
    ///
    /// As [`name_to_rename`](Editor::name_to_rename), and if the result would have a new error or a name
    /// in it would mean something else.
    pub fn rename(
        &mut self,
        path: impl AsRef<Path>,
        offset: usize,
        new_name: &str,
    ) -> Result<Vec<FileEdits>, RenameError> {
        let module = self.module(path).ok_or_else(RenameError::no_name)?.near(offset..offset);
        let named = rename::subject(&self.workspace, &module, module.clamp(offset))?;
        let users = self.possible_users(&module, named.entity, &[named.entity.name(), new_name]);
        rename::everywhere(&self.workspace, &users, named.entity, new_name)
    }

    /// The file's declarations, in source order.
    pub fn symbols(&mut self, path: impl AsRef<Path>) -> Vec<Symbol> {
        self.ask(path, |workspace, module| symbols::all(workspace, module))
    }

    /// The buffers, and then the sources in the folders, whose text in lower case has `word` in it.
    pub(crate) fn files_mentioning(&self, word: &str) -> Vec<PathBuf> {
        let saved = self.folders.iter().flat_map(|folder| walk(folder)).flatten().map(|path| identify(&path));
        let mut seen = FxHashSet::default();
        let paths = self.buffers.iter().cloned().chain(saved).filter(|path| seen.insert(path.clone()));
        paths
            .filter(|path| self.workspace.has_text(path, |text| text.to_lowercase().contains(word)))
            .collect()
    }

    /// The kinds and types that were inferred for the names bound in `range`.
    pub fn hints(&mut self, path: impl AsRef<Path>, range: Range<usize>) -> Vec<Hint> {
        self.ask(path, |workspace, module| {
            hints::within(workspace, &module.near(range.clone()), module.span(range))
        })
    }

    /// What to colour, in source order.
    pub fn highlights(&mut self, path: impl AsRef<Path>) -> Vec<Highlight> {
        self.highlights_near(path.as_ref(), 0..usize::MAX)
    }

    /// Those of the declarations that touch `range`, and perhaps more.
    pub(crate) fn highlights_near(&mut self, path: &Path, range: Range<usize>) -> Vec<Highlight> {
        self.ask(path, |_, module| highlight::near(module, module.span(range)))
    }

    fn module(&mut self, path: impl AsRef<Path>) -> Option<Arc<Module>> {
        self.workspace.check_one(path.as_ref()).ok().filter(|module| module.is_finished)
    }

    fn ask<T: Default>(
        &mut self,
        path: impl AsRef<Path>,
        query: impl FnOnce(&Workspace, &Arc<Module>) -> T,
    ) -> T {
        self.module(path).map(|module| query(&self.workspace, &module)).unwrap_or_default()
    }

    /// The modules that may see `entity`, as `module` does, and have one of `words` in their text.
    fn possible_users(
        &mut self,
        module: &Arc<Module>,
        entity: names::Entity<'_>,
        words: &[&str],
    ) -> Vec<Arc<Module>> {
        let Some(home) = entity.home() else { return vec![module.clone()] };
        let mut paths = vec![module.path.clone()];
        paths.extend(Some(PathBuf::from(home)).filter(|home| reading::is_users(home)));
        // Importers of a module that lies in no known folder are most likely beside it.
        let strays = paths.iter().filter(|path| !self.folders.iter().any(|folder| path.starts_with(folder)));
        let beside = strays.filter_map(|path| path.parent()?.read_dir().ok()).flatten().flatten();
        let mut found: Vec<_> = beside.map(|entry| entry.path()).filter(|path| is_source(path)).collect();
        found.extend(self.folders.iter().flat_map(|folder| walk(folder)).flatten());
        paths.extend(found.iter().chain(&self.buffers).map(|path| identify(path)));
        paths.sort();
        paths.dedup();
        paths.retain(|path| {
            self.workspace.has_text(path, |text| words.iter().any(|word| text.contains(word)))
        });
        self.workspace.check(&paths).into_iter().flatten().collect()
    }
}
