//! What an adapter prints beside its messages. With Editor Services, that is the script's output.

use std::sync::{Arc, Mutex};

use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::sync::mpsc;
use tokio::task::JoinSet;

use super::{Event, GRACE};

const MOST_HELD: usize = 16 << 10;

pub(super) struct Printed {
    report: mpsc::Sender<Event>,
    /// While the adapter starts, its text is held for an error message. `None` once text is forwarded.
    held: Arc<Mutex<Option<String>>>,
    readers: JoinSet<()>,
}

impl Printed {
    pub(super) fn new(report: mpsc::Sender<Event>, hold: bool) -> Printed {
        Printed { report, held: Arc::new(Mutex::new(hold.then(String::new))), readers: JoinSet::new() }
    }

    pub(super) fn follow(&mut self, pipe: Option<impl AsyncRead + Unpin + Send + 'static>, category: &'static str) {
        let Some(mut pipe) = pipe else { return };
        let (report, held) = (self.report.clone(), self.held.clone());
        self.readers.spawn(async move {
            let mut bytes = Vec::with_capacity(64 << 10);
            while let Ok(1..) = pipe.read_buf(&mut bytes).await {
                let text = take_whole_characters(&mut bytes);
                if !text.is_empty() && !hold(&held, &text) {
                    let _ = report.send(Event::Printed { category, text }).await;
                }
            }
        });
    }

    pub(super) fn forward(&self) {
        self.take_held();
    }

    /// Waits for the rest of the text of a process that has ended.
    pub(super) async fn finish(&mut self) {
        let _ = tokio::time::timeout(GRACE, async { while self.readers.join_next().await.is_some() {} }).await;
    }

    /// As `finish`, but a slow editor loses no text: the time limit is only for a pipe that another process holds open.
    pub(super) async fn drain(&mut self) {
        // A pipe and a reader's buffer hold this many full reports, with room to spare.
        const MOST_REPORTS: usize = 8;
        for _ in 0..MOST_REPORTS {
            self.finish().await;
            let is_backed_up = self.report.capacity() == 0;
            // A free place shows that the last text has been taken.
            let _ = self.report.reserve().await;
            if !is_backed_up {
                break;
            }
        }
    }

    /// The end of an error message about a process that did not start.
    pub(super) async fn held(&mut self) -> String {
        self.finish().await;
        match self.take_held().unwrap_or_default().trim() {
            "" => ". It printed nothing.".to_owned(),
            text => format!(". It printed:\n{text}"),
        }
    }

    fn take_held(&self) -> Option<String> {
        self.held.lock().ok()?.take()
    }
}

fn hold(held: &Mutex<Option<String>>, text: &str) -> bool {
    let Ok(mut held) = held.lock() else { return false };
    let Some(held) = held.as_mut() else { return false };
    if held.len() < MOST_HELD {
        held.push_str(text);
    }
    true
}

/// Leaves in `bytes` the start of a character that the next read may complete.
fn take_whole_characters(bytes: &mut Vec<u8>) -> String {
    let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    let is_cut = std::str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
    let whole = bytes.len() - if is_cut { tail.len() } else { 0 };
    let text = String::from_utf8_lossy(&bytes[..whole]).into_owned();
    bytes.drain(..whole);
    text
}

#[cfg(test)]
mod tests;
