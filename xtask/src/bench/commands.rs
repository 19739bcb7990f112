//! The command line over a whole workspace, from start to exit. Nothing is written.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use super::Arguments;
use super::latency::Latency;

const RUNS: usize = 5;

pub(super) fn run(binary: &Path, arguments: &Arguments) -> Result<()> {
    let workspace = arguments.workspace()?;
    for (name, words, threads) in [
        ("parse, one core", &["parse"][..], "1"),
        ("parse", &["parse"], "0"),
        ("format", &["format", "--check", "--settings", "CodeFormatting"], "0"),
        ("check", &["check", "--output-format", "concise"], "0"),
    ] {
        let mut command = Command::new(binary);
        command.args(words).current_dir(&workspace.root).env("RAYON_NUM_THREADS", threads).stdout(Stdio::null());
        let Latency { p50, .. } = Latency::measure(RUNS, || {
            let output = command.output()?;
            ensure!(
                matches!(output.status.code(), Some(0 | 1)),
                "{name} failed: {}",
                String::from_utf8_lossy(&output.stderr)
            );
            Ok(())
        })?;
        println!("  {name:40}p50 {p50:8.1} ms   {:6.0} MB/s", workspace.megabytes() / p50 * 1000.0);
    }
    Ok(())
}
