//! The PowerShell that the binary carries: the engine, and the scripts that take it into a process.

use std::path::{Path, PathBuf};
use std::process::Stdio;

use tempfile::TempDir;
use tokio::process::Command;

use crate::{Result, process};

/// The engine travels into another process as one text. `Main.ps1` comes last, since it starts the rest.
const ENGINE: &str = concat!(
    include_str!("../engine/Internals.ps1"),
    include_str!("../engine/Channel.ps1"),
    include_str!("../engine/JobThread.ps1"),
    include_str!("../engine/Job.ps1"),
    include_str!("../engine/Lines.ps1"),
    include_str!("../engine/Breakpoints.ps1"),
    include_str!("../engine/Errors.ps1"),
    include_str!("../engine/Frames.ps1"),
    include_str!("../engine/Inspector.ps1"),
    include_str!("../engine/Variables.ps1"),
    include_str!("../engine/Evaluation.ps1"),
    include_str!("../engine/Session.ps1"),
    include_str!("../engine/Main.ps1"),
);

const FILES: [(&str, &str); 6] = [
    ("Engine.ps1", ENGINE),
    ("Start.ps1", include_str!("../scripts/Start.ps1")),
    ("Launch.ps1", include_str!("../scripts/Launch.ps1")),
    ("Visit.ps1", include_str!("../scripts/Visit.ps1")),
    ("Attach.ps1", include_str!("../scripts/Attach.ps1")),
    ("Runspaces.ps1", include_str!("../scripts/Runspaces.ps1")),
];

/// Runs a command that is no descendant of ours, and gives its exit code. An editor kills an adapter's whole tree, and a
/// visitor that dies while it connects leaves a runspace in the host. It stays in the process group that we can end.
const AS_ORPHAN: &str = r#"exec 3>&1; ( { "$@" >&3; echo $?; } & ) | { read -r code; exit "${code:-1}"; }"#;

/// The scripts in a private folder. Dropping it removes them.
pub(crate) struct Scripts(TempDir);

impl Scripts {
    pub(crate) fn unpack() -> Result<Scripts> {
        let unwritable = |error| format!("cannot write a script to {}: {error}", std::env::temp_dir().display());
        let folder = process::private_folder().map_err(unwritable)?;
        for (name, text) in FILES {
            std::fs::write(folder.path().join(name), text).map_err(unwritable)?;
        }
        Ok(Scripts(folder))
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs a script that visits a host, whose pipe lies in `pipe_folder`.
    pub(crate) fn visit(&self, pwsh: &Path, name: &str, pipe_folder: &Path) -> Command {
        let mut direct = process::powershell(pwsh);
        direct.args(["-NonInteractive", "-File"]).arg(self.path(name));
        if !cfg!(unix) {
            return direct;
        }
        let mut command = Command::new("/bin/sh");
        command.args(["-c", AS_ORPHAN, "sh"]).arg(pwsh).args(direct.as_std().get_args());
        command.env("TMPDIR", pipe_folder).stdin(Stdio::null());
        command
    }
}

/// Text as a PowerShell string. The typographic quotes end one too.
pub(crate) fn quote(text: &str) -> String {
    let doubled = |it| std::iter::repeat_n(it, if matches!(it, '\'' | '\u{2018}'..='\u{201b}') { 2 } else { 1 });
    format!("'{}'", text.chars().flat_map(doubled).collect::<String>())
}
