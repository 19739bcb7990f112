//! What `.gitignore` files leave out.

use std::path::Path;
use std::rc::Rc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::read;

/// As git does, passes over patterns that are not valid.
pub(crate) fn matcher<'a>(folder: &Path, patterns: impl Iterator<Item = &'a str>) -> Gitignore {
    let mut builder = GitignoreBuilder::new(folder);
    let _ = builder.case_insensitive(cfg!(any(windows, target_os = "macos")));
    for pattern in patterns {
        let _ = builder.add_line(None, pattern);
    }
    builder.build().unwrap_or_else(|_| Gitignore::empty())
}

/// The `.gitignore` files in force, outermost first.
#[derive(Clone, Default)]
pub(crate) struct Rules(Vec<Rc<Gitignore>>);

impl Rules {
    /// Those of the folders above, within the repository. Rules that would hide the root itself are dropped: it was
    /// asked for by name.
    pub(crate) fn above(root: &Path) -> Self {
        let mut folders = Vec::new();
        for folder in root.ancestors() {
            folders.push(folder);
            if folder.join(".git").exists() {
                break;
            }
        }
        folders.windows(2).rev().fold(Self::default(), |rules, pair| {
            let rules = rules.enter(pair[1], false, true);
            if rules.ignore(pair[0], true) { Self::default() } else { rules }
        })
    }

    pub(crate) fn enter(mut self, folder: &Path, is_repository: bool, may_have_rules: bool) -> Self {
        if is_repository {
            self.0.clear();
        }
        if may_have_rules && let Ok(source) = read(&folder.join(".gitignore")) {
            self.0.push(Rc::new(matcher(folder, source.text.lines())));
        }
        self
    }

    pub(crate) fn ignore(&self, path: &Path, is_folder: bool) -> bool {
        self.0
            .iter()
            .rev()
            .map(|it| it.matched(path, is_folder))
            .find(|it| !it.is_none())
            .is_some_and(|it| it.is_ignore())
    }
}
