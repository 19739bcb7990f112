//! Looks again at paths, and tells how their scripts differ from what was last seen.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use pwsh_db::Content;
use pwsh_vfs::{Discovery, Notice, PathKey, Watcher, is_script};
use rayon::prelude::*;

use super::{Order, Places, Report, Root, reach};
use crate::Limits;

struct Seen {
    path: PathBuf,
    hash: u64,
    size: usize,
}

pub(crate) struct Scanner {
    watcher: Watcher,
    limits: Limits,
    places: Places,
    roots: Vec<Root>,
    seen: BTreeMap<PathKey, Seen>,
    watched: BTreeMap<PathKey, PathBuf>,
    /// The folders that are watched only to see a missing root come back.
    lookouts: BTreeSet<PathBuf>,
    /// The roots in which a change may go unnoticed.
    blind: BTreeSet<PathBuf>,
    /// The roots that a limit has cut short.
    partial: BTreeSet<PathBuf>,
    dirty: BTreeMap<PathKey, PathBuf>,
    report: Report,
}

impl Scanner {
    pub(crate) fn new(watcher: Watcher, limits: Limits) -> Scanner {
        let (places, roots, seen, watched, lookouts, blind, partial, dirty, report) = Default::default();
        Scanner { watcher, limits, places, roots, seen, watched, lookouts, blind, partial, dirty, report }
    }

    pub(crate) fn order(&mut self, order: Order) {
        match order {
            Order::SetPlaces(places) => {
                self.places = places;
                self.update_roots();
            }
            Order::Look(paths) => paths.into_iter().for_each(|it| self.notice(Notice::Moved(it))),
            Order::CatchUp => {
                self.update_roots();
                self.blind.clone().iter().for_each(|it| self.mark(it));
            }
        }
    }

    fn update_roots(&mut self) {
        let Places { folders, outside, exclude_outside } = &self.places;
        let is_outside = |path: &PathBuf| !folders.iter().any(|it| PathKey::new(path).is_in(&PathKey::new(&it.path)));
        let reached = reach::folders(outside).into_iter().filter(is_outside);
        let reached = reached.map(|path| Root { path, exclude: exclude_outside.clone(), is_shallow: true });
        let new: Vec<_> = folders.iter().cloned().chain(reached).collect();
        let old = std::mem::replace(&mut self.roots, new.clone());
        let changed = old.iter().filter(|it| !new.contains(it)).chain(new.iter().filter(|it| !old.contains(it)));
        changed.for_each(|it| self.mark(&it.path));
    }

    /// A root that was deleted, as a clean checkout does, has lost its watch.
    fn look_out_for_missing_roots(&mut self) {
        let missing = self.roots.iter().filter(|it| !it.path.is_dir());
        let nearest = missing.filter_map(|it| it.path.ancestors().find(|it| it.is_dir())).map(Path::to_owned);
        let is_unwatched = |it: &PathBuf| !self.watched.contains_key(&PathKey::new(it));
        let wanted: BTreeSet<_> = nearest.filter(is_unwatched).collect();
        for folder in self.lookouts.difference(&wanted).filter(|it| is_unwatched(it)) {
            self.watcher.unwatch(folder);
        }
        for folder in wanted.difference(&self.lookouts) {
            // If this fails, the root is still read again at each save.
            let _ = self.watcher.watch(folder, folder, false);
        }
        self.lookouts = wanted;
    }

