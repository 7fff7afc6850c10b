//! What only Haskell completes: modules, import lists, operators, fields, and names that are not imported yet.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{LIMIT, Place, Word, in_scope, trial};
use crate::core::print::Printer;
use crate::core::{Constructors, Global, Namespace, Plain, Reduce, Ty};
use crate::driver::{Module, Workspace};
use crate::elab::{Advisor, Subject, Target};
use crate::haskell::Importable;
use crate::ide::tokens::{Token, Tokens};
use crate::ide::trial::edited;
use crate::ide::{Completion, Edit, Role, actions};
use crate::source::Span;
use crate::syntax::{TokenClass, is_word};

const DECLARATIONS: &[&str] = &[
    "import", "data", "newtype", "type", "class", "instance", "deriving", "module", "infixl", "infixr",
    "infix", "default", "foreign",
];
const IN_IMPORTS: &[&str] = &["qualified", "as", "hiding"];
const IN_TERMS: &[&str] = &["case", "of", "let", "in", "if", "then", "else", "do", "where"];
const IN_TYPES: &[&str] = &["forall", "deriving", "where"];
const RESERVED: [&str; 11] = ["=", "|", "\\", "->", "<-", "::", "=>", "..", "@", "~", "."];

/// How many names are offered with an import, and how many letters it takes to ask for them.
const IMPORTS: usize = 20;
const LETTERS: usize = 3;

/// `word` has no qualifier yet, and the name that it is the start of ends at `end`.
pub(super) fn at<'m>(
    workspace: &Workspace,
    module: &'m Arc<Module>,
    tokens: &Tokens<'_>,
    word: Word<'m>,
    end: usize,
) -> Vec<Completion> {
    let text = module.text().as_str();
    let word = operator(text, word.range.end).unwrap_or(word);
    let word = Word { qualifier: qualifier_ending(&text[..word.range.start]), ..word };
    let start = word.range.start - word.qualifier.map_or(0, |it| it.len() + 1);
    let line = &text[module.text().line(module.text().line_of(start as u32)).start..start];
    let line = line.strip_prefix("> ").unwrap_or(line);
    if let Some(items) = import_items(workspace, module, tokens, &word) {
        return items;
    } else if let Some(before) = line.trim_start().strip_prefix("import ") {
        let whole = Word {
            range: start..word.range.end,
            prefix: Some(&text[start..word.range.end]),
            qualifier: None,
        };
        let is_named = before.split_whitespace().any(|it| it.starts_with(char::is_uppercase));
        let mut found = if is_named { Vec::new() } else { modules(workspace, module, &whole) };
        found.extend(whole.offer_all(&IN_IMPORTS[..if is_named { 3 } else { 1 }], Role::Keyword));
        return found;
    } else if line.is_empty() {
        return word.offer_all(DECLARATIONS, Role::Keyword);
    } else if let Some(fields) = fields(workspace, module, tokens, &word, start..end) {
        return fields;
    }
    let (mut found, place) = if word.is_operator() {
        (module.advise_among(&|name| word.admits(name), |advisor| declared(advisor, &word)), Place::Term)
    } else {
        let start = start - usize::from(line.ends_with('\''));
        in_scope(&trial(workspace, module, start..end, "_ "), start, &word)
    };
    if word.qualifier.is_none() && word.prefix != Some("") {
        let keywords = if place == Place::Elsewhere {
            &["where", "deriving"]
        } else {
            place.keywords(IN_TERMS, IN_TYPES)
        };
        found.extend(word.offer_all(keywords, Role::Keyword));
    }
    let more = unimported(workspace, module, &word, place, &found);
    found.extend(more);
    word.put_first(found)
}

impl Word<'_> {
    fn is_operator(&self) -> bool {
        self.prefix.is_some_and(|prefix| prefix.starts_with(is_symbol))
    }
}

fn is_symbol(character: char) -> bool {
    "!#$%&*+./<=>?@\\^|-~:".contains(character)
        || !character.is_ascii() && !character.is_whitespace() && !is_word(character)
}

/// The operator that has been begun before `end`, without its qualifier.
fn operator(text: &str, end: usize) -> Option<Word<'_>> {
    let start = text[..end].trim_end_matches(is_symbol).len();
    let is_qualified = text[start..end].starts_with('.') && qualifier_ending(&text[..=start]).is_some();
    let range = start + usize::from(is_qualified)..end;
    let prefix = Some(&text[range.clone()]).filter(|it| !it.is_empty() && !RESERVED.contains(it))?;
    Some(Word { range, prefix: Some(prefix), qualifier: None })
}

