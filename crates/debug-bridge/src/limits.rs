//! Every bound on size and time.

use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Bytes in a WebSocket message, a SignalR record or a DAP message.
    pub message: usize,
    /// Sessions at once.
    pub sessions: u16,
    /// For each of the TLS handshake, the HTTP headers and the SignalR handshake.
    pub handshake: Duration,
    /// Idle time before a ping.
    pub ping: Duration,
    /// Silence after which the other end has vanished.
    pub silence: Duration,
    /// For Editor Services to open its pipe.
    pub start: Duration,
    /// For the adapter to take up an `attach`.
    pub attach: Duration,
    /// For a list of runspaces.
    pub query: Duration,
    /// For the answer to a request of the bridge's own.
    pub answer: Duration,
    /// For an answered `continue` or `disconnect` to reach the target.
    pub settle: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        let seconds = Duration::from_secs;
        Limits {
            message: 64 << 20,
            sessions: 64,
            handshake: seconds(10),
            ping: seconds(15),
            silence: seconds(30),
            start: seconds(60),
            attach: seconds(20),
            query: seconds(20),
            answer: seconds(5),
            settle: seconds(1),
        }
    }
}
