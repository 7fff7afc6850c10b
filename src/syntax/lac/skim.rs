//! Finding the end of a body many times faster than the lexer would, or declining to.

/// Where a body's last token ends, and where the next declaration starts.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Skimmed {
    pub last: usize,
    pub next: usize,
}

/// The bytes that the ASCII words of the lexer are made of, primes apart.
pub(super) const IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// Passes over the body at `at`, up to a line that starts with a declaration's keyword. `None` if anything on
/// the way might declare something: a keyword, a block comment, a word in the first two columns, or a line like
/// `name x =`, which the parser takes for a definition that lacks its `def`. Also `None` for a name with a prime,
/// which the name that is made up for a duplicate must avoid.
pub(super) fn skim(text: &str, mut at: usize) -> Option<Skimmed> {
    let bytes = text.as_bytes();
    let (mut last, mut starts_line, mut may_define) = (at, false, false);
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at += 1;
        if byte == b' ' {
            continue;
        }
        let is_at_margin =
            starts_line && matches!(bytes[..start], [.., b'\n' | b'\r'] | [.., b'\n' | b'\r', _]);
        if IN_WORD[usize::from(byte)] {
            while bytes.get(at).is_some_and(|&byte| IN_WORD[usize::from(byte)]) {
                at += 1;
            }
            let is_whole = || bytes.get(at).is_none_or(|&next| next.is_ascii() && next != b'\'');
            match &bytes[start..at] {
                [_] | [_, _] => may_define |= starts_line,
                b"def" | b"val" | b"data" | b"class" | b"axiom" | b"struct" | b"family" | b"import"
                | b"option" | b"instance" => {
                    return (bytes[start - 1] == b'\n' && is_whole())
                        .then_some(Skimmed { last, next: start });
                }
                b"type" => return None,
                b"let" if bytes[start - 1].is_ascii_whitespace() && is_whole() => may_define = false,
                _ => may_define |= starts_line,
            }
            if is_at_margin {
                return None;
            }
        } else {
            match (byte, bytes.get(at)) {
                (b'\t', _) => continue,
                (b'\n' | b'\r', _) => {
                    starts_line = true;
                    continue;
                }
                (b'-', Some(b'-')) => {
                    at += memchr::memchr2(b'\n', b'\r', &bytes[at..]).unwrap_or(bytes.len() - at);
                    continue;
                }
                (b'{', Some(b'-')) | (b'/', Some(b'/')) | (b'%', Some(b'-')) => return None,
                (b'\'', _) if IN_WORD[usize::from(bytes[start - 1])] => return None,
                (b'(' | b'/', Some(b'*')) | (b';', Some(b';')) => return None,
                (0x80.., _) if is_at_margin => return None,
                (b'=', Some(b'=')) | (b':', Some(b':')) => (at, may_define) = (at + 1, false),
                (b'=' | b':', _) if may_define => return None,
                (b'"', _) => at += super::lexer::text_length(&bytes[at..]).0,
                // Each may begin a name or a hole, or be white space.
                (b'?' | b'#' | 0x80.., _) | (b'(', Some(b'|')) => may_define |= starts_line,
                _ => may_define = false,
            }
        }
        (last, starts_line) = (at, false);
    }
    Some(Skimmed { last, next: at })
}
