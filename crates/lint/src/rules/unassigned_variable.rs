use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::is_built_in_variable;
use crate::rule::{Runs, rule};
use pwsh_semantic::Semantics;

rule! {
    /// A read of a variable that nothing in the workspace can have assigned.
    ///
    /// It is often a typing mistake. It is off by default, since a host, a profile or an installed module may set the
    /// variable. PSScriptAnalyzer has no such rule.
    "UnassignedVariable", Warning, runs: Runs::WhenEnabled, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some((db, file)) = cx.document.workspace else { return };
    for range in Semantics::new(db).unassigned_reads(file) {
        let name = &cx.text()[range];
        let variable = cx.document.tree.node_at(range.start());
        if !is_built_in_variable(name) {
            found.add(variable, format!("nothing assigns `${name}`, so it is `$null` here")).id(name);
        }
    }
}
