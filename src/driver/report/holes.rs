//! The hole context Δ, with the scope of each hole.

use rustc_hash::FxHashMap;

use super::{Hole, HoleForm, HoleOrigin, Report, Sort, Variable};
use crate::core::print::Printer;
use crate::core::{self, Binding, Global, HoleId, HoleInfo, HoleSort, Scope, ScopeId};
use crate::diagnostic::{Code, Diagnostic, declaration_near};
use crate::driver::Language;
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
pub(crate) struct OpenHole {
    pub span: Span,
    /// Absent for a kind written `?`, and for a gap.
    pub hole: Option<HoleId>,
    /// The declaration whose core has KHole or the unknown type, though no hole or error accounts for that.
    pub gap: Option<Global>,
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
    pub(crate) fn open_holes(&self) -> Vec<OpenHole> {
        let holes = &self.module.program.store.holes;
        let entries = self.delta().into_iter().map(|hole| OpenHole {
            span: holes[hole].span,
            hole: Some(hole),
            gap: None,
        });
        let in_kinds = self.own(&self.module.kind_holes, |span| *span).iter().map(|&span| OpenHole {
            span,
            hole: None,
            gap: None,
        });
        let mut open_holes: Vec<OpenHole> =
            entries.chain(in_kinds).filter(|&it| self.origin(it) != HoleOrigin::Fault).collect();
        if open_holes.is_empty() && !self.has_errors() {
            let program = &self.module.program;
            let gap =
                |global| OpenHole { span: program.store.globals[global].span, hole: None, gap: Some(global) };
            open_holes.extend(program.gaps().into_iter().map(gap).filter(|open| self.covers(open.span)));
        }
        open_holes.sort_by_key(|open| open.span.start);
        open_holes
    }

    pub(crate) fn origin(&self, OpenHole { span, hole, .. }: OpenHole) -> HoleOrigin {
        let info = hole.map(|hole| self.module.program.store.holes[hole]);
        let text = self.module.text().as_str().get(span.range()).unwrap_or_default();
        match info {
            Some(info) if info.follows_error => HoleOrigin::Fault,
            // A mark always has its error, though that may point at a label beside it.
            Some(info) if info.form != core::HoleForm::Empty => {
                match info.is_bracketed_in(self.module.text().as_str()) {
                    true => HoleOrigin::Written,
                    false => HoleOrigin::Fault,
                }
            }
            _ if text.starts_with(['?', '_', '⦇']) || text.starts_with("(|") => HoleOrigin::Written,
            _ if self.has_fault_in(span) => HoleOrigin::Fault,
            Some(HoleInfo { method: Some(method), .. }) if self.is_made_up(method) => HoleOrigin::Fault,
            Some(info) if info.method.is_some() => HoleOrigin::MissingMethod,
            _ if self.has_only_faults_around(span) => HoleOrigin::Fault,
            _ => HoleOrigin::Evidence,
        }
    }

    /// A name that is declared twice gets a prime the second time.
    fn is_made_up(&self, name: Name) -> bool {
        let name = self.module.program.store.text(name);
        let is_its_stem = |fault: &Diagnostic| {
            fault.code == Code::Duplicate
                && self.module.text().as_str().get(fault.span.range()) == Some(name.trim_end_matches('\''))
        };
        name.ends_with('\'') && self.faults().iter().any(is_its_stem)
    }

    /// Whether a `.lac` declaration has an error and no written hole, so that only the error can hold evidence up.
    fn has_only_faults_around(&self, span: Span) -> bool {
        let text = self.module.text().as_str();
        let declaration = declaration_near(text, span.start);
        let written = &text[declaration.range()];
        self.module.language == Language::Lac
            && self.has_fault_in(declaration)
            && !written.contains(['?', '⦇'])
            && !written.contains("(|")
    }

    /// Whether an error or an unknown starts in `span`, or at its end.
    fn has_fault_in(&self, span: Span) -> bool {
        let (faults, unknowns) = (self.faults(), self.unseen());
        let later = &faults[faults.partition_point(|fault| fault.span.start < span.start)..];
        let unknown = unknowns.get(unknowns.partition_point(|unknown| unknown.span.start < span.start));
        let places = &self.module.error_places;
        unknown.is_some_and(|unknown| unknown.span.start <= span.end)
            || places
                .get(places.partition_point(|&start| start < span.start))
                .is_some_and(|&start| start <= span.end)
            || later
                .iter()
                .take_while(|fault| fault.span.start <= span.end)
                .any(|fault| fault.code.is_error())
    }

    /// What a hole stands for, if the elaborator put it there.
    pub(crate) fn cause(&self, open: OpenHole) -> Option<String> {
        let store = &self.module.program.store;
        if open.gap.is_some() {
            return Some("this is not finished: its core has `KHole` or the unknown type `??`".to_owned());
        }
        Some(match store.holes[open.hole?].method {
            Some(method) => format!("the method `{}` is missing", store.text(method)),
            None if self.origin(open) == HoleOrigin::Written => return None,
            None => "this needs an instance or a proof, which a hole elsewhere may yet give".to_owned(),
        })
    }

    /// The best names for each empty hole that the user left.
    pub(crate) fn fits(&self) -> Fits {
        let holes = self.open_holes().into_iter().filter_map(|open| open.hole);
        let mut empty = holes
            .filter(|&hole| self.module.program.store.holes[hole].form == core::HoleForm::Empty)
            .peekable();
        match empty.peek() {
            Some(_) => {
                self.module.advise(|advisor| empty.map(|it| (it, advisor.fits(it, SHOWN_FITS))).collect())
            }
            None => Fits::default(),
        }
    }

    pub(crate) fn hole(&self, hole: HoleId) -> Hole {
        self.printed_hole(hole, self.module.printer())
    }

    /// The same for a message, which shows no marks.
    pub(crate) fn hole_as_written(&self, hole: HoleId) -> Hole {
        self.printed_hole(hole, self.module.printer_as_written())
    }

    fn printed_hole(&self, hole: HoleId, mut printer: Printer<'_>) -> Hole {
        let program = &self.module.program;
        let (store, info) = (&program.store, program.store.holes[hole]);
        let (bindings, scope_elided) = self.visible(info.scope);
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
            form: if info.form == core::HoleForm::Empty { HoleForm::Empty } else { HoleForm::NonEmpty },
            origin: self.origin(OpenHole { span: info.span, hole: Some(hole), gap: None }),
            expected,
            scope: bindings.iter().zip(names).rev().map(variable).collect(),
            scope_elided,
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
