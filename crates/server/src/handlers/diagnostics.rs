//! Syntax errors and lint findings.

use std::sync::Arc;

use lsp_types::{Diagnostic, DiagnosticSeverity, DiagnosticTag, NumberOrString, Uri};
use pwsh_db::File;
use pwsh_lint::{Finding, Severity};

use crate::context::Snapshot;
use crate::findings::{custom_findings, findings};
use crate::interim::{LARGE_FILE, Settled};
use crate::lines::Lines;

/// An editor slows down with many more, and shows no more than this.
const MOST: usize = 1000;

#[derive(Default)]
pub(crate) struct Report {
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Of a large file, what the next keystroke can start from.
    pub(crate) settled: Option<Arc<Settled>>,
}

/// With `settled`, only what has changed since then may be checked.
pub(crate) fn of(snapshot: &Snapshot, uri: &Uri, with_lints: bool, settled: Option<Arc<Settled>>) -> Report {
    let (db, Ok(file)) = (&snapshot.db, snapshot.file(uri)) else { return Report::default() };
    if let Some(findings) = settled.as_ref().and_then(|it| it.updated(db, file)) {
        return Report { diagnostics: shown(snapshot, file, findings.iter()), settled };
    }
    let tree = pwsh_db::parse(db, file);
    let errors: Vec<_> = pwsh_lint::syntax_findings(&tree).take(MOST).collect();
    let lints = with_lints.then(|| findings(snapshot, file));
    lints.iter().flat_map(|it| &it.problems).for_each(|it| snapshot.warn_once(it));
    snapshot.config.scopes().for_each(|it| snapshot.pass_on_warnings(&it.resolver));
    let custom = custom_findings(snapshot, file);
    let all = errors.iter().chain(lints.iter().flat_map(|it| &it.all));
    let is_large = with_lints && tree.text().len() >= LARGE_FILE;
    Report {
        settled: is_large.then(|| Arc::new(Settled { tree, findings: all.clone().cloned().collect() })),
        diagnostics: shown(snapshot, file, all.chain(&*custom)),
    }
}

fn shown<'a>(snapshot: &Snapshot, file: File, findings: impl Iterator<Item = &'a Finding>) -> Vec<Diagnostic> {
    let (lines, cursor) =
        (snapshot.lines(file), snapshot.document(file.path(&snapshot.db)).and_then(|it| it.typing_at));
    let is_being_typed =
        |it: &Finding| cursor.is_some_and(|at| it.range.contains_inclusive(at)) && it.may_be_half_typed();
    findings.filter(|it| !is_being_typed(it)).take(MOST).map(|it| diagnostic(snapshot, it, lines)).collect()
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