    pub(crate) fn notice(&mut self, notice: Notice) {
        let (path, has_moved) = match notice {
            Notice::Written(path) => (path, false),
            Notice::Moved(path) => (path, true),
            Notice::Overflow => {
                let warning =
                    "More files changed at once than the system could report, so the workspace is read again.";
                self.report.warnings.push(warning.to_owned());
                self.report.settings_changed = true;
                return self.roots.clone().iter().for_each(|it| self.mark(&it.path));
            }
        };
        // A setting can name any data file as the settings file.
        let is_data = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("psd1"));
        self.report.settings_changed |= is_data || pwsh_settings::is_settings_file(&path) || path.ends_with(".vscode");
        match path.parent() {
            Some(folder) if path.ends_with(".gitignore") => self.mark(folder),
            _ if has_moved || is_script(&path) => self.mark(&path),
            _ => {}
        }
    }

    fn mark(&mut self, path: &Path) {
        self.dirty.insert(PathKey::new(path), pwsh_vfs::normalize(path));
    }

    pub(crate) fn scan(&mut self) -> Report {
        // Before the search, so that a root which comes back meanwhile is either found or noticed.
        self.look_out_for_missing_roots();
        let mut found = BTreeMap::new();
        let mut stale = BTreeMap::new();
        let mut covered: Option<PathKey> = None;
        // A folder sorts just before all that it holds.
        for (key, path) in std::mem::take(&mut self.dirty) {
            if covered.as_ref().is_some_and(|it| key.is_in(it)) {
                continue;
            }
            stale.extend(take_below(&mut self.seen, &key));
            let unwatched = take_below(&mut self.watched, &key);
            self.blind.retain(|it| !PathKey::new(it).is_in(&key));
            self.partial.retain(|it| !PathKey::new(it).is_in(&key));
            for root in self.roots.clone() {
                found.extend(self.search(&root, &key, &path).into_iter().map(|it| (PathKey::new(&it), it)));
            }
            unwatched.iter().filter(|it| !self.watched.contains_key(&it.0)).for_each(|it| self.watcher.unwatch(&it.1));
            covered = Some(key);
        }
        for (key, path, content) in self.read(found) {
            let (hash, size) = fingerprint(&content);
            match stale.remove(&key) {
                Some(old) if old.path == path && old.hash == hash => {}
                // Where letter case does not count, this is how a file that was renamed to another case looks.
                Some(old) if old.path != path => {
                    self.report.files.extend([(old.path, Content::Removed), (path.clone(), content)])
                }
                _ => self.report.files.push((path.clone(), content)),
            }
            self.seen.insert(key, Seen { path, hash, size });
        }
        self.report.files.extend(stale.into_values().map(|it| (it.path, Content::Removed)));
        self.look_out_for_missing_roots();
        self.report.settings_changed |= !self.blind.is_empty();
        Report { is_partial: !self.partial.is_empty(), ..std::mem::take(&mut self.report) }
    }

    /// The scripts of a root that lie at or below a path.
    fn search(&mut self, root: &Root, key: &PathKey, path: &Path) -> Vec<PathBuf> {
        let max_entries = Some(if root.is_shallow { 1 } else { self.limits.entries });
        let discovery = Discovery { exclude: root.exclude.clone(), max_entries };
        let root_key = PathKey::new(&root.path);
        if root_key.is_in(key) {
            return self.search_folder(root, &discovery, &root.path);
        }
        let Some(metadata) = key.is_in(&root_key).then(|| path.symlink_metadata().ok()).flatten() else {
            return Vec::new();
        };
        let is_too_deep =
            root.is_shallow && (metadata.is_dir() || path.parent().is_none_or(|it| PathKey::new(it) != root_key));
        if is_too_deep
            || !(metadata.is_dir() || is_script(path))
            || discovery.is_excluded(&root.path, path, metadata.is_dir())
        {
            return Vec::new();
        }
        let path = spelled_on_disk(path);
        if metadata.is_dir() {
            return self.search_folder(root, &discovery, &path);
        }
        let is_second_name =
            metadata.is_symlink() && path.canonicalize().is_ok_and(|it| self.seen.contains_key(&PathKey::new(&it)));
        if path.is_file() && !is_second_name { vec![path] } else { Vec::new() }
    }

    fn search_folder(&mut self, root: &Root, discovery: &Discovery, folder: &Path) -> Vec<PathBuf> {
        let mut failure = None;
        let found = discovery.find_below(&root.path, folder, |folder| {
            // A shallow watch must not take the place of a whole tree's.
            let is_watched = self.watched.insert(PathKey::new(folder), folder.to_owned()).is_some();
            if self.watched.len() > self.limits.watches {
                failure = Some(format!("it has more than {} folders", self.limits.watches));
            } else if !is_watched && let Err(reason) = self.watcher.watch(&root.path, folder, !root.is_shallow) {
                failure = Some(reason);
            }
        });
        found.errors.iter().for_each(|it| tracing::warn!("{it}"));
        if failure.is_some() || !root.path.is_dir() {
            self.blind.insert(root.path.clone());
        }
        if let Some(reason) = failure {
            self.report.warnings.push(format!(
                "Cannot watch all of {}: {reason}. It is read again at each save, and before each rename.",
                root.path.display()
            ));
        }
        if let Some(first) = found.left_out.first().filter(|_| !root.is_shallow) {
            found.left_out.iter().for_each(|it| tracing::debug!("left out: {}", it.display()));
            self.partial.insert(root.path.clone());
            self.report.warnings.push(format!(
                "{} holds more than {} files and folders, so {} of the deepest folders were left out, such as {}. {ADVICE}",
                folder.display(),
                self.limits.entries,
                found.left_out.len(),
                first.display(),
            ));
        }
        found.files
    }

    /// Reads on all cores, as far as the limit on text allows.
    fn read(&mut self, files: BTreeMap<PathKey, PathBuf>) -> Vec<(PathKey, PathBuf, Content)> {
        if files.is_empty() {
            return Vec::new();
        }
        let (used, limit) = (AtomicUsize::new(self.seen.values().map(|it| it.size).sum()), self.limits.text);
        let read = |(key, path): (PathKey, PathBuf)| {
            if used.load(Ordering::Relaxed) > limit {
                return Some(Err(path));
            }
            let content = match pwsh_vfs::read(&path) {
                Ok(source) => {
                    used.fetch_add(source.text.len(), Ordering::Relaxed);
                    Content::Saved(source.text.into())
                }
                Err(error) if error.is_not_found() => return None,
                Err(error) => {
                    tracing::warn!("{error}");
                    Content::Unreadable { cause: error.cause.to_string(), salvaged: pwsh_vfs::salvage(&path).into() }
                }
            };
            Some(Ok((key, path, content)))
        };
        let results: Vec<_> = files.into_par_iter().filter_map(read).collect();
        let left_out: Vec<_> = results.iter().filter_map(|it| it.as_ref().err()).collect();
        if let Some(first) = left_out.first() {
            self.partial.extend(self.roots.iter().map(|it| it.path.clone()));
            self.report.warnings.push(format!(
                "The workspace holds more than {} MiB of scripts, so {} of them were left out, such as {}. {ADVICE}",
                limit >> 20,
                left_out.len(),
                first.display()
            ));
        }
        results.into_iter().flatten().collect()
    }
}

