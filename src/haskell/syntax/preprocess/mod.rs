//! The C preprocessor, in the traditional mode that GHC runs it in.
//!
//! The output keeps a map back to the source: what a macro or a header supplies stands at its use.

mod condition;
mod macros;

use macros::Macros;

use super::Headers;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

const INCLUDE_DEPTH: usize = 16;
const INCLUDES: usize = 1000;

/// GHC's own headers, which define only numbers.
const NUMERIC_HEADERS: [&str; 5] =
    ["MachDeps.h", "ghcconfig.h", "ghcplatform.h", "ghcautoconf.h", "ghcversion.h"];

#[derive(Default)]
pub(super) struct Preprocessed {
    pub text: String,
    /// In the order of the output, which they cover.
    pieces: Vec<Piece>,
    /// The first header that could not be read.
    pub missing_header: Option<String>,
}

struct Piece {
    output: u32,
    source: Span,
    verbatim: bool,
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
        Span { start, end: shift(last, span.end).unwrap_or(last.source.end).max(start) }
    }

    fn emit(&mut self, text: &str, source: Span, verbatim: bool) {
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

/// The keyword of a directive, and what follows it.
pub(super) fn directive(line: &str) -> Option<(&str, &str)> {
    let line = line.strip_prefix('#')?.trim_start_matches([' ', '\t']);
    let (keyword, rest) = line.split_at(macros::word_length(line));
    let known = matches!(
        keyword,
        "if" | "ifdef"
            | "ifndef"
            | "elif"
            | "else"
            | "endif"
            | "define"
            | "undef"
            | "include"
            | "error"
            | "warning"
            | "line"
            | "pragma"
    );
    known.then_some((keyword, rest))
}

/// `definitions` are as after `-D`: `NAME` or `NAME=value`.
pub(super) fn run(
    text: &str,
    definitions: &[String],
    headers: Headers<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Preprocessed {
    let mut macros = Macros::new(text.len());
    for definition in definitions {
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        macros.define(&format!("{name} {value}"));
    }
    let output = Preprocessed::default();
    let mut preprocessor = Preprocessor { macros, headers, diagnostics, output, includes: 0 };
    preprocessor.file(text, None, 0);
    preprocessor.output
}

struct Preprocessor<'p> {
    macros: Macros,
    headers: Headers<'p>,
    diagnostics: &'p mut Vec<Diagnostic>,
    output: Preprocessed,
    includes: usize,
}

/// An `#if` that is still open.
struct Conditional {
    span: Span,
    active: bool,
    /// No later branch can be taken.
    settled: bool,
}

impl Preprocessor<'_> {
    /// `site` is the `#include` of the module that led to this text.
    fn file(&mut self, text: &str, site: Option<Span>, depth: usize) {
        let (mut at, mut open) = (0, Vec::<Conditional>::new());
        let last_comment_end = text.rfind("*/");
        while at < text.len() {
            let active = open.last().is_none_or(|conditional| conditional.active);
            if directive(&text[at..]).is_some() {
                let (line, length) = logical_line(&text[at..]);
                let span = site.unwrap_or(Span::new(at, at + text[at..at + length].trim_end().len()));
                let (keyword, rest) = directive(&line).unwrap_or_default();
                match keyword {
                    "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => {
                        self.conditional(keyword, rest, span, &mut open);
                    }
                    "define" if active => self.macros.define(rest),
                    "undef" if active => self.macros.undefine(rest.trim()),
                    "include" if active => {
                        self.include(rest.trim().trim_matches(['"', '<', '>']), span, depth)
                    }
                    _ => {}
                }
                at += length;
            } else if active {
                at = self.line(text, at, site, last_comment_end);
            } else {
                at += line_length(&text[at..]);
            }
        }
        if let Some(conditional) = open.first() {
            self.diagnostics.push(Diagnostic::new(
                Code::Syntax,
                conditional.span,
                "this `#if` has no `#endif`",
            ));
        }
    }

    fn conditional(&mut self, keyword: &str, rest: &str, span: Span, open: &mut Vec<Conditional>) {
        if keyword.starts_with("if") {
            let settled = open.last().is_some_and(|outer| !outer.active);
            open.push(Conditional { span, active: false, settled });
        }
        let Some(conditional) = open.last_mut() else {
            let message = format!("this `#{keyword}` has no `#if`");
            return self.diagnostics.push(Diagnostic::new(Code::Syntax, span, message));
        };
        let name = rest.split_whitespace().next().unwrap_or_default();
        conditional.active = !conditional.settled
            && match keyword {
                "if" | "elif" => condition::holds(rest, &mut self.macros),
                "ifdef" => self.macros.is_defined(name),
                "ifndef" => !self.macros.is_defined(name),
                _ => true,
            };
        conditional.settled |= conditional.active;
        if keyword == "endif" {
            open.pop();
        }
    }

    fn include(&mut self, name: &str, span: Span, depth: usize) {
        self.includes += 1;
        if NUMERIC_HEADERS.contains(&name) {
            return;
        }
        match (depth < INCLUDE_DEPTH && self.includes <= INCLUDES).then(|| (self.headers)(name)).flatten() {
            Some(header) => {
                self.file(&header, Some(span), depth + 1);
                self.output.emit("\n", span, false);
            }
            None => drop(self.output.missing_header.get_or_insert_with(|| name.to_owned())),
        }
    }

    /// Copies the line at `start`, and as many more as a comment or a macro's arguments run over.
    fn line(
        &mut self,
        text: &str,
        start: usize,
        site: Option<Span>,
        last_comment_end: Option<usize>,
    ) -> usize {
        let (bytes, mut copied, mut at) = (text.as_bytes(), start, start);
        let copy = |output: &mut Preprocessed, from, to| {
            output.emit(&text[from..to], site.unwrap_or(Span::new(from, to)), site.is_none());
        };
        while at < bytes.len() && bytes[at] != b'\n' {
            let (length, replacement) = match bytes[at..] {
                [b'-', b'-', b' ', ..] => (text[at..].find('\n').unwrap_or(text.len() - at), None),
                [b'/', b'*', ..] if last_comment_end.is_some_and(|end| end >= at + 2) => {
                    (text[at + 2..].find("*/").map_or(2, |end| end + 4), Some(String::new()))
                }
                _ => self.macros.step(text, at),
            };
            if let Some(replacement) = replacement {
                let span = site.unwrap_or(Span::new(at, at + length));
                copy(&mut self.output, copied, at);
                self.output.emit(&replacement, span, false);
                copied = at + length;
                if self.macros.has_just_run_out() {
                    let message = "macros expand past the limit of 16 MiB more than the file, or 200 levels";
                    self.diagnostics.push(Diagnostic::new(Code::Limit, span, message));
                }
            }
            at += length;
        }
        let end = text.len().min(at + 1);
        copy(&mut self.output, copied, end);
        end
    }
}

fn line_length(text: &str) -> usize {
    text.find('\n').map_or(text.len(), |end| end + 1)
}

/// A directive with its continuation lines joined and without its comments, and how much text that took.
fn logical_line(text: &str) -> (String, usize) {
    let (mut line, mut rest) = (String::new(), text);
    while let Some(stop) = rest.find(['\n', '\\', '/']) {
        line.push_str(&rest[..stop]);
        let (mark, after) = rest[stop..].split_at(1);
        let continued = after.trim_start_matches([' ', '\t', '\r']).strip_prefix('\n');
        rest = match (mark, continued, after.strip_prefix('*')) {
            ("\n", ..) => return (line, text.len() - after.len()),
            ("\\", Some(next), _) => next,
            // A comment parts two words until their macros are replaced, and then joins them.
            ("/", _, Some(comment)) => {
                line.push(macros::JOINT);
                comment.split_once("*/").map_or("", |(_, next)| next)
            }
            _ => {
                line.push_str(mark);
                after
            }
        };
    }
    (line + rest, text.len())
}
