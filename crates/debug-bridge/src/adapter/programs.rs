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
    EditorServices { pwsh: PathBuf, bundle: PathBuf },
    Stdio { program: PathBuf, arguments: Vec<String> },
}

impl Programs {
    /// Editor Services from `folder`, or else from the newest PowerShell extension of VS Code.
    pub fn editor_services(pwsh: Option<&Path>, folder: Option<&Path>) -> Result<Programs> {
        let bundle = folder.map_or_else(|| installed_bundle(&std::env::home_dir().unwrap_or_default()), given_bundle);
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
    find_program(given.map_or("pwsh".as_ref(), Path::as_os_str)).map_err(|place| {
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
    found.map(Path::to_owned).ok_or_else(|| missing_bundle(&[start_script(&folder)]))
}

fn installed_bundle(home: &Path) -> Result<PathBuf> {
    let folders = EDITORS.map(|editor| home.join(editor).join("extensions"));
    let extensions = folders.iter().filter_map(|folder| std::fs::read_dir(folder).ok()).flatten().flatten();
    let bundles = extensions.filter_map(|extension| {
        let name = extension.file_name().to_str()?.to_lowercase();
        let version: Vec<u32> =
            name.strip_prefix(EXTENSION)?.split(['.', '-']).filter_map(|it| it.parse().ok()).collect();
        let bundle = extension.path().join("modules");
        start_script(&bundle).is_file().then_some((version, bundle))
    });
    let pattern = |folder: PathBuf| start_script(&folder.join(format!("{EXTENSION}*")).join("modules"));
    bundles.max().map(|(_, bundle)| bundle).ok_or_else(|| missing_bundle(&folders.map(pattern)))
}

fn missing_bundle(tried: &[PathBuf]) -> String {
    let tried: String = tried.iter().map(|path| format!("    {}\n", path.display())).collect();
    format!(
        "cannot find PowerShell Editor Services: looked for\n{tried}  \
         Unpack PowerShellEditorServices.zip from https://github.com/PowerShell/PowerShellEditorServices/releases\n  \
         and name the folder with --editor-services, or install the PowerShell extension of VS Code."
    )
}

#[cfg(test)]
mod tests;
