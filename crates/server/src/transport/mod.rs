//! A thread that reads messages and one that writes them, so that neither pipe can hold up the main loop.
//!
//! `lsp-server`'s own reader allocates whatever a header says, and ends at the first malformed message.

mod frames;
mod message;
mod spellings;

use std::io::{BufReader, Read, Write};
use std::sync::Arc;
use std::thread;

use crossbeam_channel::{Receiver, Sender};
use lsp_server::{Message, RequestId, ResponseError};
use serde::Serialize;
use serde_json::json;

use self::spellings::Spellings;

/// A message, or the error that answers it.
pub(crate) type Incoming = Result<Message, (Option<RequestId>, ResponseError)>;

/// The way to the client. Any thread may hold one.
#[derive(Clone)]
pub(crate) struct Client(Sender<String>);

/// The last receiver closes once every [`Client`] is dropped and all that was sent is written.
pub(crate) fn start(
    input: impl Read + Send + 'static,
    mut output: impl Write + Send + 'static,
) -> (Receiver<Incoming>, Client, Receiver<()>) {
    let spellings = Arc::new(Spellings::default());
    let (received, incoming) = crossbeam_channel::bounded(16);
    let (outgoing, to_write) = crossbeam_channel::unbounded::<String>();
    let (writing, written) = crossbeam_channel::bounded(0);
    let seen = spellings.clone();
    thread::spawn(move || {
        let mut input = BufReader::with_capacity(64 << 10, input);
        while let Ok(Some(frame)) = frames::read(&mut input) {
            let message = frame.map_err(|error| (None, error)).and_then(|body| message::parse(body, &seen));
            if received.send(message).is_err() {
                break;
            }
        }
    });
    thread::spawn(move || {
        let _writing = writing;
        let _ = to_write.iter().try_for_each(|body| frames::write(&mut output, &spellings.restore(body)));
    });
    (incoming, Client(outgoing), written)
}

/// JSON that a worker has already written out, which spares the main loop the work.
pub(crate) struct Json(String);

impl Json {
    pub(crate) fn of(value: &impl Serialize) -> Json {
        Json(serde_json::to_string(value).unwrap_or_else(|_| "null".to_owned()))
    }
}

impl Client {
    pub(crate) fn notify<N: lsp_types::notification::Notification>(&self, params: N::Params) {
        let _ =
            self.0.send(format!(r#"{{"jsonrpc":"2.0","method":"{}","params":{}}}"#, N::METHOD, Json::of(&params).0));
    }

    pub(crate) fn request(&self, request: lsp_server::Request) {
        let mut body = json!(request);
        body["jsonrpc"] = "2.0".into();
        let _ = self.0.send(body.to_string());
    }

    /// A message too broken to show its id is answered with none.
    pub(crate) fn respond(&self, id: Option<&RequestId>, result: Result<Json, ResponseError>) {
        let (key, value) = match result {
            Ok(value) => ("result", value),
            Err(error) => ("error", Json::of(&error)),
        };
        let _ = self.0.send(format!(r#"{{"jsonrpc":"2.0","id":{},"{key}":{}}}"#, json!(id), value.0));
    }
}