/// The terms and types that are not local, those that start as the word does first.
fn declared(advisor: &mut Advisor<'_>, word: &Word<'_>) -> Vec<Completion> {
    word.qualifier.inspect(|qualifier| advisor.qualify(qualifier));
    if word.is_operator() {
        advisor.want_operators();
    }
    let declared = advisor.declared(LIMIT).into_iter();
    let mut found: Vec<_> = declared
        .filter_map(|it| word.offer(&it.name, Role::of(advisor.store(), it.target), Some(it.classifier)))
        .collect();
    found.sort_by_key(|it| !it.name.starts_with(word.prefix.unwrap_or_default()));
    found
}

fn modules(workspace: &Workspace, module: &Module, word: &Word<'_>) -> Vec<Completion> {
    let modules = workspace.catalog(module).map(|catalog| catalog.modules()).unwrap_or_default();
    let mut modules: Vec<_> = modules.iter().filter(|(name, _)| word.admits(name)).collect();
    modules.sort_by_key(|(name, file)| {
        (!name.starts_with(word.prefix.unwrap_or_default()), file.is_none(), name.len())
    });
    modules.into_iter().take(LIMIT).filter_map(|(name, _)| word.offer(name, Role::Module, None)).collect()
}

/// The names that start with the word and need an import, but for those that would clash with one in scope.
fn unimported(
    workspace: &Workspace,
    module: &Arc<Module>,
    word: &Word<'_>,
    place: Place,
    in_scope: &[Completion],
) -> Vec<Completion> {
    let prefix = word.prefix.unwrap_or_default();
    let sought = match place {
        _ if prefix.len() < LETTERS && (word.qualifier.is_none() || !in_scope.is_empty()) => {
            return Vec::new();
        }
        Place::Type | Place::Kind => Namespace::Type,
        Place::Pattern if !prefix.starts_with(char::is_lowercase) => Namespace::Term,
        Place::Term => Namespace::Term,
        _ => return Vec::new(),
    };
    let taken: FxHashSet<_> = in_scope.iter().map(|it| &*it.name).collect();
    let wanted = |namespace, name: &str| {
        name.starts_with(prefix)
            && namespace == sought
            && name.starts_with(is_symbol) == word.is_operator()
            && !taken.contains(name)
    };
    let found = workspace
        .catalog(module)
        .map(|it| it.importable(word.qualifier, &wanted, IMPORTS))
        .unwrap_or_default();
    let edits = actions::imports(workspace, module, &found.iter().map(|it| &*it.line).collect::<Vec<_>>());
    let offer = |(Importable { namespace, name, module, .. }, edit): (Importable, Option<Edit>)| {
        let role = match namespace {
            Namespace::Type => Role::Type,
            _ if name.starts_with(char::is_uppercase) => Role::Constructor,
            _ => Role::Definition,
        };
        Some(Completion { import: Some((module, edit?)), ..word.offer(&name, role, None)? })
    };
    found.into_iter().zip(edits).filter_map(offer).collect()
}

/// The labels that may stand in the braces of a record, or after its dot. `None` if the word is no label.
fn fields(
    workspace: &Workspace,
    module: &Arc<Module>,
    tokens: &Tokens<'_>,
    word: &Word<'_>,
    whole: std::ops::Range<usize>,
) -> Option<Vec<Completion>> {
    let previous = tokens.before(whole.start as u32).filter(|_| !word.is_operator())?;
    let (mark, written) = match previous.text {
        "." if previous.span.end as usize == whole.start => (previous, Vec::new()),
        "{" | "," => open_brace(tokens, previous.span.end)?,
        _ => return None,
    };
    let record =
        tokens.before(mark.span.start).filter(|it| it.class == TokenClass::Name || it.text == ")")?;
    (mark.text == "{" || record.span.end == mark.span.start).then_some(())?;
    let has_value = tokens.from(whole.end as u32).first().is_some_and(|it| it.text == "=");
    let trial = trial(workspace, module, whole, if has_value || mark.text == "." { "x " } else { "x = _ " });

    let mut store = trial.store().clone();
    let mut reducer = Plain::new(&mut store);
    let Some(constructors) = constructors(&trial, &mut reducer, record.span) else {
        // Only the label will tell the type of `def { … }`, so any may stand there.
        let is_update = mark.text == "{" && !record.text.starts_with(char::is_uppercase);
        let all =
            is_update.then(|| module.advise_among(&|name| word.admits(name), |it| declared(it, word)))?;
        return Some(all.into_iter().filter(|it| it.role == Role::Field).collect());
    };
    let shapes: Vec<_> = constructors.iter().map(|&constructor| reducer.shape(constructor)).collect();
    let mut found = Vec::new();
    for (&constructor, shape) in constructors.iter().zip(&shapes) {
        for (&label, &ty) in store.globals[constructor].details().labels.iter().zip(&shape.fields) {
            let label = store.text(label);
            if !written.contains(&label) && found.iter().all(|it: &Completion| it.name != label) {
                found.extend(word.offer(
                    label,
                    Role::Field,
                    Some(Printer::new(&store, trial.style()).ty(ty)),
                ));
            }
        }
    }
    (mark.text == "{" || !found.is_empty()).then_some(found)
}

