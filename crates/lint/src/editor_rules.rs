//! The formatter's editors, run as rules.

use std::ops::Range;

use pwsh_format::{Editor, Script};
use pwsh_settings::Severity;

use crate::Finding;

const CASING: &str = "PSUseCorrectCasing";
const QUOTES: &str = "PSAvoidUsingDoubleQuotesForConstantString";

pub(crate) fn severity(editor: &str) -> Severity {
    if matches!(editor, CASING | QUOTES) { Severity::Information } else { Severity::Warning }
}

/// A finding for each edit that the editor would make.
pub(crate) fn findings(editor: &dyn Editor, script: &Script<'_>) -> Vec<Finding> {
    let (name, edits) = (editor.info().name, script.edits_of(editor).unwrap_or_default());
    let finding = |(range, new): (Range<usize>, &str)| {
        let old = &script.text()[range.clone()];
        // A brace that moves is reported where it stands.
        let last_line = old.rfind(['\r', '\n']).map_or(range.start, |it| range.start + it + 1);
        let place = if name == "PSPlaceOpenBrace" { last_line..range.end } else { range.clone() };
        let mut finding = Finding::new(name, severity(name), place, message(name, old, new));
        finding.id(if name == CASING { old } else { "" }).fix("Format this", range, new);
        finding
    };
    edits.iter().map(finding).collect()
}

fn message(editor: &str, old: &str, new: &str) -> String {
    let ends_line = |text: &str| text.contains(['\r', '\n']);
    let is_blank = old.trim().is_empty();
    match (ends_line(old), ends_line(new)) {
        _ if editor == QUOTES => "this string expands nothing; write it in single quotes".to_owned(),
        (false, true) => "expected a new line here".to_owned(),
        (true, false) if is_blank && new != " " => "expected no empty line here".to_owned(),
        (true, _) => "expected no line break here".to_owned(),
        _ if is_blank => format!("expected {} here, found {}", blanks(new), blanks(old)),
        _ if new.is_empty() => format!("expected no `{old}` here"),
        _ => format!("expected `{}`, found `{old}`", new.trim()),
    }
}

/// `no space`, `1 tab`, `4 spaces`.
fn blanks(text: &str) -> String {
    let kind = if text.contains('\t') { "tab" } else { "space" };
    match text.chars().count() {
        0 => "no space".to_owned(),
        1 => format!("1 {kind}"),
        count => format!("{count} {kind}s"),
    }
}
