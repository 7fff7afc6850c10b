//! Each feature in the protocol's terms, for a client with all its options and for one with none.

use expect_test::expect;
use serde_json::{Value, json};

use super::client::{Client, frame};
use super::{DRAFT, at, capable, plain, range, uri, with};
use crate::support::Folder;

const PROGRAM: &str = "\
-- A *shape*, <b>or</b> [a](link), with `a * b` in it.
data Shape = Circle Int | Square Int
def grow (size : Int) : Shape = ?next
def wrong : Int = True
def twice n = n + n";

fn both() -> (Client, Client) {
    let (mut rich, mut poor) = (capable(&Folder::with(&[])), plain());
    rich.open(DRAFT, "lac", PROGRAM);
    poor.open(DRAFT, "lac", PROGRAM);
    (rich, poor)
}

fn document() -> Value {
    json!({"textDocument": {"uri": DRAFT}})
}

#[test]
fn diagnostics_and_holes() {
    let diagnostics = capable(&Folder::with(&[])).open(DRAFT, "lac", PROGRAM);
    let message = "hole `?next` expects the type `Shape`";
    let hole = json!({"range": range(2, 32, 37), "severity": 3, "code": "hole", "source": "lacuna", "message": message});
    assert_eq!(diagnostics[0], hole);
    assert_eq!((&diagnostics[1]["severity"], &diagnostics[1]["range"]), (&json!(1), &range(3, 18, 22)));
    assert_eq!(
        diagnostics[1]["relatedInformation"][0]["location"],
        json!({"uri": DRAFT, "range": range(3, 12, 15)})
    );
    assert_eq!(plain().open(DRAFT, "lac", PROGRAM)[1].get("relatedInformation"), None);
}

