//! The language server under a typist: from a key to its diagnostics, and memory over many edits.

#[path = "../suite/lsp/client.rs"]
mod client;

use std::path::Path;
use std::time::Instant;
use std::{fs, io};

use serde_json::json;

use crate::real;
use crate::shapes::Shape;
use client::{Client, change, frame, position};

/// A shape, the size that makes it 2,000 lines long, its language, and the line to type.
pub const SESSIONS: [(&str, usize, &str, &str); 2] = [
    ("terms", 500, "lac", "def typed (l : List Int) : Int = case m7 h7 l of | x :: _ -> h9 x | [] -> ? end"),
    ("decls", 334, "hs", "data Typed f a = Typed (T7 f a) (W9 T9 Maybe _)"),
];

pub const COLUMNS: &[&str] = &[
    "typing into",
    "lines",
    "first diagnostics",
    "edits",
    "median",
    "95th percentile",
    "memory after a tenth",
    "at the end",
];

/// Text that is typed between two others and rubbed out again, one key at a time, over and over.
#[derive(Clone, Copy)]
pub struct Typing {
    before: &'static str,
    keys: &'static str,
    after: &'static str,
    edits: usize,
}

pub const IN_PACKAGE: [(&str, Typing); 2] = [
    (
        "a body",
        Typing {
            before: "typed :: [Int] -> Int\ntyped numbers = ",
            keys: "sum [number * 2 | number <- numbers, number > 0] + length (show numbers)",
            after: "",
            edits: 10_000,
        },
    ),
    (
        "a signature",
        Typing {
            before: "typed :: ",
            keys: "[Int] -> Maybe (Int, Bool)",
            after: "\ntyped = undefined",
            edits: 500,
        },
    ),
];

pub fn in_shape(shape: &Shape, size: usize, keys: &'static str, folder: &Path) -> io::Result<String> {
    let text = fs::read_to_string(shape.generate(size, folder)?)?;
    let typing = Typing { before: "", keys, after: "", edits: 2_000 };
    keystrokes(&format!("untitled:typed.{}", shape.extension), &text, |_| true, typing)
}

/// Types into the longest module of a package that has no preprocessor's directive, which may hide a line.
pub fn in_package(package: &Path, typing: Typing) -> io::Result<String> {
    let mut modules = real::modules(&package.canonicalize()?)?;
    let is_plain = |path: &Path| fs::read_to_string(path).is_ok_and(|text| !text.contains("\n#"));
    modules.retain(|(path, _)| is_plain(path));
    let (path, _) =
        modules.iter().max_by_key(|(_, lines)| lines).ok_or(io::Error::other("it has no module"))?;
    let is_signature = |line: &str| line.starts_with(char::is_lowercase) && line.contains(" :: ");
    keystrokes(&format!("file://{}", path.display()), &fs::read_to_string(path)?, is_signature, typing)
}

/// Types on a new line, before the first that `is_place` accepts in the second half of the text.
fn keystrokes(uri: &str, text: &str, is_place: fn(&str) -> bool, typing: Typing) -> io::Result<String> {
    let Typing { before, keys, after, edits } = typing;
    let (mut lines, around): (Vec<_>, _) = (text.lines().collect(), [before, after].concat());
    let count = lines.len();
    let place = (count / 2..count).find(|&line| is_place(lines[line])).unwrap_or(count);
    lines.insert(place, &around);
    let start = Instant::now();
    let (mut client, _) = Client::start(json!({"capabilities": {}}));
    client.open(uri, "", &lines.join("\n"));
    let first = start.elapsed().as_secs_f64() * 1e3;

    let (line, column) =
        (place + before.matches('\n').count(), before.rsplit('\n').next().map_or(0, str::len));
    let at = |key| position(line, column + key);
    let typed = (0..keys.len()).map(|key| ([at(key), at(key)], &keys[key..=key]));
    let erased = (0..keys.len()).rev().map(|key| ([at(key), at(key + 1)], ""));
    let (mut times, mut memory) = (Vec::new(), Vec::new());
    for (version, (range, text)) in (1..=edits).zip(typed.chain(erased).cycle()) {
        let (message, start) = (frame(&change(uri, version, range, text)), Instant::now());
        client.send(message);
        let published = client.published(uri);
        times.push(start.elapsed().as_secs_f64() * 1e3);
        if published["version"] != version || published["diagnostics"][0]["code"] == "internal" {
            return Err(io::Error::other(format!("edit {version} gave {published}")));
        }
        if version == edits / 10 || version == edits {
            memory.push(resident(client.server.id()));
        }
    }
    times.sort_by(f64::total_cmp);
    let (median, slow, memory) = (times[edits / 2], times[edits * 95 / 100], memory.join(" | "));
    Ok(format!("{count} | {first:.0} ms | {edits} | {median:.1} ms | {slow:.1} ms | {memory}"))
}

