//! Missing and unreachable arms, against trying every value.

use super::generate::Dice;
use super::runner::{Findings, for_all, require_equal};
use super::support::Source;

/// A type, by the forms of its values: the text of each with `$` for its parts, and their types.
#[derive(Clone, Debug)]
struct Type {
    text: String,
    forms: Vec<(&'static str, Vec<Type>)>,
}

/// A value or a pattern: the position of its form, and its parts. `None` is the wildcard.
#[derive(Clone, Debug)]
struct Tree(Option<usize>, Vec<Tree>);

fn generate_type(dice: &mut Dice, depth: usize) -> Type {
    if depth == 0 {
        return Type { text: "Bool".into(), forms: vec![("True", vec![]), ("False", vec![])] };
    }
    let (less, lesser) = (dice.below(depth), dice.below(depth));
    let (a, b) = (generate_type(dice, less), generate_type(dice, lesser));
    let (text, forms) = match dice.below(7) {
        0 => (format!("Maybe {}", a.text), vec![("Nothing", vec![]), ("Just $", vec![a])]),
        1 => (format!("{} + {}", a.text, b.text), vec![("Inl $", vec![a]), ("Inr $", vec![b])]),
        2 => (format!("<u : {}, v : {}>", a.text, b.text), vec![("`u $", vec![a]), ("`v $", vec![b])]),
        3 => (format!("{{u : {}, v : {}}}", a.text, b.text), vec![("{v = $, u = $}", vec![b, a])]),
        4 => {
            let empty = Type { text: String::new(), forms: vec![("Nil", vec![])] };
            (format!("Vec {} (S Z)", a.text), vec![("Cons $ $", vec![a, empty])])
        }
        _ => (format!("{}, {}", a.text, b.text), vec![("$, $", vec![a, b])]),
    };
    Type { text: format!("({text})"), forms }
}

fn values(ty: &Type) -> Vec<Tree> {
    let of_form = |(form, (_, parts)): (usize, &(_, Vec<Type>))| {
        parts.iter().fold(vec![Tree(Some(form), vec![])], |starts, part| {
            let extend = |start: &Tree, value: Tree| Tree(start.0, [&start.1[..], &[value]].concat());
            starts
                .iter()
                .flat_map(|start| values(part).into_iter().map(move |value| extend(start, value)))
                .collect()
        })
    };
    ty.forms.iter().enumerate().flat_map(of_form).collect()
}

fn generate_pattern(dice: &mut Dice, ty: &Type) -> (Tree, String) {
    if dice.one_in(4) {
        return (Tree(None, vec![]), "_".into());
    }
    let form = dice.below(ty.forms.len());
    let (parts, texts): (_, Vec<_>) =
        ty.forms[form].1.iter().map(|part| generate_pattern(dice, part)).unzip();
    let text = texts.iter().fold(ty.forms[form].0.to_owned(), |text, part| text.replacen('$', part, 1));
    (Tree(Some(form), parts), format!("({text})"))
}

fn matches(pattern: &Tree, value: &Tree) -> bool {
    pattern.0.is_none() || pattern.0 == value.0 && pattern.1.iter().zip(&value.1).all(|(p, v)| matches(p, v))
}

#[test]
fn warnings_are_exact() {
    let (mut findings, mut complete, mut wasteful) = (Findings::default(), 0, 0);
    for_all(1000, |dice| {
        let ty = generate_type(dice, 3);
        let (patterns, texts): (Vec<_>, Vec<_>) =
            (0..=dice.below(5)).map(|_| generate_pattern(dice, &ty)).unzip();
        let taken: Vec<_> =
            values(&ty).iter().map(|value| patterns.iter().position(|p| matches(p, value))).collect();
        // The match starts on line 2, and each arm has a line.
        let missing = taken.contains(&None).then_some(("missing-case", 2));
        let unreached = (0..patterns.len()).filter(|&arm| !taken.contains(&Some(arm)));
        let expected: Vec<_> =
            missing.into_iter().chain(unreached.map(|arm| ("unreachable-case", arm + 3))).collect();
        complete += usize::from(missing.is_none());
        wasteful += usize::from(expected.len() > 1);
        let arms: String = texts.iter().map(|text| format!("  | {text} -> 0\n")).collect();
        let source =
            Source::from(format!("import Library\ndef f (x : {}) : Int = case x of\n{arms}  end\n", ty.text));
        let outcome = source.verified().and_then(|report| {
            require_equal(
                "the warnings differ",
                report.diagnostics().map(|d| (d.code, d.span.start.line)).collect(),
                expected,
            )
        });
        findings.record(source, outcome);
    });
    findings.conclude();
    assert!(complete > 0 && wasteful > 0);
}
