//! The binary: arguments, terminal output and exit codes. Each subcommand has a module of its own.

mod check;
mod debug;
mod format;
mod init;
mod inputs;
mod interrupts;
mod parse;
mod position;
mod references;
mod rename;
mod rule;
mod server;
mod show_settings;
mod since;
mod symbol;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Each file's tree is made and dropped on some thread, at which the system's allocators are slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the language server, on standard input and output
    Server(server::Arguments),
    /// Format scripts
    Format(format::Args),
    /// Report problems in scripts, and fix those that can be
    Check(check::Args),
    /// Start on old code: write a pwsh-analyzer.toml and a baseline, so that `check` passes
    Init,
    /// Explain a rule, or list them all
    Rule(rule::Args),
    /// Rename a variable, parameter, function, type or member across a workspace
    Rename(rename::Arguments),
    /// List the places that mean a variable, parameter, function, type or member
    References(references::Arguments),
    /// Debug PowerShell on a server from an editor
    #[command(subcommand)]
    Debug(debug::Command),
    /// Report syntax errors, or print the syntax tree as JSON
    Parse(parse::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// How a command ended. The numbers are the exit codes, and the worst one of a run wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    /// Changes or findings to report.
    Found = 1,
    /// Wrong usage, bad settings, or a file that could not be done.
    Failed = 2,
}

fn main() -> ExitCode {
    let status = match Cli::parse().command {
        Command::Format(args) => format::run(&args),
        Command::Server(arguments) => server::run(&arguments),
        Command::Check(args) => check::run(&args),
        Command::Init => init::run(),
        Command::Rule(args) => rule::run(&args),
        Command::References(arguments) => references::run(&arguments),
        Command::Rename(arguments) => rename::run(&arguments),
        Command::Debug(command) => debug::run(command),
        Command::Parse(arguments) => parse::run(&arguments),
        Command::Completions { shell } => {
            // The generator panics where a write fails, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "pwsh-analyzer", &mut script);
            terminal::print(script)
        }
    };
    interrupts::pass_on();
    ExitCode::from(status as u8)
}
