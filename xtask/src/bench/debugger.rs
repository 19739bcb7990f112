//! Our debug adapter with a real PowerShell: the time to the first stop, and that of a step.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::figures::{Column, Figure};
use super::latency::Latency;
use crate::peer::Peer;

const LAUNCHES: usize = 5;
const STEPS: usize = 200;
const SCRIPT: &str = "function Measure-Order([string]$Customer, [int]$Count) {
    $prices = 1..50; $options = @{ Tax = 0.2 }; $file = Get-Item $PSCommandPath; $day = Get-Date; $total = 0
    while ($true) {
        $line = [pscustomobject]@{ Customer = $Customer; Price = $prices[$total % 50] }
        $total += $line.Price * $Count
    }
}
Measure-Order Contoso 4
";

/// `None` without `pwsh`.
pub(super) fn run(binary: &Path) -> Result<Option<Column>> {
    let start_pwsh = || Command::new("pwsh").args(["-NoProfile", "-Command", "1"]).stdout(Stdio::null()).status();
    if start_pwsh().is_err() {
        eprintln!("skipped: the benchmark of the debugger needs pwsh on the PATH");
        return Ok(None);
    }
    let folder = tempfile::tempdir()?;
    let script = folder.path().join("orders.ps1");
    std::fs::write(&script, SCRIPT)?;

    // The two take turns, so that a busy machine slows both alike.
    let (mut starts, mut launches) = (Vec::new(), Vec::new());
    for _ in 0..LAUNCHES {
        let began = Instant::now();
        start_pwsh()?;
        starts.push(began.elapsed());
        let began = Instant::now();
        let mut editor = Editor::at_first_stop(binary, &script)?;
        launches.push(began.elapsed());
        editor.ask("disconnect", json!({}))?;
    }
    let [start, launch] = [starts, launches].map(|mut times| {
        times.sort();
        times[LAUNCHES / 2].as_secs_f64() * 1000.0
    });
    let mut editor = Editor::at_first_stop(binary, &script)?;
    let step = Latency::measure(STEPS, || editor.step())?;
    editor.ask("disconnect", json!({}))?;

    let mut column = Column::new("on this machine".to_owned());
    column.add("`pwsh -NoProfile -Command 1`", Figure::Milliseconds(start));
    column.add("launch to the first stop", Figure::Milliseconds(launch));
    column.add("added by the debugger", Figure::Milliseconds(launch - start));
    column.add("a step, with the stack and the local variables", Figure::Latency(step));
    Ok(Some(column))
}

struct Editor {
    adapter: Peer,
    seq: i64,
}

impl Editor {
    fn at_first_stop(binary: &Path, script: &Path) -> Result<Editor> {
        let mut editor = Editor { adapter: Peer::start(Command::new(binary).args(["debug", "adapter"]))?, seq: 0 };
        editor.ask("initialize", json!({}))?;
        editor.ask("launch", json!({"script": script}))?;
        editor.ask("setBreakpoints", json!({"source": {"path": script}, "breakpoints": [{"line": 4}]}))?;
        editor.ask("configurationDone", json!({}))?;
        editor.wait(|it| it["event"] == "stopped")?;
        Ok(editor)
    }

    fn step(&mut self) -> Result<()> {
        self.ask("next", json!({"threadId": 1}))?;
        self.wait(|it| it["event"] == "stopped")?;
        let stack = self.ask("stackTrace", json!({"threadId": 1}))?;
        let scopes = self.ask("scopes", json!({"frameId": stack["stackFrames"][0]["id"]}))?;
        let locals = self.ask("variables", json!({"variablesReference": scopes["scopes"][0]["variablesReference"]}))?;
        ensure!(locals["variables"].as_array().is_some_and(|it| it.len() == 8), "wrong variables: {locals}");
        Ok(())
    }

    fn ask(&mut self, command: &str, arguments: Value) -> Result<Value> {
        self.seq += 1;
        self.adapter.send(&json!({"seq": self.seq, "type": "request", "command": command, "arguments": arguments}))?;
        let mut response = self.wait(|it| it["type"] == "response")?;
        ensure!(response["success"] == true, "{command} failed: {}", response["message"]);
        Ok(response["body"].take())
    }

    fn wait(&mut self, wanted: impl Fn(&Value) -> bool) -> Result<Value> {
        loop {
            let message = self.adapter.receive()?;
            if wanted(&message) {
                return Ok(message);
            }
        }
    }
}
