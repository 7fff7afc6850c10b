//! The stepper's primitives, and its results as text. A set or a map is a sorted list.

use std::cmp::Ordering;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::stepper::{Halt, inside, is_stuck, wrong_shape};
use super::untyped::Constant::{Float, Int, Symbol, Text};
use super::untyped::{Constant, Expr, Form, Tag, data, list, tag, truth};

/// Stands in a text for code that has not run, which the stepper does not print.
pub const ANYTHING: &str = "…";

/// Nothing if it is stuck.
pub fn perform(name: &str, operands: &[Expr]) -> Result<Option<Expr>, Halt> {
    if name.starts_with('?') || name == "error" {
        return Ok(None);
    } else if ["set", "map", "#set", "#map"].iter().any(|start| name.starts_with(start)) {
        return on_keys(name, operands);
    } else if name == "#value" {
        return plain(&operands[0]);
    } else if operands.iter().any(is_stuck) {
        return Ok(None);
    } else if let Some(sign) = name.strip_prefix("(%") {
        let indices: Vec<Expr> =
            operands.iter().map(plain).collect::<Result<Option<_>, _>>()?.unwrap_or_default();
        return Ok(perform(sign.trim_end_matches(')'), &indices)?.map(|result| match inside(&result) {
            Form::Data(truth, _) => data(tag("%Bool", truth.rank, &format!("%{}", truth.name)), []),
            _ => data(tag("%Int", 0, "%"), [result]),
        }));
    }
    let constant =
        |operand| if let Form::Constant(constant) = inside(operand) { Some(constant) } else { None };
    let constants: Vec<&Constant> = operands.iter().map_while(constant).collect();
    let test = |holds| Ok(Some(data(truth(holds), [])));
    let modulo = |m: &BigInt, n: &BigInt| (m % n + n) % n;
    let result = match (name, &constants[..]) {
        ("+", [Int(m), Int(n)]) => Int(m + n),
        ("-", [Int(m), Int(n)]) => Int(m - n),
        ("*", [Int(m), Int(n)]) => Int(m * n),
        ("/" | "mod", [Int(_), Int(n)]) if n.is_zero() => return Ok(None),
        ("/", [Int(m), Int(n)]) => Int((m - modulo(m, n)) / n),
        ("mod", [Int(m), Int(n)]) => Int(modulo(m, n)),
        ("==", [Int(m), Int(n)]) => return test(m == n),
        ("<", [Int(m), Int(n)]) => return test(m < n),
        ("<=", [Int(m), Int(n)]) => return test(m <= n),
        (">", [Int(m), Int(n)]) => return test(m > n),
        (">=", [Int(m), Int(n)]) => return test(m >= n),
        ("++", [Text(s), Text(t)]) => Text(format!("{s}{t}")),
        ("toFloat", [Int(n)]) => Float(n.to_f64().unwrap()),
        ("round", [Float(x)]) => match BigInt::from_f64(x.round_ties_even()) {
            Some(nearest) => Int(nearest),
            None => return Ok(None),
        },
        ("floatAdd", [Float(x), Float(y)]) => Float(x + y),
        ("floatSubtract", [Float(x), Float(y)]) => Float(x - y),
        ("floatMultiply", [Float(x), Float(y)]) => Float(x * y),
        ("floatDivide", [Float(x), Float(y)]) => Float(x / y),
        ("floatLess", [Float(x), Float(y)]) => return test(x < y),
        ("showInt", [Int(n)]) => Text(n.to_string()),
        ("showFloat", [Float(x)]) => Text(format!("{x:?}")),
        ("showSymbol", [Symbol(name)]) => Text(name.clone()),
        ("textLength", [Text(text)]) => Int(text.chars().count().into()),
        ("textEqual", [s @ Text(_), t @ Text(_)]) | ("symbolEqual", [s @ Symbol(_), t @ Symbol(_)]) => {
            return test(s == t);
        }
        _ => return wrong_shape(name),
    };
    Ok(Some(Rc::new(Form::Constant(result))))
}

fn plain(singleton: &Expr) -> Result<Option<Expr>, Halt> {
    match inside(singleton) {
        Form::Data(tag, fields) if tag.name == "%" => Ok(Some(Rc::clone(&fields[0]))),
        Form::Data(tag, fields) if tag.name.starts_with('%') => {
            let tag = Tag { family: tag.family[1..].into(), name: tag.name[1..].into(), ..tag.clone() };
            Ok(fields
                .iter()
                .map(plain)
                .collect::<Result<Option<Vec<_>>, _>>()?
                .map(|fields| data(tag, fields)))
        }
        _ if is_stuck(singleton) => Ok(None),
        _ => wrong_shape("#value"),
    }
}

/// Whether it is data all through.
pub fn is_key(value: &Expr) -> bool {
    match inside(value) {
        Form::Data(tag, fields) => fields[tag.hidden..].iter().all(is_key),
        form => matches!(form, Form::Constant(_)),
    }
}

fn order(left: &Expr, right: &Expr) -> Ordering {
    match (inside(left), inside(right)) {
        (Form::Data(first, lefts), Form::Data(second, rights)) if first == second => {
            let mut orders =
                lefts.iter().zip(rights).skip(first.hidden).map(|(left, right)| order(left, right));
            orders.find(|order| order.is_ne()).unwrap_or(lefts.len().cmp(&rights.len()))
        }
        (Form::Data(first, _), Form::Data(second, _)) => first.partial_cmp(second).unwrap(),
        (Form::Constant(first), Form::Constant(second)) => {
            first.partial_cmp(second).unwrap_or(Ordering::Equal)
        }
        (first, _) => {
            if let Form::Constant(_) = first {
                Ordering::Less
            } else {
                Ordering::Greater
            }
        }
    }
}

