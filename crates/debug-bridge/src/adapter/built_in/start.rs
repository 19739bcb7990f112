//! The arguments of `launch` and `attach`, and the PowerShell command that each comes to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::process::Command;

use super::requests::padded;
use crate::scripts::{Scripts, quote};
use crate::{Result, file_uri, hosts, process};

/// The engine hides the frames of code that starts with this.
const OWN_CODE: &str = "<# pwsh-analyzer #>";

/// `exit` would lose a table that is still due.
const SET_EXIT_CODE: &str =
    "if (-not $?) { $Host.SetShouldExit($(if (Test-Path variable:LASTEXITCODE) { $LASTEXITCODE } else { 1 })) }";

pub(super) enum Start {
    Launch { script: String, words: String, folder: PathBuf, variables: BTreeMap<String, Value>, options: Value },
    Attach { process_id: u32, pipe_folder: PathBuf, options: Value },
}

fn field<T: DeserializeOwned>(arguments: &Value, name: &str, wanted: &str) -> Result<Option<T>> {
    Option::deserialize(&arguments[name]).map_err(|_| format!("`{name}` must be {wanted}, and is {}.", arguments[name]))
}

fn path(arguments: &Value, name: &str) -> Result<Option<PathBuf>> {
    let text = field::<String>(arguments, name, "a path")?.filter(|it| !it.is_empty());
    Ok(text.map(|it| file_uri::to_path(&it).unwrap_or(it).into()))
}

/// A number, also in quotes as an editor's picker gives it. 0 is none.
fn id(arguments: &Value, name: &str) -> Result<Option<u32>> {
    let given = arguments[name].as_str().and_then(|it| it.trim().parse().ok());
    let id = given.map_or_else(|| field(arguments, name, "a whole number"), |it| Ok(Some(it)))?;
    Ok(id.filter(|&it| it != 0))
}

impl Start {
    pub(super) fn launch(arguments: &Value) -> Result<Start> {
        let absolute = |path: &Path| std::path::absolute(path).map_err(|error| format!("{}: {error}", path.display()));
        let folder = path(arguments, "cwd")?.as_deref().map(absolute).transpose()?;
        if let Some(folder) = folder.as_ref().filter(|it| !it.is_dir()) {
            return Err(format!("There is no folder {}. Correct `cwd` in the configuration.", folder.display()));
        }
        let script = path(arguments, "script")?.or(path(arguments, "program")?);
        let script = script.ok_or("The configuration names no script. Set `script` to the path of one.")?;
        let script = absolute(&folder.clone().unwrap_or_default().join(script))?;
        if !script.is_file() {
            return Err(format!(
                "There is no script {}. Save the file, or correct `script` in the configuration.",
                script.display()
            ));
        }
        // PowerShell would hand any other file to the system, which may open or run it.
        if !script.extension().is_some_and(|it| it.eq_ignore_ascii_case("ps1")) {
            return Err(format!(
                "{} is not a .ps1 file. To debug a module, launch a script that imports it.",
                script.display()
            ));
        }
        let words = match &arguments["args"] {
            Value::String(words) => words.clone(),
            _ => field::<Vec<Value>>(arguments, "args", "a list")?
                .iter()
                .flatten()
                .map(text)
                .collect::<Vec<_>>()
                .join(" "),
        };
        Ok(Start::Launch {
            folder: folder.or_else(|| Some(script.parent()?.to_owned())).unwrap_or_default(),
            script: script.display().to_string(),
            words,
            variables: field(arguments, "env", "an object of names and values")?.unwrap_or_default(),
            options: json!({"stopOnEntry": arguments["stopOnEntry"] == true, "noDebug": arguments["noDebug"] == true}),
        })
    }

    pub(super) fn attach(arguments: &Value) -> Result<Start> {
        let missing = "The configuration names no process. Set `processId` to one that Get-PSHostProcessInfo lists.";
        let process_id = id(arguments, "processId")?.ok_or(missing)?;
        let name = field::<String>(arguments, "runspaceName", "a name")?.unwrap_or_default();
        let options = json!({"runspaceId": id(arguments, "runspaceId")?, "runspaceName": padded(&name)});
        let pipe_folder = hosts::pipe_folder(process_id).map_err(|reason| format!("Cannot attach: {reason}."))?;
        Ok(Start::Attach { process_id, pipe_folder, options })
    }

    pub(super) fn script(&self) -> Option<&str> {
        match self {
            Start::Launch { script, .. } => Some(script),
            Start::Attach { .. } => None,
        }
    }

    pub(super) fn for_engine(&self) -> &Value {
        let (Start::Launch { options, .. } | Start::Attach { options, .. }) = self;
        options
    }

    pub(super) fn failure(&self) -> String {
        match self {
            Start::Launch { script, .. } => format!("Cannot launch {script}"),
            Start::Attach { process_id, .. } => format!("Cannot attach to process {process_id}"),
        }
    }

    pub(super) fn command(&self, pwsh: &Path, scripts: &Scripts, pipe_name: &str) -> Command {
        match self {
            Start::Attach { process_id, pipe_folder, .. } => {
                let mut command = scripts.visit(pwsh, "Attach.ps1", pipe_folder);
                command.arg(pipe_name).arg(process_id.to_string());
                command
            }
            Start::Launch { script, words, folder, variables, .. } => {
                let launcher = quote(&scripts.path("Launch.ps1").display().to_string());
                // The script is dot-sourced, as by `pwsh -File`.
                let call = format!("{OWN_CODE} . {} {words}\n{SET_EXIT_CODE}", quote(script));
                let code = format!("{OWN_CODE} . (& {launcher} {} {})", quote(pipe_name), quote(&call));
                let mut command = process::powershell(pwsh);
                command.args(["-NonInteractive", "-Command", &code]).current_dir(folder);
                for (name, value) in variables {
                    match value {
                        Value::Null => command.env_remove(name),
                        value => command.env(name, text(value)),
                    };
                }
                command
            }
        }
    }
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}
