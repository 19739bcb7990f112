//! Document and workspace symbols.

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind,
    WorkspaceSymbolParams, WorkspaceSymbolResponse,
};
use pwsh_db::File;
use pwsh_ide::{Outlined, OutlinedKind};

use crate::Result;
use crate::context::Snapshot;

/// Editors ask again at each keystroke.
const MOST_MATCHES: usize = 512;

pub(crate) fn of_document(snapshot: &Snapshot, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let outline = pwsh_ide::outline(&pwsh_db::parse(&snapshot.db, file));
    if !snapshot.abilities.nested_symbols {
        let flat = outline.iter().map(|it| information(snapshot, file, it, it.parent.map(|it| &outline[it as usize])));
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
            kind: kind(item.kind),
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
    let symbols = found.into_iter().map(|it| information(snapshot, it.file, it.item, it.parent));
    Ok(Some(WorkspaceSymbolResponse::Flat(symbols.collect::<Result<_>>()?)))
}

#[allow(deprecated)]
fn information(
    snapshot: &Snapshot,
    file: File,
    item: &Outlined,
    parent: Option<&Outlined>,
) -> Result<SymbolInformation> {
    Ok(SymbolInformation {
        name: item.name.clone(),
        kind: kind(item.kind),
        location: Location { uri: snapshot.file_uri(file)?, range: snapshot.lines(file).range(item.range) },
        container_name: parent.map(|it| it.name.clone()),
        tags: None,
        deprecated: None,
    })
}

fn kind(kind: OutlinedKind) -> SymbolKind {
    match kind {
        OutlinedKind::Function => SymbolKind::FUNCTION,
        OutlinedKind::Class => SymbolKind::CLASS,
        OutlinedKind::Enum => SymbolKind::ENUM,
        OutlinedKind::Constructor => SymbolKind::CONSTRUCTOR,
        OutlinedKind::Method => SymbolKind::METHOD,
        OutlinedKind::Property => SymbolKind::PROPERTY,
        OutlinedKind::EnumMember => SymbolKind::ENUM_MEMBER,
        OutlinedKind::Parameter | OutlinedKind::Variable => SymbolKind::VARIABLE,
        OutlinedKind::Key => SymbolKind::KEY,
        OutlinedKind::Test => SymbolKind::EVENT,
        OutlinedKind::Region => SymbolKind::NAMESPACE,
    }
}
