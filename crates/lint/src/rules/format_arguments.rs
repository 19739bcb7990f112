use pwsh_syntax::NodeKind;
use pwsh_syntax::ast::Binary;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::constant;
use crate::helpers::types::operator_is;
use crate::rule::{Runs, rule};

rule! {
    /// `-f` with fewer values than its text has places for.
    ///
    /// It fails when it runs. A single variable on the right may hold a list, and is not reported. PSScriptAnalyzer has
    /// no such rule.
    "FormatArguments", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for format in cx.views::<Binary<'_>>(NodeKind::Binary).filter(|it| operator_is(**it, "-f")) {
        let (Some(text), Some(values)) = (format.left().and_then(constant), format.right()) else { continue };
        let given = match values.kind() {
            NodeKind::ArrayLiteral => values.children().count(),
            NodeKind::String | NodeKind::ExpandableString | NodeKind::Number => 1,
            _ => continue,
        };
        let text = text.replace("{{", "");
        let indexes =
            text.split('{').skip(1).filter_map(|it| it.split(['}', ':', ',']).next()?.trim_end().parse::<usize>().ok());
        if let Some(highest) = indexes.max().filter(|it| *it >= given) {
            found.add(*format, format!("`{{{highest}}}` has no value: `-f` gets {given}, and counts them from 0"));
        }
    }
}
