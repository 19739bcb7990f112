use pwsh_syntax::ast::{Unary, Variable, View};
use pwsh_syntax::{NodeKind, name};
use rustc_hash::FxHashSet;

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
    // `while ($left-- -gt 0)` reads the variable.
    let steps = cx.views::<Unary<'_>>(NodeKind::Unary).filter(|it| it.assigns());
    let read = steps
        .filter(|it| it.parent().is_some_and(|it| !it.kind().holds_statements() && it.kind() != NodeKind::ForPart));
    let stepped: FxHashSet<_> =
        read.filter_map(|it| Some(name::fold(&Variable::cast(it.operand()?)?.name()).into_owned())).collect();
    for variable in cx.unused() {
        // A loop, or `$a, $b = ...`, needs its variables whether or not they are read.
        let whole = variable.ancestors().take_while(|it| it.kind() == NodeKind::Convert).last().unwrap_or(*variable);
        let name = variable.name();
        let is_setting = is_built_in_variable(&name) || is_one_of(&name, SETTINGS);
        if whole.parent().is_some_and(|it| it.kind() == NodeKind::Assignment)
            && !is_setting
            && !stepped.contains(&*name::fold(&name))
        {
            found.add(whole, format!("`${name}` is assigned, but nothing reads it")).id(name).is_unused = true;
        }
    }
}
