//! `pwsh-analyzer rename`: all of its files are written, or none.

mod position;
mod report;
mod review;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use pwsh_db::{Content, Database, File, FileUpdate};
use pwsh_ide::{Rename, RenameOptions};
use pwsh_project::{Named, ProjectFiles, RenameError, Root};
use pwsh_settings::Uncertain;
use pwsh_vfs::{Batch, Change};

use self::position::Position;
use self::report::Report;
use crate::{Status, interrupts, terminal};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Where the name stands. Lines and columns count from 1
    #[arg(value_name = "FILE:LINE:COLUMN")]
    position: Position,
    /// With or without its `$` or `-`
    #[arg(allow_hyphen_values = true)]
    new_name: String,
    /// The workspace [default: the nearest folder above FILE that holds .git, else the current one]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Print the changes as a diff, and write nothing
    #[arg(long, conflicts_with = "json")]
    diff: bool,
    /// Print the edits as JSON, and write nothing
    #[arg(long)]
    json: bool,
    /// Keep the old name of a function or parameter as an alias
    #[arg(long)]
    alias: bool,
    /// What to do with places that may or may not mean the name
    #[arg(long, value_enum, default_value = "ask")]
    uncertain: Choice,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Choice {
    /// Show each place and ask; with no terminal, refuse
    Ask,
    /// Rename them too
    Include,
    /// Leave them, and list them
    Skip,
    /// Rename nothing if there is one
    Refuse,
}

pub(crate) fn run(arguments: &Arguments) -> Status {
    try_run(arguments).unwrap_or_else(|status| status)
}

fn try_run(arguments: &Arguments) -> Result<Status, Status> {
    let path = pwsh_vfs::normalize(&arguments.position.file);
    let root = root(arguments.root.as_deref(), &path)?;
    let (db, file) = load(&root, &arguments.position.file)?;
    let offset = arguments.position.offset(file.text(&db)).map_err(terminal::error)?;

    let options = RenameOptions { function_alias: arguments.alias, parameter_alias: arguments.alias };
    let uncertain = match arguments.uncertain {
        Choice::Ask => Uncertain::Ask,
        Choice::Include => Uncertain::Include,
        Choice::Skip => Uncertain::Skip,
        Choice::Refuse => Uncertain::Refuse,
    };
    let outcome = match pwsh_project::rename(&db, file, offset, &arguments.new_name, &options) {
        Err(RenameError::File(error)) => return Err(terminal::error(format_args!("{error}; nothing was renamed"))),
        outcome => outcome,
    };
    // A refusal for a file that could not be read is a failure, and no verdict on the name.
    let needs_unread_file =
        outcome.as_ref().is_ok_and(|it| it.edits.iter().any(|it| it.file.read_error(&db).is_some()));
    let outcome = outcome.and_then(|it| Ok(it.settle(&db, uncertain)?));
    let report = Report { db: &db, root: &root, project_files: ProjectFiles::default() };
    let status = match outcome {
        outcome if arguments.json => report.json(&outcome),
        Err(refusal) => refuse(refusal),
        Ok(rename) if arguments.diff => report.diff(&rename),
        Ok(rename) => carry_out(&report, rename),
    };
    let status = if status == Status::Found && needs_unread_file && !arguments.json { Status::Failed } else { status };
    // Freeing a large workspace piece by piece takes longer than the rename.
    std::mem::forget(db);
    Ok(status)
}

fn refuse(reason: impl std::fmt::Display) -> Status {
    terminal::error(format_args!("nothing was renamed: {reason}"));
    Status::Found
}

fn root(given: Option<&Path>, file: &Path) -> Result<PathBuf, Status> {
    let repository = || file.ancestors().skip(1).find(|it| it.join(".git").exists());
    let root = pwsh_vfs::normalize(given.or_else(repository).unwrap_or(Path::new(".")));
    if !root.is_dir() {
        return Err(terminal::error(format_args!("{}: the workspace must be a folder", root.display())));
    } else if pwsh_vfs::relative_to(file, &root).is_none() {
        // Its callers would be out of sight, and the rename silently partial.
        return Err(terminal::error(format_args!(
            "{} is not in the workspace {}; give its project's folder as --root",
            file.display(),
            root.display()
        )));
    }
    Ok(root)
}

fn load(root: &Path, path: &Path) -> Result<(Database, File), Status> {
    let (mut db, messages) =
        pwsh_project::load(vec![Root::new(root)], vec![Named { path: path.to_owned(), text: None }]);
    let file = db.file(path).filter(|it| it.read_error(&db).is_none());
    let count = terminal::count(pwsh_db::files(&db).len(), "file");
    terminal::note(format_args!("the workspace is {} ({count})", root.display()));
    // A folder that cannot be listed may hold callers.
    if terminal::messages(&messages) == Status::Failed {
        return Err(Status::Failed);
    }
    let Some(file) = file else {
        let stated = ProjectFiles::default().of(path).ok().and_then(|it| it.encoding);
        let error = pwsh_vfs::read_as(path, stated).err().unwrap_or_else(|| pwsh_vfs::Cause::ChangedOnDisk.at(path));
        return Err(terminal::error(error));
    };
    // Its tree is then kept.
    let content = Content::Open(file.text(&db).clone());
    db.update([FileUpdate { path: path.to_owned(), role: file.role(&db), content }]);
    Ok((db, file))
}

fn carry_out(report: &Report<'_>, mut rename: Rename) -> Status {
    let db = report.db;
    if rename.edits.iter().any(|it| it.doubt.is_some()) {
        if !(std::io::stdin().is_terminal() && std::io::stderr().is_terminal()) {
            report.doubts(&rename);
            return refuse(
                "some places are uncertain; say what to do with them by `--uncertain include` or `--uncertain skip`",
            );
        } else if !review::ask(report, &mut rename, &mut std::io::stdin().lock()) {
            return refuse("cancelled");
        }
    }
    let texts = rename.apply(db);
    let changes = texts.iter().map(|(file, new)| Change {
        stated: report.stated_encoding(*file),
        ..Change::new(file.path(db), file.text(db), new)
    });
    let changes: Vec<_> = changes.collect();
    if let Err(error) =
        interrupts::hold(|stop| Batch { folder: Some(report.root), stop: Some(stop) }.write_all(&changes))
    {
        return terminal::error(format_args!("{error}; the rename was not carried out"));
    }
    for path in changes.iter().map(|it| it.path).filter(|it| pwsh_vfs::relative_to(it, report.root).is_none()) {
        terminal::note(format_args!(
            "{} lies outside the workspace, which loads it, and was changed too",
            path.display()
        ));
    }
    report.notices(&rename);
    terminal::summary(format_args!("renamed {}", report.size(&rename)));
    Status::Clean
}
