//! Macro definitions and their expansion.

use std::rc::Rc;

use rustc_hash::FxHashMap;

/// Stands where a comment was in a directive. It counts as white space, but expands to nothing.
pub(super) const JOINT: char = '\u{b}';

const FUEL: usize = 16 << 20;
const DEPTH: usize = 200;

/// What GHC 9.12 defines on 64-bit Linux.
const PREDEFINED: [&str; 9] = [
    "__GLASGOW_HASKELL__ 912",
    "__GLASGOW_HASKELL_PATCHLEVEL1__ 2",
    "__GLASGOW_HASKELL_TH__ 1",
    "__IO_MANAGER_MIO__ 1",
    "linux_HOST_OS 1",
    "x86_64_HOST_ARCH 1",
    "WORD_SIZE_IN_BITS 64",
    "SIZEOF_VOID_P 8",
    "SIZEOF_HSWORD 8",
];

struct Macro {
    parameters: Option<Vec<String>>,
    body: String,
}

pub(super) struct Macros {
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

/// Cabal and GHC define these for every package that a module can import.
pub(super) fn is_version_test(name: &str) -> bool {
    name.starts_with("MIN_VERSION_")
}

impl Macros {
    pub fn new(file_size: usize) -> Macros {
        let (defined, active) = (FxHashMap::default(), Vec::new());
        let mut macros = Macros { defined, active, depth: 0, fuel: FUEL + file_size, reported: false };
        PREDEFINED.into_iter().for_each(|definition| macros.define(definition));
        macros
    }

    /// Takes what follows `#define`.
    pub fn define(&mut self, definition: &str) {
        let definition = definition.trim();
        let (name, rest) = definition.split_at(word_length(definition));
        let (parameters, body) = match rest.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
            Some((list, body)) => (Some(list.split(',').map(|name| name.trim().to_owned()).collect()), body),
            None => (None, rest),
        };
        if !is_version_test(name) {
            self.defined.insert(name.to_owned(), Rc::new(Macro { parameters, body: body.trim().to_owned() }));
        }
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name) || is_version_test(name) || name.starts_with("VERSION_")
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
        let called = Rc::clone(self.defined.get(name).filter(|_| self.fuel > 0)?);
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
fn string_length(text: &str) -> usize {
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
