//! From the path in a load to the files that it names. Either slash and any letter case will do, as on Windows.

use std::path::Path;

use pwsh_db::Db;
use pwsh_syntax::name::fold;
use rustc_hash::FxHashMap;

use super::{Entry, FileId};
use crate::name::Name;
use crate::pattern::{self, ANY};
use crate::summary::LoadKind;

/// How many folders above a script may be the unknown start of a path.
const MAX_ASCENT: usize = 4;

pub(super) struct Paths {
    /// Folded, with `/` between folders.
    paths: Vec<String>,
    sorted: Vec<FileId>,
    by_leaf: FxHashMap<Name, Vec<FileId>>,
    subjects: Vec<Name>,
}

pub(super) fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |it| it.0)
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
fn normalize(path: &str) -> String {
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

fn is_absolute(path: &str) -> bool {
    path.starts_with('/') || path.as_bytes().get(1) == Some(&b':')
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
        let mut sorted: Vec<_> = (0..paths.len() as FileId).collect();
        sorted.sort_by_key(|&it| &paths[it as usize]);
        let mut by_leaf = FxHashMap::<_, Vec<_>>::default();
        paths.iter().zip(0..).for_each(|(path, id)| by_leaf.entry(Name::new(leaf_of(path))).or_default().push(id));
        Self { paths, sorted, by_leaf, subjects }
    }

    pub(super) fn subject(&self, file: FileId) -> Name {
        self.subjects[file as usize]
    }

    pub(super) fn get(&self, file: FileId) -> &str {
        &self.paths[file as usize]
    }

    fn starting_with(&self, prefix: &str) -> impl Iterator<Item = FileId> {
        let from = self.sorted.partition_point(|&it| self.get(it) < prefix);
        self.sorted[from..].iter().copied().take_while(move |&it| self.get(it).starts_with(prefix))
    }

    pub(super) fn resolve_loads(&self, files: &mut [Entry]) {
        for id in 0..files.len() {
            let summary = files[id].summary.clone();
            for load in &summary.loads {
                let mut targets = Vec::new();
                for pattern in &load.patterns {
                    let mut found = self.resolve(id as FileId, &normalize(pattern), load.kind);
                    if found.is_empty() && load.is_rooted {
                        found = self.ending_alike(&normalize(pattern));
                    }
                    // A loop over a folder does not mean the tests in it, nor the loader itself.
                    let is_meant = |&it: &FileId| {
                        !pattern.contains(ANY) && load.kind != LoadKind::Dot
                            || it as usize != id && !(pattern.contains(ANY) && files[it as usize].summary.is_test)
                    };
                    targets.extend(found.into_iter().filter(is_meant));
                }
                targets.sort_unstable();
                targets.dedup();
                if load.kind == LoadKind::Dot {
                    targets.iter().for_each(|&it| files[it as usize].is_loaded = true);
                }
                files[id].loads.push(targets);
            }
        }
    }

    fn resolve(&self, from: FileId, pattern: &str, kind: LoadKind) -> Vec<FileId> {
        let is_module = matches!(kind, LoadKind::Import | LoadKind::RootModule | LoadKind::NestedModule);
        let leaf = leaf_of(pattern);
        if pattern::is_opaque(leaf) {
            return Vec::new();
        } else if stem_of(leaf) != leaf {
            let found = self.find(from, pattern);
            // A module's build output is not in the workspace, but its source has the same name.
            let by_name = found.is_empty() && kind == LoadKind::Import && !leaf.ends_with(".ps1");
            if by_name {
                return self.module_named(from, stem_of(leaf));
            }
            // A build may copy a script next to the one that runs it.
            let namesakes = self
                .by_leaf
                .get(&Name::new(leaf))
                .filter(|it| it.len() == 1 && matches!(kind, LoadKind::Run | LoadKind::Alias));
            return namesakes.filter(|_| found.is_empty()).map_or(found, |it| it.clone());
        } else if !is_module {
            return self.find(from, &format!("{pattern}.ps1"));
        }
        let spellings = [
            format!("{pattern}/{leaf}.psd1"),
            format!("{pattern}/{leaf}.psm1"),
            format!("{pattern}.psm1"),
            format!("{pattern}.psd1"),
        ];
        let by_path = spellings
            .iter()
            .filter(|_| pattern.contains('/') || kind != LoadKind::Import)
            .map(|it| self.find(from, it));
        by_path.into_iter().find(|it| it.iter().any(|&it| it != from)).unwrap_or_else(|| self.module_named(from, leaf))
    }

    /// The files of this name that share the most folders with the end of the path.
    fn ending_alike(&self, path: &str) -> Vec<FileId> {
        let shared = |it: FileId| self.get(it).rsplit('/').zip(path.rsplit('/')).take_while(|(a, b)| a == b).count();
        let mut namesakes = self.by_leaf.get(&Name::new(leaf_of(path))).cloned().unwrap_or_default();
        let most = namesakes.iter().map(|&it| shared(it)).max();
        namesakes.retain(|&it| Some(shared(it)) == most);
        namesakes
    }

    fn module_named(&self, from: FileId, name: &str) -> Vec<FileId> {
        let named =
            |extension| self.by_leaf.get(&Name::new(&format!("{name}.{extension}"))).into_iter().flatten().copied();
        self.nearest(from, named("psd1").chain(named("psm1")).filter(|&it| it != from))
    }

    fn find(&self, from: FileId, pattern: &str) -> Vec<FileId> {
        if is_absolute(pattern) {
            return self.glob(pattern);
        }
        let rest = pattern.trim_start_matches("*/").trim_start_matches("./");
        let has_name = |it: &str| !it.trim_end_matches(".ps1").trim_matches(['*', '/']).is_empty();
        if !has_name(rest) && pattern.starts_with(ANY) {
            return Vec::new();
        }
        let below_folders =
            folders_above(self.get(from)).take(MAX_ASCENT).map(|it| self.glob(&normalize(&format!("{it}/{rest}"))));
        below_folders.into_iter().find(|it| !it.is_empty()).unwrap_or_else(|| {
            let suffix = format!("*/{}", rest.trim_start_matches("../"));
            let candidates = self.by_leaf.get(&Name::new(leaf_of(rest))).into_iter().flatten().copied();
            self.nearest(from, candidates.filter(|&it| pattern::matches_path(&suffix, self.get(it))))
        })
    }

    fn glob(&self, pattern: &str) -> Vec<FileId> {
        let Some(star) = pattern.find(ANY) else {
            return self.starting_with(pattern).take_while(|&it| self.get(it) == pattern).collect();
        };
        let (folder, leaf) = (folder_of(pattern), leaf_of(pattern));
        let (deep, shallow) = (folder.replace("/**", "/*"), folder.replace("/**", ""));
        let fits = |path: &str| {
            pattern::matches_path(leaf, leaf_of(path))
                && [&deep, &shallow].iter().any(|it| pattern::matches_path(it, folder_of(path)))
        };
        self.starting_with(&pattern[..star]).filter(|&it| fits(self.get(it))).collect()
    }

    /// The candidate that shares the longest start with a file's path.
    pub(super) fn nearest(&self, from: FileId, candidates: impl Iterator<Item = FileId>) -> Vec<FileId> {
        let shared =
            |it: FileId| self.get(it).split('/').zip(self.get(from).split('/')).take_while(|(a, b)| a == b).count();
        candidates.min_by_key(|&it| (std::cmp::Reverse(shared(it)), self.get(it).len())).into_iter().collect()
    }
}
