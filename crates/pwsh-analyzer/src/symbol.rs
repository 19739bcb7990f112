//! From the command line's `FILE:LINE:COLUMN` or `NAME` to a workspace and a place in it.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use pwsh_db::{Content, Database, File, FileRange, FileUpdate};
use pwsh_project::{Named, ProjectFiles, Root};
use pwsh_semantic::Semantics;
use pwsh_syntax::{TextSize, Unit};

use crate::position::Position;
use crate::{Status, terminal};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    /// Where the name stands (lines and columns count from 1), or the name of a function, class or enum
    #[arg(value_name = "FILE:LINE:COLUMN|NAME")]
    symbol: Given,
    /// The workspace [default: the nearest folder above FILE that holds .git, else the current one]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
}

#[derive(Clone)]
enum Given {
    Position(Position),
    Name(String),
}

impl FromStr for Given {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_a_file = text.contains([':', '/', '\\']) || pwsh_vfs::is_script(Path::new(text));
        if is_a_file || text.is_empty() { text.parse().map(Self::Position) } else { Ok(Self::Name(text.to_owned())) }
    }
}

pub(crate) struct Workspace {
    pub(crate) db: Database,
    pub(crate) root: PathBuf,
}

impl Workspace {
    pub(crate) fn path(&self, path: &Path) -> PathBuf {
        pwsh_vfs::relative_to(path, &self.root).unwrap_or_else(|| path.to_owned())
    }

    pub(crate) fn location(&self, place: FileRange) -> Location {
        let at = pwsh_db::line_index(&self.db, place.file).position(
            place.file.text(&self.db),
            place.range.start(),
            Unit::Char,
        );
        Location { path: self.path(place.file.path(&self.db)), line: at.line + 1, column: at.column + 1 }
    }
}

/// A path within the workspace, and a line and a column that count from 1.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Location {
    pub(crate) path: PathBuf,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Location {
    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::json!({"path": with_slashes(&self.path), "line": self.line, "column": self.column})
    }
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.path.display(), self.line, self.column)
    }
}

pub(crate) fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

impl Arguments {
    pub(crate) fn find(&self) -> Result<(Workspace, File, TextSize), Status> {
        match &self.symbol {
            Given::Position(position) => {
                let path = pwsh_vfs::normalize(&position.file);
                let mut workspace = load(self.root(&path)?, Some(&position.file))?;
                let file = open(&mut workspace.db, &position.file)?;
                let offset = position.offset(file.text(&workspace.db)).map_err(terminal::error)?;
                Ok((workspace, file, offset))
            }
            Given::Name(name) => {
                let folder = pwsh_vfs::normalize(self.root.as_deref().unwrap_or(Path::new(".")));
                let workspace = load(self.root(&folder.join(name))?, None)?;
                let place = only_definition(&workspace, name)?;
                Ok((workspace, place.file, place.range.start()))
            }
        }
    }

    fn root(&self, file: &Path) -> Result<PathBuf, Status> {
        let repository = || file.ancestors().skip(1).find(|it| it.join(".git").exists());
        let root = pwsh_vfs::normalize(self.root.as_deref().or_else(repository).unwrap_or(Path::new(".")));
        if !root.is_dir() {
            return Err(terminal::error(format_args!("{}: the workspace must be a folder", root.display())));
        } else if pwsh_vfs::relative_to(file, &root).is_none() {
            // Its callers would be out of sight, and a rename silently partial.
            return Err(terminal::error(format_args!(
                "{} is not in the workspace {}; give its project's folder as --root",
                file.display(),
                root.display()
            )));
        }
        Ok(root)
    }
}

fn load(root: PathBuf, path: Option<&Path>) -> Result<Workspace, Status> {
    let named = path.map(|it| Named { path: it.to_owned(), text: None });
    let (db, messages) = pwsh_project::load(vec![Root::new(&root)], named.into_iter().collect());
    let count = terminal::count(pwsh_db::files(&db).len(), "file");
    terminal::note(format_args!("the workspace is {} ({count})", root.display()));
    // A folder that cannot be listed may hold callers.
    if terminal::messages(&messages) == Status::Failed { Err(Status::Failed) } else { Ok(Workspace { db, root }) }
}

/// Its tree is then kept.
fn open(db: &mut Database, path: &Path) -> Result<File, Status> {
    let Some(file) = db.file(path).filter(|it| it.read_error(db).is_none()) else {
        let stated = ProjectFiles::default().of(path).ok().and_then(|it| it.encoding);
        let error = pwsh_vfs::read_as(path, stated).err().unwrap_or_else(|| pwsh_vfs::Cause::ChangedOnDisk.at(path));
        return Err(terminal::error(error));
    };
    let content = Content::Open(file.text(db).clone());
    db.update([FileUpdate { path: path.to_owned(), role: file.role(db), content }]);
    Ok(file)
}

fn only_definition(workspace: &Workspace, name: &str) -> Result<FileRange, Status> {
    let places: Vec<_> = Semantics::new(&workspace.db).symbols_named(name).iter().map(|it| it.place).collect();
    match places[..] {
        [only] => Ok(only),
        [] => Err(terminal::error(format_args!(
            "the workspace has no function, class or enum `{name}`; for any other name, give FILE:LINE:COLUMN"
        ))),
        _ => {
            let list: String = places.iter().map(|&it| format!("\n    {}", workspace.location(it))).collect();
            Err(terminal::error(format_args!(
                "`{name}` has {} separate definitions; give the place of one:{list}",
                places.len()
            )))
        }
    }
}
