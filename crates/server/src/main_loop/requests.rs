//! A request from its arrival to its answer: waiting, running, being cancelled, and asking the user.

use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Request, RequestId};
use lsp_types::request::ShowMessageRequest;
use lsp_types::{MessageActionItem, MessageType, ShowMessageRequestParams};
use pwsh_vfs::PathKey;
use rustc_hash::FxHashMap;
use salsa::{CancellationToken, Database as _};

use super::Server;
use super::jobs::Outcome;
use crate::context::without_links;
use crate::disk::Order;
use crate::documents::Document;
use crate::routes::{Needs, Reply, Route, Routes};
use crate::transport::Json;
use crate::{Result, error, failed, uri};

const STALE_FOR_TOO_LONG: Duration = Duration::from_secs(10);

/// A request that has no answer yet.
struct Pending {
    request: Request,
    route: Route,
    /// The open document that its positions refer to.
    document: Option<(PathKey, Arc<Document>)>,
    arrived: Instant,
    token: Mutex<Option<CancellationToken>>,
}

/// Only `open` owns a request, so one that is answered or cancelled is gone for all who hold it.
pub(super) struct Requests {
    routes: Routes,
    open: FxHashMap<RequestId, Arc<Pending>>,
    waiting: Vec<Weak<Pending>>,
}

impl Requests {
    pub(super) fn new(routes: Routes) -> Requests {
        Requests { routes, open: FxHashMap::default(), waiting: Vec::new() }
    }
}

impl Server {
    pub(super) fn on_request(&mut self, request: Request) {
        let refusal = |code, reason: &str| Err(error(code, reason));
        let answer = match (request.method.as_str(), self.requests.routes.0.get(request.method.as_str())) {
            _ if self.is_shut_down => refusal(ErrorCode::InvalidRequest, "the server has been shut down"),
            _ if self.requests.open.contains_key(&request.id) => {
                refusal(ErrorCode::InvalidRequest, "this id is in use")
            }
            (_, Some(route)) => return self.enqueue(route.clone(), request),
            ("shutdown", _) => {
                self.is_shut_down = true;
                Ok(Json::of(&()))
            }
            ("initialize", _) => refusal(ErrorCode::InvalidRequest, "the server is initialized already"),
            (method, None) => refusal(ErrorCode::MethodNotFound, &format!("there is no request {method}")),
        };
        self.context.client.respond(Some(&request.id), answer);
    }

    fn enqueue(&mut self, route: Route, request: Request) {
        let uri = request.params.pointer("/textDocument/uri").and_then(|it| it.as_str()?.parse().ok());
        let key = uri.map(|it| PathKey::new(&uri::document_path(&it)));
        let document = key.and_then(|key| self.context.documents.get(&key).cloned().map(|it| (key, it)));
        if route.needs() == Needs::Disk {
            self.make_sure_of_disk();
        }
        let pending = Arc::new(Pending { request, route, document, arrived: Instant::now(), token: Mutex::default() });
        self.requests.waiting.push(Arc::downgrade(&pending));
        self.requests.open.insert(pending.request.id.clone(), pending);
    }

    pub(super) fn cancel_request(&mut self, id: &RequestId) {
        let Some(pending) = self.requests.open.get(id).cloned() else { return };
        self.answer(&pending, Err(error(ErrorCode::RequestCanceled, "the client has cancelled the request")));
        pending.token.lock().unwrap_or_else(PoisonError::into_inner).iter().for_each(CancellationToken::cancel);
    }

    pub(super) fn start_requests(&mut self) {
        for pending in std::mem::take(&mut self.requests.waiting).iter().filter_map(Weak::upgrade) {
            let needs = match pending.route.needs() {
                Needs::Document if pending.document.is_none() => Needs::Workspace,
                needs => needs,
            };
            if self.is_outdated(&pending) {
                self.answer(&pending, Err(error(ErrorCode::ContentModified, "the document has changed")));
            } else if self.loading.allows(needs) {
                self.start(&pending);
            } else {
                self.requests.waiting.push(Arc::downgrade(&pending));
            }
        }
    }

    fn is_outdated(&self, pending: &Pending) -> bool {
        let is_current =
            |key, then: &Document| self.context.documents.get(key).is_some_and(|now| now.text == then.text);
        pending.document.as_ref().is_some_and(|(key, then)| !is_current(key, then))
    }

