//! Renaming. The renamed modules are checked before the edits are given out.

mod layout;
mod records;

use std::sync::Arc;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{self, Entity, Occurrence};
use super::reading::{home, is_users};
use super::tokens::{Token, Tokens};
use super::{Edit, FileEdits, RenameError};
use super::{mentions, trial};
use crate::driver::{Focus, Language, Module, Supply, Workspace};
use crate::source::{Span, deep};
use crate::syntax::TokenClass;
use crate::syntax::is_word;

impl RenameError {
    pub(super) fn no_name() -> RenameError {
        RenameError("there is no name here that is bound anywhere".into())
    }
}

/// The name at `offset`, if it can be renamed.
pub(super) fn subject<'m>(
    workspace: &Workspace,
    module: &'m Arc<Module>,
    offset: u32,
) -> Result<Occurrence<'m>, RenameError> {
    let named = names::at(workspace, module, offset).ok_or_else(RenameError::no_name)?;
    match names::binding(workspace, module, named.entity) {
        Some((home, _)) if is_users(&home.path) => Ok(named),
        _ => Err(RenameError(format!("`{}` is not declared in any of your files", named.entity.name()))),
    }
}

pub(super) fn everywhere(
    workspace: &Workspace,
    users: &[Arc<Module>],
    entity: Entity<'_>,
    new_name: &str,
) -> Result<Vec<FileEdits>, RenameError> {
    let mut renaming = Renaming { workspace, edits: FxHashMap::default(), done: FxHashMap::default() };
    for user in users {
        let ranges = names::ranges_of(workspace, user, entity).into_iter();
        let mut edits: Vec<_> = ranges.map(|range| Edit::new(range, new_name)).collect();
        if user.language == Language::Haskell {
            records::spell_out(workspace, user, entity, new_name, &mut edits);
            layout::keep(user, &mut edits);
        }
        if !edits.is_empty() {
            check_spelling(user, entity.name(), new_name)?;
            renaming.edits.insert(&user.key, edits);
        }
        check_all_read(workspace, user, entity)?;
    }
    for user in users {
        let renamed = renaming.module(user);
        let edits = renaming.edits.get(&*user.key).map_or(&[][..], Vec::as_slice);
        if let Some(error) = trial::new_error(user, &renamed) {
            let place = place(&renamed, error.span);
            return Err(RenameError(format!("renaming would cause an error at {place}: {}", error.message)));
        }
        let focus = Focus::Mentions(&[entity.name(), new_name]);
        if let Some(span) = captured(&user.view(focus), &renamed.view(focus), edits, entity, new_name) {
            return Err(RenameError(format!(
                "`{new_name}` at {} would mean something else",
                place(&renamed, span)
            )));
        }
    }
    Ok(users
        .iter()
        .filter_map(|user| {
            Some(FileEdits { path: user.path.clone(), edits: renaming.edits.remove(&*user.key)? })
        })
        .collect())
}

fn place(module: &Module, span: Span) -> String {
    let file = module.path.file_name().unwrap_or_default().to_string_lossy();
    format!("{file}:{}", module.text().line_of(span.start) + 1)
}

fn check_spelling(module: &Module, old_name: &str, new_name: &str) -> Result<(), RenameError> {
    let class = if old_name.starts_with(is_word) { TokenClass::Name } else { TokenClass::Operator };
    let is_one_token = matches!(Tokens::new(new_name, module.language, false).all[..], [only] if only.class == class && only.text == new_name);
    let is_name = class == TokenClass::Operator || new_name != "_" && new_name.chars().all(is_word);
    (is_one_token && is_name).then_some(()).ok_or_else(|| RenameError(format!("`{new_name}` is not a name")))
}