fn on_keys(name: &str, operands: &[Expr]) -> Result<Option<Expr>, Halt> {
    let (family, width) = if name.contains("map") { ("#map", 2) } else { ("#set", 1) };
    let (verb, trees) =
        (&name[3..], if name.starts_with('#') { 0 } else { 1 + usize::from(name == "setUnion") });
    let (given, trees) = operands.split_at(operands.len() - trees);
    let mut all: Vec<Expr> = Vec::new();
    for tree in trees {
        match inside(tree) {
            Form::Data(tag, fields) if tag.family == family => all.extend(fields.iter().cloned()),
            _ if is_stuck(tree) => return Ok(None),
            _ => return wrong_shape(name),
        }
    }
    if !given.iter().step_by(width).all(is_key) {
        return Ok(None);
    }
    let mut entries: Vec<&[Expr]> = all.chunks(width).collect();
    let found = given.first().and_then(|key| entries.iter().position(|entry| order(&entry[0], key).is_eq()));
    Ok(Some(match verb {
        "Member" => data(truth(found.is_some()), []),
        "Lookup" => match found {
            Some(found) => data(tag("Maybe", 1, "Just"), [Rc::clone(&entries[found][1])]),
            None => data(tag("Maybe", 0, "Nothing"), []),
        },
        "ToList" if width == 1 => list(all),
        "ToList" => list(entries.into_iter().map(|entry| data(tag("()", 0, ""), entry.to_vec())).collect()),
        _ => {
            match verb {
                "Delete" => _ = found.map(|found| entries.remove(found)),
                _ => entries.extend(given.chunks(width)),
            }
            entries.reverse();
            entries.sort_by(|left, right| order(&left[0], &right[0]));
            entries.dedup_by(|left, right| order(&left[0], &right[0]).is_eq());
            data(tag(family, 0, family), entries.concat())
        }
    }))
}

/// A final term as the evaluator prints it, but for parentheses and spaces.
pub fn text(value: &Expr) -> String {
    let joined = |parts: &[Expr], between: &str| parts.iter().map(text).collect::<Vec<_>>().join(between);
    crate::source::deep(|| match inside(value) {
        Form::Constant(Int(n)) => format!("{}{}", if n.is_negative() { "-" } else { "" }, n.abs()),
        Form::Constant(Float(x)) if x.is_finite() => format!("{x:?}"),
        Form::Constant(Text(text)) if !text.contains('\\') => format!("\"{text}\""),
        Form::Constant(Symbol(name)) => format!("'{name}"),
        Form::Data(tag, fields) => match &*tag.family {
            "List" => {
                let (mut items, mut rest) = (Vec::new(), value);
                while let Form::Data(_, link) = inside(rest)
                    && let [item, tail] = &link[..]
                {
                    items.push(Rc::clone(item));
                    rest = tail;
                }
                if is_stuck(rest) {
                    format!("{} :: {}", joined(&items, " :: "), text(rest))
                } else {
                    format!("[{}]", joined(&items, ", "))
                }
            }
            "()" | "#()" => format!("{} {}", tag.name, joined(fields, ", ")),
            "{}" => {
                let fields: Vec<_> = tag
                    .labels
                    .iter()
                    .zip(fields)
                    .map(|(label, it)| format!("{label} = {}", text(it)))
                    .collect();
                format!("{{{}}}", fields.join(", "))
            }
            "#set" => format!("#set[{}]", joined(fields, ", ")),
            "#map" => format!(
                "#map[{}]",
                fields.chunks(2).map(|entry| joined(entry, " := ")).collect::<Vec<_>>().join(", ")
            ),
            "pack" => format!("pack @{ANYTHING} {}", text(&fields[0])),
            "~" => format!("co {ANYTHING}"),
            _ => format!("{} {}", tag.name.replace("#Nil", "[]"), joined(&fields[tag.hidden..], " ")),
        },
        Form::Operation(name, operands) => match (name.chars().next(), &operands[..]) {
            _ if let Some(name) = name.strip_prefix("?val ") => name.into(),
            (Some('?'), [inside]) => format!("(| {} |)", text(inside)),
            (Some('?'), []) if !name[1..].starts_with(|first: char| first.is_ascii_digit()) => name.clone(),
            (Some('?' | '#' | '.'), _) => ANYTHING.into(),
            (Some(first), [left, right]) if !first.is_alphabetic() && first != '(' => {
                format!("{} {name} {}", text(left), text(right))
            }
            _ => format!("{name} {}", joined(operands, " ")),
        },
        _ => ANYTHING.into(),
    })
}

/// Whether the evaluator's text is one that the stepper's stands for.
pub fn describes(stepper: &str, evaluator: &str) -> bool {
    let [stepper, evaluator] = [stepper, evaluator].map(|text| text.replace(['(', ')', ' '], ""));
    let mut pieces: Vec<&str> = stepper.split(ANYTHING).collect();
    let Some(last) = pieces.pop().filter(|_| !pieces.is_empty()) else { return stepper == evaluator };
    let middle = evaluator.strip_prefix(pieces[0]).and_then(|rest| rest.strip_suffix(last));
    middle
        .and_then(|middle| pieces[1..].iter().try_fold(middle, |rest, piece| Some(rest.split_once(piece)?.1)))
        .is_some()
}
