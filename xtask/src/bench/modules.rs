//! What installed modules cost the server before they are used, and when one is.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::figures::{Column, Figure};
use super::generate;
use crate::peer::Peer;

const MODULES: usize = 300;
const COMMANDS: usize = 100;
const BYTES: usize = 1_000_000_000;
/// Each of so many modules exports by a wildcard, so that its script is read for the names.
const WILDCARD_EVERY: usize = 10;
const RUNS: usize = 9;
const LONGEST_SEARCH: Duration = Duration::from_secs(120);

/// A line for a built-in command, one of a module with a list, and the last that is found.
const SCRIPT: &str = "Get-ChildItem\nGet-M1Thing0\nGet-M290Thing0\n";

pub(super) fn run(binary: &Path) -> Result<Vec<Column>> {
    let folder = tempfile::tempdir()?;
    let [work, none, many] = ["work", "none", "many"].map(|it| folder.path().join(it));
    fs::create_dir(&work)?;
    generate::module(&work, 1_000_000)?;
    fs::write(work.join("probe.ps1"), SCRIPT)?;
    (0..MODULES).try_for_each(|it| install(&many, it))?;

    // In turns, so that a busy machine slows both alike.
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..RUNS {
        for (modules, times) in [&none, &many].into_iter().zip(&mut times) {
            let start = Instant::now();
            let mut server = Server::start(binary, &work, modules)?;
            ensure!(server.hover(0)?.contains("Get-ChildItem"), "hover found nothing");
            times.push(start.elapsed());
        }
    }
    let mut columns = Vec::new();
    let titles = [format!("{MODULES} modules, {} commands, 1 GB", MODULES * COMMANDS), "none".to_owned()];
    for ((title, modules), mut times) in titles.into_iter().zip([&many, &none]).zip(times.into_iter().rev()) {
        let mut column = Column::new(title);
        times.sort();
        column.add("start to the first answer", milliseconds(times[RUNS / 2]));
        let (start, mut server) = (Instant::now(), Server::start(binary, &work, modules)?);
        server.hover(0)?;
        // A rename's refusal names the module, and reads none of its scripts.
        for (line, name) in [(1, "start to the names in manifests"), (2, "start to the names behind wildcards")] {
            while modules == &many && !server.ask("rename", line)?["error"].to_string().contains("installed module") {
                ensure!(start.elapsed() < LONGEST_SEARCH, "the modules were not found");
                std::thread::sleep(Duration::from_millis(5));
            }
            (modules == &many).then(|| column.add(name, milliseconds(start.elapsed())));
        }
        server.ask("rename", 1)?;
        server.memory().into_iter().for_each(|it| column.add("resident memory, with none used", it));
        if modules == &many {
            let start = Instant::now();
            ensure!(server.hover(1)?.contains("-Name"), "hover found no installed command");
            column.add("first hover on a module's command", milliseconds(start.elapsed()));
            server.memory().into_iter().for_each(|it| column.add("resident memory, with one used", it));
        }
        columns.push(column);
    }
    Ok(columns)
}

fn milliseconds(time: Duration) -> Figure {
    Figure::Milliseconds(time.as_secs_f64() * 1000.0)
}

fn install(modules: &Path, number: usize) -> Result<()> {
    let folder = modules.join(format!("M{number}/1.0.0"));
    fs::create_dir_all(&folder)?;
    let names: Vec<_> = (0..COMMANDS).map(|it| format!("Get-M{number}Thing{it}")).collect();
    let exported = if number.is_multiple_of(WILDCARD_EVERY) { "*".to_owned() } else { names.join("', '") };
    let manifest = format!("@{{ ModuleVersion = '1.0.0'; RootModule = 'M.psm1'; FunctionsToExport = '{exported}' }}");
    fs::write(folder.join(format!("M{number}.psd1")), manifest)?;
    let line = "    if ($Name) { Write-Verbose \"Looking for $Name among the things of this module\" }\n";
    let body = line.repeat(BYTES / MODULES / COMMANDS / line.len());
    let functions: String = names.iter().map(|it| format!("function {it} {{\n    param($Name)\n{body}}}\n")).collect();
    Ok(fs::write(folder.join("M.psm1"), functions)?)
}

struct Server {
    peer: Peer,
    uri: String,
}

impl Server {
    fn start(binary: &Path, root: &Path, modules: &Path) -> Result<Server> {
        let peer = Peer::start(Command::new(binary).arg("server").env("PSModulePath", modules).stderr(Stdio::null()))?;
        let root = format!("file:///{}", root.display().to_string().replace('\\', "/").trim_start_matches('/'));
        let mut server = Server { peer, uri: format!("{root}/probe.ps1") };
        server.request("initialize", json!({"rootUri": root, "capabilities": {}}))?;
        server.peer.send(&json!({"jsonrpc": "2.0", "method": "initialized", "params": {}}))?;
        Ok(server)
    }

    /// The whole response.
    fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        self.peer.send(&json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}))?;
        loop {
            let message = self.peer.receive()?;
            if message["method"].is_null() {
                return Ok(message);
            }
        }
    }

    fn ask(&mut self, method: &str, line: usize) -> Result<Value> {
        let position = json!({"line": line, "character": 2});
        let params = json!({"textDocument": {"uri": self.uri}, "position": position, "newName": "Get-Other"});
        self.request(&format!("textDocument/{method}"), params)
    }

    fn hover(&mut self, line: usize) -> Result<String> {
        Ok(self.ask("hover", line)?["result"].to_string())
    }

    /// Only Linux tells.
    fn memory(&self) -> Option<Figure> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.peer.child.id())).ok()?;
        let size: f64 =
            status.lines().find_map(|it| it.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok())?;
        Some(Figure::Amount(size * 1024.0 / 1e6, "MB"))
    }
}
