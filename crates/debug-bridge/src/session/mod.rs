//! One connection and its adapter, from the handshake until both have ended.

mod client;
mod host;
mod release;
mod target;

use std::net::SocketAddr;

use serde_json::json;
use tokio::time::{Instant, sleep_until, timeout};

use self::client::Client;
pub(crate) use self::host::Host;
use self::release::{Disconnect, Release};
use self::target::Target;
use crate::adapter::{Adapter, Event};
use crate::dap::{self, Head};
use crate::link::Link;
use crate::signalr::{self, Call, Record};
use crate::{Result, log};

/// Why relaying stopped.
enum Ending {
    /// The client sent `disconnect` while it was attached.
    Detach(Disconnect),
    /// The client closed the connection, or the adapter finished its work.
    Finished,
    Failed(String),
}

struct Session<'a> {
    host: &'a Host,
    client: Client,
    adapter: Adapter,
    target: Target,
    /// An `attach` that waits for a query of its process. Later messages wait behind it.
    queued_attach: Option<String>,
    /// The number of an `attach` that the adapter has not taken up, and when its time is over.
    attach_due: Option<(i64, Instant)>,
}

pub(crate) async fn run(mut link: Link, host: &Host, peer: SocketAddr) {
    let greeted = tokio::select! {
        greeted = handshake(&mut link, host) => greeted,
        () = host.stopping() => Err("the server is stopping".to_owned()),
    };
    if let Err(reason) = greeted {
        log(format_args!("{peer}: dropped: {reason:?}"));
        return link.close(signalr::handshake_answer(Some(&reason))).await;
    }
    link.outgoing.push(signalr::handshake_answer(None));
    log(format_args!("{peer}: session started"));
    let mut session = Session {
        host,
        client: Client::new(link),
        adapter: Adapter::start(&host.programs, host.limits),
        target: Target::default(),
        queued_attach: None,
        attach_due: None,
    };
    let ending = session.relay().await;
    let Session { mut client, mut adapter, mut target, .. } = session;
    let (disconnect, reason) = match ending {
        Ending::Detach(request) => (Some(request), None),
        Ending::Finished => (None, None),
        Ending::Failed(reason) => (None, Some(reason)),
    };
    // Quoted, because a reason can hold the client's words.
    log(format_args!("{peer}: session ended{}", reason.as_ref().map_or(String::new(), |it| format!(": {it:?}"))));

    let release = Release::new(&mut adapter, &mut target, Some(&mut client), host.limits);
    if host.programs.is_built_in() {
        release.leave_to_adapter(disconnect).await
    } else {
        release.run(disconnect).await
    }
    adapter.end().await;
    let rescue = async {
        if target.is_attached() {
            log(format_args!(
                "{peer}: the debug adapter crashed while attached; starting a new one to let the script continue"
            ));
            let mut adapter = Adapter::start(&host.programs, host.limits);
            if !Release::new(&mut adapter, &mut target, None, host.limits).rescue().await {
                log(format_args!("{peer}: the script could not be continued, and may still be paused at a breakpoint"));
            }
            adapter.end().await;
        }
        drop(target);
    };
    let farewell = async {
        let hurry = async {
            host.stopping().await;
            tokio::time::sleep(host.limits.settle).await;
        };
        tokio::select! {
            () = client.close(reason.as_deref()) => {}
            () = hurry => {}
        }
    };
    tokio::join!(rescue, farewell);
}

