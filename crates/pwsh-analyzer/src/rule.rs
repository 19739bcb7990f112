//! `pwsh-analyzer rule`

use crate::{Status, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The rule to explain [default: list all rules]
    name: Option<String>,
}

pub(crate) fn run(args: &Args) -> Status {
    let line = |name: &&str| format!("{name:45} {}\n", pwsh_lint::summary(name).unwrap_or_default());
    match &args.name {
        Some(name) => pwsh_lint::page(name).map_or_else(terminal::error, terminal::print),
        None => terminal::print(pwsh_settings::RULE_NAMES.iter().map(line).collect::<String>()),
    }
}
