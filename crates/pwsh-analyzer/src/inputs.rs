//! From the `PATHS` of a command line to the scripts that they stand for, and their settings.

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pwsh_project::{PROJECT_FILE_NAME, ProjectFile, ProjectFiles, Script, Selection};
use pwsh_settings::{Problem, Settings, SettingsFinder};
use pwsh_vfs::{Batch, Change, Source};
use rustc_hash::FxHashMap;

use crate::{Status, interrupts, terminal};

/// The scripts that a command is given.
#[derive(Default, clap::Args)]
pub(crate) struct Scripts {
    /// Files or folders, or `-` for standard input [default: the current folder]
    paths: Vec<PathBuf>,
    /// Read standard input as if it were this file
    #[arg(long, value_name = "NAME")]
    stdin_filename: Option<PathBuf>,
}

impl Scripts {
    fn reads_stdin(&self) -> bool {
        self.paths.iter().any(|it| is_dash(it)) || self.paths.is_empty() && self.stdin_filename.is_some()
    }

    /// The files and folders that were asked for, with wildcards expanded.
    pub(crate) fn on_disk(&self) -> Vec<PathBuf> {
        if self.paths.is_empty() && !self.reads_stdin() {
            return vec![".".into()];
        }
        self.paths.iter().filter(|it| !is_dash(it)).flat_map(|it| pwsh_vfs::expand_wildcards(it)).collect()
    }

    /// Sorted, with standard input first. What cannot be searched is reported.
    pub(crate) fn find(&self, selection: Selection) -> (Vec<Input>, Status) {
        let selected = pwsh_project::select(&self.on_disk(), selection);
        let mut status = terminal::messages(&selected.messages);
        for path in &selected.excluded {
            terminal::note(format_args!(
                "{}: left out, since `exclude` in {PROJECT_FILE_NAME} names it",
                path.display()
            ));
        }
        let mut inputs = Vec::new();
        if self.reads_stdin() {
            let path = self.stdin_filename.clone().unwrap_or_else(|| "-".into());
            match ProjectFiles::default().of(&path) {
                Ok(project_file) => inputs.push(Input { path, is_stdin: true, project_file }),
                Err(problem) => status = terminal::error(problem),
            }
        }
        inputs.extend(selected.scripts.into_iter().map(|Script { path, project_file }| Input {
            path: path.strip_prefix(".").unwrap_or(&path).to_owned(),
            is_stdin: false,
            project_file,
        }));
        (inputs, status)
    }
}

/// Whether a path stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// One item of a list such as `A, B`.
pub(crate) fn list_item(text: &str) -> Result<String, Infallible> {
    Ok(text.trim().to_owned())
}

/// A file, or standard input.
pub(crate) struct Input {
    /// As it is shown to the user. Standard input goes by `--stdin-filename`, or by `-`.
    pub(crate) path: PathBuf,
    pub(crate) is_stdin: bool,
    pub(crate) project_file: Arc<ProjectFile>,
}

impl Input {
    pub(crate) fn read(&self) -> Result<Source, pwsh_vfs::Error> {
        if self.is_stdin {
            pwsh_vfs::read_stream(std::io::stdin().lock(), &self.path, self.project_file.encoding)
        } else {
            pwsh_vfs::read_as(&self.path, self.project_file.encoding)
        }
    }

    pub(crate) fn change<'a>(&'a self, old: &'a str, new: &'a str) -> Change<'a> {
        Change { stated: self.project_file.encoding, ..Change::new(&self.path, old, new) }
    }
}

/// Writes the scripts that can be written, and gives a message for each of the others.
pub(crate) fn write_each(changes: &[Change<'_>]) -> FxHashMap<PathBuf, String> {
    if changes.is_empty() {
        return FxHashMap::default();
    }
    match interrupts::hold(|stop| Batch { stop: Some(stop), ..Batch::default() }.write_each(changes)) {
        Ok(errors) => errors.into_iter().map(|it| (it.path.clone(), it.to_string())).collect(),
        Err(error) => changes.iter().map(|it| (it.path.to_owned(), format!("{error}; no file was changed"))).collect(),
    }
}

/// The settings that `--settings` names, or else those that are found above each script.
pub(crate) fn resolver(named: Option<&Path>) -> Result<SettingsFinder, Problem> {
    named.map_or_else(|| Ok(SettingsFinder::default()), |name| Settings::named(name).map(SettingsFinder::fixed))
}
