//! Every script that can run, kept in step with the disk. It is told where to look, and tells what has changed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use pwsh_db::{Content, FileUpdate};
use pwsh_vfs::{Discovery, Identity, JOURNAL_NAME, PathKey, Stamp, is_script, is_type_file, normalize};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::loads::{Follower, Loads};
use crate::seen::{Origin, Seen, read_one};
use crate::{Message, Named, PROJECT_FILE_NAME, ProjectFile, ProjectFiles, journals};

/// A folder whose scripts belong to the workspace.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Root {
    pub path: PathBuf,
    /// An editor's patterns for what it does not show.
    pub hidden: Vec<String>,
    /// How many files and folders are looked at, if not all.
    pub max_entries: Option<usize>,
    /// It counts without its subfolders.
    pub is_shallow: bool,
}

impl Root {
    pub fn new(path: &Path) -> Self {
        Self { path: normalize(path), ..Self::default() }
    }
}

#[derive(Debug, Default)]
pub struct Update {
    pub files: Vec<FileUpdate>,
    pub messages: Vec<Message>,
}

/// What a search of a root depended on, beside the entries of its own folders.
struct Footing {
    identity: Option<Identity>,
    files: Vec<(PathBuf, Option<Stamp>)>,
}

#[derive(Default)]
pub struct Project {
    /// In bytes of scripts.
    text_limit: Option<usize>,
    /// For another run that is writing.
    waits: bool,
    roots: Vec<Root>,
    named: FxHashMap<PathKey, Named>,
    loads: Loads,
    project_files: ProjectFiles,
    seen: BTreeMap<PathKey, Seen>,
    module_paths: Vec<PathBuf>,
    footings: BTreeMap<PathBuf, Footing>,
    /// The folders that were listed to follow loads.
    load_folders: Vec<(PathBuf, Option<Stamp>)>,
    /// The folders in which scripts may be missing, and why.
    gaps: BTreeMap<PathKey, String>,
    dirty: BTreeMap<PathKey, PathBuf>,
    are_outsiders_stale: bool,
}

type Wanted = Vec<(PathKey, PathBuf, Origin)>;

impl Project {
    pub fn with_text_limit(bytes: usize) -> Self {
        Self { text_limit: Some(bytes), ..Self::default() }
    }

    pub(crate) fn for_one_run(named: Vec<Named>) -> Self {
        let named = named.into_iter().map(|it| (PathKey::new(&it.path), Named { path: normalize(&it.path), ..it }));
        Self { waits: true, named: named.collect(), are_outsiders_stale: true, ..Self::default() }
    }

    pub fn roots(&self) -> &[Root] {
        &self.roots
    }

    pub fn set_roots(&mut self, new: Vec<Root>) {
        let old = std::mem::replace(&mut self.roots, new.clone());
        let changed = old.iter().filter(|it| !new.contains(it)).chain(new.iter().filter(|it| !old.contains(it)));
        changed.for_each(|it| self.look_at(&it.path));
        self.footings.retain(|path, _| new.iter().any(|it| it.path == *path));
    }

    pub fn set_loads(&mut self, loads: Loads) {
        self.are_outsiders_stale |= self.loads != loads;
        self.loads = loads;
    }

    /// Something has come, gone or changed at or below a path. It may be any kind of file.
    pub fn look_at(&mut self, path: &Path) {
        let is_rule = path.ends_with(".gitignore") || path.ends_with(PROJECT_FILE_NAME);
        let path = normalize(path.parent().filter(|_| is_rule).unwrap_or(path));
        let key = PathKey::new(&path);
        self.seen.get_mut(&key).into_iter().for_each(|it| it.stamp = None);
        self.project_files.forget_below(&path);
        self.dirty.insert(key, path);
    }

    /// Whether a change to this file's content can matter.
    pub fn may_depend_on(path: &Path) -> bool {
        is_script(path) || is_type_file(path) || path.extension().is_none() || path.ends_with(PROJECT_FILE_NAME)
    }

