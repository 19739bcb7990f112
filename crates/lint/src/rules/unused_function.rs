use crate::context::Context;
use crate::finding::Findings;
use crate::rule::{Runs, rule};

rule! {
    /// A module's function that the module does not export, and whose name no script spells outside the function itself.
    ///
    /// A module that calls a computed name, as `& $name` does, may call any function, and gets no finding.
    /// PSScriptAnalyzer has no such rule.
    "UnusedFunction", Information, runs: Runs::Always, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some((db, file)) = cx.document.workspace else { return };
    for range in pwsh_semantic::Semantics::new(db).unused_functions(file) {
        let name = &cx.text()[range];
        found.add(range, format!("`{name}` is not exported, and nothing calls it")).id(name).is_unused = true;
    }
}
