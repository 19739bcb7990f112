//! The language server as an editor sees it: the first load, each answer after a keystroke, and memory.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use super::figures::{Column, Figure};
use super::generate::LARGE_FILE;
use super::latency::Latency;
use super::workspace::Workspace;
use crate::peer::Peer;

const ROUNDS: usize = 200;

/// Places in the lines that are put into the open file: a line from the first, and a column.
const NUMBER: (usize, usize) = (0, 9);
const LOCAL: (usize, usize) = (1, 3);
const CALL: (usize, usize) = (2, 2);
/// A column past the end of a line stands for that end.
const ARGUMENT: (usize, usize) = (2, 1000);
const NEW_NAME: (usize, usize) = (3, 4);
const SHARED: (usize, usize) = (4, 3);

/// Its name, where a key is typed, and then the request and its place. No request means diagnostics.
type Row = (&'static str, (usize, usize), Option<&'static str>, (usize, usize));

/// A digit changes nothing that another file can see. A letter of a command's name changes the call graph.
pub(super) const EVERYDAY: &[Row] = &[
    ("diagnostics", NUMBER, None, NUMBER),
    ("diagnostics, typing a command's name", NEW_NAME, None, NUMBER),
    ("completion of a variable", NUMBER, Some("completion"), LOCAL),
    ("completion of a parameter", NUMBER, Some("completion"), ARGUMENT),
    ("completion of a command, typing it", NEW_NAME, Some("completion"), NEW_NAME),
    ("hover over a variable", NUMBER, Some("hover"), LOCAL),
    ("hover over a function", NUMBER, Some("hover"), CALL),
    ("semantic tokens", NUMBER, Some("semanticTokens/full"), LOCAL),
    ("formatting", NUMBER, Some("formatting"), LOCAL),
    ("rename of a local", NUMBER, Some("rename"), LOCAL),
    ("references of the most called function", NUMBER, Some("references"), CALL),
    ("rename of the most called function", NUMBER, Some("rename"), CALL),
];

/// For workspaces that share a variable `$shared`.
pub(super) const HARD: &[Row] = &[
    ("diagnostics", NUMBER, None, NUMBER),
    ("rename of a local", NUMBER, Some("rename"), LOCAL),
    ("references of the most called function", NUMBER, Some("references"), CALL),
    ("references of the shared variable", NUMBER, Some("references"), SHARED),
];

pub(super) fn run(binary: &Path, workspace: &Workspace, rows: &[Row], column: &mut Column) -> Result<()> {
    let function = most_called(workspace).context("the workspace has no function that is called")?;
    let candidates = workspace.scripts.iter().filter(|it| it.0.extension().is_some_and(|it| it == "ps1"));
    let (path, text) =
        candidates.min_by_key(|it| it.1.len().abs_diff(LARGE_FILE)).context("the workspace has no .ps1 file")?;
    let (before, after) = text.split_at(text.find("    process {").map_or(text.len(), |it| it + "    process {".len()));
    let text = format!("{before}\n$probe = 100000\n$probe\n{function} -M\nGet-100000\n$shared\n{after}");

    let start = Instant::now();
    let mut editor = Editor::start(binary, &workspace.root, path, &text, before.matches('\n').count() + 1)?;
    let places = editor.ask("references", CALL)?;
    let cold = start.elapsed().as_secs_f64() * 1000.0;
    let files = places.as_array().into_iter().flatten().map(|it| it["uri"].as_str()).collect::<BTreeSet<_>>().len();
    column.add("cold start to first references", Figure::Milliseconds(cold));
    column.add("size of the open file", Figure::Amount(text.len() as f64 / 1000.0, "KB"));
    column.add("files that name the most called function", Figure::Amount(files as f64, "files"));
    for &(name, typed, method, place) in rows {
        let latency = Latency::measure(ROUNDS, || {
            editor.type_at(typed)?;
            match method {
                Some(method) => editor.ask(method, place).map(drop),
                None => editor.diagnostics(),
            }
        })?;
        column.add(name, Figure::Latency(latency));
    }
    if rows == EVERYDAY {
        code_actions(&mut editor, &text, column)?;
        beside_closed_files(&mut editor, column)?;
    }
    // Only Linux tells.
    let status = std::fs::read_to_string(format!("/proc/{}/status", editor.peer.child.id())).unwrap_or_default();
    for (name, key) in [("resident memory", "VmRSS:"), ("peak memory", "VmHWM:")] {
        if let Some(size) =
            status.lines().find_map(|it| it.strip_prefix(key)?.split_whitespace().next()?.parse::<f64>().ok())
        {
            column.add(name, Figure::Amount(size * 1024.0 / 1e6, "MB"));
        }
    }
    Ok(())
}

/// An editor asks at each move of the cursor: here to the first word of each line of code in turn, and then over the line.
fn code_actions(editor: &mut Editor, text: &str, column: &mut Column) -> Result<()> {
    let is_code = |line: &str| line.trim_start().starts_with(|it: char| it == '$' || it.is_alphabetic());
    let lines: Vec<_> = text.lines().enumerate().skip(editor.first_line).filter(|it| is_code(it.1)).collect();
    for (name, selects) in [("code actions, at a cursor", false), ("code actions, for a selected line", true)] {
        let (mut lines, mut offered) = (lines.iter().step_by(lines.len().div_ceil(ROUNDS)).cycle(), 0);
        let latency = Latency::measure(ROUNDS, || {
            let &(line, text) = lines.next().context("the file has no code")?;
            let start =
                json!({"line": line, "character": text.len() - text.trim_start().len() + usize::from(!selects)});
            let end = if selects { json!({"line": line + 1, "character": 0}) } else { start.clone() };
            let params = json!({"textDocument": {"uri": editor.uri}, "range": {"start": start, "end": end}, "context": {"diagnostics": []}});
            offered += editor.request("textDocument/codeAction", params)?.to_string().matches("refactor.").count();
            Ok(())
        })?;
        ensure!(offered > 0, "no refactoring was offered");
        column.add(name, Figure::Latency(latency));
    }
    Ok(())
}

