//! Quick fixes, suppressions, fixing all, and the refactorings.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, CodeActionResponse, Uri, WorkspaceEdit,
};
use pwsh_db::File;
use pwsh_lint::TextEdit;

use super::diagnostics::diagnostic;
use super::edits::Edits;
use super::refactorings;
use crate::context::Snapshot;
use crate::findings::{Rules, custom_findings, findings};
use crate::{Result, failed};

const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.pwsh-analyzer");
/// A menu has room for the actions of this many findings.
const MOST: usize = 50;

pub(crate) fn list(snapshot: &Snapshot, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
    let (db, uri) = (&snapshot.db, &params.text_document.uri);
    let file = snapshot.file(uri)?;
    let is_wanted = |kind: &CodeActionKind| {
        let covers = |only: &CodeActionKind| format!("{}.", kind.as_str()).starts_with(&format!("{}.", only.as_str()));
        params.context.only.as_ref().is_none_or(|it| it.iter().any(covers))
    };
    let (all, lines, tree) = (&findings(snapshot, file).all, snapshot.lines(file), pwsh_db::parse(db, file));
    let range = lines.text_range(params.range);
    let custom = custom_findings(snapshot, file);
    let here = all
        .iter()
        .chain(&*custom)
        .filter(|it| it.range.intersect(range).is_some() && is_wanted(&CodeActionKind::QUICKFIX));
    let (mut fixes, mut suppressions, mut comments) = (Vec::new(), Vec::new(), Vec::new());
    let add_once = |all: &mut Vec<CodeAction>, new: CodeAction| {
        all.extend((!all.iter().any(|it| it.edit == new.edit)).then_some(new));
    };
    for finding in here.take(MOST) {
        let action = |title: String, changes: Vec<_>| {
            let (diagnostics, edit) =
                (Some(vec![diagnostic(snapshot, finding, lines)]), Some(edit(snapshot, file, changes)?));
            Ok(CodeAction { title, kind: Some(CodeActionKind::QUICKFIX), diagnostics, edit, ..CodeAction::default() })
        };
        if let Some(fix) = &finding.fix {
            fixes.push(CodeAction {
                is_preferred: Some(fix.is_automatic),
                ..action(fix.title.to_string(), fix.edits.clone())?
            });
        }
        if let Some(change) = pwsh_lint::suppress_here(&tree, finding) {
            add_once(&mut suppressions, action(format!("Suppress {} here", finding.rule), vec![change])?);
        }
        let comment = pwsh_ide::ignore_comment(&tree, finding.range.start(), finding.rule);
        if let Some((offset, text)) = comment.filter(|_| finding.rule != pwsh_lint::PARSE_ERROR) {
            let change = TextEdit { range: offset.into()..offset.into(), text };
            add_once(&mut comments, action(format!("Ignore {} on this line", finding.rule), vec![change])?);
        }
    }
    let mut actions = [fixes, suppressions].concat();
    if is_wanted(&FIX_ALL) && all.iter().any(|it| it.fix.as_ref().is_some_and(|it| it.is_automatic)) {
        let action = CodeAction {
            title: "Fix all findings that have a safe fix".to_owned(),
            kind: Some(FIX_ALL),
            ..CodeAction::default()
        };
        // Working it out takes as long as formatting, which is too long for each move of the cursor.
        let is_deferred = snapshot.abilities.resolves_edits && params.context.only.is_none();
        let action = CodeAction { data: Some(uri.as_str().into()), ..action };
        actions.extend(if is_deferred { Some(action) } else { resolve(snapshot, action).ok() });
    }
    actions.extend(comments.into_iter().chain(refactorings::list(snapshot, &params, is_wanted)?));
    Ok(Some(actions.into_iter().map(CodeActionOrCommand::CodeAction).collect()))
}

/// Adds the edit of a refactoring, or of fixing all.
pub(crate) fn resolve(snapshot: &Snapshot, action: CodeAction) -> Result<CodeAction> {
    if action.data.as_ref().is_some_and(|it| it.is_object()) {
        return refactorings::resolve(snapshot, action);
    }
    let Some(uri) = action.data.as_ref().and_then(|it| it.as_str()?.parse::<Uri>().ok()) else { return Ok(action) };
    let (db, file) = (&snapshot.db, snapshot.file(&uri)?);
    let linter = Rules::find(&snapshot.config, file.path(db)).linter().map_err(failed)?;
    let fixer = linter
        .ok_or_else(|| failed("linting is turned off"))?
        .fixer_from(pwsh_lint::Severity::Information, &pwsh_lint::redefined_aliases(db));
    let changes = fixer.document_edits(&pwsh_db::parse(db, file), Some(file.path(db))).map_err(failed)?;
    Ok(CodeAction { edit: Some(edit(snapshot, file, changes)?), data: None, ..action })
}

fn edit(snapshot: &Snapshot, file: File, changes: impl IntoIterator<Item = TextEdit>) -> Result<WorkspaceEdit> {
    let (mut edits, lines) = (Edits::new(snapshot), snapshot.lines(file));
    changes.into_iter().try_for_each(|it| edits.push(file, lines.format_edit(it), None))?;
    Ok(edits.finish())
}
