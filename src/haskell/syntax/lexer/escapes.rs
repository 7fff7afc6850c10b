//! The escapes of characters and strings (Report §2.6).

const CONTROL_NAMES: [&str; 34] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI",
    "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS",
    "US", "SP", "DEL",
];

/// The length of the escape that `text` starts with, after its backslash, and its code. `\&` has no code.
fn escape(text: &[u8]) -> Option<(usize, Option<u32>)> {
    let (prefix, radix) = match *text {
        [b'&', ..] => return Some((1, None)),
        [mark @ (b'\\' | b'"' | b'\''), ..] => return Some((1, Some(mark.into()))),
        [letter, ..] if let Some(at) = b"abtnvfr".iter().position(|it| *it == letter) => {
            return Some((1, Some(7 + at as u32)));
        }
        [b'^', mark @ b'@'..=b'_', ..] => return Some((2, Some((mark - b'@').into()))),
        [b'0'..=b'9', ..] => (0, 10),
        [b'o' | b'O', ..] => (1, 8),
        [b'x' | b'X', ..] => (1, 16),
        _ => {
            let mut named = CONTROL_NAMES.into_iter().zip((0..=32).chain([127]));
            let (name, code) = named.find(|(name, _)| text.starts_with(name.as_bytes()))?;
            return Some((name.len(), Some(code)));
        }
    };
    let digits = text[prefix..].iter().map_while(|&byte| char::from(byte).to_digit(radix));
    let (count, code) = digits.fold((0, 0_u32), |(count, code), digit| {
        (count + 1, code.saturating_mul(radix).saturating_add(digit))
    });
    (count > 0 && code <= char::MAX.into()).then_some((prefix + count, Some(code)))
}

pub(super) fn escape_length(text: &[u8]) -> Option<usize> {
    escape(text).map(|(length, _)| length)
}

/// An escape as a string has them. There it may be a gap, which runs to the next backslash and has no code.
pub(super) fn escape_or_gap(text: &[u8]) -> Option<(usize, Option<u32>)> {
    escape(text).or_else(|| Some((text.len() - text.trim_ascii_start().strip_prefix(b"\\")?.len(), None)))
}

/// The codes that the inside of a literal stands for. The backslash of a bad escape stands for itself.
fn codes(mut text: &str) -> Vec<u32> {
    let mut codes = Vec::new();
    while let Some((plain, rest)) = text.split_once('\\') {
        let (length, code) = escape_or_gap(rest.as_bytes()).unwrap_or((0, Some('\\'.into())));
        codes.extend(plain.chars().map(u32::from).chain(code));
        text = &rest[length..];
    }
    codes.extend(text.chars().map(u32::from));
    codes
}

/// The one spelling of what stands between two such quotes, so that `"\65"` and `"A"` are one type.
pub(in crate::haskell::syntax) fn respelled(inside: &str, quote: char) -> String {
    let (mut text, mut follows_number) = (String::new(), false);
    for code in codes(inside) {
        let was_number = std::mem::take(&mut follows_number);
        match char::from_u32(code) {
            Some('\n') => text += "\\n",
            Some('\t') => text += "\\t",
            Some(mark) if mark == quote || mark == '\\' => text.extend(['\\', mark]),
            Some(digit @ '0'..='9') if was_number => text.extend(['\\', '&', digit]),
            Some(plain) if !plain.is_control() => text.push(plain),
            _ => {
                text += &format!("\\{code}");
                follows_number = true;
            }
        }
    }
    text
}
