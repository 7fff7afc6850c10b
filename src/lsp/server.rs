//! The running server: its notifications, and the diagnostics that it publishes.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lsp_server::Message;
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument,
    DidOpenTextDocument, DidSaveTextDocument, Initialized, LogMessage, Notification, PublishDiagnostics,
};
use lsp_types::request::{InlayHintRefreshRequest, RegisterCapability, Request, SemanticTokensRefresh};
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWatchedFilesParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, DidSaveTextDocumentParams, LogMessageParams,
    MessageType, PublishDiagnosticsParams, Registration, RegistrationParams, TextDocumentItem, Uri,
    VersionedTextDocumentIdentifier, WorkspaceFolder,
};
use serde_json::{Value, from_value, json};

use super::capabilities::Client;
use super::copies::{Copies, is_copy};
use super::documents::Document;
use super::positions::Positions;
use super::spellings::Spellings;
use super::translate::Translator;
use super::{transport, uri};
use crate::driver::{Language, guard, identify};
use crate::ide::{Editor, Notice};

pub(super) struct Server {
    pub client: Client,
    pub editor: Editor,
    pub documents: BTreeMap<PathBuf, Document>,
    /// The open documents whose diagnostics may have changed, the last edited first.
    unchecked: VecDeque<PathBuf>,
    /// The documents whose published core the kernel has yet to see.
    pub unverified: BTreeSet<PathBuf>,
    /// Whether a document's meaning has changed with no edit to it since the client was last told.
    changed_unseen: bool,
    /// Where the imports of a buffer with no file are looked for.
    home: PathBuf,
    spellings: Spellings,
    copies: Copies,
    outbox: Vec<Message>,
    requests_made: i32,
}

impl Server {
    /// Takes the parameters of `initialize`.
    pub fn new(mut editor: Editor, params: &Value) -> Server {
        let uris = match params["workspaceFolders"].as_array() {
            Some(folders) => folders.iter().map(|folder| &folder["uri"]).collect(),
            None => vec![&params["rootUri"]],
        };
        let folders: Vec<_> =
            uris.iter().filter_map(|uri| uri::to_path(&uri.as_str()?.parse().ok()?)).collect();
        folders.iter().for_each(|folder| editor.add_folder(folder));
        let mut spellings = Spellings::default();
        folders.iter().for_each(|folder| spellings.learn(folder));
        let home = folders.into_iter().next().or(std::env::current_dir().ok()).unwrap_or_default();
        Server {
            client: Client::new(&params["capabilities"]),
            editor,
            documents: BTreeMap::new(),
            unchecked: VecDeque::new(),
            unverified: BTreeSet::new(),
            changed_unseen: false,
            home,
            spellings,
            copies: Copies::default(),
            outbox: Vec::new(),
            requests_made: 0,
        }
    }

    /// A notification has no reply, so a fault in one goes to the client's log.
    pub fn take_notification(
        &mut self,
        lsp_server::Notification { method, mut params }: lsp_server::Notification,
    ) {
        uri::mend_all(&mut params);
        let outcome = match method.as_str() {
            Initialized::METHOD => return self.watch_files(),
            DidOpenTextDocument::METHOD => from_value(params).map(|params| self.open(params)),
            DidChangeTextDocument::METHOD => from_value(params).map(|params| self.change(params)),
            DidCloseTextDocument::METHOD => from_value(params).map(|params| self.close(params)),
            DidChangeWorkspaceFolders::METHOD => from_value(params).map(|params| self.move_folders(params)),
            DidSaveTextDocument::METHOD => from_value(params)
                .map(|params: DidSaveTextDocumentParams| self.look_at_disk([params.text_document.uri])),
            DidChangeWatchedFiles::METHOD => from_value(params).map(|params: DidChangeWatchedFilesParams| {
                self.look_at_disk(params.changes.into_iter().map(|change| change.uri))
            }),
            _ => return,
        };
        if let Err(error) = outcome {
            self.log(format!("ignored `{method}`: {error}"));
        }
    }

