use crate::context::Context;
use crate::finding::Findings;
use crate::rule::{Runs, rule};

rule! {
    /// A switch whose default is `$true`.
    ///
    /// Naming the switch then does nothing, and turning it off takes `-Name:$false`.
    "PSAvoidDefaultValueSwitchParameter", Warning, runs: Runs::Always
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    for (parameter, name) in cx.parameters() {
        if parameter.default().is_some_and(|it| it.text().eq_ignore_ascii_case("$true")) && parameter.is_switch() {
            found.add(
                *parameter,
                format!("the switch `${name}` is `$true` by default, so giving it changes nothing; remove the default"),
            );
        }
    }
}
