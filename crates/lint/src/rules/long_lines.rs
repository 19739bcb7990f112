use pwsh_settings::Kind;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::lines;
use crate::rule::{RuleOption, Runs, rule};

rule! {
    /// A line that is longer than the limit.
    "PSAvoidLongLines", Warning, runs: Runs::WhenEnabled, options: &[RuleOption {
        name: "MaximumLineLength",
        kind: Kind::Number(u32::MAX),
        default: "120",
        description: "The most characters that a line may have.",
    }]
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let limit = cx.option(&RULE, "MaximumLineLength").and_then(|it| it.number(u32::MAX).ok()).unwrap_or(120) as usize;
    for line in lines(cx.text()).filter(|it| it.len() > limit) {
        let length = cx.text()[line.clone()].encode_utf16().count();
        if length > limit {
            found.add(line, format!("this line has {length} characters, and the limit is {limit}"));
        }
    }
}
