//! The integer expression of an `#if`.

use super::macros::{Macros, word_length};
use crate::source::deep;

/// As wide as C's widest integer. An operation is unsigned if an operand is.
#[derive(Clone, Copy)]
struct Number {
    bits: i64,
    is_unsigned: bool,
}

/// With their precedences. An operator stands before any that is a prefix of it.
const OPERATORS: [(&str, u8); 18] = [
    ("||", 1),
    ("&&", 2),
    ("|", 3),
    ("^", 4),
    ("&", 5),
    ("==", 6),
    ("!=", 6),
    ("<<", 8),
    (">>", 8),
    ("<=", 7),
    (">=", 7),
    ("<", 7),
    (">", 7),
    ("+", 9),
    ("-", 9),
    ("*", 10),
    ("/", 10),
    ("%", 10),
];

pub(super) fn holds(condition: &str, macros: &mut Macros<'_>) -> bool {
    let expanded = macros.expand_condition(condition);
    Reader { rest: &expanded, macros }.sequence().bits != 0
}

impl Number {
    fn signed(bits: impl Into<i64>) -> Number {
        Number { bits: bits.into(), is_unsigned: false }
    }

    fn apply(self, operator: &str, other: Number) -> Number {
        let is_shift = matches!(operator, "<<" | ">>");
        let is_unsigned = self.is_unsigned || other.is_unsigned && !is_shift;
        let [a, b] =
            [self, other].map(|it| if is_unsigned { i128::from(it.bits as u64) } else { it.bits.into() });
        let value = match operator {
            "||" => return Number::signed(a != 0 || b != 0),
            "&&" => return Number::signed(a != 0 && b != 0),
            "==" => return Number::signed(a == b),
            "!=" => return Number::signed(a != b),
            "<=" => return Number::signed(a <= b),
            ">=" => return Number::signed(a >= b),
            "<" => return Number::signed(a < b),
            ">" => return Number::signed(a > b),
            "|" => a | b,
            "^" => a ^ b,
            "&" => a & b,
            "<<" => a << b.clamp(0, 64),
            ">>" => a >> b.clamp(0, 64),
            "+" => a + b,
            "-" => a - b,
            "*" => a.wrapping_mul(b),
            "/" => a.checked_div(b).unwrap_or(0),
            _ => a.checked_rem(b).unwrap_or(0),
        };
        Number { bits: value as i64, is_unsigned }
    }

    fn parse(word: &str) -> Number {
        let word = word.to_ascii_lowercase();
        let digits = word.trim_end_matches(['u', 'l']);
        let radixes = [("0x", 16), ("0b", 2), ("0", 8)];
        let prefixed =
            radixes.into_iter().find_map(|(prefix, radix)| Some((digits.strip_prefix(prefix)?, radix)));
        let (digits, radix) = prefixed.unwrap_or((digits, 10));
        let bits = u64::from_str_radix(digits, radix).unwrap_or(0) as i64;
        Number { bits, is_unsigned: bits < 0 || word.contains('u') }
    }
}

struct Reader<'t, 'h> {
    rest: &'t str,
    macros: &'t mut Macros<'h>,
}

impl Reader<'_, '_> {
    fn eat(&mut self, mark: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn sequence(&mut self) -> Number {
        let mut value = self.choice();
        while self.eat(",") {
            value = self.choice();
        }
        value
    }

    fn choice(&mut self) -> Number {
        deep(|| {
            let test = self.binary(0);
            if !self.eat("?") {
                return test;
            }
            let yes = self.sequence();
            self.eat(":");
            let no = self.choice();
            let bits = if test.bits != 0 { yes.bits } else { no.bits };
            Number { bits, is_unsigned: yes.is_unsigned || no.is_unsigned }
        })
    }

    /// Reads operators that bind tighter than `floor`.
    fn binary(&mut self, floor: u8) -> Number {
        let mut value = self.operand();
        loop {
            self.rest = self.rest.trim_start();
            match OPERATORS.iter().find(|(mark, _)| self.rest.starts_with(mark)) {
                Some(&(mark, precedence)) if precedence > floor => {
                    self.eat(mark);
                    value = value.apply(mark, self.binary(precedence));
                }
                _ => return value,
            }
        }
    }

    fn operand(&mut self) -> Number {
        deep(|| match ["!", "-", "+", "~", "(", "'"].into_iter().find(|mark| self.eat(mark)) {
            Some("!") => Number::signed(self.operand().bits == 0),
            Some("~") => Number::signed(-1).apply("^", self.operand()),
            Some("(") => (self.sequence(), self.eat(")")).0,
            Some("'") => self.character(),
            Some(sign) => Number::signed(0).apply(sign, self.operand()),
            None => self.word(),
        })
    }

    /// Reads what follows the opening quote.
    fn character(&mut self) -> Number {
        let skipped = if self.rest.starts_with("\\'") { 2 } else { 0 };
        let end = self.rest[skipped..].find('\'').map_or(self.rest.len(), |end| skipped + end);
        let written = &self.rest[..end];
        self.rest = self.rest.get(end + 1..).unwrap_or_default();
        let code = |digits, radix| u32::from_str_radix(digits, radix).unwrap_or(0);
        Number::signed(match written.as_bytes() {
            [b'\\', b'x', ..] => code(&written[2..], 16),
            [b'\\', b'0'..=b'7', ..] => code(&written[1..], 8),
            [b'\\', letter] => {
                (7..).zip(b"abtnvfr").find(|(_, it)| *it == letter).map_or((*letter).into(), |(code, _)| code)
            }
            bytes => bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte)),
        })
    }

    /// A number, a test of a version, or a name that no macro replaced, which is 0.
    fn word(&mut self) -> Number {
        let word;
        (word, self.rest) = self.rest.split_at(word_length(self.rest));
        if word.starts_with(|c: char| c.is_ascii_digit()) {
            return Number::parse(word);
        }
        let mut asked = Vec::new();
        if self.eat("(") {
            while asked.is_empty() || self.eat(",") {
                asked.push(self.choice().bits);
            }
            self.eat(")");
        }
        if !word.starts_with("MIN_VERSION_") && !word.starts_with("MIN_TOOL_VERSION_") {
            self.macros.miss(word);
            return Number::signed(0);
        }
        let is_enough = |version: Vec<u32>| {
            let parts = version.into_iter().map(i64::from).chain(std::iter::repeat(0));
            parts.take(asked.len()).ge(asked.iter().copied())
        };
        Number::signed(self.macros.version(word).is_none_or(is_enough))
    }
}
