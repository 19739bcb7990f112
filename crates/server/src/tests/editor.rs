//! An editor for tests: it runs a server on a thread, and talks to it through pipes.

#![allow(dead_code, reason = "each test binary uses a part")]

use std::io::{BufRead, BufReader, PipeReader, PipeWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Turns a hang into a failure.
const LONG: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub(crate) struct Folder(Arc<tempfile::TempDir>);

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(Arc::new(tempfile::tempdir().unwrap()));
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    /// Nothing in it is escaped. A name with a scheme stays as it is.
    pub(crate) fn uri(&self, name: &str) -> String {
        let spell = |path: &Path| path.to_str().unwrap().replace('\\', "/").trim_matches('/').to_owned();
        if name.contains(':') { name.to_owned() } else { format!("file:///{}", spell(&self.path(name))) }
    }

    /// The parameters of `initialize` for an editor that can do it all.
    pub(crate) fn start(&self) -> Value {
        let edits = json!({"documentChanges": true, "changeAnnotationSupport": {}, "resourceOperations": ["rename"]});
        json!({
            "workspaceFolders": [{"uri": self.uri(""), "name": "root"}],
            "capabilities": {
                "workspace": {"configuration": true, "workspaceEdit": edits},
                "textDocument": {
                    "codeAction": {"codeActionLiteralSupport": {}},
                    "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
                    "rename": {"prepareSupport": true, "honorsChangeAnnotations": true},
                },
            },
        })
    }
}

pub(crate) struct Editor {
    pub(crate) folder: Folder,
    /// What `workspace/configuration` is answered from.
    pub(crate) settings: Value,
    pub(crate) capabilities: Value,
    input: PipeWriter,
    output: Receiver<Value>,
    unread: Vec<Value>,
    server: JoinHandle<bool>,
    counter: i32,
}

