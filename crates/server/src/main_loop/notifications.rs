//! The client's notifications.

use std::sync::Arc;

use lsp_server::Notification;
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWatchedFilesParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, DidSaveTextDocumentParams, RenameFilesParams, Uri,
};
use pwsh_vfs::PathKey;
use serde_json::from_value;

use super::Server;
use crate::disk::Order;
use crate::documents::Document;
use crate::uri;

impl Server {
    pub(super) fn on_notification(&mut self, notification: Notification) {
        let Notification { method, mut params } = notification;
        let mut take = |key| params.get_mut(key).map(serde_json::Value::take).unwrap_or_default();
        let understood = match method.as_str() {
            "$/cancelRequest" => from_value(take("id")).map(|id| self.cancel_request(&id)),
            "textDocument/didOpen" => from_value(params).map(|it| self.did_open(it)),
            "textDocument/didChange" => from_value(params).map(|it| self.did_change(it)),
            "textDocument/didSave" => from_value(params).map(|it| self.did_save(it)),
            "textDocument/didClose" => from_value(params).map(|it| self.did_close(it)),
            "workspace/didChangeWorkspaceFolders" => from_value(params).map(|it| self.did_change_folders(it)),
            "workspace/didChangeWatchedFiles" => from_value(params).map(|it: DidChangeWatchedFilesParams| {
                self.look_at(it.changes.into_iter().map(|it| it.uri));
            }),
            "workspace/didRenameFiles" => from_value(params).map(|it: RenameFilesParams| {
                *self.context.planned_move() = None;
                self.look_at(
                    it.files.into_iter().flat_map(|it| [it.old_uri, it.new_uri]).filter_map(|it| it.parse().ok()),
                );
            }),
            "workspace/didChangeConfiguration" => return self.did_change_settings(take("settings")),
            "initialized" => return self.did_initialize(),
            _ => return tracing::debug!("ignored {method}"),
        };
        if let Err(error) = understood {
            tracing::warn!("wrong parameters for {method}: {error}");
        }
    }

    fn did_open(&mut self, params: DidOpenTextDocumentParams) {
        let item = params.text_document;
        let path = uri::document_path(&item.uri);
        self.set_document(Document::new(item.uri, path, item.version, item.text.into()));
        self.apply_settings();
    }

    fn did_change(&mut self, params: DidChangeTextDocumentParams) {
        let (id, client) = (params.text_document, self.context.abilities);
        match self.context.document(&uri::document_path(&id.uri)) {
            Some(old) => self.set_document(old.changed(id.version, params.content_changes, &client)),
            None => tracing::warn!("a change came for {}, which is not open", id.uri.as_str()),
        }
    }

    fn set_document(&mut self, document: Document) {
        let key = PathKey::new(&document.path);
        self.host.set_buffer(document.path.clone(), Some(document.text.clone()));
        Arc::make_mut(&mut self.context.documents).insert(key.clone(), Arc::new(document));
        self.diagnostics.document_changed(key);
        self.scripts_changed();
    }

    fn did_save(&mut self, params: DidSaveTextDocumentParams) {
        // The word at the cursor is now as it is meant.
        if let Some(old) =
            self.context.document(&uri::document_path(&params.text_document.uri)).filter(|it| it.typing_at.is_some())
        {
            self.set_document(Document::new(old.uri.clone(), old.path.clone(), old.version, old.text.clone()));
        }
        self.look_at([params.text_document.uri]);
        self.disk.order(Order::CatchUp);
        self.apply_settings();
    }

    fn did_close(&mut self, params: DidCloseTextDocumentParams) {
        let key = PathKey::new(&uri::document_path(&params.text_document.uri));
        let Some(document) = Arc::make_mut(&mut self.context.documents).remove(&key) else { return };
        self.host.set_buffer(document.path.clone(), None);
        self.clear_diagnostics(&key, &document);
        self.context.checked = Arc::default();
        self.scripts_changed();
        self.look_at([params.text_document.uri]);
        self.update_roots();
    }

    fn did_change_folders(&mut self, params: DidChangeWorkspaceFoldersParams) {
        let key = |uri: &Uri| PathKey::new(&uri::document_path(uri));
        let (added, removed) = (params.event.added, params.event.removed);
        self.folders.retain(|old| !removed.iter().chain(&added).any(|it| key(&it.uri) == key(old)));
        self.folders.extend(added.into_iter().map(|it| it.uri));
        self.apply_settings();
        self.pull_settings();
    }

    fn look_at(&mut self, uris: impl IntoIterator<Item = Uri>) {
        self.wait_for_disk(Order::Look(uris.into_iter().filter_map(|it| uri::to_path(&it)).collect()));
    }
}
