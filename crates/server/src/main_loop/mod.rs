//! The state of a session, and the loop that changes it. Nothing here blocks.

mod diagnostics;
mod handshake;
mod jobs;
mod notifications;
mod requests;
mod workspace;

use std::io::{Read, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, at, never, select};
use lsp_server::{Message, Response};
use lsp_types::Uri;
use lsp_types::request::Request;
use pwsh_modules::Installed;
use pwsh_project::Root;
use serde_json::Value;

use self::diagnostics::Diagnostics;
use self::handshake::Start;
use self::requests::Requests;
use self::workspace::Loading;
use crate::Limits;
use crate::config::{Config, Sent};
use crate::context::Context;
use crate::custom_rules::CustomRules;
use crate::disk::Disk;
use crate::host::Host;
use crate::routes::Routes;
use crate::transport::{self, Client, Incoming};

/// How long the last answers get to reach a client that has left.
const FAREWELL: Duration = Duration::from_millis(200);

/// What the main loop does with the outcome of a job.
type Sequel = Box<dyn FnOnce(&mut Server) + Send>;
/// What it does with the client's answer to a request, which is `None` if that failed.
type OnAnswer = Box<dyn FnOnce(&mut Server, Option<Value>)>;

struct Server {
    context: Context,
    limits: Limits,
    host: Host,
    disk: Disk,
    module_finder: Sender<Vec<PathBuf>>,
    module_paths: Vec<PathBuf>,
    installed: Arc<Installed>,
    sequels: Sender<Sequel>,
    asked: lsp_server::ReqQueue<(), OnAnswer>,
    requests: Requests,
    diagnostics: Diagnostics,
    custom_rules: CustomRules,
    loading: Loading,
    folders: Vec<Uri>,
    roots: Vec<Root>,
    settings: Sent,
    /// Counts the changes to any script.
    revision: u64,
    is_shut_down: bool,
}

pub(crate) fn run(
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
    limits: Limits,
    routes: Routes,
) -> bool {
    let (incoming, client, written) = transport::start(input, output);
    let was_shut_down =
        handshake::wait(&incoming, &client).is_some_and(|start| serve(start, &incoming, &client, limits, routes));
    drop(client);
    let _ = written.recv_timeout(FAREWELL);
    was_shut_down
}

fn serve(start: Start, incoming: &Receiver<Incoming>, client: &Client, limits: Limits, routes: Routes) -> bool {
    let Start { abilities, folders, options, client_gone } = start;
    let (sequels, finished) = crossbeam_channel::unbounded::<Sequel>();
    let settings = Sent { at_start: options, ..Sent::default() };
    let config = Arc::new(Config::new(&folders, &settings, limits.custom_rules, Arc::default()));
    let (documents, gaps, loads, planned_move, warned_of, checked) = Default::default();
    let found = sequels.clone();
    let module_finder = crate::modules::start(limits, move |installed| {
        let _ = found.send(Box::new(|server| server.set_installed(installed)));
    });
    let mut server = Server {
        context: Context {
            client: client.clone(),
            abilities,
            config,
            documents,
            gaps,
            loads,
            planned_move,
            warned_of,
            checked,
        },
        limits,
        host: Host::start(),
        disk: Disk::start(limits),
        module_finder,
        module_paths: Vec::new(),
        installed: Arc::default(),
        sequels,
        asked: Default::default(),
        requests: Requests::new(routes),
        diagnostics: Diagnostics::default(),
        custom_rules: CustomRules::default(),
        loading: Loading::default(),
        folders,
        roots: Vec::new(),
        settings,
        revision: 0,
        is_shut_down: false,
    };
    server.apply_settings();
    let reports = server.disk.reports.clone();
    loop {
        // With no deadline, an idle server never wakes.
        let deadline = [server.loading.next_deadline(), server.diagnostics.due].into_iter().flatten().min();
        select! {
            recv(incoming) -> message => match message {
                Ok(Ok(Message::Notification(it))) if it.method == "exit" => return server.is_shut_down,
                Ok(message) => server.on_message(message),
                Err(_) => return server.is_shut_down,
            },
            recv(finished) -> sequel => sequel.into_iter().for_each(|it| it(&mut server)),
            recv(reports) -> report => match report {
                Ok(report) => server.on_report(report),
                Err(_) => {
                    tracing::error!("the thread that reads the workspace has ended");
                    return false;
                }
            },
            recv(client_gone) -> _ => return server.is_shut_down,
            recv(deadline.map_or_else(never, at)) -> _ => {}
        }
        let now = Instant::now();
        server.loading.pass(now);
        server.start_requests();
        // A change that is already on its way would make them stale at once.
        if incoming.is_empty() {
            server.start_diagnostics(now);
        }
    }
}

impl Server {
    fn on_message(&mut self, message: Incoming) {
        match message {
            Ok(Message::Request(request)) => self.on_request(request),
            Ok(Message::Notification(notification)) => self.on_notification(notification),
            Ok(Message::Response(Response { id, response_result })) => {
                if let Some(on_answer) = self.asked.outgoing.complete(id) {
                    let result =
                        response_result.inspect_err(|it| tracing::debug!("the client refused: {}", it.message));
                    on_answer(self, result.ok());
                }
            }
            Err((id, error)) => {
                tracing::warn!("{}", error.message);
                self.context.client.respond(id.as_ref(), Err(error));
            }
        }
    }

    fn ask<R: Request>(&mut self, params: R::Params, on_answer: impl FnOnce(&mut Server, Option<Value>) + 'static) {
        let request = self.asked.outgoing.register(R::METHOD.to_owned(), params, Box::new(on_answer));
        self.context.client.request(request);
    }
}
