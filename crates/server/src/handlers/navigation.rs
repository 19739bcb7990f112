//! Definition, references and highlight.

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, GotoDefinitionParams, GotoDefinitionResponse,
    Location, ReferenceParams,
};
use pwsh_semantic::Role;

use crate::Result;
use crate::context::Snapshot;

pub(crate) fn definition(snapshot: &Snapshot, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
    let (db, (file, offset)) = (&snapshot.db, snapshot.place(&params.text_document_position_params)?);
    Ok(Some(snapshot.locations(&pwsh_ide::definitions(db, file, offset))?.into()))
}

pub(crate) fn references(snapshot: &Snapshot, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
    let (db, (file, offset)) = (&snapshot.db, snapshot.place(&params.text_document_position)?);
    snapshot.locations(&pwsh_ide::references(db, file, offset, params.context.include_declaration)).map(Some)
}

pub(crate) fn highlight(
    snapshot: &Snapshot,
    params: DocumentHighlightParams,
) -> Result<Option<Vec<DocumentHighlight>>> {
    let (db, (file, offset)) = (&snapshot.db, snapshot.place(&params.text_document_position_params)?);
    let highlights = pwsh_ide::highlights(db, file, offset).into_iter().map(|it| DocumentHighlight {
        range: snapshot.lines(file).range(it.place.range),
        kind: Some(match it.role {
            _ if it.doubt.is_some() => DocumentHighlightKind::TEXT,
            Role::Read => DocumentHighlightKind::READ,
            Role::Definition | Role::Write => DocumentHighlightKind::WRITE,
        }),
    });
    // With no answer, an editor highlights the same word.
    Ok(Some(highlights.collect::<Vec<_>>()).filter(|it| !it.is_empty()))
}
