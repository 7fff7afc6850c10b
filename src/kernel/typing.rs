//! The types inside one declaration, which the core does not spell out. A cast needs them when it is run.

use rustc_hash::FxHashMap;

use super::Kernel;
use super::trace::Judgement;
use crate::core::{Global, PatternId, Program, Store, TermId, Ty};

#[derive(Default)]
pub(crate) struct Typing {
    pub terms: FxHashMap<TermId, Ty>,
    /// The type of what each pattern matches.
    pub patterns: FxHashMap<PatternId, Ty>,
}

/// Reads the types off the derivation of a verified declaration. They are in `store`, a copy of the program's.
pub(crate) fn typing(program: &Program, store: &mut Store, global: Global) -> Typing {
    let mut kernel =
        Kernel { trace: Some(Box::default()), ..Kernel::new(store, &program.terms, &program.declarations) };
    let mut typing = Typing::default();
    _ = kernel.declaration(global);
    for step in kernel.trace.unwrap_or_default().steps {
        match step.judgement {
            Judgement::Term(term, ty) => typing.terms.insert(term, ty),
            Judgement::Pattern(pattern, ty) => typing.patterns.insert(pattern, ty),
            _ => None,
        };
    }
    typing
}
