//! Going back to a module that has been checked, as an editor does. None of it changes the workspace.

use std::path::Path;
use std::sync::Arc;

use bumpalo::Bump;

use super::bodies::Setting;
use super::interface::{Interface, Standing};
use super::lac;
use super::language::{Exports, Header, Input, Language};
use super::module::{Import, Module, Supply, Verdict};
use super::parsed::File;
use super::pipeline::{Reading, verify};
use super::workspace::Workspace;
use crate::core::Namespace;
use crate::diagnostic::Diagnostic;
use crate::elab::{Advisor, Purpose};
use crate::haskell;
use crate::source::{Decoded, Span, guard};
use crate::syntax::{self, ast};

/// The part of a module that a question is about.
#[derive(Clone, Copy)]
pub(crate) enum Focus<'f> {
    /// The declarations that touch this span.
    Around(Span),
    /// The declarations that have one of these in their text.
    Mentions(&'f [&'f str]),
}

impl Focus<'_> {
    pub const ALL: Focus<'static> = Focus::Around(Span { start: 0, end: u32::MAX });

    /// Runs of whole declarations, apart and in order. What stands before the first declaration goes with it.
    fn stretches(self, interface: &Interface) -> Vec<Span> {
        let (text, starts) = (interface.text(), &interface.starts);
        let mut spans: Vec<Span> = match self {
            Focus::Around(span) => vec![span],
            Focus::Mentions(words) => {
                let places = words.iter().flat_map(|word| memchr::memmem::find_iter(text.as_bytes(), word));
                places.map(|at| Span::new(at + 1, at + 1)).collect()
            }
        };
        spans.sort_unstable();
        let mut stretches: Vec<Span> = Vec::new();
        for span in spans {
            let first = starts.partition_point(|&start| start < span.start).saturating_sub(1);
            let last = starts.partition_point(|&start| start <= span.end).saturating_sub(1);
            let mut stretch = interface.stretch(first, last);
            stretch.start = if first == 0 { 0 } else { stretch.start };
            match stretches.last_mut() {
                Some(before) if before.meets(stretch) => *before = before.to(stretch),
                _ => stretches.push(stretch),
            }
        }
        stretches
    }
}

impl Workspace {
    /// What `module` would be with another text. Its imports are taken from `imports`, by name.
    pub fn variant(&self, module: &Module, text: String, imports: &[Import]) -> Module {
        let (environment, module) = (&self.environment, module.viewed.as_deref().unwrap_or(module));
        let file = File::new(module.path.clone(), Arc::new(Decoded::from_buffer(text)));
        let reading = Reading::of(environment, &file, Some(module));
        let import = |(name, span): (&str, _)| {
            let supply = imports.iter().find(|import| import.name == name).map(|it| it.supply.clone());
            Import { name: name.to_owned(), span, supply: supply.unwrap_or(Supply::Missing) }
        };
        let imports = reading.imports(Some(module)).into_iter().flat_map(|it| it.1).map(import).collect();
        let goal = environment.settings.goal;
        let begun = reading.begin(environment, &file, imports, module.prelude, Some(module), goal.purpose());
        begun.map_or_else(|crashed| *crashed, |begun| begun.finish(goal, None))
    }

