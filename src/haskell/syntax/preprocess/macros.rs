//! Macro definitions and their expansion.

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Surroundings, ghc};

/// Stands where a comment was in a directive. It counts as white space, but expands to nothing.
pub(super) const JOINT: char = '\u{b}';

const FUEL: usize = 16 << 20;
const DEPTH: usize = 200;

struct Macro {
    parameters: Option<Vec<String>>,
    body: String,
    /// It was defined in a branch that may not be the one taken.
    is_doubtful: bool,
}

/// Which macros may be defined in headers that we cannot see.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hidden {
    None,
    /// Those that start with `HAVE_`, by which GHC's headers tell what the system has.
    Features,
    Any,
}

pub(super) struct Macros<'h> {
    surroundings: &'h dyn Surroundings,
    /// Those of `-I`.
    pub folders: Vec<PathBuf>,
    pub hidden: Hidden,
    /// Whether a macro that we cannot be sure of has been asked about.
    pub has_guessed: bool,
    /// Whether the version of the compiler or of a package has been asked about, which we may have chosen.
    pub has_asked_version: bool,
    in_condition: bool,
    defined: FxHashMap<String, Rc<Macro>>,
    /// The macros being expanded, which do not expand again.
    active: Vec<Rc<Macro>>,
    depth: usize,
    /// How many more bytes may be read or written in expanding.
    fuel: usize,
    reported: bool,
}

pub(super) fn word_length(text: &str) -> usize {
    text.bytes().position(|byte| !byte.is_ascii_alphanumeric() && byte != b'_').unwrap_or(text.len())
}

