//! The binary: arguments, terminal output and exit codes. Each subcommand has a module of its own.

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// How a command ended. The numbers are the exit codes, and the worst one of a run wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
}

fn main() -> ExitCode {
    let status = match Cli::parse().command {
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "pwsh-analyzer", &mut std::io::stdout());
            Status::Clean
        }
    };
    ExitCode::from(status as u8)
}
