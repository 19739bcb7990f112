//! Who gets in, and the routes for processes and runspaces.

use std::net::SocketAddr;
use std::sync::Arc;

use axum::extract::{Path, Request, State};
use axum::http::{StatusCode, Uri, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Router};
use serde_json::{Value, json};

use super::{Shared, hub};
use crate::{hosts, log, runspaces};

pub(super) fn router(shared: Arc<Shared>) -> Router {
    Router::new()
        .route("/debuggerhub", get(hub::open))
        .route("/debuggerhub/negotiate", post(hub::negotiate))
        .route("/api/v1/diagnostics/processes", get(processes))
        .route("/api/v1/diagnostics/processes/{id}/runspaces", get(runspaces))
        .fallback(async || refuse(StatusCode::NOT_FOUND, "there is no such route"))
        .layer(middleware::from_fn_with_state(shared.clone(), guard))
        .with_state(shared)
}

/// A route ignores letter case and a closing slash, as those of ASP.NET do.
pub(super) fn normalize(uri: &mut Uri) {
    let path = uri.path().strip_suffix('/').unwrap_or(uri.path()).to_ascii_lowercase();
    if let Ok(normal) = uri.query().map_or(path.clone(), |query| format!("{path}?{query}")).parse() {
        *uri = normal;
    }
}

pub(super) fn answer(body: Value) -> Response {
    ([(header::CONTENT_TYPE, "application/json"), (header::CACHE_CONTROL, "no-store")], body.to_string())
        .into_response()
}

pub(super) fn refuse(status: StatusCode, reason: &str) -> Response {
    (status, answer(json!({"error": reason}))).into_response()
}

pub(super) fn parameter(uri: &Uri, name: &str) -> Option<String> {
    form_urlencoded::parse(uri.query()?.as_bytes()).find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
}

async fn guard(
    State(shared): State<Arc<Shared>>,
    Extension(peer): Extension<SocketAddr>,
    request: Request,
    next: Next,
) -> Response {
    let in_header = request.headers().get(header::AUTHORIZATION).and_then(|value| {
        let (scheme, token) = value.as_bytes().split_at_checked("Bearer ".len())?;
        scheme.eq_ignore_ascii_case(b"Bearer ").then_some(token.trim_ascii())
    });
    let in_query = parameter(request.uri(), "access_token");
    let has_token =
        in_header.into_iter().chain(in_query.as_deref().map(str::as_bytes)).any(|it| shared.token.matches(it));
    let (status, reason) = if request.headers().contains_key(header::ORIGIN) {
        (StatusCode::FORBIDDEN, "the request has an Origin header, and web pages may not debug")
    } else if has_token {
        return next.run(request).await;
    } else {
        (StatusCode::UNAUTHORIZED, "the token is missing or wrong")
    };
    // The address of the request stays out of the log: it may hold a token.
    log(format_args!("{peer}: refused: {reason}"));
    ([(header::WWW_AUTHENTICATE, "Bearer"), (header::CONNECTION, "close")], refuse(status, reason)).into_response()
}

async fn processes() -> Response {
    match tokio::task::spawn_blocking(hosts::list).await.unwrap_or_else(|error| Err(error.to_string())) {
        Ok(hosts) => answer(json!(hosts)),
        Err(reason) => refuse(StatusCode::INTERNAL_SERVER_ERROR, &reason),
    }
}

async fn runspaces(State(shared): State<Arc<Shared>>, Path(id): Path<String>) -> Response {
    let Ok(id) = id.parse::<u32>() else { return refuse(StatusCode::BAD_REQUEST, "a process id is a whole number") };
    let Some(turn) = shared.host.turns.query(id).await else {
        return refuse(StatusCode::CONFLICT, &format!("a debug session is attached to process {id}"));
    };
    // A task of its own, so that the turn lasts as long as the query even if the client leaves.
    let query = tokio::spawn(async move {
        let _turn = turn;
        let _place = shared.queries.acquire().await;
        tokio::select! {
            biased;
            () = shared.host.stopping() => Err("the server is stopping".to_owned()),
            listed = async { runspaces::query(shared.host.programs.pwsh.as_ref()?, id, shared.host.limits.query).await } => listed,
        }
    });
    match query.await.unwrap_or_else(|error| Err(error.to_string())) {
        Ok(listed) => answer(listed.into()),
        Err(reason) => refuse(StatusCode::BAD_GATEWAY, &reason),
    }
}
