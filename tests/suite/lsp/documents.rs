//! Keeping in step with the client's buffers and with the disk.

use serde_json::{Value, json};

use super::client::{Client, change, frame, position};
use super::{DRAFT, at, capable, codes, plain, range, uri};
use crate::support::Folder;

#[test]
fn positions_count_in_the_encoding_agreed_on() {
    // Before `True` stand 22 ASCII characters and two emoji.
    let text = "def a = 1\r\ndef b = \"😀😀\" ++ {--} True\rdef c : Int = ?";
    for (offered, agreed, column) in [
        (json!(null), "utf-16", 23),
        (json!(["utf-7", "utf-8", "utf-16"]), "utf-8", 27),
        (json!(["utf-32"]), "utf-32", 21),
    ] {
        let (mut client, server) =
            Client::start(json!({"capabilities": {"general": {"positionEncodings": offered}}}));
        assert_eq!(server["positionEncoding"], agreed);
        let diagnostics = client.open(DRAFT, "lac", text);
        assert_eq!(diagnostics[0]["range"], range(1, column, column + 4), "{agreed}");
        assert_eq!(diagnostics[1]["range"], range(2, 14, 15));
        client.send(frame(&change(DRAFT, 1, [position(1, column), position(1, 999)], "\"!\"")));
        assert_eq!(codes(&client.published(DRAFT)["diagnostics"]), ["hole"]);
    }
}

#[test]
fn the_changes_of_one_notification_apply_in_turn() {
    let mut client = plain();
    client.open(DRAFT, "lac", "def old = nothing");
    let changes = json!([
        {"text": "def a : Int = 1"},
        {"range": range(0, 0, 0), "text": "def b = True\n"},
        {"range": range(1, 14, 15), "text": "b"},
    ]);
    let document = json!({"uri": DRAFT, "version": 7});
    client.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    let published = client.published(DRAFT);
    assert_eq!((&published["version"], codes(&published["diagnostics"])), (&json!(7), vec!["type-mismatch"]));
    assert_eq!(published["diagnostics"][0]["range"], range(1, 14, 15));
}

#[test]
fn a_burst_of_edits_is_checked_once() {
    let mut client = plain();
    client.open(DRAFT, "lac", "");
    let keys = "def n : Int = ?".char_indices();
    let typed =
        keys.map(|(at, key)| change(DRAFT, at + 1, [position(0, at), position(0, at)], &key.to_string()));
    client.send(typed.map(|change| frame(&change)).collect::<String>());
    let published = client.published(DRAFT);
    assert_eq!((&published["version"], codes(&published["diagnostics"])), (&json!(15), vec!["hole"]));
}

#[test]
fn an_unsaved_buffer_wins_and_only_its_importers_are_checked_again() {
    let files =
        [("Lib.lac", "def n = 1"), ("Main.lac", "import Lib\ndef m : Int = n"), ("Apart.lac", "def x = ?")];
    let folder = Folder::with(&files);
    let mut client = capable(&folder);
    let [lib, main, apart] = files.map(|(name, text)| {
        client.open(&uri(&folder, name), "lac", text);
        uri(&folder, name)
    });
    client.send(frame(&change(&lib, 1, [position(0, 8), position(0, 9)], "True")));
    assert_eq!(codes(&client.published(&lib)["diagnostics"]), [""; 0]);
    assert_eq!(codes(&client.published(&main)["diagnostics"]), ["type-mismatch"]);
    client.await_message(|message| message["method"] == "workspace/semanticTokens/refresh");

    client.notify("textDocument/didClose", json!({"textDocument": {"uri": lib}}));
    assert_eq!(client.published(&lib)["diagnostics"], json!([]));
    assert_eq!(client.published(&main)["diagnostics"], json!([]));
    assert!(client.unread.iter().all(|message| message["params"]["uri"] != apart), "{:?}", client.unread);
}

