use pwsh_syntax::TextRange;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::manifest;
use crate::rule::{Runs, rule};

rule! {
    /// A module manifest with no `ModuleVersion`.
    ///
    /// The module cannot be imported. A quick fix offers to add one.
    "PSMissingModuleManifestField", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some(table) = manifest::manifest(cx).filter(|it| it.get("ModuleVersion").is_none()) else { return };
    let (Some(open), Some(first)) = (table.first_token(), table.first_child()) else { return };
    let entry = format!("ModuleVersion = '1.0.0'{}{}", cx.script.line_end(), cx.script.indentation(first.start()));
    let finding = found.add(open, "this manifest has no `ModuleVersion`, so the module cannot be imported");
    finding.suggest("Add `ModuleVersion`", TextRange::empty(first.start()), entry);
}
