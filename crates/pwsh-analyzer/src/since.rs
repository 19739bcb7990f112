//! `format --since`: which lines differ from a revision of git.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use pwsh_vfs::PathKey;
use rustc_hash::FxHashMap;

use crate::inputs::Input;
use crate::terminal;

pub(crate) struct Since {
    /// By their top folders.
    repositories: FxHashMap<PathBuf, Repository>,
}

struct Repository {
    /// The files that git knows under their present name, each with its blob in the revision if it has changed since.
    known: FxHashMap<PathKey, Option<String>>,
}

/// What is to be formatted of a script.
pub(crate) enum Part {
    All,
    /// Ranges of bytes, sorted.
    Lines(Vec<Range<usize>>),
}

fn git(folder: &Path, arguments: &[&str]) -> Result<Vec<u8>, String> {
    let output = Command::new("git").arg("-C").arg(folder).args(arguments).stdin(Stdio::null()).output();
    let output = output.map_err(|it| format!("`--since` needs git, which cannot be run: {it}"))?;
    let said = || format!("git failed in {}: {}", folder.display(), String::from_utf8_lossy(&output.stderr).trim());
    if output.status.success() { Ok(output.stdout) } else { Err(said()) }
}

/// git knows a file that is reached through a link under its real path.
fn real_path(input: &Input) -> PathBuf {
    pwsh_vfs::normalize(&input.path.canonicalize().unwrap_or_else(|_| input.path.clone()))
}

fn top_of(path: &Path) -> Option<&Path> {
    path.ancestors().find(|it| it.join(".git").exists())
}

impl Since {
    pub(crate) fn new(revision: &str, inputs: &[Input]) -> Result<Self, String> {
        let mut repositories = FxHashMap::default();
        for input in inputs {
            let path = real_path(input);
            let top = top_of(&path).ok_or_else(|| {
                format!("{}: `--since` needs a git repository, and it lies in none", input.path.display())
            })?;
            if !repositories.contains_key(top) {
                repositories.insert(top.to_owned(), Repository::read(top, revision)?);
            }
        }
        Ok(Self { repositories })
    }

    pub(crate) fn part(&self, input: &Input, text: &str) -> Result<Part, String> {
        let path = real_path(input);
        let found =
            top_of(&path).and_then(|top| Some((top, self.repositories.get(top)?.known.get(&PathKey::new(&path))?)));
        let old = match found {
            None => return Ok(Part::All),
            Some((top, Some(blob))) => pwsh_vfs::read_stream(
                &git(top, &["cat-file", "blob", blob])?[..],
                &input.path,
                input.project_file.encoding,
            ),
            Some((_, None)) if input.is_stdin => pwsh_vfs::read_as(&path, input.project_file.encoding),
            Some((_, None)) => return Ok(Part::Lines(Vec::new())),
        };
        Ok(Part::Lines(changed_ranges(&old.map_err(|it| it.to_string())?.text, text)))
    }
}

impl Repository {
    fn read(top: &Path, revision: &str) -> Result<Self, String> {
        git(top, &["rev-parse", "--git-dir"])?;
        let tree = git(top, &["rev-parse", "--verify", "--end-of-options", &format!("{revision}^{{tree}}")]);
        let tree = tree
            .map_err(|_| format!("git knows no revision `{revision}` in {}; in CI, fetch it first", top.display()))?;
        let tree = String::from_utf8_lossy(tree.trim_ascii());
        let key = |name: &str| PathKey::new(&top.join(name));
        let listed = git(top, &["ls-tree", "-r", "-z", "--name-only", &tree])?;
        let mut known: FxHashMap<_, _> =
            String::from_utf8_lossy(&listed).split_terminator('\0').map(|it| (key(it), None)).collect();
        let changes = git(top, &["diff", "--name-status", "-z", "--find-renames", "--no-ext-diff", &tree, "--"])?;
        let changes = String::from_utf8_lossy(&changes);
        let mut fields = changes.split_terminator('\0');
        while let Some((status, old)) = fields.next().zip(fields.next()) {
            let new = if status.starts_with(['R', 'C']) { fields.next().unwrap_or(old) } else { old };
            if status != "A" {
                known.insert(key(new), Some(format!("{tree}:{old}")));
            }
        }
        Ok(Self { known })
    }
}

/// Line ends are no difference, since git may convert them. A range does not hold its last line's end.
fn changed_ranges(old: &str, new: &str) -> Vec<Range<usize>> {
    let [old_lines, lines] = [old, new].map(|it| it.lines().map(str::as_bytes).collect::<Vec<_>>());
    let start = |line: u32| lines[line as usize].as_ptr().addr() - new.as_ptr().addr();
    let changes =
        terminal::changed_lines(&old_lines, &lines).into_iter().map(|it| it.after).filter(|it| !it.is_empty());
    changes.map(|it| start(it.start)..start(it.end - 1) + lines[it.end as usize - 1].len()).collect()
}
