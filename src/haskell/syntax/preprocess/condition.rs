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

/// An error says why the condition is none.
pub(super) fn holds(condition: &str, macros: &mut Macros<'_>) -> Result<bool, String> {
    let expanded = macros.expand_condition(condition);
    let mut reader = Reader { rest: &expanded, macros, is_skipped: false, fault: None };
    let value = reader.sequence();
    if !reader.rest.trim().is_empty() {
        reader.expected("an operator");
    }
    reader.fault.map_or(Ok(value.bits != 0), Err)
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

    fn parse(word: &str) -> Option<Number> {
        let word = word.to_ascii_lowercase();
        let digits = word.trim_end_matches(['u', 'l']);
        let radixes = [("0x", 16), ("0b", 2), ("0", 8)];
        let prefixed =
            radixes.into_iter().find_map(|(prefix, radix)| Some((digits.strip_prefix(prefix)?, radix)));
        let (digits, radix) = prefixed.filter(|_| digits != "0").unwrap_or((digits, 10));
        let bits = u128::from_str_radix(digits, radix).ok()? as i64;
        Some(Number { bits, is_unsigned: bits < 0 || word.contains('u') })
    }
}

struct Reader<'t, 'h> {
    rest: &'t str,
    macros: &'t mut Macros<'h>,
    /// Inside an operand whose value is not used, where a division by zero is no fault.
    is_skipped: bool,
    fault: Option<String>,
}

impl Reader<'_, '_> {
    fn eat(&mut self, mark: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn fail(&mut self, why: String) -> Number {
        self.fault.get_or_insert(why);
        Number::signed(0)
    }

    fn expected(&mut self, what: &str) -> Number {
        let why = match self.rest.split_whitespace().next() {
            Some(found) => format!("expected {what}, found `{found:.20}`"),
            None => format!("expected {what} at its end"),
        };
        self.fail(why)
    }

    fn expect(&mut self, mark: &str) {
        if !self.eat(mark) {
            self.expected(&format!("`{mark}`"));
        }
    }

    fn skipped_if(&mut self, is_skipped: bool, read: impl FnOnce(&mut Self) -> Number) -> Number {
        let outer = self.is_skipped;
        self.is_skipped |= is_skipped;
        let value = read(self);
        self.is_skipped = outer;
        value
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
            let yes = self.skipped_if(test.bits == 0, Self::sequence);
            self.expect(":");
            let no = self.skipped_if(test.bits != 0, Self::choice);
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
                    let is_decided = mark == if value.bits == 0 { "&&" } else { "||" };
                    let other = self.skipped_if(is_decided, |reader| reader.binary(precedence));
                    if matches!(mark, "/" | "%") && other.bits == 0 && !self.is_skipped {
                        self.fail("it divides by zero".to_owned());
                    }
                    value = value.apply(mark, other);
                }
                _ => return value,
            }
        }
    }

    fn operand(&mut self) -> Number {
        deep(|| match ["!", "-", "+", "~", "(", "'"].into_iter().find(|mark| self.eat(mark)) {
            Some("!") => Number::signed(self.operand().bits == 0),
            Some("~") => Number::signed(-1).apply("^", self.operand()),
            Some("(") => (self.sequence(), self.expect(")")).0,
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
        if word.is_empty() {
            return self.expected("a value");
        } else if matches!(word, "L" | "u" | "U" | "u8") && self.rest.starts_with('\'') {
            return self.operand();
        } else if word.starts_with(|c: char| c.is_ascii_digit()) {
            return Number::parse(word).unwrap_or_else(|| self.fail(format!("`{word:.20}` is no integer")));
        }
        let mut asked = Vec::new();
        if self.eat("(") {
            while asked.is_empty() || self.eat(",") {
                asked.push(self.choice().bits);
            }
            self.expect(")");
        }
        if !word.starts_with("MIN_VERSION_") && !word.starts_with("MIN_TOOL_VERSION_") {
            self.macros.miss(word);
            // The C compiler has tests of its own, such as `__has_attribute`.
            if !asked.is_empty() && !word.starts_with("__") {
                self.fail(format!("no macro `{word:.40}` takes arguments"));
            }
            return Number::signed(0);
        }
        let is_enough = |version: Vec<u32>| {
            let parts = version.into_iter().map(i64::from).chain(std::iter::repeat(0));
            parts.take(asked.len()).ge(asked.iter().copied())
        };
        Number::signed(self.macros.version(word).is_none_or(is_enough))
    }
}
