//! Telling, without reading it, whether a file has changed, and whether two paths are one file.

use std::fs::{self, Metadata};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;
use std::time::{Duration, SystemTime};

/// What a file or folder looked like at some time.
#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    modified: Option<SystemTime>,
    length: u64,
    /// Where the system has them: the file's number, and the time of the last change to its mode or its names.
    inode: (u64, i64, i64),
    /// Whether the clock of the file system had moved on, so that a later change is sure to show.
    is_settled: bool,
    has_other_names: bool,
}

impl From<&Metadata> for Stamp {
    fn from(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let (inode, has_other_names) = {
            use std::os::unix::fs::MetadataExt;
            ((metadata.ino(), metadata.ctime(), metadata.ctime_nsec()), metadata.is_file() && metadata.nlink() > 1)
        };
        #[cfg(not(unix))]
        let (inode, has_other_names) = Default::default();
        let modified = metadata.modified().ok();
        let is_settled = modified.is_some_and(|time| {
            // FAT counts in steps of two seconds.
            let is_coarse = time.duration_since(SystemTime::UNIX_EPOCH).is_ok_and(|it| it.subsec_nanos() == 0);
            time.elapsed().is_ok_and(|it| it > Duration::from_millis(if is_coarse { 2000 } else { 20 }))
        });
        Self { modified, length: metadata.len(), inode, is_settled, has_other_names }
    }
}

impl Stamp {
    /// `None` if nothing is there.
    pub fn of(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().as_ref().map(Self::from)
    }

    /// Whether a path that had this stamp, or none, surely has not changed.
    pub fn holds(then: Option<Self>, path: &Path) -> bool {
        let key = |it: Self| (it.modified, it.length, it.inode);
        then.is_none_or(|it| it.is_settled) && then.map(key) == Self::of(path).map(key)
    }

    /// Whether it has hard links, through which it can change with no notice in its own folder.
    pub fn has_other_names(self) -> bool {
        self.has_other_names
    }
}

/// The same for all names of one file or folder: links, hard links and other letter cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identity(u64);

impl Identity {
    pub fn of(path: &Path) -> Option<Self> {
        #[cfg(unix)]
        let key = fs::metadata(path).ok().map(|it| {
            use std::os::unix::fs::MetadataExt;
            (it.dev(), it.ino())
        })?;
        // Only its hash is kept, since it holds the file open.
        #[cfg(not(unix))]
        let key = same_file::Handle::from_path(path).ok()?;
        Some(Self(BuildHasherDefault::<DefaultHasher>::default().hash_one(key)))
    }
}
