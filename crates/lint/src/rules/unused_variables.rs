use pwsh_syntax::NodeKind;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{is_built_in_variable, is_one_of};
use crate::rule::{Runs, rule};

rule! {
    /// A variable that is assigned, and that nothing can read.
    ///
    /// A read counts wherever PowerShell's scopes let it reach the variable: in a function that is called, a nested
    /// block, a Pester test, or another file of the workspace.
    "PSUseDeclaredVarsMoreThanAssignments", Warning, runs: Runs::Always, needs_workspace: true
}

/// Read by Windows PowerShell, or by Pester.
#[rustfmt::skip]
const SETTINGS: &[&str] = &[
    "MaximumAliasCount", "MaximumDriveCount", "MaximumErrorCount", "MaximumFunctionCount", "MaximumVariableCount",
    "PesterPreference",
];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for variable in cx.unused() {
        // A loop, or `$a, $b = ...`, needs its variables whether or not they are read.
        let whole = variable.ancestors().take_while(|it| it.kind() == NodeKind::Convert).last().unwrap_or(*variable);
        let name = variable.name();
        let is_setting = is_built_in_variable(&name) || is_one_of(&name, SETTINGS);
        if whole.parent().is_some_and(|it| it.kind() == NodeKind::Assignment) && !is_setting {
            found.add(whole, format!("`${name}` is assigned, but nothing reads it")).id(name).is_unused = true;
        }
    }
}
