//! `--explain` and `--latex`: the kernel's derivation for a query.

use expect_test::expect;

use crate::support::{root, run};

fn derivation(arguments: &[&str]) -> String {
    let report = run(root(), &[arguments, &["--format", "json"]].concat()).report();
    report["derivation"].as_str().expect("a derivation").to_owned()
}

#[test]
fn a_term_is_derived_with_its_patterns_and_types() {
    expect![[r#"
        fun (x : ?1) -> (x :> Int) + 1 : ?1 -> Int  [T_ABS]
        ├─ ?1 ⇒ Ty  [KSEHole]
        │  └─ Ty kind  [KFTy]
        ├─ ?1 ▷ x  [P_VAR]
        │  └─ ?1 ⇒ Ty  [as above]
        └─ (x :> Int) + 1 : Int  [T_OP]
           ├─ (x :> Int) : Int  [T_GRADUAL]
           │  ├─ Int ⇒ S(Int)  [k-con]
           │  └─ x : ?1  [T_VAR]
           └─ 1 : Int  [t-prm]
    "#]]
    .assert_eq(&derivation(&["type", "fun (x : ?) -> x + 1", "--explain"]));
}

#[test]
fn a_shared_type_is_derived_once() {
    let text = derivation(&["kind", "List Int -> List Int", "--explain"]);
    assert_eq!((text.matches("[K_APP]").count(), text.matches("[as above]").count()), (1, 1), "{text}");
}

#[test]
fn a_singleton_is_analyzed_against() {
    let text = derivation(&["kind", "List ?", "--against", "S(List Int)", "--explain"]);
    assert!(text.starts_with("List ?1 ⇐ S(List Int)  [KASubsume]") && text.contains("[KCSing]"), "{text}");
}

#[test]
fn latex_keeps_the_text_as_text() {
    expect![[r#"
        % \usepackage{amssymb, ebproof}
        \begin{prooftree}
          \infer{0}[\textsc{t-prm}]{\texttt{"\symbol{92}\symbol{92}input\symbol{123}x\symbol{125}"} \;:\; \texttt{Text}}
          \infer{0}[\textsc{t-prm}]{\texttt{"5\%\ of\ \symbol{36}\symbol{95}\symbol{94}\symbol{126}\#\&"} \;:\; \texttt{Text}}
          \infer{2}[\textsc{T\_TUPLE}]{\texttt{("\symbol{92}\symbol{92}input\symbol{123}x\symbol{125}",\ "5\%\ of\ \symbol{36}\symbol{95}\symbol{94}\symbol{126}\#\&")} \;:\; \texttt{(Text,\ Text)}}
        \end{prooftree}
    "#]].assert_eq(&derivation(&["type", r#"("\\input{x}", "5% of $_^~#&")"#, "--latex"]));
}

#[test]
fn latex_needs_only_the_standard_fonts() {
    expect![[r#"
        % \usepackage{amssymb, ebproof}
        \begin{prooftree}
          \infer{0}[\textsc{t-prm}]{\texttt{"é\ \ \ensuremath{\alpha}\ensuremath{\Omega}\ \ensuremath{\langle}U+540D\ensuremath{\rangle}\ -{}-"} \;:\; \texttt{Text}}
        \end{prooftree}
    "#]].assert_eq(&derivation(&["type", "\"é  αΩ 名 --\"", "--latex"]));
}

#[test]
fn a_deep_derivation_is_not_indented_without_end() {
    let text = derivation(&["kind", &format!("{}Int{}", "[".repeat(300), "]".repeat(300)), "--explain"]);
    let indentation = |line: &str| line.chars().take_while(|sign| " │├└─".contains(*sign)).count();
    assert!(text.lines().count() > 900 && text.lines().all(|line| indentation(line) < 200));
}
