//! The two routes of the SignalR hub.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, PoisonError};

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

/// The connection tokens that were negotiated and not yet used.
#[derive(Default)]
pub(super) struct Offers(Mutex<VecDeque<String>>);

impl Offers {
    fn add(&self, token: String) {
        let mut offers = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        offers.truncate(MOST_OFFERS - 1);
        offers.push_front(token);
    }

    fn take(&self, token: &str) -> bool {
        let mut offers = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        offers.iter().position(|it| it == token).and_then(|index| offers.remove(index)).is_some()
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
    if parameter(request.uri(), "id").is_some_and(|id| !shared.offers.take(&id)) {
        return refuse(StatusCode::NOT_FOUND, "no connection with this id was negotiated");
    }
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
        drop(place);
    });
    response
}
