//! Indentation, which ends a declaration or a member in Haskell as a keyword or a comma does here.

use crate::syntax::lac::lexer::is_line_break;
use crate::syntax::lac::parser::Parser;
use crate::syntax::lac::token::Token;

/// Blocks inside more brackets and blocks than this are not measured, as each measure passes over all inside it.
const DEEPEST_BLOCK: u32 = 64;

impl Parser<'_, '_> {
    /// The column of a token that is the first on its line.
    pub(in crate::syntax::lac) fn indentation(&self, position: usize) -> Option<usize> {
        let start = self.lexemes[position].span.start as usize;
        let before = position.checked_sub(1).map_or(0, |before| self.lexemes[before].span.end as usize);
        let between = self.text.get(before..start)?;
        between.rfind(is_line_break).map(|at| between.len() - at - 1).or((position == 0).then_some(start))
    }

    /// The column of the token in hand. One far along its line counts as at the margin.
    pub(in crate::syntax::lac) fn column(&self) -> usize {
        const MARGIN: usize = 400;
        let before = self.text[..self.span().start as usize].chars().rev();
        before.take(MARGIN).take_while(|&character| !is_line_break(character)).count()
    }

    /// Where the item in hand ends, in a block at this column.
    pub(super) fn end_of_item(&mut self, column: usize) -> usize {
        let mut position = self.position;
        while self.token_at(position) != Token::Stop && self.depth < DEEPEST_BLOCK {
            position = self.after_group(position);
            let is_enclosure_closed = self.token_at(position).is_closer() && self.partner(position).is_some();
            if is_enclosure_closed || self.indentation(position).is_some_and(|indent| indent <= column) {
                break;
            }
        }
        position
    }

    /// Parses as if the declaration ended at `end`.
    pub(super) fn fenced<T>(&mut self, end: usize, parse: impl FnOnce(&mut Self) -> T) -> T {
        // Brackets are matched while all the tokens show.
        self.partner(end);
        let hidden = self.token_at(end);
        self.retag(end, Token::Stop);
        let result = parse(self);
        self.retag(end, hidden);
        result
    }

    /// Parses one item of a block, and passes over what is left of it.
    pub(super) fn item<T>(&mut self, column: usize, parse: impl FnOnce(&mut Self) -> T) -> T {
        let end = self.end_of_item(column);
        let item = self.fenced(end, parse);
        if self.position < end {
            self.unexpected("the end of the definition");
            self.skip_to(end);
        }
        item
    }

    pub(super) fn at_next_item(&self, column: usize) -> bool {
        !self.at(Token::Stop) && self.indentation(self.position) == Some(column)
    }
}
