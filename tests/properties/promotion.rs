//! The metatheory of System FC with promotion: substitution and homogeneity.

use super::generate::Dice;
use super::runner::{Failure, Findings, Outcome, for_all, require_equal};
use super::support::{Source, declared};
use crate::core::print::{Printer, Style};
use crate::core::*;

/// Each kind, with forms that have it. `$1` stands for a type of the kind at position 1, and `^1` for a
/// variable that is bound at that kind in the rest of the form.
#[rustfmt::skip]
const KINDS: [(&str, &[&str]); 6] = [
    ("Ty", &[
        "Int", "($1 $0)", "($2 $1)", "($0 -> $0)", "($0, $0)", "(Vec $0 $3)", "(Proxy $1)", "(Proxy $3)", "(Proxy $4)",
        "(forall (^0 : Ty). $0)", "(exists (^1 : Ty -> Ty). $0)", "(forall (^3 : Nat). $0)", "{u : $0}", "($3 ~ $3)",
        "($5 $3)", "($5 $1)", "(Elem $0)",
    ]),
    ("Ty -> Ty", &["List", "(Map $0)", "(fun (^0 : Ty) -> $0)", "(Box $1)", "($5 @Ty)"]),
    ("(Ty -> Ty) -> Ty", &["Fix", "(fun (^1 : Ty -> Ty) -> $0)", "($5 @(Ty -> Ty))"]),
    ("Nat", &["Z", "(S $3)", "(Plus $3 $3)", "((fun (^0 : Ty) -> $3) Int)"]),
    ("List Ty", &["'[Int]", "($0 :: $4)"]),
    ("forall k. k -> Ty", &["Proxy"]),
];

/// A type of one of [`KINDS`]. Binders are named by depth, and `a` may be among the variables.
fn kinded(dice: &mut Dice, kind: usize, mut variables: Vec<(String, usize)>, depth: usize) -> String {
    let fitting: Vec<_> = variables.iter().filter(|variable| variable.1 == kind).collect();
    if !fitting.is_empty() && (depth == 0 || dice.one_in(3)) {
        return dice.pick(&fitting).0.clone();
    }
    let mut form = if depth == 0 { KINDS[kind].1[0] } else { dice.pick(KINDS[kind].1) };
    let mut text = String::new();
    while let Some(at) = form.find(['$', '^']) {
        let part = usize::from(form.as_bytes()[at + 1] - b'0');
        text += &form[..at];
        if form[at..].starts_with('^') {
            variables.push((format!("x{}", variables.len()), part));
            text += &variables[variables.len() - 1].0;
        } else {
            text += &kinded(dice, part, variables.clone(), depth - 1);
        }
        form = &form[at + 2..];
    }
    text + form
}

/// Substitutes `Sigma` for the parameter of `Tau` in the core, and has the kernel check it as `Result`.
fn substitution_keeps_the_kind(source: &Source) -> Outcome {
    let report = source.error_free("a well-kinded type")?;
    let mut program = report.module.program.clone();
    let [tau, sigma] =
        ["Tau", "Sigma"].map(|name| match program.store.globals[declared(&report, name)].definition {
            Definition::Alias(body) => body,
            _ => panic!("`{name}` is an alias"),
        });
    let cx = &mut Plain::new(&mut program.store);
    let Node::Bind(_, binders, body) = cx.view(tau) else { panic!("`Tau` has a parameter") };
    let substituted = cx.instantiate(binders, body, sigma);
    let result = declared(&report, "Result");
    let written = cx.store.con(result);
    require_equal("it differs from substitution in the text", cx.equivalent(substituted, written), true)?;
    program.store.globals[result].definition = Definition::Alias(substituted);
    crate::kernel::verify(&mut program).map_err(|rejection| Failure::new(rejection.to_string()))
}

#[test]
fn lemma_4_3_substitution() {
    let mut findings = Findings::default();
    for_all(1000, |dice| {
        let (eta, kappa) = (dice.below(KINDS.len()), dice.below(KINDS.len() - 1));
        let (sigma, tau) =
            (kinded(dice, eta, Vec::new(), 2), kinded(dice, kappa, vec![("α".into(), eta)], 4));
        let (eta, kappa, result) = (KINDS[eta].0, KINDS[kappa].0, tau.replace('α', "Sigma"));
        let source = Source::from(format!(
            "import Library\ntype Sigma : {eta} = {sigma}\ntype Tau (α : {eta}) : {kappa} = {tau}\n\
             type Result : {kappa} = {result}\n"
        ));
        findings.record(source.clone(), substitution_keeps_the_kind(&source));
    });
    findings.conclude();
}

const GIVENS: &str = "import Library
family F (a : Ty) : Ty -> Ty
axiom Ax : forall a. F a ~ Map a
def proof (c0 : Int ~ Bool) (c1 : List ~ Set) (c2 : Z ~ S Z) (c3 : Proxy Int ~ Proxy List) (c4 : Vec Int Z ~ Vec Text Z)
  (c5 : (forall a. a -> Int) ~ (forall a. List a)) (c6 : Fix List ~ Fix Set) (c7 : Proxy Z ~ Proxy (S Z)) = co";

fn coercion(dice: &mut Dice, depth: usize) -> String {
    let kind = dice.below(KINDS.len() - 1);
    let ty = kinded(dice, kind, Vec::new(), 1);
    let choice = dice.below(if depth == 0 { 2 } else { 12 });
    let mut part = || coercion(dice, depth - 1);
    match choice {
        0 => format!("c{}", dice.below(8)),
        1 => format!("(refl {ty})"),
        2 => format!("(sym {})", part()),
        3 => format!("({} ; {})", part(), part()),
        4 | 5 => format!("({} {})", part(), part()),
        6 => format!("(forall (w : {}). {})", KINDS[kind].0, part()),
        7 => format!("({} @{ty})", part()),
        8 | 9 => format!("(nth {} {})", choice - 8, part()),
        10 => format!("((refl Proxy) @({}) {})", KINDS[kind].0, part()),
        _ => format!("(Ax {})", part()),
    }
}

/// The kernel compares the kinds of the sides at every step. Here they are synthesized again, from text.
#[test]
fn theorem_4_6_coercions_are_homogeneous() {
    let (mut findings, mut verdicts) = (Findings::default(), [0, 0]);
    for_all(1500, |dice| {
        let source = Source::from(format!("{GIVENS} {}\n", coercion(dice, 2)));
        let outcome = source.verified().and_then(|report| {
            verdicts[usize::from(report.has_errors())] += 1;
            let mut store = report.module.program.store.clone();
            let (ty, cx) =
                (store.globals[declared(&report, "proof")].classifier, &mut Plain::new(&mut store));
            let equality = cx.shape_of(ty).result;
            let Some((_, left, right)) = cx.as_equality(equality).filter(|_| !report.has_errors()) else {
                return Ok(());
            };
            let [left, right] = [left, right].map(|side| Printer::new(&store, Style::default()).ty(side));
            let text = format!("{GIVENS} c0\ntype Left = {left}\ntype Right = {right}\n");
            let kinds: Vec<_> =
                Source::from(text).error_free("a side")?.declarations().map(|d| d.classifier).collect();
            require_equal("the sides differ in kind", &kinds[kinds.len() - 2], &kinds[kinds.len() - 1])
        });
        findings.record(source, outcome);
    });
    findings.conclude();
    assert!(verdicts[0] < 4 * verdicts[1] && verdicts[1] < 4 * verdicts[0], "lopsided cases: {verdicts:?}");
}
