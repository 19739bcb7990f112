//! The generated part of `docs/performance.md`.

use std::fs;

use anyhow::{Context, Result};

use super::chart;
use super::figures::Table;
use crate::project;

const MARK: &str = "<!-- The rest is written by `cargo xtask bench --write`. -->\n";

pub(super) fn write(tables: &[Table]) -> Result<()> {
    let docs = project::root().join("docs");
    let page = fs::read_to_string(docs.join("performance.md"))?;
    let (method, _) = page.split_once(MARK).context("docs/performance.md has lost its mark")?;
    let picture = "![The times of the first table, on a logarithmic scale](images/performance.svg)";
    let figures: String = tables.iter().map(|it| format!("\n{it}")).collect();
    fs::write(
        docs.join("performance.md"),
        format!("{method}{MARK}\nMeasured on {}.\n\n{picture}\n{figures}", machine()),
    )?;
    Ok(fs::write(docs.join("images/performance.svg"), chart::draw(tables.first().context("nothing was measured")?))?)
}

fn machine() -> String {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    // Only Linux tells.
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|it| it.strip_prefix("model name")?.split_once(": ")).map(|it| it.1);
    format!("{cores} cores ({}), under {}", model.unwrap_or(std::env::consts::ARCH), std::env::consts::OS)
}
