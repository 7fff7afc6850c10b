//! Layout (Report §10.3): where each item of a block ends.
//!
//! An item's extent is found before it is parsed, from indentation and brackets alone. So a term is
//! skipped whatever is in it, and a broken item cannot swallow the next.

use std::ops::Range;

use smallvec::SmallVec;

use super::token::{Tag, Token};

/// The items of a block, as ranges of tokens.
pub(super) struct Block {
    at: usize,
    end: usize,
    /// 0 between braces, where indentation means nothing.
    indentation: u32,
    /// The first token past the block.
    pub after: usize,
}

/// A block within the item being measured, which takes the semicolons for itself.
struct Inner {
    column: u32,
    brackets: usize,
    is_let: bool,
}

impl Block {
    /// The block that starts at `within.start`, and without braces takes all of `within`.
    pub fn open(tokens: &[Token], within: Range<usize>) -> Block {
        let Range { start, end } = within;
        match tokens[start..end] {
            [Token { tag: Tag::OpenBrace, partner: 0, .. }, ..] => {
                let indentation =
                    tokens[start + 1..end].iter().find(|t| t.starts_line).map_or(0, |t| t.column);
                Block { at: start + 1, end, indentation, after: end }
            }
            [Token { tag: Tag::OpenBrace, partner, .. }, ..] => {
                let close = end.min(start + partner as usize);
                Block { at: start + 1, end: close, indentation: 0, after: end.min(close + 1) }
            }
            [first, ..] => Block { at: start, end, indentation: first.column, after: end },
            [] => Block { at: start, end, indentation: 0, after: end },
        }
    }

    pub fn next_item(&mut self, tokens: &[Token]) -> Option<Range<usize>> {
        while self.at < self.end && tokens[self.at].tag == Tag::Semicolon {
            self.at += 1;
        }
        let start = self.at;
        let (mut inner, mut brackets) = (SmallVec::<[Inner; 8]>::new(), 0_usize);
        while self.at < self.end {
            let token = &tokens[self.at];
            if token.starts_line && self.at > start {
                if token.column <= self.indentation {
                    break;
                }
                while inner.last().is_some_and(|block| block.column > token.column) {
                    inner.pop();
                }
            }
            match token.tag {
                Tag::Semicolon if inner.is_empty() && brackets == 0 => break,
                Tag::OpenBrace => self.at += token.partner as usize,
                Tag::In if inner.last().is_some_and(|block| block.is_let) => drop(inner.pop()),
                tag if tag.opens_bracket() => brackets += 1,
                tag if tag.closes_bracket() => {
                    brackets = brackets.saturating_sub(1);
                    while inner.last().is_some_and(|block| block.brackets > brackets) {
                        inner.pop();
                    }
                }
                tag if tag.opens_block() => {
                    let first = tokens.get(self.at + 1).filter(|first| first.tag != Tag::OpenBrace);
                    inner.extend(first.map(|first| Inner {
                        column: first.column,
                        brackets,
                        is_let: tag == Tag::Let,
                    }));
                }
                _ => {}
            }
            self.at = self.end.min(self.at + 1);
        }
        (start < self.at).then_some(start..self.at)
    }
}
