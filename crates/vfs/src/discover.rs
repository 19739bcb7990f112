//! Finding the scripts of a folder.

use std::cell::OnceCell;
use std::collections::{BTreeSet, VecDeque};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ignore::gitignore::Gitignore;
use rustc_hash::FxHashSet;

use crate::ignore_rules::{Rules, matcher};
use crate::{Cause, Error, JOURNAL_NAME, PathKey, git_index, normalize, relative_to};

/// Whether the name ends in `.ps1`, `.psm1` or `.psd1`, in any letter case.
pub fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|it| ["ps1", "psm1", "psd1"].iter().any(|known| it.eq_ignore_ascii_case(known)))
}

/// Whether the name ends in `.ps1xml`. Such a file of types or formats holds script blocks.
pub fn is_type_file(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("ps1xml"))
}

/// Whether the name is that of a help topic: `about_*.help.txt`.
pub fn is_help_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.first_chunk::<6>().is_some_and(|it| it.eq_ignore_ascii_case(b"about_"))
        && name.last_chunk::<9>().is_some_and(|it| it.eq_ignore_ascii_case(b".help.txt"))
}

/// Whether it is a file with no suffix whose `#!` line names `pwsh`.
pub fn has_pwsh_shebang(path: &Path) -> bool {
    let mut start = Vec::with_capacity(256);
    let is_read = path.extension().is_none()
        && path.is_file()
        && File::open(path).and_then(|it| it.take(256).read_to_end(&mut start)).is_ok();
    let start = String::from_utf8_lossy(&start);
    let line = start.lines().next().and_then(|it| it.trim_start_matches('\u{FEFF}').strip_prefix("#!"));
    let mut programs = line.unwrap_or_default().split_whitespace().filter_map(|it| it.rsplit(['/', '\\']).next());
    is_read && programs.any(|it| it.split(['-', '.']).next() == Some("pwsh"))
}

fn may_hold_code(name: &Path) -> bool {
    is_script(name) || is_type_file(name) || name.extension().is_none()
}

/// Which files count. `.gitignore` files apply outside git repositories too. Links to folders are not followed.
#[derive(Clone, Debug, Default)]
pub struct Discovery {
    /// Patterns as in an editor's settings, relative to the folder that is searched.
    pub exclude: Vec<String>,
    /// Also fill [`Discovered::excluded`].
    pub with_excluded: bool,
    /// Stop after looking at this many files and folders. Those nearest to the top come first, and excluded ones last.
    pub max_entries: Option<usize>,
}

/// How far a path counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Included,
    /// A pattern of [`Discovery::exclude`] names it.
    Hidden,
    /// `.gitignore` names it, but git tracks it or something in it.
    Tracked,
    Ignored,
}

#[derive(Debug, Default)]
pub struct Discovered {
    /// Each starts with the path that it was found under, as that was given. No file stands twice.
    pub files: Vec<PathBuf>,
    /// Code that can run, but is not among `files`: hidden, tracked though ignored, or in a `.ps1xml` file.
    pub excluded: Vec<PathBuf>,
    /// Those of both lists that are symbolic links.
    pub links: Vec<PathBuf>,
    /// The help topics that lie among them.
    pub help_files: Vec<PathBuf>,
    /// The folders that hold the journal of a write.
    pub journals: Vec<PathBuf>,
    /// The repositories whose index was asked what they track.
    pub repositories: Vec<PathBuf>,
    /// The folders that were not searched, because of `max_entries`.
    pub left_out: Vec<PathBuf>,
    pub errors: Vec<Error>,
}

