//! The names of commands.

use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{Command, View};
use pwsh_syntax::{NodeKind, TextSize};

use super::{Candidates, Completion, CompletionKind, Site, keywords};
use crate::matching::Query;

/// At the start of a command.
pub(super) fn complete(site: &Site<'_>, command: Command<'_>) -> Candidates {
    let start = site.token.start();
    if let Some((module, _)) = site.typed_from(start).rsplit_once('\\') {
        let start = start + TextSize::of(module) + TextSize::of('\\');
        return Some((start, names(site, start)));
    }
    let starts_statement =
        command.operator().is_none() && command.input().is_none() && command.parent()?.kind() != NodeKind::Paren;
    let mut items = if starts_statement { keywords::statements() } else { Vec::new() };
    items.extend(names(site, start));
    Some((start, items))
}

/// There are thousands, so those that cannot fit what is typed from `start` are dropped at once.
pub(super) fn names(site: &Site<'_>, start: TextSize) -> Vec<Completion> {
    let query = Query::new(site.typed_from(start));
    let item = |name: &str| query.rank(name).map(|_| Completion::new(CompletionKind::Command, name));
    let mut items = defined(site, start);
    items.extend(pwsh_catalog::commands().iter().filter_map(|it| Some(item(it.name())?.detail(it.module()))));
    items.extend(pwsh_catalog::aliases().iter().filter_map(|it| Some(item(it.name())?.detail(it.target()))));
    // Of an installed module, nothing is known but what the file already calls.
    let called = site.marked().nodes().filter_map(Command::cast).filter(|it| site.is_elsewhere(*it));
    items.extend(called.filter_map(Command::name).filter(|it| !it.contains(['/', '\\'])).filter_map(|it| item(&it)));
    items
}

/// The workspace's functions and aliases, the file's own first.
pub(super) fn defined(site: &Site<'_>, start: TextSize) -> Vec<Completion> {
    let (db, query) = (site.db, Query::new(site.typed_from(start)));
    let mut declared = Semantics::new(db).declarations(|kind, name| !kind.is_type() && query.rank(name).is_some());
    declared.sort_by_key(|it| it.place.file != site.file);
    // A function inside another is offered only where it can be called.
    let is_in_reach =
        |name: &str| Semantics::new(db).resolve_command(site.file, start, name).iter().any(|it| it.is_certain);
    let items =
        declared.iter().filter(|it| !it.is_nested || it.place.file == site.file && is_in_reach(it.place.text(db)));
    let items = items.filter_map(|it| {
        let (name, file) = (it.place.text(db), it.place.file);
        Some(Completion::new(CompletionKind::Command, name).detail(file.path(db).file_name()?.to_string_lossy()))
    });
    items.collect()
}