/// Keys are typed for as long as the first request for the whole workspace's diagnostics runs.
fn beside_closed_files(editor: &mut Editor, column: &mut Column) -> Result<()> {
    let params = json!({"previousResultIds": []});
    editor.peer.send(&json!({"jsonrpc": "2.0", "id": "all", "method": "workspace/diagnostic", "params": params}))?;
    let (mut times, mut is_answered) = (Vec::new(), false);
    while !is_answered {
        std::thread::sleep(std::time::Duration::from_millis(10));
        let start = Instant::now();
        editor.type_at(NUMBER)?;
        loop {
            let message = editor.peer.receive()?;
            ensure!(message["error"].is_null(), "workspace/diagnostic failed: {}", message["error"]);
            is_answered |= message["id"] == "all";
            if message["params"]["version"] == editor.version {
                break times.push(start.elapsed().as_secs_f64() * 1000.0);
            }
        }
    }
    column.add("diagnostics, while closed files are checked", Figure::Latency(Latency::of(times)));
    Ok(())
}

/// The function whose name stands in the most files, by a search of the text.
pub(super) fn most_called(workspace: &Workspace) -> Option<&str> {
    let mut counts = BTreeMap::<&str, usize>::new();
    for (_, text) in &workspace.scripts {
        let defined = text.lines().filter_map(|it| it.strip_prefix("function ")?.split([' ', '(', '{']).next());
        counts.extend(defined.filter(|it| it.contains('-')).map(|it| (it, 0)));
    }
    for (_, text) in &workspace.scripts {
        let words: BTreeSet<_> = text.split_whitespace().filter(|it| counts.contains_key(it)).collect();
        words.into_iter().for_each(|it| *counts.entry(it).or_default() += 1);
    }
    counts.into_iter().max_by_key(|it| it.1).map(|it| it.0)
}

struct Editor {
    peer: Peer,
    uri: String,
    first_line: usize,
    version: u32,
}

impl Editor {
    fn start(binary: &Path, root: &Path, path: &Path, text: &str, first_line: usize) -> Result<Editor> {
        let uri = |path: &Path| {
            format!(
                "file:///{}",
                path.display().to_string().replace('\\', "/").replace('%', "%25").trim_start_matches('/')
            )
        };
        let peer = Peer::start(Command::new(binary).arg("server").stderr(Stdio::null()))?;
        let mut editor = Editor { peer, uri: uri(path), first_line, version: 0 };
        let edits = json!({"documentChanges": true, "changeAnnotationSupport": {}});
        let rename = json!({"honorsChangeAnnotations": true});
        let actions = json!({"resolveSupport": {"properties": ["edit"]}, "disabledSupport": true});
        let capabilities =
            json!({"workspace": {"workspaceEdit": edits}, "textDocument": {"rename": rename, "codeAction": actions}});
        editor.request("initialize", json!({"rootUri": uri(root), "capabilities": capabilities}))?;
        editor.notify("initialized", json!({}))?;
        let item = json!({"uri": editor.uri, "languageId": "powershell", "version": 0, "text": text});
        editor.notify("textDocument/didOpen", json!({"textDocument": item}))?;
        Ok(editor)
    }

    fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        self.peer.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}))
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        self.peer.send(&json!({"jsonrpc": "2.0", "id": self.version, "method": method, "params": params}))?;
        loop {
            let mut message = self.peer.receive()?;
            match (&message["id"], &message["error"]) {
                (Value::Null, _) => {}
                (_, Value::Null) => return Ok(message["result"].take()),
                (_, error) => bail!("{method} failed: {error}"),
            }
        }
    }

    fn position(&self, (line, column): (usize, usize)) -> Value {
        json!({"line": self.first_line + line, "character": column})
    }

    /// An empty answer is an error, because it would be timed as a fast one.
    fn ask(&mut self, method: &str, place: (usize, usize)) -> Result<Value> {
        let params = json!({
            "textDocument": {"uri": self.uri}, "position": self.position(place), "newName": "Renamed",
            "context": {"includeDeclaration": true, "triggerKind": 1}, "options": {"tabSize": 4, "insertSpaces": true},
        });
        let answer = self.request(&format!("textDocument/{method}"), params)?;
        ensure!(!answer.is_null() && answer != json!([]) && answer["items"] != json!([]), "{method} found nothing");
        Ok(answer)
    }

    /// Overwrites six digits, so that each text is new.
    fn type_at(&mut self, (line, column): (usize, usize)) -> Result<()> {
        self.version += 1;
        let range = json!({"start": self.position((line, column)), "end": self.position((line, column + 6))});
        let changes = json!([{"range": range, "text": (100_000 + self.version).to_string()}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": changes}),
        )
    }

    fn diagnostics(&mut self) -> Result<()> {
        while self.peer.receive()?["params"]["version"] != self.version {}
        Ok(())
    }
}
