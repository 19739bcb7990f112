//! Syntax errors and lint findings.

use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString, Uri};

use crate::context::Snapshot;

pub(super) const SOURCE: &str = "pwsh-analyzer";
/// An editor slows down with many more, and shows no more than this.
const MOST: usize = 1000;

pub(crate) fn of(snapshot: &Snapshot, uri: &Uri, _with_lints: bool) -> Vec<Diagnostic> {
    let Ok(file) = snapshot.file(uri) else { return Vec::new() };
    let (tree, lines) = (pwsh_db::parse(&snapshot.db, file), snapshot.lines(file));
    let errors = tree.errors().iter().map(|error| Diagnostic {
        range: lines.range(error.range),
        severity: Some(DiagnosticSeverity::ERROR),
        code: Some(NumberOrString::String("ParseError".to_owned())),
        source: Some(SOURCE.to_owned()),
        message: error.message.clone(),
        ..Diagnostic::default()
    });
    errors.take(MOST).collect()
}
