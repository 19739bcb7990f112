//! One run of the engine: the `pwsh` that brings it, and the pipe to it.

use std::path::Path;
use std::process::ExitStatus;
use std::time::Duration;

use serde_json::Value;
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use super::pipe::Listener;
use super::start::Start;
use crate::adapter::printed::Printed;
use crate::adapter::{Event, GRACE};
use crate::outbox::Outbox;
use crate::process::{self, ProcessTree};
use crate::scripts::Scripts;
use crate::{Limits, Result};

const MOST_WAITING: usize = 256;
/// How long the engine gets to let go, and a visitor to leave. One that is killed can leave a runspace in the job's process.
const FAREWELL: Duration = Duration::from_secs(4);

pub(super) enum News {
    Message(Value),
    Printed {
        category: &'static str,
        text: String,
    },
    /// The engine did not start.
    Failed(String),
    /// With the status of a launched script.
    Ended(Option<ExitStatus>),
}

pub(super) struct Engine {
    requests: Outbox,
    news: mpsc::Receiver<News>,
    printed: mpsc::Receiver<Event>,
    dismissal: oneshot::Sender<()>,
    task: JoinHandle<()>,
    is_launched: bool,
}

impl Engine {
    /// Returns at once. Requests wait until the engine is up.
    pub(super) fn start(pwsh: &Path, start: &Start, limits: Limits) -> Result<Engine> {
        let scripts = Scripts::unpack()?;
        let (listener, pipe_name) = Listener::bind(&scripts)?;
        let mut tree = ProcessTree::spawn(&mut start.command(pwsh, &scripts, &pipe_name))?;
        let (report_printed, printed) = mpsc::channel(1);
        let mut output = Printed::new(report_printed, true);
        output.follow(tree.child.stdout.take(), "stdout");
        output.follow(tree.child.stderr.take(), "stderr");

        let (requests, to_write) = Outbox::new();
        let (report, news) = mpsc::channel(1);
        let (dismissal, dismissed) = oneshot::channel();
        let is_launched = start.script().is_some();
        let run = Run { tree, output, report, dismissed, is_launched, failure: start.failure() };
        let limit = if is_launched { limits.start } else { limits.attach.saturating_sub(limits.settle) };
        let task = tokio::spawn(run.run(scripts, listener, to_write, limit));
        Ok(Engine { requests, news, printed, dismissal, task, is_launched })
    }

    pub(super) fn is_launched(&self) -> bool {
        self.is_launched
    }

    pub(super) fn has_room(&self) -> bool {
        self.requests.waiting() < MOST_WAITING
    }

    pub(super) fn send(&mut self, request: &Value) {
        self.requests.push(format!("{request}\n"));
    }

    /// Safe to cancel.
    pub(super) async fn news(&mut self) -> News {
        loop {
            tokio::select! {
                () = self.requests.advance() => {}
                Some(Event::Printed { category, text }) = self.printed.recv() => return News::Printed { category, text },
                news = self.news.recv() => return news.unwrap_or(News::Ended(None)),
            }
        }
    }

    /// Ends a launched script, or waits until an attached one is free.
    pub(super) async fn end(self) {
        drop((self.dismissal, self.news, self.printed));
        let _ = self.task.await;
    }
}

struct Run {
    tree: ProcessTree,
    output: Printed,
    report: mpsc::Sender<News>,
    dismissed: oneshot::Receiver<()>,
    is_launched: bool,
    /// The start of a message about an engine that did not come.
    failure: String,
}

impl Run {
    async fn run(mut self, scripts: Scripts, listener: Listener, requests: mpsc::Receiver<String>, limit: Duration) {
        let connected = tokio::select! {
            connected = connect(listener, &mut self.tree, self.is_launched, limit) => Some(connected),
            _ = &mut self.dismissed => None,
        };
        match connected {
            Some(Ok(pipe)) => {
                drop(scripts);
                if self.is_launched {
                    self.output.forward();
                }
                self.converse(pipe, requests).await;
            }
            Some(Err(reason)) => {
                self.tree.end().await;
                let reason = format!("{}: {reason}{}", self.failure, self.output.held().await);
                let _ = self.report.send(News::Failed(reason)).await;
            }
            None => {}
        }
        if !self.is_launched {
            let _ = timeout(FAREWELL, self.tree.wait()).await;
        }
        self.tree.end().await;
    }

    async fn converse(&mut self, pipe: impl AsyncRead + AsyncWrite, mut requests: mpsc::Receiver<String>) {
        let (from_engine, mut to_engine) = tokio::io::split(pipe);
        let mut lines = BufReader::with_capacity(64 << 10, from_engine).lines();
        let reading = async {
            while let Ok(Some(line)) = lines.next_line().await {
                if let Ok(message @ Value::Object(_)) = serde_json::from_str(&line) {
                    let _ = self.report.send(News::Message(message)).await;
                }
            }
        };
        let writing = async {
            loop {
                let request = tokio::select! {
                    Some(request) = requests.recv() => request,
                    _ = &mut self.dismissed => break,
                };
                let _ = to_engine.write_all(request.as_bytes()).await;
            }
            if !self.is_launched {
                // The engine closes the pipe when it has let go.
                let _ = to_engine.write_all(b"{\"command\":\"disconnect\"}\n").await;
                std::future::pending::<()>().await;
            }
        };
        let patience = async {
            self.report.closed().await;
            sleep(FAREWELL).await;
        };
        let mut status = None;
        let watching = async {
            status = self.tree.wait().await.filter(|_| self.is_launched);
            if self.is_launched { sleep(GRACE).await } else { std::future::pending().await }
        };
        tokio::select! {
            () = reading => {}
            () = writing => {}
            () = watching => {}
            () = patience => {}
        }
        if self.is_launched {
            let rest = async {
                status = self.tree.wait().await;
                self.output.drain().await;
            };
            tokio::select! {
                () = rest => {}
                () = self.report.closed() => {}
            }
        }
        let _ = self.report.send(News::Ended(status)).await;
    }
}

async fn connect(
    listener: Listener,
    tree: &mut ProcessTree,
    is_launched: bool,
    limit: Duration,
) -> Result<impl AsyncRead + AsyncWrite + use<>> {
    let failed = async {
        let status = tree.wait().await;
        // A visitor may leave before the engine has come.
        if !is_launched && status.is_some_and(|it| it.success()) {
            std::future::pending::<()>().await;
        }
        format!("PowerShell has ended ({})", process::describe(status))
    };
    tokio::select! {
        biased;
        pipe = listener.accept() => pipe.map_err(|error| error.to_string()),
        reason = failed => Err(reason),
        () = sleep(limit) => Err(match is_launched {
            true => format!("PowerShell did not answer within {limit:?}"),
            false => format!("it did not answer within {limit:?}, so another debugger or Enter-PSHostProcess may hold it"),
        }),
    }
}
