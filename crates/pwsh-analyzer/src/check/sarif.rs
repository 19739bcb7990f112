//! Findings as a SARIF 2.1.0 log.

use std::collections::BTreeSet;
use std::path::Path;

use pwsh_lint::{Finding, Severity};
use serde_json::{Value, json};

use crate::terminal::Position;

/// `results` are those of [`result`], with commas between them.
pub(super) fn log(rules: BTreeSet<&str>, results: &str) -> String {
    let describe = |rule| json!({ "id": rule, "shortDescription": { "text": pwsh_lint::summary(rule).unwrap_or_default().replace('{', "{{").replace('}', "}}") } });
    let rules: Vec<_> = rules.into_iter().map(describe).collect();
    let tool = json!({ "driver": { "name": "pwsh-analyzer", "version": env!("CARGO_PKG_VERSION"), "rules": rules } });
    format!(
        "{{\"$schema\": \"https://json.schemastore.org/sarif-2.1.0.json\", \"version\": \"2.1.0\", \
         \"runs\": [{{\"tool\": {tool}, \"columnKind\": \"unicodeCodePoints\", \"results\": [{results}]}}]}}\n"
    )
}

pub(super) fn result(path: &Path, finding: &Finding, start: Position, end: Position) -> Value {
    let level = match finding.severity {
        Severity::Information => "note",
        Severity::Warning => "warning",
        Severity::Error | Severity::ParseError => "error",
    };
    let region = json!({ "startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1 });
    json!({
        "ruleId": finding.rule,
        "level": level,
        // To a viewer, `{0}` is a placeholder.
        "message": { "text": finding.message.replace('{', "{{").replace('}', "}}") },
        "locations": [{ "physicalLocation": { "artifactLocation": { "uri": uri(path) }, "region": region } }],
    })
}

/// A relative path stays relative, which is how code scanning finds the file in its repository.
fn uri(path: &Path) -> String {
    let full = if path.is_absolute() { pwsh_vfs::normalize(path) } else { path.to_owned() };
    let text = full.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let is_plain =
        |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || byte == b':' && path.is_absolute();
    let encode = |byte: u8| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") };
    let scheme = match () {
        () if !path.is_absolute() => "",
        () if text.starts_with("//") => "file:",
        () if text.starts_with('/') => "file://",
        () => "file:///",
    };
    scheme.to_owned() + &text.bytes().map(encode).collect::<String>()
}
