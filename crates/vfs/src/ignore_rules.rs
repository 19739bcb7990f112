//! What `.gitignore` files leave out.

use std::path::Path;
use std::rc::Rc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::read::read_bytes;
use crate::{CodePage, Source, relative_to};

/// Patterns as in `.gitignore`, relative to a folder.
#[derive(Clone, Debug)]
pub struct Patterns(Gitignore);

impl Patterns {
    /// The error is the index of a pattern that is not valid.
    pub fn new(folder: &Path, patterns: &[String]) -> Result<Self, usize> {
        let patterns: Vec<_> = patterns.iter().map(|it| with_plain_braces(it)).collect();
        let is_invalid = |it: &String| GitignoreBuilder::new("").add_line(None, it).is_err();
        patterns.iter().position(is_invalid).map_or(Ok(()), Err)?;
        Ok(Self(matcher(folder, patterns.iter().map(String::as_str))))
    }

    /// As in an editor's settings, where `{a,b}` is a choice, and a pattern that is not valid is passed over.
    pub fn of_editor(folder: &Path, patterns: &[String]) -> Self {
        Self(matcher(folder, patterns.iter().map(String::as_str)))
    }

    /// Whether they name a file, or a folder above it. As in git, nothing comes back from a folder that is named.
    pub fn cover(&self, file: &Path) -> bool {
        let Some(below) = Some(file).filter(|_| !self.0.is_empty()).and_then(|it| relative_to(it, self.0.path()))
        else {
            return false;
        };
        let paths = below.ancestors().filter(|it| !it.as_os_str().is_empty());
        paths.enumerate().any(|(above, path)| self.0.matched(self.0.path().join(path), above > 0).is_ignore())
    }
}

/// git knows no `{a,b}`, but the crate `ignore` does.
fn with_plain_braces(pattern: &str) -> String {
    let (mut plain, mut is_escaped, mut in_class) = (String::new(), false, false);
    for character in pattern.chars() {
        match character {
            '{' | '}' if !is_escaped && !in_class => plain.push('\\'),
            '[' | ']' if !is_escaped => in_class = character == '[',
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;
        plain.push(character);
    }
    plain
}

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
        let read = || Source::decode(read_bytes(&folder.join(".gitignore"))?, Some(CodePage::WINDOWS_1252));
        if may_have_rules && let Ok(source) = read() {
            let patterns: Vec<_> = source.text.lines().map(with_plain_braces).collect();
            self.0.push(Rc::new(matcher(folder, patterns.iter().map(String::as_str))));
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
