//! All that comes before `initialize` is answered.

use std::path::Path;

use crossbeam_channel::Receiver;
use lsp_server::{ErrorCode, Message};
use lsp_types::Uri;
use serde_json::Value;

use crate::abilities::Abilities;
use crate::transport::{Client, Incoming, Json};
use crate::{capabilities, error, uri};

pub(super) struct Start {
    pub(super) abilities: Abilities,
    pub(super) folders: Vec<Uri>,
    pub(super) options: Value,
    pub(super) client_gone: Receiver<()>,
}

/// `None` if the client leaves first.
pub(super) fn wait(incoming: &Receiver<Incoming>, client: &Client) -> Option<Start> {
    for message in incoming {
        match message {
            Ok(Message::Request(request)) if request.method == "initialize" => {
                let start = Start::new(&request.params);
                client.respond(Some(&request.id), Ok(Json::of(&capabilities::initialize_result(&start.abilities))));
                return Some(start);
            }
            Ok(Message::Request(request)) => {
                client.respond(
                    Some(&request.id),
                    Err(error(ErrorCode::ServerNotInitialized, "`initialize` must come first")),
                );
            }
            Ok(Message::Notification(notification)) if notification.method == "exit" => break,
            Ok(_) => {}
            Err((id, error)) => client.respond(id.as_ref(), Err(error)),
        }
    }
    None
}

impl Start {
    fn new(params: &Value) -> Start {
        let parse = |uri: &Value| uri.as_str()?.parse().ok();
        let root_path = || {
            uri::from_path(&pwsh_vfs::normalize(Path::new(params["rootPath"].as_str().filter(|it| !it.is_empty())?)))
        };
        let folders = match params["workspaceFolders"].as_array().filter(|it| !it.is_empty()) {
            Some(folders) => folders.iter().filter_map(|it| parse(&it["uri"])).collect(),
            None => parse(&params["rootUri"]).or_else(root_path).into_iter().collect(),
        };
        let client = params["clientInfo"]["name"].as_str().unwrap_or("a client");
        tracing::info!("pwsh-analyzer {} serves {client}", env!("CARGO_PKG_VERSION"));
        Start {
            abilities: Abilities::new(&params["capabilities"], client),
            folders,
            options: params["initializationOptions"].clone(),
            client_gone: watch_process(&params["processId"]).unwrap_or_else(crossbeam_channel::never),
        }
    }
}

/// A client's child may hold our input open after the client has died. A process that is not there at the start runs
/// on another machine, or outside our container.
fn watch_process(id: &Value) -> Option<Receiver<()>> {
    let id = i32::try_from(id.as_u64()?).ok().filter(|it| *it > 0)?;
    let mut process = waitpid_any::WaitHandle::open(id).ok()?;
    let (alive, gone) = crossbeam_channel::bounded(0);
    std::thread::spawn(move || match process.wait() {
        Ok(()) => drop(alive),
        Err(_) => std::mem::forget(alive),
    });
    Some(gone)
}