/// The bracket that is open at `offset` if it is a brace, and the first word of each item in it so far.
fn open_brace<'t>(tokens: &Tokens<'t>, offset: u32) -> Option<(Token<'t>, Vec<&'t str>)> {
    let (mut firsts, mut next, mut depth) = (Vec::new(), None, 0);
    for &token in tokens.all.iter().rev().skip(tokens.from(offset).len()) {
        match token.text {
            "{" if depth == 0 => return Some((token, firsts.into_iter().chain(next).collect())),
            "(" | "[" if depth == 0 => return None,
            "," if depth == 0 => firsts.extend(next),
            "(" | "[" | "{" => depth -= 1,
            ")" | "]" | "}" => depth += 1,
            _ => {}
        }
        next = Some(token.text);
    }
    None
}

/// The constructor that ends with `last`, or else those of the record type of a term that does.
fn constructors(module: &Module, reducer: &mut Plain<'_>, last: Span) -> Option<Vec<Global>> {
    let store = module.store();
    let ends = |span: Span| span.end == last.end || module.slice(last) == ")" && span.end == last.start;
    module.facts.iter().filter(|fact| ends(fact.span)).find_map(|fact| match fact.subject {
        Subject::Use(target @ Target::Global(global))
            if Role::of(store, target) == Role::Constructor && fact.span == last =>
        {
            Some(vec![global])
        }
        Subject::Use(target @ Target::Local(_)) if fact.span == last => {
            members(module, reducer, module.classifier(target))
        }
        Subject::Term => members(module, reducer, fact.found),
        _ => None,
    })
}

fn members(module: &Module, reducer: &mut Plain<'_>, ty: Ty) -> Option<Vec<Global>> {
    let members = module.store().globals[reducer.applied(ty)?.0].definition.members();
    members
        .iter()
        .any(|&it| !module.store().globals[it].details().labels.is_empty())
        .then(|| members.to_vec())
}

/// What a Haskell module exports, if the word is in the list of its import.
fn import_items(
    workspace: &Workspace,
    module: &Module,
    tokens: &Tokens<'_>,
    word: &Word<'_>,
) -> Option<Vec<Completion>> {
    const ALIAS: &str = "Everything'";
    let import =
        module.imports.iter().rfind(|it| (1..=word.range.start).contains(&(it.span.end as usize)))?;
    let after = tokens.from(import.span.end).iter().take_while(|it| it.span.end as usize <= word.range.start);
    let mut depth = 0;
    for (position, token) in after.enumerate() {
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        // At most `qualified as M hiding` stands before the list, and nothing after it.
        let is_lead = position < 4 && ["qualified", "as", "hiding"].contains(&token.text)
            || tokens.before(token.span.start).is_some_and(|it| it.text == "as")
                && token.class == TokenClass::Name;
        (depth > 0 || is_lead).then_some(())?;
    }
    let keyword = tokens.all.iter().rfind(|it| it.text == "import" && it.span.end <= import.span.start)?;
    // The names are those of a second import, which has no list.
    let start = keyword.span.start as usize;
    let second = Edit::new(start..start, format!("import qualified {} as {ALIAS}; ", import.name));
    let trial = (depth > 0).then(|| edited(workspace, module, &[second], &module.imports))?;
    let aliased = Word { range: word.range.clone(), prefix: word.prefix, qualifier: Some(ALIAS) };
    let mut items = trial.advise_among(&|name| word.admits(name), |advisor| declared(advisor, &aliased));
    // A constructor is listed only in the parentheses after its type.
    items.retain(|item| depth > 1 || item.role != Role::Constructor);

    Some(items)
}

/// The `Data.Map` of a text that ends in `Data.Map.`.
fn qualifier_ending(text: &str) -> Option<&str> {
    let text = text.strip_suffix('.')?;
    let parts = text[text.trim_end_matches(|it| is_word(it) || it == '.').len()..].rsplit('.');
    let length: usize =
        parts.take_while(|it| it.starts_with(char::is_uppercase)).map(|it| it.len() + 1).sum();
    Some(&text[text.len() - length.checked_sub(1)?..])
}
