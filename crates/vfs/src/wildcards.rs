//! `*` and `?` in a path on the command line, which the shells of Windows leave to the program.

use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::ignore_rules::matcher;
use crate::is_script;

/// The scripts and folders that a pattern fits, sorted. A path that exists, or that fits none, stands for itself.
pub fn expand_wildcards(path: &Path) -> Vec<PathBuf> {
    if pattern(path.as_os_str()).is_none() || path.exists() {
        return vec![path.to_owned()];
    }
    let mut found = path.components().fold(vec![PathBuf::new()], |folders, component| {
        match pattern(component.as_os_str()).filter(|_| matches!(component, Component::Normal(_))) {
            Some(pattern) => folders.iter().flat_map(|it| entries_fitting(it, pattern)).collect(),
            None => folders.iter().map(|it| it.join(component)).collect(),
        }
    });
    found.retain(|it| it.is_dir() || is_script(it) && it.exists());
    found.sort_unstable();
    if found.is_empty() { vec![path.to_owned()] } else { found }
}

fn pattern(name: &OsStr) -> Option<&str> {
    name.to_str().filter(|it| it.contains(['*', '?']))
}

/// As in a shell, a name that starts with a dot has to be asked for.
fn entries_fitting(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let escaped = pattern.replace('[', r"\[").replace('{', r"\{").replace('}', r"\}");
    let fitting = matcher(Path::new(""), [format!("/{escaped}").as_str()].into_iter());
    let fits = |name: &OsStr| {
        fitting.matched(name, false).is_ignore()
            && (pattern.starts_with('.') || !name.as_encoded_bytes().starts_with(b"."))
    };
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    entries.map(|it| it.file_name()).filter(|it| fits(it)).map(|it| folder.join(it)).collect()
}
