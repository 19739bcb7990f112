//! Lists the runspaces of a process, by running `Runspaces.ps1`.

use std::path::Path;
use std::time::Duration;

use serde_json::Value;
use tokio::io::{AsyncRead, AsyncReadExt};

use crate::process::{self, ProcessTree};
use crate::scripts::Scripts;
use crate::{Result, hosts};

const LONGEST_OUTPUT: u64 = 16 << 20;

pub(crate) async fn query(pwsh: &Path, process_id: u32, limit: Duration) -> Result<Vec<Value>> {
    let scripts = Scripts::unpack()?;
    let folder = hosts::pipe_folder(process_id);
    let mut command = scripts.visit(pwsh, "Runspaces.ps1", folder.as_ref().unwrap_or(&std::env::temp_dir()));
    let mut tree = ProcessTree::spawn(command.arg(process_id.to_string()))?;
    let (output, errors) = (text(tree.child.stdout.take()), text(tree.child.stderr.take()));
    let finished = tokio::time::timeout(limit, async { tokio::join!(tree.wait(), output, errors) }).await;
    tree.end().await;
    let (status, output, errors) = finished.map_err(|_| {
        format!("process {process_id} did not list its runspaces within {limit:?}: another debugger may hold it")
    })?;
    // A warning may come before the list.
    let listed = output.lines().rev().find_map(|line| serde_json::from_str(line.trim_start_matches('\u{feff}')).ok());
    listed.filter(|_| status.is_some_and(|it| it.success())).ok_or_else(|| {
        let printed = if errors.trim().is_empty() { &output } else { &errors };
        let cause = folder.err().map(|it| format!(" ({it})")).unwrap_or_default();
        let status = process::describe(status);
        format!("cannot list the runspaces of process {process_id} ({status}): {}{cause}", printed.trim())
    })
}

async fn text(pipe: Option<impl AsyncRead + Unpin>) -> String {
    let mut bytes = Vec::new();
    if let Some(pipe) = pipe {
        let _ = pipe.take(LONGEST_OUTPUT).read_to_end(&mut bytes).await;
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
