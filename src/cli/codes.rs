//! What `lacuna explain` prints: each diagnostic code, with a program that has it and that program mended.

/// Each entry is `== code`, one line that says what it means, and examples that each follow a `-- title`.
const ENTRIES: &str = include_str!("codes.txt");

fn entries() -> impl Iterator<Item = (&'static str, &'static str)> {
    ENTRIES.trim_start_matches("== ").split("\n== ").filter_map(|entry| entry.split_once('\n'))
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    entries().map(|(code, _)| code)
}

/// Each code with the first sentence about it.
pub(super) fn index() -> String {
    let line = |(code, entry): (&str, &str)| {
        let meaning = entry.lines().next().unwrap_or_default();
        format!("{code:<21}{}\n", meaning.split_inclusive(". ").next().unwrap_or_default().trim_end())
    };
    entries().map(line).collect()
}

pub(super) fn explanation(code: &str) -> Option<String> {
    let (_, entry) = entries().find(|entry| entry.0 == code)?;
    let (meaning, examples) = entry.split_once('\n')?;
    let line = |line: &str| match line.strip_prefix("-- ") {
        Some(title) => format!("\n{}:\n", title.replace("fault", "Example").replace("mend", "Mended")),
        None => format!("    {line}\n"),
    };
    Some(format!("{code}: {meaning}\n{}", examples.lines().map(line).collect::<String>()))
}
