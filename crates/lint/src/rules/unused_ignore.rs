use crate::Finding;
use crate::context::Context;
use crate::finding::Findings;
use crate::linter::is_suppressed;
use crate::rule::{Runs, rule};

rule! {
    /// A `# lint: ignore` comment that covers no finding of the rule that it names.
    ///
    /// Only rules that have run are judged, and no custom ones. PSScriptAnalyzer has no such rule.
    "UnusedIgnore", Warning, runs: Runs::Always
}

/// It has to wait for all other rules, so the linter calls [`findings`].
fn check(_: &Context<'_>, _: &mut Findings<'_>) {}

pub(crate) fn findings(cx: &Context<'_>, has_run: impl Fn(&str) -> bool) -> Vec<Finding> {
    let mut all = Vec::new();
    let mut found = Findings { rule: RULE.name, severity: RULE.severity, all: &mut all };
    // An editor does not know a file's encoding, so there these two say nothing.
    let is_silent = |name: &str| {
        cx.document.encoding.is_none()
            && crate::helpers::is_one_of(name, &["PSUseBOMForUnicodeEncodedFile", "PSUseUTF8EncodingForHelpFile"])
    };
    let is_judged = |name: &str| has_run(name) && !is_silent(name) && !name.eq_ignore_ascii_case(RULE.name);
    for ignore in cx.comments.ignores.iter().filter(|it| !it.is_used.get() && is_judged(it.rule)) {
        let place = ignore.line.map_or("in this file".to_owned(), |it| format!("on line {}", it + 1));
        found
            .add(ignore.place.clone(), format!("`{}` finds nothing {place}, so it need not be ignored", ignore.rule))
            .is_unused = true;
    }
    all.retain(|it| !is_suppressed(it, cx));
    all
}
