//! Child processes that end together with all that they started.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::process::{Child, Command};

use crate::{Result, Token};

static LEADERS: Mutex<BTreeSet<u32>> = Mutex::new(BTreeSet::new());

/// The ids of the children that the bridge has running.
pub(crate) fn leaders() -> MutexGuard<'static, BTreeSet<u32>> {
    LEADERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A command for `pwsh`, to be followed by `-File`.
pub(crate) fn powershell(pwsh: &Path) -> Command {
    let mut command = Command::new(pwsh);
    // With an open pipe as its input, `Read-Host` waits for ever.
    command.args(["-NoLogo", "-NoProfile"]).stdin(Stdio::null());
    if cfg!(windows) {
        // Otherwise a script that is unsigned, or came in a download, is refused.
        command.args(["-ExecutionPolicy", "Bypass"]);
    }
    command
}

/// A fresh temporary folder that other users cannot enter. On Windows each user has a temporary folder of their own.
pub(crate) fn private_folder() -> std::io::Result<tempfile::TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix("pwsh-analyzer-").tempdir()
}

/// A child and its descendants. Dropping it ends them all.
pub(crate) struct ProcessTree {
    pub(crate) child: Child,
    id: u32,
    group: Option<os::Group>,
}

impl ProcessTree {
    /// Starts `command` with piped output, without the token, and out of reach of the terminal's Ctrl+C.
    pub(crate) fn spawn(command: &mut Command) -> Result<ProcessTree> {
        command.env_remove(Token::VARIABLE).stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true);
        let (child, group) = os::spawn(command)
            .map_err(|error| format!("cannot start {}: {error}", command.as_std().get_program().display()))?;
        let id = child.id().unwrap_or_default();
        leaders().insert(id);
        Ok(ProcessTree { child, id, group: Some(group) })
    }

    /// Waits for the child, then ends what it left behind, which would hold its pipes open. Safe to cancel.
    pub(crate) async fn wait(&mut self) -> Option<ExitStatus> {
        let status = self.child.wait().await.ok();
        self.group = None;
        status
    }

    pub(crate) async fn end(&mut self) {
        self.group = None;
        let _ = self.child.kill().await;
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        leaders().remove(&self.id);
    }
}

pub(crate) fn describe(status: Option<ExitStatus>) -> String {
    status.map_or_else(|| "no exit status".to_owned(), |status| status.to_string())
}

#[cfg(unix)]
mod os {
    use std::io;

    use rustix::process::{Pid, Signal, kill_process_group};
    use tokio::process::{Child, Command};

    pub(super) struct Group(Pid);

    pub(super) fn spawn(command: &mut Command) -> io::Result<(Child, Group)> {
        let child = command.process_group(0).spawn()?;
        let id = child.id().and_then(|id| Pid::from_raw(id.try_into().ok()?));
        Ok((child, Group(id.ok_or_else(|| io::Error::other("the process has no id"))?)))
    }

    impl Drop for Group {
        fn drop(&mut self) {
            let _ = kill_process_group(self.0, Signal::KILL);
        }
    }
}

#[cfg(windows)]
mod os {
    use std::io;

    use tokio::process::{Child, Command};
    use win32job::{ExtendedLimitInfo, Job};

    /// The child gets a hidden console of its own, so it hears neither Ctrl+C nor the closing of ours.
    const CREATE_NO_WINDOW: u32 = 0x0800_0000;

    /// Closing a job ends its processes, and Windows closes it even if the bridge is killed.
    pub(super) type Group = Job;

    pub(super) fn spawn(command: &mut Command) -> io::Result<(Child, Group)> {
        let job = Job::create_with_limit_info(ExtendedLimitInfo::new().limit_kill_on_job_close());
        let job = job.map_err(io::Error::other)?;
        let child = command.creation_flags(CREATE_NO_WINDOW).spawn()?;
        let handle = child.raw_handle().ok_or_else(|| io::Error::other("the process has no handle"))?;
        job.assign_process(handle as isize).map_err(io::Error::other)?;
        Ok((child, job))
    }
}
