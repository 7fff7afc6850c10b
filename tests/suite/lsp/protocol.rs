//! The life cycle, and what happens to bad messages.

use serde_json::{Value, json};

use super::client::{Client, frame};
use super::{DRAFT, at, plain};

fn code(response: Value) -> i64 {
    response["error"]["code"].as_i64().unwrap_or_else(|| panic!("not an error: {response}"))
}

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let mut client = Client::spawn();
    assert_eq!(code(client.exchange("textDocument/hover", at(DRAFT, 0, 0))), -32002);
    assert_eq!(code(client.exchange("initialize", json!(3))), -32602);
    let greeting = client.request("initialize", json!({"capabilities": {}}));
    assert_eq!(greeting["serverInfo"]["name"], "lacuna");
    assert_eq!(greeting["capabilities"]["textDocumentSync"]["change"], 2);
    assert_eq!(code(client.exchange("initialize", json!({"capabilities": {}}))), -32600);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(code(client.exchange("textDocument/hover", at(DRAFT, 0, 0))), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn leaving_without_shutdown_is_a_failure() {
    let mut client = plain();
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
    let hung_up = crate::support::run(crate::support::root(), &["lsp"]);
    assert_eq!((hung_up.status, &*hung_up.stdout, &*hung_up.stderr), (Some(1), "", ""));
}

#[test]
fn a_bad_message_gets_an_error_and_the_server_lives_on() {
    let mut client = plain();
    client.open(DRAFT, "lac", "def one = 1");
    assert_eq!(code(client.exchange("textDocument/levitate", json!({}))), -32601);
    assert_eq!(code(client.exchange("textDocument/hover", json!({"position": "here"}))), -32602);
    assert_eq!(code(client.exchange("textDocument/hover", at("untitled:never-opened", 0, 0))), -32602);

    let unaddressed = |message: &Value| message.get("id") == Some(&Value::Null);
    for (body, expected) in [(&b"{\"id\": 1,"[..], -32700), (b"\xff\xfe", -32700), (b"[1, 2]", -32600)] {
        client.send([format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
        assert_eq!(code(client.await_message(unaddressed)), expected);
    }
    client.send(frame(&json!({"id": "no method"})));
    assert_eq!(code(client.await_message(|message| message["id"] == "no method")), -32600);

    client.send("no header at all\r\n\r\n");
    client.notify("$/unheardOf", json!({}));
    client.notify("textDocument/didChange", json!({"textDocument": 1}));
    let logged = client.await_message(|message| message["method"] == "window/logMessage");
    assert!(logged["params"]["message"].as_str().unwrap().starts_with("ignored `textDocument/didChange`"));

    assert_eq!(client.request("textDocument/hover", at(DRAFT, 0, 5))["contents"]["value"], "one : Int");
    assert_eq!(client.request("textDocument/hover", at(DRAFT, 99, 99))["contents"]["value"], "1 : Int");
}

#[test]
fn a_request_that_is_cancelled_while_it_waits_is_answered_so() {
    let mut client = plain();
    client.open(DRAFT, "lac", "def one = 1");
    let hover = |id: &str| json!({"id": id, "method": "textDocument/hover", "params": at(DRAFT, 0, 5)});
    let cancel = |id: &str| json!({"method": "$/cancelRequest", "params": {"id": id}});
    client.send(
        [hover("kept"), hover("dropped"), cancel("dropped"), cancel("unknown")]
            .iter()
            .map(frame)
            .collect::<String>(),
    );
    assert_eq!(
        client.await_message(|message| message["id"] == "kept")["result"]["contents"]["value"],
        "one : Int"
    );
    assert_eq!(code(client.await_message(|message| message["id"] == "dropped")), -32800);
}
