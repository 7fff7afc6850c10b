//! One module's way from text to a verdict: it is read, its interface is begun, and its bodies finish it.
//!
//! Each step takes over what it can from the module's last result. A panic in a body costs that body.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::bodies::{BATCH, Setting};
use super::edits::Amendment;
use super::encoding::report_flaw;
use super::facts::Facts;
use super::interface::{Interface, Remarks, Standing, Unit};
use super::language::{Environment, Exports, Header, Language};
use super::module::{Import, Module, Prelude, Resumption, Verdict};
use super::parsed::{File, Parsed};
use super::settings::Goal;
use super::{lac, reach};
use crate::core::{Definition, Program, Store};
use crate::diagnostic::keep_causes;
use crate::elab::{self, Elaborated, Purpose, SignatureReader};
use crate::haskell::blame_variables;
use crate::source::{Guarded, Names, Shift, Span, guard};
use crate::syntax::ast::Declaration;
use crate::syntax::lac::{Placing, Signatures, explain_unbound, read_signature};
use crate::{haskell, kernel};

/// What is known of a file before its imports are.
pub(super) enum Reading {
    Parsed(Guarded<Parsed>),
    /// The last result is of the same text.
    Same,
    /// The text differs from the last inside one body, which has this index.
    Edited(Box<Interface>, usize, Shift),
    /// It differs inside one definition, whose type may have changed.
    Amended(Amendment),
}

/// A module whose interface is known.
pub(super) struct Begun {
    interface: Arc<Interface>,
    standings: Vec<Standing>,
    imports: Vec<Import>,
    prelude: Option<Prelude>,
    /// Whether importers could not tell it from the last, the numbers of its holes apart.
    pub looks_the_same: bool,
}

impl Reading {
    pub fn of(environment: &Environment, file: &File, last: Option<&Module>) -> Reading {
        let Some(last) = last.filter(|last| last.reading.is_some()) else {
            return Reading::Parsed(file.parse(environment));
        };
        if Arc::ptr_eq(&last.source, &file.source) || last.source == file.source {
            return Reading::Same;
        }
        let mend = || {
            let interface = &last.resumption.as_ref()?.interface;
            let edited = |(interface, body, shift)| Reading::Edited(Box::new(interface), body, shift);
            match file.language {
                Language::Haskell => interface.edited_haskell(environment, file).map(edited),
                Language::Lac => (interface.edited(&file.source).map(edited))
                    .or_else(|| Amendment::of(interface, file).map(Reading::Amended)),
            }
        };
        guard(mend).ok().flatten().unwrap_or_else(|| Reading::Parsed(file.parse(environment)))
    }

    /// Its header, and the name and place of each import. `None` if parsing crashed.
    pub fn imports<'r>(&'r self, last: Option<&'r Module>) -> Option<(&'r Header, Vec<(&'r str, Span)>)> {
        let shift = match self {
            Reading::Parsed(parsed) => {
                return parsed.as_ref().ok().map(|it| (&it.header, it.imports().collect()));
            }
            Reading::Same => Shift::default(),
            Reading::Edited(.., shift) | Reading::Amended(Amendment { shift, .. }) => *shift,
        };
        let imports = last?.imports.iter().map(|import| (&*import.name, shift.span(import.span)));
        Some((&last?.reading.as_ref()?.0, imports.collect()))
    }

    /// Elaborates the interface, unless that of `last` still stands. If it crashes there is only a verdict.
    pub fn begin(
        self,
        environment: &Environment,
        file: &File,
        imports: Vec<Import>,
        prelude: Option<Prelude>,
        last: Option<&Module>,
        purpose: Purpose,
    ) -> Result<Begun, Box<Module>> {
        let last = last.filter(|last| last.has_imports(&imports));
        let is_same = last.is_some() && matches!(self, Reading::Same);
        let resumption = last.and_then(|last| last.resumption.as_ref());
        let begun = |interface, standings, looks_the_same| Begun {
            interface,
            standings,
            imports: imports.clone(),
            prelude,
            looks_the_same,
        };
        let parsed = match (self, resumption) {
            (Reading::Same, Some(last)) => {
                return Ok(begun(last.interface.clone(), last.standings.clone(), true));
            }
            (Reading::Edited(interface, body, _), Some(last)) => {
                let mut standings = last.standings.clone();
                standings[body] = Standing::Unchecked;
                return Ok(begun(Arc::from(interface), standings, true));
            }
            (Reading::Amended(amendment), Some(last)) => {
                let (mut standings, key) = (last.standings.clone(), file.path.to_string_lossy());
                let scope = lac::scope(&key, &imports, prelude).0;
                if let Ok(Some(interface)) = guard(|| amendment.apply(file, &scope, &mut standings)) {
                    return Ok(begun(Arc::new(interface), standings, false));
                }
                file.parse(environment)
            }
            (Reading::Parsed(parsed), _) => parsed,
            _ => file.parse(environment),
        };
        let elaborate = |parsed| guard(|| elaborate_interface(file, parsed, &imports, prelude, purpose));
        let interface = match parsed.and_then(elaborate) {
            Ok(Some(interface)) => Arc::new(interface),
            Ok(None) => {
                let parsed = Reading::Parsed(file.parse_heads(Signatures::Read));
                return parsed.begin(environment, file, imports, prelude, last, purpose);
            }
            Err(message) => return Err(Box::new(crashed(file, imports, message))),
        };
        let carry =
            |last: &Resumption| guard(|| reach::carry(&last.interface, &last.standings, &interface)).ok()?;
        Ok(match resumption.and_then(carry) {
            Some(carried) => begun(interface, carried.standings, carried.looks_the_same),
            None => begun(interface.clone(), vec![Standing::Unchecked; interface.units.len()], is_same),
        })
    }
}

