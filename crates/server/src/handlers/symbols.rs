//! Document and workspace symbols.

use std::cell::LazyCell;

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind,
    WorkspaceSymbolParams, WorkspaceSymbolResponse,
};
use pwsh_db::{File, FileRole};
use pwsh_ide::{Outlined, OutlinedKind};
use pwsh_vfs::Patterns;

use crate::Result;
use crate::abilities::Kinds;
use crate::context::Snapshot;

/// Editors ask again at each keystroke.
const MOST_MATCHES: usize = 512;

pub(crate) fn of_document(snapshot: &Snapshot, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let outline = pwsh_ide::outline(&pwsh_db::parse(&snapshot.db, file));
    let known = snapshot.abilities.document_symbol_kinds;
    if !snapshot.abilities.nested_symbols {
        let flat =
            outline.iter().map(|it| information(snapshot, known, file, it, it.parent.map(|it| &outline[it as usize])));
        return Ok(Some(DocumentSymbolResponse::Flat(flat.collect::<Result<_>>()?)));
    }
    // Children come after their parent, so from the end each is complete when its turn comes.
    let (lines, mut children) = (snapshot.lines(file), vec![Vec::new(); outline.len() + 1]);
    for (index, item) in outline.into_iter().enumerate().rev() {
        let own: Vec<_> = children[index + 1].drain(..).rev().collect();
        #[allow(deprecated)]
        children[item.parent.map_or(0, |it| it as usize + 1)].push(DocumentSymbol {
            name: item.name,
            detail: item.detail,
            kind: kind(item.kind, known),
            range: lines.range(item.range),
            selection_range: lines.range(item.name_range),
            children: Some(own).filter(|it| !it.is_empty()),
            tags: None,
            deprecated: None,
        });
    }
    Ok(Some(DocumentSymbolResponse::Nested(children[0].drain(..).rev().collect())))
}

pub(crate) fn of_workspace(
    snapshot: &Snapshot,
    params: WorkspaceSymbolParams,
) -> Result<Option<WorkspaceSymbolResponse>> {
    let found = pwsh_ide::workspace_symbols(&snapshot.db, &params.query, MOST_MATCHES);
    let (db, known) = (&snapshot.db, snapshot.abilities.workspace_symbol_kinds);
    let scopes = snapshot.config.folders.iter().map(|it| &it.scope);
    let hidden = LazyCell::new(|| scopes.map(|it| Patterns::of_editor(&it.path, &it.exclude)).collect::<Vec<_>>());
    let is_shown = |file: File| {
        file.role(db) != FileRole::Excluded || file.is_open(db) || !hidden.iter().any(|it| it.cover(file.path(db)))
    };
    let symbols = found
        .into_iter()
        .filter(|it| is_shown(it.file))
        .map(|it| information(snapshot, known, it.file, it.item, it.parent));
    Ok(Some(WorkspaceSymbolResponse::Flat(symbols.collect::<Result<_>>()?)))
}

#[allow(deprecated)]
fn information(
    snapshot: &Snapshot,
    known: Kinds,
    file: File,
    item: &Outlined,
    parent: Option<&Outlined>,
) -> Result<SymbolInformation> {
    Ok(SymbolInformation {
        name: item.name.clone(),
        kind: kind(item.kind, known),
        location: Location { uri: snapshot.file_uri(file)?, range: snapshot.lines(file).range(item.range) },
        container_name: parent.map(|it| it.name.clone()),
        tags: None,
        deprecated: None,
    })
}

fn kind(kind: OutlinedKind, known: Kinds) -> SymbolKind {
    match kind {
        OutlinedKind::Function => SymbolKind::FUNCTION,
        OutlinedKind::Class => SymbolKind::CLASS,
        OutlinedKind::Enum => SymbolKind::ENUM,
        OutlinedKind::Constructor => SymbolKind::CONSTRUCTOR,
        OutlinedKind::Method => SymbolKind::METHOD,
        OutlinedKind::Property => SymbolKind::PROPERTY,
        OutlinedKind::EnumMember => known.choose(22, SymbolKind::ENUM_MEMBER, SymbolKind::CONSTANT),
        OutlinedKind::Parameter | OutlinedKind::Variable => SymbolKind::VARIABLE,
        OutlinedKind::Key => known.choose(20, SymbolKind::KEY, SymbolKind::FIELD),
        OutlinedKind::Test => known.choose(24, SymbolKind::EVENT, SymbolKind::FUNCTION),
        OutlinedKind::Region => SymbolKind::NAMESPACE,
    }
}
