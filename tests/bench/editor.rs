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

fn resident(process: u32) -> String {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok());
    kibibytes.map_or("not known here".to_owned(), |kibibytes: f64| format!("{:.1} MiB", kibibytes / 1024.0))
}
