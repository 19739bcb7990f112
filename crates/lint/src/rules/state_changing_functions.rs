use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{functions, is_one_of};
use crate::rule::rule;

rule! {
    /// A function with the verb `New`, `Set`, `Remove`, `Start`, `Stop`, `Restart`, `Reset` or `Update`, and no
    /// `SupportsShouldProcess`.
    ///
    /// People expect to try such a command with `-WhatIf` first.
    "PSUseShouldProcessForStateChangingFunctions", Warning
}

const VERBS: &[&str] = &["New", "Remove", "Reset", "Restart", "Set", "Start", "Stop", "Update"];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (function, name) in cx.functions().filter(|(function, _)| function.scope().is_none()) {
        if name.split_once('-').is_some_and(|(verb, _)| is_one_of(verb, VERBS))
            && !functions::supports_should_process(function)
            && !function.keyword().is_some_and(|it| it.is("workflow"))
        {
            let message = format!("`{name}` may change things, but has no `-WhatIf`; add `SupportsShouldProcess`");
            found.add(functions::name_range(function), message);
        }
    }
}