impl Discovered {
    /// A link is dropped where its target is found too.
    fn finish(mut self, may_overlap: bool) -> Self {
        if may_overlap || !self.links.is_empty() {
            let links: FxHashSet<_> = self.links.iter().collect();
            let mut all: Vec<_> = self.files.drain(..).map(|it| (it, false)).collect();
            all.extend(self.excluded.drain(..).map(|it| (it, true)));
            all.sort_by_cached_key(|(path, is_excluded)| (links.contains(path), *is_excluded, path.clone()));
            let mut seen = FxHashSet::default();
            for (path, is_excluded) in all {
                if seen.insert(PathKey::new(&fs::canonicalize(&path).unwrap_or_else(|_| path.clone()))) {
                    if is_excluded { &mut self.excluded } else { &mut self.files }.push(path);
                }
            }
        }
        self.files.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        self
    }
}

/// Its index is read when something is first found to be ignored.
struct Repository {
    folder: PathBuf,
    tracked: OnceCell<BTreeSet<PathKey>>,
}

impl Repository {
    fn at(folder: &Path) -> Rc<Self> {
        Rc::new(Self { folder: folder.to_owned(), tracked: OnceCell::new() })
    }

    fn tracks_code_in(&self, path: &Path, found: &mut Discovered) -> bool {
        let tracked = self.tracked.get_or_init(|| {
            found.repositories.push(self.folder.clone());
            git_index::tracked(&self.folder, may_hold_code)
        });
        let key = PathKey::new(path);
        tracked.range(&key..).next().is_some_and(|it| it.is_in(&key))
    }
}

/// A folder, with all that decides about its entries.
#[derive(Clone)]
struct Level {
    absolute: PathBuf,
    standing: Standing,
    rules: Rules,
    repository: Option<Rc<Repository>>,
}

impl Level {
    fn of_root(root: &Path) -> Self {
        let absolute = normalize(root);
        let repository = absolute.ancestors().find(|it| it.join(".git").exists()).map(Repository::at);
        Self { standing: Standing::Included, rules: Rules::above(&absolute), repository, absolute }
    }

    fn enter(mut self, is_repository: bool, may_have_rules: bool) -> Self {
        self.rules = self.rules.enter(&self.absolute, is_repository, may_have_rules);
        if is_repository {
            self.repository = Some(Repository::at(&self.absolute));
            // A submodule's own rules say what it ignores.
            self.standing = self.standing.min(Standing::Hidden);
        }
        self
    }

    fn child(&self, absolute: PathBuf, standing: Standing) -> Self {
        Self { absolute, standing, rules: self.rules.clone(), repository: self.repository.clone() }
    }
}

impl Discovery {
    /// The scripts below each folder, sorted. A path that is no folder is taken whatever its name.
    pub fn find(&self, paths: &[impl AsRef<Path>]) -> Discovered {
        let mut found = Discovered::default();
        for path in paths.iter().map(AsRef::as_ref) {
            match fs::metadata(path) {
                Ok(metadata) if metadata.is_dir() => {
                    self.walk(&self.hidden(path), path, Level::of_root(path), &mut found, &mut |_| {});
                }
                Ok(_) => found.files.push(path.to_owned()),
                Err(error) => found.errors.push(Cause::Read(error).at(path)),
            }
        }
        found.finish(paths.len() > 1)
    }

    /// The part of a search of `root` that lies at or below each of these paths. `entering` is called before each
    /// folder is listed, so that a watch that it sets misses no file.
    pub fn find_below(&self, root: &Path, paths: &[&Path], mut entering: impl FnMut(&Path)) -> Discovered {
        let (mut found, hidden, top) = (Discovered::default(), self.hidden(root), Level::of_root(root));
        // The last folder in which a path lay.
        let mut known: Option<Level> = None;
        for &path in paths {
            let Some(below) = relative_to(path, root) else { continue };
            let Some(name) = below.file_name() else {
                self.walk(&hidden, path, top.clone(), &mut found, &mut entering);
                continue;
            };
            let Ok(kind) = path.symlink_metadata().map(|it| it.file_type()) else { continue };
            if !kind.is_dir() && !may_hold_code(name.as_ref()) {
                continue;
            }
            let absolute = top.absolute.join(&below);
            let parent = known.take().filter(|it| absolute.parent() == Some(&it.absolute));
            let parent = known.insert(parent.unwrap_or_else(|| self.descend(&hidden, &top, &below, &mut found)));
            match self.standing(&hidden, parent, &absolute, kind.is_dir(), &mut found) {
                Standing::Ignored => {}
                standing if kind.is_dir() => {
                    self.walk(&hidden, path, parent.child(absolute, standing), &mut found, &mut entering);
                }
                standing => self.add_file(path.to_owned(), kind, standing, &mut found),
            }
        }
        found.finish(false)
    }

