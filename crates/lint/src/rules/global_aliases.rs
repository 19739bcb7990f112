use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::constant;
use crate::rule::rule;

rule! {
    /// `New-Alias -Scope Global` in a module.
    ///
    /// The alias may replace one of the user's, and stays when the module is removed. Export it instead.
    "PSAvoidGlobalAliases", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for call in cx.calls.iter().filter(|it| it.runs("New-Alias") && cx.has_extension("psm1")) {
        if call
            .bind()
            .and_then(|it| it.value("Scope"))
            .and_then(constant)
            .is_some_and(|it| it.eq_ignore_ascii_case("Global"))
        {
            found.add(*call.command, "this alias is global and outlives its module; export it instead");
        }
    }
}
