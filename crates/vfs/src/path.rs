//! One spelling for each path. Nothing here asks the disk, so it works for deleted files and keeps links.

use std::path::{Component, Path, PathBuf};

/// Absolute, without `.` and `..`. On Windows also with `\`, a capital drive letter, and no `\\?\`.
pub fn normalize(path: &Path) -> PathBuf {
    if cfg!(unix) && is_normal(path.as_os_str().as_encoded_bytes()) {
        return path.to_owned();
    }
    let respelled = path.to_str().filter(|_| cfg!(windows)).map(windows_spelling);
    let path = respelled.as_deref().map_or(path, Path::new);
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut normal = PathBuf::with_capacity(absolute.as_os_str().len());
    for component in absolute.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(normal.pop()),
            Component::Prefix(it) => match it.as_os_str().to_str() {
                Some(prefix) => normal.push(windows_spelling(prefix)),
                None => normal.push(component),
            },
            _ => normal.push(component),
        }
    }
    normal
}

/// Most paths have been through `normalize` before.
fn is_normal(unix_path: &[u8]) -> bool {
    let is_name = |it: &[u8]| !matches!(it, b"" | b"." | b"..");
    unix_path.strip_prefix(b"/").is_some_and(|it| it.split(|&it| it == b'/').all(is_name))
}

fn windows_spelling(path: &str) -> String {
    let has_drive = |path: &str| matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
    let mut path = path.replace('/', "\\");
    if path.get(..8).is_some_and(|it| it.eq_ignore_ascii_case(r"\\?\UNC\")) {
        path.replace_range(..8, r"\\");
    } else if path.strip_prefix(r"\\?\").is_some_and(has_drive) {
        path.replace_range(..4, "");
    }
    if has_drive(&path) {
        path[..1].make_ascii_uppercase();
    }
    path
}

/// A path as a map's key: normalized, and blind to letter case where file systems usually are (Windows, macOS).
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PathKey(PathBuf);

impl PathKey {
    pub fn new(path: &Path) -> Self {
        let path = normalize(path);
        match path.to_str() {
            Some(text) if cfg!(any(windows, target_os = "macos")) => Self(text.to_lowercase().into()),
            _ => Self(path),
        }
    }

    /// Whether this is the folder, or lies below it.
    pub fn is_in(&self, folder: &PathKey) -> bool {
        self.0.starts_with(&folder.0)
    }
}

/// The part of a path below a folder, in the path's own spelling. `None` if it lies elsewhere.
pub fn relative_to(path: &Path, folder: &Path) -> Option<PathBuf> {
    let folder = PathKey::new(folder);
    PathKey::new(path)
        .is_in(&folder)
        .then(|| normalize(path).components().skip(folder.0.components().count()).collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn windows_paths_have_one_spelling() {
        for (given, wanted) in [
            ("c:/src/a.ps1", r"C:\src\a.ps1"),
            (r"\\?\c:\src", r"C:\src"),
            (r"\\?\UNC\server\share\a.ps1", r"\\server\share\a.ps1"),
            ("//server/share", r"\\server\share"),
            (r"\\?\Volume{1}\a", r"\\?\Volume{1}\a"),
            ("é/ü", r"é\ü"),
        ] {
            assert_eq!(super::windows_spelling(given), wanted);
        }
    }
}
