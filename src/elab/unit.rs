//! A module as an interface and its bodies.
//!
//! The interface is all that one declaration can learn of another: types, signatures, the heads of instances,
//! and the definitions that have no signature. A body is the rest of a definition with a signature, or of an
//! instance. Nothing depends on a body, so any set of them can be elaborated over a clone of the frozen
//! interface, on any thread, and gives the same.
//!
//! Holes are the exception. One name is one hole throughout a module, and the others are numbered through it.
//! So all the bodies that have holes must share one store, and come in source order.

use super::declarations::{Lasting, SignatureReader};
use super::scope::OwnNames;
use super::{Elaborated, Elaborator, Imports, Purpose, Unknown};
use crate::core::{Adoptions, Definition, Global, Program, Store, TermId, Terms, Ty};
use crate::elab::holes::NamedHoles;
use crate::elab::imported::Imported;
use crate::elab::report::Reports;
use crate::solve::Index;
use crate::source::{Names, Shift, Span, guard};
use crate::syntax::ast::{self, Options};
use bumpalo::Bump;

/// A definition or instance whose body is not part of the interface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    pub global: Global,
    /// Which of the module's declarations holds it.
    pub declaration: u32,
}

/// What the elaborator must remember beside the store, to go on with more bodies.
#[derive(Clone, Default)]
pub(crate) struct Known {
    options: Options,
    own: OwnNames,
    declared: Lasting,
    adoptions: Adoptions,
    index: Index,
    named_holes: NamedHoles,
    spellings_tried: usize,
}

impl Known {
    /// Whether a gap in a body is worth reporting. It is not while a signature has one.
    pub fn seeks_gaps(&self) -> bool {
        self.declared.seeks_gaps
    }

    /// Whether the monomorphism restriction has left a type open, for any body that mentions it to decide.
    pub fn infers_from_bodies(&self) -> bool {
        self.declared.infers_from_bodies
    }

    pub fn shift(&mut self, shift: Shift) {
        self.declared.shift(shift);
    }

    /// Numbers the holes of an interface as if it had no bodies.
    pub fn number_holes(&self, store: &mut Store) {
        self.named_holes.number_others(store);
    }
}

/// Elaborates the interface of one module, whose names are in `names`. Its store comes back frozen.
pub(crate) fn elaborate(
    module: &ast::Module<'_>,
    names: Names,
    imports: &dyn Imports,
    read: SignatureReader<'_>,
    purpose: Purpose,
) -> Elaborated {
    let bump = Bump::new();
    let mut elaborator = Elaborator::new(Store::new(names), module.options, imports, &bump);
    elaborator.store.reserve_for(module.declarations.last().map_or(0, |last| last.span.end as usize));
    elaborator.facts = (purpose == Purpose::CoreAndFacts).then(Vec::new);
    elaborator.reports.cut_offs.clone_from(&module.cut_offs);
    let (declarations, bodies) = elaborator.interface(&module.declarations, read);
    elaborator.store.freeze();
    elaborator.terms.freeze();
    let mut elaborated = Elaborated { bodies, ..elaborator.suspend(declarations) };
    elaborated.known.index.share();
    elaborated
}

/// The elaborator at work on some bodies of one module.
pub(crate) struct Bodies<'a> {
    cx: Elaborator<'a>,
    declarations: Vec<Global>,
    /// What the bodies that had nothing to report have defined.
    quiet: Vec<(Global, TermId)>,
}

/// What came of one body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// It has no error, warning, hole or gap, and would have none in other company. It may have unknowns.
    Quiet,
    Loud,
    /// It is the first with a hole of some name, so a later body may seem to have no hole of its own.
    NamesHole,
}

