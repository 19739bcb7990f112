use pwsh_settings::Kind;
use pwsh_syntax::{TextRange, name};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::functions;
use crate::rule::{RuleOption, rule};

rule! {
    /// A function with the name of a built-in command.
    ///
    /// Every later call in the session, even in other scripts, may get the function instead.
    "PSAvoidOverwritingBuiltInCmdlets", Warning, options: &[RuleOption {
        name: "PowerShellVersion",
        kind: Kind::Strings,
        default: "@()",
        description: "If one starts with `desktop`, the commands that only Windows PowerShell has count too.",
    }]
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let versions = cx.strings_option(&RULE, "PowerShellVersion").unwrap_or_default();
    let is_desktop = versions.iter().any(|it| name::starts_with(it, "desktop"));
    for (function, name) in cx.functions().filter(|(function, _)| function.scope().is_none()) {
        // `prompt` and the other functions of no module are there to be replaced.
        if pwsh_catalog::command(name)
            .is_some_and(|it| !it.module().is_empty() && (is_desktop || !it.is_windows_only()))
        {
            let range = TextRange::new(function.start(), functions::name_range(function).end());
            found.add(range, format!("`{name}` hides the built-in command of that name"));
        }
    }
}
