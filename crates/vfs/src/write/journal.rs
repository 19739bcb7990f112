//! The stored record of a write that is under way. Its writer holds a lock on it, which ends with the process.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use serde::{Deserialize, Serialize};

use super::stage::{Staged, is_open_to_all};
use super::{in_parallel, recover};
use crate::Cause;

pub const JOURNAL_NAME: &str = ".pwsh-analyzer-journal";
const VERSION: u32 = 1;
/// How many other runs in the same folder are waited for.
const MOST_TURNS: u32 = 1000;

/// XXH3 with 128 bits, in hexadecimal.
pub(super) fn digest(bytes: &[u8]) -> String {
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes))
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// With no links in it.
    pub(super) target: PathBuf,
    /// `None` for a file that is new.
    pub(super) old: Option<String>,
    pub(super) new: String,
    /// In the same folder.
    pub(super) moved_to: Option<PathBuf>,
}

/// The file, as JSON. It holds no text of a script, so one that comes with a download cannot write anything.
#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    /// Part of the names of the files that lie beside the scripts.
    id: u32,
    files: Vec<StoredEntry>,
}

#[derive(Serialize, Deserialize)]
struct StoredEntry {
    /// Relative to the journal if it lies below it, so that the folder can be moved.
    path: StoredPath,
    old: Option<String>,
    new: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    new_name: Option<StoredPath>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredPath {
    Text(String),
    NotUnicode(OsString),
}

impl StoredPath {
    fn new(path: &Path) -> Self {
        path.to_str().map_or_else(|| Self::NotUnicode(path.into()), |it| Self::Text(it.to_owned()))
    }

    fn path(&self) -> &Path {
        match self {
            Self::Text(it) => it.as_ref(),
            Self::NotUnicode(it) => it.as_ref(),
        }
    }
}

pub(super) struct Journal {
    folder: PathBuf,
    _locked: File,
    id: u32,
    pub(super) entries: Vec<Entry>,
}

impl Journal {
    /// In the first of the folders that takes it. It waits for another run that is writing there.
    pub(super) fn begin(folders: &mut dyn Iterator<Item = &Path>, entries: Vec<Entry>) -> Result<Self, Cause> {
        let mut failure = io::Error::from(io::ErrorKind::NotFound);
        for folder in folders {
            match fs::canonicalize(folder).and_then(|folder| Ok((Self::create(&folder)?, folder))) {
                Ok((locked, folder)) => return Self::fill(locked, folder, entries),
                Err(error) => failure = error,
            }
        }
        Err(Cause::Write(failure))
    }

    fn create(folder: &Path) -> io::Result<File> {
        let path = folder.join(JOURNAL_NAME);
        for _ in 0..MOST_TURNS {
            match File::options().read(true).write(true).create_new(true).open(&path) {
                Ok(file) => {
                    // Some network drives have no locks.
                    let _ = file.lock();
                    // Until it was locked, another run could take it for abandoned.
                    if is_at(&file, &path) {
                        return Ok(file);
                    }
                }
                Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
                Err(_) => drop(recover(folder, true).map_err(|it| io::Error::other(it.to_string()))?),
            }
        }
        Err(io::Error::other(format!("{} is in the way", path.display())))
    }

    fn fill(mut locked: File, folder: PathBuf, entries: Vec<Entry>) -> Result<Self, Cause> {
        let store = |entry: &Entry| StoredEntry {
            path: StoredPath::new(entry.target.strip_prefix(&folder).unwrap_or(&entry.target)),
            old: entry.old.clone(),
            new: entry.new.clone(),
            new_name: entry.moved_to.as_deref().and_then(Path::file_name).map(|it| StoredPath::new(it.as_ref())),
        };
        let id = RandomState::new().hash_one(0) as u32;
        let stored = Stored { version: VERSION, id, files: entries.iter().map(store).collect() };
        let json = serde_json::to_vec(&stored).map_err(io::Error::from);
        if let Err(error) = json.and_then(|it| locked.write_all(&it)).and_then(|()| locked.sync_all()) {
            let _ = fs::remove_file(folder.join(JOURNAL_NAME));
            return Err(Cause::Write(error));
        }
        flush_folder(&folder);
        Ok(Self { folder, _locked: locked, id, entries })
    }

    /// The journal in a folder, if its writer has died. With `wait`, it waits for one that lives.
    pub(super) fn abandoned(folder: &Path, wait: bool) -> Result<Option<Self>, Cause> {
        let path = folder.join(JOURNAL_NAME);
        if !path.symlink_metadata().is_ok_and(|it| it.is_file()) {
            return Ok(None);
        }
        let mut locked = match File::options().read(true).write(true).open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            // It is another user's, about other files.
            Err(_) if is_open_to_all(folder) => return Ok(None),
            file => file.map_err(Cause::Write)?,
        };
        match locked.try_lock() {
            Err(TryLockError::WouldBlock) if wait => locked.lock().map_err(Cause::Read)?,
            Err(TryLockError::WouldBlock) => return Ok(None),
            _ => {}
        }
        if !is_at(&locked, &path) {
            return Ok(None);
        }
        let mut json = Vec::new();
        locked.rewind().and_then(|()| locked.read_to_end(&mut json)).map_err(Cause::Read)?;
        let stored = match serde_json::from_slice::<Stored>(&json) {
            Ok(stored) if stored.version == VERSION => stored,
            // It was cut off, or after a crash filled with zeros, so no script has been touched.
            Err(error) if error.is_eof() || json.contains(&0) => Stored { version: VERSION, id: 0, files: Vec::new() },
            _ => return Err(Cause::UnknownJournal),
        };
        let folder = fs::canonicalize(folder).map_err(Cause::Read)?;
        let load = |it: StoredEntry| {
            let target = folder.join(it.path.path());
            let moved_to = it.new_name.and_then(|it| Some(target.with_file_name(it.path().file_name()?)));
            Entry { target, old: it.old, new: it.new, moved_to }
        };
        // A look at `\\server\share` would log on to a server that the journal has chosen.
        let is_local = |it: &Entry| it.target.components().next() == folder.components().next();
        let entries = stored.files.into_iter().map(load).filter(is_local).collect();
        Ok(Some(Self { folder, _locked: locked, id: stored.id, entries }))
    }

    pub(super) fn file(&self, number: usize) -> Staged<'_> {
        Staged { entry: &self.entries[number], id: self.id }
    }

    pub(super) fn files(&self) -> Vec<Staged<'_>> {
        (0..self.entries.len()).map(|it| self.file(it)).collect()
    }

    /// Makes the names in the files' folders outlast a crash.
    pub(super) fn flush_folders(&self) {
        let folders: BTreeSet<_> = self.entries.iter().filter_map(|it| it.target.parent()).collect();
        in_parallel(&Vec::from_iter(folders), &|it| flush_folder(it));
    }

    /// Removes all that was put beside the scripts, and then the journal.
    pub(super) fn end(self) {
        self.flush_folders();
        in_parallel(&self.files(), &Staged::clean_up);
        self.flush_folders();
        let _ = fs::remove_file(self.folder.join(JOURNAL_NAME));
    }
}

fn is_at(file: &File, path: &Path) -> bool {
    let held = file.try_clone().and_then(Handle::from_file);
    // A file system that cannot tell files apart is trusted.
    held.map_or(true, |held| Handle::from_path(path).is_ok_and(|it| it == held))
}

/// Windows has no such call, and some file systems refuse it.
fn flush_folder(folder: &Path) {
    if cfg!(unix) && folder.is_dir() {
        let _ = File::open(folder).and_then(|it| it.sync_all());
    }
}
