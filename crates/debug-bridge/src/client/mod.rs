//! `debug connect` and `debug processes`: the editor's side of the bridge.

mod path_map;
mod remote;

use std::time::Duration;

use serde_json::Value;
use tokio::io::{AsyncRead, AsyncWrite, BufReader};
use tokio::time::timeout;

pub use self::path_map::{Mapping, PathMap};
pub use self::remote::Remote;
use crate::link::Link;
use crate::signalr::{self, Call, Record};
use crate::{Limits, Result, dap, file_uri};

/// Is a DAP adapter on standard input and output.
pub async fn connect_stdio(remote: &Remote, paths: &PathMap) -> Result<()> {
    connect(remote, paths, Limits::default(), tokio::io::stdin(), tokio::io::stdout()).await
}

/// Is a DAP adapter on `input` and `output`, until the input or the hub closes.
pub async fn connect(
    remote: &Remote,
    paths: &PathMap,
    limits: Limits,
    input: impl AsyncRead + Unpin,
    mut output: impl AsyncWrite + Unpin,
) -> Result<()> {
    // The server bounds its adapter's messages before it quotes them, which can double their size.
    let quoted = Limits { message: limits.message * 2 + 1024, ..limits };
    let mut link = Link::new(remote.open_hub(&quoted).await?, quoted, Duration::MAX);
    link.outgoing.push(signalr::HANDSHAKE.to_owned());
    link.outgoing.advance().await;
    match timeout(limits.handshake, link.incoming.next(true)).await {
        Ok(Ok(Some(Record::Handshake { error: None, .. }))) => {}
        Ok(Ok(Some(Record::Handshake { error: Some(reason), .. })) | Err(reason)) => {
            return Err(format!("{remote} refused the handshake: {reason}"));
        }
        _ => return Err(format!("{remote} did not answer the SignalR handshake")),
    }

    let upward = async {
        let mut input = BufReader::with_capacity(64 << 10, input);
        let unreadable = |error| format!("cannot read the editor's message: {error}");
        while let Some(message) = dap::read(&mut input, limits.message).await.map_err(unreadable)? {
            link.outgoing.push(signalr::message(paths.to_remote(message)));
            link.outgoing.advance().await;
        }
        Ok(())
    };
    let downward = async {
        while let Some(record) = link.incoming.next(true).await.map_err(|reason| format!("{remote}: {reason}"))? {
            if let Record::Call(Call { target, text: Some(message), .. }) = record
                && target == "message"
                && dap::write(&mut output, &offer_missing_sources(paths.to_local(message))).await.is_err()
            {
                break;
            }
        }
        Ok(())
    };
    let result = tokio::select! {
        result = upward => result,
        result = downward => result,
    };
    link.close(signalr::close(None)).await;
    result
}

/// Our own adapter offers the text of each frame's script. An editor that has no copy of the file is told to ask for it.
fn offer_missing_sources(message: String) -> String {
    if !message.contains("\"textReference\"") {
        return message;
    }
    let Ok(mut parsed) = serde_json::from_str::<Value>(&message) else { return message };
    let frames = parsed.pointer_mut("/body/stackFrames").and_then(Value::as_array_mut).into_iter().flatten();
    for source in frames.filter_map(|it| it.get_mut("source")) {
        let (Some(path), Some(reference)) = (source["path"].as_str(), source["adapterData"]["textReference"].as_u64())
        else {
            continue;
        };
        if !std::path::Path::new(file_uri::to_path(path).as_deref().unwrap_or(path)).is_file() {
            source["sourceReference"] = reference.into();
        }
    }
    parsed.to_string()
}
