//! Completion. The word begun is replaced by a hole, and the elaborator says what that hole expects.

mod haskell;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::tokens::Tokens;
use super::trial::edited;
use super::{Completion, Edit, Role};
use crate::core::print::Printer;
use crate::core::{
    Constructors, Context, HoleForm, HoleId, HoleSort, Labels, Node, Plain, Reduce, Store, Substitute, Types,
};
use crate::driver::{Language, Module, Workspace};
use crate::elab::{Fit, Subject};
use crate::source::Span;
use crate::syntax::TokenClass;
use crate::syntax::is_word;

/// The most names that fit, and the most others. A longer prefix finds the rest.
const LIMIT: usize = 100;

const DECLARATIONS: &[&str] =
    &["def", "val", "type", "data", "struct", "class", "instance", "family", "axiom", "import", "option"];
const IN_TERMS: &[&str] =
    &["fun", "let", "in", "case", "of", "end", "if", "then", "else", "type", "pack", "co"];
const IN_TYPES: &[&str] = &["forall", "exists", "fun", "where"];

/// The text that a completion replaces.
struct Word<'m> {
    range: Range<usize>,
    /// What has been typed of a name. `None` for a hole.
    prefix: Option<&'m str>,
    /// Haskell's `M` in `M.look`.
    qualifier: Option<&'m str>,
}

impl Word<'_> {
    /// Whether `name` starts as the prefix does and has its other letters in order, in either case.
    fn admits(&self, name: &str) -> bool {
        // Most of a large module's names fail at once.
        if let (Some(typed), Some(first)) =
            (self.prefix.and_then(|it| it.bytes().next()), name.bytes().next())
            && (typed | first).is_ascii()
            && (!typed.eq_ignore_ascii_case(&first) || self.prefix.is_some_and(|it| it.len() == 1))
        {
            return typed.eq_ignore_ascii_case(&first);
        }
        let mut typed = self.prefix.unwrap_or_default().chars().flat_map(char::to_lowercase);
        let mut letters = name.chars().flat_map(char::to_lowercase);
        typed.next().is_none_or(|first| letters.next() == Some(first))
            && typed.all(|next| letters.any(|it| it == next))
    }

    fn offer(&self, name: &str, role: Role, classifier: Option<String>) -> Option<Completion> {
        let (range, text) = (self.range.clone(), name.to_owned());
        self.admits(name).then(|| Completion {
            name: text.clone(),
            range,
            text,
            role,
            classifier,
            fits: false,
            import: None,
        })
    }

    /// What the user has spelled out in full is what they mean.
    fn put_first(&self, mut completions: Vec<Completion>) -> Vec<Completion> {
        completions.sort_by_key(|it| it.import.is_some() || Some(&*it.name) != self.prefix);
        completions
    }

    fn offer_all(&self, names: &[&str], role: Role) -> Vec<Completion> {
        names.iter().filter_map(|name| self.offer(name, role, None)).collect()
    }
}