    /// Looks at all that can change with no notice from a watch on the roots' folders.
    pub fn look_beyond_watches(&mut self) {
        let holds = |(path, stamp): &(PathBuf, Option<Stamp>)| Stamp::holds(*stamp, path);
        self.are_outsiders_stale |= !self.load_folders.iter().all(holds);
        let moved =
            self.footings.iter().filter(|(root, it)| it.identity != Identity::of(root) || !it.files.iter().all(holds));
        let mut paths: Vec<_> = moved.map(|(root, _)| root.clone()).collect();
        if !paths.is_empty() {
            self.project_files = ProjectFiles::default();
        }
        let unwatched = self.seen.values().filter(|it| match it.origin {
            Origin::Found { is_link, .. } => is_link || it.stamp.is_none_or(Stamp::has_other_names),
            Origin::Named | Origin::Loaded => true,
        });
        paths.extend(unwatched.filter(|it| !Stamp::holds(it.stamp, &it.file.path)).map(|it| it.file.path.clone()));
        paths.iter().for_each(|it| self.look_at(it));
    }

    /// The folders of `module-paths`, as of the last scan.
    pub fn module_paths(&self) -> &[PathBuf] {
        &self.module_paths
    }

    /// The paths below which the next scan looks.
    pub fn dirty(&self) -> impl Iterator<Item = &PathKey> {
        self.dirty.keys()
    }

    /// Why some scripts may be missing, in a sentence each.
    pub fn gaps(&self) -> Vec<String> {
        self.gaps.values().cloned().collect()
    }

    /// `entering` is called before each folder of a root is listed.
    pub fn scan(&mut self, entering: &mut dyn FnMut(&Root, &Path)) -> Update {
        let mut update = Update::default();
        let mut dirty: Vec<_> = std::mem::take(&mut self.dirty).into_iter().collect();
        // A folder sorts just before all that it holds.
        dirty.dedup_by(|later, earlier| later.0.is_in(&earlier.0));
        if dirty.is_empty() && !self.are_outsiders_stale {
            return update;
        }
        // A save of a script changes nothing about which others count.
        let is_member = |key: &PathKey| self.seen.get(key).is_some_and(|it| it.origin.is_found());
        self.are_outsiders_stale |= !dirty.iter().all(|(key, _)| is_member(key));
        let mut stale = FxHashMap::default();
        for (key, _) in &dirty {
            let below = self
                .seen
                .range(key..)
                .take_while(|(seen_key, _)| seen_key.is_in(key))
                .filter(|(_, seen)| seen.origin.is_found());
            let keys: Vec<_> = below.map(|(seen_key, _)| seen_key.clone()).collect();
            stale.extend(keys.iter().filter_map(|it| self.seen.remove_entry(it)));
            self.gaps.retain(|it, _| !it.is_in(key));
        }
        if self.are_outsiders_stale {
            stale.extend(self.seen.extract_if(.., |_, it| !it.origin.is_found()));
        }

        let mut found = Wanted::new();
        for root in self.roots.clone() {
            self.search(&root, &dirty, &mut found, entering, &mut update.messages);
        }
        // Roots may overlap.
        let mut keys = FxHashSet::default();
        found.retain(|it| self.roots.len() == 1 || keys.insert(it.0.clone()));
        self.read(found, &mut stale, &mut update);
        if std::mem::take(&mut self.are_outsiders_stale) || !stale.is_empty() {
            stale.extend(self.seen.extract_if(.., |_, it| !it.origin.is_found()));
            let outsiders = self.outsiders();
            self.read(outsiders, &mut stale, &mut update);
        }

        let mut gone: Vec<_> =
            stale.into_values().map(|it| FileUpdate { content: Content::Removed, ..it.file }).collect();
        gone.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        update.files.append(&mut gone);
        update
    }

