//! Layout (Report §10.3): blocks, and where each of their items ends.
//!
//! No tokens are inserted. The cursor sees [`Tag::End`] at a semicolon, and at a line that is not indented past the
//! block's column, so a broken item cannot swallow the next.
//!
//! The Report also closes a block at any token that would be a parse error inside it, as the `)` in
//! `(case x of y -> y)`. Taken to the letter, one stray token would close every block and lose the bindings after
//! it. So each construct says which tokens it *awaits*, and only those close the blocks inside it. Any other token
//! is an error in its own item. Both rules accept the same programs.

use smallvec::SmallVec;

use super::Extension;
use super::parser::Parser;
use super::token::{Sign, Tag, Tags, Token, tags};
use crate::diagnostic::{Code, Diagnostic};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Block {
    Module,
    Declarations,
    Let,
    Statements,
    Alternatives,
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    block: Block,
    /// 0 between braces, where indentation means nothing.
    pub indentation: u32,
    /// The first token of the item.
    pub start: usize,
    /// The closing brace, or the end of the file.
    pub end: usize,
    awaited: Tags,
}

impl Layout {
    pub fn whole(tokens: &[Token]) -> Layout {
        Layout { block: Block::Module, indentation: 0, start: 0, end: tokens.len(), awaited: Tags::NONE }
    }
}

/// What no pattern holds outside brackets, but for the arrows of its signature.
const BOUNDS: Tags = Tags::CLOSERS
    .and(Tags::OPEN_ENDED)
    .and(tags!(Bar | Comma | DotDot | Else | Equals | In | LeftArrow | Of | Rec | Then | Where));

/// A line that starts with one of these goes on with what is above it, even if it is indented too little.
const CONTINUATIONS: Tags = Tags::CLOSERS.and(tags!(
    Arrow | Bar | CloseBrace | Comma | Deriving | Else | Equals | In | Of | Operator | Then | Where
));