pub(super) fn at(workspace: &Workspace, module: &Arc<Module>, offset: u32) -> Vec<Completion> {
    let (text, tokens) = (module.text().as_str(), Tokens::of(module));
    let around = tokens.all.iter().find(|token| token.span.start < offset && offset <= token.span.end);
    let in_comment = |span: &Span| {
        span.start < offset && offset + u32::from(module.slice(*span).ends_with("-}")) <= span.end
    };
    if tokens.comments.iter().any(in_comment)
        || around.is_some_and(|it| matches!(it.class, TokenClass::Text | TokenClass::Number))
    {
        return Vec::new();
    }
    if let Some((Some(hole), span)) = module.hole_at(offset)
        && module.store().holes[hole].form == HoleForm::Empty
    {
        return names_for(module, hole, span, &Word { range: span.range(), prefix: None, qualifier: None });
    }
    let (before, after) = text.split_at(offset as usize);
    let prefix = before[before.trim_end_matches(is_word).len()..].trim_start_matches('\'');
    let start = before.len() - prefix.len();
    let word = Word { range: start..before.len(), prefix: Some(prefix), qualifier: None };
    let whole =
        start..text.len() - if prefix.is_empty() { after } else { after.trim_start_matches(is_word) }.len();
    let line = &text[module.text().line(module.text().line_of(offset)).start..start];
    let trial = |range, stand_in| trial(workspace, module, range, stand_in);
    if module.style().haskell {
        return haskell::at(workspace, module, &tokens, word, whole.end);
    }
    match line.trim_start().strip_prefix("import ") {
        Some(parents) => return modules(&module.path, parents.trim_start(), &word),
        _ if line.is_empty() => return word.offer_all(DECLARATIONS, Role::Keyword),
        _ if line.trim() == "option" => return word.offer_all(&["poly_kinds"], Role::Keyword),
        _ if line.ends_with('.')
            && let Some(fields) = fields(&trial(whole.clone(), "x "), start as u32 - 1, &word) =>
        {
            return fields;
        }
        _ if line.ends_with('`') => return labels(&trial(start - 1..whole.end, "? "), start - 1, &word),
        _ => {}
    }
    let start = start - usize::from(line.ends_with(['\'', '%']));
    let (mut found, place) = in_scope(&trial(start..whole.end, "? "), start, &word);
    found.extend(word.offer_all(place.keywords(IN_TERMS, IN_TYPES), Role::Keyword));
    word.put_first(found)
}

/// The module with `stand_in` in the place of `range`, and its facts there.
fn trial(workspace: &Workspace, module: &Module, range: Range<usize>, stand_in: &str) -> Arc<Module> {
    let place = range.start..range.start + stand_in.len();
    Arc::new(edited(workspace, module, &[Edit::new(range, stand_in)], &module.imports)).near(place)
}

/// What may stand where a word is.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Term,
    Pattern,
    Type,
    Kind,
    Elsewhere,
}

