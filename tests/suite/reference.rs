//! `lacuna explain` and `lacuna completions`, by running what they print.

use rayon::prelude::*;

use crate::support::{Folder, column, root, run};

fn codes() -> Vec<String> {
    run(root(), &["explain"]).stdout.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

fn printed_codes(short: &str) -> Vec<String> {
    let code = |line: &str| Some(line.split_once("]: ")?.0.rsplit_once('[')?.1.to_owned());
    short.lines().filter_map(code).collect()
}

/// No program has these.
const WITHOUT_EXAMPLES: [&str; 2] = ["interrupted", "internal"];

/// The codes that an example of `code` gets. Its title may name its file or its encoding, or say that it is run.
fn codes_of(code: &str, example: &str) -> Vec<String> {
    let (title, text) = example.split_once(":\n").unwrap();
    let text: String = text.lines().map(|line| format!("{}\n", &line[4..])).collect();
    let name = title.split_once(", in ").map_or("example.lac", |(_, name)| name);
    let folder = Folder::with(&[(name, &text)]);
    if title.ends_with("Latin-1") {
        folder.write(name, text.chars().map(|it| u8::try_from(it).unwrap()).collect::<Vec<_>>());
    }
    if name.ends_with(".cabal") {
        folder.write("Shop.hs", "module Shop where\n");
    }
    if title.ends_with(", run") {
        return printed_codes(&folder.run(&["run", "--format", "short", name]).stdout);
    } else if code == "unknown" {
        let mut found =
            printed_codes(&folder.run(&["check", "--format", "short", "--unknowns", name]).stdout);
        found.dedup();
        return found;
    }
    let reports = folder.run(&["check", "--format", "json", "."]).reports();

    let found = reports.iter().flat_map(|report| {
        let holes = column(report, "holes", "origin").into_iter().filter(|&origin| origin == "written");
        column(report, "diagnostics", "code").into_iter().chain(holes.map(|_| "hole"))
    });
    found.map(String::from).collect()
}

#[test]
fn each_example_has_its_code_alone_and_its_mend_has_none() {
    let faults =
        codes().into_par_iter().filter(|code| !WITHOUT_EXAMPLES.contains(&&**code)).filter_map(|code| {
            let text = run(root(), &["explain", &code]).stdout;
            let found: Vec<_> = text.split("\n\n").skip(1).map(|example| codes_of(&code, example)).collect();
            (found != [vec![code.clone()], vec![]]).then(|| format!("{code}: {found:?}"))
        });
    assert_eq!(faults.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_code_is_explained() {
    let declared = std::fs::read_to_string(root().join("src/diagnostic/mod.rs")).unwrap();
    let declared = declared.lines().filter_map(|line| line.split_once(" = \"")?.1.strip_suffix("\","));
    let running = std::fs::read_to_string(root().join("src/driver/report/run.rs")).unwrap();
    let is_failure = |line: &&str| line.trim_start().starts_with("Fault::");
    let failures =
        running.lines().filter(is_failure).filter_map(|line| line.split_once("=> \"")?.1.strip_suffix("\","));
    let all = declared.chain(["hole", "unknown", "reached"]).chain(failures).chain(WITHOUT_EXAMPLES);
    assert_eq!(all.collect::<Vec<_>>(), codes());
    let misspelled = run(root(), &["explain", "kind-mismach"]);
    assert_eq!(misspelled.status, Some(2));
    assert!(misspelled.stderr.contains("did you mean `kind-mismatch`?"), "{misspelled:?}");
}

/// Each line, and the one word that completes it.
const COMPLETIONS: [(&str, &str); 6] = [
    ("lacuna elab", "elaborate"),
    ("lacuna check --form", "--format"),
    ("lacuna check --format sh", "short"),
    ("lacuna check --deny-holes dra", "draft.lac"),
    ("lacuna explain cyc", "cyclic-alias"),
    ("lacuna completions z", "zsh"),
];

fn completes(shell: &str, script: impl Fn(&str) -> String) {
    let folder = Folder::with(&[("draft.lac", "")]);
    folder.write("completions", folder.run(&["completions", shell]).stdout);
    for (line, word) in COMPLETIONS {
        folder.write("script", script(line));
        let outcome = folder.shell(&format!("{shell} script"));
        assert_eq!(outcome.stdout.split_whitespace().next(), Some(word), "{line}: {outcome:?}");
    }
}

#[test]
fn bash_completes() {
    completes("bash", |line| {
        format!(
            ". ./completions; COMP_WORDS=({line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _lacuna; echo $COMPREPLY"
        )
    });
}

#[test]
#[ignore = "needs fish"]
fn fish_completes() {
    completes("fish", |line| format!("source completions; complete -C '{line}'"));
}

/// Zsh completes only at a terminal, so the line is typed into one. Its `lacuna` notes the last word.
#[test]
#[ignore = "needs zsh"]
fn zsh_completes() {
    completes("zsh", |line| {
        format!(
            r#"zmodload zsh/zpty; zpty shell zsh -f
            zpty -w shell 'autoload compinit; compinit -u -D; . ./completions; lacuna() {{ echo $@[-1] >word; exit }}'
            zpty -w shell $'{line}\t'
            zpty -r shell >/dev/null; cat word"#
        )
    });
}
