//! What holds of running: safety, agreement with a plain stepper, filling a hole before or after a run, and
//! the dynamic gradual guarantee. Each is tested on every definition of a program.

mod operations;
mod stepper;
mod untyped;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use super::generate::edits;
use super::generate::typed::{self, Naming};
use super::runner::{Failure, Findings, Outcome, for_all, require_equal, sample};
use super::support::{Source, corpus, declared};
use crate::core::{Definition, Global, Term};
use crate::elab::{Subject, Target};
use crate::source::Span;
use crate::{Limits, Report, Run};
use operations::{describes, text};
use stepper::{Halt, Stepper};
use untyped::Form;

const LIMITS: Limits = Limits { steps: 100_000, memory: 1 << 24, output: 20_000 };
const STEPS: usize = 50_000;

thread_local! {
    /// How many results a property has compared, since most of them have to pass over some.
    static COMPARED: Cell<usize> = const { Cell::new(0) };
}

fn count() {
    COMPARED.set(COMPARED.get() + 1);
}

/// Tests a property on the corpus and on well-typed programs, and on so many of those with mistakes.
fn holds(property: fn(&Source) -> Outcome, good: u64, mistaken: u64) {
    let mut findings = Findings::default();
    corpus("lac").into_iter().for_each(|source| findings.record(source.clone(), property(&source)));
    for_all(good, |dice| findings.test(typed::program(dice, Naming::Reused), property));
    for_all(mistaken, |dice| {
        let source = Source::from(typed::program(dice, Naming::Distinct));
        findings.test(edits::graft(dice, &source, &source.phrases()), property);
    });
    findings.conclude();
    println!("{} results compared", COMPARED.get());
    assert!(COMPARED.get() as u64 >= good / 4, "only {} results were compared", COMPARED.get());
}

fn run(report: &Report, global: Global) -> Outcome<Run> {
    report.run(global, LIMITS, &AtomicBool::new(false)).map_err(|error| Failure::new(error.to_string()))
}

/// Each definition that has a whole result, with its name, its run and that result.
fn results(report: &Report) -> Outcome<Vec<(String, Global, Run, String)>> {
    let (program, mut found) = (&report.module.program, Vec::new());
    for &global in &program.declarations {
        let info = &program.store.globals[global];
        if let Definition::Term(_) = info.definition {
            let (name, run) = (program.store.text(info.name).to_owned(), run(report, global)?);
            found.extend(
                run.result
                    .clone()
                    .filter(|result| !run.cut && *result != name)
                    .map(|it| (name, global, run, it)),
            );
        }
    }
    Ok(found)
}

fn has(run: &Run, code: &str) -> bool {
    run.failures.iter().any(|failure| failure.code == code)
}

fn is_finished(report: &Report) -> bool {
    !report.has_errors() && report.holes().next().is_none() && report.kind_holes().next().is_none()
}

fn type_of(report: &Report, name: &str) -> String {
    report.declarations().filter(|it| it.name == name && it.form == "def").map(|it| it.classifier).collect()
}

/// The program with one more definition, `probe'`, if that has no errors either.
fn with_probe(source: &Source, ty: &str, term: &str) -> Outcome<Report> {
    source.with_text(format!("{}\ndef probe' : {ty} = {term}\n", source.text)).error_free("a result")
}

fn is_safe(source: &Source) -> Outcome {
    let report = source.verified()?;
    // The generator's axioms are true, and its `val`s only wait.
    let may_lie = source.text.contains("axiom") && !source.text.starts_with("import Library");
    if !is_finished(&report) || may_lie || source.text.contains("??") {
        return Ok(());
    }
    for (name, global, run, result) in results(&report)? {
        let stepped = Stepper::new(&report, None).run(Rc::new(Form::Global(0, global)), STEPS);
        if has(&run, "wrong-shape") || has(&run, "failed-cast") || matches!(stepped, Err(Halt::WrongShape(_)))
        {
            return Err(Failure::new("a value has the wrong shape").detail(format!("{name} gives {result}")));
        }
        // Code is printed without its types, on which checking it may depend.
        let ty = type_of(&report, &name);
        let is_data = stepped.is_ok_and(|stepped| operations::is_key(&stepped));
        if is_data && !result.contains("@_") && with_probe(source, &ty, &name).is_ok() {
            with_probe(source, &ty, &result)
                .map_err(|failure| failure.detail(format!("{name} gives {result}")))?;
            count();
        }
    }
    Ok(())
}

#[test]
fn a_finished_program_does_not_go_wrong() {
    holds(is_safe, 100, 100);
}

fn require_described(name: &str, stepped: Result<untyped::Expr, Halt>, result: &str) -> Outcome {
    let stepped = match stepped {
        Ok(stepped) => text(&stepped),
        Err(Halt::OutOfSteps) => return Ok(()),
        Err(Halt::WrongShape(what)) => format!("the wrong shape: {what}"),
    };
    count();
    // The stepper writes no module after a hidden name.
    if describes(&stepped, &result.replace("#\"Prelude\"", "")) {
        return Ok(());
    }
    Err(Failure::new("the stepper differs").detail(format!("{name} gives {result}\nand steps to {stepped}")))
}

