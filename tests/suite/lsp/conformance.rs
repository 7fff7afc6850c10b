//! Corners of the protocol's specification that few editors reach.

use serde_json::{Value, json};

use super::client::{Client, change, frame, position};
use super::{DRAFT, at, capable, codes, plain, range, uri};
use crate::support::Folder;

#[test]
fn the_language_id_decides_where_the_extension_does_not() {
    let folder = Folder::with(&[("Lib.hs", "module Lib where\ndata Box a = Box a\n")]);
    let mut client = capable(&folder);
    let text = "#!/usr/bin/env runghc\nmodule Main where\nimport Lib\ntype T = Maybe Box\n";
    for name in ["script", "Lib", "Bindings.hsc"] {
        assert_eq!(codes(&client.open(&uri(&folder, name), "haskell", text)), ["kind-mismatch"], "{name}");
    }
    assert_eq!(client.open(&uri(&folder, "notes"), "plaintext", "def one = 1"), json!([]));
    assert_eq!(client.open(&uri(&folder, "one.lac"), "haskell", "def one = 1"), json!([]));
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_its_client() {
    use std::process::{Command, Stdio};
    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let process = editor.id().to_string();
    let mut clients = [
        Client::spawn_with(&["--stdio", &format!("--clientProcessId={process}")]),
        Client::spawn_with(&["--clientProcessId", &process]),
        Client::spawn(),
    ];
    for (client, named) in clients.iter_mut().zip([None, None, Some(editor.id())]) {
        client.request("initialize", json!({"capabilities": {}, "processId": named}));
        assert_eq!(client.open(DRAFT, "lac", "def one = 1"), json!([]));
    }
    editor.wait().unwrap();
    for client in &mut clients {
        assert_eq!(client.server.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn half_a_surrogate_pair_keeps_the_buffer_in_step() {
    let mut client = plain();
    let mut edit = |version, [start, end]: [usize; 2], json: &[u8]| {
        if version == 1 {
            client.open(DRAFT, "lac", "def a = (\"😀\", b)");
        }
        let stand_in = "@".repeat(json.len());
        let message = frame(&change(DRAFT, version, [position(0, start), position(0, end)], &stand_in));
        match message.split_once(&stand_in).filter(|_| !json.is_empty()) {
            Some((before, after)) => client.send([before.as_bytes(), json, after.as_bytes()].concat()),
            None => client.send(message),
        }
        client.published(DRAFT)["diagnostics"][0]["range"].take()
    };
    assert_eq!(edit(1, [11, 12], b""), range(0, 14, 15));
    assert_eq!(edit(2, [10, 10], br"\ud83d \udc00\ud83d\ude00"), range(0, 19, 20));
    assert_eq!(edit(3, [14, 14], b"\xed\xa0\xbd"), range(0, 20, 21));
}

#[cfg(unix)]
#[test]
fn answers_spell_a_linked_folder_as_the_client_does() {
    let folder = Folder::with(&[("real/Lib/One.lac", "def one = 1")]);
    std::os::unix::fs::symlink(folder.path().join("real"), folder.path().join("link")).unwrap();
    for root in [json!(uri(&folder, "link")), Value::Null] {
        let mut client = Client::start(json!({"capabilities": {}, "rootUri": root})).0;
        let main = uri(&folder, "link/Main.lac");
        client.open(&main, "lac", "import Lib.One\ndef two = one + one");
        let definition = client.request("textDocument/definition", at(&main, 1, 11));
        assert_eq!(definition["uri"], uri(&folder, "link/Lib/One.lac"));
    }
}

#[test]
fn kinds_above_18_go_only_to_a_client_that_lists_them() {
    let kinds = |listed: Value| {
        let (symbols, completion) = (json!({"symbolKind": listed}), json!({"completionItemKind": listed}));
        let document = json!({"documentSymbol": symbols, "completion": completion});
        let mut client = Client::start(json!({"capabilities": {"textDocument": document}})).0;
        client.open(DRAFT, "lac", "struct Boxed a { item : a }\ntype T = Boxe");
        let symbols = client.request("textDocument/documentSymbol", json!({"textDocument": {"uri": DRAFT}}));
        let offers = client.request("textDocument/completion", at(DRAFT, 1, 13));
        json!([symbols[0]["kind"], offers["items"][0]["kind"]])
    };
    assert_eq!(kinds(Value::Null), json!([5, 7]));
    assert_eq!(kinds(json!({"valueSet": [22, 23, 900]})), json!([23, 22]));
}

#[test]
fn a_comment_that_starts_with_a_number_is_no_list() {
    let mut client = capable(&Folder::with(&[]));
    client.open(DRAFT, "lac", "-- 1986. A year\n-- 2) and 3. more\ndef year = 1");
    let hover = client.request("textDocument/hover", at(DRAFT, 2, 5));
    assert_eq!(hover["contents"]["value"], "```lac\nyear : Int\n```\n\n1986\\. A year\n2\\) and 3. more");
}