/// `None` if a signature that the parser passed over is bad syntax.
fn elaborate_interface(
    file: &File,
    Parsed { tree: owned, names, diagnostics: syntax_errors, header, placings }: Parsed,
    imports: &[Import],
    prelude: Option<Prelude>,
    purpose: Purpose,
) -> Option<Interface> {
    let (tree, key) = (owned.borrow_dependent(), file.path.to_string_lossy());

    let (elaborated, exports) = match &header {
        Header::Lac => {
            let (scope, mut failures) = lac::scope(&key, imports, prelude);
            let is_misread = AtomicBool::new(false);
            let read: SignatureReader<'_> = &|span, bump, names| {
                // After one, all that is left of this attempt is wasted.
                (!is_misread.load(Ordering::Relaxed)).then_some(())?;
                let signature = read_signature(file.source.text.as_str(), span, bump, names);
                if signature.is_none() {
                    is_misread.store(true, Ordering::Relaxed);
                }
                signature
            };
            let mut elaborated = elab::elaborate(tree, names, &scope, read, purpose);
            (!is_misread.into_inner()).then_some(())?;
            elaborated.diagnostics.append(&mut failures);
            (elaborated, Exports::Lac(Default::default()))
        }
        Header::Haskell(header) => {
            let supplies = imports.iter().map(|import| import.supply.for_haskell()).collect();
            let (elaborated, exports) = haskell::elaborate(header, &key, tree, names, supplies, purpose);
            (elaborated, Exports::Haskell(Box::new(exports)))
        }
    };
    let Elaborated { program, diagnostics, unknowns, kind_holes, facts, bodies, known, crash, .. } =
        elaborated;
    let unit = |elab::Body { global, declaration }| {
        let placing = placings.as_ref().map_or(Placing::Follows(0), |all| all[declaration as usize]);
        Unit { global, declaration, placing }
    };
    // What a preprocessor has put in may be out of order.
    let ascending = |latest: &mut u32, declaration: &Declaration<'_>| {
        *latest = declaration.span.start.max(*latest);
        Some(*latest)
    };
    Some(Interface {
        file: file.clone(),
        reading: Arc::new((header, exports)),
        program,
        known: Arc::new(known),
        remarks: Remarks { syntax_errors, diagnostics, unknowns, kind_holes, crash },
        facts: Facts::new(facts),
        units: bodies.into_iter().map(unit).collect(),
        starts: tree.declarations.iter().scan(0, ascending).collect(),
        tree: placings.is_none().then(|| Arc::new(owned)),
        amendments: 0,
        unamended: None,
    })
}

impl Begun {
    /// Whether importers need the bodies too: for their core, or because holes are numbered through them.
    pub fn waits_for_bodies(&self, goal: Goal) -> bool {
        let mut holes = self.interface.program.store.holes.iter();
        self.interface.file.language == Language::Lac
            && (goal.keeps_core() || holes.any(|(_, hole)| hole.name.is_none()))
    }

    pub fn hole_count(&self) -> usize {
        self.interface.program.store.holes.len()
    }

    /// The interface alone, which is all that an importer reads.
    pub fn published(&self) -> Module {
        let mut program = self.interface.program.clone();
        self.interface.known.number_holes(&mut program.store);
        self.module(program)
    }

    /// The same, to be gone on with if its bodies come to be wanted.
    pub fn put_off(self) -> Module {
        let module = self.published();
        let Begun { interface, standings, .. } = self;
        let (known, defined) = (interface.known.clone(), Vec::new());
        Module { resumption: Some(Resumption { interface, standings, known, defined }), ..module }
    }

    /// Checks the bodies. If it is interrupted it puts off those that are left.
    pub fn finish(mut self, goal: Goal, interrupt: Option<&AtomicBool>) -> Module {
        let (interface, mut standings) = (self.interface.clone(), std::mem::take(&mut self.standings));
        let key = interface.file.path.to_string_lossy();
        let kept = guard(|| {
            lac::in_scope(&interface.reading.1, &key, &self.imports, self.prelude, |imports| {
                let setting = Setting { interface: &interface, imports, interrupt };
                let mut unknowns = Vec::new();
                if goal == Goal::Editor {
                    // A view finds the unknowns again.
                    setting.screen(&mut standings);
                } else if goal == Goal::Report && interface.text().len() > BATCH {
                    unknowns = setting.screen(&mut standings);
                } else {
                    standings.fill(Standing::Kept);
                }
                let units = interface.units.iter().zip(&standings).filter(|(_, it)| **it == Standing::Kept);
                let units =
                    (!standings.contains(&Standing::Unchecked)).then(|| units.map(|it| it.0).collect())?;
                let mut kept = setting.keep(&interface.program, &interface.known, units, goal.purpose())?;
                kept.unknowns.append(&mut unknowns);
                Some(kept)
            })
        });
        self.standings = standings;
        match kept {
            Ok(Some(kept)) => self.with_bodies(goal, kept),
            Ok(None) => self.put_off(),
            Err(message) => crashed(&interface.file, self.imports, message),
        }
    }

