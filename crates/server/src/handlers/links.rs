//! Links on the paths of scripts.

use lsp_types::{DocumentLink, DocumentLinkParams};

use crate::Result;
use crate::context::Snapshot;

pub(crate) fn list(snapshot: &Snapshot, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let links = pwsh_ide::links(&snapshot.db, file).into_iter().map(|(range, target)| {
        let (range, target) = (snapshot.lines(file).range(range), Some(snapshot.file_uri(target)?));
        Ok(DocumentLink { range, target, tooltip: None, data: None })
    });
    links.collect::<Result<_>>().map(Some)
}
