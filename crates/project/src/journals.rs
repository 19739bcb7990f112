//! Making a workspace whole after a run that was killed while it wrote. It comes before any script is read.

use std::path::{Path, PathBuf};

use pwsh_vfs::{Discovered, JOURNAL_NAME, normalize};

use crate::Message;

/// Searches, and deals with each journal that it finds or that lies above the paths. With `wait`, it waits for a run
/// that is still writing.
pub(crate) fn search_whole(
    paths: &[&Path],
    wait: bool,
    messages: &mut Vec<Message>,
    mut search: impl FnMut() -> Discovered,
) -> Discovered {
    let found = search();
    // A rename keeps its journal where its workspace starts, and a link may lead into the middle of one.
    let spellings = paths.iter().flat_map(|it| [Some(normalize(it)), it.canonicalize().ok()]).flatten();
    let mut folders: Vec<PathBuf> =
        spellings.flat_map(|it| it.ancestors().map(normalize).collect::<Vec<_>>()).collect();
    folders.sort_unstable();
    folders.dedup();
    folders.retain(|it| it.join(JOURNAL_NAME).exists());
    folders.extend(found.journals.iter().map(|it| normalize(it)));
    folders.sort_unstable();
    folders.dedup();
    for folder in &folders {
        match pwsh_vfs::recover(folder, wait) {
            Ok(recovered) => messages.extend(recovered.map(Message::Recovered)),
            Err(error) => messages.push(Message::NotRecovered(error)),
        }
    }
    // Files may have moved.
    if folders.is_empty() { found } else { search() }
}
