//! The paths of the workspace's files. Either slash and any letter case will do, as on Windows.

use std::path::Path;

use pwsh_commands::wildcard::matches_path;
use pwsh_db::Db;
use pwsh_syntax::name::fold;
use rustc_hash::FxHashMap;

use super::FileId;
use crate::name::Name;
use crate::pattern::ANY;

pub(super) struct Paths {
    /// Folded, with `/` between folders.
    paths: Vec<String>,
    sorted: Vec<FileId>,
    by_leaf: FxHashMap<Name, Vec<FileId>>,
    subjects: Vec<Name>,
}

pub(super) fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub(super) fn leaf_of(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

pub(super) fn stem_of(path: &str) -> &str {
    let leaf = leaf_of(path);
    [".ps1", ".psm1", ".psd1"].iter().find_map(|it| leaf.strip_suffix(it)).unwrap_or(leaf)
}

fn subject(path: &Path) -> Name {
    let stem = fold(&path.file_stem().unwrap_or_default().to_string_lossy()).into_owned();
    let tested = stem.strip_suffix(".tests").map(|it| it.trim_end_matches(".integration").trim_end_matches(".unit"));
    Name::new(tested.unwrap_or(&stem))
}

pub(super) fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/').map(|(at, _)| &path[..at])
}

/// Folded, and without `.`, `..` and doubled slashes.
pub(super) fn normalize(path: &str) -> String {
    let path = fold(path);
    let mut parts: Vec<&str> = Vec::new();
    for (index, part) in path.split('/').enumerate() {
        match (part, parts.last().copied()) {
            ("" | ".", _) if index > 0 => {}
            ("..", Some("*")) => {}
            ("..", Some(last)) if !matches!(last, "" | "." | "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// A query of its own, or each keystroke would have salsa verify the path of every file.
#[salsa::tracked(returns(ref), no_eq)]
pub(super) fn paths(db: &dyn Db) -> Paths {
    Paths::new(pwsh_db::files(db).iter().map(|it| it.path(db)))
}

impl Paths {
    fn new<'a>(paths: impl Iterator<Item = &'a Path> + Clone) -> Self {
        let subjects = paths.clone().map(subject).collect();
        let paths: Vec<_> = paths.map(|it| normalize(&it.to_string_lossy().replace('\\', "/"))).collect();
        let mut sorted: Vec<_> = (0..paths.len()).map(FileId::new).collect();
        let mut by_leaf = FxHashMap::<_, Vec<_>>::default();
        sorted.iter().for_each(|&id| by_leaf.entry(Name::new(leaf_of(&paths[id]))).or_default().push(id));
        sorted.sort_by_key(|&it| &paths[it]);
        Self { paths, sorted, by_leaf, subjects }
    }

    pub(super) fn subject(&self, file: FileId) -> Name {
        self.subjects[file]
    }

    pub(super) fn get(&self, file: FileId) -> &str {
        &self.paths[file]
    }

    /// The files of a name, in any folder.
    pub(super) fn named(&self, leaf: &str) -> &[FileId] {
        self.by_leaf.get(&Name::new(leaf)).map_or(&[], |it| it)
    }

    fn starting_with(&self, prefix: &str) -> impl Iterator<Item = FileId> {
        let from = self.sorted.partition_point(|&it| self.get(it) < prefix);
        self.sorted[from..].iter().copied().take_while(move |&it| self.get(it).starts_with(prefix))
    }

    /// The files of this name that share the most folders with the end of the path.
    pub(super) fn ending_alike(&self, path: &str) -> Vec<FileId> {
        let shared = |it: FileId| self.get(it).rsplit('/').zip(path.rsplit('/')).take_while(|(a, b)| a == b).count();
        let namesakes = self.named(leaf_of(path)).iter().copied();
        let most = namesakes.clone().map(shared).max();
        namesakes.filter(|&it| Some(shared(it)) == most).collect()
    }

    /// `**` stands for any number of folders.
    pub(super) fn glob(&self, pattern: &str) -> Vec<FileId> {
        let Some(star) = pattern.find(ANY) else {
            return self.starting_with(pattern).take_while(|&it| self.get(it) == pattern).collect();
        };
        let (folder, leaf) = (folder_of(pattern), leaf_of(pattern));
        let (deep, shallow) = (folder.replace("/**", "/*"), folder.replace("/**", ""));
        let fits = |path: &str| {
            matches_path(leaf, leaf_of(path)) && [&deep, &shallow].iter().any(|it| matches_path(it, folder_of(path)))
        };
        self.starting_with(&pattern[..star]).filter(|&it| fits(self.get(it))).collect()
    }

    /// The candidate that shares the longest start with a file's path.
    pub(super) fn nearest(&self, from: FileId, candidates: impl Iterator<Item = FileId>) -> Option<FileId> {
        let shared =
            |it: FileId| self.get(it).split('/').zip(self.get(from).split('/')).take_while(|(a, b)| a == b).count();
        candidates.min_by_key(|&it| (std::cmp::Reverse(shared(it)), self.get(it).len()))
    }
}
