//! The scripts that `format`, `check` and `parse` work on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pwsh_vfs::Discovery;
use rustc_hash::FxHashSet;

use crate::{Message, ProjectFile, ProjectFiles, journals};

#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    /// Also take the help topics in a folder. They come last.
    pub with_help: bool,
    /// Take a file that is asked for by name though `exclude` names it.
    pub with_named_excluded: bool,
}

pub struct Script {
    /// It starts with the path that it was found under, as that was given.
    pub path: PathBuf,
    pub project_file: Arc<ProjectFile>,
}

#[derive(Default)]
pub struct Selected {
    /// Sorted.
    pub scripts: Vec<Script>,
    /// The files that were asked for by name, and that `exclude` names.
    pub excluded: Vec<PathBuf>,
    pub messages: Vec<Message>,
}

/// The user's own scripts among some files and folders. One whose `pwsh-analyzer.toml` has a mistake is left out.
pub fn select(paths: &[PathBuf], selection: Selection) -> Selected {
    let mut selected = Selected::default();
    let named: Vec<&Path> = paths.iter().map(PathBuf::as_path).collect();
    let mut found = journals::search_whole(&named, true, &mut selected.messages, || Discovery::default().find(paths));
    selected.messages.extend(found.errors.into_iter().map(Message::NotListed));
    found.help_files.sort_unstable();
    found.help_files.dedup();
    found.help_files.retain(|_| selection.with_help);

    let (project_files, named): (_, FxHashSet<_>) = (ProjectFiles::default(), named.into_iter().collect());
    for path in found.files.into_iter().chain(found.help_files) {
        let is_named = named.contains(path.as_path());
        match project_files.of(&path) {
            Ok(it) if it.excludes(&path) && !(is_named && selection.with_named_excluded) => {
                selected.excluded.extend(is_named.then_some(path));
            }
            Ok(project_file) => selected.scripts.push(Script { path, project_file }),
            Err(problem) => Message::add_mistake(&mut selected.messages, problem),
        }
    }
    selected
}
