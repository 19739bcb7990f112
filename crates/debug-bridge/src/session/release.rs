//! Lets go of the debugged process before the adapter is ended.
//!
//! An attached target is someone's live job. It freezes if Editor Services ends while it stands at a breakpoint, and
//! may freeze after a `disconnect` that leaves a breakpoint set.

use std::time::Duration;

use serde_json::{Value, json};
use tokio::time::{Instant, sleep_until};

use super::client::Client;
use super::target::Target;
use crate::Limits;
use crate::adapter::{Adapter, Event, NEVER_ENDED};
use crate::dap::{Head, OwnSeq};

/// A job that calls `Wait-Debugger` in a loop never stops stopping.
const MOST_CONTINUES: usize = 10;

/// The adapter has ended.
struct Gone;

/// The client's own request.
#[derive(Clone, Copy)]
pub(super) struct Disconnect {
    pub(super) seq: i64,
    pub(super) wants_termination: bool,
}

pub(super) struct Release<'a> {
    adapter: &'a mut Adapter,
    target: &'a mut Target,
    client: Option<&'a mut Client>,
    limits: Limits,
    seq: OwnSeq,
}

impl<'a> Release<'a> {
    pub(super) fn new(
        adapter: &'a mut Adapter,
        target: &'a mut Target,
        client: Option<&'a mut Client>,
        limits: Limits,
    ) -> Release<'a> {
        Release { adapter, target, client, limits, seq: OwnSeq::default() }
    }

    /// For our own adapter, which needs only to be told.
    pub(super) async fn leave_to_adapter(mut self, disconnect: Option<Disconnect>) {
        self.target.dismiss();
        let _ = self.request("disconnect", json!({})).await;
        self.answer(disconnect);
    }

    fn answer(&mut self, disconnect: Option<Disconnect>) {
        if let (Some(client), Some(request)) = (&mut self.client, disconnect) {
            client.answer(request.seq, if request.wants_termination { Err(NEVER_ENDED) } else { Ok(()) });
        }
    }

    /// If the adapter dies on the way, the target still counts as attached.
    pub(super) async fn run(mut self, disconnect: Option<Disconnect>) {
        if self.target.is_attached() {
            let _ = self.detach(disconnect).await;
        } else if self.target.is_launched() {
            // An adapter may have put its program in another process group, which only it can end.
            self.limits.answer = self.limits.settle;
            let _ = self.request("disconnect", json!({"terminateDebuggee": true})).await;
        }
    }

    /// Attaches a new adapter in the place of one that died, only to release the target. Tells whether it did.
    pub(super) async fn rescue(mut self) -> bool {
        self.reattach().await.unwrap_or(false) && self.detach(None).await.is_ok()
    }

    async fn reattach(&mut self) -> Result<bool, Gone> {
        let seq = self.send("initialize", self.target.initialize.clone());
        if self.wait(self.limits.start, |head, _| head.answers() == Some(seq)).await?.is_none() {
            return Ok(false);
        }
        let seq = self.send("attach", self.target.attach.clone());
        let reply = self.wait(self.limits.attach, |head, _| head.answers() == Some(seq)).await?;
        if !reply.is_some_and(|head| head.succeeded()) {
            return Ok(false);
        }
        self.request("configurationDone", json!({})).await?;
        Ok(true)
    }

    async fn detach(&mut self, disconnect: Option<Disconnect>) -> Result<(), Gone> {
        if self.target.is_attaching() {
            self.wait(self.limits.answer, |_, target| !target.is_attaching()).await?;
        }
        if self.target.is_attached() {
            for (command, arguments) in self.target.clearing_requests() {
                self.request(&command, arguments).await?;
            }
            self.settle().await?;
        }
        self.target.dismiss();
        let answered = self.request("disconnect", json!({"terminateDebuggee": false})).await;
        self.answer(disconnect);
        // From here on an adapter is free to exit.
        if answered.is_ok() {
            let _ = self.settle().await;
        }
        Ok(())
    }

    /// Continues the target until it has run for a while without stopping again.
    async fn settle(&mut self) -> Result<(), Gone> {
        for _ in 0..MOST_CONTINUES {
            self.resume().await?;
            if !self.target.is_stopped() && self.wait(self.limits.settle, |_, it| it.is_stopped()).await?.is_none() {
                return Ok(());
            }
        }
        self.resume().await
    }

    async fn resume(&mut self) -> Result<(), Gone> {
        for thread in self.target.take_stopped() {
            self.request("continue", json!({"threadId": thread})).await?;
        }
        Ok(())
    }

    fn send(&mut self, command: &str, arguments: Value) -> i64 {
        let seq = self.seq.next();
        self.adapter
            .input
            .push(json!({"seq": seq, "type": "request", "command": command, "arguments": arguments}).to_string());
        seq
    }

    async fn request(&mut self, command: &str, arguments: Value) -> Result<(), Gone> {
        let seq = self.send(command, arguments);
        if self.wait(self.limits.answer, |head, _| head.answers() == Some(seq)).await?.is_none() {
            // An adapter that hangs must not cost the full time for each request.
            self.limits.answer = self.limits.answer.min(self.limits.settle);
        }
        Ok(())
    }

    /// Relays until a message is `wanted`, or the time is over.
    async fn wait(&mut self, limit: Duration, wanted: impl Fn(&Head, &Target) -> bool) -> Result<Option<Head>, Gone> {
        let mut deadline = std::pin::pin!(sleep_until(Instant::now() + limit));
        loop {
            let client = self.client.as_mut();
            let to_client = async {
                match client {
                    Some(client) => client.link.outgoing.advance().await,
                    None => std::future::pending().await,
                }
            };
            let event = tokio::select! {
                biased;
                () = &mut deadline => return Ok(None),
                () = self.adapter.input.advance() => continue,
                () = to_client => continue,
                event = self.adapter.events.recv() => event,
            };
            // The target matters more than the output, so a client that does not keep up loses that.
            match (event, &mut self.client) {
                (Some(Event::Message(message)), client) => {
                    let head = Head::of(&message).unwrap_or_default();
                    self.target.note_reply(&head, &message);
                    if let Some(client) = client.as_mut().filter(|client| concerns(client, &head)) {
                        client.relay(&head, message);
                    }
                    if wanted(&head, self.target) {
                        return Ok(Some(head));
                    }
                }
                (Some(Event::Printed { category, text }), Some(client)) if client.has_room() => {
                    client.print(category, &text)
                }
                (Some(Event::Printed { .. }), _) => {}
                (Some(Event::Ended { .. }) | None, _) => return Err(Gone),
            }
        }
    }
}

/// The client hears neither the answers to the bridge's requests nor the stops that the bridge deals with.
/// `terminated` follows when the session closes, so that it tells that the target is free.
fn concerns(client: &Client, head: &Head) -> bool {
    match (head.answers(), head.event()) {
        (Some(seq), _) => client.awaits(seq),
        (_, Some("output")) => client.has_room(),
        _ => false,
    }
}
