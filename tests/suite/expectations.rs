//! Comments in a program that say what its report must hold. Several may follow each other on a line.
//!
//! | comment | means |
//! | --- | --- |
//! | `--: error CODE`, `--: warning CODE` | one starts on this line; without `CODE`, of any code |
//! | `--: NAME : X` | the declaration has the kind or type `X` |
//! | `--: principal NAME : X` | the alias has the principal kind `X` |
//! | `--: hole ?NAME : X` | Δ gives the hole the kind or type `X` |
//! | `--: marked : X` | a non-empty hole of kind or type `X` starts on this line |
//!
//! A diagnostic that no comment asks for is a fault. `X` is compared up to spacing, the names of quantified
//! variables and the numbers of holes.

use serde_json::{Value, json};

pub const MARKER: &str = "--:";

/// Each way in which the report falls short, after its line number.
pub fn faults(source: &str, report: &Value) -> Vec<String> {
    let mut faults = Vec::new();
    let mut unclaimed: Vec<&Value> = items(report, "diagnostics").collect();
    for (line, text) in (1..).zip(source.lines()) {
        for wish in text.split(MARKER).skip(1).map(str::trim) {
            let (word, code) = wish.split_once(' ').unwrap_or((wish, ""));
            if matches!(word, "error" | "warning") && !code.starts_with(':') {
                let is_it = |found: &&Value| {
                    found["severity"] == word
                        && line_of(found) == line
                        && (code.is_empty() || found["code"] == code)
                };
                match unclaimed.iter().position(is_it) {
                    Some(index) => _ = unclaimed.remove(index),
                    None => faults.push(format!("{line}: no {wish}")),
                }
                continue;
            }
            let (subject, wanted) = wish.split_once(" : ").unwrap_or_else(|| panic!("cannot read `{wish}`"));
            let found = offered(report, line, subject);
            if !found.iter().any(|found| normal(found) == normal(wanted)) {
                faults.push(format!("{line}: wanted {wish}, found {found:?}"));
            }
        }
    }
    faults.extend(
        unclaimed
            .iter()
            .map(|found| format!("{}: unexpected {}: {}", line_of(found), found["code"], found["message"])),
    );
    faults
}

fn items<'r>(report: &'r Value, list: &str) -> impl Iterator<Item = &'r Value> + use<'r> {
    report[list].as_array().unwrap().iter()
}

fn line_of(item: &Value) -> u64 {
    item["span"]["start"]["line"].as_u64().unwrap()
}

/// What the report says of the subject of one expectation.
fn offered<'r>(report: &'r Value, line: u64, subject: &str) -> Vec<&'r str> {
    let (list, name, field) = match subject.split_whitespace().collect::<Vec<_>>()[..] {
        ["marked"] => ("holes", None, "expected"),
        ["hole", name] => ("holes", Some(name), "expected"),
        ["principal", name] => ("declarations", Some(name), "principal"),
        [name] => ("declarations", Some(name), "classifier"),
        _ => panic!("cannot read `{subject}`"),
    };
    let is_it = |item: &&Value| match name {
        Some(name) => item["name"] == name,
        None => item["form"] == "non-empty" && line_of(item) == line,
    };
    items(report, list).filter(is_it).filter_map(|item| item[field].as_str()).collect()
}

/// The tokens, with quantified variables numbered and the numbers of holes left out.
fn normal(text: &str) -> Vec<String> {
    let is_word = |character: char| character.is_alphanumeric() || "_'?".contains(character);
    let spaced: String =
        text.chars().map(|c| if is_word(c) { c.to_string() } else { format!(" {c} ") }).collect();
    let (mut bound, mut is_binding) = (Vec::new(), false);
    for token in spaced.split_whitespace() {
        match token {
            "forall" | "exists" | "." => is_binding = token != ".",
            _ if is_binding && token.starts_with(char::is_lowercase) && !bound.contains(&token) => {
                bound.push(token)
            }
            _ => {}
        }
    }
    let rename = |token: &str| match bound.iter().position(|&name| name == token) {
        Some(index) => format!("${index}"),
        None if token.strip_prefix('?').is_some_and(|number| number.parse::<u32>().is_ok()) => "?".to_owned(),
        None => token.to_owned(),
    };
    spaced.split_whitespace().map(rename).collect()
}

#[test]
fn an_unmet_expectation_and_an_unasked_error_are_faults() {
    let span = json!({"start": {"line": 1}});
    let report = json!({
        "declarations": [{"name": "f", "classifier": "forall a b. a -> ?2", "span": span}],
        "holes": [],
        "diagnostics": [{"severity": "error", "code": "syntax", "message": "m", "span": span}],
    });
    assert_eq!(faults("--: f : forall x y. x->? --: error syntax", &report), [""; 0]);
    assert_eq!(faults("--: f : forall x y. y -> ? --: error", &report).len(), 1);
    assert_eq!(faults("--: error --: marked : Int", &report).len(), 1);
    assert_eq!(faults("--: error duplicate", &report).len(), 2);
    assert_eq!(faults("\n--: error syntax", &report).len(), 2);
}
