//! The editor's end of a session, and the messages that the bridge itself writes to it.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::dap::Head;
use crate::link::Link;
use crate::numbering::Numbering;
use crate::signalr;

const MOST_WAITING: usize = 64;
const MOST_UNANSWERED: usize = 1024;

pub(super) struct Client {
    pub(super) link: Link,
    /// The command of each request that is owed a response.
    unanswered: BTreeMap<i64, String>,
    pub(super) numbering: Numbering,
    terminated: bool,
}

impl Client {
    pub(super) fn new(link: Link) -> Client {
        Client { link, unanswered: BTreeMap::new(), numbering: Numbering::default(), terminated: false }
    }

    pub(super) fn has_room(&self) -> bool {
        self.link.outgoing.waiting() < MOST_WAITING
    }

    pub(super) fn knows_of_the_end(&self) -> bool {
        self.terminated
    }

    pub(super) fn expect_answer(&mut self, seq: i64, command: &str) {
        if self.unanswered.len() == MOST_UNANSWERED {
            self.unanswered.pop_first();
        }
        self.unanswered.insert(seq, command.to_owned());
    }

    pub(super) fn awaits(&self, seq: i64) -> bool {
        self.unanswered.contains_key(&seq)
    }

    /// Passes on a message of the adapter. Only its number may change.
    pub(super) fn relay(&mut self, head: &Head, message: String) {
        if let Some(seq) = head.answers() {
            self.unanswered.remove(&seq);
        }
        if head.event() == Some("terminated") && std::mem::replace(&mut self.terminated, true) {
            return;
        }
        self.link.outgoing.push(signalr::message(self.numbering.outgoing(head, message)));
    }

    /// Responds in the adapter's place, unless the request has its response.
    pub(super) fn answer(&mut self, seq: i64, outcome: Result<(), &str>) {
        let Some(command) = self.unanswered.remove(&seq) else { return };
        let mut response =
            json!({"type": "response", "request_seq": seq, "command": command, "success": outcome.is_ok(), "body": {}});
        if let Err(reason) = outcome {
            response["message"] = reason.into();
        }
        self.send(response);
    }

    pub(super) fn print(&mut self, category: &str, text: &str) {
        self.send(json!({"type": "event", "event": "output", "body": {"category": category, "output": text}}));
    }

    fn send(&mut self, mut message: Value) {
        message["seq"] = self.numbering.next().into();
        self.link.outgoing.push(signalr::message(message.to_string()));
    }

    /// Leaves the editor waiting for nothing, and closes.
    pub(super) async fn close(mut self, failure: Option<&str>) {
        for (seq, command) in self.unanswered.clone() {
            self.answer(
                seq,
                if command == "disconnect" { Ok(()) } else { Err(failure.unwrap_or("the session has ended")) },
            );
        }
        if let Some(reason) = failure {
            self.print("stderr", &format!("pwsh-analyzer: {reason}\n"));
        }
        if !self.terminated {
            self.send(json!({"type": "event", "event": "terminated"}));
        }
        self.link.close(signalr::close(failure)).await;
    }
}
