//! `cargo xtask bench`: each benchmark is a module and a row of `BENCHMARKS`.

mod commands;
mod generate;
mod latency;
pub(crate) mod relay;
mod server;
mod workspace;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::PossibleValuesParser;

use self::workspace::Workspace;
use crate::project;

/// It gets the release binary, and prints its figures.
type Benchmark = fn(&Path, &Arguments) -> Result<()>;

const BENCHMARKS: &[(&str, Benchmark)] = &[("commands", commands::run), ("server", server::run), ("relay", relay::run)];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run only these benchmarks
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(BENCHMARKS.iter().map(|(name, _)| name)))]
    only: Vec<String>,
    /// Measure on these scripts, which are only read [default: a generated module]
    #[arg(long, value_name = "DIR")]
    workspace: Option<PathBuf>,
    /// The size of the generated module
    #[arg(long, value_name = "MB", default_value_t = 14, conflicts_with = "workspace")]
    size: usize,
    #[arg(skip)]
    loaded: OnceCell<Workspace>,
}

impl Arguments {
    /// It is read or generated when a benchmark first asks.
    fn workspace(&self) -> Result<&Workspace> {
        if let Some(workspace) = self.loaded.get() {
            return Ok(workspace);
        }
        let workspace = self.workspace.as_deref().map_or_else(|| Workspace::generate(self.size), Workspace::read)?;
        println!("  {} scripts, {:.1} MB", workspace.scripts.len(), workspace.megabytes());
        Ok(self.loaded.get_or_init(|| workspace))
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let binary = project::build_binary()?;
    for (name, benchmark) in BENCHMARKS {
        if arguments.only.is_empty() || arguments.only.iter().any(|it| it == name) {
            println!("{name}");
            benchmark(&binary, arguments)?;
        }
    }
    Ok(())
}
