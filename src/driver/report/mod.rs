//! A checked module as its users read it. Nothing is printed until it is asked for.

mod assumptions;
mod core;
mod data;
mod declarations;
mod derivation;
mod holes;
mod run;

use std::fmt;
use std::sync::Arc;

pub use data::*;
pub(crate) use holes::{Fits, OpenHole, SHOWN_FITS};
pub use run::{Binding, Failure, Location, Reached, Run, RunError};

use super::query::{Query, Subject};
use super::{Module, Verdict};

use crate::source::{self, Text, Unit};
use crate::{diagnostic, elab};

/// All that was found out about one module, or about one type or term. It is cheap to clone.
#[derive(Clone)]
pub struct Report {
    name: String,
    pub(crate) module: Arc<Module>,
    /// With the report on the module that gives its scope.
    query: Option<Arc<(Query, Report)>>,
    /// The module's diagnostics, after warnings about its project, if there are such.
    warned: Option<Arc<[diagnostic::Diagnostic]>>,
}

/// A span in the text that the user wrote it in.
#[derive(Clone, Copy)]
pub(crate) struct Place<'r> {
    pub name: &'r str,
    pub text: &'r Text,
    pub span: source::Span,
}

impl Report {
    pub(crate) fn new(name: String, module: Arc<Module>) -> Report {
        Report { name, module, query: None, warned: None }
    }

    /// Adds warnings that stand at the start of the text.
    pub(super) fn warn(&mut self, warnings: Vec<diagnostic::Diagnostic>) {
        self.warned = (!warnings.is_empty()).then(|| [&warnings, self.faults()].concat().into());
    }

    /// Reports on the query alone.
    pub(crate) fn of_query(scope: Report, module: Module, query: Query) -> Report {
        let name = if query.subject == Subject::Type { "<type>" } else { "<term>" };
        Report {
            name: name.to_owned(),
            module: Arc::new(module),
            query: Some(Arc::new((query, scope))),
            warned: None,
        }
    }

    /// The path as it was given, or `<type>` or `<term>`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, which spans point into.
    pub fn text(&self) -> &str {
        self.query().map_or(self.module.text(), |query| &query.text).as_str()
    }

    /// The kernel's verdict on the core. Errors and holes in the program do not affect it.
    ///
    /// # Errors
    ///
    /// Only if lacuna has a bug.
    pub fn verdict(&self) -> Result<(), InternalError> {
        match &self.module.verdict {
            Verdict::Verified => Ok(()),
            Verdict::Deferred => Err(InternalError("the kernel has not run".to_owned())),
            Verdict::Rejected(rejection) => {
                Err(InternalError(format!("the kernel rejected the core: {rejection}")))
            }
            Verdict::Crashed(message) => Err(InternalError(format!("checking stopped: {message}"))),
        }
    }

    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.faults().iter().any(|diagnostic| diagnostic.code.is_error())
    }

    /// The errors and warnings, in source order.
    pub fn diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        self.faults().iter().map(|diagnostic| Diagnostic {
            severity: if diagnostic.code.is_error() { Severity::Error } else { Severity::Warning },
            code: diagnostic.code.as_str(),
            message: diagnostic.message.clone(),
            span: self.span(diagnostic.span),
            related: (diagnostic.related.iter().filter(|(span, _)| self.covers(*span)))
                .map(|(span, message)| Remark { message: message.clone(), span: self.span(*span) })
                .collect(),
            help: diagnostic.help.clone(),
            replacement: diagnostic.replacement.clone(),
        })
    }

    /// Where a kind is written `?`. KHole has no entry in Δ.
    pub fn kind_holes(&self) -> impl Iterator<Item = Span> {
        self.own(&self.module.kind_holes, |span| *span).iter().map(|&span| self.span(span))
    }

    /// What could not be seen and was taken as unknown, each with the reason. None is an error or a hole.
    pub fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.unseen()
            .iter()
            .map(|unknown| Unknown { reason: unknown.reason.clone(), span: self.span(unknown.span) })
    }

    pub(crate) fn faults(&self) -> &[diagnostic::Diagnostic] {
        self.own(self.warned.as_deref().unwrap_or(&self.module.diagnostics), |diagnostic| diagnostic.span)
    }

    pub(crate) fn unseen(&self) -> &[elab::Unknown] {
        self.own(&self.module.unknowns, |unknown| unknown.span)
    }

    pub(crate) fn query(&self) -> Option<&Query> {
        self.query.as_deref().map(|(query, _)| query)
    }

    /// The report on the whole module: this one, or the one that a query was asked in.
    pub(crate) fn scope(&self) -> &Report {
        self.query.as_deref().map_or(self, |(_, scope)| scope)
    }

    pub(crate) fn place(&self, span: source::Span) -> Place<'_> {
        match self.query.as_deref() {
            Some((Query { text, start, .. }, _)) if self.covers(span) => Place {
                name: &self.name,
                text,
                span: source::Span { start: span.start - start, end: span.end - start },
            },
            Some((_, scope)) => scope.place(span),
            None => Place { name: &self.name, text: self.module.text(), span },
        }
    }

    pub(crate) fn span(&self, span: source::Span) -> Span {
        let Place { text, span, .. } = self.place(span);
        let position = |offset| {
            let source::Position { line, column } = text.position(offset, Unit::Char);
            Position { line: line as usize + 1, column: column as usize + 1, offset: offset as usize }
        };
        Span { start: position(span.start), end: position(span.end) }
    }

    /// Whether the report is about this part of the module.
    fn covers(&self, span: source::Span) -> bool {
        self.query().is_none_or(|query| span.start >= query.start)
    }

    /// The part of a list in source order that the report is about.
    fn own<'r, T>(&self, items: &'r [T], span: impl Fn(&T) -> source::Span) -> &'r [T] {
        &items[items.partition_point(|item| !self.covers(span(item)))..]
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Report").field("name", &self.name).finish_non_exhaustive()
    }
}
