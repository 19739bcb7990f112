//! The call hierarchy.

use lsp_types::{
    CallHierarchyIncomingCall, CallHierarchyIncomingCallsParams, CallHierarchyItem, CallHierarchyOutgoingCall,
    CallHierarchyOutgoingCallsParams, CallHierarchyPrepareParams, Range, SymbolKind,
};
use pwsh_db::File;
use pwsh_ide::{Routine, RoutineKind};
use pwsh_syntax::{TextRange, TextSize};

use crate::Result;
use crate::context::Snapshot;

pub(crate) fn prepare(
    snapshot: &Snapshot,
    params: CallHierarchyPrepareParams,
) -> Result<Option<Vec<CallHierarchyItem>>> {
    let (file, offset) = snapshot.place(&params.text_document_position_params)?;
    let items = pwsh_ide::routines_at(&snapshot.db, file, offset).into_iter().map(|it| item(snapshot, it));
    Ok(Some(items.collect::<Result<Vec<_>>>()?).filter(|it| !it.is_empty()))
}

pub(crate) fn incoming(
    snapshot: &Snapshot,
    params: CallHierarchyIncomingCallsParams,
) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
    let (file, name) = place(snapshot, &params.item)?;
    let calls = pwsh_ide::incoming_calls(&snapshot.db, file, name).into_iter().map(|(caller, calls)| {
        Ok(CallHierarchyIncomingCall {
            from_ranges: ranges(snapshot, caller.file, calls),
            from: item(snapshot, caller)?,
        })
    });
    calls.collect::<Result<_>>().map(Some)
}

pub(crate) fn outgoing(
    snapshot: &Snapshot,
    params: CallHierarchyOutgoingCallsParams,
) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
    let (file, name) = place(snapshot, &params.item)?;
    let calls = pwsh_ide::outgoing_calls(&snapshot.db, file, name).into_iter().map(|(callee, calls)| {
        Ok(CallHierarchyOutgoingCall { from_ranges: ranges(snapshot, file, calls), to: item(snapshot, callee)? })
    });
    calls.collect::<Result<_>>().map(Some)
}

fn place(snapshot: &Snapshot, item: &CallHierarchyItem) -> Result<(File, Option<TextSize>)> {
    let file = snapshot.file(&item.uri)?;
    Ok((file, (item.kind != SymbolKind::FILE).then(|| snapshot.lines(file).offset(item.selection_range.start))))
}

fn ranges(snapshot: &Snapshot, file: File, ranges: Vec<TextRange>) -> Vec<Range> {
    ranges.into_iter().map(|it| snapshot.lines(file).range(it)).collect()
}

fn item(snapshot: &Snapshot, routine: Routine) -> Result<CallHierarchyItem> {
    let lines = snapshot.lines(routine.file);
    let file_name = routine.file.path(&snapshot.db).file_name().map(|it| it.to_string_lossy().into_owned());
    Ok(CallHierarchyItem {
        kind: match routine.kind {
            RoutineKind::Function => SymbolKind::FUNCTION,
            RoutineKind::Method => SymbolKind::METHOD,
            RoutineKind::Script => SymbolKind::FILE,
        },
        detail: file_name.filter(|it| *it != routine.name),
        name: routine.name,
        uri: snapshot.file_uri(routine.file)?,
        range: lines.range(routine.range),
        selection_range: lines.range(routine.name_range),
        tags: None,
        data: None,
    })
}
