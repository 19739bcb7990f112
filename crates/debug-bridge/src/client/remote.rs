//! A server that is to be reached: its URL, its certificate and its token.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use http_body_util::{BodyExt, Empty, Limited};
use hyper::body::Bytes;
use hyper::{Request, StatusCode, Uri, header};
use hyper_util::rt::TokioIo;
use rustls::pki_types::ServerName;
use serde_json::Value;
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_tungstenite::tungstenite::Error;
use tokio_tungstenite::tungstenite::client::IntoClientRequest;
use tokio_tungstenite::{WebSocketStream, client_async_with_config};

use crate::link::{self, Transport};
use crate::{Limits, Result, Token, log, tls};

const PROCESSES: &str = "/api/v1/diagnostics/processes";
/// For a connection to open.
const CONNECT: Duration = Duration::from_secs(30);
/// For a route to answer. A query may wait for others before it runs.
const ANSWER: Duration = Duration::from_secs(90);
const LONGEST_ANSWER: usize = 16 << 20;

pub struct Remote {
    is_secure: bool,
    authority: String,
    host: String,
    port: u16,
    /// The path under which a proxy has put the routes.
    prefix: String,
    token: Token,
    ca_file: Option<PathBuf>,
}

impl fmt::Display for Remote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}://{}{}", if self.is_secure { "https" } else { "http" }, self.authority, self.prefix)
    }
}

impl Remote {
    /// `url` is the server's or its hub's.
    pub fn new(url: &str, token: Token, ca_file: Option<&Path>) -> Result<Remote> {
        if url.contains(['?', '@']) {
            let variable = Token::VARIABLE;
            return Err(format!("the URL takes no query or user name: give the token with --token-file or {variable}"));
        }
        let invalid = || format!("`{url}` is not a URL like https://server:7466");
        let uri: Uri = url.parse().map_err(|_| invalid())?;
        let is_secure = match uri.scheme_str().map(str::to_ascii_lowercase).as_deref() {
            Some("https" | "wss") => true,
            Some("http" | "ws") => false,
            _ => return Err(invalid()),
        };
        if ca_file.is_some() && !is_secure {
            return Err(format!("--ca-file needs an https URL, and `{url}` is not encrypted"));
        }
        let authority = uri.authority().filter(|it| !it.host().is_empty()).ok_or_else(invalid)?;
        let port = match authority.port_u16() {
            Some(port) => port,
            None if authority.as_str() != authority.host() => return Err(invalid()),
            None if is_secure => 443,
            None => 80,
        };
        let path = uri.path().trim_end_matches('/');
        Ok(Remote {
            is_secure,
            authority: authority.to_string(),
            host: authority.host().trim_matches(['[', ']']).to_owned(),
            port,
            prefix: path.strip_suffix("/debuggerhub").unwrap_or(path).to_owned(),
            token,
            ca_file: ca_file.map(Path::to_owned),
        })
    }

    pub async fn processes(&self) -> Result<Vec<Value>> {
        self.list(PROCESSES).await
    }

    pub async fn runspaces(&self, process_id: u32) -> Result<Vec<Value>> {
        self.list(&format!("{PROCESSES}/{process_id}/runspaces")).await
    }

    async fn list(&self, route: &str) -> Result<Vec<Value>> {
        let request = Request::get(format!("{}{route}", self.prefix))
            .header(header::HOST, &self.authority)
            .header(header::AUTHORIZATION, self.token.header()?)
            .body(Empty::<Bytes>::new());
        let stream = TokioIo::new(self.dial().await?);
        let exchange = async {
            let (mut sender, connection) = hyper::client::conn::http1::handshake(stream).await?;
            tokio::spawn(connection);
            let (head, body) = sender.send_request(request?).await?.into_parts();
            let body = Limited::new(body, LONGEST_ANSWER).collect().await?.to_bytes();
            Ok::<_, Box<dyn std::error::Error + Send + Sync>>((head.status, body))
        };
        match timeout(ANSWER, exchange).await.map_err(|_| format!("{self} did not answer within {ANSWER:?}"))? {
            Ok((StatusCode::OK, body)) => {
                serde_json::from_slice(&body).map_err(|error| format!("{self}{route} gave no JSON array: {error}"))
            }
            Ok((status, body)) => Err(self.refusal(status, &body)),
            Err(error) => Err(self.no_answer(&error)),
        }
    }

    pub(super) async fn open_hub(&self, limits: &Limits) -> Result<WebSocketStream<Box<dyn Transport>>> {
        let url = format!("ws://{}{}/debuggerhub", self.authority, self.prefix);
        let mut request = url.into_client_request().map_err(|error| format!("cannot use the URL {self}: {error}"))?;
        request.headers_mut().insert(header::AUTHORIZATION, self.token.header()?);
        let opening = client_async_with_config(request, self.dial().await?, Some(link::socket_config(limits)));
        match timeout(CONNECT, opening).await.map_err(|_| format!("{self} did not answer within {CONNECT:?}"))? {
            Ok((socket, _)) => Ok(socket),
            Err(Error::Http(response)) => {
                Err(self.refusal(response.status(), response.body().as_deref().unwrap_or(&[])))
            }
            Err(error) => Err(self.no_answer(&error)),
        }
    }

    async fn dial(&self) -> Result<Box<dyn Transport>> {
        let connector = self.is_secure.then(|| tls::connector(self.ca_file.as_deref())).transpose()?;
        let dialling = async {
            let stream =
                TcpStream::connect((self.host.as_str(), self.port)).await.map_err(|error| error.to_string())?;
            let _ = stream.set_nodelay(true);
            let Some(connector) = connector else {
                if stream.peer_addr().is_ok_and(|peer| !peer.ip().to_canonical().is_loopback()) {
                    log(format_args!("warning: {self} is not encrypted, so others on the network can read the token"));
                }
                return Ok(Box::new(stream) as Box<dyn Transport>);
            };
            let name = ServerName::try_from(self.host.clone()).map_err(|error| error.to_string())?;
            Ok(Box::new(connector.connect(name, stream).await.map_err(|error| tls_failure(&error))?))
        };
        let dialled = timeout(CONNECT, dialling).await.unwrap_or_else(|_| Err(format!("no answer within {CONNECT:?}")));
        dialled.map_err(|reason| format!("cannot connect to {self}: {reason}"))
    }

    fn refusal(&self, status: StatusCode, body: &[u8]) -> String {
        if status == StatusCode::UNAUTHORIZED {
            return format!("{self} refused the token ({status})");
        }
        match serde_json::from_slice::<Value>(body).unwrap_or_default()["error"].as_str() {
            Some(reason) => format!("{self} answered {status}: {reason}"),
            None => format!("{self} answered {status}"),
        }
    }

    fn no_answer(&self, error: &dyn fmt::Display) -> String {
        let hint = if self.is_secure { "" } else { ". If it uses TLS, start the URL with https" };
        format!("{self} gave no HTTP answer: {error}{hint}")
    }
}

fn tls_failure(error: &std::io::Error) -> String {
    let hint = match error.get_ref().and_then(|cause| cause.downcast_ref()) {
        Some(rustls::Error::InvalidCertificate(rustls::CertificateError::UnknownIssuer)) => {
            ". To trust it, name the certificate or its authority with --ca-file"
        }
        Some(rustls::Error::InvalidMessage(_)) => ". The server may not use TLS",
        _ => "",
    };
    format!("the TLS handshake failed: {error}{hint}")
}
