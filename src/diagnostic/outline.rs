//! The lines and top-level declarations of a text, as its indentation shows them in either language.

use rustc_hash::FxHashSet;

use crate::source::Span;

/// How far a line is followed each way, so that many errors on one long line do not cost their square.
const LONGEST_LINE: usize = 200;

pub(super) struct Outline<'t> {
    text: &'t str,
    /// Where each declaration starts: at a word or a parenthesis in the first column.
    starts: Vec<u32>,
    /// The places of the declared names, in order, and their texts.
    declared: Vec<Span>,
    names: FxHashSet<&'t str>,
}

/// The line that holds an offset, without its line break.
pub(super) fn line_at(text: &str, at: u32) -> Span {
    let at = text.floor_char_boundary(at as usize);
    let first = text.floor_char_boundary(at.saturating_sub(LONGEST_LINE));
    let last = text.floor_char_boundary(at + LONGEST_LINE);
    let start = text[first..at].rfind(['\n', '\r']).map_or(first, |found| first + found + 1);
    Span::new(start, text[at..last].find(['\n', '\r']).map_or(last, |found| at + found))
}

fn starts_declaration(line: &str) -> bool {
    line.starts_with(|it: char| it.is_alphabetic() || it == '(')
}

/// As much of the declaration around an offset as lies near it.
pub(crate) fn declaration_near(text: &str, at: u32) -> Span {
    const NEAR: usize = 20 * LONGEST_LINE;
    let at = (at as usize).min(text.len());
    let (first, last) = (at.saturating_sub(NEAR), text.len().min(at + NEAR));
    let lines = |start: usize, end| {
        memchr::memchr_iter(b'\n', &text.as_bytes()[start..end]).map(move |it| start + it + 1)
    };
    let is_start = |&line: &usize| starts_declaration(&text[line..]);
    let (start, end) = (lines(first, at).rfind(is_start), lines(at, last).find(is_start));
    Span::new(
        start.unwrap_or(text.floor_char_boundary(first)),
        end.map_or(text.floor_char_boundary(last), |end| end - 1),
    )
}

/// The names and operators in a text, up to a comment.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_letter = |it: char| it.is_alphanumeric() || "_'".contains(it);
    let is_sign = move |it: char| !is_letter(it) && !it.is_whitespace() && !"()[]{},;`\"".contains(it);
    text.lines().map(|line| line.split_once("--").map_or(line, |(code, _)| code)).flat_map(move |code| {
        let names = code.split(move |it| !is_letter(it)).map(|name| name.trim_start_matches('\''));
        names.chain(code.split(move |it| !is_sign(it))).filter(|word| !word.is_empty())
    })
}

impl<'t> Outline<'t> {
    pub fn new(text: &'t str, mut declared: Vec<Span>) -> Outline<'t> {
        let lines = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).map(|at| at + 1);
        let starts = lines.filter(|&at| starts_declaration(&text[at..]));
        let starts = [0].into_iter().chain(starts.map(|at| at as u32)).collect();
        declared.sort_unstable();
        let names = declared.iter().filter_map(|span| text.get(span.range())).collect();
        Outline { text, starts, declared, names }
    }

    pub fn slice(&self, span: Span) -> &'t str {
        self.text.get(span.range()).unwrap_or_default()
    }

    pub fn line(&self, at: u32) -> Span {
        line_at(self.text, at)
    }

    pub fn declaration(&self, at: u32) -> Span {
        let next = self.starts.partition_point(|&start| start <= at);
        Span {
            start: self.starts[next - 1],
            end: self.starts.get(next).map_or(self.text.len() as u32, |&it| it),
        }
    }

    /// The names that a stretch declares. A signature starts with one, though that is declared elsewhere.
    pub fn declared_in(&self, span: Span) -> impl Iterator<Item = &'t str> {
        let later = &self.declared[self.declared.partition_point(|name| name.start < span.start)..];
        let inside = later.iter().take_while(move |name| name.end <= span.end).map(|&name| self.slice(name));
        let first_line = self.slice(self.line(span.start));
        let is_declared = |word: &&str| !word.starts_with(char::is_uppercase) && self.names.contains(word);
        inside.chain(words(first_line).next().filter(is_declared))
    }
}
