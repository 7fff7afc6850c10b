//! The condition of an `if` in a `.cabal` file, for GHC 9.12 on 64-bit Linux with every flag at its default.

use rustc_hash::FxHashMap;

use crate::source::deep;

const GHC: [u32; 3] = [9, 12, 2];

pub(super) fn holds(condition: &str, flags: &FxHashMap<String, bool>) -> bool {
    Reader { rest: &condition.to_lowercase(), flags }.any()
}

/// Conditions and version ranges have the same connectives, so one grammar reads both.
struct Reader<'t> {
    rest: &'t str,
    flags: &'t FxHashMap<String, bool>,
}

impl<'t> Reader<'t> {
    fn eat(&mut self, mark: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let text = self.rest.trim_start();
        let taken;
        (taken, self.rest) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
        taken
    }

    fn word(&mut self) -> &'t str {
        self.take(|c| c.is_alphanumeric() || c == '-' || c == '_')
    }

    fn any(&mut self) -> bool {
        let mut value = self.all();
        while self.eat("||") {
            value |= self.all();
        }
        value
    }

    fn all(&mut self) -> bool {
        let mut value = deep(|| self.atom());
        while self.eat("&&") {
            value &= deep(|| self.atom());
        }
        value
    }

    fn atom(&mut self) -> bool {
        if self.eat("!") {
            return !deep(|| self.atom());
        }
        let relation = self.take(|c| "<>=^".contains(c));
        if !relation.is_empty() {
            return self.compare(relation);
        }
        let function = self.word();
        if !self.eat("(") {
            return function == "true";
        }
        let value = match function {
            "" => self.any(),
            "flag" => self.flags.get(self.word()).copied().unwrap_or(true),
            "impl" => (self.word() == "ghc") & (self.rest.trim_start().starts_with(')') || self.any()),
            _ => matches!(self.word(), "linux" | "x86_64"),
        };
        self.eat(")");
        value
    }

    fn compare(&mut self, relation: &str) -> bool {
        let written = self.take(|c| c.is_ascii_digit() || c == '.' || c == '*');
        let version: Vec<u32> = written.split('.').map_while(|part| part.parse().ok()).collect();
        let order = GHC[..].cmp(&version);
        match relation {
            "<" => order.is_lt(),
            "<=" => order.is_le(),
            ">" => order.is_gt(),
            ">=" => order.is_ge(),
            "^>=" => order.is_ge() && version.starts_with(&GHC[..2]),
            _ => order.is_eq() || written.ends_with('*') && GHC.starts_with(&version),
        }
    }
}
