//! A WebSocket as a stream of SignalR records, with pings and the watch for silence. Both ends use it.

use std::time::Duration;

use futures_util::{Sink, SinkExt, Stream, StreamExt};
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt};
use tokio::sync::{mpsc, watch};
use tokio::task::JoinHandle;
use tokio::time::timeout;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::error::{CapacityError, Error, ProtocolError};
use tokio_tungstenite::tungstenite::protocol::{Message, WebSocketConfig};

use crate::outbox::Outbox;
use crate::signalr::{self, Record};
use crate::{Limits, Result};

/// How long to go on reading after the last word. Closing over unread bytes resets the connection, and loses it.
const LINGER: Duration = Duration::from_secs(2);

pub(crate) trait Transport: AsyncRead + AsyncWrite + Unpin + Send + 'static {}
impl<T: AsyncRead + AsyncWrite + Unpin + Send + 'static> Transport for T {}

pub(crate) fn socket_config(limits: &Limits) -> WebSocketConfig {
    // The buffer is cleared before each read, so a large one slows the small messages that DAP mostly has.
    let config = WebSocketConfig::default().read_buffer_size(16 << 10);
    config.max_message_size(Some(limits.message)).max_frame_size(Some(limits.message))
}

pub(crate) struct Link {
    pub(crate) incoming: Incoming,
    pub(crate) outgoing: Outbox,
    task: JoinHandle<()>,
    farewell: Duration,
}

pub(crate) struct Incoming {
    records: mpsc::Receiver<Record>,
    ended: watch::Receiver<Option<Result<()>>>,
}

impl Link {
    /// The link ends if a record is not taken within `patience`: silence goes unnoticed while one waits.
    pub(crate) fn new(socket: WebSocketStream<impl Transport>, limits: Limits, patience: Duration) -> Link {
        let (outgoing, to_write) = Outbox::new();
        let (deliver, records) = mpsc::channel(2);
        let (end, ended) = watch::channel(None);
        let task = tokio::spawn(async move {
            let (mut sink, mut stream) = socket.split();
            let reading = async {
                end.send_replace(Some(read(&mut stream, deliver, &limits, patience).await));
                std::future::pending().await
            };
            tokio::select! {
                () = reading => {}
                () = write(&mut sink, to_write, limits.ping) => {}
            }
            if let Ok(mut socket) = sink.reunite(stream) {
                let _ = timeout(LINGER, linger(&mut socket)).await;
            }
        });
        Link { incoming: Incoming { records, ended }, outgoing, task, farewell: limits.silence }
    }

    /// Sends what is waiting and `last`, then closes.
    pub(crate) async fn close(self, last: String) {
        let Link { incoming, mut outgoing, mut task, farewell } = self;
        let has_ended = incoming.ended.borrow().is_some();
        outgoing.push(last);
        let sending = async {
            outgoing.finish().await;
            let _ = (&mut task).await;
        };
        let _ = timeout(if has_ended { LINGER } else { farewell }, sending).await;
        task.abort();
    }
}

impl Incoming {
    /// The next record, or `None` once the other end has closed in good order. Safe to cancel.
    ///
    /// A caller that is not `ready` for a record waits only for the end.
    pub(crate) async fn next(&mut self, ready: bool) -> Result<Option<Record>> {
        if ready && let Some(record) = self.records.recv().await {
            return Ok(Some(record));
        }
        let ended = self.ended.wait_for(Option::is_some).await.ok().and_then(|it| it.clone());
        ended.unwrap_or_else(|| Err("the connection was lost".to_owned())).map(|()| None)
    }
}

async fn read(
    stream: &mut (impl Stream<Item = std::result::Result<Message, Error>> + Unpin),
    deliver: mpsc::Sender<Record>,
    limits: &Limits,
    patience: Duration,
) -> Result<()> {
    let too_large = || format!("a message is over the limit of {} bytes", limits.message);
    let mut unfinished = String::new();
    loop {
        let next = timeout(limits.silence, stream.next()).await;
        let text = match next.map_err(|_| format!("the other end has sent nothing for {:?}", limits.silence))? {
            None | Some(Ok(Message::Close(_))) => return Ok(()),
            Some(Ok(Message::Text(text))) => text,
            Some(Ok(Message::Binary(_))) => return Err("a binary message came, and the hub speaks only text".into()),
            Some(Ok(_)) => continue,
            Some(Err(Error::Capacity(CapacityError::MessageTooLong { .. }))) => return Err(too_large()),
            Some(Err(Error::Protocol(ProtocolError::ResetWithoutClosingHandshake))) => {
                return Err("the connection was lost".into());
            }
            Some(Err(error)) => return Err(format!("the connection failed: {error}")),
        };
        for piece in text.split_inclusive(signalr::END) {
            if unfinished.len() + piece.len() > limits.message {
                return Err(too_large());
            }
            let record = match piece.strip_suffix(signalr::END) {
                Some(whole) if unfinished.is_empty() => Record::parse(whole)?,
                Some(rest) => Record::parse(&(std::mem::take(&mut unfinished) + rest))?,
                None => {
                    unfinished.push_str(piece);
                    continue;
                }
            };
            match record {
                Record::Other => {}
                Record::Close { error } => return error.map_or(Ok(()), Err),
                record => {
                    if timeout(patience, deliver.send(record)).await.is_err() {
                        return Err(format!("the debug adapter has taken no message for {patience:?}"));
                    }
                }
            }
        }
    }
}

async fn write(sink: &mut (impl Sink<Message> + Unpin), mut records: mpsc::Receiver<String>, idle: Duration) {
    while let Some(record) = timeout(idle, records.recv()).await.unwrap_or_else(|_| Some(signalr::PING.to_owned())) {
        if sink.send(Message::text(record)).await.is_err() {
            // Reading goes on: it may still find why the other end left.
            while records.recv().await.is_some() {}
        }
    }
}

async fn linger(socket: &mut WebSocketStream<impl Transport>) {
    let _ = SinkExt::close(socket).await;
    let _ = socket.get_mut().shutdown().await;
    let _ = tokio::io::copy(socket.get_mut(), &mut tokio::io::sink()).await;
}
