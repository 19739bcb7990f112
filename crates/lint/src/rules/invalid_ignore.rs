use crate::context::Context;
use crate::finding::Findings;
use crate::rule::{Runs, rule};
use crate::selection::validate_name;

rule! {
    /// A `# lint:` comment that is misspelt, or names no rule.
    ///
    /// Write `# lint: ignore RULE, RULE` or `# lint: ignore-file RULE`. A reason may follow the last name.
    /// PSScriptAnalyzer has no such rule.
    "InvalidIgnore", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (place, word) in &cx.comments.malformed {
        // Any other word is prose: `# Lint: run the analyzer`.
        if word.is_empty()
            || pwsh_settings::nearest(word, ["ignore", "ignore-file", "disable", "suppress"].into_iter()).is_some()
        {
            found.add(
                place.clone(),
                "this comment has no effect; write `# lint: ignore RULE` or `# lint: ignore-file RULE`",
            );
        }
    }
    // A custom rule may have any name.
    let is_judged =
        |name: &str| cx.settings.lint.custom_rule_paths.is_empty() || pwsh_syntax::name::starts_with(name, "PS");
    for ignore in cx.comments.ignores.iter().filter(|it| is_judged(it.rule)) {
        let Err(message) = validate_name(ignore.rule) else { continue };
        let finding = found.add(ignore.place.clone(), message);
        if let Some(nearest) = pwsh_settings::nearest(ignore.rule, pwsh_settings::RULE_NAMES.iter().copied()) {
            finding.suggest(format!("Replace with `{nearest}`"), ignore.place.clone(), nearest);
        }
    }
}
