//! Our own debug adapter. The engine in the debugged process does the debugging; this part starts it, passes requests
//! on, and reports what a launched script prints and how it ends.

mod breakpoints;
mod engine;
mod pipe;
mod requests;
mod start;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::process::ExitStatus;

use serde_json::{Value, json};
use tokio::sync::mpsc;

use self::engine::{Engine, News};
use self::requests::Translator;
use self::start::Start;
use super::Event;
use crate::{Limits, Result};

/// Whether the session goes on.
type Flow = std::ops::ControlFlow<()>;

struct Session<'a> {
    pwsh: &'a Result<PathBuf>,
    limits: Limits,
    report: &'a mpsc::Sender<Event>,
    translator: Translator,
    engine: Option<Engine>,
    /// The `launch` or `attach` that the engine has yet to take up.
    starting: Option<Value>,
    /// The requests that the engine has yet to answer.
    unanswered: VecDeque<Value>,
    seq: i64,
}

pub(super) async fn run(
    pwsh: &Result<PathBuf>,
    limits: Limits,
    messages: mpsc::Receiver<String>,
    report: &mpsc::Sender<Event>,
) {
    let mut session = Session {
        pwsh,
        limits,
        report,
        translator: Translator::default(),
        engine: None,
        starting: None,
        unanswered: VecDeque::new(),
        seq: 0,
    };
    tokio::select! {
        () = session.serve(messages) => {}
        () = report.closed() => {}
    }
    if let Some(engine) = session.engine {
        engine.end().await;
    }
    let _ = report.send(Event::Ended { reason: "the debug session has ended".to_owned(), in_good_order: true }).await;
}

impl Session<'_> {
    async fn serve(&mut self, mut messages: mpsc::Receiver<String>) {
        loop {
            let takes_requests = self.engine.as_ref().is_none_or(Engine::has_room);
            let news = async {
                match &mut self.engine {
                    Some(engine) => engine.news().await,
                    None => std::future::pending().await,
                }
            };
            tokio::select! {
                message = messages.recv(), if takes_requests => {
                    let Some(message) = message else { return };
                    if self.on_message(&message).await.is_break() {
                        return;
                    }
                }
                news = news => self.on_news(news).await,
            }
        }
    }

    async fn on_message(&mut self, message: &str) -> Flow {
        let request = match serde_json::from_str::<Value>(message) {
            Ok(request) if request["type"] == "request" => request,
            Ok(_) => return Flow::Continue(()),
            Err(error) => {
                self.print("stderr", &format!("pwsh-analyzer: the editor's message is not JSON: {error}\n")).await;
                return Flow::Continue(());
            }
        };
        let arguments = &request["arguments"];
        let outcome = match request["command"].as_str().unwrap_or_default() {
            "initialize" => Ok(Some(self.translator.initialize(arguments))),
            "launch" | "attach" => self.start(&request).map(|()| None),
            "disconnect" => {
                self.disconnect(&request).await;
                return Flow::Break(());
            }
            "threads" if self.engine.is_none() => Ok(Some(json!({"threads": []}))),
            command => self.translator.to_engine(command, arguments).and_then(|arguments| {
                let engine = self.engine.as_mut().ok_or("No script is being debugged.")?;
                engine.send(&json!({"seq": request["seq"], "command": command, "arguments": arguments}));
                self.unanswered.push_back(json!({"seq": request["seq"], "command": command}));
                Ok(None)
            }),
        };
        if let Some(outcome) = outcome.transpose() {
            self.respond(&request, outcome).await;
        }
        Flow::Continue(())
    }

    fn start(&mut self, request: &Value) -> Result<()> {
        if self.engine.is_some() {
            return Err("This session has a script already.".to_owned());
        }
        let (pwsh, arguments) = (self.pwsh.as_ref()?, &request["arguments"]);
        let start = if request["command"] == "launch" { Start::launch(arguments)? } else { Start::attach(arguments)? };
        self.translator.know_files(start.script());
        let mut engine = Engine::start(pwsh, &start, self.limits)?;
        engine.send(&json!({"seq": request["seq"], "command": "start", "arguments": start.for_engine()}));
        (self.engine, self.starting) = (Some(engine), Some(request.clone()));
        Ok(())
    }

    async fn disconnect(&mut self, request: &Value) {
        let was_attached = self.engine.as_ref().is_some_and(|it| !it.is_launched());
        if self.engine.is_some() {
            self.finish(None, "The session has ended.").await;
        }
        let is_refused = was_attached && request["arguments"]["terminateDebuggee"] == true;
        self.respond(request, if is_refused { Err(super::NEVER_ENDED.to_owned()) } else { Ok(json!({})) }).await;
    }

    async fn on_news(&mut self, news: News) {
        match news {
            News::Printed { category, text } => self.print(category, &text).await,
            News::Message(message) if message["command"] == "start" => self.on_started(&message).await,
            News::Message(mut message) => {
                if let Some(index) = self.unanswered.iter().position(|it| it["seq"] == message["request_seq"]) {
                    self.unanswered.remove(index);
                }
                self.translator.adapt_for_editor(&mut message);
                self.send(message).await;
            }
            News::Failed(reason) => self.finish(None, &reason).await,
            News::Ended(status) => self.finish(status, "The script has ended.").await,
        }
    }

    async fn on_started(&mut self, response: &Value) {
        if response["success"] != true {
            return self.finish(None, response["message"].as_str().unwrap_or_default()).await;
        }
        let Some(request) = self.starting.take() else { return };
        let files = response["body"]["files"].as_array().into_iter().flatten();
        self.translator.know_files(files.filter_map(Value::as_str));
        self.respond(&request, Ok(json!({}))).await;
        self.send(json!({"type": "event", "event": "initialized"})).await;
    }

    /// Lets go of the process, and leaves the editor waiting for nothing.
    async fn finish(&mut self, status: Option<ExitStatus>, reason: &str) {
        if let Some(engine) = self.engine.take() {
            engine.end().await;
        }
        let starting = self.starting.take();
        for request in starting.iter().chain(&std::mem::take(&mut self.unanswered)) {
            self.respond(request, Err(reason.to_owned())).await;
        }
        if let Some(status) = status {
            self.send(json!({"type": "event", "event": "exited", "body": {"exitCode": exit_code(status)}})).await;
        }
        if starting.is_none() {
            self.send(json!({"type": "event", "event": "terminated"})).await;
        }
    }

    async fn respond(&mut self, request: &Value, outcome: Result<Value>) {
        let mut response = json!({
            "type": "response", "request_seq": request["seq"], "command": request["command"], "success": outcome.is_ok(),
        });
        match outcome {
            Ok(body) => response["body"] = body,
            Err(reason) => (response["message"], response["body"]) = (reason.into(), json!({})),
        }
        self.send(response).await;
    }

    async fn print(&mut self, category: &str, text: &str) {
        self.send(json!({"type": "event", "event": "output", "body": {"category": category, "output": text}})).await;
    }

    async fn send(&mut self, mut message: Value) {
        self.seq += 1;
        message["seq"] = self.seq.into();
        let _ = self.report.send(Event::Message(message.to_string())).await;
    }
}

/// A process that a signal has ended gets the code that a shell would give it.
fn exit_code(status: ExitStatus) -> i32 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal;
    }
    status.code().unwrap_or(1)
}
