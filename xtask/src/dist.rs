//! `cargo xtask dist`: the archive and the VS Code extension, for the platform that it runs on.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::project;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Each shell, and the file name that it looks for.
const COMPLETIONS: [(&str, &str); 5] = [
    ("powershell", "_pwsh-analyzer.ps1"),
    ("bash", "pwsh-analyzer.bash"),
    ("zsh", "_pwsh-analyzer"),
    ("fish", "pwsh-analyzer.fish"),
    ("elvish", "pwsh-analyzer.elv"),
];

/// Gives the path of the `.vsix`.
pub(crate) fn run() -> Result<PathBuf> {
    let binary = project::build_binary()?;
    let dist = project::target().join("dist");
    fs::create_dir_all(&dist)?;
    let (archive, extension) = (archive(&binary, &dist)?, extension(&binary, &dist)?);
    println!("{}\n{}", archive.display(), extension.display());
    Ok(extension)
}

fn archive(binary: &Path, dist: &Path) -> Result<PathBuf> {
    let name = format!("pwsh-analyzer-{VERSION}-{}", platform());
    let stage = tempfile::tempdir()?;
    let folder = stage.path().join(&name);
    copy_into(binary, &folder)?;
    copy_into(&project::root().join("README.md"), &folder)?;
    copy_into(&project::root().join("docs"), &folder)?;
    fs::create_dir(folder.join("completions"))?;
    for (shell, file_name) in COMPLETIONS {
        let file = fs::File::create(folder.join("completions").join(file_name))?;
        project::run(Command::new(binary).args(["completions", shell]).stdout(file))?;
    }
    // Windows ships a `tar` that writes zip files, and `-a` picks the format by the name.
    let archive = dist.join(format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" }));
    project::run(Command::new("tar").arg("-caf").arg(&archive).arg("-C").arg(stage.path()).arg(&name))?;
    Ok(archive)
}

fn extension(binary: &Path, dist: &Path) -> Result<PathBuf> {
    copy_into(binary, &extension_folder().join("server"))?;
    let vsix = dist.join(format!("pwsh-analyzer-{VERSION}-{}.vsix", platform()));
    project::run(npm().args(["ci", "--no-audit", "--no-fund"]))?;
    project::run(npm().args(["run", "package", "--", "--target", &platform(), "--out"]).arg(&vsix))?;
    Ok(vsix)
}

fn extension_folder() -> PathBuf {
    project::root().join("editors").join("vscode")
}

/// npm, in the extension's folder.
pub(crate) fn npm() -> Command {
    let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    npm.current_dir(extension_folder());
    npm
}

/// As VS Code names it: `win32-x64`, `darwin-arm64`.
fn platform() -> String {
    let system = match OS {
        "windows" => "win32",
        "macos" => "darwin",
        "linux" if cfg!(target_env = "musl") => "alpine",
        other => other,
    };
    let processor = match ARCH {
        "x86_64" => "x64",
        "aarch64" => "arm64",
        "arm" => "armhf",
        other => other,
    };
    format!("{system}-{processor}")
}

fn copy_into(source: &Path, folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let copy = folder.join(source.file_name().context("a file to copy has no name")?);
    if source.is_dir() {
        return fs::read_dir(source)?.try_for_each(|entry| copy_into(&entry?.path(), &copy));
    }
    fs::copy(source, copy).map(drop).with_context(|| format!("cannot copy {}", source.display()))
}
