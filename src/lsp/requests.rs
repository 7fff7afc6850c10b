//! Each request, as one query and its translation.

use std::path::PathBuf;

use lsp_server::{ErrorCode, Response};
use lsp_types::request::{
    ApplyWorkspaceEdit, CodeActionRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest,
    ExecuteCommand, GotoDefinition, HoverRequest, InlayHintRequest, PrepareRenameRequest, References, Rename,
    Request, SemanticTokensFullRequest, SemanticTokensRangeRequest, WorkspaceSymbolRequest,
};
use lsp_types::{
    ApplyWorkspaceEditParams, CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command,
    CompletionList, CompletionParams, DocumentChanges, DocumentHighlight, DocumentHighlightParams,
    DocumentSymbolParams, ExecuteCommandParams, GotoDefinitionParams, GotoDefinitionResponse, HoverParams,
    InlayHintParams, Location, OneOf, OptionalVersionedTextDocumentIdentifier, PrepareRenameResponse,
    ReferenceParams, RenameParams, SemanticTokensParams, SemanticTokensRangeParams, TextDocumentEdit,
    TextDocumentPositionParams, Uri, WorkspaceEdit, WorkspaceSymbolParams, WorkspaceSymbolResponse,
};
use serde_json::{Value, json};

use super::capabilities::APPLY_EDIT;
use super::server::Server;
use super::translate::Translator;
use crate::ide;

/// No further file is checked once this many symbols match. A longer query finds the rest.
const WORKSPACE_SYMBOLS: usize = 200;

/// An error reply.
struct Failure(ErrorCode, String);

type Answer<R> = Result<<R as Request>::Result, Failure>;

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Failure {
        Failure(ErrorCode::InvalidParams, error.to_string())
    }
}

impl From<ide::RenameError> for Failure {
    fn from(error: ide::RenameError) -> Failure {
        Failure(ErrorCode::RequestFailed, error.to_string())
    }
}

