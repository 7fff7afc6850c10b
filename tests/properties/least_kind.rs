//! Where inference is inconclusive a declaration gets its least valid kind, as brute force finds it.

use super::generate::Dice;
use super::runner::{Findings, Outcome, for_all, require_equal};
use super::support::{Source, declared};
use crate::core::{Node, Store, Ty};

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Ty,
    Constraint,
    Arrow(Box<Kind>, Box<Kind>),
}

/// `Int`, `List`, the declared type itself and its parameters, in the order of [`NAMES`].
enum Type {
    Name(usize),
    Apply(Box<Type>, Box<Type>),
}

const NAMES: [&str; 6] = ["Int", "List", "T", "a", "b", "c"];

fn arrow(from: &Kind, to: &Kind) -> Kind {
    Kind::Arrow(Box::new(from.clone()), Box::new(to.clone()))
}

/// Definition 6, with `Ty` below every kind.
fn is_at_most(lower: &Kind, upper: &Kind) -> bool {
    match (lower, upper) {
        (Kind::Arrow(a, b), Kind::Arrow(c, d)) => is_at_most(a, c) && is_at_most(b, d),
        _ => *lower == Kind::Ty || lower == upper,
    }
}

fn kinds_with_arrows(count: usize) -> Vec<Kind> {
    let with_left = |left: usize| {
        let (lefts, rights) = (kinds_with_arrows(left), kinds_with_arrows(count - 1 - left));
        lefts.iter().flat_map(|from| rights.iter().map(move |to| arrow(from, to))).collect::<Vec<_>>()
    };
    if count == 0 { vec![Kind::Ty] } else { (0..count).flat_map(with_left).collect() }
}

fn kind_of<'k>(ty: &Type, names: &[&'k Kind]) -> Option<&'k Kind> {
    match ty {
        Type::Name(name) => Some(names[*name]),
        Type::Apply(function, argument) => match kind_of(function, names)? {
            Kind::Arrow(from, to) if **from == *kind_of(argument, names)? => Some(to),
            _ => None,
        },
    }
}

struct Declaration {
    /// `Ty` for a data type or struct, and `Constraint` for a class.
    result: Kind,
    fields: Vec<Type>,
}

impl Declaration {
    /// Its kind, if its parameters may have these.
    fn kind(&self, parameters: [&Kind; 3]) -> Option<Kind> {
        let own = parameters.iter().rfold(self.result.clone(), |result, parameter| arrow(parameter, &result));
        let list = arrow(&Kind::Ty, &Kind::Ty);
        let names = [[&Kind::Ty, &list, &own], parameters].concat();
        self.fields.iter().all(|field| kind_of(field, &names) == Some(&Kind::Ty)).then_some(own)
    }

    fn has_least_kind(&self, source: &Source, universe: &[Kind]) -> Outcome<bool> {
        let pairs = universe.iter().flat_map(|a| universe.iter().map(move |b| (a, b)));
        let mut valid = pairs.flat_map(|(a, b)| universe.iter().filter_map(move |c| self.kind([a, b, c])));
        let report = source.verified()?;
        if report.has_errors() {
            return require_equal("a valid kind is missed", valid.next(), None).map(|()| false);
        }
        let store = &report.module.program.store;
        let whole = store.globals[declared(&report, "T")].classifier;
        let mut rest = whole;
        let parameters = [(); 3].map(|()| {
            let Node::Arrow(parameter, result) = store.node(rest) else { panic!("too few parameters") };
            rest = result;
            read(store, parameter)
        });
        let found = read(store, whole);
        require_equal("the kind is not valid", self.kind(parameters.each_ref()).as_ref(), Some(&found))?;
        require_equal("the kind is not least", valid.find(|other| !is_at_most(&found, other)), None)
            .map(|()| true)
    }
}

fn read(store: &Store, kind: Ty) -> Kind {
    match store.node(kind) {
        Node::Star => Kind::Ty,
        Node::Constraint => Kind::Constraint,
        Node::Arrow(from, to) => arrow(&read(store, from), &read(store, to)),
        node => panic!("{node:?} is no mono-kind"),
    }
}

fn generate(dice: &mut Dice, depth: usize) -> (Type, String) {
    let name = *dice.pick(&[0, 1, 2, 3, 3, 3, 4, 4, 4, 5, 5, 5]);
    let count = match name {
        _ if depth == 0 => 0,
        0 | 1 => name,
        2 => 3,
        _ => dice.below(3),
    };
    (0..count).fold((Type::Name(name), NAMES[name].into()), |(function, text), _| {
        let depth = dice.below(depth);
        let (argument, more) = generate(dice, depth);
        (Type::Apply(Box::new(function), Box::new(argument)), format!("({text} {more})"))
    })
}

#[test]
fn the_defaulted_kind_is_the_least_valid_one() {
    let universe: Vec<Kind> = (0..=3).flat_map(kinds_with_arrows).chain([Kind::Constraint]).collect();
    let (mut findings, mut verdicts) = (Findings::default(), [0, 0]);
    for_all(400, |dice| {
        let (fields, texts): (Vec<_>, Vec<_>) = (0..=dice.below(2)).map(|_| generate(dice, 2)).unzip();
        let labelled: Vec<_> =
            texts.iter().enumerate().map(|(at, text)| format!("field{at} : {text}")).collect();
        let (result, text) = match dice.below(3) {
            0 => (Kind::Ty, format!("data T a b c = K {}", texts.join(" "))),
            1 => (Kind::Ty, format!("struct T a b c {{ {} }}", labelled.join(", "))),
            _ => (Kind::Constraint, format!("class T a b c {{ {} }}", labelled.join(", "))),
        };
        let source = Source::from(text);
        let outcome = Declaration { result, fields }.has_least_kind(&source, &universe);
        findings.record(source, outcome.map(|is_valid| verdicts[usize::from(is_valid)] += 1));
    });
    findings.conclude();
    assert!(verdicts[0] < 4 * verdicts[1] && verdicts[1] < 4 * verdicts[0], "lopsided cases: {verdicts:?}");
}
