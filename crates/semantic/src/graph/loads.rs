//! From the path in a load to the files that it names.

use std::sync::Arc;

use pwsh_commands::wildcard::matches_path;
use pwsh_db::Db;
use rustc_hash::FxHashMap;

use super::paths::{Paths, folders_above, leaf_of, normalize, stem_of};
use super::{Entry, FileId, FileSet};
use crate::limits::{FOLDERS_ABOVE_A_SCRIPT, SHARED_FROM};
use crate::pattern::{self, ANY};
use crate::summary::{Load, LoadKind};

pub(super) fn resolve(db: &dyn Db, paths: &Paths, files: &mut [Entry]) {
    let is_test = files.iter().map(|it| it.summary.is_test).collect();
    let mut finder = Finder { paths, is_test, globs: Default::default(), unions: Default::default() };
    let mut dot_sourced = FxHashMap::default();
    for entry in files.iter_mut().filter(|it| !it.summary.loads.is_empty()) {
        db.unwind_if_revision_cancelled();
        entry.targets = entry.summary.loads.iter().map(|it| finder.targets(entry.id, it)).collect();
        let dotted = entry.loads().filter(|(load, _)| load.kind == LoadKind::Dot);
        dot_sourced.extend(dotted.map(|(_, targets)| (address(targets), targets.clone())));
    }
    for &target in dot_sourced.values().flat_map(|it| it.iter()) {
        files[target.index()].is_dot_sourced = true;
    }
}

/// Tells a shared list from the others, for as long as it lives.
pub(super) fn address(files: &FileSet) -> usize {
    Arc::as_ptr(files).addr()
}

fn is_absolute(path: &str) -> bool {
    path.starts_with('/') || path.as_bytes().get(1) == Some(&b':')
}

/// What one of a load's patterns names.
struct Found {
    files: FileSet,
    /// A loop over a folder does not mean the tests in it.
    is_by_wildcard: bool,
}

/// What several patterns name together.
struct Union {
    files: FileSet,
    /// How many loaders among these files have got a list without themselves.
    copies: usize,
    /// Kept, so that their addresses stay their own.
    _parts: Vec<Found>,
}

struct Finder<'a> {
    paths: &'a Paths,
    is_test: Vec<bool>,
    globs: FxHashMap<String, FileSet>,
    unions: FxHashMap<Vec<(usize, bool)>, Union>,
}

impl Finder<'_> {
    fn targets(&mut self, loader: FileId, load: &Load) -> FileSet {
        let mut parts = Vec::new();
        for written in &load.patterns {
            let pattern = normalize(written);
            let mut files = self.resolve(loader, &pattern, load.kind);
            if files.is_empty() && load.is_rooted {
                files = self.paths.ending_alike(&pattern).into();
            }
            parts.push(Found { files, is_by_wildcard: written.contains(ANY) });
        }
        let may_mean_itself = load.kind != LoadKind::Dot
            && parts.iter().any(|it| !it.is_by_wildcard && it.files.len() == 1 && it.files[0] == loader);
        let without_loader =
            |files: &[FileId]| files.iter().copied().filter(|&it| may_mean_itself || it != loader).collect();
        if parts.iter().all(|it| it.files.len() < SHARED_FROM) {
            return without_loader(&merge(&parts, &self.is_test));
        }
        let key = parts.iter().map(|it| (address(&it.files), it.is_by_wildcard)).collect();
        let union = self.unions.entry(key).or_insert_with(|| {
            let files = merge(&parts, &self.is_test).into();
            Union { files, copies: 0, _parts: parts }
        });
        // Where many of the files load them all, each is loaded by the others anyway.
        if union.copies < SHARED_FROM && union.files.binary_search(&loader).is_ok() {
            union.copies += 1;
            return without_loader(&union.files);
        }
        union.files.clone()
    }

    fn resolve(&mut self, from: FileId, pattern: &str, kind: LoadKind) -> FileSet {
        let is_module = matches!(kind, LoadKind::Import | LoadKind::RootModule | LoadKind::NestedModule);
        let leaf = leaf_of(pattern);
        if pattern::is_opaque(leaf) {
            return FileSet::default();
        } else if stem_of(leaf) != leaf {
            let found = self.find(from, pattern);
            return match self.paths.named(leaf) {
                _ if !found.is_empty() => found,
                // A module's build output is not in the workspace, but its source has the same name.
                _ if kind == LoadKind::Import && !leaf.ends_with(".ps1") => self.module_named(from, stem_of(leaf)),
                // A build may copy a script next to the one that runs it.
                &[only] if matches!(kind, LoadKind::Run | LoadKind::Alias) => [only].into(),
                _ => found,
            };
        } else if !is_module {
            return self.find(from, &format!("{pattern}.ps1"));
        }
        let spellings = [
            format!("{pattern}/{leaf}.psd1"),
            format!("{pattern}/{leaf}.psm1"),
            format!("{pattern}.psm1"),
            format!("{pattern}.psd1"),
        ];
        let paths = spellings.iter().filter(|_| pattern.contains('/') || kind != LoadKind::Import);
        let by_path = paths.map(|it| self.find(from, it)).find(|it| it.iter().any(|&it| it != from));
        by_path.unwrap_or_else(|| self.module_named(from, leaf))
    }

    fn module_named(&self, from: FileId, name: &str) -> FileSet {
        let named = |extension| self.paths.named(&format!("{name}.{extension}")).iter().copied();
        self.paths.nearest(from, named("psd1").chain(named("psm1")).filter(|&it| it != from)).into_iter().collect()
    }

    fn find(&mut self, from: FileId, pattern: &str) -> FileSet {
        if is_absolute(pattern) {
            return self.glob(pattern);
        }
        let (paths, rest) = (self.paths, pattern.trim_start_matches("*/").trim_start_matches("./"));
        let has_name = !rest.trim_end_matches(".ps1").trim_matches(['*', '/']).is_empty();
        if !has_name && pattern.starts_with(ANY) {
            return FileSet::default();
        }
        let folders = folders_above(paths.get(from)).take(FOLDERS_ABOVE_A_SCRIPT);
        let below_a_folder = folders.map(|it| self.glob(&normalize(&format!("{it}/{rest}")))).find(|it| !it.is_empty());
        below_a_folder.unwrap_or_else(|| {
            let suffix = format!("*/{}", rest.trim_start_matches("../"));
            let candidates = paths.named(leaf_of(rest)).iter().copied();
            paths.nearest(from, candidates.filter(|&it| matches_path(&suffix, paths.get(it)))).into_iter().collect()
        })
    }

    fn glob(&mut self, pattern: &str) -> FileSet {
        if !pattern.contains(ANY) {
            return self.paths.glob(pattern).into();
        }
        self.globs.entry(pattern.to_owned()).or_insert_with(|| self.paths.glob(pattern).into()).clone()
    }
}

fn merge(parts: &[Found], is_test: &[bool]) -> Vec<FileId> {
    let mut files = Vec::new();
    for part in parts {
        files.extend(part.files.iter().filter(|it| !(part.is_by_wildcard && is_test[it.index()])));
    }
    files.sort_unstable();
    files.dedup();
    files
}