const ADVICE: &str = "Open a smaller folder, or set pwsh-analyzer.exclude.";

fn take_below<T>(map: &mut BTreeMap<PathKey, T>, folder: &PathKey) -> Vec<(PathKey, T)> {
    let keys: Vec<_> = map.range(folder..).map(|it| it.0).take_while(|it| it.is_in(folder)).cloned().collect();
    keys.iter().filter_map(|it| map.remove_entry(it)).collect()
}

/// Where letter case does not count, a notice may carry the name that a file had before it was renamed.
fn spelled_on_disk(path: &Path) -> PathBuf {
    let real = cfg!(any(windows, target_os = "macos")).then(|| path.canonicalize().ok()).flatten();
    let respelled = real.as_deref().and_then(Path::file_name).map(|it| path.with_file_name(it));
    respelled.filter(|it| PathKey::new(it) == PathKey::new(path)).unwrap_or_else(|| path.to_owned())
}

fn fingerprint(content: &Content) -> (u64, usize) {
    let (text, cause) = match content {
        Content::Saved(text) | Content::Open(text) => (&**text, None),
        Content::Unreadable { cause, salvaged } => (&**salvaged, Some(cause)),
        Content::Removed => ("", None),
    };
    (BuildHasherDefault::<DefaultHasher>::default().hash_one((text, cause)), text.len())
}
