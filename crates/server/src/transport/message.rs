//! From a body to a message, mending what editors are known to send.

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::Value;

use super::Incoming;
use super::spellings::Spellings;
use crate::error;

pub(super) fn parse(body: Vec<u8>, spellings: &Spellings) -> Incoming {
    let parsed = serde_json::from_slice::<Value>(&body).or_else(|_| serde_json::from_str(&mend(&body)));
    let mut value =
        parsed.map_err(|it| (None, error(ErrorCode::ParseError, format!("a message is not JSON: {it}"))))?;
    let mut take = |key| value.get_mut(key).map(Value::take);
    let (id, method, mut params) = (take("id"), take("method"), take("params").unwrap_or_default());
    let invalid = |id, reason| Err((id, error(ErrorCode::InvalidRequest, reason)));
    let Ok(id) = serde_json::from_value::<Option<RequestId>>(id.unwrap_or_default()) else {
        return invalid(None, "an id must be a string or a 32-bit integer");
    };
    spellings.make_strict(&mut params);
    match (id, method, take("error"), take("result")) {
        (Some(id), Some(Value::String(method)), ..) => Ok(Request { id, method, params }.into()),
        (None, Some(Value::String(method)), ..) => Ok(Notification { method, params }.into()),
        (Some(id), None, Some(failure), _) if !failure.is_null() => {
            Ok(Message::Response(Response::new_err(id, ErrorCode::UnknownErrorCode as i32, failure.to_string())))
        }
        // Some clients leave out a result that is null.
        (Some(id), None, _, result) => Ok(Response::new_ok(id, result).into()),
        (id, ..) => invalid(id, "a message needs a method"),
    }
}

/// A buffer can hold bytes that are not UTF-8, or half of a surrogate pair. Dropping its change would put the two
/// sides out of step, so each becomes U+FFFD, which has the same length in UTF-16.
fn mend(body: &[u8]) -> String {
    let mut text = String::from_utf8_lossy(body).into_owned();
    let unit = |text: &str, at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let mut at = 0;
    while let Some(found) = text.as_bytes().get(at..).and_then(|rest| rest.iter().position(|it| *it == b'\\')) {
        at += found;
        match (unit(&text, at), unit(&text, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => at += 10,
            (Some(0xD800..=0xDFFF), _) => text.replace_range(at..at + 6, "\\ufffd"),
            _ => {}
        }
        at += 2;
    }
    text
}
