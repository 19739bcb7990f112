//! The paths of the workspace's scripts, where one is loaded or run.

use std::path::{Component, Path};

use pwsh_syntax::ast::{Command, StringLiteral, Variable, View};
use pwsh_syntax::{NodeKind, TextSize, name};

use super::{Candidates, Completion, CompletionKind, Site};
use crate::quoting::escape;

const SCRIPT_ROOTS: [&str; 3] = ["$PSScriptRoot", "${PSScriptRoot}", "$($PSScriptRoot)"];

pub(super) fn complete(site: &Site<'_>, string: StringLiteral<'_>) -> Candidates {
    let typed = site.tree.text().get(string.content_range().start().into()..site.offset.into())?;
    let (folder, name) = typed.split_at(typed.rfind(['/', '\\']).map_or(0, |it| it + 1));
    let (is_joined, is_dot_sourced) = usage(string)?;
    let below_root = SCRIPT_ROOTS.iter().find(|it| name::starts_with(folder, it)).and_then(|it| folder.get(it.len()..));
    let relative = below_root.or((is_joined || folder.starts_with('.')).then_some(folder));
    // With no folder typed yet, PowerShell would not look beside the script.
    let prefix = if relative.is_none() && folder.is_empty() && is_dot_sourced && name.is_empty() {
        "$PSScriptRoot/"
    } else {
        ""
    };
    let relative = string.decode(relative.or((!prefix.is_empty()).then_some(""))?).replace('\\', "/");

    let mut base: Vec<_> = site.file.path(site.db).parent()?.components().collect();
    for component in Path::new(relative.trim_start_matches('/')).components() {
        match component {
            Component::ParentDir => drop(base.pop()),
            Component::CurDir => {}
            _ => base.push(component),
        }
    }
    let items = pwsh_db::files(site.db).iter().filter(|it| **it != site.file).filter_map(|file| {
        let mut rest = file.path(site.db).components();
        let is_same = |a: Component<'_>, b: Component<'_>| {
            name::eq(&a.as_os_str().to_string_lossy(), &b.as_os_str().to_string_lossy())
        };
        base.iter().all(|it| rest.next().is_some_and(|own| is_same(own, *it))).then_some(())?;
        let name = rest.next()?.as_os_str().to_str()?;
        let kind = if rest.next().is_some() { CompletionKind::Folder } else { CompletionKind::File };
        Some(Completion::new(kind, name).text(format!("{prefix}{}", escape(name, string.quotes()))))
    });
    Some((site.offset - TextSize::of(name), items.collect()))
}

/// If the string is a path that is loaded: whether `Join-Path $PSScriptRoot` stands before it, and whether it follows a dot.
fn usage(string: StringLiteral<'_>) -> Option<(bool, bool)> {
    let parent = string.parent()?;
    if parent.kind() == NodeKind::Using {
        return Some((false, false));
    }
    let command = Command::cast(parent)?;
    if command.callee() == Some(string.node()) {
        return Some((false, command.is_dot_sourced()));
    }
    match pwsh_catalog::resolve_command(&command.name()?)?.name() {
        "Import-Module" => Some((false, false)),
        "Join-Path" => {
            command.elements().filter_map(Variable::cast).any(|it| it.is("PSScriptRoot")).then_some((true, false))
        }
        _ => None,
    }
}
