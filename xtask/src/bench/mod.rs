//! `cargo xtask bench`: each benchmark is a module that adds to a column of figures.

mod chart;
mod commands;
mod debugger;
mod figures;
mod generate;
mod latency;
mod modules;
mod page;
mod peers;
pub(crate) mod relay;
mod server;
mod shapes;
mod workspace;
mod writes;

use std::path::{Path, PathBuf};

use anyhow::Result;

use self::figures::{Column, Table};
use self::workspace::Workspace;
use crate::project;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Benchmark {
    Commands,
    Server,
    Shapes,
    Modules,
    Relay,
    Debugger,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run only these benchmarks
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', conflicts_with = "write")]
    only: Vec<Benchmark>,
    /// Measure on these scripts, which are only read [default: a generated module, and one of ten times its size]
    #[arg(long, value_name = "DIR")]
    workspace: Option<PathBuf>,
    /// The size of the smaller generated module
    #[arg(long, value_name = "MB", default_value_t = 14, conflicts_with = "workspace")]
    size: usize,
    /// Also time tree-sitter-powershell and prettier-plugin-powershell, which are installed below `target`
    #[arg(long)]
    peers: bool,
    /// Measure the generated modules in any case, and rewrite the figures and the chart of docs/performance.md
    #[arg(long)]
    write: bool,
    /// Measure this program [default: a release build]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
}

impl Arguments {
    fn runs(&self, benchmark: Benchmark) -> bool {
        self.only.is_empty() || self.only.contains(&benchmark)
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let binary = arguments.binary.as_deref().map_or_else(project::build_binary, |it| Ok(pwsh_vfs::normalize(it)))?;
    let mut tables = Vec::new();
    if arguments.runs(Benchmark::Commands) || arguments.runs(Benchmark::Server) || arguments.peers {
        tables.extend(workspaces(&binary, arguments)?);
    }
    if arguments.runs(Benchmark::Shapes) {
        tables.push(Table::new("Hard shapes", shapes::run(&binary)?));
    }
    if arguments.runs(Benchmark::Modules) {
        tables.push(Table::new("Installed modules", modules::run(&binary)?));
    }
    if arguments.runs(Benchmark::Relay) {
        tables.push(Table::new("Debug relay", vec![relay::run(&binary)?]));
    }
    if arguments.runs(Benchmark::Debugger) {
        tables.extend(debugger::run(&binary)?.map(|it| Table::new("Debugger", vec![it])));
    }
    tables.iter().for_each(|it| println!("\n{it}"));
    if arguments.write { page::write(&tables) } else { Ok(()) }
}

fn workspaces(binary: &Path, arguments: &Arguments) -> Result<Vec<Table>> {
    let (mut columns, mut peers) = (Vec::new(), None);
    let mut measure = |name: &str, workspace: Workspace| -> Result<()> {
        let mut column = Column::new(workspace.describe(name));
        if arguments.runs(Benchmark::Commands) || arguments.peers {
            commands::run(binary, &workspace, &mut column)?;
            writes::run(binary, &workspace, &mut column)?;
        }
        if arguments.runs(Benchmark::Server) {
            server::run(binary, &workspace, server::EVERYDAY, &mut column)?;
        }
        if arguments.peers && peers.is_none() {
            peers = Some(Table::new("Other tools", vec![peers::run(&workspace, &column)?]));
        }
        columns.push(column);
        Ok(())
    };
    if let Some(root) = &arguments.workspace {
        let workspace = Workspace::read(root)?;
        let name = workspace.root.file_name().unwrap_or_default().display().to_string();
        measure(&name, workspace)?;
    }
    let is_scaled = arguments.workspace.is_none() || arguments.write;
    for megabytes in [arguments.size, 10 * arguments.size].into_iter().filter(|_| is_scaled) {
        measure("generated", Workspace::generate(|root| generate::module(root, megabytes * 1_000_000))?)?;
    }
    Ok([Table { shows_growth: is_scaled, ..Table::new("Workspaces", columns) }].into_iter().chain(peers).collect())
}
