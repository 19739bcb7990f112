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
    let running = string.parent().and_then(Command::cast).filter(|it| it.callee() == Some(string.node()));
    let is_dot_sourced = running.is_some_and(Command::is_dot_sourced);
    let is_anchored = match expression.descendants().find(|it| it.kind() == NodeKind::Variable) {
        Some(variable) => variable.end() <= start,
        // Where nothing loads it, a relative path starts at a folder that is not known.
        None => folder.starts_with('.') && (running.is_some() || paths::is_imported(string.node())),
    };
    // With no folder before it, PowerShell would not look beside the script.
    let prefix = match is_anchored {
        true => "",
        false if is_dot_sourced && folder.is_empty() && !string.text().starts_with('\'') => "$PSScriptRoot/",
        false => return None,
    };
    let base = paths::evaluate(db, site.file, expression, Some(start))?;
    let items = pwsh_db::files(db).iter().filter(|it| **it != site.file).filter_map(|file| {
        let rest = paths::below(file.path(db), &base)?;
        let name = rest.iter().next()?.to_str()?;
        let kind = if rest.iter().count() > 1 { CompletionKind::Folder } else { CompletionKind::File };
        Some(Completion::new(kind, name).text(format!("{prefix}{}", escape(name, string.quotes()))))
    });
    Some((start, items.collect::<Vec<_>>())).filter(|it| !it.1.is_empty())
}
