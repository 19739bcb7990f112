//! Paths: of the workspace's scripts where one is loaded or run, and elsewhere of any file.

use pwsh_syntax::ast::{Command, StringLiteral, View};
use pwsh_syntax::{NodeKind, TextSize};

use super::{Candidates, Completion, CompletionKind, Site};
use crate::paths;
use crate::quoting::escape;

const MOST_ENTRIES: usize = 5000;

pub(super) fn complete(site: &Site<'_>, string: StringLiteral<'_>) -> Candidates {
    let (db, typed) = (site.db, site.tree.text().get(string.content_range().start().into()..site.offset.into())?);
    let (folder, name) = typed.split_at(typed.rfind(['/', '\\']).map_or(0, |it| it + 1));
    let (start, expression) = (site.offset - TextSize::of(name), paths::whole(string.node()));
    let running = string.parent().and_then(Command::cast).filter(|it| it.callee() == Some(string.node()));
    let is_dot_sourced = running.is_some_and(Command::is_dot_sourced);
    let is_argument =
        expression.parent().is_some_and(|it| matches!(it.kind(), NodeKind::Command | NodeKind::CommandParameter));
    let is_anchored = match expression.descendants().find(|it| it.kind() == NodeKind::Variable) {
        Some(variable) => variable.end() <= start,
        // The current folder is not known, and the script's own is the likeliest.
        None => folder.starts_with('.') && (running.is_some() || is_argument || paths::is_imported(string.node())),
    };
    // With no folder before it, PowerShell would not look beside the script.
    let prefix = match is_anchored {
        true => "",
        false if is_dot_sourced && folder.is_empty() && !string.text().starts_with('\'') => "$PSScriptRoot/",
        false => return None,
    };
    let base = paths::evaluate(db, site.file, expression, Some(start))?;
    let scripts = pwsh_db::files(db).iter().filter(|it| **it != site.file).filter_map(|file| {
        let rest = paths::below(file.path(db), &base)?;
        Some((rest.iter().next()?.to_str()?.to_owned(), rest.iter().count() > 1))
    });
    let mut entries: Vec<_> = scripts.collect();
    // Only what lies beside the workspace is listed: another machine's share may take long to answer.
    let is_local = site.file.path(db).components().next() == base.components().next();
    if running.is_none() && !paths::is_imported(string.node()) && is_local {
        entries.extend(pwsh_vfs::entries(&base, MOST_ENTRIES));
        entries.sort_by(|a, b| pwsh_syntax::name::cmp(&a.0, &b.0));
    }
    let item = |(name, is_folder): (String, bool)| {
        let text = format!("{prefix}{}", escape(&name, string.quotes()));
        Completion::new(if is_folder { CompletionKind::Folder } else { CompletionKind::File }, name).text(text)
    };
    Some((start, entries.into_iter().map(item).collect::<Vec<_>>())).filter(|(_, items)| !items.is_empty())
}
