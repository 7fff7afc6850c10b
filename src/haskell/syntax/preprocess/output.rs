//! What the preprocessor writes, with a map back to the source: what a macro or a header supplies stands at
//! its use.

use std::borrow::Cow;

use crate::source::Span;

#[derive(Default)]
pub(crate) struct Preprocessed {
    pub text: String,
    /// In the order of the output, which they cover.
    pieces: Vec<Piece>,
    pub(super) splices: Splices,
    /// The first header that could not be read.
    pub missing_header: Option<String>,
}

struct Piece {
    output: u32,
    /// In the text with its lines joined.
    source: Span,
    verbatim: bool,
}

/// Each place where two lines were joined, with how many bytes have gone up to there.
#[derive(Default)]
pub(super) struct Splices(Vec<(u32, u32)>);

impl Splices {
    /// Joins each line that ends in a backslash to the next.
    pub fn join(text: &str) -> (Cow<'_, str>, Splices) {
        let (mut joined, mut splices, mut copied) = (String::new(), Vec::new(), 0);
        for end in memchr::memchr_iter(b'\n', text.as_bytes()) {
            let line = text[..end].strip_suffix('\r').unwrap_or(&text[..end]);
            if let Some(kept) = line.strip_suffix('\\') {
                joined.push_str(&kept[copied..]);
                copied = end + 1;
                splices.push((joined.len() as u32, (copied - joined.len()) as u32));
            }
        }
        (
            if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(joined + &text[copied..]) },
            Splices(splices),
        )
    }

    pub fn written(&self, span: Span) -> Span {
        let gone =
            |offset| self.0[..self.0.partition_point(|&(at, _)| at <= offset)].last().map_or(0, |it| it.1);
        Span {
            start: span.start + gone(span.start),
            end: span.end + gone(span.end.saturating_sub(1).max(span.start)),
        }
    }
}

impl Preprocessed {
    /// Where a span of the output came from.
    pub fn source(&self, span: Span) -> Span {
        let piece =
            |offset| self.pieces[..self.pieces.partition_point(|piece| piece.output <= offset)].last();
        let (Some(first), Some(last)) =
            (piece(span.start), piece(span.end.saturating_sub(1).max(span.start)))
        else {
            return Span::default();
        };
        let shift =
            |piece: &Piece, offset| piece.verbatim.then(|| piece.source.start + offset - piece.output);
        let start = shift(first, span.start).unwrap_or(first.source.start);
        self.splices.written(Span { start, end: shift(last, span.end).unwrap_or(last.source.end).max(start) })
    }

    pub(super) fn emit(&mut self, text: &str, source: Span, verbatim: bool) {
        if text.is_empty() {
            return;
        }
        match self.pieces.last_mut() {
            Some(last) if verbatim && last.verbatim && last.source.end == source.start => {
                last.source.end = source.end
            }
            _ => self.pieces.push(Piece { output: self.text.len() as u32, source, verbatim }),
        }
        self.text.push_str(text);
    }
}
