//! Records the catalog's tables from the installed PowerShell.

use std::process::Command;

use anyhow::Result;

use crate::project;

pub(crate) fn run() -> Result<()> {
    let folder = project::root().join("crates/catalog/record");
    ["commands.ps1", "types.ps1"]
        .iter()
        .try_for_each(|it| project::run(Command::new("pwsh").args(["-NoProfile", "-File"]).arg(folder.join(it))))
}
