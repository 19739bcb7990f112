//! Changing files so that the change is whole or undone, whatever stops it.
//!
//! 1. A journal lists the files, each with a hash of its old and of its new bytes.
//! 2. Beside each file go a backup and the new bytes (`stage`), and all of that is flushed.
//! 3. Each file is replaced, and then some are moved.
//! 4. The backups go, and last the journal.
//!
//! The journal is never updated. How far a run came is read from the files themselves (`recovery`).

mod journal;
mod recovery;
mod stage;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, io, thread};

use rustc_hash::FxHashMap;

pub use self::journal::JOURNAL_NAME;
use self::journal::{Entry, Journal, digest};
pub use self::recovery::{Recovered, recover};
use crate::read::read_bytes;
use crate::{Cause, CodePage, Error, Identity, Source};

/// A disk takes many flushes at once in hardly more time than one.
const THREADS: usize = 16;

/// A new text for a file that was read before.
#[derive(Clone, Copy, Debug)]
pub struct Change<'a> {
    pub path: &'a Path,
    /// The text that `new` was made from. If the file no longer holds it, nothing is written.
    pub old: &'a str,
    pub new: &'a str,
    /// What it was read with.
    pub stated: Option<CodePage>,
    /// The name that it is to have in its folder. No other file may have it.
    pub new_name: Option<&'a OsStr>,
}

impl<'a> Change<'a> {
    pub fn new(path: &'a Path, old: &'a str, new: &'a str) -> Self {
        Self { path, old, new, stated: None, new_name: None }
    }
}

/// How files are written. Each keeps its encoding, owner, mode, access list, attributes and links.
#[derive(Clone, Copy, Default)]
pub struct Batch<'a> {
    /// Where the journal goes. By default it is the nearest folder that holds all of the files.
    pub folder: Option<&'a Path>,
    /// Once this is set, a batch that has not begun to replace files ends and leaves them as they were.
    pub stop: Option<&'a AtomicBool>,
}

/// The new bytes of one file.
struct Planned<'a> {
    /// As the caller names it.
    path: &'a Path,
    entry: Entry,
    bytes: Vec<u8>,
}

/// Creates or replaces a file, through links. Returns whether it had to be written.
pub fn write(path: &Path, bytes: &[u8], batch: Batch<'_>) -> Result<bool, Error> {
    let old = match read_bytes(path).map_err(|it| it.at(path)) {
        Ok(old) if old == bytes => return Ok(false),
        Err(error) if error.is_not_found() => None,
        old => Some(digest(&old?)),
    };
    let target = follow_links(path).map_err(|it| it.at(path))?;
    let entry = Entry { target, old, new: digest(bytes), moved_to: None };
    batch.carry_out(vec![Planned { path, entry, bytes: bytes.to_vec() }], &mut Err).map(|()| true)
}

