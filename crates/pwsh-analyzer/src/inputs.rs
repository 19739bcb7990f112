//! From the `PATHS` of a command line to the scripts that they stand for, and their settings.

use std::path::{Path, PathBuf};

use pwsh_settings::{Problem, Resolver, Settings};
use pwsh_vfs::{Discovery, Source};

use crate::{Status, terminal};

/// A file, or standard input.
pub(crate) struct Input {
    /// As it is shown to the user. Standard input goes by `--stdin-filename`, or by `-`.
    pub(crate) path: PathBuf,
    pub(crate) is_stdin: bool,
}

impl Input {
    pub(crate) fn read(&self) -> Result<Source, pwsh_vfs::Error> {
        if self.is_stdin {
            pwsh_vfs::read_stream(std::io::stdin().lock(), &self.path)
        } else {
            pwsh_vfs::read(&self.path)
        }
    }
}

/// Sorted, with standard input first. No paths means the current folder. What cannot be searched is reported.
pub(crate) fn find(paths: &[PathBuf], stdin_name: Option<&Path>) -> (Vec<Input>, Status) {
    search(paths, stdin_name, false)
}

/// As [`find`], and then the help topics in the folders.
pub(crate) fn find_with_help(paths: &[PathBuf], stdin_name: Option<&Path>) -> (Vec<Input>, Status) {
    search(paths, stdin_name, true)
}

fn search(paths: &[PathBuf], stdin_name: Option<&Path>, with_help: bool) -> (Vec<Input>, Status) {
    let (stdin, mut on_disk): (Vec<&Path>, Vec<&Path>) =
        paths.iter().map(PathBuf::as_path).partition(|it| it.as_os_str() == "-");
    if paths.is_empty() {
        on_disk.push(Path::new("."));
    }
    let mut found = Discovery::default().find(&on_disk);
    if with_help {
        found.help_files.sort_unstable();
        found.help_files.dedup();
        found.files.append(&mut found.help_files);
    }
    let status = found.errors.iter().map(terminal::error).max().unwrap_or(Status::Clean);

    let stdin = stdin.first().map(|dash| Input { path: stdin_name.unwrap_or(dash).to_owned(), is_stdin: true });
    let files =
        found.files.iter().map(|it| Input { path: it.strip_prefix(".").unwrap_or(it).to_owned(), is_stdin: false });
    (stdin.into_iter().chain(files).collect(), status)
}

/// The settings that `--settings` names, or else those that are found above each script.
pub(crate) fn resolver(named: Option<&Path>) -> Result<Resolver, Problem> {
    named.map_or_else(|| Ok(Resolver::default()), |name| Settings::named(name).map(Resolver::fixed))
}
