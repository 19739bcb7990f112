//! `debug serve`: accepts connections until it is told to stop.

mod hub;
mod routes;
mod signals;

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

pub use self::signals::stop_signal;
use crate::link::Transport;
use crate::session::Host;
use crate::{Limits, Programs, Result, Token, log, tls};

/// Connections that are not sessions. More wait in the system's backlog.
const MOST_CONNECTIONS: usize = 256;
/// Each query of runspaces is a PowerShell process.
const MOST_QUERIES: usize = 8;

pub struct Options {
    pub listen: String,
    pub security: Security,
    pub token: Token,
    pub programs: Programs,
    pub limits: Limits,
}

pub enum Security {
    /// Plain HTTP, on a loopback address only.
    Loopback,
    /// Plain HTTP on any address, for a proxy that ends TLS.
    Plain,
    Tls {
        certificate: PathBuf,
        key: PathBuf,
    },
}

impl Security {
    /// The address that `listen` names, if it may be served.
    pub fn permit(&self, listen: &str) -> Result<SocketAddr> {
        let found = listen.to_socket_addrs();
        let found = found.map_err(|error| format!("cannot listen on `{listen}`: {error}. Give a HOST:PORT."))?;
        let address = found.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| format!("`{listen}` has no address"))?;
        if matches!(self, Security::Loopback) && !address.ip().to_canonical().is_loopback() {
            return Err(format!(
                "{address} is not a loopback address, so the token would cross the network unencrypted. \
                 Give --tls-cert and --tls-key, or --allow-plain-http behind a proxy that ends TLS."
            ));
        }
        Ok(address)
    }
}

/// What the routes of a server have in common.
struct Shared {
    host: Host,
    token: Token,
    offers: hub::Offers,
    sessions: Arc<Semaphore>,
    queries: Semaphore,
}

pub struct Server {
    listener: TcpListener,
    url: String,
    tls: Option<TlsAcceptor>,
    shared: Arc<Shared>,
}

impl Server {
    pub async fn bind(options: Options) -> Result<Server> {
        let Options { listen, security, token, programs, limits } = options;
        let address = security.permit(&listen)?;
        let tls = match &security {
            Security::Tls { certificate, key } => Some(tls::acceptor(certificate, key)?),
            Security::Loopback | Security::Plain => None,
        };
        let unusable = |error| format!("cannot listen on {address}: {error}");
        let listener = TcpListener::bind(address).await.map_err(unusable)?;
        let scheme = if tls.is_some() { "https" } else { "http" };
        let url = format!("{scheme}://{}", listener.local_addr().map_err(unusable)?);
        let shared = Shared {
            host: Host::new(programs, limits),
            token,
            offers: hub::Offers::default(),
            sessions: Arc::new(Semaphore::new(limits.sessions.into())),
            queries: Semaphore::new(MOST_QUERIES),
        };
        Ok(Server { listener, url, tls, shared: Arc::new(shared) })
    }

    pub fn url(&self) -> &str {
        &self.url
    }

    /// Serves until `stop`. It returns when every target is released and every adapter has ended.
    pub async fn run(self, stop: impl Future<Output = ()>) {
        let Server { listener, tls, shared, .. } = self;
        let router = routes::router(shared.clone());
        let mut connections = JoinSet::new();
        let mut stop = std::pin::pin!(stop);
        loop {
            tokio::select! {
                () = &mut stop => break,
                Some(_) = connections.join_next() => {}
                accepted = listener.accept(), if connections.len() < MOST_CONNECTIONS => match accepted {
                    Ok((stream, peer)) => {
                        connections.spawn(connection(stream, peer, tls.clone(), router.clone(), shared.host.limits.handshake));
                    }
                    Err(error) => {
                        log(format_args!("cannot accept a connection: {error}"));
                        sleep(Duration::from_millis(100)).await;
                    }
                },
            }
        }
        drop(listener);
        shared.host.stop();
        connections.shutdown().await;
        let _ = shared.sessions.acquire_many(shared.host.limits.sessions.into()).await;
        let _ = shared.queries.acquire_many(MOST_QUERIES as u32).await;
    }
}

async fn connection(
    stream: TcpStream,
    peer: SocketAddr,
    tls: Option<TlsAcceptor>,
    router: axum::Router,
    limit: Duration,
) {
    let _ = stream.set_nodelay(true);
    let stream: Box<dyn Transport> = match tls {
        None => Box::new(stream),
        Some(tls) => match timeout(limit, tls.accept(stream)).await {
            Ok(Ok(stream)) => Box::new(stream),
            Ok(Err(error)) => return log(format_args!("{peer}: dropped: the TLS handshake failed: {error}")),
            Err(_) => return log(format_args!("{peer}: dropped: no TLS handshake came within {limit:?}")),
        },
    };
    let router = TowerToHyperService::new(router);
    let has_asked = AtomicBool::new(false);
    let service = service_fn(|mut request: hyper::Request<hyper::body::Incoming>| {
        has_asked.store(true, Ordering::Relaxed);
        request.extensions_mut().insert(peer);
        routes::normalize(request.uri_mut());
        router.call(request)
    });
    let mut http = hyper::server::conn::http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(limit);
    match http.serve_connection(TokioIo::new(stream), service).with_upgrades().await {
        // A connection that was kept alive ends by the same time limit.
        Err(_) if has_asked.load(Ordering::Relaxed) => {}
        Err(error) if error.is_timeout() => log(format_args!("{peer}: dropped: no request came within {limit:?}")),
        Err(error) => log(format_args!("{peer}: dropped: {error}")),
        Ok(()) => {}
    }
}
