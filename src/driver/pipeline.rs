//! One module's way from text to a verdict. A panic on the way costs only that module.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use bumpalo::Bump;

use super::encoding::report_flaw;
use super::language::{Environment, Exports, Header, Input, Unit};
use super::{Import, Language, Module, Verdict, lac};
use crate::core::{Program, Store};
use crate::diagnostic::Diagnostic;
use crate::elab::{Bodies, Elaborated, Imports, Purpose};
use crate::kernel;
use crate::source::{Decoded, Names, Span};
use crate::syntax::ast;

type Tree<'a> = ast::Module<'a>;

self_cell::self_cell! {
    struct OwnedTree {
        owner: Bump,
        #[covariant]
        dependent: Tree,
    }
}

/// A file to check.
#[derive(Clone)]
pub(super) struct File {
    pub path: PathBuf,
    pub language: Language,
    pub source: Arc<Decoded>,
}

/// A module that waits for its imports.
pub(super) struct Parsed {
    tree: OwnedTree,
    pub names: Names,
    pub diagnostics: Vec<Diagnostic>,
    pub header: Header,
}

/// What a step gives, or the message with which it panicked.
pub(crate) type Guarded<T> = Result<T, String>;

pub(crate) fn guard<T>(step: impl FnOnce() -> T) -> Guarded<T> {
    catch_unwind(AssertUnwindSafe(step)).map_err(|payload| match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload.downcast_ref::<&str>().map_or("a panic", |message| message).to_owned(),
    })
}

impl Parsed {
    /// Builds the tree with `parse`.
    pub fn new(
        file: &File,
        parse: impl for<'a> FnOnce(Input<'_, 'a>) -> (Tree<'a>, Header),
    ) -> Guarded<Parsed> {
        guard(|| {
            let (mut names, mut diagnostics, mut header) = (Names::default(), Vec::new(), Header::Lac);
            let (path, text) = (&file.path, file.source.text.as_str());
            let tree = OwnedTree::new(Bump::new(), |bump| {
                let tree;
                (tree, header) =
                    parse(Input { path, text, bump, names: &mut names, diagnostics: &mut diagnostics });
                tree
            });
            Parsed { tree, names, diagnostics, header }
        })
    }

    pub fn tree(&self) -> &Tree<'_> {
        self.tree.borrow_dependent()
    }

    /// The name and place of each import.
    pub fn imports(&self) -> impl Iterator<Item = (&str, Span)> {
        let imports = self.tree().imports.iter();
        imports.map(|import| (self.names.text(import.module.name), import.module.span))
    }
}

impl Environment {
    pub fn parse_file(&self, file: &File) -> Guarded<Parsed> {
        Parsed::new(file, |input| self.parse(file.language, input))
    }

    /// Elaborates and verifies.
    pub fn finish(&self, file: File, parsed: Guarded<Parsed>, imports: Vec<Import>) -> Module {
        let purpose = if self.settings.record_facts { Purpose::CoreAndFacts } else { Purpose::Core };
        let key = file.path.to_string_lossy().into_owned();
        let elaborated = parsed.and_then(|Parsed { tree, names, diagnostics, header }| {
            let unit = Unit { key: &key, tree: tree.borrow_dependent(), names, imports: &imports, purpose };
            let (elaborated, exports) = guard(|| self.elaborate(&header, unit))?;
            let tree = tree.borrow_dependent();
            let elaborated = guard(|| match &exports {
                Exports::Haskell(exports) => with_bodies(elaborated, tree, exports.imports(), purpose),
                Exports::Lac(_) => with_bodies(elaborated, tree, &lac::scope(&key, &imports).0, purpose),
            })?;
            Ok((diagnostics, elaborated, (header, exports)))
        });
        let File { path, language, source } = file;
        let (mut diagnostics, mut elaborated, interface, verdict) = match elaborated {
            Ok((diagnostics, mut elaborated, interface)) => {
                let verdict = if self.settings.defer_kernel {
                    Verdict::Deferred
                } else {
                    verify(&mut elaborated.program)
                };
                (diagnostics, elaborated, Some(interface), verdict)
            }
            Err(message) => (Vec::new(), nothing(), None, Verdict::Crashed(message)),
        };
        diagnostics.append(&mut elaborated.diagnostics);
        if let Some((Header::Haskell(header), _)) = &interface {
            header.excuse(&mut diagnostics);
        }
        report_flaw(&path, &source, &mut diagnostics);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        elaborated.unknowns.sort_by_key(|unknown| unknown.span);
        elaborated.kind_holes.sort_unstable();
        elaborated.kind_holes.dedup();
        let Elaborated { program, unknowns, kind_holes, facts, .. } = elaborated;
        Module {
            path,
            key,
            language,
            program,
            diagnostics,
            unknowns,
            kind_holes,
            facts,
            imports,
            verdict,
            source,
            interface,
        }
    }
}

fn with_bodies(
    mut interface: Elaborated,
    tree: &Tree<'_>,
    imports: &dyn Imports,
    purpose: Purpose,
) -> Elaborated {
    let bump = Bump::new();
    let mut bodies = Bodies::new(interface.program, &interface.known, imports, &bump, purpose);
    for body in interface.bodies {
        let declaration = &tree.declarations[body.declaration as usize];
        let cut_off = tree.cut_offs.binary_search(&declaration.span.end).ok().map(|_| declaration.span.end);
        bodies.elaborate(body.global, declaration, cut_off.as_slice());
    }
    let mut whole = bodies.finish();
    interface.diagnostics.append(&mut whole.diagnostics);
    interface.unknowns.append(&mut whole.unknowns);
    interface.kind_holes.append(&mut whole.kind_holes);
    interface.facts.append(&mut whole.facts);
    Elaborated { program: whole.program, bodies: whole.bodies, ..interface }
}

pub(super) fn verify(program: &mut Program) -> Verdict {
    match guard(|| kernel::verify(program)) {
        Ok(Ok(())) => Verdict::Verified,
        Ok(Err(rejection)) => Verdict::Rejected(rejection),
        Err(message) => Verdict::Crashed(message),
    }
}

/// What is left of a module that crashed.
fn nothing() -> Elaborated {
    let program = Program::of(Store::new(Names::default()));
    Elaborated {
        program,
        diagnostics: vec![],
        unknowns: vec![],
        kind_holes: vec![],
        facts: vec![],
        bodies: vec![],
        known: Default::default(),
    }
}
