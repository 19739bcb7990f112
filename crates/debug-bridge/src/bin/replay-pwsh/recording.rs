//! Answers requests from the sessions in `test_data/debug`.

use serde_json::{Value, json};

const LAUNCH: &str = include_str!("../../../../../test_data/debug/launch.jsonl");
const ATTACH: &str = include_str!("../../../../../test_data/debug/attach.jsonl");
const ERRORS: &str = include_str!("../../../../../test_data/debug/errors.jsonl");
const RUNSPACES: &str = include_str!("../../../../../test_data/debug/runspaces.jsonl");
/// The process that had ended when the recordings were made.
const ENDED: u64 = 4343;

fn records(recording: &str) -> Vec<Value> {
    recording.lines().map(|line| serde_json::from_str(line).expect("a recording is JSON")).collect()
}

pub(crate) fn runspaces(process_id: &str) -> Result<String, String> {
    let printed = |key| records(RUNSPACES).iter().filter_map(|record| record[key].as_str()).collect();
    if process_id.parse() == Ok(ENDED) { Err(printed("stderr")) } else { Ok(printed("stdout")) }
}

/// A recorded request, and the records up to the next one.
struct Exchange {
    request: Value,
    replies: Vec<Value>,
    is_played: bool,
}

pub(crate) struct Player {
    exchanges: Vec<Exchange>,
    seq: u64,
}

fn exchanges(recording: &str) -> Vec<Exchange> {
    let records = records(recording);
    let runs = records.chunk_by(|_, next| next["client"].is_null()).filter(|run| !run[0]["client"].is_null());
    runs.map(|run| Exchange { request: run[0]["client"].clone(), replies: run[1..].to_vec(), is_played: false })
        .collect()
}

/// Editors add arguments of their own, so only those count that change the answer.
fn asks_the_same(recorded: &Value, request: &Value) -> bool {
    let deciding = ["script", "source/path", "breakpoints/0/line", "variablesReference", "expression", "startFrame"];
    recorded["command"] == request["command"]
        && deciding.iter().all(|name| {
            let argument = |it: &Value| it.pointer(&format!("/arguments/{name}")).filter(|it| **it != 0).cloned();
            argument(recorded) == argument(request)
        })
}

impl Player {
    pub(crate) fn new() -> Player {
        Player { exchanges: exchanges(LAUNCH), seq: 0 }
    }

    pub(crate) fn answer(&mut self, request: &Value) -> Vec<Value> {
        if request["command"] == "attach" {
            self.exchanges = exchanges(if request["arguments"]["processId"] == ENDED { ERRORS } else { ATTACH });
        }
        // An editor may ask twice, and the stack stays the same until the script moves on.
        let moves_on =
            |it: &Exchange| ["continue", "next", "stepIn", "stepOut"].iter().any(|name| it.request["command"] == *name);
        let next_move = self.exchanges.iter().position(|it| !it.is_played && moves_on(it));
        let end = next_move.filter(|_| request["command"] == "stackTrace").unwrap_or(self.exchanges.len());
        let mut fitting: Vec<_> =
            self.exchanges[..end].iter_mut().filter(|it| asks_the_same(&it.request, request)).collect();
        let turn = fitting.iter().position(|it| !it.is_played).unwrap_or(fitting.len().saturating_sub(1));
        let mut replies = match fitting.get_mut(turn) {
            Some(exchange) => {
                exchange.is_played = true;
                exchange.replies.clone()
            }
            None => vec![json!({"adapter": unrecorded(request)})],
        };
        for message in replies.iter_mut().filter_map(|record| record.get_mut("adapter")) {
            self.seq += 1;
            message["seq"] = self.seq.into();
            if message["type"] == "response" {
                message["request_seq"] = request["seq"].clone();
            }
        }
        replies
    }
}

fn unrecorded(request: &Value) -> Value {
    let command = request["command"].as_str().unwrap_or_default();
    // Editors clear each kind of breakpoint as a session starts.
    if command.ends_with("Breakpoints") && request["arguments"]["breakpoints"][0].is_null() {
        return json!({"type": "response", "command": command, "success": true, "body": {"breakpoints": []}});
    }
    // VS Code asks for the frames below the first, and the recordings have all of them in one answer.
    if command == "stackTrace" {
        return json!({"type": "response", "command": command, "success": true, "body": {"stackFrames": []}});
    }
    json!({"type": "response", "command": command, "success": false, "message": format!("this {command} was not recorded")})
}
