//! The gradual guarantee: in a program without errors, `?` in place of any kind, type, term or coercion
//! gives a program without errors. `notes/rules.md` lists the exceptions.

use super::generate::typed::{self, Naming};
use super::generate::{edits, grammar};
use super::runner::{Findings, Outcome, for_all, sample};
use super::support::{Source, corpus};
use crate::Report;
use crate::core::{Node, Ty};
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
    // In `let rec f x = e`, the function is `x = e`, which is no phrase of the text.
    let binders = report
        .module
        .facts
        .iter()
        .filter(|fact| matches!(fact.subject, Subject::Binder { target: Target::Local(_), .. }));
    let is_phrase = |span: Span| binders.clone().all(|binder| binder.span.start != span.start);
    let phrases = edits::phrases(&report).into_iter().filter(|phrase| phrase.1 != 'P' && is_phrase(phrase.0));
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
    let has_only = |code| after.faults().iter().all(|fault| !fault.code.is_error() || fault.code == code);
    let is_signature = |written: &&Fact| {
        facts.iter().any(|binder| {
            matches!(binder.subject, Subject::Binder { target: Target::Global(_), .. })
                && written.subject == Subject::Type(binder.found)
        })
    };
    let was_a_signature_with_a_given = || {
        facts.iter().filter(is_signature).any(|signature| signature.span == removed)
            && before.text()[removed.range()].contains("=>")
    };
    // The parameters of a `def` are elaborated as a `fun`, which is no phrase of the text.
    has(Code::Syntax)
        || has_only(Code::NoInstance) && was_a_signature_with_a_given()
        || has_only(Code::TypeMismatch) && excuses_a_variable_twice(before)
        || has(Code::UnboundName) && binds_a_name_used_outside()
}

/// Whether a program with holes takes one type variable for two different types.
fn excuses_a_variable_twice(report: &Report) -> bool {
    let is_variable = |ty| matches!(report.module.program.store.node(ty), Node::Var(_));
    let terms = report.module.facts.iter().filter(|fact| fact.subject == Subject::Term);
    let claims: Vec<(Ty, Ty)> = terms
        .filter_map(|fact| Some((fact.found, fact.expected?)))
        .flat_map(|(found, expected)| [(found, expected), (expected, found)])
        .filter(|&(variable, other)| is_variable(variable) && other != variable && other != Ty::UNKNOWN)
        .collect();
    report.text().contains('?')
        && claims.iter().any(|first| claims.iter().any(|second| first.0 == second.0 && first.1 != second.1))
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
