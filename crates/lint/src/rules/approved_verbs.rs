use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::functions;
use crate::rule::{Runs, rule};

rule! {
    /// A function named `Verb-Noun` whose verb is not one that `Get-Verb` lists.
    ///
    /// People look for commands by those verbs, and importing the module gives a warning.
    "PSUseApprovedVerbs", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (function, name) in cx.functions() {
        if let Some((verb, _)) = name.split_once('-').filter(|(own_verb, _)| pwsh_catalog::verb(own_verb).is_none()) {
            found.add(
                functions::name_range(function),
                format!("`{verb}` is not an approved verb; `Get-Verb` lists them"),
            );
        }
    }
}