impl Batch<'_> {
    /// Writes all of the changes, or none.
    pub fn write_all(self, changes: &[Change<'_>]) -> Result<(), Error> {
        self.carry_out(plan(changes, &mut Err)?, &mut Err)
    }

    /// Writes those that can be written, and gives the errors of the others. If it fails, none is written.
    pub fn write_each(self, changes: &[Change<'_>]) -> Result<Vec<Error>, Error> {
        let mut errors = Vec::new();
        let mut go_on = |error| {
            errors.push(error);
            Ok(())
        };
        self.carry_out(plan(changes, &mut go_on)?, &mut go_on)?;
        Ok(errors)
    }

    /// `on_error` is told of a file that cannot be written, and says whether the others still are.
    fn carry_out(
        self,
        files: Vec<Planned<'_>>,
        on_error: &mut dyn FnMut(Error) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(first) = files.first() else { return Ok(()) };
        let is_stopped = || self.stop.is_some_and(|it| it.load(Ordering::Relaxed));
        let holds_all = |folder: &&Path| files.iter().all(|it| it.entry.target.starts_with(folder));
        let nearest = first.entry.target.ancestors().skip(1).find(holds_all);
        let mut folders = self.folder.into_iter().chain(nearest).chain(first.entry.target.parent());
        let entries: Vec<_> = files.iter().map(|it| it.entry.clone()).collect();
        let journal = Journal::begin(&mut folders, entries).map_err(|it| it.at(first.path))?;

        let numbers: Vec<_> = (0..files.len()).collect();
        let unless_stopped =
            |step: &dyn Fn() -> Result<(), Cause>| if is_stopped() { Err(Cause::Interrupted) } else { step() };
        let mut steps = || {
            let mut ready = numbers.clone();
            let write = |&it: &usize| unless_stopped(&|| journal.file(it).stage(&files[it].bytes));
            let flush = |&it: &usize| unless_stopped(&|| journal.file(it).flush());
            let check = |&it: &usize| unless_stopped(&|| journal.file(it).check_unchanged());
            for step in [&write as &(dyn Fn(&usize) -> Result<(), Cause> + Sync), &flush, &check] {
                let results = in_parallel(&ready, step);
                for (number, result) in std::mem::take(&mut ready).into_iter().zip(results) {
                    match result {
                        Ok(()) => ready.push(number),
                        Err(cause @ Cause::Interrupted) => return Err(cause.at(files[number].path)),
                        Err(cause) => on_error(cause.at(files[number].path))?,
                    }
                }
            }
            journal.flush_folders();
            // From here on, the quickest way to a whole is forward.
            let replaced = in_parallel(&ready, &|&it| journal.file(it).replace());
            for (&number, result) in ready.iter().zip(replaced) {
                if let Err(cause) = result.and_then(|()| journal.file(number).give_new_name()) {
                    journal.file(number).restore().map_err(|it| it.at(files[number].path))?;
                    on_error(cause.at(files[number].path))?;
                }
            }
            Ok(())
        };
        let result = steps();
        if let Err(Error { path, cause }) = result {
            let changed = recovery::undo(&journal);
            if !changed.is_empty() {
                return Err(Cause::NotRolledBack { failure: cause.into(), changed }.at(&path));
            }
            journal.end();
            return Err(cause.at(&path));
        }
        journal.end();
        Ok(())
    }
}

/// Each file once, however many names it has.
fn plan<'a>(
    changes: &[Change<'a>],
    on_error: &mut dyn FnMut(Error) -> Result<(), Error>,
) -> Result<Vec<Planned<'a>>, Error> {
    let changes: Vec<_> = changes.iter().filter(|it| it.old != it.new || it.new_name.is_some()).collect();
    let (mut files, mut known) = (Vec::<Planned<'a>>::new(), FxHashMap::default());
    for result in in_parallel(&changes, &|it| plan_one(it).map_err(|cause| cause.at(it.path))) {
        match result {
            Ok(None) => {}
            Ok(Some((identity, file))) => match files.get(*known.entry(identity).or_insert(files.len())) {
                None => files.push(file),
                Some(same) if same.bytes == file.bytes && file.entry.moved_to.is_none() => {}
                Some(same) => on_error(Cause::SameFile(same.path.to_owned()).at(file.path))?,
            },
            Err(error) => on_error(error)?,
        }
    }
    Ok(files)
}

fn plan_one<'a>(change: &Change<'a>) -> Result<Option<(Identity, Planned<'a>)>, Cause> {
    let old = read_bytes(change.path)?;
    let old_digest = digest(&old);
    let source = Source::decode(old, change.stated)?;
    // A hard link to it may have been written a moment ago.
    if source.text == change.new && change.new_name.is_none() {
        return Ok(None);
    } else if source.text != change.old {
        return Err(Cause::ChangedOnDisk);
    }
    let bytes = source.encode(change.new)?.into_owned();
    let target = fs::canonicalize(change.path).map_err(Cause::Read)?;
    if change.new_name.is_some() && change.path.is_symlink() {
        return Err(Cause::NotAFile);
    }
    let moved_to = change.new_name.map(|it| target.with_file_name(it));
    let identity = Identity::of(&target).ok_or(Cause::ChangedOnDisk)?;
    let entry = Entry { target, old: Some(old_digest), new: digest(&bytes), moved_to };
    Ok(Some((identity, Planned { path: change.path, entry, bytes })))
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

/// On threads of its own, since they mostly wait, and the caller may be one of a pool's.
fn in_parallel<T: Sync, R: Send>(items: &[T], work: &(dyn Fn(&T) -> R + Sync)) -> Vec<R> {
    let run = |chunk: &[T]| chunk.iter().map(work).collect::<Vec<_>>();
    if items.len() < 4 {
        return run(items);
    }
    thread::scope(|scope| {
        let start = |chunk| (chunk, thread::Builder::new().spawn_scoped(scope, move || run(chunk)));
        let started: Vec<_> = items.chunks(items.len().div_ceil(THREADS)).map(start).collect();
        let join = |it: thread::ScopedJoinHandle<'_, _>| it.join().unwrap_or_else(|it| std::panic::resume_unwind(it));
        started.into_iter().flat_map(|(chunk, thread)| thread.map_or_else(|_| run(chunk), join)).collect()
    })
}

#[cfg(test)]
mod tests;
