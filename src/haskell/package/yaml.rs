//! YAML as hpack and stack read it: with anchors, `<<` and `!include`. Every scalar stays text, so that the
//! version 1.10 is not the number 1.1.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::{Scanner, TScalarStyle, Token, TokenType};

use super::fields::Fault;
use crate::haskell::Context;

const DEPTH: usize = 64;
/// How many nodes a document may have with its aliases written out.
const SIZE: usize = 1 << 20;
const INCLUDES: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Node {
    pub value: Value,
    pub line: usize,
    size: usize,
    height: usize,
}

#[derive(Clone, Default)]
pub(super) enum Value {
    #[default]
    Null,
    Text(Rc<str>),
    List(Rc<[Node]>),
    Map(Rc<[(Rc<str>, Node)]>),
}

impl Node {
    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = &self.value { Some(text) } else { None }
    }

    pub fn truth(&self) -> Option<bool> {
        match &*self.text()?.to_lowercase() {
            "true" | "yes" | "on" | "y" => Some(true),
            "false" | "no" | "off" | "n" => Some(false),
            _ => None,
        }
    }

    /// One value stands for the list of it alone.
    pub fn list(&self) -> &[Node] {
        match &self.value {
            Value::Null => &[],
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.list().iter().filter_map(Node::text)
    }

    pub fn pairs(&self) -> &[(Rc<str>, Node)] {
        if let Value::Map(pairs) = &self.value { pairs } else { &[] }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.pairs().iter().rfind(|(own, _)| **own == *key).map(|(_, value)| value)
    }
}

/// The mapping in a file. It is empty if the file cannot be read.
pub(super) fn load(context: Context<'_>, path: &Path, fault: &mut Fault) -> Node {
    top(Loader::new(context, path, &mut Shared::default()).file(0), fault)
}

/// The same for a text that is in no file, though its `!include`s are beside `path`.
pub(super) fn parse(context: Context<'_>, text: &str, path: &Path, fault: &mut Fault) -> Node {
    top(Loader::new(context, path, &mut Shared::default()).text(text, 0), fault)
}

fn top(loaded: Loaded, fault: &mut Fault) -> Node {
    match loaded {
        Ok(node @ Node { value: Value::Map(_) | Value::Null, .. }) => return node,
        Ok(node) => fault.note(node.line, "expected a mapping of fields"),
        Err((line, message)) => fault.note(line, message),
    }
    Node::default()
}

type Loaded = Result<Node, (usize, String)>;
type Events<'t> = Parser<std::str::Chars<'t>>;

struct Loader<'l> {
    context: Context<'l>,
    path: &'l Path,
    /// The name of each anchor of the text, which the parser numbers from 1.
    names: Vec<String>,
    shared: &'l mut Shared,
}

/// What a file has in common with those that it includes.
#[derive(Default)]
struct Shared {
    anchors: FxHashMap<String, Node>,
    includes: usize,
}

/// An alias may be of another file's anchor, which the parser would refuse. So each is written as a scalar with
/// this tag.
const ALIAS: &str = "alias";

/// The text with its aliases so written, and the names of its anchors.
fn without_aliases(text: &str) -> (String, Vec<String>) {
    let (mut names, mut stars) = (Vec::new(), FxHashSet::default());
    for Token(mark, token) in Scanner::new(text.chars()) {
        match token {
            TokenType::Anchor(name) => names.push(name),
            TokenType::Alias(_) => _ = stars.insert((mark.line(), mark.col())),
            _ => {}
        }
    }
    let mut written = String::with_capacity(text.len());
    for (line, number) in text.split_inclusive('\n').zip(1..) {
        for (column, character) in line.chars().enumerate() {
            match character {
                '*' if stars.contains(&(number, column)) => written.extend(["!", ALIAS, " "]),
                _ => written.push(character),
            }
        }
    }
    (written, names)
}

