use pwsh_settings::Kind;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{arguments, is_one_of};
use crate::rule::{RuleOption, rule};

rule! {
    /// A built-in command, or a function of the same file, with three or more arguments that name no parameter.
    ///
    /// A reader has to know the order by heart.
    "PSAvoidUsingPositionalParameters", Information, options: &[RuleOption {
        name: "CommandAllowList",
        kind: Kind::Strings,
        default: "@()",
        description: "Commands that may be called so.",
    }]
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let allowed = cx.strings_option(&RULE, "CommandAllowList").unwrap_or_default();
    for call in &cx.calls {
        let count = arguments::positional(call.command).count();
        if count >= 3
            && !arguments::has_splat(call.command)
            && !arguments::is_piped_to(call.command)
            && !is_one_of(&call.name, &allowed)
            && (call.is_surely_built_in() || cx.script.definitions().has_function(&call.name))
        {
            let message = format!("`{}` gets {count} arguments by position; name their parameters", call.name);
            found.add(*call.command, message).id(&*call.name);
        }
    }
}
