//! `--write-baseline`

use std::collections::BTreeMap;

use pwsh_project::{Known, PROJECT_FILE_NAME, ProjectFile};
use pwsh_settings::RULE_NAMES;
use pwsh_vfs::Batch;

use super::Script;
use crate::{Status, interrupts, terminal};

/// A script, all that was found in it, and whether its custom rules have run.
pub(super) type Checked<'a> = (&'a Script<'a>, Known, bool);

/// What a run has not looked at stays as it was: other scripts, unless they are gone, and other rules.
pub(super) fn write<'a>(checked: impl Iterator<Item = Checked<'a>>) -> Status {
    let mut by_folder = BTreeMap::<_, Vec<_>>::new();
    checked.for_each(|it| by_folder.entry(&it.0.input.project_file.folder).or_default().push(it));
    let write = |all: Vec<Checked<'a>>| write_one(&all[0].0.input.project_file, all).unwrap_or_else(terminal::error);
    by_folder.into_values().map(write).max().unwrap_or(Status::Clean)
}

fn write_one(project: &ProjectFile, checked: Vec<Checked<'_>>) -> Result<Status, Box<dyn std::error::Error>> {
    let Some(path) = &project.baseline_path else {
        let script = checked[0].0.input.path.display();
        return Err(format!("{script}: no baseline is named for it; run `pwsh-analyzer init`, or set `baseline` under `[lint]` in {PROJECT_FILE_NAME}").into());
    };
    let mut baseline = project.baseline()?.clone();
    baseline
        .files
        .retain(|name, _| project.folder.join(name).exists() && !project.excludes(&project.folder.join(name)));
    for (script, mut known, has_custom) in checked {
        let name = project.name_of(&script.input.path);
        let is_kept = |rule: &str| !script.runs(rule) && (!has_custom || RULE_NAMES.contains(&rule));
        baseline.files.get(&name).inspect(|old| known.keep_from(old, is_kept));
        baseline.files.insert(name, known);
    }
    // git may have checked it out with other line ends, which is no reason to rewrite each line.
    let has_returns = pwsh_vfs::read(path).is_ok_and(|it| it.text.contains("\r\n"));
    let text = if has_returns { baseline.text().replace('\n', "\r\n") } else { baseline.text() };
    interrupts::hold(|stop| pwsh_vfs::write(path, text.as_bytes(), Batch { stop: Some(stop), ..Batch::default() }))?;
    let count = terminal::count(baseline.files.values().map(|it| it.count(|_| true)).sum(), "finding");
    let shown = pwsh_vfs::relative_to(path, ".".as_ref()).unwrap_or_else(|| path.clone());
    terminal::summary(format_args!(
        "{} holds {count}; `check` now reports only new ones",
        terminal::one_line(&shown.to_string_lossy())
    ));
    Ok(Status::Clean)
}
