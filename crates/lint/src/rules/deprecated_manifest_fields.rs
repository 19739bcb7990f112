use pwsh_format::Aspects;
use pwsh_syntax::name;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{constant, manifest};
use crate::rule::rule;

rule! {
    /// `ModuleToProcess` in a manifest, unless that is for PowerShell 2.
    ///
    /// The fix gives the key its present name, `RootModule`.
    "PSAvoidUsingDeprecatedManifestFields", Warning, fixes: Some(Aspects::CODE)
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some(table) = manifest::manifest(cx) else { return };
    let version = table.get("PowerShellVersion").and_then(constant).and_then(|it| manifest::major(&it));
    let key =
        table.entries().map(|(key, _)| key).find(|&it| constant(it).is_some_and(|it| name::eq(&it, "ModuleToProcess")));
    if let Some(key) = key.filter(|_| version.is_none_or(|it| it >= 3)) {
        // PSScriptAnalyzer reports the file, so that is where people have their suppressions and baselines.
        let finding = found.add(0..0, "`ModuleToProcess` is the old name of `RootModule`");
        finding.fix("Rename it to `RootModule`", key, "RootModule").automatic_if(table.get("RootModule").is_none());
    }
}
