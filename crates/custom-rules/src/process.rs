//! One PowerShell that runs `runner/Runner.ps1`.

use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use serde::Deserialize;

/// The runner travels in the environment: no file is written, and no execution policy applies to it.
const VARIABLE: &str = "PWSH_ANALYZER_RUNNER";
const PROGRAMS: &[&str] = if cfg!(windows) { &["pwsh", "powershell"] } else { &["pwsh"] };

#[derive(Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
pub(crate) enum Event {
    Ready {
        rules: Vec<String>,
    },
    Finding(Record),
    Error {
        message: String,
    },
    /// The script is parsed, or the next rule has run.
    Done,
}

/// A place is a line and a column in UTF-16 units, from 1, of its start and of its end.
#[derive(Deserialize)]
pub(crate) struct Record {
    pub(crate) rule: String,
    pub(crate) message: String,
    pub(crate) severity: String,
    pub(crate) id: String,
    pub(crate) place: Option<[i64; 4]>,
    pub(crate) replaced: Option<[i64; 4]>,
    pub(crate) replacement: String,
}

pub(crate) struct Process {
    child: Child,
    requests: Sender<String>,
    events: Receiver<Event>,
}

impl Process {
    pub(crate) fn start() -> Result<Self, String> {
        let spawn = |program: &&str| {
            Command::new(program)
                .args(["-NoLogo", "-NoProfile", "-NonInteractive", "-Command"])
                .arg(format!("& ([scriptblock]::Create($env:{VARIABLE}))"))
                .env(VARIABLE, include_str!("../runner/Runner.ps1"))
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
        };
        let started =
            PROGRAMS.iter().map(spawn).find(|it| !it.as_ref().is_err_and(|it| it.kind() == ErrorKind::NotFound));
        let started = started.ok_or("custom rules need PowerShell, and there is no `pwsh` on the PATH")?;
        let mut child = started.map_err(|it| format!("PowerShell cannot be started for the custom rules: {it}"))?;
        let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let ((requests, unsent), (received, events)) =
            (crossbeam_channel::unbounded(), crossbeam_channel::bounded(1024));
        // Each pipe has a thread, so that nothing that a rule does can block the caller past its deadline.
        std::thread::spawn(move || unsent.iter().try_for_each(|it: String| input.write_all(it.as_bytes())));
        std::thread::spawn(move || {
            let lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            let read = |line: Vec<u8>| {
                let json = String::from_utf8_lossy(line.strip_prefix(b"\0{").map(|_| &line[1..])?).into_owned();
                Some(serde_json::from_str(&json).unwrap_or_else(|it| Event::Error { message: it.to_string() }))
            };
            lines.filter_map(read).try_for_each(|it| received.send(it).ok())
        });
        Ok(Self { child, requests, events })
    }

    /// If the process has ended, the next [`receive`](Self::receive) says so.
    pub(crate) fn send(&self, request: &serde_json::Value) {
        let _ = self.requests.send(format!("{request}\n"));
    }

    pub(crate) fn receive(&self, deadline: Instant) -> Result<Event, RecvTimeoutError> {
        if Instant::now() > deadline { Err(RecvTimeoutError::Timeout) } else { self.events.recv_deadline(deadline) }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
