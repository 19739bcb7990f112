//! Definition, references and highlight.

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, GotoDefinitionParams, GotoDefinitionResponse,
    Location, ReferenceParams,
};
use pwsh_db::File;
use pwsh_semantic::Role;
use pwsh_syntax::{LineIndex, TextSize};

use crate::Result;
use crate::context::Snapshot;
use crate::lines::Lines;

pub(crate) fn definition(snapshot: &Snapshot, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
    let (db, (file, offset)) = (&snapshot.db, snapshot.place(&params.text_document_position_params)?);
    let mut locations = snapshot.locations(&pwsh_ide::definitions(db, file, offset))?;
    if locations.is_empty() {
        locations.extend(in_installed_module(snapshot, file, offset));
    }
    Ok(Some(locations.into()))
}

/// Its scripts are not in the database.
fn in_installed_module(snapshot: &Snapshot, file: File, offset: TextSize) -> Option<Location> {
    let (path, range) = pwsh_ide::installed_definition(&snapshot.db, file, offset)?;
    let text = pwsh_vfs::read(path).ok()?.text;
    let before = text.get(..range.end().into()).filter(|it| it.is_char_boundary(range.start().into()))?;
    let lines = Lines { text: before, index: &LineIndex::new(before), unit: snapshot.abilities.unit };
    Some(Location { uri: snapshot.uri(path).ok()?, range: lines.range(range) })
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
