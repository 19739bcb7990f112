//! The project's own tasks. Each has a module of its own.

mod bench;
mod binder;
mod dist;
mod peer;
mod project;
mod record;
mod scopes;
mod sweep;
mod sweep_refactorings;
mod vscode;
mod windows;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure the release binary
    Bench(bench::Arguments),
    /// Rename every symbol of some workspaces, in memory, to find panics and renames that do not come back; or refactor them
    Sweep(sweep::Arguments),
    /// Print a file's frames, its uses of variables, and the edges into it
    Scopes(scopes::Arguments),
    /// Compare how arguments are bound to parameters with PowerShell's own StaticParameterBinder; needs pwsh
    Binder(binder::Arguments),
    /// Record the catalog's commands and types anew; needs pwsh, and Pester 5 for its commands
    Record,
    /// Build the archive and the VS Code extension for this platform, into target/dist
    Dist,
    /// Test the extension in real VS Code; needs Linux, Node 20, a C++ compiler, ripgrep, Chromium and pwsh
    Vscode,
    /// Build for Windows and run the tests under Wine; needs Debian
    Windows {
        /// Arguments for the tests, such as a part of a name
        #[arg(allow_hyphen_values = true)]
        words: Vec<String>,
    },
    /// A debug adapter that grants every request, for the benchmark of the relay
    #[command(hide = true)]
    EchoAdapter,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Sweep(arguments) => sweep::run(&arguments),
        Task::Scopes(arguments) => scopes::run(&arguments),
        Task::Binder(arguments) => binder::run(&arguments),
        Task::Record => record::run(),
        Task::Dist => dist::run().map(drop),
        Task::Windows { words } => windows::test(&words),
        Task::Vscode => vscode::test(),
        Task::EchoAdapter => bench::relay::echo_adapter(),
    }
}
