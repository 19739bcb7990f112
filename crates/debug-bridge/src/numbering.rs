//! DAP has each side's `seq` count up by one. The bridge adds and drops messages, so it numbers what it sends anew.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::dap::Head;

const MOST_REQUESTS: usize = 4096;

/// The numbers of the messages that go to one side.
#[derive(Default)]
pub(crate) struct Numbering {
    last: i64,
    /// For each request that is owed a response, the number that its sender gave it.
    requests: BTreeMap<i64, i64>,
}

impl Numbering {
    pub(crate) fn next(&mut self) -> i64 {
        self.last += 1;
        self.last
    }

    /// A message that has the right number stays as it is, byte for byte.
    pub(crate) fn outgoing(&mut self, head: &Head, message: String) -> String {
        let seq = self.next();
        if head.request().is_some() {
            if self.requests.len() == MOST_REQUESTS {
                self.requests.pop_first();
            }
            self.requests.insert(seq, head.seq);
        }
        if seq == head.seq && head.request() != Some("cancel") {
            return message;
        }
        edit(message, |it| {
            it["seq"] = seq.into();
            if let Some(id) = it.pointer_mut("/arguments/requestId").filter(|_| head.request() == Some("cancel")) {
                // A request that has its response is no longer known, and its old number may be another's now.
                *id = self.requests.iter().rfind(|(_, given)| *id == **given).map_or(0, |(sent, _)| *sent).into();
            }
        })
    }

    /// Gives a response from that side the number that its request came with.
    pub(crate) fn incoming(&mut self, head: &Head, message: String) -> String {
        match head.answers().and_then(|sent| self.requests.remove(&sent)) {
            Some(given) if Some(given) != head.answers() => edit(message, |it| it["request_seq"] = given.into()),
            _ => message,
        }
    }
}

fn edit(message: String, change: impl FnOnce(&mut Value)) -> String {
    let Ok(mut parsed @ Value::Object(_)) = serde_json::from_str(&message) else { return message };
    change(&mut parsed);
    parsed.to_string()
}
