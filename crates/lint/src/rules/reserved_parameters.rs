use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::functions;
use crate::rule::{Runs, rule};

rule! {
    /// A parameter of an advanced function that is named like a common one, such as `-Verbose`.
    ///
    /// Every call of the function fails.
    "PSReservedParams", Error, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (function, _) in cx.functions().filter(|&(function, _)| functions::cmdlet_binding(function).is_some()) {
        for (parameter, name) in function.parameters().filter_map(|it| Some((it, it.variable()?.name()))) {
            if pwsh_catalog::common_parameters().iter().any(|it| it.name().eq_ignore_ascii_case(&name)) {
                found.add(*parameter, format!("every advanced function has `-{name}` already; choose another name"));
            }
        }
    }
}