#[test]
fn a_file_that_appears_on_disk_mends_its_importer() {
    let folder = Folder::with(&[]);
    let (mut client, main) = (capable(&folder), uri(&folder, "Main.lac"));
    let asked = client.await_message(|message| message["method"] == "client/registerCapability");
    assert_eq!(asked["params"]["registrations"][0]["method"], "workspace/didChangeWatchedFiles");
    client.send(frame(&json!({"id": asked["id"], "result": null})));

    assert_eq!(codes(&client.open(&main, "lac", "import Lib\ndef m : Int = n")), ["import"]);
    folder.write("Lib.lac", "def n = 1");
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": [{"uri": uri(&folder, "Lib.lac"), "type": 1}]}),
    );
    assert_eq!(client.published(&main)["diagnostics"], json!([]));
}

#[test]
fn a_changed_package_description_is_read_again() {
    let cabal =
        |language| format!("name: p\nlibrary\n  exposed-modules: A\n  default-language: {language}\n");
    let folder = Folder::with(&[("p.cabal", &cabal("Haskell2010"))]);
    let (mut client, module) = (capable(&folder), uri(&folder, "A.hs"));
    assert_eq!(
        codes(&client.open(&module, "haskell", "module A where\ndata P a = P\nf :: P Maybe\nf = f")),
        ["kind-mismatch"]
    );
    folder.write("p.cabal", cabal("GHC2021"));
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": [{"uri": uri(&folder, "p.cabal"), "type": 2}]}),
    );
    assert_eq!(client.published(&module)["diagnostics"], json!([]));
}

#[test]
fn uris_are_decoded_and_encoded() {
    let folder = Folder::with(&[("a b/é#[1]/Lib.lac", "def n = 1"), ("Top.lac", "def t = 1")]);
    let mut client = capable(&folder);
    let main = uri(&folder, "a%20b/%c3%a9%23%5b1%5d/Main.lac");
    assert_eq!(client.open(&main, "lac", "import Lib\ndef m = n"), json!([]));
    let lib = uri(&folder, "a%20b/%C3%A9%23%5B1%5D/Lib.lac");
    assert_eq!(client.request("textDocument/definition", at(&main, 1, 8))["uri"], lib);

    let barely_escaped = uri(&folder, "a b/é%23[1]/Main.lac");
    assert_eq!(client.request("textDocument/definition", at(&barely_escaped, 1, 4))["uri"], main);

    assert_eq!(client.open(DRAFT, "lac", "import Top\ndef m = t"), json!([]));
    assert_eq!(client.request("textDocument/definition", at(DRAFT, 1, 8))["uri"], uri(&folder, "Top.lac"));
}

#[test]
fn haskell_is_known_by_its_file_name_or_its_language() {
    let folder = Folder::with(&[]);
    let mut client = capable(&folder);
    let errors = |diagnostics: Value| (codes(&diagnostics).join(" "), diagnostics[0]["range"].clone());
    let expected = |line, start| ("kind-mismatch".to_owned(), range(line, start, start + 5));
    assert_eq!(errors(client.open(&uri(&folder, "A.hs"), "", "f :: Maybe\nf = f")), expected(0, 5));
    assert_eq!(
        errors(client.open(&uri(&folder, "B.lhs"), "", "Prose.\n\n> f :: Maybe\n> f = f")),
        expected(2, 7)
    );
    assert_eq!(errors(client.open(DRAFT, "haskell", "f :: Maybe\nf = f")), expected(0, 5));
    let hover = client.request("textDocument/hover", at(DRAFT, 0, 6));
    assert!(
        hover["contents"]["value"]
            .as_str()
            .unwrap()
            .starts_with("```haskell\ndata Maybe :: Type -> Type\n```")
    );
}

#[test]
fn diagnostics_do_not_wait_behind_requests() {
    let (mut client, _) = Client::start(json!({"capabilities": {}}));
    client.open(DRAFT, "lac", "def a : Int = 1\n");
    let place = json!({"textDocument": {"uri": DRAFT}, "position": position(0, 4)});
    let hover = |id: usize| frame(&json!({"id": 100 + id, "method": "textDocument/hover", "params": place}));
    let edit = frame(&change(DRAFT, 1, [position(0, 15), position(0, 15)], " + True"));
    client.send(edit + &(0..5).map(hover).collect::<String>());
    let first = client.await_message(|_| true);
    assert_eq!(codes(&first["params"]["diagnostics"]), ["type-mismatch"]);
    assert!(client.await_message(|message| message["id"] == 104)["result"].is_object());
}
