//! Refactorings as code actions.

use lsp_types::{CodeAction, CodeActionDisabled, CodeActionKind, CodeActionParams, Command, Range, Uri};
use pwsh_db::File;
use pwsh_ide::{Refactored, RefactoringKind};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::edits::Edits;
use super::formatting::formatter;
use crate::abilities::RENAME_COMMAND;
use crate::context::Snapshot;
use crate::lines::Lines;
use crate::{Result, failed};

/// What an action was offered for.
#[derive(Deserialize, Serialize)]
struct Offer {
    uri: Uri,
    range: Range,
    version: Option<i32>,
}

fn lsp_kind(kind: RefactoringKind) -> CodeActionKind {
    format!("refactor.{}", kind.id()).into()
}

fn version(snapshot: &Snapshot, file: File) -> Option<i32> {
    snapshot.document(file.path(&snapshot.db)).map(|it| it.version)
}

pub(super) fn list(
    snapshot: &Snapshot,
    params: &CodeActionParams,
    is_wanted: impl Fn(&CodeActionKind) -> bool,
) -> Result<Vec<CodeAction>> {
    let (uri, mut actions) = (&params.text_document.uri, Vec::new());
    let file = snapshot.file(uri)?;
    let range = snapshot.lines(file).text_range(params.range);
    for kind in RefactoringKind::ALL.into_iter().filter(|it| is_wanted(&lsp_kind(*it))) {
        let Some(found) = pwsh_ide::refactor(&snapshot.db, file, range, kind) else { continue };
        let action = CodeAction { title: found.title.to_owned(), kind: Some(lsp_kind(kind)), ..CodeAction::default() };
        actions.push(match found.outcome {
            // Formatting the new code takes too long for each move of the cursor.
            Ok(_) if snapshot.abilities.resolves_edits => {
                let offer = Offer { uri: uri.clone(), range: params.range, version: version(snapshot, file) };
                CodeAction { data: Some(json!(offer)), ..action }
            }
            Ok(refactored) => with_edit(snapshot, file, action, refactored)?,
            Err(reason) if snapshot.abilities.disabled_actions => {
                CodeAction { disabled: Some(CodeActionDisabled { reason }), ..action }
            }
            Err(_) => continue,
        });
    }
    Ok(actions)
}

pub(super) fn resolve(snapshot: &Snapshot, mut action: CodeAction) -> Result<CodeAction> {
    let offer = Offer::deserialize(action.data.take().unwrap_or_default()).map_err(failed)?;
    let file = snapshot.file(&offer.uri)?;
    let kind = RefactoringKind::ALL.into_iter().find(|it| action.kind == Some(lsp_kind(*it)));
    let kind = kind.filter(|_| offer.version == version(snapshot, file));
    let found =
        kind.and_then(|it| pwsh_ide::refactor(&snapshot.db, file, snapshot.lines(file).text_range(offer.range), it));
    let found = found.ok_or_else(|| failed("The script has changed since the refactoring was offered."))?;
    with_edit(snapshot, file, action, found.outcome.map_err(failed)?)
}

fn with_edit(snapshot: &Snapshot, file: File, action: CodeAction, mut refactored: Refactored) -> Result<CodeAction> {
    let (db, mut edits) = (&snapshot.db, Edits::new(snapshot));
    let (path, indent) = (snapshot.config.settings_path(file.path(db)), pwsh_ide::indent_of(&pwsh_db::parse(db, file)));
    let project_file = snapshot.config.project_files.of(&path).ok().filter(|it| !it.excludes(&path));
    // Without usable settings, the new code has the layout of the code around it.
    if let Some(formatter) = project_file.and_then(|it| formatter(snapshot, &path, &it, indent).ok()) {
        refactored = refactored.formatted(db, &formatter);
    }
    refactored.change.edits.iter().try_for_each(|it| edits.replace(it.place(), &it.text, None))?;
    let (uri, name) = (snapshot.file_uri(file)?, refactored.new_name_offset());
    let command = name.filter(|_| snapshot.abilities.starts_renames).and_then(|offset| {
        let (_, text) = refactored.change.apply(db).pop()?;
        let lines = Lines { text: &text, index: &snapshot.abilities.line_index(&text), unit: snapshot.abilities.unit };
        let place = json!({"uri": uri, "position": lines.position(offset)});
        Some(Command::new("Rename".to_owned(), RENAME_COMMAND.to_owned(), Some(vec![place])))
    });
    Ok(CodeAction { edit: Some(edits.finish()), command, ..action })
}
