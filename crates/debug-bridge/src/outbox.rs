//! Sending without waiting, for a loop that must go on reading.

use std::collections::VecDeque;

use tokio::sync::mpsc;

/// Messages on their way into a bounded channel. Its owner takes on no new work while some wait, which bounds it too.
pub(crate) struct Outbox {
    waiting: VecDeque<String>,
    channel: mpsc::Sender<String>,
}

impl Outbox {
    pub(crate) fn new() -> (Outbox, mpsc::Receiver<String>) {
        let (channel, receiver) = mpsc::channel(1);
        (Outbox { waiting: VecDeque::new(), channel }, receiver)
    }

    pub(crate) fn push(&mut self, message: String) {
        self.waiting.push_back(message);
    }

    pub(crate) fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Passes one message on, or drops it if nobody listens. With none waiting, it never returns. Safe to cancel.
    pub(crate) async fn advance(&mut self) {
        if self.waiting.is_empty() {
            return std::future::pending().await;
        }
        if let (Ok(permit), Some(message)) = (self.channel.reserve().await, self.waiting.pop_front()) {
            permit.send(message);
        }
    }

    pub(crate) async fn finish(mut self) {
        while !self.waiting.is_empty() {
            self.advance().await;
        }
    }
}
