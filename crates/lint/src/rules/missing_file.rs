use pwsh_semantic::Semantics;
use pwsh_syntax::ast::{StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{constant, manifest, same_scope};
use crate::rule::{Runs, rule};

rule! {
    /// A script below `$PSScriptRoot` that is dot-sourced, or a format or type file that a manifest names, and that does
    /// not exist.
    ///
    /// Only a line that always runs is reported, and only if the file's folder exists and no other line names the
    /// file, since a build may make it.
    /// Letter case does not count. PSScriptAnalyzer has no such rule.
    "MissingFile", Warning, runs: Runs::Always, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some((db, file)) = cx.document.workspace else { return };
    let mut judge = |place: Node<'_>, written: &str| {
        let path = pwsh_vfs::normalize(
            &pwsh_vfs::normalize(cx.document.path)
                .with_file_name("")
                .join(written.replace('\\', "/").trim_start_matches('/')),
        );
        let (Some(folder), Some(wanted)) = (path.parent(), path.file_name().map(|it| it.to_string_lossy())) else {
            return;
        };
        // Any other line that names the file may test for it, or write it.
        let is_missing = !written.contains(['*', '?', '$'])
            && !Semantics::new(db).loads(file).iter().any(|it| place.range().contains_range(it.path))
            && !path.exists()
            && cx.document.path.exists()
            && folder.is_dir()
            && !pwsh_vfs::file_names(folder, 1).any(|it| name::eq(&it, &wanted))
            && cx.text().matches(&*wanted).count() == 1
            && !pwsh_db::files(db).iter().any(|it| *it != file && it.text(db).contains(&*wanted));
        if is_missing {
            found.add(place, format!("there is no file `{wanted}` in that folder"));
        }
    };
    let at_top = cx
        .script
        .commands()
        .filter(|it| it.is_dot_sourced() && it.parent().is_some_and(|it| it.kind() == NodeKind::Script));
    for path in
        at_top.filter_map(|it| StringLiteral::cast(it.callee()?)).filter(|it| it.kind() == NodeKind::ExpandableString)
    {
        const ROOT: &str = "$PSScriptRoot";
        if let Some(rest) = path.content().get(ROOT.len()..).filter(|it| {
            name::starts_with(path.content(), ROOT) && it.starts_with(['/', '\\']) && name::fold(it).ends_with(".ps1")
        }) {
            judge(*path, rest);
        }
    }
    let lists =
        manifest::manifest(cx).into_iter().flat_map(|it| ["FormatsToProcess", "TypesToProcess"].map(|key| it.get(key)));
    for list in lists.flatten().filter(|it| !same_scope(*it).any(|it| it.kind() == NodeKind::Command)) {
        same_scope(list).for_each(|it| constant(it).into_iter().for_each(|written| judge(it, &written)));
    }
}
