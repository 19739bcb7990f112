//! Inlay hints.

use lsp_types::{InlayHint, InlayHintKind, InlayHintParams};

use crate::Result;
use crate::context::Snapshot;

pub(crate) fn list(snapshot: &Snapshot, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let lines = snapshot.lines(file);
    let hints = pwsh_ide::parameter_hints(&snapshot.db, file, lines.text_range(params.range));
    let hints = hints.into_iter().map(|(offset, name)| InlayHint {
        position: lines.position(offset),
        label: format!("-{name}").into(),
        kind: Some(InlayHintKind::PARAMETER),
        padding_right: Some(true),
        padding_left: None,
        text_edits: None,
        tooltip: None,
        data: None,
    });
    Ok(Some(hints.collect()))
}
