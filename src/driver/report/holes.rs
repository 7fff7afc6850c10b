//! The hole context Δ, with the scope of each hole.

use rustc_hash::FxHashMap;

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

    /// The holes that no error or unknown name accounts for, those in kinds too, in source order.
    pub(crate) fn pauses(&self) -> Vec<Pause> {
        let holes = &self.module.program.store.holes;
        let entries = self.delta().into_iter().map(|hole| Pause { span: holes[hole].span, hole: Some(hole) });
        let in_kinds =
            self.own(&self.module.kind_holes, |span| *span).iter().map(|&span| Pause { span, hole: None });
        let errors = self.faults().iter().filter(|diagnostic| diagnostic.code.is_error());
        let unknowns = self.unseen().iter().map(|unknown| unknown.span.start);
        let mut starts: Vec<u32> = errors.map(|error| error.span.start).chain(unknowns).collect();
        starts.sort_unstable();
        let is_pause = |pause: &Pause| {
            let Span { start, end } = pause.span;
            let is_empty = pause.hole.is_none_or(|hole| holes[hole].form == HoleForm::Empty);
            let first = starts.get(starts.partition_point(|&other| other < start));
            // A mark always has its error, though that may point at a label beside it.
            self.is_written(*pause) || is_empty && first.is_none_or(|&first| first > end)
        };
        let mut pauses: Vec<Pause> = entries.chain(in_kinds).filter(is_pause).collect();
        pauses.sort_by_key(|pause| pause.span.start);
        pauses
    }

    /// Whether the text has a hole there.
    pub(crate) fn is_written(&self, pause: Pause) -> bool {
        let text = self.module.text().as_str().get(pause.span.range()).unwrap_or_default();
        match pause.hole.is_none_or(|hole| self.module.program.store.holes[hole].form == HoleForm::Empty) {
            true => text.starts_with(['?', '_', '⦇']) || text.starts_with("(|"),
            false => text.ends_with("|)") || text.ends_with('⦈'),
        }
    }

    /// What a hole stands for, if the elaborator put it there.
    pub(crate) fn cause(&self, pause: Pause) -> Option<String> {
        let store = &self.module.program.store;
        Some(match store.holes[pause.hole?].method {
            Some(method) => format!("the method `{}` is missing", store.text(method)),
            None if self.is_written(pause) => return None,
            None => "this needs evidence, which a hole elsewhere may yet give".to_owned(),
        })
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
        let mut printer = self.module.printer();
        let (bindings, scope_is_elided) = self.visible(info.scope);
        // The innermost are spelled first, so that it is a hidden one that gives way.
        let name = |&(scope, is_hidden): &(Scope, bool)| match scope.binding {
            Binding::Type(var) if is_hidden || scope.name == store.vars[var].name => printer.var(var),
            _ => store.text(scope.name).to_owned(),
        };
        let names: Vec<String> = bindings.iter().map(name).collect();
        let (sort, expected) = match info.sort {
            HoleSort::Type => (Sort::Type, printer.kind(info.classifier)),
            HoleSort::Term => (Sort::Term, printer.ty(info.classifier)),
            HoleSort::Coercion => (Sort::Coercion, printer.ty(info.classifier)),
        };
        let variable = |((scope, _), name): (&(Scope, bool), String)| {
            let (sort, classifier) = match scope.binding {
                Binding::Type(var) => (Sort::Type, printer.kind(store.vars[var].kind)),
                Binding::Term(local) => (Sort::Term, printer.ty(program.terms.locals[local].ty)),
            };
            Variable { name, sort, classifier }
        };
        Hole {
            name: info.name.map_or("?", |name| store.text(name)).to_owned(),
            sort,
            is_empty: info.form == HoleForm::Empty,
            expected,
            scope: bindings.iter().zip(names).rev().map(variable).collect(),
            scope_is_elided,
            span: self.span(info.span),
        }
    }

    /// The bindings, innermost first, and whether some are left out. Each comes with whether another hides it.
    /// Of those only types are kept, since what is shown may mention them.
    fn visible(&self, mut next: Option<ScopeId>) -> (Vec<(Scope, bool)>, bool) {
        let mut visible = Vec::new();
        for _ in 0..SEARCHED_BINDINGS {
            let Some(id) = next.filter(|_| visible.len() < SHOWN_VARIABLES) else { break };
            let scope = self.module.program.terms.scopes[id];
            let is_type = |scope: &Scope| matches!(scope.binding, Binding::Type(_));
            let hides =
                |(inner, _): &(Scope, bool)| inner.name == scope.name && is_type(inner) == is_type(&scope);
            let is_hidden = visible.iter().any(hides);
            // A term with no name is a given.
            if is_type(&scope) || !is_hidden || scope.name == Name::ANONYMOUS {
                visible.push((scope, is_hidden));
            }
            next = scope.outer;
        }
        (visible, next.is_some())
    }
}
