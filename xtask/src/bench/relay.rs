//! What `debug connect` and `debug serve` add to a DAP round trip on loopback, alone and among many sessions.

use std::io::{BufRead, stdin, stdout};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::figures::{Column, Figure};
use super::latency::Latency;
use crate::peer::{self, Peer};

const ROUNDS: usize = 5000;
const SESSIONS: usize = 50;

pub(super) fn run(binary: &Path) -> Result<Column> {
    let xtask = std::env::current_exe()?;
    let adapter = format!("'{}' echo-adapter", xtask.display().to_string().replace('\'', r"'\''"));
    // The server's sessions run the echo adapter only, so a fixed token gives nothing away.
    let debug = |words: &[&str]| {
        Peer::start(
            Command::new(binary).arg("debug").args(words).env("PWSH_ANALYZER_TOKEN", "bench").stderr(Stdio::null()),
        )
    };
    let mut server = debug(&["serve", "--listen", "127.0.0.1:0", "--adapter", &adapter])?;
    let mut line = String::new();
    server.output.read_line(&mut line)?;
    let url = line.trim().strip_prefix("listening on ").context("debug serve did not start")?;

    let direct = round_trips(&mut [Peer::start(Command::new(&xtask).arg("echo-adapter"))?])?;
    let relayed = round_trips(&mut [debug(&["connect", url])?])?;
    let mut sessions = (0..SESSIONS).map(|_| debug(&["connect", url])).collect::<Result<Vec<_>>>()?;
    let among_many = round_trips(&mut sessions)?;
    let all_at_once = Latency::measure(ROUNDS / SESSIONS, || exchange(&mut sessions))?;

    let added = Latency { p50: relayed.p50 - direct.p50, p95: relayed.p95 - direct.p95 };
    let mut column = Column::new("on loopback".to_owned());
    for (name, latency) in [
        ("round trip, direct".to_owned(), direct),
        ("round trip, relayed".to_owned(), relayed),
        ("added by the relay".to_owned(), added),
        (format!("round trip, {SESSIONS} sessions open"), among_many),
        (format!("{SESSIONS} round trips at once"), all_at_once),
    ] {
        column.add(name, Figure::Latency(latency));
    }
    Ok(column)
}

/// The sessions take turns, after each has shown that it is up.
fn round_trips(sessions: &mut [Peer]) -> Result<Latency> {
    exchange(sessions)?;
    let mut turn = 0;
    Latency::measure(ROUNDS, || {
        turn = (turn + 1) % sessions.len();
        exchange(&mut sessions[turn..=turn])
    })
}

/// Sends a request in every session, then sees that each gets its own answer.
fn exchange(sessions: &mut [Peer]) -> Result<()> {
    let arguments = |session: &Peer| json!({"expression": "$tick", "frameId": session.child.id(), "context": "watch"});
    for session in sessions.iter_mut() {
        session.send(&json!({"seq": 1, "type": "request", "command": "evaluate", "arguments": arguments(session)}))?;
    }
    for session in sessions {
        let response = session.receive()?;
        ensure!(response["body"] == arguments(session), "a session got a wrong answer: {response}");
    }
    Ok(())
}

pub(crate) fn echo_adapter() -> Result<()> {
    while let Some(body) = peer::read(&mut stdin().lock())? {
        let request: Value = serde_json::from_slice(&body)?;
        let response = json!({
            "seq": request["seq"], "type": "response", "request_seq": request["seq"], "success": true,
            "command": request["command"], "body": request["arguments"],
        });
        peer::write(&mut stdout().lock(), &response)?;
    }
    Ok(())
}
