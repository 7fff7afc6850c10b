//! The C preprocessor, in the traditional mode that GHC runs it in.
//!
//! A condition may hang on a header that we lack, such as one that `configure` writes. It is then decided as
//! if the header defined nothing, and its surroundings are told that this was a guess.

mod condition;
mod ghc;
mod hsc;
mod macros;
mod output;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use hsc::code_of_hsc;
use macros::{Hidden, Macros};
use output::{Preprocessed, Splices};

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Decoded, Span};

const INCLUDE_DEPTH: usize = 16;
const INCLUDES: usize = 1000;

/// What the preprocessor asks of a module's package, and tells it.
pub(crate) trait Surroundings {
    /// The path and text of a header. It is looked for in `folders` first.
    fn header(&self, name: &str, folders: &[PathBuf]) -> Option<(PathBuf, Arc<Decoded>)>;

    /// The version of GHC.
    fn compiler(&self) -> Vec<u32>;

    /// The version of a package that the module can import from. Its name has `_` for `-`.
    fn version(&self, package: &str) -> Option<Vec<u32>>;

    /// The branch that was taken between this `#if` and its `#endif` is a guess.
    fn doubt(&self, span: Span);

    /// Whether the module is built, and with no options but those that we know.
    fn is_certain(&self) -> bool {
        true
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
            | "elifdef"
            | "elifndef"
            | "include_next"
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

/// `flags` are options of GHC's or of the preprocessor's own. Any but `-D`, `-U`, `-I` and `-include` are ignored.
pub(crate) fn run(
    text: &str,
    flags: &[String],
    surroundings: &dyn Surroundings,
    diagnostics: &mut Vec<Diagnostic>,
) -> Preprocessed {
    let (macros, mut output) = (Macros::new(text.len(), surroundings), Preprocessed::default());
    let joined;
    (joined, output.splices) = Splices::join(text);
    let mut preprocessor =
        Preprocessor { macros, surroundings, diagnostics, output, once: Vec::new(), includes: 0 };
    for header in preprocessor.take_flags(flags) {
        preprocessor.include(header, Span::default(), &Place::default());
    }
    preprocessor.file(&joined, &Place::default());
    preprocessor.output
}

struct Preprocessor<'p> {
    macros: Macros<'p>,
    surroundings: &'p dyn Surroundings,
    diagnostics: &'p mut Vec<Diagnostic>,
    output: Preprocessed,
    /// The headers that have said `#pragma once`.
    once: Vec<PathBuf>,
    includes: usize,
}

/// Where a text is being read: in the module itself, or in a header.
#[derive(Default)]
struct Place {
    header: Option<PathBuf>,
    /// The `#include` of the module that led here.
    site: Option<Span>,
    depth: usize,
}

/// An `#if` that is still open.
struct Conditional {
    span: Span,
    active: bool,
    /// No later branch can be taken.
    settled: bool,
    /// One of its conditions, or of those around it, was a guess.
    is_doubtful: bool,
    /// One of them asked for a version.
    is_versioned: bool,
    has_else: bool,
}

impl Preprocessor<'_> {
    /// Gives the headers that are to be read first.
    fn take_flags<'f>(&mut self, flags: &'f [String]) -> Vec<&'f str> {
        let unwrapped = flags
            .iter()
            .map(|flag| flag.strip_prefix("-optP").map_or(&**flag, |it| it.trim_start_matches('=')));
        let (mut flags, mut headers) = (unwrapped.filter(|flag| !flag.is_empty()), Vec::new());
        while let Some(flag) = flags.next() {
            let options = ["-D", "-U", "-I", "-include", "--include=", "--include", "-imacros"];
            let Some((option, value)) = options.into_iter().find_map(|it| Some((it, flag.strip_prefix(it)?)))
            else {
                continue;
            };
            let value = if value.is_empty() { flags.next().unwrap_or_default() } else { value };
            match option {
                "-D" => {
                    let (name, body) = value.split_once('=').unwrap_or((value, "1"));
                    self.macros.define(&format!("{name} {body}"), false);
                }
                "-U" => self.macros.undefine(value),
                "-I" => self.macros.folders.push(value.into()),
                _ => headers.push(value),
            }
        }
        headers
    }

    fn report(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::new(code, self.output.splices.written(span), message));
    }

    /// An error that stops GHC if it comes here with our macros, and otherwise a warning.
    fn refuse(&mut self, span: Span, message: String, is_sure: bool) {
        let code = if is_sure && self.surroundings.is_certain() { Code::Syntax } else { Code::Doubtful };
        self.report(code, span, message);
    }

    fn file(&mut self, text: &str, place: &Place) {
        let (mut at, mut open) = (0, Vec::<Conditional>::new());
        let last_comment_end = text.rfind("*/");
        while at < text.len() {
            let (active, is_doubtful) = open.last().map_or((true, false), |it| (it.active, it.is_doubtful));
            if directive(&text[at..]).is_some() {
                let (line, length) = logical_line(&text[at..]);
                let span = place.site.unwrap_or(Span::new(at, at + text[at..at + length].trim_end().len()));
                let (keyword, rest) =
                    directive(&line).map_or(("", ""), |(keyword, rest)| (keyword, rest.trim()));
                match keyword {
                    "if" | "ifdef" | "ifndef" | "elif" | "elifdef" | "elifndef" | "else" | "endif" => {
                        self.conditional(keyword, rest, span, &mut open);
                    }
                    "error" if active => {
                        let is_sure = open.last().is_none_or(|it| !it.is_doubtful && !it.is_versioned);
                        let words = rest.split_whitespace().collect::<Vec<_>>().join(" ");
                        let message = format!("the preprocessor stops here: `#error {words:.200}`");
                        self.refuse(span, message, is_sure);
                    }
                    "define" | "undef" if active && macros::word_length(rest) == 0 => {
                        self.report(Code::Syntax, span, format!("`#{keyword}` needs the name of a macro"));
                    }
                    "define" if active => self.macros.define(rest, is_doubtful),
                    "undef" if active => self.macros.undefine(&rest[..macros::word_length(rest)]),
                    "pragma" if active && rest == "once" => self.once.extend(place.header.clone()),
                    "include" | "include_next" => {
                        let named = if rest.starts_with(['"', '<']) {
                            rest.to_owned()
                        } else {
                            self.macros.expand(rest)
                        };
                        let name = named.trim().split(['"', '<', '>']).nth(1).unwrap_or(rest);
                        if active {
                            self.include(name, span, place);
                        } else {
                            // It is a fragment even where it is not taken in.
                            self.find(name, place);
                        }
                    }
                    _ => {}
                }
                at += length;
            } else if active && !is_blank_directive(&text[at..]) {
                at = self.line(text, at, place.site, last_comment_end);
            } else {
                at += line_length(&text[at..]);
            }
        }
        if let Some(conditional) = open.first() {
            self.report(Code::Syntax, conditional.span, "this `#if` has no `#endif`");
        }
    }

    fn conditional(&mut self, keyword: &str, rest: &str, span: Span, open: &mut Vec<Conditional>) {
        if keyword.starts_with("if") {
            let (settled, is_doubtful, is_versioned) =
                open.last().map_or((false, false, false), |it| (!it.active, it.is_doubtful, it.is_versioned));
            open.push(Conditional {
                span,
                active: false,
                settled,
                is_doubtful,
                is_versioned,
                has_else: false,
            });
        }
        let Some(conditional) = open.last_mut() else {
            return self.report(Code::Syntax, span, format!("this `#{keyword}` has no `#if`"));
        };
        let name = &rest[..macros::word_length(rest)];
        if conditional.has_else && keyword != "endif" {
            self.report(Code::Syntax, span, format!("this `#{keyword}` comes after an `#else`"));
        }
        (self.macros.has_guessed, self.macros.has_asked_version) = (false, false);
        let holds = match keyword {
            _ if conditional.settled => Ok(false),
            "if" | "elif" => condition::holds(rest, &mut self.macros),
            "else" | "endif" => Ok(true),
            _ if name.is_empty() => Err("expected the name of a macro".to_owned()),
            _ => Ok(self.macros.is_defined(name) != keyword.ends_with("ndef")),
        };
        conditional.is_doubtful |= self.macros.has_guessed;
        conditional.is_versioned |= self.macros.has_asked_version;
        conditional.has_else |= keyword == "else";
        conditional.active = holds == Ok(true);
        conditional.settled |= conditional.active;
        if let Err(why) = holds {
            let is_sure = !conditional.is_doubtful;
            self.refuse(span, format!("this `#{keyword}` is malformed: {why}"), is_sure);
        }
        if let Some(closed) = open.pop_if(|_| keyword == "endif")
            && closed.is_doubtful
            && open.last().is_none_or(|outer| !outer.is_doubtful)
        {
            self.output.missing_header.get_or_insert_with(|| "ghcautoconf.h".to_owned());
            self.surroundings.doubt(self.output.splices.written(Span { end: span.end, ..closed.span }));
        }
    }

    fn find(&mut self, name: &str, place: &Place) -> Option<(PathBuf, Arc<Decoded>)> {
        self.includes += 1;
        let beside = place.header.as_ref().and_then(|header| header.parent()).map(PathBuf::from);
        let folders: Vec<PathBuf> = beside.into_iter().chain(self.macros.folders.iter().cloned()).collect();
        (place.depth < INCLUDE_DEPTH && self.includes <= INCLUDES)
            .then(|| self.surroundings.header(name, &folders))?
    }

    fn include(&mut self, name: &str, span: Span, place: &Place) {
        if let Some((path, header)) = self.find(name, place) {
            if !self.once.contains(&path) {
                let place = Place { header: Some(path), site: Some(span), depth: place.depth + 1 };
                self.file(&Splices::join(header.text.as_str()).0, &place);
                self.output.emit("\n", span, false);
            }
        } else if let Some(definitions) = ghc::header(name) {
            definitions.iter().for_each(|definition| self.macros.define(definition, false));
            if self.macros.is_defined("SIZEOF_INT") {
                self.macros.hidden = self.macros.hidden.max(Hidden::Features);
            }
        } else {
            self.macros.hidden = Hidden::Any;
            self.output.missing_header.get_or_insert_with(|| name.to_owned());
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
                    self.report(Code::Limit, span, message);
                }
            }
            at += length;
        }
        let end = text.len().min(at + 1);
        copy(&mut self.output, copied, end);
        end
    }
}

/// `#` alone, or `# 12 "File.y"`, which says where generated text came from.
fn is_blank_directive(text: &str) -> bool {
    let rest = text.strip_prefix('#').map(|rest| rest.trim_start_matches([' ', '\t', '\r']));
    rest.is_some_and(|rest| rest.starts_with(|c: char| c == '\n' || c.is_ascii_digit()))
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