    /// The surface tree of the module's [focus](Module::focus), with its own names. `None` if parsing crashes.
    pub fn tree<'a>(&self, module: &Module, bump: &'a Bump) -> Option<ast::Module<'a>> {
        let (names, diagnostics) = (&mut module.program.store.names.clone(), &mut Vec::new());
        let Span { start, end } = module.focus;
        let (path, text) = (&module.path, &module.text().as_str()[..end as usize]);
        let parse = || match module.language {
            Language::Lac => syntax::lac::parse_from(text, start as usize, bump, names, diagnostics),
            language => self.environment.parse(language, Input { path, text, bump, names, diagnostics }).0,
        };
        guard(parse).ok()
    }

    /// What a Haskell module could import.
    pub fn catalog<'m>(&'m self, module: &'m Module) -> Option<haskell::Catalog<'m>> {
        let (Header::Haskell(header), Exports::Haskell(exports)) = module.reading.as_deref()? else {
            return None;
        };
        Some(haskell::Catalog { context: self.environment.context(), header, exports })
    }

    /// What could not be read of the module's project.
    pub fn project_warnings(&self, module: &Module) -> Vec<Diagnostic> {
        self.environment.haskell.warnings(&[&module.path], &Default::default()).concat()
    }

    /// Takes a path from [`super::identify`].
    pub fn source(&self, path: &Path) -> Option<Arc<Decoded>> {
        self.environment.files.read(path).ok()
    }

    /// Whether the file's text passes `test`. Takes a path from [`super::identify`].
    pub fn has_text(&self, path: &Path, test: impl FnOnce(&str) -> bool) -> bool {
        self.source(path).is_some_and(|source| test(source.text.as_str()))
    }

    /// Runs the kernel on what it has not seen of `module`, unless checking crashed.
    pub fn verify(&self, module: &Module) -> Verdict {
        if let Verdict::Crashed(message) = &module.verdict {
            return Verdict::Crashed(message.clone());
        }
        let mut program = module.program.clone();
        module.resumption.iter().for_each(|resumption| program.store.define_bodies(&resumption.defined));
        verify(&mut program, self.interrupt.as_deref())
    }
}

impl Module {
    /// The same module with the facts of `focus`, for which its quiet bodies there are elaborated again.
    pub fn view(self: &Arc<Self>, focus: Focus<'_>) -> Arc<Module> {
        if let Some(viewed) = &self.viewed {
            return viewed.view(focus);
        }
        let Some(resumption) = &self.resumption else { return self.clone() };
        let (interface, stretches) = (&*resumption.interface, focus.stretches(&resumption.interface));
        let meets = |span: Span| {
            stretches
                .get(stretches.partition_point(|it| it.end < span.start))
                .is_some_and(|it| it.meets(span))
        };
        let units = stretches.iter().flat_map(|stretch| {
            let before = |end| interface.units.partition_point(|unit| interface.stretch_of(unit).start < end);
            before(stretch.start)..before(stretch.end)
        });
        let quiet = units
            .filter(|&index| matches!(resumption.standings[index], Standing::Quiet | Standing::QuietForNow));
        let quiet: Vec<_> = quiet.map(|index| &interface.units[index]).collect();
        let kept = lac::in_scope(&interface.reading.1, &self.key, &self.imports, self.prelude, |imports| {
            let setting = Setting { interface, imports, interrupt: None };
            setting.keep(&self.program, &resumption.known, quiet, Purpose::CoreAndFacts)
        });
        let Some(mut elaborated) = kept else { return self.clone() };
        // A Haskell declaration cannot be read alone, and may be far from its signature.
        let is_whole = self.language == Language::Haskell;
        let mut facts = interface.facts.meeting(|span| is_whole || meets(span));
        facts.extend(self.facts.iter().filter(|fact| meets(fact.span)));
        facts.append(&mut elaborated.facts);
        let focus =
            if is_whole { self.focus } else { stretches.into_iter().reduce(Span::to).unwrap_or_default() };
        let mut view =
            Module { facts, focus, viewed: Some(self.clone()), ..self.with_program(elaborated.program) };
        view.unknowns.append(&mut elaborated.unknowns);
        view.unknowns.sort_by_key(|unknown| unknown.span);
        Arc::new(view)
    }

    /// Asks about the module's holes, in the scope that its imports gave it.
    pub fn advise<R>(&self, ask: impl FnOnce(&mut Advisor<'_>) -> R) -> R {
        self.advise_among(&|_| true, ask)
    }

    /// The same, where only the names that `admits` accepts are of interest.
    pub fn advise_among<R>(
        &self,
        admits: &dyn Fn(&str) -> bool,
        ask: impl FnOnce(&mut Advisor<'_>) -> R,
    ) -> R {
        let nothing = Exports::Lac(Default::default());
        let exports = self.exports().unwrap_or(&nothing);
        lac::in_scope(exports, &self.key, &self.imports, self.prelude, |imports| {
            ask(&mut Advisor::new(&self.program, &self.facts, imports, self.style(), admits, &Bump::new()))
        })
    }

    /// The key of the module that declares the `name` which this Haskell module exports.
    pub fn declarer(&self, namespace: Namespace, name: &str) -> Option<&str> {
        haskell::declarer(self, namespace, name)
    }
}
