//! `pwsh-analyzer rename`: all of its files are written, or none.

mod mentions;
mod plan;
mod report;
mod review;

use std::io::IsTerminal;

use pwsh_ide::{Moves, RenameOptions};
use pwsh_project::{ProjectFiles, RenameError};
use pwsh_settings::Uncertain;
use pwsh_vfs::{Batch, Change};

use self::plan::Plan;
use self::report::Report;
use crate::{Status, interrupts, symbol, terminal};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    symbol: symbol::Arguments,
    /// With or without its `$` or `-`
    #[arg(allow_hyphen_values = true)]
    new_name: String,
    /// Print the changes as a diff, and write nothing
    #[arg(long, conflicts_with_all = ["json", "explain"])]
    diff: bool,
    /// Print the edits as JSON, and write nothing
    #[arg(long)]
    json: bool,
    /// Print each place that spells the name, with its verdict and the reason, and write nothing
    #[arg(long)]
    explain: bool,
    /// Keep the old name of a function or parameter as an alias
    #[arg(long)]
    alias: bool,
    /// Also rename a function in comments, in the titles of tests, and in files such as Markdown and YAML
    #[arg(long)]
    mentions: bool,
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
    let (workspace, file, offset) = arguments.symbol.find()?;
    let db = &workspace.db;
    let options = RenameOptions {
        function_alias: arguments.alias,
        parameter_alias: arguments.alias,
        moves: Moves::WhereNeeded,
        explains: arguments.explain,
        finds_mentions: true,
    };
    let uncertain = match arguments.uncertain {
        Choice::Ask => Uncertain::Ask,
        Choice::Include => Uncertain::Include,
        Choice::Skip => Uncertain::Skip,
        Choice::Refuse => Uncertain::Refuse,
    };
    let outcome = match pwsh_project::rename(db, file, offset, &arguments.new_name, &options) {
        Err(RenameError::File(error)) => return Err(terminal::error(format_args!("{error}; nothing was renamed"))),
        outcome => outcome,
    };
    // A refusal for a file that could not be read is a failure, and no verdict on the name.
    let needs_unread_file =
        outcome.as_ref().is_ok_and(|it| it.change.edits.iter().any(|it| it.file.read_error(db).is_some()));
    let outcome = outcome.and_then(|it| Ok(Plan::new(&workspace, it.settle(db, uncertain)?, arguments.mentions)));
    let report = Report { workspace: &workspace, project_files: ProjectFiles::default() };
    let status = match outcome {
        outcome if arguments.json => report.json(&outcome, arguments.explain),
        Err(refusal) => refuse(refusal),
        Ok(plan) if arguments.explain => report.explanation(&plan),
        Ok(plan) if arguments.diff => report.diff(plan),
        Ok(plan) => carry_out(&report, plan),
    };
    let status = if status == Status::Found && needs_unread_file && !arguments.json { Status::Failed } else { status };
    // Freeing a large workspace piece by piece takes longer than the rename.
    std::mem::forget(workspace);
    Ok(status)
}

fn refuse(reason: impl std::fmt::Display) -> Status {
    terminal::error(format_args!("nothing was renamed: {reason}"));
    Status::Found
}

fn carry_out(report: &Report<'_>, mut plan: Plan) -> Status {
    let (db, root) = (&report.workspace.db, &*report.workspace.root);
    if !plan.rename.change.is_certain() {
        if !(std::io::stdin().is_terminal() && std::io::stderr().is_terminal()) {
            report.doubts(&plan.rename.change);
            return refuse(
                "some places are uncertain; say what to do with them by `--uncertain include` or `--uncertain skip`",
            );
        } else if !review::ask(report, &mut plan.rename.change, &mut std::io::stdin().lock()) {
            return refuse("cancelled");
        }
    }
    let files = plan.files(db);
    let changes = files.iter().map(|it| Change {
        stated: report.stated_encoding(it.path),
        new_name: it.moved_to.and_then(std::path::Path::file_name),
        ..Change::new(it.path, it.old, &it.new)
    });
    let changes: Vec<_> = changes.collect();
    if let Err(error) = interrupts::hold(|stop| Batch { folder: Some(root), stop: Some(stop) }.write_all(&changes)) {
        return terminal::error(format_args!("{error}; the rename was not carried out"));
    }
    for path in changes.iter().map(|it| it.path).filter(|it| pwsh_vfs::relative_to(it, root).is_none()) {
        terminal::note(format_args!(
            "{} lies outside the workspace, which loads it, and was changed too",
            path.display()
        ));
    }
    report.notices(&plan);
    terminal::summary(format_args!("renamed {}", report.size(&plan)));
    Status::Clean
}
