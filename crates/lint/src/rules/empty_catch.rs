use pwsh_syntax::NodeKind;

use crate::context::Context;
use crate::finding::Findings;
use crate::rule::rule;

rule! {
    /// A `catch` with no statement in it.
    ///
    /// The error is lost without a trace. Handle it, or write it with `Write-Verbose`.
    "PSAvoidUsingEmptyCatchBlock", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for catch in cx.nodes(NodeKind::Catch) {
        if catch.child(NodeKind::Block).is_some_and(|it| it.first_child().is_none()) {
            found.add(catch, "this empty `catch` hides the error; handle it, or log it with `Write-Verbose`");
        }
    }
}
