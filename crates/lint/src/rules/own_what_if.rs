use crate::context::Context;
use crate::finding::Findings;
use crate::rule::rule;

rule! {
    /// A function that declares `$WhatIf` or `$Confirm` itself.
    ///
    /// `[CmdletBinding(SupportsShouldProcess)]` adds both, and passes them on to the commands that it calls.
    "PSUseSupportsShouldProcess", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (function, _) in cx.functions() {
        let declared =
            |name| Some((name, function.parameters().find(|it| it.variable().is_some_and(|it| it.is(name)))?));
        if let Some((name, parameter)) = declared("WhatIf").or_else(|| declared("Confirm")) {
            found.add(*parameter, format!("remove `${name}`, and let `[CmdletBinding(SupportsShouldProcess)]` add it"));
        }
    }
}
