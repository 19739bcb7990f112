//! The names of commands.

use pwsh_semantic::Semantics;
use pwsh_syntax::ast::Command;
use pwsh_syntax::{NodeKind, TextSize, name};
use rustc_hash::FxHashSet;

use super::{Candidates, Completion, CompletionKind, Site, keywords};
use crate::matching::Query;

/// Of those that only calls tell of, the likeliest so many are offered.
const UNKNOWN_COMMANDS: usize = 20;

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
    let catalog = pwsh_catalog::commands().iter().chain(pwsh_catalog::pester_commands());
    let likelihood = |it: &pwsh_catalog::Command| if it.is_windows_only() { 0.0 } else { 1e-5 };
    items.extend(catalog.filter_map(|it| Some(item(it.name())?.detail(it.module()).likely(likelihood(it)))));
    items.extend(pwsh_catalog::aliases().iter().filter_map(|it| Some(item(it.name())?.detail(it.target()))));
    items.extend(
        Semantics::new(site.db).installed_commands().filter_map(|(name, module)| Some(item(name)?.detail(module))),
    );
    // Of a module that is not installed, nothing is known but what the workspace calls.
    let is_nested = |name: &str| {
        Semantics::new(site.db)
            .declarations(|kind, it| !kind.is_type() && name::eq(it, name))
            .iter()
            .any(|it| it.is_nested)
    };
    let known: FxHashSet<_> = items.iter().map(|it| name::fold(&it.label).into_owned()).collect();
    let called = site.habits.words().into_iter().filter(|it| it.is_seen && !it.word.contains(['/', '\\']));
    let is_half_typed = |word: &str| word.contains('-') && known.iter().any(|it| name::starts_with(it, word));
    let unknown = called.filter(|it| !known.contains(&*name::fold(it.word))).take(UNKNOWN_COMMANDS);
    let unknown = unknown.filter(|it| !is_half_typed(it.word));
    items.extend(
        unknown.filter(|it| it.is_near || !is_nested(it.word)).filter_map(|it| Some(item(it.word)?.only_a_word())),
    );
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
        let item = Completion::new(CompletionKind::Command, name).detail(file.path(db).file_name()?.to_string_lossy());
        // A test calls the function that its file is named after.
        let is_subject =
            site.file.path(db).file_name()?.to_str()?.split('.').next().is_some_and(|it| name::eq(it, name));
        Some(item.likely(if file == site.file || is_subject { 0.01 } else { 1e-4 }))
    });
    items.collect()
}
