//! What a handler sees: the server's state as it was when the handler was started.

use std::ops::Deref;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use lsp_types::notification::ShowMessage;
use lsp_types::{Location, MessageType, ShowMessageParams, TextDocumentPositionParams, Uri};
use pwsh_db::{Database, Db, File, FileRange};
use pwsh_project::Loads;
use pwsh_settings::SettingsFinder;
use pwsh_syntax::{LineIndex, TextSize};
use pwsh_vfs::PathKey;
use rustc_hash::FxHashSet;

use crate::abilities::{Abilities, line_feed_index};
use crate::config::Config;
use crate::documents::{Document, Documents};
use crate::handlers::closed_files::Checked;
use crate::lines::Lines;
use crate::transport::Client;
use crate::{Result, failed, uri};

#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) client: Client,
    pub(crate) abilities: Abilities,
    pub(crate) config: Arc<Config>,
    pub(crate) documents: Arc<Documents>,
    /// Why some of the workspace's scripts may be missing.
    pub(crate) gaps: Arc<[String]>,
    /// Those that the disk has been told to follow.
    pub(crate) loads: Arc<Loads>,
    /// Where the last rename moves a file to, and when it was answered.
    pub(crate) planned_move: Arc<Mutex<Option<(PathKey, Instant)>>>,
    pub(crate) warned_of: Arc<Mutex<FxHashSet<String>>>,
    pub(crate) checked: Arc<Checked>,
}

impl Context {
    pub(crate) fn document(&self, path: &Path) -> Option<&Arc<Document>> {
        self.documents.get(&PathKey::new(path))
    }

    /// In the client's spelling, as far as it has shown one.
    pub(crate) fn uri(&self, path: &Path) -> Result<Uri> {
        let key = PathKey::new(path);
        let in_folder = || {
            let folder = self.config.folder(&key)?;
            uri::join(&folder.uri, &pwsh_vfs::relative_to(path, &folder.scope.path)?)
        };
        let found =
            self.documents.get(&key).map(|it| it.uri.clone()).or_else(in_folder).or_else(|| uri::from_path(path));
        found.ok_or_else(|| failed(format!("{} has no URI", path.display())))
    }

    pub(crate) fn show(&self, kind: MessageType, message: &str) {
        self.client.notify::<ShowMessage>(ShowMessageParams { typ: kind, message: without_links(message) });
    }

    pub(crate) fn planned_move(&self) -> MutexGuard<'_, Option<(PathKey, Instant)>> {
        self.planned_move.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_first_time(&self, message: &str) -> bool {
        self.warned_of.lock().unwrap_or_else(PoisonError::into_inner).insert(message.to_owned())
    }

    pub(crate) fn warn_once(&self, message: impl ToString) {
        let message = message.to_string();
        if self.is_first_time(&message) {
            tracing::warn!("{message}");
            self.show(MessageType::WARNING, &message);
        }
    }

    pub(crate) fn pass_on_warnings(&self, resolver: &SettingsFinder) {
        resolver.take_warnings().iter().for_each(|it| self.warn_once(it));
    }
}

/// VS Code makes a link of `[text](command:...)` in a message, and messages quote file names and code.
pub(crate) fn without_links(message: &str) -> String {
    message.replace("](", "] (")
}

pub(crate) struct Snapshot {
    pub(crate) db: Database,
    pub(crate) context: Context,
}

impl Deref for Snapshot {
    type Target = Context;

    fn deref(&self) -> &Context {
        &self.context
    }
}

impl Snapshot {
    pub(crate) fn file(&self, uri: &Uri) -> Result<File> {
        let missing = || failed(format!("{} is neither open nor a script of the workspace", uri.as_str()));
        self.db.file(&uri::document_path(uri)).ok_or_else(missing)
    }

    pub(crate) fn lines(&self, file: File) -> Lines<'_> {
        let index = if self.abilities.ends_a_line_at_a_lone_return() { pwsh_db::line_index } else { line_feeds };
        Lines { text: file.text(&self.db), index: index(&self.db, file), unit: self.abilities.unit }
    }

    /// What the scripts load, if the disk has not been told of it yet.
    pub(crate) fn new_loads(&self) -> Option<Loads> {
        Some(pwsh_project::loads(&self.db)).filter(|it| *it != *self.loads)
    }

    pub(crate) fn place(&self, params: &TextDocumentPositionParams) -> Result<(File, TextSize)> {
        let file = self.file(&params.text_document.uri)?;
        Ok((file, self.lines(file).offset(params.position)))
    }

    pub(crate) fn file_uri(&self, file: File) -> Result<Uri> {
        self.uri(file.path(&self.db))
    }

    pub(crate) fn locations(&self, places: &[FileRange]) -> Result<Vec<Location>> {
        let mut locations = Vec::with_capacity(places.len());
        for places in places.chunk_by(|a, b| a.file == b.file) {
            let (uri, lines) = (self.file_uri(places[0].file)?, self.lines(places[0].file));
            locations.extend(places.iter().map(|it| Location { uri: uri.clone(), range: lines.range(it.range) }));
        }
        Ok(locations)
    }
}

#[salsa::tracked(returns(ref), no_eq)]
fn line_feeds(db: &dyn Db, file: File) -> LineIndex {
    line_feed_index(file.text(db))
}
