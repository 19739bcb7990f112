//! The steps of a write, for one file.
//!
//! Its new bytes are renamed over it, and a hard link keeps the old file. Where a rename would lose something (other
//! names, the owner, an access list, streams), it is overwritten in place instead, and a copy keeps the old bytes.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use super::journal::{Entry, digest};
use crate::read::read_bytes;
use crate::{Cause, Identity};

/// The suffixes of the files beside it.
const NEW: &str = "new";
const LINK: &str = "old";
const COPY: &str = "copy";
/// The new bytes, once the file has been overwritten with them.
const DONE: &str = "done";

pub(super) struct Staged<'a> {
    pub(super) entry: &'a Entry,
    pub(super) id: u32,
}

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Old,
    New,
    /// A part of each: it was being overwritten.
    Torn,
    /// Someone else has changed it.
    Changed,
}

impl Staged<'_> {
    /// Its name holds a hash of the script's, so that a journal can lay claim to no other file.
    fn beside(&self, suffix: &str) -> PathBuf {
        let name = digest(self.entry.target.file_name().unwrap_or_default().as_encoded_bytes());
        self.entry.target.with_file_name(format!(".pwsh-analyzer-{:08x}-{}.{suffix}", self.id, &name[..16]))
    }

    /// In a folder such as /tmp, anyone can put a file beside another's script.
    fn has_beside(&self, suffix: &str) -> bool {
        self.beside(suffix).symlink_metadata().is_ok_and(|it| it.is_file() && !is_a_strangers(&it, self.path()))
    }

    fn read_beside(&self, suffix: &str, wanted: &str) -> Option<Vec<u8>> {
        let path = Some(self.beside(suffix)).filter(|_| self.has_beside(suffix))?;
        read_bytes(&path).ok().filter(|it| digest(it) == wanted)
    }

    fn is_in_place(&self) -> bool {
        self.beside(COPY).is_file()
    }

    /// Whether anything of the write lies beside it.
    pub(super) fn is_begun(&self) -> bool {
        [NEW, LINK, COPY].iter().any(|it| self.has_beside(it))
    }

    /// Whether its new bytes are whole, and wait beside it.
    pub(super) fn is_waiting(&self) -> bool {
        self.read_beside(NEW, &self.entry.new).is_some()
    }

    pub(super) fn stage(&self, bytes: &[u8]) -> Result<(), Cause> {
        let target = &self.entry.target;
        let old = fs::metadata(target).ok();
        match &old {
            Some(old) if !old.is_file() => return Err(Cause::NotAFile),
            Some(old) if old.permissions().readonly() => return Err(Cause::ReadOnly),
            // A rename needs only the folder's permission, so ask for the file's too.
            Some(_) => drop(File::options().write(true).open(target).map_err(Cause::Write)?),
            None => {}
        }
        self.check_new_name()?;
        let write = || {
            let mut new = create(&self.beside(NEW), old.is_some())?;
            new.write_all(bytes)?;
            let Some(old) = &old else { return Ok(()) };
            if !(can_take_place_of(&new, target, old) && fs::hard_link(target, self.beside(LINK)).is_ok()) {
                let mut copy = create(&self.beside(COPY), true)?;
                copy.write_all(&fs::read(target)?)?;
                copy.sync_all()?;
            }
            Ok(())
        };
        write().map_err(Cause::Write)
    }

    pub(super) fn flush(&self) -> Result<(), Cause> {
        File::options().write(true).open(self.beside(NEW)).and_then(|it| it.sync_all()).map_err(Cause::Write)
    }

    pub(super) fn check_unchanged(&self) -> Result<(), Cause> {
        let now = read_bytes(&self.entry.target).ok().map(|it| digest(&it));
        if now == self.entry.old { Ok(()) } else { Err(Cause::ChangedOnDisk) }
    }

    /// Where letter case does not count, the new name may be the file's own.
    fn check_new_name(&self) -> Result<(), Cause> {
        let (target, Some(to)) = (&self.entry.target, &self.entry.moved_to) else { return Ok(()) };
        let is_respelling = to.as_os_str().eq_ignore_ascii_case(target) && Identity::of(to) == Identity::of(target);
        if to.symlink_metadata().is_ok() && !is_respelling { Err(Cause::NameTaken(to.clone())) } else { Ok(()) }
    }

    pub(super) fn replace(&self) -> Result<(), Cause> {
        let (new, target) = (self.beside(NEW), &self.entry.target);
        let replaced = if self.is_in_place() {
            fs::read(&new).and_then(|it| overwrite(target, &it)).and_then(|()| fs::rename(new, self.beside(DONE)))
        } else {
            fs::rename(new, target)
        };
        replaced.map_err(Cause::Write)
    }

    pub(super) fn give_new_name(&self) -> Result<(), Cause> {
        let Some(to) = self.entry.moved_to.as_ref().filter(|_| self.entry.target.exists()) else { return Ok(()) };
        self.check_new_name()?;
        fs::rename(&self.entry.target, to).map_err(Cause::Write)
    }

    /// Where it is now.
    pub(super) fn path(&self) -> &Path {
        self.entry
            .moved_to
            .as_ref()
            .filter(|it| it.exists() && !self.entry.target.exists())
            .unwrap_or(&self.entry.target)
    }

    pub(super) fn state(&self) -> State {
        let Entry { old, new, .. } = self.entry;
        let now = Some(self.path()).filter(|it| !it.is_symlink()).and_then(|it| read_bytes(it).ok());
        let now_digest = now.as_deref().map(digest);
        let is_torn = || {
            let (now, old, new) = (
                now.as_ref()?,
                self.read_beside(COPY, old.as_ref()?)?,
                self.read_beside(NEW, new).or_else(|| self.read_beside(DONE, new))?,
            );
            Some(is_mixed_of(now, &old, &new))
        };
        if now_digest.as_ref() == Some(new) {
            State::New
        } else if now_digest == *old {
            State::Old
        } else if is_torn() == Some(true) {
            State::Torn
        } else {
            State::Changed
        }
    }

    /// Puts the old bytes and the old name back, unless someone else has changed the file.
    pub(super) fn restore(&self) -> Result<(), Cause> {
        let (state, target) = (self.state(), &self.entry.target);
        if state == State::Changed || !self.is_begun() {
            return Ok(());
        } else if self.path() != target {
            fs::rename(self.path(), target).map_err(Cause::Write)?;
        }
        let Some(old) = self.entry.old.as_ref().filter(|it| state != State::Old && **it != self.entry.new) else {
            return Ok(());
        };
        let restored = match (self.read_beside(COPY, old), self.read_beside(LINK, old)) {
            (Some(bytes), _) => overwrite(target, &bytes),
            (None, Some(_)) => fs::rename(self.beside(LINK), target),
            (None, None) => return Err(Cause::ChangedOnDisk),
        };
        restored.map_err(Cause::Write)
    }

    pub(super) fn clean_up(&self) {
        for suffix in [NEW, DONE, LINK, COPY] {
            let _ = fs::remove_file(self.beside(suffix));
        }
    }
}

