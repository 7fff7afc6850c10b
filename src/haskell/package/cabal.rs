//! Reads a `.cabal` file into its components, with common stanzas merged and conditionals decided.

use rustc_hash::FxHashMap;

use super::Component;
use super::condition::holds;
use crate::source::deep;

/// A line's indentation and text.
type Line<'t> = (usize, &'t str);

/// How many lines may be read in all, since a common stanza is read again at each import.
const FUEL: usize = 1_000_000;
const IMPORT_DEPTH: usize = 32;

pub(super) fn components(text: &str) -> Vec<Component> {
    let lines: Vec<Line<'_>> = text
        .lines()
        .map(|line| {
            (
                line.len() - line.trim_start().len(),
                line.trim_matches(|c: char| c.is_whitespace() || "{}".contains(c)),
            )
        })
        .filter(|(_, line)| !line.is_empty() && !line.starts_with("--"))
        .collect();
    let mut reader = Reader { flags: FxHashMap::default(), commons: FxHashMap::default(), fuel: FUEL };
    let mut stanzas = Vec::new();
    for (head, body) in entries(&lines) {
        let (keyword, name) = head.split_once(char::is_whitespace).unwrap_or((head, ""));
        let name = name.trim().to_lowercase();
        match keyword.to_lowercase().as_str() {
            "flag" => {
                let is_off =
                    |(_, line): &Line<'_>| line.to_lowercase().replace([' ', '\t'], "") == "default:false";
                reader.flags.insert(name, !body.iter().any(is_off));
            }
            "common" => drop(reader.commons.insert(name, body)),
            "library" => stanzas.push((true, body)),
            "executable" | "test-suite" | "benchmark" | "foreign-library" => stanzas.push((false, body)),
            _ => {}
        }
    }
    let component = |(is_library, body)| {
        let mut component = Component { is_library, ..Component::default() };
        reader.read(body, &mut component, 0);
        component
    };
    stanzas.into_iter().map(component).collect()
}

/// Each line with those indented under it.
fn entries<'l, 't>(mut lines: &'l [Line<'t>]) -> impl Iterator<Item = (&'t str, &'l [Line<'t>])> {
    std::iter::from_fn(move || {
        let (&(indentation, head), rest) = lines.split_first()?;
        let body;
        (body, lines) = rest.split_at(rest.iter().take_while(|(deeper, _)| *deeper > indentation).count());
        Some((head, body))
    })
}

struct Reader<'l, 't> {
    flags: FxHashMap<String, bool>,
    commons: FxHashMap<String, &'l [Line<'t>]>,
    fuel: usize,
}

impl Reader<'_, '_> {
    fn read(&mut self, lines: &[Line<'_>], component: &mut Component, depth: usize) {
        self.fuel = self.fuel.saturating_sub(lines.len() + 1);
        if self.fuel == 0 || depth > IMPORT_DEPTH {
            return;
        }
        let mut settled = false;
        for (head, body) in entries(lines) {
            let (keyword, rest) =
                head.split_at(head.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(head.len()));
            let keyword = keyword.to_lowercase();
            if let Some(first) = rest.trim_start().strip_prefix(':') {
                let value = body.iter().fold(first.to_owned(), |value, (_, line)| value + " " + line);
                if keyword != "import" {
                    component.set(&keyword, &value);
                    continue;
                }
                for name in super::words(&value) {
                    let common = self.commons.get(&name.to_lowercase()).copied().unwrap_or_default();
                    self.read(common, component, depth + 1);
                }
            } else if matches!(&*keyword, "if" | "elif" | "else") {
                settled &= keyword != "if";
                if !settled && (keyword == "else" || holds(rest, &self.flags)) {
                    settled = true;
                    deep(|| self.read(body, component, depth));
                }
            }
        }
    }
}
