use pwsh_settings::Kind;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::platforms::Targets;
use crate::rule::{RuleOption, Runs, rule};

rule! {
    /// A built-in command that a targeted edition of PowerShell lacks.
    ///
    /// It knows the same commands as `PSUseCompatibleCommands`, and does not look at parameters. Setting
    /// `Compatibility` enables it.
    "PSUseCompatibleCmdlets", Warning, runs: Runs::WhenEnabled, options: &[RuleOption {
        name: "Compatibility",
        kind: Kind::Strings,
        default: "@()",
        description: "Names such as `desktop-5.1.14393.206-windows` and `core-6.1.0-linux`. With none, 5.1 and 7 on Windows.",
    }]
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let targets = Targets::of(cx, &RULE, "Compatibility");
    for call in &cx.calls {
        if let Some((word, lacking)) = call.command.callee().zip(targets.lacking_command(cx, call)) {
            found.add(word, format!("`{}` is not in {lacking}", call.name)).id(&*call.name);
        }
    }
}
