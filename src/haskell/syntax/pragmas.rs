//! Pragmas: where one ends, and what those at the head of a file ask for.

use super::Extensions;
use super::lexer::{comment_length, quoted_length};

/// The word that names the pragma which `text` starts with.
pub(super) fn keyword(text: &str) -> Option<&str> {
    let rest = text.strip_prefix("{-#")?.trim_start();
    Some(&rest[..rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len())])
}

/// The length of the comment or pragma that `text` starts with, if it is closed. GHC reads the pragmas that it
/// knows as tokens, so a `{-` in a string or after `--` opens nothing there. Any other is a comment.
pub(super) fn length(text: &str) -> Option<usize> {
    const HOLD_TOKENS: [&str; 10] = [
        "ANN",
        "COMPLETE",
        "DEPRECATED",
        "LANGUAGE",
        "MINIMAL",
        "RULES",
        "SCC",
        "SPECIALISE",
        "SPECIALIZE",
        "WARNING",
    ];
    let holds_tokens = |word: &str| HOLD_TOKENS.iter().any(|known| known.eq_ignore_ascii_case(word));
    let of_tokens = keyword(text).filter(|word| holds_tokens(word)).and_then(|_| read_tokens(text, |_| {}));
    of_tokens.or_else(|| comment_length(text))
}

/// Gives `code` each stretch of the pragma that is outside its comments and strings, and tells its length.
fn read_tokens<'t>(text: &'t str, mut code: impl FnMut(&'t str)) -> Option<usize> {
    let (bytes, mut start, mut at) = (text.as_bytes(), 3, 3);
    loop {
        let skipped = match bytes[at..] {
            [] | [b'{', b'-', b'#', ..] => return None,
            [b'#', b'-', b'}', ..] => {
                code(&text[start..at]);
                return Some(at + 3);
            }
            [b'{', b'-', ..] => comment_length(&text[at..])?,
            [b'\'', b'"', b'\'', ..] => 3,
            [b'"', ..] => quoted_length(&text[at..], 1).ok()?.0,
            [b'-', b'-', b' ' | b'-' | b'\r' | b'\n', ..]
                if !bytes[at - 1].is_ascii_punctuation() || bytes[at - 1] == b',' =>
            {
                text[at..].find('\n')?
            }
            _ => {
                at += 1;
                continue;
            }
        };
        code(&text[start..at]);
        at += skipped;
        start = at;
    }
}

/// The words of an `OPTIONS_GHC` pragma, which quotes may hold together.
fn flags_of(text: &str) -> impl Iterator<Item = String> {
    let mut is_quoted = false;
    let words = text.split(move |c: char| {
        is_quoted ^= c == '"';
        c.is_whitespace() && !is_quoted
    });
    words.filter(|word| !word.is_empty()).map(|word| word.replace('"', ""))
}

impl Extensions {
    /// Takes the `LANGUAGE` and `OPTIONS_GHC` pragmas that stand before the first token of `text`, and gives
    /// the flags of the latter.
    pub(super) fn read_pragmas(&mut self, text: &str) -> Vec<String> {
        let (mut rest, mut flags) = (text.trim_start(), Vec::new());
        loop {
            let length = if rest.starts_with("{-") {
                length(rest).unwrap_or(rest.len())
            } else if rest.starts_with("--") || rest.starts_with('#') {
                rest.find('\n').unwrap_or(rest.len())
            } else if rest.starts_with("/*") {
                rest.find("*/").map_or(rest.len(), |end| end + 2)
            } else {
                return flags;
            };
            let pragma = &rest[..length];
            match keyword(pragma).unwrap_or_default().to_ascii_uppercase().as_str() {
                "LANGUAGE" => drop(read_tokens(pragma, |code| {
                    code.split(|c: char| !c.is_alphanumeric())
                        .filter(|name| !name.is_empty())
                        .for_each(|name| self.set(name));
                })),
                "OPTIONS_GHC" | "OPTIONS" => {
                    for flag in flags_of(pragma[3..].trim_end_matches("#-}")).skip(1) {
                        self.set_flag(&flag);
                        flags.push(flag);
                    }
                }
                _ => {}
            }
            rest = rest[length..].trim_start();
        }
    }
}
