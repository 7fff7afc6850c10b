//! The integer expression of an `#if`.

use super::macros::{Macros, is_version_test, word_length};
use crate::source::deep;

/// The versions that come with GHC 9.12. Any other package is taken to be as new as is asked.
const VERSIONS: [(&str, [i64; 3]); 5] = [
    ("GLASGOW_HASKELL", [9, 12, 2]),
    ("ghc", [9, 12, 2]),
    ("base", [4, 21, 0]),
    ("ghc_prim", [0, 13, 0]),
    ("template_haskell", [2, 23, 0]),
];

type Operation = fn(i64, i64) -> i64;

/// With their precedences. An operator stands before any that is a prefix of it.
const OPERATORS: [(&str, u8, Operation); 18] = [
    ("||", 1, |a, b| i64::from(a != 0 || b != 0)),
    ("&&", 2, |a, b| i64::from(a != 0 && b != 0)),
    ("|", 3, |a, b| a | b),
    ("^", 4, |a, b| a ^ b),
    ("&", 5, |a, b| a & b),
    ("==", 6, |a, b| i64::from(a == b)),
    ("!=", 6, |a, b| i64::from(a != b)),
    ("<<", 8, |a, b| a.wrapping_shl(b as u32)),
    (">>", 8, |a, b| a.wrapping_shr(b as u32)),
    ("<=", 7, |a, b| i64::from(a <= b)),
    (">=", 7, |a, b| i64::from(a >= b)),
    ("<", 7, |a, b| i64::from(a < b)),
    (">", 7, |a, b| i64::from(a > b)),
    ("+", 9, i64::wrapping_add),
    ("-", 9, i64::wrapping_sub),
    ("*", 10, i64::wrapping_mul),
    ("/", 10, |a, b| a.checked_div(b).unwrap_or(0)),
    ("%", 10, |a, b| a.checked_rem(b).unwrap_or(0)),
];

pub(super) fn holds(condition: &str, macros: &mut Macros) -> bool {
    let expanded = macros.expand(&answer_defined(condition, macros));
    Reader { rest: &expanded }.expression(0) != 0
}

/// Replaces each `defined X` by 0 or 1, before `X` can be expanded.
fn answer_defined(condition: &str, macros: &Macros) -> String {
    let (mut reader, mut output) = (Reader { rest: condition }, String::new());
    while let Some(first) = reader.rest.chars().next() {
        let (word, rest) = reader.rest.split_at(word_length(reader.rest).max(first.len_utf8()));
        reader.rest = rest;
        if word == "defined" {
            let parenthesized = reader.eat("(");
            output.push_str(if macros.is_defined(reader.word()) { " 1 " } else { " 0 " });
            if parenthesized {
                reader.eat(")");
            }
        } else {
            output.push_str(word);
        }
    }
    output
}

struct Reader<'t> {
    rest: &'t str,
}

impl<'t> Reader<'t> {
    fn eat(&mut self, mark: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'t str {
        let text = self.rest.trim_start();
        let (word, rest) = text.split_at(word_length(text));
        self.rest = rest;
        word
    }

    /// Reads operators that bind tighter than `floor`.
    fn expression(&mut self, floor: u8) -> i64 {
        let mut value = self.operand();
        loop {
            self.rest = self.rest.trim_start();
            match OPERATORS.iter().find(|(mark, ..)| self.rest.starts_with(mark)) {
                Some(&(mark, precedence, operation)) if precedence > floor => {
                    self.eat(mark);
                    value = operation(value, self.expression(precedence));
                }
                _ => return value,
            }
        }
    }

    fn operand(&mut self) -> i64 {
        deep(|| {
            if self.eat("!") {
                i64::from(self.operand() == 0)
            } else if self.eat("-") {
                self.operand().wrapping_neg()
            } else if self.eat("(") {
                let value = self.expression(0);
                self.eat(")");
                value
            } else {
                self.number_or_call()
            }
        })
    }

    /// A name that no macro replaced is 0.
    fn number_or_call(&mut self) -> i64 {
        let (word, mut arguments) = (self.word(), Vec::new());
        if self.eat("(") {
            arguments.push(self.expression(0));
            while self.eat(",") {
                arguments.push(self.expression(0));
            }
            self.eat(")");
        }
        if is_version_test(word) {
            let known =
                VERSIONS.iter().find(|(package, _)| word.strip_prefix("MIN_VERSION_") == Some(package));
            return i64::from(known.is_none_or(|(_, version)| version.iter().ge(arguments.iter().take(3))));
        }
        let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
        digits
            .strip_prefix("0x")
            .map_or(digits.parse(), |digits| i64::from_str_radix(digits, 16))
            .unwrap_or(0)
    }
}
