//! What the uses of a name or hole say about a kind that is, in whole or in part, KHole.

use super::Paragraph;
use super::reading::excerpt;
use crate::driver::Module;
use crate::elab::{Gradual, KindAdvice, Subject, Target};
use crate::source::Span;

/// How many of the uses that disagree are shown.
const SHOWN_USES: usize = 6;

/// The type or variable whose kind the `?` at `span` is written in, and where it is named.
pub(super) fn owner(module: &Module, span: Span) -> Option<(Span, Target)> {
    let binders = module.facts.iter().filter(|fact| fact.span.end <= span.start).filter_map(|fact| {
        let Subject::Binder { target, .. } = fact.subject else { return None };
        let is_owner = match target {
            Target::Global(global) => module.store().globals[global].extent.encloses(span),
            Target::Var(_) => written_kind(module, fact.span).is_some_and(|kind| kind.encloses(span)),
            Target::Local(_) => false,
        };
        is_owner.then_some((fact.span, target))
    });
    binders.max_by_key(|&(span, _)| span)
}

/// The kind that follows the name at `binder` and a colon.
pub(super) fn written_kind(module: &Module, binder: Span) -> Option<Span> {
    let text = module.text().as_str();
    let rest =
        text.get(binder.end as usize..)?.trim_start().strip_prefix(module.style().colon())?.trim_start();
    let starts =
        (text.len() - rest.len()) as u32..=(text.len() - rest.trim_start_matches(['(', ' ']).len()) as u32;
    let kinds =
        module.facts.iter().filter(|fact| matches!(fact.subject, Subject::Kind(_))).map(|fact| fact.span);
    kinds
        .chain(module.kind_holes.iter().copied())
        .filter(|kind| starts.contains(&kind.start))
        .max_by_key(|kind| kind.end)
}

pub(super) fn suggestion(module: &Module, subject: Gradual) -> Option<KindAdvice> {
    subject.kind(module.store()).and_then(|_| module.advise(|advisor| advisor.suggest_kind(subject)))
}

pub(super) fn advice(module: &Module, subject: Gradual, name: &str) -> Vec<Paragraph> {
    match suggestion(module, subject) {
        None => Vec::new(),
        Some(KindAdvice::Suggested(kind)) => {
            vec![Paragraph::Prose(format!("The uses of `{name}` suggest the kind `{kind}`"))]
        }
        Some(KindAdvice::Disputed(uses)) => {
            let line = |(span, kind): &(Span, String)| {
                let (line, text) = (module.text().line_of(span.start) + 1, excerpt(module.slice(*span)));
                format!("{name} {} {kind}  -- line {line}: {text}", module.style().colon())
            };
            let lines: Vec<_> = uses.iter().take(SHOWN_USES).map(line).collect();
            vec![
                Paragraph::Prose(format!("The uses of `{name}` disagree:")),
                Paragraph::Code(lines.join("\n")),
            ]
        }
    }
}
