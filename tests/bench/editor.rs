//! The language server under a typist: from a key to its diagnostics, and memory over many edits.

#[path = "../suite/lsp/client.rs"]
mod client;

use std::path::Path;
use std::time::Instant;
use std::{fs, io};

use serde_json::json;

use crate::shapes::Shape;
use client::{Client, change, frame, position};

/// A shape, the size that makes it 2,000 lines long, its language, and the line to type.
pub const SESSIONS: [(&str, usize, &str, &str); 2] = [
    ("terms", 500, "lac", "def typed (l : List Int) : Int = case m7 h7 l of | x :: _ -> h9 x | [] -> ? end"),
    ("decls", 334, "hs", "data Typed f a = Typed (T7 f a) (W9 T9 Maybe _)"),
];
const EDITS: usize = 10_000;
/// Memory is first read after this many edits.
const WARM_UP: usize = 1_000;

/// Types `line` in the middle of a program and rubs it out again, one key at a time, over and over.
pub fn keystrokes(shape: &Shape, size: usize, line: &str, folder: &Path) -> io::Result<String> {
    let text = fs::read_to_string(shape.generate(size, folder)?)?;
    let mut lines: Vec<_> = text.lines().collect();
    let (middle, uri) = (lines.len() / 2, format!("untitled:typed.{}", shape.extension));
    lines.insert(middle, "");
    let (mut client, _) = Client::start(json!({"capabilities": {}}));
    client.open(&uri, "", &lines.join("\n"));

    let at = |character| position(middle, character);
    let typed = (0..line.len()).map(|key| ([at(key), at(key)], &line[key..=key]));
    let erased = (0..line.len()).rev().map(|key| ([at(key), at(key + 1)], ""));
    let (mut times, mut memory) = (Vec::new(), Vec::new());
    for (version, (range, text)) in (1..=EDITS).zip(typed.chain(erased).cycle()) {
        let (message, start) = (frame(&change(&uri, version, range, text)), Instant::now());
        client.send(message);
        let published = client.published(&uri);
        times.push(start.elapsed().as_secs_f64() * 1e3);
        if published["version"] != version || published["diagnostics"][0]["code"] == "internal" {
            return Err(io::Error::other(format!("edit {version} gave {published}")));
        }
        if version == WARM_UP || version == EDITS {
            memory.push(resident(client.server.id()));
        }
    }
    times.sort_by(f64::total_cmp);
    let (median, slow) = (times[EDITS / 2], times[EDITS * 95 / 100]);
    Ok(format!("{} | {median:.1} ms | {slow:.1} ms | {}", lines.len() - 1, memory.join(" | ")))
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
