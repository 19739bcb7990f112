use crate::context::Context;
use crate::finding::Findings;
use crate::rule::{Runs, rule};
use pwsh_semantic::Semantics;

rule! {
    /// An argument `-Name` that the called function of the workspace has no parameter for.
    ///
    /// The call fails when it runs. It is reported only where that is certain: the function is an advanced one, with
    /// no dynamic parameters and none for the remaining arguments. PSScriptAnalyzer has no such rule.
    "UnknownParameter", Warning, runs: Runs::Always, needs_workspace: true
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some((db, file)) = cx.document.workspace else { return };
    for unknown in Semantics::new(db).unknown_parameters(file) {
        let (command, written) = (&cx.text()[unknown.command], &cx.text()[unknown.range]);
        let nearest = pwsh_settings::nearest(written, unknown.known.iter().map(String::as_str));
        let hint = nearest.map(|it| format!("; did you mean `-{it}`?")).unwrap_or_default();
        let finding = found.add(unknown.range, format!("`{command}` has no parameter `-{written}`{hint}")).id(written);
        if let Some(nearest) = nearest {
            finding.suggest(format!("Replace with `-{nearest}`"), unknown.range, nearest);
        }
    }
}