impl<'p> Parser<'_, 'p> {
    #[inline(always)]
    pub fn tag_at(&self, index: usize) -> Tag {
        let Layout { indentation, start, end, .. } = &self.layout;
        let Some(token) = self.tokens.get(index) else { return Tag::End };
        let is_offside = token.starts_line && token.column <= *indentation && index != *start;
        if is_offside || token.tag == Tag::Semicolon || index >= *end { Tag::End } else { token.tag }
    }

    /// The next token, even if it is past the item.
    #[inline]
    pub fn next_token(&self) -> Option<&'p Token> {
        self.tokens[..self.layout.end].get(self.at)
    }

    pub fn item_tokens(&self) -> impl Iterator<Item = &'p Token> {
        (self.layout.start..)
            .take_while(|&index| self.tag_at(index) != Tag::End)
            .map(|index| &self.tokens[index])
    }

    #[inline]
    pub fn awaiting<R>(&mut self, tags: Tags, read: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.layout.awaited;
        self.layout.awaited = outer.and(tags);
        let result = read(self);
        self.layout.awaited = outer;
        result
    }

    #[inline]
    pub fn awaits(&self, tag: Tag) -> bool {
        self.layout.awaited.has(tag)
    }

    /// Whether the next token is one that nothing around it can take.
    #[inline]
    pub fn at_stray(&self) -> bool {
        let tag = self.tag();
        tag != Tag::End && !self.awaits(tag) && !self.at_misplaced_binding()
    }

    /// Whether a line with a binding on it starts here, where it can only be indented wrongly.
    #[inline]
    pub fn at_misplaced_binding(&self) -> bool {
        let token = &self.tokens[self.at];
        token.starts_line && token.tag == Tag::Variable && self.terms && self.line_has_equals()
    }

    fn line_has_equals(&self) -> bool {
        let mut at = self.at + 1;
        while self.tokens.get(at).is_some_and(|token| !token.starts_line && !BOUNDS.has(token.tag)) {
            at += 1 + self.tokens[at].partner as usize;
        }
        self.tag_at(at) == Tag::Equals && !self.tokens[at].starts_line && !self.awaits(Tag::Equals)
    }

    /// The first token outside brackets that cannot be part of a pattern, which tells what the text before it is.
    pub fn bound(&self) -> Tag {
        let (mut at, mut is_typed) = (self.at, false);
        loop {
            match self.tag_at(at) {
                Tag::DoubleColon => is_typed = true,
                // It can only be inside a bracket that is never closed.
                Tag::Comma if !self.awaits(Tag::Comma) => {}
                Tag::Arrow if !is_typed => return Tag::Arrow,
                tag if tag == Tag::End || BOUNDS.has(tag) => return tag,
                Tag::OpenParen | Tag::OpenBracket
                    if self.tokens[at].partner == 0 && self.awaits(Tag::Comma) =>
                {
                    return Tag::End;
                }
                _ => {}
            }
            at += 1 + self.tokens[at].partner as usize;
        }
    }

    /// Takes `then` or `else`, which may stand after a semicolon or as far left as a statement.
    pub fn expect_in_block(&mut self, keyword: Tag, what: &str) -> bool {
        let semicolon = usize::from(self.next_token().is_some_and(|token| token.tag == Tag::Semicolon));
        let found = self.tokens[..self.layout.end].get(self.at + semicolon).is_some_and(|token| {
            token.tag == keyword && (!token.starts_line || token.column >= self.layout.indentation)
        });
        if found {
            self.at += semicolon + 1;
            return true;
        }
        self.expect_or_skip(keyword, what)
    }

    /// Takes the token, after passing over whatever is wrongly before it.
    #[inline]
    pub fn expect_or_skip(&mut self, tag: Tag, what: &str) -> bool {
        self.expect(tag, what)
            || self.at_stray() && self.skip_to(Tags::of(&[tag, Tag::Where])) && self.eat(tag)
    }

    /// Reads what is between the bracket that is next and its partner.
    #[inline]
    pub fn bracketed<R>(&mut self, awaited: Tags, read: impl FnOnce(&mut Self) -> R) -> R {
        let Token { tag, partner, .. } = self.take();
        let closer = tag.closer();
        let result = self.awaiting(awaited.and(Tags::of(&[closer])), read);
        if !self.eat(closer) {
            self.missing(match closer {
                Tag::CloseBracket => "`]`",
                Tag::CloseUnboxed => "`#)`",
                Tag::CloseQuote => "`|]`",
                Tag::CloseBanana => "`|)`",
                _ => "`)`",
            });
            if partner > 0 && self.skip_to(Tags::of(&[closer])) {
                self.at += 1;
            }
        }
        result
    }

    /// Where the `{` that is next is closed.
    fn closing_brace(&self) -> Option<usize> {
        Some(self.at + self.tokens[self.at].partner as usize)
            .filter(|&close| self.at < close && close < self.layout.end)
    }

    /// Reads what is between the braces of a record.
    pub fn braced<R>(&mut self, read: impl FnOnce(&mut Self) -> R) -> R {
        let (outer, close) = (self.layout, self.closing_brace());
        if let Some(end) = close {
            self.layout = Layout { indentation: 0, end, awaited: Tags::NONE, ..outer };
        }
        self.at += 1;
        let result = self.awaiting(tags!(Comma), read);
        if close != Some(self.at) {
            self.missing("`,` or `}`");
        }
        (self.at, self.layout) = (close.map_or(self.at, |close| close + 1), outer);
        result
    }

    /// Skips one token, or a bracket with all that it holds.
    pub fn skip_tree(&mut self) {
        if self.tag() != Tag::End {
            self.at = self.layout.end.min(self.at + 1 + self.tokens[self.at].partner as usize);
        }
    }

    pub fn skip_rest(&mut self) {
        self.skip_to(Tags::NONE);
    }

    /// Skips to the first of `stops` outside brackets, and tells whether the item has one.
    pub fn skip_to(&mut self, stops: Tags) -> bool {
        // The blocks that open on the way take the semicolons for themselves.
        let mut inner = SmallVec::<[(u32, Tag); 8]>::new();
        while let Some(token) = self.next_token() {
            if token.starts_line && self.at != self.layout.start {
                if token.column <= self.layout.indentation {
                    break;
                }
                while inner.last().is_some_and(|&(column, _)| column > token.column) {
                    inner.pop();
                }
            }
            match token.tag {
                tag if stops.has(tag) => return true,
                Tag::Semicolon if inner.is_empty() => break,
                Tag::In if matches!(inner.last(), Some((_, Tag::Let))) => _ = inner.pop(),
                tag if Tags::CLOSERS.has(tag) && self.awaits(tag) => break,
                Tag::Case if self.at == 0 || self.tokens[self.at - 1].tag != Tag::Backslash => {}
                Tag::If | Tag::OpenDeclarations => {}
                tag if tag.may_open_block() => {
                    let first = self.tokens.get(self.at + 1).filter(|first| first.tag != Tag::OpenBrace);
                    inner.extend(first.map(|first| (first.column, tag)));
                }
                _ => {}
            }
            self.at = self.layout.end.min(self.at + 1 + token.partner as usize);
        }
        false
    }

    /// Reads each item of the block that starts here.
    pub fn block(&mut self, block: Block, mut read: impl FnMut(&mut Self)) {
        self.nested(|parser| {
            let (outer, broken) = (parser.layout, parser.broken);
            let Some(inner) = parser.open(block) else { return };
            parser.layout = inner;
            while parser.start_item(outer.indentation) {
                read(parser);
                match parser.tag() {
                    Tag::End => {}
                    tag if parser.awaits(tag) => break,
                    _ if parser.at > parser.layout.start && parser.at_misplaced_binding() => {
                        parser.misplaced("more")
                    }
                    _ => parser.finish(),
                }
            }
            if inner.end < outer.end {
                parser.at += 1;
            }
            (parser.layout, parser.broken) = (outer, broken || parser.broken);
        });
    }

    /// `None` for a block that is empty, as its first token is not indented.
    fn open(&mut self, block: Block) -> Option<Layout> {
        let (first, outer) = (self.next_token()?, self.layout);
        let mut indentation = first.column;
        if first.tag == Tag::OpenBrace {
            let close = self.closing_brace();
            self.at += 1;
            if let Some(end) = close {
                return Some(Layout { block, indentation: 0, end, awaited: Tags::NONE, ..outer });
            }
            self.error(first.span, "this `{` is never closed");
            let line = self.tokens[self.at..].iter().find(|token| token.starts_line);
            indentation = line.map_or(0, |token| token.column).max(outer.indentation + 1);
        } else if block == Block::Module {
            indentation = indentation.max(1);
        } else if indentation == outer.indentation && block == Block::Statements {
            if outer.block != Block::Statements && !self.has(Extension::NondecreasingIndentation) {
                return None;
            }
            self.require(
                Extension::NondecreasingIndentation,
                first.span,
                "a `do` block that is not indented",
            );
        } else if indentation <= outer.indentation {
            return None;
        }
        let follows = match block {
            Block::Statements | Block::Alternatives => tags!(Backtick | Colon | DoubleColon | Operator),
            Block::Let => tags!(In),
            Block::Module | Block::Declarations => Tags::NONE,
        };
        Some(Layout { block, indentation, awaited: outer.awaited.and(follows), ..outer })
    }

    /// Moves to the block's next item, if it has one.
    fn start_item(&mut self, outer_indentation: u32) -> bool {
        while let Some(token) = self.next_token() {
            let is_outdented = token.starts_line && token.column < self.layout.indentation;
            if is_outdented && token.column <= outer_indentation {
                return false;
            }
            if token.tag == Tag::Semicolon {
                if is_outdented && self.layout.block != Block::Module {
                    return false;
                }
                self.at += 1;
                continue;
            }
            self.layout.start = self.at;
            let is_prefix = self.at_term() || self.at_pattern() || self.sign() == Sign::Minus;
            if self.awaits(token.tag) && (is_outdented || !is_prefix)
                || is_outdented && self.may_follow_block()
            {
                return false;
            }
            let was_misplaced = token.column > self.layout.indentation && self.layout.indentation > 0;
            if token.starts_line && !was_misplaced && (is_prefix || !CONTINUATIONS.has(token.tag)) {
                self.broken = false;
            }
            if is_outdented && self.terms {
                self.misplaced("less");
            }
            return true;
        }
        false
    }

    /// Whether a line that is indented less than the block, and more than the one around it, belongs to neither.
    fn may_follow_block(&self) -> bool {
        self.has(Extension::BlockArguments) && self.awaits(Tag::Operator)
            || self.layout.block == Block::Let && self.bound() != Tag::Equals
    }

    fn misplaced(&mut self, way: &str) {
        let message = format!("this line is indented {way} than the others of its block");
        self.report_alone(Diagnostic::new(Code::Syntax, self.tokens[self.at].span, message));
    }
}
