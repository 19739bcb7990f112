//! The database: which files there are, their text, and their trees. It reads no disk: callers bring the text.

mod database;
mod type_files;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use database::{Content, Database, FileUpdate};
use pwsh_modules::Installed;
use pwsh_syntax::{LineIndex, TextRange, Tree};
pub use salsa::Cancelled;

pub use salsa::Database as Db;

/// What may be done with a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FileRole {
    /// The user's own: formatted, checked and renamed.
    #[default]
    Own,
    /// Left out when a folder is formatted or checked. It can still run, so a rename reaches it.
    Excluded,
    /// Its text is a guess, and `read_error` says why. It is never changed.
    Unreadable,
}

#[salsa::input(debug)]
#[derive(PartialOrd, Ord)]
pub struct File {
    /// Absolute and normalized. A buffer with no file has some other path that no file can have.
    #[returns(deref)]
    pub path: PathBuf,
    /// For a file that could not be read, whatever could be made of it. If that is nothing, it may hold any name.
    #[returns(ref)]
    pub text: Arc<str>,
    #[returns(copy)]
    pub role: FileRole,
    /// Why it could not be read.
    #[returns(as_deref)]
    pub read_error: Option<String>,
    /// Whether an editor holds it.
    #[returns(copy)]
    pub is_open: bool,
    /// Of a large open file, the last tree with no errors. It spares work on the next, and changes no result.
    #[default]
    #[returns(ref)]
    last_tree: Mutex<Option<Arc<Tree>>>,
}

impl File {
    fn lock_last_tree(self, db: &dyn Db) -> MutexGuard<'_, Option<Arc<Tree>>> {
        self.last_tree(db).lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[salsa::input(singleton)]
pub struct Workspace {
    /// Sorted by path, so that no answer depends on the order in which they came.
    #[returns(deref)]
    pub files: Vec<File>,
    /// The modules that are only used. They read their own files, when they are first asked.
    #[returns(ref)]
    pub installed: Arc<Installed>,
}

pub fn installed(db: &dyn Db) -> &Installed {
    Workspace::get(db).installed(db)
}

pub fn files(db: &dyn Db) -> &[File] {
    Workspace::get(db).files(db)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileRange {
    pub file: File,
    pub range: TextRange,
}

impl FileRange {
    pub fn text(self, db: &dyn Db) -> &str {
        &self.file.text(db)[self.range]
    }

    /// For messages: the file's name and the line.
    pub fn label(self, db: &dyn Db) -> String {
        let at = line_index(db, self.file).position(self.file.text(db), self.range.start(), pwsh_syntax::Unit::Char);
        let name = self.file.path(db).file_name().unwrap_or_default().to_string_lossy();
        format!("{name}:{}:{}", at.line + 1, at.column + 1)
    }
}

/// The tree of an open file is kept. That of a closed one is made anew, and goes with its last user: a tree is
/// several times the size of its text, and parsing costs less than the memory would.
pub fn parse(db: &dyn Db, file: File) -> Arc<Tree> {
    if file.is_open(db) { kept_tree(db, file) } else { Arc::new(pwsh_syntax::parse_shared(code(db, file))) }
}

/// The tree of a `.ps1xml` file is that of its script blocks, at their own offsets.
fn code(db: &dyn Db, file: File) -> Arc<str> {
    if pwsh_vfs::is_type_file(file.path(db)) {
        type_files::as_script(file.text(db)).into()
    } else {
        file.text(db).clone()
    }
}

/// A smaller text is parsed whole in no time that a user could notice.
const REPARSED_FROM_BYTES: usize = 64 << 10;

/// Not compared: any change of the text changes the tree.
#[salsa::tracked(returns(clone), no_eq, lru = 32)]
fn kept_tree(db: &dyn Db, file: File) -> Arc<Tree> {
    let (text, last) = (code(db, file), file.lock_last_tree(db).clone());
    let reparsed = last.and_then(|it| pwsh_syntax::reparse(&it, &text));
    let tree = Arc::new(reparsed.unwrap_or_else(|| pwsh_syntax::parse_shared(text)));
    if tree.errors().is_empty() {
        *file.lock_last_tree(db) = (tree.text().len() >= REPARSED_FROM_BYTES).then(|| tree.clone());
    }
    tree
}

#[salsa::tracked(returns(ref), no_eq)]
pub fn line_index(db: &dyn Db, file: File) -> LineIndex {
    LineIndex::new(file.text(db))
}
