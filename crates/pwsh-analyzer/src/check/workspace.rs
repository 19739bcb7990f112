//! The files that the checked scripts may share variables and functions with.

use std::path::{Path, PathBuf};

use pwsh_db::{Content, Database};
use pwsh_vfs::{Discovery, PathKey};
use rustc_hash::FxHashSet;

use super::Script;
use crate::inputs::is_dash;
use crate::terminal;

/// Outside a repository, a script's folder may be a home folder or a whole drive.
const MAX_ENTRIES_BESIDE_A_SCRIPT: usize = 2_000;

/// The scripts, and the rest of their repositories, so that a finding does not depend on which files were named.
pub(super) fn load(paths: &[PathBuf], scripts: &[Script<'_>]) -> Database {
    let scripts = scripts.iter().filter(|it| !pwsh_vfs::is_help_file(&it.input.path));
    let mut contents: Vec<_> =
        scripts.clone().map(|it| (it.input.path.clone(), Content::Saved(it.text.clone()))).collect();
    let named_stdin = scripts.filter(|it| it.input.is_stdin).map(|it| &it.input.path).filter(|it| !is_dash(it));
    let named: Vec<_> = paths.iter().chain(named_stdin).map(|it| pwsh_vfs::normalize(it)).collect();
    let mut surroundings: Vec<_> =
        named.iter().filter_map(|it| surroundings(it)).filter(|it| !named.contains(&it.0)).collect();
    surroundings.sort_unstable();
    surroundings.dedup();

    if !surroundings.is_empty() {
        let mut seen: FxHashSet<_> = contents.iter().map(|it| PathKey::new(&it.0)).collect();
        let find = |(folder, max_entries)| Discovery { max_entries, ..Discovery::default() }.find(&[folder]).files;
        let others: Vec<_> =
            surroundings.into_iter().flat_map(find).filter(|it| seen.insert(PathKey::new(it))).collect();
        let read = |path: &PathBuf| Some((path.clone(), Content::Saved(pwsh_vfs::read(path).ok()?.text.into())));
        contents.extend(terminal::map_with_progress("Reading", &others, read).into_iter().flatten());
    }
    let mut db = Database::default();
    db.apply(contents);
    pwsh_semantic::warm_up(&db);
    db
}

/// The repository around a path, or else a file's folder, with the most entries to look at there.
fn surroundings(path: &Path) -> Option<(PathBuf, Option<usize>)> {
    match path.ancestors().find(|it| it.join(".git").exists()) {
        Some(repository) => Some((repository.to_owned(), None)),
        None => path.parent().filter(|_| !path.is_dir()).map(|it| (it.to_owned(), Some(MAX_ENTRIES_BESIDE_A_SCRIPT))),
    }
}
