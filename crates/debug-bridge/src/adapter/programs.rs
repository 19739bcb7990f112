//! Finds `pwsh`, Editor Services or another adapter, or says how to get them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::editor_services::start_script;
use crate::Result;

/// Where the editions of VS Code keep their extensions, below the home folder.
const EDITORS: [&str; 6] = [
    ".vscode",
    ".vscode-insiders",
    ".vscode-server",
    ".vscode-server-insiders",
    ".vscode-oss",
    ".local/share/code-server",
];
const EXTENSION: &str = "ms-vscode.powershell-";

/// What the server runs.
#[derive(Debug)]
pub struct Programs {
    pub(super) adapter: Kind,
    /// Another adapter needs `pwsh` only for runspaces, so its absence is reported then.
    pub(crate) pwsh: Result<PathBuf>,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    BuiltIn { pwsh: Result<PathBuf> },
    EditorServices { pwsh: PathBuf, bundle: PathBuf },
    Stdio { program: PathBuf, arguments: Vec<String> },
}

impl Programs {
    /// Our own adapter. If there is no `pwsh`, it says so when it is asked to launch or attach.
    pub fn built_in(pwsh: Option<&Path>) -> Programs {
        let pwsh = find_pwsh(pwsh);
        Programs { adapter: Kind::BuiltIn { pwsh: pwsh.clone() }, pwsh }
    }

    /// Our own adapter lets go of a job by itself, and leaves the pipe of the job's process free.
    pub(crate) fn is_built_in(&self) -> bool {
        matches!(self.adapter, Kind::BuiltIn { .. })
    }

    /// Fails at once if there is no `pwsh`.
    pub fn checked(self) -> Result<Programs> {
        self.pwsh.as_ref()?;
        Ok(self)
    }

    /// Editor Services from `folder`, or else from the newest PowerShell extension of VS Code, or else our own adapter.
    pub fn editor_services(pwsh: Option<&Path>, folder: Option<&Path>) -> Result<Programs> {
        let installed = || installed_bundle(&std::env::home_dir()?).map(Ok);
        let Some(bundle) = folder.map(given_bundle).or_else(installed) else {
            return Programs::built_in(pwsh).checked();
        };
        match (find_pwsh(pwsh), bundle) {
            (Ok(pwsh), Ok(bundle)) => {
                Ok(Programs { pwsh: Ok(pwsh.clone()), adapter: Kind::EditorServices { pwsh, bundle } })
            }
            (pwsh, bundle) => Err([pwsh.err(), bundle.err()].into_iter().flatten().collect::<Vec<_>>().join("\n")),
        }
    }

    /// Any adapter on standard input and output. `command_line` is split by a POSIX shell's rules for quotes.
    pub fn adapter(command_line: &str, pwsh: Option<&Path>) -> Result<Programs> {
        let words = shlex::split(command_line).ok_or("--adapter has an open quote, or ends with a backslash")?;
        let (program, arguments) = words.split_first().ok_or("--adapter names no program")?;
        let program = find_program(program.as_ref()).map_err(|place| {
            let hint = if command_line.contains('\\') { " Put a path with backslashes in single quotes." } else { "" };
            format!("cannot find the debug adapter: {place}.{hint}")
        })?;
        Ok(Programs { adapter: Kind::Stdio { program, arguments: arguments.to_vec() }, pwsh: find_pwsh(pwsh) })
    }
}

fn find_program(name: &OsStr) -> Result<PathBuf> {
    which::which(name).map_err(|_| match Path::new(name).components().count() {
        1 => {
            let path = std::env::var_os("PATH").unwrap_or_default();
            format!("looked for `{}` in the folders of PATH ({})", name.display(), path.display())
        }
        _ => format!("there is no program at {}", name.display()),
    })
}

fn find_pwsh(given: Option<&Path>) -> Result<PathBuf> {
    let found = find_program(given.map_or("pwsh".as_ref(), Path::as_os_str));
    // Every Windows has Windows PowerShell.
    let fallback = || (cfg!(windows) && given.is_none()).then(|| find_program("powershell".as_ref()).ok())?;
    found.or_else(|place| fallback().ok_or(place)).map_err(|place| {
        format!(
            "cannot find PowerShell: {place}.\n  \
             Install it from https://aka.ms/install-powershell, or name the program with --pwsh."
        )
    })
}

/// The folder that holds `PowerShellEditorServices`, or that folder itself.
fn given_bundle(folder: &Path) -> Result<PathBuf> {
    // Not `canonicalize`: PowerShell cannot run a script from a `\\?\` path.
    let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
    let parent = folder.parent().filter(|_| folder.ends_with("PowerShellEditorServices"));
    let found = [Some(folder.as_path()), parent].into_iter().flatten().find(|it| start_script(it).is_file());
    found.map(Path::to_owned).ok_or_else(|| missing_bundle(&start_script(&folder)))
}

fn installed_bundle(home: &Path) -> Option<PathBuf> {
    let folders = EDITORS.map(|editor| home.join(editor).join("extensions"));
    let extensions = folders.iter().filter_map(|folder| std::fs::read_dir(folder).ok()).flatten().flatten();
    let bundles = extensions.filter_map(|extension| {
        let name = extension.file_name().to_str()?.to_lowercase();
        let version: Vec<u32> =
            name.strip_prefix(EXTENSION)?.split(['.', '-']).filter_map(|it| it.parse().ok()).collect();
        let bundle = extension.path().join("modules");
        start_script(&bundle).is_file().then_some((version, bundle))
    });
    bundles.max().map(|(_, bundle)| bundle)
}

fn missing_bundle(script: &Path) -> String {
    format!(
        "cannot find PowerShell Editor Services: there is no {}.\n  \
         Unpack PowerShellEditorServices.zip from https://github.com/PowerShell/PowerShellEditorServices/releases\n  \
         and name that folder, or leave out --editor-services: debugging needs only PowerShell.",
        script.display()
    )
}

#[cfg(test)]
mod tests;
