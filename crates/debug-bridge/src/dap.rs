//! DAP's framing, and the few fields that the bridge reads. Messages travel as text, so that they arrive unchanged.

use std::io::{self, ErrorKind};

use serde::Deserialize;
use serde_json::Value;
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWrite, AsyncWriteExt};

const LONGEST_HEADER: u64 = 4096;

/// Reads a message of at most `limit` bytes, or `None` at the end of the input.
///
/// Lines that are no `Content-Length` are skipped, because a script that an adapter runs can print between messages.
pub async fn read(input: &mut (impl AsyncBufRead + Unpin), limit: usize) -> io::Result<Option<String>> {
    let invalid = |reason: String| io::Error::new(ErrorKind::InvalidData, reason);
    let mut announced = None;
    let mut line = Vec::new();
    let length = loop {
        line.clear();
        if (&mut *input).take(LONGEST_HEADER).read_until(b'\n', &mut line).await? == 0 {
            return Ok(None);
        }
        line.make_ascii_lowercase();
        let line = String::from_utf8_lossy(&line);
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            let value = value.trim();
            let length = value.parse::<usize>();
            announced = Some(length.map_err(|_| invalid(format!("Content-Length is {value:?}, not a number")))?);
        } else if let (Some(length), "") = (announced, line.trim()) {
            break length;
        }
    };
    if length > limit {
        return Err(invalid(format!("a message of {length} bytes is over the limit of {limit}")));
    }
    let mut body = vec![0; length];
    input.read_exact(&mut body).await.map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => invalid(format!("the input ended inside a message of {length} bytes")),
        _ => error,
    })?;
    Ok(Some(String::from_utf8(body).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())))
}

pub async fn write(output: &mut (impl AsyncWrite + Unpin), message: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{message}", message.len()).as_bytes()).await?;
    output.flush().await
}

/// What kind of message a text is. Reading it allocates nothing for the arguments or the body.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Head {
    pub(crate) seq: i64,
    #[serde(rename = "type")]
    kind: String,
    command: Option<String>,
    event: Option<String>,
    request_seq: Option<i64>,
    success: Option<bool>,
}

impl Head {
    pub(crate) fn of(message: &str) -> serde_json::Result<Head> {
        serde_json::from_str(message)
    }

    /// The command, if this is a request.
    pub(crate) fn request(&self) -> Option<&str> {
        self.command.as_deref().filter(|_| self.kind == "request")
    }

    pub(crate) fn event(&self) -> Option<&str> {
        self.event.as_deref().filter(|_| self.kind == "event")
    }

    /// The number of the request, if this is a response.
    pub(crate) fn answers(&self) -> Option<i64> {
        self.request_seq.filter(|_| self.kind == "response")
    }

    pub(crate) fn succeeded(&self) -> bool {
        self.success == Some(true)
    }
}

/// A top-level field of a message, or null.
pub(crate) fn field(message: &str, name: &str) -> Value {
    serde_json::from_str::<Value>(message).ok().and_then(|mut it| Some(it.get_mut(name)?.take())).unwrap_or_default()
}

/// Tells the bridge's own requests from the client's. The adapter sees other numbers.
#[derive(Default)]
pub(crate) struct OwnSeq(i64);

impl OwnSeq {
    pub(crate) fn next(&mut self) -> i64 {
        self.0 += 1;
        (1 << 30) + self.0
    }
}

#[cfg(test)]
mod tests;
