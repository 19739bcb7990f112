//! The quick fix that ignores a finding by a comment.

use lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, CodeActionResponse};
use pwsh_syntax::TextRange;

use super::code_actions;
use super::diagnostics::diagnostic;
use super::edits::Edits;
use crate::Result;
use crate::context::Snapshot;
use crate::findings::{custom_findings, findings};

/// A menu has room for this many.
const MOST: usize = 20;

/// The other code actions, and then these.
pub(crate) fn after_other_actions(snapshot: &Snapshot, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
    let is_wanted = params.context.only.as_ref().is_none_or(|it| it.contains(&CodeActionKind::QUICKFIX));
    let file = snapshot.file(&params.text_document.uri)?;
    let (lines, tree) = (snapshot.lines(file), pwsh_db::parse(&snapshot.db, file));
    let range = lines.text_range(params.range);
    let mut actions = code_actions::list(snapshot, params)?.unwrap_or_default();
    let (found, custom, mut offered) = (findings(snapshot, file), custom_findings(snapshot, file), Vec::new());
    let here = found.all.iter().chain(&*custom).filter(|it| is_wanted && it.range.intersect(range).is_some());
    for finding in here.filter(|it| it.rule != pwsh_lint::PARSE_ERROR).take(MOST) {
        let insertion = pwsh_ide::ignore_comment(&tree, finding.range.start(), finding.rule);
        let Some((offset, comment)) = insertion.filter(|it| !offered.contains(it)) else { continue };
        let mut edits = Edits::new(snapshot);
        edits.push(file, lines.edit(TextRange::empty(offset), &comment), None)?;
        offered.push((offset, comment));
        actions.push(CodeActionOrCommand::CodeAction(CodeAction {
            title: format!("Ignore {} on this line", finding.rule),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostic(snapshot, finding, lines)]),
            edit: Some(edits.finish()),
            ..CodeAction::default()
        }));
    }
    Ok(Some(actions))
}
