//! `if`, `elif` and `else` in a description, decided for GHC on 64-bit Linux.

use rustc_hash::FxHashMap;

use super::compiler::Compiler;
use super::fields::{self, Entry, Fault};
use super::version::Range;
use crate::source::deep;

/// Each name is in lower case.
pub(super) type Flags = FxHashMap<String, bool>;

/// What conditions ask about.
#[derive(Clone, Copy)]
pub(super) struct World<'w> {
    pub flags: &'w Flags,
    pub compiler: Compiler,
}

/// Parts entries into single ones, and runs of an `if` with its `elif`s and `else`.
pub(super) fn chains(entries: &[Entry]) -> impl Iterator<Item = &[Entry]> {
    entries.chunk_by(|a, b| is_branch(a) && a.name != "else" && is_branch(b) && b.name != "if")
}

pub(super) fn is_branch(entry: &Entry) -> bool {
    entry.body.is_some() && matches!(&*entry.name, "if" | "elif" | "else")
}

impl World<'_> {
    /// The branch of a chain that is taken.
    pub fn choose<'e>(self, chain: &'e [Entry], fault: &mut Fault) -> Option<&'e Entry> {
        if chain[0].name != "if" {
            fault.note(chain[0].line, format!("this `{}` has no `if`", chain[0].name));
            return None;
        }
        chain.iter().find(|branch| {
            let mut reader = Reader { rest: &branch.value.to_lowercase(), world: self };
            let holds = if branch.name == "else" { Some(true) } else { reader.any() };
            holds.filter(|_| reader.rest.trim().is_empty()).unwrap_or_else(|| {
                fault.note(branch.line, "this condition is malformed, or names a flag that is not declared");
                false
            })
        })
    }
}

struct Reader<'t> {
    rest: &'t str,
    world: World<'t>,
}

impl<'t> Reader<'t> {
    fn eat(&mut self, mark: &str) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'t str {
        let word;
        (word, self.rest) = fields::name(self.rest);
        word
    }

    fn any(&mut self) -> Option<bool> {
        let mut value = self.all()?;
        while self.eat("||") {
            value |= self.all()?;
        }
        Some(value)
    }

    fn all(&mut self) -> Option<bool> {
        let mut value = self.atom()?;
        while self.eat("&&") {
            value &= self.atom()?;
        }
        Some(value)
    }

    fn atom(&mut self) -> Option<bool> {
        if self.eat("!") {
            return deep(|| self.atom()).map(|value| !value);
        }
        let function = self.word();
        if !self.eat("(") {
            return function.parse().ok();
        }
        let value = match function {
            "" => deep(|| self.any())?,
            "flag" => *self.world.flags.get(self.word())?,
            "os" => self.word() == "linux",
            "arch" => matches!(self.word(), "x86_64" | "amd64"),
            "impl" => (self.word() == "ghc") & self.range()?.contains(&self.world.compiler.version()),
            _ => return None,
        };
        self.eat(")").then_some(value)
    }

    /// Reads up to the parenthesis that closes `impl(`.
    fn range(&mut self) -> Option<Range> {
        let mut depth = 0;
        let end = self.rest.find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth < 0
        })?;
        let range;
        (range, self.rest) = self.rest.split_at(end);
        Range::parse(range)
    }
}
