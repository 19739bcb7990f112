//! Where modules and their help are kept.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// More than any module has.
const MAX_ENTRIES: usize = 20_000;
const MAX_DEPTH: usize = 6;

/// The default is none. They need not exist.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Folders {
    /// Those of `module-paths`. A module here hides the machine's, so that an editor and `check` agree.
    pub project: Vec<PathBuf>,
    pub machine: Vec<PathBuf>,
    /// Where `Update-Help` writes, beside the modules' own folders.
    pub help: Vec<PathBuf>,
}

impl Folders {
    /// `PSModulePath`, and the folders that PowerShell 7 and Windows PowerShell add to it as they start.
    pub fn of_this_machine() -> Self {
        #[cfg(windows)]
        let documents = dirs::document_dir();
        #[cfg(not(windows))]
        let documents = None;
        Self::from_environment(&|name| std::env::var_os(name), cfg!(windows), documents)
    }

    fn from_environment(get: &dyn Fn(&str) -> Option<OsString>, is_windows: bool, documents: Option<PathBuf>) -> Self {
        let below = |name, rest: &str| get(name).filter(|it| !it.is_empty()).map(|it| Path::new(&it).join(rest));
        let list = |name| std::env::split_paths(&get(name).unwrap_or_default()).filter(|it| it.is_absolute()).collect();
        // Each of these has a `Modules`.
        let (mut users, mut shared, mut homes) = (Vec::new(), Vec::new(), Vec::new());
        let on_path: Vec<PathBuf> = list("PATH");
        let program =
            on_path.iter().find_map(|it| it.join(if is_windows { "pwsh.exe" } else { "pwsh" }).canonicalize().ok());
        homes.extend(program.and_then(|it| Some(pwsh_vfs::normalize(it.parent()?))));
        if is_windows {
            let usual = ["USERPROFILE", "OneDrive", "OneDriveCommercial"].map(|it| below(it, "Documents"));
            for folder in documents.into_iter().chain(usual.into_iter().flatten()) {
                users.extend(["PowerShell", "WindowsPowerShell"].map(|it| folder.join(it)));
            }
            shared.extend(["PowerShell", "WindowsPowerShell"].into_iter().filter_map(|it| below("ProgramFiles", it)));
            homes.extend(below("ProgramFiles", "PowerShell/7"));
            homes.extend(below("SystemRoot", "System32/WindowsPowerShell/v1.0"));
        } else {
            users.extend(below("XDG_DATA_HOME", "powershell").or_else(|| below("HOME", ".local/share/powershell")));
            shared.push(PathBuf::from("/usr/local/share/powershell"));
            let usual = ["/opt/microsoft/powershell/7", "/usr/local/microsoft/powershell/7"];
            homes.extend(usual.map(PathBuf::from));
        }
        let usual = users.iter().chain(&shared).chain(&homes).map(|it| it.join("Modules"));
        let machine = distinct(list("PSModulePath").into_iter().chain(usual));
        Self { project: Vec::new(), machine, help: distinct(users.iter().map(|it| it.join("Help")).chain(homes)) }
    }
}

fn distinct(paths: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let mut seen = rustc_hash::FxHashSet::default();
    paths.map(|it| pwsh_vfs::normalize(&it)).filter(|it| seen.insert(pwsh_vfs::PathKey::new(it))).collect()
}

/// Sorted. A folder that cannot be listed is empty.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let listed = std::fs::read_dir(folder).into_iter().flatten().flatten().take(MAX_ENTRIES);
    let mut paths: Vec<_> = listed.map(|it| it.path()).collect();
    paths.sort_unstable();
    paths
}

/// The files with one of these extensions at any depth, the nearest first.
pub(crate) fn files_below(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let (mut found, mut level, mut left) = (Vec::new(), vec![folder.to_owned()], MAX_ENTRIES);
    for _ in 0..MAX_DEPTH {
        let paths: Vec<_> = level.iter().flat_map(|it| entries(it)).take(left).collect();
        left -= paths.len();
        let (files, others): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|path| extensions.iter().any(|it| has_extension(path, it)) && !path.is_dir());
        found.extend(files);
        level = others.into_iter().filter(|it| it.is_dir()).collect();
    }
    found
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

pub(crate) fn file_name(path: &Path) -> &str {
    path.file_name().and_then(|it| it.to_str()).unwrap_or_default()
}

#[test]
fn both_editions_and_moved_documents_count_on_windows() {
    let root = std::env::temp_dir();
    let get = |name: &str| (name != "PATH").then(|| root.join(name).into_os_string());
    let found = Folders::from_environment(&get, true, Some(root.join("Dokumente")));
    assert_eq!(found.machine[0], pwsh_vfs::normalize(&root.join("PSModulePath")));
    for folder in [
        "Dokumente/PowerShell",
        "OneDrive/Documents/WindowsPowerShell",
        "USERPROFILE/Documents/PowerShell",
        "ProgramFiles/WindowsPowerShell",
        "ProgramFiles/PowerShell/7",
        "SystemRoot/System32/WindowsPowerShell/v1.0",
    ] {
        assert!(found.machine.contains(&pwsh_vfs::normalize(&root.join(folder).join("Modules"))), "{folder}");
    }
}
