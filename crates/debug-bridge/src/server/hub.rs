//! The two routes of the SignalR hub.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use axum::Extension;
use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::{StatusCode, Uri};
use axum::response::Response;
use hyper_util::rt::TokioIo;
use serde_json::json;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::server::create_response_with_body;
use tokio_tungstenite::tungstenite::protocol::Role;

use super::Shared;
use super::routes::{answer, parameter, refuse};
use crate::link::{self, Link};
use crate::token::random_hex;
use crate::{log, session};

const MOST_OFFERS: usize = 1024;

/// The connection tokens that were negotiated.
#[derive(Default)]
pub(super) struct Offers(Mutex<Tokens>);

#[derive(Default)]
struct Tokens {
    unused: VecDeque<String>,
    /// A token is in use while its session holds it.
    used: Vec<Weak<String>>,
}

impl Offers {
    fn add(&self, token: String) {
        let mut tokens = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        tokens.unused.truncate(MOST_OFFERS - 1);
        tokens.unused.push_front(token);
    }

    fn take(&self, token: &str) -> Result<Arc<String>, (StatusCode, &'static str)> {
        let mut tokens = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        tokens.used.retain(|it| it.strong_count() > 0);
        if tokens.used.iter().filter_map(Weak::upgrade).any(|it| *it == token) {
            return Err((StatusCode::CONFLICT, "the connection with this id has a socket already"));
        }
        let found = tokens.unused.iter().position(|it| it == token).and_then(|index| tokens.unused.remove(index));
        let found = Arc::new(found.ok_or((StatusCode::NOT_FOUND, "no connection with this id was negotiated"))?);
        tokens.used.push(Arc::downgrade(&found));
        Ok(found)
    }
}

pub(super) async fn negotiate(State(shared): State<Arc<Shared>>, uri: Uri) -> Response {
    let (id, token) = match random_hex().and_then(|id| Ok((id, random_hex()?))) {
        Ok(pair) => pair,
        Err(reason) => return refuse(StatusCode::INTERNAL_SERVER_ERROR, &reason),
    };
    // A client of version 0 knows no connection token, and connects with the id.
    let is_old = parameter(&uri, "negotiateVersion").is_none_or(|version| version == "0");
    let token = if is_old { id.clone() } else { token };
    shared.offers.add(token.clone());
    answer(json!({
        "negotiateVersion": if is_old { 0 } else { 1 },
        "connectionId": id,
        "connectionToken": token,
        "availableTransports": [{"transport": "WebSockets", "transferFormats": ["Text"]}],
    }))
}

pub(super) async fn open(
    State(shared): State<Arc<Shared>>,
    Extension(peer): Extension<SocketAddr>,
    request: Request,
) -> Response {
    let response = match create_response_with_body(&request, Body::empty) {
        Ok(response) => response,
        Err(error) => return refuse(StatusCode::BAD_REQUEST, &format!("the hub takes only WebSockets: {error}")),
    };
    let token = match parameter(request.uri(), "id").map(|id| shared.offers.take(&id)).transpose() {
        Ok(token) => token,
        Err((status, reason)) => return refuse(status, reason),
    };
    let limits = shared.host.limits;
    let Ok(place) = shared.sessions.clone().try_acquire_owned() else {
        let reason =
            format!("the server already has {} debug sessions, which is its limit (--max-sessions)", limits.sessions);
        log(format_args!("{peer}: refused: {reason}"));
        return refuse(StatusCode::SERVICE_UNAVAILABLE, &reason);
    };
    tokio::spawn(async move {
        let Ok(stream) = hyper::upgrade::on(request).await else { return };
        let config = Some(link::socket_config(&limits));
        let socket = WebSocketStream::from_raw_socket(TokioIo::new(stream), Role::Server, config).await;
        session::run(Link::new(socket, limits, limits.silence), &shared.host, peer).await;
        drop((place, token));
    });
    response
}