impl Editor {
    pub(crate) fn launch(
        folder: &Folder,
        start: Value,
        serve: impl FnOnce(PipeReader, PipeWriter) -> bool + Send + 'static,
    ) -> Editor {
        let ((server_input, input), (from_server, server_output)) =
            (std::io::pipe().unwrap(), std::io::pipe().unwrap());
        let (received, output) = channel();
        std::thread::spawn(move || {
            let (mut from_server, mut header) = (BufReader::new(from_server), String::new());
            while from_server.read_line(&mut header).unwrap() > 0 {
                let mut body = vec![0; header.trim().rsplit(' ').next().unwrap().parse::<usize>().unwrap() + 2];
                from_server.read_exact(&mut body).unwrap();
                let _ = received.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        let server = std::thread::spawn(|| serve(server_input, server_output));
        let (folder, (settings, capabilities, unread, counter)) = (folder.clone(), Default::default());
        let mut editor = Editor { folder, settings, capabilities, input, output, unread, server, counter };
        editor.capabilities = editor.request("initialize", start).unwrap()["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub(crate) fn write_body(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.write_body(json!({"method": method, "params": params}).to_string().as_bytes());
    }

    pub(crate) fn send(&mut self, method: &str, params: Value) -> i32 {
        self.counter += 1;
        self.write_body(json!({"id": self.counter, "method": method, "params": params}).to_string().as_bytes());
        self.counter
    }

    pub(crate) fn reply(&mut self, request: &Value, result: Value) {
        self.write_body(json!({"id": request["id"], "result": result}).to_string().as_bytes());
    }

    pub(crate) fn refuse(&mut self, request: &Value) {
        let error = json!({"code": -32601, "message": "Method not found"});
        self.write_body(json!({"id": request["id"], "error": error}).to_string().as_bytes());
    }

    /// The first message that fits and was not taken before.
    pub(crate) fn take(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        while !self.unread.iter().any(&fits) {
            let message = self.output.recv_timeout(LONG).unwrap_or_else(|it| panic!("{it}, after {:#?}", self.unread));
            if message["method"] == "workspace/configuration" {
                let items = message["params"]["items"].as_array().unwrap().iter();
                self.reply(&message, items.map(|it| self.settings[it["section"].as_str().unwrap()].clone()).collect());
            } else {
                self.unread.push(message);
            }
        }
        self.unread.remove(self.unread.iter().position(fits).unwrap())
    }

    pub(crate) fn forget(&mut self) {
        self.unread.clear();
    }

    /// An error is its code and message.
    pub(crate) fn answer(&mut self, id: impl Into<Value>) -> Result<Value, (i64, String)> {
        let id = id.into();
        let mut response = self.take(|it| it["method"].is_null() && it["id"] == id);
        match response["error"]["code"].as_i64() {
            Some(code) => Err((code, response["error"]["message"].as_str().unwrap().to_owned())),
            None => Ok(response["result"].take()),
        }
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Result<Value, (i64, String)> {
        let id = self.send(method, params);
        self.answer(id)
    }

    pub(crate) fn at(&self, name: &str, (line, character): (u32, u32)) -> Value {
        let position = json!({"line": line, "character": character});
        json!({
            "textDocument": {"uri": self.folder.uri(name)},
            "position": position,
            "positions": [position],
            "range": {"start": position, "end": position},
            "options": {"tabSize": 4, "insertSpaces": true},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false},
            "newName": "Renamed",
        })
    }

    /// Any request under `textDocument/`.
    pub(crate) fn ask(&mut self, method: &str, name: &str, position: (u32, u32)) -> Value {
        self.request(&format!("textDocument/{method}"), self.at(name, position)).unwrap()
    }

    pub(crate) fn open(&mut self, name: &str, text: &str) {
        self.counter += 1;
        let item =
            json!({"uri": self.folder.uri(name), "languageId": "powershell", "version": self.counter, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub(crate) fn change(&mut self, name: &str, changes: Value) {
        self.counter += 1;
        let document = json!({"uri": self.folder.uri(name), "version": self.counter});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    pub(crate) fn replace(&mut self, name: &str, from: (u32, u32), to: (u32, u32), text: &str) {
        self.change(name, json!([{"range": range(from, to), "text": text}]));
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.folder.uri(name)}}));
    }

    pub(crate) fn configure(&mut self, settings: Value) {
        self.settings = settings;
        self.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    }

    /// The next ones for the version that was sent last.
    pub(crate) fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let (uri, version) = (self.folder.uri(name), self.counter);
        let mut message = self.take(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
        serde_json::from_value(message["params"]["diagnostics"].take()).unwrap()
    }

    /// All that have come so far, and that were not taken.
    pub(crate) fn received(&mut self, method: &str) -> Vec<Value> {
        self.symbols();
        self.unread.extract_if(.., |it| it["method"] == method).map(|mut it| it["params"].take()).collect()
    }

    pub(crate) fn message(&mut self) -> String {
        self.take(|it| it["method"] == "window/showMessage")["params"]["message"].as_str().unwrap().to_owned()
    }

    /// The names of the workspace's symbols, sorted.
    pub(crate) fn symbols(&mut self) -> Vec<String> {
        let found = self.request("workspace/symbol", json!({"query": ""})).unwrap();
        let mut names: Vec<_> =
            found.as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap().to_owned()).collect();
        names.sort();
        names
    }

    #[track_caller]
    pub(crate) fn soon<T: PartialEq<U> + std::fmt::Debug, U: std::fmt::Debug>(
        &mut self,
        got: impl Fn(&mut Editor) -> T,
        wanted: U,
    ) {
        let start = Instant::now();
        while got(self) != wanted && start.elapsed() < LONG / 4 {
            std::thread::sleep(Duration::from_millis(10));
        }
        assert_eq!(got(self), wanted);
    }

    /// What `run` returns. The input stays open until then.
    pub(crate) fn wait_for_exit(self) -> bool {
        self.server.join().unwrap()
    }
}

pub(crate) fn range(from: (u32, u32), to: (u32, u32)) -> Value {
    json!({"start": {"line": from.0, "character": from.1}, "end": {"line": to.0, "character": to.1}})
}

/// Applies sorted edits to a text whose characters are all one UTF-16 unit.
pub(crate) fn apply(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let start: usize =
            text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
        start
            + text[start..]
                .chars()
                .take(position["character"].as_u64().unwrap() as usize)
                .map(char::len_utf8)
                .sum::<usize>()
    };
    edits.as_array().unwrap().iter().rfold(text.to_owned(), |mut text, edit| {
        text.replace_range(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap(),
        );
        text
    })
}
