//! Our debug adapter and a real PowerShell, locally and through the hub. Without `pwsh` these are skipped, except in CI.
#![cfg(target_os = "linux")]

/// A machine with these files, or else the end of the test.
macro_rules! machine {
    ($($name:expr => $text:expr),* $(,)?) => {
        match crate::machine::Machine::new(&[$(($name, $text)),*]) {
            Some(machine) => machine,
            None => return,
        }
    };
}

mod attach;
mod editor;
mod kills;
mod launch;
mod machine;
mod values;

/// The engine is source like the rest.
#[test]
fn our_own_powershell_is_formatted_and_has_no_finding() {
    for words in [&["format", "--check"][..], &["check"]] {
        let mut command = std::process::Command::new(machine::BINARY);
        command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../debug-bridge"));
        let output = command.args(words).args(["engine", "scripts"]).output().unwrap();
        assert!(output.status.success(), "{words:?}: {}", String::from_utf8_lossy(&output.stdout));
    }
}
