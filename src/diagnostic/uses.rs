//! The errors that follow from a faulty declaration, which are found by the names that it declares.

use rustc_hash::FxHashMap;

use super::causes::Causes;
use super::outline::{Outline, words};
use super::{Code, Diagnostic, Reach};
use crate::source::Span;

/// Each is compared with every error.
const MOST_SPELLINGS: usize = 16;

struct Search<'d> {
    diagnostics: &'d [Diagnostic],
    outline: &'d Outline<'d>,
    doubts: Doubts<'d>,
}

/// What is in doubt, each with the position of the error that put it there.
#[derive(Default)]
struct Doubts<'d> {
    /// Declarations and lines, by their starts.
    declarations: FxHashMap<u32, usize>,
    lines: FxHashMap<u32, usize>,
    /// Names whose kinds or types may not be what was meant.
    names: FxHashMap<&'d str, usize>,
    /// Words that may have been meant to declare something.
    undeclared: FxHashMap<&'d str, usize>,
    /// Declarations whose name is defined again.
    rivals: FxHashMap<u32, usize>,
    /// The names that are declared twice.
    doubled: FxHashMap<&'d str, usize>,
    /// The classes of `deriving` clauses, and the declarations that have a guard.
    derived: FxHashMap<&'d str, usize>,
    guarded: FxHashMap<u32, usize>,
    misspelled: Vec<(&'d str, usize)>,
    import: Option<usize>,
}

pub(super) fn find(diagnostics: &[Diagnostic], outline: &Outline<'_>, causes: &mut Causes) {
    let mut search = Search { diagnostics, outline, doubts: Doubts::default() };
    // A syntax error is the likelier cause. The second round is for what stands before its cause.
    let mut order: Vec<usize> = (0..diagnostics.len()).collect();
    order.sort_by_key(|&at| diagnostics[at].code != Code::Syntax);
    for &at in &order {
        causes[at] = causes[at].or_else(|| search.cause_of(at));
        search.add(at, causes[at]);
    }
    for at in order {
        if causes[at].is_none() {
            causes[at] = search.cause_of(at).filter(|&cause| cause != at && causes[cause].is_none());
        }
    }
}

impl<'d> Search<'d> {
    /// A kind that is wrong because of another declaration puts its own in doubt as well.
    fn add(&mut self, at: usize, cause: Option<usize>) {
        let (outline, root) = (self.outline, cause.unwrap_or(at));
        let Diagnostic { code, span, reach, ref related, .. } = self.diagnostics[at];
        let (line, declaration) = (outline.line(span.start), outline.declaration(span.start));
        let note = |doubted: &mut FxHashMap<&'d str, usize>, word| _ = doubted.entry(word).or_insert(root);

        match reach {
            Reach::Declaration if !self.doubts.declarations.contains_key(&declaration.start) => {
                self.doubts.declarations.insert(declaration.start, root);
                outline.declared_in(declaration).for_each(|name| note(&mut self.doubts.names, name));
                if code == Code::Syntax {
                    words(outline.slice(declaration))
                        .for_each(|word| note(&mut self.doubts.undeclared, word));
                }
            }
            Reach::Spelling if self.doubts.misspelled.len() < MOST_SPELLINGS => {
                self.doubts.misspelled.push((outline.slice(span), root))
            }
            Reach::Scope => self.doubts.import = self.doubts.import.or(Some(root)),
            Reach::Instances => {
                words(outline.slice(span)).for_each(|class| note(&mut self.doubts.derived, class))
            }
            Reach::Arms => _ = self.doubts.guarded.entry(declaration.start).or_insert(root),
            Reach::Rival => {
                note(&mut self.doubts.doubled, outline.slice(span));
                for span in related.iter().map(|first| first.0).chain([span]) {
                    self.doubts.rivals.entry(outline.declaration(span.start).start).or_insert(root);
                }
            }
            _ if reach == Reach::Uses
                || code.is_of_kinds() && cause.is_some_and(|it| self.is_far(it, line)) =>
            {
                self.doubts.lines.entry(line.start).or_insert(root);
                if outline.slice(line).starts_with("instance") {
                    words(outline.slice(line)).for_each(|word| note(&mut self.doubts.undeclared, word));
                }
                outline.declared_in(line).for_each(|name| note(&mut self.doubts.names, name));
                if cause.is_some() {
                    outline
                        .declared_in(outline.line(declaration.start))
                        .for_each(|name| note(&mut self.doubts.names, name));
                }
            }
            _ => {}
        }
    }

    fn is_far(&self, cause: usize, line: Span) -> bool {
        !line.encloses(self.diagnostics[cause].span)
    }

