//! A function's old name, kept as an alias, is exported wherever the function is.

use pwsh_commands::{ArgumentRole, known_call, wildcard};
use pwsh_db::{Db, File};
use pwsh_semantic::Exporters;
use pwsh_syntax::ast::{Command, Hashtable, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize};

use super::separator;
use crate::Edit;

pub(super) fn of_alias(db: &dyn Db, exporters: &Exporters, alias: &str) -> Vec<Edit> {
    let quoted = format!("'{}'", alias.replace('\'', "''"));
    let in_manifests = exporters.manifests.iter().filter_map(|&it| in_manifest(db, it, alias, &quoted));
    in_manifests.chain(in_scripts(db, &exporters.scripts, alias, &quoted)).collect()
}

fn lists(list: Node<'_>, alias: &str) -> bool {
    std::iter::once(list)
        .chain(list.descendants())
        .filter_map(StringLiteral::cast)
        .any(|it| wildcard::matches(it.content(), alias))
}

/// With no `AliasesToExport`, a manifest lets all aliases through.
fn in_manifest(db: &dyn Db, file: File, alias: &str, quoted: &str) -> Option<Edit> {
    let tree = pwsh_db::parse(db, file);
    let list =
        tree.root().children().find_map(Hashtable::cast)?.get("AliasesToExport").filter(|&it| !lists(it, alias))?;
    let last = std::iter::once(list).chain(list.descendants()).rev().find_map(StringLiteral::cast);
    Some(match last.filter(|it| !it.content().is_empty()) {
        Some(last) => {
            let is_in_lines = last.parent().is_some_and(|it| it.kind() == NodeKind::Array);
            let between = if is_in_lines { separator(tree.text(), last.start(), ", ") } else { ", ".to_owned() };
            Edit::certain(file, TextRange::empty(last.end()), format!("{between}{quoted}"))
        }
        None if list.kind() == NodeKind::Array && last.is_none() => {
            Edit::certain(file, TextRange::empty(list.start() + TextSize::of("@(")), quoted)
        }
        None => Edit::certain(file, list.range(), format!("@({quoted})")),
    })
}

/// Once a module calls `Export-ModuleMember`, it exports only the aliases that are named there.
fn in_scripts(db: &dyn Db, files: &[File], alias: &str, quoted: &str) -> Option<Edit> {
    let mut edit = None;
    for &file in files {
        let tree = pwsh_db::parse(db, file);
        let is_export = |it: &Command<'_>| known_call(*it).is_some_and(|it| it.name() == "Export-ModuleMember");
        for command in tree.nodes().filter_map(Command::cast).filter(is_export) {
            if known_call(command)?
                .bind(command)
                .iter()
                .any(|&(role, list)| role == ArgumentRole::ExportAlias && lists(list, alias))
            {
                return None;
            }
            // A statement of its own, at the top of the script, is right however the other call gets its names.
            let statement =
                command.self_and_ancestors().find(|it| it.parent().is_some_and(|it| it.kind() == NodeKind::Script));
            edit = edit.or(statement.map(|it| {
                let ending = if tree.text().contains("\r\n") { "\r\n" } else { "\n" };
                let between = separator(tree.text(), it.start(), if it.start() == 0.into() { ending } else { "; " });
                Edit::certain(
                    file,
                    TextRange::empty(it.start()),
                    format!("Export-ModuleMember -Alias {quoted}{between}"),
                )
            }));
        }
    }
    edit
}
