//! `pwsh-analyzer rename`: all of its files are written, or none.

mod position;
mod report;
mod review;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use pwsh_db::{Content, Database};
use pwsh_ide::{Rename, RenameOptions};
use pwsh_settings::Uncertain;
use pwsh_vfs::{Change, Discovery};

use self::position::Position;
use self::report::Report;
use crate::{Status, terminal};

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
    let source = pwsh_vfs::read(&arguments.position.file).map_err(terminal::error)?;
    let offset = arguments.position.offset(&source.text).map_err(terminal::error)?;
    let root = root(arguments.root.as_deref(), &path)?;
    let mut db = load(&root)?;
    let file = db.set(&path, Content::Open(source.text.into())).ok_or(Status::Failed)?;
    pwsh_semantic::warm_up(&db);

    let options = RenameOptions { function_alias: arguments.alias, parameter_alias: arguments.alias };
    let uncertain = match arguments.uncertain {
        Choice::Ask => Uncertain::Ask,
        Choice::Include => Uncertain::Include,
        Choice::Skip => Uncertain::Skip,
        Choice::Refuse => Uncertain::Refuse,
    };
    let outcome =
        pwsh_ide::rename(&db, file, offset, &arguments.new_name, &options).and_then(|it| it.settle(&db, uncertain));
    let report = Report { db: &db, root: &root };
    let status = match outcome {
        outcome if arguments.json => report.json(&outcome),
        Err(refusal) => refuse(refusal),
        Ok(rename) if arguments.diff => report.diff(&rename),
        Ok(rename) => carry_out(&report, rename),
    };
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

fn load(root: &Path) -> Result<Database, Status> {
    let found = Discovery::default().find(&[root]);
    terminal::note(format_args!(
        "the workspace is {} ({})",
        root.display(),
        terminal::count(found.files.len(), "file")
    ));
    // A folder that cannot be listed may hold callers.
    if let Some(status) = found.errors.iter().filter(|it| it.path.is_dir()).map(terminal::error).max() {
        return Err(status);
    }
    found.errors.iter().for_each(terminal::warning);
    let contents = terminal::map_with_progress("Reading", &found.files, |path| match pwsh_vfs::read(path) {
        Ok(source) => Content::Saved(source.text.into()),
        Err(error) => Content::Unreadable { cause: error.cause.to_string(), salvaged: pwsh_vfs::salvage(path).into() },
    });
    let mut db = Database::default();
    db.apply(found.files.into_iter().zip(contents));
    for (file, cause) in pwsh_db::files(&db).iter().filter_map(|it| Some((it, it.read_error(&db)?))) {
        terminal::warning(format_args!("{}: {cause}", file.path(&db).display()));
    }
    Ok(db)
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
    let changes: Vec<_> =
        texts.iter().map(|(file, new)| Change { path: file.path(db), old: file.text(db), new }).collect();
    if let Err(error) = pwsh_vfs::write_all(&changes) {
        return terminal::error(format_args!("{error}; the rename was not carried out"));
    }
    report.notices(&rename);
    terminal::summary(format_args!("renamed {}", report.size(&rename)));
    Status::Clean
}
