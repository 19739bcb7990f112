//! The one place that sets inputs.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use pwsh_modules::Installed;
use pwsh_vfs::PathKey;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};

use crate::{File, FileRole, Workspace};

/// What a path holds now.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// As it is on disk.
    Saved(Arc<str>),
    /// As it is in an editor.
    Open(Arc<str>),
    /// The cause, and what could be made of its bytes, in which a rename can still look for a name.
    Unreadable {
        cause: String,
        salvaged: Arc<str>,
    },
    Removed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileUpdate {
    pub path: PathBuf,
    /// Content that is unreadable makes it [`FileRole::Unreadable`].
    pub role: FileRole,
    pub content: Content,
}

/// A clone is a snapshot. A change waits until all snapshots are gone, and cancels the queries that run on them.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    known: Arc<FxHashMap<PathKey, File>>,
    /// salsa frees no input, nor what was worked out from it, so that of a removed file serves the next new one.
    spare: Arc<Vec<File>>,
}

#[salsa::db]
impl salsa::Database for Database {}

impl Default for Database {
    fn default() -> Self {
        Self::with_storage(salsa::Storage::default())
    }
}

impl Database {
    fn with_storage(storage: salsa::Storage<Self>) -> Self {
        let db = Self { storage, known: Arc::default(), spare: Arc::default() };
        let _ = Workspace::builder(Vec::new(), Arc::default()).files_durability(Durability::HIGH).new(&db);
        db
    }

    /// With a log that names each query as it runs.
    pub fn logged() -> (Self, Arc<Mutex<Vec<String>>>) {
        let log = Arc::new(Mutex::new(Vec::new()));
        let writer = log.clone();
        let storage = salsa::Storage::new(Some(Box::new(move |event| {
            if let (salsa::EventKind::WillExecute { database_key }, Ok(mut log)) = (event.kind, writer.lock()) {
                log.push(format!("{database_key:?}"));
            }
        })));
        (Self::with_storage(storage), log)
    }

    pub fn file(&self, path: &Path) -> Option<File> {
        self.known.get(&PathKey::new(path)).copied()
    }

    /// Gives the file, unless it is removed.
    pub fn set(&mut self, path: &Path, content: Content) -> Option<File> {
        self.apply([(path.to_owned(), content)]);
        self.file(path)
    }

    /// For the user's own files.
    pub fn apply(&mut self, changes: impl IntoIterator<Item = (PathBuf, Content)>) {
        self.update(changes.into_iter().map(|(path, content)| FileUpdate { path, role: FileRole::Own, content }));
    }

    /// A file that is as it was changes nothing, and cancels nothing.
    pub fn update(&mut self, updates: impl IntoIterator<Item = FileUpdate>) {
        let mut list_changed = false;
        for update in updates {
            list_changed |= self.update_one(update);
        }
        if list_changed {
            let mut files: Vec<_> = self.known.iter().map(|(key, file)| (key, *file)).collect();
            files.sort_unstable();
            let files: Vec<_> = files.into_iter().map(|it| it.1).collect();
            let workspace = Workspace::get(self);
            if workspace.files(self) != files {
                workspace.set_files(self).with_durability(Durability::HIGH).to(files);
            }
        }
    }

    /// Its durability is low, so that what is known of closed files is not verified again.
    pub fn set_installed(&mut self, installed: Arc<Installed>) {
        Workspace::get(self).set_installed(self).with_durability(Durability::LOW).to(installed);
    }

    /// Gives whether a file came or went.
    fn update_one(&mut self, FileUpdate { path, role, content }: FileUpdate) -> bool {
        let (exists, is_open) = (content != Content::Removed, matches!(content, Content::Open(_)));
        let (text, read_error) = match content {
            Content::Saved(text) | Content::Open(text) => (text, None),
            Content::Unreadable { cause, salvaged } => (salvaged, Some(cause)),
            Content::Removed => (Arc::default(), None),
        };
        let role = if read_error.is_some() { FileRole::Unreadable } else { role };
        // Typing then marks only what depends on an open file as possibly stale.
        let durability = if is_open { Durability::LOW } else { Durability::HIGH };
        let (key, path) = (PathKey::new(&path), pwsh_vfs::normalize(&path));
        let known = self.known.get(&key).copied();
        let existed = known.is_some();
        if !existed && !exists {
            return false;
        }
        let Some(file) = known.or_else(|| Arc::make_mut(&mut self.spare).pop()) else {
            let file = File::builder(path, text, role, read_error, is_open).durability(Durability::HIGH);
            let file = file.text_durability(durability).new(self);
            Arc::make_mut(&mut self.known).insert(key, file);
            return true;
        };
        if file.is_open(self) != is_open || *file.text(self) != text {
            file.set_text(self).with_durability(durability).to(text);
        }
        if file.is_open(self) != is_open {
            file.set_is_open(self).with_durability(Durability::HIGH).to(is_open);
            *file.lock_last_tree(self) = None;
        }
        if file.role(self) != role {
            file.set_role(self).with_durability(Durability::HIGH).to(role);
        }
        if file.read_error(self) != read_error.as_deref() {
            file.set_read_error(self).with_durability(Durability::HIGH).to(read_error);
        }
        // Where letter case does not count, a file can change its spelling and stay the same file.
        if (!is_open || !existed) && exists && file.path(self) != path {
            file.set_path(self).with_durability(Durability::HIGH).to(path);
        }
        if !exists {
            Arc::make_mut(&mut self.known).remove(&key);
            Arc::make_mut(&mut self.spare).push(file);
        } else if !existed {
            Arc::make_mut(&mut self.known).insert(key, file);
        }
        exists != existed
    }

    /// Runs queries on all cores. salsa has no parallel map, so each thread gets a snapshot. Not for use in a query.
    pub fn par_map<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&Self, &T) -> R + Sync) -> Vec<R> {
        items.par_iter().with_max_len(8).map_with(self.clone(), |db, item| work(db, item)).collect()
    }
}
