use pwsh_commands::{Signature, bind};
use pwsh_settings::Kind;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::is_one_of;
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
    // As in PSScriptAnalyzer, what follows a switch is not counted, so the command's parameters do not matter.
    let unknown = Signature::default();
    for call in &cx.calls {
        let is_known = || call.is_surely_built_in() || cx.script.definitions().has_function(&call.name);
        if call.command.elements().nth(2).is_none() || !is_known() {
            continue;
        }
        let binding = bind(call.command, &unknown);
        let count = binding.arguments.iter().filter(|it| it.flag.is_none()).count();
        if count >= 3 && !binding.has_splat && !binding.has_input && !is_one_of(&call.name, &allowed) {
            let message = format!("`{}` gets {count} arguments by position; name their parameters", call.name);
            found.add(*call.command, message).id(&*call.name);
        }
    }
}
