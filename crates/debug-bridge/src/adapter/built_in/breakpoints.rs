//! Turns a breakpoint's hit count and log message into PowerShell, and finds the names under which a job may run its file.

use std::path::{Component, Path, PathBuf};

use serde_json::{Value, json};

use super::requests::padded;
use crate::Result;
use crate::scripts::quote;

pub(super) fn for_engine(given: &Value) -> Value {
    let text = |name: &str| given[name].as_str().filter(|it| !it.trim().is_empty());
    let hit_test = text("hitCondition").map(hit_test).transpose();
    json!({
        "name": text("name").map(padded),
        "condition": text("condition").map(padded),
        "log": text("logMessage").map(|it| padded(&log_code(it))),
        "hitTest": hit_test.as_ref().ok(),
        "problem": hit_test.as_ref().err(),
    })
}

/// Code that tests its argument, the number of hits.
fn hit_test(text: &str) -> Result<String> {
    let (sign, number) = text.split_at(text.find(|it: char| it.is_ascii_digit()).unwrap_or(0));
    let wrong = || {
        format!("`{text}` is not a hit count. Write 5 for the fifth hit, >= 5 from then on, or % 5 for every fifth.")
    };
    let number: u32 = number.trim().parse().map_err(|_| wrong())?;
    let operator = match sign.trim().to_ascii_lowercase().as_str() {
        "" | "=" | "==" | "-eq" => "-eq",
        ">" | "-gt" => "-gt",
        ">=" | "-ge" => "-ge",
        "<" | "-lt" => "-lt",
        "<=" | "-le" => "-le",
        "%" if number > 0 => return Ok(format!("$args[0] % {number} -eq 0")),
        _ => return Err(wrong()),
    };
    Ok(format!("$args[0] {operator} {number}"))
}

/// Code that gives the message, with the value of each `{expression}`. A brace without its partner is text.
fn log_code(mut message: &str) -> String {
    let mut code = "''".to_owned();
    while let Some((open, close)) = message.find('{').and_then(|open| Some((open, open + closing(&message[open..])?))) {
        code += &format!(" + {} + [string]$({}\n)", quote(&message[..open]), &message[open + 1..close]);
        message = &message[close + 1..];
    }
    format!("{code} + {}", quote(message))
}

/// The offset of the brace that closes the one at the start.
fn closing(text: &str) -> Option<usize> {
    let (mut depth, mut open_quote) = (0, None);
    text.bytes().position(|byte| {
        match (byte, open_quote) {
            (b'\'' | b'"', None) => open_quote = Some(byte),
            (_, Some(it)) if it == byte => open_quote = None,
            (b'{', None) => depth += 1,
            (b'}', None) => depth -= 1,
            _ => {}
        }
        depth == 0
    })
}

/// The path itself first; then without links, and by way of each link that the job's `known` files go through.
pub(super) fn spellings(path: &Path, known: &[PathBuf]) -> Vec<String> {
    if !path.is_absolute() {
        return Vec::new();
    }
    let mut found = vec![tidy(path)];
    if let Ok(real) = path.canonicalize() {
        let through_links = known
            .iter()
            .flat_map(|it| it.ancestors())
            .filter_map(|start| Some(start.join(real.strip_prefix(start.canonicalize().ok()?).ok()?)));
        found.extend(through_links.map(|it| tidy(&it)));
    }
    // PowerShell ignores letter case here on every system, and would count a hit twice.
    let mut spellings: Vec<String> = Vec::new();
    for path in found.iter().map(|it| it.display().to_string()) {
        if !spellings.iter().any(|it| it.to_lowercase() == path.to_lowercase()) {
            spellings.push(path);
        }
    }
    spellings
}

/// As PowerShell spells a path: with the system's separator, and no `.` or `..`.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir {
            tidy.pop();
        } else {
            tidy.push(part);
        }
    }
    tidy
}
