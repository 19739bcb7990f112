use pwsh_syntax::name;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{arguments, constant};
use crate::rule::rule;

rule! {
    /// `New-Alias -Scope Global` in a module.
    ///
    /// The alias may replace one of the user's, and stays when the module is removed. Export it instead.
    "PSAvoidGlobalAliases", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for call in cx.calls.iter().filter(|it| it.runs("New-Alias") && cx.has_extension("psm1")) {
        let scope = arguments::parameters(call.command).find(|it| name::starts_with("Scope", it.name()));
        if scope.and_then(arguments::value).and_then(constant).is_some_and(|it| it.eq_ignore_ascii_case("Global")) {
            found.add(*call.command, "this alias is global and outlives its module; export it instead");
        }
    }
}