/// A word in Haskell that is not read, as in a splice, may or may not be the name.
fn check_all_read(
    workspace: &Workspace,
    module: &Arc<Module>,
    entity: Entity<'_>,
) -> Result<(), RenameError> {
    let known = names::ranges_of(workspace, module, entity);
    let can_see = |declarer| {
        let Entity::Global { namespace, name, .. } = entity else { return false };
        module.dependencies().any(|import| import.declarer(namespace, name).map(home) == Some(declarer))
    };
    if module.language != Language::Haskell || known.is_empty() && !entity.home().is_some_and(can_see) {
        return Ok(());
    }
    // A variable reaches no further than the next declaration.
    let reach = match (entity.home(), known.first(), known.last()) {
        (None, Some(first), Some(last)) => {
            let starts =
                module.program.declarations.iter().map(|&it| module.store().globals[it].extent.start);
            let next = starts.filter(|&start| start as usize >= last.end).min();
            Span { start: first.start as u32, end: next.unwrap_or(u32::MAX) }
        }
        _ => Span { start: 0, end: u32::MAX },
    };
    let view = module.view(Focus::Mentions(&[entity.name()]));
    let resolved = names::resolved(&view).map(|occurrence| occurrence.span.end);
    let bump = Bump::new();
    let imports = workspace.tree(module, &bump).map(|tree| tree.imports).unwrap_or_default();
    let items = imports.iter().flat_map(|import| import.items.unwrap_or_default());
    let listed = items.flat_map(|item| item.members.iter().chain([&item.name])).map(|name| name.span);
    let imported =
        listed.filter_map(|span| names::bare(module, span)).chain(module.imports.iter().map(|it| it.span));
    let namesakes = mentions::spelled(workspace, &view, entity.name()).into_iter().map(|it| it.span.end);
    let read: FxHashSet<_> = resolved
        .chain(imported.map(|span| span.end))
        .chain(namesakes)
        .chain(known.iter().map(|range| range.end as u32))
        .collect();
    let tokens = Tokens::of(module);
    let is_alias = |pair: &[Token<'_>]| {
        pair[0].text == "as"
            && tokens.before(pair[0].span.start).is_some_and(|it| {
                it.text == "qualified" || module.imports.iter().any(|import| import.span == it.span)
            })
    };
    let words = tokens
        .all
        .windows(2)
        .filter(|pair| pair[0].text != "module" && !is_alias(pair))
        .map(|pair| pair[1].span);
    let mut words = words.filter(|&span| reach.encloses(span)).filter_map(|span| names::bare(module, span));
    let unread = words.find(|&word| module.slice(word) == entity.name() && !read.contains(&word.end));
    unread.map_or(Ok(()), |span| {
        let (name, place) = (entity.name(), place(module, span));
        Err(RenameError(format!("`{name}` is also written at {place}, in code that lacuna does not read")))
    })
}

struct Renaming<'r> {
    workspace: &'r Workspace,
    edits: FxHashMap<&'r str, Vec<Edit>>,
    done: FxHashMap<String, Arc<Module>>,
}

impl Renaming<'_> {
    /// `module` as it will be, with its imports as they will be.
    fn module(&mut self, module: &Arc<Module>) -> Arc<Module> {
        if let Some(done) = self.done.get(&module.key) {
            return done.clone();
        }
        let mut imports = module.imports.clone();
        let mut changed = self.edits.contains_key(home(&module.key));
        for import in &mut imports {
            if let Supply::Module(imported) = &mut import.supply {
                // What a module has published may be of an older text.
                let current = self.workspace.module(&imported.key).unwrap_or(imported).clone();
                let renamed = deep(|| self.module(&current));
                if !Arc::ptr_eq(&current, &renamed) {
                    (*imported, changed) = (renamed, true);
                }
            }
        }
        let edits = self.edits.get(home(&module.key)).map_or(&[][..], Vec::as_slice);
        let renamed = match changed {
            true => Arc::new(trial::edited(self.workspace, module, edits, &imports)),
            false => module.clone(),
        };
        self.done.insert(module.key.clone(), renamed.clone());
        renamed
    }
}

/// A use of the new name that no longer goes with the same others as it did.
fn captured(
    before: &Module,
    after: &Module,
    edits: &[Edit],
    renamed: Entity<'_>,
    new_name: &str,
) -> Option<Span> {
    // Where the text of each edit is now, and where the text after it was.
    let (mut placed, mut growth) = (Vec::new(), 0);
    for Edit { range, text } in edits {
        let start = range.start.wrapping_add_signed(growth);
        placed.push((start..start + text.len(), range.clone()));
        growth += text.len() as isize - range.len() as isize;
    }
    // One place may name several things, as a pun does. The last stands for them, before and after.
    let known: FxHashMap<_, _> =
        names::resolved(before).map(|it| (it.span.start as usize, it.entity)).collect();
    let meant = |start: usize| match placed[..placed.partition_point(|(now, _)| now.start <= start)].last() {
        Some((now, then)) if *now == (start..start + new_name.len()) => known.get(&then.start).copied(),
        Some((now, _)) if now.contains(&start) => Some(renamed),
        Some((now, then)) => known.get(&(then.end + start - now.end)).copied(),
        None => known.get(&start).copied(),
    };
    let (mut forward, mut backward) = (FxHashMap::default(), FxHashMap::default());
    let uses = names::resolved(after).filter(|it| after.slice(it.span) == new_name);
    let mut uses: Vec<_> = uses.map(|it| (it.span, it)).collect::<FxHashMap<_, _>>().into_values().collect();
    uses.sort_by_key(|it| (!it.binds, it.span));
    for Occurrence { span, entity: new, .. } in uses {
        let Some(old) = meant(span.start as usize) else { continue };
        if old.home() != new.home()
            || *forward.entry(old).or_insert(new) != new
            || *backward.entry(new).or_insert(old) != old
        {
            return Some(span);
        }
    }
    None
}
