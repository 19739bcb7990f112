//! A DAP client. It holds the adapter to the protocol's numbering, and to one `terminated`.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, channel};
use std::time::Instant;

use serde_json::{Value, json};

use crate::machine::PATIENCE;

pub(crate) struct Editor {
    pub(crate) program: Child,
    pub(crate) folder: PathBuf,
    pub(crate) output: String,
    pub(crate) frames: Vec<Value>,
    inbox: Receiver<Value>,
    unread: Vec<Value>,
    sent: i64,
    received: i64,
    has_terminated: bool,
}

fn read(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    input.read_line(&mut header).ok()?;
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse::<usize>().ok()? + "\r\n".len()];
    Read::read_exact(input, &mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

impl Editor {
    pub(crate) fn new(command: &mut Command, folder: PathBuf) -> Editor {
        let mut program = command.spawn().unwrap();
        let mut input = BufReader::new(program.stdout.take().unwrap());
        let (deliver, inbox) = channel();
        std::thread::spawn(move || std::iter::from_fn(|| read(&mut input)).try_for_each(|it| deliver.send(it)));
        let (output, frames, unread) = Default::default();
        let mut editor =
            Editor { program, folder, output, frames, inbox, unread, sent: 0, received: 0, has_terminated: false };
        editor.ask("initialize", json!({"adapterID": "pwsh-analyzer"}));
        editor
    }

    pub(crate) fn send(&mut self, command: &str, arguments: Value) -> i64 {
        self.sent += 1;
        let body = json!({"seq": self.sent, "type": "request", "command": command, "arguments": arguments}).to_string();
        write!(self.program.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        self.sent
    }

    pub(crate) fn take_before(&mut self, deadline: Instant, wanted: impl Fn(&Value) -> bool) -> Option<Value> {
        loop {
            if let Some(index) = self.unread.iter().position(&wanted) {
                return Some(self.unread.remove(index));
            }
            let message = self.inbox.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok()?;
            self.received += 1;
            assert_eq!(message["seq"], self.received, "{message}");
            if message["event"] == "terminated" {
                assert!(!std::mem::replace(&mut self.has_terminated, true), "a second `terminated`");
            }
            if message["event"] == "output" {
                self.output += message["body"]["output"].as_str().unwrap();
            }
            self.unread.push(message);
        }
    }

    #[track_caller]
    pub(crate) fn take(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        let Some(message) = self.take_before(Instant::now() + PATIENCE, wanted) else {
            panic!("the message did not come; there were {:?}", self.unread)
        };
        message
    }

    /// The response's body, or else its message.
    #[track_caller]
    pub(crate) fn try_ask(&mut self, command: &str, arguments: Value) -> Result<Value, String> {
        let seq = self.send(command, arguments);
        let mut response = self.take(|it| it["request_seq"] == seq);
        if response["success"] == true { Ok(response["body"].take()) } else { Err(text(&response["message"])) }
    }

    #[track_caller]
    pub(crate) fn ask(&mut self, command: &str, arguments: Value) -> Value {
        self.try_ask(command, arguments).unwrap()
    }

    #[track_caller]
    pub(crate) fn begin(&mut self, command: &str, arguments: Value) {
        self.ask(command, arguments);
        self.take(|it| it["event"] == "initialized");
    }

    /// Launches `main.ps1` with these breakpoints in it.
    #[track_caller]
    pub(crate) fn launch(&mut self, points: Value) -> Vec<Value> {
        self.begin("launch", json!({"script": self.folder.join("main.ps1")}));
        let set = self.break_at("main.ps1", points);
        self.go("configurationDone");
        set
    }

    #[track_caller]
    pub(crate) fn break_at(&mut self, name: &str, points: Value) -> Vec<Value> {
        let points = list(&points).into_iter().map(|it| if it.is_number() { json!({"line": it}) } else { it });
        let arguments = json!({"source": {"path": self.folder.join(name)}, "breakpoints": points.collect::<Value>()});
        list(&self.ask("setBreakpoints", arguments)["breakpoints"])
    }

    #[track_caller]
    pub(crate) fn go(&mut self, command: &str) {
        self.ask(command, json!({"threadId": 1}));
    }

    /// The next stop, as `reason at file:line`.
    #[track_caller]
    pub(crate) fn stop(&mut self) -> String {
        let event = self.take(|it| it["event"] == "stopped" || it["event"] == "terminated");
        assert_eq!(event["event"], "stopped", "{}", self.output);
        self.frames = list(&self.ask("stackTrace", json!({"threadId": 1}))["stackFrames"]);
        let (source, line) = (&self.frames[0]["source"], &self.frames[0]["line"]);
        let name = source["path"].as_str().map_or(source["name"].as_str().unwrap(), |path| {
            std::path::Path::new(path).strip_prefix(&self.folder).unwrap().to_str().unwrap()
        });
        let detail = event["body"]["text"].as_str().map(|it| format!(": {it}")).unwrap_or_default();
        format!("{} at {name}:{line}{detail}", text(&event["body"]["reason"]))
    }

    #[track_caller]
    pub(crate) fn then(&mut self, command: &str) -> String {
        self.go(command);
        self.stop()
    }

    /// Waits for the end, with no stop before it, and gives all the output.
    #[track_caller]
    pub(crate) fn end(&mut self) -> String {
        let event = self.take(|it| it["event"] == "stopped" || it["event"] == "terminated");
        assert_eq!(event["event"], "terminated", "{event} {}", self.output);
        self.output.clone()
    }

    #[track_caller]
    pub(crate) fn evaluate(&mut self, context: &str, frame: usize, expression: &str) -> Result<String, String> {
        let arguments = json!({"expression": expression, "frameId": self.frames[frame]["id"], "context": context});
        self.try_ask("evaluate", arguments).map(|it| text(&it["result"]))
    }

    #[track_caller]
    pub(crate) fn watch(&mut self, expression: &str) -> String {
        self.evaluate("watch", 0, expression).unwrap()
    }

    #[track_caller]
    pub(crate) fn members(&mut self, parent: &Value) -> Vec<Value> {
        list(&self.ask("variables", json!({"variablesReference": parent["variablesReference"]}))["variables"])
    }

    /// Follows names, from that of a scope.
    #[track_caller]
    pub(crate) fn find(&mut self, frame: usize, names: &[&str]) -> Value {
        let mut items = list(&self.ask("scopes", json!({"frameId": self.frames[frame]["id"]}))["scopes"]);
        let named = |items: &[Value], name: &str| {
            items.iter().find(|it| it["name"] == name).unwrap_or_else(|| panic!("no {name} in {items:?}")).clone()
        };
        let (last, way) = names.split_last().unwrap();
        for name in way {
            items = self.members(&named(&items, name));
        }
        named(&items, last)
    }

    /// The members of what `names` leads to, as `name = value` lines.
    #[track_caller]
    pub(crate) fn show(&mut self, frame: usize, names: &[&str]) -> Vec<String> {
        let parent = self.find(frame, names);
        self.members(&parent).iter().map(|it| format!("{} = {}", text(&it["name"]), text(&it["value"]))).collect()
    }

    #[track_caller]
    pub(crate) fn assign(&mut self, frame: usize, names: &[&str], value: &str) -> Result<String, String> {
        let (name, way) = names.split_last().unwrap();
        let parent = self.find(frame, way)["variablesReference"].take();
        let arguments = json!({"variablesReference": parent, "name": name, "value": value});
        self.try_ask("setVariable", arguments).map(|it| text(&it["value"]))
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.program.stdin = None;
        let _ = self.program.wait();
    }
}

pub(crate) fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

fn list(value: &Value) -> Vec<Value> {
    value.as_array().unwrap().clone()
}

#[track_caller]
pub(crate) fn has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in {text:?}");
    }
}
