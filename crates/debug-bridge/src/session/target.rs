//! Follows the messages of a session, to know what it would take to leave the debugged process running.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::Result;
use crate::dap::{self, Head};
use crate::turns::{Claim, Turns};

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Idle,
    Launched,
    /// The `attach` with this number has no response yet.
    Attaching(i64),
    Attached,
    /// The adapter was told to `disconnect`.
    Dismissed,
}

#[derive(Default)]
pub(super) struct Target {
    phase: Phase,
    claim: Option<Claim>,
    /// The arguments of `initialize` and `attach`, to repeat to a new adapter.
    pub(super) initialize: Value,
    pub(super) attach: Value,
    /// For each kind and source of breakpoints that were ever set, the request that clears them.
    clearing: BTreeMap<String, (String, Value)>,
    stopped: BTreeSet<i64>,
    /// The last request that resumed a thread, and the thread. If it fails, the thread is still stopped.
    resuming: Option<(i64, i64)>,
}

impl Target {
    pub(super) fn is_attached(&self) -> bool {
        matches!(self.phase, Phase::Attaching(_) | Phase::Attached)
    }

    pub(super) fn is_attaching(&self) -> bool {
        matches!(self.phase, Phase::Attaching(_))
    }

    pub(super) fn is_launched(&self) -> bool {
        self.phase == Phase::Launched
    }

    pub(super) fn is_dismissed(&self) -> bool {
        self.phase == Phase::Dismissed
    }

    pub(super) fn is_stopped(&self) -> bool {
        !self.stopped.is_empty()
    }

    pub(super) fn take_stopped(&mut self) -> BTreeSet<i64> {
        std::mem::take(&mut self.stopped)
    }

    pub(super) fn clearing_requests(&self) -> Vec<(String, Value)> {
        self.clearing.values().cloned().collect()
    }

    /// Reserves the process that the arguments of an `attach` name, if they name one by id.
    pub(super) fn claim(&mut self, turns: &Turns, arguments: &Value) -> Result<()> {
        if self.is_attached() {
            return Err("this session is attached already".to_owned());
        }
        let id = &arguments["processId"];
        let id = id.as_u64().or_else(|| id.as_str()?.trim().parse().ok());
        if let Some(id) = id.and_then(|id| u32::try_from(id).ok()).filter(|&id| id != 0) {
            let taken = || format!("another session is attached to process {id}, which serves one debugger at a time");
            self.claim = Some(turns.claim(id).ok_or_else(taken)?);
        }
        Ok(())
    }

    /// For an adapter that has left the process's pipe, and stays attached.
    pub(super) fn end_turn(&mut self) {
        self.claim = None;
    }

    /// Waits until the claimed process is free of queries.
    pub(super) fn turn(&self) -> impl Future<Output = ()> + use<> {
        let turn = self.claim.as_ref().map(Claim::turn);
        async {
            if let Some(turn) = turn {
                turn.await;
            }
        }
    }

    /// Stops waiting for the response to `attach`. Unless the target has shown life, there is nothing to release.
    pub(super) fn abandon_attach(&mut self) {
        if self.is_stopped() {
            self.phase = Phase::Attached;
        } else {
            self.let_go();
        }
    }

    pub(super) fn dismiss(&mut self) {
        self.phase = Phase::Dismissed;
    }

    fn let_go(&mut self) {
        if !self.is_dismissed() {
            self.phase = Phase::Idle;
        }
        self.claim = None;
        self.stopped.clear();
    }

    pub(super) fn note_request(&mut self, seq: i64, command: &str, message: &str) {
        let arguments = || dap::field(message, "arguments");
        match command {
            "initialize" => self.initialize = arguments(),
            "attach" => (self.phase, self.attach) = (Phase::Attaching(seq), arguments()),
            "launch" if !self.is_attached() => self.phase = Phase::Launched,
            "disconnect" => self.dismiss(),
            "setBreakpoints" | "setFunctionBreakpoints" | "setDataBreakpoints" | "setInstructionBreakpoints" => {
                self.note_breakpoints(command, "breakpoints", &arguments());
            }
            "setExceptionBreakpoints" => self.note_breakpoints(command, "filters", &arguments()),
            "continue" | "next" | "stepIn" | "stepOut" => {
                let thread = thread(&arguments());
                if self.stopped.remove(&thread) {
                    self.resuming = Some((seq, thread));
                }
            }
            _ => {}
        }
    }

    /// A client's own clearing is not trusted: it may have failed, or still be on its way.
    fn note_breakpoints(&mut self, command: &str, list: &str, arguments: &Value) {
        if [list, "lines"].iter().all(|key| arguments[key].as_array().is_none_or(Vec::is_empty)) {
            return;
        }
        let source = &arguments["source"];
        let mut cleared = json!({list: []});
        if !source.is_null() {
            cleared["source"] = source.clone();
        }
        let key = format!("{command} {} {}", source["path"], source["sourceReference"]);
        self.clearing.insert(key, (command.to_owned(), cleared));
    }

    pub(super) fn note_reply(&mut self, head: &Head, message: &str) {
        if let Some(seq) = head.answers() {
            if self.phase == Phase::Attaching(seq) {
                if head.succeeded() { self.phase = Phase::Attached } else { self.let_go() }
            }
            let resumed = self.resuming.take_if(|(request, _)| *request == seq);
            self.stopped.extend(resumed.filter(|_| !head.succeeded()).map(|(_, thread)| thread));
        }
        match head.event() {
            Some("stopped") => {
                self.stopped.insert(thread(&dap::field(message, "body")));
            }
            Some("terminated") => self.let_go(),
            _ => {}
        }
    }
}

/// Editor Services has one thread, numbered 1.
fn thread(fields: &Value) -> i64 {
    fields["threadId"].as_i64().unwrap_or(1)
}
