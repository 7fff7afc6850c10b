//! Theorems 1 to 5 of Hazel's kind system, against a naive declarative checker.

use super::declarative::{Context, Kind, Type};
use super::fingerprint::meaning;
use super::generate::{Dice, grammar};
use super::runner::{Failure, Findings, for_all, require_equal};
use super::support::{Source, declared};
use crate::Report;
use crate::core::{Definition, Node, Store, Ty};

/// `τ ⇒` or `τ ⇐ κ`, as an alias `Q` after the declarations of Φ.
fn question(context: &str, ty: &str, against: Option<&str>) -> Source {
    let annotation = against.map_or(String::new(), |kind| format!(": {kind} "));
    format!("{context}\ntype Q {annotation}= {ty}\n").into()
}

/// A question about any type of the whole language.
fn any_question(dice: &mut Dice) -> (String, Option<String>) {
    let ty = grammar::phrase(dice, 'T', 3);
    (ty, dice.one_in(2).then(|| grammar::phrase(dice, 'K', 2)))
}

const CONTEXT: &str = "import Library\ndata a\ntype b = List a\ndata f x\ntype n = Z\ntype i = 1";

#[test]
fn theorem_1_well_kinded_elaboration() {
    let mut findings = Findings::default();
    for_all(2000, |dice| {
        let (ty, against) = any_question(dice);
        findings.test(question(CONTEXT, &ty, against.as_deref()), |source| source.verified().map(drop));
    });
    findings.conclude();
}

/// Each core type that the rules give a kind is the elaboration of some text: its own.
#[test]
fn theorem_2_elaborability() {
    let (mut findings, mut holes) = (Findings::default(), 0);
    for_all(1000, |dice| {
        let context = Context::generate(dice);
        let (ty, kind) = context.judgement(dice);
        if context.has_kind(&ty, &kind) {
            let source = question(&context.to_string(), &ty.to_string(), Some(&kind.to_string()));
            let outcome = source.error_free("a well-kinded type").and_then(|report| {
                holes += report.holes().count();
                require_equal("it elaborates to another type", body(&report).0, ty.without_parked_errors())
            });
            findings.record(source, outcome);
        }
    });
    findings.conclude();
    assert!(holes > 0);
}

/// The kind, the core and Δ depend on Φ and the text alone: not on what else has been elaborated.
#[test]
fn theorem_3_type_elaboration_unicity() {
    let mut findings = Findings::default();
    for_all(500, |dice| {
        let (ty, against) = any_question(dice);
        let noise = "def other = fun x -> Cons x Nil\ndata Other g x = Other (g x) (Proxy Z)";
        let sources =
            [format!("{CONTEXT}\n{noise}"), CONTEXT.into()].map(|c| question(&c, &ty, against.as_deref()));
        let outcome = || {
            let mut results = [meaning(&sources[0].verified()?), meaning(&sources[1].verified()?)];
            results[0].retain(|(name, _)| !name.eq_ignore_ascii_case("other"));
            require_equal("two elaborations differ", &results[0], &results[1])
        };
        findings.record(sources[0].clone(), outcome());
    });
    findings.conclude();
}

#[test]
fn theorem_4_kind_synthesis_precision() {
    let mut findings = Findings::default();
    for_all(1000, |dice| {
        let context = Context::generate(dice);
        let (ty, kind) = context.judgement(dice);
        let analysis = question(&context.to_string(), &ty.to_string(), Some(&kind.to_string()));
        if analysis.verified().is_ok_and(|report| !report.has_errors()) {
            let outcome = question(&context.to_string(), &ty.to_string(), None).error_free("synthesis");
            let outcome = outcome.and_then(|report| {
                let (core, base) = body(&report);
                let principal = Kind::Singleton(Box::new(core), Box::new(base));
                require_equal("the principal kind is no subkind", context.is_subkind(&principal, &kind), true)
            });
            findings.record(analysis, outcome);
        }
    });
    findings.conclude();
}

#[test]
fn theorem_5_kind_analysis_soundness_and_completeness() {
    let (mut findings, mut verdicts) = (Findings::default(), [0, 0]);
    for_all(3000, |dice| {
        let context = Context::generate(dice);
        let (ty, kind) = context.judgement(dice);
        let source = question(&context.to_string(), &ty.to_string(), Some(&kind.to_string()));
        let is_derivable = context.has_kind(&ty, &kind);
        verdicts[usize::from(is_derivable)] += 1;
        let outcome = source.verified().and_then(|report| match (report.has_errors(), is_derivable) {
            (false, false) => Err(Failure::new("5.1: analysis accepts what cannot be derived")),
            (true, true) => Err(Failure::new("5.2: analysis refuses what can be derived")),
            _ => Ok(()),
        });
        findings.record(source, outcome);
    });
    findings.conclude();
    assert!(verdicts[0] < 4 * verdicts[1] && verdicts[1] < 4 * verdicts[0], "lopsided cases: {verdicts:?}");
}

/// The core of `Q` and its base kind, in the declarative checker's terms.
fn body(report: &Report) -> (Type, Kind) {
    let store = &report.module.program.store;
    let info = &store.globals[declared(report, "Q")];
    let Definition::Alias(body) = info.definition else { panic!("`Q` is an alias") };
    (read_type(store, body), read_kind(store, info.classifier))
}

fn read_kind(store: &Store, kind: Ty) -> Kind {
    match store.node(kind) {
        Node::Star => Kind::Ty,
        Node::KHole => Kind::Hole,
        Node::Arrow(from, to) => {
            Kind::Arrow(Box::new(read_kind(store, from)), Box::new(read_kind(store, to)))
        }
        node => panic!("{node:?} is not among Hazel's kinds"),
    }
}

fn read_type(store: &Store, ty: Ty) -> Type {
    let part = |ty| Box::new(read_type(store, ty));
    match store.node(ty) {
        Node::Con(global) => Type::Name(store.text(store.globals[global].name).into()),
        Node::Apply(function, argument) => match (read_type(store, function), part(argument)) {
            (Type::Apply(head, left), right) if *head == Type::Name("(+)".into()) => {
                Type::Binary("+", left, right)
            }
            (function, argument) => Type::Apply(Box::new(function), argument),
        },
        Node::Arrow(from, to) => Type::Binary("->", part(from), part(to)),
        Node::Hole(_, _, None) => Type::Hole,
        Node::Hole(_, _, Some(_)) => Type::Parked(Box::new(Type::Hole)),
        Node::Cast(inner, _) => read_type(store, inner),
        node => panic!("{node:?} is not among Hazel's types"),
    }
}
