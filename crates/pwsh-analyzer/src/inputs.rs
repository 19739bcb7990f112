//! From the `PATHS` of a command line to the scripts that they stand for, and their settings.

use std::convert::Infallible;
use std::path::{Path, PathBuf};

use pwsh_settings::{Problem, Resolver, Settings};
use pwsh_vfs::{Discovered, Discovery, Source};

use crate::{Status, terminal};

/// The scripts that a command is given.
#[derive(clap::Args)]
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
    pub(crate) fn find(&self) -> (Vec<Input>, Status) {
        self.inputs(Discovery::default().find(&self.on_disk()))
    }

    /// As [`find`](Self::find), and then the help topics in the folders.
    pub(crate) fn find_with_help(&self) -> (Vec<Input>, Status) {
        let mut found = Discovery::default().find(&self.on_disk());
        found.help_files.sort_unstable();
        found.help_files.dedup();
        found.files.append(&mut found.help_files);
        self.inputs(found)
    }

    fn inputs(&self, found: Discovered) -> (Vec<Input>, Status) {
        let status = found.errors.iter().map(terminal::error).max().unwrap_or(Status::Clean);
        let name = self.stdin_filename.clone().unwrap_or_else(|| "-".into());
        let stdin = self.reads_stdin().then_some(Input { path: name, is_stdin: true });
        let files =
            found.files.iter().map(|it| Input { path: it.strip_prefix(".").unwrap_or(it).to_owned(), is_stdin: false });
        (stdin.into_iter().chain(files).collect(), status)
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

/// The settings that `--settings` names, or else those that are found above each script.
pub(crate) fn resolver(named: Option<&Path>) -> Result<Resolver, Problem> {
    named.map_or_else(|| Ok(Resolver::default()), |name| Settings::named(name).map(Resolver::fixed))
}
