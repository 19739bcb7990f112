//! Between the editor's messages and the engine's, which has paths, counts lines from 1, and takes only known fields.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::breakpoints;
use crate::{Result, file_uri};

#[derive(Default)]
pub(super) struct Translator {
    lines_start_at_0: bool,
    columns_start_at_0: bool,
    wants_uris: bool,
    /// Scripts as the job names them.
    known_files: Vec<PathBuf>,
}

/// `ConvertFrom-Json` turns a string that looks like a date into one, unless something comes before it.
pub(super) fn padded(text: &str) -> String {
    format!(" {text}")
}

impl Translator {
    /// Gives the adapter's capabilities.
    pub(super) fn initialize(&mut self, arguments: &Value) -> Value {
        self.lines_start_at_0 = arguments["linesStartAt1"] == false;
        self.columns_start_at_0 = arguments["columnsStartAt1"] == false;
        self.wants_uris = arguments["pathFormat"] == "uri";
        json!({
            "supportsConfigurationDoneRequest": true,
            "supportsConditionalBreakpoints": true,
            "supportsHitConditionalBreakpoints": true,
            "supportsFunctionBreakpoints": true,
            "supportsLogPoints": true,
            "supportsSetVariable": true,
            "supportsEvaluateForHovers": true,
            "supportsClipboardContext": true,
            "supportsDelayedStackTraceLoading": true,
            "exceptionBreakpointFilters": [{
                "filter": "uncaught",
                "label": "Uncaught errors",
                "description": "Stop at a terminating error that no catch or trap will handle.",
            }],
        })
    }

    pub(super) fn know_files<'a>(&mut self, files: impl IntoIterator<Item = &'a str>) {
        for file in files {
            if !self.known_files.iter().any(|it| it == Path::new(file)) {
                self.known_files.push(file.into());
            }
        }
    }

    pub(super) fn to_engine(&self, command: &str, given: &Value) -> Result<Value> {
        let text = |name: &str| padded(given[name].as_str().unwrap_or_default());
        let number = |name: &str| given[name].as_u64();
        let points = || given["breakpoints"].as_array().into_iter().flatten();
        Ok(match command {
            "configurationDone" | "threads" | "continue" | "next" | "stepIn" | "stepOut" | "pause" => json!({}),
            "stackTrace" => json!({"startFrame": number("startFrame"), "levels": number("levels")}),
            "scopes" => json!({"frameId": number("frameId")}),
            "source" => {
                json!({"sourceReference": given["source"]["sourceReference"].as_u64().or(number("sourceReference"))})
            }
            "variables" => json!({"variablesReference": number("variablesReference")}),
            "setVariable" => {
                json!({"variablesReference": number("variablesReference"), "name": text("name"), "value": text("value")})
            }
            "evaluate" => {
                json!({"expression": text("expression"), "frameId": number("frameId"), "context": given["context"].as_str()})
            }
            "setExceptionBreakpoints" => {
                json!({"uncaught": given["filters"].as_array().is_some_and(|it| it.contains(&"uncaught".into()))})
            }
            "setFunctionBreakpoints" => {
                json!({"breakpoints": points().map(breakpoints::for_engine).collect::<Value>()})
            }
            "setBreakpoints" => {
                let path = given["source"]["path"].as_str().unwrap_or_default();
                let path = file_uri::to_path(path).unwrap_or_else(|| path.to_owned());
                let spellings = breakpoints::spellings(Path::new(&path), &self.known_files);
                let points = points().map(|it| {
                    let mut point = breakpoints::for_engine(it);
                    point["line"] =
                        it["line"].as_u64().unwrap_or(0).saturating_add(self.lines_start_at_0.into()).into();
                    point
                });
                json!({"path": path, "file": spellings.first(), "spellings": spellings, "breakpoints": points.collect::<Value>()})
            }
            _ => return Err(format!("The request `{command}` is not supported.")),
        })
    }

    pub(super) fn adapt_for_editor(&mut self, message: &mut Value) {
        for list in ["/body/stackFrames", "/body/breakpoints"] {
            for item in message.pointer_mut(list).and_then(Value::as_array_mut).into_iter().flatten() {
                for (name, starts_at_0) in [("line", self.lines_start_at_0), ("column", self.columns_start_at_0)] {
                    if let Some(number) = item[name].as_u64().filter(|_| starts_at_0) {
                        item[name] = number.saturating_sub(1).into();
                    }
                }
                if let Some(Value::String(path)) = item.pointer_mut("/source/path") {
                    self.know_files([path.as_str()]);
                    if self.wants_uris {
                        *path = file_uri::from_path(path);
                    }
                }
            }
        }
    }
}
