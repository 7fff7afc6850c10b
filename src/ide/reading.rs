//! Small look-ups in a checked module that several queries share.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Role;

use crate::core::{Definition, Global, HoleId, Origin, Store, Ty};
use crate::driver::report::HoleOrigin;
use crate::driver::{Focus, Module, Report, Workspace, prelude};
use crate::elab::{Fact, Gradual, Subject, Target};
use crate::source::{Span, is_archive, original};
use crate::syntax::is_word;

impl Span {
    /// Orders the spans that touch a cursor: the innermost first, and of two neighbours the later.
    pub(super) fn distance(self, offset: u32) -> (u32, bool) {
        (if self.end == offset { 1 << 31 } else { 0 } + self.end - self.start, self.start != offset)
    }
}

impl Module {
    pub(super) fn store(&self) -> &Store {
        &self.program.store
    }

    pub(super) fn clamp(&self, offset: usize) -> u32 {
        self.text().as_str().floor_char_boundary(offset) as u32
    }

    pub(super) fn span(&self, range: Range<usize>) -> Span {
        Span { start: self.clamp(range.start), end: self.clamp(range.end.max(range.start)) }
    }

    /// A view with the facts that a question about `range` needs.
    pub(super) fn near(self: &Arc<Self>, range: Range<usize>) -> Arc<Module> {
        let view = self.view(Focus::Around(self.span(range.clone())));
        // What a KHole should be is worked out from all the uses of its type, wherever they are.
        let is_shared = |fact: &Fact| match (fact.subject, fact.target()) {
            (_, Some(target @ Target::Global(_))) => Gradual::from(target).kind(view.store()).is_some(),
            (Subject::Type(_), _) => {
                view.slice(fact.span).strip_prefix('?').is_some_and(|it| it.starts_with(is_word))
            }
            _ => false,
        };
        let span = self.span(range);
        let reach = if self.style().haskell { span } else { view.focus };
        let mut near = view.facts.iter().filter(|fact| fact.span.meets(reach));
        if near.any(is_shared) { self.view(Focus::ALL) } else { view }
    }

    pub(super) fn slice(&self, span: Span) -> &str {
        self.text().as_str().get(span.range()).unwrap_or_default()
    }

    pub(super) fn report(self: &Arc<Self>) -> Report {
        Report::new(String::new(), self.clone())
    }

    /// Haskell cannot write the numbers that unnamed holes are given.
    pub(super) fn hole_name<'n>(&self, name: &'n str) -> &'n str {
        if self.style().haskell && name.starts_with('?') { "_" } else { name }
    }

    /// The hole that the user wrote at `offset`, and the text of that occurrence.
    pub(super) fn hole_at(self: &Arc<Self>, offset: u32) -> Option<(Option<HoleId>, Span)> {
        let (report, mut open_holes) = (self.report(), self.report().open_holes());
        open_holes.retain(|&open| report.origin(open) == HoleOrigin::Written);
        let here =
            open_holes.iter().filter(|open| open.span.touches(offset)).map(|open| (open.hole, open.span));
        let repeated = self.facts.iter().filter(|fact| fact.span.touches(offset)).filter_map(|fact| {
            let name = self.store().names.find(self.slice(fact.span))?;
            let hole = open_holes
                .iter()
                .filter_map(|it| it.hole)
                .find(|&it| self.store().holes[it].name == Some(name))?;
            Some((Some(hole), fact.span))
        });
        here.chain(repeated).min_by_key(|(_, span)| span.distance(offset))
    }

    /// The fact about the kind, type, term, pattern or coercion whose text is `span`. A later one knows more.
    pub(super) fn node(&self, span: Span) -> Option<&Fact> {
        self.facts.iter().rfind(|fact| fact.span == span && fact.target().is_none())
    }

    /// The kind or type that `target` was bound with.
    pub(super) fn classifier(&self, target: Target) -> Ty {
        match target {
            Target::Global(global) => self.store().globals[global].classifier,
            Target::Var(var) => self.store().vars[var].kind,
            Target::Local(local) => self.program.terms.locals[local].ty,
        }
    }

    /// The [`home`] of the module that declares `global`, unless it is built in.
    pub(super) fn home_of(&self, global: Global) -> Option<&str> {
        match self.store().globals[global].origin {
            Origin::Local => Some(home(&self.key)),
            Origin::Imported(key) => Some(home(self.store().text(key))),
            Origin::BuiltIn | Origin::Tuple(..) => None,
        }
    }

    /// The module with this [`home`], if its text is to be had.
    pub(super) fn relative<'m>(
        self: &'m Arc<Self>,
        workspace: &'m Workspace,
        key: &str,
    ) -> Option<&'m Arc<Module>> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![self]);
        if key == home(&self.key) {
            return Some(self);
        } else if let Some(module) = workspace.module(key) {
            return Some(module);
        }
        while let Some(next) = pending.pop() {
            if key == home(&next.key) {
                return workspace.module(&next.key);
            }
            pending.extend(next.dependencies().filter(|it| seen.insert(&it.key)));
        }
        Some(prelude()).filter(|prelude| prelude.key == key)
    }
}

/// The key of a module's file. Several components may each make a module of one file, and to its author a name
/// is the same in all of them.
pub(super) fn home(key: &str) -> &str {
    original(Path::new(key)).to_str().unwrap_or(key)
}

/// Whether the file is one that the user may edit, and not built in, downloaded or checked out by cabal.
pub(super) fn is_users(file: &Path) -> bool {
    file.is_absolute() && !file.ancestors().any(|up| is_archive(up) || up.ends_with("dist-newstyle"))
}

impl Fact {
    /// What it names, if it is about a name.
    pub(super) fn target(&self) -> Option<Target> {
        match self.subject {
            Subject::Use(target) | Subject::Binder { target, .. } => Some(target),
            _ => None,
        }
    }
}

impl Role {
    pub(super) fn of(store: &Store, target: Target) -> Role {
        let global = match target {
            Target::Global(global) => global,
            Target::Var(_) => return Role::TypeVariable,
            Target::Local(_) => return Role::Variable,
        };
        match store.globals[global].definition {
            _ if store.globals[global].details().selects.is_some() => Role::Field,
            Definition::Alias(_) | Definition::Family { .. } => Role::Type,
            Definition::Data { .. } => Role::Data,
            Definition::Struct { .. } => Role::Struct,
            Definition::Class { .. } => Role::Class,
            Definition::Constructor { .. } | Definition::SingletonConstructor { .. } => Role::Constructor,
            Definition::Method { .. } => Role::Method,
            Definition::Instance(_) => Role::Instance,
            Definition::Assumed
            | Definition::Term(_)
            | Definition::Signed
            | Definition::Axiom
            | Definition::Equation { .. } => Role::Definition,
        }
    }
}

/// `text` on one line, cut short if it is long.
pub(super) fn excerpt(text: &str) -> String {
    const WIDTH: usize = 48;
    let words = text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let mut line: Vec<char> = words.skip(1).take(WIDTH + 1).collect();
    if line.len() > WIDTH {
        line.splice(WIDTH - 3.., "...".chars());
    }
    line.into_iter().collect()
}

/// A Haskell name as it stands before its arguments: an operator is in parentheses.
pub(super) fn prefix_form(name: &str) -> String {
    if name.starts_with(is_word) { name.to_owned() } else { format!("({name})") }
}
