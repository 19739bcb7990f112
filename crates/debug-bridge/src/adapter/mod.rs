//! A running debug adapter: messages go in, and messages, printed text and its end come out.

mod built_in;
mod editor_services;
mod printed;
mod programs;

use std::process::Stdio;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, BufReader};
use tokio::process::Command;
use tokio::sync::{mpsc, watch};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use self::printed::Printed;
use self::programs::Kind;
pub use self::programs::Programs;
use crate::numbering::Numbering;
use crate::outbox::Outbox;
use crate::process::{self, ProcessTree};
use crate::{Limits, Result, dap};

/// How long a process gets to exit after closing its pipe, and a pipe to close after its process has exited.
const GRACE: Duration = Duration::from_millis(500);
/// A script's last lines and `terminated` come through different pipes, and an editor shows nothing after the latter.
const LAST_LINES: Duration = Duration::from_millis(50);

/// The answer to a `disconnect` with `terminateDebuggee`.
pub(crate) const NEVER_ENDED: &str = "The script was left running: pwsh-analyzer never ends a process that it has attached to. Use Stop-Process for that.";

pub(crate) enum Event {
    Message(String),
    Printed {
        category: &'static str,
        text: String,
    },
    /// The adapter did not start, or is gone.
    Ended {
        reason: String,
        in_good_order: bool,
    },
}

pub(crate) struct Adapter {
    pub(crate) input: Outbox,
    pub(crate) events: mpsc::Receiver<Event>,
    task: JoinHandle<()>,
}

impl Adapter {
    /// Returns at once. Messages wait until the adapter is up.
    pub(crate) fn start(programs: &Programs, limits: Limits) -> Adapter {
        let (input, messages) = Outbox::new();
        let (report, events) = mpsc::channel(1);
        let kind = programs.adapter.clone();
        let task = tokio::spawn(async move {
            if let Err(reason) = run(kind, limits, messages, &report).await {
                let _ = report.send(Event::Ended { reason, in_good_order: false }).await;
            }
        });
        Adapter { input, events, task }
    }

    /// Ends the adapter and all that it started.
    pub(crate) async fn end(self) {
        drop(self.events);
        let _ = self.task.await;
    }
}

async fn run(kind: Kind, limits: Limits, messages: mpsc::Receiver<String>, report: &mpsc::Sender<Event>) -> Result<()> {
    let mut files = None;
    let mut tree = match &kind {
        Kind::BuiltIn { pwsh } => {
            built_in::run(pwsh, limits, messages, report).await;
            return Ok(());
        }
        Kind::Stdio { program, arguments } => {
            ProcessTree::spawn(Command::new(program).args(arguments).stdin(Stdio::piped()))?
        }
        Kind::EditorServices { pwsh, bundle } => files.insert(editor_services::Files::new()?).spawn(pwsh, bundle)?,
    };
    let work = async {
        let mut printed = Printed::new(report.clone(), files.is_some());
        printed.follow(tree.child.stderr.take(), "stderr");
        let (output, input): (Box<dyn AsyncRead + Unpin + Send>, Box<dyn AsyncWrite + Unpin + Send>) = match &mut files
        {
            Some(files) => {
                printed.follow(tree.child.stdout.take(), "stdout");
                let pipe = match files.connect(&mut tree, limits.start).await {
                    Ok(pipe) => pipe,
                    Err(reason) => {
                        tree.end().await;
                        return Err(format!(
                            "PowerShell Editor Services did not start: {reason}{}",
                            printed.held().await
                        ));
                    }
                };
                printed.forward();
                let (output, input) = tokio::io::split(pipe);
                (Box::new(output), Box::new(input))
            }
            None => {
                let pipes = tree.child.stdout.take().zip(tree.child.stdin.take());
                let (output, input) = pipes.ok_or("the debug adapter has no standard input and output")?;
                (Box::new(output), Box::new(input))
            }
        };
        let numbering = Mutex::default();
        let (exit, exited) = watch::channel(false);
        let watching = async {
            tree.wait().await;
            exit.send_replace(true);
            std::future::pending().await
        };
        tokio::select! {
            result = read(output, report, limits.message, exited, &numbering) => result?,
            () = write(input, messages, &numbering) => {}
            () = watching => {}
        }
        let status = timeout(GRACE, tree.wait()).await.ok().flatten();
        tree.end().await;
        printed.finish().await;
        let reason = format!("the debug adapter has ended unexpectedly ({})", process::describe(status));
        let _ = report.send(Event::Ended { reason, in_good_order: status.is_some_and(|it| it.success()) }).await;
        Ok(())
    };
    let result = tokio::select! {
        result = work => result,
        () = report.closed() => Ok(()),
    };
    tree.end().await;
    result
}

async fn read(
    output: impl AsyncRead + Unpin,
    report: &mpsc::Sender<Event>,
    limit: usize,
    mut exited: watch::Receiver<bool>,
    numbering: &Mutex<Numbering>,
) -> Result<()> {
    let mut output = BufReader::with_capacity(64 << 10, output);
    loop {
        // A process that left the group can hold the pipe open for ever.
        let abandoned = async {
            let _ = exited.wait_for(|it| *it).await;
            sleep(GRACE).await;
        };
        let next = tokio::select! {
            biased;
            next = dap::read(&mut output, limit) => next,
            () = abandoned => return Ok(()),
        };
        let message = match next {
            Ok(Some(message)) => message,
            Err(error) if error.kind() == std::io::ErrorKind::InvalidData => {
                return Err(format!("the debug adapter has sent a broken message: {error}"));
            }
            Ok(None) | Err(_) => return Ok(()),
        };
        let head = dap::Head::of(&message).unwrap_or_default();
        let message = numbering.lock().unwrap_or_else(PoisonError::into_inner).incoming(&head, message);
        if head.event() == Some("terminated") {
            sleep(LAST_LINES).await;
        }
        let _ = report.send(Event::Message(message)).await;
    }
}

/// Never returns: it is reading that tells why an adapter has gone.
async fn write(mut input: impl AsyncWrite + Unpin, mut messages: mpsc::Receiver<String>, numbering: &Mutex<Numbering>) {
    while let Some(message) = messages.recv().await {
        let head = dap::Head::of(&message).unwrap_or_default();
        let message = numbering.lock().unwrap_or_else(PoisonError::into_inner).outgoing(&head, message);
        let _ = dap::write(&mut input, &message).await;
    }
    std::future::pending().await
}
