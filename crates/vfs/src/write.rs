//! Replacing files so that a kill or a full disk leaves the old text or the new one.
//!
//! The new bytes go to a file beside the target, which is then renamed over it. Where a rename would split hard
//! links or change the owner, the target is overwritten instead, once the complete copy beside it exists.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tempfile::TempPath;

use crate::read::read_bytes;
use crate::{Cause, Encoding, Error, Source};

/// A new text for a file that was read before.
#[derive(Clone, Copy, Debug)]
pub struct Change<'a> {
    pub path: &'a Path,
    /// The text that `new` was made from. If the file no longer holds it, nothing is written.
    pub old: &'a str,
    pub new: &'a str,
}

/// Creates or replaces a file, through links and keeping its mode. Returns whether it had to be written.
pub fn write(path: &Path, text: &str, encoding: Encoding) -> Result<bool, Error> {
    let attempt = || {
        let bytes = encoding.encode(text)?;
        if read_bytes(path).is_ok_and(|old| old == *bytes) {
            return Ok(false);
        }
        Staged::new(follow_links(path)?, &bytes)?.commit().map(|()| true)
    };
    attempt().map_err(|cause: Cause| cause.at(path))
}

/// Writes all of the changes or none, each in the encoding that its file has.
pub fn write_all(changes: &[Change<'_>]) -> Result<(), Error> {
    let mut staged = Vec::new();
    let mut new_texts = FxHashMap::default();
    for change in changes.iter().filter(|it| it.old != it.new) {
        let mut stage = || {
            let source = Source::decode(read_bytes(change.path)?)?;
            let target = fs::canonicalize(change.path).map_err(Cause::Read)?;
            // Two paths may be links to one file.
            let earlier = new_texts.insert(target.clone(), change.new);
            // A hard link to it may have been written a moment ago.
            if source.text == change.new && earlier.is_none() {
                return Ok(());
            } else if source.text != change.old || earlier.is_some_and(|it| it != change.new) {
                return Err(Cause::ChangedOnDisk);
            }
            if earlier.is_none() {
                staged.push((change, source.encoding, Staged::new(target, &source.encoding.encode(change.new)?)?));
            }
            Ok(())
        };
        stage().map_err(|cause| cause.at(change.path))?;
    }
    commit_all(staged)
}

fn commit_all(staged: Vec<(&Change<'_>, Encoding, Staged)>) -> Result<(), Error> {
    let mut written: Vec<(&Change<'_>, Encoding)> = Vec::new();
    let mut staged = staged.into_iter();
    while let Some((change, encoding, file)) = staged.next() {
        if let Err(failure) = file.commit() {
            // Frees the space that the roll-back needs.
            drop(staged);
            written.retain(|(change, encoding)| write(change.path, change.old, *encoding).is_err());
            let changed: Vec<_> = written.iter().map(|(change, _)| change.path.to_owned()).collect();
            let cause =
                if changed.is_empty() { failure } else { Cause::NotRolledBack { failure: failure.into(), changed } };
            return Err(cause.at(change.path));
        }
        written.push((change, encoding));
    }
    Ok(())
}

/// The file that a path stands for, which need not exist yet.
fn follow_links(path: &Path) -> Result<PathBuf, Cause> {
    match fs::canonicalize(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => match fs::read_link(path) {
            Ok(target) => follow_links(&path.with_file_name(target)),
            Err(_) => std::path::absolute(path).map_err(Cause::Write),
        },
        result => result.map_err(Cause::Write),
    }
}

/// The complete new bytes, beside their target. Dropping it removes them.
struct Staged {
    target: PathBuf,
    copy: TempPath,
    overwrite: bool,
}

impl Staged {
    fn new(target: PathBuf, bytes: &[u8]) -> Result<Self, Cause> {
        let old = fs::metadata(&target).ok();
        match &old {
            Some(old) if !old.is_file() => return Err(Cause::NotAFile),
            Some(old) if old.permissions().readonly() => return Err(Cause::ReadOnly),
            // A rename needs only the folder's permission, so ask for the file's too.
            Some(_) => drop(File::options().write(true).open(&target).map_err(Cause::Write)?),
            None => {}
        }
        let stage = || {
            let create = |path: &Path| File::options().write(true).create_new(true).open(path);
            let folder = target.parent().unwrap_or(&target);
            let mut copy = tempfile::Builder::new().prefix(".pwsh-analyzer-").suffix(".tmp").make_in(folder, create)?;
            let overwrite = old.as_ref().is_some_and(|old| !can_take_place_of(copy.as_file(), old));
            if let Some(old) = &old {
                // Some file systems have no modes to keep, and refuse to set one.
                if copy.as_file().metadata()?.permissions() != old.permissions() {
                    copy.as_file().set_permissions(old.permissions())?;
                }
            }
            copy.as_file_mut().write_all(bytes)?;
            Ok((copy.into_temp_path(), overwrite))
        };
        let (copy, overwrite) = stage().map_err(Cause::Write)?;
        Ok(Self { target, copy, overwrite })
    }

    fn commit(self) -> Result<(), Cause> {
        if self.overwrite {
            fs::read(&self.copy).and_then(|bytes| overwrite(&self.target, &bytes)).map_err(Cause::Write)
        } else {
            self.copy.persist(&self.target).map_err(|it| Cause::Write(it.error))
        }
    }
}

/// Grows the file first, so that a full disk shows before any of the old bytes are gone.
fn overwrite(target: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    let old_length = file.seek(io::SeekFrom::End(0))?;
    let growth = vec![b' '; bytes.len().saturating_sub(old_length as usize)];
    if let Err(error) = file.write_all(&growth) {
        return file.set_len(old_length).and(Err(error));
    }
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)
}

/// Gives the copy the old file's owner, and tells whether a rename would then keep everything.
#[cfg(unix)]
fn can_take_place_of(copy: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let same_owner = copy.metadata().is_ok_and(|it| (it.uid(), it.gid()) == (old.uid(), old.gid()));
    old.nlink() == 1 && (same_owner || fchown(copy, Some(old.uid()), Some(old.gid())).is_ok())
}

#[cfg(not(unix))]
fn can_take_place_of(_copy: &File, _old: &Metadata) -> bool {
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_failure_puts_the_earlier_files_back() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["a.ps1", "b.ps1"].map(|name| folder.path().join(name));
        let changes = paths.each_ref().map(|path| Change { path, old: "old", new: "new" });
        let staged = changes.iter().map(|change| {
            fs::write(change.path, "old").unwrap();
            (change, Encoding::Utf8, Staged::new(change.path.to_owned(), b"new").unwrap())
        });
        let staged: Vec<_> = staged.collect();
        fs::remove_file(&staged[1].2.copy).unwrap();
        assert_eq!(commit_all(staged).unwrap_err().path, paths[1]);
        assert_eq!(paths.map(|it| fs::read_to_string(it).unwrap()), ["old", "old"]);
    }
}