    fn open(&mut self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let spelled = uri::buffer_path(&uri, &language_id, &self.home);
        self.spellings.learn(spelled.parent().unwrap_or(&spelled));
        let path = identify(&spelled);
        // A dependency's errors are not the user's.
        if is_copy(&path) {
            return;
        }
        let document = Document::new(uri, path.clone(), version, text, self.client.unit);
        self.editor.set_source(&path, document.source());
        self.documents.insert(path.clone(), document);
        self.recheck(Some(path));
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let Some(document) = self.path_of(&uri).and_then(|path| self.documents.get_mut(&path)) else {
            return self.log(format!("ignored a change to {}, which is not open", uri.as_str()));
        };
        document.version = version;
        document.change(params.content_changes, self.client.unit);
        self.editor.set_source(&document.path, document.source());
        let path = document.path.clone();
        self.recheck(Some(path));
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) {
        let path = self.path_of(&params.text_document.uri);
        if let Some(document) = path.and_then(|path| self.documents.remove(&path)) {
            self.editor.close(&document.path);
            self.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(document.uri, Vec::new(), None));
            self.recheck(None);
        }
    }

    fn move_folders(&mut self, params: DidChangeWorkspaceFoldersParams) {
        let paths =
            |folders: Vec<WorkspaceFolder>| folders.into_iter().filter_map(|it| uri::to_path(&it.uri));
        paths(params.event.removed).for_each(|folder| self.editor.remove_folder(&folder));
        for folder in paths(params.event.added) {
            self.editor.add_folder(&folder);
            self.spellings.learn(&folder);
        }
    }

    /// A check sees that a source has changed, but not that a package's description or a header has.
    fn look_at_disk(&mut self, changed: impl IntoIterator<Item = Uri>) {
        if changed.into_iter().filter_map(|uri| uri::to_path(&uri)).any(|path| Language::of(&path).is_none())
        {
            self.editor.reload();
        }
        self.recheck(None);
    }

    fn watch_files(&mut self) {
        if self.client.watches_files {
            let method = DidChangeWatchedFiles::METHOD;
            let patterns = [
                "**/*.{lac,hs,lhs,hs-boot,lhs-boot,hsc,h,cabal}",
                "**/{package.yaml,stack.yaml,stack.yaml.lock,cabal.project,cabal.project.*,plan.json}",
            ];
            let options = json!({"watchers": patterns.map(|pattern| json!({"globPattern": pattern}))});
            let watch =
                Registration { id: method.into(), method: method.into(), register_options: Some(options) };
            self.ask::<RegisterCapability>(RegistrationParams { registrations: vec![watch] });
        }
    }

    /// Any open document may import what changed. The editor knows which do, and checks only those.
    fn recheck(&mut self, edited: Option<PathBuf>) {
        let others = self.documents.keys().filter(|&path| Some(path) != edited.as_ref()).cloned();
        self.unchecked = edited.clone().into_iter().chain(others).collect();
    }

    pub fn has_unchecked_edits(&self) -> bool {
        !self.unchecked.is_empty()
    }

    /// Publishes the document that was last edited, so that no request keeps it waiting.
    pub fn publish_edited(&mut self) {
        let is_edited = |path: &&PathBuf| {
            self.documents
                .get(*path)
                .is_some_and(|it| it.published.is_none_or(|(seen, _)| seen != it.version))
        };
        if let Some(path) = self.unchecked.front().filter(is_edited).cloned()
            && let Err(message) = self.guarded(|server| server.publish(&path))
        {
            self.log(message);
        }
    }

    /// Runs `work`, in which checks give way as soon as `has_mail` is set. `None` if it has been.
    fn until_mail<T>(
        &mut self,
        has_mail: &Arc<AtomicBool>,
        work: impl FnOnce(&mut Server) -> T,
    ) -> Option<T> {
        self.editor.set_interrupt(Some(has_mail.clone()));
        let result = self.guarded(work).map_err(|message| self.log(message));
        self.editor.set_interrupt(None);
        result.ok().filter(|_| !has_mail.load(Ordering::Relaxed))
    }

    /// Checks documents until one has news or a message arrives, which may make the rest of the work stale.
    pub fn publish_next(&mut self, has_mail: &Arc<AtomicBool>) {
        while let Some(path) = self.unchecked.pop_front() {
            match self.until_mail(has_mail, |server| server.publish(&path)) {
                None if has_mail.load(Ordering::Relaxed) => return self.unchecked.push_front(path),
                Some(Some(())) => break,
                _ => {}
            }
        }
        if self.unchecked.is_empty() && std::mem::take(&mut self.changed_unseen) {
            if self.client.refreshes_tokens {
                self.ask::<SemanticTokensRefresh>(());
            }
            if self.client.refreshes_hints {
                self.ask::<InlayHintRefreshRequest>(());
            }
        }
    }

    /// `None` if the client has these diagnostics already.
    fn publish(&mut self, path: &Path) -> Option<()> {
        let document = self.documents.get_mut(path)?;
        let (version, revision) = (document.version, self.editor.revision(path)?);
        // What is finished is published whole, whatever arrives.
        self.editor.set_interrupt(None);
        match document.published.replace((version, revision)) {
            Some(published) if published == (version, revision) => return None,
            Some((published, _)) if published == version => self.changed_unseen = true,
            _ => {}
        }
        self.unverified.insert(path.to_owned());
        let notices = self.editor.notices(path);
        self.send_notices(path, notices)
    }

    pub fn verify_next(&mut self, has_mail: &Arc<AtomicBool>) -> Option<()> {
        let path = self.unverified.pop_first().filter(|path| self.documents.contains_key(path))?;
        let verdict = self.until_mail(has_mail, |server| server.editor.verify(&path));
        if verdict.is_none() && has_mail.load(Ordering::Relaxed) {
            self.unverified.insert(path.clone());
        }
        let bug = verdict??;
        let mut notices = self.guarded(|server| server.editor.notices(&path)).ok()?;
        notices.retain(|notice| *notice != bug);
        notices.insert(0, bug);
        self.send_notices(&path, notices)
    }

    fn send_notices(&mut self, path: &Path, notices: Vec<Notice>) -> Option<()> {
        let (version, translator) = (self.documents.get(path)?.version, self.translator(path)?);
        let diagnostics = notices.into_iter().map(|notice| translator.diagnostic(notice)).collect();
        let params = PublishDiagnosticsParams::new(translator.uri, diagnostics, Some(version));
        self.notify::<PublishDiagnostics>(params);
        Some(())
    }

    /// A bug of ours costs the client one answer, not its server.
    pub fn guarded<T>(&mut self, work: impl FnOnce(&mut Server) -> T) -> Result<T, String> {
        guard(|| work(self)).map_err(|message| format!("a bug in lacuna: {message}"))
    }

    pub fn path_of(&self, uri: &Uri) -> Option<PathBuf> {
        let open = self.documents.values().find(|document| document.uri == *uri);
        open.map(|document| document.path.clone())
            .or_else(|| Some(self.copies.module(identify(&uri::to_path(uri)?))))
    }

    /// `None` if the file is neither open nor readable.
    pub fn translator(&mut self, path: &Path) -> Option<Translator> {
        let (uri, positions) = match self.documents.get(path) {
            Some(open) => (open.uri.clone(), open.positions.clone()),
            None => {
                let text = self.editor.text(path)?;
                let file = self.copies.file(path, &text)?;
                (uri::from_path(&self.spellings.of(&file))?, Positions::new(text, self.client.unit))
            }
        };
        let is_haskell = Language::of(path) == Some(Language::Haskell);
        Some(Translator {
            client: self.client,
            uri,
            positions,
            language: if is_haskell { "haskell" } else { "lac" },
        })
    }

    fn log(&mut self, message: String) {
        self.notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message });
    }

    fn notify<N: Notification>(&mut self, params: N::Params) {
        self.outbox.push(lsp_server::Notification::new(N::METHOD.into(), params).into());
    }

    pub fn ask<R: Request>(&mut self, params: R::Params) {
        self.requests_made += 1;
        self.outbox
            .push(lsp_server::Request::new(self.requests_made.into(), R::METHOD.into(), params).into());
    }

    pub fn flush(&mut self, output: &mut impl Write) -> io::Result<()> {
        self.outbox.drain(..).try_for_each(|message| transport::send(output, message))
    }
}