/// Whether a file in a folder that is open to all has another owner than the script.
#[cfg(unix)]
fn is_a_strangers(file: &Metadata, script: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    script.parent().is_some_and(is_open_to_all) && script.metadata().is_ok_and(|it| it.uid() != file.uid())
}

#[cfg(not(unix))]
fn is_a_strangers(_file: &Metadata, _script: &Path) -> bool {
    false
}

/// Whether it has the sticky bit.
pub(super) fn is_open_to_all(folder: &Path) -> bool {
    #[cfg(unix)]
    let mode = |it: Metadata| std::os::unix::fs::MetadataExt::mode(&it);
    #[cfg(not(unix))]
    let mode = |_: Metadata| 0;
    folder.metadata().is_ok_and(|it| mode(it) & 0o1000 != 0)
}

/// A private file can be read by no one else until it is given the mode of the script.
fn create(path: &Path, is_private: bool) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_private { 0o600 } else { 0o666 });
    #[cfg(not(unix))]
    let _ = is_private;
    options.write(true).create_new(true).open(path)
}

/// Grows the file first, so that a full disk shows before any of the old bytes are gone.
fn overwrite(target: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    let old_length = file.seek(io::SeekFrom::End(0))?;
    if let Err(error) = file.write_all(bytes.get(old_length as usize..).unwrap_or_default()) {
        return file.set_len(old_length).and(Err(error));
    }
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Whether [`overwrite`] can have left this, on its way from one to the other.
fn is_mixed_of(now: &[u8], old: &[u8], new: &[u8]) -> bool {
    let is_theirs = |(at, byte): (usize, &u8)| old.get(at) == Some(byte) || new.get(at) == Some(byte);
    now.len() >= old.len().min(new.len()) && now.iter().enumerate().all(is_theirs)
}

/// Gives the new file the owner, attributes and mode of the old, and tells whether a rename would then keep everything.
/// An access list and a security label are attributes.
#[cfg(target_os = "linux")]
fn can_take_place_of(new: &File, target: &Path, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    let adopt = || {
        let now = new.metadata()?;
        if (now.uid(), now.gid()) != (old.uid(), old.gid()) {
            fchown(new, Some(old.uid()), Some(old.gid()))?;
        }
        let names: Vec<_> = match xattr::list(target) {
            Err(error) if error.kind() == io::ErrorKind::Unsupported => Vec::new(),
            names => names?.collect(),
        };
        // It has inherited its folder's access list.
        new.list_xattr()
            .into_iter()
            .flatten()
            .filter(|it| !names.contains(it))
            .try_for_each(|it| new.remove_xattr(it))?;
        for name in names {
            if let Some(value) = xattr::get(target, &name)?
                && new.get_xattr(&name)?.as_ref() != Some(&value)
            {
                new.set_xattr(name, &value)?;
            }
        }
        new.set_permissions(old.permissions())
    };
    old.nlink() == 1 && adopt().is_ok()
}

/// The access lists of Windows and macOS, and the streams and attributes of Windows, stay only with the file itself.
#[cfg(not(target_os = "linux"))]
fn can_take_place_of(_new: &File, _target: &Path, _old: &Metadata) -> bool {
    false
}
