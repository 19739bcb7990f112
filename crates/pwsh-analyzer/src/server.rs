//! `server`: the language server, on standard input and output.

use std::io::{stderr, stdin, stdout};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::Status;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Has no effect; some editors always pass it
    #[arg(long)]
    stdio: bool,
    /// What to log to standard error
    #[arg(long, value_name = "LEVEL", default_value = "info", value_parser = ["off", "error", "warn", "info", "debug"])]
    log_level: String,
    /// Run the script rules of `CustomRulePath` in PowerShell. They are code: use it only for workspaces that you trust
    #[arg(long)]
    custom_rules: bool,
}

/// By itself mimalloc does that only at a later allocation, which an idle server never makes.
#[expect(unsafe_code)]
fn release_memory() {
    unsafe extern "C" {
        // SAFETY: this is its declaration in mimalloc.h. It takes no pointer, and any thread may call it at any time.
        safe fn mi_collect(force: bool);
    }
    mi_collect(true);
}

pub(crate) fn run(arguments: &Arguments) -> Status {
    let level = arguments.log_level.parse().unwrap_or(LevelFilter::INFO);
    // A log that nobody reads any more must not end the server.
    let log = tracing_subscriber::fmt::layer()
        .with_writer(stderr)
        .log_internal_errors(false)
        .without_time()
        .with_target(false);
    tracing_subscriber::registry().with(log).with(Targets::new().with_target("pwsh", level)).init();
    // LSP wants exit code 1 if the client leaves without `shutdown`.
    let limits = pwsh_server::Limits {
        custom_rules: arguments.custom_rules,
        machine_modules: true,
        release_memory,
        ..Default::default()
    };
    if pwsh_server::run(stdin(), stdout(), limits) { Status::Clean } else { Status::Found }
}
