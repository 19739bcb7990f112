//! The scripts that the benchmarks work on.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use tempfile::TempDir;

pub(crate) struct Workspace {
    pub(crate) root: PathBuf,
    /// Each path, and its text.
    pub(crate) scripts: Vec<(PathBuf, String)>,
    _generated: Option<TempDir>,
}

impl Workspace {
    pub(crate) fn generate(write: impl FnOnce(&Path) -> Result<()>) -> Result<Workspace> {
        let folder = tempfile::tempdir()?;
        write(folder.path())?;
        let read = Workspace::read(folder.path())?;
        Ok(Workspace { _generated: Some(folder), ..read })
    }

    pub(crate) fn read(root: &Path) -> Result<Workspace> {
        let root = pwsh_vfs::normalize(root);
        let paths = pwsh_vfs::Discovery::default().find(&[&root]).files.into_iter();
        let scripts: Vec<_> = paths.filter_map(|path| pwsh_vfs::read(&path).ok().map(|it| (path, it.text))).collect();
        ensure!(!scripts.is_empty(), "{} holds no scripts", root.display());
        Ok(Workspace { root, scripts, _generated: None })
    }

    pub(crate) fn describe(&self, name: &str) -> String {
        let files = self.scripts.len();
        format!("{name}: {files} file{}, {:.1} MB", if files == 1 { "" } else { "s" }, self.megabytes())
    }

    pub(crate) fn megabytes(&self) -> f64 {
        self.scripts.iter().map(|it| it.1.len()).sum::<usize>() as f64 / 1e6
    }
}