    fn cause_of(&self, at: usize) -> Option<usize> {
        let Diagnostic { code, span, reach, ref message, .. } = self.diagnostics[at];
        let outline = self.outline;
        let (line, declaration) = (outline.line(span.start), outline.declaration(span.start));
        // A definition that breaks off, or that leaves cases to its rival.
        let is_incomplete =
            code == Code::MissingCase || code == Code::Syntax && message.starts_with("expected `=`");
        if let Some(&rival) = self.doubts.rivals.get(&declaration.start).filter(|_| is_incomplete) {
            return Some(rival);
        } else if code == Code::Syntax && message.starts_with("this line is indented") {
            return self.doubts.declarations.get(&declaration.start).copied();
        } else if code == Code::UnreachableCase && self.doubts.guarded.contains_key(&declaration.start) {
            return self.doubts.guarded.get(&declaration.start).copied();
        } else if let Some(cause) = self.doubled_name(at) {
            return Some(cause);
        } else if code.is_of_text() {
            return None;
        } else if code == Code::Ambiguous && message.contains("import") {
            return self.doubts.import;
        }
        let own = Span { end: span.end.min(line.end), ..span };
        let among =
            |doubted: &FxHashMap<&str, usize>, text| words(text).find_map(|word| doubted.get(word).copied());
        let whole = self.doubts.declarations.get(&declaration.start).copied();
        let undeclared = match code {
            Code::UnboundName | Code::NoSuchLabel => among(&self.doubts.undeclared, outline.slice(own)),
            // The class is the first word that is quoted.
            Code::NoInstance => message.split(['`', ' ']).nth(4).and_then(|class| {
                among(&self.doubts.undeclared, class).or_else(|| among(&self.doubts.derived, class))
            }),
            _ => None,
        };
        let first_line = outline.slice(outline.line(declaration.start));
        if code == Code::UnboundName {
            let name = outline.slice(own);
            return undeclared
                .or(self.doubts.import)
                .or_else(|| among(&self.doubts.names, name))
                .or_else(|| self.near(name));
        } else if let Some(cause) = whole.or(undeclared).filter(|&cause| cause != at) {
            return Some(cause);
        } else if let Some(&cause) =
            self.doubts.lines.get(&line.start).filter(|&&cause| !self.is_far(cause, line))
        {
            return (!code.is_of_kinds() || self.are_entangled(at, cause)).then_some(cause);
        }
        if matches!(code, Code::Overlap | Code::Duplicate | Code::BadDeclaration | Code::FalseAxiom) {
            return None;
        }
        // A kind error that does not name the declaration is its own, unless it is in a variable, whose kind comes from
        // the names around it, or the declaration could not be read.
        let around =
            [outline.slice(line), first_line].into_iter().find_map(|text| among(&self.doubts.names, text));
        let around = around.filter(|&cause| {
            !code.is_of_kinds() || reach == Reach::Uses || self.diagnostics[cause].code == Code::Syntax
        });
        let cause = among(&self.doubts.names, message)
            .or_else(|| among(&self.doubts.names, outline.slice(own)))
            .or(around);
        cause.or_else(|| self.near(words(first_line).next()?))
    }

    /// The name that is declared twice, if the second declaration may be what was meant at this error.
    fn doubled_name(&self, at: usize) -> Option<usize> {
        let (Diagnostic { code, span, message, reach, .. }, outline) = (&self.diagnostics[at], self.outline);
        let doubled = |word: &str| self.doubts.doubled.get(word).copied();
        if *reach == Reach::Rival {
            // Both a signature and its equations are written again.
            return doubled(outline.slice(*span)).filter(|&cause| cause < at);
        } else if !code.is_mismatch() {
            return None;
        }
        // The second of two types is shown with a prime.
        let is_of_type = |&cause: &usize| self.diagnostics[cause].message.starts_with("the type");
        let of_type = words(message).find_map(|word| doubled(word.strip_suffix('\'')?).filter(is_of_type));
        let is_use = !self.doubts.rivals.contains_key(&outline.declaration(span.start).start);
        let mut line = words(outline.slice(outline.line(span.start))).filter(|_| is_use);
        of_type.or_else(|| line.find_map(|word| doubled(word).filter(|cause| !is_of_type(cause))))
    }

    fn near(&self, name: &str) -> Option<usize> {
        let is_near = |written: &str| {
            written.len().abs_diff(name.len()) <= 1
                && name.len() > 3
                && strsim::osa_distance(written, name) == 1
        };
        self.doubts.misspelled.iter().find(|(written, _)| is_near(written)).map(|&(_, cause)| cause)
    }

    /// Whether one type holds the other, or they share a variable, whose kind the first may have spoiled.
    /// A line that has `->` for `=>` also has one cause for all its constraints.
    fn are_entangled(&self, one: usize, other: usize) -> bool {
        let both = [one, other].map(|at| &self.diagnostics[at]);
        if both[1].code == Code::Syntax || both.iter().all(|it| it.message.contains("Constraint`")) {
            return true;
        }
        let [one, other] =
            both.map(|it| Span { end: it.span.end.min(self.outline.line(it.span.start).end), ..it.span });
        let variables =
            |span| words(self.outline.slice(span)).filter(|word| word.starts_with(char::is_lowercase));
        one.encloses(other)
            || other.encloses(one)
            || variables(one).any(|it| variables(other).any(|own| own == it))
    }
}
