//! Finishing or undoing a write whose process was killed.

use std::fmt;
use std::path::{Path, PathBuf};

use super::in_parallel;
use super::journal::{JOURNAL_NAME, Journal};
use super::stage::{Staged, State};
use crate::{Cause, Error, normalize};

/// What became of a write that was cut short. It prints as a message for the user.
#[derive(Debug, PartialEq, Eq)]
pub struct Recovered {
    pub folder: PathBuf,
    /// Otherwise it is undone.
    pub is_finished: bool,
    pub files: usize,
    /// The files that someone else has changed since, and that were left as they are.
    pub changed: Vec<PathBuf>,
}

/// Deals with the journal in a folder, if there is one. With `wait`, it first waits for a run that is still writing.
pub fn recover(folder: &Path, wait: bool) -> Result<Option<Recovered>, Error> {
    let at_journal = |cause: Cause| cause.at(&folder.join(JOURNAL_NAME));
    let Some(journal) = Journal::abandoned(folder, wait).map_err(at_journal)? else { return Ok(None) };
    let files = journal.files();
    let states = in_parallel(&files, &Staged::state);
    let with_states = || files.iter().zip(states.iter().copied());
    // A file that is only moved has its new bytes from the start.
    let has_begun = with_states().any(|(file, state)| match state {
        State::New => file.entry.old.as_ref() != Some(&file.entry.new) || file.path() != file.entry.target,
        State::Torn => true,
        State::Old => false,
        State::Changed => file.is_begun() && !file.is_waiting(),
    });
    // A file that was changed before its turn keeps the old name in it, so only undoing makes a whole.
    let can_finish = with_states().all(|(file, state)| match state {
        State::New => true,
        State::Old | State::Torn => file.is_waiting(),
        State::Changed => !file.is_waiting(),
    });
    // Once the first backup is gone, all files have been replaced, and there is no way back.
    let is_past_undoing = with_states().any(|(file, state)| state == State::New && !file.is_begun())
        && with_states().all(|(_, state)| matches!(state, State::New | State::Changed));
    let finish = || {
        let waiting: Vec<_> = with_states().filter(|(_, state)| matches!(state, State::Old | State::Torn)).collect();
        in_parallel(&waiting, &|(file, _)| file.flush().and_then(|()| file.replace())).into_iter().all(|it| it.is_ok())
            && with_states()
                .filter(|&(entry, state)| state != State::Changed && entry.is_begun())
                .all(|(entry, _)| entry.give_new_name().is_ok())
    };
    let is_finished = has_begun && (can_finish || is_past_undoing) && finish();
    let mut changed: Vec<_> =
        with_states().filter(|&(_, state)| state == State::Changed).map(|(entry, _)| normalize(entry.path())).collect();
    if !is_finished {
        let stuck = undo(&journal);
        if !stuck.is_empty() {
            return Err(at_journal(Cause::NotRolledBack { failure: Cause::Unfinished.into(), changed: stuck }));
        }
        changed.extend(files.iter().filter(|it| it.keeps_new_bytes()).map(|it| normalize(it.path())));
    }
    let recovered = Recovered { folder: normalize(folder), is_finished, files: files.len(), changed };
    journal.end();
    Ok(Some(recovered))
}

/// Gives the files that could not be written. One whose backup is lost is not among them: no later run could do more.
pub(super) fn undo(journal: &Journal) -> Vec<PathBuf> {
    let stuck = |it: &Staged<'_>| matches!(it.restore(), Err(Cause::Write(_))).then(|| normalize(it.path()));
    in_parallel(&journal.files(), &stuck).into_iter().flatten().collect()
}

impl Staged<'_> {
    fn keeps_new_bytes(&self) -> bool {
        self.state() == State::New && self.entry.old.as_ref() != Some(&self.entry.new)
    }
}

impl fmt::Display for Recovered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "An earlier run of pwsh-analyzer was interrupted while it wrote to {}. ", self.folder.display())?;
        match (self.is_finished, self.files) {
            (true, 1) => f.write_str("Its change to 1 file is now finished.")?,
            (true, files) => write!(f, "Its change to {files} files is now finished.")?,
            (false, _) => f.write_str("Its change is now undone.")?,
        }
        if !self.changed.is_empty() {
            f.write_str(" These files have changed since, and were left as they are. Check them:")?;
        }
        self.changed.iter().try_for_each(|path| write!(f, "\n  {}", path.display()))
    }
}
