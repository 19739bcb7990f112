use pwsh_syntax::ast::{Convert, Variable};
use pwsh_syntax::{NodeKind, name};
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{is_built_in_variable, typos, unassigned};
use crate::rule::{Runs, rule};

rule! {
    /// A variable that nothing can have assigned, and that is one slip away from one that the script assigns.
    ///
    /// `UnassignedVariable` also reports those with no such neighbour. PSScriptAnalyzer has neither rule.
    "MisspeltVariable", Warning, runs: Runs::Always, needs_workspace: true
}

/// Each unassigned name is compared with each assigned one.
const MOST_PAIRS: usize = 1 << 22;

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let mut is_assigned = FxHashMap::<&str, bool>::default();
    for variable in cx.views::<Variable<'_>>(NodeKind::Variable).filter(|it| !it.has_qualifier("env")) {
        *is_assigned.entry(&cx.text()[variable.name_range()]).or_default() |= is_target(variable);
    }
    let [mut assigned, read] = [true, false].map(|wanted| {
        is_assigned.iter().filter(|&(_, is_written)| *is_written == wanted).map(|(name, _)| *name).collect::<Vec<_>>()
    });
    if assigned.len() * read.len() > MOST_PAIRS {
        return;
    }
    assigned.sort_unstable();
    let meant = |written: &str| {
        let near = assigned.iter().find(|it| typos::is_slip(written, it) && !starts_another_word(written, it))?;
        (!is_built_in_variable(written) && !assigned.iter().any(|it| name::eq(it, written))).then_some(*near)
    };
    let suspects: FxHashMap<_, _> = read.into_iter().filter_map(|it| Some((it, meant(it)?))).collect();
    // Few scripts have any, and only those pay for a look at the workspace.
    for variable in if suspects.is_empty() { Vec::new() } else { unassigned::reads(cx) } {
        let written = &cx.text()[variable.name_range()];
        if let Some(&meant) = suspects.get(written) {
            let finding =
                found.add(*variable, format!("nothing assigns `${written}`; did you mean `${meant}`?")).id(written);
            finding.suggest(format!("Replace with `${meant}`"), variable.name_range(), meant);
        }
    }
}

/// As `$height` and `$weight` do.
fn starts_another_word(a: &str, b: &str) -> bool {
    a.get(1..).zip(b.get(1..)).is_some_and(|(a, b)| name::eq(a, b))
}

fn is_target(variable: Variable<'_>) -> bool {
    let owner = variable.ancestors().find(|it| it.kind() != NodeKind::Convert);
    owner.is_some_and(|owner| match owner.kind() {
        NodeKind::Assignment => owner.first_child().map(Convert::strip) == Some(*variable),
        NodeKind::Parameter | NodeKind::ForEach => owner.child(NodeKind::Variable) == Some(*variable),
        _ => false,
    })
}
