//! Finding the files that are no scripts, in which a name may be mentioned.

use std::path::{Path, PathBuf};

use crate::{JOURNAL_NAME, is_script};

/// Every plain file below `root` that is no script and that no `.gitignore` names, sorted. Hidden folders such as
/// `.github` count.
pub fn other_files(root: &Path) -> Vec<PathBuf> {
    let mut walk = ignore::WalkBuilder::new(root);
    walk.standard_filters(false).git_ignore(true).parents(true).require_git(false);
    walk.filter_entry(|it| it.file_name() != ".git" && it.file_name() != JOURNAL_NAME);
    let files = walk.build().flatten().filter(|it| it.file_type().is_some_and(|it| it.is_file()));
    let mut paths: Vec<_> = files.map(|it| it.into_path()).filter(|it| !is_script(it)).collect();
    paths.sort_unstable();
    paths
}

/// The names of the files in a folder, down to a depth, ignored or not. A folder that cannot be read has none.
pub fn file_names(folder: &Path, depth: usize) -> impl Iterator<Item = String> + use<> {
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).max_depth(Some(depth)).build().flatten();
    let files = entries.filter(|it| it.file_type().is_some_and(|it| !it.is_dir()));
    files.map(|it| it.file_name().to_string_lossy().into_owned())
}

/// The first so many names in a folder, each with whether it is a folder's. One that cannot be read has none.
pub fn entries(folder: &Path, most: usize) -> Vec<(String, bool)> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().take(most);
    let is_folder = |it: &std::fs::DirEntry| {
        it.file_type().is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && it.path().is_dir())
    };
    entries.filter_map(|it| Some((it.file_name().into_string().ok()?, is_folder(&it)))).collect()
}
