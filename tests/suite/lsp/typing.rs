//! Typing a program one character at a time, asking the server everything on the way.

use serde_json::{Value, json};

use super::client::{change, frame, position};
use super::{capable, uri};
use crate::support::{Folder, root, stride};

/// Each key must be answered with diagnostics. After a sample of the keys, or with `LACUNA_STRIDE=1` after each,
/// they must be those of a fresh check of the text so far, and a request must succeed.
fn type_out(text: &str, name: &str) {
    let folder = Folder::with(&[]);
    let (mut client, uri) = (capable(&folder), uri(&folder, name));
    client.open(&uri, "", "");
    let (mut line, mut character, stride) = (0, 0, stride(11));
    for (count, (offset, key)) in text.char_indices().enumerate() {
        let before = position(line, character);
        client.send(frame(&change(&uri, count + 1, [before.clone(), before], &key.to_string())));
        (line, character) = if key == '\n' { (line + 1, 0) } else { (line, character + key.len_utf16()) };

        let (published, typed) = (client.published(&uri), &text[..offset + key.len_utf8()]);
        assert_eq!(published["version"], count + 1);
        if count % stride != 0 {
            continue;
        }
        let faults = published["diagnostics"].as_array().unwrap().iter().filter(|it| it["code"] != "hole");
        let found: Vec<_> =
            faults.map(|it| it["message"].as_str().unwrap().lines().next().unwrap()).collect();
        let fresh = lacuna::Checker::new().check_text(folder.path().join(name), typed);
        assert_eq!(found, fresh.diagnostics().map(|it| it.message).collect::<Vec<_>>(), "after:\n{typed}");
        assert!(fresh.verdict().is_ok(), "after:\n{typed}");

        let here = position(line, character);
        let params = json!({
            "textDocument": {"uri": uri},
            "position": here,
            "range": {"start": here, "end": here},
            "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1},
        });
        let method = METHODS[count % METHODS.len()];
        let response: Value = client.exchange(&format!("textDocument/{method}"), params);
        assert_eq!(response.get("error"), None, "{method} after:\n{typed}");
        let said = format!("{response}{published}");
        assert!(!["#x", "#Any", "#pattern"].iter().any(|made_up| said.contains(made_up)), "{said}");
    }
}

fn in_corpus(name: &str) -> String {
    std::fs::read_to_string(root().join("corpus/editor").join(name)).unwrap()
}

const METHODS: [&str; 9] = [
    "hover",
    "completion",
    "codeAction",
    "definition",
    "references",
    "documentHighlight",
    "documentSymbol",
    "inlayHint",
    "semanticTokens/full",
];

#[test]
fn a_lac_program_in_the_corpus() {
    type_out(&in_corpus("queue.lac"), "queue.lac");
}

#[test]
fn a_haskell_module_in_the_corpus() {
    type_out(&in_corpus("Stack.hs"), "Stack.hs");
}

#[test]
fn a_haskell_program_in_the_corpus() {
    type_out(&in_corpus("Orders.hs"), "Orders.hs");
}
