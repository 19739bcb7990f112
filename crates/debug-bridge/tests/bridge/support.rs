use std::path::{Path, PathBuf};
use std::time::Duration;

use pwsh_debug_bridge::client::{self, PathMap, Remote};
use pwsh_debug_bridge::server::{Options, Security, Server};
use pwsh_debug_bridge::{Limits, Programs, Result, Token, dap};
use serde_json::{Value, json};
use tokio::io::{AsyncRead, AsyncWrite, BufReader, DuplexStream};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

pub(crate) const TOKEN: &str = "s3cret+/=";
pub(crate) const REPLAY: &str = env!("CARGO_BIN_EXE_replay-pwsh");

pub(crate) fn test_data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test_data/debug").join(name)
}

pub(crate) fn limits() -> Limits {
    Limits { settle: Duration::from_millis(500), ..Limits::default() }
}

/// Turns a hang into a failure.
pub(crate) async fn soon<T>(work: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(60), work).await.expect("nothing came")
}

pub(crate) struct Bridge {
    pub(crate) url: String,
    puppets: TcpListener,
    stop: Option<oneshot::Sender<()>>,
    pub(crate) running: JoinHandle<()>,
}

impl Bridge {
    /// A server whose adapters the test plays.
    pub(crate) async fn with_puppets(limits: Limits) -> Bridge {
        Bridge::start(limits, Security::Loopback, None).await
    }

    pub(crate) async fn with_recordings() -> Bridge {
        Bridge::start(limits(), Security::Loopback, Some(&test_data("bundle"))).await
    }

    pub(crate) async fn start(limits: Limits, security: Security, bundle: Option<&Path>) -> Bridge {
        let puppets = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let pwsh = Some(Path::new(REPLAY));
        let programs = match bundle {
            Some(_) => Programs::editor_services(pwsh, bundle),
            None => Programs::adapter(&format!("'{REPLAY}' puppet {}", puppets.local_addr().unwrap().port()), pwsh),
        };
        let (token, programs) = (Token::new(TOKEN).unwrap(), programs.unwrap());
        let server =
            Server::bind(Options { listen: "127.0.0.1:0".into(), security, token, programs, limits }).await.unwrap();
        let (stop, stopped) = oneshot::channel();
        let url = server.url().to_owned();
        let running = tokio::spawn(server.run(async { stopped.await.unwrap_or_default() }));
        Bridge { url, puppets, stop: Some(stop), running }
    }

    pub(crate) fn address(&self) -> &str {
        self.url.rsplit('/').next().unwrap()
    }

    pub(crate) fn remote(&self) -> Remote {
        Remote::new(&self.url, Token::new(TOKEN).unwrap(), None).unwrap()
    }

    pub(crate) fn stop(&mut self) {
        self.stop = None;
    }

    pub(crate) fn editor(&self) -> Editor {
        connect(self.remote(), &[], limits())
    }

    /// The adapter that started next. It reads `None` once its process tree has been ended.
    pub(crate) async fn puppet(&self) -> Puppet {
        Peer::new(soon(self.puppets.accept()).await.unwrap().0, ())
    }

    pub(crate) async fn session(&self) -> (Editor, Puppet) {
        (self.editor(), self.puppet().await)
    }

    pub(crate) async fn attached(&self, process_id: u32) -> (Editor, Puppet) {
        let (mut editor, mut puppet) = self.session().await;
        editor.ask(&mut puppet, "attach", json!({"processId": process_id})).await;
        (editor, puppet)
    }

    pub(crate) async fn started_no_adapter(&self) -> bool {
        tokio::time::timeout(Duration::from_millis(300), self.puppets.accept()).await.is_err()
    }
}

pub(crate) fn connect(remote: Remote, mappings: &[&str], limits: Limits) -> Editor {
    let paths = PathMap(mappings.iter().map(|it| it.parse().unwrap()).collect());
    let (ours, theirs) = tokio::io::duplex(1 << 16);
    let (input, output) = tokio::io::split(theirs);
    Peer::new(ours, tokio::spawn(async move { client::connect(&remote, &paths, limits, input, output).await }))
}

pub(crate) type Editor = Peer<DuplexStream, JoinHandle<Result<()>>>;
pub(crate) type Puppet = Peer<TcpStream, ()>;

/// One side of a DAP conversation.
pub(crate) struct Peer<S, T> {
    stream: BufReader<S>,
    outcome: T,
    seq: i64,
}

impl<S: AsyncRead + AsyncWrite + Unpin, T> Peer<S, T> {
    fn new(stream: S, outcome: T) -> Self {
        Peer { stream: BufReader::new(stream), outcome, seq: 0 }
    }

    pub(crate) async fn send(&mut self, mut message: Value) {
        self.seq += 1;
        message["seq"] = self.seq.into();
        dap::write(&mut self.stream, &message.to_string()).await.unwrap();
    }

    pub(crate) async fn next(&mut self) -> Option<Value> {
        let message = soon(dap::read(&mut self.stream, usize::MAX)).await.ok()??;
        Some(serde_json::from_str(&message).unwrap())
    }

    /// The names of the remaining messages.
    pub(crate) async fn rest(&mut self) -> Vec<String> {
        let mut names = Vec::new();
        while let Some(message) = self.next().await {
            names.push(message["command"].as_str().or(message["event"].as_str()).unwrap().to_owned());
        }
        names
    }
}

impl Editor {
    pub(crate) async fn request(&mut self, command: &str, arguments: Value) {
        self.send(json!({"type": "request", "command": command, "arguments": arguments})).await;
    }

    /// How `connect` ends by itself.
    pub(crate) async fn ending(mut self) -> Result<()> {
        self.rest().await;
        soon(self.outcome).await.unwrap()
    }

    /// A request that reaches the adapter and succeeds.
    pub(crate) async fn ask(&mut self, puppet: &mut Puppet, command: &str, arguments: Value) {
        self.request(command, arguments.clone()).await;
        assert_eq!(puppet.grant(command).await, arguments);
        assert_eq!(self.next().await.unwrap()["command"], command);
    }

    /// The message of the next response, which must be a failure.
    pub(crate) async fn refusal(&mut self) -> String {
        let response = self.next().await.unwrap();
        assert_eq!(response["success"], false, "{response}");
        response["message"].as_str().unwrap().to_owned()
    }
}

impl Puppet {
    /// Answers the next request, which must be `command`, and gives its arguments.
    pub(crate) async fn answer(&mut self, command: &str, success: bool) -> Value {
        let mut request = self.next().await.unwrap_or_else(|| panic!("the adapter was ended before {command}"));
        assert_eq!(request["command"], command);
        let seq = &request["seq"];
        self.send(
            json!({"type": "response", "request_seq": seq, "command": command, "success": success, "message": "no"}),
        )
        .await;
        request["arguments"].take()
    }

    pub(crate) async fn grant(&mut self, command: &str) -> Value {
        self.answer(command, true).await
    }

    pub(crate) async fn emit(&mut self, event: &str) {
        self.send(json!({"type": "event", "event": event, "body": {"threadId": 7}})).await;
    }
}
