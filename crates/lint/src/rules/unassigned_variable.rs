use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::unassigned;
use crate::rule::{Runs, rule};

rule! {
    /// A read of a variable that nothing in the workspace can have assigned.
    ///
    /// It is often a typing mistake. It is off by default, since a host, a profile or an installed module may set the
    /// variable. PSScriptAnalyzer has no such rule.
    "UnassignedVariable", Warning, runs: Runs::WhenEnabled, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for variable in unassigned::reads(cx) {
        let name = &cx.text()[variable.name_range()];
        found.add(*variable, format!("nothing assigns `${name}`, so it is `$null` here")).id(name);
    }
}