#[test]
fn hover_keeps_a_comment_from_being_markup() {
    let (mut rich, mut poor) = both();
    let hover = rich.request("textDocument/hover", at(DRAFT, 1, 6));
    assert_eq!((&hover["range"], &hover["contents"]["kind"]), (&range(1, 5, 10), &json!("markdown")));
    expect![[r#"
        ```lac
        data Shape : Ty
        ```

        A \*shape\*, \<b\>or\</b\> \[a\](link), with `a * b` in it."#]]
    .assert_eq(hover["contents"]["value"].as_str().unwrap());
    let contents = &poor.request("textDocument/hover", at(DRAFT, 1, 6))["contents"];
    let value = "data Shape : Ty\n\nA *shape*, <b>or</b> [a](link), with `a * b` in it.";
    assert_eq!(*contents, json!({"kind": "plaintext", "value": value}));
}

#[test]
fn completion_makes_each_new_hole_a_tab_stop() {
    let (mut rich, mut poor) = both();
    let first =
        |client: &mut Client| client.request("textDocument/completion", at(DRAFT, 2, 37))["items"][0].take();
    let (snippet, text) = (first(&mut rich), first(&mut poor));
    assert_eq!((&snippet["label"], &snippet["detail"]), (&json!("Circle ?"), &json!("Int -> Shape")));
    assert_eq!(snippet["textEdit"], json!({"range": range(2, 32, 37), "newText": "Circle ${1:?}"}));
    assert_eq!(snippet["insertTextFormat"], 2);
    assert_eq!((&text["textEdit"]["newText"], text.get("insertTextFormat")), (&json!("Circle ?"), None));
}

#[test]
fn an_action_is_an_edit_or_else_a_command() {
    let (mut rich, mut poor) = both();
    let asking = |context| with(with(document(), "range", range(2, 33, 33)), "context", context);
    let edits = json!([{"range": range(2, 32, 37), "newText": "Circle ?"}]);

    let action = rich.request("textDocument/codeAction", asking(json!({"diagnostics": []})))[0].take();
    assert_eq!((&action["kind"], &action["diagnostics"][0]["code"]), (&json!("quickfix"), &json!("hole")));
    let versioned = json!({"textDocument": {"uri": DRAFT, "version": 0}, "edits": edits});
    assert_eq!(action["edit"], json!({"documentChanges": [versioned]}));
    let only = asking(json!({"diagnostics": [], "only": ["refactor"]}));
    assert_eq!(rich.request("textDocument/codeAction", only), json!([]));

    let command = poor.request("textDocument/codeAction", asking(json!({"diagnostics": []})))[0].take();
    assert_eq!(command["title"], "Fill the hole with `Circle ?`");
    poor.request("workspace/executeCommand", command);
    let asked = poor.await_message(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(asked["params"]["edit"], json!({"changes": {DRAFT: edits}}));
    poor.send(frame(&json!({"id": asked["id"], "result": {"applied": true}})));
}

#[test]
fn symbols_are_nested_or_flat() {
    let (mut rich, mut poor) = both();
    let shape = rich.request("textDocument/documentSymbol", document())[0].take();
    assert_eq!((&shape["range"], &shape["selectionRange"]), (&range(1, 0, 36), &range(1, 5, 10)));
    assert_eq!(
        (&shape["children"][1]["name"], &shape["children"][1]["detail"]),
        (&json!("Square"), &json!("Int -> Shape"))
    );
    let square = poor.request("textDocument/documentSymbol", document())[2].take();
    assert_eq!((&square["name"], &square["containerName"]), (&json!("Square"), &json!("Shape")));
}

#[test]
fn hints_and_tokens() {
    let (mut client, server) = Client::start(json!({"capabilities": {}}));
    client.open(DRAFT, "lac", "{- one\r\n😀 -} def x = ?");
    let legend = &server["semanticTokensProvider"]["legend"]["tokenTypes"];
    let decode = |tokens: Value| -> Vec<String> {
        let show = |it: &[Value]| {
            format!("{} {} {} {} {}", it[0], it[1], it[2], legend[it[3].as_u64().unwrap() as usize], it[4])
        };
        tokens["data"].as_array().unwrap().chunks(5).map(|token| show(token).replace('"', "")).collect()
    };
    assert_eq!(
        decode(client.request("textDocument/semanticTokens/full", document())),
        [
            "0 0 6 comment 0",
            "1 0 5 comment 0",
            "0 6 3 keyword 0",
            "0 4 1 function 1",
            "0 2 1 operator 0",
            "0 2 1 macro 0"
        ]
    );
    let part = with(document(), "range", range(1, 10, 11));
    assert_eq!(decode(client.request("textDocument/semanticTokens/range", part)), ["1 10 1 function 1"]);

    let hints = both().0.request("textDocument/inlayHint", with(document(), "range", range(4, 0, 99)));
    assert_eq!(
        (&hints[0]["label"], &hints[0]["position"]),
        (&json!(": Int"), &json!({"line": 4, "character": 11}))
    );
}

#[test]
fn references_and_rename_reach_files_that_are_not_open() {
    let folder = Folder::with(&[("Lib.lac", "def n = 1"), ("Main.lac", "import Lib\ndef m = n + n")]);
    let (mut client, lib, main) = (capable(&folder), uri(&folder, "Lib.lac"), uri(&folder, "Main.lac"));
    client.open(&lib, "lac", "\ndef n = 2");
    let (declared, used) = (range(1, 4, 5), [range(1, 8, 9), range(1, 12, 13)]);
    let mut references = |with_declaration: bool| {
        client.request(
            "textDocument/references",
            with(at(&lib, 1, 4), "context", json!({"includeDeclaration": with_declaration})),
        )
    };
    assert_eq!(references(false), json!([{"uri": main, "range": used[0]}, {"uri": main, "range": used[1]}]));
    assert_eq!(references(true)[0], json!({"uri": lib, "range": declared}));
    assert_eq!(
        client.request("textDocument/documentHighlight", at(&main, 1, 8)),
        json!([{"range": used[0]}, {"range": used[1]}])
    );
    assert_eq!(client.request("textDocument/prepareRename", at(&lib, 1, 5)), declared);

    let renamed = client.request("textDocument/rename", with(at(&lib, 1, 4), "newName", json!("count")));
    let edit = |range: &Value| json!({"range": range, "newText": "count"});
    let expected = json!([
        {"textDocument": {"uri": lib, "version": 0}, "edits": [edit(&declared)]},
        {"textDocument": {"uri": main, "version": null}, "edits": [edit(&used[0]), edit(&used[1])]},
    ]);
    assert_eq!(renamed["documentChanges"], expected);
    let refused = client.exchange("textDocument/rename", with(at(&lib, 1, 4), "newName", json!("let")));
    assert_eq!(refused["error"], json!({"code": -32803, "message": "`let` is not a name"}));
}

#[test]
fn workspace_symbols_come_from_buffers_and_saved_files() {
    let library = "module Lib where\ndata Box = Round\n-- Not round.\nflat = ()\nsurround x = [x]\n";
    let folder = Folder::with(&[("Lib.hs", library)]);
    let mut client = capable(&folder);
    client.open(DRAFT, "lac", "def ground = 0");
    let symbols = client.request("workspace/symbol", json!({"query": "rounD"}));
    let names: Vec<_> = symbols.as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["ground", "Round", "surround"]);
    assert_eq!(symbols[1]["containerName"], "Box");
    assert_eq!(symbols[2]["location"], json!({"uri": uri(&folder, "Lib.hs"), "range": range(4, 0, 16)}));
}

#[test]
fn a_definition_in_an_archive_is_a_copy_that_answers_and_has_no_diagnostics() {
    let folder = crate::ide::packages::shop();
    let (mut client, main) = (capable(&folder), uri(&folder, "src/Main.hs"));
    client.open(&main, "haskell", "import Coins\na = penny\n");
    let found = client.request("textDocument/definition", at(&main, 1, 5));
    let copy = found["uri"].as_str().unwrap();
    let file = copy.strip_prefix("file://").unwrap();
    assert!(file.ends_with("/coins-1/Coins.hs") && std::fs::metadata(file).unwrap().permissions().readonly());
    assert_eq!(found["range"], range(4, 0, 5));

    let text = std::fs::read_to_string(file).unwrap();
    let document = json!({"uri": copy, "languageId": "haskell", "version": 0, "text": text});
    client.notify("textDocument/didOpen", json!({"textDocument": document}));
    let onward = client.request("textDocument/definition", at(copy, 4, 9));
    assert!(onward["uri"].as_str().unwrap().ends_with("/coins-1/Mint.hs"), "{onward}");
    assert!(client.unread.iter().all(|message| message["params"]["uri"] != copy));
}
