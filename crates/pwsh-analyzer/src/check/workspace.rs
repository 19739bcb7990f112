//! The files that the checked scripts may share variables and functions with.

use std::path::{Path, PathBuf};

use pwsh_db::Database;
use pwsh_project::{Message, Named, Root};

use super::Script;
use crate::inputs::is_dash;
use crate::terminal;

/// Outside a repository, a script's folder may be a home folder or a whole drive.
const MAX_ENTRIES_BESIDE_A_SCRIPT: usize = 2_000;

/// The scripts, and the rest of their repositories, so that a finding does not depend on which files were named.
pub(super) fn load(paths: &[PathBuf], scripts: &[Script<'_>]) -> Database {
    let scripts = scripts.iter().filter(|it| !pwsh_vfs::is_help_file(&it.input.path));
    let named = scripts.clone().map(|it| Named { path: it.input.path.clone(), text: Some(it.text.clone()) }).collect();
    let named_stdin = scripts.filter(|it| it.input.is_stdin).map(|it| &it.input.path).filter(|it| !is_dash(it));
    let mut roots: Vec<_> = paths.iter().chain(named_stdin).map(|it| surroundings(&pwsh_vfs::normalize(it))).collect();
    roots.sort_unstable_by(|a, b| a.path.cmp(&b.path));
    roots.dedup();
    let (db, messages) = pwsh_project::load(roots, named);
    // What is wrong with a file that was not asked for is no fault of this run.
    messages.iter().filter(|it| matches!(it, Message::Recovered(_))).for_each(terminal::warning);
    db
}

/// Fixes come before the checks, so they need a look of their own at the workspace.
pub(super) fn redefined_aliases(paths: &[PathBuf]) -> Vec<String> {
    pwsh_lint::redefined_aliases(&load(paths, &[]))
}

/// The repository around a path, or else the folder.
fn surroundings(path: &Path) -> Root {
    match (path.ancestors().find(|it| it.join(".git").exists()), path.parent()) {
        (None, Some(folder)) if !path.is_dir() => {
            Root { max_entries: Some(MAX_ENTRIES_BESIDE_A_SCRIPT), ..Root::new(folder) }
        }
        (repository, _) => Root::new(repository.unwrap_or(path)),
    }
}
