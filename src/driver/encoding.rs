//! The error for a file that is not all text.

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Encoding, FILE_LIMIT, Flaw, Span};

/// One error stands for all malformed bytes, and for what the parser made of them.
pub(super) fn report_flaw(flaw: &Flaw, diagnostics: &mut Vec<Diagnostic>) {
    let Flaw::Malformed { encoding, first, places } = flaw else {
        let message = format!("the file is larger than the limit of {} MiB", FILE_LIMIT >> 20);
        diagnostics
            .push(Diagnostic::new(Code::Limit, Span::default(), message).help("split it into modules"));
        return;
    };
    diagnostics.retain(|diagnostic| {
        diagnostic.code != Code::Syntax
            || places.binary_search_by_key(&diagnostic.span.start, |place| place.start).is_err()
    });
    let mut message = match encoding {
        Encoding::Utf8 => {
            format!("the file is not valid UTF-8: the byte 0x{first:02X} is no part of a character")
        }
        Encoding::Utf16 { .. } => {
            format!("the file is not valid UTF-16: 0x{first:04X} is half of a character")
        }
        Encoding::Utf32 { .. } => format!("the file is not valid UTF-32: 0x{first:08X} is no character"),
    };
    if places.len() > 1 {
        message += &format!(" (the first of {} such)", places.len());
    }
    let help = match encoding {
        Encoding::Utf8 => "it may be in a code page such as Windows-1252 or Latin-1; save it as UTF-8",
        _ => "it may be cut short or damaged; save it again as UTF-8",
    };
    diagnostics.insert(0, Diagnostic::new(Code::Encoding, places[0], message).help(help));
}