    fn with_bodies(self, goal: Goal, elaborated: Elaborated) -> Module {
        let Elaborated { program, diagnostics, unknowns, kind_holes, facts, known, defined, crash, .. } =
            elaborated;
        let (mut module, Begun { interface, standings, .. }) = (self.module(program), self);
        module.diagnostics =
            [interface.remarks.syntax_errors.clone(), interface.remarks.diagnostics.clone(), diagnostics]
                .into_iter()
                .flatten()
                .collect();
        if let Header::Haskell(header) = &interface.reading.0 {
            header.excuse(&mut module.diagnostics);
        }
        report_flaw(&module.path, &module.source, &mut module.diagnostics);
        let (text, Program { store, declarations, .. }) = (module.source.text.as_str(), &module.program);
        match module.language {
            Language::Lac => explain_unbound(text, &mut module.diagnostics),
            Language::Haskell => blame_variables(text, &mut module.diagnostics),
        }
        module.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        // An instance or an equation has a place too, but no name there.
        let named = declarations.iter().map(|&global| &store.globals[global]);
        let declared = || {
            named
                .filter(|it| text.get(it.span.range()) == Some(store.text(it.name)))
                .map(|it| it.span)
                .collect()
        };
        module.error_places = keep_causes(&mut module.diagnostics, text, declared);
        module.unknowns = interface.remarks.unknowns.iter().cloned().chain(unknowns).collect();
        module.unknowns.sort_by_key(|unknown| unknown.span);
        module.kind_holes = [&interface.remarks.kind_holes[..], &kind_holes].concat();
        module.kind_holes.sort_unstable();
        module.kind_holes.dedup();
        module.is_finished = true;
        let crash = interface.remarks.crash.clone().or(crash);
        if goal == Goal::Editor {
            module.facts = facts;
            // Writing to the declarations copies them all, and only the search for gaps needs it.
            if module.program.store.has_gaps {
                module.program.store.define_bodies(&defined);
            }
            module.resumption = Some(Resumption { interface, standings, known: Arc::new(known), defined });
        } else {
            module.facts = [interface.facts.meeting(|_| true), facts].concat();
            // With nothing else sharing the declarations, they can be written to where they are.
            drop(interface);
            module.program.store.define_bodies(&defined);
            module.verdict = verify(&mut module.program, None);
        }
        if let Some(message) = crash {
            module.verdict = Verdict::Crashed(message);
        }
        module
    }

    fn module(&self, program: Program) -> Module {
        let reading = Some(self.interface.reading.clone());
        Module {
            reading,
            prelude: self.prelude,
            ..Module::new(&self.interface.file, program, self.imports.clone())
        }
    }
}

/// Has the kernel check all but the quiet bodies and their signatures, which it has seen. If it is interrupted
/// it has no verdict.
pub(super) fn verify(program: &mut Program, interrupt: Option<&AtomicBool>) -> Verdict {
    let (store, mut unseen) = (&program.store, program.declarations.clone());
    unseen.retain(|&global| {
        let info = &store.globals[global];
        !matches!(info.definition, Definition::Signed) || store.has_holes(info.classifier)
    });
    let all = std::mem::replace(&mut program.declarations, unseen);
    let verdict = guard(|| kernel::verify_unless(program, interrupt));
    program.declarations = all;
    match verdict {
        Ok(Some(Ok(()))) => Verdict::Verified,
        Ok(Some(Err(rejection))) => Verdict::Rejected(rejection),
        Ok(None) => Verdict::Deferred,
        Err(message) => Verdict::Crashed(message),
    }
}

/// The whole way, for a text that has no last result.
pub(super) fn check(
    environment: &Environment,
    file: &File,
    parsed: Guarded<Parsed>,
    imports: Vec<Import>,
    prelude: Option<Prelude>,
) -> Module {
    let goal = if environment.settings.goal.keeps_core() { environment.settings.goal } else { Goal::Core };
    let begun = Reading::Parsed(parsed).begin(
        environment,
        file,
        imports,
        prelude,
        None,
        environment.settings.goal.purpose(),
    );
    begun.map_or_else(|crashed| *crashed, |begun| begun.finish(goal, None))
}

fn crashed(file: &File, imports: Vec<Import>, message: String) -> Module {
    let mut module = Module::new(file, Program::of(Store::new(Names::default())), imports);
    report_flaw(&file.path, &file.source, &mut module.diagnostics);
    Module { verdict: Verdict::Crashed(message), is_finished: true, ..module }
}
