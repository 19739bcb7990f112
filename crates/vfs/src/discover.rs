//! Finding the scripts of a folder.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::ignore_rules::{Rules, matcher};
use crate::{Cause, Error, PathKey, normalize, relative_to};

/// Whether the name ends in `.ps1`, `.psm1` or `.psd1`, in any letter case.
pub fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|it| ["ps1", "psm1", "psd1"].iter().any(|known| it.eq_ignore_ascii_case(known)))
}

/// Whether the name is that of a help topic: `about_*.help.txt`.
pub fn is_help_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.first_chunk::<6>().is_some_and(|it| it.eq_ignore_ascii_case(b"about_"))
        && name.last_chunk::<9>().is_some_and(|it| it.eq_ignore_ascii_case(b".help.txt"))
}

/// Which files count. `.gitignore` files apply outside git repositories too. Links to folders are not followed.
#[derive(Clone, Debug, Default)]
pub struct Discovery {
    /// Patterns as in `.gitignore`, relative to the folder that is searched.
    pub exclude: Vec<String>,
    /// Stop after looking at this many files and folders. Those nearest to the top come first.
    pub max_entries: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Discovered {
    /// Each starts with the path that it was found under, as that was given. No file stands twice.
    pub files: Vec<PathBuf>,
    /// The help topics that lie among them.
    pub help_files: Vec<PathBuf>,
    /// The folders that were searched: what a watcher has to watch.
    pub folders: Vec<PathBuf>,
    /// The folders that were not searched, because of `max_entries`.
    pub left_out: Vec<PathBuf>,
    pub errors: Vec<Error>,
}

impl Discovered {
    fn finish(mut self, mut links: Vec<PathBuf>, may_overlap: bool) -> Self {
        if may_overlap || !links.is_empty() {
            let mut seen = FxHashSet::default();
            self.files.append(&mut links);
            self.files.retain(|it| seen.insert(PathKey::new(&fs::canonicalize(it).unwrap_or_else(|_| it.clone()))));
        }
        self.files.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        self
    }
}

impl Discovery {
    /// The scripts below each folder, sorted. A path that is no folder is taken whatever its name.
    pub fn find(&self, paths: &[impl AsRef<Path>]) -> Discovered {
        let mut found = Discovered::default();
        let mut links = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            match fs::metadata(path) {
                Ok(metadata) if metadata.is_dir() => self.walk(path, path, &mut found, &mut links, &mut |_| {}),
                Ok(_) => found.files.push(path.to_owned()),
                Err(error) => found.errors.push(Cause::Read(error).at(path)),
            }
        }
        found.finish(links, paths.len() > 1)
    }

    /// The part of a search of `root` that lies in `folder`, which must not be excluded itself. `entering` is called
    /// before each folder is listed, so that a watch that it sets misses no file.
    pub fn find_below(&self, root: &Path, folder: &Path, mut entering: impl FnMut(&Path)) -> Discovered {
        let (mut found, mut links) = (Discovered::default(), Vec::new());
        self.walk(root, folder, &mut found, &mut links, &mut entering);
        found.finish(links, false)
    }

    /// Whether a search of `root` passes over this file or folder, which need not exist.
    pub fn is_excluded(&self, root: &Path, path: &Path, is_folder: bool) -> bool {
        let Some(below) = relative_to(path, root) else { return true };
        let mut path = normalize(root);
        let exclude = matcher(&path, self.exclude.iter().map(String::as_str));
        let mut rules = Rules::above(&path);
        let mut names = below.iter().peekable();
        while let Some(name) = names.next() {
            rules = rules.enter(&path, path.join(".git").exists(), true);
            path.push(name);
            let is_folder = is_folder || names.peek().is_some();
            if name == ".git" || exclude.matched(&path, is_folder).is_ignore() || rules.ignore(&path, is_folder) {
                return true;
            }
        }
        false
    }

    fn walk(
        &self,
        root: &Path,
        start: &Path,
        found: &mut Discovered,
        links: &mut Vec<PathBuf>,
        entering: &mut dyn FnMut(&Path),
    ) {
        let absolute = normalize(start);
        let exclude = matcher(&normalize(root), self.exclude.iter().map(String::as_str));
        let mut budget = self.max_entries.unwrap_or(usize::MAX);
        let mut queue = std::collections::VecDeque::from([(start.to_owned(), Rules::above(&absolute), absolute)]);
        while let Some((folder, rules, mut absolute)) = queue.pop_front() {
            if budget == 0 {
                found.left_out.push(folder);
                continue;
            }
            entering(&folder);
            let listed = fs::read_dir(&folder).and_then(|entries| {
                entries.map(|entry| entry.and_then(|it| Ok((it.file_name(), it.file_type()?)))).collect()
            });
            let entries: Vec<_> = match listed {
                Ok(entries) => entries,
                Err(error) => {
                    found.errors.push(Cause::Read(error).at(&folder));
                    continue;
                }
            };
            budget = budget.saturating_sub(entries.len());
            let has = |wanted: &str| entries.iter().any(|(name, _)| name == wanted);
            let rules = rules.enter(&absolute, has(".git"), has(".gitignore"));
            for (name, kind) in entries {
                let is_wanted = if kind.is_dir() {
                    name != ".git"
                } else {
                    is_script(name.as_ref()) || is_help_file(name.as_ref())
                };
                if !is_wanted {
                    continue;
                }
                absolute.push(&name);
                if !exclude.matched(&absolute, kind.is_dir()).is_ignore() && !rules.ignore(&absolute, kind.is_dir()) {
                    let path = folder.join(&name);
                    if kind.is_dir() {
                        queue.push_back((path, rules.clone(), absolute.clone()));
                    } else if is_help_file(&path) {
                        found.help_files.push(path);
                    } else if kind.is_file() {
                        found.files.push(path);
                    } else if kind.is_symlink() && path.is_file() {
                        links.push(path);
                    }
                }
                absolute.pop();
            }
            found.folders.push(folder);
        }
    }
}