    fn search(
        &mut self,
        root: &Root,
        dirty: &[(PathKey, PathBuf)],
        wanted: &mut Wanted,
        entering: &mut dyn FnMut(&Root, &Path),
        messages: &mut Vec<Message>,
    ) {
        let root_key = PathKey::new(&root.path);
        let is_whole = dirty.iter().any(|(key, _)| root_key.is_in(key));
        let is_within = |path: &Path| {
            !root.is_shallow || path.parent().map(PathKey::new) == Some(root_key.clone()) && !path.is_dir()
        };
        let parts = dirty.iter().filter(|(key, path)| key.is_in(&root_key) && is_within(path));
        let paths: Vec<_> =
            if is_whole { vec![root.path.clone()] } else { parts.map(|(_, path)| spelled_on_disk(path)).collect() };
        if paths.is_empty() {
            return;
        }
        if is_whole {
            let names = [".gitignore", PROJECT_FILE_NAME];
            let above = root.path.ancestors().skip(1).flat_map(|folder| names.map(|it| folder.join(it)));
            let files = above.chain([root.path.join(JOURNAL_NAME)]).map(|it| (it.clone(), Stamp::of(&it))).collect();
            self.footings.insert(root.path.clone(), Footing { identity: Identity::of(&root.path), files });
        }
        let max_entries = if root.is_shallow { Some(1) } else { root.max_entries };
        let discovery = Discovery { exclude: root.hidden.clone(), with_excluded: true, max_entries };
        let paths: Vec<_> = paths.iter().map(PathBuf::as_path).collect();
        let search = || discovery.find_below(&root.path, &paths, |folder| entering(root, folder));
        let found = journals::search_whole(if is_whole { &paths } else { &[] }, self.waits, messages, search);

        if let Some(footing) = self.footings.get_mut(&root.path) {
            let indexes = found.repositories.iter().map(|it| pwsh_vfs::index_file(it));
            let new: Vec<_> = indexes.filter(|it| !footing.files.iter().any(|known| known.0 == *it)).collect();
            footing.files.extend(new.into_iter().map(|it| (it.clone(), Stamp::of(&it))));
        }
        for error in found.errors.into_iter().filter(|it| !it.is_not_found()) {
            self.gaps.insert(PathKey::new(&error.path), format!("{error}. The scripts in it were not searched."));
            messages.push(Message::NotListed(error));
        }
        if let (Some(first), Some(limit)) = (found.left_out.first().filter(|_| !root.is_shallow), max_entries) {
            self.gaps.insert(root_key.clone(), TOO_LARGE.to_owned());
            messages.push(Message::LeftOut(format!(
                "{} holds more than {limit} files and folders, so {} of the deepest folders were left out, such as {}.",
                root.path.display(),
                found.left_out.len(),
                first.display(),
            )));
        }
        let links: FxHashSet<_> = found.links.into_iter().collect();
        let files =
            found.files.into_iter().map(|it| (it, false)).chain(found.excluded.into_iter().map(|it| (it, true)));
        for (path, is_hidden) in files {
            let is_link = links.contains(&path);
            let is_second_name =
                is_link && path.canonicalize().is_ok_and(|it| self.seen.contains_key(&PathKey::new(&it)));
            if !is_second_name {
                wanted.push((PathKey::new(&path), path, Origin::Found { is_hidden, is_link }));
            }
        }
    }

    /// The files that count though no search of a root finds them.
    fn outsiders(&mut self) -> Wanted {
        let of_named: Vec<_> = self.named.values().filter_map(|it| self.project_files.of(&it.path).ok()).collect();
        let mut project_files: Vec<_> = self.seen.values().map(|it| &it.project_file).chain(&of_named).collect();
        project_files.dedup_by(|a, b| Arc::ptr_eq(a, b));
        // As with a load, no other machine is asked.
        let local = |file: &'_ ProjectFile, path: &PathBuf| {
            path.components().next() == file.folder.components().next() || !path.to_string_lossy().starts_with(r"\\")
        };
        let folders: BTreeSet<_> =
            project_files.iter().flat_map(|file| file.module_paths.iter().filter(|it| local(file, it))).collect();
        self.module_paths = folders.into_iter().cloned().collect();

