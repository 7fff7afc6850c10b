//! A module's text, and the way between its offsets and its lines and columns.

use std::ops::Range;
use std::sync::OnceLock;

/// Decoded text whose lines end in LF or CRLF. It is indexed on first need.
#[derive(Debug)]
pub(crate) struct Text {
    text: String,
    index: OnceLock<Index>,
}

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Char,
    Utf16,
    Utf8,
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

/// No look-up scans more bytes than this, however long the line.
const BLOCK: usize = 128;

#[derive(Debug)]
struct Index {
    line_starts: Vec<u32>,
    /// The characters and the UTF-16 units before each block. Empty for ASCII.
    blocks: Vec<[u32; 2]>,
}

impl Unit {
    /// The units of the characters that start in `bytes`.
    fn count(self, bytes: &[u8]) -> u32 {
        bytes.iter().map(|&byte| self.of(byte)).sum()
    }

    fn of(self, byte: u8) -> u32 {
        match (self, byte) {
            (Unit::Utf8, _) => 1,
            (_, 0x80..0xC0) => 0,
            (Unit::Utf16, 0xF0..) => 2,
            _ => 1,
        }
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Text) -> bool {
        self.text == other.text
    }
}

impl Eq for Text {}

impl Text {
    /// A CR on its own becomes LF, which moves no offset.
    pub fn new(mut text: String) -> Text {
        let is_lone = |bytes: &[u8], at: usize| bytes.get(at + 1) != Some(&b'\n');
        if memchr::memchr_iter(b'\r', text.as_bytes()).any(|at| is_lone(text.as_bytes(), at)) {
            let mend = |(at, c)| if c == '\r' && is_lone(text.as_bytes(), at) { '\n' } else { c };
            text = text.char_indices().map(mend).collect();
        }
        Text { text, index: OnceLock::new() }
    }