/// What is timed after each key in a large file.
#[derive(Clone, Copy)]
pub enum Then {
    Hover,
    Completion,
}

/// What is typed at the end of which text of one line in the middle of `terms`, and what is asked after each key.
pub const IN_LARGE: [(&str, &str, &str, Then); 3] = [
    ("a body, then diagnostics and hover", "y * 2", " + h7 x", Then::Hover),
    ("a body, then completion", "y * 2 + ", "h7", Then::Completion),
    ("a signature, then diagnostics and hover", ": Int -> Int", " -> Int", Then::Hover),
];
/// Four lines a group.
pub const LARGE: usize = 25_000;

pub fn in_large(after: &str, keys: &str, then: Then, folder: &Path) -> io::Result<String> {
    const ROUNDS: usize = 40;
    let text = fs::read_to_string(Shape::find("terms", "lac").generate(LARGE, folder)?)?;
    let (mut lines, uri): (Vec<_>, _) = (text.lines().map(str::to_owned).collect(), "untitled:large.lac");
    let middle = lines.iter().position(|line| line.starts_with(&format!("def h{} ", LARGE / 2))).unwrap_or(0);
    if !lines[middle].contains(after) {
        lines[middle] += " + ";
    }
    let column = lines[middle].find(after).unwrap_or(0) + after.len();
    let (mut client, _) = Client::start(json!({"capabilities": {}}));
    client.open(uri, "", &lines.join("\n"));

    let at = |key| position(middle, column + key);
    let typed = (0..keys.len()).map(|key| ([at(key), at(key)], &keys[key..=key], at(key + 1)));
    let erased = (0..keys.len()).rev().map(|key| ([at(key), at(key + 1)], "", at(key)));
    let mut times = Vec::new();
    for (version, (range, text, cursor)) in (1..=ROUNDS).zip(typed.chain(erased).cycle()) {
        let (message, mut start) = (frame(&change(uri, version, range, text)), Instant::now());
        client.send(message);
        client.published(uri);
        let (method, place) = match then {
            Then::Hover => ("textDocument/hover", position(middle, 5)),
            Then::Completion => ("textDocument/completion", cursor),
        };
        if let Then::Completion = then {
            start = Instant::now();
        }
        let answer = client.request(method, json!({"textDocument": {"uri": uri}, "position": place}));
        times.push(start.elapsed().as_secs_f64() * 1e3);
        if answer.is_null() || answer["items"] == json!([]) {
            return Err(io::Error::other(format!("{method} had no answer after edit {version}")));
        }
    }
    times.sort_by(f64::total_cmp);
    Ok(format!(
        "{:.1} ms | {:.1} ms | {}",
        times[ROUNDS / 2],
        times[ROUNDS * 95 / 100],
        resident(client.server.id())
    ))
}

/// Edits a body in a module with this many open importers, and counts those that are published again.
pub fn importers(count: usize, folder: &Path) -> io::Result<String> {
    let uri = |name: &str| format!("file://{}/{name}.lac", folder.display());
    let (mut client, _) = Client::start(json!({"capabilities": {}}));
    client.open(&uri("Base"), "", "def base : Int = 1\n");
    for number in 0..count {
        client.open(&uri(&format!("User{number}")), "", "import Base\ndef user : Int = base + ?\n");
    }
    let start = Instant::now();
    client.send(frame(&change(&uri("Base"), 1, [position(0, 18), position(0, 18)], " + True")));
    client.published(&uri("Base"));
    let time = start.elapsed().as_secs_f64() * 1e3;
    std::thread::sleep(std::time::Duration::from_millis(500));
    client.request("textDocument/documentSymbol", json!({"textDocument": {"uri": uri("Base")}}));
    let again = client.unread.iter().filter(|it| it["method"] == "textDocument/publishDiagnostics").count();
    Ok(format!("{time:.1} ms | {again}"))
}

fn resident(process: u32) -> String {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok());
    kibibytes.map_or("not known here".to_owned(), |kibibytes: f64| format!("{:.1} MiB", kibibytes / 1024.0))
}
