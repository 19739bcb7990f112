//! Some clients leave `[`, spaces or letters beyond ASCII as they are in a URI, which `lsp_types::Uri` refuses.
//! Such a URI is made strict on its way in, and gets the client's spelling back on its way out.

use std::sync::{Mutex, PoisonError};

use lsp_types::Uri;
use rustc_hash::FxHashMap;
use serde_json::Value;

use crate::uri;

/// From the strict spelling to the client's, as a JSON string.
#[derive(Default)]
pub(super) struct Spellings(Mutex<FxHashMap<String, String>>);

impl Spellings {
    pub(super) fn make_strict(&self, params: &mut Value) {
        match params {
            Value::Array(items) => items.iter_mut().for_each(|it| self.make_strict(it)),
            Value::Object(fields) => {
                for (key, value) in fields {
                    match value.as_str().filter(|_| key == "uri" || key.ends_with("Uri")) {
                        Some(given) if given.parse::<Uri>().is_err() => {
                            let strict = uri::strict(given);
                            let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
                            known.insert(strict.clone(), value.to_string());
                            *value = strict.into();
                        }
                        _ => self.make_strict(value),
                    }
                }
            }
            _ => {}
        }
    }

    pub(super) fn restore(&self, body: String) -> String {
        let known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if known.is_empty() {
            return body;
        }
        // A strict URI holds no quote, so it is all that stands between two of them.
        let (mut restored, mut pieces) = (String::with_capacity(body.len()), body.split('"').peekable());
        while let Some(piece) = pieces.next() {
            let given = known.get(piece).filter(|_| !restored.ends_with("\\\""));
            restored.push_str(given.map_or(piece, |it| &it[1..it.len() - 1]));
            restored.extend(pieces.peek().map(|_| '"'));
        }
        restored
    }
}