impl<'h> Macros<'h> {
    pub fn new(file_size: usize, surroundings: &'h dyn Surroundings) -> Macros<'h> {
        let mut macros = Macros {
            surroundings,
            folders: Vec::new(),
            hidden: Hidden::None,
            has_guessed: false,
            has_asked_version: false,
            in_condition: false,
            defined: FxHashMap::default(),
            active: Vec::new(),
            depth: 0,
            fuel: FUEL + file_size,
            reported: false,
        };
        ghc::predefined(&surroundings.compiler())
            .iter()
            .for_each(|definition| macros.define(definition, false));
        macros
    }

    /// Takes what follows `#define`.
    pub fn define(&mut self, definition: &str, is_doubtful: bool) {
        let definition = definition.trim();
        let (name, rest) = definition.split_at(word_length(definition));
        let (parameters, body) = match rest.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
            Some((list, body)) => (Some(list.split(',').map(|name| name.trim().to_owned()).collect()), body),
            None => (None, rest),
        };
        self.defined.insert(
            name.to_owned(),
            Rc::new(Macro { parameters, body: body.trim().to_owned(), is_doubtful }),
        );
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub fn is_defined(&mut self, name: &str) -> bool {
        self.has_asked_version |= ghc::is_version(name);
        let found = self.defined.get(name);
        self.has_guessed |= found.is_some_and(|found| found.is_doubtful);
        let is_defined = found.is_some() || self.version(name).is_some();
        if !is_defined {
            self.miss(name);
        }
        is_defined
    }

    /// Notes that a condition asked for a macro that is not there.
    pub fn miss(&mut self, name: &str) {
        let needed = if name.starts_with("HAVE_") { Hidden::Features } else { Hidden::Any };
        self.has_guessed |= self.hidden >= needed && !ghc::is_reserved(name);
    }

    /// The version that one of Cabal's macros is about, if that macro is defined.
    pub fn version(&self, name: &str) -> Option<Vec<u32>> {
        match name.strip_prefix("MIN_").unwrap_or(name) {
            "TOOL_VERSION_ghc" => Some(self.surroundings.compiler()),
            name => self.surroundings.version(name.strip_prefix("VERSION_")?),
        }
    }

    pub fn expand_condition(&mut self, condition: &str) -> String {
        self.in_condition = true;
        let expanded = self.expand(condition);
        self.in_condition = false;
        expanded
    }

    /// What the preprocessor itself puts for `name`, as [`Macros::call`] has it.
    fn built_in(&mut self, name: &str, rest: &str) -> Option<(usize, String)> {
        if !self.in_condition && !name.starts_with("VERSION_") {
            return None;
        }
        let operand = rest.trim_start();
        let (operand, is_enclosed) =
            operand.strip_prefix('(').map_or((operand, false), |it| (it.trim_start(), true));
        let (answer, after) = match name {
            "defined" if self.in_condition => {
                let (asked, after) = operand.split_at(word_length(operand));
                (
                    self.is_defined(asked),
                    after.trim_start().strip_prefix(')').filter(|_| is_enclosed).unwrap_or(after),
                )
            }
            "__has_include" if self.in_condition => {
                let (header, after) = operand.split_once(')')?;
                let header = header.trim().trim_matches(['"', '<', '>']);
                (
                    self.surroundings.header(header, &self.folders).is_some()
                        || ghc::header(header).is_some(),
                    after,
                )
            }
            _ => {
                let version = name.starts_with("VERSION_").then(|| self.version(name))??;
                return Some((
                    0,
                    format!("\"{}\"", version.iter().map(u32::to_string).collect::<Vec<_>>().join(".")),
                ));
            }
        };
        Some((rest.len() - after.len(), format!(" {} ", u8::from(answer))))
    }

    /// True once, after the first expansion that was cut short.
    pub fn has_just_run_out(&mut self) -> bool {
        self.fuel == 0 && !std::mem::replace(&mut self.reported, true)
    }

    /// The length of the word, string, macro call or other byte at `at`, and what replaces it, if anything.
    pub fn step(&mut self, text: &str, at: usize) -> (usize, Option<String>) {
        match text.as_bytes()[at..] {
            [b'\'', b'"', b'\'', ..] => (3, None),
            [b'"', ..] => (string_length(&text[at..]), None),
            [byte, ..] if byte.is_ascii_alphanumeric() || byte == b'_' => {
                let length = word_length(&text[at..]);
                match self.call(&text[at..at + length], &text[at + length..]) {
                    Some((taken, replacement)) => (length + taken, Some(replacement)),
                    None => (length, None),
                }
            }
            _ => (1, None),
        }
    }

    pub fn expand(&mut self, text: &str) -> String {
        self.depth += 1;
        self.fuel = if self.depth > DEPTH { 0 } else { self.fuel.saturating_sub(text.len() + 16) };
        let (mut output, mut copied, mut at) = (String::new(), 0, 0);
        while at < text.len() && self.fuel > 0 {
            let (length, replacement) = self.step(text, at);
            if let Some(replacement) = replacement {
                output.extend([&text[copied..at], &replacement]);
                copied = at + length;
            }
            at += length;
        }
        self.depth -= 1;
        if self.fuel == 0 { String::new() } else { output + &text[copied..] }
    }

    /// How much of `rest` the arguments of `name` take, and the expansion.
    fn call(&mut self, name: &str, rest: &str) -> Option<(usize, String)> {
        self.has_asked_version |= self.in_condition && ghc::is_version(name);
        let Some(called) = self.defined.get(name).filter(|_| self.fuel > 0).cloned() else {
            return self.built_in(name, rest);
        };
        self.has_guessed |= called.is_doubtful;
        if self.active.iter().any(|active| Rc::ptr_eq(active, &called)) {
            return None;
        }
        let (taken, body) = match &called.parameters {
            None => (0, called.body.clone()),
            Some(parameters) => {
                let (taken, arguments) = self.arguments(rest)?;
                let arguments: Vec<String> = arguments.iter().map(|text| self.expand(text)).collect();
                (taken, self.substitute(&called.body, parameters, &arguments))
            }
        };
        self.active.push(called);
        let expansion = self.expand(&body).replace(JOINT, "");
        self.active.pop();
        Some((taken, expansion))
    }

    fn arguments(&mut self, text: &str) -> Option<(usize, Vec<String>)> {
        let mut start = text.len() - text.trim_start().strip_prefix('(')?.len();
        let (mut arguments, mut depth, mut at) = (Vec::new(), 0, start);
        while let Some(&byte) = text.as_bytes().get(at) {
            match byte {
                b'\'' if let [_, b'"' | b'(' | b')' | b',', b'\'', ..] = text.as_bytes()[at..] => at += 2,
                b'"' => at += string_length(&text[at..]) - 1,
                b'(' => depth += 1,
                b')' if depth > 0 => depth -= 1,
                b',' | b')' if depth == 0 => {
                    arguments.push(text[start..at].replace('\n', " "));
                    start = at + 1;
                    if byte == b')' {
                        return Some((start, arguments));
                    }
                }
                _ => {}
            }
            at += 1;
        }
        self.fuel = self.fuel.saturating_sub(text.len());
        None
    }

    fn substitute(&mut self, mut body: &str, parameters: &[String], arguments: &[String]) -> String {
        let mut output = String::new();
        while let Some(first) = body.chars().next().filter(|_| self.fuel > 0) {
            let (word, rest) = body.split_at(word_length(body).max(first.len_utf8()));
            let argument =
                parameters.iter().position(|name| name == word).and_then(|index| arguments.get(index));
            let text = argument.map_or(word, String::as_str);
            self.fuel = self.fuel.saturating_sub(text.len() + parameters.len());
            output.push_str(text);
            body = rest;
        }
        output
    }
}

/// A string ends with its line at the latest.
pub(super) fn string_length(text: &str) -> usize {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        match bytes[at..] {
            [] | [b'\n', ..] => return at,
            [b'"', ..] => return at + 1,
            [b'\\', b'"' | b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}
