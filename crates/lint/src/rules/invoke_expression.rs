use crate::context::Context;
use crate::finding::Findings;
use crate::rule::rule;

rule! {
    /// `Invoke-Expression`.
    ///
    /// Any text that reaches it is run as code. Call the command with `&`, and splat its arguments.
    "PSAvoidUsingInvokeExpression", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for call in cx.calls.iter().filter(|it| it.runs("Invoke-Expression")) {
        found.add(*call.command, "`Invoke-Expression` runs any text as code; call the command with `&` instead");
    }
}
