//! The scripts that count only because another loads them: ignored ones, and those beyond a link or outside the folder.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use pwsh_commands::wildcard;
use pwsh_db::{Db, Workspace};
use pwsh_semantic::{LoadPath, load_paths};
use pwsh_syntax::name::fold;
use pwsh_vfs::{PathKey, Stamp, is_script, normalize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Root;

/// So that a keystroke has salsa verify few files.
const CHUNK: usize = 128;
/// The folders that one path with `*` in it may lead to.
const MOST_FOLDERS: usize = 2000;

/// What the files of a database load.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Loads(Vec<Arc<Chunk>>);

/// `Eq` lets an `Arc` of it be compared by its address first.
#[derive(Debug, PartialEq, Eq)]
struct Chunk(Vec<Loader>);

#[derive(Debug, PartialEq, Eq)]
struct Loader {
    path: PathBuf,
    is_open: bool,
    loads: Vec<LoadPath>,
}

/// Give it to [`Project::set_loads`](crate::Project::set_loads) whenever it has changed.
pub fn loads(db: &dyn Db) -> Loads {
    let count = pwsh_db::files(db).len().div_ceil(CHUNK) as u32;
    Loads((0..count).map(|it| chunk(db, Workspace::get(db), it)).collect())
}

#[salsa::tracked(returns(clone))]
fn chunk(db: &dyn Db, _: Workspace, number: u32) -> Arc<Chunk> {
    let files = pwsh_db::files(db).chunks(CHUNK).nth(number as usize).unwrap_or_default();
    let loaders = files.iter().filter(|it| it.read_error(db).is_none()).filter_map(|&file| {
        let mut loads = load_paths(db, file);
        loads.retain(|it| may_name_a_file(&it.pattern));
        (!loads.is_empty()).then(|| Loader { path: file.path(db).to_owned(), is_open: file.is_open(db), loads })
    });
    Arc::new(Chunk(loaders.collect()))
}

/// A module's bare name is looked for on `PSModulePath`, and a path of which only `*` is left could be any.
fn may_name_a_file(pattern: &str) -> bool {
    let leaf = pattern.rsplit('/').next().unwrap_or(pattern);
    is_script(leaf.as_ref()) || leaf != pattern && !leaf.is_empty() && !leaf.contains('*')
}

/// The files that are loaded and are no members, and the folders on whose entries that answer depends.
#[derive(Default)]
pub(crate) struct Followed {
    pub(crate) files: BTreeMap<PathKey, PathBuf>,
    pub(crate) folders: Vec<(PathBuf, Option<Stamp>)>,
}

struct Entry {
    name: OsString,
    is_folder: bool,
}

pub(crate) struct Follower<'a> {
    roots: &'a [Root],
    /// The files that count whether or not they are loaded.
    members: &'a FxHashMap<&'a PathKey, &'a Path>,
    member_names: OnceCell<FxHashSet<String>>,
    listings: FxHashMap<PathBuf, Rc<[Entry]>>,
    followed: Followed,
}

impl<'a> Follower<'a> {
    pub(crate) fn new(roots: &'a [Root], members: &'a FxHashMap<&'a PathKey, &'a Path>) -> Self {
        let (member_names, listings, followed) = Default::default();
        Self { roots, members, member_names, listings, followed }
    }

    /// From the members and the open files, so that two outsiders which load each other do not keep each other in.
    pub(crate) fn follow(mut self, loads: &Loads) -> Followed {
        let loaders = loads.0.iter().flat_map(|it| &it.0).map(|it| (PathKey::new(&it.path), it));
        let (start, rest): (Vec<_>, _) = loaders.partition(|(key, it)| it.is_open || self.members.contains_key(key));
        let mut unreached: FxHashMap<_, _> = rest.into_iter().collect();
        let (mut to_do, mut done): (Vec<_>, _) = (start.into_iter().map(|(_, it)| it).collect(), FxHashSet::default());
        while let Some(loader) = to_do.pop() {
            for load in loader.loads.iter().filter(|it| done.insert((loader.path.parent(), *it))) {
                for file in self.files_of(&loader.path, load) {
                    let key = PathKey::new(&file);
                    if !self.members.contains_key(&key) && !self.is_a_copy(&file, load) {
                        to_do.extend(unreached.remove(&key));
                        self.followed.files.insert(key, file);
                    }
                }
            }
        }
        self.followed
    }

