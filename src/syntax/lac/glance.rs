//! Finding the parts of each `def name : signature = body` from its bytes, on all cores.
//!
//! A glance is sure of where the definition ends, if it starts where a declaration does. It is not sure that the
//! signature is good syntax: only reading that tells.

use logos::Logos;
use memchr::memmem;

use super::skim::{IN_WORD, Skimmed, skim};
use super::token::Token;
use crate::source::{Span, in_parallel};

/// The bytes of text that one thread takes at a time.
const STRETCH: usize = 64 * 1024;
const KEYWORD: &str = "def ";
const COLON: &str = " : ";

#[derive(Clone, Copy)]
pub(super) struct Glance {
    pub extent: Span,
    pub signature: Span,
    /// Where the next declaration starts.
    pub next: u32,
}

impl Glance {
    pub fn name(&self) -> Span {
        Span::new(self.extent.start as usize + KEYWORD.len(), self.signature.start as usize - COLON.len())
    }
}

/// In order. One may lie inside a comment or another declaration.
pub(super) fn glances(text: &str) -> impl Iterator<Item = Glance> + use<> {
    let (bytes, finder) = (text.as_bytes(), memmem::Finder::new(KEYWORD));
    let stretches = in_parallel((0..bytes.len()).step_by(STRETCH).collect(), |mut at| {
        let (end, mut found) = (bytes.len().min(at + STRETCH + KEYWORD.len() - 1), Vec::new());
        while let Some(start) = bytes.get(at..end).and_then(|rest| Some(at + finder.find(rest)?)) {
            let glance = matches!(bytes[..start], [] | [.., b'\n']).then(|| glance(text, start)).flatten();
            at = glance.map_or(start + 1, |glance| glance.next as usize);
            found.extend(glance);
        }
        found
    });
    stretches.into_iter().flatten()
}

fn glance(text: &str, start: usize) -> Option<Glance> {
    let (bytes, name) = (text.as_bytes(), start + KEYWORD.len());
    let colon = name + bytes[name..].iter().take_while(|&&byte| IN_WORD[usize::from(byte)]).count();
    text[colon..].starts_with(COLON).then_some(())?;
    (Token::lexer(&text[name..colon]).next() == Some(Ok(Token::Lower))).then_some(())?;
    let first = colon + COLON.len();
    let Skimmed { last, next } = skim(text, first)?;
    let equals = first + signature_length(&bytes[first..last])?;
    // Parentheses around a whole type are no part of its span.
    let signature = match bytes[first..equals] {
        [b'(', .., b')', b' '] => return None,
        [b'!'..=b'~', .., b'!'..=b'~', b' '] => Span::new(first, equals - 1),
        _ => return None,
    };
    Some(Glance { extent: Span::new(start, last), signature, next: next as u32 })
}

/// How far the first lone `=` is. `None` past a comment, a text, or a line that is not indented.
fn signature_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += bytes[at..].iter().position(|byte| matches!(byte, b'=' | b'\n' | b'"' | b'-'))?;
        at += match bytes[at..] {
            [b'=', b' ' | b'\n' | b'\r', ..] => return Some(at),
            [b'=', b'>', ..] | [b'\n', b' ', ..] => 2,
            [b'=' | b'\n' | b'"', ..] | [b'-', b'-', ..] => return None,
            _ => 1,
        };
    }
}
