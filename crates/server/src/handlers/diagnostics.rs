//! Syntax errors and lint findings.

use lsp_types::{Diagnostic, DiagnosticSeverity, DiagnosticTag, NumberOrString, Uri};
use pwsh_lint::{Finding, Severity};

use crate::context::Snapshot;
use crate::findings::{custom_findings, findings};
use crate::lines::Lines;

/// An editor slows down with many more, and shows no more than this.
const MOST: usize = 1000;

pub(crate) fn of(snapshot: &Snapshot, uri: &Uri, with_lints: bool) -> Vec<Diagnostic> {
    let (db, Ok(file)) = (&snapshot.db, snapshot.file(uri)) else { return Vec::new() };
    let errors: Vec<_> = pwsh_lint::syntax_findings(&pwsh_db::parse(db, file)).take(MOST).collect();
    let lints = with_lints.then(|| findings(snapshot, file));
    lints.iter().flat_map(|it| &it.problems).for_each(|it| snapshot.warn_once(it));
    snapshot.config.scopes().for_each(|it| snapshot.pass_on_warnings(&it.resolver));
    let custom = custom_findings(snapshot, file);
    let (all, lines) = (errors.iter().chain(lints.iter().flat_map(|it| &it.all)).chain(&*custom), snapshot.lines(file));
    let cursor = snapshot.document(file.path(db)).and_then(|it| it.typing_at);
    let is_being_typed =
        |it: &Finding| cursor.is_some_and(|at| it.range.contains_inclusive(at)) && it.may_be_half_typed();
    all.filter(|it| !is_being_typed(it)).take(MOST).map(|it| diagnostic(snapshot, it, lines)).collect()
}

pub(super) fn diagnostic(snapshot: &Snapshot, finding: &Finding, lines: Lines<'_>) -> Diagnostic {
    Diagnostic {
        range: lines.range(finding.range),
        severity: Some(match finding.severity {
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Error | Severity::ParseError => DiagnosticSeverity::ERROR,
        }),
        code: Some(NumberOrString::String(finding.rule.to_owned())),
        source: Some("pwsh-analyzer".to_owned()),
        message: finding.message.clone(),
        tags: (finding.is_unused && snapshot.abilities.unused_tag).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Diagnostic::default()
    }
}
