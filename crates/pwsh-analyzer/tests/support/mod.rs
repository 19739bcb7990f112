//! A folder of files, and the command line in it.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

pub(crate) fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
        fs::write(root.path().join(name), bytes).unwrap();
    }
    root
}

pub(crate) fn read(root: &TempDir, name: &str) -> Vec<u8> {
    fs::read(root.path().join(name)).unwrap()
}

/// The exit code, the results and the messages.
pub(crate) fn run(root: &TempDir, line: &str) -> (i32, Vec<u8>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pwsh-analyzer"));
    let output = command.args(line.split(' ')).current_dir(root.path()).env("NO_COLOR", "1").output().unwrap();
    (output.status.code().unwrap(), output.stdout, String::from_utf8(output.stderr).unwrap())
}
