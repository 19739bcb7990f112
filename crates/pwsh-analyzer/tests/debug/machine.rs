//! A folder with scripts, and the programs started there. It is their home and temporary folder, so they see no others.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;

use crate::editor::Editor;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_pwsh-analyzer");
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

/// Runs each named script in a background runspace of that name.
const HOST: &str = r#"foreach ($name in $args) {
    $shell = [powershell]::Create()
    $shell.Runspace = [runspacefactory]::CreateRunspace()
    $shell.Runspace.Name = $name
    $shell.Runspace.Open()
    $null = $shell.AddCommand("$PSScriptRoot/$name.ps1").BeginInvoke()
}
Start-Sleep 3600
"#;

pub(crate) struct Machine {
    folder: TempDir,
    programs: Vec<Child>,
}

#[track_caller]
pub(crate) fn until(what: &str, mut holds: impl FnMut() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < PATIENCE, "{what}: not within {PATIENCE:?}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub(crate) fn kill(id: u32) {
    let _ = kill_process(Pid::from_raw(id as i32).unwrap(), Signal::KILL);
}

impl Machine {
    pub(crate) fn new(files: &[(&str, &str)]) -> Option<Machine> {
        if !std::env::split_paths(&std::env::var_os("PATH").unwrap()).any(|it| it.join("pwsh").is_file()) {
            assert!(std::env::var_os("CI").is_none(), "this test needs pwsh on the PATH");
            // Not `eprintln!`, which a test that passes does not show.
            std::io::Write::write_all(&mut std::io::stderr(), b"skipped: this test needs pwsh on the PATH\n").unwrap();
            return None;
        }
        let machine = Machine { folder: tempfile::tempdir().unwrap(), programs: Vec::new() };
        for (name, text) in files.iter().chain(&[("host.ps1", HOST)]) {
            std::fs::create_dir_all(machine.path(name).parent().unwrap()).unwrap();
            std::fs::write(machine.path(name), text).unwrap();
        }
        Some(machine)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub(crate) fn command(&self, program: &str, words: &[&str]) -> Command {
        let (mut command, folder) = (Command::new(program), self.folder.path());
        command.args(words).current_dir(folder).env("TMPDIR", folder).env("HOME", folder);
        command.env("POWERSHELL_TELEMETRY_OPTOUT", "1").env("POWERSHELL_UPDATECHECK", "Off");
        command.env("PWSH_ANALYZER_TOKEN", "s3cret").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        command
    }

    pub(crate) fn start(&mut self, command: &mut Command) -> u32 {
        self.programs.push(command.spawn().unwrap());
        self.programs.last().unwrap().id()
    }

    /// Its input stays open, as a terminal's does, so PowerShell's own debugger prompt would hold it.
    pub(crate) fn job(&mut self, words: &[&str]) -> u32 {
        self.start(self.command("pwsh", &["-NoProfile", "-File"]).args(words).stdout(Stdio::null()))
    }

    pub(crate) fn editor(&self) -> Editor {
        Editor::new(&mut self.command(BINARY, &["debug", "adapter"]), self.path(""))
    }

    /// Gives the server's process and URL.
    pub(crate) fn serve(&mut self) -> (u32, String) {
        let id = self.start(&mut self.command(BINARY, &["debug", "serve", "--listen", "127.0.0.1:0"]));
        let mut line = String::new();
        BufReader::new(self.programs.last_mut().unwrap().stdout.take().unwrap()).read_line(&mut line).unwrap();
        (id, line.trim().strip_prefix("listening on ").unwrap().to_owned())
    }

    /// An editor whose folder the server does not have.
    pub(crate) fn remote_editor(&self, url: &str) -> Editor {
        let map = format!("{}={}", self.path("copy").display(), self.path("").display());
        Editor::new(&mut self.command(BINARY, &["debug", "connect", url, "--map", &map]), self.path("copy"))
    }

    pub(crate) fn runspaces(&self, url: &str, id: u32) -> Vec<Value> {
        let words = ["debug", "processes", url, "--json", "--runspaces", &id.to_string()];
        let output = self.command(BINARY, &words).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// A process and its descendants.
    pub(crate) fn tree(&self, id: u32) -> Vec<u32> {
        let parent = |child: u32| {
            let status = std::fs::read_to_string(format!("/proc/{child}/status")).ok()?;
            status.lines().find_map(|it| it.strip_prefix("PPid:")?.trim().parse::<u32>().ok())
        };
        let children = self.processes().into_iter().filter(|&it| parent(it) == Some(id));
        [id].into_iter().chain(children.flat_map(|it| self.tree(it))).collect()
    }

    /// The live processes that were started here, directly or not.
    pub(crate) fn processes(&self) -> Vec<u32> {
        let home = format!("HOME={}", self.folder.path().display());
        let ids = std::fs::read_dir("/proc").unwrap().filter_map(|it| it.ok()?.file_name().to_str()?.parse().ok());
        let environment = |id: &u32| std::fs::read(format!("/proc/{id}/environ")).unwrap_or_default();
        ids.filter(|id| environment(id).split(|&byte| byte == 0).any(|it| it == home.as_bytes())).collect()
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.processes().into_iter().for_each(kill);
        for program in &mut self.programs {
            let _ = program.kill();
            let _ = program.wait();
        }
    }
}