impl Place {
    fn keywords<'k>(self, in_terms: &'k [&'k str], in_types: &'k [&'k str]) -> &'k [&'k str] {
        match self {
            Place::Term => in_terms,
            Place::Type => in_types,
            _ => &[],
        }
    }
}

/// The names that may take the place of the hole that a trial has at `start`.
fn in_scope(trial: &Arc<Module>, start: usize, word: &Word<'_>) -> (Vec<Completion>, Place) {
    let span = Span::new(start, start + 1);
    match trial.hole_at(span.start).filter(|&(_, found)| found == span) {
        Some((Some(hole), _)) => {
            let place = match trial.store().holes[hole].sort {
                _ if is_pattern(trial, span) => Place::Pattern,
                HoleSort::Type => Place::Type,
                _ => Place::Term,
            };
            (names_for(trial, hole, span, word), place)
        }
        Some((None, _)) => (kinds(trial, span, word), Place::Kind),
        None => (Vec::new(), Place::Elsewhere),
    }
}

fn is_pattern(module: &Module, span: Span) -> bool {
    module.node(span).is_some_and(|fact| fact.subject == Subject::Pattern)
}

fn names_for(module: &Module, hole: HoleId, span: Span, word: &Word<'_>) -> Vec<Completion> {
    let is_pattern = is_pattern(module, span);
    // In a pattern, a name in lower case is a new variable.
    if is_pattern && word.prefix.is_some_and(|prefix| prefix.starts_with(char::is_lowercase)) {
        return Vec::new();
    }
    let tokens = Tokens::of(module);
    let (is_argument, admits) = (tokens.is_argument(span), |name: &str| word.admits(name));
    let has_arguments = !tokens.stands_alone(span) && !is_argument && word.prefix.is_some();
    let mut completions = module.advise_among(&admits, |advisor| {
        word.qualifier.inspect(|qualifier| advisor.qualify(qualifier));
        let mut found = advisor.fits(hole, LIMIT);
        let fitting = found.len();
        if word.prefix.is_some() {
            let listed: FxHashSet<_> = found.iter().map(|fit| fit.name.clone()).collect();
            found.extend(advisor.names(hole, LIMIT, &|name| !listed.contains(name)));
        }
        let complete = |(rank, fit): (usize, Fit)| Completion {
            text: match fit.text {
                _ if has_arguments || word.qualifier.is_some() => fit.name.clone(),
                text if fit.holes > 0 && is_argument => format!("({text})"),
                text => text,
            },
            role: Role::of(advisor.store(), fit.target),
            name: fit.name,
            range: word.range.clone(),
            classifier: Some(fit.classifier),
            fits: rank < fitting,
            import: None,
        };
        found.into_iter().enumerate().map(complete).collect::<Vec<_>>()
    });
    completions.retain(|completion| !is_pattern || completion.role == Role::Constructor);
    completions
}

fn kinds(module: &Module, span: Span, word: &Word<'_>) -> Vec<Completion> {
    let built_in: &[&str] =
        if module.language == Language::Lac { &["Ty", "Constraint", "Kind"] } else { &[] };
    let mut completions = word.offer_all(built_in, Role::Type);
    let scope = module.node(span).and_then(|fact| fact.scope);
    module.advise_among(&|name| word.admits(name), |advisor| {
        word.qualifier.inspect(|qualifier| advisor.qualify(qualifier));
        for fit in advisor.kinds(scope, LIMIT) {
            completions.extend(word.offer(
                &fit.name,
                Role::of(advisor.store(), fit.target),
                Some(fit.classifier),
            ));
        }
    });
    completions
}

/// The labels of the record or struct before the dot. `None` if it is the dot of a quantifier.
fn fields(module: &Module, dot: u32, word: &Word<'_>) -> Option<Vec<Completion>> {
    let terms = || module.facts.iter().filter(|fact| fact.subject == Subject::Term);
    let projection = terms().filter(|fact| fact.span.end == dot + 2).max_by_key(|fact| fact.span.start)?;
    let subjects = terms().filter(|fact| projection.span.encloses(fact.span) && fact.span.end <= dot);
    let subject = subjects.max_by_key(|fact| fact.span.end - fact.span.start)?;
    let mut store = module.store().clone();
    let mut reducer = Plain::new(&mut store);
    let Some((labels, types, mut arguments)) = reducer.fields_of(subject.found) else {
        return Some(Vec::new());
    };
    let types = reducer.map_list(types, |reducer, ty| reducer.substitute(ty, &mut arguments));
    Some(row(module, &store, (labels, types), Role::Field, word))
}

/// The labels of the variant that the hole at `start` expects.
fn labels(module: &Module, start: usize, word: &Word<'_>) -> Vec<Completion> {
    let mut store = module.store().clone();
    let here = module.facts.iter().filter(|fact| fact.span.start as usize == start);
    let mut expected = here.filter_map(|fact| fact.expected).map(|ty| Plain::new(&mut store).view(ty));
    let variant = expected
        .find_map(|node| if let Node::Variant(labels, types) = node { Some((labels, types)) } else { None });
    variant.map_or(Vec::new(), |variant| row(module, &store, variant, Role::Constructor, word))
}

fn row(
    module: &Module,
    store: &Store,
    (labels, types): (Labels, Types),
    role: Role,
    word: &Word<'_>,
) -> Vec<Completion> {
    let admitted =
        store.label_names(labels).iter().zip(store.items(types)).filter(|it| word.admits(store.text(*it.0)));
    let offer =
        |(&label, &ty)| word.offer(store.text(label), role, Some(Printer::new(store, module.style()).ty(ty)));
    admitted.take(LIMIT).filter_map(offer).collect()
}

/// The files and folders beside `importer` that may come after `parents`, such as `Data.`.
fn modules(importer: &Path, parents: &str, word: &Word<'_>) -> Vec<Completion> {
    let is_dotted_name =
        parents.split_terminator('.').all(|part| !part.is_empty() && part.chars().all(is_word));
    let entries =
        importer.with_file_name(parents.replace('.', "/")).read_dir().ok().filter(|_| is_dotted_name);
    let mut paths: Vec<_> = entries.into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path != importer && (path.is_dir() || Language::of(path) == Some(Language::Lac)));
    let mut names: Vec<_> = paths.iter().filter_map(|path| path.file_stem()?.to_str()).collect();
    names.retain(|name| name.chars().all(is_word));
    names.sort_unstable();
    names.dedup();
    word.offer_all(&names, Role::Module)
}