impl Server {
    pub fn answer(&mut self, lsp_server::Request { id, method, params }: lsp_server::Request) -> Response {
        let outcome = self.guarded(|server| server.dispatch(&method, params));
        match outcome.unwrap_or_else(|message| Err(Failure(ErrorCode::InternalError, message))) {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(Failure(code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn dispatch(&mut self, method: &str, params: Value) -> Result<Value, Failure> {
        macro_rules! handlers {
            ($($request:ident => $handler:ident,)*) => {
                match method {
                    $($request::METHOD => Ok(json!(self.$handler(serde_json::from_value(params)?)?)),)*
                    _ => Err(Failure(ErrorCode::MethodNotFound, format!("no method `{method}`"))),
                }
            };
        }
        handlers! {
            HoverRequest => hover,
            Completion => completion,
            CodeActionRequest => actions,
            ExecuteCommand => execute,
            GotoDefinition => definition,
            References => references,
            DocumentHighlightRequest => occurrences,
            PrepareRenameRequest => prepare_rename,
            Rename => rename,
            DocumentSymbolRequest => symbols,
            WorkspaceSymbolRequest => workspace_symbols,
            InlayHintRequest => hints,
            SemanticTokensFullRequest => all_tokens,
            SemanticTokensRangeRequest => tokens_in_range,
        }
    }

    fn document(&mut self, uri: &Uri) -> Result<(PathBuf, Translator), Failure> {
        let found = self.path_of(uri).and_then(|path| Some((path.clone(), self.translator(&path)?)));
        let message = || format!("{} is not open and cannot be read", uri.as_str());
        found.ok_or_else(|| Failure(ErrorCode::InvalidParams, message()))
    }

    fn place(&mut self, at: &TextDocumentPositionParams) -> Result<(PathBuf, usize, Translator), Failure> {
        let (path, translator) = self.document(&at.text_document.uri)?;
        Ok((path, translator.positions.offset(at.position), translator))
    }

    fn hover(&mut self, params: HoverParams) -> Answer<HoverRequest> {
        let (path, offset, translator) = self.place(&params.text_document_position_params)?;
        Ok(self.editor.hover(&path, offset).map(|hover| translator.hover(hover)))
    }

    fn completion(&mut self, params: CompletionParams) -> Answer<Completion> {
        let (path, offset, translator) = self.place(&params.text_document_position)?;
        let completions = self.editor.completions(&path, offset);
        let items = completions.into_iter().enumerate().map(|(rank, it)| translator.completion(rank, it));
        // The list is cut to what has been typed, so the next letter asks for a new one.
        Ok(Some(CompletionList { is_incomplete: true, items: items.collect() }.into()))
    }

    fn actions(&mut self, params: CodeActionParams) -> Answer<CodeActionRequest> {
        let (path, translator) = self.document(&params.text_document.uri)?;
        let mut offered = Vec::new();
        for action in self.editor.actions(&path, translator.positions.offsets(params.range)) {
            let kind = if action.mends.is_some() {
                CodeActionKind::QUICKFIX
            } else {
                CodeActionKind::REFACTOR_REWRITE
            };
            let covers = |asked: &CodeActionKind| {
                format!("{}.", kind.as_str()).starts_with(&format!("{}.", asked.as_str()))
            };
            if params.context.only.as_ref().is_some_and(|only| !only.iter().any(covers)) {
                continue;
            }
            let edit = self.workspace_edit(vec![ide::FileEdits { path: path.clone(), edits: action.edits }]);
            offered.push(match self.client.action_literals {
                true => CodeActionOrCommand::CodeAction(CodeAction {
                    title: action.title,
                    kind: Some(kind),
                    diagnostics: action.mends.map(|notice| vec![translator.diagnostic(notice)]),
                    edit: Some(edit),
                    ..Default::default()
                }),
                false => Command::new(action.title, APPLY_EDIT.into(), Some(vec![json!(edit)])).into(),
            });
        }
        Ok(Some(offered))
    }

    fn execute(&mut self, params: ExecuteCommandParams) -> Answer<ExecuteCommand> {
        if params.command != APPLY_EDIT {
            return Err(Failure(ErrorCode::InvalidParams, format!("no command `{}`", params.command)));
        }
        let (edit,) = serde_json::from_value(params.arguments.into())?;
        self.ask::<ApplyWorkspaceEdit>(ApplyWorkspaceEditParams { label: None, edit });
        Ok(None)
    }

    fn definition(&mut self, params: GotoDefinitionParams) -> Answer<GotoDefinition> {
        let (path, offset, _) = self.place(&params.text_document_position_params)?;
        let definition = self.editor.definition(&path, offset);
        Ok(self.locations(definition.as_slice()).pop().map(GotoDefinitionResponse::Scalar))
    }

    fn references(&mut self, params: ReferenceParams) -> Answer<References> {
        let (path, offset, _) = self.place(&params.text_document_position)?;
        let mut references = self.editor.references(&path, offset);
        if !params.context.include_declaration {
            let definition = self.editor.definition(&path, offset);
            references.retain(|reference| Some(reference) != definition.as_ref());
        }
        Ok(Some(self.locations(&references)))
    }

    fn occurrences(&mut self, params: DocumentHighlightParams) -> Answer<DocumentHighlightRequest> {
        let (path, offset, translator) = self.place(&params.text_document_position_params)?;
        let highlight = |range| DocumentHighlight { range: translator.positions.range(range), kind: None };
        Ok(Some(self.editor.occurrences(&path, offset).iter().map(highlight).collect()))
    }

    fn prepare_rename(&mut self, params: TextDocumentPositionParams) -> Answer<PrepareRenameRequest> {
        let (path, offset, translator) = self.place(&params)?;
        let range = self.editor.name_to_rename(&path, offset)?;
        Ok(Some(PrepareRenameResponse::Range(translator.positions.range(&range))))
    }

    fn rename(&mut self, params: RenameParams) -> Answer<Rename> {
        let (path, offset, _) = self.place(&params.text_document_position)?;
        let edits = self.editor.rename(&path, offset, &params.new_name)?;
        Ok(Some(self.workspace_edit(edits)))
    }

    fn symbols(&mut self, params: DocumentSymbolParams) -> Answer<DocumentSymbolRequest> {
        let (path, translator) = self.document(&params.text_document.uri)?;
        let symbols = self.editor.symbols(&path);
        Ok(Some(match self.client.nested_symbols {
            true => symbols.into_iter().map(|it| translator.nested_symbol(it)).collect::<Vec<_>>().into(),
            false => translator.flat_symbols(&symbols, None).into(),
        }))
    }

    fn workspace_symbols(&mut self, params: WorkspaceSymbolParams) -> Answer<WorkspaceSymbolRequest> {
        let (query, mut found) = (params.query.to_lowercase(), Vec::new());
        for path in self.editor.files_mentioning(&query) {
            let Some(translator) = self.translator(&path) else { continue };
            let symbols = translator.flat_symbols(&self.editor.symbols(&path), None);
            found.extend(symbols.into_iter().filter(|symbol| symbol.name.to_lowercase().contains(&query)));
            if found.len() >= WORKSPACE_SYMBOLS {
                break;
            }
        }
        Ok(Some(WorkspaceSymbolResponse::Flat(found)))
    }

    fn hints(&mut self, params: InlayHintParams) -> Answer<InlayHintRequest> {
        let (path, translator) = self.document(&params.text_document.uri)?;
        let hints = self.editor.hints(&path, translator.positions.offsets(params.range));
        Ok(Some(hints.into_iter().map(|hint| translator.hint(hint)).collect()))
    }

    fn all_tokens(&mut self, params: SemanticTokensParams) -> Answer<SemanticTokensFullRequest> {
        let (path, translator) = self.document(&params.text_document.uri)?;
        Ok(Some(translator.tokens(&self.editor.highlights(&path)).into()))
    }

    fn tokens_in_range(&mut self, params: SemanticTokensRangeParams) -> Answer<SemanticTokensRangeRequest> {
        let (path, translator) = self.document(&params.text_document.uri)?;
        let range = translator.positions.offsets(params.range);
        let mut highlights = self.editor.highlights_near(&path, range.clone());
        highlights.retain(|highlight| highlight.range.start < range.end && range.start < highlight.range.end);
        Ok(Some(translator.tokens(&highlights).into()))
    }

    fn locations(&mut self, locations: &[ide::Location]) -> Vec<Location> {
        let mut translated = Vec::new();
        for in_one_file in locations.chunk_by(|first, second| first.path == second.path) {
            if let Some(translator) = self.translator(&in_one_file[0].path) {
                translated.extend(in_one_file.iter().map(|location| translator.location(&location.range)));
            }
        }
        translated
    }

    fn workspace_edit(&mut self, files: Vec<ide::FileEdits>) -> WorkspaceEdit {
        let versioned = self.client.versioned_edits;
        let files = files.into_iter().filter_map(|ide::FileEdits { path, edits, .. }| {
            let translator = self.translator(&path)?;
            let version = self.documents.get(&path).map(|document| document.version);
            Some((translator.edits(edits), translator.uri, version))
        });
        if !versioned {
            return WorkspaceEdit::new(files.map(|(edits, uri, _)| (uri, edits)).collect());
        }
        let changes = files.map(|(edits, uri, version)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(changes.collect())),
            ..Default::default()
        }
    }
}