    /// The text with `range` replaced, and with its index if that is quick to mend. `None` if that might leave
    /// a CR on its own.
    pub fn edited(&self, range: Range<usize>, new: &str) -> Option<Text> {
        let (before, after) = (&self.text[..range.start], &self.text[range.end..]);
        if before.ends_with('\r') || new.split('\r').skip(1).any(|rest| !rest.starts_with('\n')) {
            return None;
        }
        let index = self.index.get().filter(|index| index.blocks.is_empty() && new.is_ascii()).map(|index| {
            let (starts, by) = (&index.line_starts, (new.len() as u32).wrapping_sub(range.len() as u32));
            let up_to = |offset: usize| starts.partition_point(|&start| start as usize <= offset);
            let added = memchr::memchr_iter(b'\n', new.as_bytes()).map(|at| (range.start + at + 1) as u32);
            let later = starts[up_to(range.end)..].iter().map(|start| start.wrapping_add(by));
            let mut line_starts = Vec::with_capacity(starts.len() + 1);
            line_starts.extend_from_slice(&starts[..up_to(range.start)]);
            line_starts.extend(added);
            line_starts.extend(later);
            Index { line_starts, blocks: Vec::new() }
        });
        Some(Text {
            text: [before, new, after].concat(),
            index: index.map_or_else(OnceLock::new, OnceLock::from),
        })
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The text after the last line break counts as a line, even if empty.
    pub fn line_count(&self) -> u32 {
        self.index().line_starts.len() as u32
    }

    pub fn line_of(&self, offset: u32) -> u32 {
        self.index().line_starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    /// The bytes of a line, without its line break. Past the last line it is empty, at the end of the text.
    pub fn line(&self, line: u32) -> Range<usize> {
        let starts = &self.index().line_starts;
        let start = starts.get(line as usize).map_or(self.text.len(), |&start| start as usize);
        match starts.get(line as usize + 1).map(|&next| next as usize - 1) {
            Some(end) => start..end - usize::from(self.text[start..end].ends_with('\r')),
            None => start..self.text.len(),
        }
    }

    pub fn position(&self, offset: u32, unit: Unit) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.line_of(offset as u32);
        let start = self.index().line_starts[line as usize] as usize;
        Position { line, column: self.units_before(offset, unit) - self.units_before(start, unit) }
    }

    /// A column past the end of its line means that end, and one inside a character means its start.
    pub fn offset(&self, position: Position, unit: Unit) -> u32 {
        let line = self.line(position.line);
        let target = self.units_before(line.start, unit).saturating_add(position.column);
        let (mut low, mut high) = (line.start, line.end);
        while low < high {
            let middle = (low + high).div_ceil(2);
            if self.units_before(middle, unit) <= target { low = middle } else { high = middle - 1 }
        }
        self.text.floor_char_boundary(low) as u32
    }

    fn units_before(&self, offset: usize, unit: Unit) -> u32 {
        let blocks = &self.index().blocks;
        if unit == Unit::Utf8 || blocks.is_empty() {
            return offset as u32;
        }
        let block = offset / BLOCK;
        blocks[block][usize::from(unit == Unit::Utf16)]
            + unit.count(&self.text.as_bytes()[block * BLOCK..offset])
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let breaks = memchr::memchr_iter(b'\n', bytes).map(|at| at as u32 + 1);
            let mut blocks = Vec::new();
            if !bytes.is_ascii() {
                let mut before = [0, 0];
                blocks.push(before);
                for block in bytes.chunks(BLOCK) {
                    before = [before[0] + Unit::Char.count(block), before[1] + Unit::Utf16.count(block)];
                    blocks.push(before);
                }
            }
            Index { line_starts: std::iter::once(0).chain(breaks).collect(), blocks }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_agree_with_counting_from_the_start_of_the_line() {
        let source = format!("a\r\n{}\rλ→𝔸x\n\n{}", "é𝔸".repeat(100), "b".repeat(3 * BLOCK));
        let text = Text::new(source);
        let source = text.as_str();
        for (offset, _) in source.char_indices().chain([(source.len(), ' ')]) {
            if source[..offset].ends_with('\r') {
                continue;
            }
            let line = source[..offset].matches('\n').count() as u32;
            let before = source[..offset].rsplit('\n').next().unwrap();
            for (unit, column) in [
                (Unit::Char, before.chars().count()),
                (Unit::Utf16, before.encode_utf16().count()),
                (Unit::Utf8, before.len()),
            ] {
                let position = Position { line, column: column as u32 };
                assert_eq!(text.position(offset as u32, unit), position);
                assert_eq!(text.offset(position, unit), offset as u32);
            }
        }
        assert_eq!(text.line_count(), 5);
    }

    #[test]
    fn an_edited_text_has_the_lines_of_a_new_one() {
        let text = Text::new("ab\ncd\r\n\nef".into());
        assert_eq!(text.line_count(), 4);
        for (start, end) in (0..=10).flat_map(|start| (start..=10).map(move |end| (start, end))) {
            for new in ["", "x", "\n", "x\r\ny\n", "é", "\r"] {
                let Some(edited) = text.edited(start..end, new) else {
                    assert!(start == 6 || new == "\r");
                    continue;
                };
                let fresh = Text::new([&text.text[..start], new, &text.text[end..]].concat());
                assert_eq!(
                    (&edited.text, &edited.index().line_starts),
                    (&fresh.text, &fresh.index().line_starts)
                );
            }
        }
    }

    #[test]
    fn a_position_outside_the_text_is_clamped() {
        let text = Text::new("a𝔸\r\nb".into());
        assert_eq!(text.offset(Position { line: 0, column: 99 }, Unit::Utf16), 5);
        assert_eq!(text.offset(Position { line: 0, column: 2 }, Unit::Utf16), 1);
        assert_eq!(text.offset(Position { line: 0, column: 3 }, Unit::Utf8), 1);
        assert_eq!(text.offset(Position { line: 7, column: 0 }, Unit::Char), 8);
    }
}
