//! What a workspace is asked for.

use std::path::PathBuf;

use crate::elab::Purpose;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// Folders to look for imports in, after those that the language itself gives.
    pub include: Vec<PathBuf>,
    /// Haskell's extensions and editions, each as it follows `-X`.
    pub extensions: Vec<String>,
    /// Whether Haskell is checked for its types and signatures alone.
    pub skip_terms: bool,
    pub goal: Goal,
}

/// What is kept of a body once it has been checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Its core, in the one program of its module. The `.lac` modules that this imports are whole too.
    #[default]
    Core,
    /// Its core, and a fact about each of its nodes.
    Facts,
    /// Only its errors, warnings, unknowns and holes.
    Report,
    /// The same, and what it takes to elaborate it again, after an edit or for its facts.
    Editor,
}

impl Goal {
    pub fn keeps_core(self) -> bool {
        matches!(self, Goal::Core | Goal::Facts)
    }

    pub(super) fn purpose(self) -> Purpose {
        match self {
            Goal::Core | Goal::Report => Purpose::Core,
            Goal::Facts | Goal::Editor => Purpose::CoreAndFacts,
        }
    }
}
