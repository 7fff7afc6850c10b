//! Between byte offsets and the protocol's lines and characters.

use std::ops::Range;
use std::sync::Arc;

use lsp_types::Position;

use crate::source::{self, Decoded, Text, Unit};

/// One text, counted in the client's unit.
#[derive(Clone)]
pub(super) struct Positions {
    pub source: Arc<Decoded>,
    unit: Unit,
}

impl Positions {
    pub fn new(text: String, unit: Unit) -> Positions {
        Positions::of(Text::new(text), unit)
    }

    pub fn of(text: Text, unit: Unit) -> Positions {
        Positions { source: Arc::new(Decoded { text, flaw: None }), unit }
    }

    pub fn text(&self) -> &str {
        self.source.text.as_str()
    }

    pub fn offset(&self, Position { line, character: column }: Position) -> usize {
        self.source.text.offset(source::Position { line, column }, self.unit) as usize
    }

    pub fn offsets(&self, range: lsp_types::Range) -> Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    /// The character between whose two UTF-16 units `position` lies.
    pub fn pair_cut_at(&self, position: Position) -> Option<char> {
        let offset = self.offset(position);
        let next = self.text()[offset..].chars().next().filter(|next| next.len_utf16() == 2);
        next.filter(|_| self.unit == Unit::Utf16 && self.position(offset) < position)
    }

    pub fn position(&self, offset: usize) -> Position {
        let position = self.source.text.position(offset as u32, self.unit);
        Position::new(position.line, position.column)
    }

    pub fn range(&self, range: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(range.start), self.position(range.end))
    }

    /// The part of `range` that lies on each line.
    pub fn by_line(&self, range: &Range<usize>) -> impl Iterator<Item = lsp_types::Range> {
        (self.source.text.line_of(range.start as u32)..=self.source.text.line_of(range.end as u32))
            .map(|line| self.source.text.line(line))
            .map(|line| line.start.max(range.start)..line.end.min(range.end))
            .filter(|part| !part.is_empty())
            .map(|part| self.range(&part))
    }
}