async fn handshake(link: &mut Link, host: &Host) -> Result<()> {
    let limit = host.limits.handshake;
    match timeout(limit, link.incoming.next(true))
        .await
        .map_err(|_| format!("no handshake came within {limit:?}"))??
    {
        Some(Record::Handshake { protocol: Some(protocol), version: Some(1), .. }) if protocol == "json" => Ok(()),
        _ => Err(r#"the first record must be the handshake {"protocol":"json","version":1}"#.to_owned()),
    }
}

impl Session<'_> {
    /// Each side is read only while the other keeps up, so a slow reader slows its writer and no queue grows.
    async fn relay(&mut self) -> Ending {
        let mut stopping = std::pin::pin!(self.host.stopping());
        loop {
            let takes_calls =
                self.queued_attach.is_none() && self.adapter.input.waiting() == 0 && self.client.has_room();
            let takes_events = self.client.link.outgoing.waiting() == 0;
            let turn = self.target.turn();
            let (attach, due) = self.attach_due.unwrap_or((0, Instant::now()));
            let ending = tokio::select! {
                () = &mut stopping => Some(Ending::Failed("the server is stopping".to_owned())),
                () = self.client.link.outgoing.advance() => None,
                () = self.adapter.input.advance() => None,
                record = self.client.link.incoming.next(takes_calls) => match record {
                    Ok(Some(Record::Call(call))) => self.on_call(call),
                    Ok(Some(_)) => Some(Ending::Failed("a SignalR record has no type".to_owned())),
                    Ok(None) => Some(Ending::Finished),
                    Err(reason) => Some(Ending::Failed(reason)),
                },
                event = self.adapter.events.recv(), if takes_events => self.on_event(event),
                () = turn, if self.queued_attach.is_some() => {
                    self.send_attach();
                    None
                }
                () = sleep_until(due), if self.attach_due.is_some() => Some(self.give_up_attach(attach)),
            };
            if let Some(ending) = ending {
                return ending;
            }
        }
    }

    fn on_call(&mut self, call: Call) -> Option<Ending> {
        let mut ending = None;
        let outcome = match (call.target.as_str(), call.text) {
            _ if call.wants_stream => Err("the hub has no method that streams".to_owned()),
            ("message", Some(message)) => match Head::of(&message) {
                Ok(head) => {
                    ending = self.on_client_message(&head, message);
                    Ok(None)
                }
                Err(error) => Err(format!("the argument of `message` is not a DAP message: {error}")),
            },
            ("message", None) => Err("`message` takes one argument: a DAP message as a string".to_owned()),
            ("connect", _) => Ok(Some(json!({"success": true, "message": "Connected to pwsh-analyzer."}))),
            _ => Err("the hub has only the methods `connect` and `message`".to_owned()),
        };
        match (call.id, outcome) {
            (Some(id), outcome) => self.client.link.outgoing.push(signalr::completion(&id, outcome)),
            // There is no other way to tell the client that its message is lost.
            (None, Err(reason)) if call.target == "message" => return Some(Ending::Failed(reason)),
            (None, _) => {}
        }
        ending
    }

    fn on_client_message(&mut self, head: &Head, message: String) -> Option<Ending> {
        if let Some(command) = head.request() {
            self.client.expect_answer(head.seq, command);
            match command {
                "disconnect" if self.target.is_attached() => {
                    let wants_termination = dap::field(&message, "arguments")["terminateDebuggee"] == true;
                    return Some(Ending::Detach(Disconnect { seq: head.seq, wants_termination }));
                }
                "attach" => {
                    match self.target.claim(&self.host.turns, &dap::field(&message, "arguments")) {
                        Ok(()) => self.queued_attach = Some(message),
                        Err(reason) => self.client.answer(head.seq, Err(&reason)),
                    }
                    return None;
                }
                _ => self.target.note_request(head.seq, command, &message),
            }
        }
        self.adapter.input.push(self.client.numbering.incoming(head, message));
        None
    }

    fn send_attach(&mut self) {
        let Some(message) = self.queued_attach.take() else { return };
        let seq = Head::of(&message).unwrap_or_default().seq;
        self.target.note_request(seq, "attach", &message);
        self.attach_due = Some((seq, Instant::now() + self.host.limits.attach));
        self.adapter.input.push(message);
    }

    /// The session ends too, because the adapter still waits at the host and could attach unseen.
    fn give_up_attach(&mut self, seq: i64) -> Ending {
        let limit = self.host.limits.attach;
        let reason = format!("the process did not answer `attach` within {limit:?}: another debugger may hold it");
        self.client.answer(seq, Err(&reason));
        self.target.abandon_attach();
        Ending::Failed(reason)
    }

    fn on_event(&mut self, event: Option<Event>) -> Option<Ending> {
        match event {
            Some(Event::Message(message)) => {
                let head = Head::of(&message).unwrap_or_default();
                self.target.note_reply(&head, &message);
                // Some adapters answer `attach` only after the configuration that `initialized` asks for.
                self.attach_due.take_if(|(seq, _)| head.answers() == Some(*seq) || head.event() == Some("initialized"));
                if self.host.programs.is_built_in() && head.event() == Some("initialized") {
                    self.target.end_turn();
                }
                self.client.relay(&head, message);
            }
            Some(Event::Printed { category, text }) => self.client.print(category, &text),
            Some(Event::Ended { reason, in_good_order }) => {
                let expected = self.target.is_dismissed() || (in_good_order && self.client.knows_of_the_end());
                return Some(if expected { Ending::Finished } else { Ending::Failed(reason) });
            }
            None => return Some(Ending::Failed("the debug adapter has ended unexpectedly".to_owned())),
        }
        None
    }
}
