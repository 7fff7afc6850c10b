//! The language server, as editors meet it.

mod client;
mod conformance;
mod documents;
mod features;
mod neovim;
mod protocol;
mod typing;

use serde_json::{Value, json};

use crate::support::Folder;
use client::{Client, position};

const DRAFT: &str = "untitled:Untitled-1";

/// A client that takes none of the protocol's options.
fn plain() -> Client {
    Client::start(json!({"capabilities": {}})).0
}

/// A client that takes all of them, with `folder` as its workspace.
fn capable(folder: &Folder) -> Client {
    let text_document = json!({
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "publishDiagnostics": {"relatedInformation": true},
        "completion": {"completionItem": {"snippetSupport": true}},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        "rename": {"prepareSupport": true},
    });
    let workspace = json!({
        "workspaceEdit": {"documentChanges": true},
        "didChangeWatchedFiles": {"dynamicRegistration": true},
        "semanticTokens": {"refreshSupport": true},
    });
    let capabilities = json!({"textDocument": text_document, "workspace": workspace});
    let folders = json!([{"uri": uri(folder, ""), "name": "work"}]);
    Client::start(json!({"capabilities": capabilities, "workspaceFolders": folders})).0
}

/// `name` is escaped already.
fn uri(folder: &Folder, name: &str) -> String {
    format!("file://{}/{name}", folder.path().canonicalize().unwrap().display())
}

fn at(uri: &str, line: usize, character: usize) -> Value {
    json!({"textDocument": {"uri": uri}, "position": position(line, character)})
}

fn range(line: usize, start: usize, end: usize) -> Value {
    json!({"start": position(line, start), "end": position(line, end)})
}

fn codes(diagnostics: &Value) -> Vec<&str> {
    diagnostics.as_array().unwrap().iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}

/// `object` with one more field.
fn with(mut object: Value, name: &str, value: Value) -> Value {
    object[name] = value;
    object
}