    fn start(&self, pending: &Arc<Pending>) {
        let (to_run, to_finish, revision) = (Arc::downgrade(pending), Arc::downgrade(pending), self.revision);
        let then = move |server: &mut Server, outcome| {
            if let Some(pending) = to_finish.upgrade() {
                server.finish(pending, outcome, revision);
            }
        };
        match pending.route.clone() {
            Route::Text(handler) => {
                self.with_context(move |context| Some(handler(context, &to_run.upgrade()?.request.params)), then)
            }
            Route::Database(needs, handler) => self.with_snapshot(
                move |snapshot| {
                    let pending = to_run.upgrade()?;
                    *pending.token.lock().unwrap_or_else(PoisonError::into_inner) =
                        Some(snapshot.db.cancellation_token());
                    if matches!(needs, Needs::Workspace | Needs::Disk)
                        && let Some(loads) = snapshot.new_loads()
                    {
                        return Some(Ok(Reply::Loads(loads)));
                    }
                    Some(handler(snapshot, &pending.request.params))
                },
                then,
            ),
        }
    }

    fn finish(&mut self, pending: Arc<Pending>, outcome: Outcome<Option<Result<Reply>>>, revision: u64) {
        match outcome {
            Outcome::Done(Some(Ok(Reply::Now(result)))) => self.answer(&pending, Ok(result)),
            Outcome::Done(Some(Ok(Reply::Ask { question, answers, unasked }))) => {
                self.ask_user(pending, &question, answers, unasked, revision)
            }
            Outcome::Done(Some(Ok(Reply::Loads(loads)))) => {
                self.follow(loads);
                self.requests.waiting.push(Arc::downgrade(&pending));
            }
            Outcome::Done(Some(Ok(Reply::Stale(paths)))) if pending.arrived.elapsed() > STALE_FOR_TOO_LONG => {
                let reason = format!("{} keeps changing on disk. Try again later.", paths[0].display());
                self.answer(&pending, Err(failed(reason)));
            }
            Outcome::Done(Some(Ok(Reply::Stale(paths)))) => {
                self.wait_for_disk(Order::Look(paths));
                self.requests.waiting.push(Arc::downgrade(&pending));
            }
            Outcome::Done(Some(Err(error))) => self.answer(&pending, Err(error)),
            Outcome::Done(None) => {}
            Outcome::Cancelled => self.requests.waiting.push(Arc::downgrade(&pending)),
            Outcome::Panicked(text) => {
                let reason = format!("{} failed on a fault in pwsh-analyzer: {text}", pending.request.method);
                tracing::error!("{reason}");
                self.answer(&pending, Err(error(ErrorCode::InternalError, reason)));
            }
        }
    }

    fn ask_user(
        &mut self,
        pending: Arc<Pending>,
        question: &str,
        answers: Vec<(String, Json)>,
        unasked: String,
        revision: u64,
    ) {
        let titles = answers.iter().map(|(title, _)| title.as_str()).chain(["Cancel"]);
        let actions = titles.map(|it| MessageActionItem { title: it.to_owned(), properties: Default::default() });
        let (message, actions) = (without_links(question), Some(actions.collect()));
        self.ask::<ShowMessageRequest>(
            ShowMessageRequestParams { typ: MessageType::WARNING, message, actions },
            move |server, pick| {
                let Some(pick) = pick else { return server.answer(&pending, Err(failed(unasked))) };
                let result = match answers.into_iter().find(|(own_title, _)| pick["title"] == *own_title) {
                    Some(_) if server.revision != revision => {
                        Err(failed("A script has changed since the question was asked. Try again."))
                    }
                    Some((_, result)) => Ok(result),
                    None => Ok(Json::of(&())),
                };
                server.answer(&pending, result);
            },
        );
    }

    /// Does nothing if it has its answer.
    fn answer(&mut self, pending: &Arc<Pending>, result: Result<Json>) {
        let Request { id, method, .. } = &pending.request;
        if self.requests.open.get(id).is_some_and(|it| Arc::ptr_eq(it, pending)) {
            self.requests.open.remove(id);
            tracing::debug!("{method} took {:.1?}", pending.arrived.elapsed());
            self.context.client.respond(Some(id), result);
        }
    }
}
