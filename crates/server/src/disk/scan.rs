//! Keeps a watch on each folder of the project, and tells the project where to look again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use pwsh_project::{Message, PROJECT_FILE_NAME, Project, Root};
use pwsh_vfs::{Notice, PathKey, Watcher};

use super::{Order, Report};
use crate::Limits;

pub(crate) struct Scanner {
    watcher: Watcher,
    most_watches: usize,
    project: Project,
    watched: BTreeMap<PathKey, PathBuf>,
    /// The folders that are watched only to see a missing root come back.
    lookouts: BTreeSet<PathBuf>,
    /// The roots in which a change may go unnoticed.
    blind: BTreeSet<PathBuf>,
    /// The path of the last flush, which is no part of the workspace.
    marker: Option<PathBuf>,
    report: Report,
}

impl Scanner {
    pub(crate) fn new(watcher: Watcher, limits: Limits) -> Scanner {
        let (watched, lookouts, blind, marker, report) = Default::default();
        let project = Project::with_text_limit(limits.text);
        Scanner { watcher, most_watches: limits.watches, project, watched, lookouts, blind, marker, report }
    }

    pub(crate) fn order(&mut self, order: Order) {
        match order {
            Order::SetRoots(roots) => self.project.set_roots(roots),
            Order::SetLoads(loads) => self.project.set_loads(loads),
            Order::Look(paths) => paths.into_iter().for_each(|it| self.notice(Notice::Moved(it))),
            Order::CatchUp | Order::MakeSure => {
                self.project.look_beyond_watches();
                self.blind.iter().for_each(|it| self.project.look_at(it));
            }
        }
    }

    /// Takes in the notices of all changes so far, from `next`. Where it cannot be sure to have them, it has each file's
    /// stamp compared instead.
    pub(super) fn flush(&mut self, mut next: impl FnMut() -> Option<Notice>) {
        self.marker = self.watcher.flush();
        let marker = self.marker.clone().map(Notice::Moved);
        let mut is_flushed = false;
        while let Some(notice) = marker.as_ref().filter(|_| !is_flushed).and_then(|_| next()) {
            is_flushed = Some(&notice) == marker.as_ref() || notice == Notice::Overflow;
            self.notice(notice);
        }
        for root in self.project.roots().to_vec().iter().filter(|it| !is_flushed || !pwsh_vfs::is_watchable(&it.path)) {
            self.project.look_at(&root.path);
        }
    }

    /// A root that was deleted, as a clean checkout does, has lost its watch.
    fn look_out_for_missing_roots(&mut self) {
        let missing = self.project.roots().iter().filter(|it| !it.path.is_dir());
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
            Notice::Written(path) | Notice::Moved(path) if Some(&path) == self.marker.as_ref() => return,
            Notice::Written(path) => (path, false),
            Notice::Moved(path) => (path, true),
            Notice::Overflow => {
                let warning =
                    "More files changed at once than the system could report, so the workspace is read again.";
                self.report.warnings.push(warning.to_owned());
                self.report.settings_changed = true;
                return self.project.roots().to_vec().iter().for_each(|it| self.project.look_at(&it.path));
            }
        };
        // A setting can name any data file as the settings file.
        let is_data = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("psd1"));
        let is_named = path.ends_with(".vscode") || path.ends_with(PROJECT_FILE_NAME);
        // A folder that comes or goes may hold settings files.
        let is_folder = has_moved && (self.watched.contains_key(&PathKey::new(&path)) || path.is_dir());
        self.report.settings_changed |= is_data || is_named || is_folder || pwsh_settings::is_settings_file(&path);
        if has_moved || Project::may_depend_on(&path) {
            self.project.look_at(&path);
        }
    }

    pub(crate) fn scan(&mut self) -> Report {
        // Before the search, so that a root which comes back meanwhile is either found or noticed.
        self.look_out_for_missing_roots();
        let mut unwatched = Vec::new();
        for key in self.project.dirty() {
            let below = self.watched.range(key..).map(|(watched, _)| watched).take_while(|it| it.is_in(key));
            let below: Vec<_> = below.cloned().collect();
            unwatched.extend(below.iter().filter_map(|it| self.watched.remove_entry(it)));
            self.blind.retain(|it| !PathKey::new(it).is_in(key));
        }
        // On Linux a watch stays with a folder that was replaced. Elsewhere a new one takes its place.
        if cfg!(target_os = "linux") {
            unwatched.drain(..).for_each(|(_, path)| self.watcher.unwatch(&path));
        }
        let mut failures = BTreeMap::new();
        let update = self.project.scan(&mut |root: &Root, folder: &Path| {
            // A shallow watch must not take the place of a whole tree's.
            let is_watched = self.watched.insert(PathKey::new(folder), folder.to_owned()).is_some();
            if self.watched.len() > self.most_watches {
                failures.insert(root.path.clone(), format!("it has more than {} folders", self.most_watches));
            } else if !is_watched && let Err(reason) = self.watcher.watch(&root.path, folder, !root.is_shallow) {
                failures.insert(root.path.clone(), reason);
            }
        });
        unwatched
            .iter()
            .filter(|(watched, _)| !self.watched.contains_key(watched))
            .for_each(|(_, path)| self.watcher.unwatch(path));
        for (root, reason) in failures {
            let advice = "It is read again at each save, and before each rename.";
            self.report.warnings.push(format!("Cannot watch all of {}: {reason}. {advice}", root.display()));
            self.blind.insert(root);
        }
        self.blind.extend(self.project.roots().iter().filter(|it| !it.path.is_dir()).map(|it| it.path.clone()));
        for message in update.messages {
            match message {
                // A rename names those that concern it.
                Message::NotListed(_) | Message::NotRead(_) => tracing::warn!("{message}"),
                _ => self.report.warnings.push(message.to_string()),
            }
        }
        self.look_out_for_missing_roots();
        self.report.settings_changed |= !self.blind.is_empty();
        self.report.module_paths = self.project.module_paths().to_vec();
        Report { files: update.files, gaps: self.project.gaps(), ..std::mem::take(&mut self.report) }
    }
}
