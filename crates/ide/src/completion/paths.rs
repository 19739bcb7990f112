//! The paths of the workspace's scripts.

use pwsh_syntax::ast::{Command, StringLiteral, View};
use pwsh_syntax::{NodeKind, TextSize};

use super::{Candidates, Completion, CompletionKind, Site};
use crate::paths;
use crate::quoting::escape;

pub(super) fn complete(site: &Site<'_>, string: StringLiteral<'_>) -> Candidates {
    let (db, typed) = (site.db, site.tree.text().get(string.content_range().start().into()..site.offset.into())?);
    let (folder, name) = typed.split_at(typed.rfind(['/', '\\']).map_or(0, |it| it + 1));
    let (start, expression) = (site.offset - TextSize::of(name), paths::whole(string.node()));
    let command = string.parent().and_then(Command::cast);
    let is_dot_sourced = command.is_some_and(|it| it.is_dot_sourced() && it.callee() == Some(string.node()));
    let is_anchored = match expression.descendants().find(|it| it.kind() == NodeKind::Variable) {
        Some(variable) => variable.end() <= start,
        None => folder.starts_with('.') && is_loaded(string),
    };
    // With no folder before it, PowerShell would not look beside the script.
    let prefix = match is_anchored {
        true => "",
        false if is_dot_sourced && folder.is_empty() && !string.text().starts_with('\'') => "$PSScriptRoot/",
        false => return None,
    };
    let base = paths::evaluate(db, site.file, expression, start)?;
    let items = pwsh_db::files(db).iter().filter(|it| **it != site.file).filter_map(|file| {
        let rest = paths::below(file.path(db), &base)?;
        let name = rest.iter().next()?.to_str()?;
        let kind = if rest.iter().count() > 1 { CompletionKind::Folder } else { CompletionKind::File };
        Some(Completion::new(kind, name).text(format!("{prefix}{}", escape(name, string.quotes()))))
    });
    Some((start, items.collect::<Vec<_>>())).filter(|it| !it.1.is_empty())
}

/// Elsewhere, a relative path starts at a folder that is not known.
fn is_loaded(string: StringLiteral<'_>) -> bool {
    let imports = |it: Command<'_>| {
        it.name().and_then(|it| pwsh_catalog::resolve_command(&it)).is_some_and(|it| it.name() == "Import-Module")
    };
    string.parent().is_some_and(|parent| {
        let command = Command::cast(parent);
        parent.kind() == NodeKind::Using || command.is_some_and(|it| it.callee() == Some(string.node()) || imports(it))
    })
}
