use pwsh_syntax::ast::Hashtable;
use pwsh_syntax::{Node, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{constant, manifest, same_scope};
use crate::rule::{Runs, rule};

rule! {
    /// A wildcard or `$null` in `FunctionsToExport`, `CmdletsToExport` or `AliasesToExport`.
    ///
    /// PowerShell then has to read the whole module to find a command. List the names, or write `@()`.
    ///
    /// As in PSScriptAnalyzer, a manifest is not checked if it has no version, or if its root module lies outside its
    /// folder.
    "PSUseToExportFieldsInManifest", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some(table) = manifest::manifest(cx).filter(|it| can_be_imported(cx, *it)) else { return };
    let is_open =
        |it: &Node<'_>| constant(*it).is_some_and(|it| it.contains(['*', '?', '['])) || name::eq(it.text(), "$null");
    for key in ["FunctionsToExport", "CmdletsToExport", "AliasesToExport"] {
        if let Some(value) = table.get(key).and_then(|it| same_scope(it).find(is_open)) {
            found.add(value, format!("list the names in `{key}`, or write `@()`, so that commands are found quickly"));
        }
    }
}

/// PSScriptAnalyzer passes over what `Test-ModuleManifest` rejects. A name with no extension, unless it is the
/// manifest's own, stands for some other module.
fn can_be_imported(cx: &Context<'_>, table: Hashtable<'_>) -> bool {
    let is_elsewhere = |root: &str| {
        let is_own_name = cx.document.path.file_stem().is_some_and(|it| it.eq_ignore_ascii_case(root));
        root.starts_with("..") || !root.is_empty() && !root.contains('.') && !is_own_name
    };
    let root = table.get("RootModule").or_else(|| table.get("ModuleToProcess")).and_then(constant);
    table.get("ModuleVersion").is_some() && !root.is_some_and(|it| is_elsewhere(&it))
}
