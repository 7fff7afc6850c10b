//! The hole context Δ, with the scope of each hole.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Hole, Report, Sort, Variable};
use crate::core::{Binding, HoleForm, HoleId, HoleSort, Scope, ScopeId};
use crate::elab::Fit;
use crate::source::{Name, Span};

/// The most local variables that a hole lists, so that many holes in one large scope cost no more than many
/// in small ones.
const SHOWN_VARIABLES: usize = 32;
/// The most bindings that are looked at to find them, hidden ones included.
const SEARCHED_BINDINGS: usize = 8 * SHOWN_VARIABLES;

/// How many fits a hole lists.
pub(crate) const SHOWN_FITS: usize = 8;

pub(crate) type Fits = FxHashMap<HoleId, Vec<Fit>>;

/// A place where the program is unfinished, as opposed to wrong.
#[derive(Clone, Copy)]
pub(crate) struct Pause {
    pub span: Span,
    /// Absent for a kind written `?`.
    pub hole: Option<HoleId>,
}

impl Report {
    /// The hole context Δ, in source order. Each error is in it too, as the hole that stands in for the fault.
    pub fn holes(&self) -> impl Iterator<Item = Hole> {
        self.delta().into_iter().map(|hole| self.hole(hole))
    }

    pub(crate) fn delta(&self) -> Vec<HoleId> {
        let holes = &self.module.program.store.holes;
        let own = holes.iter().filter(|(_, info)| info.imported.is_none() && self.covers(info.span));
        let mut delta: Vec<HoleId> = own.map(|(hole, _)| hole).collect();
        delta.sort_by_key(|&hole| (holes[hole].span.start, std::cmp::Reverse(holes[hole].span.end)));
        delta
    }

    /// The holes that no error accounts for, those in kinds too, in source order.
    pub(crate) fn pauses(&self) -> Vec<Pause> {
        let holes = &self.module.program.store.holes;
        let entries = self.delta().into_iter().map(|hole| Pause { span: holes[hole].span, hole: Some(hole) });
        let in_kinds =
            self.own(&self.module.kind_holes, |span| *span).iter().map(|&span| Pause { span, hole: None });
        let errors = self.faults().iter().filter(|diagnostic| diagnostic.code.is_error());
        let starts: Vec<u32> = errors.map(|error| error.span.start).collect();
        let is_reported = |pause: &Pause| {
            let Span { start, end } = pause.span;
            let is_empty = pause.hole.is_none_or(|hole| holes[hole].form == HoleForm::Empty);
            let text = self.module.text().as_str().get(pause.span.range()).unwrap_or_default();
            let is_written = match is_empty {
                true => text.starts_with(['?', '_', '⦇']) || text.starts_with("(|"),
                false => text.ends_with("|)") || text.ends_with('⦈'),
            };
            let first_error = starts.get(starts.partition_point(|&error| error < start));
            !is_written && first_error.is_some_and(|&error| error <= end)
        };
        let mut pauses: Vec<Pause> = entries.chain(in_kinds).filter(|pause| !is_reported(pause)).collect();
        pauses.sort_by_key(|pause| pause.span.start);
        pauses
    }

    /// The best names for each empty hole that the user left.
    pub(crate) fn fits(&self) -> Fits {
        let holes = self.pauses().into_iter().filter_map(|pause| pause.hole);
        let mut empty =
            holes.filter(|&hole| self.module.program.store.holes[hole].form == HoleForm::Empty).peekable();
        match empty.peek() {
            Some(_) => self
                .module
                .advise(|advisor| empty.map(|it| (it, advisor.fits(it, SHOWN_FITS, &|_| true))).collect()),
            None => Fits::default(),
        }
    }

    pub(crate) fn hole(&self, hole: HoleId) -> Hole {
        let program = &self.module.program;
        let (store, info) = (&program.store, program.store.holes[hole]);
        let mut printer = self.printer();
        let (bindings, scope_is_elided) = self.visible(info.scope);
        // The innermost variables are spelled first, so that one which they hide gives way.
        for scope in &bindings {
            if let Binding::Type(var) = scope.binding {
                printer.var(var);
            }
        }
        let (sort, expected) = match info.sort {
            HoleSort::Type => (Sort::Type, printer.kind(info.classifier)),
            HoleSort::Term => (Sort::Term, printer.ty(info.classifier)),
            HoleSort::Coercion => (Sort::Coercion, printer.ty(info.classifier)),
        };
        let variable = |scope: &Scope| {
            let (sort, classifier) = match scope.binding {
                Binding::Type(var) => (Sort::Type, printer.kind(store.vars[var].kind)),
                Binding::Term(local) => (Sort::Term, printer.ty(program.terms.locals[local].ty)),
            };
            Variable { name: store.text(scope.name).to_owned(), sort, classifier }
        };
        Hole {
            name: info.name.map_or("?", |name| store.text(name)).to_owned(),
            sort,
            is_empty: info.form == HoleForm::Empty,
            expected,
            scope: bindings.iter().rev().map(variable).collect(),
            scope_is_elided,
            span: self.span(info.span),
        }
    }

    /// The bindings that no other hides, innermost first, and whether some are left out.
    fn visible(&self, mut next: Option<ScopeId>) -> (SmallVec<[Scope; 8]>, bool) {
        let mut visible = SmallVec::<[Scope; 8]>::new();
        for _ in 0..SEARCHED_BINDINGS {
            let Some(id) = next.filter(|_| visible.len() < SHOWN_VARIABLES) else { break };
            let scope = self.module.program.terms.scopes[id];
            let is_type = |scope: &Scope| matches!(scope.binding, Binding::Type(_));
            let hides = |inner: &Scope| inner.name == scope.name && is_type(inner) == is_type(&scope);
            if if scope.name == Name::ANONYMOUS { !is_type(&scope) } else { !visible.iter().any(hides) } {
                visible.push(scope);
            }
            next = scope.outer;
        }
        (visible, next.is_some())
    }
}