        let named = self.named.iter().map(|(key, it)| (key, it.path.as_path()));
        let members = self.seen.iter().map(|(key, it)| (key, it.file.path.as_path())).chain(named).collect();
        let followed = Follower::new(&self.roots, &members).follow(&self.loads);
        self.load_folders = followed.folders;

        // A module of `module-paths` is only used, also where a script imports it by its path.
        let libraries: Vec<_> = self.module_paths.iter().map(|it| PathKey::new(it)).collect();
        let loaded = followed.files.into_iter().filter(|(key, _)| !libraries.iter().any(|it| key.is_in(it)));
        // A later reason wins.
        let mut all: BTreeMap<_, _> = loaded.map(|(key, path)| (key, (path, Origin::Loaded))).collect();
        let named = self.named.iter().filter(|(key, _)| !self.seen.contains_key(key));
        all.extend(named.map(|(key, it)| (key.clone(), (it.path.clone(), Origin::Named))));
        all.into_iter()
            .filter(|(key, _)| !self.seen.contains_key(key))
            .map(|(key, (path, origin))| (key, path, origin))
            .collect()
    }

    /// Reads on all cores, as far as the limit on text allows. Takes what it finds out of `stale`.
    fn read(&mut self, wanted: Wanted, stale: &mut FxHashMap<PathKey, Seen>, update: &mut Update) {
        if wanted.is_empty() {
            return;
        }
        let used = AtomicUsize::new(self.seen.values().map(Seen::size).sum());
        let is_full = || self.text_limit.is_some_and(|it| used.load(Ordering::Relaxed) > it);
        let read = |(key, path, origin): (PathKey, PathBuf, Origin)| {
            if is_full() {
                return Err(path);
            }
            let given = self.named.get(&key).and_then(|it| it.text.clone());
            let (seen, message) = read_one(path, origin, given, stale.get(&key), &self.project_files);
            used.fetch_add(seen.as_ref().map_or(0, Seen::size), Ordering::Relaxed);
            Ok((key, seen, message))
        };
        let mut left_out = Vec::new();
        for result in wanted.into_par_iter().map(read).collect::<Vec<_>>() {
            let Ok((key, seen, message)) = result.map_err(|path| left_out.push(path)) else { continue };
            match message {
                Some(Message::Mistake(problem)) => Message::add_mistake(&mut update.messages, problem),
                message => update.messages.extend(message),
            }
            let Some(seen) = seen else { continue };
            match stale.remove(&key).map(|it| it.file) {
                Some(old) if old == seen.file => {}
                // Where letter case does not count, this is how a file that was renamed to another case looks.
                Some(old) if old.path != seen.file.path => {
                    update.files.extend([FileUpdate { content: Content::Removed, ..old }, seen.file.clone()]);
                }
                _ => update.files.push(seen.file.clone()),
            }
            self.seen.insert(key, seen);
        }
        if let (Some(first), Some(limit)) = (left_out.first(), self.text_limit) {
            self.gaps.extend(self.roots.iter().map(|it| (PathKey::new(&it.path), TOO_LARGE.to_owned())));
            update.messages.push(Message::LeftOut(format!(
                "The workspace holds more than {} MiB of scripts, so {} of them were left out, such as {}.",
                limit >> 20,
                left_out.len(),
                first.display()
            )));
        }
    }
}

const TOO_LARGE: &str =
    "The workspace is too large to be loaded whole, so the scripts that were left out were not searched.";

/// Where letter case does not count, a notice may carry the name that a file had before it was renamed.
fn spelled_on_disk(path: &Path) -> PathBuf {
    let real = cfg!(any(windows, target_os = "macos")).then(|| path.canonicalize().ok()).flatten();
    let respelled = real.as_deref().and_then(Path::file_name).map(|it| path.with_file_name(it));
    respelled.filter(|it| PathKey::new(it) == PathKey::new(path)).unwrap_or_else(|| path.to_owned())
}
