//! Folding and selection ranges.

use lsp_types::{FoldingRange, FoldingRangeKind, FoldingRangeParams, SelectionRange, SelectionRangeParams};
use pwsh_ide::FoldKind;

use crate::Result;
use crate::context::Snapshot;

/// Each step is a level of nesting in JSON, which some clients limit to 128.
const MOST_STEPS: usize = 100;

pub(crate) fn folding(snapshot: &Snapshot, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let folds = pwsh_ide::folds(&pwsh_db::parse(&snapshot.db, file), snapshot.lines(file).index);
    let ranges = folds.into_iter().map(|fold| FoldingRange {
        start_line: fold.first_line,
        end_line: fold.last_line,
        kind: match fold.kind {
            FoldKind::Code => None,
            FoldKind::Comment => Some(FoldingRangeKind::Comment),
            FoldKind::Region => Some(FoldingRangeKind::Region),
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
        },
        ..FoldingRange::default()
    });
    Ok(Some(ranges.collect()))
}

pub(crate) fn selection(snapshot: &Snapshot, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let (tree, lines) = (pwsh_db::parse(&snapshot.db, file), snapshot.lines(file));
    let chain = |position| {
        let steps = pwsh_ide::selection_steps(&tree, lines.offset(position)).into_iter().take(MOST_STEPS);
        steps.rfold(None, |parent: Option<_>, step| {
            Some(SelectionRange { range: lines.range(step), parent: parent.map(Box::new) })
        })
    };
    Ok(params.positions.into_iter().map(chain).collect())
}
