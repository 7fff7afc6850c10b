//! Brackets, the lists inside them, and the limit on nesting.

use smallvec::SmallVec;

use super::parser::{Enclosure, Parser};
use super::token::Token;

use crate::diagnostic::Diagnostic;
use crate::source::deep;
use crate::syntax::{NESTING_LIMIT, too_deep};

pub(super) type Items<T> = SmallVec<[T; 4]>;

impl Parser<'_, '_> {
    /// Parses the inside of the bracket or binder just taken. Past the limit, no tokens are left for it.
    #[inline]
    pub(super) fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        if self.depth > NESTING_LIMIT {
            self.give_up();
        }
        let result = deep(|| inside(self));
        self.depth -= 1;
        result
    }

    #[cold]
    fn give_up(&mut self) {
        self.in_gap = false;
        self.report(too_deep(self.previous).help("name some of the inner parts with `let` or `type`"));
        self.too_deep = true;
        self.skip_to(self.lexemes.len() - 1);
    }

    /// Parses what stands between the opener in hand and its closer. `inside` is told where the opener is.
    #[inline]
    fn enclosed<T>(&mut self, inside: impl FnOnce(&mut Self, usize, Token) -> T) -> T {
        let (opener, closer) = (self.position, self.token.closer().unwrap_or(Token::Greater));
        let outer = self.enclosure;
        self.enclosure = match closer {
            Token::CloseParen => Enclosure::Parentheses,
            Token::Greater => Enclosure::Variant,
            _ => Enclosure::Other,
        };
        let was_in_group = std::mem::take(&mut self.is_in_group);
        self.advance();
        let result = self.nested(|p| inside(p, opener, closer));
        (self.enclosure, self.is_in_group) = (outer, was_in_group);
        if !self.eat(closer) {
            self.close(opener, closer);
        }
        result
    }

    pub(super) fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.enclosed(|p, _, _| inside(p))
    }

    /// A bracketed list, with commas between the items. In braces a `;` serves too, and one may trail.
    #[inline]
    pub(super) fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> T) -> Items<T> {
        self.enclosed(|p, opener, closer| {
            let mut items = Items::new();
            let may_trail = closer != Token::CloseParen;
            if p.at(closer) {
                return items;
            }
            loop {
                items.push(item(p));
                if p.at(closer) || !p.separator(opener, closer) || (may_trail && p.at(closer)) {
                    return items;
                }
            }
        })
    }

    /// Whether another item follows.
    #[inline]
    fn separator(&mut self, opener: usize, closer: Token) -> bool {
        self.eat(Token::Comma)
            || (closer == Token::CloseBrace && self.eat(Token::Semicolon))
            || (closer == Token::CloseBracket && self.is_mending && self.semicolon_for_comma())
            || self.find_next_item(opener, closer)
    }

    #[cold]
    fn find_next_item(&mut self, opener: usize, closer: Token) -> bool {
        let has_labels = matches!(closer, Token::CloseBrace | Token::Greater);
        let at_label = self.peek(1) == Token::Colon || self.at_next_definition() || self.at_next_clause();
        if has_labels && self.token.is_name() && at_label {
            if self.starts_line() && !self.in_gap {
                self.habit(self.gap_span(), "expected `,` at the end of the line", "", Some(","));
            } else {
                self.missing("`,`");
            }
            return true;
        }
        let Some(end) = self.partner(opener).filter(|&end| end > self.position) else { return false };
        self.unexpected(&format!("`,` or `{}`", closer.spelling()));
        let mut next = self.position;
        while next < end && self.lexemes[next].token != Token::Comma {
            next = self.after_group(next).min(end);
        }
        self.skip_doubted(next);
        self.eat(Token::Comma)
    }

    #[cold]
    fn close(&mut self, opener: usize, closer: Token) {
        if closer == Token::Greater && self.at(Token::GreaterEqual) {
            // `<a : t>= e`: the `=` is left for the caller.
            let lexeme = &mut self.lexemes[self.position];
            self.split_lexemes.push((self.position, *lexeme));
            (self.previous.start, self.previous.end) = (lexeme.span.start, lexeme.span.start + 1);
            lexeme.span.start += 1;
            (lexeme.token, self.token) = (Token::Equals, Token::Equals);
            return;
        }
        if self.too_deep {
            return;
        }
        self.is_cut_off |= self.at(Token::Stop);
        let what = format!("`{}`", closer.spelling());
        let opened = self.lexemes[opener].span;
        let related = format!("to close this {}", self.quoted(opened));
        if let Some(end) = self.partner(opener).filter(|&end| end > self.position) {
            self.unexpected(&what);
            self.skip_doubted(end);
            self.advance();
        } else if self.token.is_closer() && self.partner(self.position).is_none() {
            let error = self.unexpected_error(&what).related(opened, related);
            self.report(Diagnostic { replacement: Some(closer.spelling().to_string()), ..error });
            self.skip_to(self.position + 1);
        } else if !self.in_gap {
            self.report(self.missing_error(&what).related(opened, related));
            self.doubt(opener + 1);
        }
    }

    /// Whether `token` comes, outside brackets, before a constructor or a class head can end.
    pub(super) fn comes_in_head(&self, token: Token) -> bool {
        let mut depth = 0_usize;
        for lexeme in &self.lexemes[self.position..] {
            match lexeme.token {
                Token::Type | Token::Bar | Token::Where => break,
                Token::OpenBrace | Token::Colon if depth == 0 => break,
                Token::Cons if depth == 0 && self.is_mending => break,
                found if found == token && depth == 0 => return true,
                found if found.closer().is_some() => depth += 1,
                found if found.is_closer() => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        false
    }
}