impl<'a> Bodies<'a> {
    /// Goes on in `program`, which `known` came with.
    pub fn new(
        program: Program,
        known: &Known,
        imports: &'a dyn Imports,
        bump: &'a Bump,
        purpose: Purpose,
    ) -> Bodies<'a> {
        let mut cx = Elaborator::resume(program.store, known, imports, bump);
        (cx.terms, cx.instances) = (program.terms, program.instances);
        cx.facts = (purpose == Purpose::CoreAndFacts).then(Vec::new);
        Bodies { cx, declarations: program.declarations, quiet: Vec::new() }
    }

    /// Makes room for the bodies in this many bytes of text, so that the arenas seldom move.
    pub fn reserve_for(&mut self, bytes: usize) {
        self.cx.store.reserve_for(bytes);
        self.cx.terms.reserve_for(bytes);
    }

    /// For a parser that reads a body only now.
    pub fn names(&mut self) -> &mut Names {
        &mut self.cx.store.names
    }

    /// `cut_offs` are those of [`ast::Module::cut_offs`] that lie in the declaration.
    pub fn elaborate(
        &mut self,
        global: Global,
        declaration: &ast::Declaration<'a>,
        cut_offs: &[u32],
    ) -> Outcome {
        let cx = &mut self.cx;
        let (before, named, defined) = (cx.said(), cx.named_holes.len(), cx.declared.defined.len());
        cx.reports.cut_offs.clear();
        cx.reports.cut_offs.extend(cut_offs);
        let had_gaps = std::mem::take(&mut cx.store.has_gaps);
        cx.one_body(global, declaration);
        let has_gap = cx.store.has_gaps;
        cx.store.has_gaps |= had_gaps;
        if cx.said() == before && !has_gap {
            self.quiet.extend(&cx.declared.defined[defined..]);
            return Outcome::Quiet;
        }
        if cx.named_holes.len() == named { Outcome::Loud } else { Outcome::NamesHole }
    }

    /// Gives a definition another signature, where the old one had nothing to report. The result is an interface,
    /// with only the new one's remarks and facts. `None` if the order of the signatures might have mattered.
    pub fn sign_again(
        mut self,
        global: Global,
        extent: Span,
        def: &'a ast::Def<'a>,
        cut_offs: &[u32],
    ) -> Option<Elaborated> {
        let (tried, cx) = (self.cx.reports.spellings_tried, &mut self.cx);
        cx.reports.cut_offs.extend(cut_offs);
        cx.store.globals[global].extent = extent;
        cx.amend_signature(global, def);
        let shares_budget =
            tried > 0 && cx.reports.spellings_tried > tried && cx.reports.spellings_refused() > 0;
        (!shares_budget).then(|| self.cx.suspend(self.declarations))
    }

    /// Those of the bodies since the last call.
    pub fn take_unknowns(&mut self) -> Vec<Unknown> {
        std::mem::take(&mut self.cx.reports.unknowns)
    }

    /// What the kernel needs to check the quiet bodies.
    pub fn into_quiet(self) -> (Store, Terms, Vec<(Global, TermId)>) {
        (self.cx.store, self.cx.terms, self.quiet)
    }

    /// Numbers the holes. The lists hold only what is new.
    pub fn finish(self) -> Elaborated {
        let Bodies { mut cx, declarations, .. } = self;
        cx.named_holes.number_others(&mut cx.store);
        cx.suspend(declarations)
    }
}

impl<'a> Elaborator<'a> {
    /// Goes on in `store`, which `known` came with.
    pub(super) fn resume(store: Store, known: &Known, imports: &'a dyn Imports, bump: &'a Bump) -> Self {
        let Known { options, own, declared, adoptions, index, named_holes, spellings_tried } = known.clone();
        let mut cx = Elaborator::new(store, options, imports, bump);
        (cx.scopes.own, cx.declared.lasting, cx.named_holes) = (own, declared, named_holes);
        cx.knowledge.resume(index);
        cx.imported = Imported::with(imports, adoptions);
        cx.reports.spellings_tried = spellings_tried;
        cx
    }

    pub(super) fn known(&mut self) -> Known {
        Known {
            options: self.options,
            own: self.scopes.own.clone(),
            declared: self.declared.lasting.clone(),
            adoptions: self.imported.adoptions().clone(),
            index: self.knowledge.shared_index().clone(),
            named_holes: self.named_holes.clone(),
            spellings_tried: self.reports.spellings_tried,
        }
    }

    /// A count that grows with each error, warning and hole.
    pub(super) fn said(&self) -> usize {
        let reports = &self.reports;
        reports.diagnostics.len()
            + reports.spellings_refused()
            + reports.kind_holes.len()
            + self.store.holes.len()
    }

    /// Infers `globals`, outside any group. If that panics they get the unknown type, and the rest goes on.
    pub(super) fn contain(&mut self, globals: &[Global], infer: impl FnOnce(&mut Self)) {
        let (holes, facts) = (self.store.holes.len(), self.facts.as_ref().map_or(0, Vec::len));
        let Err(message) = guard(|| infer(self)) else { return };
        let blank = Elaborator::new(Store::new(Names::default()), self.options, self.imports, self.bump);
        let (own, knowledge) =
            (self.scopes.own.clone(), std::mem::replace(&mut self.knowledge, blank.knowledge));
        (self.scopes, self.place, self.session) = (blank.scopes, blank.place, blank.session);
        (self.scopes.own, self.implicit_kinds) = (own, blank.implicit_kinds);
        self.knowledge.resume(knowledge.into_index());
        self.facts.iter_mut().for_each(|all| all.truncate(facts));
        self.disown_holes(holes);
        for &global in globals {
            let info = &mut self.store.globals[global];
            (info.classifier, info.definition) = (Ty::UNKNOWN, Definition::Signed);
            self.declared.set_finished(global, true);
        }
        let name = globals.first().map_or("", |&global| self.store.text(self.store.globals[global].name));
        self.reports.crash.get_or_insert_with(|| format!("in `{name}`: {message}"));
    }

    fn suspend(self, declarations: Vec<Global>) -> Elaborated {
        let Elaborator { options, store, terms, instances, knowledge, named_holes, reports, facts, .. } =
            self;
        let Reports { diagnostics, unknowns, kind_holes, spellings_tried, crash, .. } = reports;
        let program = Program { store, terms, declarations, instances, poly_kinds: options.poly_kinds };
        let known = Known {
            options,
            own: self.scopes.own,
            declared: self.declared.lasting,
            adoptions: self.imported.into_adoptions(),
            index: knowledge.into_index(),
            named_holes,
            spellings_tried,
        };
        let facts = facts.unwrap_or_default();
        Elaborated {
            program,
            diagnostics,
            unknowns,
            kind_holes,
            facts,
            known,
            crash,
            bodies: Vec::new(),
            defined: self.declared.defined,
        }
    }
}
