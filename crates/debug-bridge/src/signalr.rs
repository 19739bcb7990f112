//! The records of SignalR's JSON hub protocol.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::Result;

pub(crate) const END: char = '\u{1e}';
pub(crate) const HANDSHAKE: &str = "{\"protocol\":\"json\",\"version\":1}\u{1e}";
pub(crate) const PING: &str = "{\"type\":6}\u{1e}";

#[derive(Debug, PartialEq)]
pub(crate) enum Record {
    /// Either half of the handshake: the only records without a type.
    Handshake {
        protocol: Option<String>,
        version: Option<u64>,
        error: Option<String>,
    },
    Call(Call),
    Close {
        error: Option<String>,
    },
    /// A ping, or a type that the protocol tells a receiver to ignore.
    Other,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Call {
    pub(crate) id: Option<String>,
    /// In lower case, as SignalR ignores the case of a method's name.
    pub(crate) target: String,
    /// The argument, if there is exactly one and it is a string.
    pub(crate) text: Option<String>,
    pub(crate) wants_stream: bool,
}

impl Record {
    pub(crate) fn parse(text: &str) -> Result<Record> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Fields {
            #[serde(rename = "type")]
            kind: Option<u64>,
            protocol: Option<String>,
            version: Option<u64>,
            error: Option<String>,
            invocation_id: Option<String>,
            target: Option<String>,
            arguments: Option<Vec<Value>>,
        }
        let it: Fields = serde_json::from_str(text).map_err(|error| format!("not a SignalR record: {error}"))?;
        Ok(match it.kind {
            None => Record::Handshake { protocol: it.protocol, version: it.version, error: it.error },
            Some(kind @ (1 | 4)) => {
                let text = match <[Value; 1]>::try_from(it.arguments.unwrap_or_default()) {
                    Ok([Value::String(text)]) => Some(text),
                    _ => None,
                };
                let target = it.target.unwrap_or_default().to_ascii_lowercase();
                Record::Call(Call { id: it.invocation_id, target, text, wants_stream: kind == 4 })
            }
            Some(7) => Record::Close { error: it.error },
            Some(_) => Record::Other,
        })
    }
}

fn record(value: Value) -> String {
    format!("{value}{END}")
}

pub(crate) fn handshake_answer(error: Option<&str>) -> String {
    record(error.map_or(json!({}), |error| json!({"error": error})))
}

pub(crate) fn message(dap: String) -> String {
    format!(r#"{{"type":1,"target":"message","arguments":[{}]}}{END}"#, Value::String(dap))
}

pub(crate) fn completion(id: &str, outcome: Result<Option<Value>>) -> String {
    record(match outcome {
        Ok(None) => json!({"type": 3, "invocationId": id}),
        Ok(Some(result)) => json!({"type": 3, "invocationId": id, "result": result}),
        Err(error) => json!({"type": 3, "invocationId": id, "error": error}),
    })
}

pub(crate) fn close(error: Option<&str>) -> String {
    record(error.map_or(json!({"type": 7}), |error| json!({"type": 7, "error": error})))
}
