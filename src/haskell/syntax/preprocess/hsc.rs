//! The Haskell in a file for `hsc2hs`, with every offset kept.

use super::directive;
use super::macros::word_length;

/// Stands for what C would compute. As a name that is nowhere declared, it is an unknown type, term or pattern.
const UNKNOWN: &str = "Hsc";

pub(crate) fn code_of_hsc(text: &str) -> String {
    let (mut code, mut rest, mut comments) = (String::with_capacity(text.len()), text, 0);
    while let Some(first) = rest.chars().next() {
        let length = match rest.as_bytes() {
            [b'{', b'-', ..] => (comments += 1, 2).1,
            [b'-', b'}', ..] if comments > 0 => (comments -= 1, 2).1,
            _ if comments > 0 => first.len_utf8(),
            [b'-', b'-', ..] => rest.find('\n').unwrap_or(rest.len()),
            [b'\'', b'"' | b'#', b'\'', ..] => 3,
            [b'"', ..] => super::macros::string_length(rest),
            [b'#', ..] => {
                rest = &rest[construct(rest, &mut code)..];
                continue;
            }
            _ => first.len_utf8(),
        };
        code.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    code
}

/// Writes as many bytes as it takes of `text`, which starts with `#`.
fn construct(text: &str, code: &mut String) -> usize {
    let indentation = code.len() - code.trim_end_matches([' ', '\t']).len();
    let starts_line = code[..code.len() - indentation].chars().next_back().is_none_or(|c| c == '\n');
    if text.starts_with("##") {
        code.push_str("# ");
        return 2;
    } else if starts_line && directive(text).is_some() {
        // The preprocessor wants the mark in the first column.
        code.truncate(code.len() - indentation);
        code.extend(std::iter::once('#').chain(std::iter::repeat_n(' ', indentation)));
        let end = text.find('\n').unwrap_or(text.len());
        code.push_str(&text[1..end]);
        return end;
    }
    let inside = text[1..].trim_start_matches([' ', '\t']);
    let is_braced = inside.starts_with('{');
    let words = inside.trim_start_matches(['{', ' ', '\t']);
    let keyword = &words[..word_length(words)];
    if keyword.len() < 2 {
        code.push('#');
        return 1;
    }
    let length = text.len() - inside.len() + extent(inside, is_braced);
    let is_declaration =
        matches!(keyword, "enum" | "let" | "def" | "include" | "define") || starts_line && indentation == 0;
    let name = if is_declaration { "" } else { UNKNOWN };
    code.push_str(name);
    code.extend(
        text.bytes().take(length).skip(name.len()).map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
    );
    length
}

/// A construct runs to its closing brace, or else to a bracket that it did not open or the end of its line.
fn extent(text: &str, is_braced: bool) -> usize {
    let (mut depth, mut at) = (0, 0);
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            b'"' => at += super::macros::string_length(&text[at..]) - 1,
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth == 0 => return at,
            b'}' if depth == 1 && is_braced => return at + 1,
            b')' | b']' | b'}' => depth -= 1,
            b'\n' if depth == 0 && !text[..at].trim_end_matches('\r').ends_with('\\') => return at,
            _ => {}
        }
        at += 1;
    }
    text.len()
}
