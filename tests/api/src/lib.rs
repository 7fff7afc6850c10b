//! Uses lacuna as another crate does, so that nothing public is lost or changed unnoticed.
#![cfg(test)]

use lacuna::ide::{Edit, Editor, Level};
use lacuna::{
    Answer, Checker, Declaration, Diagnostic, Hole, HoleForm, HoleOrigin, InternalError, Position, Report,
    Severity, Sort, Span, Unknown, Variable,
};

fn text(report: &Report, span: Span) -> &str {
    &report.text()[span.start.offset..span.end.offset]
}

#[test]
fn text_goes_in_and_a_report_comes_out() {
    let report =
        lacuna::check("type Pair a = (a, a)\ndef f (n : Int) : Pair Int = (?left, m)\ndata T (a : ?)");
    let verdict: Result<(), InternalError> = report.verdict();
    assert_eq!((verdict, report.has_errors(), report.answer()), (Ok(()), true, None));

    let Declaration { name, sort, form, classifier, principal, arity, span, .. } =
        report.declarations().next().unwrap();
    assert_eq!((name.as_str(), sort, form, classifier.as_str()), ("Pair", Sort::Type, "type", "Ty -> Ty"));
    assert_eq!((principal.as_deref(), arity), (Some("S(fun a -> (a, a) : Ty -> Ty)"), Some(1)));
    let Position { line, column, offset, .. } = span.start;
    assert_eq!((line, column, offset), (1, 6, 5));

    let Hole { name, sort, form, origin, expected, scope, scope_elided, span, .. } =
        report.holes().next().unwrap();
    assert_eq!((name.as_str(), sort, expected.as_str()), ("?left", Sort::Term, "Int"));
    assert_eq!((form, origin), (HoleForm::Empty, HoleOrigin::Written));
    let [Variable { name, sort: Sort::Term, classifier, .. }] = &scope[..] else { panic!("{scope:?}") };
    assert_eq!((name.as_str(), classifier.as_str(), scope_elided), ("n", "Int", false));
    assert_eq!(text(&report, span), "?left");
    assert_eq!(report.kind_holes().map(|span| text(&report, span)).collect::<Vec<_>>(), ["?"]);

    let Diagnostic { severity, code, message, span, .. } = report.diagnostics().next().unwrap();
    assert_eq!((severity, code, text(&report, span)), (Severity::Error, "unbound-name", "m"));
    assert!(message.contains("`m`"));

    assert!(!lacuna::check(&report.core()).has_errors());
}

#[test]
fn assumptions_are_listed() {
    let report = lacuna::check(
        "family F a
         family Endless : Ty where | Endless = List Endless
         axiom A : F Int ~ Text
         val v : Int
         def d : Int = v",
    );
    let line = |lacuna::Assumption { name, form, classifier, span, .. }| {
        assert_eq!(text(&report, span), name);
        format!("{form} {name} : {classifier}")
    };
    let lines: Vec<_> = report.assumptions().map(line).collect();
    assert_eq!(lines, ["family Endless : Ty", "axiom A : F Int ~ Text", "val v : Int"]);
}

#[test]
fn files_are_read_with_their_imports() {
    let mut checker = Checker::new().include("../../src/driver");
    let report = checker.check_text("Main.lac", "import prelude\nimport Gone\ndef a = gone");
    assert_eq!((report.name(), report.diagnostics().count()), ("Main.lac", 1));
    let Unknown { reason, span, .. } = report.unknowns().next().unwrap();
    assert!(reason.contains("`Gone`") && text(&report, span) == "gone");

    checker.close("Main.lac");
    assert!(checker.check_file("Main.lac").is_err());

    let results = checker.check_files(&["../../src/driver/prelude.lac", "nowhere.lac"]);
    assert!(results[0].as_ref().is_ok_and(|report| !report.has_errors()) && results[1].is_err());
    assert_eq!(checker.check_file("nowhere.lac").unwrap_err().kind(), std::io::ErrorKind::NotFound);
}

#[test]
fn one_type_or_term_is_asked_about() {
    let mut checker = Checker::default().extension("Haskell2010");
    let haskell = checker.check_text("M.hs", "newtype Fix f = In (f (Fix f))");
    let Answer { classifier, .. } = checker.kind_of(&haskell, "Fix", None).answer().unwrap();
    assert_eq!(classifier, "(Type -> Type) -> Type");

    let lac = checker.check_text("a.lac", "def one = 1");
    let report = checker.type_of(&lac, "[one, ?]", Some("List Int"));
    assert_eq!((report.answer().unwrap().principal, report.holes().count()), (None, 1));
    assert!(checker.type_of(&report, "one", Some("Bool")).has_errors());
}

#[test]
fn an_editor_asks_about_positions() {
    let (path, source) = ("draft.lac", "def one = 1\ndef two : Int = one + ?");
    let mut editor = Editor::new();
    editor.set_text(path, source);
    let use_of_one = source.rfind("one").unwrap();
    assert_eq!(editor.notices(path)[0].level, Level::Hole);
    assert_eq!(editor.hover(path, use_of_one).unwrap().range, use_of_one..use_of_one + 3);
    assert_eq!(editor.definition(path, use_of_one).unwrap().range, 4..7);
    assert!(editor.completions(path, source.len()).iter().any(|item| item.name == "one" && item.fits));
    let edits = editor.rename(path, use_of_one, "unit").unwrap();
    assert_eq!(Edit::apply_all(&edits[0].edits, source), source.replace("one", "unit"));
}

#[test]
fn results_cross_threads() {
    fn shared<T: Send + Sync + 'static>(value: T) -> T {
        std::thread::spawn(|| value).join().unwrap()
    }
    let report = shared(shared(Checker::new()).check_text("a.lac", "def a = 1"));
    assert_eq!(report.clone().declarations().count(), 1);
}

#[test]
fn a_term_runs_around_its_holes() {
    use lacuna::{Binding, Failure, Limits, Location, Reached, Run, RunError};

    let (mut checker, mut limits) = (Checker::new(), Limits::default());
    (limits.steps, limits.memory, limits.output) = (1000, 1 << 20, 100);
    let module = checker.check_text("a.lac", "def f (n : Int) : Int = n / 0 + ?more");
    let run = checker.run(&module, "f 1", limits).unwrap();
    assert!(run.has_failed());
    let Run { term, result, cut, reached, failures, .. } = run;
    assert_eq!((term.text(), result.as_deref(), cut), ("f 1", Some("1 / 0 + ?more"), false));
    let Reached { name, count, visits, .. } = &reached[0];
    let Binding { name: variable, value, .. } = &visits[0][0];
    assert_eq!((name.as_str(), *count, variable.as_str(), value.as_str()), ("?more", 1, "n", "1"));
    let Failure { code, in_result, place: Location { path, span, .. }, .. } = &failures[0];
    assert_eq!(
        (*code, *in_result, path.as_str(), text(&module, *span)),
        ("arithmetic", true, "a.lac", "n / 0")
    );

    let haskell = checker.check_text("A.hs", "module A where");
    assert_eq!(checker.run(&haskell, "1", limits).err(), Some(RunError::Haskell));
}
