//! What the client can take, and what the server offers.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, ExecuteCommandOptions, InitializeResult, OneOf,
    PositionEncodingKind, RenameOptions, SemanticTokenModifier, SemanticTokensFullOptions,
    SemanticTokensLegend, SemanticTokensOptions, ServerCapabilities, ServerInfo, TextDocumentSyncKind,
    TextDocumentSyncOptions, TextDocumentSyncSaveOptions, WorkspaceFoldersServerCapabilities,
    WorkspaceServerCapabilities,
};
use serde::Serialize;
use serde_json::{Value, json};

use super::translate::TOKEN_TYPES;
use crate::source::Unit;

/// The client's capabilities, as far as they change a reply.
#[derive(Clone, Copy, Debug)]
pub(super) struct Client {
    pub unit: Unit,
    pub symbol_kinds: Kinds,
    pub completion_kinds: Kinds,
    pub markdown: bool,
    pub related_information: bool,
    pub snippets: bool,
    pub action_literals: bool,
    pub nested_symbols: bool,
    pub versioned_edits: bool,
    pub prepares_rename: bool,
    pub watches_files: bool,
    pub refreshes_tokens: bool,
    pub refreshes_hints: bool,
}

/// Which of the protocol's numbered kinds a client knows, one to a bit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kinds(u64);

impl Kinds {
    /// Every client knows those of the protocol's first version, 1 to 18.
    fn new(listed: &Value) -> Kinds {
        let listed = listed.as_array().into_iter().flatten().filter_map(Value::as_u64);
        Kinds((1..=18).chain(listed).filter(|&kind| kind < 64).fold(0, |bits, kind| bits | 1 << kind))
    }

    pub fn has(self, kind: impl Serialize) -> bool {
        json!(kind).as_u64().is_some_and(|kind| self.0 >> kind & 1 == 1)
    }
}

impl Client {
    /// Reads only what it needs, so that a capability from another version of the protocol does no harm.
    pub fn new(capabilities: &Value) -> Client {
        let at = |pointer| capabilities.pointer(pointer).unwrap_or(&Value::Null);
        let has = |pointer| at(pointer) == true;
        let listed = |pointer| at(pointer).as_array().into_iter().flatten().filter_map(Value::as_str);
        let unit = listed("/general/positionEncodings").find_map(|name| match name {
            "utf-8" => Some(Unit::Utf8),
            "utf-16" => Some(Unit::Utf16),
            "utf-32" => Some(Unit::Char),
            _ => None,
        });
        Client {
            unit: unit.unwrap_or(Unit::Utf16),
            symbol_kinds: Kinds::new(at("/textDocument/documentSymbol/symbolKind/valueSet")),
            completion_kinds: Kinds::new(at("/textDocument/completion/completionItemKind/valueSet")),
            markdown: listed("/textDocument/hover/contentFormat").next() == Some("markdown"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            action_literals: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
        }
    }
}

/// The command behind a code action, for a client that takes only commands. Its argument is the edit.
pub(super) const APPLY_EDIT: &str = "lacuna.applyEdit";

pub(super) fn offer(client: Client) -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let tokens = SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: TOKEN_TYPES.to_vec(),
            token_modifiers: vec![SemanticTokenModifier::DECLARATION],
        },
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE]),
        ..Default::default()
    };
    let rename =
        RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    let capabilities = ServerCapabilities {
        position_encoding: Some(match client.unit {
            Unit::Utf8 => PositionEncodingKind::UTF8,
            Unit::Utf16 => PositionEncodingKind::UTF16,
            Unit::Char => PositionEncodingKind::UTF32,
        }),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some([".", "?", "`"].map(String::from).to_vec()),
            ..Default::default()
        }),
        code_action_provider: Some(if client.action_literals { actions.into() } else { true.into() }),
        execute_command_provider: (!client.action_literals)
            .then(|| ExecuteCommandOptions { commands: vec![APPLY_EDIT.into()], ..Default::default() }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if client.prepares_rename { OneOf::Right(rename) } else { OneOf::Left(true) }),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(tokens.into()),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    };
    let server_info = ServerInfo { name: "lacuna".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
    InitializeResult { capabilities, server_info: Some(server_info) }
}
