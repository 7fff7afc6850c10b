//! A client that talks to the real binary over its pipes.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// Only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub server: Child,
    input: ChildStdin,
    output: Receiver<Value>,
    /// What the server sent while a reply was awaited.
    pub unread: VecDeque<Value>,
    last_id: i64,
}

pub fn frame(message: &Value) -> String {
    let mut message = message.clone();
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub fn position(line: usize, character: usize) -> Value {
    json!({"line": line, "character": character})
}

/// The notification that puts `text` in the place of a range.
pub fn change(uri: &str, version: usize, [start, end]: [Value; 2], text: &str) -> Value {
    let changes = json!([{"range": {"start": start, "end": end}, "text": text}]);
    let params = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes});
    json!({"method": "textDocument/didChange", "params": params})
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).unwrap();
    Some(serde_json::from_slice(&body).unwrap())
}

impl Client {
    /// Starts a server and says nothing to it.
    pub fn spawn() -> Client {
        Client::spawn_with(&[])
    }

    pub fn spawn_with(options: &[&str]) -> Client {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lacuna"));
        command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
        let mut server =
            command.arg("lsp").args(options).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut stdout) =
            (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, output) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout)).try_for_each(|it| sender.send(it))
        });
        Client { server, input, output, unread: VecDeque::new(), last_id: 0 }
    }

    /// Starts a server with these parameters of `initialize`. Also gives its capabilities.
    pub fn start(params: Value) -> (Client, Value) {
        let mut client = Client::spawn();
        let capabilities = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        (client, capabilities)
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.write_all(bytes.as_ref()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(frame(&json!({"method": method, "params": params})));
    }

    /// The whole response.
    pub fn exchange(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        self.send(frame(&json!({"id": id, "method": method, "params": params})));
        self.await_message(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The result of a request that must succeed.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.exchange(method, params);
        assert!(response.get("result").is_some(), "{method}: {response}");
        response["result"].take()
    }

    pub fn await_message(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        let mut searched = 0;
        loop {
            if let Some(found) = self.unread.iter().skip(searched).position(&wanted) {
                return self.unread.remove(searched + found).unwrap();
            }
            searched = self.unread.len();
            self.unread.push_back(self.output.recv_timeout(PATIENCE).expect("the server answers"));
        }
    }

    /// The parameters of the next `publishDiagnostics` for a document.
    pub fn published(&mut self, uri: &str) -> Value {
        let is_wanted =
            |it: &Value| it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri;
        self.await_message(is_wanted)["params"].take()
    }

    /// Gives the document's first diagnostics.
    pub fn open(&mut self, uri: &str, language: &str, text: &str) -> Value {
        let document = json!({"uri": uri, "languageId": language, "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        self.published(uri)["diagnostics"].take()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
