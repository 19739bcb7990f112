//! `cargo xtask scopes`: what the resolver makes of one file.

use std::path::PathBuf;

use anyhow::{Context, Result};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    workspace: PathBuf,
    file: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let db = crate::sweep::load(&pwsh_vfs::normalize(&arguments.workspace))?;
    let file = db.file(&pwsh_vfs::normalize(&arguments.file));
    let file = file.with_context(|| {
        format!("{} is no script of the workspace, or has a syntax error", arguments.file.display())
    })?;
    print!("{}", pwsh_semantic::Semantics::new(&db).dump(file));
    Ok(())
}
