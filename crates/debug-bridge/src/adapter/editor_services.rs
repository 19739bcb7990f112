//! Starts PowerShell Editor Services as a debug adapter, and reaches its pipe.

use std::io;
use std::path::Path;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;
use tokio::time::{sleep, timeout};

use crate::Result;
use crate::link::Transport;
use crate::process::{self, ProcessTree};

const POLL: Duration = Duration::from_millis(20);

pub(super) fn start_script(bundle: &Path) -> std::path::PathBuf {
    bundle.join("PowerShellEditorServices").join("Start-EditorServices.ps1")
}

/// The session file, log and socket of one run. Dropping it removes them.
pub(super) struct Files {
    folder: TempDir,
    pipe: Option<String>,
}

impl Files {
    pub(super) fn new() -> Result<Files> {
        let folder = process::private_folder()
            .map_err(|error| format!("cannot make a folder in {}: {error}", std::env::temp_dir().display()))?;
        Ok(Files { folder, pipe: None })
    }

    fn session_file(&self) -> std::path::PathBuf {
        self.folder.path().join("session.json")
    }

    /// `TMPDIR` stays as it is, because Editor Services finds its target there.
    pub(super) fn spawn(&self, pwsh: &Path, bundle: &Path) -> Result<ProcessTree> {
        let mut command = process::powershell(pwsh);
        command.arg("-File").arg(start_script(bundle)).arg("-DebugServiceOnly");
        command.arg("-BundledModulesPath").arg(bundle);
        command.arg("-SessionDetailsPath").arg(self.session_file());
        command.arg("-LogPath").arg(self.folder.path()).args(["-LogLevel", "Error"]);
        command.args(["-HostName", "pwsh-analyzer", "-HostProfileId", "pwsh-analyzer", "-HostVersion", "1.0.0"]);
        ProcessTree::spawn(&mut command)
    }

    pub(super) async fn connect(&mut self, tree: &mut ProcessTree, limit: Duration) -> Result<impl Transport + use<>> {
        let mut obstacle = "it wrote no session file".to_owned();
        let polling = async {
            loop {
                if let Some(name) = self.pipe_name()? {
                    match open(self.pipe.insert(name.clone())).await {
                        Ok(pipe) => return Ok(pipe),
                        Err(error) => obstacle = format!("its pipe {name} did not open ({error})"),
                    }
                }
                sleep(POLL).await;
            }
        };
        let outcome = tokio::select! {
            outcome = timeout(limit, polling) => outcome,
            // A start that fails may still exit with 0.
            status = tree.wait() => return Err(format!("PowerShell has ended ({})", process::describe(status))),
        };
        outcome.unwrap_or_else(|_| Err(format!("{obstacle} within {limit:?}")))
    }

    /// `None` until the session file is written. It exists, empty, before that.
    fn pipe_name(&self) -> Result<Option<String>> {
        let text = std::fs::read_to_string(self.session_file()).unwrap_or_default();
        let Ok(details) = serde_json::from_str::<Value>(text.trim_start_matches('\u{feff}')) else { return Ok(None) };
        let name = details["debugServicePipeName"].as_str();
        Ok(Some(name.ok_or_else(|| format!("its session file names no pipe: {details}"))?.to_owned()))
    }
}

impl Drop for Files {
    fn drop(&mut self) {
        // A process that is killed leaves its socket.
        #[cfg(unix)]
        if let Some(path) = &self.pipe
            && std::fs::symlink_metadata(path)
                .is_ok_and(|it| std::os::unix::fs::FileTypeExt::is_socket(&it.file_type()))
        {
            let _ = std::fs::remove_file(path);
        }
    }
}

#[cfg(unix)]
async fn open(name: &str) -> io::Result<tokio::net::UnixStream> {
    tokio::net::UnixStream::connect(name).await
}

#[cfg(windows)]
async fn open(name: &str) -> io::Result<tokio::net::windows::named_pipe::NamedPipeClient> {
    let path = if name.starts_with(r"\\") { name.to_owned() } else { format!(r"\\.\pipe\{name}") };
    tokio::net::windows::named_pipe::ClientOptions::new().open(path)
}
