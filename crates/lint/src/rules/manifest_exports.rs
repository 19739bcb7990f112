use pwsh_syntax::{Node, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{constant, manifest, same_scope};
use crate::rule::{Runs, rule};

rule! {
    /// A wildcard or `$null` in `FunctionsToExport`, `CmdletsToExport` or `AliasesToExport`.
    ///
    /// PowerShell then has to read the whole module to find a command. List the names, or write `@()`.
    "PSUseToExportFieldsInManifest", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some(table) = manifest::manifest(cx).filter(|it| it.get("ModuleVersion").is_some()) else { return };
    let is_open =
        |it: &Node<'_>| constant(*it).is_some_and(|it| it.contains(['*', '?', '['])) || name::eq(it.text(), "$null");
    for key in ["FunctionsToExport", "CmdletsToExport", "AliasesToExport"] {
        if let Some(value) = table.get(key).and_then(|it| same_scope(it).find(is_open)) {
            found.add(value, format!("list the names in `{key}`, or write `@()`, so that commands are found quickly"));
        }
    }
}
