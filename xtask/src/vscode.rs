//! `cargo xtask vscode`: builds the extension, and drives it in code-server.

use std::process::Command;

use anyhow::Result;

use crate::{dist, project};

pub(crate) fn test() -> Result<()> {
    let (code_server, screenshots) = (project::target().join("code-server"), project::target().join("screenshots"));
    let installer = project::root().join("editors/vscode/e2e/install-code-server.sh");
    project::run(Command::new("bash").arg(installer).arg(&code_server))?;
    let mut npm = dist::npm();
    npm.env("VSIX", dist::run()?).env("REPLAY_PWSH", project::build("pwsh-debug-bridge", "replay-pwsh")?);
    project::run(npm.env("CODE_SERVER", code_server).env("SCREENSHOTS", &screenshots).args(["run", "e2e"]))?;
    println!("screenshots are in {}", screenshots.display());
    Ok(())
}
