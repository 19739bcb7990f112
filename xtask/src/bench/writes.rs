//! A rename that is written to disk, on a copy of the workspace, beside one that only works out its edits.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::figures::{Column, Figure};
use super::latency::Latency;
use super::server::most_called;
use super::workspace::Workspace;

pub(super) fn run(binary: &Path, workspace: &Workspace, column: &mut Column) -> Result<()> {
    let function = most_called(workspace).context("the workspace has no function that is called")?;
    let (copy, mut place) = (tempfile::tempdir()?, None);
    for (path, text) in &workspace.scripts {
        let target = copy.path().join(path.strip_prefix(&workspace.root)?);
        fs::create_dir_all(target.parent().context("a script has no folder")?)?;
        fs::copy(path, &target)?;
        // Or the first flush of the rename would pay for the copy.
        fs::File::options().write(true).open(&target)?.sync_all()?;
        let defines = |line: &str| {
            line.strip_prefix("function ").and_then(|it| it.split([' ', '(', '{']).next()) == Some(function)
        };
        place = place.or_else(|| Some(format!("{}:{}:10", target.display(), text.lines().position(defines)? + 1)));
    }
    let (place, mut turn) = (place.context("the function has no definition")?, 0);
    for (name, words) in
        [("`rename --json` of the most called function", &["--json"][..]), ("the same, written to disk", &[])]
    {
        let latency = Latency::measure(5, || {
            turn += 1;
            let mut rename = Command::new(binary);
            rename.args(["rename", &place, &format!("{function}{turn}"), "--uncertain", "skip"]).args(words);
            let output = rename.current_dir(copy.path()).stdout(Stdio::null()).output()?;
            ensure!(output.status.success(), "{rename:?} failed: {}", String::from_utf8_lossy(&output.stderr));
            Ok(())
        })?;
        column.add(name, Figure::Milliseconds(latency.p50));
    }
    Ok(())
}
