//! The gradual guarantee: in a program without errors, `?` in place of any kind, type, term or coercion
//! gives a program without errors. `notes/rules.md` lists the exceptions.

use super::generate::typed::{self, Naming};
use super::generate::{edits, grammar};
use super::runner::{Findings, Outcome, for_all, sample};
use super::support::{Source, corpus};
use crate::Report;
use crate::core::Ty;
use crate::diagnostic::Code;
use crate::elab::{Fact, Subject, Target};
use crate::source::Span;

pub fn survives_every_hole(source: &Source) -> Outcome {
    survives_holes(source, |places| places)
}

fn survives_holes(source: &Source, choose: fn(Vec<Span>) -> Vec<Span>) -> Outcome {
    let report = source.verified_with_facts()?;
    if report.has_errors() {
        return Ok(());
    }
    let phrases = edits::phrases(&report).into_iter().filter(|phrase| phrase.1 != 'P');
    for span in choose(phrases.map(|phrase| phrase.0).collect()) {
        let blurred = source.replace(span, " ? ");
        let after = blurred.verified().map_err(|failure| failure.detail(&blurred.text))?;
        if after.has_errors() && !is_exception(&report, span, &after) {
            let line = blurred.text[..span.start as usize].rfind('\n').map_or(0, |end| end + 1);
            let line = blurred.text[line..].lines().next().unwrap_or_default();
            let removed = format!("with `?` for {}: {line}", &source.text[span.range()]);
            return blurred
                .error_free("a blurred program")
                .map(drop)
                .map_err(|failure| failure.detail(removed));
        }
    }
    Ok(())
}

fn is_exception(before: &Report, removed: Span, after: &Report) -> bool {
    let is_inside = |span: Span| removed.start <= span.start && span.end <= removed.end;
    let facts = &before.module.facts;
    let binds_a_name_used_outside = || {
        facts.iter().any(|binder| {
            matches!(binder.subject, Subject::Binder { target, .. } if is_inside(binder.span)
                && facts.iter().any(|fact| fact.subject == Subject::Use(target) && !is_inside(fact.span)))
        })
    };
    let has = |code| after.faults().iter().any(|fault| fault.code == code);
    let core = |fact: &Fact| if let Subject::Type(core) = fact.subject { Some(core) } else { None };
    let replaced = facts.iter().filter(|fact| fact.span == removed).find_map(core).unwrap_or(Ty::SORT);
    let had_a_given = before.text()[removed.range()].contains("=>");
    let needs_a_closed_given = after.faults().iter().all(|fault| {
        let is_signature = |fact: &Fact| matches!(fact.subject, Subject::Binder { target: Target::Global(_), .. } if fact.found == replaced);
        !fault.code.is_error() || fault.code == Code::NoInstance && facts.iter().any(is_signature)
    });
    // The parameters of a `def` are elaborated as a `fun`, which is no phrase of the text.
    has(Code::Syntax)
        || had_a_given && needs_a_closed_given
        || has(Code::UnboundName) && binds_a_name_used_outside()
}

#[test]
fn in_the_corpus() {
    let mut findings = Findings::default();
    for source in corpus("lac") {
        findings.record(source.clone(), survives_holes(&source, |places| sample(places).collect()));
    }
    findings.conclude();
}

#[test]
fn in_well_typed_programs() {
    let mut findings = Findings::default();
    for_all(30, |dice| findings.test(typed::program(dice, Naming::Reused), survives_every_hole));
    findings.conclude();
}

#[test]
fn in_programs_from_the_grammar() {
    let mut findings = Findings::default();
    for_all(1500, |dice| findings.test(grammar::program(dice), survives_every_hole));
    findings.conclude();
}