    /// Tests import a build's output, and scripts name the place to which they are deployed. Both mean the source.
    fn is_a_copy(&self, file: &Path, load: &LoadPath) -> bool {
        let name = |path: &Path| fold(&path.file_name().unwrap_or_default().to_string_lossy()).into_owned();
        let names = self.member_names.get_or_init(|| self.members.values().map(|it| name(it)).collect());
        let has = |extension| names.contains(&name(&file.with_extension(extension)));
        if name(file).ends_with(".ps1") { load.is_rooted && has("ps1") } else { has("psm1") || has("psd1") }
    }

    fn files_of(&mut self, loader: &Path, load: &LoadPath) -> Vec<PathBuf> {
        let (pattern, folder) = (load.pattern.trim_start_matches("*/"), loader.parent().unwrap_or(loader));
        let start = Path::new(&*load.pattern);
        let has_known_start = start.has_root() && (!load.is_rooted || start.starts_with(folder));
        if pattern.contains('*') && !has_known_start {
            return Vec::new();
        }
        // A relative path starts at the current folder, which is most often one of these.
        let roots = self.roots.iter().map(|it| it.path.as_path()).filter(|it| folder.starts_with(it));
        let mut paths: Vec<_> = [folder].into_iter().chain(roots).map(|it| normalize(&it.join(pattern))).collect();
        paths.dedup();
        // A look at `\\server\share` would log on to a server that the script has chosen.
        paths.retain(|it| it.components().next() == loader.components().next());
        paths.into_iter().flat_map(spellings).flat_map(|it| self.matches(&it, folder)).collect()
    }

    /// In any letter case, as on Windows.
    fn matches(&mut self, pattern: &Path, loader_folder: &Path) -> Vec<PathBuf> {
        if self.members.contains_key(&PathKey::new(pattern)) {
            return Vec::new();
        }
        let is_plain = |path: &Path| !path.as_os_str().as_encoded_bytes().contains(&b'*');
        let mut folders_above = pattern.ancestors().skip(1).filter(|it| is_plain(it));
        let Some(start) = folders_above.find(|it| self.listings.contains_key(*it) || it.is_dir()) else {
            return Vec::new();
        };
        // An unknown folder beside the project would stand for all of the user's other projects.
        let is_near = start.starts_with(loader_folder) || self.roots.iter().any(|it| start.starts_with(&it.path));
        if !is_near && !pattern.parent().is_some_and(is_plain) {
            return Vec::new();
        }
        let steps: Vec<_> = pattern.iter().skip(start.iter().count()).map(|it| it.to_string_lossy()).collect();
        let (mut found, mut to_do, mut budget) = (Vec::new(), vec![(start.to_owned(), 0)], MOST_FOLDERS);
        while let Some((folder, at)) = to_do.pop().filter(|_| budget > 0) {
            budget -= 1;
            let (step, is_last) = (&steps[at], at + 1 == steps.len());
            to_do.extend((step == "**" && !is_last).then(|| (folder.clone(), at + 1)));
            for entry in self.list(&folder).iter().filter(|it| wildcard::matches_path(step, &it.name.to_string_lossy()))
            {
                let path = folder.join(&entry.name);
                if is_last {
                    found.extend((self.members.contains_key(&PathKey::new(&path)) || path.is_file()).then_some(path));
                } else if step == "**" {
                    to_do.extend((entry.is_folder && entry.name != ".git").then_some((path, at)));
                } else if entry.is_folder || path.is_dir() {
                    to_do.push((path, at + 1));
                }
            }
        }
        found
    }

    fn list(&mut self, folder: &Path) -> Rc<[Entry]> {
        let listing = self.listings.entry(folder.to_owned()).or_insert_with(|| {
            self.followed.folders.push((folder.to_owned(), Stamp::of(folder)));
            let entry = |it: fs::DirEntry| Entry {
                name: it.file_name(),
                is_folder: it.file_type().is_ok_and(|it| it.is_dir()),
            };
            fs::read_dir(folder).into_iter().flatten().flatten().map(entry).collect()
        });
        listing.clone()
    }
}

/// A script may be named without its suffix, and a module by its folder.
fn spellings(path: PathBuf) -> Vec<PathBuf> {
    let Some(leaf) = path.file_name().filter(|_| !is_script(&path)) else { return vec![path] };
    let beside = ["ps1", "psm1", "psd1"].map(|it| path.with_added_extension(it));
    beside.into_iter().chain(["psm1", "psd1"].map(|it| path.join(leaf).with_added_extension(it))).collect()
}
