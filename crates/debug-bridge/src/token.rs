//! The secret that every request must carry.

use std::path::Path;

use hyper::header::HeaderValue;
use ring::digest::{SHA256, digest};
use ring::rand::{SecureRandom, SystemRandom};
use subtle::ConstantTimeEq;

use crate::Result;

/// It has neither `Debug` nor `Display`, so it cannot slip into a log.
#[derive(Clone)]
pub struct Token(String);

impl Token {
    pub const VARIABLE: &str = "PWSH_ANALYZER_TOKEN";

    /// The token in `file`, or else the one in the environment.
    pub fn find(file: Option<&Path>) -> Result<Option<Token>> {
        let (source, text) = match (file, std::env::var_os(Token::VARIABLE)) {
            (Some(file), _) => {
                let source = format!("the token file {}", file.display());
                let bytes = std::fs::read(file).map_err(|error| format!("cannot read {source}: {error}"))?;
                (source, decode(&bytes))
            }
            (None, Some(value)) => (Token::VARIABLE.to_owned(), value.into_string().ok()),
            (None, None) => return Ok(None),
        };
        let text = text.ok_or_else(|| format!("{source} is not text"))?;
        Token::new(&text).map(Some).map_err(|reason| format!("{source}: {reason}"))
    }

    pub fn new(text: &str) -> Result<Token> {
        match text.trim_start_matches('\u{feff}').trim() {
            "" => Err("the token is empty".to_owned()),
            text if text.contains(char::is_control) => Err("the token must be one line of text".to_owned()),
            text if !text.is_ascii() => Err("the token must be ASCII, since it travels in an HTTP header".to_owned()),
            text => Ok(Token(text.to_owned())),
        }
    }

    pub fn generate() -> Result<Token> {
        random_hex().map(Token)
    }

    pub fn reveal(&self) -> &str {
        &self.0
    }

    /// Compares digests, so that the time tells nothing of the length either.
    pub(crate) fn matches(&self, given: &[u8]) -> bool {
        digest(&SHA256, self.0.as_bytes()).as_ref().ct_eq(digest(&SHA256, given).as_ref()).into()
    }

    pub(crate) fn header(&self) -> Result<HeaderValue> {
        let value = HeaderValue::from_bytes(format!("Bearer {}", self.0).as_bytes());
        let mut value = value.map_err(|_| "the token cannot be sent in an HTTP header")?;
        value.set_sensitive(true);
        Ok(value)
    }
}

/// Windows PowerShell's `>` writes UTF-16.
fn decode(bytes: &[u8]) -> Option<String> {
    let Some(wide) = bytes.strip_prefix(b"\xff\xfe") else { return String::from_utf8(bytes.to_vec()).ok() };
    String::from_utf16(&wide.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect::<Vec<_>>()).ok()
}

/// 256 random bits.
pub(crate) fn random_hex() -> Result<String> {
    let mut bytes = [0; 32];
    SystemRandom::new().fill(&mut bytes).map_err(|_| "the system gives no random numbers")?;
    Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}
