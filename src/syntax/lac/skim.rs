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

/// Each thing that [`skim`] looks out for in the middle of a line starts with one of these, or is not ASCII.
const ALERTS: [&str; 22] = [
    "def", "val", "dat", "cla", "axi", "str", "fam", "imp", "opt", "ins", "typ", "--", "{-", "//", "%-",
    "(*", "/*", ";;", "'", "\"", "\n", "\r",
];

/// A search for all the alerts at once, by Baeza-Yates and Gonnet's shift-and. Each of their bytes has a bit.
struct Watch {
    of_byte: [u64; 256],
    firsts: u64,
    lasts: u64,
}

static WATCH: Watch = {
    let (mut watch, mut bit, mut index) = (Watch { of_byte: [1; 256], firsts: 1, lasts: 1 }, 2, 0);
    while index < 128 {
        watch.of_byte[index] = 0;
        index += 1;
    }
    let mut rest: &[&str] = &ALERTS;
    while let [alert, others @ ..] = rest {
        let mut bytes = alert.as_bytes();
        watch.firsts |= bit;
        while let [byte, later @ ..] = bytes {
            watch.of_byte[*byte as usize] |= bit;
            (bit, bytes) = (bit << 1, later);
        }
        watch.lasts |= bit >> 1;
        rest = others;
    }
    watch
};

/// Where the first alert ends.
fn first_alert(bytes: &[u8]) -> usize {
    let mut matched = 0;
    let is_alert = |&byte: &u8| {
        // No last bit is set, so none shifts into a first.
        matched = (2 * matched + WATCH.firsts) & WATCH.of_byte[usize::from(byte)];
        matched & WATCH.lasts != 0
    };
    bytes.iter().position(is_alert).unwrap_or(bytes.len())
}

/// Passes over the body at `at`, up to a line that starts with a declaration's keyword. `None` if anything on
/// the way might declare something: a keyword, a block comment, a word in the first two columns, or a line like
/// `name x =`, which the parser takes for a definition that lacks its `def`. Also `None` for a name with a prime,
/// which the name that is made up for a duplicate must avoid.
pub(super) fn skim(text: &str, mut at: usize) -> Option<Skimmed> {
    let bytes = text.as_bytes();
    let (mut last, mut starts_line, mut may_define, mut watched) = (at, false, false, at);
    while at < bytes.len() {
        if at >= watched && !starts_line && !may_define {
            let alert = at + first_alert(&bytes[at..]);
            let dull = &bytes[at..at + bytes[at..alert].iter().rposition(|&byte| byte == b' ').unwrap_or(0)];
            last = dull.iter().rposition(|byte| !b" \t".contains(byte)).map_or(last, |end| at + end + 1);
            (at, watched) = (at + dull.len(), alert + 1);
        }
        // What a case below can decline in the middle of a line must be among the alerts.
        let byte = bytes[at];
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
