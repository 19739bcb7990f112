use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::functions;
use crate::rule::rule;

rule! {
    /// `function global:Name` in a module.
    ///
    /// The function may replace one of the user's, and stays when the module is removed. Export it instead.
    "PSAvoidGlobalFunctions", Warning
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (function, name) in cx.functions().filter(|_| cx.has_extension("psm1")) {
        if function.scope().is_some_and(|it| it.eq_ignore_ascii_case("global")) {
            let range = functions::name_range(function);
            found
                .add(range, format!("`{name}` is global and outlives its module; export it instead"))
                .id(&cx.text()[range]);
        }
    }
}
