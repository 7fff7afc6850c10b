//! The error for a file that is not all text.

use std::path::Path;

use crate::diagnostic::{Code, Diagnostic};
use crate::haskell;
use crate::source::{Decoded, Encoding, FILE_LIMIT, Flaw, Span};
use crate::syntax::TokenClass;

/// One error stands for all malformed bytes, and for what the parser made of them.
pub(super) fn report_flaw(path: &Path, source: &Decoded, diagnostics: &mut Vec<Diagnostic>) {
    let Some(flaw) = &source.flaw else { return };
    let Flaw::Malformed { encoding, first, places } = flaw else {
        let message = format!("the file is larger than the limit of {} MiB", FILE_LIMIT >> 20);
        diagnostics
            .push(Diagnostic::new(Code::Limit, Span::default(), message).help("split it into modules"));
        return;
    };
    if *encoding == Encoding::Utf8 && haskell::is_module(path) && are_outside_code(path, source, places) {
        return;
    }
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

/// GHC does not decode comments, or the prose of a literate file.
fn are_outside_code(path: &Path, source: &Decoded, places: &[Span]) -> bool {
    let mut code = haskell::syntax::tokens(source.text.as_str(), haskell::is_literate(path));
    code.retain(|(_, class)| *class != TokenClass::Comment);
    places.iter().all(|place| {
        let next = code.get(code.partition_point(|(span, _)| span.end <= place.start));
        next.is_none_or(|(span, _)| span.start >= place.end)
    })
}
