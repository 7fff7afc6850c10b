//! A file, and its tree while it waits for its imports.

use std::path::PathBuf;
use std::sync::Arc;

use bumpalo::Bump;
use self_cell::MutBorrow;

use super::language::{Environment, Header, Input, Language};
use super::settings::Goal;
use crate::diagnostic::Diagnostic;
use crate::source::{Decoded, Guarded, Names, Span, guard};
use crate::syntax::ast;
use crate::syntax::lac::{self, Placing, Signatures};

type Tree<'a> = ast::Module<'a>;

self_cell::self_cell! {
    pub(super) struct OwnedTree {
        owner: MutBorrow<Bump>,
        #[covariant]
        dependent: Tree,
    }
}

#[derive(Clone)]
pub(super) struct File {
    pub path: PathBuf,
    pub language: Language,
    pub source: Arc<Decoded>,
}

pub(super) struct Parsed {
    pub tree: OwnedTree,
    pub names: Names,
    pub diagnostics: Vec<Diagnostic>,
    pub header: Header,
    /// Present if bodies are to be read from the text, and not from the tree.
    pub placings: Option<Vec<Placing>>,
}

impl File {
    pub fn new(path: PathBuf, source: Arc<Decoded>) -> File {
        File { language: Language::of(&path).unwrap_or(Language::Lac), path, source }
    }

    pub fn parse(&self, environment: &Environment) -> Guarded<Parsed> {
        // A printed core must not make up a name that one of its bodies uses.
        if self.language == Language::Haskell || environment.settings.goal.keeps_core() {
            return self.parse_with(|input| environment.parse(self.language, input));
        }
        // An editor has facts about each signature, and they do not travel between stores.
        self.parse_heads(if environment.settings.goal == Goal::Report {
            Signatures::Unread
        } else {
            Signatures::Read
        })
    }

    pub fn parse_heads(&self, signatures: Signatures) -> Guarded<Parsed> {
        let mut placings = Vec::new();
        let parsed = self.parse_with(|input| {
            let tree;
            (tree, placings) =
                lac::parse_heads(input.text, signatures, input.bump, input.names, input.diagnostics);
            (tree, Header::Lac)
        });
        parsed.map(|parsed| Parsed { placings: Some(placings), ..parsed })
    }

    pub fn parse_with(
        &self,
        parse: impl for<'a> FnOnce(Input<'_, 'a>) -> (Tree<'a>, Header),
    ) -> Guarded<Parsed> {
        self.parse_among(Names::default(), parse)
    }

    /// The tree's names are added to `names`.
    pub fn parse_among(
        &self,
        mut names: Names,
        parse: impl for<'a> FnOnce(Input<'_, 'a>) -> (Tree<'a>, Header),
    ) -> Guarded<Parsed> {
        guard(|| {
            let (mut diagnostics, mut header) = (Vec::new(), Header::Lac);
            let (path, text) = (&self.path, self.source.text.as_str());
            let tree = OwnedTree::new(MutBorrow::new(Bump::new()), |bump| {
                let bump = &*bump.borrow_mut();
                let parsed =
                    parse(Input { path, text, bump, names: &mut names, diagnostics: &mut diagnostics });
                header = parsed.1;
                parsed.0
            });
            Parsed { tree, names, diagnostics, header, placings: None }
        })
    }
}

impl Parsed {
    /// The name and place of each import.
    pub fn imports(&self) -> impl Iterator<Item = (&str, Span)> {
        let imports = self.tree.borrow_dependent().imports.iter();
        imports.map(|import| (self.names.text(import.module.name), import.module.span))
    }
}