impl<'l> Loader<'l> {
    fn new(context: Context<'l>, path: &'l Path, shared: &'l mut Shared) -> Loader<'l> {
        Loader { context, path, names: Vec::new(), shared }
    }

    fn file(&mut self, depth: usize) -> Loaded {
        let source = self.context.description(self.path).ok_or((1, "the file cannot be read".to_owned()))?;
        self.text(source.text.as_str(), depth)
    }

    fn text(&mut self, text: &str, depth: usize) -> Loaded {
        let written;
        (written, self.names) = without_aliases(text);
        Ok(self.node(&mut Parser::new_from_str(&written), depth)?.unwrap_or_default())
    }

    /// `None` at the end of a collection.
    fn node(&mut self, events: &mut Events<'_>, depth: usize) -> Result<Option<Node>, (usize, String)> {
        let (event, mark) =
            events.next_token().map_err(|error| (error.marker().line(), error.info().to_owned()))?;
        let line = mark.line();
        let too_large = || Err((line, "the document is too large or too deep".to_owned()));
        let leaf = |value| Node { value, line, size: 1, height: 0 };
        let (anchor, node) = match event {
            _ if depth > DEPTH => return too_large(),
            Event::StreamStart | Event::DocumentStart => return self.node(events, depth),
            Event::Scalar(name, _, _, Some(tag)) if tag.suffix == ALIAS => {
                let found = self.shared.anchors.get(&name).cloned();
                (0, found.ok_or_else(|| (line, format!("there is no anchor `{name}`")))?)
            }
            Event::Scalar(file, _, anchor, Some(tag)) if tag.suffix == "include" => {
                (anchor, self.include(&file, line, depth)?)
            }
            Event::Scalar(text, TScalarStyle::Plain, anchor, _)
                if matches!(&*text, "" | "~" | "null" | "Null" | "NULL") =>
            {
                (anchor, leaf(Value::Null))
            }
            Event::Scalar(text, _, anchor, _) => {
                (anchor, Node { size: 1 + text.len() / 16, ..leaf(Value::Text(text.into())) })
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                let mut items = Vec::new();
                while let Some(item) = self.node(events, depth + 1)? {
                    items.push(item);
                }
                let size = 1 + items.iter().map(|item| item.size).sum::<usize>();
                let height = 1 + items.iter().map(|item| item.height).max().unwrap_or(0);
                if size > SIZE || height > DEPTH {
                    return too_large();
                }
                let value = if matches!(event, Event::MappingStart(..)) {
                    mapping(&items)
                } else {
                    Value::List(items.into())
                };
                (anchor, Node { value, line, size, height })
            }
            _ => return Ok(None),
        };
        if let Some(name) = anchor.checked_sub(1).and_then(|index| self.names.get(index)) {
            self.shared.anchors.insert(name.clone(), node.clone());
        }
        Ok(Some(node))
    }

    fn include(&mut self, file: &str, line: usize, depth: usize) -> Loaded {
        self.shared.includes += 1;
        if self.shared.includes > INCLUDES {
            return Err((line, "too many files are included".to_owned()));
        }
        let (context, path) = (self.context, &self.path.with_file_name(file));
        let included = Loader::new(context, path, self.shared).file(depth + 1);
        included.map_err(|(_, message)| {
            (line, if depth < 8 { format!("in `{file}`, {message}") } else { message })
        })
    }
}

/// A key that is written wins over one that `<<` merges in, and an earlier merge over a later one.
fn mapping(items: &[Node]) -> Value {
    let written =
        items.as_chunks().0.iter().filter_map(|[key, value]| Some((Rc::from(key.text()?), value.clone())));
    let (merges, own): (Vec<(Rc<str>, Node)>, Vec<_>) = written.partition(|(key, _)| &**key == "<<");
    let merged = merges.iter().flat_map(|(_, value)| value.list()).flat_map(Node::pairs).cloned();
    let mut seen = FxHashSet::default();
    let mut pairs: Vec<_> =
        own.into_iter().rev().chain(merged).filter(|(key, _)| seen.insert(key.clone())).collect();
    pairs.reverse();
    Value::Map(pairs.into())
}