fn agrees_with_the_stepper(source: &Source) -> Outcome {
    let report = source.verified()?;
    let mut stepper = Stepper::new(&report, None);
    let mut results = results(&report)?
        .into_iter()
        .filter(|(_, _, run, _)| !has(run, "failed-cast") && !has(run, "wrong-shape"));
    results.try_for_each(|(name, global, _, result)| {
        require_described(&name, stepper.run(Rc::new(Form::Global(0, global)), STEPS), &result)
    })
}

#[test]
fn the_evaluator_agrees_with_the_stepper() {
    holds(agrees_with_the_stepper, 200, 200);
}

/// The stepper takes any term for a hole, whose filling gathers the values of its variables on the way.
fn steps_on_when_filled(source: &Source) -> Outcome {
    let report = source.verified()?;
    let results = if is_finished(&report) { results(&report)? } else { Vec::new() };
    let terms = report.module.program.terms.terms.iter();
    let terms: Vec<_> = terms.filter(|(_, term)| !matches!(term, Term::Record(..))).map(|it| it.0).collect();
    for &term in terms.iter().skip(terms.len() / 4).step_by(terms.len() / 2 + 1) {
        for (name, global, _, result) in &results {
            let mut stepper = Stepper::new(&report, Some(term));
            let around = stepper.run(Rc::new(Form::Global(0, *global)), STEPS);
            let filled = around.map(|around| stepper.fill(&around));
            require_described(name, filled.and_then(|filled| stepper.run(filled, STEPS)), result)?;
        }
    }
    Ok(())
}

#[test]
fn an_open_term_fills_a_hole_before_or_after_the_steps() {
    holds(steps_on_when_filled, 200, 0);
}

/// A few phrases of one sort, spread over the program.
fn places(report: &Report, sort: char) -> Vec<Span> {
    let all: Vec<Span> =
        edits::phrases(report).into_iter().filter(|phrase| phrase.1 == sort).map(|it| it.0).collect();
    if all.len() > 200 {
        sample(all).collect()
    } else {
        all.iter().copied().step_by(all.len() / 4 + 1).collect()
    }
}

/// The evaluator's result is text, in which a closed term can take the place of the hole.
fn runs_on_when_filled(source: &Source) -> Outcome {
    let report = source.verified_with_facts()?;
    let values = if is_finished(&report) { values(&report)? } else { Vec::new() };
    let uses =
        report.module.facts.iter().filter(
            |fact| matches!(fact.subject, Subject::Use(target) if !matches!(target, Target::Global(_))),
        );
    for span in places(&report, 'E')
        .into_iter()
        .filter(|span| !values.is_empty() && !uses.clone().any(|it| span.encloses(it.span)))
    {
        let unfinished = source.replace(span, " ?fill ").verified()?;
        for (name, value) in values.iter().filter(|_| !unfinished.has_errors()) {
            let around = run(&unfinished, declared(&unfinished, name))?.result.unwrap_or_default();
            let filled = around.replace("?fill", &format!("({})", &source.text[span.range()]));
            if filled != around
                && let Ok(resumed) = with_probe(source, &type_of(&report, name), &filled)
                && is_finished(&resumed)
            {
                let result = run(&resumed, declared(&resumed, "probe'"))?.result;
                require_equal("running on gives another value", result.as_ref(), Some(value))
                    .map_err(|it| it.detail(around))?;
                count();
            }
        }
    }
    Ok(())
}

/// The definitions that run to data, in which nothing is stuck.
fn values(report: &Report) -> Outcome<Vec<(String, String)>> {
    let is_value = |global| {
        let stepped = Stepper::new(report, None).run(Rc::new(Form::Global(0, global)), STEPS);
        stepped.is_ok_and(|stepped| operations::is_key(&stepped))
    };
    let results = results(report)?
        .into_iter()
        .filter(|(_, global, _, result)| !result.contains("pack") && is_value(*global));
    Ok(results.map(|(name, _, _, result)| (name, result)).collect())
}

#[test]
fn a_closed_term_fills_a_hole_before_or_after_the_run() {
    holds(runs_on_when_filled, 100, 0);
}

/// Whether it only waits, in a program with a constructor whose type no longer says how many fields it has.
fn hides_fields(report: &Report, run: &Run) -> bool {
    let is_open_ended = |ty: &str| ty.rsplit("-> ").next().is_some_and(|end| end.contains('?'));
    run.failures.is_empty()
        && report.declarations().any(|it| it.form == "constructor" && is_open_ended(&it.classifier))
}

fn keeps_its_values(source: &Source) -> Outcome {
    let report = source.verified_with_facts()?;
    let values = if report.has_errors() { Vec::new() } else { values(&report)? };
    for span in places(&report, 'T').into_iter().filter(|_| !values.is_empty()) {
        let blurred = source.replace(span, " ? ").verified()?;
        for (name, value) in values.iter().filter(|_| !blurred.has_errors()) {
            // A type that chose an instance leaves a hole for the evidence.
            let after = run(&blurred, declared(&blurred, name))?;
            if after.reached.is_empty() && !hides_fields(&blurred, &after) {
                let removed =
                    format!("{name}, with `?` for {} at {}", &source.text[span.range()], span.start);
                require_equal("a value changes", after.result.as_ref(), Some(value))
                    .map_err(|it| it.detail(removed))?;
                count();
            }
        }
    }
    Ok(())
}

#[test]
fn a_hole_for_a_type_changes_no_value() {
    holds(keeps_its_values, 100, 0);
}
