//! The errors that follow from a faulty declaration, which are found by the names that it declares.

use rustc_hash::FxHashMap;

use super::causes::Causes;
use super::outline::{Outline, words};
use super::{Code, Diagnostic, Reach};
use crate::source::Span;

/// Each is compared with every error.
const MOST_SPELLINGS: usize = 16;

/// What is in doubt, each with the position of the error that put it there.
struct Doubts<'d> {
    diagnostics: &'d [Diagnostic],
    outline: &'d Outline<'d>,
    /// Declarations and lines, by their starts.
    declarations: FxHashMap<u32, usize>,
    lines: FxHashMap<u32, usize>,
    /// Names whose kinds or types may not be what was meant.
    names: FxHashMap<&'d str, usize>,
    /// Words that may have been meant to declare something.
    undeclared: FxHashMap<&'d str, usize>,
    /// Declarations whose name is defined again.
    rivals: FxHashMap<u32, usize>,
    misspelled: Vec<(&'d str, usize)>,
    import: Option<usize>,
}

pub(super) fn find(diagnostics: &[Diagnostic], outline: &Outline<'_>, causes: &mut Causes) {
    let (declarations, lines, names, undeclared, rivals, misspelled) = Default::default();
    let mut doubts = Doubts {
        diagnostics,
        outline,
        declarations,
        lines,
        names,
        undeclared,
        rivals,
        misspelled,
        import: None,
    };
    // A syntax error is the likelier cause. The second round is for what stands before its cause.
    let mut order: Vec<usize> = (0..diagnostics.len()).collect();
    order.sort_by_key(|&at| diagnostics[at].code != Code::Syntax);
    for &at in &order {
        causes[at] = causes[at].or_else(|| doubts.cause_of(at));
        doubts.add(at, causes[at]);
    }
    for at in order {
        if causes[at].is_none() {
            causes[at] = doubts.cause_of(at).filter(|&cause| cause != at && causes[cause].is_none());
        }
    }
}

impl<'d> Doubts<'d> {
    /// A kind that is wrong because of another declaration puts its own in doubt as well.
    fn add(&mut self, at: usize, cause: Option<usize>) {
        let (outline, root) = (self.outline, cause.unwrap_or(at));
        let Diagnostic { code, span, reach, ref related, .. } = self.diagnostics[at];
        let (line, declaration) = (outline.line(span.start), outline.declaration(span.start));
        let note = |doubted: &mut FxHashMap<&'d str, usize>, word| _ = doubted.entry(word).or_insert(root);

        match reach {
            Reach::Declaration if !self.declarations.contains_key(&declaration.start) => {
                self.declarations.insert(declaration.start, root);
                outline.declared_in(declaration).for_each(|name| note(&mut self.names, name));
                if code == Code::Syntax {
                    words(outline.slice(declaration)).for_each(|word| note(&mut self.undeclared, word));
                }
            }
            Reach::Spelling if self.misspelled.len() < MOST_SPELLINGS => {
                self.misspelled.push((outline.slice(span), root))
            }
            Reach::Scope => self.import = self.import.or(Some(root)),
            Reach::Rival => {
                for span in related.iter().map(|first| first.0).chain([span]) {
                    self.rivals.entry(outline.declaration(span.start).start).or_insert(root);
                }
            }
            _ if reach == Reach::Uses
                || code.is_of_kinds() && cause.is_some_and(|it| self.is_far(it, line)) =>
            {
                self.lines.entry(line.start).or_insert(root);
                if outline.slice(line).starts_with("instance") {
                    words(outline.slice(line)).for_each(|word| note(&mut self.undeclared, word));
                }
                outline.declared_in(line).for_each(|name| note(&mut self.names, name));
                if cause.is_some() {
                    outline
                        .declared_in(outline.line(declaration.start))
                        .for_each(|name| note(&mut self.names, name));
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
        if let Some(&rival) = self.rivals.get(&declaration.start).filter(|_| is_incomplete) {
            return Some(rival);
        } else if code == Code::Syntax && message.starts_with("this line is indented") {
            return self.declarations.get(&declaration.start).copied();
        } else if code.is_of_text() {
            return None;
        } else if code == Code::Ambiguous && message.contains("import") {
            return self.import;
        }
        let own = Span { end: span.end.min(line.end), ..span };
        let among =
            |doubted: &FxHashMap<&str, usize>, text| words(text).find_map(|word| doubted.get(word).copied());
        let whole = self.declarations.get(&declaration.start).copied();
        let undeclared = match code {
            Code::UnboundName | Code::NoSuchLabel => among(&self.undeclared, outline.slice(own)),
            // The class is the first word that is quoted.
            Code::NoInstance => {
                message.split(['`', ' ']).nth(4).and_then(|class| among(&self.undeclared, class))
            }
            _ => None,
        };
        let first_line = outline.slice(outline.line(declaration.start));
        if code == Code::UnboundName {
            let name = outline.slice(own);
            return undeclared
                .or(self.import)
                .or_else(|| among(&self.names, name))
                .or_else(|| self.near(name));
        } else if let Some(cause) = whole.or(undeclared).filter(|&cause| cause != at) {
            return Some(cause);
        } else if let Some(&cause) = self.lines.get(&line.start).filter(|&&cause| !self.is_far(cause, line)) {
            return (!code.is_of_kinds() || self.are_entangled(at, cause)).then_some(cause);
        }
        if matches!(code, Code::Overlap | Code::Duplicate | Code::BadDeclaration | Code::FalseAxiom) {
            return None;
        }
        // A kind error that does not name the declaration is its own, unless it is in a variable, whose kind comes from
        // the names around it, or the declaration could not be read.
        let around = [outline.slice(line), first_line].into_iter().find_map(|text| among(&self.names, text));
        let around = around.filter(|&cause| {
            !code.is_of_kinds() || reach == Reach::Uses || self.diagnostics[cause].code == Code::Syntax
        });
        let cause = among(&self.names, message).or_else(|| among(&self.names, outline.slice(own))).or(around);
        cause.or_else(|| self.near(words(first_line).next()?))
    }

    fn near(&self, name: &str) -> Option<usize> {
        let is_near = |written: &str| {
            written.len().abs_diff(name.len()) <= 1
                && name.len() > 3
                && strsim::osa_distance(written, name) == 1
        };
        self.misspelled.iter().find(|(written, _)| is_near(written)).map(|&(_, cause)| cause)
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
