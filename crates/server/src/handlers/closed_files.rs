//! The diagnostics of files that are not open, for a client that asks. Those of open files are always sent.

use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, PoisonError};

use lsp_types::{
    Diagnostic, DocumentDiagnosticParams, DocumentDiagnosticReport, DocumentDiagnosticReportResult,
    FullDocumentDiagnosticReport, RelatedFullDocumentDiagnosticReport, UnchangedDocumentDiagnosticReport, Uri,
    WorkspaceDiagnosticParams, WorkspaceDiagnosticReport, WorkspaceDiagnosticReportResult,
    WorkspaceDocumentDiagnosticReport as Report, WorkspaceFullDocumentDiagnosticReport,
    WorkspaceUnchangedDocumentDiagnosticReport,
};
use pwsh_db::{File, FileRole};
use pwsh_vfs::PathKey;
use rustc_hash::{FxBuildHasher, FxHashMap};
use salsa::Database as _;

use super::diagnostics;
use crate::context::Snapshot;
use crate::{Result, uri};

/// The files that have been checked since the disk or the settings last changed. Typing keeps them, so a request that
/// a keystroke has cancelled goes on where it was, and a client that asks again and again costs little.
#[derive(Default)]
pub(crate) struct Checked(Mutex<FxHashMap<File, Option<Arc<Found>>>>);

struct Found {
    uri: Uri,
    /// Equal for equal diagnostics.
    id: String,
    items: Vec<Diagnostic>,
}

impl Found {
    fn report(&self) -> FullDocumentDiagnosticReport {
        FullDocumentDiagnosticReport { result_id: Some(self.id.clone()), items: self.items.clone() }
    }
}

pub(crate) fn one(snapshot: &Snapshot, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
    let found = snapshot.file(&params.text_document.uri).ok().and_then(|it| found(snapshot, it));
    let full_document_diagnostic_report = found.map(|it| it.report()).unwrap_or_default();
    let report = RelatedFullDocumentDiagnosticReport { related_documents: None, full_document_diagnostic_report };
    Ok(DocumentDiagnosticReport::Full(report).into())
}

/// One file at a time, which leaves the other cores to the open files.
pub(crate) fn all(snapshot: &Snapshot, params: WorkspaceDiagnosticParams) -> Result<WorkspaceDiagnosticReportResult> {
    let key = |it: &Uri| PathKey::new(&uri::document_path(it));
    let mut shown: FxHashMap<_, _> = params.previous_result_ids.into_iter().map(|it| (key(&it.uri), it)).collect();
    let full = |uri, full_document_diagnostic_report| {
        Report::Full(WorkspaceFullDocumentDiagnosticReport { uri, version: None, full_document_diagnostic_report })
    };
    let found = pwsh_db::files(&snapshot.db).iter().filter_map(|it| found(snapshot, *it));
    let reports = found.map(|found| match shown.remove(&key(&found.uri)) {
        Some(previous) if previous.value == found.id => Report::Unchanged(WorkspaceUnchangedDocumentDiagnosticReport {
            uri: previous.uri,
            version: None,
            unchanged_document_diagnostic_report: UnchangedDocumentDiagnosticReport { result_id: previous.value },
        }),
        _ => full(found.uri.clone(), found.report()),
    });
    let mut items: Vec<_> = reports.collect();
    // These have been mended, opened or deleted.
    items.extend(shown.into_values().map(|it| full(it.uri, Default::default())));
    Ok(WorkspaceDiagnosticReport { items }.into())
}

fn found(snapshot: &Snapshot, file: File) -> Option<Arc<Found>> {
    let db = &snapshot.db;
    db.unwind_if_revision_cancelled();
    if file.is_open(db) || file.role(db) != FileRole::Own {
        return None;
    }
    let checked = || snapshot.checked.0.lock().unwrap_or_else(PoisonError::into_inner);
    let known = checked().get(&file).cloned();
    known.unwrap_or_else(|| {
        let found = check(snapshot, file).map(Arc::new);
        checked().insert(file, found.clone());
        found
    })
}

fn check(snapshot: &Snapshot, file: File) -> Option<Found> {
    let path = file.path(&snapshot.db);
    let folder = snapshot.config.folder(&PathKey::new(path))?;
    let uri = snapshot.uri(path).ok().filter(|_| folder.scope.client.checks_closed_files())?;
    let items = Some(diagnostics::of(snapshot, &uri, true, None).diagnostics).filter(|it| !it.is_empty())?;
    let id = format!("{:x}", FxBuildHasher.hash_one(serde_json::to_string(&items).ok()?));
    Some(Found { uri, id, items })
}