    /// To the folder that holds `below`.
    fn descend(&self, hidden: &Gitignore, top: &Level, below: &Path, found: &mut Discovered) -> Level {
        let enter = |level: Level| {
            let is_repository = level.standing != Standing::Ignored && level.absolute.join(".git").exists();
            level.enter(is_repository, true)
        };
        below.parent().into_iter().flatten().fold(enter(top.clone()), |level, name| {
            let folder = level.absolute.join(name);
            let standing = if folder.is_symlink() {
                Standing::Ignored
            } else {
                self.standing(hidden, &level, &folder, true, found)
            };
            enter(level.child(folder, standing))
        })
    }

    fn hidden(&self, root: &Path) -> Gitignore {
        matcher(&normalize(root), self.exclude.iter().map(String::as_str))
    }

    fn standing(
        &self,
        hidden: &Gitignore,
        of: &Level,
        path: &Path,
        is_folder: bool,
        found: &mut Discovered,
    ) -> Standing {
        if of.standing == Standing::Ignored || path.ends_with(".git") {
            Standing::Ignored
        } else if of.standing == Standing::Tracked || of.rules.ignore(path, is_folder) {
            let repository = of.repository.as_ref().filter(|_| self.with_excluded);
            if repository.is_some_and(|it| it.tracks_code_in(path, found)) {
                Standing::Tracked
            } else {
                Standing::Ignored
            }
        } else if of.standing == Standing::Hidden || hidden.matched(path, is_folder).is_ignore() {
            if self.with_excluded { Standing::Hidden } else { Standing::Ignored }
        } else {
            Standing::Included
        }
    }

    fn walk(
        &self,
        hidden: &Gitignore,
        start: &Path,
        level: Level,
        found: &mut Discovered,
        entering: &mut dyn FnMut(&Path),
    ) {
        let mut budget = self.max_entries.unwrap_or(usize::MAX);
        let (mut first, mut last) = (VecDeque::from([(start.to_owned(), level)]), VecDeque::new());
        while let Some((folder, level)) = first.pop_front().or_else(|| last.pop_front()) {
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
            found.journals.extend(has(JOURNAL_NAME).then(|| folder.clone()));
            let level = level.enter(has(".git"), has(".gitignore"));
            for (name, kind) in entries {
                if !(kind.is_dir() || may_hold_code(name.as_ref()) || is_help_file(name.as_ref())) {
                    continue;
                }
                let absolute = level.absolute.join(&name);
                match self.standing(hidden, &level, &absolute, kind.is_dir(), found) {
                    Standing::Ignored => {}
                    standing if kind.is_dir() => {
                        let queue = if standing == Standing::Included { &mut first } else { &mut last };
                        queue.push_back((folder.join(&name), level.child(absolute, standing)));
                    }
                    standing => self.add_file(folder.join(&name), kind, standing, found),
                }
            }
        }
    }

    fn add_file(&self, path: PathBuf, kind: fs::FileType, standing: Standing, found: &mut Discovered) {
        let is_included = standing == Standing::Included;
        let list = if is_help_file(&path) {
            return found.help_files.extend(is_included.then_some(path));
        } else if !(kind.is_file() || kind.is_symlink() && path.is_file()) {
            return;
        } else if is_script(&path) || has_pwsh_shebang(&path) {
            if is_included { &mut found.files } else { &mut found.excluded }
        } else if is_type_file(&path) && self.with_excluded {
            &mut found.excluded
        } else {
            return;
        };
        found.links.extend(kind.is_symlink().then(|| path.clone()));
        list.push(path);
    }
}
