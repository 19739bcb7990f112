//! `cargo xtask bench`: each benchmark is a module and a row of `BENCHMARKS`.

mod latency;
pub(crate) mod relay;

use std::path::Path;

use anyhow::Result;
use clap::builder::PossibleValuesParser;

use crate::project;

/// It gets the release binary, and prints its figures.
type Benchmark = fn(&Path, &Arguments) -> Result<()>;

const BENCHMARKS: &[(&str, Benchmark)] = &[("relay", relay::run)];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run only these benchmarks
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(BENCHMARKS.iter().map(|(name, _)| name)))]
    only: Vec<String>,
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
