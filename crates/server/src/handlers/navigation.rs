//! Definition, references and highlight.

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, GotoDefinitionParams, GotoDefinitionResponse,
    Location, ReferenceParams,
};
use pwsh_db::FileRange;
use pwsh_semantic::{Form, Occurrence, Role};

use crate::Result;
use crate::context::Snapshot;

pub(crate) fn definition(snapshot: &Snapshot, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
    let (db, (file, offset)) = (&snapshot.db, snapshot.place(&params.text_document_position_params)?);
    let mut places =
        pwsh_semantic::symbol_at(db, file, offset).map(|it| pwsh_semantic::definitions(db, &it)).unwrap_or_default();
    if places.is_empty() {
        let loaded = pwsh_semantic::loads(db, file).into_iter().filter(|it| it.0.contains_inclusive(offset));
        places.extend(loaded.map(|it| FileRange { file: it.1, range: Default::default() }));
    }
    Ok(Some(snapshot.locations(&places)?.into()))
}

pub(crate) fn references(snapshot: &Snapshot, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
    let (db, (file, offset)) = (&snapshot.db, snapshot.place(&params.text_document_position)?);
    let Some(symbol) = pwsh_semantic::symbol_at(db, file, offset) else { return Ok(None) };
    let found = named(pwsh_semantic::occurrences(db, &symbol));
    let wanted = found.filter(|it| params.context.include_declaration || it.role != Role::Definition);
    snapshot.locations(&wanted.map(|it| it.place).collect::<Vec<_>>()).map(Some)
}

pub(crate) fn highlight(
    snapshot: &Snapshot,
    params: DocumentHighlightParams,
) -> Result<Option<Vec<DocumentHighlight>>> {
    let (db, (file, offset)) = (&snapshot.db, snapshot.place(&params.text_document_position_params)?);
    let Some(symbol) = pwsh_semantic::symbol_at(db, file, offset) else { return Ok(None) };
    let found = named(pwsh_semantic::occurrences_in_file(db, &symbol));
    let highlights = found.map(|it| DocumentHighlight {
        range: snapshot.lines(file).range(it.place.range),
        kind: Some(match it.role {
            _ if it.doubt.is_some() => DocumentHighlightKind::TEXT,
            Role::Read => DocumentHighlightKind::READ,
            Role::Definition | Role::Write => DocumentHighlightKind::WRITE,
        }),
    });
    Ok(Some(highlights.collect()))
}

/// Less the places that a rename asks about though they hold no name.
fn named(found: Vec<Occurrence>) -> impl Iterator<Item = Occurrence> {
    found.into_iter().filter(|it| it.form != Form::Place)
}
