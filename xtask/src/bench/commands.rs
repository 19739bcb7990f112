//! The command line, from start to exit. Nothing is written.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::figures::{Column, Figure};
use super::latency::Latency;
use super::workspace::Workspace;

pub(super) const PARSE: &str = "`parse`, on one core";
pub(super) const FORMAT: &str = "`format --check`";

const FORMAT_WORDS: [&str; 4] = ["format", "--check", "--settings", "CodeFormatting"];

pub(super) fn run(binary: &Path, workspace: &Workspace, column: &mut Column) -> Result<()> {
    let parse = time(Command::new(binary).arg("parse").env("RAYON_NUM_THREADS", "1"), workspace, 5)?;
    column.add(PARSE, Figure::Milliseconds(parse));
    let rates = parser_rates(workspace);
    column.add("the parser alone, on one core: median", Figure::Amount(rates[rates.len() / 2], "MB/s"));
    column.add("the parser alone, on one core: best", Figure::Amount(rates[rates.len() - 1], "MB/s"));
    format_and_check(binary, workspace, column)?;
    let (small, _) =
        workspace.scripts.iter().min_by_key(|it| it.1.len().abs_diff(2000)).context("there is no script")?;
    let one = time(Command::new(binary).args(FORMAT_WORDS).arg(small), workspace, 50)?;
    column.add("`format --check` of one 2 KB file", Figure::Milliseconds(one));
    Ok(())
}

pub(super) fn format_and_check(binary: &Path, workspace: &Workspace, column: &mut Column) -> Result<()> {
    column.add(FORMAT, Figure::Milliseconds(time(Command::new(binary).args(FORMAT_WORDS), workspace, 5)?));
    // An empty settings file, so that all the default rules run whatever the workspace has.
    let settings = tempfile::NamedTempFile::with_suffix(".psd1")?;
    std::fs::write(&settings, "@{}")?;
    let mut check = Command::new(binary);
    check.args(["check", "--output-format", "concise", "--settings"]).arg(settings.path());
    column.add("`check`", Figure::Milliseconds(time(&mut check, workspace, 5)?));
    Ok(())
}

/// Sorted. In this process, on text that is in memory, with the checks that follow the grammar.
fn parser_rates(workspace: &Workspace) -> Vec<f64> {
    let texts: Vec<Arc<str>> = workspace.scripts.iter().map(|it| it.1.as_str().into()).collect();
    let (began, mut rates) = (Instant::now(), Vec::new());
    while rates.len() < 5 || began.elapsed().as_secs() < 4 {
        let start = Instant::now();
        texts.iter().for_each(|it| drop(std::hint::black_box(pwsh_syntax::parse_shared(it.clone()))));
        rates.push(workspace.megabytes() / start.elapsed().as_secs_f64());
    }
    rates.sort_by(f64::total_cmp);
    rates
}

/// The median, in milliseconds.
fn time(command: &mut Command, workspace: &Workspace, runs: usize) -> Result<f64> {
    command.current_dir(&workspace.root).stdout(Stdio::null());
    let latency = Latency::measure(runs, || {
        let output = command.output()?;
        ensure!(
            matches!(output.status.code(), Some(0 | 1)),
            "{command:?} failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(())
    })?;
    Ok(latency.p50)
}
